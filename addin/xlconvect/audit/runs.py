"""Gather cells that are filled from one formula into runs."""

from collections import defaultdict

from xlconvect.engine.calculation import Calculation
from xlconvect.engine.outline import Outline
from xlconvect.xlsx.addresses import Cell

_WIDEST_GAP = 4  # rows or columns, inside one run


def runs(calculation: Calculation, cells: list[Cell]) -> list[list[Cell]]:
    """Group cells into runs down a column, or else along a row. The cells must be in the workbook's order."""
    columns = _runs_in_one_direction(calculation, cells, down=True)
    alone = {run[0] for run in columns if len(run) == 1}
    rows = _runs_in_one_direction(calculation, [cell for cell in cells if cell in alone], down=False)
    by_first = {run[0]: run for run in columns + rows if len(run) > 1 or run[0] in alone}
    followers = {cell for run in rows for cell in run[1:]}
    return [by_first[cell] for cell in cells if cell in by_first and cell not in followers]


def _distance(first: Cell, second: Cell, down: bool) -> int:
    return second.row - first.row if down else second.column - first.column


def _runs_in_one_direction(calculation: Calculation, cells: list[Cell], down: bool) -> list[list[Cell]]:
    lines: dict[tuple[Outline, int], list[list[Cell]]] = defaultdict(list)
    for cell in cells:
        outline = calculation.outline(cell)
        runs = lines[outline, cell.column if down else cell.row]
        widest_gap = _WIDEST_GAP if any(ref.relative for ref in outline.refs) else 1
        if not runs or _distance(runs[-1][-1], cell, down) > widest_gap:
            runs.append([])
        runs[-1].append(cell)
    return [run for runs in lines.values() for run in runs]
