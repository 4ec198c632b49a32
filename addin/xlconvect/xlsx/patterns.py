"""Formulas that differ only by where they stand share one pattern: `A1*2` in B1, and `A2*2` in B2."""

import re
from dataclasses import dataclass

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.files import Failure

from .addresses import Cell
from .formulas import Node, Owner, readable_formula
from .parsing import MAX_LENGTH, parse, parse_axes
from .tokens import AREA

# Areas outside of text, sheet names and table parts.
_AREAS = re.compile(rf"""("[^"]*"|'[^']*'|\[[^\]]*\])|(?<![\w.$\\])({AREA})""")
_RELATIVE_ROW = re.compile(r"(?<![$\d])\d+")
# LibreOffice may save an add-in function under its programmatic name.
_FILE_PREFIXES = re.compile(r"^(_XL(FN|WS|UDF|L)\.|ORG\.XLCONVECT\.FUNCTIONS\.)+")


@dataclass(eq=False, slots=True)
class Pattern:
    tree: Node | None  # None if the text cannot be read
    text: str  # as written in the first cell that has it

    def shown(self, cell: Cell) -> str:
        return "=" + (self.text if self.tree is None else readable_formula(self.tree, cell))


class _FilledDown:
    """Predict a formula's text in any row of its column. Comparing with that is far quicker than parsing."""

    def __init__(self, pattern: Pattern, text: str, cell: Cell) -> None:
        self.pattern = pattern
        self._offsets: list[int] = []

        def row_as_field(found: re.Match[str]) -> str:
            offset = int(found[0]) - cell.row
            if offset not in self._offsets:
                self._offsets.append(offset)
            return f"{{{self._offsets.index(offset)}}}"

        def area_with_fields(found: re.Match[str]) -> str:
            return _RELATIVE_ROW.sub(row_as_field, found[0]) if found[2] and parse_axes(found[2], cell) else found[0]

        self._template = _AREAS.sub(area_with_fields, text.replace("{", "{{").replace("}", "}}"))

    def text_in(self, row: int) -> str:
        return self._template.format(*[row + offset for offset in self._offsets])


class Patterns:
    """Keep one workbook's patterns. Its own links, macros and LAMBDAs must be set before a formula is read."""

    def __init__(self) -> None:
        self.other_books: set[str] = set()  # the links, as in "[2]", that are known not to be our add-in
        self.macros: set[str] = set()  # its VBA functions, in capitals
        self.lambdas: dict[str, set[str]] = {}  # by scope, its own names that hide a function of ours
        self._known: dict[str, Pattern] = {}
        self._filled_down: dict[tuple[str, int], _FilledDown] = {}  # by sheet and column
        self._identified: dict[tuple[str, str], tuple[str, Owner]] = {}

    def of(self, text: str, cell: Cell) -> Pattern:
        filled = self._filled_down.get((cell.sheet, cell.column))
        if filled and filled.text_in(cell.row) == text:
            return filled.pattern
        scope = cell.sheet if cell.sheet in self.lambdas else ""
        key = self._key(text, cell)
        if scope:
            key += f"\1{scope}"
        if key in self._known:
            self._filled_down[cell.sheet, cell.column] = _FilledDown(self._known[key], text, cell)
            return self._known[key]
        try:
            tree = parse(text, cell, lambda written: self._identify(written, scope))
        except Failure as failure:
            raise Failure(f"{cell}: {failure}") from None
        self._known[key] = Pattern(tree, text)
        return self._known[key]

    @staticmethod
    def _key(text: str, cell: Cell) -> str:
        """Return text that is equal for formulas that differ only by where they stand."""

        def as_offsets(found: re.Match[str]) -> str:
            written = found[2] and parse_axes(found[2], cell)
            if not written:
                return found[0]
            rows, columns = written
            return f"\0{[*map(tuple, rows)]}{[*map(tuple, columns)]}"

        key = _AREAS.sub(as_offsets, text) if len(text) <= MAX_LENGTH else text
        return text if key == text else key  # reuse the string, to save memory

    def _identify(self, written: str, scope: str) -> tuple[str, Owner]:
        if (written, scope) not in self._identified:
            path, _, name = written.rpartition("!")
            name = _FILE_PREFIXES.sub("", name.upper())
            self._identified[written, scope] = name, self._owner(path, name, scope)
        return self._identified[written, scope]

    def _owner(self, path: str, name: str, scope: str) -> Owner:
        if path and path != "[0]":
            ours = "xlconvect" in path.lower() or (re.fullmatch(r"\[\d+\]", path) and path not in self.other_books)
            if ours and name in CATALOGUE:
                return Owner.XLCONVECT
            return Owner.FOREIGN if re.search(r"\[|\.xl\w\w?'?$", path, re.IGNORECASE) else Owner.OTHER
        if any(name in self.lambdas.get(each, ()) for each in (scope, "")):
            return Owner.OTHER
        if name in self.macros:
            return Owner.MACRO
        return Owner.XLCONVECT if name in CATALOGUE else Owner.OTHER
