"""Compare a workbook made from one of our templates with the fingerprint of that version of the template."""

from collections.abc import Iterator, Mapping

from xlconvect.audit.findings import Finding, FindingKind
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.entries import cell_named, entry_names
from xlconvect.engine.summary import describe_value
from xlconvect.portable.added_sheets import NOTES
from xlconvect.templates import fingerprints
from xlconvect.templates.fingerprints import FingerprintEntry
from xlconvect.templates.template import BAD_INPUT, NAME_PROPERTY, VERSION_PROPERTY
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.formulas import Call, Constant, Name, Node, Ref, write_formula
from xlconvect.xlsx.names import named_area
from xlconvect.xlsx.patterns import Pattern, Patterns

Areas = Mapping[str, Area]  # by lower-case name


def tampering(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    if NAME_PROPERTY not in book.properties and not any(key.startswith("xlc_answer") for _, key in book.names):
        return
    name, version = book.properties.get(NAME_PROPERTY, ""), book.properties.get(VERSION_PROPERTY, "")
    marks = fingerprints.load(name, version)
    if NOTES in book.sheets:
        says = "This is a portable copy, whose formulas are not the template's. Audit the original."
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, says)
    elif marks is None:
        origin = (
            f"template {describe_value(name)}, version {describe_value(version)}, which this xlconvect does not have"
        )
        origin = origin if name else "a template whose name has been removed"
        says = f"The workbook comes from {origin}, so overwritten formulas cannot be found."
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, says)
    else:
        now = {key: area for key in marks if (defined := book.name(key)) and (area := named_area(book, defined))}
        yield from _Comparison(book, marks, now).findings()
        if "verdict" in now:
            yield from _own_verdict(calculation, now["verdict"].first)


def _own_verdict(calculation: Calculation, cell: Cell) -> Iterator[Finding]:
    verdict = calculation.values.get(cell)
    if isinstance(verdict, str) and verdict.startswith(("WARNING", BAD_INPUT)):
        kind = FindingKind.ERROR if verdict == BAD_INPUT else FindingKind.NOTE
        yield Finding(kind, cell, f"The sheet's own verdict is {verdict}")


def _meaning(pattern: Pattern, cell: Cell, areas: Areas) -> str:
    """A formula in terms that survive inserted rows, and another program's way of writing it."""

    def owner(cell: Cell) -> str:
        return next((name for name, area in areas.items() if area.left == cell.column and area.contains(cell)), "")

    def normal(node: Node) -> str | None:
        if isinstance(node, Ref):  # a template refers to the same row of a named column, and no other way
            area = node.area(cell)
            return f"[{owner(area.first)} {area.top - cell.row} {area.size}]"
        if isinstance(node, Call):
            texts = [write_formula(arg, cell, normal) for arg in node.args]
            if node.ours:  # our Calc extension writes a skipped argument as ""
                texts = ["" if text == repr("") else text for text in texts]
            args = ",".join(texts)
            return node.name.title() if node.name in ("TRUE", "FALSE") else f"{node.name}({args})"
        if isinstance(node, Constant):
            return repr(node.value)
        return node.name.lower() if isinstance(node, Name) else None

    return write_formula(pattern.tree, cell, normal) if pattern.tree else pattern.text


class _Comparison:
    def __init__(self, book: Book, marks: Mapping[str, FingerprintEntry], now: Areas) -> None:
        self.book, self.marks, self.now = book, marks, now
        self.then = {key: mark.area for key, mark in marks.items()}

    def findings(self) -> Iterator[Finding]:
        for key, mark in self.marks.items():
            if entered := self._typed_over_entry(key):
                yield entered
            elif mark.formula:
                yield from self._overwritten(key, mark)
            elif mark.symbol:
                yield from self._repointed(key, mark)

    def _typed_over_entry(self, key: str) -> Finding | None:
        """A script may write an input straight into its named cell, in place of the formula that converts its unit."""
        names, area = entry_names(key), self.now.get(key)
        entry = cell_named(self.book, names.number) if self.book.name(names.own_unit) else None
        if entry is None or area is None or area.first in self.book.formulas:
            return None
        if not isinstance(value := self.book.values.get(area.first), float):
            return None
        says = f"This input is typed here as {describe_value(value)}, so the number and unit at {entry} are not used."
        return Finding(FindingKind.NOTE, area.first, says)

    def _repointed(self, key: str, mark: FingerprintEntry) -> Iterator[Finding]:
        """An input whose name has left the row that shows it. Its shaded cell then feeds nothing."""
        was, now = mark.area.first, self.now.get(key)
        rows = [
            cell.row for cell, value in self.book.values.items() if value == mark.symbol and cell.sheet == was.sheet
        ]
        in_place = now and now.size == 1 and now.sheet == was.sheet and now.top in rows
        if rows and not in_place:
            instead = f" but to {now}" if now else ""
            says = f"The name {mark.symbol} no longer refers to this input{instead}. Point it back."
            yield Finding(FindingKind.OVERWRITTEN, was._replace(row=rows[0]), says)

    def _overwritten(self, key: str, mark: FingerprintEntry) -> Iterator[Finding]:
        book, was = self.book, mark.area.first
        original = Patterns().of(mark.formula, was)
        text = original.shown(was)[:200]
        if key not in self.now:
            says = f"The template's formula {text} has been deleted, or has lost its name {key}. Restore it."
            yield Finding(FindingKind.OVERWRITTEN, was if was.sheet in book.sheets else book.first_cell, says)
            return
        column = self.now[key]._replace(right=self.now[key].left, bottom=book.used_part(self.now[key]).bottom)
        wanted = _meaning(original, was, self.then)
        odd = [cell for cell in column.cells() if self._meaning_now(cell) != wanted]
        inserted = max(0, column.size - mark.area.size)
        if len(odd) <= inserted:
            return
        filled = [cell for cell in odd if cell in book.formulas or cell in book.values]
        for cell in filled if inserted and filled else odd:
            holds = (
                book.formulas[cell].pattern.shown(cell)[:200]
                if cell in book.formulas
                else describe_value(book.values.get(cell))
            )
            says = f"The template has {text} here, but the cell holds {holds}. Restore it, or justify the change."
            yield Finding(FindingKind.OVERWRITTEN, cell, says)

    def _meaning_now(self, cell: Cell) -> str | None:
        formula = self.book.formulas.get(cell)
        return formula and _meaning(formula.pattern, cell, self.now)
