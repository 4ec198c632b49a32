"""The unit pickers of the design sheets."""

import openpyxl
import pint
import pytest
from pytest import approx

from tests.support import ROOT, named_cell
from xlconvect.templates import template

DESIGN = ["pipe", "plate", "cylinder", "sphere", "bank", "line", "tank", "coil", "heat-sink"]
UNITS = pint.UnitRegistry()
IN_PINT = {
    **{"°C": "degC", "°F": "degF", "Δ°C": "delta_degC", "Δ°F": "delta_degF", "psia": "psi", "inH2O": "inch_H2O"},
    **{"Btu/h": "Btu_it/hour", "km/h": "km/hour", "Btu/(h·ft)": "Btu_it/hour/ft"},
    "h·ft²·°F/Btu": "hour*ft**2*delta_degF/Btu_it",
    "Btu/(h·ft²·°F)": "Btu_it/hour/ft**2/delta_degF",
    "Btu/(h·ft·°F)": "Btu_it/hour/ft/delta_degF",
    "Btu·in/(h·ft²·°F)": "Btu_it*inch/hour/ft**2/delta_degF",
}


def converted(value, source, target):
    if target in ("barg", "psig"):
        return converted(value - 101325, source, target[:-1])
    return UNITS.Quantity(value, IN_PINT.get(source, source)).to(IN_PINT.get(target, target)).magnitude


def lists(name):
    book = openpyxl.load_workbook(ROOT / f"workbooks/{name}.xlsx")
    rules = book["Calculation"].data_validations.dataValidation
    cells = {key.removesuffix("_unit"): named_cell(book, key) for key in book.defined_names if key.endswith("_unit")}
    return {
        key: next(rule.formula1 for rule in rules if cell.coordinate in rule.sqref).strip('"').split(",")
        for key, cell in cells.items()
    }


@pytest.mark.parametrize("name", DESIGN)
def test_every_input_and_answer_with_a_unit_has_a_list(name):
    sheet = template.load(name)
    assert set(lists(name)) == {given.name for given in sheet.inputs if given.unit} | set(sheet.answer)


@pytest.mark.parametrize("name", ["pipe", "cylinder", "bank", "tank"])
@pytest.mark.parametrize("place", range(1, 6))
def test_the_same_case_in_other_units(calc, shown, name, place):
    base = {"dT_surr": -12} if name == "pipe" else {}
    si, offered, answers = calc(name, **base), lists(name), template.load(name).answer
    picked = {key: units[min(place, len(units) - 1)] for key, units in offered.items()}
    values = {key: converted(si[key], offered[key][0], unit) for key, unit in picked.items()}
    settings = {f"{key}_unit": unit for key, unit in picked.items()}
    cell = shown(name, **settings, **{f"{key}_entered": values[key] for key in values.keys() - answers})
    assert {key: cell(key) for key in picked} == approx({key: si[key] for key in picked}, rel=1e-6)
    assert [cell(f"xlc_answer_{key}") for key in answers] == approx([values[key] for key in answers], rel=1e-6)
    assert cell("verdict") == si["verdict"]


def test_a_name_is_set_in_si_whatever_is_picked(cli, shown, tmp_path):
    assert shown("cylinder", T_s_entered=212, T_s_unit="°F")("T_s") == approx(100)
    assert [f for f in cli("audit", tmp_path / "saved.xlsx", "--json").json[0]["findings"] if f["kind"] != "note"] == []
    cli("calc", tmp_path / "saved.xlsx", "--set", "T_s=80", "-o", tmp_path / "again.xlsx")
    book = openpyxl.load_workbook(tmp_path / "again.xlsx", data_only=True)
    assert [named_cell(book, name).value for name in ("T_s", "T_s_entered", "T_s_unit")] == [80, 80, "°C"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_name_with_a_unit_is_refused(cli, order):
    first, second = ["V=10", "V_unit=mph"][::order]
    assert cli("calc", ROOT / "workbooks/pipe.xlsx", "--set", first, "--set", second).refused("V_entered and V_unit")


def test_a_unit_of_another_kind_spoils_the_verdict(shown):
    assert shown("pipe", dT_surr_unit="°F")("verdict") == template.BAD_INPUT
    assert shown("pipe", D_unit="")("verdict") == template.BAD_INPUT
    assert shown("pipe", Q_dot_unit="m")("verdict").startswith("ERROR")


def test_an_answer_that_is_not_given_stays_so(shown):
    cell = shown("bank", S_T=0.07, p_drop_unit="psi")
    assert (cell("xlc_answer_p_drop"), cell("verdict")[:25]) == ("n/a", "NOTE: p_drop is not given")
