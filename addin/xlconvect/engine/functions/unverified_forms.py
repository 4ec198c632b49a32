"""Recognise the arguments with which formulon's result for a listed function cannot be trusted.

With some, formulon is known to differ from Excel, and the call is refused. With others it is likely right, but no
workbook has shown it, or the answer depends on something that a file does not record. There, a saved value that
differs is kept.
"""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from xlconvect.cells.values import MAX_ARRAY, Content, Error, Value, elements
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import Areas, Closure, Operand
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import OMITTED

from .signatures import SIGNATURES, name_set


class CallForm:
    """A form is a call's arguments as the tests below see them. Those that are single values have been read."""

    def __init__(self, evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> None:
        self.evaluator, self.args = evaluator, args

    def arg(self, index: int) -> Operand:
        return self.args[index] if index < len(self.args) else OMITTED

    def values(self, index: int) -> list[Value]:
        """Return the values of one argument. Most of a range's blanks are left out."""
        arg = self.arg(index)
        if isinstance(arg, Area):
            return self.evaluator.store.filled(arg)
        if isinstance(arg, Areas):
            return [value for area in arg.areas for value in self.evaluator.store.filled(area)]
        return [] if arg is OMITTED or isinstance(arg, Closure) else elements(arg)  # type: ignore[arg-type]

    def has_value(self, value: Value) -> bool:
        return any(value in self.values(index) for index in range(len(self.args)))


def _text_like(pattern: str) -> Callable[[CallForm], bool]:
    return lambda form: any(isinstance(arg, str) and re.search(pattern, arg) for arg in form.args)


def _has_booleans(form: CallForm) -> bool:
    return any(isinstance(value, bool) for index in (0, 1) for value in form.values(index))


def _has_single_value(form: CallForm) -> bool:
    return any(arg.size == 1 if isinstance(arg, Area) else not isinstance(arg, list) for arg in form.args)


def _has_single_text(form: CallForm) -> bool:
    return _has_single_value(form) and any(str in map(type, form.values(index)) for index in range(len(form.args)))


def _has_bad_bins(form: CallForm) -> bool:
    bins = [value for value in form.values(1) if isinstance(value, float)]
    return not bins or any(a > b for a, b in pairwise(bins))


def _is_too_large(form: CallForm) -> bool:
    sizes = [arg for arg in form.args if isinstance(arg, float)][:2]
    return bool(sizes) and sizes[0] * sizes[-1] > MAX_ARRAY


def _lacks_delimiter(form: CallForm) -> bool:
    delimiters = form.values(1) + form.values(2)
    return not delimiters or "" in delimiters or None in delimiters


def _first_number(test: Callable[[float], bool]) -> Callable[[CallForm], bool]:
    return lambda form: any(isinstance(value, float) and test(value) for value in form.values(0))


# Number formats: digits with a fixed text before or after, and dates and times in figures.
_KNOWN_FORMAT = re.compile(
    r"""(?ix) general | @
    | (?:"[^"]*"|[$\ (+-])* (?:\#,\#)?\#*0* (?:\.0*\#*)? (?:%|E\+0+)? (?:"[^"]*"|[\ )])*
    | (?:yy|yyyy|m{1,4}|d{1,4}|hh?|ss?) (?:[-/.:,\ ]*(?:yy|yyyy|m{1,4}|d{1,4}|hh?|ss?|AM/PM))*"""
)
_OF_NUMBERS = frozenset(name for name, letters in SIGNATURES.items() if letters == "R") - name_set(
    "N T TYPE CONCAT COUNTA"
)
_CONDITIONAL = name_set("COUNTIF COUNTIFS SUMIF SUMIFS AVERAGEIF AVERAGEIFS MAXIFS MINIFS")
_ON_DATABASES = name_set("DAVERAGE DCOUNT DCOUNTA DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP")
_ON_MATRICES = name_set("MMULT MINVERSE MDETERM LINEST LOGEST TREND GROWTH")
# Each row has some functions, a test of their arguments, and the words for what the test finds.
_REFUSED: list[tuple[frozenset[str], Callable[[CallForm], bool], str]] = [
    (_OF_NUMBERS, _text_like(r"^\W*\d+[/,:-]\d"), "a date or a number in text"),
    (name_set("AND OR XOR"), _text_like(r"\d"), "a number in text"),
    (_CONDITIONAL, _text_like(r"(?i)^([<>=]*#.*[!?A]|[<>]=?(TRUE|FALSE))$"), "that criterion"),
    (_ON_MATRICES, _has_booleans, "TRUE or FALSE among its numbers"),
    (name_set("SUMX2MY2 SUMX2PY2 SUMXMY2 MODE MODE.SNGL MODE.MULT"), _has_single_value, "single values"),
    (name_set("SUMPRODUCT"), _has_single_text, "a single cell of text"),
    (name_set("DEVSQ"), lambda form: float not in map(type, form.values(0)), "no numbers"),
    (name_set("FREQUENCY"), _has_bad_bins, "bins that are missing or out of order"),
    (name_set("WRAPCOLS WRAPROWS EXPAND"), lambda form: isinstance(form.args[-1], Error), "an error value to pad with"),
    (name_set("DATE"), _first_number(lambda year: year in (0, 1900)), "the year 1900"),
    (_ON_DATABASES, lambda form: bool in map(type, form.values(2)), "a calculated criterion"),
    (name_set("SEQUENCE MUNIT EXPAND"), _is_too_large, "a size past the limit of an array"),
    (name_set("FACTDOUBLE"), _first_number(lambda number: number < 0), "a negative number"),
    (name_set("HEX2BIN HEX2DEC HEX2OCT OCT2BIN OCT2DEC OCT2HEX"), _first_number(lambda x: x % 1 != 0), "a fraction"),
    (name_set("TEXTSPLIT"), _lacks_delimiter, "an empty delimiter"),
    (name_set("TEXTBEFORE TEXTAFTER"), lambda form: len(form.values(1)) > 1, "several delimiters"),
    (
        name_set("TEXT"),
        lambda form: not all(_KNOWN_FORMAT.fullmatch(str(text)) for text in form.values(1)),
        "that format",
    ),
]


def refusal_reason(name: str, form: CallForm) -> str:
    """Return why a call is not calculated, to complete the sentence "It …". Return "" if it can be calculated."""
    if any(isinstance(arg, Closure) for arg in form.args):
        return f"gives a LAMBDA to {name}"
    if SIGNATURES[name] != "R" and any(isinstance(arg, Areas) for arg in form.args):
        return f"gives {name} several ranges as one argument, which xlconvect cannot calculate"
    for functions, applies, what in _REFUSED:
        if name in functions and form.args and applies(form):
            return f"uses {name} with {what}, which xlconvect cannot calculate"
    return ""


_REGIONAL = name_set(
    "VALUE NUMBERVALUE DATEVALUE TIMEVALUE FIXED DOLLAR CHAR CODE VALUETOTEXT ARRAYTOTEXT ADDRESS TEXT"
)
_SAME_EVERYWHERE = re.compile(r"0(\.0+)?(%|E\+0+)?")  # formats of TEXT, but for the decimal sign
_ITERATED = name_set("IRR XIRR RATE")  # Excel stops early
NEAR_POLE = 1e-6  # this close to a zero or a pole, it shows that Excel's π has 66 bits and ours 53
_WITH_POLES = name_set("TAN COT SEC CSC")


def is_unverified(name: str, form: CallForm, result: Content) -> bool:
    """Return whether formulon's result may differ from Excel's, so that a saved value should win."""
    if name in _REGIONAL:
        return not (name == "TEXT" and _SAME_EVERYWHERE.fullmatch(str(form.arg(1))))
    if name in _ITERATED or name == "ERROR.TYPE":  # a file holds each of the newer errors as #VALUE!
        return True
    if name in _WITH_POLES and isinstance(result, float):
        return not NEAR_POLE < abs(result) < 1 / NEAR_POLE
    if isinstance(result, Error) and not form.has_value(result):
        return True
    return any(arg is None or arg is OMITTED for arg in form.args)
