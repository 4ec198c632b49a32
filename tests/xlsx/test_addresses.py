"""Cells, areas and their A1 notation are checked against openpyxl and against sets of cells."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from xlconvect.xlsx.addresses import (
    Area,
    Cell,
    column_letters,
    column_number,
    list_cells,
    parse_position,
    sheet_prefix,
    unquoted_sheet,
)
from xlconvect.xlsx.cell_index import CellIndex

NUMBERS = st.integers(1, 6)
CELLS = st.builds(Cell, st.sampled_from("ST"), NUMBERS, NUMBERS)
RANGES = st.builds(lambda a, b: f"{a.a1}:{b.a1}", CELLS, CELLS)
AREAS = st.builds(Area.parse, st.sampled_from("ST"), RANGES)


def test_every_column_has_openpyxls_letters():
    numbers = list(range(1, 16_385))
    letters = [get_column_letter(number) for number in numbers]
    assert [column_letters(number) for number in numbers] == letters
    assert [column_number(text.lower()) for text in letters] == numbers


@pytest.mark.parametrize(("text", "expected"), [("B7", (7, 2)), ("$b$7", (7, 2)), ("XFD1048576", (1_048_576, 16_384))])
def test_a_position(text, expected):
    assert parse_position(text) == expected


@pytest.mark.parametrize("text", ["XFE1", "A1048577", "A0", "A", "7", "A1:B2", " A1", ""])
def test_text_that_is_not_a_cell(text):
    with pytest.raises(ValueError, match="not a cell"):
        parse_position(text)


@pytest.mark.parametrize(
    ("name", "prefix"),
    [
        ("Data", "Data!"),
        ("Wärme_1", "Wärme_1!"),
        ("My sheet", "'My sheet'!"),
        ("Bob's", "'Bob''s'!"),
        ("2024", "'2024'!"),
        ("DN50", "'DN50'!"),
        ("R", "'R'!"),
    ],
)
def test_a_sheet_is_quoted_only_where_excel_needs_it(name, prefix):
    assert sheet_prefix(name) == prefix
    assert unquoted_sheet(prefix[:-1]) == name


@given(AREAS)
def test_an_area_has_openpyxls_cells(area):
    theirs = CellRange(min_row=area.top, min_col=area.left, max_row=area.bottom, max_col=area.right)
    assert area.a1 == theirs.coord
    assert area.shape == (theirs.size["rows"], theirs.size["columns"])
    assert [(cell.row, cell.column) for cell in area.cells()] == list(theirs.cells)
    assert area.size == len(list(theirs.cells))


@given(AREAS, AREAS, CELLS)
def test_areas_meet_as_sets_of_cells_do(first, second, cell):
    overlap = first.overlap(second)
    assert (set(overlap.cells()) if overlap else set()) == set(first.cells()) & set(second.cells())
    assert first.contains(cell) == (cell in set(first.cells()))
    assert first.spanning(second).a1 == CellRange(first.a1).union(CellRange(second.a1)).coord


def test_an_area_is_written_from_its_top_left_corner():
    area = Area.parse("My sheet", "C2:A10")
    assert (str(area), area.absolute) == ("'My sheet'!A2:C10", "'My sheet'!$A$2:$C$10")


def test_a_long_list_of_cells_is_cut_short():
    cells = list(Area.parse("S", "A1:A6").cells())
    assert list_cells(cells[:5]) == "S!A1, S!A2, S!A3, S!A4, S!A5"
    assert list_cells(cells) == "S!A1, S!A2, S!A3, S!A4, S!A5 and 1 more"


@given(st.sets(CELLS, min_size=10), AREAS, CELLS)
def test_an_index_finds_what_a_full_search_finds(cells, area, start):
    index = CellIndex(cells)
    inside = cells & set(area.cells())
    assert list(index.within(area)) == sorted(inside, key=lambda cell: (cell.column, cell.row))
    higher = cells & {start._replace(row=row) for row in range(1, start.row)}
    assert index.above(start) == max(higher, default=None)
