"""Read a calc sheet back as a reader meets it: the answers first, then the other names under their headings.

This uses only the workbook, so it works for every version of a template.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from xlconvect.engine.calculation import Calculation
from xlconvect.engine.entries import cell_named
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book, DefinedName
from xlconvect.xlsx.names import named_area

ANSWER = "xlc_answer_"  # starts the name of the cell that shows an answer
VERDICT = "verdict"


class Contents(NamedTuple):
    verdict: DefinedName
    answers: dict[DefinedName, Cell]  # each with the cell that shows it, perhaps in another unit
    rest: dict[str, list[DefinedName]]  # by heading


def contents(calculation: Calculation, names: Iterable[DefinedName]) -> Contents | None:
    """Return the contents of a calc sheet, or None if the workbook is not one of ours."""
    book, names = calculation.book, list(names)
    shown = {name: cell for name in names if not name.scope and (cell := cell_named(book, ANSWER + name.name))}
    verdict = book.name(VERDICT)
    if not shown or verdict is None or verdict not in names:
        return None
    headings = _headings(book)
    rest: dict[str, list[DefinedName]] = {}
    for name in names:
        if name is not verdict and name not in shown:
            rest.setdefault(_heading_over(book, name, headings), []).append(name)
    return Contents(verdict, dict(sorted(shown.items(), key=lambda answer: answer[1])), rest)


def _headings(book: Book) -> dict[Cell, str]:
    """Return the headings, which are the texts in the first column that are alone in their rows."""
    filled = Counter((cell.sheet, cell.row) for cell in book.values.keys() | book.formulas.keys())
    return {
        cell: text
        for cell, text in book.values.items()
        if cell.column == 1 and isinstance(text, str) and filled[cell.sheet, cell.row] == 1
    }


def _heading_over(book: Book, name: DefinedName, headings: dict[Cell, str]) -> str:
    area = named_area(book, name)
    above = [cell for cell in headings if area and cell.sheet == area.sheet and cell.row < area.top]
    return headings[max(above)] if above else "Other names"
