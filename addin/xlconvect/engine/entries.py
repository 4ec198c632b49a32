"""Find the inputs whose unit is picked from a list, as on a design sheet.

The number is typed into `V_entered` and its unit picked in `V_unit`. `V` converts it, and so is always in the unit
that the constant `xlc_unit_V` names.
"""

from typing import NamedTuple

from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.formulas import Constant
from xlconvect.xlsx.names import named_area


class EntryNames(NamedTuple):
    number: str
    unit: str
    own_unit: str


class Entry(NamedTuple):
    name: str
    number: Cell
    unit: Cell
    own_unit: str


def entry_names(name: str) -> EntryNames:
    return EntryNames(f"{name}_entered", f"{name}_unit", f"xlc_unit_{name}")


def cell_named(book: Book, name: str) -> Cell | None:
    defined = book.name(name)
    area = named_area(book, defined) if defined else None
    return area.first if area and area.size == 1 else None


def entries(book: Book) -> dict[Cell, Entry]:
    """Return each such input by the cell that converts it. One whose formula was typed over is left out."""
    found = {}
    for defined in book.names.values():
        names = entry_names(defined.name)
        marker = book.name(names.own_unit)
        if marker is None or not isinstance(marker.pattern.tree, Constant):
            continue
        converted, number, unit = (cell_named(book, name) for name in (defined.name, names.number, names.unit))
        if converted and number and unit and converted in book.formulas:
            found[converted] = Entry(defined.name, number, unit, str(marker.pattern.tree.value))
    return found
