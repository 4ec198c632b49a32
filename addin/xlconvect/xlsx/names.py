"""Resolve the names in a formula. `Pipes[D]`, for one, means that column's data rows, such as `Sheet1!$B$2:$B$9`."""

import re
from typing import NamedTuple

from xlconvect.cells.values import Error
from xlconvect.words import excerpt

from .addresses import Area, Cell, sheet_prefix, unquoted_sheet
from .book import Book, DefinedName, Table
from .formulas import Axis, Name, Node, Ref, unbracketed

_THIS_ROW = "#this row"
_ITEM = re.compile(r"\[((?:'.|[^\]'])*)\]|((?:'.|[^\[\],:'])+)")  # [Re no.], or without its brackets


class BrokenReference(NamedTuple):
    """A name or reference that leads nowhere gives this error value, for this reason."""

    error: Error
    reason: str


def find_defined_name(book: Book, node: Name, sheet: str) -> DefinedName | None:
    """Return the defined name that a formula on this sheet means, if there is one."""
    if not node.prefix:
        return book.name(node.name, sheet)
    if node.linked:
        return None
    owner = book.sheet(unquoted_sheet(node.prefix[:-1]))
    return book.name(node.name, owner.name if owner else "")


def sheets_of(book: Book, ref: Ref, cell: Cell) -> list[str] | BrokenReference:
    """Return the sheets that a reference covers, as the workbook spells them."""
    first, _, last = (ref.sheet or cell.sheet).partition(":")
    start, end = book.sheet(first), book.sheet(last or first)
    if start is None or end is None:
        return BrokenReference(Error("#REF!"), f"There is no sheet {excerpt(ref.sheet)}.")
    if start is end:
        return [start.name]
    order = list(book.sheets)
    low, high = sorted((order.index(start.name), order.index(end.name)))
    return order[low : high + 1]


def _definition(name: DefinedName) -> Node | None:
    return None if name.pattern.tree is None else unbracketed(name.pattern.tree)


def named_area(book: Book, name: DefinedName) -> Area | None:
    """Return the cells that a name stands for, if it is just a reference or another name for one."""
    home, seen = book.home(name), {name}
    node = _definition(name)
    while isinstance(node, Name) and (other := find_defined_name(book, node, home.sheet)) and other not in seen:
        seen.add(other)
        node = _definition(other)
    ref = table_part(book, node, home) if isinstance(node, Name) and not node.linked else node
    if not isinstance(ref, Ref):
        return None
    sheets = sheets_of(book, ref, home)
    if isinstance(sheets, BrokenReference) or len(sheets) > 1:
        return None
    return ref.area(home)._replace(sheet=sheets[0])


def table_part(book: Book, node: Name, cell: Cell) -> Ref | BrokenReference:
    """Return the cells of a structured reference such as `Pipes[D]`.

    A table is the last thing that a name can mean, so this also reports a name that is not defined.
    """
    name, _, specifier = node.name.partition("[")
    table = book.tables.get(name.lower()) if name else _table_at(book, cell)
    if table is None:
        return BrokenReference(
            Error("#NAME?"), f"The name {excerpt(name)} is not defined. Text needs quotes around it."
        )
    regions, labels = _regions_and_columns(specifier.removesuffix("]").strip())
    rows = _rows_of_regions(table, regions)
    if rows is None or any(label not in table.columns for label in labels):
        return BrokenReference(Error("#REF!"), f"The table has no part {excerpt(node.name)}.")
    area = table.area
    columns = [area.left + table.columns.index(label) for label in labels] or [area.left, area.right]
    ref = Ref(sheet_prefix(area.sheet), area.sheet, rows, (Axis(min(columns)), Axis(max(columns))))
    return ref._replace(rows=ref.rows[:1], columns=ref.columns[:1]) if ref.single else ref


def _regions_and_columns(specifier: str) -> tuple[list[str], list[str]]:
    """Split a specifier into regions and columns: `[#Totals],[Re]` gives ["#totals"] and ["re"]."""
    regions = [_THIS_ROW] if specifier.startswith("@") else []
    specifier = specifier.removeprefix("@")
    if re.search(r"(?<!')\[", specifier):
        items = [bracketed or bare.strip() for bracketed, bare in _ITEM.findall(specifier)]
    else:
        items = [specifier]
    regions += [item.strip().lower() for item in items if item.strip().startswith("#")]
    labels = [re.sub("'(.)", r"\1", item).lower() for item in items if item and not item.strip().startswith("#")]
    return regions, labels


def _rows_of_regions(table: Table, regions: list[str]) -> tuple[Axis, Axis] | None:
    if regions == [_THIS_ROW]:
        return Axis(0, fixed=False), Axis(0, fixed=False)
    top, bottom = table.area.top, table.area.bottom
    spans = {
        "#all": range(top, bottom + 1),
        "#data": range(top + table.header, bottom - table.totals + 1),
        "#headers": range(top, top + table.header),
        "#totals": range(bottom - table.totals + 1, bottom + 1),
    }
    present = [spans[region] for region in regions or ["#data"] if spans.get(region)]
    if not present:
        return None
    return Axis(min(span[0] for span in present)), Axis(max(span[-1] for span in present))


def _table_at(book: Book, cell: Cell) -> Table | None:
    return next((table for table in book.tables.values() if table.area.contains(cell)), None)
