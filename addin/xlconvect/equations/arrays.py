"""Evaluate closed forms on NumPy arrays, each shared part once."""

import operator
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .lowering import lower
from .tree import Call, Choice, Expr, Negative, Not, Number, Operation, Operator, Symbol, literal

Array = NDArray[np.float64]
_OPERATIONS: dict[Operator, Callable[[Array, Array], Array]] = {
    Operator.ADD: operator.add,
    Operator.SUBTRACT: operator.sub,
    Operator.MULTIPLY: operator.mul,
    Operator.DIVIDE: operator.truediv,
    Operator.POWER: operator.pow,
    Operator.AT_MOST: operator.le,
    Operator.BELOW: operator.lt,
    Operator.AT_LEAST: operator.ge,
    Operator.ABOVE: operator.gt,
    Operator.EQUAL: operator.eq,
    Operator.AND: operator.and_,
    Operator.OR: operator.or_,
}


def _five_eighths(x: Array) -> Array:
    half: Array = np.sqrt(x)
    return half * np.sqrt(np.sqrt(half))


# On most processors a general power is several times slower than these.
_POWERS_BY_SQUARE_ROOTS: dict[float, Callable[[Array], Array]] = {
    1 / 2: np.sqrt,
    1 / 4: lambda x: np.sqrt(np.sqrt(x)),
    5 / 8: _five_eighths,
}


def _constant_exponent(exponent: Expr) -> float | None:
    match exponent:
        case Operation(Operator.DIVIDE, Number(numerator), Number(denominator)):
            return numerator / denominator
    return literal(exponent)


class _Evaluation:
    def __init__(self, symbols: Mapping[str, Array]) -> None:
        self.symbols = symbols
        self.values: dict[Expr, Array] = {}
        self._cube_roots: dict[Expr, Array] = {}

    def value(self, expr: Expr) -> Array:
        if expr not in self.values:
            self.values[expr] = self._evaluate(expr)
        return self.values[expr]

    def _cube_root(self, expr: Expr) -> Array:
        """Return a cube root, which is cached so that Pr^(1/3) and (0.4/Pr)^(2/3) share one."""
        match expr:
            case Operation(Operator.DIVIDE, Number(numerator), denominator) if numerator > 0:
                return np.asarray(np.cbrt(numerator) / self._cube_root(denominator))
        if expr not in self._cube_roots:
            x = self.value(expr)
            self._cube_roots[expr] = np.cbrt(x) if x.min() >= 0 else x ** (1 / 3)  # a negative number has none
        return self._cube_roots[expr]

    def _fractional_power(self, base: Expr, power: float) -> Array:
        if power in _POWERS_BY_SQUARE_ROOTS:
            return _POWERS_BY_SQUARE_ROOTS[power](self.value(base))
        if power in (1 / 3, 2 / 3):
            return self._cube_root(base) if power == 1 / 3 else np.square(self._cube_root(base))
        return np.exp(power * np.log(self.value(base)))

    def _evaluate(self, expr: Expr) -> Array:
        match expr:
            case Operation(Operator.POWER, base, exponent) if (power := _constant_exponent(exponent)) and power % 1:
                return self._fractional_power(base, power)
            case Operation(sign, left, right):
                return _OPERATIONS[sign](self.value(left), self.value(right))
            case Symbol(name):
                return self.symbols[name]
            case Number(number):
                return np.asarray(number)
            case Call(inner, name):
                function: Callable[[Array], Array] = getattr(np, "log" if name == "ln" else name)
                return function(self.value(inner))
            case Negative(inner):
                return -self.value(inner)
            case Not(inner):
                return np.asarray(np.logical_not(self.value(inner)))
            case Choice(condition, then, otherwise):
                return np.where(self.value(condition), self.value(then), self.value(otherwise))
        raise TypeError(f"{type(expr).__name__} is no closed form")


def array_function(trees: Sequence[Expr]) -> Callable[[Mapping[str, Array]], list[Array]]:
    """Make a function that takes an array for each symbol and returns an array for each tree."""
    shared: dict[Expr, Expr] = {}
    lowered = [lower(tree, shared) for tree in trees]

    def evaluate(symbols: Mapping[str, Array]) -> list[Array]:
        evaluation = _Evaluation(symbols)
        with np.errstate(all="ignore"):
            return [evaluation.value(tree) for tree in lowered]

    return evaluate
