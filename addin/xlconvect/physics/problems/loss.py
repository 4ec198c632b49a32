"""The heat loss problems join forced and free convection, radiation, insulation and absorbed heat."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.limits import Require
from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.equations.quantity import KELVIN, Domain, Quantity, choice
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol, Term, absolute, where
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.physics.solids import H_RADIATION, R_CYLINDER

from . import convection, loss_checks
from .bodies import CYLINDER, PLATE, SPHERE, Body, D, L, W
from .flow import HIGHEST_EXCESS, T_inf, V
from .mixed_convection import mixed_convection
from .problem import SCOPE, Problem, Variant, outputs
from .stakes import Balance, Sensitivity
from .stream import AMBIENT

emissivity, T_in, thickness, R_in, q_in = map(Symbol, ("emissivity", "T_in", "thickness", "R_in", "q_in"))
k_layer = Symbol("k")  # the insulation's; the fluid's properties here have the suffix _f
_BALANCE_ROUNDING = 1e-10  # where dT is 0, rounding alone may leave this much of the balance
_INSULATION_RESISTANCE: dict[str, Callable[[Expr], Expr]] = {  # the insulation's resistance, from the outer size
    "plate": lambda size: thickness / (k_layer * L * W),
    "cylinder": lambda size: R_CYLINDER.stated(D=D, thickness=thickness, k=k_layer, L=L),
    "sphere": lambda size: thickness / (PI * k_layer * D * size),
}


def _check_arguments(variant: Variant) -> None:
    given = set(variant.given)
    if ("thickness" in given) != ("k" in given):
        raise ConvectError(
            "thickness and k come together, and are one layer of insulation. Give both, or neither.", VALUE
        )
    if "T_in" not in given and given & {"thickness", "R_in"}:
        raise ConvectError(
            "A layer or R_in needs T_in, the temperature behind it. Give T_in, or leave them out.", VALUE
        )
    if not given & {"T_in", "q_in", "T_surr"}:
        raise ConvectError("Nothing heats or cools the surface. Give T_in, q_in or T_surr.", VALUE)


def _loss(body: Body, system: System, variant: Variant) -> None:
    _check_arguments(variant)
    insulated = "thickness" in variant.given
    size = system.step("D_o", D + 2 * thickness) if insulated and body is not PLATE else body.size
    A = system.step("A", body.area(size))
    resistances = [_INSULATION_RESISTANCE[body.name](size)] if insulated else []
    if "R_in" in variant.given:
        resistances.append(R_in)
    R = system.step("R", sum(resistances[1:], resistances[0])) if resistances else None

    held_at_T_in = "T_in" in variant.given and R is None
    dT = system.step("dT", T_in - T_inf) if held_at_T_in else Symbol("dT")
    T_s = system.step("T_s", T_in if held_at_T_in else T_inf + dT)
    T_surr = Symbol("T_surr") if "T_surr" in variant.given else T_inf
    mixed = mixed_convection(system, variant, body, size, T_s, dT)
    h_rad = system.step("h_rad", H_RADIATION.stated(emissivity=emissivity, T_s=T_s, T_surr=T_surr))
    Q_rad = system.step("Q_rad", h_rad * A * (dT if T_surr is T_inf else T_s - T_surr))
    absorbed: Term = q_in * A if "q_in" in variant.given else 0

    surface = _Surface(A, R, dT, mixed.h, h_rad, Q_rad, absorbed)
    h = system.step("h", mixed.h if held_at_T_in else _solve_balance(system, surface))
    Q_conv = system.step("Q_conv", h * A * dT)
    Q = system.step("Q", Q_conv + Q_rad)
    conducted = Q - absorbed if "q_in" in variant.given else Q
    system.step("Q_inside", conducted if "T_in" in variant.given else 0)

    other_excesses = [Symbol(name) - T_inf for name in ("T_in", "T_surr") if name in variant.given]
    sensitivity = Sensitivity(system, Balance(A, dT, T_s, mixed.h, emissivity, R, held_at_T_in, other_excesses))
    loss_checks.check_limits(system, mixed, sensitivity)
    loss_checks.check_phase(system, variant, mixed)
    system.assume(*mixed.layer.flow_checks(V, size))
    if body is PLATE and not variant.is_method_named:
        loss_checks.note_turbulent_stream(system, mixed, sensitivity)
    if variant.is_liquid(AMBIENT):
        message = "is impossible in a liquid, which absorbs radiation at the surface. Give 0."
        system.assume(Require(emissivity.equals(0), message, emissivity))


class _Surface(NamedTuple):
    A: Symbol
    R: Symbol | None  # the resistance to T_in, or None if nothing is conducted
    dT: Symbol
    h_mixed: Symbol
    h_rad: Symbol
    Q_rad: Symbol
    absorbed: Term


def _solve_balance(system: System, surface: _Surface) -> Expr:
    """Find the surface temperature, and return h. Between two bands, that is the h which closes the balance."""
    A, R, dT, h_mixed, h_rad, Q_rad, absorbed = surface
    net = h_mixed * A * dT + Q_rad
    if isinstance(absorbed, Expr):
        net = net - absorbed
    conductance = (h_mixed + h_rad + 1) * A  # the 1 W/(m²·K) is for a first guess where h is still 0
    if R is None:
        balance, weight, slope = system.step("balance", net), A * dT, conductance
    else:  # the balance is multiplied by R, so that it holds for R = 0 too
        balance, weight, slope = system.step("balance", R * net - (T_in - T_inf - dT)), R * A * dT, R * conductance + 1
    system.find(dT, balance, guess=balance / slope, low=-T_inf - KELVIN, high=HIGHEST_EXCESS)
    in_step = absolute(balance) - convection.BALANCE_TOLERANCE * absolute(slope * dT) > _BALANCE_ROUNDING
    h = where(in_step, h_mixed - balance / weight, h_mixed)
    system.govern(balance, convection.note_between_bands(where(in_step, balance / (weight * h_mixed), 0)))
    return h


class _Loss(Problem):
    scope = (
        "that of NU_FREE; for T_s and the heat rates, a limit on Re, Pe or Ra counts by how far doubling that part "
        f"of h would move the answer: 2%† or 10%‡; {SCOPE}"
    )
    no_root = "No surface temperature above absolute zero and below 1e5 °C balances this heat. Check q_in."


_ARGUMENTS = (
    QUANTITIES["V"].but("Wind speed, which may be 0"),
    QUANTITIES["T_in"].but("Temperature inside, behind the layer and R_in", omitted="nothing is conducted"),
    Quantity(
        "thickness",
        "Thickness of the insulation, given with k",
        "m",
        Domain.NONNEGATIVE,
        omitted="bare",
        usual=usual_spans.INSULATION,
    ),
    QUANTITIES["k"]
    .but("Conductivity of the insulation")
    .usually(usual_spans.THICK_LAYER_K.only_where(thickness > 0.02)),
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


_BARE_DIAMETER = QUANTITIES["D"].but("Outside diameter, without the insulation")
CYLINDER_LOSS = _problem(
    CYLINDER,
    "D, L",
    "[angle], ",
    "Heat loss and surface temperature of a horizontal pipe or cable, bare or insulated, from still air to a gale."
    + _BALANCE.format(n=4)
    + " The angle scales what the wind adds by YAW_FACTOR.",
    _BARE_DIAMETER.usually(usual_spans.HORIZONTAL_PIPE),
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
