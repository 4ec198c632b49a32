"""The last link: real Excel, the built add-in and its Python server. Anyone with Excel for Windows can run this."""

import shutil
import sys
from pathlib import Path

import pytest

from tests.support import HEAT_LOSS, REFERENCE, ROOT, WORKBOOKS, close, expect, make_book, saved_values
from xlconvect.hosts.excel import setup
from xlconvect.hosts.excel.loading import import_xlwings


@pytest.fixture(scope="module")
def excel(tmp_path_factory):
    if sys.platform != "win32":
        pytest.skip("needs Excel for Windows")
    import pywintypes

    xlwings = import_xlwings()
    try:
        app = xlwings.App(visible=True)
    except pywintypes.com_error:
        pytest.skip("Excel is not installed")
    with app:
        folder = tmp_path_factory.mktemp("addin")
        setup.install(folder)
        app.api.Workbooks.Open(str(folder / "xlconvect.xlam"))  # Excel skips XLSTART when a program starts it
        yield app


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.stem)
def test_template(excel, path, tmp_path):
    book = excel.books.open(shutil.copy(path, tmp_path))
    excel.api.CalculateFull()
    book.save(tmp_path / "recalculated.xlsx")
    book.close()
    assert saved_values(tmp_path / "recalculated.xlsx") == {
        cell: close(value) for cell, value in saved_values(path).items()
    }


def test_reference_values(excel):
    sheet = excel.books.add().sheets[0]
    for row, case in enumerate(REFERENCE + HEAT_LOSS, 1):
        sheet.range(row, 1).formula = case["formula"]
        assert sheet.range(row, 1).options(err_to_str=True).value == expect(case), case["formula"]
        assert excel.api.Evaluate(f"ISERROR(A{row})") == isinstance(case["expected"], str)


def test_a_template_is_bound_on_opening_and_follows_an_edit(excel, cli, tmp_path):
    path = shutil.copy(ROOT / "workbooks/cylinder.xlsx", tmp_path)
    expected = cli("calc", path, "--set", "V=3", "--json").json["names"]["Q_dot"]
    book = excel.books.open(path)
    assert book.api.Saved
    book.names["V"].refers_to_range.value = 3
    assert book.names["Q_dot"].refers_to_range.value == close(expected)
    book.close()


def test_the_work_of_the_buttons(excel, tmp_path):
    """The handlers end in a dialog, so this takes their steps up to it. Look for the tab by eye."""
    copy_of, ask = (excel.macro(f"xlconvect.xlam!{name}") for name in ("XlcCopy", "XlcAsk"))
    book = excel.books.open(make_book(tmp_path / "mine.xlsx", {"A1": 1e6, "A2": "=NU_PLATE(A1,0.01)"}))
    assert "Pr = 0.01 is below 0.6" in ask(["why", copy_of(book.api), "S", "A2"])
    assert "mine.xlsx" in Path(ask(["audit", copy_of(book.api)])).read_text("utf-8")
    assert "converted: 1" in ask(["portable", copy_of(book.api), str(tmp_path / "sent.xlsx")])
    assert (book.api.Saved, book.name) == (True, "mine.xlsx")
    excel.macro("xlconvect.xlam!XlconvectMend")()
    assert book.sheets[0]["A2"].options(err_to_str=True).value == "#NUM!"
    book.close()
    assert excel.api.Workbooks.Add(ask(["new_sheet", "plate"])).Path == ""
