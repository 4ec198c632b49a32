"""BANK_TEMP finds the wall temperature at which BANK_FLOW gives a heat rate."""

import math
from collections.abc import Callable
from functools import cache

from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import ConvectError, Outcome, Remark, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN
from xlconvect.equations.roots import root
from xlconvect.equations.system import Solution

from .bank_flow import BANK_FLOW
from .convection import BALANCE_TOLERANCE
from .flow import HIGHEST_EXCESS
from .remark_codes import RemarkCode
from .studies import Findings, RepeatedProblem
from .whole_problem import Worked

_GROWTH = 1.5  # of each trial's distance from T_in, until the heat rate is passed
_LEAST_STEP = 1e-12  # K; a first trial of 0 would never grow
_NO_ROOT = "No wall temperature above absolute zero and below 1e5 °C gives this Q. Check Q, or raise V or the area."


def _excess(heat_rate_at: Callable[[float], float], Q: float, guess: float, T_in: float) -> float:
    """Return the wall's excess over T_in at which the bank gives Q."""
    reach = HIGHEST_EXCESS if Q > 0 else T_in + KELVIN
    near, far = 0.0, min(abs(guess), reach)
    while heat_rate_at(math.copysign(far, Q)) / Q < 1:
        if far == reach:
            raise ConvectError(_NO_ROOT)
        near, far = far, min(far * _GROWTH + _LEAST_STEP, reach)
    return math.copysign(root(lambda size: heat_rate_at(math.copysign(size, Q)) / Q - 1, near, far, 1e-12), Q)


class _BankTemperature(RepeatedProblem):
    streams = BANK_FLOW.streams
    answer = "T_s"

    def solve_afresh(self, arguments: Arguments) -> Findings:
        T_in, Q = arguments["T_in"], arguments["Q"]

        @cache
        def solution_at(excess: float) -> Solution:
            return BANK_FLOW.solve_afresh({**arguments, "T_s": T_in + excess})

        def heat_rate_at(excess: float) -> float:
            capacity, effectiveness = solution_at(excess).values("capacity", "effectiveness")
            return capacity * effectiveness * excess

        excess = _excess(heat_rate_at, Q, Q / heat_rate_at(1), T_in) if Q else 0.0
        solution = solution_at(excess)
        remedy = "Change Q or p. Extrapolation holds the properties at that limit."
        remarks = tuple(
            remark._replace(remedy=remedy) if remark.code == RemarkCode.PHASE_CHANGE else remark
            for remark in solution.outcome("Q").remarks
        )
        if Q and (miss := abs(heat_rate_at(excess) / Q - 1)) > BALANCE_TOLERANCE:
            text = (
                "The solution falls in a step between two bands of the correlation, and is taken there. "
                f"One band's heat rate differs from Q by {short(100 * miss, 2)}%."
            )
            remarks += (Remark(Status.NOTE, text, code=RemarkCode.BETWEEN_BANDS),)
        note = f"T_s = {short(T_in + excess)} is the wall temperature at which these steps give Q."
        outcomes = {"T_s": Outcome(T_in + excess, remarks), "T_out": solution.outcome("T_out")}
        return Findings(outcomes, Worked(solution, "Q", note))


BANK_TEMP = _BankTemperature(
    "BANK_TEMP(fluid, V, layout, D, S_T, S_L, rows, columns, L, T_in, Q, [method], [p], [extrapolate])",
    """Wall temperature at which a tube bank sheds Q in all, as in a pack of round cells.
    It is BANK_FLOW's T_s, which is the same for every tube. Where each tube sheds the same heat instead, the last row
    is hotter than this.""",
    BANK_FLOW.heat,
    *(BANK_FLOW.params[name] for name in ("D", "S_T", "S_L", "L")),
)
