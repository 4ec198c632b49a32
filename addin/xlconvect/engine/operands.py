"""Define what part of a formula can evaluate to: a value, an array, cells, or a LAMBDA."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from xlconvect.cells.values import Content, Error
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import Node, Omitted

NULL, DIV0, VALUE, REF, NAME = map(Error, ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"))
NUM, NA, SPILL, CALC = map(Error, ("#NUM!", "#N/A", "#SPILL!", "#CALC!"))


class Context(Enum):
    """A Context says what is wanted of an expression, and so what `A1:A9*2` means outside an array formula."""

    SINGLE = auto()  # one value: a range stands for its cell in the formula's own row or column
    RANGE = auto()  # any number of values, as by SUM; but an operator still takes one cell of a range
    ARRAY = auto()  # any number of values, and an operator works on each


@dataclass(frozen=True)
class Areas:
    """Areas are either a union of areas, or the same area on each of a span of sheets."""

    areas: tuple[Area, ...]
    spans_sheets: bool = False


@dataclass(frozen=True)
class Closure:
    """A Closure is a LAMBDA together with the variables that it can see."""

    parameters: tuple[str, ...]
    required: int
    body: Node
    variables: Mapping[str, Operand]


Operand = Content | Area | Areas | Closure | Omitted


class Unsupported(Exception):
    """A formula cannot be calculated here. The message completes the sentence "It …"."""

    def __init__(self, why: str, shows: Error = NAME) -> None:
        super().__init__(why)
        self.shows = shows  # if the file holds no value for it


class NoQuickForm(Exception):
    """A function's quick form does not cover these arguments, so the call must go to formulon."""


class WholeColumnNeeded(Exception):
    """The result depends on the empty rows at the foot of a whole column, which were left out."""
