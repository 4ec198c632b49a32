"""Follow a fluid along a line, and a line at rest through time.

The contents' excess over their resting temperature decays almost exponentially. So both problems are integrated in the
logarithm of that excess, `decay`, in which they are nearly straight lines however long the line or the wait.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import ConvectError, Outcome, Remark, Remarks, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.roots import root
from xlconvect.equations.system import Solution
from xlconvect.fluids.phase import Phase
from xlconvect.physics import tube
from xlconvect.physics.quantities import QUANTITIES

from . import line_checks, line_station, loss
from .line_station import CONTENTS, FLOW_ARGUMENTS, HAS_A_BORE, PIPE_ARGUMENTS
from .remark_codes import RemarkCode
from .stream import AMBIENT
from .studies import Findings, Study, checker, metre_of_pipe, resting_temperature, worst_of_each
from .whole_problem import Worked, outputs

_TOLERANCE = 5e-5  # relative, for each step; the results are then well within 0.1%
_LEAST_EXCESS = 1e-6  # K; below this, the loss is taken as proportional to the excess
_FIRST_DECAY = 0.5  # the first step along a line is tried over this much decay
_NOT_CLOSED = "The integration did not close. Check the sizes and units."
_WALL = checker(("D", "t_wall"), HAS_A_BORE, *QUANTITIES["t_wall"].checks())


def _integral(f: Callable[[float], float], start: float, end: float) -> float:
    from scipy.integrate import quad

    value, error, *_ = quad(f, start, end, epsabs=0, epsrel=_TOLERANCE, limit=200, full_output=1)
    if not error <= 10 * _TOLERANCE * abs(value):
        raise ConvectError(_NOT_CLOSED)
    return float(value)


def _phase_change(phase: Phase, T: float, place: str, remedy: str) -> Remark:
    end = phase.span.low if T < phase.span.low.T else phase.span.high
    text = f"{place} {end.why}. Only one phase with known properties is covered."
    return Remark(Status.OUTSIDE, text, code=RemarkCode.PHASE_CHANGE, remedy=remedy)


class _Line:
    def __init__(self, arguments: Arguments) -> None:
        self.arguments, self.length = arguments, arguments["L"]
        self.phase = CONTENTS.phase(arguments)
        self.solution_at = cache(self._solution_at)
        self.inlet = self.solution_at(arguments["T_in"])
        self.T_rest = resting_temperature(arguments)
        self.excess = arguments["T_in"] - self.T_rest

    def _solution_at(self, T_bulk: float) -> Solution:
        return line_station.STATION.solve_afresh({**self.arguments, "T_bulk": T_bulk})

    def temperature(self, decay: float) -> float:
        T_in = self.arguments["T_in"]
        return float(T_in + self.excess * math.expm1(min(decay, 0)))

    def slopes(self, x: float, state: Sequence[float]) -> tuple[float, float]:
        """Return the rates at which the decay and the pressure drop change along the line."""
        T = self.temperature(state[0])
        if abs(T - self.T_rest) < _LEAST_EXCESS:
            T = self.T_rest + math.copysign(_LEAST_EXCESS, self.excess)
        loss_of_a_metre, cp, gradient = self.solution_at(T).values("Q", "cp_i", "gradient")
        return -loss_of_a_metre / ((T - self.T_rest) * self.arguments["m_dot_i"] * cp), gradient

    def march(self) -> Any:
        from scipy.integrate import solve_ivp

        first_rate = abs(self.slopes(0, [0])[0])
        first_step = min(self.length, _FIRST_DECAY / first_rate) if first_rate else self.length
        options = {"first_step": first_step, "rtol": _TOLERANCE, "atol": 1e-12, "dense_output": True}
        marched = solve_ivp(self.slopes, (0, self.length), [0, 0], **options)
        if not marched.success:
            raise ConvectError(_NOT_CLOSED)
        return marched

    def heat_lost(self, decay: float) -> float:
        """Return the fall in the flow's enthalpy."""
        T_in, fall = self.arguments["T_in"], -self.excess * math.expm1(decay)
        mean_cp = _integral(lambda share: self.phase.look_up("cp", T_in - share * fall), 0, 1)
        return float(self.arguments["m_dot_i"] * mean_cp * fall)

    def phase_change(self, marched: Any) -> Remarks:
        """Say where the wall first leaves the fluid's phase. It does so before the bulk, since the heat crosses it."""

        def wall_at(decay: float) -> float:
            return self.solution_at(self.temperature(float(decay))).values("T_wall")[0]

        span = self.phase.span
        first = next((index for index, decay in enumerate(marched.y[0]) if not span.holds(wall_at(decay))), None)
        if first is None:
            return ()
        T_wall, place = wall_at(marched.y[0][first]), "From the inlet on (after 0 m)"
        if first > 0:
            T_end = span.low.T if T_wall < span.low.T else span.high.T
            before, after = marched.t[first - 1], marched.t[first]

            def beyond(x: float) -> float:
                return wall_at(marched.sol(x)[0]) - T_end

            distance = root(beyond, before, after, 1e-5) if beyond(before) * beyond(after) < 0 else before
            place = f"After {short(float(f'{distance:.3g}'))} m"
        remedy = "Add insulation, or change m_dot_i, T_in or p_i. Extrapolation ignores the change of phase."
        if not span.liquid and T_wall < span.low.T and span.low.is_phase_change:
            remedy += " A pure vapour that condenses holds its temperature, so its loss is that of CYLINDER_LOSS."
        return (_phase_change(self.phase, T_wall, f"{place}, {self.phase.fluid.name} at the wall is", remedy),)

    def findings(self) -> Findings:
        marched = self.march()
        decay, dP = map(float, marched.y[:, -1])
        stations = [self.solution_at(self.temperature(float(each))) for each in marched.y[0]]
        throughout = self.phase_change(marched) + line_checks.on_gas_pressure(self.phase, dP)
        throughout += line_checks.on_omitted_pressure(self.arguments, self.phase)

        def along(output: str) -> Remarks:
            return worst_of_each(remark for station in stations for remark in station.outcome(output).remarks)

        def at(station: Solution, output: str, *others: Remark) -> Outcome:
            outcome = station.outcome(output)
            return outcome._replace(remarks=throughout + worst_of_each([*outcome.remarks, *others]))

        on_heat, T_out = along("Q"), self.temperature(decay)
        on_friction = line_checks.on_friction_heat(self.arguments, self.phase, dP, T_out)
        on_pressure = line_checks.on_liquid_pressure(self.arguments, self.phase, dP)
        outcomes = {
            "T_out": Outcome(T_out, throughout + on_heat + on_friction),
            "Q": Outcome(self.heat_lost(decay) + 0.0, throughout + on_heat),
            "T_s_in": at(self.inlet, "T_s"),
            "T_s_out": at(stations[-1], "T_s", *on_heat),
            "Re_i": at(self.inlet, "Re_i"),
            "h_i": at(self.inlet, "h_i"),
            "dP": Outcome(dP, throughout + on_pressure + worst_of_each([*along("gradient"), *on_heat])),
        }
        temperatures = ", ".join(
            f"{short(self.temperature(float(each)), 5)} °C at {short(float(x), 4)} m"
            for x, each in zip(marched.t, marched.y[0], strict=True)
        )
        note = f"These steps give the loss Q of the first metre. Integrated along the line, it gives {temperatures}."
        along_line = f"Along the line, the contents are at {temperatures}."
        summed = "These steps give the pressure drop of the first metre, and dP is its integral."
        worked_for = {
            "dP": Worked(self.inlet, "gradient", f"{summed} {along_line}"),
            "T_s_out": Worked(stations[-1], "T_s", f"These steps give T_s for the last metre. {along_line}"),
        }
        return Findings(outcomes, Worked(self.inlet, "Q", note), worked_for)


class _LineLoss(Study):
    scope = (
        "that of CYLINDER_LOSS, and of NU_TUBE's default by what is at stake; one phase inside, in the bulk and at "
        "the wall; Mach ≤ 0.3; in a gas, dP is at most 10%† of p_i; in laminar flow, Ra^¼ ≤ 3·Nu†‡ inside"
    )
    streams = (AMBIENT, CONTENTS)
    noted_output = "dP"
    further_source = f"Inside, {tube.NU_TUBE.chosen({}).source}. Friction by {tube.F_TUBE.chosen({}).source}"

    def solve_afresh(self, arguments: Arguments) -> Findings:
        return _Line(arguments).findings()


LINE_LOSS = _LineLoss(
    "LINE_LOSS(fluid, V, D, L, T_inf, emissivity, T_in, fluid_i, m_dot_i, t_wall, k_wall, [thickness], [k], [output], "
    "[p_i], [roughness], [T_surr], [p], [extrapolate])",
    """Outlet temperature, heat loss and pressure drop of a horizontal line whose contents cool or warm as they flow.
    It integrates m_dot_i·cp·dT/dx = −q to 0.1%, where q is CYLINDER_LOSS for a metre, behind the wall and an inside
    film. The film is NU_TUBE's default at the local bulk temperature, with the whole line's D/L and no wall
    correction. The properties are at p_i throughout, and friction does not heat. Re_i and h_i are at the inlet, and dP
    is that of a straight pipe by F_TUBE's default.""",
    *PIPE_ARGUMENTS,
    *FLOW_ARGUMENTS,
    outputs("T_out", "Q", "T_s_in", "T_s_out", "Re_i", "h_i", "dP"),
)


class _Cooldown(Study):
    scope = (
        "that of CYLINDER_LOSS; the contents keep one phase down to T_end; a steel wall stores at most twice†‡ their "
        "heat"
    )
    streams = (AMBIENT, CONTENTS)
    answer = "time"

    def solve_afresh(self, arguments: Arguments) -> Findings:
        T_in, T_end = arguments["T_in"], arguments["T_end"]
        remarks = _WALL.run([arguments["D"], arguments["t_wall"]]).remarks
        phase = CONTENTS.phase(arguments)

        def metre_at(T: float) -> Solution:
            layer = {name: arguments[name] for name in ("thickness", "k")}
            return loss.CYLINDER_LOSS.solve_afresh(metre_of_pipe(arguments, T_in=T, **layer))

        start, T_rest = metre_at(T_in), resting_temperature(arguments)
        if T_end != T_in and (T_in - T_end) * (T_end - T_rest) <= 0:
            raise ConvectError(
                f"T_end = {short(T_end)} is never reached: the contents go from {short(T_in)} °C towards "
                f"{short(T_rest, 4)} °C, and do not quite get there."
            )
        mass = phase.look_up("rho", T_in) * math.pi / 4 * (arguments["D"] - 2 * arguments["t_wall"]) ** 2

        def time_constant(decay: float) -> float:
            T = T_rest + (T_in - T_rest) * math.exp(decay)
            return float(mass * phase.look_up("cp", T) * (T - T_rest) / metre_at(T).values("Q")[0])

        time = 0.0 if T_end == T_in else _integral(time_constant, math.log((T_end - T_rest) / (T_in - T_rest)), 0)
        at_ends = [*start.outcome("Q").remarks, *metre_at(T_end).outcome("Q").remarks]
        remarks += worst_of_each([*line_checks.on_insulation(arguments), *at_ends])
        remarks += line_checks.on_omitted_pressure(arguments, phase)
        remarks += line_checks.on_heat_in_wall(arguments, mass * phase.look_up("cp", T_in))
        if not phase.span.holds(T_end):
            place = f"At T_end = {short(T_end)} °C, {phase.fluid.name} is"
            remarks += (_phase_change(phase, T_end, place, "Stop T_end at that temperature."),)
        note = (
            f"These steps give the loss Q of a metre at the start. A metre holds {short(mass, 4)} kg, and the time is "
            "the integral of mass·cp/Q from T_end to T_in."
        )
        return Findings({"time": Outcome(time, remarks)}, Worked(start, "Q", note))


LINE_COOLDOWN = _Cooldown(
    "LINE_COOLDOWN(fluid, V, D, T_inf, emissivity, T_in, T_end, fluid_i, t_wall, [thickness], [k], [p_i], [T_surr], "
    "[p], [extrapolate])",
    """Time for the contents of a horizontal pipe at rest to cool or warm to T_end.
    It is the integral of m·cp/q from T_end to T_in, where m is the mass of a metre at T_in, and q is CYLINDER_LOSS for
    a metre. There is no inside film, and no heat is stored in the wall or the insulation, so it errs on the short
    side. Freezing itself takes further time, which is not included.""",
    *PIPE_ARGUMENTS,
    QUANTITIES["T_in"].but("Temperature of the contents at the start"),
    Quantity("T_end", "Temperature to be reached", "°C", Domain.TEMPERATURE),
)
