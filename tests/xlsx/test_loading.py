"""A workbook is read as openpyxl and XlsxWriter wrote it, or as ECMA-376 defines its XML."""

import pytest
import xlsxwriter
from openpyxl.packaging.custom import StringProperty
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.support import make_book, with_rows, with_saved
from xlconvect.cells.values import Error
from xlconvect.files import Failure
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.loading import load_book, open_book
from xlconvect.xlsx.package import Package


def values(book):
    return {cell.a1: value for cell, value in book.values.items()}


def formulas(book):
    return {cell.a1: formula.pattern.shown(cell) for cell, formula in book.formulas.items()}


def test_what_xlsxwriter_writes(path):
    with xlsxwriter.Workbook(path) as written:
        sheet = written.add_worksheet("S")
        sheet.write_row("A1", [1.5, " é<&\x01_x0041_ ", True])
        sheet.write_rich_string("A2", "T", written.add_format({"bold": True}), "film")
        sheet.write_formula("B2", "=1/0", None, "#DIV/0!")
        sheet.write_array_formula("A4:A5", "{=A1*{1;2}}", None, 1.5)
        sheet.write_dynamic_array_formula("B4:C4", "=A1:B1", None, 1.5)
    book = open_book(path)
    expected = {"A1": 1.5, "B1": " é<&\x01_x0041_ ", "A2": "Tfilm", "B2": Error("#DIV/0!")}
    assert {a1: values(book)[a1] for a1 in expected} == expected
    assert values(book)["C1"] is True
    assert formulas(book) == {"B2": "=1/0", "A4": "=A1*{1;2}", "B4": "=A1:B1"}
    arrays = [(formula.extent.a1, formula.dynamic) for formula in book.formulas.values() if formula.extent]
    assert arrays == [("A4:A5", False), ("B4:C4", True)]
    assert book.used_part(Area.parse("S", "A1:Z99")).a1 == "A1:C5"


@pytest.mark.parametrize(
    ("xml", "expected"),
    [
        ('<c t="inlineStr"><is><r><t>a</t></r><rPh><t>hint</t></rPh></is></c>', "a"),
        ('<c t="str"><v/></c>', ""),
        ('<c t="b"><v>0</v></c>', False),
        ('<c t="d"><v>2008-01-01T06:00:00Z</v></c>', 39448.25),  # Excel's help gives 39448 for that day
        ('<c t="d"><v>18:00:00</v></c>', 0.75),
        ("<c><v>INF</v></c>", Error("#NUM!")),
        ("<c><v/></c>", None),
    ],
)
def test_a_cells_value(path, xml, expected):
    value = values(open_book(with_rows(path, f"<row>{xml}</row>"))).get("A1")
    assert (value, type(value)) == (expected, type(expected))


def test_a_row_or_cell_with_no_address_follows_the_last(path):
    rows = '<row r="3"><c r="B3"/><c><v>1</v></c></row><row><c><v>2</v></c></row>'
    assert values(open_book(with_rows(path, rows))) == {"C3": 1, "A4": 2}


def test_a_shared_formula_moves_with_its_cell(path):
    rows = (
        '<row r="1"><c r="B1"><f t="shared" ref="B1:C2" si="0">A1*$A$1</f></c></row>'
        '<row r="2"><c r="C2"><f t="shared" si="0"/></c></row>'
    )
    assert formulas(open_book(with_rows(path, rows))) == {"B1": "=A1*$A$1", "C2": "=B2*$A$1"}


def test_what_is_hidden_and_other_settings(path):
    def change(book):
        book["Secret"].sheet_state = "veryHidden"
        book["S"].row_dimensions[2].hidden = True
        book["S"].column_dimensions.group("B", "D", hidden=True)
        book.custom_doc_props.append(StringProperty(name="Checked by", value="AB"))
        book.epoch = CALENDAR_MAC_1904

    book = open_book(make_book(path, {"A1": 1, "A2": 2, "Secret!A1": 3}, change=change))
    assert {name: sheet.hidden for name, sheet in book.sheets.items()} == {"S": False, "Secret": True}
    assert (book.sheets["S"].hidden_rows, book.sheets["S"].hidden_columns) == ({2}, {2, 3, 4})
    assert (book.properties, book.epoch) == ({"Checked by": "AB"}, CALENDAR_MAC_1904)


@pytest.mark.parametrize(
    ("settings", "iteration", "as_displayed"),
    [
        ("", None, False),
        ('iterate="1"', (100, 0.001), False),
        ('iterate="true" iterateCount="7" iterateDelta="0.5" fullPrecision="0"', (7, 0.5), True),
    ],
)
def test_the_settings_of_calculation_and_their_defaults(path, settings, iteration, as_displayed):
    book = open_book(with_saved(path, {"A1": 1}, settings))
    assert (book.iteration, book.precision_as_displayed) == (iteration, as_displayed)


def test_a_sheet_can_be_left_unread(path):
    book = load_book(Package.open(make_book(path, {"A1": 1, "Big!A1": 2})), unread=["Big"])
    assert (list(book.sheets), book.values) == (["S", "Big"], {Cell("S", 1, 1): 1})


@pytest.mark.parametrize("rows", ['<row r="0"/>', '<row r="1048577"/>', "<row><c><v>one</v></c></row>"])
def test_a_damaged_sheet_is_refused(path, rows):
    with pytest.raises(Failure, match="damaged"):
        open_book(with_rows(path, rows))
