"""The rules that every function obeys."""

import inspect
import math
import random
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import special

import xlconvect as x
from tests.support import MIXED, REFERENCE, close, equations, evaluate, expect, run_process, samples
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Error, each_result, elements, values_of
from xlconvect.equations.outcome import Status
from xlconvect.equations.quantity import Kind


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["formula"])
def test_reference_value(case):
    assert evaluate(case["formula"])["value"] == expect(case)


@pytest.mark.parametrize(
    ("formula", "status", "mentions"),
    [
        ("NU_PLATE(1e6,60)", "OK", ""),
        ("NU_PLATE(1e6,63)", "NOTE", "Pr = 63 is above 60"),
        ("NU_PLATE(1e6,63.01)", "OUTSIDE", "gnielinski"),
        ("NU_PLATE(1e5,0.57)", "NOTE", "below 0.6"),
        ("NU_PLATE(1e5,0.5699)", "OUTSIDE", "churchill-ozoe"),
        ("NU_PLATE(1e6,0.01)", "OUTSIDE", "Pr is covered by liquid-metal, churchill-ozoe, but not at this Re"),
        ("NU_PLATE(1e5,100)", "OK", ""),
        ("NU_PLATE(2e7,0.7)", "NOTE", "1e7"),
        ('NU_PLATE(5.2e5,0.7,"laminar")', "NOTE", "Re_crit = 5e5"),
        ('NU_PLATE(1e5,0.7,"turbulent")', "NOTE", "tripped"),
        ("NU_PLATE(1e6,0.7,,,5e4)", "OUTSIDE", "Re_crit"),
        ("NU_PLATE(1e6,100,,,,TRUE)", "OUTSIDE", "extrapolated"),
        ('NU_PLATE(1e6,0.7,"gnielinski",,1e6)', "INVALID", "cannot use Re_crit"),
        ("NU_PLATE(1e6,0.7,,,,5e5)", "INVALID", "TRUE or FALSE"),
        ("NU_PLATE(1e6)", "INVALID", "Pr is blank"),
        ("LMTD(1,2,3)", "INVALID", "too many"),
        ('NU_CYLINDER(1e4,0.7,"zukauskas")', "NOTE", "Pr_s"),
        ("NU_CYLINDER(2e7,0.7)", "OUTSIDE", "this project's reading"),
        ("NU_SPHERE(1e4,0.72,,0.7)", "NOTE", "mu_ratio"),
        ('NU_SPHERE(0,0.7,"ranz-marshall")', "OK", ""),
        ("NU_SPHERE(0,0.72,,1,TRUE)", "INVALID", "Re = 0"),
        ("LUMPED_TEMP(1,90,20,101,1000,500,0.01,10)", "OUTSIDE", "Bi = 0.101"),
        ('Q_PIN_FIN(80,0.004,200,80,25,,"convective")', "INVALID", "no tip"),
        ("T_SURFACE(10,20,,,,0.1)", "INVALID", "together"),
        ("T_SURFACE(1,20,-1000)", "INVALID", "physical"),
        ("T_FILM(-300,20)", "INVALID", "absolute zero"),
        ('NU_BANK(1e4,0.7,"inline",0.1,0.1*3,0.1*3,10,"grimison")', "OK", ""),
        ('NU_BANK(1e4,0.7,"staggered",1,1.75,0.95,10,"grimison")', "OUTSIDE", "b = 0.95"),
        ('NU_BANK(500,0.7,"inline",1,2,2,4,,0.7)', "NOTE", "row factors"),
        ('NU_BANK(1e4,0.7,"inline",1,2,2,2.5)', "INVALID", "whole number"),
        ('NU_BANK(1e4,0.7,"inline",1,1.3,2,20,"zukauskas-incropera",0.7)', "OUTSIDE", "S_T/S_L"),
        ('V_MAX_BANK(1,"staggered",1,3,0.45)', "INVALID", "overlap"),
        ("LMTD_WALL(100,40,30)", "INVALID", "further from the wall"),
        ("LMTD_HX(20,10,50,60)", "INVALID", "cross"),
        ("LMTD_HX(100,110,20,30)", "INVALID", "cannot warm"),
        ('FLUID_PROP("water","rho",105)', "OUTSIDE", "99.97"),
        ('FLUID_PROP("steam","rho",80)', "OUTSIDE", "dew point"),
        ('FLUID_PROP("MEG-30%","rho",-20)', "OUTSIDE", "freezing"),
        ('FLUID_PROP("ethylene glycol","rho",20)', "INVALID", "concentration"),
        ('FLUID_PROP("REFPROP::water","rho",20)', "INVALID", "not known"),
        ('FLUID_PROP("acetone","k",20)', "INVALID", "no model"),
        ('FLUID_PROP("acetone","rho",20)', "OK", ""),
        ('FLUID_PROP("air","rho",20,0)', "INVALID", "p = 0"),
        ('PLATE_FLOW("water",1,1,1,20,-5,"Q")', "OUTSIDE", "freezing"),
        ('CYLINDER_FLOW("steam",10,0.02,1,150,80,"Q")', "OUTSIDE", "dew point"),
        ('CYLINDER_FLOW("air",150,0.01,1,20,40,"Q")', "OUTSIDE", "Mach"),
        ('CYLINDER_FLOW("air",0.4,0.1,1,20,90,"Q")', "NOTE", "buoyancy"),
        ('PLATE_TEMP("water",1,0.1,0.1,20,5000)', "OUTSIDE", "boiling"),
        ('PLATE_TEMP("air",1,0.1,0.1,20,-5000)', "INVALID", "absolute zero"),
        ('BANK_FLOW("air",5,"inline",0.02,0.08,0.04,10,20,0.5,40,100,"dP")', "OUTSIDE", "a = 4"),
        ('BANK_FLOW("air",5,"inline",0.02,0.08,0.04,10,20,0.5,40,100,"Q")', "OK", ""),
    ],
)
def test_status_and_reason(formula, status, mentions):
    result = evaluate(formula)
    assert (result["status"], result["failed"]) == (
        status,
        status in ("OUTSIDE", "INVALID") and "extrapolated" not in mentions,
    )
    assert mentions in result["reason"]
    name, _, args = formula.partition("(")
    assert evaluate(f'CONV_CHECK("{name.lower()}",{args}')["value"].startswith(f"{status}: {result['reason']}")


def test_water_at_the_ends_of_its_tables():
    assert x.FLUID_PROP("water", "rho", [0, 100]) == approx([999.84, 958.35], abs=0.01)  # IAPWS
    assert x.FLUID_PROP("steam", "rho", 100) == approx(0.598, abs=1e-3)
    assert x.FLUID_PROP("water", "rho", 120, "3 bar") == approx(943.2, abs=0.1)


@pytest.mark.parametrize(
    ("name", "index", "typed", "value"),
    [
        *[
            ("REYNOLDS", 0, text, 1500.5)
            for text in ("1,500.5", "1.500,5", "1\u00a0500,5", "1'500.5", "1.5005e3", "+1500.5 m/s")
        ],
        ("REYNOLDS", 0, "1,500,000", 1.5e6),
        ("REYNOLDS", 0, "0,700", 0.7),
        ("REYNOLDS", 0, ".5", 0.5),
        ("REYNOLDS", 0, "10 ft/s", 3.048),
        ("REYNOLDS", 0, "60 mph", 26.8224),
        ("REYNOLDS", 1, "2 in", 0.0508),
        ("REYNOLDS", 1, "75µm", 7.5e-5),
        ("REYNOLDS", 2, "15 cSt", 1.5e-5),
        ("REYNOLDS", 2, "15 mm²/s", 1.5e-5),
        *[
            ("NUSSELT", 0, f"2 k{unit}", 2000)
            for unit in ("W/m2K", "W/m²·K", "W/(m^2 K)", "W/m2/K", "W m-2 K-1", "W/m²°C")
        ],
        ("NUSSELT", 0, "1 Btu/(hr ft2 °F)", 5.678264),
        ("NUSSELT", 2, "0.6 W/mK", 0.6),
        ("PRANDTL", 0, "1 cP", 1e-3),
        ("PRANDTL", 0, "2 mPa.s", 2e-3),
        ("PRANDTL", 1, "4.18 kJ/kgK", 4180),
        *[
            ("T_FILM", 0, text, -40)
            for text in ("\u221240", "-40 °F", "-40C", "233.15 K", "-40 deg C", "-40 ℃", "-40ºC")
        ],
        ("LMTD", 0, "18 °F", 10),
        ("CF_CYLINDER_LOCAL", 0, "1 rad", 57.29578),
        ("T_SURFACE", 3, "90%", 0.9),
    ],
)
def test_what_people_type(name, index, typed, value):
    entry = CATALOGUE[name]
    args = [typed if i == index else 1.0 for i in range(len(entry.params))]
    assert entry.read(args)[list(entry.params)[index]] == approx(value, rel=1e-6)


@pytest.mark.parametrize(
    "typed",
    [
        "1,500",
        "12,345 mm",
        "1,50,0",
        "1.2.3",
        "nan",
        "inf",
        "1_000",
        "10²",
        "1e",
        "2 3",
        "5 m**9**9**9",
        "3 kg",
        "",
        True,
        None,
    ],
)
def test_text_that_is_no_length(typed):
    assert CATALOGUE["REYNOLDS"].value([1.0, typed, 1.0]) == Error("#VALUE!")


def test_unknown_word_lists_the_nearest_first():
    with pytest.raises(ValueError, match="Use one of: turbulent, "):
        x.NU_PLATE(1e6, 0.7, "turbulant")


def test_ranges_broadcast_and_one_bad_element_spoils_itself_alone():
    assert evaluate('NU_PLATE({1e6;-1;"x"},{0.7,0.7})')["value"] == [
        [approx(MIXED)] * 2,
        ["#NUM!"] * 2,
        ["#VALUE!"] * 2,
    ]
    assert evaluate('NU_PLATE(1e6,0.7,{"mixed";"laminar"})')["value"] == [[approx(MIXED)], ["#NUM!"]]
    assert evaluate("NU_PLATE({1;2;3},{1;2})")["value"] == "#VALUE!"
    assert evaluate('PLATE_FLOW("air",{5;6},1,1,20,40)')["value"] == "#VALUE!"


def test_from_python():
    assert x.NU_PLATE(Pr=np.float32(1), Re=np.int64(10000)) == approx(66.4)
    assert x.NU_PLATE(np.array([[1e4], [4e4]]), [1, 8]).tolist() == [approx([66.4, 132.8]), approx([132.8, 265.6])]
    assert x.NU_PLATE(np.empty(0), 1).shape == (0,)
    assert list(inspect.signature(x.FLUID_PROP).parameters) == ["fluid", "property", "T", "p"]
    for bad in ([1e4, -1], np.array([1e4, np.nan]), [1e4, True], np.ma.array([1e4, 1e4], mask=[0, 1])):
        with pytest.raises(x.ConvectError, match=r"element \[1\]: Re"):
            x.NU_PLATE(bad, 1)


def test_a_pint_quantity_does_not_lose_its_unit():
    import pint

    with pytest.raises(x.ConvectError, match="SI number"):
        x.REYNOLDS(1, pint.Quantity(25, "mm"), 1)


def test_about_a_call():
    assert x.CONV_INFO("NU_CYLINDER", "Žukauskas", "properties") == "free-stream temperature"
    assert [row[0] for row in x.CONV_INFO("LMTD")] == ["equation", "source", "range", "properties", "accuracy"]
    assert "‡ this project's reading" in x.CONV_INFO("NU_PLATE", "mills", "range")
    assert "0.229" in x.CONV_INFO("NU_BANK", "grimison, inline", "equation")
    table = {row[0]: row[1:] for row in x.CONV_COMPARE("NU_CYLINDER", 500, 7, "zukauskas", 4)}
    assert table["zukauskas"] == [approx(26.9464132133), "OK", 0]
    hilpert = 0.683 * 500**0.466 * 7 ** (1 / 3)
    assert table["hilpert"] == [approx(hilpert), "OK", approx(hilpert / 26.9464132133 - 1)]
    assert table["morgan"] == ["n/a", "OUTSIDE", "n/a"]
    assert re.fullmatch(r"xlconvect [\d.]+, CoolProp [\d.]+", x.CONV_VERSION())


@pytest.mark.parametrize("name", [name for name in CATALOGUE if not name.startswith("CONV_")])
def test_every_method_answers_conv_info(name):
    for method in CATALOGUE[name].function.methods:
        assert all(text for _, text in x.CONV_INFO(name, method))


@pytest.mark.parametrize(("entry", "words", "form"), equations())
def test_an_array_equals_its_scalars(entry, words, form):
    for extrapolate in (None, True):
        calls = samples(entry, words, form, random.Random(1), 40, extrapolate)
        careful = [entry.scalar_result(args).value for args in calls]
        columns = [[[value] for value in column] for column in zip(*calls, strict=True)]
        assert elements(entry.value(columns)) == (careful if columns else careful[:1])
        good = [(args, value) for args, value in zip(calls, careful, strict=True) if not isinstance(value, Error)]
        assert len(good) >= 10

        def as_arrays(calls):
            return [np.array(c) if isinstance(c[0], float) else c[0] for c in zip(*calls, strict=True)]

        if form.inputs:
            function = getattr(x, entry.name)
            assert list(function(*as_arrays([args for args, _ in good]))) == [close(v, 1e-12) for _, v in good]
            for args in [args for args, value in zip(calls, careful, strict=True) if isinstance(value, Error)]:
                with pytest.raises(x.ConvectError):
                    function(*as_arrays([good[0][0], args]))


def read_as_a_person_would(equation, values):
    """Evaluate the displayed text, with no help from the code that wrote it."""
    definitions = dict(part.split(" = ", 1) for part in equation.split("; "))
    spelling = {"·": "*", "^": "**", "−": "-", "≤": "<=", "≥": ">=", ", else": " else", " = ": " == "}
    scope = vars(math) | {"ln": math.log, "abs": abs, "π": math.pi} | values
    scope["interpolate"] = lambda at, table: np.interp(at, list(table), list(table.values()))
    scope |= {name: getattr(special, name.lower()) for name in ("I0e", "I1e", "K0e", "K1e")}
    scope["series"] = lambda a, b: sum(special.gammainc(n, a) * special.gammainc(n, b) for n in range(1, 200))

    class Names(dict):
        def __missing__(self, name):
            if name not in definitions or name in values:
                return scope[name]
            text = definitions[name]
            for written, python in spelling.items():
                text = text.replace(written, python)
            return self.setdefault(name, eval(text, {}, self))

    return Names()[next(iter(definitions))]


@pytest.mark.parametrize(("entry", "words", "form"), [case for case in equations() if case.values[2].has_closed_form])
def test_the_displayed_equation_gives_the_value(entry, words, form):
    equation = x.CONV_INFO(entry.name, ", ".join(words.values()), "equation")
    worst = Status.OUTSIDE if "extrapolate" in entry.params else Status.NOTE  # that still has a value
    calls = samples(entry, words, form, random.Random(2), 60, True)
    calls = [args for args in calls if entry.scalar_result(args).status <= worst]
    assert len(calls) >= 20
    for args in calls:
        values = {name: arg for name, arg in zip(entry.params, args, strict=True) if name in form.inputs}
        assert read_as_a_person_would(equation, values) == close(entry.value(args), 1e-10)


ODD = st.one_of(
    st.floats(),
    st.sampled_from([0.0, -0.0, 5e-324, 1e-200, 1e200, 1.7e308, -273.15, 10**400, None, True, "", Error("#N/A")]),
    st.text(max_size=8),
)
USUAL = st.sampled_from([0.02, 0.05, 0.7, 1.0, 3.0, 20.0, 80.0, 1e4, 1e6])


@pytest.mark.parametrize("name", CATALOGUE)
@settings(max_examples=60)
@given(st.data())
def test_no_input_gives_a_traceback_or_a_number_that_is_none(name, data):
    def argument(param):
        if param.name == "name":
            return st.sampled_from(["NU_PLATE", "CD_SPHERE", "LMTD", "?"])
        if param.name == "fluid":
            return st.sampled_from(["air", "water", "steam", "engine oil", "MEG-30%", "sodium", "R134a", "helium"])
        return st.sampled_from(param.words) if param.words else st.booleans() if param.kind == Kind.FLAG else USUAL

    entry = CATALOGUE[name]
    args = [data.draw(st.none() | argument(p) if p.optional else argument(p)) for p in entry.params.values()]
    args += [data.draw(USUAL) for _ in range(2 * bool(entry.extra_arguments_help))]
    for index in data.draw(st.lists(st.sampled_from(range(len(args))), max_size=3)) if args else []:
        args[index] = data.draw(ODD)
    results = entry.results(args)
    assert entry.value(args) == values_of(results)
    for result in each_result(results):
        assert type(result.value) in (float, str, Error)
        assert not re.search(r"= -?(nan|inf)\b", result.reason)
        if isinstance(result.value, float):
            assert math.isfinite(result.value)
            assert result.value >= 0 or not name.startswith(("NU_", "CD_", "CF_", "DP_"))


def test_a_plain_formula_imports_nothing_heavy():
    code = (
        "import sys; from xlconvect.engine.standalone_formula import evaluate; import xlconvect.cli;"
        "evaluate('NU_PLATE(\"1e6\",0.7)'); print({'CoolProp', 'scipy', 'pint', 'numpy'} & set(sys.modules))"
    )
    assert run_process("-c", code).stdout == "set()\n"
