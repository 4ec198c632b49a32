"""How far a correction moves a workbook's answers. Only the cells downstream of it are worked out again."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from xlconvect.cells.units.vocabulary import HEAT_FLUX, POWER
from xlconvect.cells.values import Value
from xlconvect.engine.calculation import Calculation, context_of, result_by_cell
from xlconvect.engine.evaluation import Evaluation
from xlconvect.engine.operands import Unsupported
from xlconvect.engine.store import ValueStore
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.cell_index import CellIndex

from .lexicon import POWER_PER_LENGTH
from .model import Model
from .terms import Held, Term, evaluated

_MOST_CELLS = 400  # downstream


class Effect(NamedTuple):
    answer: Held
    corrected: float

    @property
    def error(self) -> float:
        """Of the present value, as a share of the corrected one."""
        if self.corrected == 0 or math.isnan(self.answer.value):
            return math.inf
        return self.answer.value / self.corrected - 1


class _WhatIf(ValueStore):
    def __init__(self, calculation: Calculation) -> None:
        super().__init__(calculation.book)
        self.calculation = calculation
        self.changed: dict[Cell, Value] = {}

    def value(self, cell: Cell) -> Value:
        return self.changed.get(cell, self.calculation.values.get(cell))

    def occupied(self) -> Iterable[Cell]:
        return self.calculation.occupied()

    @cached_property
    def index(self) -> CellIndex:
        return self.calculation.index

    def spill(self, anchor: Cell) -> Area | None:
        return self.calculation.spill(anchor)

    def recalculate(self, cell: Cell) -> None:
        formula = self.book.formulas.get(cell)
        if formula and formula.pattern.tree:
            try:
                result = Evaluation(self, cell).result(formula.pattern.tree, context_of(formula))
            except Unsupported:
                return
            self.changed |= result_by_cell(formula, cell, result)


class Effects:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._order = {held: place for place, held in enumerate(model.cells.values())}
        self._dependents: dict[Held, list[Held]] = defaultdict(list)
        for held, precedents in model.precedents.items():
            for precedent in precedents:
                self._dependents[precedent].append(held)

    def _downstream(self, starts: list[Held]) -> list[Held]:
        found = dict.fromkeys(starts)
        waiting = list(starts)
        while waiting and len(found) < _MOST_CELLS:
            fresh = [reader for reader in self._dependents[waiting.pop()] if reader not in found]
            found |= dict.fromkeys(fresh)
            waiting += fresh
        return sorted(found, key=lambda held: self._order.get(held, 0))

    def of(self, corrections: Mapping[Term, float], cells: Iterable[Cell], is_local: bool) -> list[Effect]:
        """On the cells that take the corrections, and then on the answers: the one that matters most comes last.

        Local corrections hold in those cells alone, and not in the ones before them.
        """
        starts = [self.model.cells[cell] for cell in cells]
        what_if = _WhatIf(self.model.calculation)
        reached = self._downstream(starts)
        for held in reached:
            if held in starts:
                read = [
                    part for part in self.model.parts.get(held, ()) if isinstance(part, Held) and part not in starts
                ]
                corrected = evaluated(held, corrections, read if is_local else ())
                if math.isnan(corrected):
                    return []
                what_if.changed[held.cell] = corrected
            else:
                what_if.recalculate(held.cell)
        answers = sorted((held for held in reached if self._is_answer(held)), key=self._importance)
        values = [(held, what_if.value(held.cell)) for held in (*starts, *answers[-1:])]
        return [Effect(held, value) for held, value in values if isinstance(value, float)]

    def _is_answer(self, held: Held) -> bool:
        return not self._dependents[held] or self._is_heat(held)

    def _is_heat(self, held: Held) -> bool:
        return self.model.senses(held).dimension in (POWER, POWER_PER_LENGTH, HEAT_FLUX)

    def _importance(self, held: Held) -> tuple[bool, bool]:
        return self._is_heat(held), self.model.senses(held).dimension is not None
