"""The search finds the lowest root of a balance, even one that has steps or a narrow hump."""

import math

import pytest

from xlconvect.equations.roots import Trial, first_crossing, root

GRID = [0.0, 1.0, 2.0, 3.0, 4.0]


def smooth(residual):
    return lambda x: Trial(residual(x), piece=0)


def stepped(edge, below, above):
    return lambda x: Trial(below(x), "below") if x <= edge else Trial(above(x), "above")


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_a_root_is_found_to_rounding_at_any_scale(scale):
    found = root(lambda x: (x / scale) ** 2 - 2, 0, 2 * scale)
    assert found / scale == pytest.approx(math.sqrt(2), rel=1e-14)


def test_a_balance_with_no_value_raises():
    with pytest.raises(ArithmeticError):
        root(lambda x: math.nan if 0 < x < 2 else x - 1, 0, 2)


@pytest.mark.parametrize(
    ("balance", "expected"),
    [
        pytest.param(smooth(lambda x: (x - 0.5) * (x - 1.5) * (x - 3.5)), 0.5, id="the lowest of three"),
        pytest.param(smooth(lambda x: x + 1), 0, id="at the start"),
        pytest.param(smooth(lambda x: x - 4), 4, id="at the end"),
        pytest.param(smooth(lambda x: 0.01 - (x - 1.4) ** 2), 1.3, id="on a hump between two points"),
        pytest.param(stepped(1.5, lambda x: x - 1.4, lambda x: x - 3.5), 1.4, id="just before a step down"),
        pytest.param(stepped(1.5, lambda x: x - 9, lambda x: x - 1.6), 1.6, id="just after a step up"),
    ],
)
def test_the_first_crossing(balance, expected):
    found = first_crossing(balance, GRID)
    assert (found.x, found.in_step) == (pytest.approx(expected, rel=1e-12), False)


def test_a_balance_that_jumps_over_zero_gives_the_place_of_the_step():
    found = first_crossing(stepped(1.5, lambda x: x - 9, lambda x: x + 9), GRID)
    assert (found.x, found.in_step) == (pytest.approx(1.5, rel=1e-11), True)


@pytest.mark.parametrize("residual", [lambda x: x - 5, lambda x: -0.01 - (x - 1.4) ** 2])
def test_a_balance_that_stays_below_zero_has_no_crossing(residual):
    assert first_crossing(smooth(residual), GRID) is None
