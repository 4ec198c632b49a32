"""What a sheet refuses, what it lets through, and how it says why."""

import json
import re

import pytest
from pytest import approx

import xlconvect as x
from tests.support import ROOT
from tests.templates.conftest import options
from xlconvect.templates import template

DESIGN = [sheet for sheet in map(template.load, template.names()) if sheet.is_design]
LENGTHS = {(sheet.name, given.name): given for sheet in DESIGN for given in sheet.inputs if given.unit == "m"}
# These are real sizes even at 1,000 times the sheet's own: a 10 km pipeline, a 1 km cable and a 5 m vessel.
COULD_BE_REAL = {("pipe", "L"), ("cylinder", "L"), ("sphere", "D")}
COULD_BE_REAL |= {("line", "L_line")}  # 800 km gets a NOTE, which that sheet's own tests show
USED_WITH = {("heat-sink", "D_pin"): {"fins": "pins"}}
FOR_FORMULAS = re.compile(r"extrapolate|text such as|Change T_s|_LOSS,|Raise p|thickness = 25|rows =| k =")


@pytest.mark.parametrize(("sheet", "name"), sorted(LENGTHS.keys() - COULD_BE_REAL))
def test_a_length_in_millimetres_is_caught(shown, sheet, name):
    given = LENGTHS[sheet, name]
    cell = shown(sheet, **USED_WITH.get((sheet, name), {}), **{name: 1000 * given.value})
    assert cell("verdict").startswith("OUTSIDE")
    assert f"{given.text} ({name}) is above" in cell("verdict")
    assert re.search(r"If it is in mm.*, pick that unit from the list beside it", cell("verdict"))
    assert cell(f"xlc_shown_{name}").startswith(("OUTSIDE", "NOTE"))


@pytest.mark.parametrize("sheet", ["pipe", "tank"])
def test_contents_hotter_than_molten_steel_are_caught(shown, sheet):
    assert "(T_in) is above 2000 °C" in shown(sheet, T_in=3000)("verdict")


@pytest.mark.parametrize("sheet", ["pipe", "line", "tank"])
def test_no_sky_is_200_kelvin_colder_than_the_air(shown, sheet):
    assert "(dT_surr) is below -80" in shown(sheet, dT_surr=-200)("verdict")


def test_the_hint_follows_the_unit_picked(shown):
    assert "mW/(m·K), pick" in shown("pipe", k_ins=45)("verdict")
    assert shown("pipe", k_ins_entered=45, k_ins_unit="mW/(m·K)")("verdict").startswith("OK")
    assert "Check the number" in shown("pipe", t_ins_entered=25000, t_ins_unit="mm")("verdict")


@pytest.mark.parametrize(
    ("sheet", "settings"),
    [
        ("pipe", {"D": 6, "t_ins": 0.2, "V": 30}),  # a duct in a gale
        ("pipe", {"D": 6, "t_ins": 0, "V": 30}),
        ("pipe", {"V": 1e-5}),
        ("pipe", {"D": 8, "t_wall": 0.1, "t_ins": 0, "T_in": 350, "V": 0, "emissivity": 0.9}),  # a kiln
        ("pipe", {"D": 0.5, "t_ins": 1.5, "T_in": -160, "L": 10000}),
        ("pipe", {"D": 0.0016, "t_wall": 0.0003, "t_ins": 0}),  # a capillary
        ("plate", {"fluid": "water", "L": 100, "W": 20, "V": 0.5, "T_s": 20.1}),  # a hull
        ("cylinder", {"D": 12, "L": 200, "V": 10, "T_s": 12}),  # a chimney
        ("cylinder", {"D": 2e-5, "L": 0.002}),  # a hot wire
        ("bank", {"D": 0.05, "S_T": 0.1, "S_L": 0.1, "L": 30}),
    ],
)
def test_a_real_extreme_is_not_refused(calc, sheet, settings):
    assert calc(sheet, **settings)["verdict"].startswith(("OK", "NOTE"))


def test_the_check_on_the_whole_loss_decides(cli, shown, tmp_path):
    cell = shown("pipe", D=6, t_ins=0.2, V=30)
    assert (cell("xlc_status_Nu_wind"), cell("verdict")[:2]) == ("weighed", "OK")
    assert cell("Q_dot") == approx(cell("Q_inside"))
    findings = cli("audit", tmp_path / "saved.xlsx", "--json").json[0]["findings"]
    assert {finding["severity"] for finding in findings} == {"info"}
    bare = shown("pipe", D=9, t_ins=0, V=40, T_in=30)
    assert (bare("Q_dot"), bare("verdict")[:11]) == ("#NUM!", "OUTSIDE: Re")


@pytest.mark.parametrize(
    ("sheet", "settings", "way_out"),
    [
        ("pipe", {"t_ins": 25, "V": 2}, "(t_ins) is above 2 m"),
        ("pipe", {"T_inf": -250}, "Check the inputs D, t_wall, k_wall, L, T_in,"),
        ("pipe", {"p": 1.013}, "If it is in bar or kPa, pick that unit"),
        ("pipe", {"t_wall": 0.06}, "Check the inputs D, t_wall,"),
        ("pipe", {"D_entered": "wide"}, "(D) cannot be read"),
        ("plate", {"fluid": "water", "T_s": 130, "V": 1}, "T_inf, T_s, p, and the unit picked"),
        ("plate", {"fluid": "no such"}, "Check the inputs fluid,"),
        ("cylinder", {"method": "sarma-sukhatme"}, "pick another method from its list"),
        ("bank", {"S_T": 0.01}, "D, S_T, S_L, L,"),
        ("pipe-wind", {"V": 800}, "and the unit shown"),
        ("plate-water", {"properties": "CoolProp", "T_s": 250}, "Check the inputs T_inf, T_s,"),
        ("truck-roof", {"V_kmh": 0.01}, "Check the inputs V_kmh, L,"),
    ],
)
def test_one_fault_has_one_reason_with_a_way_out_on_the_sheet(cli, shown, tmp_path, sheet, settings, way_out):
    cell = shown(sheet, **settings)
    assert cell("xlc_reasons").count("•") == 1
    errors = cli("calc", ROOT / f"workbooks/{sheet}.xlsx", "--json", *options(settings)).json["errors"]
    findings = cli("audit", tmp_path / "saved.xlsx", "--json").json[0]["findings"]
    for text in (cell("xlc_reasons"), *(json.dumps(each, ensure_ascii=False) for each in (errors, findings))):
        assert way_out in text
        assert not FOR_FORMULAS.search(text + cell("verdict"))
        assert "gnielinski" not in text


def test_a_wind_in_kilometres_an_hour_is_questioned(shown):
    assert re.match(r"NOTE: Wind speed .* If it is in km/h", shown("pipe", V=72)("verdict"))
    assert re.match(r"OUTSIDE: Mach .* If it is in km/h", shown("pipe", V=200)("verdict"))


@pytest.mark.parametrize(("k_ins", "code"), [(45, 1), (1, 0)])
def test_calc_fails_on_a_refused_input_though_no_cell_is_an_error(cli, k_ins, code):
    done = cli("calc", ROOT / "workbooks/pipe.xlsx", "--json", "--set", f"k_ins={k_ins}")
    assert (done.code, done.json["errors"]) == (code, [])
    assert ("verdict is OUTSIDE, so do not use these results" in done.err) == bool(code)


def test_a_released_sheet_keeps_its_exit_code_but_gets_the_warning(cli):
    done = cli("calc", ROOT / "tests/released/0.2.0/workbooks/plate-air.xlsx", "--set", "W=")
    assert (done.code, "verdict is INVALID, so do not use these results" in done.err) == (0, True)


def test_every_bad_input_is_listed(shown):
    reasons = shown("pipe", D=114.3, t_wall=6, emissivity=30)("xlc_reasons")
    assert re.findall(r"\((\w+)\)", reasons) == ["D", "t_wall", "emissivity"]


def test_a_released_sheet_gets_a_way_out_too(cli):
    errors = cli("calc", ROOT / "tests/released/0.2.0/workbooks/pipe.xlsx", "--json", "--set", "t_ins=25").json[
        "errors"
    ]
    assert "Check the shaded inputs" in errors[0]["reason"]
    assert "text such as" not in json.dumps(errors)


@pytest.mark.parametrize("V", [0.15, 0.5])
def test_gnielinskis_friction_is_that_of_the_function(calc, V):
    drag = x.PLATE_FLOW("air", V, 1.2, 1, 20, 20.01, "drag", "gnielinski")
    assert calc("plate", method="gnielinski", V=V, T_s=20.01)["F_drag"] == approx(drag)
