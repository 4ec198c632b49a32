"""Read a workbook's XML into a Book. `<c r="B1"><f>A1*2</f><v>4</v></c>` is a formula, and its saved value."""

import math
import re
from collections.abc import Collection, Mapping
from datetime import datetime
from pathlib import Path

from xlconvect import progress
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import MAX_ARRAY, Error, Value
from xlconvect.files import Failure

from .addresses import MAX_COLUMN, MAX_ROW, Area, Cell, parse_position
from .book import Book, DefinedName, Formula, Iteration, Sheet, Table
from .library_names import HELPER_NAME, digest, known_digests
from .macros import macro_functions
from .package import Element, Package, relation_id
from .patterns import Pattern

MAX_CELLS = 3_000_000  # keeps a calculation within an ordinary computer's memory
_SECONDS_PER_DAY = 86_400
_SURROGATES = range(0xD800, 0xE000)  # halves of characters, which cannot stand alone in text
DATA_TABLE = "TABLE()"  # stands for the formula of a what-if table
_CELLS_OR_NUMBER = re.compile(r"=?([^(]*!\$?[A-Z]{0,3}\$?\d*(:[$A-Z\d]+)?|[-+.\dE]+)")


def open_book(path: Path) -> Book:
    return load_book(Package.open(path))


def load_book(package: Package, unread: Collection[str] = ()) -> Book:
    """Read a workbook's contents. The sheets named in `unread` are taken to be empty."""
    try:
        return _Loader(package).load(unread)
    except (ValueError, LookupError, TypeError) as error:
        raise Failure(f"the workbook is damaged: {error}") from None


def links_to_addin(package: Package, link_part: str) -> bool:
    return any(re.search(r"(?i)xlconvect[^/\\]*\.xlam$", link.target) for link in package.links(link_part).values())


def _is_true(text: str | None) -> bool:
    return text in ("1", "true")


def _unescaped(text: str) -> str:
    def character(found: re.Match[str]) -> str:
        code = int(found[1], 16)
        return found[0] if code in _SURROGATES else chr(code)

    return re.sub(r"_x([0-9A-Fa-f]{4})_", character, text) if "_x" in text else text


def _rich_text(element: Element) -> str:
    runs = (run for run in element.iter("{*}t") if not run.getparent().tag.endswith("rPh"))  # a phonetic hint
    return _unescaped("".join(run.text or "" for run in runs))


def _is_from_library(function: str, scope: str, formulas: Mapping[tuple[str, str], str]) -> bool:
    """Return whether a LAMBDA and its helpers are exactly as some release of our library wrote them.

    A sheet's own name hides the workbook's, so every scope that has a helper of its own is tried.
    """

    def is_known_in(sheet: str) -> bool:
        return (
            digest(function, lambda name: formulas.get((sheet, name), formulas.get(("", name), ""))) in known_digests()
        )

    sheets = {scope} if scope else {"", *(sheet for sheet, name in formulas if HELPER_NAME.fullmatch(name))}
    return all(map(is_known_in, sheets))


def _check_cell_count(count: int) -> None:
    if count > MAX_CELLS:
        raise Failure(f"the workbook is past the limit of {MAX_CELLS:,} filled cells")


class _Loader:
    def __init__(self, package: Package) -> None:
        self.package, self.book = package, Book(package)
        self.root, self.links = package.xml(package.main), package.links(package.main)
        self.tabs = self.root.findall("{*}sheets/{*}sheet")
        self.strings: list[str] = []
        self.count = 0  # of filled cells, an array counting in full
        self.shared_formulas: dict[str, Pattern] = {}  # the present sheet's shared formulas, by index
        self.copies: list[tuple[Cell, str]] = []  # the cells that use one of them, each with its index
        self.altered: list[tuple[str, str]] = []  # by scope and name

    def load(self, unread: Collection[str]) -> Book:
        package, book = self.package, self.book
        self._read_settings()
        self._read_sheet_list()
        self._find_rival_functions()
        sheets = [sheet for sheet in book.sheets.values() if sheet.name not in unread]
        expected = sum(package.text(sheet.part).count(b"</c>") for sheet in sheets)
        _check_cell_count(expected)
        stage = progress.stage("Reading", expected)
        for link in self.links.values():
            if link.kind == "sharedStrings" and link.target in package:
                self.strings += [_rich_text(item) for item in package.stream(link.target, "si")]
        for sheet in sheets:
            self._read_sheet(sheet, stage)
            self._read_tables(sheet)
        for name, scope, element in self._name_elements():
            pattern = book.patterns.of(_unescaped(element.text or "").removeprefix("="), Cell(scope or name, 1, 1))
            book.names[scope, name.lower()] = DefinedName(name, scope, pattern, _is_true(element.get("hidden")))
        book.altered_lambdas = [book.names[key] for key in self.altered]
        self._read_properties()
        return book

    def _read_settings(self) -> None:
        for element in self.root.iterfind("{*}calcPr"):
            self.book.precision_as_displayed = not _is_true(element.get("fullPrecision", "1"))
            if _is_true(element.get("iterate")):
                count, change = int(element.get("iterateCount", 100)), float(element.get("iterateDelta", 0.001))
                self.book.iteration = Iteration(count, change)
        self.book.from_1904 = any(_is_true(element.get("date1904")) for element in self.root.iterfind("{*}workbookPr"))

    def _read_sheet_list(self) -> None:
        for tab in self.tabs:
            link = self.links[relation_id(tab)] if relation_id(tab) else None  # an Excel 5 module has no part
            if link and link.kind == "worksheet":
                name = _unescaped(tab.attrib["name"])
                self.book.sheets[name] = Sheet(name, link.target, hidden=tab.get("state", "visible") != "visible")
        if not self.book.sheets:
            raise Failure("the workbook has no worksheets")

    def _name_elements(self) -> list[tuple[str, str, Element]]:
        """Return each defined name with its scope and its XML element."""
        found = []
        for element in self.root.iterfind("{*}definedNames/{*}definedName"):
            index = element.get("localSheetId")
            scope = "" if index is None else _unescaped(self.tabs[int(index)].get("name"))
            if not scope or scope in self.book.sheets:
                found.append((element.attrib["name"], scope, element))
        return found

    def _find_rival_functions(self) -> None:
        """Note the links, macros and LAMBDAs that may have taken the name of one of our functions."""
        patterns = self.book.patterns
        for number, element in enumerate(self.root.iterfind("{*}externalReferences/{*}externalReference"), 1):
            if not links_to_addin(self.package, self.links[relation_id(element)].target):
                patterns.other_books.add(f"[{number}]")
        patterns.macros = macro_functions(self.package)
        formulas = {(scope, name.lower()): _unescaped(each.text or "") for name, scope, each in self._name_elements()}
        has_library = any(HELPER_NAME.fullmatch(name) for _, name in formulas)
        for (scope, name), formula in formulas.items():
            # A name for cells or a number cannot be called, so a cell named LMTD may hold =LMTD(…).
            if name.upper() not in CATALOGUE or _CELLS_OR_NUMBER.fullmatch(formula):
                continue
            if has_library and _is_from_library(name, scope, formulas):
                self.book.library_lambdas.add(name.upper())
                continue
            patterns.lambdas.setdefault(scope, set()).add(name.upper())
            if has_library or HELPER_NAME.search(formula):
                self.altered.append((scope, name))

    def _read_tables(self, sheet: Sheet) -> None:
        for link in self.package.links(sheet.part).values():
            if link.kind == "table":
                table = self.package.xml(link.target)
                self.book.tables[table.get("displayName", table.get("name", "")).lower()] = Table(
                    area=Area.parse(sheet.name, table.attrib["ref"]),
                    columns=[_unescaped(column.get("name", "")).lower() for column in table.iter("{*}tableColumn")],
                    header=int(table.get("headerRowCount", 1)),
                    totals=int(table.get("totalsRowCount", 0)),
                )

    def _read_properties(self) -> None:
        for link in self.package.links("").values():
            if link.kind in ("custom-properties", "customProperties") and link.target in self.package:
                for element in self.package.xml(link.target).iterfind("{*}property"):
                    self.book.properties[element.get("name")] = "".join(element.itertext()).strip()

    def _read_sheet(self, sheet: Sheet, stage: progress.Stage) -> None:
        self.shared_formulas, self.copies = {}, []
        row = 0
        for element in self.package.stream(sheet.part, "row", "col"):
            if element.tag.endswith("col"):
                self._read_column(sheet, element)
                continue
            row = int(element.get("r", row + 1))
            self._read_row(sheet, element, row)
            stage.done = self.count
        for cell, index in self.copies:
            self.book.formulas[cell] = Formula(self.shared_formulas.get(index) or Pattern(None, ""))

    @staticmethod
    def _read_column(sheet: Sheet, element: Element) -> None:
        if _is_true(element.get("hidden")) or float(element.get("width", 1)) == 0:
            first, last = max(int(element.get("min")), 1), min(int(element.get("max")), MAX_COLUMN)
            sheet.hidden_columns.update(range(first, last + 1))

    def _read_row(self, sheet: Sheet, element: Element, row: int) -> None:
        if not 0 < row <= MAX_ROW:
            raise ValueError(f"sheet {sheet.name} has a row {row}")
        if _is_true(element.get("hidden")) or float(element.get("ht", 1)) == 0:
            sheet.hidden_rows.add(row)
        column = 0
        for cell_element in element.iterchildren("{*}c"):
            address = cell_element.get("r")
            cell = Cell(sheet.name, *parse_position(address)) if address else Cell(sheet.name, row, column + 1)
            column = cell.column
            if len(cell_element):
                self._read_cell(cell, cell_element)

    def _read_cell(self, cell: Cell, cell_element: Element) -> None:
        self.count += 1
        parts = {str(child.tag).rpartition("}")[2]: child for child in cell_element}
        self.book.put(cell, self._read_value(cell_element.get("t"), parts))
        if "f" in parts:
            self._read_formula(cell, parts["f"], dynamic=cell_element.get("cm") is not None)

    def _read_formula(self, cell: Cell, formula_element: Element, dynamic: bool) -> None:
        book, kind, text = self.book, formula_element.get("t"), _unescaped(formula_element.text or "").removeprefix("=")
        if kind == "shared" and not text:
            self.copies.append((cell, formula_element.get("si")))
        elif kind in ("array", "dataTable"):
            extent = Area.parse(cell.sheet, formula_element.get("ref", cell.a1))
            if extent.size > MAX_ARRAY:
                raise Failure(f"{cell}: its array of {extent.size:,} cells is past the limit of {MAX_ARRAY:,}")
            self.count += extent.size - 1
            _check_cell_count(self.count)
            book.sheets[cell.sheet].extend_to(extent.bottom, extent.right)
            pattern = book.patterns.of(text if kind == "array" else DATA_TABLE, cell)
            book.formulas[cell] = Formula(pattern, Area.of(cell, *extent.shape), dynamic)
        elif text:
            book.formulas[cell] = Formula(book.patterns.of(text, cell))
            if kind == "shared":
                self.shared_formulas[formula_element.get("si")] = book.formulas[cell].pattern

    def _read_value(self, kind: str | None, parts: dict[str, Element]) -> Value:
        if "is" in parts:
            return _rich_text(parts["is"])
        if "v" not in parts:
            return None
        text = parts["v"].text
        if kind == "str":
            return _unescaped(text or "")
        if not text:
            return None
        match kind:
            case "s":
                return self.strings[int(text)]
            case "b":
                return _is_true(text)
            case "e":
                return Error(text)
            case "d":
                return self._serial_date(text)
        number = float(text)
        return number if math.isfinite(number) else Error("#NUM!")

    def _serial_date(self, text: str) -> float:
        epoch = self.book.epoch
        has_date = "-" in text[: len("2000-")]
        moment = datetime.fromisoformat(text if has_date else f"{epoch.date()}T{text}")
        return (moment.replace(tzinfo=None) - epoch).total_seconds() / _SECONDS_PER_DAY
