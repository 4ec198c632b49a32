"""Compare a workbook made from one of our templates with the fingerprint of that version of the template."""

from collections.abc import Iterator, Mapping

from xlconvect.audit.findings import LONGEST_QUOTE, Finding, FindingKind
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.entries import cell_named, entry_names
from xlconvect.engine.summary import describe_value
from xlconvect.portable.added_sheets import NOTES
from xlconvect.templates import fingerprints
from xlconvect.templates.check_names import REFUSALS, ROW_CHECKS
from xlconvect.templates.fingerprints import FingerprintEntry
from xlconvect.templates.lists.list_sheet import SHEET as LIST_SHEET
from xlconvect.templates.rewording import input_checks
from xlconvect.templates.sheet import VALUE
from xlconvect.templates.template import BAD_INPUT, NAME_PROPERTY, VERSION_PROPERTY
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.formulas import Call, Constant, Name, Node, Ref, write_formula
from xlconvect.xlsx.names import named_area
from xlconvect.xlsx.patterns import Pattern, Patterns

Areas = Mapping[str, Area]  # by lower-case name
_KIND_OF_STATUS = {"INVALID": FindingKind.ERROR, "OUTSIDE": FindingKind.OUT_OF_RANGE, "NOTE": FindingKind.NOTE}


def tampering(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    if NAME_PROPERTY not in book.properties and not any(key.startswith("xlc_answer") for _, key in book.names):
        return
    name, version = book.properties.get(NAME_PROPERTY, ""), book.properties.get(VERSION_PROPERTY, "")
    fingerprint = fingerprints.load(name, version)
    if NOTES in book.sheets:
        message = "This is a portable copy, whose formulas are not the template's. Audit the original."
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, message)
    elif fingerprint is None:
        origin = (
            f"template {describe_value(name)}, version {describe_value(version)}, which this xlconvect does not have"
        )
        origin = origin if name else "a template whose name has been removed"
        message = f"The workbook comes from {origin}, so overwritten formulas cannot be found."
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, message)
    else:
        now = {key: area for key in fingerprint if (defined := book.name(key)) and (area := named_area(book, defined))}
        yield from _TemplateComparison(book, fingerprint, now).findings()
        if "verdict" in now:
            yield from _own_verdict(calculation, now["verdict"].first)
        yield from _own_input_checks(calculation)


def _own_verdict(calculation: Calculation, cell: Cell) -> Iterator[Finding]:
    verdict = calculation.values.get(cell)
    # A list makes no call that it would refuse, so only its verdict can say why it has no total.
    errors = (*REFUSALS, "ERROR") if calculation.book.name(ROW_CHECKS) else (BAD_INPUT,)
    if isinstance(verdict, str) and verdict.startswith(("WARNING", *errors)):
        kind = FindingKind.ERROR if verdict.startswith(errors) else FindingKind.NOTE
        yield Finding(kind, cell, f"The sheet's own verdict is {verdict}")


def _own_input_checks(calculation: Calculation) -> Iterator[Finding]:
    for cell, check in input_checks(calculation):
        status, _, reason = check.partition(": ")
        column = 1 if cell.sheet == LIST_SHEET else VALUE  # a row's number, or an input's value
        yield Finding(_KIND_OF_STATUS[status], cell._replace(column=column), reason, stands_alone=True)


def _canonical_form(pattern: Pattern, cell: Cell, areas: Areas) -> str:
    """Write a formula in a form that survives inserted rows, and another program's way of saving it."""

    def owner(cell: Cell) -> str:
        return next((name for name, area in areas.items() if area.left == cell.column and area.contains(cell)), "")

    def canonical(node: Node) -> str | None:
        if isinstance(node, Ref):  # a template refers to the same row of a named column, and no other way
            area = node.area(cell)
            return f"[{owner(area.first)} {area.top - cell.row} {area.size}]"
        if isinstance(node, Call):
            texts = [write_formula(arg, cell, canonical) for arg in node.args]
            if node.ours:  # our Calc extension writes a skipped argument as ""
                texts = ["" if text == repr("") else text for text in texts]
            args = ",".join(texts)
            return node.name.title() if node.name in ("TRUE", "FALSE") else f"{node.name}({args})"
        if isinstance(node, Constant):
            return repr(node.value)
        return node.name.lower() if isinstance(node, Name) else None

    return write_formula(pattern.tree, cell, canonical) if pattern.tree else pattern.text


class _TemplateComparison:
    def __init__(self, book: Book, fingerprint: Mapping[str, FingerprintEntry], now: Areas) -> None:
        self.book, self.fingerprint, self.now = book, fingerprint, now
        self.original_areas = {key: expected.area for key, expected in fingerprint.items()}

    def findings(self) -> Iterator[Finding]:
        for key, expected in self.fingerprint.items():
            if entered := self._typed_over_entry(key):
                yield entered
            elif expected.formula:
                yield from self._overwritten(key, expected)
            elif expected.symbol:
                yield from self._repointed(key, expected)

    def _typed_over_entry(self, key: str) -> Finding | None:
        """Report an input that was written straight into its named cell, over the formula that converts its unit."""
        names, area = entry_names(key), self.now.get(key)
        entry = cell_named(self.book, names.number) if self.book.name(names.own_unit) else None
        if entry is None or area is None or area.first in self.book.formulas:
            return None
        if not isinstance(value := self.book.values.get(area.first), float):
            return None
        message = (
            f"This input is typed here as {describe_value(value)}, so the number and unit at {entry} are not used."
        )
        return Finding(FindingKind.NOTE, area.first, message)

    def _repointed(self, key: str, expected: FingerprintEntry) -> Iterator[Finding]:
        """Report an input whose name no longer points at its row, so that its shaded cell feeds nothing."""
        was, now = expected.area.first, self.now.get(key)
        rows = [
            cell.row for cell, value in self.book.values.items() if value == expected.symbol and cell.sheet == was.sheet
        ]
        in_place = now and now.size == 1 and now.sheet == was.sheet and now.top in rows
        if rows and not in_place:
            instead = f" but to {now}" if now else ""
            message = f"The name {expected.symbol} no longer refers to this input{instead}. Point it back."
            yield Finding(FindingKind.OVERWRITTEN, was._replace(row=rows[0]), message)

    def _overwritten(self, key: str, expected: FingerprintEntry) -> Iterator[Finding]:
        book, was = self.book, expected.area.first
        original = Patterns().of(expected.formula, was)
        text = original.shown(was)[:LONGEST_QUOTE]
        if key not in self.now:
            message = f"The template's formula {text} has been deleted, or has lost its name {key}. Restore it."
            yield Finding(FindingKind.OVERWRITTEN, was if was.sheet in book.sheets else book.first_cell, message)
            return
        column = self.now[key]._replace(right=self.now[key].left, bottom=book.used_part(self.now[key]).bottom)
        wanted = _canonical_form(original, was, self.original_areas)
        odd = [cell for cell in column.cells() if self._current_form(cell) != wanted]
        inserted = max(0, column.size - expected.area.size)
        if len(odd) <= inserted:
            return
        filled = [cell for cell in odd if cell in book.formulas or cell in book.values]
        for cell in filled if inserted and filled else odd:
            holds = (
                book.formulas[cell].pattern.shown(cell)[:LONGEST_QUOTE]
                if cell in book.formulas
                else describe_value(book.values.get(cell))
            )
            message = f"The template has {text} here, but the cell holds {holds}. Restore it, or justify the change."
            yield Finding(FindingKind.OVERWRITTEN, cell, message)

    def _current_form(self, cell: Cell) -> str | None:
        formula = self.book.formulas.get(cell)
        return formula and _canonical_form(formula.pattern, cell, self.now)
