"""The text that a sheet puts beside or above a cell, to say what it is and in which unit."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property

from xlconvect.cells.values import Value
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.cell_index import CellIndex
from xlconvect.xlsx.names import named_area

from .descriptions import NOTHING, Description, described, is_unit, number_in

_REACH = 24  # columns to either side
_WIDEST_SPACER = 2  # columns
_LONE_LETTERS = ("m", "K", "C", "F", "W", "N", "s")  # that are units more often than symbols
_MOST_UNLIKE = 3  # formulas in a row of cases; more are the columns of a table
_LONGEST_SYMBOL = 6
_LONGEST = 160  # characters of a label


class Labels:
    """`values` are the cells' present values, if formulas give some of the text."""

    def __init__(self, book: Book, values: Mapping[Cell, Value] | None = None) -> None:
        self._book, self._values = book, book.values if values is None else values
        self.texts = {
            cell: " ".join(value[:_LONGEST].split())
            for cell, value in self._values.items()
            if isinstance(value, str) and value.strip() and math.isnan(number_in(value))
        }
        areas = {name: named_area(book, name) for name in book.names.values()}
        self.names = {area.first: name for name, area in areas.items() if area and area.size == 1}
        self._descriptions: dict[Cell, Description] = {}

    def near(self, cell: Cell) -> str:
        return self.of(cell).label

    def unit(self, cell: Cell) -> str:
        return self.of(cell).unit

    def of(self, cell: Cell) -> Description:
        if cell not in self._descriptions:
            self._descriptions[cell] = self._chosen(cell)
        return self._descriptions[cell]

    def _chosen(self, cell: Cell) -> Description:
        """A list has its labels in rows and a table over its columns. The one that says more is taken."""
        in_row, in_column = self._in_row(cell), self._in_column(cell)
        is_beside = any(self._texts_before(cell, most_skipped=0))
        row_weight = in_row.weight + (1 if is_beside else 0) if in_row.label else -1
        column_weight = in_column.weight + (0.5 if self._heads_a_table(in_column) else -1.5) if in_column.label else -1
        if in_row.dimension and in_column.measure and not in_row.measure and is_unit(in_column.label):
            return described(in_row.parts, in_column.label, in_row.cells + in_column.cells)  # a column for each unit
        chosen = in_column if column_weight > row_weight else in_row
        if cell in self.names and not self.names[cell].name.startswith("xlc_"):
            return described((*chosen.parts, self.names[cell].name.strip("_")), chosen.unit, chosen.cells)
        return chosen

    def _is_filled(self, cell: Cell) -> bool:
        return cell in self._book.formulas or self._values.get(cell) is not None

    def _is_number(self, cell: Cell) -> bool:
        return cell not in self.texts and self._is_filled(cell)

    def _is_written(self, cell: Cell) -> bool:
        """Text that was typed, or a unit that a formula gives."""
        return cell in self.texts and (cell not in self._book.formulas or is_unit(self.texts[cell]))

    def _texts_before(self, cell: Cell, most_skipped: int = _REACH) -> Iterator[Cell]:
        """The nearest run of text to the left, nearest first. It may lie past other numbers, or have a gap in it."""
        found: list[Cell] = []
        skipped: list[object] = []
        for other in (cell.moved(0, -step) for step in range(1, min(cell.column, _REACH))):
            if not self._is_filled(other):
                if len(found) > 1 or (found and len(self.texts[found[0]]) > _LONGEST_SYMBOL + 2):
                    return
            elif not self._is_written(other) or self._is_anothers(other, has_label=bool(found)):
                formula = self._book.formulas.get(other)
                skipped.append(formula and formula.pattern)
                if found or len(skipped) > most_skipped or len(set(skipped)) > _MOST_UNLIKE:
                    return
            elif not found and other != cell.moved(0, -1) and self._is_number(other.moved(1, 0)):
                return  # the heading of a column
            else:
                found.append(other)
                yield other

    def _is_anothers(self, text: Cell, has_label: bool) -> bool:
        """The unit that follows a number, or the comment that follows that."""
        if self._is_number(text.moved(0, -1)):
            return is_unit(self.texts[text], beyond_doubt=not has_label)
        return has_label and self._is_number(text.moved(0, -2)) and not self._is_filled(text.moved(0, 1))

    def _unit_after(self, cell: Cell) -> Cell | None:
        """In the next cell, or after a row of cases or a spacer."""
        blanks = 0
        for other in (cell.moved(0, step) for step in range(1, _REACH)):
            if other in self.texts:
                is_sure = is_unit(self.texts[other], beyond_doubt=True) or self.texts[other] in _LONE_LETTERS
                could_start_a_block = blanks > 0 or self._is_number(other.moved(0, 1))
                is_next_label = blanks > 0 and self._is_number(other.moved(0, 1))
                return other if (is_sure and not is_next_label) or not could_start_a_block else None
            blanks += not self._is_filled(other)
            if blanks > _WIDEST_SPACER or (self._is_filled(other) and (blanks or not self._is_like(cell, other))):
                return None
        return None

    def _is_like(self, cell: Cell, other: Cell) -> bool:
        """Both are typed numbers, or filled from one formula."""
        one, two = self._book.formulas.get(cell), self._book.formulas.get(other)
        return self._is_number(other) and (one and one.pattern) is (two and two.pattern)

    def _in_row(self, cell: Cell) -> Description:
        before = tuple(reversed(list(self._texts_before(cell))))
        after = self._unit_after(cell)
        if (
            after
            and after != cell.moved(0, 1)
            and any(is_unit(self.texts[each], beyond_doubt=True) or self.texts[each] == "m" for each in before)
        ):
            after = None  # its unit stands before it, so that one is the next block's
        if not before and not (after and is_unit(self.texts[after], beyond_doubt=True)):
            return NOTHING
        parts = tuple(self.texts[each] for each in before)
        if parts and max(map(len, parts)) <= _LONGEST_SYMBOL:
            parts += self._comment(after or cell.moved(0, 1))
        return described(parts, self.texts[after] if after else "", before + ((after,) if after else ()))

    def _comment(self, unit: Cell) -> tuple[str, ...]:
        """Where the label is a mere symbol, the words often follow the unit."""
        comment = unit.moved(0, 1)
        is_comment = self._is_written(comment) and not any(self._is_number(comment.moved(0, step)) for step in (1, 2))
        return (self.texts[comment],) if is_comment else ()

    @cached_property
    def _index(self) -> CellIndex:
        return CellIndex(cell for cell in self.texts if self._is_written(cell))

    def _in_column(self, cell: Cell) -> Description:
        """From up to three rows of headings, if the column is unbroken from there."""
        nearest = self._index.above(cell)
        if nearest is None or not self._reaches(nearest, cell):
            return NOTHING
        heading = [nearest]
        while len(heading) < 3 and self._is_written(heading[0].moved(-1, 0)):
            above = heading[0].moved(-1, 0)
            if not any(above.moved(0, side) in self.texts for side in (-1, 1)) and not is_unit(self.texts[heading[0]]):
                break  # a title
            heading.insert(0, above)
        parts = tuple(self.texts[each] for each in heading)
        beside = (self.texts.get(nearest.moved(0, side), "") for side in (-2, -1, 1, 2))
        is_row_of_units = len(parts) > 1 and any(is_unit(text, beyond_doubt=True) for text in beside)
        return described(parts, parts[-1] if is_row_of_units else "", tuple(heading))

    def _reaches(self, heading: Cell, cell: Cell) -> bool:
        rows = range(heading.row + 1, min(cell.row, heading.row + 40))
        return sum(not self._is_filled(cell._replace(row=row)) for row in rows) <= 1

    def _heads_a_table(self, column: Description) -> bool:
        """Its neighbour is a heading too, with numbers under it; or it stands alone at the left of its numbers."""
        last = column.cells[-1]
        sides = [last.moved(0, side) for side in (-1, 1)]
        first_rows = (1, 2)
        over_numbers = any(self._is_number(side.moved(down, 0)) for side in sides for down in first_rows)
        return over_numbers or not any(side.moved(1, 0) in self.texts for side in sides)
