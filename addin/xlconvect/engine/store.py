"""Give formulas a workbook's values: one cell, or the filled cells of an area, however large that is."""

from bisect import bisect_left, insort
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from xlconvect.cells.values import Grid, Value
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book, DefinedName
from xlconvect.xlsx.cell_index import CellIndex
from xlconvect.xlsx.formulas import Ref
from xlconvect.xlsx.names import named_area

from .formulon_adapter import MirrorWorkbook
from .operators import check_size
from .searching import SearchLine


def _between(ordered: list[int], low: int, high: int) -> slice:
    """Return the slice of a sorted list that holds the numbers from `low` up to, but not including, `high`."""
    return slice(bisect_left(ordered, low), bisect_left(ordered, high))


@dataclass
class _Column:
    """A column's filled cells are held as lists that can be sliced. Their values are filled in when first read."""

    rows: list[int]
    values: list[Value]
    # These hold positions in the two lists above, in order.
    unread: list[int]  # whose values are not yet final
    unmirrored: list[int]
    marked: dict[Hashable, list[int]] = field(default_factory=dict)  # by the mark that their readers inherit


class ValueStore:
    """A ValueStore reads areas quickly, and its subclass says what one cell holds.

    A cell may have a mark, such as "stale", which a formula inherits by reading it. Remembered values are not read
    again, so one cell of each mark in the area is read instead.
    """

    def __init__(self, book: Book) -> None:
        self.book = book
        self.lines: dict[Area, SearchLine] = {}  # those that lookups have searched
        self._fixed_areas: dict[DefinedName, Area | None] = {}
        self._has_marks = False
        self._columns: dict[tuple[str, int], _Column] = {}

    def value(self, cell: Cell) -> Value:
        raise NotImplementedError

    def occupied(self) -> Iterable[Cell]:
        """Return every cell that may hold anything."""
        raise NotImplementedError

    def spill(self, anchor: Cell) -> Area | None:
        """Return the cells that a dynamic array fills."""
        raise NotImplementedError

    def note_name(self, name: DefinedName) -> None:
        """Tell the subclass that the current formula uses this name."""

    def fixed_area(self, name: DefinedName) -> Area | None:
        """Return the cells of a name that means the same cells in every formula, as most names do."""
        if name not in self._fixed_areas:
            tree = name.pattern.tree
            is_fixed = isinstance(tree, Ref) and tree.sheet and not tree.relative
            self._fixed_areas[name] = named_area(self.book, name) if is_fixed else None
        return self._fixed_areas[name]

    def is_final(self, cell: Cell) -> bool:
        return True

    def mark(self, cell: Cell) -> Hashable:
        return None

    @cached_property
    def index(self) -> CellIndex:
        return CellIndex(self.occupied())

    @cached_property
    def mirror(self) -> MirrorWorkbook:
        return MirrorWorkbook(self.book.sheets, self.book.from_1904)

    def _read(self, area: Area, number: int) -> tuple[_Column, slice]:
        """Bring one column up to date within the area, and return it with the slice that the area covers."""
        column = self._columns.get((area.sheet, number))
        if column is None:
            rows = self.index.rows(area.sheet, number)
            everything = range(len(rows))
            column = _Column(rows, [None] * len(rows), unread=list(everything), unmirrored=list(everything))
            self._columns[area.sheet, number] = column
        part = _between(column.rows, area.top, area.bottom + 1)
        if column.unread:
            self._fill_in(column, part, area.sheet, number)
        for positions in column.marked.values():
            first = bisect_left(positions, part.start)
            if first < len(positions) and positions[first] < part.stop:
                self.value(Cell(area.sheet, column.rows[positions[first]], number))  # one is enough to pass it on
        return column, part

    def _fill_in(self, column: _Column, part: slice, sheet: str, number: int) -> None:
        finished = set()
        try:
            for position in column.unread[_between(column.unread, part.start, part.stop)]:
                cell = Cell(sheet, column.rows[position], number)
                column.values[position] = self.value(cell)
                if self.is_final(cell):
                    finished.add(position)
                    if mark := self.mark(cell):
                        self._has_marks = True
                        insort(column.marked.setdefault(mark, []), position)
        finally:  # reading a cell may have to wait for others, and is then begun again
            if finished:
                covered = _between(column.unread, part.start, part.stop)
                column.unread[covered] = [position for position in column.unread[covered] if position not in finished]

    def filled(self, area: Area) -> list[Value]:
        """Return the area's values, column by column. Most blanks are left out."""
        values: list[Value] = []
        for number in self.index.columns(area):
            column, part = self._read(area, number)
            values += column.values[part]
        return values

    def grid(self, area: Area) -> Grid:
        height, width = area.shape
        check_size(height, width)
        grid: Grid = [[None] * width for _ in range(height)]
        for number in self.index.columns(area):
            column, part = self._read(area, number)
            for row, value in zip(column.rows[part], column.values[part], strict=True):
                grid[row - area.top][number - area.left] = value
        return grid

    def line(self, area: Area) -> tuple[list[int], list[Value]]:
        """Return the positions that may be filled in a single row or column, and their values."""
        if area.left == area.right:
            column, part = self._read(area, area.left)
            return column.rows[part], column.values[part]
        numbers = self.index.columns(area)
        return numbers, [self.value(Cell(area.sheet, area.top, number)) for number in numbers]

    def pass_on_marks(self, area: Area) -> None:
        """Give the current formula an area's marks, when it uses remembered values in place of reading."""
        if self._has_marks:
            for number in self.index.columns(area):
                self._read(area, number)

    def is_settled(self, area: Area) -> bool:
        """Return whether all of an area has been read and will not change."""
        for number in self.index.columns(area):
            column, part = self._read(area, number)
            covered = _between(column.unread, part.start, part.stop)
            if covered.start < covered.stop:
                return False
        return True

    def last_row(self, area: Area) -> int:
        """Return the last row in which any of the area's columns is filled."""
        return max((self.index.rows(area.sheet, number)[-1] for number in self.index.columns(area)), default=0)

    def copy_to_mirror(self, area: Area) -> None:
        for number in self.index.columns(area):
            column, part = self._read(area, number)
            covered = _between(column.unmirrored, part.start, part.stop)
            for position in column.unmirrored[covered]:
                self.mirror.put(Cell(area.sheet, column.rows[position], number), column.values[position])
            column.unmirrored[covered] = column.unread[_between(column.unread, part.start, part.stop)]
