"""A whole workbook is calculated: its arrays, its names, and the cells that keep their saved values."""

import pytest

from xlconvect.engine.calculation import calculate
from xlconvect.engine.influences import Influence

from .books import TABLE, at, book_of, calculation_of, shown


def test_an_array_formula_fills_its_own_cells_as_excel_does():
    calculation = calculation_of({"A1:C2": "={1,2}", "A3:A4": "=Z1", "A5:A5": "={7,8}"})
    assert shown(calculation, "A1:C2") == [1, 2, "#N/A"] * 2
    assert shown(calculation, "A3:B5") == [0, None, 0, None, 7, None]
    assert (calculation.anchor_of(at("C2")), calculation.anchor_of(at("B5"))) == (at("A1"), None)


@pytest.mark.parametrize("obstacle", [{"B2": 5}, {"B2": "=5"}, {"A2:B2": "=5"}])
def test_a_spill_is_blocked_by_any_cell_in_its_way(obstacle):
    calculation = calculation_of({"B1#": "={1;2}"} | obstacle)
    assert shown(calculation, "B1:B2") == ["#SPILL!", 5]


@pytest.mark.parametrize(("cell", "array"), [("A1048576", "{1;2}"), ("XFD1", "{1,2}")])
def test_a_spill_cannot_leave_the_sheet(cell, array):
    assert shown(calculation_of({f"{cell}#": f"={array}"}), cell) == ["#SPILL!"]


def test_a_spill_that_grows_reaches_the_formulas_that_read_its_new_cells():
    calculation = calculation_of({"A1#": "=SEQUENCE(1+B3)", "B1#": "={1;1;2}", "C1": "=SUM(A2:A9)"})
    assert shown(calculation, "C1") == [2 + 3]


def test_a_spill_that_shrinks_clears_its_old_cells():
    calculation = calculation_of({"A1:A3#": "={8;9}"}, saved={"A1": 1, "A2": 2, "A3": 3})
    assert shown(calculation, "A1:A3") == [8, 9, None]


def test_an_array_that_cannot_be_calculated_keeps_its_saved_values():
    calculation = calculation_of({"A1:A2": "=OTHER()", "B1": "=SUM(A1:A1,1)", "B2": "=1"}, saved={"A1": 4})
    assert shown(calculation, "A1:B2") == [4, 5, "#NAME?", 1]
    assert calculation.dependents_of_kept == {at("B1"): at("A1")}


def test_a_formula_can_be_held_at_its_saved_value():
    cells, saved = {"A1": "=1", "A2": "=A1*2", "B1:B2": "=1"}, {"A1": 5, "B1": 6, "B2": 7}
    assert shown(calculation_of(cells, saved=saved, keep_saved=[at("A1"), at("B1")]), "A1:B2") == [5, 6, 10, 7]


def test_with_only_ours_a_saved_value_stands_unless_it_depends_on_our_call():
    cells = {"A1": "=1/4", "A2": "=CD_SPHERE(A1)", "A3": "=A2+1", "A4": "=2", "A5": "=3"}
    calculation = calculation_of(cells, saved={"A1": 0.5, "A2": 1, "A3": 1, "A5": 3}, only_ours=True)
    assert shown(calculation, "A1:A5") == [0.5, 24 / 0.5, 49, 2, 3]
    assert calculation.overruled == {at("A1"): 0.25}


@pytest.mark.parametrize(("formula", "saved", "expected"), [("1/3", 0.33, 0.33), ("1/4", 0, 0.25), ("1E-12", 0, 0)])
def test_precision_as_displayed_keeps_a_saved_value_unless_it_is_a_placeholder(formula, saved, expected):
    book = book_of({"A1": f"={formula}"}, saved={"A1": saved})
    book.precision_as_displayed = True
    assert shown(calculate(book), "A1") == [expected]


def test_an_unverified_call_is_calculated_anew_when_its_input_has_changed():
    calculation = calculation_of({"A1": "B", "A2": "=CODE(A1)"}, saved={"A2": 65}, changed=[at("A1")])
    assert shown(calculation, "A2") == [66]


def test_the_values_of_names():
    names = {"sum": "SUM(row)", "row": "S!$B$2:$C$2", "one": "S!$B$2", "column": "T!$B:$B", "odd": "OTHER()"}
    names |= {"twice": "LAMBDA(x,2*x)", "beside": "S!$A1", "xlc_own": "1", "_xlnm.Print_Area": "S!$A$1"}
    calculation = calculation_of(TABLE, names)
    found = [(str(name), value) for name, value in calculation.names.items()]
    assert found == [("one", 1), ("row", [[1, 10]]), ("column", [[None], [100]]), ("sum", 11)]
    assert [str(site) for site in calculation.sites] == ["sum", "odd", "twice"]


def test_calls_of_ours_are_recorded_on_request_or_if_they_fail():
    cells = TABLE | {"F1": "=CD_SPHERE(1)", "F2": "=CD_SPHERE(-1)", "F3": "=CD_SPHERE(B2:B4)"}
    assert list(calculation_of(cells).records) == [at("F2")]
    records = calculation_of(cells, record=True).records
    assert [(record.args, record.truncated) for (record,) in records.values()] == [
        ([1], False),
        ([-1], False),
        ([1], True),
    ]


def test_a_call_in_a_branch_not_taken_can_be_evaluated_afterwards():
    cells = TABLE | {"F1": "=IF(TRUE,1,drag+CD_SPHERE(B2:B3))", "G1#": "=IF(TRUE,1,CD_SPHERE(B2:B3))"}
    calculation = calculation_of(cells, {"drag": "CD_SPHERE(0.5)", "unused": "CD_SPHERE(1)"})
    calls = {cell: calculation.outline(cell).calls for cell in (at("F1"), at("G1"))}
    found = [calculation.evaluate_skipped_call(cell, ours.call)[0].args for cell in calls for ours in calls[cell]]
    assert found == [[0.5], [1], [[[1], [2]]]]
    assert [str(name) for name in calculation.names_in_cells] == ["drag"]


def test_only_explanatory_text_counts_as_wording():
    cells = {"A1": "=CONV_VERSION()", "A2": "=LEN(A1)", "A3": "=CD_SPHERE(1)", "A4": "=CD_SPHERE({1,0.5})"}
    calculation = calculation_of(cells, record=True)
    assert [calculation.depends_on(at(a1), Influence.WORDING) for a1 in cells] == [True, True, False, False]
