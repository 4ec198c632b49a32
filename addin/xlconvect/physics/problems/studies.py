"""A study solves a pipe's heat loss many times over: along a line, through time, or for one thickness after another."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from xlconvect.equations.equation import Equation
from xlconvect.equations.function import Arguments
from xlconvect.equations.limits import Check, valid
from xlconvect.equations.outcome import Outcome, Remark, Remarks
from xlconvect.equations.quantity import Quantity
from xlconvect.physics.cylinder import NU_CYLINDER

from . import loss
from .whole_problem import ANY_OUTPUT, WholeProblem, Worked

_OUTSIDE_THE_PIPE = ("fluid", "V", "D", "T_inf", "emissivity", "T_surr", "p")


@dataclass(frozen=True)
class Findings:
    """These are a study's outputs, and the solution that an audit shows in full."""

    outcomes: Mapping[str, Outcome]
    worked: Worked
    worked_for: Mapping[str, Worked] = field(default_factory=dict)  # the outputs that have other steps to show

    def outcome(self, output: str) -> Outcome:
        return self.outcomes[output]


class RepeatedProblem(WholeProblem[Findings]):
    """This kind of whole problem solves another one many times, and keeps what it found."""

    def worked(self, arguments: Arguments) -> Worked:
        findings = self.solve(arguments)
        return findings.worked_for.get(arguments.get("output") or "", findings.worked)

    def listed_outputs(self, solution: Findings) -> list[str]:
        return list(solution.outcomes)


class Study(RepeatedProblem):
    has_own_balance = True

    def __init__(self, signature: str, doc: str, *own: Quantity) -> None:
        super().__init__(signature, doc, NU_CYLINDER, *own)


def checker(inputs: tuple[str, ...], *checks: Check) -> Equation:
    """Return an equation whose outcome has only the remarks of these checks."""
    return Equation(ANY_OUTPUT, inputs, valid(1, *checks))


def metre_of_pipe(arguments: Arguments, **others: object) -> Arguments:
    """Return the arguments of CYLINDER_LOSS for a metre of the pipe in a study, with these others."""
    return {**{name: arguments.get(name) for name in _OUTSIDE_THE_PIPE}, "L": 1.0, **others}


def resting_temperature(arguments: Arguments) -> float:
    """Return the temperature at which the contents neither lose nor gain heat. A cold sky makes it less than T_inf."""
    T_inf: float = arguments["T_inf"]
    if arguments.get("T_surr") in (None, T_inf):
        return T_inf
    jacket = metre_of_pipe(arguments, D=arguments["D"] + 2 * (arguments.get("thickness") or 0))
    (T_s,) = loss.CYLINDER_LOSS.solve_afresh(jacket).values("T_s")
    return T_s


def worst_of_each(remarks: Iterable[Remark]) -> Remarks:
    """Keep one remark of each kind on each quantity: the first of those with the worst status."""
    kept: dict[tuple[str, str], Remark] = {}
    for remark in remarks:
        kind = remark.code, remark.about
        if kind not in kept or remark.status > kept[kind].status:
            kept[kind] = remark
    return tuple(kept.values())
