"""Describe a list, as the table `listing` of a template's TOML file gives it."""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from xlconvect import usual_spans
from xlconvect.equations.quantity import Domain
from xlconvect.equations.usual import Usual


class EntryKind(Enum):
    LABEL = "label"  # free text, which names the row
    PIPE_SIZE = "pipe size"
    NUMBER = "number"
    CONDUCTIVITY = "conductivity"  # a number, or the name of a material


@dataclass
class EntryColumn:
    """The user fills this column. In a formula, its name stands for the row's value in `unit`."""

    name: str
    text: str
    width: float
    kind: EntryKind = EntryKind.NUMBER
    unit: str = ""
    picked: str = ""  # the unit that is picked at first, if that is not `unit`
    domain: Domain = Domain.POSITIVE
    usual: Usual | None = None
    if_blank: str = ""  # the formula that stands in for a blank cell; a blank is a fault unless that gives a number
    blank_hint: str = ""


@dataclass
class RowStep:
    """A step is made in each row. It is either one call of our functions, which is checked, or plain arithmetic."""

    name: str
    text: str
    formula: str
    equation: str
    unit: str = ""
    picked: str = ""
    head: str = ""  # a step that has one is shown in the list
    zero_if: str = ""  # a condition under which it is 0, and its call is not made
    sources: list[str] = field(default_factory=list)  # the calls whose sources it rests on, besides its own
    ranked: bool = False  # it gets a column with no ties, from which a chart picks the largest


@dataclass
class Material:
    name: str
    T: list[float]
    k: list[float]


@dataclass
class Listing:
    rows: int
    notice: str
    way_out: str  # it follows the reason of a call that is refused
    total: str  # the step of the rows that is summed, and the sheet's step that holds the sum, share this name
    entries: list[EntryColumn]
    steps: list[RowStep]
    refusals: list[str]  # each formula gives a status and its reason, or empty text, from a row's entries
    remarks: list[str]  # likewise from its results
    examples: list[list[float | str]]
    materials: list[Material]

    @property
    def shown_steps(self) -> list[RowStep]:
        return [step for step in self.steps if step.head]


def _parse_entry(name: str, fields: dict[str, Any]) -> EntryColumn:
    readers = {"kind": EntryKind, "domain": Domain, "usual": vars(usual_spans).__getitem__}
    return EntryColumn(name, **fields | {key: read(fields[key]) for key, read in readers.items() if key in fields})


def parse_listing(fields: dict[str, Any]) -> Listing:
    parsed: dict[str, Any] = {
        "entries": [_parse_entry(*item) for item in fields["entries"].items()],
        "steps": [RowStep(name, **step) for name, step in fields["steps"].items()],
        "materials": [Material(name, **table) for name, table in fields["materials"].items()],
    }
    return Listing(**fields | parsed)
