"""Calculate every formula after those that it reads, and deal with circular references.

No order is worked out beforehand. A formula that reads an unfinished cell has that one calculated first, so only the
branches taken count, and OFFSET and INDIRECT need nothing special. Loops are found on the way, by Tarjan's method:
each formula notes the earliest unfinished one that it leads back to, and a loop is whole when that is itself.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from xlconvect import progress
from xlconvect.cells.values import Value
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book

from .influences import LOOP, NO_TRACE, Trace
from .store import ValueStore

_MAX_STACK_DEPTH = 16  # formulas waiting on Python's own stack. Past that they are put aside, and begun again later
_SETTLED = 1e-13  # relative change in a sweep that is only rounding noise, so that iterating can stop
_NEARLY_SETTLED = 1e-9  # still accepted when the sweeps run out, since such values compare as equal
# These bound the time spent on one loop that never settles. The evaluations are sweeps times formulas.
_MAX_SWEEPS, _MAX_EVALUATIONS = 10_000, 500_000
_NEAR_ZERO_SHARE = 1e-3  # a value near 0 has no relative change, so it is measured against this share of the largest
_TINY = 1e-30  # avoids dividing by 0 when every value is 0


class _StackTooDeep(Exception):
    """Too many formulas are waiting on Python's stack, so they are dropped from it and begun again later."""

    pass


@dataclass(eq=False, slots=True)
class _Visit:
    """A visit holds the state of a formula that has been begun but not finished."""

    anchor: Cell
    order: int
    leads_back_to: float = math.inf  # the order of the earliest unfinished formula that it has read
    trace: Trace = NO_TRACE
    sweeps: int = 0
    guesses: dict[Cell, Value] = field(default_factory=dict)  # its cells that were read before it had finished


class Scheduler(ValueStore):
    """A Scheduler decides when each formula is calculated, and its subclass calculates it.

    `values` starts with the saved values, which a loop takes as its first guess.
    """

    def __init__(self, book: Book, anchors: dict[Cell, Cell]) -> None:
        super().__init__(book)
        self.values: dict[Cell, Value] = dict(book.values)
        self.traces: dict[Cell, Trace] = {}
        self.finished: list[Cell] = []  # the formulas, each after those that it read
        self.loops: dict[Cell, list[Cell]] = {}  # for each formula in a loop, all of them
        self._unfinished = anchors  # the formula that fills each cell, until it is done
        self._visits: dict[Cell, _Visit] = {}
        self._begun: list[_Visit] = []  # each waits for the next
        self._in_loops: list[_Visit] = []  # calculated, but from guesses
        self._count = self._depth = 0
        self.reader = _Visit(book.first_cell, -1)  # inherits from the cells that are read

    # For the subclass.

    def calculate(self, anchor: Cell) -> None:
        """Put a formula's result into `values`."""
        raise NotImplementedError

    def cells_of(self, anchor: Cell) -> Iterable[Cell]:
        """Return every cell that a formula may fill."""
        raise NotImplementedError

    def break_loop(self, anchors: list[Cell], iterated: bool) -> None:
        """Give values to formulas that form a loop with no solution."""
        raise NotImplementedError

    def conclude(self, anchor: Cell, trace: Trace) -> Trace:
        """Let the subclass adjust a finished formula and its trace before other formulas read it."""
        return trace

    # Reading.

    def value(self, cell: Cell) -> Value:
        if cell in self._unfinished:
            self._wait_for(cell)
        if cell in self.traces:
            self.inherit(self.traces[cell])
        return self.values.get(cell)

    def inherit(self, trace: Trace) -> None:
        self.reader.trace = self.reader.trace.joined(trace)

    def is_final(self, cell: Cell) -> bool:
        return cell not in self._unfinished

    def mark(self, cell: Cell) -> tuple[int, bool] | None:
        trace = self.traces.get(cell)
        return None if trace is None else (trace.influences, trace.kept is not None)

    def _wait_for(self, cell: Cell) -> None:
        anchor, reader = self._unfinished[cell], self.reader
        if anchor not in self._visits:
            visit = self._begin(anchor)
            if self._depth == _MAX_STACK_DEPTH:
                raise _StackTooDeep
            self._depth += 1
            self._work_on(visit)
            self._depth -= 1
            self.reader = reader
        if visit_in_loop := self._visits.get(anchor):
            reader.leads_back_to = min(reader.leads_back_to, visit_in_loop.order, visit_in_loop.leads_back_to)
            if visit_in_loop.order <= reader.order:
                visit_in_loop.guesses.setdefault(cell, self.values.get(cell))

    # Calculating.

    def run(self) -> None:
        stage = progress.stage("Calculating", len(self.book.formulas))
        idle = self.reader
        for anchor in self.book.formulas:
            if anchor in self._unfinished:
                self._begin(anchor)
            while self._begun:
                self._depth = 0
                try:  # noqa: SIM105  `suppress` would slow every formula
                    self._work_on(self._begun[-1])
                except _StackTooDeep:
                    pass
                stage.done = len(self.finished)
        self.reader = idle

    def _begin(self, anchor: Cell) -> _Visit:
        self._count += 1
        visit = self._visits[anchor] = _Visit(anchor, self._count)
        self._begun.append(visit)
        return visit

    def _work_on(self, visit: _Visit) -> None:
        while True:
            self.reader = visit
            self.calculate(visit.anchor)
            if visit.leads_back_to != visit.order or self._end_sweep(visit):
                break
        self._begun.pop()
        if visit.leads_back_to == math.inf:
            self._finish(visit.anchor, visit.trace)
        elif visit.leads_back_to < visit.order:
            self._in_loops.append(visit)

    def _finish(self, anchor: Cell, trace: Trace) -> None:
        trace = self.conclude(anchor, trace)
        del self._visits[anchor]
        self.finished.append(anchor)
        for cell in self.cells_of(anchor):
            self._unfinished.pop(cell, None)
            if trace is not NO_TRACE:
                self.traces[cell] = trace

    def _end_sweep(self, first: _Visit) -> bool:
        """End one sweep of a loop. Return True if the loop is finished, or False if it needs another sweep."""
        members = [first]
        while self._in_loops and self._in_loops[-1].order > first.order:
            members.append(self._in_loops.pop())
        first.sweeps += 1
        anchors = [member.anchor for member in members]
        if iteration := self.book.iteration:
            change = self._largest_change(members)
            allowed = max(min(iteration.sweeps, _MAX_SWEEPS), min(_MAX_SWEEPS, _MAX_EVALUATIONS // len(members)))
            if change > _SETTLED and first.sweeps < allowed:
                for anchor in anchors[1:]:
                    del self._visits[anchor]
                first.guesses.clear()
                return False
            if change > _NEARLY_SETTLED or self.settled_on_error(anchors):
                self.break_loop(anchors, iterated=True)
        else:
            self.break_loop(anchors, iterated=False)
        self.loops |= dict.fromkeys(anchors, anchors)
        trace = LOOP
        for member in members:
            trace = trace.joined(member.trace)
        for anchor in reversed(anchors):
            self._finish(anchor, trace)
        return True

    def settled_on_error(self, anchors: list[Cell]) -> bool:
        """Return whether a loop has settled on something that is not a solution."""
        return False

    def _largest_change(self, members: list[_Visit]) -> float:
        """Return the largest relative difference between a loop's guesses and its results."""
        pairs = [(guess, self.values.get(cell)) for member in members for cell, guess in member.guesses.items()]
        numbers = [(guess, now) for guess, now in pairs if isinstance(guess, float) and isinstance(now, float)]
        if any(guess != now for guess, now in pairs if not (isinstance(guess, float) and isinstance(now, float))):
            return math.inf
        floor = _NEAR_ZERO_SHARE * max((abs(now) for _, now in numbers), default=0.0) + _TINY
        return max((abs(now - guess) / max(abs(now), floor) for guess, now in numbers), default=0.0)
