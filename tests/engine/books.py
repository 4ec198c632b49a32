"""Workbooks that are built in memory, for tests that need no file."""

from tests.support import close
from xlconvect.cells.values import elements, for_json
from xlconvect.engine.calculation import Options, calculate
from xlconvect.xlsx.addresses import Area, Cell, parse_position
from xlconvect.xlsx.book import Book, DefinedName, Formula, Sheet

# The table starts away from A1, so that a wrong offset shows. B5 and the rest of the sheet are blank.
TABLE = {"B2": 1, "B3": 2, "B4": 4, "C2": 10, "C3": 20, "C4": 40, "D2": "ab", "D3": "Ac", "D4": True, "T!B2": 100}


def at(address):
    sheet, _, a1 = address.rpartition("!")
    return Cell(sheet or "S", *parse_position(a1))


def book_of(cells, names=None, saved=None):
    """Build a workbook with the sheets S and T. "=…" is a formula, "A1:A2" an array's cells, and "A1#" a spill."""
    book = Book()
    book.sheets = {name: Sheet(name) for name in "ST"}
    for address, content in [*cells.items(), *(saved or {}).items()]:
        cell = at(address.removesuffix("#").partition(":")[0])
        if isinstance(content, str) and content.startswith("="):
            is_array = ":" in address or "#" in address
            extent = Area.parse("S", address.removesuffix("#")) if is_array else None
            book.formulas[cell] = Formula(book.patterns.of(content[1:], cell), extent, dynamic="#" in address)
            book.put(cell, None)
        else:
            book.put(cell, float(content) if type(content) is int else content)
    for name, text in (names or {}).items():
        book.names["", name.lower()] = DefinedName(name, "", book.patterns.of(text, book.first_cell))
    return book


def calculation_of(cells, names=None, saved=None, **options):
    return calculate(book_of(cells, names, saved), Options(**options))


def shown(calculation, area):
    """Return the values of some cells, row by row, with an error as its text."""
    return [for_json(calculation.values.get(cell)) for cell in Area.parse("S", area).cells()]


def result(formula, spills=True, names=None):
    """Return what a formula gives in G3 beside TABLE: a value, rows of values, or "declined"."""
    calculation = calculation_of(TABLE | {"G3#" if spills else "G3": f"={formula}"}, names)
    if calculation.kept:
        return "declined"
    rows = for_json(calculation.grid(calculation.extent(at("G3"))))
    return rows[0][0] if len(elements(rows)) == 1 else rows


def is_same(found, expected):
    """Compare as a sheet does: to 12 digits, but with TRUE unlike 1."""
    if isinstance(expected, list):
        return isinstance(found, list) and len(found) == len(expected) and all(map(is_same, found, expected))
    return isinstance(found, bool) == isinstance(expected, bool) and found == close(expected, 1e-12)
