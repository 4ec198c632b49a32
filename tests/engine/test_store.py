"""A formula inherits what its cells depend on, however it reads them and whoever has read them before."""

import pytest

from xlconvect.engine.influences import Influence

from .books import TABLE, at, calculation_of, shown


@pytest.mark.parametrize(
    ("formula", "reads_b3"),
    [
        ("SUM(B2:B4)", True),
        ("SUM(B3:B4)", True),
        ("SUM(B1:B2)", False),
        ("SUM(B4:B5)", False),
        ("SUMPRODUCT(B2:C4*1)", True),
        ("PRODUCT(B2:B4)", True),
        ("MATCH(4,B2:B4,0)", True),
        ("MATCH(20,B3:C3,0)", True),
        ("MATCH(20,C2:C4,0)", False),
        ("IF(TRUE,1,B3)", False),
        ("size", True),
    ],
)
def test_a_changed_input_reaches_just_the_formulas_that_read_it(formula, reads_b3):
    cells = TABLE | {"F1": f"={formula}", "F2": "=SUM(B:B)", "F3": f"={formula}"}
    calculation = calculation_of(cells, {"size": "S!$B$3"}, changed=[at("B3")])
    assert [calculation.depends_on(at(a1), Influence.CHANGED_INPUT) for a1 in ("F1", "F3")] == [reads_b3] * 2


def test_several_influences_add_up():
    calculation = calculation_of(
        {"A1": 1, "A2": "=OTHER()", "B1": "=SUM(A1:A2)", "B2": "=SUM(A1:A2)"}, changed=[at("A1")]
    )
    assert calculation.depends_on(at("B2"), Influence.CHANGED_INPUT)
    assert not calculation.depends_on(at("B2"), Influence.LOOP)
    assert calculation.dependents_of_kept == {at("B1"): at("A2"), at("B2"): at("A2")}


def test_ranges_that_overlap_each_get_their_own_cells():
    formulas = ["PRODUCT(C3:C3,C3:C4)", "PRODUCT(B2:C3)", "PRODUCT(C2:C4)", "MATCH(4,B3:B4,0)", "MATCH(4,B2:B4,0)"]
    cells = {f"F{row}": f"={formula}" for row, formula in enumerate(formulas, 1)}
    assert shown(calculation_of(cells | TABLE | {"C3": "=C2*2"}), "F1:F5") == [16_000, 400, 8000, 2, 3]
