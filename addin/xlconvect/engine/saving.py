"""Put a calculation's values into a copy of its workbook."""

from xlconvect.xlsx.patching import Edit, Patch

from .calculation import Calculation
from .influences import Influence
from .staleness import Difference, stale_values


def store_values(patch: Patch, calculation: Calculation) -> list[Difference]:
    """Add the new values to a patch, and return those that changed although no changed input reaches them.

    A saved value that differs only by rounding noise is left as it is.
    """
    book, stale = calculation.book, stale_values(calculation)
    replaced = {difference.cell for difference in stale}
    for anchor in calculation.finished:
        if anchor in calculation.kept:
            continue
        formula = book.formulas[anchor]
        is_new = anchor not in book.values or calculation.depends_on(anchor, Influence.CHANGED_INPUT)
        for cell in calculation.cells_of(anchor):
            saved, now = book.values.get(cell), calculation.values.get(cell)
            if (is_new or cell in replaced) and (type(saved) is not type(now) or saved != now):
                patch.cells[cell] = Edit(now)
        if formula.extent and (extent := calculation.extent(anchor)) != formula.extent:
            patch.cells[anchor] = Edit(calculation.values[anchor], extent=extent)
    return stale
