"""These types hold a call's arguments as they stand in a native formula, and write the formulas that test them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple, Protocol

from xlconvect.cells.about import check_text
from xlconvect.cells.calling import CellFunction
from xlconvect.cells.reading import is_blank
from xlconvect.cells.values import Content, elements
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.literals import formula_number, quoted

_CANNOT_FOLLOW = (
    "this portable copy cannot follow that change, since part of it is frozen (see the sheet Portable notes). "
    "Undo it, or change the original and make the copy again."
)


class NoNativeForm(Exception):
    """The call has no native form."""


class Keep(Protocol):
    """This puts a formula in a cell of its own, calculated only if all of `when` hold, or else returns it as it is."""

    def __call__(self, formula: str, when: Sequence[str] = ()) -> str: ...


class Argument(NamedTuple):
    text: str  # safe to use as an operand
    value: Content = None  # what it is now
    literal: bool = False
    numeric: bool = False  # it can only be a number or an error
    cut: bool = False  # it refers to a whole column, and `value` leaves out the blank rows at its foot


NOT_GIVEN = Argument('""', literal=True)


class Wanted(Enum):
    VALUE = auto()
    CHECK = auto()  # the text of its CONV_CHECK

    def refusal(self, error: ConvectError) -> str:
        return quoted(check_text(Status.INVALID, str(error))) if self is Wanted.CHECK else error.code

    def bad_input(self, texts: Sequence[str], reason: str) -> str:
        """Write the formula that passes on an error in these cells, or else gives #VALUE! or a check's reason."""
        joined = "&".join(texts)
        if self is Wanted.CHECK:
            # LEFT(…,0) adds no text, but passes an error on.
            return f"LEFT({joined},0)&{quoted(check_text(Status.INVALID, reason))}"
        return f'-({joined}&"?")'  # the "?" makes it text that is no number, so its negative is #VALUE!

    def lapsed(self) -> str:
        """Write what is shown once something has changed that the copy cannot follow."""
        return quoted(check_text(Status.INVALID, _CANNOT_FOLLOW)) if self is Wanted.CHECK else "NA()"

    def if_numbers(self, args: Sequence[Argument], formula: str) -> str:
        doubtful = list(dict.fromkeys(arg.text for arg in args if not arg.numeric))
        if not doubtful:
            return formula
        tests = "*".join(f"ISNUMBER({text})" for text in doubtful)
        return f"IF({tests},{formula},{self.bad_input(doubtful, 'an input is blank or not a number.')})"


def constant(value: object) -> str:
    if isinstance(value, float):
        return formula_number(value) if value >= 0 else f"({formula_number(value)})"
    if isinstance(value, str):
        return quoted(value)
    return '""' if value is None else str(value).upper()


def number_argument(entry: CellFunction, name: str, arg: Argument, keep: Keep) -> Argument:
    """Convert text such as "25 mm" to its number now, in a formula that holds while the text stays the same."""
    read = entry.readers[name]
    if arg.literal:
        return Argument(constant(read(arg.value)), read(arg.value), literal=True, numeric=True)
    text = arg.text
    for typed in dict.fromkeys(item for item in elements(arg.value) if isinstance(item, str) and not is_blank(item)):
        with suppress(ConvectError):
            text = f"IF(EXACT({arg.text},{quoted(typed)}),{constant(read(typed))},{text})"
    return arg if text == arg.text else arg._replace(text=keep(text))


def word_key(spelling: str) -> str:
    return "_" + spelling.replace(" ", "").replace("-", "").replace("_", "").lower()


def word_number(text: str, numbers: Mapping[str, int]) -> str:
    """Write the formula for a spelling's number, whatever its case, spaces and hyphens. Any other word gives #N/A."""
    by_key = {word_key(spelling): number for spelling, number in numbers.items()}
    for old, new in ((" ", ""), ("-", ""), ("_", ""), ("*", "#"), ("?", "#")):  # the last two would be wildcards
        text = f'SUBSTITUTE({text},"{old}","{new}")'
    word = f'"_"&{text}'
    return f"HLOOKUP({word},{{{','.join(map(quoted, by_key))};{','.join(map(str, by_key.values()))}}},2,FALSE)"


class WordChoice:
    """This chooses among formulas by the word in a cell. `numbers` has the option, from 1, for each spelling."""

    def __init__(self, arg: Argument, numbers: Mapping[str, int], keep: Keep, wanted: Wanted) -> None:
        self._number = keep(f"IFERROR({word_number(arg.text, numbers)},{max(numbers.values()) + 1})")
        self._if_unknown = wanted.bad_input([arg.text], "a word is not known.")

    def is_option(self, number: int) -> str:
        return f"({self._number}={number})"

    def among(self, branches: Sequence[str]) -> str:
        return f"CHOOSE({self._number},{','.join(branches)},{self._if_unknown})"
