"""For one body in forced convection, find the heat rate from the surface temperature, or the reverse."""

from functools import partial

from xlconvect.equations.limits import Require
from xlconvect.equations.quantity import KELVIN
from xlconvect.equations.system import System
from xlconvect.equations.tree import Expr, Symbol, where

from . import convection
from .bodies import CYLINDER, PLATE, SPHERE, Body
from .problem import Problem, Variant, outputs
from .stream import AMBIENT

HEAT_OUTPUTS = ("T_ref", "rho", "mu", "k", "cp", "Re", "Pr", "regime", "method", "Nu", "h", "Q")
V, T_inf = Symbol("V"), Symbol("T_inf")
HIGHEST_EXCESS = 1e5  # K; the search for a surface temperature gives up this far above T_inf


def moving(instead: str) -> Require:
    return Require(V > 0, f"is impossible: forced convection needs a speed above 0. In still fluid, use {instead}.", V)


def _coefficient(system: System, variant: Variant, body: Body, T_s: Expr, dT: Expr) -> Symbol:
    """Add the steps that lead to h, and all that they assume."""
    size, instead = body.size, f"{body.name.upper()}_LOSS"
    layer = convection.around_a_body(system, variant, AMBIENT, T_s)
    fluid = layer.fluid
    Re = system.step("Re", fluid.rho * V * size / fluid.mu)
    correlation = layer.nusselt(Re=Re)
    Nu = system.step("Nu", correlation)
    h = system.step("h", Nu * fluid.k / size)

    system.assume(moving(instead), *layer.assumptions(V, size))
    film = layer.film()
    Ra = convection.rayleigh(system, film, dT, size)
    h_free = system.step("h_free", convection.free_nusselt(Ra, film, body.free_shape) * film.fluid.k / size)
    both = convection.parts(system, correlation, h, h_free, fluid.k, film, size)
    convection.check_buoyancy(system, Nu, h, both.combined(body.n), instead)
    return h


def _flow(body: Body, system: System, variant: Variant) -> None:
    T_s, Re, rho = Symbol("T_s"), Symbol("Re"), Symbol("rho")
    h = _coefficient(system, variant, body, T_s, T_s - T_inf)
    A = system.step("A", body.area(body.size))
    system.step("Q", h * A * (T_s - T_inf))
    system.step("regime", body.regime(Re, variant.method))
    Cd = system.step("Cd", body.drag(Re, variant.method))
    system.step("drag", 0.5 * rho * V**2 * Cd * body.drag_area)


def _surface_temperature(body: Body, system: System, variant: Variant) -> None:
    dT, Q = Symbol("dT"), Symbol("Q")
    T_s = system.step("T_s", T_inf + dT)
    h = _coefficient(system, variant, body, T_s, dT)
    A = system.step("A", body.area(body.size))
    balance = system.step("balance", h * A * dT - Q)
    system.find(dT, balance, guess=Q / (h * A), low=-T_inf - KELVIN, high=HIGHEST_EXCESS, nearest=True)
    system.govern(balance, convection.note_between_bands(where(Q.equals(0), 0, balance / Q)))


class _Flow(Problem):
    optional_outputs = ("Cd", "drag")


class _Temperature(Problem):
    answer = "T_s"
    no_root = (
        "No surface temperature above absolute zero and below 1e5 °C gives this Q. Check Q, or raise V or the area."
    )


def _problems(body: Body) -> tuple[Problem, Problem]:
    name, start, end = body.name.upper(), f"(fluid, V, {body.sizes}, T_inf", "[method], [p], [extrapolate])"
    flow = _Flow(
        f"{name}_FLOW{start}, T_s, [output], {end}",
        f"Heat transfer and drag of {body.description}, with the properties that the method calls for.",
        body.heat,
        partial(_flow, body),
        outputs(*HEAT_OUTPUTS, "Cd", "drag"),
    )
    temperature = _Temperature(
        f"{name}_TEMP{start}, Q, {end}",
        f"Surface temperature at which {body.description} sheds Q. Of several, the one nearest T_inf.",
        body.heat,
        partial(_surface_temperature, body),
    )
    return flow, temperature


PLATE_FLOW, PLATE_TEMP = _problems(PLATE)
CYLINDER_FLOW, CYLINDER_TEMP = _problems(CYLINDER)
SPHERE_FLOW, SPHERE_TEMP = _problems(SPHERE)
