"""Folding gives an equation's limit as one symbol goes to 0."""

import pytest

from tests.equations.support import equation, value_of, x, y
from xlconvect.equations.folding import at_zero
from xlconvect.equations.limits import Limit, valid
from xlconvect.equations.tree import bands, exp, let, symbols_in


@pytest.mark.parametrize(
    ("tree", "limit"),
    [
        (2 + 3 * x**0.5 * y, 2),
        (x * y + y, 5),
        (y - x, 5),
        (x - y, -5),
        (y + x / y, 5),
        (y + 1 / (1 + 2 / x), 5),
        (y + 1 / (y * x**-0.5 + 1), 5),
        (y + (1 + 2 / x) ** -0.25, 5),
        (y + 1 / (1 / x - 1) ** 2, 5),
        (y * exp(x), 5),
        (let("part", x**y) + 1, 1),
        (bands(x, {1: y, 2: 2 * y}), 5),
        (bands(y, {1: x + 1, 9: x + 2}), 2),
    ],
)
def test_the_limit_has_no_trace_of_the_symbol(tree, limit):
    folded = at_zero(tree, "x")
    assert "x" not in symbols_in(folded)
    assert value_of(folded, y=5.0) == limit


def test_the_limit_has_no_checks():
    outcome = equation(at_zero(valid(2 + x, Limit(x, low=1)), "x")).run([0.0])
    assert (outcome.value, outcome.remarks) == (2, ())
