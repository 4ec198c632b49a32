"""The heat loss problems join forced and free convection, radiation, insulation and absorbed heat."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from xlconvect.equations.folding import at_zero
from xlconvect.equations.limits import Check, Limit, Require, checks_in, valid, without_checks
from xlconvect.equations.outcome import VALUE, ConvectError, Status
from xlconvect.equations.quantity import KELVIN, Domain, Quantity, choice
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol, Term, absolute, name_of, where
from xlconvect.physics.free import YAW_FACTOR
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.physics.solids import H_RADIATION, R_CYLINDER

from . import convection
from .bodies import CYLINDER, PLATE, SPHERE, Body, D, L, W
from .convection import Film
from .flow import HIGHEST_EXCESS, T_inf, V
from .problem import SCOPE, Problem, Variant, outputs
from .stream import AMBIENT

emissivity, T_in, thickness, R_in, q_in, angle = map(
    Symbol, ("emissivity", "T_in", "thickness", "R_in", "q_in", "angle")
)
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
    h_mixed = _convection(system, variant, body, size, T_s, dT)
    h_rad = system.step("h_rad", H_RADIATION.stated(emissivity=emissivity, T_s=T_s, T_surr=T_surr))
    Q_rad = system.step("Q_rad", h_rad * A * (dT if T_surr is T_inf else T_s - T_surr))
    absorbed: Term = q_in * A if "q_in" in variant.given else 0

    surface = _Surface(A, R, dT, h_mixed, h_rad, Q_rad, absorbed)
    h = system.step("h", h_mixed if held_at_T_in else _solve_balance(system, surface))
    Q_conv = system.step("Q_conv", h * A * dT)
    Q = system.step("Q", Q_conv + Q_rad)
    conducted = Q - absorbed if "q_in" in variant.given else Q
    system.step("Q_inside", conducted if "T_in" in variant.given else 0)
    if AMBIENT in variant.liquids:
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


def _convection(system: System, variant: Variant, body: Body, size: Expr, T_s: Expr, dT: Expr) -> Symbol:
    layer = convection.around_a_body(system, variant, AMBIENT, T_s, tag="_f")
    fluid = layer.fluid
    Re = system.step("Re", fluid.rho * V * size / fluid.mu)
    forced = layer.nusselt(Re=Re)
    Nu = system.step("Nu", where(V > 0, without_checks(forced), at_zero(forced, "Re")))
    h_forced = system.step("h_forced", _yawed(system, variant, Nu, forced) * fluid.k / size)

    film = layer.film()
    horizontal_plate = body is PLATE and variant.words["facing"] != "vertical"
    length = W if body is PLATE else size
    if horizontal_plate:
        length = system.step("L_c", L * W / (2 * (L + W)))
    Ra = convection.rayleigh(system, film, dT, length)
    free = (
        _horizontal_face_nusselt(Ra, film, dT, variant.words["facing"])
        if horizontal_plate
        else convection.free_nusselt(Ra, film, body.free_shape)
    )
    h_free = system.step("h_free", system.step("Nu_free", without_checks(free)) * film.fluid.k / length)

    both = convection.parts(system, forced, h_forced, h_free, fluid.k, film, size)
    h_mixed = system.step("h_mixed", both.combined(3.5 if horizontal_plate else body.n))
    forced_leads, heat_flows = both.forced - both.free > 0, absolute(dT) > 0
    forced_checks = _lower_limits_where(checks_in(forced, V > 0), leads=forced_leads & heat_flows)
    free_checks = _lower_limits_where(checks_in(free), leads=~forced_leads & heat_flows)
    system.govern(Nu, *forced_checks)
    system.govern(h_free, *free_checks)
    system.assume(*layer.assumptions(V, size))
    message = (
        "{fluid} has no expansion coefficient here, so its free convection is unknown."
        " Give its density at two temperatures."
    )
    system.govern(
        h_free, Require(absolute(film.beta) > 0, message, status=Status.OUTSIDE, when=~forced_leads & heat_flows)
    )
    if AMBIENT in variant.liquids:
        system.govern(h_free, _no_density_maximum(system, T_s, when=~forced_leads))
    return h_mixed


def _yawed(system: System, variant: Variant, Nu: Expr, forced: Expr) -> Expr:
    """Return Nu in a slanting wind, which lessens only the part that the wind adds."""
    if "angle" not in variant.given:
        return Nu
    Y = YAW_FACTOR.stated(angle=angle)
    if AMBIENT in variant.liquids:
        message = "The yaw factor is from cylinders in air; here it takes [{less:2}%|a share] off the forced part."
        Y = valid(Y, Require(angle >= 90, message, status=Status.NOTE, figures={"less": 100 * (1 - without_checks(Y))}))
    Nu_0 = at_zero(forced, "Re")
    return Nu_0 + system.step("Y", Y) * (Nu - Nu_0)


def _horizontal_face_nusselt(Ra: Expr, film: Film, dT: Expr, facing: str) -> Expr:
    """Return Nu for a horizontal face. Lighter fluid leaves an upper face freely, and heavier fluid a lower one."""
    freely, trapped = (convection.free_nusselt(Ra, film, shape) for shape in ("hot-up", "hot-down"))
    lighter = film.beta * dT > 0
    return where(lighter, freely, trapped) if facing == "up" else where(lighter, trapped, freely)


def _lower_limits_where(checks: Iterable[Check], leads: Expr) -> list[Check]:
    """Make each lower limit on Re, Pe or Ra apply only where `leads` holds, that is, to the larger of the two parts."""
    counted: list[Check] = []
    for check in checks:
        if isinstance(check, Limit) and name_of(check.subject) in ("Re", "Pe", "Ra") and check.low is not None:
            counted.append(replace(check, high=None, when=leads if check.when is None else check.when & leads))
            if check.high is not None:
                counted.append(replace(check, low=None))
        else:
            counted.append(check)
    return counted


def _no_density_maximum(system: System, T_s: Expr, when: Expr) -> Require:
    message = (
        "{fluid} is densest between T_inf and T_s, so its buoyancy changes direction inside the layer. "
        "No correlation here covers that‡."
    )
    beta_s, beta_inf = (
        system.step("beta_s", AMBIENT.look_up("beta", T_s)),
        system.step("beta_inf", AMBIENT.look_up("beta", T_inf)),
    )
    return Require(beta_s * beta_inf >= 0, message, status=Status.OUTSIDE, when=when)


class _Loss(Problem):
    scope = f"that of NU_FREE, but a lower limit on Re, Pe or Ra counts only for the larger part; {SCOPE}"
    no_root = "No surface temperature above absolute zero and below 1e5 °C balances this heat. Check q_in."


_ARGUMENTS = (
    QUANTITIES["V"].but("Wind speed, which may be 0"),
    QUANTITIES["T_in"].but("Temperature inside, behind the layer and R_in", omitted="nothing is conducted"),
    Quantity("thickness", "Thickness of the insulation, given with k", "m", Domain.NONNEGATIVE, omitted="bare"),
    QUANTITIES["k"].but("Conductivity of the insulation"),
    Quantity("R_in", "Any further resistance: inside film, wall, other layers", "K/W", Domain.NONNEGATIVE, omitted="0"),
    QUANTITIES["q_in"].but("Heat absorbed or generated on the outer surface (sun, current)", omitted="0"),
    QUANTITIES["angle"].but(omitted="90"),
    choice("facing", "Which way the face looks", "up", "down", "vertical"),
    outputs(*"T_s Q Q_conv Q_rad Q_inside h h_forced h_free h_rad T_ref Re Ra Pr method".split()),  # noqa: SIM905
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
    _BARE_DIAMETER,
)
SPHERE_LOSS = _problem(
    SPHERE,
    "D",
    "",
    "Heat loss and surface temperature of a sphere, bare or insulated, from still air to a gale."
    + _BALANCE.format(n=4),
    _BARE_DIAMETER,
)
PLATE_LOSS = _problem(
    PLATE,
    "L, W, facing",
    "",
    "Heat loss and surface temperature of one face of a plate, bare or insulated, from still air to a gale."
    + _BALANCE.format(n="3.5, or 3 if it is vertical")
    + " The wind is horizontal and runs along L; a vertical plate's height is W.",
    QUANTITIES["L"].but("Length along the wind"),
    QUANTITIES["W"].but("Width across the wind, or height"),
)
