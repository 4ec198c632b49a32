"""A calculation gives back a value, and the remarks that are to be made on it."""

from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

NUM, VALUE = "#NUM!", "#VALUE!"
NO_RESULT = "These inputs give no finite, physical result. Check their sizes and units."
# In a reason, all that follows this is the way out for someone who types formulas. A calc sheet cuts the reason here
# and gives its own. Saved sheets hold these words, so they must never change.
WHAT_TO_DO = " What to do: "


class Status(IntEnum):
    OK = 0
    NOTE = 1
    OUTSIDE = 2
    INVALID = 3


class Remark(NamedTuple):
    """A remark is one thing that is wrong or doubtful about a call. `text` is for people; logic reads the rest."""

    status: Status
    text: str
    about: str = ""  # the quantity that it concerns, if there is one
    code: str = ""  # the kind of remark, such as "mach"
    fields: Mapping[str, float] = {}  # the numbers in the text, by name
    remedy: str = ""  # the way out for someone who types formulas


Remarks = tuple[Remark, ...]


class Outcome(NamedTuple):
    """An outcome has its value even when it is OUTSIDE, because the caller decides whether to show it."""

    value: float | str
    remarks: Remarks = ()
    table: "Mapping[str, Outcome] | None" = None  # every output of a whole problem, if none was asked for

    @property
    def status(self) -> Status:
        return max(remark.status for remark in self.remarks) if self.remarks else Status.OK

    @property
    def outside(self) -> set[str]:
        """Return the quantities that are out of range."""
        return {remark.about for remark in self.remarks if remark.status == Status.OUTSIDE}

    @property
    def facts(self) -> str:
        """Return the text of the remarks that set the status."""
        return " ".join(dict.fromkeys(remark.text for remark in self._worst_remarks))

    @property
    def remedies(self) -> list[str]:
        return [remark.remedy for remark in self._worst_remarks]

    @property
    def reason(self) -> str:
        return with_remedies(self.facts, self.remedies)

    @property
    def _worst_remarks(self) -> list[Remark]:
        worst = self.status
        return [remark for remark in self.remarks if remark.status == worst]


def with_remedies(facts: str, remedies: Iterable[str]) -> str:
    """Return a reason, which says what is wrong and then what to do. `facts` may have remedies already."""
    facts, _, earlier = facts.partition(WHAT_TO_DO)
    what_to_do = " ".join(dict.fromkeys(filter(None, [earlier, *remedies])))
    return f"{facts}{WHAT_TO_DO}{what_to_do}" if what_to_do else facts


class ConvectError(ValueError):
    """This error is raised by a call that a cell would show as an error value.

    `code` is that error value, and `status` is OUTSIDE or INVALID. `reason_code` is the kind of reason, as in a Remark.
    """

    def __init__(self, reason: str, code: str = NUM, status: Status = Status.INVALID, reason_code: str = "") -> None:
        super().__init__(reason)
        self.code, self.status, self.reason_code = code, status, reason_code
