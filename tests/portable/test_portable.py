"""Portable copies, recalculated by LibreOffice without our extension: an independent run of every closed form."""

import random
import re

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

import xlconvect as x
from tests.office import new_office, saved_again
from tests.support import MIXED, WORKBOOKS, close, equations, make_book, named_cell, parts, rezip, samples, saved_values
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Error
from xlconvect.equations.tree import Number, comparisons_in, name_of
from xlconvect.portable.converting import make_portable
from xlconvect.portable.operands import constant
from xlconvect.xlsx.loading import open_book

from .support import EXTREMES, changed, portable, status

pytestmark = pytest.mark.xdist_group("portable")
# All are in Excel 2016 and in LibreOffice 7.4.
COMMON = """
ABS AND CHOOSE COLUMN COUNT COUNTA COUNTIF EXACT EXP FIND HLOOKUP IF IFERROR INDEX INT ISBLANK ISERROR ISNUMBER ISTEXT
LARGE LEFT LEN LN LOG10 LOOKUP MATCH MAX MEDIAN MIN NA NOT OR PI RADIANS REPT RIGHT ROW SIN SMALL SQRT SUBSTITUTE SUM
SUMIF SUMPRODUCT TANH TRIM VLOOKUP ASINH COSH MID SINH _xlfn.NUMBERVALUE _xlfn.GAMMA.DIST
"""
# The changes to each worked example, and the results that must then be #N/A because they hang on a frozen call.
CHANGES = {
    "plate-air": (["V=9", "properties=CoolProp", "T_s=133"], ""),
    "rough-plate-ratio": (["m_exp=0.7"], ""),
    "rough-plate-shear": (["V=33"], ""),
    "plate-water": (["V=1.2", "T_s=51"], ""),
    "truck-roof": (["V_kmh=80"], "T_a Q_a T_b Q_b T_c Q_c verdict"),
    "chip": (["V=7", "properties=CoolProp", "T_guess=51"], ""),
    "cylinder-water": (["V=0.4"], ""),
    "pin-fin": (["Re_a=300"], ""),
    "tube-bank": (["S_T=0.035", "N_L=6"], ""),
    "plate-oil": (["properties=CoolProp", "T_inf=77"], ""),
    "pipe-wind": (["V=900"], ""),
    "droplet": (["D=1e-4"], "V_t Re_D Cd_drop Nu_D h_avg t_fall L_fall verdict"),
    "khan-cylinder": (["Re_D=500"], "lambda_0 C_friction C_isothermal C_isoflux verdict"),
}


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    return new_office(tmp_path_factory.mktemp("profile"))


@pytest.fixture(scope="module")
def copies(office, tmp_path_factory):
    folder = tmp_path_factory.mktemp("copies")
    made = {path.stem: portable(path, folder / path.name) for path in WORKBOOKS}
    edited = [changed(made[name], folder / f"{name} changed.xlsx", settings) for name, (settings, _) in CHANGES.items()]
    return made, saved_again(office, [*made.values(), *edited])


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)
def test_template_as_shipped(copies, path):
    made, recalculated = (files[path.stem] for files in copies)
    original, values = saved_values(path), saved_values(recalculated)
    assert {cell: status(values.get(cell)) for cell in original} == {c: close(status(v)) for c, v in original.items()}
    errors = {(cell.partition("!")[0], value) for cell, value in values.items() if str(value).startswith("#")}
    unused = {("Portable working", "#NUM!")}  # a method out of its range, which the sheet shows as n/a
    if path.stem in ("line-list", "heat-sink"):
        unused.add(("Portable working", "#VALUE!"))  # the calls of a blank row or of the other kind of fin, unread
    assert errors <= unused
    for sheet in openpyxl.load_workbook(made):
        for content in (cell.value for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            formula = getattr(content, "text", content)  # a frozen call on a range is an array formula
            assert len(formula) <= 8192
            assert max(map(len, re.findall(r'"[^"]*"', formula)), default=0) <= 257
            assert set(re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", formula))) <= set(COMMON.split())
    before, after = parts(path), parts(made)
    assert all(
        before[name] == after[name] for name in before if re.search("chart|drawing|media|styles|theme|Props", name)
    )


@pytest.mark.parametrize("path", [path for path in WORKBOOKS if path.stem in CHANGES], ids=lambda path: path.stem)
def test_template_after_a_change(copies, path, tmp_path):
    settings, frozen = CHANGES[path.stem]
    original = changed(path, tmp_path / "original.xlsx", settings, calculate=True)
    copy = copies[1][f"{path.stem} changed"]
    book = openpyxl.load_workbook(copy, data_only=True)
    names = [name for name in book.defined_names if not re.match("xlc_|local_|fluid_", name)]
    lapsed = {name for name in names if re.match("#N/A|INVALID: this portable copy", str(named_cell(book, name).value))}
    assert lapsed == set(frozen.split())
    # Properties from a table are promised to 0.05%, and a step uses up to three; a difference of results loses more.
    new_temperature = "properties=CoolProp" in settings
    tolerance = {"rel": 1.5e-3, "abs": 1e-3} if new_temperature else {"rel": 1e-9}
    values = saved_values(copy)
    for cell, value in saved_values(original).items():
        if not (frozen and re.search("^#N/A|^INVALID$|^skipped|What to do|this portable copy", str(values.get(cell)))):
            assert status(values.get(cell)) == (
                approx(value, **tolerance) if type(value) in (int, float) else status(value)
            ), cell


def test_a_changed_line_gives_no_stale_answer_and_says_why(copies, office, tmp_path):
    saved = saved_again(office, [changed(copies[0]["line"], tmp_path / "thicker.xlsx", ["t_ins=0.05"])])["thicker"]
    book = openpyxl.load_workbook(saved, data_only=True)
    assert {named_cell(book, name).value for name in ("T_exit", "Q_dot", "p_drop", "time_cool")} == {"#N/A"}
    assert "part of it is frozen" in named_cell(book, "verdict").value


def test_a_changed_coil_gives_no_stale_answer_and_says_why(copies, office, tmp_path):
    saved = saved_again(office, [changed(copies[0]["coil"], tmp_path / "finer.xlsx", ["P_fin=0.0024"])])["finer"]
    book = openpyxl.load_workbook(saved, data_only=True)
    answers = ("Q_dot", "T_exit", "T_exit_i", "p_drop", "p_drop_i", "Q_least", "Q_most", "p_drop_rb")
    assert {named_cell(book, name).value for name in answers} <= {"#N/A", "n/a"}
    assert "part of it is frozen" in named_cell(book, "verdict").value


@pytest.mark.parametrize("words_in_cells", [False, True])
def test_every_closed_form_over_its_bands_and_limits(office, tmp_path, words_in_cells):
    cells, expected, rng = {}, {}, random.Random(3)
    for entry, words, form in (case.values for case in equations() if case.values[2].has_closed_form):
        calls = samples(entry, words, form, rng, 4 if words_in_cells else 40)
        tests = [test for tree in (form.tree, form.better_than(1)) for test in comparisons_in(tree)]
        edges = [
            (name_of(test.left), test.right.value)
            for test in tests
            if test.operator in ("<=", ">=") and isinstance(test.right, Number)
        ]
        for name, edge in dict.fromkeys(() if words_in_cells else edges):
            if name in form.inputs and isinstance(edge, float):
                calls += [
                    [edge * k if n == name else a for n, a in zip(entry.params, calls[0], strict=True)]
                    for k in (0.999, 1, 1.001)
                ]
        for args in calls:
            row, texts = len(expected) + 1, []
            for i, (name, param) in enumerate(entry.params.items()):
                if name == "extrapolate":
                    args[i] = rng.random() < 0.3
                elif words_in_cells and param.optional and rng.random() < 0.3:
                    args[i] = None
                in_cell = words_in_cells or isinstance(args[i], float)
                cells[address := f"{get_column_letter(i + 3)}{row}"] = args[i] if in_cell else None
                texts.append(address if in_cell else "" if args[i] is None else f'"{args[i]}"')
            cells[f"A{row}"] = f"={entry.name}({','.join(texts)})"
            cells[f"B{row}"] = f'=CONV_CHECK("{entry.name}",{",".join(texts)})'
            expected[row] = cells[f"A{row}"], args, entry.scalar_result(args)
    assert len(expected) > 300
    copy = portable(make_book(tmp_path / "sweep.xlsx", cells), tmp_path / "copy.xlsx")
    values = saved_values(saved_again(office, [copy])["copy"])
    assert not [value for value in values.values() if str(value).startswith("frozen")]
    for row, (formula, args, result) in expected.items():
        value, check = values[f"S!A{row}"], values[f"S!B{row}"]
        assert value == (result.value.code if type(result.value) is Error else close(result.value)), (formula, args)
        assert check.startswith(result.status.name), (formula, args)


def test_special_functions_from_tiny_to_huge_arguments(office, tmp_path):
    cells = {f"A{row}": f"={name}({','.join(map(constant, args))})" for row, (name, args) in enumerate(EXTREMES, 1)}
    copy = portable(make_book(tmp_path / "b.xlsx", cells), tmp_path / "copy.xlsx")
    values = saved_values(saved_again(office, [copy])["copy"])
    assert [values[f"S!{a1}"] for a1 in cells] == [close(CATALOGUE[name].value(args)) for name, args in EXTREMES]
    assert {values[f"Portable notes!B{row + 4}"] for row in range(1, len(cells) + 1)} == {"live"}


@pytest.mark.parametrize(
    ("fluid", "p", "low", "high"),
    [
        ("air", 101325, -190, 1726),
        ("water", 101325, 0, 100),
        ("engine oil", 101325, 0, 156),
        ("R134a", 5e5, -60, 150),
        ("MEG-30%", 2e5, -14, 100),
        ("CO2", 8e6, 0, 80),
    ],
)
def test_property_tables(office, tmp_path, fluid, p, low, high):
    names, temperatures = ["rho", "mu", "nu", "k", "cp", "Pr", "alpha", "beta"], np.linspace(low, high, 211)
    rows = range(1, len(temperatures) + 3)
    cells = {
        f"{c}{r}": f'=FLUID_PROP("{fluid}","{n}",$A{r},{p})'
        for c, n in zip("BCDEFGHI", names, strict=True)
        for r in rows
    }
    copy = portable(make_book(tmp_path / "p.xlsx", cells | {f"A{r}": 20 for r in rows}), tmp_path / "copy.xlsx")
    settings = [f"S!A{r}={T}" for r, T in zip(rows, [*temperatures, -260, 2500], strict=True)]
    values = saved_values(saved_again(office, [changed(copy, tmp_path / "new.xlsx", settings)])["new"])
    for column, name in zip("BCDEFGHI", names, strict=True):
        exact = [approx(value, rel=5e-4, abs=0) for value in x.FLUID_PROP(fluid, name, temperatures, p)]
        assert [values[f"S!{column}{r}"] for r in rows] == [*exact, "#NUM!", "#NUM!"]


def test_blanks_text_arrays_names_and_guards(office, tmp_path):
    cells = {
        "A1": 0.5,
        "A2": 1,
        "A3": "7.2 km/h",
        "A4": "In Line",
        "A5": -2,
        "A6": 0.002,
        "A7": 0.003,
        "A8": "Žukauskas",
    }
    formulas = {
        "T_FILM(Z1,10)": ("#VALUE!", "#VALUE!"),
        "T_FILM(NA(),10)": ("#N/A", "#N/A"),
        "-LMTD(A5,A5)^2": (4, 4),
        "1/T_FILM(A5,-A2*2)": (-0.5, -0.5),
        'REYNOLDS(A3,"500 mm",A2)': (1, "#VALUE!"),  # only the text that was there is recognised
        "SUM(CD_SPHERE(A1:A2))": (72, 120),
        "CD_SPHERE(A1:A2)": (48, 96),
        "drag*2": (96, 192),
        "_xlfn.SINGLE([1]!nu_plate(1e6,0.7,Z1,Z1,Z1))": (MIXED, MIXED),
        "NU_BANK(500,0.7,A4,0.025,0.05,0.05,,A8)": (10.2264203517, 0.51 * 500**0.5 * 0.7**0.36),
        'NU_BANK(1e4,0.7,A4,A9,0.04,0.04,A2*9,"grimison")': (76.7211552567, 76.7211552567),
        "V_TERMINAL(A6,1000,1.2,1.8e-5)": (6.72483485414, 6.72483485414),
        "MIN(V_TERMINAL(A6:A7,1000,1.2,1.8e-5))": (6.72483485414, "#N/A"),
        'IF(A1<0.3,FLUID_PROP("engine oil","rho",26.85),0)': (0, 884.1),
    }
    cells |= {f"B{row}": f"={formula}" for row, formula in enumerate(formulas, 1)}
    cells["A9"] = "20 mm"
    cells["C1"] = ArrayFormula("C1:C3", "=CD_SPHERE(A1:A3)")
    copy = tmp_path / "copy.xlsx"
    copy.write_bytes(
        make_portable(open_book(make_book(tmp_path / "b.xlsx", cells, {"drag": "CD_SPHERE(S!$A$1)"})), ".xlsx").data
    )
    settings = ["S!A1=0.25", "S!A3=9 km/h", "S!A7=0.004", "S!A8=Žukauskas Incropera", "S!A4=aligned"]
    files = saved_again(office, [copy, changed(copy, tmp_path / "new.xlsx", settings)])
    before, after = saved_values(files["copy"]), saved_values(files["new"])
    found = {formula: (before[f"S!B{row}"], after[f"S!B{row}"]) for row, formula in enumerate(formulas, 1)}
    assert found == {formula: tuple(map(close, pair)) for formula, pair in formulas.items()}
    assert [after[f"S!C{row}"] for row in (1, 2, 3)] == [96, 24, "#VALUE!"]


def test_the_command(cli, tmp_path):
    book = make_book(tmp_path / "b.xlsx", {"A1": 15, "B1": "=[1]!T_SURFACE(A1,20,600,0.9)", "B2": '=LMTD(A1,2)&"<b>"'})
    office_links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    files = parts(book)
    link = f'<Relationship Id="x" Type="{office_links}/externalLink" Target="externalLinks/externalLink1.xml"/>'
    to_addin = '<Relationship Id="r" Type="externalLinkPath" Target="C:/X/xlconvect.xlam" TargetMode="External"/>'
    reference = (
        f'</sheets><externalReferences><externalReference xmlns:r="{office_links}" r:id="x"/></externalReferences>'
    )
    linked = {
        "xl/workbook.xml": files["xl/workbook.xml"].replace(b"</sheets>", reference.encode()),
        "xl/_rels/workbook.xml.rels": files["xl/_rels/workbook.xml.rels"].replace(
            b"</Relationships>", f"{link}</Relationships>".encode()
        ),
        "xl/externalLinks/externalLink1.xml": b"<externalLink/>",
        "xl/externalLinks/_rels/externalLink1.xml.rels": f"<Relationships>{to_addin}</Relationships>".encode(),
    }
    original = rezip(book, linked).read_bytes()
    done = cli("portable", book, "-o", tmp_path / "p.xlsx")
    assert (done.code, done.err, "S!B1 frozen (T_SURFACE)" in done.out) == (0, "", True)
    assert not [name for name, data in parts(tmp_path / "p.xlsx").items() if b"externalLink" in name.encode() + data]
    notes = [
        (cell.value, cell.data_type) for cell in openpyxl.load_workbook(tmp_path / "p.xlsx")["Portable notes"]["C"][4:]
    ]
    assert notes == [("=T_SURFACE(A1,20,600,0.9)", "s"), ('=LMTD(A1,2)&"<b>"', "s")]
    assert cli("portable", book, "-o", book, "--force").refused("original")
    assert book.read_bytes() == original
