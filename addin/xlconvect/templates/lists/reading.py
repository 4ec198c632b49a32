"""Read a calculated list back, as the table that `calc` prints."""

from xlconvect.cells.values import figure
from xlconvect.engine.calculation import Calculation
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.names import named_area


def rows_in_use(calculation: Calculation) -> list[list[str]]:
    """Return the heads, the units and each row that has a status. A workbook with no list gives nothing."""
    keys = ("number", "typed_tag", "shown_D", "shown_status", "shown_reason")
    number, tag, first, status, last = (_column(calculation, key) for key in keys)
    if not (number and tag and first and status and last):
        return []
    used = [cell.row for cell in calculation.book.used_part(status).cells() if calculation.values.get(cell)]
    columns = [number.left, tag.left, *range(first.left, last.left + 1)]
    rows = [status.top - 2, status.top - 1, *used]
    return [[_text(calculation, Cell(status.sheet, row, column)) for column in columns] for row in rows]


def _column(calculation: Calculation, key: str) -> Area | None:
    name = calculation.book.name(f"xlc_each_{key}")
    return named_area(calculation.book, name) if name else None


def _text(calculation: Calculation, cell: Cell) -> str:
    value = calculation.values.get(cell)
    return "" if value in (None, "") else figure(value, grouped=True)
