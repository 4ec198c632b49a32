"""Add the sheets and names that a portable copy needs, and remove its link to the add-in."""

import posixpath
from collections.abc import Sequence
from itertools import chain, count
from xml.sax.saxutils import quoteattr

from lxml import etree

from xlconvect.cells.values import Value
from xlconvect.xlsx.addresses import Area, Cell, Position
from xlconvect.xlsx.loading import links_to_addin
from xlconvect.xlsx.package import CONTENT_TYPES, relations_part
from xlconvect.xlsx.patching import Edit, Patch, append_child, escape_text, new_rows

NOTES, TABLES, UNITS, WORKING = "Portable notes", "Portable properties", "Portable units", "Portable working"
_WORKSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"


class NewSheet:
    def __init__(self, patch: Patch, name: str, widths: list[float], *heading: str) -> None:
        self.patch, self.widths = patch, widths
        names = chain([name], (f"{name} {i}" for i in count(2)))
        self.name = next(n for n in names if not patch.book.sheet(n))
        self.cells: dict[Position, Edit] = {(row, 1): Edit(text) for row, text in enumerate(heading, 1)}
        self.top = self.row = len(heading) + 2  # the next free row

    def put(self, rows: Sequence[Sequence[Value | Edit]], column: int = 1, row: int | None = None) -> Area:
        """Write values or Edits below what is there, unless `row` says where, and return the area that they fill."""
        top = row or self.row
        for r, items in enumerate(rows, top):
            for c, item in enumerate(items, column):
                if item is not None:
                    self.cells[r, c] = item if isinstance(item, Edit) else Edit(item)
        self.row = max(self.row, top + len(rows))
        return Area.of(Cell(self.name, top, column), len(rows), len(rows[0]))

    def attach(self) -> None:
        patch, main = self.patch, self.patch.package.main
        if self.row == self.top:
            return
        book, links = patch.tree(main), patch.tree(relations_part(main))
        tabs = book.find("{*}sheets")
        number = max(int(tab.get("sheetId")) for tab in tabs) + 1
        target = f"worksheets/portable{number}.xml"
        part = posixpath.join(posixpath.dirname(main), target)
        kind = next(link.get("Type") for link in links if link.get("Type").endswith("/worksheet"))
        append_child(links, "Relationship", Id=f"portable{number}", Type=kind, Target=target)
        append_child(patch.tree(CONTENT_TYPES), "Override", PartName=f"/{part}", ContentType=_WORKSHEET)
        key = next(key for key in tabs[0].attrib if key.endswith("}id"))
        append_child(tabs, "sheet", name=self.name, sheetId=str(number)).set(key, f"portable{number}")
        patch.added[part] = self._xml(etree.QName(book).namespace).encode()

    def _xml(self, namespace: str) -> str:
        widths = dict(enumerate(self.widths, 1))
        last = max(len(widths), *(column for _, column in self.cells))  # the last width serves all the rest
        columns = "".join(
            f'<col min="{first}" max="{first if first < len(widths) else last}" width="{width}" customWidth="1"/>'
            for first, width in widths.items()
        )
        return (
            f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns={quoteattr(namespace)}>'
            f'<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><cols>{columns}</cols>'
            f"<sheetData>{new_rows(self.cells)}</sheetData>"
            '<pageSetup orientation="landscape" fitToHeight="0"/></worksheet>'
        )


def add_name(patch: Patch, name: str, formula: str, **attributes: str) -> None:
    book = patch.tree(patch.package.main)
    names = book.find("{*}definedNames")
    if names is None:
        earlier = [
            part for part in book if str(part.tag).endswith(("}sheets", "}functionGroups", "}externalReferences"))
        ]
        names = append_child(book, "definedNames")
        earlier[-1].addnext(names)
    append_child(names, "definedName", name=name, **attributes).text = escape_text(formula)


def unlink_addin(patch: Patch) -> list[str]:
    """Drop the link to the add-in, or Excel would ask for it. Among other links it stays, as they are numbered."""
    package = patch.package
    links = {key: link.target for key, link in package.links(package.main).items() if link.kind == "externalLink"}
    ours = [links_to_addin(package, part) for part in links.values()]
    if not any(ours):
        return []
    if not all(ours):
        return ["the link to xlconvect.xlam is no longer used; break it with Data > Edit Links"]
    to_remove = patch.tree(package.main).findall("{*}externalReferences")
    to_remove += [link for link in patch.tree(relations_part(package.main)) if link.get("Id") in links]
    to_remove += [entry for entry in patch.tree(CONTENT_TYPES) if entry.get("PartName", "")[1:] in links.values()]
    for element in to_remove:
        element.getparent().remove(element)
    patch.dropped += [each for part in links.values() for each in (part, relations_part(part))]
    return []
