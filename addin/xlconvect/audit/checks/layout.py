"""Slips in how a sheet is put together: a break in a filled run, a range that is cut short, and hidden inputs."""

from collections.abc import Iterator

from xlconvect.audit.findings import Finding, FindingKind
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.summary import describe_value
from xlconvect.xlsx.addresses import Cell, list_cells
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.cell_index import CellIndex

from .filled_runs import Break, changes_nothing, habits, unexplained_breaks


def _described(book: Book, odd: Break) -> str:
    cell = odd.cell
    if cell in book.formulas:
        holds = f"the formula {book.formulas[cell].pattern.shown(cell)[:200]}"
    else:
        holds = f"the constant {describe_value(book.values[cell])}"
    return f"It holds {holds}, where the cells on both sides would give {odd.expected.shown(cell)[:200]}."


def inconsistent(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    breaks = unexplained_breaks(calculation)
    habitual: set[Cell] = set()
    for first, *rest in habits(book, breaks):
        others = tuple(odd.cell for odd in rest)
        habitual.update((first.cell, *others))
        says = f"{_described(book, first)} The same is done at {list_cells(others)}, so it is probably meant."
        yield Finding(FindingKind.NOTE, first.cell, says, others)
    for odd in breaks:
        if odd.cell in habitual:
            continue
        if changes_nothing(calculation, odd):
            kind, advice = FindingKind.NOTE, "The two agree now, but may not when an input changes."
        else:
            kind, advice = FindingKind.INCONSISTENT, "Fill the formula through it, or say why it differs."
        yield Finding(kind, odd.cell, f"{_described(book, odd)} {advice}")


def truncated(calculation: Calculation) -> Iterator[Finding]:
    for site, records in calculation.records.items():
        for name in dict.fromkeys(record.call.name for record in records if record.truncated):
            says = f"{name} is given a range, but this cell shows only the first result."
            yield Finding(FindingKind.INCONSISTENT, site, f"{says} Enter it as an array formula, or give it one cell.")


def _hidden_by(book: Book, cell: Cell) -> str:
    sheet = book.sheets[cell.sheet]
    if sheet.hidden:
        return "sheet"
    if cell.row in sheet.hidden_rows:
        return "row"
    return "column" if cell.column in sheet.hidden_columns else ""


def hidden(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    if not any(sheet.hidden or sheet.hidden_rows or sheet.hidden_columns for sheet in book.sheets.values()):
        return
    index = CellIndex(cell for cell in book.values.keys() | book.formulas.keys() if _hidden_by(book, cell))
    for site in calculation.sites:
        if isinstance(site, Cell) and _hidden_by(book, site):
            continue
        areas = calculation.outline(site).areas(calculation.home(site))
        if unseen := next((cell for area in areas for cell in index.within(area)), None):
            says = f"It depends on {unseen}, whose {_hidden_by(book, unseen)} is hidden."
            yield Finding(FindingKind.HIDDEN, site, f"{says} Unhide it, and check what it holds.")
