"""Represent cells and rectangular areas, and convert them to and from A1 notation."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from string import ascii_uppercase
from typing import NamedTuple

MAX_ROW, MAX_COLUMN = 1_048_576, 16_384
_CELL = re.compile(r"\$?([A-Za-z]{1,3})\$?([1-9]\d{0,6})")
Position = tuple[int, int]  # row and column, from 1


@cache
def column_letters(column: int) -> str:
    leading, last = divmod(column - 1, len(ascii_uppercase))
    return (column_letters(leading) if leading > 0 else "") + ascii_uppercase[last]


@cache
def column_number(text: str) -> int:
    number = 0
    for letter in text.upper():
        number = number * len(ascii_uppercase) + ascii_uppercase.index(letter) + 1
    return number


def parse_position(text: str) -> Position:
    """Return the row and column of an address, as (7, 2) for B7 or $B$7. Raise ValueError for other text."""
    found = _CELL.fullmatch(text)
    if not found or int(found[2]) > MAX_ROW or column_number(found[1]) > MAX_COLUMN:
        raise ValueError(f"{text[:20]!r} is not a cell")
    return int(found[2]), column_number(found[1])


def quoted_sheet(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def unquoted_sheet(text: str) -> str:
    return text[1:-1].replace("''", "'") if len(text) > 1 and text[0] == text[-1] == "'" else text


@cache
def sheet_prefix(name: str) -> str:
    """Return a sheet's name and "!", in quotes where a formula needs them."""
    plain = re.fullmatch(r"[^\W\d]\w*", name) and not re.fullmatch(r"[A-Za-z]{1,3}\d+|[RrCc]", name)
    return f"{name if plain else quoted_sheet(name)}!"


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int

    def moved(self, down: int, right: int) -> "Cell":
        return Cell(self.sheet, self.row + down, self.column + right)

    @property
    def a1(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.a1


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, sheet: str, text: str) -> "Area":
        first, _, last = text.partition(":")
        (r1, c1), (r2, c2) = parse_position(first), parse_position(last or first)
        return cls(sheet, min(r1, r2), min(c1, c2), max(r1, r2), max(c1, c2))

    @classmethod
    def of(cls, cell: Cell, height: int = 1, width: int = 1) -> "Area":
        return cls(*cell, cell.row + height - 1, cell.column + width - 1)

    @property
    def first(self) -> Cell:
        return Cell(self.sheet, self.top, self.left)

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    def contains(self, cell: Cell) -> bool:
        sheet, row, column = cell
        return sheet == self.sheet and self.top <= row <= self.bottom and self.left <= column <= self.right

    def spanning(self, other: "Area") -> "Area":
        """Return the smallest area that contains both areas."""
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Area(self.sheet, top, left, max(self.bottom, other.bottom), max(self.right, other.right))

    def overlap(self, other: "Area") -> "Area | None":
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom, right = min(self.bottom, other.bottom), min(self.right, other.right)
        meets = self.sheet == other.sheet and top <= bottom and left <= right
        return Area(self.sheet, top, left, bottom, right) if meets else None

    def cells(self) -> Iterator[Cell]:
        return (
            Cell(self.sheet, *at) for at in product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))
        )

    @property
    def a1(self) -> str:
        return self.first.a1 + (f":{column_letters(self.right)}{self.bottom}" if self.size > 1 else "")

    @property
    def absolute(self) -> str:
        return sheet_prefix(self.sheet) + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", self.a1)

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.a1


def list_cells(cells: Iterable[Cell], most: int = 5) -> str:
    """Name the first few cells, and count the rest."""
    names = list(map(str, cells))
    text = ", ".join(names[:most])
    return f"{text} and {len(names) - most:,} more" if len(names) > most else text
