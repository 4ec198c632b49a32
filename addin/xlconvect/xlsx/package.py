"""Open a workbook's zip of XML parts within size limits, and write a copy with some parts changed."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from lxml import etree

from xlconvect.files import Failure

# These limits are far above real workbooks, and stop a damaged file from using up the memory.
MAX_UNPACKED = 400_000_000  # bytes
MAX_PARTS = 20_000
MAX_TAGS = 25_000_000  # in one part
CONTENT_TYPES = "[Content_Types].xml"
_SAFE_PARSING = {"resolve_entities": False, "no_network": True, "load_dtd": False, "encoding": "utf-8"}
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # starts an .xls file, and an encrypted workbook of any kind
_RESAVE = "save it as .xlsx first"
_CONTENT_TYPE_BY_SUFFIX = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    ".xltx": "application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml",
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xltm": "application/vnd.ms-excel.template.macroEnabled.main+xml",
}
SUFFIXES = tuple(_CONTENT_TYPE_BY_SUFFIX)
Element = Any  # of lxml, which has no type hints


class Link(NamedTuple):
    kind: str  # the last word of the relationship's type
    target: str  # a part, or an outside address that is never opened


def serialised(root: Element) -> bytes:
    return bytes(etree.tostring(root.getroottree(), xml_declaration=True, encoding="UTF-8", standalone=True))


def relations_part(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", posixpath.basename(part) + ".rels")


def relation_id(element: Element) -> str:
    return next((str(value) for key, value in element.items() if key.endswith("}id")), "")


def _why_not_a_zip(data: bytes) -> str:
    if not data:
        return "the file is empty"
    if data.startswith(_OLE_SIGNATURE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            return "the workbook is encrypted; save a copy without the password"
        return f"this is an old-format (.xls) or encrypted workbook; {_RESAVE}, without a password"
    if data.startswith(b"PK"):
        return "the file is truncated or damaged; copy or download it again"
    return f"this is not an .xlsx workbook (it may be CSV, HTML or other text); {_RESAVE}"


class Package:
    def __init__(self, data: bytes) -> None:
        self.data = data
        try:
            self.zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise Failure(_why_not_a_zip(data)) from None
        entries = self.zip.infolist()
        if len(entries) > MAX_PARTS:
            raise Failure(f"the workbook has {len(entries):,} parts, past the limit of {MAX_PARTS:,}")
        if (size := sum(entry.file_size for entry in entries)) > MAX_UNPACKED:
            raise Failure(
                f"the workbook unpacks to {size / 1e6:,.0f} MB, past the limit of {MAX_UNPACKED / 1e6:.0f} MB"
            )
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in entries}
        if len(self._entries) < len(entries):
            raise Failure("the workbook is damaged: two of its parts have one name")
        if "mimetype" in self and b"opendocument" in self.read("mimetype"):
            raise Failure(f"this is an OpenDocument (.ods) file; {_RESAVE}")
        self.main = next((link.target for link in self.links("").values() if link.kind == "officeDocument"), "")
        if self.main.endswith(".bin"):
            raise Failure(f"this is a binary (.xlsb) workbook; {_RESAVE}")
        if self.main not in self or etree.QName(self.xml(self.main)).localname != "workbook":
            raise Failure("this is a zip file, but not an .xlsx workbook")

    @classmethod
    def open(cls, path: Path) -> "Package":
        if not path.is_file():
            raise Failure("this is a folder, not a workbook" if path.is_dir() else "no such file")
        try:
            if path.stat().st_size > MAX_UNPACKED:
                raise Failure(f"the file is past the size limit of {MAX_UNPACKED / 1e6:.0f} MB")
            return cls(path.read_bytes())
        except OSError as error:
            raise Failure(f"cannot read the file: {error.strerror}") from None

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._entries

    def read(self, part: str) -> bytes:
        if part not in self:
            raise Failure(f"the workbook is damaged: its part {part} is missing")
        try:
            with self.zip.open(entry := self._entries[part.lower()]) as stream:
                return stream.read(entry.file_size + 1)  # stops there even if the stated size is false
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
            raise Failure(f"the workbook is truncated or damaged: its part {part} cannot be unpacked") from None
        except RuntimeError:
            raise Failure("the workbook is encrypted; save a copy without the password") from None

    def text(self, part: str) -> bytes:
        """Return an XML part in UTF-8. A part that could declare entities is refused."""
        data = self.read(part)
        if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
            data = data.decode("utf-16", "replace").encode()
        if b"<!DOCTYPE" in data:
            raise Failure(f"part {part} has a DTD or XML entities, which no spreadsheet writes; it is not read")
        if data.count(b"<") > MAX_TAGS:
            raise Failure(f"part {part} is past the limit of {MAX_TAGS:,} XML tags")
        return data

    def xml(self, part: str) -> Element:
        try:
            return etree.fromstring(self.text(part), etree.XMLParser(**_SAFE_PARSING))
        except etree.XMLSyntaxError as error:
            raise Failure(f"the workbook is damaged: part {part} is not valid XML ({error.msg})") from None

    def stream(self, part: str, *tags: str) -> Iterator[Element]:
        """Yield the elements with these tags one at a time, so that a large part is never held whole."""
        try:
            for _, element in etree.iterparse(
                io.BytesIO(self.text(part)), tag=[f"{{*}}{t}" for t in tags], **_SAFE_PARSING
            ):
                yield element
                element.clear()
        except etree.XMLSyntaxError as error:
            raise Failure(f"the workbook is damaged: part {part} is not valid XML ({error.msg})") from None

    def links(self, part: str) -> dict[str, Link]:
        links: dict[str, Link] = {}
        if relations_part(part) not in self:
            return links
        for relation in self.xml(relations_part(part)).iterfind("{*}Relationship"):
            target = relation.get("Target", "")
            if relation.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target)).lstrip("/")
            links[relation.get("Id")] = Link(
                relation.get("Type", "").rpartition("/")[2], target if target in self else unquote(target)
            )
        return links

    def saved(self, changes: Mapping[str, bytes | None], suffix: str) -> bytes:
        """Return a copy of the kind that the file suffix promises, with parts replaced, added or (None) dropped."""
        pending = {part.lower(): (part, data) for part, data in changes.items()}
        types = changes.get(CONTENT_TYPES) or self.read(CONTENT_TYPES)
        current = next((kind for kind in _CONTENT_TYPE_BY_SUFFIX.values() if kind.encode() in types), "")
        wanted = _CONTENT_TYPE_BY_SUFFIX.get(suffix.lower())
        if wanted is None:
            raise Failure(f"the output must be named {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}")
        if "macro" not in wanted and any(link.kind == "vbaProject" for link in self.links(self.main).values()):
            raise Failure(f"the workbook has macros, which a {suffix} file cannot hold; name the output .xlsm")
        if current and current != wanted:
            pending[CONTENT_TYPES.lower()] = CONTENT_TYPES, types.replace(current.encode(), wanted.encode())
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for key, entry in self._entries.items():
                data = pending.pop(key)[1] if key in pending else self.read(key)
                if data is not None:
                    copy.writestr(zipfile.ZipInfo(entry.filename), data, zipfile.ZIP_DEFLATED)
            for part, data in pending.values():
                if data is not None:
                    copy.writestr(zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()
