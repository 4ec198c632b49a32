"""Lowering turns a table into straight lines, and makes comparisons safe from rounding."""

import numpy as np
import pytest

from tests.equations.support import value_of, x, y
from xlconvect.equations.lowering import lower
from xlconvect.equations.tree import interpolate, let


@pytest.mark.parametrize("at", [-1, 1, 1.5, 2, 2.3, 5, 9])
def test_a_table_is_linear_inside_and_level_beyond_its_ends(at):
    expected = np.interp(at, [1, 2, 5], [10, 30, 0])
    assert value_of(interpolate(x, {1: 10, 2: 30, 5: 0}), x=at) == pytest.approx(expected)


def test_a_tables_entries_can_be_equations():
    assert value_of(interpolate(x, {0: y, 4: y**2}), x=1, y=3) == 3 + (9 - 3) / 4


@pytest.mark.parametrize(("edge", "bound"), [(3, 3), (-3, -3), (3, y)])
@pytest.mark.parametrize(
    ("offset", "expected"),
    [
        (-1e-9, [True, True, False, False]),
        (-1e-14, [False, True, True, False]),
        (1e-14, [False, True, True, False]),
        (1e-9, [False, False, True, True]),
    ],
)
def test_rounding_does_not_tip_a_comparison_but_a_real_difference_does(edge, bound, offset, expected):
    tests = [x < bound, x <= bound, x >= bound, x > bound]
    assert [value_of(test, x=edge + offset, y=3.0) for test in tests] == expected


def test_a_part_that_is_used_twice_stays_one_part():
    shared = let("s", x + 1)
    lowered = lower(shared * shared)
    assert lowered.left is lowered.right
