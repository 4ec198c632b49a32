"""Quick forms of the commonest functions of single values. They cover plain numbers and plain text, and no more."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from typing import TYPE_CHECKING

from xlconvect.cells.values import Content, Error, Value
from xlconvect.engine.operands import DIV0, NA, NUM, VALUE, Areas, Closure, Context, NoQuickForm, Operand
from xlconvect.engine.operators import MAX_TEXT, as_text, as_truth, finite, for_each, power, to_15_digits
from xlconvect.xlsx.formulas import Omitted

from .registry import QUICK_FORMS

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation


def _on_values(name: str, function: Callable[..., Value], *counts: int) -> None:
    """Declare a quick form that takes so many arguments. Over arrays it is applied to each element."""

    def quick_form(evaluation: Evaluation, args: Sequence[Operand]) -> Content:
        if len(args) not in counts or any(isinstance(arg, Omitted | Areas | Closure) for arg in args):
            raise NoQuickForm
        return for_each(function, [evaluation.contents_of(arg, Context.ARRAY) for arg in args])

    QUICK_FORMS[name] = quick_form


def _on_numbers(name: str, function: Callable[..., float | Error], *counts: int) -> None:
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

    _on_values(name, on_values, *counts)


def _on_text(name: str, function: Callable[..., Value], *counts: int) -> None:
    def on_values(*values: Value) -> Value:
        for value in values:
            if isinstance(value, Error):
                return value
            if isinstance(value, str) and max(value, default="") > "\ud7ff":  # Excel may count it as two
                raise NoQuickForm
        return function(*values)

    _on_values(name, on_values, *counts)


def _periodic(function: Callable[[float], float]) -> Callable[[float], float | Error]:
    return lambda angle: function(angle) if abs(angle) < 2**27 else NUM


def _tangent(angle: float) -> float:
    if abs(math.cos(angle)) < 1e-6:
        raise NoQuickForm
    return math.tan(angle)


def _logarithm(number: float, base: float = 10) -> float | Error:
    if number > 0 and base == 1:
        return DIV0
    return math.log10(number) if base == 10 else math.log(number, base)


def _rounding(mode: str) -> Callable[..., float]:
    def rounded(number: float, places: float = 0) -> float:
        if abs(number) >= 1e15 or abs(places) > 12:
            raise NoQuickForm
        return float(Decimal(f"{number:.15g}").quantize(Decimal(1).scaleb(-int(places)), mode)) + 0.0

    return rounded


def _quotient(numerator: float, denominator: float) -> float | Error:
    return math.trunc(to_15_digits(numerator / denominator)) if denominator else DIV0


def _remainder(number: float, divisor: float) -> float:
    if not (number.is_integer() and divisor.is_integer() and divisor and abs(number) < 1e9):
        raise NoQuickForm
    return number % divisor + 0.0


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
    "SIGN": lambda number: (number > 0) - (number < 0),
    "INT": lambda number: math.floor(to_15_digits(number)),  # 0.6/0.05 is 11.999999999999998
}
for _name, _function in _OF_ONE_NUMBER.items():
    _on_numbers(_name, _function, 1)
_on_numbers("PI", lambda: math.pi, 0)
_on_numbers("POWER", power, 2)
_on_numbers("LOG", _logarithm, 1, 2)
_on_numbers("QUOTIENT", _quotient, 2)
_on_numbers("MOD", _remainder, 2)
_on_numbers("ROUND", _rounding(ROUND_HALF_UP), 2)
_on_numbers("ROUNDUP", _rounding(ROUND_UP), 2)
_on_numbers("ROUNDDOWN", _rounding(ROUND_DOWN), 2)
_on_numbers("TRUNC", _rounding(ROUND_DOWN), 1, 2)


def _not(value: Value) -> Value:
    truth = as_truth(value)
    return truth if isinstance(truth, Error) else not truth


_on_values("TRUE", lambda: True, 0)
_on_values("FALSE", lambda: False, 0)
_on_values("NA", lambda: NA, 0)
_on_values("NOT", _not, 1)
_on_values("ISBLANK", lambda value: value is None, 1)
_on_values("ISNUMBER", lambda value: isinstance(value, float), 1)
_on_values("ISTEXT", lambda value: isinstance(value, str), 1)
_on_values("ISERROR", lambda value: isinstance(value, Error), 1)
_on_values("ISNA", lambda value: value == NA, 1)


def _count(value: Value) -> int:
    if not isinstance(value, float) or not value.is_integer() or not 0 <= value <= MAX_TEXT:
        raise NoQuickForm
    return int(value)


def _right(text: Value, count: Value = 1.0) -> str:
    whole = as_text(text)
    return whole[max(len(whole) - _count(count), 0) :]


def _find(wanted: Value, text: Value) -> Value:
    position = as_text(text).find(as_text(wanted))
    return position + 1.0 if position >= 0 else VALUE


def _within_limit(text: str) -> Value:
    return text if len(text) <= MAX_TEXT else VALUE


def _substitute(text: Value, old: Value, new: Value) -> Value:
    return _within_limit(as_text(text).replace(as_text(old), as_text(new)) if as_text(old) else as_text(text))


_on_text("LEN", lambda text: float(len(as_text(text))), 1)
_on_text("LEFT", lambda text, count=1.0: as_text(text)[: _count(count)], 1, 2)
_on_text("RIGHT", _right, 1, 2)
_on_text("FIND", _find, 2)
_on_text("TRIM", lambda text: " ".join(filter(None, as_text(text).split(" "))), 1)
_on_text("EXACT", lambda first, second: as_text(first) == as_text(second), 2)
_on_text("SUBSTITUTE", _substitute, 3)
_on_text("CONCATENATE", lambda *texts: _within_limit("".join(map(as_text, texts))), *range(1, 256))
