"""Put shapes on a sheet as one group of DrawingML, which XlsxWriter cannot write."""

from xml.sax.saxutils import escape, quoteattr

from xlconvect.templates import notation
from xlconvect.templates.notation import Level, Run
from xlconvect.xlsx.addresses import Cell

from .shapes import HEIGHT, INK, WIDTH, Circle, Label, Line, Path, Point, Shape

PART = "xl/drawings/drawing1.xml"  # XlsxWriter makes this part for the first sheet's charts
_PIXEL, _POINT = 9525, 12700  # in EMU
_BASELINES = {Level.BASE: 0, Level.BELOW: -25000, Level.ABOVE: 30000}
_ARROW_ENDS = {0: [], 1: ["tailEnd"], 2: ["headEnd", "tailEnd"]}  # by the number of arrowheads
_FIRST_ID = 100  # above the IDs that the charts take
_NO_FILL, _NO_LINE = "<a:noFill/>", "<a:ln><a:noFill/></a:ln>"


def with_shapes(part: bytes, shapes: list[Shape], corner: Cell, description: str) -> bytes:
    # An empty frame fixes the group's size, which LibreOffice would otherwise stretch to the anchor.
    frame = _properties([(0, 0), (WIDTH, HEIGHT)], _preset("rect") + _NO_FILL + _NO_LINE)
    members = [
        f'<xdr:sp macro="" textlink=""><xdr:nvSpPr><xdr:cNvPr id="{number}" name="Part {number}"/><xdr:cNvSpPr/>'
        f"</xdr:nvSpPr>{body}</xdr:sp>"
        for number, body in enumerate([frame, *map(_body, shapes)], _FIRST_ID + 1)
    ]
    size = f'cx="{_emu(WIDTH)}" cy="{_emu(HEIGHT)}"'
    anchor = (
        f"<xdr:oneCellAnchor><xdr:from><xdr:col>{corner.column - 1}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{corner.row - 1}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext {size}/>"
        f'<xdr:grpSp><xdr:nvGrpSpPr><xdr:cNvPr id="{_FIRST_ID}" name="Drawing" descr={quoteattr(description)}/>'
        "<xdr:cNvGrpSpPr/></xdr:nvGrpSpPr>"
        f'<xdr:grpSpPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/><a:chOff x="0" y="0"/><a:chExt {size}/></a:xfrm>'
        f"</xdr:grpSpPr>{''.join(members)}</xdr:grpSp><xdr:clientData/></xdr:oneCellAnchor>"
    )
    return part.replace(b"</xdr:wsDr>", f"{anchor}</xdr:wsDr>".encode())


def _emu(pixels: float) -> int:
    return round(round(pixels, 2) * _PIXEL)


def _body(shape: Shape) -> str:
    match shape:
        case Line((x1, y1), (x2, y2)):
            flips = f' flipH="{int(x2 < x1)}" flipV="{int(y2 < y1)}"'
            stroke = _stroke(shape.colour, shape.weight, shape.dashed, shape.heads)
            return _properties([shape.start, shape.end], _preset("line") + stroke, flips)
        case Circle((x, y), radius, fill):
            corners = [(x - radius, y - radius), (x + radius, y + radius)]
            return _properties(corners, _preset("ellipse") + _fill(fill) + _stroke(INK))
        case Path(points, fill, colour, dashed):
            return _properties(points, _outline(shape) + _fill(fill) + _stroke(colour, dashed=dashed))
        case Label():
            return _label(shape)


def _bounds(points: list[Point]) -> tuple[float, float, float, float]:
    """Return the left, top, width and height of the box around the points."""
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)


def _properties(points: list[Point], look: str, flips: str = "") -> str:
    left, top, width, height = map(_emu, _bounds(points))
    place = f'<a:xfrm{flips}><a:off x="{left}" y="{top}"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>'
    return f"<xdr:spPr>{place}{look}</xdr:spPr>"


def _preset(name: str) -> str:
    return f'<a:prstGeom prst="{name}"><a:avLst/></a:prstGeom>'


def _outline(path: Path) -> str:
    left, top, width, height = _bounds(path.points)
    first, *others = (f'<a:pt x="{_emu(x - left)}" y="{_emu(y - top)}"/>' for x, y in path.points)
    moves = f"<a:moveTo>{first}</a:moveTo>" + "".join(f"<a:lnTo>{point}</a:lnTo>" for point in others)
    ending = "<a:close/>" if path.fill else ""
    return (
        '<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/>'
        f'<a:pathLst><a:path w="{_emu(width)}" h="{_emu(height)}">{moves}{ending}</a:path></a:pathLst></a:custGeom>'
    )


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>' if colour else _NO_FILL


def _stroke(colour: str, weight: float = 1, dashed: bool = False, heads: int = 0) -> str:
    dashes = '<a:prstDash val="dash"/>' if dashed else ""
    arrows = "".join(f'<a:{end} type="triangle" w="sm" len="med"/>' for end in _ARROW_ENDS[heads])
    return f'<a:ln w="{round(weight * _POINT)}">{_fill(colour)}{dashes}{arrows}</a:ln>'


def _label(label: Label) -> str:
    x, y = label.centre
    half_width = min(x, WIDTH - x)  # as much as stays inside the frame
    half_height = min(9, y, HEIGHT - y)
    corners = [(x - half_width, y - half_height), (x + half_width, y + half_height)]
    runs = "".join(_run(run, label.colour) for run in notation.equation(label.text))
    return (
        _properties(corners, _preset("rect") + _NO_FILL + _NO_LINE)
        + '<xdr:txBody><a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"/>'
        + f'<a:p><a:pPr algn="ctr"/>{runs}</a:p></xdr:txBody>'
    )


def _run(run: Run, colour: str) -> str:
    size = 1000 if run.level is Level.BASE else 1150
    return (
        f'<a:r><a:rPr lang="en-GB" sz="{size}" i="{int(run.italic)}" baseline="{_BASELINES[run.level]}">{_fill(colour)}'
        f'<a:latin typeface="Calibri"/></a:rPr><a:t>{escape(run.text)}</a:t></a:r>'
    )
