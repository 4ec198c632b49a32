"""An audit of a workbook that types the functions for lines and tanks."""

import pytest

from tests.support import make_book
from xlconvect.audit.auditing import audit
from xlconvect.audit.explaining import explain
from xlconvect.cells.catalogue import CATALOGUE

WOOL = "K_DEFINE({50;100;200;300},{0.041;0.047;0.064;0.088})"


@pytest.mark.parametrize("k", [WOOL, "B3"])
@pytest.mark.parametrize(
    "call",
    [
        'LINE_LOSS("air",3,B1,500,B2,0.3,90,"water",0.5,0.006,50,0.04,{k},"Q")',
        'LINE_COOLDOWN("air",3,B1,B2,0.3,90,40,"water",0.006,0.04,{k})',
        'CYLINDER_INSULATION("air",0,B1,1,B2,0.1,300,{k},55)',
        'CYLINDER_LOSS("air",0,B1,1,B2,0.1,300,"80 mm",{k},"Q")',
    ],
)
def test_a_table_of_k_is_no_fault_and_hides_none(tmp_path, call, k):
    cells = {"A1": "Pipe OD", "B1": 0.1143, "C1": "m", "A2": "Air temperature", "B2": 30, "C2": "°C"}
    cells |= {"A3": "Insulation", "B3": f"={WOOL}", "A4": "Result", "B4": "=" + call.format(k=k)}

    def warnings(**changed):
        findings = audit(make_book(tmp_path / "line.xlsx", cells | changed)).findings
        return [found for found in findings if found.severity == "warning" and found.kind == "units"]

    assert not warnings()
    assert warnings(C2="°F")


@pytest.mark.parametrize(("output", "step"), [("dP", "f_i = "), ("T_s_out", "T_s = "), ("Q", "Q = ")])
def test_the_working_is_that_of_the_output_asked_for(output, step):
    call = ["air", 3.0, 0.1143, 500.0, 0.0, 0.3, 90.0, "water", 0.5, 0.006, 50.0, 0.04, 0.04, output]
    shown = explain(CATALOGUE["LINE_LOSS"], call)
    assert any(str(line).startswith(step) for line in shown.whole)
    assert ("last metre" in shown.notation) == (output == "T_s_out")
    assert "Wagner" in shown.facts.source  # water's equation of state


def wiring(tmp_path, formulas):
    """The findings on wiring, for a DN100 pipe and these (label, formula, unit) below it."""
    rows = [("Size", "DN100", "-"), ("OD", "=PIPE_SIZE(B1)", "m"), ("Air temperature", 10, "°C"), *formulas]
    cells = {f"{column}{n}": value for n, row in enumerate(rows, 1) for column, value in zip("ABC", row, strict=True)}
    return [found for found in audit(make_book(tmp_path / "line.xlsx", cells)).findings if found.kind == "wiring"]


def test_answers_side_by_side_are_not_steps_passed_over(tmp_path):
    answers = [
        ("Surface temperature", '=LINE_LOSS("air",3,B2,500,B3,0.3,90,"water",0.5,0.006,50,0.04,0.04,"T_s_in")', "°C"),
        ("Heat loss", '=CYLINDER_LOSS("air",3,B2,1,B3,0.3,90,0.06,0.04,"Q")', "W"),
        ("Thickness", '=CYLINDER_INSULATION("air",3,B2,1,B3,0.3,90,0.04,15,30)*1000', "mm"),
    ]
    assert not wiring(tmp_path, answers)
