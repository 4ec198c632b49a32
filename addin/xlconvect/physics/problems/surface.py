"""An outer surface settles where convection and radiation balance the heat that it absorbs and is conducted."""

from typing import NamedTuple

from xlconvect.equations.limits import Require
from xlconvect.equations.outcome import VALUE, ConvectError, Status
from xlconvect.equations.quantity import KELVIN
from xlconvect.equations.system import System
from xlconvect.equations.tree import Expr, LookUp, Symbol, absolute, where
from xlconvect.physics.solids import H_RADIATION

from . import convection, loss_checks
from .bodies import PLATE, Body, D, thickness
from .flow import HIGHEST_EXCESS, T_inf, V
from .mixed_convection import mixed_convection
from .problem import K_TABLE, K_TABLE_END, Variant
from .stakes import Balance, Sensitivity
from .stream import AMBIENT

emissivity, q_in = Symbol("emissivity"), Symbol("q_in")
_BALANCE_ROUNDING = 1e-10  # where dT is 0, rounding alone may leave this much of the balance
_NEARLY_EQUAL = 1e-6  # K; between faces this close, the integral of k would lose its digits


class Inside(NamedTuple):
    """This is what lies behind the insulation. With no temperature, nothing is conducted."""

    T: Expr | None
    R: Expr | None  # the resistance between T and the insulation


def is_insulated(variant: Variant) -> bool:
    if ("thickness" in variant.given) != ("k" in variant.given or variant.has_k_table):
        message = "thickness and k come together, and are one layer of insulation. Give both, or neither."
        raise ConvectError(message, VALUE)
    return "thickness" in variant.given


def surface_loss(system: System, variant: Variant, body: Body, inside: Inside) -> None:
    """Add the steps that lead to T_s and the heat rates, with their checks."""
    insulated = is_insulated(variant)
    size = system.step("D_o", D + 2 * thickness) if insulated and body is not PLATE else body.size
    A = system.step("A", body.area(size))
    held_at = inside.T if not insulated and inside.R is None else None
    dT = Symbol("dT") if held_at is None else system.step("dT", held_at - T_inf)
    T_s = system.step("T_s", T_inf + dT if held_at is None else held_at)
    T_surr = Symbol("T_surr") if "T_surr" in variant.given else T_inf
    mixed = mixed_convection(system, variant, body, size, T_s, dT)
    h_rad = system.step("h_rad", H_RADIATION.stated(emissivity=emissivity, T_s=T_s, T_surr=T_surr))
    Q_rad = system.step("Q_rad", h_rad * A * (dT if T_surr is T_inf else T_s - T_surr))

    def conducted(leaving: Expr) -> Expr:
        return leaving - q_in * A if "q_in" in variant.given else leaving

    net = conducted(mixed.h * A * dT + Q_rad)
    resistances = [] if inside.R is None else [inside.R]
    if insulated and inside.T is not None:
        T_face = inside.T if inside.R is None else inside.T - net * inside.R
        k = _mean_conductivity(system, T_face, T_s) if variant.has_k_table else Symbol("k")
        resistances.insert(0, body.layer(size, k))
    R = system.step("R", sum(resistances[1:], resistances[0])) if resistances else None

    surface = _Surface(A, dT, mixed.h, h_rad, net)
    h = system.step("h", _solve_balance(system, surface, inside.T, R) if held_at is None else mixed.h)
    Q = system.step("Q", system.step("Q_conv", h * A * dT) + Q_rad)
    system.step("Q_inside", 0 if inside.T is None else conducted(Q))

    other_excesses = [T - T_inf for T in (inside.T, T_surr) if T is not None and T is not T_inf]
    sensitivity = Sensitivity(system, Balance(A, dT, T_s, mixed.h, emissivity, R, held_at is not None, other_excesses))
    loss_checks.check_limits(system, mixed, sensitivity)
    loss_checks.check_phase(system, variant, mixed)
    system.assume(*mixed.layer.flow_checks(V, size))
    if body is PLATE and not variant.is_method_named:
        loss_checks.note_turbulent_stream(system, mixed, sensitivity)
    if variant.is_liquid(AMBIENT):
        message = "is impossible in a liquid, which absorbs radiation at the surface. Give 0."
        system.assume(Require(emissivity.equals(0), message, emissivity))


def _mean_conductivity(system: System, inner_face: Expr, T_s: Expr) -> Expr:
    """Return the mean of a table's k between the two faces of the insulation."""
    T_face = system.step("T_face", inner_face)
    integral = LookUp("∫k", T_face, K_TABLE) - LookUp("∫k", T_s, K_TABLE)
    mean = where(absolute(T_face - T_s) < _NEARLY_EQUAL, LookUp("k", T_s, K_TABLE), integral / (T_face - T_s))
    k_mean = system.step("k_mean", mean)
    hottest = where(T_face - T_s > 0, T_face, T_s)
    within_table = Require(
        (hottest - K_TABLE_END <= _NEARLY_EQUAL) | thickness.equals(0),
        "The insulation reaches {hottest:4} °C, and its table of k ends at {end} °C.",
        status=Status.OUTSIDE,
        figures={"hottest": hottest, "end": K_TABLE_END},
        remedy="Add a hotter row to K_DEFINE. Extrapolation holds the last k.",
    )
    system.govern(k_mean, within_table)
    return k_mean


class _Surface(NamedTuple):
    A: Symbol
    dT: Symbol
    h_mixed: Symbol
    h_rad: Symbol
    net: Expr  # the heat that must be conducted to the surface


def _solve_balance(system: System, surface: _Surface, T_inside: Expr | None, R: Expr | None) -> Expr:
    """Find the surface temperature, and return h. Between two bands, that is the h which closes the balance."""
    A, dT, h_mixed, h_rad, net = surface
    conductance = (h_mixed + h_rad + 1) * A  # the 1 W/(m²·K) is for a first guess where h is still 0
    if R is None or T_inside is None:
        balance, weight, slope = system.step("balance", net), A * dT, conductance
    else:  # the balance is multiplied by R, so that it holds for R = 0 too
        balance = system.step("balance", R * net - (T_inside - T_inf - dT))
        weight, slope = R * A * dT, R * conductance + 1
    system.find(dT, balance, guess=balance / slope, low=-T_inf - KELVIN, high=HIGHEST_EXCESS)
    in_step = absolute(balance) - convection.BALANCE_TOLERANCE * absolute(slope * dT) > _BALANCE_ROUNDING
    h = where(in_step, h_mixed - balance / weight, h_mixed)
    system.govern(balance, convection.note_between_bands(where(in_step, balance / (weight * h_mixed), 0)))
    return h
