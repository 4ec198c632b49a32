"""The last link: real Excel, the built add-in and its Python server. Anyone with Excel for Windows can run this."""

import shutil
import sys

import pytest

from tests.support import REFERENCE, WORKBOOKS, close, expect, saved_values
from xlconvect.hosts.excel import setup


@pytest.fixture(scope="module")
def excel(tmp_path_factory):
    if sys.platform != "win32":
        pytest.skip("needs Excel for Windows")
    import pywintypes
    import xlwings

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
    for row, case in enumerate(REFERENCE, 1):
        sheet.range(row, 1).formula = case["formula"]
        assert sheet.range(row, 1).options(err_to_str=True).value == expect(case), case["formula"]
        assert excel.api.Evaluate(f"ISERROR(A{row})") == isinstance(case["expected"], str)
