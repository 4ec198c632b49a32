"""An equation is a tree, which plain arithmetic on symbols records. Everything else is derived from that record.

`24 / Symbol("Re")` gives `Operation(DIVIDE, Number(24.0), Symbol("Re"))`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, NoReturn


class Operator(StrEnum):
    ADD = "+"
    SUBTRACT = "-"
    MULTIPLY = "*"
    DIVIDE = "/"
    POWER = "^"
    AT_MOST = "<="
    BELOW = "<"
    AT_LEAST = ">="
    ABOVE = ">"
    EQUAL = "="
    AND = "and"
    OR = "or"


_OPPOSITES = {
    Operator.AT_MOST: Operator.ABOVE,
    Operator.BELOW: Operator.AT_LEAST,
    Operator.AT_LEAST: Operator.BELOW,
    Operator.ABOVE: Operator.AT_MOST,
}
INEQUALITIES = tuple(_OPPOSITES)
COMPARISONS = (*INEQUALITIES, Operator.EQUAL)


def _on_left(operator: Operator) -> Callable[[Expr, Term], Expr]:
    return lambda self, other: Operation(operator, self, wrap(other))


def _on_right(operator: Operator) -> Callable[[Expr, Term], Expr]:
    return lambda self, other: Operation(operator, wrap(other), self)


class Expr:
    """An Expr is a node of a tree. It equals only itself, so that a part that is used twice can be found once."""

    __add__, __radd__ = _on_left(Operator.ADD), _on_right(Operator.ADD)
    __sub__, __rsub__ = _on_left(Operator.SUBTRACT), _on_right(Operator.SUBTRACT)
    __mul__, __rmul__ = _on_left(Operator.MULTIPLY), _on_right(Operator.MULTIPLY)
    __truediv__, __rtruediv__ = _on_left(Operator.DIVIDE), _on_right(Operator.DIVIDE)
    __pow__, __rpow__ = _on_left(Operator.POWER), _on_right(Operator.POWER)
    __le__, __lt__ = _on_left(Operator.AT_MOST), _on_left(Operator.BELOW)
    __ge__, __gt__ = _on_left(Operator.AT_LEAST), _on_left(Operator.ABOVE)
    __and__, __or__ = _on_left(Operator.AND), _on_left(Operator.OR)
    equals = _on_left(Operator.EQUAL)

    def __neg__(self) -> Expr:
        return Negative(self)

    def __invert__(self) -> Expr:
        if isinstance(self, Operation) and self.operator in _OPPOSITES:
            return replace(self, operator=_OPPOSITES[self.operator])
        return Not(self)

    def __bool__(self) -> NoReturn:
        raise TypeError("a symbol has no truth value: use where()")

    @property
    def operands(self) -> tuple[Expr, ...]:
        return ()

    def with_operands(self, *operands: Expr) -> Expr:
        """Return the same kind of node on other operands."""
        return self

    def nodes(self) -> Iterator[Expr]:
        """Yield each node once, in reading order, however often it is used."""
        seen, waiting = set(), [self]
        while waiting:
            if (node := waiting.pop()) not in seen:
                seen.add(node)
                yield node
                waiting += reversed(node.operands)

    @cached_property
    def has_checks(self) -> bool:
        return isinstance(self, Checked) or any(operand.has_checks for operand in self.operands)


Term = Expr | float | str


@dataclass(eq=False)
class Number(Expr):
    value: float


class Pi(Number):
    """This number is printed as π."""


@dataclass(eq=False)
class Text(Expr):
    value: str


@dataclass(eq=False)
class Symbol(Expr):
    name: str


@dataclass(eq=False)
class _Unary(Expr):
    """This node has one operand."""

    inner: Expr

    @property
    def operands(self) -> tuple[Expr, ...]:
        return (self.inner,)

    def with_operands(self, *operands: Expr) -> Expr:
        return replace(self, inner=operands[0])


class Negative(_Unary):
    pass


class Not(_Unary):
    pass


@dataclass(eq=False)
class Call(_Unary):
    """This node applies a function of one number, such as ln."""

    function: str


@dataclass(eq=False)
class Named(_Unary):
    """This part is shown on a line of its own."""

    name: str


@dataclass(eq=False)
class Checked(_Unary):
    """This part carries the limits that govern it."""

    checks: tuple[Any, ...]  # each is a Limit or a Require, which are themselves built from trees


@dataclass(eq=False)
class Operation(Expr):
    operator: Operator
    left: Expr
    right: Expr

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.left, self.right

    def with_operands(self, *operands: Expr) -> Expr:
        return Operation(self.operator, *operands)


@dataclass(eq=False)
class Choice(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.condition, self.then, self.otherwise

    def with_operands(self, *operands: Expr) -> Expr:
        return Choice(*operands)


@dataclass(eq=False)
class Interpolation(Expr):
    """This node is linear between the entries of a table, and level beyond its ends."""

    x: Expr
    table: Mapping[float, Expr]

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.x, *self.table.values()

    def with_operands(self, *operands: Expr) -> Expr:
        x, *entries = operands
        return Interpolation(x, dict(zip(self.table, entries, strict=True)))


@dataclass(eq=False)
class Solved(Expr):
    """This quantity is not plain arithmetic, so `solver` finds it from the values of the arguments."""

    name: str
    solver: Callable[..., float]
    arguments: tuple[Expr, ...]
    native: str = ""  # a spreadsheet's formula for it, if there is one, with #1 and #2 for the arguments

    @property
    def operands(self) -> tuple[Expr, ...]:
        return self.arguments

    def with_operands(self, *operands: Expr) -> Expr:
        return replace(self, arguments=operands)


@dataclass(eq=False)
class LookUp(Expr):
    """This is an entry in one of the tables that a System is solved with, such as a fluid's k at a temperature."""

    entry: str
    at: Expr
    table: str = ""  # it is also the suffix with which the entry is printed, as in k_i

    @property
    def operands(self) -> tuple[Expr, ...]:
        return (self.at,)

    def with_operands(self, *operands: Expr) -> Expr:
        return replace(self, at=operands[0])


def wrap(term: Term) -> Expr:
    if isinstance(term, Expr):
        return term
    return Text(term) if isinstance(term, str) else Number(float(term))


def _function(name: str) -> Callable[[Term], Expr]:
    return lambda term: Call(wrap(term), name)


exp, ln, log10, sqrt, tanh = map(_function, ("exp", "ln", "log10", "sqrt", "tanh"))
sin, absolute, floor = map(_function, ("sin", "abs", "floor"))
PI = Pi(math.pi)
THIRD, TWO_THIRDS = wrap(1) / 3, wrap(2) / 3


def let(name: str, term: Term) -> Expr:
    return Named(wrap(term), name)


def name_of(expr: Expr) -> str:
    """Return the name of a symbol or a named part, or empty text for any other node."""
    return expr.name if isinstance(expr, Symbol | Named) else ""


def literal(expr: Expr) -> float | None:
    """Return the value of a plain or named number."""
    while isinstance(expr, Named | Checked):
        expr = expr.inner
    return expr.value if type(expr) is Number else None


def where(condition: Expr, then: Term, otherwise: Term) -> Expr:
    """Choose between two parts. A test of whether two known numbers are equal is decided at once."""
    if isinstance(condition, Operation) and condition.operator == Operator.EQUAL:
        left, right = literal(condition.left), literal(condition.right)
        if left is not None and right is not None:
            return wrap(then if left == right else otherwise)
    return Choice(condition, wrap(then), wrap(otherwise))


def bands(x: Expr, table: Mapping[float, Term]) -> Expr:
    """Pick a band by its upper edge. An edge belongs to the band below it, and the last band has no end."""
    *lower_bands, (_, last) = table.items()
    picked = wrap(last)
    for edge, term in reversed(lower_bands):
        picked = where(x <= edge, term, picked)
    return picked


def constants(names: str, x: Expr, table: Mapping[float, tuple[Term, ...]]) -> list[Expr]:
    """Return each column of a table of bands as a named part."""
    return [let(name, bands(x, {edge: row[i] for edge, row in table.items()})) for i, name in enumerate(names.split())]


def interpolate(x: Expr, table: Mapping[float, Term]) -> Expr:
    return Interpolation(x, {at: wrap(term) for at, term in table.items()})


def solved(name: str, solver: Callable[..., float], *arguments: Expr, native: str = "") -> Expr:
    return Solved(name, solver, arguments, native)


def lesser(a: Term, b: Term) -> Expr:
    return where(wrap(a) - b < 0, a, b)


def greater(a: Term, b: Term) -> Expr:
    return where(wrap(a) - b > 0, a, b)


def all_of(conditions: list[Expr]) -> Expr:
    if not conditions:
        return wrap(1).equals(1)
    together, *others = conditions
    for condition in others:
        together = together & condition
    return together


def named_parts(*trees: Expr) -> dict[str, Expr]:
    """Return every named part, in reading order."""
    return {node.name: node.inner for tree in trees for node in tree.nodes() if isinstance(node, Named)}


def symbols_in(*trees: Expr) -> set[str]:
    return {node.name for tree in trees for node in tree.nodes() if isinstance(node, Symbol)}


def comparisons_in(tree: Expr) -> list[Operation]:
    return [node for node in tree.nodes() if isinstance(node, Operation) and node.operator in COMPARISONS]
