"""`calc`, `audit` and `portable` hand a function its whole columns, also where the formula is no array formula."""

import pytest
from pytest import approx

from tests.office import new_office, saved_again
from tests.portable.support import changed, portable
from tests.support import make_book, saved_values

OIL = [(20, 880, 0.2, 0.14, 1880), (60, 856, 0.03, 0.135, 2000), (100, 832, 0.01, 0.13, 2200)]
IN_COLUMNS = {
    f"{column}{row}": value for row, values in enumerate(OIL, 1) for column, value in zip("ABCDE", values, strict=True)
}
IN_ROWS = {
    f"Rows!{column}{row}": value
    for column, values in zip("ABC", OIL, strict=True)
    for row, value in enumerate(values, 1)
}
COLUMNS = "A1:A3,B1:B3,C1:C3,D1:D3,E1:E3"
NAMES = {"temperatures": "S!$A$1:$A$3", "densities": "S!$B$1:$B$3"}
OIL_NAME = {"oil": "FLUID_DEFINE(S!$A$1:$A$3,S!$B$1:$B$3,S!$C$1:$C$3,S!$D$1:$D$3,S!$E$1:$E$3)"}
RHO_AT_70 = 850  # a quarter of the way from 856 to 832


def density(fluid):
    return f'=FLUID_PROP({fluid},"rho",G1)'


# Each way has its formulas, of which H1 gives the density, and its defined names.
WAYS = {
    "in its own cell": ({"G2": f"=FLUID_DEFINE({COLUMNS})", "H1": density("G2")}, {}),
    "nested": ({"H1": density(f"FLUID_DEFINE({COLUMNS})")}, {}),
    "inside IF": ({"H1": density(f'IF(G1>0,FLUID_DEFINE({COLUMNS}),"water")')}, {}),
    "named columns": ({"H1": density("FLUID_DEFINE(temperatures,densities,C1:C3,D1:D3,E1:E3)")}, NAMES),
    "a named fluid": ({"H1": density("oil")}, OIL_NAME),
    "whole columns": ({"G2": "=FLUID_DEFINE(A:A,B:B,C:C,D:D,E:E)", "H1": density("G2")}, {}),
    "named whole columns": ({"H1": density("FLUID_DEFINE(column_T,B:B,C:C,D:D,E:E)")}, {"column_T": "S!$A:$A"}),
    "spare rows": ({"H1": density("FLUID_DEFINE(A1:A9,B1:B9,C1:C9,D1:D9,E1:E9)")}, {}),
    "rows": ({"H1": density("FLUID_DEFINE(Rows!A1:C1,Rows!A2:C2,Rows!A3:C3,Rows!A4:C4,Rows!A5:C5)")}, {}),
    "some constants": ({"G2": '=FLUID_DEFINE(A1:A3,B1:B3,C1:C3,0.135,2000,"oil")', "H1": density("G2")}, {}),
    "arithmetic": ({"G2": "=FLUID_DEFINE(A1:A3,B1:B3*1,C1:C3,D1:D3,E1:E3)", "H1": density("G2")}, {}),
    "a check": ({"H1": f'=IF(LEFT(CONV_CHECK("FLUID_DEFINE",{COLUMNS}),2)="OK",850,0)'}, {}),
}


@pytest.fixture(params=WAYS)
def book(request, tmp_path):
    cells, names = WAYS[request.param]
    return make_book(tmp_path / "oil.xlsx", IN_COLUMNS | IN_ROWS | {"G1": 70} | cells, names)


def test_calc_and_audit_read_every_row(book, cli, tmp_path):
    assert cli("calc", book, "-o", tmp_path / "out.xlsx").code == 0
    assert saved_values(tmp_path / "out.xlsx")["S!H1"] == approx(RHO_AT_70)
    (audit,) = cli("audit", tmp_path / "out.xlsx", "--json").json
    assert [each for each in audit["findings"] if each["severity"] in ("error", "warning")] == []


def test_a_portable_copy_reads_every_row_and_lapses_when_the_last_changes(book, tmp_path):
    copy = portable(book, tmp_path / "copy.xlsx")
    assert saved_values(copy)["S!H1"] == approx(RHO_AT_70)
    edited = changed(copy, tmp_path / "edited.xlsx", ["S!B3=800", "Rows!C2=800"], calculate=True)
    assert saved_values(edited)["S!H1"] in ("#N/A", 0)


def test_a_portable_copy_lapses_when_a_whole_column_gains_a_row(tmp_path):
    cells, _ = WAYS["whole columns"]
    copy = portable(make_book(tmp_path / "oil.xlsx", IN_COLUMNS | {"G1": 70} | cells), tmp_path / "copy.xlsx")
    assert saved_values(changed(copy, tmp_path / "hotter.xlsx", ["S!G1=80"], calculate=True))["S!H1"] == approx(844)
    assert saved_values(changed(copy, tmp_path / "longer.xlsx", ["S!A40=120"], calculate=True))["S!H1"] == "#N/A"


def test_a_copy_with_lambdas_reads_every_row(book, cli, tmp_path):
    assert cli("portable", book, "--lambda", "-o", tmp_path / "copy.xlsx").code == 0
    assert saved_values(tmp_path / "copy.xlsx")["S!H1"] == approx(RHO_AT_70)


def test_libreoffice_recalculates_the_copies(tmp_path):
    copies = []
    for number, (cells, names) in enumerate(WAYS.values()):
        book = make_book(tmp_path / f"oil{number}.xlsx", IN_COLUMNS | IN_ROWS | {"G1": 70} | cells, names)
        copies.append(portable(book, tmp_path / f"copy{number}.xlsx"))
    saved = saved_again(new_office(tmp_path / "profile"), copies)
    densities = {way: saved_values(saved[copy.stem])["S!H1"] for way, copy in zip(WAYS, copies, strict=True)}
    assert densities == dict.fromkeys(WAYS, approx(RHO_AT_70))


@pytest.mark.parametrize("subject", ['"FLUID_DEFINE"', '"fluid_define"', "G1"])
def test_a_check_sees_a_slip_in_the_last_row(subject, cli, tmp_path):
    cells = IN_COLUMNS | {"E3": 2.2, "G1": "FLUID_DEFINE", "H1": f"=CONV_CHECK({subject},{COLUMNS})"}
    book = make_book(tmp_path / "oil.xlsx", cells)
    cli("calc", book, "-o", tmp_path / "out.xlsx")
    for path in (tmp_path / "out.xlsx", portable(book, tmp_path / "copy.xlsx")):
        assert saved_values(path)["S!H1"].startswith("OUTSIDE: cp = 2.2")


def test_an_audit_sees_a_slip_in_the_last_row(cli, tmp_path):
    book = make_book(tmp_path / "oil.xlsx", IN_COLUMNS | {"E3": 2.2, "H1": f"=FLUID_DEFINE({COLUMNS})"})
    assert "in the row at T = 100" in cli("audit", book).out


def test_any_other_function_shows_its_first_result(cli, tmp_path):
    book = make_book(tmp_path / "oil.xlsx", IN_COLUMNS | {"H1": "=REYNOLDS(A1:A3,2,4)"})
    cli("calc", book, "-o", tmp_path / "out.xlsx")
    assert saved_values(tmp_path / "out.xlsx")["S!H1"] == 10
    assert "shows only the first result" in cli("audit", book).out
