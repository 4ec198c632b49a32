"""A printed equation has the brackets that it needs, in every language that it is printed in."""

import math
import operator
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.equations.support import value_of, x, y, z
from tests.support import evaluate
from xlconvect.equations import tree
from xlconvect.equations.arrays import array_function
from xlconvect.equations.limits import valid
from xlconvect.equations.lowering import lower
from xlconvect.equations.printing import PROSE, Native, short
from xlconvect.equations.tree import PI, Expr, let, where, wrap

NUMBERS = {"x": 1.75, "y": -0.625, "z": 3.25}
IN_CELLS = Native({"x": "A1", "y": "B1", "z": "C1"})


@pytest.mark.parametrize(
    ("equation", "prose", "native"),
    [
        (x - y - z, "x − y − z", "A1-B1-C1"),
        (x - (y - z), "x − (y − z)", "A1-(B1-C1)"),
        (x + y * z, "x + y·z", "A1+B1*C1"),
        ((x + y) * z, "(x + y)·z", "(A1+B1)*C1"),
        (x * (y * z), "x·y·z", "A1*B1*C1"),
        (x / (y * z), "x/(y·z)", "A1/(B1*C1)"),
        # Python reads a chain of powers from the right, and Excel from the left.
        ((x**y) ** z, "(x^y)^z", "(A1^B1)^C1"),
        (x ** (y**z), "x^(y^z)", "A1^(B1^C1)"),
        # In a spreadsheet a minus sign binds tighter than a power.
        (-(x**2), "−x^2", "-(A1^2)"),
        ((-x) ** 2, "(−x)^2", "(-A1)^2"),
        (x**-2, "x^(−2)", "A1^(-2)"),
        (valid(x + y) * z, "(x + y)·z", "(A1+B1)*C1"),
        (let("s", x + y) * z, "s·z", "(A1+B1)*C1"),
        (PI * tree.floor(x), "π·floor(x)", "PI()*INT(A1)"),
        (where(x.equals(1), 'a "word"', y), '"a "word"" if x = 1, else y', 'IF(A1=1,"a ""word""",B1)'),
    ],
)
def test_brackets_and_spelling(equation, prose, native):
    assert (PROSE(equation), IN_CELLS(lower(equation))) == (prose, native)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.7, "0.7"),
        (4000, "4000"),
        (12345, "12345"),
        (5e5, "5e5"),
        (1234567, "1.23457e6"),
        (1.5e-5, "1.5e-5"),
        (-0.0, "0"),
    ],
)
def test_a_number_is_written_as_an_engineer_writes_it(number, text):
    assert short(number) == text


class Example(NamedTuple):
    """An example is a tree, with the value that the same steps gave on plain numbers."""

    tree: Expr
    value: float


def _is_moderate(example):
    """Leave out values that are complex, or so large or so nearly cancelled that rounding would show."""
    return isinstance(example.value, float) and 1e-3 < abs(example.value) < 1e3


def _binary(operation, left, right):
    return Example(operation(left.tree, right.tree), operation(left.value, right.value))


def _unary(functions, inner):
    on_tree, on_number = functions
    return Example(on_tree(inner.tree), on_number(inner.value))


def _choice(condition, then, otherwise):
    return Example(where(condition.tree, then.tree, otherwise.tree), then.value if condition.value else otherwise.value)


def _negation(condition):
    return Example(~condition.tree, not condition.value)


UNARY = [
    (operator.neg, operator.neg),
    (tree.absolute, abs),
    (tree.tanh, math.tanh),
    (tree.sin, math.sin),
    (lambda part: tree.sqrt(part * part + 1), lambda number: math.sqrt(number * number + 1)),
    (lambda part: tree.ln(tree.absolute(part)), lambda number: math.log(abs(number))),
    (lambda part: let("part", part), float),
    (valid, float),
]
ARITHMETIC = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
CONSTANTS = st.sampled_from([Example(wrap(number), number) for number in (2.0, -2.0, 0.5, 0.25, 0.625, 1 / 3, 2 / 3)])
SYMBOLS = st.sampled_from([Example(symbol, NUMBERS[symbol.name]) for symbol in (x, y, z)])
COMPARISONS = st.builds(
    _binary, st.sampled_from([operator.lt, operator.le, operator.gt, operator.ge]), SYMBOLS, CONSTANTS
)
CONDITIONS = st.recursive(
    COMPARISONS,
    lambda parts: (
        st.builds(_negation, parts) | st.builds(_binary, st.sampled_from([operator.and_, operator.or_]), parts, parts)
    ),
    max_leaves=6,
)


@st.composite
def _examples(draw, depth):
    if depth == 0:
        return draw(SYMBOLS | CONSTANTS)
    first, second = draw(_examples(depth - 1)), draw(_examples(draw(st.integers(0, depth - 1))))
    if draw(st.booleans()):
        first, second = second, first
    match draw(st.sampled_from(["binary", "unary", "choice"])):
        case "binary":
            try:
                example = _binary(draw(ARITHMETIC), first, second)
            except OverflowError:
                return first
        case "unary":
            example = _unary(draw(st.sampled_from(UNARY)), first)
        case _:
            example = _choice(draw(COMPARISONS), first, second)
    return example if _is_moderate(example) else first


def _assert_every_form_agrees(example):
    expected = pytest.approx(example.value, rel=1e-9)
    assert value_of(example.tree, **NUMBERS) == expected
    (array,) = array_function([example.tree])({name: np.array([number]) for name, number in NUMBERS.items()})
    assert array.item() == expected
    formula = Native({name: f"({number})" for name, number in NUMBERS.items()})(lower(example.tree))
    assert evaluate(f"={formula}")["value"] == expected


@settings(max_examples=300)
@given(_examples(depth=4))
def test_python_numpy_and_the_native_formula_agree_with_direct_arithmetic(example):
    _assert_every_form_agrees(example)


@given(CONDITIONS)
def test_they_agree_on_conditions_too(condition):
    _assert_every_form_agrees(_choice(condition, Example(wrap(1), 1.0), Example(wrap(2), 2.0)))


@pytest.mark.parametrize("outer", [operator.and_, operator.or_])
@pytest.mark.parametrize("inner", [operator.and_, operator.or_])
def test_they_agree_on_the_whole_truth_table_of_a_negated_pair(outer, inner):
    true, false = Example(x > 1, True), Example(x > 2, False)
    for a, b, c in product([true, false], repeat=3):
        condition = _binary(outer, _negation(_binary(inner, a, b)), c)
        _assert_every_form_agrees(_choice(condition, Example(wrap(1), 1.0), Example(wrap(2), 2.0)))


@pytest.mark.parametrize("outer", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
@pytest.mark.parametrize("inner", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow])
def test_they_agree_on_every_pair_of_operators(outer, inner):
    a, b, c = Example(z, NUMBERS["z"]), Example(x, NUMBERS["x"]), Example(wrap(0.5), 0.5)
    _assert_every_form_agrees(_binary(outer, _binary(inner, a, b), c))
    _assert_every_form_agrees(_binary(outer, a, _binary(inner, b, c)))


@pytest.mark.parametrize("power", [1 / 2, 1 / 4, 5 / 8, 1 / 3, 2 / 3, 0.8])
def test_numpys_quick_powers_are_the_plain_ones(power):
    direct, inverse = array_function([x**power, (0.4 / x) ** power])({"x": np.array([7.0, -7.0])})
    assert (direct[0], inverse[0]) == pytest.approx((7**power, (0.4 / 7) ** power), rel=1e-14)
    assert np.isnan([direct[1], inverse[1]]).all()
