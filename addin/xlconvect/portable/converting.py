"""Make the portable copy, and check it against the original."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from xlconvect import progress
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Value
from xlconvect.engine.calculation import Calculation, Options, Site, calculate
from xlconvect.engine.evaluation import CallRecord
from xlconvect.engine.influences import Influence
from xlconvect.engine.saving import store_values
from xlconvect.engine.summary import describe_replacement
from xlconvect.engine.value_comparison import values_agree
from xlconvect.files import Failure
from xlconvect.xlsx.addresses import Cell, list_cells
from xlconvect.xlsx.book import Book, DefinedName
from xlconvect.xlsx.formulas import Call, Node, has_relative_references, walk, write_formula
from xlconvect.xlsx.loading import load_book
from xlconvect.xlsx.package import Package
from xlconvect.xlsx.patching import Edit, Patch
from xlconvect.xlsx.patterns import Pattern

from .added_sheets import NOTES, NewSheet, unlink_addin
from .library.definitions import add_functions, shipped
from .library.support import unsupported_reason
from .rewriting import Additions, Rewriter, Rewritten, Strategy
from .working import TooLong

_OUR_NAME = re.compile(rf"(?i)(?<![\w])({'|'.join(CATALOGUE)})\(")
_STATUS = re.compile("(NOTE|OUTSIDE|INVALID): .*", re.DOTALL)
_MAX_NAMES_LISTED = 5  # a longer list would bury the message


class Converted(NamedTuple):
    where: str
    original: str
    result: Rewritten

    @property
    def is_live(self) -> bool:
        return not (self.result.frozen or self.result.guarded or self.result.unfollowed)

    @property
    def description(self) -> str:
        if self.result.frozen:
            return f"frozen ({', '.join(dict.fromkeys(self.result.frozen))}): #N/A once its arguments change"
        limits = ["once its fluid, property or pressure changes"] if self.result.guarded else []
        if self.result.unfollowed:
            limits.append(f"for {' or '.join(dict.fromkeys(self.result.unfollowed))}")
        if limits:
            return f"partly live: #N/A {', and '.join(limits)}"
        return "live, from a table" if self.result.tabulated else "live"


class Copy(NamedTuple):
    data: bytes
    converted: list[Converted]
    warnings: list[str]
    lambdas: list[str]  # the functions whose calls stay as they are written


def make_portable(book: Book, suffix: str, lambdas: bool = False) -> Copy:
    """Make the copy. With `lambdas`, a formula stays as it is if the library's LAMBDAs can serve all its calls."""
    if book.altered_lambdas:
        names = ", ".join(map(str, book.altered_lambdas[:_MAX_NAMES_LISTED]))
        raise Failure(f"these LAMBDAs of xlconvect's functions have been altered, so `audit` it first: {names}")
    patch, original = Patch(book), calculate(book, Options(record=True, only_ours=True))
    warnings = [describe_replacement(difference) for difference in store_values(patch, original)]
    if original.overruled:
        cells = list_cells(book.in_order(original.overruled))
        warnings.append(f"these saved values are left as they are, though their formulas give others: {cells}")
    converter = _Converter(patch, original, lambdas)
    converted = list(converter.convert())
    add_functions(patch, converter.as_lambdas)
    warnings += [*_remaining_calls(patch), *unlink_addin(patch)]
    notes = _notes(patch, converted)
    notes.attach()
    converter.additions.attach()
    progress.stage("Writing")
    data = patch.saved(suffix)
    if converted:
        data = _verified_copy(load_book(Package(data), unread=[notes.name]), suffix, original, warnings)
    return Copy(data, converted, warnings, sorted(converter.as_lambdas))


def _has_calls(pattern: Pattern) -> bool:
    return any(isinstance(node, Call) and node.ours for node in walk(pattern.tree))


def _unprefixed(tree: Node, cell: Cell) -> str:
    def bare(node: Node) -> str | None:
        if isinstance(node, Call) and node.ours:
            return f"{node.name}({','.join(write_formula(arg, cell, bare) for arg in node.args)})"
        return None

    return write_formula(tree, cell, bare)


class _Converter:
    def __init__(self, patch: Patch, calculation: Calculation, lambdas: bool) -> None:
        self.patch, self.book, self.calculation = patch, patch.book, calculation
        self.additions, self.lambdas = Additions(patch), lambdas
        self.as_lambdas: set[str] = set()
        self._taken = {name.upper() for _, name in patch.book.names} - patch.book.library_lambdas

    def convert(self) -> Iterator[Converted]:
        book, calculation = self.book, self.calculation
        for cell, formula in progress.counted(book.formulas.items(), "Converting"):
            if any(call.inside is None for call in calculation.outline(cell).calls):
                records = self._records(cell)
                if self._leave_to_lambdas(cell, records):
                    continue
                text, result = self._rewritten(cell, records)
                extent = calculation.extent(cell) if formula.extent or result.needs_array else None
                self.patch.cells[cell] = Edit(self._saved(cell), text, extent)
                yield Converted(str(cell), formula.pattern.shown(cell), result)
        for name in book.names.values():
            if _has_calls(name.pattern):
                records = self._records(self._evaluation_site(name))
                if self._leave_to_lambdas(name, records):
                    continue
                text, result = self._rewritten(name, records)
                self.patch.define(name, text)
                yield Converted(str(name), name.pattern.shown(book.home(name)), result)

    def _leave_to_lambdas(self, site: Site, records: dict[Call, CallRecord]) -> bool:
        """Leave the formula to the LAMBDAs, if they can serve it. Its calls lose any prefix that names the add-in."""
        if not self.lambdas:
            return False
        tree, home = self.calculation.pattern(site).tree, self.calculation.home(site)
        calls = [node for node in walk(tree) if isinstance(node, Call) and node.ours]
        if any(call.name in self._taken or call.name not in shipped() for call in calls):
            return False
        evaluated = [*self.calculation.records.get(site, ()), *records.values()]
        if any(
            each.truncated or unsupported_reason(each.call.name, each.args) for each in evaluated if each.call in calls
        ):
            return False
        self.as_lambdas.update(call.name for call in calls)
        if tree and any(call.written.upper() != call.name for call in calls):
            if isinstance(site, Cell):
                self.patch.cells[site] = Edit(self._saved(site), _unprefixed(tree, home))
            else:
                self.patch.define(site, _unprefixed(tree, home))
        return True

    def _saved(self, cell: Cell) -> Value:
        return self.patch.cells[cell].value if cell in self.patch.cells else self.book.values.get(cell)

    def _evaluation_site(self, name: DefinedName) -> Site:
        """Return where a name's calls were evaluated: in the name itself, or else in the first formula that uses it."""
        calculation = self.calculation
        if name in calculation.names:
            return name
        users = (site for site in calculation.sites if any(c.inside is name for c in calculation.outline(site).calls))
        return next(users, name)

    def _records(self, site: Site) -> dict[Call, CallRecord]:
        """Return a record of each call, including those that are skipped now, since the copy may come to take them."""
        calculation = self.calculation
        records = {record.call: record for record in reversed(calculation.records.get(site, ()))}
        for call, _ in calculation.outline(site).calls:
            if call not in records:
                records = {record.call: record for record in calculation.evaluate_skipped_call(site, call)} | records
        return records

    def _rewritten(self, site: Site, records: dict[Call, CallRecord]) -> tuple[str, Rewritten]:
        tree, home = self.calculation.pattern(site).tree, self.calculation.home(site)
        assert tree is not None
        for strategy in Strategy:
            if strategy is Strategy.SPREAD and isinstance(site, DefinedName) and has_relative_references(tree):
                continue
            rewriter, first_new_row = (
                Rewriter(self.book, home, records, self.additions, strategy),
                self.additions.working.row,
            )
            try:
                return rewriter.formula(tree), rewriter.result
            except TooLong:
                self.additions.working.truncate(first_new_row)
        raise Failure(f"{site}: the formula would pass Excel's limits of length or nesting; split it over two cells")


def _remaining_calls(patch: Patch) -> Iterator[str]:
    """Warn of calls outside cells and names, and drop a table's formula for new rows, which would give #NAME?."""
    book, package = patch.book, patch.package
    for sheet in book.sheets.values():
        _, _, after_cells = package.text(sheet.part).rpartition(b"sheetData")
        if _OUR_NAME.search(after_cells.decode(errors="replace")):
            yield f"a conditional format or data validation on {sheet.name} still calls xlconvect"
        for part in (link.target for link in package.links(sheet.part).values() if link.kind == "table"):
            if _OUR_NAME.search(package.text(part).decode(errors="replace")):
                for column in list(patch.tree(part).iter("{*}calculatedColumnFormula")):
                    if _OUR_NAME.search(column.text or ""):
                        column.getparent().remove(column)
    for cell, formula in book.formulas.items():
        if formula.pattern.tree is None and _OUR_NAME.search(formula.pattern.text):
            yield f"{cell} still calls xlconvect, since its formula cannot be read"


def _notes(patch: Patch, converted: list[Converted]) -> NewSheet:
    notes = NewSheet(
        patch,
        NOTES,
        [26, 62, 110],
        "This is a portable copy: the xlconvect calls listed here have become ordinary formulas. It needs no add-in.",
        "Where a frozen cell shows #N/A, change the input in the original workbook, and make the copy again.",
    )
    limited_first = sorted(converted, key=lambda each: each.is_live)
    if converted:
        notes.put([["Cell", "State", "Original formula"]])
        notes.put([[each.where, each.description, each.original] for each in limited_first])
    return notes


def _status_only(value: Value) -> Value:
    return _STATUS.sub(r"\1", value) if isinstance(value, str) else value


def _verified_copy(book: Book, suffix: str, original: Calculation, warnings: list[str]) -> bytes:
    """Calculate the copy from its own bytes, to show that it gives the original's values and to save its working."""
    patch = Patch(book)
    dependent_on_ours = {cell for cell in original.book.formulas if original.depends_on(cell, Influence.OUR_CALL)}
    unaffected = {
        cell for cell in original.book.formulas if cell not in dependent_on_ours and cell in patch.book.values
    }
    copy = calculate(patch.book, Options(keep_saved=unaffected))
    differences = store_values(patch, copy)
    differing = [cell for cell, saved, now in differences if not values_agree(_status_only(saved), _status_only(now))]
    if differing:
        perhaps = ", perhaps through NOW or RAND" if original.volatile else ""
        warnings.append(f"the copy differs from the original in {list_cells(differing, most=len(differing))}{perhaps}")
    not_compared = [cell for cell in (*copy.kept, *copy.dependents_of_kept) if cell in dependent_on_ours]
    if not_compared:
        warnings.append(f"these could not be recalculated here, so they were not compared: {list_cells(not_compared)}")
    return patch.saved(suffix) if patch.cells else patch.package.data
