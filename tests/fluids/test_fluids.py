"""Fluids by name, gas mixtures and a user's own, against CoolProp used directly."""

import math

import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import xlconvect as x
from tests.support import evaluate

KEYS = {"rho": "D", "mu": "V", "k": "L", "cp": "C"}
OIL = [20, 60, 100], [880, 856, 832], [0.04, 0.01, 0.004], [0.14, 0.136, 0.132], [1900, 2060, 2220]


@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("Sea Water", "INCOMP::MITSW[0.035]"),
        ("30% ethylene glycol", "INCOMP::MEG[0.3]"),
        ("water + 40 % propylene glycol", "INCOMP::MPG[0.4]"),
        ("EG 50% by volume", "INCOMP::AEG[0.5]"),
        ("CaCl2 brine 25 wt%", "INCOMP::MCA[0.25]"),
        ("Therminol-66", "INCOMP::T66"),
        ("dowtherm q", "INCOMP::DowQ"),
        ("carbon dioxide", "CO2"),
        ("R-134a", "R134a"),
        ("dry air", "Air"),
    ],
)
def test_plain_names(name, theirs):
    for ours, key in KEYS.items():
        assert x.FLUID_PROP(name, ours, 30) == approx(PropsSI(key, "T", 303.15, "P", 101325, theirs), rel=1e-9)


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("NaK", "sodium–potassium"),
        ("compressed air", "absolute pressure"),
        ("flue gas", "composition"),
        ("N2 70% + O2 21%", "91%"),
        ("humid air", "RH at"),
        ("glycol", "kind of glycol"),
        ("ISO VG 46", "FLUID_DEFINE"),
        ("nitrogne", '"Nitrogen"'),
        ("ethanol 40%", "by mass"),
    ],
)
def test_a_refusal_names_the_way_out(name, says):
    with pytest.raises(x.ConvectError) as refusal:
        x.FLUID_PROP(name, "k", 20)
    assert says in str(refusal.value)


def test_nothing_is_suggested_for_a_name_that_is_close_to_none():
    assert "meant" not in evaluate('=FLUID_PROP("molasses","k",20)')["reason"]


@given(st.sampled_from(["Nitrogen", "Oxygen", "CO2", "Argon", "Helium", "Methane"]), st.floats(0, 300))
def test_a_mixture_of_one_gas_is_that_gas_at_low_pressure(gas, T):
    for ours, key in KEYS.items():
        assert x.FLUID_PROP(f"{gas} 100%", ours, T, 2500) == approx(PropsSI(key, "T", T + 273.15, "P", 2500, gas), 1e-3)


@given(st.floats(-20, 600))
def test_air_from_its_parts(T):
    for ours, within in {"rho": 2e-3, "cp": 3e-3, "mu": 0.01, "k": 0.02}.items():
        assert x.FLUID_PROP("N2 78.1% + O2 21% + Ar 0.9%", ours, T) == approx(x.FLUID_PROP("air", ours, T), within)


@given(st.integers(5, 95), st.integers(5, 45))
def test_humid_air_against_coolprops_own_model(RH, T):
    state = "T", T + 273.15, "P", 101325, "R", RH / 100
    name = f"air {RH}% RH at {T} °C"
    assert x.FLUID_PROP(name, "rho", T) == approx(1 / HAPropsSI("Vha", *state), rel=2e-3)
    assert x.FLUID_PROP(name, "cp", T) == approx(HAPropsSI("cp_ha", *state), rel=5e-3)


def test_a_mixture_that_would_condense_is_refused():
    assert "dew point" in evaluate('=FLUID_PROP("N2 76% + CO2 13% + H2O 11%","k",30)')["reason"]


def test_a_fluid_of_ones_own():
    oil = x.FLUID_DEFINE(*OIL, "Our oil")
    assert x.FLUID_PROP(oil, "mu", 80) == approx(math.sqrt(0.01 * 0.004))
    assert x.FLUID_PROP(oil, "rho", 30) == approx(874)
    assert x.FLUID_PROP(oil, "beta", 40) == approx(0.6 / 868)
    assert x.CYLINDER_FLOW(oil, 1, 0.02, 1, 30, 50, "Re") == approx(0.02 * 868 / 0.02)
    with pytest.raises(x.ConvectError, match="Our oil at 101 °C"):
        x.FLUID_PROP(oil, "k", 101)


def test_the_order_of_a_fluids_rows_does_not_count():
    assert x.FLUID_DEFINE(*(column[::-1] for column in OIL)) == x.FLUID_DEFINE(*OIL)


def test_the_source_is_that_of_the_fluid_in_use():
    assert "Lemmon" in x.CONV_INFO("FLUID_PROP", "air", "source")
    assert "Table A.5" not in x.CONV_INFO("FLUID_PROP", "air", "source")
    assert "Table A.5" in x.CONV_INFO("FLUID_PROP", "engine oil", "source")


def test_the_lists_name_what_works(cli):
    assert "Therminol 66" in cli("functions", "fluids").out
    assert "fpm" in cli("functions", "units").out


@pytest.mark.parametrize("typed", ["35000 ppm", "35 000 ppm", "35'000 ppm", "35,000.0 ppm", "3.5e4 ppm", "3,500%"])
def test_a_number_in_a_name_is_read_as_in_a_cell(typed):
    assert x.FLUID_PROP(f"seawater {typed}", "rho", 20) == approx(
        PropsSI("D", "T", 293.15, "P", 1e5, "INCOMP::MITSW[0.035]")
    )


@pytest.mark.parametrize(
    ("name", "T", "says"),
    [
        ("seawater 35,000 ppm", 20, "35000 or 35. Type"),
        ("seawater 35.000 ppm", 20, "35000 or 35. Type"),
        ("N2 50 wt% + He 50 mol%", 20, "one basis"),
        ("HFE-7100", 25, "FLUID_DEFINE"),
        ("N2 95% + CO 5%", 300, "of its CarbonMonoxide"),
        ("N2 99.5% + H2O 0.5%", -20, "dew point"),
    ],
)
def test_a_doubtful_viscosity_is_refused(name, T, says):
    with pytest.raises(x.ConvectError, match=says):
        x.FLUID_PROP(name, "mu", T)


@pytest.mark.parametrize(("trace", "T"), [("CO", 900), ("SO2", 900), ("methane", 900), ("CO2", -100)])
def test_a_trace_does_not_limit_the_temperature(trace, T):
    for ours, key in KEYS.items():
        nitrogen = PropsSI(key, "T", T + 273.15, "P", 101325, "Nitrogen")
        assert x.FLUID_PROP(f"N2 99% + {trace} 1%", ours, T) == approx(nitrogen, rel=0.02)
