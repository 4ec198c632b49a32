"""Reduce an equation to the bare arithmetic that Python, NumPy and a spreadsheet can all do.

Names and limits go, a table becomes its straight lines, and `Re <= 1000` becomes `Re <= 1000.000000001`.
"""

import math
from itertools import pairwise

from .tree import INEQUALITIES, Checked, Expr, Interpolation, Named, Operation, Operator, Term, bands, literal, wrap

NOISE = 1e-12  # comparisons forgive this relative rounding error, so that 0.06/0.02 counts as 3


def straight_lines(interpolation: Interpolation) -> Expr:
    x, entries = interpolation.x, list(interpolation.table.items())
    (first_x, first_y), (_, last_y) = entries[0], entries[-1]
    lines: dict[float, Term] = {first_x: first_y}
    for (x0, y0), (x1, y1) in pairwise(entries):
        lines[x1] = (y0 * (x1 - x) + y1 * (x - x0)) / (wrap(x1) - x0)
    return bands(x, {**lines, math.inf: last_y})


def _tolerant_inequality(operator: Operator, left: Expr, right: Expr) -> Expr:
    """Return an inequality that rounding cannot tip. Its right side must be a number or a positive quantity."""
    slack = NOISE if operator in (Operator.AT_MOST, Operator.ABOVE) else -NOISE
    edge = literal(right)
    if edge is None:
        return Operation(operator, left, right * (1 + slack))
    return Operation(operator, left, wrap(float(f"{edge + slack * abs(edge):.15g}")))


def lower(expr: Expr, lowered_parts: dict[Expr, Expr] | None = None) -> Expr:
    """Return the bare arithmetic of a tree. Calls that share one `lowered_parts` keep their common parts shared."""
    lowered_parts = {} if lowered_parts is None else lowered_parts
    if expr in lowered_parts:
        return lowered_parts[expr]
    match expr:
        case Named(inner) | Checked(inner):
            lowered = lower(inner, lowered_parts)
        case Interpolation():
            lowered = lower(straight_lines(expr), lowered_parts)
        case Operation(operator, left, right) if operator in INEQUALITIES:
            lowered = _tolerant_inequality(operator, lower(left, lowered_parts), lower(right, lowered_parts))
        case _:
            lowered = expr.with_operands(*(lower(operand, lowered_parts) for operand in expr.operands))
    lowered_parts[expr] = lowered
    return lowered
