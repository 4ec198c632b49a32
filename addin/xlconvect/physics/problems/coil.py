"""COIL_FLOW is a bank of finned tubes with a second fluid inside them.

Its properties depend on three temperatures that are themselves results. The System takes a trial of each as an input,
and gives the next; the trials are repeated until they agree.
"""

from dataclasses import replace

from xlconvect import usual_spans
from xlconvect.equations.function import Arguments
from xlconvect.equations.limits import Require, with_ways_out
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import Domain, Kind, Quantity
from xlconvect.equations.system import Solution, System
from xlconvect.equations.tree import PI, Expr, Symbol, absolute, exp, greater, lesser, let, ln, where
from xlconvect.physics import exchangers, finned_bank, tube
from xlconvect.physics.quantities import QUANTITIES

from .bodies import D, L
from .bore import Bore, gas_pressure_checks, without_wall_note
from .convection import Layer
from .finned_flow import (
    FINNED_ARGUMENTS,
    FINNED_OUTPUTS,
    OUTSIDE_STREAM,
    FinnedProblem,
    T_in,
    check_roots_stay_dry,
    columns,
    finned_side,
    rows,
)
from .problem import Variant
from .remark_codes import RemarkCode
from .stream import Stream
from .whole_problem import Worked, outputs

m_dot_i, T_in_i, D_i, k_wall, passes = map(Symbol, ("m_dot_i", "T_in_i", "D_i", "k_wall", "passes"))
_TRIALS = ("T_mean", "T_mean_i", "T_wall_i")
_NEXT_TRIALS = tuple(f"{name}_next" for name in _TRIALS)
T_mean, T_mean_i, T_wall_i = map(Symbol, _TRIALS)
_INSIDE = Stream("T_in_i", "_i")
_SETTLED = 1e-9  # of the difference between the inlets
_ROUNDING = 1e-11  # K
_MOST_TRIALS = 300
_UNEVEN_CP_NOTED, _UNEVEN_CP_REFUSED = 2, 10  # percent
_WAYS_OUT = {
    "Pr_i/Pr_s_i": "The liquid's viscosity at the wall is far from that in its bulk. Bring T_in nearer to T_in_i, or "
    "raise m_dot_i or passes."
}


def _inside_film(system: System, variant: Variant) -> Symbol:
    """Add the steps for the flow in one tube, and return its coefficient."""
    bore = Bore(system, variant, _INSIDE, system.step("m_tube", m_dot_i * passes / (rows * columns)), D_i, "m_dot_i")
    layer = Layer(system, variant, _INSIDE, T_wall_i, T_mean_i, T_mean_i, method=tube.NU_TUBE.chosen({}))
    fluid = layer.fluid
    Re = bore.reynolds(fluid)
    if layer.is_liquid:
        Nu = system.step("Nu_i", with_ways_out(layer.nusselt(Re=Re, D=D_i, L=L), _WAYS_OUT))
    else:
        Nu = system.step("Nu_i", without_wall_note(layer.uncorrected_nusselt(Re=Re, D=D_i, L=L)))
    speed = bore.speed(fluid.rho)
    dP = system.step("dP_i", bore.pressure_gradient(fluid, Re, speed) * passes * L)
    system.govern(Nu, bore.unstirred(fluid, Re, Nu, T_mean_i, T_wall_i - T_mean_i))
    system.assume(*bore.flow_checks(fluid, speed, T_mean_i))
    if layer.is_liquid:
        system.assume(*usual_spans.COIL_PRESSURE_DROP.checks(dP))
    else:
        system.assume(*gas_pressure_checks(dP, _INSIDE.p))
    return system.step("h_i", Nu * fluid.k / D_i)


def _effectiveness(system: System, UA: Expr, outside: Expr, inside: Expr) -> Expr:
    """Return the effectiveness of cross-flow units in counterflow, given the two capacity rates."""
    least = system.step("C_min", lesser(outside, inside))
    Cr = system.step("Cr", least / greater(outside, inside))
    units = system.step("units", lesser(passes, rows))
    N = system.step("NTU_unit", UA / (least * units))
    inside_mixed = where(
        inside - outside < 0,
        exchangers.effectiveness_of_unit("cross-cmin-mixed", N, Cr),
        exchangers.effectiveness_of_unit("cross-cmax-mixed", N, Cr),
    )
    unmixed = exchangers.effectiveness_of_unit("cross", N, Cr)
    unit = system.step("effectiveness_unit", where(passes >= rows, inside_mixed, unmixed))
    return system.step("effectiveness", exchangers.in_counterflow(unit, Cr, units))


def _leaving_beside_inlet(system: System, UA: Expr, outside: Expr) -> Expr:
    """Return the temperature at which the outer fluid leaves where it has crossed tubes that are still at T_in_i.

    That is further from T_in than the mixed T_out is, so a coil condenses there first.
    """
    units, C_min = Symbol("units"), Symbol("C_min")
    left_by_unit = let("u", 1 - Symbol("effectiveness_unit") * C_min / outside)
    left_at_inlet = let("u_inlet", exp(-UA / (outside * units)))
    share = where(left_at_inlet - left_by_unit < 0, left_at_inlet / left_by_unit, 1)
    return system.step("T_leaving", T_in_i + (Symbol("T_out") - T_in_i) * share)


def _coil(system: System, variant: Variant) -> None:
    is_radius = "is at most half the D of the fins, which makes a very thick wall. Is it a radius?"
    system.assume(
        Require(D - D_i > 0, "is not below the D of the fins, so the tubes have no wall.", D_i),
        Require(2 * D_i - D > 0, is_radius, D_i, Status.NOTE),
        Require(passes <= rows * columns, "is more than the number of tubes, rows·columns.", passes),
    )
    side = finned_side(system, variant, T_mean)
    h_i = _inside_film(system, variant)
    bore_area = system.step("A_i", PI * D_i * side.length)
    R_film = system.step("R_film", 1 / (h_i * bore_area))
    inside: Expr = system.step("R_wall", ln(D / D_i) / (2 * PI * k_wall * side.length)) + R_film
    if "fouling_i" in variant.given:
        inside = inside + system.step("R_fouling", Symbol("fouling_i") / bore_area)
    UA = system.step("UA", 1 / (1 / side.UA + inside))
    capacity_i = system.step("capacity_i", m_dot_i * Symbol("cp_i"))
    effectiveness = _effectiveness(system, UA, side.capacity, capacity_i)
    Q = system.step("Q", effectiveness * Symbol("C_min") * (T_in_i - T_in))
    T_out, T_out_i = system.step("T_out", T_in + Q / side.capacity), system.step("T_out_i", T_in_i - Q / capacity_i)
    system.step("T_mean_next", (T_in + T_out) / 2)
    system.step("T_wall_i_next", system.step("T_mean_i_next", (T_in_i + T_out_i) / 2) - Q * R_film)

    check_roots_stay_dry(system, variant, T_in_i, _leaving_beside_inlet(system, UA, side.capacity), UA / side.UA)
    _check_inside_keeps_phase(system, variant, UA * R_film)
    _check_even_specific_heat(system)


def _check_inside_keeps_phase(system: System, variant: Variant, film_share: Expr) -> None:
    """The tubes' wall is furthest from T_in_i where their fluid leaves, in the unit that the other fluid enters."""
    T_out, T_out_i = Symbol("T_out"), Symbol("T_out_i")
    beside_outlet = let("T_first", T_in + (T_out - T_in) / (2 * Symbol("units")))
    wall = system.step("T_wall_out", T_out_i + (beside_outlet - T_out_i) * film_share)
    too_cold, too_hot = _INSIDE.stays_in_phase(wall, wall, "m_dot_i, T_in_i", name_of_wall="T_wall_i")
    if not variant.is_liquid(_INSIDE):
        too_cold = replace(too_cold, remedy=f"{too_cold.remedy} For a vapour that condenses, use FINNED_FLOW.")
    system.assume(too_cold, too_hot)
    leading = system.step("T_wall_leading", T_out_i + (T_in - T_out_i) * film_share)
    for side, holds in (("below", leading - _INSIDE.T_min >= 0), ("above", leading - _INSIDE.T_max <= 0)):
        message = (
            f"Where the entering fluid meets the tubes' outlet, their wall may reach {{T:3}} °C, which puts "
            f"{_INSIDE.placeholder('fluid')} {_INSIDE.placeholder(side)}."
        )
        noted = Require(holds, message, status=Status.NOTE, figures={"T": leading}, code=RemarkCode.PHASE_CHANGE)
        system.assume(replace(noted, remedy="Raise m_dot_i, or change T_in_i."))


def _check_even_specific_heat(system: System) -> None:
    """Near its critical point, a fluid's cp at the mean temperature is far from its mean cp."""
    cp, T_out_i = Symbol("cp_i"), Symbol("T_out_i")
    near_ends = [T_in_i + share * (T_out_i - T_in_i) for share in (0.15, 0.85)]
    first, last = (_INSIDE.look_up("cp", T) for T in near_ends)
    uneven = system.step("cp_uneven", 100 * absolute((first + cp + last) / (3 * cp) - 1))
    message = "The specific heat in the tubes varies so much that its value at the mean is {uneven:2}% off‡."
    remedy = "Work the coil out in sections, each with a smaller change in temperature."
    for status, most in ((Status.OUTSIDE, _UNEVEN_CP_REFUSED), (Status.NOTE, _UNEVEN_CP_NOTED)):
        system.assume(Require(uneven <= most, message, status=status, figures={"uneven": uneven}, remedy=remedy))


def _settled(solution: Solution, span: float) -> Solution:
    """Repeat the trials until they agree. Steps are shortened whenever the trials swing to and fro."""
    places = [solution.system.given.index(name) for name in _TRIALS]
    given, share, last_changes = list(solution.given), 1.0, [0.0] * len(places)
    for _ in range(_MOST_TRIALS):
        solution = solution._replace(given=tuple(given))
        changes = [found - given[place] for found, place in zip(solution.values(*_NEXT_TRIALS), places, strict=True)]
        if max(map(abs, changes)) <= _SETTLED * span + _ROUNDING:
            return solution
        if _swings_back(changes, last_changes):
            share /= 2
        for place, change in zip(places, changes, strict=True):
            given[place] += share * change
        last_changes = changes
    raise ConvectError("The coil's temperatures did not settle. Check the sizes, the flows and their units.")


def _swings_back(changes: list[float], last_changes: list[float]) -> bool:
    """Tell whether these changes would undo more than half of the last ones."""
    undone = -sum(now * last for now, last in zip(changes, last_changes, strict=True))
    return undone > sum(last**2 for last in last_changes) / 2


class _Coil(FinnedProblem):
    scope = f"{FinnedProblem.scope}; in the tubes, that of NU_TUBE's default, one phase, and an even cp‡"
    streams = (OUTSIDE_STREAM, _INSIDE)
    optional_outputs = ("dP", "dP_i")
    further_source = f"{FinnedProblem.further_source}. Inside, {tube.NU_TUBE.chosen({}).source}"

    def inputs_of(self, arguments: Arguments) -> list[str]:
        return [*super().inputs_of(arguments), *_TRIALS]

    def solve_afresh(self, arguments: Arguments) -> Solution:
        outside, inside = arguments["T_in"], arguments["T_in_i"]
        first_trials = dict(zip(_TRIALS, (outside, inside, inside), strict=True))
        return _settled(super().solve_afresh({**arguments, **first_trials}), abs(inside - outside))

    def worked(self, arguments: Arguments) -> Worked:
        worked = super().worked(arguments)
        found = zip(_TRIALS, worked.solution.values(*_NEXT_TRIALS), strict=True)
        listed = ", ".join(f"{name} = {short(value)}" for name, value in found)
        return worked._replace(note=f"These mean temperatures are found by iteration: {listed}.")


COIL_FLOW = _Coil(
    "COIL_FLOW(fluid, V, fins, rows, columns, L, T_in, fluid_i, m_dot_i, T_in_i, D_i, k_wall, passes, [output], "
    "[method], [fouling], [fouling_i], [p], [p_i], [extrapolate])",
    """Duty, outlet temperatures and pressure drops of a dry finned coil or air cooler. Q is positive from the tubes.
    UA adds the fins as in FINNED_FLOW, the wall, the fouling and NU_TUBE's default inside. With at least as many passes
    as rows, each row is in cross flow with the tube fluid mixed; with fewer, each pass has both unmixed‡. These are
    joined in counterflow. dP_i leaves out bends and headers. The correlations are less sure than those for a plain
    tube, and CONV_COMPARE shows their spread. dP is always DP_FINNED's default, so compare that for its spread.""",
    finned_bank.NU_FINNED,
    _coil,
    *FINNED_ARGUMENTS,
    Quantity("fluid_i", 'Fluid in the tubes, such as "water"', kind=Kind.TEXT),
    Quantity("m_dot_i", "Mass flow rate through all the tubes together", "kg/s"),
    Quantity("D_i", "Bore of the tubes", "m", usual=usual_spans.TUBE),
    Quantity("k_wall", "Conductivity of the tubes' wall", "W/(m·K)", usual=usual_spans.WALL_K),
    Quantity("passes", "Number of tubes that the fluid passes through in turn", domain=Domain.COUNT),
    Quantity("fouling", "Fouling on the fins", "m²·K/W", Domain.NONNEGATIVE, omitted="0", usual=usual_spans.FOULING),
    Quantity("fouling_i", "Fouling in the tubes", "m²·K/W", Domain.NONNEGATIVE, omitted="0", usual=usual_spans.FOULING),
    QUANTITIES["p"].but("Absolute pressure between the fins", omitted="101325"),
    Quantity("p_i", "Absolute pressure in the tubes", "Pa", omitted="101325"),
    outputs(*FINNED_OUTPUTS, "Re_i", "h_i", "effectiveness", "T_out_i", "dP_i"),
)
