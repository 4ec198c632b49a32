"""Helpers that several test modules share."""

import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from xlconvect.cells.catalogue import PHYSICS
from xlconvect.engine import standalone_formula
from xlconvect.physics.declaring import Relation

ROOT = Path(__file__).resolve().parents[1]
LIBRARY = ROOT / "workbooks/library.xlsx"
WORKBOOKS = sorted(set((ROOT / "workbooks").glob("*.xlsx")) - {LIBRARY})
# These files were computed apart from xlconvect, or come from the sources that they name.
REFERENCE = json.loads((ROOT / "tests/data/reference-values.json").read_text("utf-8"))
HEAT_LOSS = json.loads((ROOT / "tests/data/heat-loss.json").read_text("utf-8"))
LINES = json.loads((ROOT / "tests/data/lines.json").read_text("utf-8"))
LINE_VALUES = [case for case in LINES if case["expected"] != "refused" and not case.get("or_refused")]
FINNED = json.loads((ROOT / "tests/data/finned.json").read_text("utf-8"))
FINNED_VALUES = [case for case in FINNED if case["expected"] != "refused"]
EXAMPLES = json.loads((ROOT / "tests/data/worked-examples.json").read_text("utf-8"))
MIXED = 1299.48495353  # NU_PLATE(1e6, 0.7)

# Ordinary values of each argument, as (low, high). The spans of Re and Pr cross every band and limit.
SPANS = {
    **{"Re": (5e-5, 3e8), "Pr": (0.004, 4000), "Re_crit": (8e4, 4e6), "Pr_s": (0.7, 50), "mu_ratio": (0.5, 4)},
    **{"xi_ratio": (0.01, 1.1), "D": (0.02, 0.02), "S_T": (0.018, 0.07), "S_L": (0.009, 0.07), "rows": (1, 24)},
    **{"m": (0.3, 1), "n": (0.2, 0.5), "emissivity": (0.1, 1), "theta": (1, 120), "Lc": (1e-3, 0.1), "L": (0.01, 2)},
    **{"Th_in": (120, 200), "Th_out": (60, 130), "Tc_in": (10, 50), "Tc_out": (40, 90), "h": (2, 200)},
    **{"Ra": (1e-6, 3e12), "angle": (1, 110), "RH": (0.02, 1.2), "p": (2e4, 3e6), "roughness_ratio": (1e-6, 0.08)},
    **{"NTU": (0.01, 20), "Cr": (0.01, 1.1), "effectiveness": (0.02, 1.05), "passes": (1, 4)},
    **{"t": (2e-4, 0.004), "D_fin": (0.018, 0.1)},
}


def draw(rng, name):
    low, high = SPANS.get(name, (0.5, 200))
    value = low * (high / low) ** rng.random()
    return float(round(value)) if name in ("rows", "columns", "passes") else value


def equations():
    """Every method of every function that is an equation, once for each choice of its other words."""
    return [
        pytest.param(entry, {"method": method.name} | words, form, id="-".join([name, method.name, *words.values()]))
        for name, entry in PHYSICS.items()
        if isinstance(entry.function, Relation)
        for method in entry.function.methods.values()
        for words, form in entry.function.cases(method)
    ]


def samples(entry, words, form, rng, count, extrapolate=None):
    """Argument lists. Every other one is in range, however narrow that is; the rest are anywhere."""
    found, tries = [], 0
    while len(found) < count:
        tries += 1
        assert tries < 20_000 * count, f"no draw is in the range of {entry.name}: give its arguments SPANS"
        values = {name: draw(rng, name) for name in form.inputs} | words
        values |= {"Pr": rng.uniform(0.66, 0.76)} if "Pr" in values and rng.random() < 0.2 else {}  # air
        values |= {"roughness_ratio": 0.0} if "roughness_ratio" in values and rng.random() < 0.3 else {}
        if len(found) % 2 or _in_range(form, values):
            found.append([(values | {"extrapolate": extrapolate}).get(name) for name in entry.params])
    return found


def _in_range(form, values):
    try:
        return form.run([values[name] for name in form.inputs]).status <= 1
    except ValueError:
        return False


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel) if type(value) in (float, int) else value


def expect(case):
    return close(case["expected"], case.get("rel"))


def assert_case(case):
    """A case may expect "refused", which is #VALUE! or #NUM!, or allow that by `or_refused`."""
    value = evaluate(case["formula"])["value"]
    if value in ("#VALUE!", "#NUM!") and (case["expected"] == "refused" or case.get("or_refused")):
        return
    assert value == expect(case)


def evaluate(formula):
    answer = standalone_formula.evaluate(formula)
    return answer.as_json() | {"failed": answer.failed}


def run_process(*args, **options):
    command = [sys.executable, *map(str, args)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, timeout=300, **options)


def make_book(path, cells, names=None, change=None):
    """A workbook from {"A1": value, "Other!B2": value}, as openpyxl saves it: with no values for its formulas."""
    book = openpyxl.Workbook()
    book.active.title = "S"
    for address, value in cells.items():
        sheet, _, a1 = address.rpartition("!")
        (book[sheet or "S"] if (sheet or "S") in book else book.create_sheet(sheet))[a1] = value
    for name, text in (names or {}).items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    if change:
        change(book)
    book.save(path)
    return path


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def rezip(path, changed):
    merged = parts(path) | changed
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as package:
        for name, data in merged.items():
            package.writestr(name, data)
    return path


def with_rows(path, rows):
    """A workbook whose first sheet has these rows of raw XML, as Excel writes them."""
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = f'<worksheet xmlns="{main}"><sheetData>{rows}</sheetData></worksheet>'
    return rezip(make_book(path, {}), {"xl/worksheets/sheet1.xml": sheet.encode()})


def with_saved(path, cells, settings=""):
    """A workbook from {"A1": number or ("formula", saved number)}; `settings` are those of its calculation."""
    rows = {}
    for a1, content in cells.items():
        formula, value = content if isinstance(content, tuple) else (None, content)
        inner = (f"<f>{escape(formula)}</f>" if formula else "") + ("" if value is None else f"<v>{value!r}</v>")
        rows.setdefault(int(a1[1:]), []).append(f'<c r="{a1}">{inner}</c>')
    with_rows(path, "".join(f'<row r="{row}">{"".join(sorted(rows[row]))}</row>' for row in sorted(rows)))
    book = re.sub(rb"<calcPr[^>]*>", f"<calcPr {settings}/>".encode(), parts(path)["xl/workbook.xml"])
    return rezip(path, {"xl/workbook.xml": book})


def named_cell(book, name):
    ((sheet, a1),) = book.defined_names[name].destinations
    return book[sheet][a1.replace("$", "")]


def saved_values(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        f"{sheet.title}!{cell.coordinate}": cell.value
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None
    }
