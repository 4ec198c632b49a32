"""Apply Excel's operators to single values and to arrays. As in Excel, comparisons and `&` see 15 digits."""

import math
import operator
import re
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal

from xlconvect.cells.values import MAX_ARRAY, Content, Error, Grid, Value
from xlconvect.xlsx.tokens import NUMBER

from . import formulon_adapter
from .operands import DIV0, NA, NUM, VALUE, Unsupported

_PLAIN_NUMBER = re.compile(rf" *[+-]?{NUMBER} *", re.ASCII)
# Text that is one number, date or neither according to the regional settings, which a workbook does not record.
_REGIONAL = re.compile(r"(?i)\W*(\d[\d. ]*,[\d.,]+(e[+-]?\d+)?|\d\d?[/-]\d\d?|\d\d?[/.-]\d\d?[/.-]\d+.*)\W*")
_SIMPLE_TEXT = re.compile(r"[A-Za-z0-9 ]*")
_MAX_PLAIN_LENGTH = 20  # characters; a longer one is written with an exponent
MAX_TEXT = 32_767  # characters; Excel's limit for a cell
_MAX_TEXT_SHOWN = 40  # characters; enough to recognise text in a message
_NOISE_ULPS = 8  # Excel takes a difference for 0 if it lies in the last three bits of its operand
_WITHIN_15_DIGITS = 1e-14  # relative; numbers further apart cannot round to the same 15 digits
_BLANK_AS: dict[type, Value] = {float: 0.0, str: "", bool: False}  # a blank takes the type of what it is compared with
Binary = Callable[[Value, Value], Value]


def to_15_digits(number: float) -> float:
    return float(f"{number:.15g}") if abs(number) < 1e15 else number


def finite(number: float) -> float | Error:
    """Return a number as Excel holds it: infinity is #NUM!, and a subnormal number is 0."""
    if not math.isfinite(number):
        return NUM
    return number if abs(number) >= sys.float_info.min else 0.0


def as_number(value: Value) -> float | Error:
    if isinstance(value, str):
        return _text_as_number(value)
    if isinstance(value, Error):
        return value
    return float(value or 0)


def _text_as_number(text: str) -> float | Error:
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text) if math.isfinite(float(text)) else VALUE
    if not any(character.isdigit() for character in text):
        return VALUE
    if _REGIONAL.fullmatch(text):
        shown = text[:_MAX_TEXT_SHOWN]
        raise Unsupported(f'takes the text "{shown}" for a number, which depends on the regional settings', VALUE)
    return formulon_adapter.as_number(text)  # a time, a date, a percentage or a sum of money


def as_text(value: Value) -> str:
    if isinstance(value, float):
        return _number_as_text(value)
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else str(value)


def _number_as_text(number: float) -> str:
    digits = Decimal(f"{number + 0.0:.15g}").normalize()  # adding 0 turns −0 into 0
    if len(f"{abs(digits):f}") <= _MAX_PLAIN_LENGTH:
        return f"{digits:f}"
    mantissa, exponent = f"{digits:E}".split("E")
    return f"{mantissa}E{int(exponent):+03d}"


def as_boolean(value: Value) -> bool | Error:
    if isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), VALUE)
    return value if isinstance(value, Error) else bool(value)


def _divide(a: float, b: float) -> float | Error:
    return a / b if b else DIV0


def power(base: float, exponent: float) -> float | Error:
    if base == 0 and exponent <= 0:
        return NUM if exponent == 0 else DIV0
    try:
        if base >= 0 or exponent.is_integer():
            return math.pow(base, exponent)
        odd_root = to_15_digits(1 / exponent) % 2 == 1
        return -math.pow(-base, exponent) if odd_root else NUM
    except OverflowError:
        return NUM


def _arithmetic(calculate: Callable[[float, float], float | Error]) -> Binary:
    def apply(left: Value, right: Value) -> Value:
        a = left if type(left) is float else as_number(left)
        if isinstance(a, Error):
            return a
        b = right if type(right) is float else as_number(right)
        if isinstance(b, Error):
            return b
        result = calculate(a, b)
        return result if isinstance(result, Error) else finite(result)

    return apply


def zero_if_noise(result: float, operand: float) -> float:
    """Return 0 for a sum that is only rounding noise of its operand, as Excel does for a formula's last step."""
    return 0.0 if abs(result) < _NOISE_ULPS * math.ulp(operand) else result


def _concatenate(left: Value, right: Value) -> Value:
    for side in (left, right):
        if isinstance(side, Error):
            return side
    text = as_text(left) + as_text(right)
    return text if len(text) <= MAX_TEXT else VALUE


_TYPE_ORDER: dict[type, int] = {float: 0, str: 1, bool: 2}


def _order(left: Value, right: Value, needs_order: bool) -> float:
    """Return a number below, at or above 0 as `left` is below, equal to or above `right`.

    Without `needs_order`, any two unlike texts give 1, which saves asking formulon to sort them.
    """
    if left is None:
        left = 0.0 if right is None else _BLANK_AS[type(right)]
    if right is None:
        right = _BLANK_AS[type(left)]
    if isinstance(left, float) and isinstance(right, float):
        close = abs(left - right) <= _WITHIN_15_DIGITS * abs(left)
        return to_15_digits(left) - to_15_digits(right) if close else left - right
    if isinstance(left, str) and isinstance(right, str):
        return _text_order(left.lower(), right.lower(), needs_order)
    if isinstance(left, bool) and isinstance(right, bool):
        return int(left) - int(right)
    return _TYPE_ORDER[type(left)] - _TYPE_ORDER[type(right)]


def _text_order(left: str, right: str, needs_order: bool) -> int:
    if left == right:
        return 0
    if not needs_order:
        return 1
    if _SIMPLE_TEXT.fullmatch(left + right) or not (left and right):
        return -1 if left < right else 1
    return formulon_adapter.text_order(left, right)


def _comparison(test: Callable[[float, float], bool], needs_order: bool = True) -> Binary:
    def apply(left: Value, right: Value) -> Value:
        if type(left) is Error:
            return left
        if type(right) is Error:
            return right
        return test(_order(left, right, needs_order), 0)

    return apply


BINARY: dict[str, Binary] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(_divide),
    "^": _arithmetic(power),
    "&": _concatenate,
    "=": _comparison(operator.eq, needs_order=False),
    "<>": _comparison(operator.ne, needs_order=False),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
}


def as_grid(content: Content) -> Grid:
    return content if isinstance(content, list) else [[content]]


def first_value(content: Content) -> Value:
    return content[0][0] if isinstance(content, list) else content


def check_size(height: int, width: int) -> None:
    if height * width > MAX_ARRAY:
        raise Unsupported(f"works on an array of {height * width:,} cells, past the limit of {MAX_ARRAY:,}", NUM)


def broadcast(content: Content, height: int, width: int) -> Grid:
    """Fit an array to a size: a single row or column repeats, and any other is cut or padded with #N/A."""
    rows = as_grid(content)
    if len(rows[0]) != width:
        rows = [row * width if len(row) == 1 else (row + [NA] * width)[:width] for row in rows]
    if len(rows) == 1:
        return rows * height
    return (rows + [[NA] * width] * height)[:height] if len(rows) != height else rows


def map_elements(function: Callable[..., Value], args: Sequence[Content]) -> Content:
    """Apply a function of single values to each element of any arrays among its arguments."""
    if list not in map(type, args):  # no argument is an array
        return function(*args)
    grids = [arg for arg in args if isinstance(arg, list)]
    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    check_size(height, width)
    fitted = [broadcast(arg, height, width) for arg in args]
    return [[function(*values) for values in zip(*rows, strict=True)] for rows in zip(*fitted, strict=True)]
