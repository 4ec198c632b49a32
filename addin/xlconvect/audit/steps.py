"""List the calculation in order, with each formula after those that it reads. A filled run is one step."""

from dataclasses import dataclass

from xlconvect.cells.values import Value, for_json
from xlconvect.engine.calculation import Calculation
from xlconvect.understanding.labels import Labels
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.cell_index import CellIndex
from xlconvect.xlsx.formulas import Node, Ref, readable_formula

from .runs import runs

MAX_STEPS = 1000
_LONGEST_LABEL = 40  # letters; a longer label would make a formula harder to read than its reference does
_INDEXED_PER_RUN = 50  # only a long run's first cells and its last are indexed, to keep the ordering quick


@dataclass(frozen=True)
class Step:
    cell: Cell  # the first of its run
    cells: str
    count: int
    label: str
    formula: str
    reads: str  # the formula with labels for its references, if that says more
    value: Value
    unit: str
    is_result: bool  # no formula reads it

    def as_json(self) -> dict[str, object]:
        return vars(self) | {"cell": str(self.cell), "value": for_json(self.value)}


def steps(calculation: Calculation, labels: Labels, left_out: set[Cell]) -> list[Step]:
    """Return the steps in order. One more than MAX_STEPS shows that the list is cut short."""
    book = calculation.book
    cells = book.in_order(cell for cell in book.formulas if cell not in left_out)
    found = {run[0]: run for run in runs(calculation, cells)[: MAX_STEPS + 1]}
    first_of = {cell: first for first, run in found.items() for cell in (*run[:_INDEXED_PER_RUN], run[-1])}
    index = CellIndex(first_of)
    precedents = {
        first: [first_of[cell] for area in calculation.outline(first).areas(first) for cell in index.within(area)]
        for first in found
    }
    read = {cell for first, cells in precedents.items() for cell in cells if cell != first}
    return [_step(calculation, labels, found[first], is_result=first not in read) for first in _in_order(precedents)]


def _in_order(precedents: dict[Cell, list[Cell]]) -> list[Cell]:
    """Keep the order of the sheets, but put each cell after its precedents. A loop is cut where it is met."""
    ordered: list[Cell] = []
    begun: set[Cell] = set()

    def place(cell: Cell) -> None:
        if cell not in begun:
            begun.add(cell)
            for earlier in precedents[cell]:
                place(earlier)
            ordered.append(cell)

    for cell in precedents:
        place(cell)
    return ordered


def _step(calculation: Calculation, labels: Labels, run: list[Cell], is_result: bool) -> Step:
    first = run[0]
    cells = Area.of(first).spanning(Area.of(run[-1])) if len(run) > 1 else calculation.extent(first)
    formula, reads = calculation.pattern(first).shown(first), _formula_with_labels(calculation, labels, first)
    value = calculation.values.get(first)
    unit = labels.unit(first) if isinstance(value, float) else ""
    return Step(
        first,
        str(cells),
        len(run),
        labels.near(first),
        formula,
        "" if reads == formula else reads,
        value,
        unit,
        is_result,
    )


def _formula_with_labels(calculation: Calculation, labels: Labels, cell: Cell) -> str:
    def label_of(node: Node) -> str | None:
        if isinstance(node, Ref) and node.single and node.area(cell).sheet in calculation.book.sheets:
            label = labels.near(node.area(cell).first)
            return f"[{label}]" if 0 < len(label) <= _LONGEST_LABEL else None
        return None

    tree = calculation.pattern(cell).tree
    return "" if tree is None else "=" + readable_formula(tree, cell, label_of)
