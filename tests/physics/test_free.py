"""Free and mixed convection: every band against ht or the source's equation, and every limit from both sides."""

from math import cbrt, cos, radians, sin

import fluids
import ht
import pytest
from ht import conv_free_immersed as immersed
from pytest import approx

import xlconvect as x

from .limits import INVALID, NOTE, OK, OURS, OUTSIDE, across, assert_range, from_air, reason, strictly, with_margin


def laminar_sphere(Pr, Gr):
    """Churchill's, as in Incropera et al., chapter 9."""
    return 2 + 0.589 * (Gr * Pr) ** (1 / 4) / (1 + (0.469 / Pr) ** (9 / 16)) ** (4 / 9)


# (shape, lowest Ra, highest Ra, equation in Pr and Gr)
BANDS = [
    ("cylinder", 1e-5, 1e12, ht.Nu_horizontal_cylinder_Churchill_Chu),
    ("vertical", 0.1, 1e13, ht.Nu_vertical_plate_Churchill),
    ("sphere", 1, 1e11, laminar_sphere),
    ("large-sphere", 1, 1e13, ht.Nu_sphere_Churchill),
    ("hot-up", 1e4, 1e7, immersed.Nu_horizontal_plate_McAdams),
    ("hot-up", 1e7, 1e11, lambda Pr, Gr: 0.15 * cbrt(Gr * Pr)),  # Lloyd and Moran
    ("hot-down", 1e5, 1e10, lambda Pr, Gr: immersed.Nu_horizontal_plate_McAdams(Pr, Gr, buoyancy=False)),
]


@pytest.mark.parametrize(("shape", "low", "high", "equation"), BANDS)
def test_free_convection(shape, low, high, equation):
    for Ra in across(low, high):
        assert x.NU_FREE(Ra, 4, shape) == approx(equation(4, Ra / 4))


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("cylinder", strictly(1e-5, 1e12)),
        ("sphere", [OK, 1e8, NOTE, 1e11, OUTSIDE]),
        ("large-sphere", strictly(None, 1e13)),
        ("hot-up", strictly(1e4, 1e11)),
        ("hot-down", strictly(1e5, 1e10)),
    ],
)
def test_ranges_of_Ra(shape, expected):
    assert_range(x.NU_FREE, "Ra", expected, Pr=4, shape=shape)


@pytest.mark.parametrize("shape", ["sphere", "large-sphere"])
def test_the_sphere_is_for_air_upwards(shape):
    assert_range(x.NU_FREE, "Pr", from_air(), Ra=1e6, shape=shape)


@pytest.mark.parametrize("shape", ["hot-up", "hot-down"])
def test_a_horizontal_face_is_for_gases_upwards(shape):
    assert_range(x.NU_FREE, "Pr", with_margin(0.65, None, OURS), Ra=1e6, shape=shape)


@pytest.mark.parametrize(("Ra", "Pr"), [(1.1e8, 0.7), (1.1e8, 100), (1e9, 0.7), (5e10, 4)])
def test_the_note_on_a_sphere_gives_what_turbulence_would_add(Ra, Pr):
    more = 100 * (ht.Nu_sphere_Churchill(Pr, Ra / Pr) / laminar_sphere(Pr, Ra / Pr) - 1)
    assert f" {float(f'{more:.2g}'):g}%" in reason(x.NU_FREE, Ra, Pr, "sphere")


def test_rayleigh_number():
    expected = fluids.Grashof(L=0.4, beta=3e-3, T1=50, T2=20, nu=1.6e-5) * 0.7
    for beta, dT in ((3e-3, 30), (3e-3, -30), (-3e-3, 30)):
        assert x.RAYLEIGH(beta, dT, 0.4, 1.6e-5, 0.7) == approx(expected)


def test_forced_and_free_together():
    assert x.H_COMBINED(3, 4, 2) == approx(5)
    assert x.H_COMBINED(9, 10, 3) == approx(cbrt(1729))
    assert x.H_COMBINED(3, 4, 2, 0) == approx(5)
    assert x.H_COMBINED(10.3, 10.4, 2, 10) == approx(10.5)
    assert x.H_COMBINED(8, 14, 2, 10) == approx(14)  # a part below h_0 adds nothing


def test_yaw():
    """CIGRE Technical Brochure 601, for a smooth conductor."""
    for angle in (0, 20, 45, 90):
        assert x.YAW_FACTOR(angle) == approx((sin(radians(angle)) ** 2 + 0.0169 * cos(radians(angle)) ** 2) ** 0.225)
    assert_range(x.YAW_FACTOR, "angle", [INVALID, 0, OK, 90, INVALID])
