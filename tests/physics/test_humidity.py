"""DEW_POINT, against CoolProp's model of humid air."""

from itertools import product

import pytest
from CoolProp.CoolProp import HAPropsSI
from pytest import approx

import xlconvect as x


@pytest.mark.parametrize(("p", "within"), [(7e4, 0.02), (101325, 0.02), (8e5, 0.03), (2e6, 0.06)])
def test_against_coolprop(p, within):
    for T, RH in product([5, 20, 30, 50, 80], [0.05, 0.3, 0.6, 0.8, 0.99]):
        theirs = HAPropsSI("D", "T", T + 273.15, "P", p, "R", RH) - 273.15
        if theirs > 0:  # below that, CoolProp gives the frost point
            assert x.DEW_POINT(T, RH, p) == approx(theirs, abs=within)


def test_the_air_of_a_dryer():
    for T, RH in [(120, 0.1), (150, 0.02), (200, 0.01)]:
        assert x.DEW_POINT(T, RH) == approx(HAPropsSI("D", "T", T + 273.15, "P", 101325, "R", RH) - 273.15, abs=0.1)


def test_below_freezing_it_is_over_water():
    """Supercooled water has 286.5 Pa at −10 °C and 125.5 Pa at −20 °C (Murphy and Koop, 2005)."""
    assert x.DEW_POINT(-10, 125.5 / 286.5) == approx(-20, abs=0.02)


def test_saturated_air_is_at_its_dew_point():
    assert x.DEW_POINT(23.4, "100%") == 23.4


def test_a_percentage_needs_its_sign():
    assert x.DEW_POINT(30, "80%") == x.DEW_POINT(30, "80 %RH") == x.DEW_POINT(30, 0.8)
    assert x.CONV_CHECK("DEW_POINT", 30, 80).startswith("INVALID: RH = 80 is above 1, but it is a fraction")


@pytest.mark.parametrize("args", [(30, 0), (30, 0.8, 1), (120, 0.9), (303.15, 0.8)])
def test_air_that_cannot_be(args):
    with pytest.raises(x.ConvectError):
        x.DEW_POINT(*args)


@pytest.mark.parametrize("T", [-273.15, -200.1])
def test_liquid_air_has_no_dew_point(T):
    assert "air itself is liquid" in x.CONV_CHECK("DEW_POINT", T, 0.5)
    assert x.CONV_CHECK("DEW_POINT", -199.9, 0.5).startswith("OUTSIDE")
