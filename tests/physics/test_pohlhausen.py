"""The layer around a cylinder, against the von Kármán–Pohlhausen method worked here by quadrature, in the angle itself.

The outer speed is 2·sin θ, and the profiles are quartic in velocity and cubic in temperature (Khan, Culham and
Yovanovich). test_physics.py compares the means over the cylinder with that paper's table.
"""

from math import cbrt, cos, degrees, radians, sin, sqrt

import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import xlconvect as x

from .limits import INVALID, OK, assert_range, from_air, with_margin

RE, PR = 1e4, 5


def profile(eta, lam):
    return 2 * eta - 2 * eta**3 + eta**4 + lam / 6 * eta * (1 - eta) ** 3


def momentum(lam):
    return quad(lambda eta: profile(eta, lam) * (1 - profile(eta, lam)), 0, 1)[0]


def walz(t):
    return 0.47 * cos(t) * quad(lambda z: sin(z) ** 5, 0, t)[0] / sin(t) ** 6


def shape(t):
    return brentq(lambda lam: lam * momentum(lam) ** 2 - walz(t), -12.5, 12)


def thickness(t):
    """Over D, from λ = (δ²/ν)·dU/ds."""
    return sqrt(shape(t) / (4 * RE * cos(t)))


def separation():
    return degrees(brentq(lambda t: walz(t) + 12 * momentum(-12) ** 2, 1.6, 2))


@pytest.mark.parametrize("theta", [0.5, 40, 80, 100, 107.5])
def test_the_velocity_layer(theta):
    t = radians(theta)
    lam, delta = shape(t), thickness(t)
    expected = {
        "lambda": lam,
        "thickness": delta,
        "displacement": delta * quad(lambda eta: 1 - profile(eta, lam), 0, 1)[0],
        "momentum": delta * momentum(lam),
    }
    assert {name: x.BL_CYLINDER(theta, RE, name) for name in expected} == approx(expected)
    wall_slope = 2 * sin(t) * (2 + lam / 6) / delta
    assert x.CF_CYLINDER_LOCAL(theta, RE) == approx(2 * wall_slope / RE)


@pytest.mark.parametrize("theta", [0.5, 40, 100])
def test_the_thermal_layer(theta):
    """A thin thermal layer sees only the slope of the velocity at the wall, and Nu is 3/2 over its thickness.

    The integral of the energy equation is d(slope·δ_T²·ΔT/10)/ds = 3·ΔT/(2·δ_T·Re·Pr), where s is θ/2.
    """
    t = radians(theta)
    slope = 2 * sin(t) * (2 + shape(t) / 6) / thickness(t)
    isoflux = cbrt(15 * (t / 2) / (slope * RE * PR))
    assert x.NU_CYLINDER_LOCAL(theta, RE, PR, "isoflux") == approx(1.5 / isoflux)

    # For an isothermal wall it is integrated with δ_T/δ taken as constant.
    shear = quad(lambda z: (shape(z) + 12) * sin(z), 0, t)[0]
    isothermal = thickness(t) * cbrt(180 * cos(t) * shear / (PR * shape(t) * ((shape(t) + 12) * sin(t)) ** 2))
    assert x.NU_CYLINDER_LOCAL(theta, RE, PR) == approx(1.5 / isothermal)


def test_both_walls_are_alike_at_the_stagnation_point():
    assert x.NU_CYLINDER_LOCAL(0, RE, PR, "isoflux") == approx(x.NU_CYLINDER_LOCAL(0, RE, PR))


def test_the_model_ends_at_separation():
    end = separation()
    assert x.THETA_SEPARATION() == approx(end)
    assert_range(x.BL_CYLINDER, "theta", [OK, end, INVALID], Re=RE)
    assert_range(x.NU_CYLINDER_LOCAL, "theta", [OK, end, INVALID], Re=RE, Pr=PR)
    assert x.NU_CYLINDER_LOCAL(x.THETA_SEPARATION(), RE, PR) == 0
    assert x.CF_CYLINDER_LOCAL(end + 0.01, RE) == 0


def test_ranges():
    for function, others in ((x.CF_CYLINDER_LOCAL, {}), (x.BL_CYLINDER, {}), (x.NU_CYLINDER_LOCAL, {"Pr": PR})):
        assert_range(function, "Re", with_margin(40, 4e4), theta=40, **others)
    assert_range(x.NU_CYLINDER_LOCAL, "Pr", from_air(0.71), theta=40, Re=RE)
