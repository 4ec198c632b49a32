"""Portable copies are changed and then recalculated by our own engine, which is quick, and must follow the add-in."""

import random
from itertools import product

import numpy as np
import openpyxl
import pytest
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

import xlconvect as x
from tests.support import close, make_book
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Error
from xlconvect.engine.calculation import calculate
from xlconvect.portable import property_tables, unit_tables
from xlconvect.portable.converting import make_portable
from xlconvect.xlsx.addresses import Cell, parse_position
from xlconvect.xlsx.loading import load_book, open_book
from xlconvect.xlsx.package import Package

from .support import is_in_a_step, like_the_product, problem_arguments, status

LIVE, FROM_TABLE = "live", "live, from a table"


class Portable:
    """The portable copy of a workbook with these cells."""

    def __init__(self, path, cells, names=None, change=None):
        self.copy = make_portable(open_book(make_book(path, cells, names, change)), ".xlsx")
        self.states = [each.description.partition(":")[0] for each in self.copy.converted]
        assert self.copy.warnings == []
        self.book = load_book(Package(self.copy.data))
        self.inputs = {cell: value for cell, value in self.book.values.items() if cell not in self.book.formulas}

    def after(self, **changes):
        """Recalculate the copy with these cells changed, and return a function that reads a cell."""
        book = self.book
        book.values.clear()  # so that no saved value or earlier change can stand in for a result
        book.values.update(self.inputs)
        for address, value in changes.items():
            book.put(Cell("S", *parse_position(address)), float(value) if type(value) is int else value)
        calculation = calculate(book)
        assert not any(calculation.outline(cell).calls for cell in book.formulas)
        values = dict(calculation.values)

        def read(address):
            value = values.get(Cell("S", *parse_position(address)))
            return value.code if isinstance(value, Error) else value

        return read


@pytest.fixture
def copy_of(tmp_path):
    return lambda *args, **options: Portable(tmp_path / "book.xlsx", *args, **options)


def in_cells(args):
    return {f"C{row}": arg for row, arg in enumerate(args, 1)}


def call_and_check(name, args):
    """A1 holds the call and A2 its check, with each argument in a cell of column C."""
    listed = ",".join(in_cells(args))
    return {"A1": f"={name}({listed})", "A2": f'=CONV_CHECK("{name}",{listed})', **in_cells(args)}


def assert_follows(copy, name, args, rel):
    entry, read = CATALOGUE[name], copy.after(**in_cells(args))
    args = [*args, *[None] * (len(entry.params) - len(args))]
    assert status(read("A1")) == like_the_product(entry, args, rel), args
    assert read("A2").startswith(entry.verdict(args).status.name), args


# The options of each argument. The copy is made for the first of each, and then tried on combinations of them.
CLOSED_FORMS = {
    "CD_SPHERE": [[0.5, 1.04, 2.0, 3e5, -1.0], [None, "Stokes", "clift", "nonsense"], [None, True, "yes", False]],
    "NU_PLATE": [[1e6, 1e4, 2e8], [0.7, 0.3], ["mixed", None, "laminar"], [None, "uniform flux"], [None, 2e5], [None]],
    "Q_PIN_FIN": [[50.0, None], [0.005], [200.0], [80.0], [20.0, 95.0], [0.1, None], [None, "convective"]],
    "HX_EFFECTIVENESS": [[1.8, 80.0], [0.6, 0.0, 1.0, 1.2], ["shell", "cross", None], [None, 3.0]],
    "FIN_ANNULAR": [[58.0, 4e4], [0.025], [0.057, 0.02], [4e-4], [200.0], [None, "convective"], ["schmidt", None]],
    "NU_BANK": [[1e4, 500.0], [0.7], ["inline", "staggered"], [0.025], [0.05, 0.02], [0.05], [4.0, None, 2.5]],
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_a_closed_form_follows_its_cells(copy_of, name):
    first, *others = product(*CLOSED_FORMS[name])
    copy = copy_of(call_and_check(name, first))
    assert copy.states == [LIVE, LIVE]
    for args in random.Random(1).sample(others, 10):
        assert_follows(copy, name, args, 1e-12)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('CD_SPHERE(A1,"stokes")', "#NUM!"),
        ('CD_SPHERE(A1,"stokes",TRUE)', 12),
        ('CD_SPHERE(A1,"stokes",TRUE())', 12),
        ('CD_SPHERE(A1,"stokes",FALSE())', "#NUM!"),
        ('CD_SPHERE(A1,"nonsense")', "#VALUE!"),
        ("T_FILM(A1,-10)", -4),
        ("T_FILM(A1,+10)", 6),
        ("T_FILM(A1,-300)", "#NUM!"),
        ("T_SURFACE(A1,20,-500)", -230),
        ("T_SURFACE(A1,20,-600)", "#NUM!"),  # it would be below absolute zero
        ("T_FILM(A1,Z1)", "#VALUE!"),
        ("T_FILM(A1,1/0)", "#DIV/0!"),
        ('T_FILM(A1&"x",1)', "#VALUE!"),
        ("1/T_FILM(A1-1,-A1*2)", -2 / 3),
        ('REYNOLDS(A1,"500 mm",A2)', 4),
        ("REYNOLDS(A3,1,T_FILM(A1,A1))", 1),
        ("SUM(PECLET(A1:A2,4))", 9),
        ("_xlfn.SINGLE(PECLET(A1,3))", 6),
        ("twice+1", 5),
    ],
)
def test_literals_expressions_ranges_and_names(copy_of, formula, expected):
    copy = copy_of({"A1": 0.5, "A2": 0.25, "A3": "7.2 km/h", "B1": f"={formula}"}, {"twice": "PECLET(S!$A$1,2)"})
    assert copy.after(A1=2)("B1") == close(expected)


@pytest.mark.parametrize(("flow", "state"), [("shell", "partly live"), ("Cross", "frozen")])
def test_an_arrangement_that_needs_a_root_leaves_the_others_live(copy_of, flow, state):
    copy = copy_of(call_and_check("HX_NTU", [0.7, 0.5, flow]))
    assert [each.startswith(state) for each in copy.states] == [True, True]
    for args in ([0.7, 0.5, flow], [0.4, 0.8, "parallel"], [0.6, 0.2, None]):
        assert_follows(copy, "HX_NTU", args, 1e-12)
    for changes in ({"C1": 0.6, "C3": "cross"}, {"C3": "cross-approx"}):
        read = copy.after(**changes)
        assert (read("A1"), "cannot follow that change" in read("A2")) == ("#N/A", True)


def test_a_special_function_does_not_mix_the_elements_of_a_range(copy_of):
    cells = {"A1": 1, "A2": 2, "A3": "counter", "B1": "=SUM(HX_EFFECTIVENESS(A1:A2,1,A3))"}
    copy = copy_of(cells | {"B2": '=SUM(HX_EFFECTIVENESS(A1:A2,1,"cross"))'})
    described = [each.description for each in copy.copy.converted]
    assert described == ["partly live: #N/A for cross", "frozen (HX_EFFECTIVENESS): #N/A once its arguments change"]
    assert list(map(copy.after(A2=3), ["B1", "B2"])) == [close(1 / 2 + 3 / 4), "#N/A"]
    assert copy.after(A3="cross")("B1") == "#N/A"


def test_conv_info_follows_the_method(copy_of):
    copy = copy_of(
        {"A1": "stokes", "B1": '=CONV_INFO("CD_SPHERE",A1,"source")', "B2": '=CONV_INFO("LMTD","","source")'}
    )
    assert copy.states == [LIVE, LIVE]
    assert copy.after()("B2") == x.CONV_INFO("LMTD", "", "source")
    for method in (None, "stokes", "clift"):
        assert copy.after(A1=method)("B1") == x.CONV_INFO("CD_SPHERE", method, "source")


@pytest.mark.parametrize(
    ("changes", "holds"),
    [
        ({"A1": 0.002 * (1 + 1e-12)}, True),
        ({"A1": 0.002 * (1 + 1e-8)}, False),
        ({"A1": "0.002"}, False),
        ({"A2": "stokes"}, False),
        ({"A3": True}, False),
        ({"A4": 1000 * (1 + 1e-12)}, True),
        ({"A5": 2001}, False),
    ],
)
def test_a_frozen_call_holds_only_while_its_arguments_do(copy_of, changes, holds):
    cells = {"A1": 0.002, "A2": "clift", "A4": 1000, "A5": 2000, "B1": "=MAX(V_TERMINAL(A1,A4:A5,1.2,1.8e-5,A2,A3))"}
    copy = copy_of(cells)
    assert copy.states == ["frozen (V_TERMINAL)"]
    assert copy.after(**changes)("B1") == (close(x.V_TERMINAL(0.002, 2000, 1.2, 1.8e-5)) if holds else "#N/A")


@pytest.mark.parametrize(("fluid", "p", "low", "high"), [("water", 101325, 0, 100), ("R134a", 5e5, -60, 150)])
def test_a_property_table_covers_each_phase_and_no_more(copy_of, fluid, p, low, high):
    temperatures = [*np.linspace(low, high, 23).tolist(), -260.0, 2500.0]
    rows = range(1, len(temperatures) + 1)
    cells = {f"A{row}": 20.3 for row in rows} | {f"B{row}": f'=FLUID_PROP("{fluid}","mu",A{row},{p})' for row in rows}
    copy = copy_of(cells)
    assert set(copy.states) == {FROM_TABLE}
    assert copy.after()("B1") == close(x.FLUID_PROP(fluid, "mu", 20.3, p), 1e-12)
    read = copy.after(**{f"A{row}": T for row, T in zip(rows, temperatures, strict=True)})
    inside = [approx(value, rel=5e-4) for value in x.FLUID_PROP(fluid, "mu", temperatures[:-2], p)]
    assert [read(f"B{row}") for row in rows] == [*inside, "#NUM!", "#NUM!"]


def test_a_property_is_tied_to_its_fluid_and_pressure(copy_of):
    copy = copy_of(call_and_check("FLUID_PROP", ["air", "k", 20, 1500]))
    assert copy.states == ["partly live"] * 2
    for T in (300.0, 5000.0):
        assert_follows(copy, "FLUID_PROP", ["air", "k", T, 1500.0], 5e-4)
    for change in ({"C1": "argon"}, {"C2": "mu"}, {"C4": 2e5}):
        read = copy.after(**change)
        assert (read("A1"), "cannot follow that change" in read("A2")) == ("#N/A", True)


def test_tables_past_the_limit_are_frozen(copy_of, monkeypatch):
    monkeypatch.setattr(property_tables, "MAX_TABLES", 1)
    monkeypatch.setattr(unit_tables, "MAX_ROWS", 3)
    formulas = ['FLUID_PROP("engine oil","k",A1)', 'FLUID_PROP("engine oil","cp",A1)']
    formulas += ['CONV_UNITS(A1,A2,"m")', 'CONV_UNITS(A1,A3,"W")']
    copy = copy_of({"A1": 20, "A2": "mm", "A3": "kW"} | {f"B{row}": f"={f}" for row, f in enumerate(formulas, 1)})
    assert copy.states == [FROM_TABLE, "frozen (FLUID_PROP)", LIVE, "frozen (CONV_UNITS)"]
    assert (copy.after(A1=3)("B4"), copy.after(A3="MW")("B4")) == (3000, "#N/A")


def test_units_in_cells(copy_of):
    def add_lists(book):
        book["S"].add_data_validation(DataValidation("list", formula1='"W/m2K, Btu/hr-ft2-F"', sqref="A5"))
        book["S"].add_data_validation(DataValidation("list", formula1="$D$1:$D$2", sqref="A6"))

    cells = {"A1": 1, "A2": "mm", "A3": "°C", "A4": "mW", "A5": "W/m2K", "A6": "kg/s", "A7": "m", "A8": "°C"}
    formulas = {
        'CONV_UNITS(A1,"°C","°F")': 35.6,
        'CONV_UNITS(-150*A1,"°C","K")': "#NUM!",
        'CONV_UNITS(A1,A2,"m")': 0.0508,
        'CONV_UNITS(212,A3,"°C")': 100,
        'CONV_UNITS(-459.67,A3,"°C")': -273.15,
        'CONV_UNITS(-459.68,A3,"°C")': "#NUM!",
        'CONV_UNITS(-3,A4,"W")': -3e6,
        'CONV_UNITS(5.678264,"W/m2K",A5)': 1,
        'CONV_UNITS(7200,A6,"kg/s")': 2,
        'CONV_UNITS(1,A7,"m")': "#N/A",
        "CONV_UNITS(32,A3,A8)": 273.15,
    }
    cells |= {"D1": "kg/s", "D2": "kg/h"} | {f"B{row}": f"={formula}" for row, formula in enumerate(formulas, 1)}
    new = {"A1": 2, "A2": "in", "A3": "°F", "A4": "MW", "A5": "Btu/hr-ft2-F", "A6": "kg/h", "A7": "kg", "A8": "K"}
    read = copy_of(cells, change=add_lists).after(**new)
    found = {formula: read(f"B{row}") for row, formula in enumerate(formulas, 1)}
    assert found == {formula: close(value, 1e-6) for formula, value in formulas.items()}


@pytest.mark.parametrize(
    ("name", "fluid"), [("SPHERE_FLOW", "air"), ("SPHERE_TEMP", "engine oil"), ("PLATE_SINK", "air")]
)
def test_a_whole_problem_follows_its_cells(copy_of, name, fluid):
    entry, rng = CATALOGUE[name], random.Random(2)
    first, *others = (problem_arguments(entry, fluid, rng) for _ in range(4))
    copy = copy_of(call_and_check(name, first))
    assert copy.states == ["partly live"] * 2
    for args in others:
        assert not is_in_a_step(entry, args)
        assert_follows(copy, name, args, 2e-3)


def test_a_heat_loss_follows_its_blanks(copy_of):
    cells = {"A1": 3, "A2": 0.02, "A3": 0.04, "B1": '=SPHERE_LOSS("air",A1,0.3,20,0.9,150,A2,A3,"Q",,A4,,"whitaker")'}
    copy = copy_of(cells)
    assert copy.states == [FROM_TABLE]
    assert copy.after()("B1") == close(x.SPHERE_LOSS("air", 3, 0.3, 20, 0.9, 150, 0.02, 0.04, "Q"), 1e-7)
    for V, thickness, k, q_in in [(0, 0.05, 0.1, 400), (1, None, None, None)]:
        expected = x.SPHERE_LOSS("air", V, 0.3, 20, 0.9, 150, thickness, k, "Q", None, q_in)
        assert copy.after(A1=V, A2=thickness, A3=k, A4=q_in)("B1") == close(expected, 2e-3)
    assert copy.after(A3=None)("B1") == "#VALUE!"  # a thickness needs its k


def test_a_problems_table_and_its_phase(copy_of):
    table = ArrayFormula("D1:F15", '=SPHERE_FLOW("air",speed,0.01,A2,60)')
    copy = copy_of({"A1": 5, "A2": 20, "D1": table}, {"speed": "S!$A$1"})
    read = copy.after(A1=9)
    expected = [[close(value, 2e-3) for value in row] for row in x.SPHERE_FLOW("air", 9, 0.01, 20, 60)]
    assert [[read(f"{column}{row}") or "" for column in "DEF"] for row in range(1, 16)] == expected
    assert copy.after(A2=-200)("E1") == "#N/A"  # air is a liquid there, and the copy was made for the gas
    assert copy.after(A2=-270)("E1") == "#NUM!"


def test_a_copied_cell_does_not_show_the_originals_answer(copy_of, tmp_path):
    path = tmp_path / "copy.xlsx"
    path.write_bytes(copy_of({"A1": 5, "B1": '=SPHERE_FLOW("air",$A$1,0.01,20,60,"h")'}).copy.data)
    book = openpyxl.load_workbook(path)
    book.copy_worksheet(book["S"])["A1"] = 9
    book.save(path)
    values = calculate(open_book(path)).values
    assert values[Cell("S", 1, 2)] == close(x.SPHERE_FLOW("air", 5, 0.01, 20, 60, "h"))
    assert values[Cell("S Copy", 1, 2)] == Error("#N/A")


@pytest.mark.parametrize(("fluid", "p"), [("air", 101325.0), ("air", 1500.0), ("water", 1500.0)])
def test_only_a_thin_gas_gets_a_note(copy_of, fluid, p):
    args = [fluid, "rho", 5.0, p]
    assert_follows(copy_of(call_and_check("FLUID_PROP", args)), "FLUID_PROP", args, 1e-12)


def test_a_formula_that_cannot_be_spread_leaves_the_others_working(copy_of):
    """A range cannot move to the working sheet, so the rows that were begun for its formula are taken back."""
    flow = 'SPHERE_FLOW("air",A1,0.01,20,60,"{}")'
    cells = {"A1": 2, "A2": 3, "B1": f"={flow.format('Re')}", "B2": f"={flow.format('h')}+SUM(PECLET(A1:A2,2))"}
    copy = copy_of(cells | {"B3": f"={flow.format('Nu')}"})
    assert copy.states == [FROM_TABLE, "frozen (SPHERE_FLOW)", FROM_TABLE]
    Re, Nu = (close(x.SPHERE_FLOW("air", 4, 0.01, 20, 60, output), 2e-3) for output in ("Re", "Nu"))
    assert list(map(copy.after(A1=4), ["B1", "B2", "B3"])) == [Re, "#N/A", Nu]
