"""Each function here draws a piece of plant in section, with its flows and dimensions."""

from collections.abc import Callable

from .shapes import FLOW, LAGGING, THIN, WARM, Label, Line, Shape, arrow, box, dimension, leader, stream


def _line() -> list[Shape]:
    left, right, axis = 85, 300, 98
    wind = [Line((x, 22), (x, 50), FLOW, heads=1, weight=1) for x in (150, 165, 180)]
    return [
        box(left, axis - 40, right, axis + 40, LAGGING),
        box(left, axis - 19, right, axis + 19),
        box(left, axis - 14, right, axis + 14, WARM),
        *wind,
        Label((165, 11), "V, T_inf", FLOW),
        *arrow((25, axis), (left + 15, axis), "m_dot_i, T_in, p_i", (42, axis - 14), FLOW),
        *arrow((right - 15, axis), (365, axis), "T_exit", (345, axis - 14), FLOW),
        *arrow((235, axis - 42), (235, 22), "Q_dot", (235, 11)),
        *leader((left + 4, axis - 40), (70, 36), "T_s_in"),
        *leader((right - 4, axis - 40), (318, 36), "T_s_out"),
        *leader((right - 6, axis + 17), (340, 134), "t_wall, k_wall"),
        Line((135, axis - 19), (135, axis + 19), heads=2),
        Label((146, axis), "D"),
        Line((185, axis + 19), (185, axis + 40), heads=2),
        Label((220, axis + 29), "t_ins, k_ins"),
        *dimension((left, axis + 40), (right, axis + 40), (0, 17), "L_line"),
    ]


def _tank() -> list[Shape]:
    left, right, top, ground = 130, 250, 48, 140
    return [
        *stream(15, 60, 125),
        box(left - 12, top - 12, right + 12, ground, LAGGING),
        box(left - 3, top - 3, right + 3, ground),
        box(left, top, right, top + 16, "FFFFFF"),
        box(left, top + 16, right, ground - 3, WARM),
        box(95, ground, 285, ground + 12),
        Label((190, top + 8), "h_gas"),
        Label((190, 82), "T_in, h_in"),
        Line((left - 3, 112), (right + 3, 112), heads=2),
        Label((160, 103), "D"),
        *dimension((left - 12, top - 3), (left - 12, ground), (-18, 0), "H"),
        *arrow((215, top - 14), (215, 8), "Q_roof", (240, 14)),
        *arrow((right + 14, 92), (310, 92), "Q_side", (332, 92)),
        *arrow((215, 124), (215, 172), "Q_floor, to T_ground", (275, 167)),
        *leader((155, top - 7), (130, 22), "t_roof"),
        *leader((right + 8, 62), (300, 52), "t_side"),
        *leader((125, ground + 6), (105, 160), "R_floor"),
        Label((330, ground + 5), "ground", THIN),
    ]


DRAWINGS: dict[str, Callable[[], list[Shape]]] = {"line": _line, "tank": _tank}
