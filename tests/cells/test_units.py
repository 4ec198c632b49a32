"""Units as people type them, against known sizes and against pint."""

import json

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import xlconvect as x
from tests.support import ROOT, assert_case, evaluate
from xlconvect.cells.catalogue import PHYSICS
from xlconvect.cells.units import vocabulary
from xlconvect.cells.units.converting import UnitError, measure_of, to_ours

CORRECTIONS = json.loads((ROOT / "tests/data/corrections.json").read_text("utf-8"))
TYPED = json.loads((ROOT / "tests/data/typed.json").read_text("utf-8"))
SPELLINGS = [
    (dimension, prefix + symbol, factor * unit.size)
    for dimension, units in vocabulary.UNITS.items()
    for unit in units
    for prefix, factor in {"": 1, **{each: vocabulary.PREFIXES[each][1] for each in unit.prefixes.split()}}.items()
    for symbol in unit.symbols.split()
]
PINT = pint.UnitRegistry()
# Each as pint writes it, then as the trade does.
TRADE = {
    "Btu/hour/foot**2/delta_degF": "Btu/hr-ft2-F; BTU/HR-FT2-°F; Btu/(h·ft²·°F); Btu/hr/ft^2/degF; Btu/h ft2 °R; "
    "Btu/hr.sq.ft.F; Btu per hour per square foot per degree Fahrenheit; Btuh/ft2F",
    "W/m**2/K": "W/m2K; w/m2k; W/m²°C; W m-2 K-1; W·m⁻²·K⁻¹; W/m^2-K; W/sq m K; J/s/m2/K; W/m2 deg C; W/(m**2*K)",
    "kcal/hour/m**2/K": "kcal/m2hC; kcal/h.m2.°C; Kcal/hr m2 C",
    "Btu*inch/hour/foot**2/delta_degF": "Btu-in/hr-ft2-F; Btu·in/(h·ft²·°F); BTU in/hr ft2 F",
    "mW/m/K": "mW/mK; mW/m·K; mW/(m K)",
    "kJ/kg/K": "kJ/kgK; KJ/Kg.K; kJ/kg°C; kj/kg-k; J/gK",
    "lb/foot/hour": "lb/ft-hr; lbm/(ft·h); lb/hr ft",
    "cP": "cP; CP; cps; mPa.s; mPas; mPa·s; centipoise",
    "Pa*s": "Pa s; Pa-s; N·s/m²; Ns/m2; kg/ms; kg/m-s",
    "cSt": "cSt; cst; mm2/s; mm²/s; centistokes",
    "km/hour": "km/h; KM/HR; kph; kmph; km per hour; kilometres per hour",
    "foot/minute": "fpm; FPM; ft/min; LFM; feet per minute",
    "knot": "kn; kt; knots; kts",
    "lb/foot**3": "lb/ft3; pcf; lb/cu ft; lbs/cu.ft.; lbm/ft³",
    "kgf/cm**2": "kg/cm2; kgf/cm²; at",
    "psi": "psi; PSI; psia; lb/in2; lbf/sq in; psi(a)",
    "inch_H2O_4C": 'inH2O; in WC; in. w.g.; inches of water; "WC',
    "tonne/hour": "t/h; tph; TPH; tonnes per hour; te/hr",
    "gallon/minute": "gpm; GPM; US gal/min",
    "m**3/hour": "m3/h; m³/hr; cmh; cu m/h",
}


@pytest.mark.parametrize("case", TYPED + CORRECTIONS, ids=lambda case: case["formula"])
def test_typed_values(case):
    assert_case(case)


@pytest.mark.parametrize("theirs", TRADE)
def test_spellings_against_pint(theirs):
    si = PINT.Quantity(1, theirs).to_base_units()
    for spelling in TRADE[theirs].split("; "):
        ours = f"{si.units:~C}".replace("**", "^")
        assert x.CONV_UNITS(1, spelling, ours) == approx(si.magnitude, rel=1e-4), spelling


@given(st.sampled_from(SPELLINGS), st.floats(0, 1e6), st.data())
def test_a_unit_survives_a_round_trip(spelling, value, data):
    dimension, one, _ = spelling
    _, other, _ = data.draw(st.sampled_from([each for each in SPELLINGS if each[0] == dimension]))
    if dimension == vocabulary.TEMPERATURE:
        value += 500
    try:
        there = x.CONV_UNITS(value, one, other)
    except x.ConvectError as error:
        assert "reads two ways" in str(error)
    else:
        assert x.CONV_UNITS(there, other, one) == approx(value, abs=1e-9)


def test_no_spelling_has_two_sizes_in_one_dimension():
    """In its own case it has its listed size. In another it has the size of one listed spelling, or is refused."""
    for dimension, spelling, size in SPELLINGS:
        alike = [each for kind, other, each in SPELLINGS if kind == dimension and other.lower() == spelling.lower()]
        low, high = vocabulary.PLAUSIBLE.get(dimension, (0, float("inf")))
        for typed in (spelling, spelling.lower(), spelling.upper()):
            try:
                read = measure_of(typed, dimension).size
            except UnitError as error:
                assert "reads two ways" in str(error), typed
                continue
            expected = [size] if typed == spelling else alike
            assert any(read == approx(each) for each in expected), typed
            likely = {each for each in alike if low <= each <= high}
            listed = any(kind == dimension and other == typed for kind, other, _ in SPELLINGS)
            assert listed or len(likely) <= 1, typed


def test_every_unit_that_we_print_can_be_typed_back():
    for entry in PHYSICS.values():
        for param in entry.params.values():
            if param.unit:
                assert to_ours(param.unit, param.unit) == (1, 0)


@pytest.mark.parametrize(
    ("formula", "says"),
    [
        ('=REYNOLDS("100 cfm",1,1)', "flow"),
        ('=REYNOLDS(1,"4 NPS",1)', "nominal size"),
        ('=REYNOLDS("5-10 mph",1,1)', "is a range"),
        ('=CONV_UNITS(1,"ton/h","kg/s")', "reads two ways"),
        ('=CONV_UNITS(1,"MBtu/h","W")', "reads two ways"),
        ('=CONV_UNITS(10,"delta F","°C")', "difference"),
        ('=CONV_UNITS(-10,"K","°C")', "absolute zero"),
        ('=FLUID_PROP("air","k","20 degrees")', "which scale"),
    ],
)
def test_a_refusal_names_its_cause(formula, says):
    answer = evaluate(formula)
    assert answer["failed"] and says in answer["reason"]


def test_gauge_pressures_and_differences():
    assert x.CONV_UNITS(7, "barg", "Pa") == approx(801325)
    assert x.CONV_UNITS(0, "psig", "psia") == approx(14.6959, abs=1e-4)
    assert x.CONV_UNITS(18, "delta °F", "K") == approx(10)
    assert x.CONV_UNITS(-40, "°F", "°C") == approx(-40)


@pytest.mark.parametrize(
    "unit",
    ["Nm3/h", "nm3/h", "Nm³/h", "NM3/HR", "Nm^3/h", "Sm3/d", "kNm3/h", "NL/min", "scfm", "MMSCFD", "slpm", "m3(n)/h"],
)
def test_a_standard_volume_is_no_volume(unit):
    with pytest.raises(x.ConvectError, match="standard conditions"):
        x.CONV_UNITS(1, unit, "m3/s")


@pytest.mark.parametrize("unit", ["Mm3/d", "MMm3/d", "km3/h"])
def test_a_prefix_that_may_count_cubic_metres(unit):
    with pytest.raises(x.ConvectError, match="reads two ways"):
        x.CONV_UNITS(1, unit, "m3/s")


@pytest.mark.parametrize("size", ["4 IPS", "IPS 4", '4" IPS', "NPS 4", "4 in NPS", "DN100", "100 DN", "4 in sch 40"])
def test_a_nominal_size_points_to_its_look_up(size):
    with pytest.raises(x.ConvectError, match="PIPE_SIZE"):
        x.REYNOLDS(1, size, 1)


@pytest.mark.parametrize(
    ("spellings", "to", "one_is"),
    [
        ("mmWS; mm WS; mm W.S.; mmCE; mm CE; mmca; mm c.a.", "Pa", 9.80665),
        ("mWS; m WS; mCE; m.c.a.", "Pa", 9806.65),
        ("Grad C; grad Celsius; degrés C; grados C", "K", 274.15),
        ("barü; bar ü; bar(ü); BARÜ; barue; bar eff", "Pa", 201325),
        ("atü", "Pa", 199391.5),
        ("mm3; mm³", "m3", 1e-9),
        ("ips", "m/s", 0.0254),
    ],
)
def test_spellings_of_other_countries(spellings, to, one_is):
    for spelling in spellings.split("; "):
        assert x.CONV_UNITS(1, spelling, to) == approx(one_is, rel=1e-9, abs=0), spelling
