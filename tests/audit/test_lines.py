"""An audit of a workbook that types the functions for lines and tanks."""

import pytest

from tests.support import make_book
from xlconvect.audit.auditing import audit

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
