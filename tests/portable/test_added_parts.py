"""A copy gains sheets and names, keeps within Excel's limits, and warns of what it could not convert."""

import io

import openpyxl
import pytest
from openpyxl.formatting.rule import FormulaRule
from openpyxl.worksheet.table import Table, TableFormula
from pytest import approx

import xlconvect as x
from tests.support import make_book, parts, with_saved
from xlconvect.files import Failure
from xlconvect.portable.converting import make_portable
from xlconvect.portable.library import workbook
from xlconvect.portable.library.definitions import functions
from xlconvect.portable.working import TooLong, within_limits
from xlconvect.xlsx.loading import open_book


@pytest.fixture
def copy_of(tmp_path):
    return lambda *args, **options: make_portable(open_book(make_book(tmp_path / "b.xlsx", *args, **options)), ".xlsx")


def opened(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def nested(levels):
    return "ABS(" * levels + "1" + ")" * levels


@pytest.mark.parametrize("formula", ["1" * 8191, nested(64), "+".join([nested(40)] * 3), f'"{"(" * 70}"'], ids=len)
def test_a_formula_within_excels_limits_is_accepted(formula):
    """Excel allows 8,192 characters, with the equals sign, and 64 levels of nesting."""
    assert within_limits(formula) == formula


@pytest.mark.parametrize("formula", ["1" * 8192, nested(65)], ids=len)
def test_a_formula_past_excels_limits_is_refused(formula):
    with pytest.raises(TooLong):
        within_limits(formula)


def test_a_formula_that_cannot_be_made_to_fit_is_named(copy_of):
    with pytest.raises(Failure, match="S!B1: the formula would pass Excel's limits"):
        copy_of({"A1": 1, "B1": "=" + "+".join(["PECLET(A1,A1)"] * 400)})


def test_the_notes_list_frozen_cells_first_and_spare_a_sheet_of_that_name(copy_of):
    frozen, live = "=V_TERMINAL(A1,1000,1.2,0.000018)", "=PECLET(A1,2)"
    book = opened(copy_of({"A1": 0.002, "B1": live, "B2": frozen, "Portable notes!A1": "mine"}).data)
    assert book.sheetnames == ["S", "Portable notes", "Portable notes 2"]
    assert book["Portable notes"]["A1"].value == "mine"
    assert book["Portable notes 2"]["A1"].value.startswith("This is a portable copy")
    assert list(book["Portable notes 2"].values)[2:] == [
        (None, None, None),
        ("Cell", "State", "Original formula"),
        ("S!B2", "frozen (V_TERMINAL): #N/A once its arguments change", frozen),
        ("S!B1", "live", live),
    ]


def test_a_workbook_with_no_calls_gains_nothing(copy_of):
    copy = copy_of({"A1": 1, "B1": "=A1+1"})
    assert (opened(copy.data).sheetnames, copy.converted, copy.warnings) == (["S"], [], [])


def test_property_tables_are_labelled_and_spare_the_users_names(copy_of):
    cells = {"A1": 20, "B1": '=FLUID_PROP("engine oil","k",A1)', "B2": '=FLUID_PROP("engine oil","Pr",A1)'}
    book = opened(copy_of(cells, {"fluid_table1_T": "S!$A$1"}).data)
    assert book.defined_names["fluid_table1_T"].attr_text == "S!$A$1"
    _, _, titles, headings, first, *_ = book["Portable properties"].values
    assert titles[::4] == ("engine oil at 101325 Pa",) * 2
    assert headings == ("T (°C)", "k (W/(m·K))", "slope (per K)", None, "T (°C)", "Pr (–)", "slope (per K)")
    assert first[1] == approx(x.FLUID_PROP("engine oil", "k", first[0] + 1e-6))


def test_calls_outside_cells_are_reported_or_dropped(copy_of):
    def add_rule_and_table(book):
        book["S"].conditional_formatting.add("A2", FormulaRule(formula=["PECLET(A2,2)>1"]))
        table = Table(displayName="Flows", ref="A1:B2")
        table._initialise_columns()
        for column, name, formula in zip(table.tableColumns, ("a", "b"), ("1+1", "PECLET(A2,2)"), strict=True):
            column.name, column.calculatedColumnFormula = name, TableFormula(attr_text=formula)
        book["S"].add_table(table)

    copy = copy_of({"A1": "a", "B1": "b", "A2": "=1+1", "B2": "=PECLET(A2,2)"}, change=add_rule_and_table)
    assert copy.warnings == ["a conditional format or data validation on S still calls xlconvect"]
    table = parts(io.BytesIO(copy.data))["xl/tables/table1.xml"]
    assert (b"1+1" in table, b"PECLET" in table) == (True, False)


def test_each_example_in_the_library_workbook_shows_the_add_ins_value():
    book = opened(workbook.build(), data_only=True)
    examples = [row for row in book["Functions"].iter_rows() if str(row[2].value).startswith("=")]
    assert [row[0].value.partition("(")[0] for row in examples] == functions()
    _, _, formula, result, unit = next(row for row in examples if row[0].value.startswith("H_FROM_NU"))
    assert (formula.value, unit.value) == ("=H_FROM_NU(80,1,0.026)", "W/(m²·K)")
    assert (result.value, result.number_format) == (approx(80 * 0.026), "0.000")
    assert not [row[2].value for row in examples if str(row[3].value).startswith("#")]
    assert {name for name, each in book.defined_names.items() if not each.hidden} == set(functions())


def test_an_abandoned_attempt_leaves_no_rows_on_the_working_sheet(copy_of):
    cells = {"A1": 2, "A2": 3, "B1": '=SPHERE_FLOW("air",A1,0.01,20,60,"h")+SUM(PECLET(A1:A2,2))'}
    copy = copy_of(cells | {"B2": "=MAX(V_TERMINAL(A1:A2/1000,1000,1.2,0.000018))"})
    labels = [row[0] for row in list(opened(copy.data)["Portable working"].values)[1:] if row[0]]
    assert set(labels) == {"S!B2"}


def test_a_saved_value_that_owes_nothing_to_our_calls_is_left_alone(tmp_path):
    path = with_saved(tmp_path / "b.xlsx", {"A1": 1, "B1": ("A1+1", 5), "C1": ("PECLET(A1,2)", 7)})
    sheet = opened(make_portable(open_book(path), ".xlsx").data, data_only=True)["S"]
    assert (sheet["B1"].value, sheet["C1"].value) == (5, 2)
