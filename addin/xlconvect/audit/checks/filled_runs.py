"""Find the cells that break a filled run, and tell a mistake from an intended part of the layout."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from xlconvect.engine.calculation import Calculation, context_of, deep_recursion
from xlconvect.engine.evaluation import Evaluation
from xlconvect.engine.operands import Unsupported
from xlconvect.engine.operators import first_value
from xlconvect.engine.value_comparison import values_agree
from xlconvect.understanding.descriptions import is_unit
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.formulas import Ref, unbracketed
from xlconvect.xlsx.patterns import Pattern
from xlconvect.xlsx.shapes import shape_of

_MOST_ODD_CELLS = 3  # a longer interruption is taken to be a block of its own
_SHORTEST_LINE = 4  # cells: one odd cell, and three regular ones to show that it is odd
_LEAST_REPEATS = 3  # a break that is repeated this often is probably intended
_MOST_ALIKE_BY_CHANCE = 4  # the most steps of a list that are taken to share a formula without being filled
_TOTALS = {"SUM", "SUBTOTAL", "AGGREGATE", "AVERAGE", "MIN", "MAX", "MEDIAN", "COUNT", "COUNTA"}
_NUMBER_AS_TEXT = re.compile(r"\s*[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*\S{0,8}\s*", re.IGNORECASE)  # "1,5" or "20 mm"


class Break(NamedTuple):
    cell: Cell
    expected: Pattern  # the formula on both sides
    before: Cell  # the nearest cells that hold it
    after: Cell
    regular_count: int  # the number of cells that hold it

    @property
    def down(self) -> bool:
        return self.before.column == self.after.column

    @property
    def stretch(self) -> list[Cell]:
        """Return the odd cells, and one regular cell at each end."""
        return list(Area.of(self.before).spanning(Area.of(self.after)).cells())

    def is_equally_far(self, one: Cell, other: Cell) -> bool:
        """Return whether two cells are equally far along the run."""
        return one.sheet == other.sheet and (one.row == other.row if self.down else one.column == other.column)

    def is_in_line(self, area: Area) -> bool:
        """Return whether an area lies within the run's own column or row."""
        if self.down:
            return (area.sheet, area.left, area.right) == (self.cell.sheet, self.cell.column, self.cell.column)
        return (area.sheet, area.top, area.bottom) == (self.cell.sheet, self.cell.row, self.cell.row)


class _Run(NamedTuple):
    pattern: Pattern | None  # None for a run of constants
    cells: list[Cell]


def _pattern_at(book: Book, cell: Cell) -> Pattern | None:
    return book.formulas[cell].pattern if cell in book.formulas else None


def _unbroken_lines(book: Book, down: bool) -> Iterator[list[Cell]]:
    """Yield each stretch of filled cells, down a column or along a row, that is long enough to have a break."""
    lines: dict[tuple[str, int], list[Cell]] = defaultdict(list)
    for cell in book.values.keys() | book.formulas.keys():
        lines[cell.sheet, cell.column if down else cell.row].append(cell)
    step = (1, 0) if down else (0, 1)
    for cells in lines.values():
        stretches: list[list[Cell]] = []
        for cell in sorted(cells) if len(cells) >= _SHORTEST_LINE else ():
            if not stretches or stretches[-1][-1].moved(*step) != cell:
                stretches.append([])
            stretches[-1].append(cell)
        yield from (stretch for stretch in stretches if len(stretch) >= _SHORTEST_LINE)


def _runs(book: Book, line: list[Cell]) -> list[_Run]:
    return [_Run(pattern, list(cells)) for pattern, cells in groupby(line, lambda cell: _pattern_at(book, cell))]


def _breaks_among(calculation: Calculation, runs: list[_Run]) -> Iterator[Break]:
    """Yield a break for each of a few odd cells that have the same filled formula on both sides."""
    for start, before in enumerate(runs):
        following = range(start + 2, min(start + 2 + _MOST_ODD_CELLS, len(runs)))
        end = next((index for index in following if runs[index].pattern is before.pattern), None)
        if before.pattern is None or end is None:
            continue
        odd = [cell for run in runs[start + 1 : end] for cell in run.cells]
        regular_count = len(before.cells) + len(runs[end].cells)
        is_filled = any(ref.relative for ref in calculation.outline(before.cells[0]).refs)
        if is_filled and len(odd) <= _MOST_ODD_CELLS and regular_count > max(2, len(odd)):
            yield from (
                Break(cell, before.pattern, before.cells[-1], runs[end].cells[0], regular_count) for cell in odd
            )


def unexplained_breaks(calculation: Calculation) -> list[Break]:
    """Return a break for each odd cell, except those that the layout accounts for."""
    book = calculation.book
    lines = (line for down in (False, True) for line in _unbroken_lines(book, down))
    breaks = (odd for line in lines for odd in _breaks_among(calculation, _runs(book, line)))
    found = {odd.cell: odd for odd in breaks if not _is_layout(calculation, odd)}
    return [found[cell] for cell in book.in_order(found)]


def _is_layout(calculation: Calculation, odd: Break) -> bool:
    if _is_another_quantity(calculation, odd):
        return True
    if odd.cell in calculation.book.formulas:
        return _is_or_reads_subtotal(calculation, odd)
    return _is_heading(calculation, odd) or _starts_repeated_group(odd)


def _is_another_quantity(calculation: Calculation, odd: Break) -> bool:
    """Return whether this is a list of steps with different units, whose formulas are alike only by chance."""
    book, beside = calculation.book, [cell.moved(0, 1) for cell in odd.stretch]
    if not odd.down or odd.regular_count > _MOST_ALIKE_BY_CHANCE or any(cell in book.formulas for cell in beside):
        return False
    units = {book.values.get(cell) for cell in beside}
    return len(units) > 1 and all(isinstance(unit, str) and is_unit(unit) for unit in units)


def _is_heading(calculation: Calculation, odd: Break) -> bool:
    """Return whether the cell is words or a dash among numbers. A typed "OK" among texts is not a heading."""
    text = calculation.book.values[odd.cell]
    among_numbers = all(isinstance(calculation.values.get(cell), float) for cell in (odd.before, odd.after))
    return isinstance(text, str) and among_numbers and not _NUMBER_AS_TEXT.fullmatch(text)


def _starts_repeated_group(odd: Break) -> bool:
    """Return whether each regular cell only repeats the one before it, so that a constant starts a group."""
    tree = odd.expected.tree and unbracketed(odd.expected.tree)
    previous = odd.cell.moved(-1, 0) if odd.down else odd.cell.moved(0, -1)
    return isinstance(tree, Ref) and tree.area(odd.cell) == Area.of(previous)


def _is_or_reads_subtotal(calculation: Calculation, odd: Break) -> bool:
    if _is_subtotal(calculation, odd, odd.before):
        return False  # a running total
    subtotals = [cell for cell in odd.stretch if _is_subtotal(calculation, odd, cell)]
    read = [area.first for area in calculation.outline(odd.cell).areas(odd.cell) if area.size == 1]
    return any(odd.is_equally_far(cell, subtotal) for cell in (odd.cell, *read) for subtotal in subtotals)


def _is_subtotal(calculation: Calculation, odd: Break, cell: Cell) -> bool:
    """Return whether a cell sums up two or more others of the run's own column or row."""
    pattern = _pattern_at(calculation.book, cell)
    if pattern is None:
        return False
    outline = calculation.outline(cell)
    areas = outline.areas(cell)
    adds_up = bool(_TOTALS.intersection(outline.functions)) or set(shape_of(pattern).text) == set("□+")
    return adds_up and all(map(odd.is_in_line, areas)) and sum(area.size for area in areas) > 1


def changes_nothing(calculation: Calculation, odd: Break) -> bool:
    """Return whether the filled formula would give the value that the cell has now."""
    assert odd.expected.tree is not None
    with deep_recursion(), suppress(Unsupported):
        context = context_of(calculation.book.formulas[odd.before])
        would_give = first_value(Evaluation(calculation, odd.cell).result(odd.expected.tree, context))
        return values_agree(calculation.values.get(odd.cell), would_give)
    return False


def repeated_breaks(book: Book, breaks: list[Break]) -> list[list[Break]]:
    """Group the formulas that differ in the same way at several places, such as in each copy of a block."""
    alike: dict[Hashable, list[Break]] = defaultdict(list)
    for odd in breaks:
        pattern = _pattern_at(book, odd.cell)
        if pattern is None:
            continue
        own, usual = shape_of(pattern).text, shape_of(odd.expected).text
        if own == usual:
            alike[pattern, odd.expected].append(odd)
        elif usual not in own:  # the usual formula with a factor tacked on is suspect however often it is done
            alike[own, usual].append(odd)
    return [group for group in alike.values() if len({odd.before for odd in group}) >= _LEAST_REPEATS]
