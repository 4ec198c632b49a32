"""Find mistakes of layout: a break in a filled run, a range that is cut short, and hidden inputs."""

from collections.abc import Iterator

from xlconvect.audit.findings import LONGEST_QUOTE, Finding, FindingKind
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.summary import describe_value
from xlconvect.xlsx.addresses import Cell, list_cells
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.cell_index import CellIndex

from .filled_runs import Break, changes_nothing, repeated_breaks, unexplained_breaks


def _describe_break(book: Book, odd: Break) -> str:
    cell = odd.cell
    if cell in book.formulas:
        holds = f"the formula {book.formulas[cell].pattern.shown(cell)[:LONGEST_QUOTE]}"
    else:
        holds = f"the constant {describe_value(book.values[cell])}"
    return f"It holds {holds}, where the cells on both sides would give {odd.expected.shown(cell)[:LONGEST_QUOTE]}."


def inconsistent(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    breaks = unexplained_breaks(calculation)
    intended: set[Cell] = set()
    for first, *rest in repeated_breaks(book, breaks):
        others = tuple(odd.cell for odd in rest)
        intended.update((first.cell, *others))
        message = f"{_describe_break(book, first)} The same is done at {list_cells(others)}, so it is probably meant."
        yield Finding(FindingKind.NOTE, first.cell, message, others)
    for odd in breaks:
        if odd.cell in intended:
            continue
        if changes_nothing(calculation, odd):
            kind, advice = FindingKind.NOTE, "The two agree now, but may not when an input changes."
        else:
            kind, advice = FindingKind.INCONSISTENT, "Fill the formula through it, or say why it differs."
        yield Finding(kind, odd.cell, f"{_describe_break(book, odd)} {advice}")


def truncated(calculation: Calculation) -> Iterator[Finding]:
    for site, records in calculation.records.items():
        for name in dict.fromkeys(record.call.name for record in records if record.truncated):
            message = f"{name} is given a range, but this cell shows only the first result."
            yield Finding(
                FindingKind.INCONSISTENT, site, f"{message} Enter it as an array formula, or give it one cell."
            )


def _hidden_part(book: Book, cell: Cell) -> str:
    sheet = book.sheets[cell.sheet]
    if sheet.hidden:
        return "sheet"
    if cell.row in sheet.hidden_rows:
        return "row"
    return "column" if cell.column in sheet.hidden_columns else ""


def hidden(calculation: Calculation, generated: set[Cell]) -> Iterator[Finding]:
    """A template's own formulas may be hidden, as in the blank rows of a filtered list, because each is compared."""
    book = calculation.book
    if not any(sheet.hidden or sheet.hidden_rows or sheet.hidden_columns for sheet in book.sheets.values()):
        return
    filled = (book.values.keys() | book.formulas.keys()) - (generated & book.formulas.keys())
    index = CellIndex(cell for cell in filled if _hidden_part(book, cell))
    for site in calculation.sites:
        if isinstance(site, Cell) and _hidden_part(book, site):
            continue
        areas = calculation.outline(site).areas(calculation.home(site))
        if hidden_cell := next((cell for area in areas for cell in index.within(area)), None):
            message = f"It depends on {hidden_cell}, whose {_hidden_part(book, hidden_cell)} is hidden."
            yield Finding(FindingKind.HIDDEN, site, f"{message} Unhide it, and check what it holds.")
