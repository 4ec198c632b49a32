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
from .operators import map_elements
from .store import ValueStore
from .value_comparison import values_agree

_NOISE = 1e-13  # of the largest term in a sum: about a hundred times what 15 saved digits lose
_NOISE_TRIALS = 3  # random errors may cancel in one trial, but hardly in three
_LOOP_MARGIN = 2  # times the workbook's iteration setting: a cell and the cell that it reads may each be off by that


class Difference(NamedTuple):
    cell: Cell
    saved: Value
    now: Value


class _SavedValues(ValueStore):
    """This store gives the workbook's values as they were saved, and notes when a stale cell is read."""

    def __init__(self, calculation: Calculation) -> None:
        super().__init__(calculation.book)
        self.calculation = calculation
        self.stale: set[Cell] = set()
        self.read_stale = False

    def value(self, cell: Cell) -> Value:
        if cell in self.stale:
            self.read_stale = True
        return self.book.values.get(cell, self.calculation.values.get(cell))

    def mark(self, cell: Cell) -> bool:
        return cell in self.stale

    def occupied(self) -> Iterable[Cell]:
        return self.calculation.occupied()

    def spill(self, anchor: Cell) -> Area | None:
        self.value(anchor)  # notes whether it is stale
        formula = self.book.formulas.get(anchor)
        if formula is None:
            return None
        return formula.extent or Area.of(anchor)


class _NoisyEvaluation(Evaluation):
    """This evaluation adds to every sum a random error in proportion to its largest term."""

    def __init__(self, store: ValueStore, cell: Cell, seed: int) -> None:
        super().__init__(store, cell)
        self.random = random.Random(seed)

    def after_sum(self, result: Operand, operands: Sequence[Operand]) -> Operand:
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

        def noisy(value: Value) -> Value:
            error = self.random.choice((-1, 1)) * self.random.uniform(0.5, 1) * _NOISE * largest
            return value + error if isinstance(value, float) else value

        return map_elements(noisy, (result,))


class _LambdaEvaluation(Evaluation):
    """This evaluation runs the workbook's LAMBDAs of our functions, as the program that saved it did."""

    def our_call(self, call: Call, context: Context) -> Content:
        name = self.book.name(call.name, self.cell.sheet)
        if name is None or call.name not in self.book.library_lambdas:
            return super().our_call(call, context)
        args = [self.operand(arg, Context.ARRAY) for arg in call.args]
        return self.contents_of(self.invoke(self.defined_name(name), args), Context.ARRAY)


def _follows_from_lambdas(store: _SavedValues, anchor: Cell, cells: list[Cell]) -> bool:
    """Return whether the workbook's copy of our LAMBDAs gives these cells their saved values.

    The LAMBDAs take properties from tables and word their checks briefly. That does not make a value stale.
    """
    book, formula = store.book, store.book.formulas[anchor]
    assert formula.pattern.tree is not None
    if not book.library_lambdas:
        return False
    store.read_stale = False
    try:
        theirs = result_by_cell(
            formula, anchor, _LambdaEvaluation(store, anchor).result(formula.pattern.tree, context_of(formula))
        )
    except Unsupported:
        return False
    return not store.read_stale and all(values_agree(book.values.get(cell), theirs.get(cell)) for cell in cells)


def _follows_from_saved(store: _SavedValues, anchor: Cell, cells: list[Cell]) -> bool:
    """Return whether a formula gives these cells their saved values, from saved values of which none is stale."""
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
        noise = dict.fromkeys(cells, _LOOP_MARGIN * book.iteration.change if book.iteration and in_loop else 0.0)
        for seed in range(_NOISE_TRIALS):
            if all(values_agree(book.values.get(cell), exact.get(cell), noise[cell]) for cell in cells):
                return True
            result = _NoisyEvaluation(store, anchor, seed).result(formula.pattern.tree, context_of(formula))
            noisy = result_by_cell(formula, anchor, result)
            for cell in cells:
                if isinstance(a := exact.get(cell), float) and isinstance(b := noisy.get(cell), float):
                    noise[cell] = max(noise[cell], abs(a - b))
    except Unsupported:
        return False
    return all(values_agree(book.values.get(cell), exact.get(cell), noise[cell]) for cell in cells)


def stale_values(calculation: Calculation) -> list[Difference]:
    """List the stale cells in order. A formula is left out if it has no saved value or reads a changed input."""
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
