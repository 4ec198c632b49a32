"""Typeset a line of working as MathML: `24/Re` is `<mfrac><mrow><mn>24</mn></mrow><mi>Re</mi></mfrac>`.

Without a maths font a browser stretches nothing, and a small root sign beside a fraction seems to cover only its top.
So nothing here relies on stretching: brackets are scaled to what they hold, and a tall root is written as a power.
"""

from html import escape
from typing import NamedTuple

from .printing import PROSE, Rank, is_operation, needs_brackets, rank, short
from .tree import Call, Expr, LookUp, Named, Negative, Number, Operation, Operator, Pi, Solved, Symbol
from .working import Line

_GREEK = {"rho": "ρ", "mu": "μ", "nu": "ν", "theta": "θ", "tau": "τ", "delta": "δ", "eta": "η", "chi": "χ", "xi": "ξ"}
_GREEK |= {"inf": "∞", "emissivity": "ε"}


class _Extent(NamedTuple):
    """An extent is about how far an expression reaches above and below the level of its fraction bar, in ems."""

    above: float
    below: float


_ONE_LINE = _Extent(0.5, 0.5)
_BAR_GAP = 0.1  # the space on each side of a fraction's bar
_EXPONENT_SCALE = 0.7  # the size of an exponent


def mathml(line: Line) -> list[str]:
    """Return one piece for each side, so that a long line can wrap."""
    name, *others = map(_typeset, line.sides)
    pieces = [name, *(f"<mo>=</mo>{side}" for side in others)]
    return [f"<math displaystyle='true'>{piece}</math>" for piece in pieces]


def _typeset(expr: Expr) -> str:
    match expr:
        case Symbol(name) | Named(name=name):
            return _identifier(name)
        case Number(value) if not isinstance(expr, Pi):
            return _number(value)
        case Call(inner, "sqrt"):
            return _root(inner)
        case Call(function=name) | Solved(name=name):
            arguments = "<mo>,</mo>".join(map(_typeset, expr.operands))
            return f"<mrow><mtext>{name}</mtext>{_in_brackets(arguments, _extent(expr))}</mrow>"
        case LookUp(entry, at, table):
            return f"<mrow>{_identifier(entry + table)}{_in_brackets(_typeset(at), _extent(at))}</mrow>"
        case Operation(Operator.DIVIDE, left, right):
            return f"<mfrac>{_typeset(left)}{_typeset(right)}</mfrac>"
        case Operation(Operator.POWER, base, exponent):
            return _power(base, exponent)
        case Operation(operator):
            sign = escape(PROSE.signs[operator].strip())
            return f"<mrow>{_operand(expr, 0)}<mo>{sign}</mo>{_operand(expr, 1)}</mrow>"
        case Negative():
            return f"<mrow><mo>−</mo>{_operand(expr, 0)}</mrow>"
    return f"<mtext>{escape(PROSE(expr))}</mtext>"


def _identifier(name: str) -> str:
    base, _, index = (f"<mi>{escape(_GREEK.get(part, part))}</mi>" for part in name.partition("_"))
    return f"<msub>{base}{index}</msub>" if "_" in name else base


def _number(value: float) -> str:
    digits, _, power = short(value, 12).replace("-", "−").partition("e")
    tens = f"<mo lspace='0' rspace='0'>×</mo><msup><mn>10</mn><mn>{power}</mn></msup>" if power else ""
    return f"<mrow><mn>{digits}</mn>{tens}</mrow>"


def _root(inner: Expr) -> str:
    if _extent(inner) == _ONE_LINE:
        return f"<msqrt>{_typeset(inner)}</msqrt>"
    return f"<msup>{_in_brackets(_typeset(inner), _extent(inner))}<mn>1/2</mn></msup>"


def _power(base: Expr, exponent: Expr) -> str:
    below = _typeset(base)
    if rank(base) < Rank.ATOM or "×" in below or below.endswith("</msup>"):
        below = _in_brackets(below, _extent(base))
    above = f"<mn>{PROSE(exponent)}</mn>" if _is_ratio(exponent) else _typeset(exponent)
    return f"<msup>{below}{above}</msup>"


def _is_ratio(expr: Expr) -> bool:
    return is_operation(expr, Operator.DIVIDE) and all(type(side) is Number for side in expr.operands)


def _operand(expr: Expr, position: int) -> str:
    operand = expr.operands[position]
    if needs_brackets(expr, position) and not is_operation(operand, Operator.DIVIDE):  # a fraction's bar groups it
        return _in_brackets(_typeset(operand), _extent(operand))
    return _typeset(operand)


def _extent(expr: Expr) -> _Extent:
    match expr:
        case Number(value) if "e" in short(value, 12):
            return _Extent(_ONE_LINE.above * (1 + _EXPONENT_SCALE), _ONE_LINE.below)
        case Operation(Operator.DIVIDE, left, right):
            return _Extent(sum(_extent(left)) + _BAR_GAP, sum(_extent(right)) + _BAR_GAP)
        case Operation(Operator.POWER, base, exponent):
            raised = _ONE_LINE if _is_ratio(exponent) else _extent(exponent)
            above, below = _extent(base)
            return _Extent(above + _EXPONENT_SCALE * raised.above, below)
        case Call(inner, "sqrt"):
            above, below = _extent(inner)
            return _Extent(above + _EXPONENT_SCALE * _ONE_LINE.above, below)
        case Operation() | Negative() | Call() | Solved() | LookUp():
            parts = [_ONE_LINE, *map(_extent, expr.operands)]
            return _Extent(max(part.above for part in parts), max(part.below for part in parts))
    return _ONE_LINE


def _in_brackets(inner: str, extent: _Extent) -> str:
    scaled = f" style='transform: translateY({(extent.below - extent.above) / 2:.2f}em) scaleY({sum(extent):.2f})'"
    opening = f"<mo stretchy='false'{scaled if extent != _ONE_LINE else ''}>"
    return f"<mrow>{opening}(</mo>{inner}{opening})</mo></mrow>"
