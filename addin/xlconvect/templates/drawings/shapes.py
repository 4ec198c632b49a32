"""A drawing is made of these few shapes. Lengths are in pixels, from the top left."""

import math
from typing import NamedTuple

WIDTH, HEIGHT = 380, 180
INK, FLOW, HEAT, THIN = "1F3864", "2E75B6", "C55A11", "555555"
METAL, LAGGING, WARM = "C9CED6", "FFF0C2", "FBE3D2"
Point = tuple[float, float]


class Line(NamedTuple):
    start: Point
    end: Point
    colour: str = THIN
    heads: int = 0  # the number of arrowheads; a single one is at the end
    weight: float = 0.5  # points
    dashed: bool = False


class Path(NamedTuple):
    points: list[Point]
    fill: str = ""  # a path that has a fill is closed
    colour: str = INK
    dashed: bool = False


class Circle(NamedTuple):
    centre: Point
    radius: float
    fill: str = METAL


class Label(NamedTuple):
    centre: Point
    text: str  # with defined names, which are set as their symbols
    colour: str = "000000"


Shape = Line | Path | Circle | Label


def polar(centre: Point, radius: float, degrees: float) -> Point:
    """Return a point on a circle. The angle runs anticlockwise from the right."""
    angle = math.radians(degrees)
    return centre[0] + radius * math.cos(angle), centre[1] - radius * math.sin(angle)


def arc(centre: Point, radius: float, start: float, end: float) -> list[Point]:
    return [polar(centre, radius, start + (end - start) * step / 24) for step in range(25)]


def box(left: float, top: float, right: float, bottom: float, fill: str = METAL) -> Path:
    return Path([(left, top), (right, top), (right, bottom), (left, bottom)], fill)


def arrow(start: Point, end: Point, text: str, at: Point, colour: str = HEAT) -> list[Shape]:
    return [Line(start, end, colour, heads=1, weight=1.25), Label(at, text, colour)]


def leader(point: Point, end: Point, text: str) -> list[Shape]:
    """Draw a thin line with a label beyond its end."""
    return [Line(point, end), Label((end[0], end[1] + math.copysign(9, end[1] - point[1])), text)]


def stream(left: float, top: float, bottom: float, text: str = "V, T_inf", length: float = 40) -> list[Shape]:
    heights = [top + (bottom - top) * step / 3 for step in range(4)]
    arrows = [Line((left, y), (left + length, y), FLOW, heads=1, weight=1) for y in heights]
    return [*arrows, Label((left + length / 2, top - 14), text, FLOW)]


def dimension(start: Point, end: Point, offset: Point, text: str, gap: float = 11) -> list[Shape]:
    """Draw a dimension between two points, `offset` away from them, with its label `gap` further out."""
    reach = math.hypot(*offset)

    def moved(point: Point, distance: float) -> Point:
        return point[0] + offset[0] * distance / reach, point[1] + offset[1] * distance / reach

    middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    return [
        *(Line(point, moved(point, reach + 4)) for point in (start, end)),
        Line(moved(start, reach), moved(end, reach), heads=2),
        Label(moved(middle, reach + gap), text),
    ]
