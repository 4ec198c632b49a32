"""Add notes to cells. A sheet's notes are two parts: their text, and a drawing of their boxes."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from lxml import etree

from xlconvect.files import Failure

from . import note_boxes
from .addresses import MAX_COLUMN, MAX_ROW, Area, Cell, parse_position
from .book import Sheet
from .package import CONTENT_TYPES, Element, relations_part
from .patching import Patch, append_child, escape_text

_MAX_ADDED_LENGTH = 8000  # characters that are added to one note; Excel holds 32,767
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_COMMENTS = "application/vnd.openxmlformats-officedocument.spreadsheetml.comments+xml"
_VML = "application/vnd.openxmlformats-officedocument.vmlDrawing"
_LINK_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"  # a Strict workbook has its own
_STRICT_WRAPPER = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:v="urn:schemas-microsoft-com:vml"><mc:Choice Requires="v">{}</mc:Choice></mc:AlternateContent>'
)
# What a sheet must hold after its legacyDrawing. Controls and embedded objects may be wrapped in AlternateContent.
_TAGS_AFTER_DRAWING = {
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "webPublishItems",
    "tableParts",
}
_TAGS_AFTER_DRAWING |= {"extLst", "AlternateContent"}


def add_notes(patch: Patch, notes: Mapping[Cell, str], author: str) -> None:
    """Add a note to each cell. A note that is there already keeps its text, with the new text after it."""
    by_sheet: dict[str, dict[Cell, str]] = defaultdict(dict)
    for cell, text in notes.items():
        by_sheet[cell.sheet][cell] = text
    package = patch.package
    drawings = [name for name in package.zip.namelist() if name.lower().endswith(".vml") and name in package]
    blocks = note_boxes.free_blocks(map(package.read, drawings))
    for name, texts in by_sheet.items():
        _SheetNotes(patch, patch.book.sheets[name]).add(texts, author, blocks)


class _SheetScan:
    """Scan a sheet's XML for what notes need to know. Only expat tells at which byte an element starts."""

    def __init__(self, data: bytes, sheet: str) -> None:
        self.merged: list[Area] = []
        self.drawing = ""  # the relationship of its legacyDrawing
        self.prefix = ""  # of its own elements, with the colon
        self.place: int | None = None  # where a legacyDrawing belongs
        self._sheet, self._depth = sheet, 0
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(data, True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        tag = name.rpartition(":")[2]
        if self._depth == 1:
            self.prefix = name.removesuffix(tag)
        elif tag == "mergeCell":
            self.merged.append(Area.parse(self._sheet, attributes["ref"]))
        elif tag == "legacyDrawing":
            self.drawing = next((value for key, value in attributes.items() if key.endswith(":id")), "")
        elif self._depth == 2 and tag not in _TAGS_AFTER_DRAWING:
            self.place = None
        elif self._depth == 2 and self.place is None:
            self.place = self._parser.CurrentByteIndex

    def _end(self, name: str) -> None:
        self._depth -= 1
        if self._depth == 0 and self.place is None:
            self.place = self._parser.CurrentByteIndex


class _SheetNotes:
    def __init__(self, patch: Patch, sheet: Sheet) -> None:
        self.patch, self.package, self.sheet = patch, patch.package, sheet
        self.links = self.package.links(sheet.part)
        self.data = self.package.text(sheet.part)
        try:
            self.scan = _SheetScan(self.data, sheet.name)
            self.threaded = {
                Cell(sheet.name, *parse_position(thread.get("ref", "")))
                for part in self._linked("threadedComment")
                for thread in self.package.xml(part).iterfind("{*}threadedComment")
            }
        except (expat.ExpatError, ValueError, KeyError) as error:
            raise Failure(f"the workbook is damaged: sheet {sheet.name} cannot take notes ({error})") from None
        kinds = (link.get("Type", "") for link in self.package.xml(relations_part(self.package.main)))
        self.link_namespace = next(kind for kind in kinds if kind.endswith("/worksheet")).removesuffix("/worksheet")

    def add(self, texts: Mapping[Cell, str], author: str, blocks: Iterator[int]) -> None:
        placed: dict[Cell, list[str]] = defaultdict(list)
        for cell, text in texts.items():
            home = self._cell_for_note(cell)
            placed[home].append(text if home == cell else f"For {cell.a1}: {text}")
        whole = self._write({cell: "\n".join(placed[cell]) for cell in sorted(placed)}, author)
        part = self._drawing_part()
        drawing = self.package.read(part) if part in self.package else note_boxes.EMPTY_DRAWING
        self.patch.added[part] = note_boxes.with_boxes(drawing, whole, blocks)

    def _linked(self, kind: str) -> list[str]:
        return [link.target for link in self.links.values() if link.kind == kind and link.target in self.package]

    def _cell_for_note(self, cell: Cell) -> Cell:
        """Return the nearest cell that can show a note: one with no threaded comment, and not covered by a merge."""
        rightwards = (cell._replace(column=column) for column in range(cell.column, MAX_COLUMN + 1))
        downwards = (cell._replace(row=row) for row in range(cell.row + 1, MAX_ROW + 1))
        for way in (rightwards, downwards):
            for other in way:
                shown = next((area.first for area in self.scan.merged if area.contains(other)), other)
                if shown not in self.threaded:
                    return shown
        raise Failure(f"there is no room for a note near {cell}")

    def _write(self, texts: Mapping[Cell, str], author: str) -> dict[Cell, str]:
        """Put the texts into the sheet's comments, and give each note's whole text."""
        root = self._comments()
        authors, comments = root.find("{*}authors"), root.find("{*}commentList")
        if authors is None or comments is None:
            raise Failure(f"the workbook is damaged: the notes of sheet {self.sheet.name} cannot be read")
        names = [element.text for element in authors.iterfind("{*}author")]
        if author not in names:
            append_child(authors, "author").text = author
            names.append(author)
        author_id = str(names.index(author))
        existing = {comment.get("ref"): comment for comment in comments.iterfind("{*}comment")}
        whole = {}
        for cell, text in texts.items():
            comment = existing.get(cell.a1)
            if comment is None:
                comment = append_child(comments, "comment", ref=cell.a1, authorId=author_id)
            whole[cell] = _append_text(
                comment, author, text if len(text) <= _MAX_ADDED_LENGTH else f"{text[:_MAX_ADDED_LENGTH]}…"
            )
        return whole

    def _comments(self) -> Element:
        for part in self._linked("comments"):
            return self.patch.tree(part)
        part = self._free_part("comments{}.xml")
        self._link(f"{self.link_namespace}/comments", part)
        append_child(self.patch.tree(CONTENT_TYPES), "Override", PartName=f"/{part}", ContentType=_COMMENTS)
        space = etree.QName(self.package.xml(self.package.main)).namespace
        root = self.patch.trees[part] = etree.Element(f"{{{space}}}comments", nsmap={None: space})
        append_child(root, "authors")
        append_child(root, "commentList")
        return root

    def _drawing_part(self) -> str:
        if self.scan.drawing:
            link = self.links.get(self.scan.drawing)
            if link is None or link.target not in self.package:
                raise Failure(f"the workbook is damaged: a drawing of sheet {self.sheet.name} is missing")
            return link.target
        part = self._free_part("drawings/vmlDrawing{}.vml")
        types = self.patch.tree(CONTENT_TYPES)
        if not any(entry.get("Extension", "").lower() == "vml" for entry in types):
            types.insert(0, append_child(types, "Default", Extension="vml", ContentType=_VML))
        key = self._link(f"{_LINK_NAMESPACE}/vmlDrawing", part)
        element = f'<{self.scan.prefix}legacyDrawing xmlns:r={quoteattr(self.link_namespace)} r:id="{key}"/>'
        if self.link_namespace != _LINK_NAMESPACE:
            element = _STRICT_WRAPPER.format(element)
        spliced = self.data[: self.scan.place] + element.encode() + self.data[self.scan.place :]
        self.patch.added[self.sheet.part] = re.sub(rb"(?i)\A(<\?xml[^>]*)utf-16", rb"\1UTF-8", spliced)
        return part

    def _free_part(self, template: str) -> str:
        patch = self.patch
        parts = (posixpath.join(posixpath.dirname(self.package.main), template.format(number)) for number in count(1))
        return next(p for p in parts if p not in self.package and p not in patch.trees and p not in patch.added)

    def _link(self, kind: str, part: str) -> str:
        relations = relations_part(self.sheet.part)
        if relations not in self.package and relations not in self.patch.trees:
            root = etree.Element(f"{{{_RELATIONSHIPS}}}Relationships", nsmap={None: _RELATIONSHIPS})
            self.patch.trees[relations] = root
        root = self.patch.tree(relations)
        used = {link.get("Id") for link in root}
        key = next(key for number in count(1) if (key := f"rId{number}") not in used)
        target = posixpath.relpath(f"/{part}", posixpath.dirname(f"/{self.sheet.part}"))
        append_child(root, "Relationship", Id=key, Type=kind, Target=target)
        return key


def _append_text(comment: Element, author: str, text: str) -> str:
    """Add signed text to a note that does not hold it yet, and give all that it then holds."""
    body = comment.find("{*}text")
    if body is None:
        body = append_child(comment, "text")
    held = "".join(piece.text or "" for piece in body.iter("{*}t"))
    signed = escape_text(f"{author}:\n{text}")
    if signed in held:
        return held
    for plain in body.findall("{*}t"):  # a note is either plain text or runs
        run = append_child(body, "r")
        plain.addprevious(run)
        run.append(plain)
    run = append_child(body, "r")
    body.insert(len(body.findall("{*}r")) - 1, run)  # before any phonetic hints
    font = append_child(run, "rPr")
    append_child(font, "sz", val="9")
    append_child(font, "rFont", val="Tahoma")
    piece = append_child(run, "t")
    piece.text = f"\n\n{signed}" if held else signed
    piece.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    return held + str(piece.text)
