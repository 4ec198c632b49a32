"""For one body in forced convection, find the heat rate from the surface temperature, or the reverse."""

from functools import partial

from xlconvect.equations.limits import Require
from xlconvect.equations.outcome import Status
from xlconvect.equations.quantity import KELVIN
from xlconvect.equations.system import System
from xlconvect.equations.tree import Expr, Symbol, where, wrap
from xlconvect.physics.solids import H_RADIATION

from . import convection
from .bodies import CYLINDER, PLATE, SPHERE, Body
from .problem import HEAT_OUTPUTS, Problem, Variant
from .remark_codes import RemarkCode
from .stream import AMBIENT
from .whole_problem import FORCED_SCOPE, outputs

V, T_inf = Symbol("V"), Symbol("T_inf")
HIGHEST_EXCESS = 1e5  # K; the search for a surface temperature gives up this far above T_inf


def moving(instead: str) -> Require:
    message = "is impossible: forced convection needs a speed above 0."
    return Require(V > 0, message, V, remedy=f"In still fluid, use {instead}.")


def _radiation_note(system: System, h: Expr, T_s: Expr, instead: str) -> Require:
    """Return the note that radiation, which these functions leave out, may carry more heat than convection."""
    black = system.step("h_black", H_RADIATION.stated(emissivity=wrap(1), T_s=T_s, T_surr=T_inf))
    return Require(
        (black <= h) | T_s.equals(T_inf),
        "Radiation is left out, and a black surface would radiate [{ratio:2} times|more than] what is convected.",
        status=Status.NOTE,
        figures={"ratio": black / h},
        code=RemarkCode.RADIATION,
        remedy=f"Use {instead}, which includes it.",
    )


def _coefficient(system: System, variant: Variant, body: Body, T_s: Expr, dT: Expr, answer: str) -> Symbol:
    """Add the steps that lead to h, and all that they assume. `answer` is Q or T_s, and the other is given."""
    size, instead = body.size, f"{body.name.upper()}_LOSS"
    layer = convection.around_a_body(system, variant, AMBIENT, T_s)
    fluid = layer.fluid
    Re = system.step("Re", fluid.rho * V * size / fluid.mu)
    correlation = layer.nusselt(Re=Re)
    Nu = system.step("Nu", correlation)
    h = system.step("h", Nu * fluid.k / size)

    system.assume(moving(instead), *layer.phase_checks("T_s" if answer == "Q" else "Q"), *layer.flow_checks(V, size))
    if not layer.is_liquid:
        system.check_outputs([answer], _radiation_note(system, h, T_s, instead))
    film = layer.film()
    Ra = convection.rayleigh(system, film, dT, size)
    h_free = system.step("h_free", convection.free_nusselt(Ra, film, body.free_shape) * film.fluid.k / size)
    both = convection.parts(system, correlation, h, h_free, fluid.k, film, size)
    convection.check_buoyancy(system, Nu, h, both.combined(body.n), instead)
    return h


def _flow(body: Body, system: System, variant: Variant) -> None:
    T_s, Re, rho = Symbol("T_s"), Symbol("Re"), Symbol("rho")
    h = _coefficient(system, variant, body, T_s, T_s - T_inf, "Q")
    A = system.step("A", body.area(body.size))
    system.step("Q", h * A * (T_s - T_inf))
    system.step("regime", body.regime(Re, variant.method))
    Cd = system.step("Cd", body.drag(Re, variant.method))
    system.step("drag", 0.5 * rho * V**2 * Cd * body.drag_area)


def _surface_temperature(body: Body, system: System, variant: Variant) -> None:
    dT, Q = Symbol("dT"), Symbol("Q")
    T_s = system.step("T_s", T_inf + dT)
    h = _coefficient(system, variant, body, T_s, dT, "T_s")
    A = system.step("A", body.area(body.size))
    balance = system.step("balance", h * A * dT - Q)
    system.find(dT, balance, guess=Q / (h * A), low=-T_inf - KELVIN, high=HIGHEST_EXCESS, nearest=True)
    system.govern(balance, convection.note_between_bands(where(Q.equals(0), 0, balance / Q)))


_SCOPE = f"{FORCED_SCOPE}; in a gas, a black surface radiates less than is convected†"


class _Flow(Problem):
    scope = _SCOPE
    optional_outputs = ("Cd", "drag")
    noted_output = "Cd"


class _Temperature(Problem):
    scope = _SCOPE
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
        *body.usual_sizes,
    )
    temperature = _Temperature(
        f"{name}_TEMP{start}, Q, {end}",
        f"Surface temperature at which {body.description} sheds Q. Of several, the one nearest T_inf.",
        body.heat,
        partial(_surface_temperature, body),
        *body.usual_sizes,
    )
    return flow, temperature


PLATE_FLOW, PLATE_TEMP = _problems(PLATE)
CYLINDER_FLOW, CYLINDER_TEMP = _problems(CYLINDER)
SPHERE_FLOW, SPHERE_TEMP = _problems(SPHERE)
