"""How a sheet reads: its equations, its drawing, its pages, and what `calc` prints of it."""

import math
import re

import openpyxl
import pytest
from lxml import etree
from pytest import approx

from tests.office import new_office
from tests.support import ROOT, WORKBOOKS, named_cell, parts
from xlconvect.templates import notation
from xlconvect.templates.notation import Level, Run

workbooks = pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)
RELEASED = ROOT / "tests/released/0.1.0/workbooks"


def test_notation():
    assert notation.equation("mu_s^0.25") == [Run("μ", italic=True), Run("s", Level.BELOW), Run("0.25", Level.ABOVE)]
    assert notation.plain(notation.equation("Re_x^(−0.2) ≤ 5e5")) == "Reₓ⁻⁰˙² ≤ 5×10⁵"
    assert notation.plain(notation.equation("10^(0.47·b) + mu_ratio^2")) == "10^(0.47·b) + (μ/μₛ)²"
    assert notation.plain(notation.equation("1e5^0.5·x/5e5")) == "(10⁵)⁰˙⁵·x/(5×10⁵)"
    assert notation.prose("a side of 350 K") == [Run("a side of 350 K")]


@pytest.mark.parametrize(
    ("V", "equation", "band"),
    [  # Hilpert's table
        (0.5, "0.683·Reᴅ⁰˙⁴⁶⁶·Pr¹ᐟ³", "For 40 < Reᴅ ≤ 4000."),
        (5, "0.193·Reᴅ⁰˙⁶¹⁸·Pr¹ᐟ³", "For 4000 < Reᴅ ≤ 4×10⁴."),
        (20, "0.027·Reᴅ⁰˙⁸⁰⁵·Pr¹ᐟ³", "For Reᴅ > 4×10⁴."),
    ],
)
def test_the_band_in_use(shown, V, equation, band):
    cell = shown("pipe-wind", V=V)
    assert cell("xlc_equation_Nu_D") == equation
    assert cell("xlc_details_Nu_D") == f"{band}  Range: 0.4 ≤ Reᴅ ≤ 4×10⁵, Pr ≥ 0.7."


def test_the_sources_follow_the_method_and_the_fluid(shown):
    cell = shown("cylinder", method="whitaker", fluid="engine oil", T_inf=60, T_s=70)
    assert cell("xlc_source_1").startswith("[1] Incropera et al., Table A.5")
    assert cell("xlc_source_2").startswith("[2] Whitaker (1972)")


def worked_out(text, **symbols):
    """An equation as it is shown, read as a checker with a calculator would read it."""
    small = "⁰¹²³⁴⁵⁶⁷⁸⁹˙⁻ᐟ"
    text = re.sub(f"[{small}]+", lambda power: f"**({power[0].translate(str.maketrans(small, '0123456789.-/'))})", text)
    for shown_as, python in {"·": "*", "×": "*", "−": "-", "^": "**", "Reᴅ": "Re", "Reʟ": "Re", "Prₛ": "Pr_s"}.items():
        text = text.replace(shown_as, python)
    return eval(text.rpartition(" = ")[2], {"exp": math.exp}, symbols)


@pytest.mark.parametrize(
    ("name", "step", "settings"),
    [
        ("cylinder", "Nu_D", {}),
        ("cylinder", "Cd_total", {}),
        *(("cylinder", "Nu_D", {"method": "zukauskas", "D": D}) for D in (5e-5, 1e-3, 0.05, 0.6)),
        ("cylinder", "Nu_D", {"method": "zukauskas", "fluid": "water", "T_inf": 2, "T_s": 20, "V": 1}),
        *(("plate", "Nu_L", {"method": method, "V": V}) for method in ("mixed", "mills") for V in (1.2, 15)),
        ("plate", "Cf_avg", {}),
        *(("sphere", "Cd_total", {"V": V}) for V in (0.15, 1)),
    ],
)
def test_the_equation_shown_gives_the_value_shown(shown, name, step, settings):
    cell = shown(name, **settings)
    symbols = {"Re": cell("Re_L" if name == "plate" else "Re_D"), "Pr": cell("Pr_f")}
    symbols |= {"Pr_s": cell("Pr_s")} if name == "cylinder" else {}
    assert worked_out(cell(f"xlc_equation_{step}"), **symbols) == approx(cell(step))


def test_every_remark_is_printed_and_the_worst_is_the_verdict(shown):
    cell = shown("bank", S_T=0.07, N_L=2, V=0.5, T_s=41)
    assert cell("verdict").startswith("NOTE")
    assert re.findall(r"• (\w+): NOTE", cell("xlc_reasons")) == ["T_ref", "p_drop"]
    assert cell("xlc_check_Nu_D") in cell("xlc_reasons")  # T_ref has given this reason already
    assert shown("bank")("xlc_reasons") == "None."


@workbooks
def test_symbols_are_typeset_and_names_are_beside_them(path):
    book = openpyxl.load_workbook(path, data_only=True)
    sheet = book["Calculation"]
    texts = [str(cell.value) for row in sheet["A1" : f"C{sheet.max_row - 1}"] for cell in row]
    assert not [text for text in texts if re.search(r"\w_\w|, else ", text)]
    for name in (name for name, entry in book.defined_names.items() if not entry.hidden and name != "verdict"):
        if "Calculation" in book.defined_names[name].value:
            assert sheet.cell(named_cell(book, name).row, 8).value == name


@workbooks
def test_the_drawing_has_a_flow_and_a_dimension(path):
    drawing = etree.fromstring(parts(path)["xl/drawings/drawing1.xml"])
    (group,) = drawing.iter("{*}grpSp")
    assert len(list(group.iter("{*}tailEnd"))) > len(list(group.iter("{*}headEnd"))) > 0
    numbers = [element.get("id") for element in drawing.iter("{*}cNvPr")]
    assert len(set(numbers)) == len(numbers)


def test_each_prints_on_few_pages(tmp_path):
    new_office(tmp_path / "profile", recalculates=False).convert("pdf", tmp_path, *WORKBOOKS)
    pages = {pdf.stem: len(re.findall(rb"/Type ?/Page\b", pdf.read_bytes())) for pdf in tmp_path.glob("*.pdf")}
    most = {"coil": 4, "heat-sink": 4, "line": 3, "tank": 3, "line-list": 8}  # 200 rows take five pages
    assert {name for name, count in pages.items() if 1 <= count <= most.get(name, 2)} == {p.stem for p in WORKBOOKS}


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.xlsx")), ids=lambda path: path.stem)
def test_every_released_name_keeps_its_value(cli, calc, path):
    was, now = cli("calc", path, "--json").json["names"], calc(path.stem)
    numbers = {name: value for name, value in was.items() if isinstance(value, float)}
    assert was.keys() <= now.keys()
    assert {name: now[name] for name in numbers} == approx(numbers, rel=1e-12)


@pytest.mark.parametrize("folder", [ROOT / "workbooks", RELEASED], ids=["now", "released"])
def test_calc_prints_the_answer_first(cli, folder):
    lines = cli("calc", folder / "plate-water.xlsx").out.splitlines()
    assert lines[:2] == ["verdict = OK: every check passes.", "Q_a = 55,064 W"]
    assert lines[4:7] == ["", "Inputs (the shaded cells)", "  V = 0.6 m/s"]
    assert lines[lines.index("(b) Free-stream properties") + 1].startswith("  Re_b = ")
    printed = [line.split()[0] for line in lines if " = " in line]
    assert sorted(printed) == sorted(cli("calc", folder / "plate-water.xlsx", "--json").json["names"])


def test_calc_gives_an_answer_in_the_unit_picked_too(cli):
    out = cli("calc", ROOT / "workbooks/pipe.xlsx", "--set", "T_s_unit=°F", "--set", "T_in=5").out
    assert "T_s = 5 °C (41 °F)\n" in out
