"""`portable --lambda`, and what `calc` and `audit` make of the library's names."""

import re

import openpyxl
import pytest
from pytest import approx

import xlconvect as x
from tests.support import LIBRARY, MIXED, ROOT, make_book, named_cell, parts, rezip, saved_values

from .engines import Formulon

pytestmark = pytest.mark.xdist_group("library")
CELLS = {"A1": 1e6, "A2": 5, "B1": '=NU_PLATE(A1,0.7,"mixed")', "B2": '=2*SPHERE_FLOW("air",A2,0.01,23.4,60,"h")'}


@pytest.fixture
def copy_of(cli, tmp_path):
    def make(cells, names=None):
        done = cli("portable", make_book(tmp_path / "b.xlsx", cells, names), "--lambda", "-o", tmp_path / "copy.xlsx")
        assert (done.code, done.err) == (0, "")
        return tmp_path / "copy.xlsx"

    return make


def edited(path, part, old, new):
    text, count = re.subn(old, new, parts(path)[part].decode())
    assert count
    return rezip(path, {part: text.encode()})


def findings(cli, path):
    (report,) = cli("audit", path, "--json").json
    return [(finding["kind"], finding["cell"]) for finding in report["findings"]]


def test_formulas_stay_and_only_their_names_are_added(copy_of, tmp_path):
    copy = copy_of(CELLS | {"B3": "=[1]!CD_SPHERE(0.5)+1"})
    book = openpyxl.load_workbook(copy)
    assert book.sheetnames == ["S"]
    assert [cell.value for cell in book["S"]["B"]] == [CELLS["B1"], CELLS["B2"], "=CD_SPHERE(0.5)+1"]
    assert {name for name in book.defined_names if name[:4] != "xlc_"} == {"NU_PLATE", "SPHERE_FLOW", "CD_SPHERE"}
    assert not [name for name in book.defined_names if "CYLINDER" in name]
    engine = Formulon(copy, tmp_path / "scratch.xlsx")
    engine.book.set_number(0, 1, 0, 9.0)
    h = x.SPHERE_FLOW("air", 9, 0.01, 23.4, 60, "h")
    assert engine.cells(["B1", "B2", "B3"]) == [approx(MIXED), approx(2 * h, rel=2e-3), approx(49)]


def test_what_the_lambdas_cannot_serve_is_converted(copy_of):
    calls = [
        'FLUID_PROP("R134a","k",20)',
        'FLUID_PROP("air","k",20,2e5)',
        'FLUID_PROP("air","k",-200)',
        'REYNOLDS(1,"25 mm",1)',
        "T_SURFACE(15,20,600,0.9)",
        "V_TERMINAL(0.002,1000,1.2,1.8e-5)",
        "LMTD(2,1)",  # a cell has that name
    ]
    copy = copy_of({f"A{row}": f"={call}" for row, call in enumerate(calls, 1)}, {"LMTD": "S!$A$7"})
    book = openpyxl.load_workbook(copy)
    assert {cell.value[1:] for cell in book["Portable notes"]["C"][4:]} == set(calls)
    assert not [name for name in book.defined_names if name.startswith("xlc_")]


def test_unaltered_lambdas_are_our_functions(cli, copy_of, tmp_path):
    copy = copy_of(CELLS)
    edited(copy, "xl/workbook.xml", r"(?<![\w.])1E-09", "0.000000001")  # as Excel writes it
    assert findings(cli, copy) == []
    assert not {kind for kind, _ in findings(cli, LIBRARY)} & {"overwritten", "stale", "error", "not-checked"}
    done = cli("calc", copy, "--set", "S!A1=1e9")
    assert (done.code, "upper limit" in done.out, "altered" in done.err) == (1, True, False)


def test_a_value_from_the_tables_is_not_stale(cli, copy_of, tmp_path):
    copy = copy_of(CELLS)
    (theirs,), ours = Formulon(copy, tmp_path / "scratch.xlsx").cells(["B2"]), saved_values(copy)["S!B2"]
    assert theirs != approx(ours, rel=1e-8)
    assert findings(cli, edited(copy, "xl/worksheets/sheet1.xml", repr(ours), repr(theirs))) == []
    wrong = edited(copy, "xl/worksheets/sheet1.xml", repr(theirs), repr(theirs * 1.0001))
    assert findings(cli, wrong) == [("stale", "S!B2")]


def test_a_call_beyond_the_lambdas_is_reported(cli, copy_of):
    copy = edited(copy_of(CELLS), "xl/worksheets/sheet1.xml", '"air"', '"argon"')
    assert ("not-checked", "S!B2") in findings(cli, copy)


@pytest.mark.parametrize(
    ("old", "new"),
    [(r"0\.037\b", "0.038"), (r'(name="NU_PLATE"[^>]*>)[^<]*', r"\g<1>_xlfn.LAMBDA(_xlpm.a,_xlpm.b,_xlpm.m,1300)")],
    ids=["a helper", "the function"],
)
def test_an_altered_lambda_is_reported_and_calculated_as_written(cli, copy_of, tmp_path, old, new):
    copy = edited(copy_of({"A1": 1e6, "B1": CELLS["B1"]}, {"result": "S!$B$1"}), "xl/workbook.xml", old, new)
    assert ("overwritten", "NU_PLATE") in findings(cli, copy)
    (as_written,), done = Formulon(copy, tmp_path / "scratch.xlsx").cells(["B1"]), cli("calc", copy, "--json")
    assert done.json["names"]["result"] == approx(as_written) != MIXED
    assert "NU_PLATE: This LAMBDA" in done.err
    assert cli("portable", copy, "-o", tmp_path / "p.xlsx").refused("altered")


def test_the_tank_sheet_stays_live(cli, tmp_path):
    original, copy = ROOT / "workbooks/tank.xlsx", tmp_path / "copy.xlsx"
    said = cli("portable", original, "--lambda", "-o", copy).out
    assert re.search(r"converted instead: (\d+), of which fully live: \1\.", said)
    settings = ["--set=t_roof=0", "--set=V=2", "--set=D=3", "--set=T_in=80"]
    values = cli("calc", original, "--json", *settings).json["names"]
    # The other engine takes minutes to load the whole sheet, so it gets the two calls that the answers rest on.
    book, engine = openpyxl.load_workbook(copy), Formulon(LIBRARY, tmp_path / "scratch.xlsx")
    for name in ("Q_side", "Q_roof"):
        call = re.sub(r"(?<=,)\w+(?=[,)])", lambda given: repr(values[given[0]]), named_cell(book, name).value)
        assert engine.value(call) == approx(values[name], rel=2e-3)


def test_the_heat_sink_sheet_stays_live(cli, tmp_path):
    original, copy = ROOT / "workbooks/heat-sink.xlsx", tmp_path / "copy.xlsx"
    said = cli("portable", original, "--lambda", "-o", copy).out
    assert re.search(r"converted instead: (\d+), of which fully live: \1\.", said)
    book, engine = openpyxl.load_workbook(copy), Formulon(LIBRARY, tmp_path / "scratch.xlsx")
    for fins in ("plates", "pins"):
        settings = [f"--set=fins={fins}", "--set=p_3=30", "--set=flows_in=cfm"]
        values = cli("calc", original, "--json", *settings).json["names"]
        assert cli("calc", copy, "--json", *settings).json["names"]["flow"] == approx(values["flow"])
        written = {name: repr(value).replace("'", '"') for name, value in values.items()}
        for name in ("p_a", "p_e", "T_base"):  # the first trial extrapolates
            pieces = re.split(r"(\b\w+\b)(?![\"(])", named_cell(book, name).value)
            assert engine.value("".join(written.get(each, each) for each in pieces)) == approx(values[name], rel=2e-3)
