"""Recalculate a workbook with no spreadsheet program.

    calculation = calculate(open_book(path))
    calculation.values[Cell("Sheet1", 7, 2)]

A formula that cannot be calculated keeps its saved value, and is listed in `kept` with the reason.
"""

import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Content, Error, Grid, Value, values_of
from xlconvect.xlsx.addresses import MAX_COLUMN, MAX_ROW, Area, Cell
from xlconvect.xlsx.book import Book, DefinedName, Formula
from xlconvect.xlsx.formulas import Call, has_relative_references
from xlconvect.xlsx.names import named_area
from xlconvect.xlsx.patterns import Pattern

from .evaluation import CallRecord, Evaluation
from .influences import CHANGED_INPUT, OUR_CALL, WORDING, Influence, Trace
from .operands import REF, SPILL, Context, Unsupported
from .operators import as_grid, broadcast, first_value
from .outline import Outline, outline
from .scheduling import Scheduler
from .value_comparison import values_agree

Site = Cell | DefinedName  # where a formula stands
_MAX_NAMED_RESULT = 100_000  # cells; a name for more is a block of data, and is not reported as a result
_MAX_SPILL_ROUNDS = 8  # each growing spill may move another; past this they are taken never to settle
_NEAR_ZERO = 1e-9  # a result below this may be rounding noise, which Excel could really have saved as 0
_RECURSION_LIMIT = 200_000  # formulas, names and LAMBDAs may each nest deeply


@dataclass(frozen=True)
class Options:
    record: bool = False  # keep every call of ours with its arguments, not just those that give an error
    keep_volatile: bool = False  # cells that read the clock or draw random numbers keep their saved values
    only_ours: bool = False  # a saved value stands unless it depends on a call of ours
    keep_saved: Collection[Cell] = ()  # formulas whose saved values are taken as given
    changed: Collection[Site] = ()  # the inputs that differ from those that the file was saved with


@contextmanager
def deep_recursion() -> Iterator[None]:
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(max(usual, _RECURSION_LIMIT))
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)


def calculate(book: Book, options: Options | None = None) -> "Calculation":
    """Calculate every formula and every defined name of a workbook.

    An array that spills further than before may reach cells that were read as blank, so then everything runs again.
    """
    reserved = {anchor: formula.extent for anchor, formula in book.formulas.items() if formula.extent}
    with deep_recursion():
        for rounds_left in reversed(range(_MAX_SPILL_ROUNDS)):
            calculation = Calculation(book, options or Options(), reserved, may_grow=rounds_left > 0)
            calculation.run()
            if not calculation.outgrown:
                break
            reserved = reserved | calculation.outgrown
        calculation.names = calculation.name_values()
    return calculation


def context_of(formula: Formula) -> Context:
    return Context.ARRAY if formula.extent else Context.SINGLE


def result_by_cell(formula: Formula, anchor: Cell, result: Content) -> dict[Cell, Value]:
    """Return the value that each of a formula's cells shows. A blank result shows as 0."""
    if formula.extent is None:
        value = first_value(result)
        return {anchor: 0.0 if value is None else value}
    grid: Grid = as_grid(result) if formula.dynamic else broadcast(result, *formula.extent.shape)
    return {
        anchor.moved(down, right): 0.0 if value is None else value
        for down, row in enumerate(grid)
        for right, value in enumerate(row)
    }


class Calculation(Scheduler):
    """A Calculation holds every cell's value in `values`: constants, results, and saved values that were kept."""

    def __init__(self, book: Book, options: Options, reserved: Mapping[Cell, Area], may_grow: bool) -> None:
        anchors = {anchor: anchor for anchor in book.formulas if anchor not in options.keep_saved}
        for anchor, area in reserved.items():
            if anchor not in options.keep_saved:
                anchors |= {cell: anchor for cell in area.cells() if cell not in anchors}
        super().__init__(book, anchors)
        self.options, self._reserved, self._may_grow = options, reserved, may_grow
        self._spilled_by = {cell: anchor for cell, anchor in anchors.items() if cell != anchor}
        self.records: dict[Site, list[CallRecord]] = {}
        self.kept: dict[Cell, str] = {}  # formulas left at their saved values; each reason completes "It …"
        self.circular: set[Cell] = set()
        self.extents: dict[Cell, Area] = {}  # of the dynamic arrays
        self.outgrown: dict[Cell, Area] = {}  # the arrays that need more cells than were reserved for them
        self.overruled: dict[Cell, Value] = {}  # with `only_ours`: what a formula gave, where its saved value stands
        self.volatile: set[Cell] = set()
        self.names: dict[DefinedName, Content] = {}
        self._unverified: dict[Cell, str] = {}
        self._outlines: dict[tuple[Pattern, str], Outline] = {}
        self.traces |= {site: CHANGED_INPUT for site in options.changed if isinstance(site, Cell)}

    # Queries about a finished calculation.

    def extent(self, anchor: Cell) -> Area:
        """Return the cells that a formula fills now."""
        return self.extents.get(anchor) or self.book.formulas[anchor].extent or Area.of(anchor)

    def anchor_of(self, cell: Cell) -> Cell | None:
        """Return the cell whose formula fills this cell, if any does."""
        return cell if cell in self.book.formulas else self._spilled_by.get(cell)

    def depends_on(self, cell: Cell, influence: Influence) -> bool:
        return cell in self.traces and bool(self.traces[cell].influences & influence)

    @cached_property
    def dependents_of_kept(self) -> dict[Cell, Cell]:
        """Map each formula that depends on a cell that was not calculated to one such cell."""
        origins = {cell: trace.kept for cell, trace in self.traces.items() if trace.kept} if self.kept else {}
        return {
            cell: origin for cell, origin in origins.items() if cell in self.book.formulas and cell not in self.kept
        }

    def pattern(self, site: Site) -> Pattern:
        return self.book.formulas[site].pattern if isinstance(site, Cell) else site.pattern

    def home(self, site: Site) -> Cell:
        return site if isinstance(site, Cell) else self.book.home(site)

    def outline(self, site: Site) -> Outline:
        pattern, home = self.pattern(site), self.home(site)
        if (pattern, home.sheet) not in self._outlines:
            self._outlines[pattern, home.sheet] = outline(self.book, pattern.tree, home)
        return self._outlines[pattern, home.sheet]

    @cached_property
    def sites(self) -> list[Site]:
        """List the cells with formulas, and then the names that are formulas of their own."""
        return [*self.book.formulas, *(name for name in self._result_names() if not named_area(self.book, name))]

    @cached_property
    def names_in_cells(self) -> set[DefinedName]:
        """Return the names that contain a call of ours and are used by a cell's formula."""
        outlines = {self.outline(cell) for cell in self.book.formulas}
        return {call.inside for outline in outlines for call in outline.calls if call.inside}

    def evaluate_skipped_call(self, site: Site, call: Call) -> list[CallRecord]:
        """Evaluate a call of ours that lay in a branch not taken."""
        evaluation = Evaluation(self, self.home(site), record=True)
        single = isinstance(site, Cell) and self.book.formulas[site].extent is None
        with deep_recursion(), suppress(Unsupported):
            evaluation.result(call, Context.SINGLE if single else Context.ARRAY)
        return evaluation.records

    # Methods that the scheduler calls.

    def occupied(self) -> Iterable[Cell]:
        changed = {site for site in self.options.changed if isinstance(site, Cell)}  # one may now be blank
        return self.book.values.keys() | self.book.formulas.keys() | self._spilled_by.keys() | changed

    def cells_of(self, anchor: Cell) -> Iterable[Cell]:
        if anchor not in self._reserved:
            return (anchor,)
        return [cell for cell in self._reserved[anchor].cells() if self.anchor_of(cell) == anchor]

    def spill(self, anchor: Cell) -> Area | None:
        first = self.value(anchor)
        formula = self.book.formulas.get(anchor)
        return self.extent(anchor) if formula and first != SPILL else None

    def note_name(self, name: DefinedName) -> None:
        if name in self.options.changed:
            self.inherit(CHANGED_INPUT)

    def calculate(self, anchor: Cell) -> None:
        formula = self.book.formulas[anchor]
        evaluation = Evaluation(self, anchor, self.options.record)
        if self.kept:
            self.kept.pop(anchor, None)  # a loop calculates a cell several times
        try:
            if formula.pattern.tree is None:
                raise Unsupported("has a formula that cannot be read")
            result = evaluation.result(formula.pattern.tree, context_of(formula))
            if evaluation.volatile:
                self.volatile.add(anchor)
                if self.options.keep_volatile and anchor in self.book.values:
                    raise Unsupported("reads the clock or draws random numbers")
            self._place(anchor, formula, result)
        except Unsupported as obstacle:
            self._keep(anchor, obstacle)
            evaluation.records.clear()
        if evaluation.unverified_function:
            self._unverified[anchor] = (
                f"uses {evaluation.unverified_function} in a form in which xlconvect cannot be sure to match Excel"
            )
        elif self.book.precision_as_displayed:
            self._unverified[anchor] = 'is rounded by "precision as displayed", which xlconvect does not apply'
        if evaluation.records:
            self.records[anchor] = evaluation.records
            if any(map(_returns_explanation, evaluation.records)):
                self.inherit(WORDING)
        elif self.records:
            self.records.pop(anchor, None)

    def _place(self, anchor: Cell, formula: Formula, result: Content) -> None:
        if formula.extent and formula.dynamic:
            grid = as_grid(result)
            extent = Area.of(anchor, len(grid), len(grid[0]))
            if self._is_blocked(anchor, extent):
                extent, result = Area.of(anchor), SPILL
            reserved = self._reserved[anchor]
            if reserved.spanning(extent) != reserved:
                if not self._may_grow:
                    raise Unsupported("spills over an area that keeps changing", SPILL)
                self.outgrown[anchor] = reserved.spanning(extent)
            self.extents[anchor] = extent
            self.values.update(dict.fromkeys(self.cells_of(anchor)))
        self.values.update(result_by_cell(formula, anchor, result))

    def _is_blocked(self, anchor: Cell, extent: Area) -> bool:
        """Return whether a spill would leave the sheet, or cover a cell that is not empty."""
        if extent.bottom > MAX_ROW or extent.right > MAX_COLUMN:
            return True
        saved = self.book.formulas[anchor].extent or Area.of(anchor)
        for cell in self.index.within(extent):
            other = self.anchor_of(cell)
            if other != anchor and (other is None or other == cell or self.extent(other).contains(cell)):
                return True
            if other == anchor and cell in self.book.values and not saved.contains(cell):
                return True
        return False

    def _keep(self, anchor: Cell, obstacle: Unsupported) -> None:
        self.kept[anchor] = str(obstacle)
        self._restore(anchor, obstacle.shows)

    def _restore(self, anchor: Cell, missing: Value) -> None:
        """Put back a formula's saved values. A cell of its saved extent that has none shows `missing`."""
        self.extents.pop(anchor, None)
        saved = self.extent(anchor)
        for cell in self.cells_of(anchor):
            self.values[cell] = self.book.values.get(cell, missing if saved.contains(cell) else None)

    def settled_on_error(self, anchors: list[Cell]) -> bool:
        """Return whether a loop has settled on a new error value, and has saved values to fall back on.

        An error that has entered a loop never leaves it, whether or not the loop has a solution.
        """
        new_errors = (self.values[a] != self.book.values.get(a) for a in anchors if isinstance(self.values[a], Error))
        return any(new_errors) and any(anchor in self.book.values for anchor in anchors)

    def break_loop(self, anchors: list[Cell], iterated: bool) -> None:
        error = next((self.values[anchor] for anchor in anchors if isinstance(self.values[anchor], Error)), None)
        how = f"ends in {error}" if error else "does not settle"
        for anchor in anchors:
            self.records.pop(anchor, None)
            if iterated:
                self._keep(anchor, Unsupported(f"is part of an iterated circular reference that {how}", REF))
            else:
                self.circular.add(anchor)
                self.values.update(dict.fromkeys(self.extent(anchor).cells(), REF))

    def conclude(self, anchor: Cell, trace: Trace) -> Trace:
        if anchor in self._unverified and not trace.influences & Influence.CHANGED_INPUT:
            self._defer_to_saved(anchor)
        if self.options.only_ours:
            saved = self.book.values.get(anchor)
            if self.outline(anchor).calls:
                trace = trace.joined(OUR_CALL)
            if saved is not None and not trace.influences & Influence.OUR_CALL and anchor not in self.kept:
                if not values_agree(saved, self.values[anchor]):
                    self.overruled[anchor] = self.values[anchor]
                self._restore(anchor, None)
        return trace._replace(kept=anchor) if anchor in self.kept else trace

    def _defer_to_saved(self, anchor: Cell) -> None:
        """Keep the saved value of an unverified call if ours differs, since the fault may be ours.

        Some programs save 0 for every formula, so a saved 0 is trusted only if our result is close to 0 too.
        """
        saved, now = self.book.values.get(anchor), self.values[anchor]
        placeholder = saved is None or (saved == 0 and not (isinstance(now, float) and abs(now) < _NEAR_ZERO))
        agreed = all(values_agree(self.book.values.get(cell), self.values.get(cell)) for cell in self.cells_of(anchor))
        if not (placeholder or agreed or anchor in self.kept):
            self._keep(anchor, Unsupported(self._unverified[anchor]))

    # Names.

    def _result_names(self) -> list[DefinedName]:
        names = self.book.names.values()
        return [
            n
            for n in names
            if not n.name.lower().startswith(("_xl", "xlc_")) and not has_relative_references(n.pattern.tree)
        ]

    def name_values(self) -> dict[DefinedName, Content]:
        """Return the values of the names for cells, in the order of those cells, then of the other names."""
        areas = {name: area for name in self._result_names() if (area := named_area(self.book, name))}
        values: dict[DefinedName, Content] = {}
        for name in sorted(areas, key=areas.__getitem__):
            area = self.book.used_part(areas[name])
            if area.size <= _MAX_NAMED_RESULT:
                values[name] = self.values.get(area.first) if area.size == 1 else self.grid(area)
        for name in self._result_names():
            if name not in areas and name.pattern.tree and not _is_function(name):
                with suppress(Unsupported):
                    values[name] = self.evaluate_name(name)
        return values

    def evaluate_name(self, name: DefinedName) -> Content:
        assert name.pattern.tree is not None
        evaluation = Evaluation(self, self.book.home(name), self.options.record)
        result = evaluation.result(name.pattern.tree, Context.ARRAY)
        self.records[name] = evaluation.records
        return result


def _is_function(name: DefinedName) -> bool:
    return isinstance(name.pattern.tree, Call) and name.pattern.tree.name == "LAMBDA"


def _returns_explanation(record: CallRecord) -> bool:
    """Return whether a call of ours returns explanatory text, which a later version may word differently."""
    has_status = "output" in CATALOGUE[record.call.name].params and not isinstance(values_of(record.results), float)
    return has_status or record.call.name in ("CONV_CHECK", "CONV_INFO", "CONV_VERSION")
