"""What was written against a release, or saved with it, goes on working. The interface may only grow."""

import json
import re

import openpyxl
import pytest

import xlconvect
from tests.released import interface
from tests.support import close, named_cell, run_process, saved_values

RECORDS = {release.name: json.loads((release / "interface.json").read_text("utf-8")) for release in interface.RELEASES}
WORKBOOKS = [path for release in interface.RELEASES for path in sorted(release.glob("workbooks/*.xlsx"))]


def for_each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parents[1].name}-{path.stem}")


workbooks = for_each(WORKBOOKS)
calc_sheets = for_each([path for path in WORKBOOKS if path.stem != "library"])


def released(section):
    cases = [
        pytest.param(name, was, id=f"{version}-{name}")
        for version, record in RECORDS.items()
        for name, was in record[section].items()
    ]
    return pytest.mark.parametrize(("name", "was"), cases)


def starts_with(now, was):
    return now[: len(was)] == was


def in_effect(value):
    """Our own explanations may be put in other words, and a NOTE may come or go. A refusal must stay one."""
    if not isinstance(value, str):
        return value
    if re.match("OK|NOTE", value):
        return "usable"
    return re.sub(r"(?s)^(OUTSIDE|INVALID|Equation): .*", r"\1", value)


def serious(done):
    return [(f["kind"], f["cell"]) for f in done.json[0]["findings"] if f["severity"] != "info"]


@pytest.mark.parametrize(("version", "functions", "books"), [("0.1.0", 60, 17), ("0.2.0", 71, 19)])
def test_each_release_is_held(version, functions, books):
    assert len(RECORDS[version]["functions"]) == functions
    assert len([path for path in WORKBOOKS if version in path.parts]) == books


def test_the_version_is_raised_once_the_interface_differs_from_the_held_one(tmp_path):
    now = interface.current(tmp_path)
    numbers_taken = [version for version, record in RECORDS.items() if record != now]
    assert "0.1.0" in numbers_taken
    assert xlconvect.__version__ not in numbers_taken


def test_the_text_of_a_defined_fluid():
    """Users paste this text as a value, so it is a stored format."""
    stored = "table fluid [oil] T rho mu k cp: 40 868 0.068 0.133 1920; 60 856 0.029 0.131 2000"
    assert xlconvect.FLUID_DEFINE([40, 60], [868, 856], [0.068, 0.029], [0.133, 0.131], [1920, 2000], "oil") == stored
    assert xlconvect.FLUID_PROP(stored, "rho", 50) == close(862)


@released("functions")
def test_functions(name, was):
    now = interface.function(name)
    for field in ("python", "xlwings", "units"):
        assert starts_with(now[field], was[field])
    assert all(added.endswith("=None") for added in now["python"][len(was["python"]) :])
    for argument, words in was["words"].items():
        assert starts_with(now["words"][argument], words)


@released("commands")
def test_commands(name, was):
    now = interface.commands()[name]
    assert now["arguments"] == was["arguments"]
    assert was["flags"].items() <= now["flags"].items()
    assert not [flag for flag in now["flags"].keys() - was["flags"].keys() if now["flags"][flag]["required"]]


@released("tables")
def test_table_rows(name, was):
    now = interface.table(name)
    assert starts_with(now["rows"], was["rows"])
    assert now["columns"] == was["columns"]


def test_json_keys(tmp_path):
    now = interface.json_keys(tmp_path)
    for record in RECORDS.values():
        for command, keys in record["json"].items():
            assert set(keys) <= set(now[command])


def test_the_modules_that_installed_add_ins_start():
    answer = run_process("-m", "xlconvect.hosts.libreoffice.worker", input='["CD_SPHERE", [0.5], false]\n')
    assert json.loads(answer.stdout) == [[48]]
    assert run_process("-c", "import xlconvect.hosts.excel.server").returncode == 0


@workbooks
def test_a_released_workbook_calculates_to_its_saved_values(cli, tmp_path, path):
    done = cli("calc", path, "-o", tmp_path / "again.xlsx", "--json")
    assert (done.code, done.json["not_calculated"]) == (0, [])
    now, was = (list(map(in_effect, saved_values(file).values())) for file in (tmp_path / "again.xlsx", path))
    assert now == [close(value) for value in was]


@workbooks
def test_a_released_workbook_audits_clean(cli, path):
    assert serious(cli("audit", path, "--json")) == []


@calc_sheets
def test_an_overwritten_formula_is_found_in_a_released_workbook(cli, tmp_path, path):
    book, values = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    answer = next(name for name in book.defined_names if name.startswith("xlc_answer_")).removeprefix("xlc_answer_")
    cell = named_cell(book, answer)
    cell.value = named_cell(values, answer).value
    book.save(tmp_path / "edited.xlsx")
    cli("calc", tmp_path / "edited.xlsx", "-o", tmp_path / "saved.xlsx")
    assert serious(cli("audit", tmp_path / "saved.xlsx", "--json")) == [
        ("overwritten", f"Calculation!{cell.coordinate}")
    ]
