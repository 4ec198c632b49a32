"""Write an equation on one line.

One tree is `0.5*Re**0.5` in Python, `0.5·Re^0.5` for a reader, and `0.5*B2^0.5` in a spreadsheet.
"""

import re
from collections.abc import Mapping
from enum import IntEnum
from functools import lru_cache
from typing import ClassVar

from xlconvect.literals import formula_number, quoted

from .tree import (
    COMPARISONS,
    Call,
    Checked,
    Choice,
    Expr,
    Interpolation,
    LookUp,
    Named,
    Negative,
    Not,
    Number,
    Operation,
    Operator,
    Pi,
    Solved,
    Symbol,
    Text,
)


class Rank(IntEnum):
    """A rank is an operator's precedence: the higher it is, the more tightly the node binds its operands."""

    CHOICE = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6  # and a minus sign
    POWER = 7
    ATOM = 8


_RANKS = {
    Operator.OR: Rank.OR,
    Operator.AND: Rank.AND,
    **dict.fromkeys(COMPARISONS, Rank.COMPARISON),
    Operator.ADD: Rank.SUM,
    Operator.SUBTRACT: Rank.SUM,
    Operator.MULTIPLY: Rank.PRODUCT,
    Operator.DIVIDE: Rank.PRODUCT,
    Operator.POWER: Rank.POWER,
}


@lru_cache(maxsize=4096)
def short(x: float, digits: int = 6) -> str:
    """Write a number as an engineer does: 0.7, 4000, 5e5, 1.5e-5."""
    text = f"{x + 0.0:.{digits}g}"
    long_or_round = abs(x) >= 1e6 or re.fullmatch(r"-?\d{1,2}0{4,}", text)
    if "e" not in text and long_or_round:
        text = re.sub(r"\.?0*e", "e", f"{x:.{digits - 1}e}")
    return re.sub(r"e\+?(-?)0*", r"e\1", text)


def _unchecked(expr: Expr) -> Expr:
    while isinstance(expr, Checked):
        expr = expr.inner
    return expr


def _has_minus_sign(expr: Expr) -> bool:
    return isinstance(expr, Negative) or (isinstance(expr, Number) and expr.value < 0)


def is_operation(expr: Expr, operator: Operator) -> bool:
    return isinstance(expr, Operation) and expr.operator == operator


def rank(expr: Expr) -> Rank:
    match _unchecked(expr):
        case Operation(operator):
            return _RANKS[operator]
        case Choice():
            return Rank.CHOICE
        case Not():
            return Rank.NOT
        case other:
            return Rank.PRODUCT if _has_minus_sign(other) else Rank.ATOM


def needs_brackets(outer: Expr, position: int) -> bool:
    """Tell whether an operand needs brackets. A negative one always does, because -2^2 is 4 in a spreadsheet."""
    inner = _unchecked(outer.operands[position])
    on_right = position > 0
    if on_right and is_operation(outer, Operator.MULTIPLY) and is_operation(inner, Operator.MULTIPLY):
        leading = inner.operands[0]
        if rank(leading) >= Rank.PRODUCT and not isinstance(leading, Negative):
            return False  # a·(b·c) reads better as a·b·c
    if on_right or is_operation(outer, Operator.POWER) or isinstance(outer, Negative):
        return rank(inner) <= rank(outer) or (_has_minus_sign(inner) and rank(outer) > Rank.COMPARISON)
    return rank(inner) < rank(outer)


class Printer:
    """This printer writes a lowered equation as Python source. Subclasses change the spelling."""

    signs: ClassVar[Mapping[Operator, str]] = {
        Operator.POWER: "**",
        Operator.EQUAL: "==",
        Operator.AND: " and ",
        Operator.OR: " or ",
    }
    minus = "-"

    def __call__(self, expr: Expr) -> str:
        match expr:
            case Operation():
                return self.operation(expr)
            case Symbol(name) | Named(name=name):
                return self.symbol(name)
            case Pi():
                return self.pi()
            case Number(value):
                return self.number(value)
            case Text(text):
                return self.text(text)
            case Checked(inner):
                return self(inner)
            case Negative():
                return self.negative(expr)
            case Not():
                return self.negation(expr)
            case Choice():
                return self.choice(expr)
            case Call(inner, function):
                return f"{self.function(function)}({self(inner)})"
            case Solved():
                return self.solved(expr)
            case LookUp():
                return self.look_up(expr)
            case Interpolation(x, table):
                entries = ", ".join(f"{short(at)}: {self(entry)}" for at, entry in table.items())
                return f"interpolate({self(x)}, {{{entries}}})"
        raise TypeError(expr)

    def operand(self, expr: Expr, position: int) -> str:
        text = self(expr.operands[position])
        return f"({text})" if needs_brackets(expr, position) else text

    def operation(self, expr: Operation) -> str:
        return self.operand(expr, 0) + self.signs.get(expr.operator, expr.operator) + self.operand(expr, 1)

    def symbol(self, name: str) -> str:
        return name

    def function(self, name: str) -> str:
        return name

    def solved(self, expr: Solved) -> str:
        return f"{expr.name}({', '.join(map(self, expr.arguments))})"

    def look_up(self, expr: LookUp) -> str:
        return f"_tables[{expr.table!r}]({expr.entry!r}, {self(expr.at)})"

    def pi(self) -> str:
        return "pi"

    def number(self, value: float) -> str:
        return repr(value)

    def text(self, text: str) -> str:
        return repr(text)

    def negative(self, expr: Negative) -> str:
        return self.minus + self.operand(expr, 0)

    def negation(self, expr: Not) -> str:
        return "not " + self.operand(expr, 0)

    def choice(self, expr: Choice) -> str:
        return f"({self(expr.then)}) if {self(expr.condition)} else {self(expr.otherwise)}"


class Prose(Printer):
    """This printer writes an equation in symbols for a reader. Named parts appear by name."""

    signs: ClassVar[Mapping[Operator, str]] = {
        Operator.ADD: " + ",
        Operator.SUBTRACT: " − ",
        Operator.MULTIPLY: "·",
        Operator.AT_MOST: " ≤ ",
        Operator.BELOW: " < ",
        Operator.AT_LEAST: " ≥ ",
        Operator.ABOVE: " > ",
        Operator.EQUAL: " = ",
        Operator.AND: " and ",
        Operator.OR: " or ",
    }
    minus = "−"

    def look_up(self, expr: LookUp) -> str:
        return f"{expr.entry}{expr.table}({self(expr.at)})"

    def pi(self) -> str:
        return "π"

    def number(self, value: float) -> str:
        return re.sub("^-", "−", short(value, 12))

    def text(self, text: str) -> str:
        return f'"{text}"'

    def choice(self, expr: Choice) -> str:
        then = f"({self(expr.then)})" if rank(expr.then) == Rank.CHOICE else self(expr.then)
        return f"{then} if {self(expr.condition)}, else {self(expr.otherwise)}"


class Native(Printer):
    """This printer writes a lowered equation as a formula. It avoids AND and OR, which would collapse an array."""

    signs: ClassVar[Mapping[Operator, str]] = {}

    def __init__(self, cells: Mapping[str, str]) -> None:
        self.cells = cells

    def operation(self, expr: Operation) -> str:
        if expr.operator == Operator.AND:
            factors = [self(side) if is_operation(side, Operator.AND) else f"({self(side)})" for side in expr.operands]
            return "*".join(factors)
        if expr.operator == Operator.OR:
            return f"({self(expr.left)})+({self(expr.right)})"
        return super().operation(expr)

    def symbol(self, name: str) -> str:
        return self.cells[name]

    def function(self, name: str) -> str:
        return "INT" if name == "floor" else name.upper()

    def solved(self, expr: Solved) -> str:
        arguments = [f"({self(argument)})" for argument in expr.arguments]
        return re.sub(r"#(\d)", lambda gap: arguments[int(gap[1]) - 1], f"({expr.native})")

    def pi(self) -> str:
        return "PI()"

    def number(self, value: float) -> str:
        return formula_number(value)

    def text(self, text: str) -> str:
        return quoted(text)

    def negative(self, expr: Negative) -> str:
        return f"-{self(expr.inner)}" if rank(expr.inner) == Rank.ATOM else f"-({self(expr.inner)})"

    def negation(self, expr: Not) -> str:
        if rank(expr.inner) == Rank.COMPARISON:
            return f"({self(expr.inner)})=FALSE"
        return f"0+({self(expr.inner)})=0"

    def choice(self, expr: Choice) -> str:
        return f"IF({','.join(map(self, expr.operands))})"


PYTHON, PROSE = Printer(), Prose()
