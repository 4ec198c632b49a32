"""Define quick forms of the commonest functions of single values. They cover only plain numbers and plain text."""

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

from xlconvect.cells.values import Content, Error, Value
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import DIV0, NA, NUM, VALUE, Areas, Closure, Context, NoQuickForm, Operand
from xlconvect.engine.operators import MAX_TEXT, as_boolean, as_text, finite, map_elements, power, to_15_digits
from xlconvect.xlsx.formulas import Omitted

from .registry import MAX_ARGUMENTS, QUICK_FORMS
from .unverified_forms import NEAR_POLE

_LARGEST_ANGLE = 2**27  # radians; from here Excel's SIN, COS and TAN give #NUM!
# Past these, a quick form leaves the call to formulon.
_LARGEST_ROUNDED = 1e15  # from here 15 digits no longer reach the decimal point
_MOST_PLACES = 12  # with 15 whole digits, this stays within the 28 digits of Python's Decimal
_LARGEST_DIVIDEND = 1e9  # Excel's MOD gives #NUM! once the quotient is too large; this is safely below that
_LAST_SINGLE_UNIT = "\ud7ff"  # Excel counts UTF-16 units, so it may count a later character as two


def _declare_for_values(name: str, function: Callable[..., Value], *counts: int) -> None:
    """Declare a quick form that takes one of these counts of arguments. On arrays it is applied to each element."""

    def quick_form(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Content:
        if len(args) not in counts or any(isinstance(arg, Omitted | Areas | Closure) for arg in args):
            raise NoQuickForm
        return map_elements(function, [evaluator.contents_of(arg, Context.ARRAY) for arg in args])

    QUICK_FORMS[name] = quick_form


def _declare_for_numbers(name: str, function: Callable[..., float | Error], *counts: int) -> None:
    def on_values(*values: Value) -> Value:
        for value in values:
            if isinstance(value, Error):
                return value
            if not (value is None or isinstance(value, float)):
                raise NoQuickForm
        try:
            result = function(*[value or 0.0 for value in values])
        except (ValueError, OverflowError):
            return NUM
        return result if isinstance(result, Error) else finite(float(result))

    _declare_for_values(name, on_values, *counts)


def _declare_for_text(name: str, function: Callable[..., Value], *counts: int) -> None:
    def on_values(*values: Value) -> Value:
        for value in values:
            if isinstance(value, Error):
                return value
            if isinstance(value, str) and max(value, default="") > _LAST_SINGLE_UNIT:
                raise NoQuickForm
        return function(*values)

    _declare_for_values(name, on_values, *counts)


def _periodic(function: Callable[[float], float]) -> Callable[[float], float | Error]:
    return lambda angle: function(angle) if abs(angle) < _LARGEST_ANGLE else NUM


def _tangent(angle: float) -> float:
    if abs(math.cos(angle)) < NEAR_POLE:
        raise NoQuickForm
    return math.tan(angle)


def _logarithm(number: float, base: float = 10) -> float | Error:
    if number > 0 and base == 1:
        return DIV0
    return math.log10(number) if base == 10 else math.log(number, base)


def _rounding(mode: str) -> Callable[..., float]:
    def rounded(number: float, places: float = 0) -> float:
        if abs(number) >= _LARGEST_ROUNDED or abs(places) > _MOST_PLACES:
            raise NoQuickForm
        return float(Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-int(places)), mode)) + 0.0

    return rounded


def _quotient(numerator: float, denominator: float) -> float | Error:
    return math.trunc(to_15_digits(numerator / denominator)) if denominator else DIV0


def _remainder(number: float, divisor: float) -> float:
    if not (number.is_integer() and divisor.is_integer() and divisor and abs(number) < _LARGEST_DIVIDEND):
        raise NoQuickForm
    return number % divisor + 0.0  # adding 0 turns −0 into 0


def _sign(number: float) -> float:
    return math.copysign(1.0, number) if number else 0.0


_OF_ONE_NUMBER: dict[str, Callable[[float], float | Error]] = {
    "ABS": abs,
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": math.log,
    "LOG10": math.log10,
    "SIN": _periodic(math.sin),
    "COS": _periodic(math.cos),
    "TAN": _periodic(_tangent),
    "ASIN": math.asin,
    "ACOS": math.acos,
    "ATAN": math.atan,
    "SINH": math.sinh,
    "COSH": math.cosh,
    "TANH": math.tanh,
    "RADIANS": math.radians,
    "DEGREES": math.degrees,
    "SIGN": _sign,
    "INT": lambda number: math.floor(to_15_digits(number)),  # 0.6/0.05 is 11.999999999999998
}
for _name, _function in _OF_ONE_NUMBER.items():
    _declare_for_numbers(_name, _function, 1)
_declare_for_numbers("PI", lambda: math.pi, 0)
_declare_for_numbers("POWER", power, 2)
_declare_for_numbers("LOG", _logarithm, 1, 2)
_declare_for_numbers("QUOTIENT", _quotient, 2)
_declare_for_numbers("MOD", _remainder, 2)
_declare_for_numbers("ROUND", _rounding(ROUND_HALF_UP), 2)
_declare_for_numbers("ROUNDUP", _rounding(ROUND_UP), 2)
_declare_for_numbers("ROUNDDOWN", _rounding(ROUND_DOWN), 2)
_declare_for_numbers("TRUNC", _rounding(ROUND_DOWN), 1, 2)


def _not(value: Value) -> Value:
    truth = as_boolean(value)
    return truth if isinstance(truth, Error) else not truth


_declare_for_values("TRUE", lambda: True, 0)
_declare_for_values("FALSE", lambda: False, 0)
_declare_for_values("NA", lambda: NA, 0)
_declare_for_values("NOT", _not, 1)
_declare_for_values("ISBLANK", lambda value: value is None, 1)
_declare_for_values("ISNUMBER", lambda value: isinstance(value, float), 1)
_declare_for_values("ISTEXT", lambda value: isinstance(value, str), 1)
_declare_for_values("ISERROR", lambda value: isinstance(value, Error), 1)
_declare_for_values("ISNA", lambda value: value == NA, 1)


def _character_count(value: Value) -> int:
    if not isinstance(value, float) or not value.is_integer() or not 0 <= value <= MAX_TEXT:
        raise NoQuickForm
    return int(value)


def _right(text: Value, count: Value = 1.0) -> str:
    whole = as_text(text)
    return whole[max(len(whole) - _character_count(count), 0) :]


def _find(wanted: Value, text: Value) -> Value:
    position = as_text(text).find(as_text(wanted))
    return position + 1.0 if position >= 0 else VALUE


def _within_limit(text: str) -> Value:
    return text if len(text) <= MAX_TEXT else VALUE


def _substitute(text: Value, old: Value, new: Value) -> Value:
    return _within_limit(as_text(text).replace(as_text(old), as_text(new)) if as_text(old) else as_text(text))


_declare_for_text("LEN", lambda text: float(len(as_text(text))), 1)
_declare_for_text("LEFT", lambda text, count=1.0: as_text(text)[: _character_count(count)], 1, 2)
_declare_for_text("RIGHT", _right, 1, 2)
_declare_for_text("FIND", _find, 2)
_declare_for_text("TRIM", lambda text: " ".join(filter(None, as_text(text).split(" "))), 1)
_declare_for_text("EXACT", lambda first, second: as_text(first) == as_text(second), 2)
_declare_for_text("SUBSTITUTE", _substitute, 3)
_declare_for_text(
    "CONCATENATE", lambda *texts: _within_limit("".join(map(as_text, texts))), *range(1, MAX_ARGUMENTS + 1)
)
