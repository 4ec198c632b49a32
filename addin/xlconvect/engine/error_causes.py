"""Find why each error cell shows an error: its own reason, or the cell that it inherits the error from."""

from typing import NamedTuple

from xlconvect.cells.values import Error, Result, each_result
from xlconvect.equations.outcome import Status
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.cell_index import CellIndex

from .calculation import Calculation

GENERAL_REASONS = {
    "#DIV/0!": "It divides by zero, or by a blank cell.",
    "#VALUE!": "It meets a value of the wrong kind, such as text where a number is needed.",
    "#REF!": "It refers to cells that do not exist.",
    "#NAME?": "It uses a name that is not defined.",
    "#NUM!": "It has no numeric result, such as the root of a negative number, or one too large.",
    "#N/A": "A value is not available: a lookup found no match, an array is too short, or NA() was reached.",
    "#SPILL!": "Its result needs cells that are not empty.",
}
_CIRCULAR = "It is part of a circular reference. The whole-problem functions need none."


class ErrorCause(NamedTuple):
    error: Error
    origin: Cell
    reason: str
    status: Status = Status.INVALID

    def explained(self, cell: Cell) -> str:
        return self.reason if self.origin == cell else f"It comes from {self.origin}. {self.reason}"


def error_causes(calculation: Calculation) -> dict[Cell, ErrorCause]:
    errors = {cell: value for cell, value in calculation.values.items() if isinstance(value, Error)}
    by_code = {
        code: CellIndex(cell for cell, error in errors.items() if error == code) for code in set(errors.values())
    }
    found: dict[Cell, ErrorCause] = {}
    parents: dict[Cell, Cell] = {}
    for cell, error in errors.items():
        anchor = calculation.anchor_of(cell)
        if anchor is None:
            found[cell] = ErrorCause(error, cell, "The cell holds this error as a constant.")
        elif anchor in calculation.kept:
            found[cell] = ErrorCause(error, cell, f"It {calculation.kept[anchor]}.")
        elif failure := _failed_call(calculation, anchor, cell, error):
            found[cell] = failure
        else:
            found[cell] = ErrorCause(error, cell, _general_reason(calculation, anchor, error))
            if parent := _source_of_error(calculation, anchor, cell, by_code[error]):
                parents[cell] = parent
    for start in list(parents):  # each cell takes the cause at the end of its chain of parents
        chain, cell = [], start
        while cell in parents:
            chain.append(cell)
            cell = parents.pop(cell)
        found.update(dict.fromkeys(chain, found[cell]))
    return found


def _failed_call(calculation: Calculation, anchor: Cell, cell: Cell, error: Error) -> ErrorCause | None:
    """Find the call of ours that gave this error. In an array, only this cell's element counts."""
    down, right = cell.row - anchor.row, cell.column - anchor.column
    is_array = calculation.extent(anchor).size > 1
    for record in reversed(calculation.records.get(anchor, ())):
        results = record.results
        candidates: list[Result] = each_result(results)
        if isinstance(results, list) and is_array and down < len(results) and right < len(results[down]):
            candidates = [results[down][right]]
        for result in candidates:
            if result.value == error and not result.inherited:
                return ErrorCause(error, cell, f"{record.call.name}: {result.reason}", result.status)
    return None


def _general_reason(calculation: Calculation, anchor: Cell, error: Error) -> str:
    if anchor in calculation.circular:
        return _CIRCULAR
    faults = calculation.outline(anchor).faults
    return faults[0] if faults else GENERAL_REASONS.get(error.code, "Its formula gives this error.")


def _source_of_error(calculation: Calculation, anchor: Cell, cell: Cell, with_error: CellIndex) -> Cell | None:
    """Find a cell that the formula reads and that shows the same error. An array tries the matching element first."""
    areas, extent = calculation.outline(anchor).areas(anchor), calculation.book.formulas[anchor].extent
    down, right = cell.row - anchor.row, cell.column - anchor.column
    matching = [Area.of(area.first.moved(down, right)) for area in areas if extent and area.shape == extent.shape]
    return next((source for area in matching + areas for source in with_error.within(area)), None)
