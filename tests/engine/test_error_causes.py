"""Each error is traced to the cell where it starts."""

from xlconvect.cells.values import Error
from xlconvect.engine.error_causes import error_causes

from .books import at, calculation_of


def origins(cells):
    return {cell.a1: cause.origin.a1 for cell, cause in error_causes(calculation_of(cells)).items()}


def test_an_error_is_followed_to_a_cell_with_the_same_error():
    cells = {"A1": Error("#N/A"), "A2": "=1/0", "A3": "=IFERROR(A1,A2)", "A4": "=CD_SPHERE(A3)", "A5": "=A1"}
    assert origins(cells) == {"A1": "A1", "A2": "A2", "A3": "A2", "A4": "A2", "A5": "A1"}


def test_an_arrays_error_is_followed_to_the_matching_element():
    cells = {"B2": "=1/0", "C2": 1, "B3": "=1/0", "C3": "=1/0", "E5:F6": "=B2:C3*2"}
    assert {a1: origins(cells).get(a1) for a1 in ("E5", "F5", "E6", "F6")} == {
        "E5": "B2",
        "F5": None,
        "E6": "B3",
        "F6": "C3",
    }


def test_each_element_of_our_call_has_its_own_reason():
    found = error_causes(calculation_of({"B2:C3": "=CD_SPHERE({-1,-2;-3,-4})"}))
    for a1, value in {"B2": -1, "C2": -2, "B3": -3, "C3": -4}.items():
        assert f"Re = {value}" in found[at(a1)].reason


def test_a_broken_reference_is_named():
    cells = {"A1": "=#REF!+1", "A2": "=Gone!A1", "A3": "=LET(x,1,x+speed)", "A4": "=f(1)", "A5": "=LET(f,1,f/0)"}
    found = error_causes(calculation_of(cells, {"f": "LAMBDA(n,IF(n,f(n-1),typo))"}))
    for a1, word in {"A1": "deleted", "A2": "Gone", "A3": "speed", "A4": "typo", "A5": "zero"}.items():
        assert word in found[at(a1)].reason
