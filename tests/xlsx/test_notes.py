"""Added notes are read back by openpyxl, and their boxes by an XML parser."""

import openpyxl
import xlsxwriter
from lxml import etree
from openpyxl.comments import Comment
from openpyxl.worksheet.table import Table

from tests.support import make_book, parts
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.notes import add_notes
from xlconvect.xlsx.patching import Patch

A1, C2 = Cell("S", 1, 1), Cell("S", 2, 3)


def with_notes(path, notes):
    patch = Patch(open_book(path))
    add_notes(patch, notes, "Checker")
    path.write_bytes(patch.saved(".xlsx"))
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
    return {f"{cell.parent.title}!{cell.coordinate}": cell.comment for cell in cells if cell.comment}


def boxes(path):
    drawings = [etree.fromstring(data) for name, data in parts(path).items() if name.endswith(".vml")]
    return [shape for drawing in drawings for shape in drawing.iter("{*}shape")]


def test_a_note_is_signed_and_has_a_box_on_its_cell(path):
    (note,) = with_notes(make_book(path, {"C2": 1}), {C2: "Re < 5 & <b>"}).values()
    assert (note.parent.coordinate, note.author, note.text) == ("C2", "Checker", "Checker:\nRe < 5 & <b>")
    assert [(box.findtext(".//{*}Row"), box.findtext(".//{*}Column")) for box in boxes(path)] == [("1", "2")]


def test_an_existing_note_is_kept_and_ours_is_added_once(path):
    make_book(path, {"A1": 1}, change=lambda book: setattr(book["S"]["A1"], "comment", Comment("Mine", "Ann")))
    with_notes(path, {A1: "Ours"})
    note = with_notes(path, {A1: "Ours"})["S!A1"]
    assert (note.author, note.text, len(boxes(path))) == ("Ann", "Mine\n\nChecker:\nOurs", 1)


def test_a_cell_under_a_merge_passes_its_note_to_the_one_that_shows(path):
    make_book(path, {"A1": 1}, change=lambda book: book["S"].merge_cells("A1:C2"))
    assert {cell: note.text for cell, note in with_notes(path, {C2: "x"}).items()} == {"S!A1": "Checker:\nFor C2: x"}


def test_no_two_boxes_of_a_workbook_share_an_id(path):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("S").write_comment("A1", "Theirs")
        book.add_worksheet("Other")
    assert list(with_notes(path, {C2: "x", Cell("Other", 1, 1): "y"})) == ["S!A1", "S!C2", "Other!A1"]
    assert len({box.get("id") for box in boxes(path)}) == 3


def test_the_drawing_comes_before_the_tables_as_the_schema_demands(path):
    make_book(path, {"A1": "D", "A2": 1}, change=lambda book: book["S"].add_table(Table(displayName="T", ref="A1:A2")))
    with_notes(path, {A1: "x"})
    tags = [etree.QName(element).localname for element in etree.fromstring(parts(path)["xl/worksheets/sheet1.xml"])]
    assert tags[-3:] == ["pageMargins", "legacyDrawing", "tableParts"]
