"""This draws a finned coil: the bank from its end, and one tube along its length."""

from collections.abc import Callable

from .shapes import FLOW, WARM, Circle, Label, Line, Shape, arrow, box, dimension, leader, stream


def _bank() -> list[Shape]:
    centres = [(72, 52), (72, 92), (107, 72), (107, 112), (142, 52), (142, 92)]
    tubes = [Circle(centre, *ring) for centre in centres for ring in ((17, "FFFFFF"), (8, WARM))]
    return [
        *tubes,
        *stream(10, 50, 116, "V, T_in", 32),
        *arrow((135, 122), (178, 122), "T_exit", (160, 134), FLOW),
        *dimension((72, 52), (107, 52), (0, -28), "S_L"),
        Line((107, 52), (107, 72)),
        *dimension((142, 52), (142, 92), (26, 0), "S_T"),
        Label((100, 160), "N_L rows of N_T tubes"),
    ]


def _tube() -> list[Shape]:
    left, right, axis = 240, 335, 84
    fins = [box(x, axis - 36, x + 3, axis + 36) for x in range(left + 6, right - 4, 16)]
    return [
        *fins,
        box(left, axis - 16, right, axis + 16),
        box(left, axis - 12, right, axis + 12, WARM),
        *arrow((200, axis), (left + 12, axis), "m_dot_i, T_in_i", (217, axis + 25), FLOW),
        Line((272, axis - 12), (272, axis + 12), heads=2),
        Label((283, axis), "D_i"),
        Line((303, axis - 16), (303, axis + 16), heads=2),
        Label((313, axis), "D"),
        *dimension((329, axis - 36), (329, axis + 36), (18, 0), "D_fin", gap=16),
        *dimension((262, axis - 36), (278, axis - 36), (0, -14), "P_fin"),
        *leader((311, axis - 36), (320, 30), "t_fin"),
        *dimension((left + 6, axis + 36), (329, axis + 36), (0, 16), "L_tube"),
    ]


def _coil() -> list[Shape]:
    return [*_bank(), *_tube()]


DRAWINGS: dict[str, Callable[[], list[Shape]]] = {"coil": _coil}
