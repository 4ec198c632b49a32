"""One odd cell stops no workbook, and a workbook's own functions are its own."""

import os
import signal
import subprocess
import sys

import pytest
from openpyxl.worksheet.table import Table
from pyopenvba import ExcelFile

from tests.support import make_book, parts, rezip, saved_values, with_rows, with_saved
from xlconvect.cells.calling import CellFunction


def test_odd_cells(cli, path):
    cells = {"A1": "Re", "A2": 0.5, "B1": "Cd", "B2": "=CD_SPHERE(T[[#This Row],Re])", "C1": "=C1+1", "XFD1048576": 5}
    cells |= {"C2": "=" + "(" * 99 + "1" + ")" * 99, "C3": "=" + "+".join(["$A$2"] * 1500), "C4": "=SUM(XFD:XFD)"}
    cells |= {"C5": '=SUMIF(XFD1:XFD1048576,">1")', "C6": "=SUM(E1:XFD1048576)"}
    names = {f"in_{a1}": f"S!${a1[0]}${a1[1]}" for a1 in ("B2", "C1", "C2", "C3", "C4", "C5", "C6")}
    book = make_book(path, cells, names, change=lambda book: book["S"].add_table(Table(displayName="T", ref="A1:B2")))
    assert list(cli("calc", book, "--json").json["names"].values()) == ["#REF!", 48, 1, 750, 5, 5, 5]


def test_a_long_chain_that_runs_upwards(calculated, path):
    cells = {f"A{row}": f"=A{row + 1}+1" for row in range(1, 5000)} | {"B1": "=SUM(A1:A4999)"}
    values, _ = calculated(make_book(path, {"B2": "=B1"} | cells))
    assert (values["S!A1"], values["S!B2"]) == (4999, 4999 * 5000 / 2)


def test_a_spill_grows_shrinks_and_is_blocked(calculated, path):
    rows = (
        '<row r="1"><c r="A1"><v>2</v></c><c r="B1"><f>SUM(C2:C9)</f><v>2</v></c>'
        '<c r="C1" cm="1"><f t="array" ref="C1:C2">_xlfn.SEQUENCE(A1)</f><v>1</v></c></row>'
        '<row r="2"><c r="C2"><v>2</v></c></row><row r="5"><c r="C5"><v>100</v></c></row>'
    )
    book = with_rows(path, rows)
    found = [calculated(book, "--set", f"A1={count}")[0] for count in (4, 1, 5)]
    assert [(values["S!B1"], values.get("S!C2")) for values in found] == [(109, 2), (100, None), (100, None)]
    assert calculated(book, "--set", "A1=5")[1]["errors"][0]["error"] == "#SPILL!"


def with_macro(path, source):
    with ExcelFile.create_new(path) as book:
        book.vba_project().add_module("Mine", source.replace("\n", "\r\n"))
        book.save()
    sheet = parts(with_saved(path.with_suffix(".xlsx"), {"A1": ("Reynolds(1,2,4)", 7), "A2": ("[1]!PECLET(2,3)", 6)}))
    return rezip(path, {"xl/worksheets/sheet1.xml": sheet["xl/worksheets/sheet1.xml"]})


def test_a_workbooks_own_macro_wins(cli, tmp_path):
    book = with_macro(tmp_path / "m.xlsm", "Function Reynolds(a, b, c)\n Reynolds = a + b + c\nEnd Function\n")
    (kept,) = cli("calc", book, "--json").json["not_calculated"]
    assert (kept["cell"], "own macro" in kept["reason"]) == ("Sheet1!A1", True)
    assert cli("portable", book, "-o", tmp_path / "p.xlsm").code == 0
    assert b"<f>Reynolds(1,2,4)</f><v>7</v>" in parts(tmp_path / "p.xlsm")["xl/worksheets/sheet1.xml"]


def test_xlwings_wrappers_of_our_functions_are_still_ours(cli, tmp_path):
    wrapper = 'Function REYNOLDS(V, L, nu)\n REYNOLDS = XLPy.CallUDF("xlconvect.udfs", "REYNOLDS", 0)\nEnd Function\n'
    assert cli("calc", with_macro(tmp_path / "m.xlsm", wrapper), "--json").json["not_calculated"] == []


def test_a_workbooks_own_name_wins_if_it_can_be_called(calculated, path):
    names = {"Reynolds": "_xlfn.LAMBDA(_xlpm.a,_xlpm.b,_xlpm.c,_xlpm.a+_xlpm.b+_xlpm.c)", "LMTD": "S!$A$2"}
    values, _ = calculated(make_book(path, {"A1": "=REYNOLDS(1,2,4)", "A2": "=LMTD(5,5)", "A3": "=LMTD*2"}, names))
    assert list(values.values()) == [7, 5, 10]


@pytest.mark.parametrize(("fault", "code", "says"), [(KeyboardInterrupt, 130, ""), (KeyError, 2, "fault in xlconvect")])
@pytest.mark.parametrize("command", ["calc", "portable"])
def test_an_interruption_or_our_own_fault_is_no_cells_error(cli, path, monkeypatch, command, fault, code, says):
    def broken(self, args):
        raise fault

    monkeypatch.setattr(CellFunction, "value", broken)
    monkeypatch.setattr(CellFunction, "results", broken)
    done = cli(command, make_book(path, {"A1": "=IFERROR(CD_SPHERE(1),0)"}), "-o", path.with_name("out.xlsx"))
    assert (done.code, says in done.err, list(path.parent.iterdir())) == (code, True, [path])


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_long_work_shows_progress_and_stops_at_ctrl_c(path):
    import pty

    slow = "=IFERROR(SUM(_xlfn.MAKEARRAY(1000,1000,_xlfn.LAMBDA(_xlpm.r,_xlpm.c,CD_SPHERE(_xlpm.r)))),0)"
    book = make_book(path, {f"A{row}": slow for row in range(1, 100)})
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "xlconvect", "calc", book, "-o", path.with_name("out.xlsx")]
    with subprocess.Popen(command, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"Calculating" not in shown:
            shown += os.read(screen, 100)
        process.send_signal(signal.SIGINT)
    assert (process.returncode, list(path.parent.iterdir())) == (130, [path])


def test_long_ranges_of_one_length_fit_together_wherever_they_end(cli, tmp_path):
    cells = {"B3": 2, "B4": 3, "C2": 10, "C3": 100, "A1": "=SUMPRODUCT(B3:B1048576*C2:C1048575)"}
    cli("calc", make_book(tmp_path / "b.xlsx", cells), "-o", tmp_path / "out.xlsx")
    assert saved_values(tmp_path / "out.xlsx")["S!A1"] == 320
