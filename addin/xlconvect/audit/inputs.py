"""List the constants that a workbook's formulas read."""

from dataclasses import dataclass
from itertools import islice

from xlconvect.cells.values import Value, for_json
from xlconvect.engine.calculation import Calculation
from xlconvect.understanding.labels import Labels
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.cell_index import CellIndex
from xlconvect.xlsx.names import named_area

MAX_INPUTS = 200
_LARGEST_BOOKKEEPING_AREA = 1000  # cells; a template's own tables are smaller


@dataclass(frozen=True)
class InputCell:
    cell: Cell
    name: str
    label: str
    value: Value
    unit: str

    def as_json(self) -> dict[str, object]:
        return vars(self) | {"cell": str(self.cell), "value": for_json(self.value)}


def _bookkeeping_cells(book: Book) -> set[Cell]:
    """Return the cells of a template's own constants, such as the published answers, and of its unit lists."""
    own = [
        name
        for name in book.names.values()
        if name.name.startswith("xlc_") or (name.hidden and name.name.endswith("_unit"))
    ]
    areas = [named_area(book, name) for name in own]
    return {cell for area in areas if area and area.size < _LARGEST_BOOKKEEPING_AREA for cell in area.cells()}


def inputs(calculation: Calculation, labels: Labels) -> list[InputCell]:
    """Return the inputs, with the named ones first. One more than MAX_INPUTS shows that the list is cut short."""
    book, names = calculation.book, labels.names
    constants = CellIndex(
        cell for cell in book.values.keys() - _bookkeeping_cells(book) if not calculation.anchor_of(cell)
    )
    read: set[Cell] = set()
    for site in calculation.sites:
        for area in calculation.outline(site).areas(calculation.home(site)):
            read.update(islice(constants.within(area), MAX_INPUTS + 1))
        if len(read) > MAX_INPUTS:
            break
    found = []
    for cell in sorted(read, key=lambda cell: (cell not in names, cell.sheet, cell.column, cell.row))[: MAX_INPUTS + 1]:
        value = book.values[cell]
        unit = labels.unit(cell) if isinstance(value, float) else ""
        found.append(InputCell(cell, str(names.get(cell) or ""), labels.near(cell), value, unit))
    return found
