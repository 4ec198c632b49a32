"""Show an equation as it ran for one call: the branches taken, in symbols and with the numbers put in.

The drag of a sphere at Re 0.5 gives one line, `Cd = 24/Re = 24/0.5 = 48`.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from .lowering import NOISE, straight_lines
from .printing import PROSE
from .tree import Checked, Choice, Expr, Interpolation, Named, Symbol, named_parts, wrap

Evaluator = Callable[[Expr], float | str]

# Calls that take the same branches get the same tree, so each is compiled and printed once.
_straight_lines = cache(straight_lines)
_in_symbols = cache(PROSE.__call__)


@cache
def _rebuilt(expr: Expr, *operands: Expr) -> Expr:
    return expr.with_operands(*operands)


class Line(NamedTuple):
    name: str
    tree: Expr
    evaluate: Evaluator

    @property
    def sides(self) -> list[Expr]:
        """Return the name, the symbols, the numbers and the result, without a side that repeats another."""
        numbers = _with_numbers(self.tree, self.evaluate)
        sides = [Symbol(self.name), self.tree, numbers, _rounded(self.evaluate(self.tree))]
        return list({PROSE(side): side for side in sides}.values())

    def __str__(self) -> str:
        numbers = _with_numbers(self.tree, self.evaluate)
        sides = [self.name, _in_symbols(self.tree), PROSE(numbers), PROSE(_rounded(self.evaluate(self.tree)))]
        return " = ".join(dict.fromkeys(sides))


def _rounded(value: float | str) -> Expr:
    return wrap(value if isinstance(value, str) else float(f"{value:.6g}"))


def branches_taken(expr: Expr, evaluate: Evaluator) -> Expr:
    match expr:
        case Choice(condition, then, otherwise):
            return branches_taken(then if evaluate(condition) else otherwise, evaluate)
        case Interpolation(x, table):
            at = float(evaluate(x))
            on_entry = [entry for point, entry in table.items() if abs(at - point) < NOISE * point]
            return branches_taken(on_entry[0] if on_entry else _straight_lines(expr), evaluate)
        case Checked(inner):
            return branches_taken(inner, evaluate)
    if not expr.operands:
        return expr
    return _rebuilt(expr, *[branches_taken(operand, evaluate) for operand in expr.operands])


def _with_numbers(expr: Expr, evaluate: Evaluator) -> Expr:
    if isinstance(expr, Symbol | Named):
        return _rounded(evaluate(expr))
    return expr.with_operands(*(_with_numbers(operand, evaluate) for operand in expr.operands))


def working(name: str, tree: Expr, evaluate: Evaluator) -> list[Line]:
    """Return a line for the result, and one for each named part that it used."""
    taken = branches_taken(tree, evaluate)
    parts = {name: taken} | named_parts(taken)
    return [Line(part_name, part, evaluate) for part_name, part in parts.items()]
