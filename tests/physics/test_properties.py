"""FLUID_PROP's default pressure and its note on a near vacuum. test_peers.py compares many fluids with CoolProp."""

from CoolProp.CoolProp import PropsSI
from pytest import approx

import xlconvect as x

from .limits import NOTE, OK, assert_range, status


def test_the_pressure_is_one_atmosphere_unless_it_is_given():
    assert x.FLUID_PROP("air", "rho", 20) == approx(PropsSI("D", "T", 293.15, "P", 101_325, "Air"))
    assert x.FLUID_PROP("air", "rho", 20, 5e5) == approx(PropsSI("D", "T", 293.15, "P", 5e5, "Air"))


def test_a_gas_below_2_kPa_is_noted_and_a_liquid_is_not():
    assert_range(x.FLUID_PROP, "p", [NOTE, 2000, OK], fluid="air", property="rho", T=20)
    assert status(x.FLUID_PROP, "water", "rho", 5, 1500) == OK
