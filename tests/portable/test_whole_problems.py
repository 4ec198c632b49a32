"""Whole problems and unit pickers in portable copies, changed and then recalculated by LibreOffice alone."""

import random
import re

import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

import xlconvect as x
from tests.office import new_office, saved_again
from tests.support import ROOT, WORKBOOKS, close, make_book, named_cell, saved_values
from xlconvect.portable import whole_problems
from xlconvect.portable.converting import make_portable
from xlconvect.xlsx.loading import open_book

from .support import (
    FLUIDS,
    IN_A_STEP,
    PROBLEMS,
    changed,
    is_in_a_step,
    like_the_product,
    portable,
    problem_arguments,
    status,
)

pytestmark = pytest.mark.xdist_group("portable")
DESIGNS = [path for path in WORKBOOKS if path.stem in ("plate", "cylinder", "sphere", "bank", "pipe", "tank")]


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    return new_office(tmp_path_factory.mktemp("profile"))


def with_values(source, target, values):
    book = openpyxl.load_workbook(source)
    for (sheet, address), value in values.items():
        book[sheet][address] = value
    book.save(target)
    return target


def test_every_problem_answers_new_arguments(office, tmp_path):
    rng, cells, later, calls = random.Random(5), {}, {}, []
    for entry in PROBLEMS:
        for fluid in rng.sample(sorted(FLUIDS), 2):
            calls.append((entry, [problem_arguments(entry, fluid, rng) for _ in range(3)]))
    for row, (entry, (first, *others)) in enumerate(calls, 1):
        addresses = [f"{get_column_letter(column + 3)}{row}" for column in range(len(first))]
        cells |= dict(zip(addresses, first, strict=True))
        cells[f"A{row}"] = f"={entry.name}({','.join(addresses)})"
        cells[f"B{row}"] = f'=CONV_CHECK("{entry.name}",{",".join(addresses)})'
        for turn, args in enumerate(others, 1):
            later.setdefault(turn, {}).update({("S", a): arg for a, arg in zip(addresses, args, strict=True)})
    copy = portable(make_book(tmp_path / "b.xlsx", cells), tmp_path / "0.xlsx")
    files = saved_again(office, [with_values(copy, tmp_path / f"{turn}.xlsx", new) for turn, new in later.items()])
    numbers = 0
    for turn in later:
        values = saved_values(files[str(turn)])
        for row, (entry, turns) in enumerate(calls, 1):
            args, value = turns[turn], status(values[f"S!A{row}"])
            if not (value == "#N/A" and is_in_a_step(entry, args)):
                assert value == like_the_product(entry, args, 2e-3), (entry.name, args)
                assert values[f"S!B{row}"].startswith(entry.verdict(args).status.name), (entry.name, args)
            numbers += isinstance(value, float)
    assert numbers > 15


def inputs_of(path):
    """The named cells of the first sheet."""
    book = openpyxl.load_workbook(path)
    names = [name for name, each in book.defined_names.items() if re.fullmatch(r"\w+!\$\w+\$\d+", each.attr_text)]
    return {name: named_cell(book, name).value for name in names if not name.startswith("xlc_")}


def other_inputs(path, rng):
    """New speeds, sizes and temperatures; and another method and other units, where the sheet offers them."""
    values = inputs_of(path)
    sizes = [name for name, value in values.items() if type(value) in (int, float) and name[0] in "VDLWTt"]
    assert len(sizes) >= 4
    method = {"plate": "mills", "sphere": "ranz-marshall", "bank": "grimison"}.get(path.stem, "zukauskas")
    words = {"method": method, "V_unit": "ft/s", "L_unit": "ft", "Q_dot_unit": "kW", "T_exit_unit": "°F"}
    offered = {name: word for name, word in words.items() if name in values}
    return offered | {name: float(f"{values[name] * rng.uniform(0.75, 1.15):.4g}") for name in sizes}


@pytest.mark.parametrize("path", DESIGNS, ids=lambda path: path.stem)
def test_a_design_sheet_follows_the_product(office, tmp_path, path):
    inputs, book = other_inputs(path, random.Random(path.stem)), openpyxl.load_workbook(path)
    settings = [f"{name}={value}" for name, value in inputs.items()]
    pressure = "p_entered" if "p_entered" in book.defined_names else "p"
    copy, edits = portable(path, tmp_path / "copy.xlsx"), []
    for stem, new in {"new": inputs, "p": {pressure: 2e5}}.items():
        cells = {(book.sheetnames[0], named_cell(book, name).coordinate): value for name, value in new.items()}
        edits.append(with_values(copy, tmp_path / f"{stem}.xlsx", cells))
    files = saved_again(office, edits)
    before, values = saved_values(path), saved_values(files["new"])
    expected = saved_values(changed(path, tmp_path / "original.xlsx", settings, calculate=True))
    assert sum(value != before.get(cell) for cell, value in expected.items()) > 20
    for cell, value in expected.items():
        assert status(values.get(cell)) == (approx(value, rel=2e-3) if type(value) is float else status(value)), cell
    verdict = named_cell(openpyxl.load_workbook(files["p"], data_only=True), "verdict").value
    assert "this portable copy cannot follow that change" in verdict


def test_tables_steps_phases_and_units(office, tmp_path):
    def add_list(book):
        book["S"].add_data_validation(DataValidation("list", formula1='"W/m2K,Btu/hr-ft2-F"', sqref="A6"))

    cells = {"A1": 5, "A2": 20, "A3": "mm", "A4": "°C", "A5": "mW", "A6": "W/m2K", "A7": "m", "A8": "°C", "A9": 7.0}
    formulas = {
        'CONV_UNITS(2,A3,"m")': 0.0508,
        'CONV_UNITS(212,A4,"°C")': 100,
        'CONV_UNITS(-500,A4,"°C")': "#NUM!",
        'CONV_UNITS(3,A5,"W")': 3e6,
        'CONV_UNITS(5.678264,"W/m2K",A6)': 1,
        'CONV_UNITS(1,A7,"m")': "#N/A",
        "CONV_UNITS(32,A4,A8)": 273.15,
        'SPHERE_FLOW("air",A1,0.01,A2,60,"h")': "#N/A",  # it arrives as a liquid, and the copy was made for the gas
        'SPHERE_TEMP("air",1,0.01,20,A9)': "#NUM!",  # no temperature takes in that much
    }
    cells |= {f"B{row}": f"={formula}" for row, formula in enumerate(formulas, 1)}
    cells["D1"] = ArrayFormula("D1:F15", '=SPHERE_FLOW("water",A1,0.01,20,60)')
    copy = portable(make_book(tmp_path / "b.xlsx", cells, change=add_list), tmp_path / "copy.xlsx")
    new = {"A1": 2, "A2": -200, "A3": "in", "A4": "°F", "A5": "MW", "A6": "Btu/hr-ft2-F", "A7": "kg", "A8": "K"}
    edited = with_values(copy, tmp_path / "new.xlsx", {("S", a1): value for a1, value in (new | {"A9": -1e4}).items()})
    values = saved_values(saved_again(office, [edited])["new"])
    assert [values[f"S!B{row}"] for row in range(1, 10)] == [close(value, 1e-6) for value in formulas.values()]
    table = {values[f"S!D{row}"]: values[f"S!E{row}"] for row in range(1, 16)}
    assert table["Q"] == approx(x.SPHERE_FLOW("water", 2, 0.01, 20, 60, "Q"), rel=2e-3)
    assert table["method"] == "whitaker"


def test_a_copied_sheet_does_not_show_the_originals_answer(office, tmp_path):
    cells = {"A1": 5, "B1": '=SPHERE_FLOW("air",$A$1,0.01,20,60,"h")'}
    book = openpyxl.load_workbook(portable(make_book(tmp_path / "b.xlsx", cells), tmp_path / "copy.xlsx"))
    book.copy_worksheet(book["S"])["A1"] = 9
    book.save(tmp_path / "twice.xlsx")
    values = saved_values(saved_again(office, [tmp_path / "twice.xlsx"])["twice"])
    assert (values["S!B1"], values["S Copy!B1"]) == (close(x.SPHERE_FLOW("air", 5, 0.01, 20, 60, "h")), "#N/A")


def test_problems_past_the_limit_are_frozen(tmp_path, monkeypatch):
    monkeypatch.setattr(whole_problems, "MAX_ROWS", 100)
    cells = {f"A{row}": row for row in (1, 2)} | {f"B{row}": f'=SPHERE_TEMP("air",A{row},0.01,20,1)' for row in (1, 2)}
    copy = make_portable(open_book(make_book(tmp_path / "b.xlsx", cells)), ".xlsx")
    assert ([each.is_live for each in copy.converted], copy.warnings) == ([True, False], [])


def test_a_solution_in_a_step_is_frozen(tmp_path):
    copy = make_portable(open_book(make_book(tmp_path / "b.xlsx", {"A1": f"=CYLINDER_TEMP({IN_A_STEP})"})), ".xlsx")
    assert ([each.result.frozen for each in copy.converted], copy.warnings) == ([["CYLINDER_TEMP"]], [])


def test_a_frozen_step_says_so_in_the_verdict(office, tmp_path):
    copy = portable(ROOT / "workbooks/droplet.xlsx", tmp_path / "copy.xlsx")
    saved = saved_again(office, [changed(copy, tmp_path / "new.xlsx", ["D=1e-4"])])["new"]
    assert "part of it is frozen" in named_cell(openpyxl.load_workbook(saved, data_only=True), "verdict").value


@pytest.mark.parametrize(
    "inputs",
    [
        {
            "fins": "pins",
            "layout": "inline",
            "flows_in": "cfm",
            "p_2": 45,
            "flow_5": 30,
            "flow_6": 40,
            "p_5": 9,
            "p_6": 0,
        },
        {"supply": "given flow", "flow_set_entered": 12, "N_fins": 20, "T_in_entered": 45, "flow_2": None},
        {"p_3": 55},
    ],
    ids=["pins on another fan", "a given flow", "a curve out of order"],
)
def test_the_heat_sink_follows_its_fins_and_its_fan(office, tmp_path, inputs):
    path = ROOT / "workbooks/heat-sink.xlsx"
    book = openpyxl.load_workbook(path)
    cells = {("Calculation", named_cell(book, name).coordinate): value for name, value in inputs.items()}
    edited = with_values(portable(path, tmp_path / "copy.xlsx"), tmp_path / "new.xlsx", cells)
    values = saved_values(saved_again(office, [edited])["new"])
    settings = [f"{name}={'' if value is None else value}" for name, value in inputs.items()]
    expected = saved_values(changed(path, tmp_path / "original.xlsx", settings, calculate=True))
    for name in ("T_base", "R_sink", "R_whole", "p_drop", "flow", "T_exit", "verdict"):
        cell = f"Calculation!{named_cell(book, name).coordinate}"
        assert values[cell] == (approx(expected[cell], rel=2e-3) if type(expected[cell]) is float else expected[cell])
