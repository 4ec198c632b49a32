"""Find the saved values that the workbook's formulas do not give.

Two programs differ in the last digits, and a difference of nearly equal numbers blows that up without limit. So a cell
that differs is worked out once more, from the saved values that it reads. It is stale if that does not give its saved
value, within the noise of its own sums; or if it reads a stale cell.
"""

import random
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlconvect.cells.values import Content, Value, elements
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.formulas import Call

from .calculation import Calculation, context_of, deep_recursion, result_by_cell
from .evaluation import Evaluation
from .influences import Influence
from .operands import Context, Operand, Unsupported
from .operators import for_each
from .store import ValueStore
from .value_comparison import values_agree

_NOISE = 1e-13  # of the largest term in a sum: about a hundred times what 15 saved digits lose


class Difference(NamedTuple):
    cell: Cell
    saved: Value
    now: Value


class _SavedValues(ValueStore):
    """The workbook as it was saved. It notes when a stale cell is read."""

    def __init__(self, calculation: Calculation) -> None:
        super().__init__(calculation.book)
        self.calculation = calculation
        self.stale: set[Cell] = set()
        self.read_stale = False

    def value(self, cell: Cell) -> Value:
        self.read_stale |= cell in self.stale
        return self.book.values.get(cell, self.calculation.values.get(cell))

    def mark(self, cell: Cell) -> bool:
        return cell in self.stale

    def occupied(self) -> Iterable[Cell]:
        return self.calculation.occupied()

    def spill(self, anchor: Cell) -> Area | None:
        self.value(anchor)
        formula = self.book.formulas.get(anchor)
        return formula and (formula.extent or Area.of(anchor))


class _Shaken(Evaluation):
    """An evaluation in which every sum is off by a little of its largest term."""

    def __init__(self, store: ValueStore, cell: Cell, seed: int) -> None:
        super().__init__(store, cell)
        self.chance = random.Random(seed)

    def note_cancellation(self, result: Operand, operands: Sequence[Operand]) -> Operand:
        if not isinstance(result, float | list):
            return result
        terms: list[Value] = []
        for operand in operands:
            terms += (
                self.store.filled(operand)
                if isinstance(operand, Area)
                else elements(self.contents_of(operand, Context.ARRAY))
            )
        largest = max((abs(term) for term in terms if isinstance(term, float)), default=0.0)

        def shaken(value: Value) -> Value:
            error = self.chance.choice((-1, 1)) * self.chance.uniform(0.5, 1) * _NOISE * largest
            return value + error if isinstance(value, float) else value

        return for_each(shaken, (result,))


class _AsWritten(Evaluation):
    """An evaluation that runs the workbook's LAMBDAs of our functions, as the program that saved it did."""

    def our_call(self, call: Call, context: Context) -> Content:
        name = self.book.name(call.name, self.cell.sheet)
        if name is None or call.name not in self.book.library_lambdas:
            return super().our_call(call, context)
        args = [self.operand(arg, Context.ARRAY) for arg in call.args]
        return self.contents_of(self.invoke(self.defined_name(name), args), Context.ARRAY)


def _follows_from_lambdas(store: _SavedValues, anchor: Cell, cells: list[Cell]) -> bool:
    """The LAMBDAs take properties from tables and word their checks briefly. That does not make a value stale."""
    book, formula = store.book, store.book.formulas[anchor]
    assert formula.pattern.tree is not None
    if not book.library_lambdas:
        return False
    store.read_stale = False
    try:
        theirs = result_by_cell(
            formula, anchor, _AsWritten(store, anchor).result(formula.pattern.tree, context_of(formula))
        )
    except Unsupported:
        return False
    return not store.read_stale and all(values_agree(book.values.get(cell), theirs.get(cell)) for cell in cells)


def _follows_from_saved(store: _SavedValues, anchor: Cell, cells: list[Cell]) -> bool:
    """Whether a formula gives these cells their saved values, from saved values of which none is stale."""
    book, formula = store.book, store.book.formulas[anchor]
    assert formula.pattern.tree is not None
    store.read_stale = False
    try:
        exact = result_by_cell(
            formula, anchor, Evaluation(store, anchor).result(formula.pattern.tree, context_of(formula))
        )
        if store.read_stale:
            return False
        # Excel stops iterating once no value moves by more than the workbook's setting.
        in_loop = book.iteration and store.calculation.depends_on(anchor, Influence.LOOP)
        noise = dict.fromkeys(cells, 2 * book.iteration.change if book.iteration and in_loop else 0.0)
        for seed in range(3):
            if all(values_agree(book.values.get(cell), exact.get(cell), noise[cell]) for cell in cells):
                return True
            result = _Shaken(store, anchor, seed).result(formula.pattern.tree, context_of(formula))
            shaken = result_by_cell(formula, anchor, result)
            for cell in cells:
                if isinstance(a := exact.get(cell), float) and isinstance(b := shaken.get(cell), float):
                    noise[cell] = max(noise[cell], abs(a - b))
    except Unsupported:
        return False
    return all(values_agree(book.values.get(cell), exact.get(cell), noise[cell]) for cell in cells)


def stale_values(calculation: Calculation) -> list[Difference]:
    """Apart from formulas that have no saved value, or are reached by a changed input."""
    with deep_recursion():
        cells = calculation.book.in_order(_stale_cells(calculation))
    return [Difference(cell, calculation.book.values.get(cell), calculation.values.get(cell)) for cell in cells]


def _differing_cells(calculation: Calculation, anchor: Cell) -> list[Cell]:
    saved, now = calculation.book.values, calculation.values
    if anchor not in saved or calculation.depends_on(anchor, Influence.CHANGED_INPUT):
        return []
    unequal = [cell for cell in calculation.cells_of(anchor) if saved.get(cell) != now.get(cell)]
    return [cell for cell in unequal if not values_agree(saved.get(cell), now.get(cell))]


def _stale_cells(calculation: Calculation) -> set[Cell]:
    store = _SavedValues(calculation)
    for anchor in calculation.finished:
        cells = _differing_cells(calculation, anchor)
        if not cells or cells[0] in store.stale:
            continue
        certain = anchor in calculation.circular or anchor in calculation.volatile
        if certain or not (_follows_from_saved(store, anchor, cells) or _follows_from_lambdas(store, anchor, cells)):
            for member in calculation.loops.get(anchor, [anchor]):  # in a loop, each reads all the others
                store.stale.update(_differing_cells(calculation, member))
    return store.stale
