"""Defined names and structured references mean what Microsoft's documentation of them says."""

import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from tests.support import make_book
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.formulas import Name
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.names import find_defined_name, named_area, sheets_of, table_part

NAMES = {
    "speed": "S!$A$1",
    "alias": "(speed)",
    "block": "other!$A$1:$B$3",
    "sizes": "Pipes[D]",
    "doubled": "speed*2",
    "span": "S:Last!$A$1",
    "gone": "Deleted!$A$1",
    "hen": "egg",
    "egg": "hen",
}
IN_TABLE = Cell("S", 4, 3)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    def change(book):
        book["S"].add_table(Table(displayName="Pipes", ref="B2:D6", totalsRowCount=1))
        book["Other"].defined_names["speed"] = DefinedName("speed", attr_text="Other!$C$3")

    cells = {"B2": "D", "C2": "Re no.", "D2": "T [K]", "Other!A1": 1, "Last!A1": 1}
    return open_book(make_book(tmp_path_factory.mktemp("names") / "book.xlsx", cells, NAMES, change))


@pytest.mark.parametrize(
    ("prefix", "sheet", "expected"),
    [("", "S", "speed"), ("", "Other", "Other!speed"), ("'other'!", "S", "Other!speed"), ("[0]!", "Other", "speed")],
)
def test_a_sheets_own_name_hides_the_workbooks(book, prefix, sheet, expected):
    assert str(find_defined_name(book, Name(prefix, "SPEED"), sheet)) == expected


def test_a_name_in_another_workbook_is_not_ours(book):
    assert find_defined_name(book, Name("[1]!", "speed"), "S") is None


def test_only_a_name_for_cells_of_one_sheet_has_an_area(book):
    areas = {name: str(area) for name in NAMES if (area := named_area(book, book.name(name)))}
    assert areas == {"speed": "S!A1", "alias": "S!A1", "block": "Other!A1:B3", "sizes": "S!B3:B5"}


def test_a_span_covers_the_sheets_between_its_ends(book):
    assert sheets_of(book, book.patterns.of("last:s!A1", IN_TABLE).tree, IN_TABLE) == ["S", "Other", "Last"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Pipes", "B3:D5"),
        ("pipes[re NO.]", "C3:C5"),
        ("Pipes[#All]", "B2:D6"),
        ("Pipes[#Headers]", "B2:D2"),
        ("Pipes[[#Totals],[D]]", "B6"),
        ("Pipes[[#Headers],[#Data],[D]:[Re no.]]", "B2:C5"),
        ("Pipes[T '[K']]", "D3:D5"),
        ("Pipes[[#This Row],[D]]", "B4"),
        ("[@[Re no.]]", "C4"),
    ],
)
def test_a_part_of_a_table(book, written, expected):
    assert table_part(book, Name("", written), IN_TABLE).area(IN_TABLE).a1 == expected


@pytest.mark.parametrize(("written", "error"), [("Tubes[D]", "#NAME?"), ("Pipes[L]", "#REF!"), ("Pipes[#No]", "#REF!")])
def test_a_part_that_does_not_exist(book, written, error):
    assert table_part(book, Name("", written), IN_TABLE).error.code == error
