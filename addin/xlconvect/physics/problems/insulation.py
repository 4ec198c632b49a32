"""Find the insulation that a pipe needs for a safe or dry surface, or for a limit on its loss."""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise

from xlconvect import usual_spans
from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import VALUE, ConvectError, Outcome, Remark, with_remedies
from xlconvect.equations.printing import short
from xlconvect.equations.roots import root
from xlconvect.equations.system import Solution
from xlconvect.physics.quantities import QUANTITIES

from . import line_checks, loss
from .line_station import INSULATION_K
from .remark_codes import RemarkCode
from .studies import Findings, Study, metre_of_pipe, resting_temperature, worst_of_each
from .whole_problem import Worked

_THICKEST = usual_spans.INSULATION.high or math.inf
_THINNING = 3  # each trial is this many times thinner than the last
_THINNEST_SHARE = 1e-3  # of D; after this comes the bare pipe
_SAFE_SIDE = 1e-9  # the result is this share above the root, so that rounding cannot take it past the limit
Overshoot = Callable[[float], float]  # how far a thickness is past a limit; it passes where this is 0 or less


def _least_thickness(overshoot: Overshoot, D: float) -> float:
    """Return the thickness from which on the limit is met. The thickest must meet it."""
    trials = [_THICKEST]
    while trials[-1] > _THINNEST_SHARE * D:
        trials.append(trials[-1] / _THINNING)
    trials.append(0.0)
    for passing, thinner in pairwise(trials):
        if overshoot(thinner) > 0:
            return root(overshoot, thinner, passing, 1e-11) * (1 + _SAFE_SIDE)
    return _beyond_the_hump(overshoot, trials)


def _beyond_the_hump(overshoot: Overshoot, trials: list[float]) -> float:
    """On a thin wire the loss first rises with thickness, and its peak may pass the limit between two trials."""
    from scipy.optimize import minimize_scalar

    worst = max(range(len(trials)), key=lambda index: overshoot(trials[index]))
    if worst == len(trials) - 1:
        return 0.0
    thinner, thicker = trials[worst + 1], trials[max(worst - 1, 0)]
    bounded = {"bounds": (thinner, thicker), "method": "bounded", "options": {"xatol": 1e-5 * thicker}}
    peak = float(minimize_scalar(lambda trial: -overshoot(float(trial)), **bounded).x)
    return root(overshoot, peak, thicker, 1e-11) * (1 + _SAFE_SIDE) if overshoot(peak) > 0 else 0.0


class _Sizing:
    def __init__(self, arguments: Arguments) -> None:
        self.arguments = arguments
        self.solution_at = cache(self._solution_at)

    def _solution_at(self, thickness: float) -> Solution:
        pipe = {name: self.arguments[name] for name in ("L", "T_in", "k")}
        return loss.CYLINDER_LOSS.solve_afresh(metre_of_pipe(self.arguments, thickness=thickness, **pipe))

    def for_surface(self) -> float:
        T_in, T_inf, limit = (self.arguments[name] for name in ("T_in", "T_inf", "T_s"))
        if (T_in - T_inf) * (limit - T_inf) < 0:
            side = "above" if T_in > T_inf else "below"
            raise ConvectError(
                f"No insulation brings the surface between T_inf = {short(T_inf)} and T_s = {short(limit)}, because "
                f"the contents are {side} T_inf. The limit must be {side} it too."
            )
        direction = math.copysign(1, T_in - T_inf or limit - T_inf)
        T_rest = resting_temperature({**self.arguments, "thickness": _THICKEST})
        if direction * (T_rest - limit) > 0:
            facts = (
                f"No insulation meets the limit T_s = {short(limit)} °C. Radiation with T_surr alone takes the surface "
                f"of thick insulation to {short(T_rest, 4)} °C."
            )
            raise ConvectError(with_remedies(facts, ["Ease the limit, shield the pipe, or lower its emissivity."]))
        return self._meeting("T_s", "°C", lambda T_s: direction * (T_s - limit))

    def for_heat_rate(self) -> float:
        limit = abs(self.arguments["Q"])
        return self._meeting("Q", "W", lambda Q: abs(Q) - limit)

    def _meeting(self, output: str, unit: str, past_limit: Callable[[float], float]) -> float:
        def overshoot(thickness: float) -> float:
            return past_limit(*self.solution_at(thickness).values(output))

        if overshoot(_THICKEST) > 0:
            (best,) = self.solution_at(_THICKEST).values(output)
            facts = (
                f"No usual thickness meets the limit {output} = {short(self.arguments[output])} {unit}. "
                f"Even {short(_THICKEST)} m of insulation gives {short(best, 4)} {unit}."
            )
            raise ConvectError(with_remedies(facts, ["Ease the limit, or choose insulation with a lower k."]))
        return _least_thickness(overshoot, self.arguments["D"])

    def findings(self) -> Findings:
        ways = {"T_s": self.for_surface, "Q": self.for_heat_rate}
        needed = {output: way() for output, way in ways.items() if self.arguments[output] is not None}
        if not needed:
            raise ConvectError("There is no limit to meet. Give T_s, Q or both.", VALUE)
        deciding = max(needed, key=needed.__getitem__)
        solution = self.solution_at(needed[deciding])
        remarks: list[Remark] = [remark for output in needed for remark in solution.outcome(output).remarks]
        if "T_s" in needed:  # the thickness for a surface temperature goes nearly as 1/h, so h's strict limits count
            remarks += [remark for remark in solution.outcome("h").remarks if remark.code != RemarkCode.PHASE_CHANGE]
        remarks[:0] = line_checks.on_insulation(self.arguments)
        note = f"These steps give {deciding} at the thickness found, from which on the limit is met."
        outcome = Outcome(needed[deciding], worst_of_each(remarks))
        return Findings({"thickness": outcome}, Worked(solution, deciding, note))


class _Insulation(Study):
    scope = "that of CYLINDER_LOSS; a thickness of up to 2 m"
    answer = "thickness"

    def solve_afresh(self, arguments: Arguments) -> Findings:
        return _Sizing(arguments).findings()


CYLINDER_INSULATION = _Insulation(
    "CYLINDER_INSULATION(fluid, V, D, L, T_inf, emissivity, T_in, k, [T_s], [Q], [T_surr], [p], [extrapolate])",
    """Thickness of insulation that a horizontal pipe needs, for a limit on its surface temperature or its heat rate.
    It is the least thickness from which on, by CYLINDER_LOSS, the surface stays between T_inf and T_s, and the heat
    rate below Q in size. It is 0 if every thickness passes. On a thin wire the loss first rises with thickness.
    Against sweating, give DEW_POINT as T_s.""",
    loss.WIND,
    loss.PIPE_DIAMETER,
    INSULATION_K,
    QUANTITIES["T_in"].but("Temperature of the pipe"),
    QUANTITIES["T_s"].but("Limit on the surface temperature", omitted="no limit"),
    QUANTITIES["Q"].but("Limit on the size of the heat rate, for the length L", omitted="no limit"),
)
