"""Draw a ducted heat sink: its plates as the air meets them, and its pins from above."""

from collections.abc import Callable

from .shapes import FLOW, THIN, WARM, Circle, Label, Line, Shape, arrow, box, dimension, leader


def _plates_from_the_front() -> list[Shape]:
    left, right, top, floor, underside = 48, 158, 42, 100, 111
    return [
        box(left - 2, top - 2, right + 2, floor, "FFFFFF"),
        *(box(x, top, x + 5, floor) for x in range(left, right, 21)),
        box(left, floor, right, underside),
        box(85, underside, 121, underside + 6, WARM),
        *dimension((left, top), (left, floor), (-14, 0), "H_fin", gap=17),
        *dimension((left, top), (right, top), (0, -13), "W_base"),
        *leader((left + 4, underside - 5), (32, 122), "H_base"),
        *leader((right - 2, 75), (178, 62), "t_fin"),
        *leader((right - 1, top - 2), (178, 28), "duct"),
        *leader((110, underside), (146, 126), "T_base"),
        *arrow((103, 148), (103, underside + 7), "Q_dot", (91, 140)),
        Label((103, 166), "N_fins plates, from the front", THIN),
    ]


def _pins_from_above() -> list[Shape]:
    left, right, top, bottom = 245, 335, 42, 122
    centres = [(left + 11 + 22.5 * row, top + 10 + 18 * pin + 7 * (row % 2)) for row in range(4) for pin in range(4)]
    return [
        box(left, top, right, bottom, "FFFFFF"),
        *(Circle(centre, 4.5) for centre in centres),
        *(Line((212, y), (left - 3, y), FLOW, heads=1, weight=1) for y in (62, 82, 102)),
        Label((210, 116), "flow, T_in", FLOW),
        *arrow((right + 3, 82), (370, 82), "T_exit", (356, 68), FLOW),
        *dimension((left, top), (right, top), (0, -13), "L_base"),
        *leader(centres[-1], (352, 126), "D_pin"),
        Label((285, 150), "N_L rows of N_T pins,", THIN),
        Label((285, 166), "from above", THIN),
    ]


def _heat_sink() -> list[Shape]:
    return [*_plates_from_the_front(), *_pins_from_above()]


DRAWINGS: dict[str, Callable[[], list[Shape]]] = {"heat-sink": _heat_sink}
