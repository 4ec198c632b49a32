"""Each function here draws one template's body, flow and dimensions."""

from collections.abc import Callable
from functools import partial

from .shapes import (
    FLOW,
    LAGGING,
    METAL,
    THIN,
    WARM,
    Circle,
    Label,
    Line,
    Path,
    Point,
    Shape,
    arc,
    arrow,
    box,
    dimension,
    leader,
    polar,
    stream,
)


def _boundary_layer(edge: Point, length: float, height: float) -> Path:
    """Draw a boundary layer, which grows with the square root of the distance from the edge."""
    shares = [step / 16 for step in range(17)]
    return Path([(edge[0] + length * share**2, edge[1] - height * share) for share in shares], colour=FLOW, dashed=True)


def _plate(heat: str = "Q_dot", inwards: bool = False) -> list[Shape]:
    tail, head = ((225, 35), (225, 95)) if inwards else ((225, 95), (225, 35))
    return [
        *stream(10, 65, 125),
        Path([(70, 130), (280, 130), (335, 80), (125, 80)], WARM),
        box(70, 130, 280, 136),
        Path([(280, 130), (335, 80), (335, 86), (280, 136)], METAL),
        Label((170, 108), "T_s"),
        *arrow(tail, head, heat, (225, 23)),
        *dimension((70, 136), (280, 136), (0, 16), "L"),
        *dimension((280, 136), (335, 86), (22, 0), "W"),
    ]


def _rough_plate(flow: str, local: str) -> list[Shape]:
    teeth = [(80.0 + 7 * step, 125.0 - 5 * (step % 2)) for step in range(41)]
    return [
        *stream(15, 55, 115, flow),
        Path([*teeth, (360, 135), (80, 135)], METAL),
        _boundary_layer((80, 125), 280, 70),
        *leader((283, 120), (283, 42), local),
        *dimension((80, 135), (283, 135), (0, 16), "x"),
    ]


def _chip() -> list[Shape]:
    return [
        *stream(15, 55, 115),
        box(80, 125, 360, 133),
        box(250, 113, 290, 125, WARM),
        _boundary_layer((80, 125), 280, 55),
        *arrow((270, 110), (270, 52), "P_chip", (270, 40)),
        *leader((290, 117), (325, 108), "T_s"),
        *dimension((80, 133), (270, 133), (0, 20), "x"),
        Line((250, 103), (290, 103), heads=2),
        Label((241, 102), "side"),
    ]


def _truck_roof() -> list[Shape]:
    return [
        *stream(8, 45, 84, "V_road, T_inf", 50),
        box(75, 90, 300, 96),
        box(75, 96, 300, 122, LAGGING),
        box(75, 122, 300, 128),
        Label((187, 109), "foam, k_foam"),
        *arrow((125, 30), (155, 87), "G_sun", (118, 18)),
        *arrow((225, 87), (255, 30), "to the sky, T_sky", (258, 18)),
        *dimension((300, 96), (300, 122), (14, 0), "t_foam", gap=22),
        *leader((292, 92), (325, 72), "t_panel, k_panel"),
        Label((187, 139), "inside, T_inner"),
        *dimension((75, 128), (300, 128), (0, 27), "L, and W across"),
    ]


def _cylinder(drag: bool = True) -> list[Shape]:
    near, far, radius = (175, 118), (265, 50), 32
    across = 127  # degrees: square to the axis
    edges = [polar(centre, radius, across + 180) for centre in (near, far)]
    return [
        *stream(15, 70, 140),
        Path([*arc(far, radius, across - 180, across), *arc(near, radius, across, across + 180)], WARM),
        Circle(near, radius),
        Label((232, 74), "T_s"),
        *arrow((205, 60), (178, 26), "Q_dot", (167, 20)),
        *dimension(polar(near, radius, 90), polar(near, radius, 270), (-52, 0), "D"),
        *dimension(edges[0], edges[1], (13, 17), "L"),
        *(arrow((298, 52), (345, 52), "F_drag", (360, 52), THIN) if drag else []),
    ]


def _sphere() -> list[Shape]:
    centre, radius = (200, 88), 45
    return [
        *stream(40, 55, 125),
        Circle(centre, radius, WARM),
        Label(centre, "T_s"),
        *arrow(polar(centre, radius, 50), polar(centre, 85, 50), "Q_dot", polar(centre, 96, 46)),
        *arrow(polar(centre, radius, 0), polar(centre, 105, 0), "F_drag", polar(centre, 120, 0), THIN),
        *dimension(polar(centre, radius, 180), polar(centre, radius, 0), (0, 62), "D"),
    ]


def _droplet() -> list[Shape]:
    first, last, radius = (190, 40), (190, 145), 17
    return [
        Circle(first, radius, WARM),
        Circle(last, radius),
        Label((150, 40), "T_start"),
        Label((150, 145), "T_end"),
        Label((85, 92), "still air, T_inf", FLOW),
        *arrow((190, 64), (190, 118), "V_t", (175, 90), FLOW),
        *dimension(polar(first, radius, 180), polar(first, radius, 0), (0, -22), "D", gap=9),
        *dimension(first, last, (65, 0), "L_fall", gap=18),
    ]


def _pins() -> list[Shape]:
    shapes = [*stream(15, 65, 135, "Re_a, T_air", 50), box(100, 150, 360, 170), Label((230, 160), "T_base")]
    for left, right, diameter, heat in ((140, 160, "D_a", "Q_a"), (255, 295, "D_b", "Q_b")):
        shapes.append(box(left, 45, right, 150, WARM))
        shapes += dimension((left, 45), (right, 45), (0, -14), diameter)
        shapes += arrow((right, 100), (right + 35, 100), heat, (right + 48, 100))
    return shapes


def _boundary_layer_on_pin() -> list[Shape]:
    centre, radius, separation = (215, 92), 52, 72  # degrees from the rear
    layer = [
        polar(centre, radius + 4 + 14 * (step / 24) ** 2, 180 - (180 - separation) * step / 24) for step in range(25)
    ]
    return [
        *stream(40, 60, 125, "Re_D, Pr_f", 50),
        Circle(centre, radius, WARM),
        Path(layer, colour=FLOW, dashed=True),
        Line(centre, polar(centre, radius, 180)),
        Line(centre, polar(centre, radius + 26, separation)),
        Path(arc(centre, 20, 180, separation), colour=THIN),
        Label(polar(centre, 33, 128), "theta_s"),
        Label((278, 20), "separation"),
        *dimension(polar(centre, radius, 90), polar(centre, radius, 270), (85, 0), "D"),
    ]


def _tubes(left: float, staggered: bool) -> list[Shape]:
    """Draw three rows along the flow, of three tubes each."""
    top, pitch, radius = 44, 36, 10
    shapes: list[Shape] = []
    for row in range(3):
        shift = pitch / 2 if staggered and row % 2 else 0
        shapes += [Circle((left + row * pitch, top + shift + tube * pitch), radius, WARM) for tube in range(3)]
    if staggered:  # extend the dimension line down to the centre of the tube that S_L is measured to
        shapes.append(Line((left + pitch, top), (left + pitch, top + pitch / 2)))
    last = left + 2 * pitch
    return [
        *shapes,
        *dimension((left, top), (left + pitch, top), (0, -20), "S_L"),
        *dimension((last, top), (last, top + pitch), (20, 0), "S_T"),
        *dimension((last, top + 2 * pitch - radius), (last, top + 2 * pitch + radius), (20, 0), "D"),
        Label((left + pitch, 157), "staggered" if staggered else "inline"),
    ]


_BANK_CAPTION = "N_L rows along the flow, of N_T tubes each, of length L, at T_s"


def _banks() -> list[Shape]:
    tubes = [*_tubes(85, staggered=False), *_tubes(250, staggered=True)]
    return [*stream(12, 50, 120, "V, T_in"), *tubes, Label((190, 172), _BANK_CAPTION, THIN)]


def _inline_bank() -> list[Shape]:
    outlet = stream(300, 50, 120, "T_exit")
    return [
        *stream(55, 50, 120, "V, T_in"),
        *_tubes(150, staggered=False),
        *outlet,
        Label((190, 172), _BANK_CAPTION, THIN),
    ]


def _pipe() -> list[Shape]:
    centre, jacket, outside, bore = (190, 82), 68, 38, 30
    return [
        *stream(12, 55, 125),
        Circle(centre, jacket, LAGGING),
        Circle(centre, outside),
        Circle(centre, bore, WARM),
        Label(centre, "T_in, h_in"),
        Label(polar(centre, 53, 90), "k_ins"),
        Line(polar(centre, outside, 180), polar(centre, jacket, 180), heads=2),
        Label((137, 70), "t_ins"),
        *leader(polar(centre, 34, -25), (300, 118), "t_wall, k_wall"),
        *leader(polar(centre, jacket, 140), (108, 25), "T_s, emissivity"),
        *arrow(polar(centre, jacket, 35), polar(centre, 108, 30), "Q_air, to T_inf", (325, 24)),
        *arrow(polar(centre, jacket, 8), polar(centre, 102, 8), "Q_rad, to T_surr", (333, 66)),
        *dimension(polar(centre, outside, 180), polar(centre, outside, 0), (0, 77), "D"),
        Label((320, 168), "length L", THIN),
    ]


def _pipe_rack() -> list[Shape]:
    beam, shapes = 128, stream(8, 60, 120)
    for x, jacket, outside in ((135, 52, 29), (240, 34, 17), (320, 18, 18)):
        shapes += [Circle((x, beam - jacket), jacket, LAGGING), Circle((x, beam - jacket), outside, WARM)]
    return [
        *shapes,
        box(75, beam, 365, beam + 6),
        Label((135, 76), "T_in"),
        Label((135, 36), "k_ins"),
        Line((83, 76), (106, 76), heads=2),
        *leader((94, 76), (72, 30), "t_ins"),
        *dimension((106, 76), (164, 76), (0, 72), "D, from the size"),
        *arrow(polar((135, 76), 52, 40), polar((135, 76), 85, 40), "Q_dot", (208, 15)),
        *leader(polar((240, 94), 34, 60), (275, 40), "T_s, emissivity"),
        *leader(polar((320, 110), 18, 70), (335, 72), "bare"),
        Label((290, 150), "one pipe in each row", THIN),
    ]


DRAWINGS: dict[str, Callable[[], list[Shape]]] = {
    "bank": _banks,
    "chip": _chip,
    "cylinder": _cylinder,
    "cylinder-water": _cylinder,
    "droplet": _droplet,
    "khan-cylinder": _boundary_layer_on_pin,
    "line-list": _pipe_rack,
    "pin-fin": _pins,
    "pipe": _pipe,
    "pipe-wind": partial(_cylinder, drag=False),
    "plate": _plate,
    "plate-air": _plate,
    "plate-oil": partial(_plate, "Q_to_plate", inwards=True),
    "plate-water": partial(_plate, "Q_a"),
    "rough-plate-ratio": partial(_rough_plate, "flow", "h_x at x, and h up to x"),
    "rough-plate-shear": partial(_rough_plate, "V, T_inf", "tau_s"),
    "sphere": _sphere,
    "truck-roof": _truck_roof,
    "tube-bank": _inline_bank,
}
