"""The heat loss problems join forced and free convection, radiation, insulation and absorbed heat."""

from dataclasses import replace
from functools import partial

from xlconvect import usual_spans
from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.system import System
from xlconvect.equations.tree import Symbol
from xlconvect.physics.quantities import QUANTITIES

from . import loss_checks
from .bodies import CYLINDER, PLATE, SPHERE, VERTICAL_CYLINDER, Body, thickness
from .problem import Problem, Variant
from .surface import Inside, is_insulated, surface_loss
from .whole_problem import SCOPE, outputs


def _loss(body: Body, system: System, variant: Variant) -> None:
    given = set(variant.given)
    if (is_insulated(variant) or "R_in" in given) and "T_in" not in given:
        message = "A layer or R_in needs T_in, the temperature behind it. Give T_in, or leave them out."
        raise ConvectError(message, VALUE)
    if not given & {"T_in", "q_in", "T_surr"}:
        raise ConvectError("Nothing heats or cools the surface. Give T_in, q_in or T_surr.", VALUE)
    T_in, R_in = (Symbol(name) if name in given else None for name in ("T_in", "R_in"))
    surface_loss(system, variant, body, Inside(T_in, R_in))


class _Loss(Problem):
    has_own_balance = True
    scope = (
        "that of NU_FREE; for T_s and the heat rates, a limit on Re, Pe or Ra counts by how far doubling that part "
        f"of h would move the answer: 2%† or 10%‡; {SCOPE}"
    )
    no_root = "No surface temperature above absolute zero and below 1e5 °C balances this heat. Check q_in."


WIND = QUANTITIES["V"].but("Wind speed, which may be 0")
THICKNESS = QUANTITIES["thickness"].but("Thickness of the insulation, given with k", omitted="bare")
LAYER_K = replace(QUANTITIES["k"].but("Conductivity of the insulation, or a K_DEFINE"), may_be_table=True)
_BARE_DIAMETER = QUANTITIES["D"].but("Outside diameter, without the insulation")
PIPE_DIAMETER = _BARE_DIAMETER.usually(usual_spans.HORIZONTAL_PIPE)
_ARGUMENTS = (
    WIND,
    QUANTITIES["T_in"].but("Temperature inside, behind the layer and R_in", omitted="nothing is conducted"),
    THICKNESS,
    LAYER_K.usually(usual_spans.THICK_LAYER_K.only_where(thickness > 0.02)),
    Quantity("R_in", "Any further resistance: inside film, wall, other layers", "K/W", Domain.NONNEGATIVE, omitted="0"),
    QUANTITIES["q_in"].but("Heat absorbed or generated on the outer surface (sun, current)", omitted="0"),
    QUANTITIES["angle"].but(omitted="90"),
    choice("facing", "Which way the face looks", "up", "down", "vertical"),
    outputs(*loss_checks.OUTPUTS, "method"),
)
_BALANCE = """
    The outer surface settles at the T_s that solves (T_in − T_s)/R + q_in·A = h·A·(T_s − T_inf) + εσA·(T_s⁴ − T_surr⁴),
    where R is the layer plus R_in, and h joins the method's forced convection and NU_FREE by H_COMBINED‡ with n = {n}.
    Q leaves the surface, and Q_inside comes from T_in."""


def _problem(body: Body, sizes: str, last: str, doc: str, *own: Quantity) -> Problem:
    optional = f"[T_in], [thickness], [k], [output], [R_in], [q_in], [T_surr], {last}[method], [p], [extrapolate]"
    signature = f"{body.name.upper()}_LOSS(fluid, V, {sizes}, T_inf, emissivity, {optional})"
    return _Loss(signature, doc, body.heat, partial(_loss, body), *_ARGUMENTS, *own)


CYLINDER_LOSS = _problem(
    CYLINDER,
    "D, L",
    "[angle], ",
    "Heat loss and surface temperature of a horizontal pipe or cable, bare or insulated, from still air to a gale."
    + _BALANCE.format(n=4)
    + " The angle scales what the wind adds by YAW_FACTOR."
    + " The pipe holds one temperature over its length; for contents that cool as they flow, use LINE_LOSS.",
    PIPE_DIAMETER,
)
VERTICAL_CYLINDER_LOSS = _problem(
    VERTICAL_CYLINDER,
    "D, L",
    "",
    "Heat loss and surface temperature of the side of a tank, stack or riser, bare or insulated."
    + _BALANCE.format(n=3)
    + " The free part is a vertical plate's of height L, which needs (D/L)·Gr^¼ ≥ 35.",
    _BARE_DIAMETER.usually(usual_spans.TANK),
    QUANTITIES["L"].but("Height").usually(usual_spans.HEIGHT),
)
SPHERE_LOSS = _problem(
    SPHERE,
    "D",
    "",
    "Heat loss and surface temperature of a sphere, bare or insulated, from still air to a gale."
    + _BALANCE.format(n=4),
    _BARE_DIAMETER.usually(usual_spans.SPHERE),
)
PLATE_LOSS = _problem(
    PLATE,
    "L, W, facing",
    "",
    "Heat loss and surface temperature of one face of a plate, bare or insulated, from still air to a gale."
    + _BALANCE.format(n="3.5, or 3 if it is vertical")
    + " The wind is horizontal and runs along L; a vertical plate's height is W.",
    QUANTITIES["L"].but("Length along the wind").usually(usual_spans.PLATE),
    QUANTITIES["W"].but("Width across the wind, or height").usually(usual_spans.PLATE),
    QUANTITIES["method"].but(omitted="mixed, with a NOTE where natural wind (gnielinski) would differ"),
)
