"""This module defines the columns and sections of the sheet that is printed."""

from collections.abc import Mapping
from typing import Any

from xlconvect.cells.values import Value
from xlconvect.xlsx.addresses import Cell

from . import notation
from .page import Item, Page

SHEET = "Calculation"
# Description, symbol, equation, value, unit, source, status and defined name.
_WIDTHS = [28.0, 7, 31, 10.5, 13, 10.5, 8.5, 11]
EQUATION, VALUE, STATUS, NAME = 3, 4, 7, 8  # columns
REASON = 9  # it starts the margin, to the right of what is printed
_MARGIN_WIDTHS = [110, 90]
NO_UNIT = "–"
_HEADING_ROWS = 2  # a section's title and its column heads


class CalcSheet(Page):
    def __init__(self, workbook: Any, values: Mapping[Cell, Value]) -> None:
        super().__init__(workbook, SHEET, _WIDTHS, values)
        for column, width in enumerate(_MARGIN_WIDTHS, REASON - 1):
            self.sheet.set_column(column, column, width)
        self.break_rows: list[int] = []  # the rows at which a printed page may begin
        self.forced_break: int | None = None

    def section(self, title: str, *heads: Item) -> None:
        self.space()
        self.break_rows.append(self.row)
        self.wide(title, "section")
        if heads:
            self.add(*heads)

    def start_new_page(self) -> None:
        """Start the next section on a new page."""
        self.forced_break = self.row + 1  # after the space above its title

    def group(self, title: str) -> None:
        if self.row > self.break_rows[-1] + _HEADING_ROWS:  # the first group stays with the section's heading
            self.break_rows.append(self.row)
        self.wide(notation.prose(title), "group")

    def add_drop_down(self, column: int, words: list[str], others_allowed: bool = False, prompt: str = "") -> None:
        """Give a cell of the next row a drop-down list."""
        rule = {"validate": "list", "source": words, "show_error": not others_allowed, "input_message": prompt}
        self.validate(column, rule | {"error_message": "Pick one from the list."})

    def validate(self, column: int, rule: dict[str, Any]) -> None:
        self.sheet.data_validation(self.row, column - 1, self.row, column - 1, rule)


def description_cells(name: str, text: str) -> tuple[Item, Item]:
    """Return the first two cells of a row: the description and the symbol."""
    return Item(notation.prose(text)), Item(notation.symbol(name))


def column_heads(*titles: str) -> list[Item]:
    return [Item(title, "head") for title in titles]
