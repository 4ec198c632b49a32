"""Change cells and names in a workbook's XML, and leave every other part byte for byte."""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple
from xml.sax.saxutils import escape

from lxml import etree

from xlconvect.cells.values import Error, Value
from xlconvect.literals import formula_number

from .addresses import Area, Cell, Position, column_letters, parse_position
from .book import Book, DefinedName
from .package import Element, serialised

_NEEDS_ESCAPING = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_STORABLE_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")


class Edit(NamedTuple):
    value: Value
    formula: str | None = None  # a new formula; None leaves it as it is
    extent: Area | None = None  # of an array formula, if that changes


def escape_text(text: str) -> str:
    """Return text as a workbook stores it, with each character that XML cannot hold written as _xHHHH_."""
    return _NEEDS_ESCAPING.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def append_child(parent: Element, tag: str, **attributes: str) -> Element:
    """Append an element in its parent's namespace."""
    return etree.SubElement(parent, parent.tag[: parent.tag.find("}") + 1] + tag, attributes)


def _saved_form(value: Value) -> tuple[str, str]:
    """Return the type code and the text with which a cell's value is saved."""
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, float):
        return "", formula_number(value)
    if isinstance(value, Error):
        return "e", value.code if value.code in _STORABLE_ERRORS else "#VALUE!"
    return "str", escape_text(value or "")


def _edit_cell(cell_element: Element, edit: Edit) -> None:
    formula_element, value, later = None, edit.value, []
    for element in list(cell_element):
        tag = str(element.tag).rpartition("}")[2]
        if tag == "f":
            formula_element = element
        elif tag in ("v", "is"):
            cell_element.remove(element)
        else:
            later.append(element)
    if edit.formula is not None:
        formula_element = append_child(cell_element, "f") if formula_element is None else formula_element
        formula_element.text = escape_text(edit.formula)
        if formula_element.get("t") == "shared":
            formula_element.attrib.clear()
    if edit.extent and formula_element is not None:
        formula_element.attrib.update({"t": "array", "ref": edit.extent.a1})
    for name in ("t", "vm"):
        cell_element.attrib.pop(name, None)
    if isinstance(value, str) and formula_element is None:
        cell_element.set("t", "inlineStr")
        text = append_child(append_child(cell_element, "is"), "t")
        text.text = escape_text(value)
        text.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    elif value is not None:
        kind, append_child(cell_element, "v").text = _saved_form(value)
        if kind:
            cell_element.set("t", kind)
    cell_element.extend(later)


def _new_cell(address: str, edit: Edit) -> str:
    value = edit.value
    if edit.formula is not None:
        return f'<c r="{address}"><f>{escape(escape_text(edit.formula))}</f></c>'
    if isinstance(value, str):
        return f'<c r="{address}" t="inlineStr"><is><t xml:space="preserve">{escape(escape_text(value))}</t></is></c>'
    kind, text = _saved_form(value)
    return f'<c r="{address}" t="{kind or "n"}"><v>{text}</v></c>'


def new_rows(cells: Mapping[Position, Edit]) -> str:
    """Return the XML of an added sheet's rows. Writing text is several times quicker than building elements."""
    rows = []
    for number, in_row in groupby(sorted(cells), lambda position: position[0]):
        written = [_new_cell(f"{column_letters(column)}{number}", cells[number, column]) for _, column in in_row]
        rows.append(f'<row r="{number}">{"".join(written)}</row>')
    return "".join(rows)


def _numbered_rows(data: Element) -> dict[int, Element]:
    rows, number = {}, 0
    for row in data.iterchildren("{*}row"):
        number = int(row.get("r", number + 1))
        rows[number] = row
    return rows


def _numbered_cells(row: Element) -> dict[int, Element]:
    cells, column = {}, 0
    for cell_element in row.iterchildren("{*}c"):
        column = parse_position(cell_element.get("r"))[1] if cell_element.get("r") else column + 1
        cells[column] = cell_element
    return cells


def _edit_row(row: Element, number: int, edits: dict[int, Edit]) -> bool:
    """Apply the edits to a row, and return whether it needed new cells."""
    cells = _numbered_cells(row)
    missing = edits.keys() - cells.keys()
    if missing:
        cells |= {column: append_child(row, "c") for column in missing}
        row.attrib.pop("spans", None)
        for column, cell_element in sorted(cells.items()):
            cell_element.set("r", f"{column_letters(column)}{number}")
            row.append(cell_element)  # moves it into order
    for column, edit in edits.items():
        _edit_cell(cells[column], edit)
    return bool(missing)


def edit_sheet(root: Element, edits: dict[Position, Edit]) -> None:
    data = root.find("{*}sheetData")
    by_row: dict[int, dict[int, Edit]] = defaultdict(dict)
    for (number, column), edit in edits.items():
        by_row[number][column] = edit
    rows = _numbered_rows(data)
    rows |= {number: append_child(data, "row") for number in by_row.keys() - rows.keys()}
    grown = [_edit_row(rows[number], number, wanted) for number, wanted in by_row.items()]
    if not any(grown):
        return
    for number, row in sorted(rows.items()):
        row.set("r", str(number))
        data.append(row)
    for dimension in root.iterfind("{*}dimension"):  # streaming readers stop where it says
        old = Area.parse("", dimension.get("ref", "A1"))
        bottom, right = max(old.bottom, *by_row), max(old.right, *(column for _, column in edits))
        dimension.set("ref", Area("", 1, 1, bottom, right).a1)


class Patch:
    """A Patch collects changes to a workbook, and `saved` returns a copy that has them."""

    def __init__(self, book: Book) -> None:
        assert book.package is not None
        self.book, self.package = book, book.package
        self.cells: dict[Cell, Edit] = {}
        self.trees: dict[str, Element] = {}
        self.added: dict[str, bytes] = {}
        self.dropped: list[str] = []

    def tree(self, part: str) -> Element:
        """Return a part's XML tree, which the caller may change in place."""
        if part not in self.trees:
            self.trees[part] = self.package.xml(part)
        return self.trees[part]

    def define(self, name: DefinedName, text: str) -> None:
        root = self.tree(self.package.main)
        tabs = [tab.get("name") for tab in root.iterfind("{*}sheets/{*}sheet")]
        scope = str(tabs.index(name.scope)) if name.scope else None
        for element in root.iterfind("{*}definedNames/{*}definedName"):
            if element.get("name") == name.name and element.get("localSheetId") == scope:
                element.text = escape_text(text)

    def saved(self, suffix: str) -> bytes:
        by_sheet: dict[str, dict[Position, Edit]] = defaultdict(dict)
        for cell, edit in self.cells.items():
            by_sheet[cell.sheet][cell.row, cell.column] = edit
        for sheet, edits in by_sheet.items():
            edit_sheet(self.tree(self.book.sheets[sheet].part), edits)
        changes: dict[str, bytes | None] = {part: serialised(root) for part, root in self.trees.items()}
        return self.package.saved(changes | self.added | dict.fromkeys(self.dropped), suffix)
