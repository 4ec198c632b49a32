"""The xlwings UDFs and the built add-in, as far as they can run without Excel."""

import io
import re
import subprocess
import sys
import types
from pathlib import Path

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter import parse_expression
from pytest import approx
from pyvbaanalysis import analyze_workbook

import xlconvect
from tests.hosts.excel_stand_ins import COM_ERROR, COM_MISSING, as_shown, excel_with, modules_of, real_xlwings
from tests.support import FINNED_VALUES, HEAT_LOSS, LINE_VALUES, MIXED, REFERENCE, expect
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.files import Failure
from xlconvect.hosts.excel import addin, setup, vba
from xlconvect.hosts.excel.windows import in_code_page

MORE = {  # functions that the reference values leave out
    "=H_FROM_NU(100,2,0.6)": 30,
    "=Q_CONV(10,2,50,20)": 600,
    "=DRAG_FORCE(1,2,3,4)": 36,
    "=SHEAR_STRESS(0.01,2,10)": 1,
    "=H_AVG_RATIO(0.5)": 2,
    '=FLOW_REGIME("plate",1e6)': "turbulent",
    '=CONV_CHECK("NU_PLATE",1e6,0.7,,"isoflux")': "OK: inside the range",
    '=CONV_INFO("NU_PLATE",,"properties")': "film temperature",
    '=CONV_COMPARE("LMTD",30,30)': [["standard", 30, "OK", 0]],
    '=CONV_UNITS(2,"in","mm")': approx(50.8),
    '=FLUID_PROP(FLUID_DEFINE(20,900,0.1,0.15,2000),"rho",20)': 900,
    '=K_DEFINE({50;100},{0.04;0.05},"wool")': "table conductivity [wool] T k: 50 0.04; 100 0.05 in °C and W/(m·K)",
    '=DEW_POINT(28,"80%")': approx(24.23, abs=0.01),
    '=PIPE_SIZE("DN100","wall",40)': approx(0.00602),
    "=CONV_VERSION()": xlconvect.CONV_VERSION(),
}
CASES = {case["formula"]: expect(case) for case in REFERENCE + HEAT_LOSS + LINE_VALUES + FINNED_VALUES} | MORE


@pytest.fixture(scope="module")
def excel(built):
    return excel_with(built)


def call_udf(name, *args):
    return real_xlwings()[0].call_udf("xlconvect.udfs", name, args)


def test_through_xlwings_own_route():
    assert call_udf("NU_PLATE", 1e6, 0.7, COM_MISSING, None, "", COM_MISSING) == [[approx(MIXED)]]
    column = call_udf("CD_SPHERE", ((0.5,), (None,), (COM_ERROR + 2045,), ("#NUM! from a call inside",)))
    assert [str(row[0]).split()[0] for row in column] == ["48.0", "#VALUE!", "#SPILL!", "#NUM!"]
    assert "blank" in column[1][0]
    assert max(len(text) for _, text in call_udf("CONV_INFO", "NU_BANK")) == 255


def test_xlwings_can_import_every_function():
    udfs, code = real_xlwings()[0], io.StringIO()
    module = sys.modules["xlconvect.udfs"]
    udfs.generate_vba_wrapper("xlconvect.udfs", module, code, types.SimpleNamespace(Name="Book.xlsm"))
    assert set(re.findall(r"^Function (\w+)", code.getvalue(), re.MULTILINE)) == set(CATALOGUE)
    for name in CATALOGUE:
        facts = getattr(module, name).__xlfunc__
        assert facts["category"].startswith("xlconvect: ")
        assert all(
            0 < len(item["doc"]) <= 255 and not re.search("Positional|cut off", item["doc"])
            for item in [facts["ret"], *facts["args"]]
        )
    assert "m/s" in module.REYNOLDS.__xlfunc__["args"][0]["doc"]


def test_the_cases_cover_every_function():
    assert {name for formula in CASES for name in re.findall(r"(\w+)\(", formula)} >= set(CATALOGUE)


@pytest.mark.parametrize("formula", CASES)
def test_wrapper(excel, formula):
    code = formula[1:].replace("NA()", "CVErr(2042)").replace("1/0", "CVErr(2007)")
    code = re.sub(r"\{(.*?)\}", lambda column: f"Array({column[1].replace(';', ',')})", code)
    assert as_shown(excel.interpreter.evaluate(parse_expression(code), None)) == CASES[formula]


def test_wrappers_on_ranges(excel):
    excel.add_module(
        'Sub Fill()\nRange("A1").Value = 0.5\nRange("A3").Value = CVErr(2007)\nRange("A4").Value = -1\n'
        'Range("B1").Value = 1\nRange("B2").Value = True\nRange("C1").Value = "x"\nEnd Sub',
        name="Cells",
    )
    excel.run("Fill")
    for code, expected in {
        'CD_SPHERE(Range("A1:A4"))': [[48], ["#VALUE!"], ["#DIV/0!"], ["#NUM!"]],
        'CD_SPHERE(Range("A1:C1"))': [[48, 24, "#VALUE!"]],
        'CD_SPHERE(Range("A1:B2"))': [[48, 24], ["#VALUE!", "#VALUE!"]],
        'CD_SPHERE(Range("A1"), Range("A2"))': 48,
        'CD_SPHERE(Range("A2"))': "#VALUE!",
        'CD_SPHERE(Range("A1,B1"))': "#VALUE!",
        'CD_SPHERE(Range("A1:C999999"))': "#VALUE!",
        'CONV_CHECK("CD_SPHERE", Range("A1:B1"))': [["OK: inside the range"] * 2],
    }.items():
        assert as_shown(excel.interpreter.evaluate(parse_expression(code), None)) == expected, code


def test_a_python_that_cannot_start_is_reported_once(built):
    app = excel_with(built, python_starts=False)
    assert [as_shown(app.interpreter.run("CD_SPHERE", [0.5])) for _ in range(3)] == ["#N/A"] * 3
    assert (len(app.dialogs), app.evaluate("Starts")) == (1, 1)
    assert all(words in str(app.dialogs[0]) for words in ("xlconvect doctor", "Defender", "need no add-in"))


def test_the_file_reads_back_and_lints_clean(built):
    code = {name: source for _, _, name, source in VBA_Parser(str(built)).extract_macros()}
    assert set(re.findall(r"^Public Function (\w+)", code["Functions.bas"], re.MULTILINE)) == set(CATALOGUE)
    assert "Redistributions of source code must retain" in code["xlwings.bas"]
    assert "VB_Base" in code["ThisWorkbook.cls"]
    assert not [finding for findings in analyze_workbook(built).values() for finding in findings]
    everything = "\n".join(code.values())
    assert everything.isascii()
    assert max(map(len, everything.splitlines())) < 1000
    assert not re.search(r"GetConfig|\.conf\b|cmd\.exe|RunPython|Environ|CurDir|Shell\b(?! reads)|\.Path\b", everything)


def test_names_obey_vba_and_excel(built):
    from pyvbaanalysis.lexer.keyword_table import is_reserved_identifier

    for name, listed in re.findall(r"^Public Function (\w+)\((.*)\) As", modules_of(built)["Functions"], re.MULTILINE):
        arguments = re.findall(r"(\w+)(?:\(\))? As Variant", listed)
        words = [word.lower() for word in (name, *arguments)]
        assert len(set(words)) == len(words)
        assert not [word for word in words if is_reserved_identifier(word) or word == "caller"]
        assert len(arguments) + len("".join(arguments)) <= 254
        assert not re.fullmatch(r"[A-Z]{1,3}\d+|R\d*C\d*", name)


def test_the_program_is_fixed_at_install_time(tmp_path, monkeypatch):
    home = tmp_path / in_code_page("R&D 100% 'Žofia' ^ 日本").replace("?", "")
    monkeypatch.setattr(addin, "interpreter", lambda: home / "pythonw.exe")
    monkeypatch.setattr(addin, "dll_folder", lambda: home)
    setup.install(tmp_path)
    app = excel_with(tmp_path / "xlconvect.xlam")
    app.run("CD_SPHERE", 0.5)
    assert app.evaluate("Started") == f'"{home / "pythonw.exe"}" -E -P -m xlconvect.hosts.excel.server $(CLSID)'
    assert app.evaluate("Library").startswith(f"{home}\\xlwings")


def test_the_current_folder_cannot_choose_the_module(tmp_path):
    for name in ("xlwings.py", "xlconvect.py"):
        (tmp_path / name).write_text("open('ran', 'w')")
    options = addin.command().rpartition('" ')[2].split()[:2]
    subprocess.run([sys.executable, *options, "-c", "import xlconvect.udfs"], cwd=tmp_path, check=True)
    assert not (tmp_path / "ran").exists()


def test_wizard_text(built):
    app = excel_with(built)
    app.run("XlcDescribe")
    lines = {
        line.partition("!")[2].partition("|")[0]: line.split("|")[1:] for line in app.evaluate("Wizard").splitlines()
    }
    assert {name: len(line) - 2 for name, line in lines.items()} == {
        name: len(entry.params) + bool(entry.extra_arguments_help) for name, entry in CATALOGUE.items()
    }
    assert lines["H_FROM_NU"][1].endswith("In W/(m²·K).")


@pytest.mark.parametrize(
    ("old", "new"), [("Function XLPy()", "Function Py()"), ("0.37.8", "0.38.0"), ("XLPyCommand, 1", "GetConfig(1), 1")]
)
def test_unexpected_xlwings_vba_is_refused(old, new):
    with pytest.raises(Failure, match="xlwings=="):
        vba.launcher(modules_of(addin._xlwings_template())["xlwings"].replace(old, new), "python", "folder")


@pytest.fixture
def xlstart(tmp_path, monkeypatch):
    monkeypatch.setattr(setup, "on_windows", lambda: True)
    monkeypatch.setenv("APPDATA", str(tmp_path))
    return tmp_path / "Microsoft/Excel/XLSTART"


def test_install_upgrade_and_uninstall(cli, xlstart, monkeypatch):
    def state():
        return next(check for check in setup.examine() if check.what == "Excel add-in")

    assert state().found == "not installed"
    assert cli("install", "excel").code == 0
    assert not state().remedy
    (xlstart / "PERSONAL.XLSB").write_text("mine")
    monkeypatch.setattr(addin, "interpreter", lambda: Path("another/pythonw.exe"))
    assert "out of date" in state().found
    assert cli("install", "excel").code == 0
    assert not state().remedy
    assert cli("uninstall", "excel").code == cli("uninstall", "excel").code == 0
    assert [path.name for path in xlstart.iterdir()] == ["PERSONAL.XLSB"]


def test_a_file_that_is_not_ours_is_left_alone(cli, xlstart):
    xlstart.mkdir(parents=True)
    (xlstart / "xlconvect.xlam").write_text("mine")
    assert cli("install", "excel").refused("--force")
    assert cli("uninstall", "excel").refused("left alone")
    assert (xlstart / "xlconvect.xlam").read_text() == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a system where the DLL and the server are missing")
def test_doctor_gives_remedies(xlstart):
    remedies = {check.what: check.remedy for check in setup.examine()}
    assert ("xlwings==" in remedies["xlwings DLL"], "pywin32" in remedies["Python server"]) == (True, True)


@pytest.mark.skipif(sys.platform == "win32", reason="is about other systems")
def test_other_systems_are_told_what_works(cli):
    assert cli("install", "excel").refused("install libreoffice")
