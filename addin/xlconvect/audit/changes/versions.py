"""Describe one version of a workbook in the terms that a comparison needs."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from xlconvect.cells.values import Value
from xlconvect.engine.calculation import Calculation, Site
from xlconvect.understanding.labels import Labels
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.cell_index import CellIndex
from xlconvect.xlsx.patterns import Pattern
from xlconvect.xlsx.shapes import Shape, shape_of

from .differences import Side


class Content(NamedTuple):
    """This is what was typed into a cell, in a form that stays the same when the cell moves."""

    kind: str  # "formula", "text" or "number"; TRUE and an error value count as numbers
    text: str


def _constant(value: Value) -> Content:
    if isinstance(value, str):
        return Content("text", value)
    # Some programs save only 15 digits.
    return Content("number", f"{value:.15g}" if isinstance(value, float) else str(value))


class Version:
    def __init__(self, calculation: Calculation) -> None:
        self.calculation, self.book = calculation, calculation.book
        self._shapes: dict[Pattern, Shape] = {}
        self.contents = {
            cell: _constant(value)
            for cell, value in self.book.values.items()
            if value != "" and not calculation.anchor_of(cell)
        }
        for cell, formula in self.book.formulas.items():
            text = self.shape(formula.pattern).text
            self.contents[cell] = Content("formula", f"{{{text}}}" if formula.extent else text)
        self.sheets: dict[str, dict[Cell, Content]] = {name: {} for name in self.book.sheets}
        for cell, content in self.contents.items():
            self.sheets[cell.sheet][cell] = content

    def shape(self, pattern: Pattern) -> Shape:
        if pattern not in self._shapes:
            self._shapes[pattern] = shape_of(pattern)
        return self._shapes[pattern]

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.book, self.calculation.values)

    def side(self, site: Site) -> Side:
        calculation = self.calculation
        if not isinstance(site, Cell):
            content = calculation.names.get(site)
            value = None if isinstance(content, list) else content
            return Side(str(site), value, formula=site.pattern.shown(self.book.home(site)))
        value, formula = calculation.values.get(site), self.book.formulas.get(site)
        typed = formula.pattern.shown(site) if formula else ""
        if formula and formula.extent:
            typed = f"{{{typed}}}"
        if isinstance(value, str) and not calculation.anchor_of(site) and site not in self.read:
            return Side(str(site), value)  # it is a label itself
        label = self.labels.near(site) or str(self.labels.names.get(site, ""))
        unit, anchor = self.labels.unit(site), calculation.anchor_of(site)
        filled = (site.sheet, calculation.pattern(anchor), label, unit) if anchor else None
        return Side(str(site), value, label, unit, typed, filled)

    def is_recalculated(self, cell: Cell) -> bool:
        anchor = self.calculation.anchor_of(cell)
        return anchor not in self.calculation.kept and anchor not in self.calculation.dependents_of_kept

    @cached_property
    def read(self) -> set[Cell]:
        """Return the cells that some formula refers to.

        Overlapping spans are joined first, because running totals would otherwise take quadratic time.
        """
        calculation = self.calculation
        index = CellIndex(calculation.occupied())
        spans: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
        areas = {area for site in calculation.sites for area in calculation.outline(site).areas(calculation.home(site))}
        for area in areas:
            for column in index.columns(area):
                spans[area.sheet, column].append((area.top, area.bottom))
        found = set()
        for (sheet, column), waiting in spans.items():
            waiting.sort(reverse=True)
            reached = 0
            for row in index.rows(sheet, column):
                while waiting and waiting[-1][0] <= row:
                    reached = max(reached, waiting.pop()[1])
                if row <= reached:
                    found.add(Cell(sheet, row, column))
        return found
