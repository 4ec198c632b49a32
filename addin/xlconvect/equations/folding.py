"""Find the limit of an equation as one symbol goes to 0: `0.3 + 0.62·Re^0.5·Pr^(1/3)` with Re at 0 is `0.3`."""

import math

from .compiling import compiled
from .tree import Checked, Choice, Expr, Named, Number, Operation, Operator, Symbol, symbols_in, wrap


def at_zero(tree: Expr, symbol: str) -> Expr:
    """Return the limit, without checks. Putting 0 in would not do, as a vanishing term may hold a negative power."""
    if isinstance(tree, Checked | Named):
        return at_zero(tree.inner, symbol)
    if isinstance(tree, Symbol):
        return wrap(0) if tree.name == symbol else tree
    folded = tree.with_operands(*(at_zero(operand, symbol) for operand in tree.operands))
    if isinstance(folded, Choice) and not symbols_in(folded.condition):
        return folded.then if _value(folded.condition) else folded.otherwise
    if isinstance(folded, Operation) and (simpler := _simplified(folded)) is not None:
        return simpler
    return folded


def _value(tree: Expr) -> float:
    return float(compiled(tree, ())())


def _is_number(tree: Expr, value: float) -> bool:
    return isinstance(tree, Number) and tree.value == value


def _simplified(node: Operation) -> Expr | None:
    """Simplify an operation that has 0 or infinity as an operand, or return None if it has neither."""
    left, right, zero, infinite = node.left, node.right, wrap(0), wrap(math.inf)
    match node.operator:
        case Operator.ADD if _is_number(left, 0) or _is_number(right, math.inf):
            return right
        case Operator.ADD | Operator.SUBTRACT if _is_number(right, 0) or _is_number(left, math.inf):
            return left
        case Operator.MULTIPLY if _is_number(left, 0) or _is_number(right, 0):
            return zero
        case Operator.MULTIPLY if _is_number(left, math.inf) or _is_number(right, math.inf):
            return infinite
        case Operator.DIVIDE if _is_number(left, 0) or _is_number(right, math.inf):
            return zero
        case Operator.DIVIDE if _is_number(right, 0):
            return infinite
        case Operator.POWER if _is_number(left, 0) or _is_number(left, math.inf):
            is_positive_power = (
                bool(symbols_in(right)) or _value(right) > 0
            )  # an exponent from a table of bands is positive
            return zero if _is_number(left, 0) == is_positive_power else infinite
    return None
