"""The design sheet for a line, against a solution that uses none of our code."""

import re
from math import log, pi

import openpyxl
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from pytest import approx
from scipy.integrate import quad

from tests.physics.line_by_hand import Line, properties, surface_temperature
from tests.support import ROOT
from tests.templates.test_checks import FOR_FORMULAS
from xlconvect.templates import template

NOT_ASKED = {"T_safe": "", "RH": "", "V_calm": "", "T_end": ""}
CHILLED = {"T_in": 6, "T_inf": 30}
HOT_AIR = {"fluid_i": "air", "T_in": 400, "m_dot_i": 1.5, "p_i": 2e5, "D": 0.3, "L_line": 200, "emissivity": 0.8}
SIDE_ANSWERS = ["t_touch", "t_dry", "t_loss", "time_cool"]
SHEET_NAMES = {"L": "L_line", "thickness": "t_ins", "k": "k_ins"}


def by_hand(r):
    return Line(*(r[SHEET_NAMES.get(name, name)] for name in Line._fields))


def jacket_and_loss(r, thickness, V, T_air, T_pipe):
    """The jacket's temperature and the loss of a metre, with the pipe's outside at T_pipe."""
    outside = r["D"] + 2 * thickness
    resistance = log(outside / r["D"]) / (2 * pi * r["k_ins"])
    T_s = surface_temperature(V, outside, T_air, r["emissivity"], T_pipe, resistance)
    return T_s, (T_pipe - T_s) / resistance


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"t_ins": 0, "emissivity": 0.9},
        {"V": 0, "T_inf": -10},
        CHILLED,
        CHILLED | {"t_ins": 0},
        HOT_AIR | {"t_ins": 0},
        {"m_dot_i": 0.01, "L_line": 50},  # laminar
    ],
)
def test_the_main_answers(calc, settings):
    r = calc("line", roughness=0, **NOT_ASKED, **settings)
    expected = by_hand(r).solved()
    assert r["T_in"] - r["T_exit"] == approx(r["T_in"] - expected["T_out"], rel=2e-3)
    assert [r["Q_dot"], r["p_drop"], r["h_i"]] == approx([expected[key] for key in ("Q", "dP", "h_i")], rel=2e-3)
    assert [r["T_s_in"], r["T_s_out"]] == approx([expected["T_s_in"], expected["T_s_out"]], abs=0.1)
    assert [r[name] for name in SIDE_ANSWERS] == ["not asked"] * 4
    is_laminar = r["Re_i"] < 2300
    assert re.match("NOTE: .* buoyancy stirs the laminar flow" if is_laminar else "OK: every check", r["verdict"])


@pytest.mark.parametrize(
    ("settings", "V", "T_air"), [({}, 0, 20), ({"V_calm": ""}, 3, 20), ({"T_inf": -10, "T_warm": 35}, 0, 35)]
)
def test_the_thickness_for_a_safe_surface_is_for_its_own_weather(calc, settings, V, T_air):
    r = calc("line", **settings)
    assert jacket_and_loss(r, r["t_touch"], V, T_air, 90)[0] == approx(50, abs=0.05)


def test_a_bare_rusty_pipe_is_sized_for_its_new_bright_jacket(calc):
    r = calc("line", t_ins=0, emissivity=0.9)
    assert jacket_and_loss(r | {"emissivity": 0.1}, r["t_touch"], 0, 20, 90)[0] == approx(50, abs=0.05)


@pytest.mark.parametrize("settings", [CHILLED, CHILLED | {"T_inf": 5, "T_warm": 30}])
def test_the_thickness_against_sweating_keeps_the_jacket_at_the_dew_point(calc, settings):
    r = calc("line", **settings)
    dew_point = HAPropsSI("D", "T", 303.15, "P", 101325, "R", 0.8) - 273.15
    assert jacket_and_loss(r, r["t_dry"], 0, 30, 6)[0] == approx(dew_point, abs=0.02)
    assert r["t_short"] == approx(r["t_dry"] - 0.025)
    assert r["verdict"].startswith("NOTE: the insulation t_ins is thinner")


@pytest.mark.parametrize(("settings", "loss"), [({"q_max": 15}, 15), (CHILLED | {"q_max": 5}, -5)])
def test_the_thickness_for_a_loss_or_a_gain(calc, settings, loss):
    r = calc("line", **settings)
    assert jacket_and_loss(r, r["t_loss"], 3, r["T_inf"], r["T_in"])[1] == approx(loss, rel=2e-3)


@pytest.mark.parametrize("settings", [{"T_inf": -10, "T_end": 1}, CHILLED | {"T_end": 15}])
def test_the_time_for_the_far_end_to_cool_or_warm(calc, settings):
    r = calc("line", **settings)
    start = by_hand(r).solved()["T_out"]
    mass = properties("water", start, 4e5, "D")[0] * pi * (0.0603 - 2 * 0.0039) ** 2 / 4

    def seconds_per_kelvin(T):
        return mass * properties("water", T, 4e5, "C")[0] / jacket_and_loss(r, 0.025, 3, r["T_inf"], T)[1]

    assert r["time_cool"] == approx(quad(seconds_per_kelvin, r["T_end"], start, epsrel=1e-5)[0], rel=3e-3)


@pytest.mark.parametrize(
    ("settings", "name", "word", "why"),
    [
        ({}, "t_dry", "not cold", "no colder than the air"),
        ({}, "t_loss", "not asked", "No limit"),
        (CHILLED | {"RH": 0.5}, "t_touch", "not hot", "no warmer than the air"),
        ({"T_end": 5}, "time_cool", "never", "does not take it that far"),
        ({"T_end": 22, "dT_surr": 60}, "time_cool", "never", "does not take it that far"),
        ({"T_in": 20}, "time_cool", "never", "does not take it that far"),
        ({"T_end": 85}, "time_cool", "is below", "that cold already"),
        (CHILLED | {"RH": 0.5, "T_end": 7}, "time_cool", "is above", "that warm already"),
    ],
)
def test_a_question_that_does_not_apply_is_quiet(shown, settings, name, word, why):
    cell = shown("line", **settings)
    assert (cell(f"xlc_answer_{name}"), cell("verdict")[:2], cell("xlc_reasons")) == (word, "OK", "None.")
    assert why in cell(f"xlc_why_{name}")


@pytest.mark.parametrize(
    ("settings", "name", "way_out"),
    [
        ({"T_safe": 15}, "t_touch", "Raise T_safe"),
        (CHILLED | {"RH": 1}, "t_dry", "Lower RH"),
        ({"q_max": 0.5}, "t_loss", "Raise q_max"),
        ({"T_inf": -10, "T_end": -5}, "time_cool", "keep their phase"),
    ],
)
def test_a_question_with_no_answer_says_why_and_spares_the_rest(calc, shown, settings, name, way_out):
    cell = shown("line", **settings)
    assert (cell(name), cell("T_exit")) == ("n/a", approx(calc("line", **settings | NOT_ASKED)["T_exit"]))
    assert cell("verdict").startswith(f"NOTE: {name} is not given")
    assert way_out in cell("xlc_reasons")
    assert not FOR_FORMULAS.search(cell("xlc_reasons"))


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"T_inf": -20, "t_ins": 0, "L_line": 2000}, r"OUTSIDE: After \d+ m, water .* freezing point"),
        ({"m_dot_i": 5}, "WARNING: the pressure drop is more than the inlet pressure"),
        ({"t_wall": 0.04}, "INVALID: the wall is at least half"),
        ({"RH": 80}, r"INVALID: .*\(RH\) must be from 0 to 1"),
        ({"T_end_entered": "cold"}, "INVALID: an input"),
        ({"L_line": 8e5, "m_dot_i": 0.05}, r".*\(L_line\) is above .* If it is in mm"),
        ({"D_entered": 0.0603}, r"OUTSIDE: .*\(D\) is below .* If it is in m,"),
        ({"t_ins_entered": 0.025}, r"OUTSIDE: .*\(t_ins\) is below .* If it is in m,"),
        ({"p_i_entered": 4e5}, r"OUTSIDE: .*\(p_i\) is above"),
        ({"k_wall": 45000}, r"OUTSIDE: .*\(k_wall\) is above"),
        ({"T_safe": 122}, r"NOTE: .*\(T_safe\) is above .* If it is in °F"),
        ({"p": 4e5}, r"NOTE: Air pressure \(p\) is above"),
        ({"t_ins_entered": 2, "T_safe": ""}, "NOTE: the insulation t_ins is under 4.5 mm.* inches"),
        ({"m_dot_i": 1800}, "OUTSIDE: .* not credible for a liquid in a pipe"),
        ({"T_in": 140, "m_dot_i": 2}, "WARNING: the contents boil"),
        ({"fluid_i": "steam", "T_in": 143.7, "m_dot_i": 0.05}, "OUTSIDE: .* use the sheet “pipe”"),
        ({"T_warm": 303}, r"NOTE: .*\(T_warm\) is above .* If it is in K"),
    ],
)
def test_a_fault_reaches_the_verdict(shown, settings, verdict):
    cell = shown("line", **settings)
    assert re.match(verdict, cell("verdict"))
    assert not FOR_FORMULAS.search(cell("verdict") + cell("xlc_reasons"))


def test_the_chart_follows_the_temperature_along_the_line(calc, shown, tmp_path):
    settings = HOT_AIR | {"t_ins": 0}
    shown("line", **settings)
    book = openpyxl.load_workbook(tmp_path / "saved.xlsx", data_only=True)
    areas = (next(book.defined_names[f"xlc_along_contents_{end}"].destinations) for end in ("at", "drawn"))
    curve = dict(zip(*([cell.value for (cell,) in book[sheet][a1]] for sheet, a1 in areas), strict=True))
    line = by_hand(calc("line", **settings))
    assert [curve[x] for x in (20, 100, 200)] == approx(
        [line._replace(L=x).solved()["T_out"] for x in (20, 100, 200)], abs=0.5
    )


def test_sizes_start_in_millimetres(shown):
    cell = shown("line")
    assert [(cell(f"{name}_entered"), cell(f"{name}_unit")) for name in ("D", "t_ins")] == [(60.3, "mm"), (25, "mm")]
    assert cell("xlc_answer_t_touch") == approx(1000 * cell("t_touch"))


@pytest.mark.parametrize("settings", [["t_ins=0"], ["T_in=6", "T_inf=30", "q_max=5"], ["T_safe=", "RH=", "T_end="]])
def test_it_audits_clean_after_a_change(cli, tmp_path, settings):
    cli("calc", ROOT / "workbooks/line.xlsx", "-o", tmp_path / "new.xlsx", *(f"--set={each}" for each in settings))
    findings = cli("audit", tmp_path / "new.xlsx", "--json").json[0]["findings"]
    assert [finding for finding in findings if finding["severity"] != "info"] == []


def test_the_pipe_sheet_points_here():
    assert "the sheet “line” or the function LINE_LOSS" in template.load("pipe").assumptions[0]
