"""Find which of some cells lie in an area, without visiting the area's cells."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from .addresses import Area, Cell


class CellIndex:
    def __init__(self, cells: Iterable[Cell]) -> None:
        self._rows: dict[str, dict[int, list[int]]] = {}  # by sheet and column, in order
        for sheet, row, column in cells:
            self._rows.setdefault(sheet, {}).setdefault(column, []).append(row)
        for columns in self._rows.values():
            for rows in columns.values():
                rows.sort()
        self._columns = {sheet: sorted(columns) for sheet, columns in self._rows.items()}

    def rows(self, sheet: str, column: int) -> list[int]:
        return self._rows.get(sheet, {}).get(column, [])

    def columns(self, area: Area) -> list[int]:
        """Return those of the area's columns that hold an indexed cell, in whichever row."""
        columns = self._columns.get(area.sheet, [])
        return columns[bisect_left(columns, area.left) : bisect_left(columns, area.right + 1)]

    def above(self, cell: Cell) -> Cell | None:
        """Return the nearest indexed cell above this one in its column."""
        rows = self.rows(cell.sheet, cell.column)
        index = bisect_left(rows, cell.row)
        return cell._replace(row=rows[index - 1]) if index else None

    def within(self, area: Area) -> Iterator[Cell]:
        """Yield the indexed cells that lie in an area, column by column."""
        for column in self.columns(area):
            rows = self.rows(area.sheet, column)
            for index in range(bisect_left(rows, area.top), bisect_left(rows, area.bottom + 1)):
                yield Cell(area.sheet, rows[index], column)
