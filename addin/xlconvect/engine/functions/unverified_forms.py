"""The forms in which a listed function is not proven.

In some the library is known to differ from Excel: those are refused. In others it is likely right, but no workbook has
shown it, or the answer hangs on something that a file does not record: there the saved value has the last word.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from xlconvect.cells.values import MAX_ARRAY, Content, Error, Value, elements
from xlconvect.engine.operands import Areas, Closure, Operand
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import OMITTED

from .signatures import SIGNATURES, names

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation


class Form:
    """A call's arguments, as the tests below see them. Those that are single values have been read."""

    def __init__(self, evaluation: Evaluation, args: Sequence[Operand]) -> None:
        self.evaluation, self.args = evaluation, args

    def arg(self, index: int) -> Operand:
        return self.args[index] if index < len(self.args) else OMITTED

    def values(self, index: int) -> list[Value]:
        """Those of one argument. Most of a range's blanks are left out."""
        arg = self.arg(index)
        if isinstance(arg, Area):
            return self.evaluation.store.filled(arg)
        if isinstance(arg, Areas):
            return [value for area in arg.areas for value in self.evaluation.store.filled(area)]
        return [] if arg is OMITTED or isinstance(arg, Closure) else elements(arg)  # type: ignore[arg-type]

    def has_value(self, value: Value) -> bool:
        return any(value in self.values(index) for index in range(len(self.args)))


def _text_like(pattern: str) -> Callable[[Form], bool]:
    return lambda form: any(isinstance(arg, str) and re.search(pattern, arg) for arg in form.args)


def _truths_in_a_matrix(form: Form) -> bool:
    return any(isinstance(value, bool) for index in (0, 1) for value in form.values(index))


def _lone_values(form: Form) -> bool:
    return any(arg.size == 1 if isinstance(arg, Area) else not isinstance(arg, list) for arg in form.args)


def _lone_text(form: Form) -> bool:
    return _lone_values(form) and any(str in map(type, form.values(index)) for index in range(len(form.args)))


def _odd_bins(form: Form) -> bool:
    bins = [value for value in form.values(1) if isinstance(value, float)]
    return not bins or any(a > b for a, b in pairwise(bins))


def _too_large(form: Form) -> bool:
    sizes = [arg for arg in form.args if isinstance(arg, float)][:2]
    return bool(sizes) and sizes[0] * sizes[-1] > MAX_ARRAY


def _no_delimiter(form: Form) -> bool:
    delimiters = form.values(1) + form.values(2)
    return not delimiters or "" in delimiters or None in delimiters


def _first_number(test: Callable[[float], bool]) -> Callable[[Form], bool]:
    return lambda form: any(isinstance(value, float) and test(value) for value in form.values(0))


# Number formats: digits with a fixed text before or after, and dates and times in figures.
_KNOWN_FORMAT = re.compile(
    r"""(?ix) general | @
    | (?:"[^"]*"|[$\ (+-])* (?:\#,\#)?\#*0* (?:\.0*\#*)? (?:%|E\+0+)? (?:"[^"]*"|[\ )])*
    | (?:yy|yyyy|m{1,4}|d{1,4}|hh?|ss?) (?:[-/.:,\ ]*(?:yy|yyyy|m{1,4}|d{1,4}|hh?|ss?|AM/PM))*"""
)
_OF_NUMBERS = frozenset(name for name, letters in SIGNATURES.items() if letters == "R") - names(
    "N T TYPE CONCAT COUNTA"
)
_CONDITIONAL = names("COUNTIF COUNTIFS SUMIF SUMIFS AVERAGEIF AVERAGEIFS MAXIFS MINIFS")
_ON_DATABASES = names("DAVERAGE DCOUNT DCOUNTA DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP")
_ON_MATRICES = names("MMULT MINVERSE MDETERM LINEST LOGEST TREND GROWTH")
# Some functions, a test of their arguments, and what it finds.
_REFUSED: list[tuple[frozenset[str], Callable[[Form], bool], str]] = [
    (_OF_NUMBERS, _text_like(r"^\W*\d+[/,:-]\d"), "a date or a number in text"),
    (names("AND OR XOR"), _text_like(r"\d"), "a number in text"),
    (_CONDITIONAL, _text_like(r"(?i)^([<>=]*#.*[!?A]|[<>]=?(TRUE|FALSE))$"), "that criterion"),
    (_ON_MATRICES, _truths_in_a_matrix, "TRUE or FALSE among its numbers"),
    (names("SUMX2MY2 SUMX2PY2 SUMXMY2 MODE MODE.SNGL MODE.MULT"), _lone_values, "single values"),
    (names("SUMPRODUCT"), _lone_text, "a single cell of text"),
    (names("DEVSQ"), lambda form: float not in map(type, form.values(0)), "no numbers"),
    (names("FREQUENCY"), _odd_bins, "bins that are missing or out of order"),
    (names("WRAPCOLS WRAPROWS EXPAND"), lambda form: isinstance(form.args[-1], Error), "an error value to pad with"),
    (names("DATE"), _first_number(lambda year: year in (0, 1900)), "the year 1900"),
    (_ON_DATABASES, lambda form: bool in map(type, form.values(2)), "a calculated criterion"),
    (names("SEQUENCE MUNIT EXPAND"), _too_large, "a size past the limit of an array"),
    (names("FACTDOUBLE"), _first_number(lambda number: number < 0), "a negative number"),
    (names("HEX2BIN HEX2DEC HEX2OCT OCT2BIN OCT2DEC OCT2HEX"), _first_number(lambda x: x % 1 != 0), "a fraction"),
    (names("TEXTSPLIT"), _no_delimiter, "an empty delimiter"),
    (names("TEXTBEFORE TEXTAFTER"), lambda form: len(form.values(1)) > 1, "several delimiters"),
    (names("TEXT"), lambda form: not all(_KNOWN_FORMAT.fullmatch(str(text)) for text in form.values(1)), "that format"),
]


def refusal(name: str, form: Form) -> str:
    """Why a call is not calculated, to complete "It …"; or nothing."""
    if any(isinstance(arg, Closure) for arg in form.args):
        return f"gives a LAMBDA to {name}"
    if SIGNATURES[name] != "R" and any(isinstance(arg, Areas) for arg in form.args):
        return f"gives {name} several ranges as one argument, which xlconvect cannot calculate"
    for functions, applies, what in _REFUSED:
        if name in functions and form.args and applies(form):
            return f"uses {name} with {what}, which xlconvect cannot calculate"
    return ""


_REGIONAL = names("VALUE NUMBERVALUE DATEVALUE TIMEVALUE FIXED DOLLAR CHAR CODE VALUETOTEXT ARRAYTOTEXT ADDRESS TEXT")
_SAME_EVERYWHERE = re.compile(r"0(\.0+)?(%|E\+0+)?")  # formats of TEXT, but for the decimal sign
_ITERATED = names("IRR XIRR RATE")  # Excel stops early
_WITH_POLES = names("TAN COT SEC CSC")


def is_unsure(name: str, form: Form, result: Content) -> bool:
    if name in _REGIONAL:
        return not (name == "TEXT" and _SAME_EVERYWHERE.fullmatch(str(form.arg(1))))
    if name in _ITERATED or name == "ERROR.TYPE":  # a file holds each of the newer errors as #VALUE!
        return True
    if name in _WITH_POLES and isinstance(result, float):
        return not 1e-6 < abs(result) < 1e6  # Excel's π has 66 bits
    if isinstance(result, Error) and not form.has_value(result):
        return True
    return any(arg is None or arg is OMITTED for arg in form.args)
