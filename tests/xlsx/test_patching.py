"""A patched workbook is read back by openpyxl."""

import openpyxl
import pytest
from lxml import etree
from openpyxl.styles import Font
from openpyxl.utils.escape import unescape
from openpyxl.workbook.defined_name import DefinedName

from tests.support import make_book, parts, saved_values, with_rows
from xlconvect.cells.values import Error
from xlconvect.xlsx.addresses import Area, Cell, parse_position
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.patching import Edit, Patch, escape_text, new_rows

VALUES = [
    (0.1 + 0.2, 0.30000000000000004, "n"),
    (-1e-300, -1e-300, "n"),
    (True, True, "b"),
    (" =1+1 <b>& ", " =1+1 <b>& ", "s"),
    (Error("#N/A"), "#N/A", "e"),
    (Error("#SPILL!"), "#VALUE!", "e"),  # a cell's XML holds only the seven older errors
]


def patched(path, edits):
    patch = Patch(open_book(path))
    patch.cells = {Cell("S", *parse_position(a1)): edit for a1, edit in edits.items()}
    path.write_bytes(patch.saved(".xlsx"))
    return openpyxl.load_workbook(path)["S"]


@pytest.mark.parametrize(("value", "expected", "kind"), VALUES)
def test_a_value_replaces_the_old_one_and_keeps_its_style(path, value, expected, kind):
    make_book(path, {"A1": "old"}, change=lambda book: setattr(book["S"]["A1"], "font", Font(bold=True)))
    cell = patched(path, {"A1": Edit(value)})["A1"]
    assert (cell.value, cell.data_type, cell.font.bold) == (expected, kind, True)


@pytest.mark.parametrize(("value", "expected", "kind"), VALUES)
def test_the_rows_of_a_new_sheet(path, value, expected, kind):
    rows = new_rows({(3, 28): Edit(value), (1, 1): Edit(None, 'IF(1<2,"&")')})
    sheet = openpyxl.load_workbook(with_rows(path, rows))["S"]
    assert (sheet["AB3"].value, sheet["AB3"].data_type, sheet["A1"].value) == (expected, kind, '=IF(1<2,"&")')


def test_a_formula_stays_unless_a_new_one_is_given(path):
    make_book(path, {"A1": '="a"', "A2": "=1", "A3": 5, "A4": 6})
    array = Edit(1.0, "{1,2}", Area.parse("S", "A3:B3"))
    sheet = patched(path, {"A1": Edit("a"), "A2": Edit(2.0, "1+1"), "A3": array, "A4": Edit(None)})
    assert [sheet["A1"].value, sheet["A2"].value] == ['="a"', "=1+1"]
    assert (sheet["A3"].value.text, sheet["A3"].value.ref) == ("={1,2}", "A3:B3")
    assert saved_values(path) == {"S!A1": "a", "S!A2": 2, "S!A3": 1}


def test_new_cells_are_in_order_for_a_streaming_reader(path):
    patched(make_book(path, {"B2": 1}), {"C3": Edit(4.0), "A2": Edit(3.0), "B1": Edit(2.0)})
    streamed = openpyxl.load_workbook(path, read_only=True)
    assert list(streamed["S"].values) == [(None, 2, None), (3, 1, None), (None, None, 4)]
    streamed.close()
    sheet = etree.fromstring(parts(path)["xl/worksheets/sheet1.xml"])
    assert [cell.get("r") for cell in sheet.iter("{*}c")] == ["B1", "A2", "B2", "C3"]  # as the format demands


def test_other_parts_stay_byte_for_byte(path):
    before = parts(make_book(path, {"A1": 1, "Other!A1": 2}))
    patched(path, {"A1": Edit(5.0)})
    assert [name for name, data in parts(path).items() if before[name] != data] == ["xl/worksheets/sheet1.xml"]


def test_a_name_is_redefined_only_in_its_own_scope(path):
    def change(book):
        book["Other"].defined_names["rate"] = DefinedName("rate", attr_text="2")

    patch = Patch(open_book(make_book(path, {"Other!A1": 1}, {"rate": "1"}, change)))
    patch.define(patch.book.name("rate", "Other"), "7")
    path.write_bytes(patch.saved(".xlsx"))
    book = openpyxl.load_workbook(path)
    assert (book.defined_names["rate"].value, book["Other"].defined_names["rate"].value) == ("1", "7")


@pytest.mark.parametrize(("text", "stored"), [("a\x01\r\n", "a_x0001__x000D_\n"), ("_x0041_", "_x005F_x0041_")])
def test_text_is_escaped_as_the_format_says(text, stored):
    assert escape_text(text) == stored
    assert unescape(stored) == text
