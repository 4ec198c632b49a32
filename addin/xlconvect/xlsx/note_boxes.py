"""Draw the boxes that show notes. They are VML, which is often not well-formed, so it is changed as text."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from xlconvect.files import Failure

from .addresses import MAX_COLUMN, MAX_ROW, Cell

_IDS_PER_BLOCK = 1024  # each drawing of a workbook owns whole blocks of shape IDs
_WIDTH_IN_COLUMNS = 5
_CHARACTERS_PER_LINE = 45  # about what fits in that width
_MAX_HEIGHT_IN_ROWS = 40  # about one screen
_COLUMN_POINTS, _ROW_POINTS = 48, 15  # Excel's default column width and row height
_NAMESPACES = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_LAYOUT = f'<o:shapelayout {_NAMESPACES} v:ext="edit"><o:idmap v:ext="edit" data=""/></o:shapelayout>'
_TEXT_BOX = (
    f'<v:shapetype {_NAMESPACES} id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">'
    '<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>'
)
EMPTY_DRAWING = f"<xml {_NAMESPACES}></xml>".encode()
_DECLARED_BLOCKS = re.compile(r"""(idmap\b[^>]*?\bdata=["'])([^"']*)""")
_NOTE = re.compile(r"""ObjectType=["']Note["'].*?ClientData>""", re.DOTALL)


def free_blocks(drawings: Iterable[bytes]) -> Iterator[int]:
    """Yield the numbers of the blocks of shape IDs that none of these drawings uses."""
    used = set()
    for drawing in drawings:
        text = drawing.decode("latin-1")
        used |= {int(number) // _IDS_PER_BLOCK for number in re.findall(r"_x0000_s(\d{1,9})", text)}
        used |= {int(block) for found in _DECLARED_BLOCKS.finditer(text) for block in re.findall(r"\d{1,9}", found[2])}
    return (block for block in count(1) if block not in used)


def with_boxes(drawing: bytes, texts: Mapping[Cell, str], blocks: Iterator[int]) -> bytes:
    """Return the drawing with a box for each text. A cell that has a box already keeps it, resized to fit."""
    text = re.sub(r"(<xml\b[^>]*)/>", r"\1></xml>", drawing.decode("latin-1"))  # latin-1 gives back every byte
    if "</xml>" not in text:
        raise Failure("the drawing that holds a sheet's notes cannot be read; save the workbook again")
    waiting = {(cell.row - 1, cell.column - 1): cell for cell in texts}

    def resized(note: re.Match[str]) -> str:
        row, column = (re.search(rf"\b{tag}>\s*(\d+)", note[0]) for tag in ("Row", "Column"))
        cell = waiting.pop((int(row[1]), int(column[1])), None) if row and column else None
        return re.sub(r"(?<=Anchor>)[\d\s,]+(?=</)", _anchor(cell, texts[cell]), note[0], count=1) if cell else note[0]

    text = _NOTE.sub(resized, text)
    if waiting:
        own = [next(blocks) for _ in range(math.ceil(len(waiting) / (_IDS_PER_BLOCK - 1)))]
        numbers = (block * _IDS_PER_BLOCK + index for block in own for index in range(1, _IDS_PER_BLOCK))
        shapes = "".join(_shape(next(numbers), cell, texts[cell]) for cell in waiting.values())
        body, end, rest = _declare_blocks(text, own).rpartition("</xml>")
        text = body + ("" if re.search(r"""\bid=["']_x0000_t202""", body) else _TEXT_BOX) + shapes + end + rest
    return text.encode("latin-1")


def _declare_blocks(text: str, blocks: list[int]) -> str:
    """Add these blocks of shape IDs to those that the drawing declares as its own."""
    if not _DECLARED_BLOCKS.search(text):
        text = re.sub(r"<xml\b[^>]*>", lambda root: root[0] + _LAYOUT, text, count=1)
    return _DECLARED_BLOCKS.sub(
        lambda found: found[1] + ",".join(filter(None, [found[2], *map(str, blocks)])), text, count=1
    )


def _height_in_rows(text: str) -> int:
    return min(1 + sum(len(line) // _CHARACTERS_PER_LINE + 1 for line in text.split("\n")), _MAX_HEIGHT_IN_ROWS)


def _anchor(cell: Cell, text: str) -> str:
    """Return a box's two corners, each as a column, an offset, a row and an offset. They count from 0."""
    left, top = (
        min(cell.column, MAX_COLUMN - _WIDTH_IN_COLUMNS - 1),
        min(cell.row - 1, MAX_ROW - _height_in_rows(text) - 1),
    )
    return f"{left}, 15, {top}, 2, {left + _WIDTH_IN_COLUMNS}, 15, {top + _height_in_rows(text)}, 2"


def _shape(number: int, cell: Cell, text: str) -> str:
    width, height = _COLUMN_POINTS * _WIDTH_IN_COLUMNS, _ROW_POINTS * _height_in_rows(text)
    style = f"position:absolute;width:{width}pt;height:{height}pt;z-index:{number};visibility:hidden"
    return (
        f'<v:shape {_NAMESPACES} id="_x0000_s{number}" type="#_x0000_t202" style="{style}" fillcolor="#ffffe1" '
        'o:insetmode="auto"><v:fill color2="#ffffe1"/><v:shadow on="t" color="black" obscured="t"/>'
        '<v:path o:connecttype="none"/><v:textbox style="mso-direction-alt:auto"><div style="text-align:left"></div>'
        '</v:textbox><x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
        f"<x:Anchor>{_anchor(cell, text)}</x:Anchor><x:AutoFill>False</x:AutoFill>"
        f"<x:Row>{cell.row - 1}</x:Row><x:Column>{cell.column - 1}</x:Column></x:ClientData></v:shape>"
    )
