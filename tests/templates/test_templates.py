"""The shipped workbooks, read with openpyxl."""

import io
import re

import openpyxl
import pytest
from pytest import approx

from tests.support import EXAMPLES, ROOT, WORKBOOKS, named_cell, parts, saved_values
from tools import generate
from xlconvect.physics.plate import FRICTION_CROSSOVER
from xlconvect.templates import builder, fingerprints, template
from xlconvect.templates.sheet import REASON
from xlconvect.xlsx.loading import open_book

examples = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["template"])
workbooks = pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)


def test_every_template_is_shipped():
    wanted = {example["template"] for example in EXAMPLES} | {"plate", "cylinder", "sphere", "bank", "pipe"}
    wanted |= {"coil", "heat-sink", "line", "line-list", "tank"}
    assert {path.stem for path in WORKBOOKS} == set(template.names()) == wanted


@examples
def test_results(example):
    path = ROOT / f"workbooks/{example['template']}.xlsx"
    formulas, values = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    for name, given in example["inputs"].items():
        cell = named_cell(formulas, name)
        assert (cell.value, cell.offset(0, 1).value.replace("–", "-")) == (given["value"], given["unit"])
        assert any(cell.coordinate in rule.sqref for rule in cell.parent.data_validations.dataValidation)
    for name, result in example["results"].items():
        cell = named_cell(values, name)
        assert named_cell(formulas, name).data_type == "f"
        assert (cell.value, cell.offset(0, 1).value.replace("–", "-")) == (
            approx(result["expected"], rel=1e-8),
            result["unit"],
        )
        if "published" in result:
            published = named_cell(values, f"xlc_published_{name}")
            assert published.value == result["published"]
            assert published.offset(0, 2).value == approx(result["expected"] / result["published"] - 1, abs=1e-8)
            assert published.offset(0, 3).value == result.get("why_it_differs", "rounding")
            assert "why_it_differs" in result or cell.value == approx(result["published"], rel=5e-3)


@workbooks
def test_fit_to_issue(path):
    book, xml = openpyxl.load_workbook(path), parts(path)
    assert not [value for value in saved_values(path).values() if str(value).startswith("#")]
    assert named_cell(openpyxl.load_workbook(path, data_only=True), "verdict").value.startswith(("OK", "NOTE"))
    assert book.custom_doc_props["xlconvect template"].value == path.stem
    assert b"fullCalcOnLoad" not in xml["xl/workbook.xml"]
    assert not [name for name in xml if "vba" in name or "external" in name]
    assert len({name.lower() for name in book.defined_names}) == len(book.defined_names)
    assert not [
        name
        for name in book.defined_names
        if name.upper() in generate.CATALOGUE or re.fullmatch(r"(?i)[a-z]{1,3}\d+|r|c", name)
    ]
    assert book["Calculation"]._charts
    plain_numbers = set("012346")  # those of geometry and powers
    if path.stem == "plate":
        plain_numbers.add(f"{FRICTION_CROSSOVER:g}")
    if path.stem == "pipe":
        plain_numbers |= {"0.3", "0.01", "0.1", "24"}  # Nu at rest, the balance's tolerance and the charts' spans
    if path.stem in ("line", "tank"):
        plain_numbers |= {"0.3", "3.5", "0.01", "0.1"}  # the same, and the exponent of Churchill's rule for a roof
    if path.stem == "coil":
        plain_numbers |= {"1.27", "0.3", "0.000001", "100"}  # Schmidt's equal fin, a test of equality, and percent
    if path.stem == "tank":
        plain_numbers.add("9500000")  # just inside the limit on Re; the printed equation shows it
    if path.stem == "heat-sink":  # the channel's correlations have no function, so the sheet prints them in full
        plain_numbers |= {"0.664", "3.65", "3.44", "24", "1.3553", "1.9467", "1.7012", "0.9564", "0.2537", "5", "0.42"}
        plain_numbers.add("0.001")  # how closely the fan's point must close
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToHeight == 0
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            formula = cell.value
            bare = re.sub(r'"[^"]*"', "", formula)  # an array formula is no str, and fails here
            assert not re.search(r"\b(LET|LAMBDA)\(", bare)
            assert len(formula) <= 8192
            assert max(map(len, re.findall(r'"[^"]*"', formula)), default=0) <= 257
            assert '*"' not in formula  # Excel's wildcards fail on long text
            assert ",," not in formula  # the Calc extension would rewrite a skipped argument
            is_check = sheet.title == "Calculation" and cell.column >= REASON
            if sheet.title not in ("Equations", "Lines", "Insulation") and not is_check:  # those hold bands and spans
                assert set(re.findall(r"(?<![\w$.])\d[\d.]*", bare)) <= plain_numbers


@workbooks
def test_the_committed_workbook_is_what_the_builder_makes(path):
    def rounded(file):  # the last digits of a power differ between processors
        number = re.compile(rb"-?\d+\.\d{9,}(e-?\d+)?", re.IGNORECASE)
        return {
            name: number.sub(lambda m: b"%.7g" % (round(float(m[0]), 13) + 0), data)
            for name, data in parts(file).items()
        }

    assert rounded(io.BytesIO(builder.build(template.load(path.stem)))) == rounded(path), "run tools/generate.py"


@workbooks
def test_its_version_has_its_fingerprint(path):
    stored = generate.VERSIONS / fingerprints.file_name(path.stem, template.load(path.stem).version)
    assert stored.read_text("utf-8") == fingerprints.fingerprint(open_book(path)), "run tools/generate.py"


@pytest.mark.parametrize("path", generate.TEXTS)
def test_generated_text_is_fresh(path):
    assert (ROOT / path).read_text("utf-8") == generate.TEXTS[path](), "run tools/generate.py"


@pytest.mark.parametrize(
    ("name", "settings", "result", "factor"),
    [
        ("plate-air", {"V": 4}, "Q_dot", 2),
        ("plate-oil", {"V": 8}, "F_drag", 8),
        ("plate-water", {"V": 1.2}, "Q_c", 2**0.8),
        ("rough-plate-ratio", {"m_exp": 0.45}, "ratio", 2),
        ("rough-plate-shear", {"V": 100}, "tau_s", 2**1.9),
        ("truck-roof", {"V_kmh": 210}, "h_avg", 2**0.8),
        ("chip", {"V": 20}, "h_x", 2**0.85),
        ("cylinder-water", {"V": 3}, "Q_dot", 2**0.805),
        ("pin-fin", {"Q_a": 60}, "Q_b_table", 2),
        ("tube-bank", {"V": 20}, "p_drop", 2**1.85),
        ("pipe-wind", {"L": 3}, "Q_dot", 3),
        ("droplet", {"c_p": 1400}, "L_fall", 2),
        ("khan-cylinder", {"Re_D": 2500}, "Nu_isoflux", 0.5),
        ("plate", {"W": 2}, "F_drag", 2),
        ("bank", {"N_T": 40}, "Q_dot", 2),
    ],
)
def test_results_scale_as_the_physics_says(calc, name, settings, result, factor):
    assert calc(name, **settings)[result] == approx(calc(name)[result] * factor)


@pytest.mark.parametrize("example", [e for e in EXAMPLES if "fluid" in e], ids=lambda example: example["template"])
def test_live_properties_land_near_the_tables(calc, example):
    tabulated, live = calc(example["template"]), calc(example["template"], properties="CoolProp")
    assert [value for name, value in tabulated.items() if name.endswith("_read")] == example["tabulated_at_C"]
    # Old tables differ from CoolProp by a percent or two, and two sources read theirs 5 to 7 K off the film.
    assert {name: live[name] for name in example["results"]} == approx(
        {n: tabulated[n] for n in example["results"]}, rel=0.05
    )
    assert any(live[name] != tabulated[name] for name in example["results"])


def test_the_sheet_says_when_its_tables_or_comparison_lapse(calc, cli, tmp_path):
    assert calc("pipe-wind", T_s=150)["verdict"].startswith("WARNING: a temperature has changed")
    assert calc("pipe-wind", T_s=150, T_ref_read=80)["verdict"].startswith("OK")
    assert calc("pipe-wind", T_s=150, properties="CoolProp")["verdict"].startswith("OK")
    assert calc("pipe-wind", errors=True, V=800)["verdict"].startswith("OUTSIDE: Re")
    assert calc("plate-air", errors=True, W="")["verdict"] == template.BAD_INPUT
    loosely = calc("plate", errors=True, method="Turbulent ")  # the functions accept this, but an IF cannot
    assert (loosely["verdict"], loosely["F_drag"]) == (template.BAD_INPUT, "#N/A")
    assert "overlap" in calc("tube-bank", errors=True, S_T=0.01)["verdict"]
    assert calc("pipe-wind", errors=True, properties="other")["verdict"] == template.BAD_INPUT
    assert calc("chip", P_chip=0.1)["verdict"].startswith("WARNING: the guess")
    cli("calc", ROOT / "workbooks/pipe-wind.xlsx", "--set", "V=9", "-o", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert "no longer applies" in named_cell(book, "xlc_comparison").value
    assert named_cell(book, "xlc_difference_Q_dot").value == "n/a"


def test_a_chart_that_leaves_the_range_has_no_error_cells(calc):
    assert calc("pipe-wind", V=70)["verdict"].startswith("OK")


def _methods(name):
    return next(given.choices for given in template.load(name).inputs if given.name == "method")


@pytest.mark.parametrize(
    ("name", "method"), [(n, m) for n in ("plate", "cylinder", "sphere", "bank") for m in _methods(n)]
)
def test_design_sheets_agree_with_the_whole_problem_functions(calc, name, method):
    import xlconvect as x

    settings = {"laminar": {"V": 5}, "churchill-ozoe": {"V": 5}, "sarma-sukhatme": {"V": 1}}.get(method, {})
    settings |= {"fluid": "sodium", "V": 0.1, "T_inf": 300, "T_s": 301} if method == "liquid-metal" else {}
    settings |= {"fluid": "water", "V": 0.5, "T_inf": 30, "T_s": 50} if method.startswith("perkins") else {}
    settings |= {"layout": "staggered"} if name == "bank" else {}
    r = calc(name, method=method, **settings)
    flow = getattr(x, f"{name.upper()}_FLOW")
    cells = r | {"rows": r.get("N_L"), "columns": r.get("N_T")}
    table = dict(
        row[:2] for row in flow(**{n: cells[n] for n in generate.CATALOGUE[flow.__name__].params if n in cells})
    )
    assert (r["Q_dot"], r.get("F_drag") or r["p_drop"]) == approx(
        (table["Q"], table.get("drag") or table["dP"]), rel=1e-9
    )
