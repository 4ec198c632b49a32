"""A saved value is stale if its formula cannot have given it."""

import pytest

from xlconvect.engine.calculation import calculate
from xlconvect.engine.staleness import stale_values
from xlconvect.xlsx.book import Iteration

from .books import at, book_of, calculation_of


def stale(calculation):
    return [difference.cell.a1 for difference in stale_values(calculation)]


@pytest.mark.parametrize("formula", ["A1-A2", "SUM(A1,A3)", "SUM(A2:A3)", "SUM({1E6,-1E6})", "SUM((A1:A2-A2)/2)"])
def test_noise_in_proportion_to_a_sums_terms_is_allowed(formula):
    cells = {"A1": 1e6, "A2": 1e6, "A3": -1e6, "B1": f"={formula}", "B2": f"={formula}"}
    assert stale(calculation_of(cells, saved={"B1": 1e-9, "B2": 1e-6})) == ["B2"]


def test_each_stale_cell_of_an_array_and_its_readers_are_listed():
    cells = {"A1:A2#": "={1;2}", "B1": "=SUM(A1:A2)", "B2": "=SUM(A1:A2)", "B3": "=A1", "B4": "=5"}
    calculation = calculation_of(cells, saved={"A1": 1, "A2": 9, "B1": 10, "B2": 10, "B3": 1})
    assert stale_values(calculation) == [(at("B1"), 10, 3), (at("A2"), 9, 2), (at("B2"), 10, 3)]


def test_noise_that_is_passed_on_through_a_spill_is_not_stale():
    cells = {"A1:A2#": "={1;1}-1", "B1": "=SUM(A1#)*1E15", "C1": "=7", "C2": "=SUM(A1:A2)*1E15"}
    assert stale(calculation_of(cells, saved={"A1": 1e-15, "A2": 0, "B1": 1, "C1": 8, "C2": 1})) == ["C1"]


def test_a_value_that_a_changed_input_reaches_is_not_stale():
    cells = {"A1": 2, "B1": "=A1", "B2": "=2"}
    assert stale(calculation_of(cells, saved={"B1": 1, "B2": 1}, changed=[at("A1")])) == ["B2"]


def test_a_circular_reference_is_stale_whatever_was_saved():
    assert stale(calculation_of({"A1": "=A1"}, saved={"A1": 1})) == ["A1"]


@pytest.mark.parametrize(("saved", "expected"), [(2.003, []), (2.005, ["A1"])])
def test_the_iteration_setting_excuses_only_a_loop(saved, expected):
    book = book_of({"A1": "=A1/2+1", "B1": "=2"}, saved={"A1": saved, "B1": 2.0001})
    book.iteration = Iteration(100, 0.001)
    assert stale(calculate(book)) == [*expected, "B1"]


def test_a_value_from_the_workbooks_copy_of_our_lambda_is_not_stale():
    cells = {"A1": "=CD_SPHERE(1)", "A2": "=CD_SPHERE(1)", "A3": "=A2*0+CD_SPHERE(1)", "A4": "=T_FILM(0,2)"}
    book = book_of(cells, {"CD_SPHERE": "LAMBDA(x,25/x)"}, {"A1": 25, "A2": 26, "A3": 25, "A4": 7})
    assert stale(calculate(book)) == ["A1", "A2", "A3", "A4"]
    book.library_lambdas.add("CD_SPHERE")
    assert stale(calculate(book)) == ["A2", "A3", "A4"]
