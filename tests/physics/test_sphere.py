"""The sphere: every band against fluids or the source's equation, and every limit from both sides."""

import math
from itertools import pairwise

import fluids
import pytest
from pytest import approx

import xlconvect as x

from .limits import (
    INVALID,
    NOTE,
    OK,
    OURS,
    across,
    assert_range,
    assert_statuses,
    from_air,
    reason,
    status,
    with_margin,
)


def whitaker(Re, Pr, mu_ratio=1):
    """As in Incropera et al., chapter 7."""
    return 2 + (0.4 * math.sqrt(Re) + 0.06 * Re ** (2 / 3)) * Pr**0.4 * mu_ratio ** (1 / 4)


def test_whitaker():
    for Re in across(3.5, 7.6e4):
        assert x.NU_SPHERE(Re, 5, mu_ratio=2) == approx(whitaker(Re, 5, 2))
        assert x.NU_SPHERE(Re, 5) == approx(whitaker(Re, 5))
    assert status(x.NU_SPHERE, 1000, 5) == NOTE
    assert status(x.NU_SPHERE, 0, 5, mu_ratio=1) == INVALID
    assert_range(x.NU_SPHERE, "Re", with_margin(3.5, 7.6e4), Pr=5, mu_ratio=1)
    assert_range(x.NU_SPHERE, "Pr", from_air(0.71, 380), Re=1000, mu_ratio=1)
    assert x.NU_SPHERE(0.5, 5, extrapolate=True) == approx(whitaker(0.5, 5))


def test_whitakers_viscosity_ratio_is_noted_past_the_data_unless_it_takes_under_5_percent_off():
    assert_range(x.NU_SPHERE, "mu_ratio", [NOTE, 0.95**4, OK, 3.2, NOTE], Re=1000, Pr=5)
    assert " 50%" in reason(x.NU_SPHERE, 1000, 5, mu_ratio=1.5**4)
    assert "1 ≤ mu_ratio ≤ 3.2" in x.CONV_INFO("NU_SPHERE", "whitaker", "range")


def test_ranz_and_marshall():
    for Re in (0, 30, 1000):
        assert x.NU_SPHERE(Re, 5, "ranz-marshall") == approx(2 + 0.6 * math.sqrt(Re) * math.cbrt(5))
    assert_range(x.NU_SPHERE, "Re", with_margin(None, 1000, OURS), Pr=5, method="ranz-marshall")


CLIFT_EDGES = [1e-4, 0.01, 20, 260, 1500, 12_000, 44_000, 338_000, 400_000]
# (method, lowest Re, highest Re, equation)
DRAG_BANDS = [
    ("stokes", 1e-4, 1, fluids.drag.Stokes),
    ("schiller-naumann", 1e-4, 1, fluids.drag.Stokes),
    ("schiller-naumann", 1, 1000, lambda Re: 24 / Re + 3.6 * Re**-0.313),
    ("schiller-naumann", 1000, 2e5, lambda Re: 0.445),
    *(("clift", low, high, fluids.drag.Clift) for low, high in pairwise(CLIFT_EDGES)),
    # Clift, Grace and Weber, table 5.2; fluids is at fault up here.
    ("clift", 4e5, 1e6, lambda Re: 0.1 * math.log10(Re) - 0.49),
    ("clift", 1e6, 6e6, lambda Re: 0.19 - 8e4 / Re),
]


@pytest.mark.parametrize(("method", "low", "high", "equation"), DRAG_BANDS)
def test_drag(method, low, high, equation):
    for Re in across(low, high * 0.9999):  # fluids gives an edge to the band above it
        assert x.CD_SPHERE(Re, method) == approx(equation(Re), rel=1e-10)


DRAG_RANGES = {
    "stokes": with_margin(None, 1),
    "schiller-naumann": with_margin(None, 2e5),
    "clift": [OK, 3e5, NOTE, 5e5, *with_margin(None, 6e6)],  # the NOTE is for the drag crisis
}


@pytest.mark.parametrize("method", DRAG_RANGES)
def test_ranges_of_drag(method):
    assert_range(x.CD_SPHERE, "Re", DRAG_RANGES[method], method=method)


RHO, MU = 998, 1e-3


def diameter_that_falls_at(Re, Cd, rho_p):
    """Weight less buoyancy equals drag."""
    return math.cbrt(0.75 * Cd * (Re * MU) ** 2 / (fluids.constants.g * RHO * abs(rho_p - RHO)))


@pytest.mark.parametrize(
    ("method", "Re", "Cd"),
    [
        ("stokes", 0.01, 2400),
        ("stokes", 0.5, 48),
        ("schiller-naumann", 0.5, 48),
        ("schiller-naumann", 1e4, 0.445),
        *(("clift", Re, fluids.drag.Clift(Re)) for Re in (0.005, 5, 100, 800, 5000, 2e4, 1e5)),
        ("clift", 2e6, 0.15),
    ],
)
def test_terminal_velocity_of_a_sinking_and_a_rising_sphere(method, Re, Cd):
    for rho_p, sign in ((7800, 1), (998.5, 1), (500, -1)):
        D = diameter_that_falls_at(Re, Cd, rho_p)
        assert x.V_TERMINAL(D, rho_p, RHO, MU, method) == approx(sign * Re * MU / (RHO * D), rel=1e-9)
        assert status(x.V_TERMINAL, D, rho_p, RHO, MU, method) == OK


@pytest.mark.parametrize(
    ("method", "Cd", "expected"),
    [
        ("stokes", fluids.drag.Stokes, DRAG_RANGES["stokes"]),
        ("schiller-naumann", lambda Re: 0.445, DRAG_RANGES["schiller-naumann"]),
        ("clift", lambda Re: 0.19 - 8e4 / Re, with_margin(None, 6e6)),
    ],
)
def test_terminal_velocity_has_the_range_of_its_drag(method, Cd, expected):
    def status_at(Re):
        return status(x.V_TERMINAL, diameter_that_falls_at(Re, Cd(Re), 7800), 7800, RHO, MU, method)

    assert_statuses(status_at, expected)


def test_terminal_velocity_is_noted_inside_a_step_of_the_drag_curve():
    """At Re 1, Schiller and Naumann's Cd steps from 24 to 24 × 1.15."""

    def status_at(Cd):
        return status(x.V_TERMINAL, diameter_that_falls_at(1, Cd, 2000), 2000, RHO, MU, "schiller-naumann")

    assert_statuses(status_at, [OK, 24, NOTE, 27.6, OK])
    assert x.V_TERMINAL(0.01, RHO, RHO, MU) == 0
