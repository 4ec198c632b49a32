"""Formulas are calculated after those that they read, and a loop is solved or reported."""

import pytest

from xlconvect.engine.calculation import calculate
from xlconvect.engine.influences import Influence
from xlconvect.xlsx.book import Iteration

from .books import at, book_of, calculation_of, shown


def iterated(cells, saved):
    book = book_of(cells, saved=saved)
    book.iteration = Iteration(100, 0.001)
    return calculate(book)


def test_a_chain_is_finished_from_its_far_end():
    calculation = calculation_of({f"A{row}": f"=SUM(A{row + 1}:B{row + 1})+1" for row in range(1, 61)})
    assert calculation.finished == [at(f"A{row}") for row in range(60, 0, -1)]
    assert shown(calculation, "A1") == [60]


def test_only_the_cells_of_a_loop_are_circular():
    cells = {"A1": "=A2", "A2": "=A3+A5", "A3": "=A4", "A4": "=A2", "A5": "=1", "A6": "=IF(TRUE,2,A6)", "A7": "=A7"}
    calculation = calculation_of(cells)
    assert calculation.circular == {at("A2"), at("A3"), at("A4"), at("A7")}
    assert shown(calculation, "A1:A7") == ["#REF!"] * 4 + [1, 2, "#REF!"]


@pytest.mark.parametrize(
    ("first", "second", "solution"),
    [
        ("(A2+2/A2)/2", "A1", 2**0.5),
        ("0.99*A2+1", "A1", 100),  # it needs far more than the workbook's 100 sweeps
        ("A2/2+1E-12", "A1", 2e-12),
        ("A2/2-1E12", "A1", -2e12),
        ("A2*0", "A1", 0),
        ("SUM(A2:A3)/2+1", "MAX(A1:B1)", 2),
        ("PRODUCT(A2:A3)/2+1", "A1", 2),
        ("MATCH(3.5,A2:A3)+2", "A1", 3),
    ],
)
def test_a_loop_settles_on_its_solution(first, second, solution):
    calculation = iterated({"A1": f"={first}", "A2": f"={second}", "C1": "=A1", "C2": "=1"}, {"A1": 1, "A2": 1})
    assert (shown(calculation, "C1"), calculation.kept) == ([pytest.approx(solution, rel=1e-10, abs=0)], {})
    assert [calculation.depends_on(at(a1), Influence.LOOP) for a1 in ("C1", "C2")] == [True, False]


def test_a_small_value_settles_beside_a_larger_one():
    cells = {"A1": "=100+0*A2+0*A1", "A2": "=A2*0.9+0.1+0*A1"}
    assert shown(iterated(cells, {"A1": 100, "A2": 0}), "A2") == [pytest.approx(1, rel=1e-11)]


def test_a_loop_with_no_saved_values_starts_from_blanks():
    assert shown(iterated({"A1": "=A1/2+1"}, {}), "A1") == [pytest.approx(2, rel=1e-11)]


def test_a_loop_that_ends_in_an_error_keeps_its_saved_value_unless_that_is_the_error():
    calculation = iterated({"A1": "=LN(A1)", "B1": "=LN(B1)"}, {"A1": 0.5})
    assert (shown(calculation, "A1:B1"), list(calculation.kept)) == ([0.5, "#NUM!"], [at("A1")])
