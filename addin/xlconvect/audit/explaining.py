"""Explain one call of ours: its equation with the numbers put in, its place in its range, and the other methods."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from xlconvect.cells.advice import alternatives
from xlconvect.cells.calling import CellFunction, Scalars
from xlconvect.cells.facts import Facts, facts, with_legend
from xlconvect.cells.values import Error, Value, for_json
from xlconvect.equations.compiling import FAILURES
from xlconvect.equations.equation import Equation, Numbers
from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.printing import PROSE, short
from xlconvect.equations.tree import Expr
from xlconvect.equations.working import Line, working
from xlconvect.fluids.fluid import Fluid
from xlconvect.fluids.names import fluid_named
from xlconvect.physics.problems.whole_problem import WholeProblem
from xlconvect.physics.quantities import unit_of


class Gauge(NamedTuple):
    """A gauge shows where a call sits on one quantity of its range."""

    name: str
    value: float
    low: float | None
    high: float | None


class Output(NamedTuple):
    """An output is one of a whole problem's results."""

    name: str
    value: Value
    unit: str


@dataclass
class Explanation:
    facts: Facts = field(default_factory=lambda: Facts("", "", "", "", ""))
    unit: str = ""
    arguments: Arguments = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)  # the working of the equation, or of a problem's correlation
    whole: list[Line] = field(default_factory=list)  # every step of a whole problem
    gauges: list[Gauge] = field(default_factory=list)
    steps: list[Output] = field(default_factory=list)
    notation: str = ""
    alternatives: dict[str, float | str] = field(default_factory=dict)

    def as_json(self) -> dict[str, object]:
        explanation: dict[str, object] = {
            **self.facts._asdict(),
            "unit": self.unit,
            "arguments": self.arguments,
            "worked": "; ".join(map(str, self.lines)),
            "alternatives": self.alternatives,
        }
        if self.steps:
            explanation["steps"] = [[name, for_json(value), unit] for name, value, unit in self.steps]
        if self.whole:
            explanation["working"] = list(map(str, self.whole))
        if self.notation:
            explanation["notation"] = self.notation
        return explanation


def explain(entry: CellFunction, args: Scalars | None) -> Explanation:
    """Explain as much of a call as its arguments allow. `args` is None if the call was not evaluated."""
    explanation, function = Explanation(), entry.function
    if not function.methods or entry.takes_whole_ranges:
        return explanation
    arguments: Arguments = {}
    if args is not None and Error not in map(type, args):
        with suppress(*FAILURES):
            arguments = entry.read(args)
    if arguments or len(function.methods) == 1:
        with suppress(ConvectError):
            words = [arguments[name] for name in function.words if arguments.get(name)]
            explanation.facts = _facts(function, function.chosen(arguments).name, *words)
    if "fluid" in arguments:
        with suppress(ConvectError):
            explanation.facts = _with_fluid_source(explanation.facts, entry, fluid_named(arguments["fluid"]))
    if "fluid_i" in arguments:
        with suppress(ConvectError):
            source = f"{explanation.facts.source}. Properties inside: {fluid_named(arguments['fluid_i']).source}"
            explanation.facts = explanation.facts._replace(source=source)
    explanation.unit = entry.unit(arguments)
    explanation.arguments = {name: value for name, value in arguments.items() if value is not None}
    if arguments or not entry.params:
        with suppress(*FAILURES):  # an impossible call has no working
            _add_working(explanation, entry, arguments)
        explanation.alternatives = alternatives(function, function.for_one_value(arguments))
    return explanation


@cache
def _facts(function: Function, method: str, *words: str) -> Facts:
    method_facts = facts(function, function.methods[method], words)
    return method_facts._replace(range=with_legend(method_facts.range))


def _with_fluid_source(method_facts: Facts, entry: CellFunction, fluid: Fluid) -> Facts:
    if entry.name == "FLUID_PROP":
        return method_facts._replace(source=fluid.source)
    return method_facts._replace(source=f"{method_facts.source}. Properties: {fluid.source}")


def _add_working(explanation: Explanation, entry: CellFunction, arguments: Arguments) -> None:
    function = entry.function
    if isinstance(function, WholeProblem):
        _add_problem_working(explanation, entry, function, arguments)
        return
    equation = function.equation(arguments)
    if equation is None:
        return
    unpacked = function.unpacked(arguments)
    numbers = [unpacked[name] for name in equation.inputs]
    equation.run(numbers)
    explanation.lines = working(equation.result.name, equation.tree, lambda part: equation.evaluate(part, numbers))
    explanation.gauges = _gauges(equation, numbers)
    explanation.notation = "" if equation.is_arithmetic else function.notation
    explanation.facts = explanation.facts._replace(equation=equation.text)
    if equation.range:
        explanation.facts = explanation.facts._replace(range=with_legend(equation.range))


def _add_problem_working(
    explanation: Explanation, entry: CellFunction, problem: WholeProblem[Any], arguments: Arguments
) -> None:
    solution, output, note = problem.worked(arguments)
    root, by_step = solution.system.root, solution.working(output)
    explanation.whole = [line for lines in by_step.values() for line in lines]
    explanation.lines = by_step.get("Nu_bank") or by_step.get("Nu", [])
    explanation.gauges = _gauges(*solution.equation(output))
    if root and root.balance in by_step:
        note = f"{root.unknown} = {short(solution.given[-1])} is the value that makes the balance 0. {note}"
    explanation.notation = note.strip()
    solved = problem.solve(arguments)
    for name in problem.listed_outputs(solved):
        with suppress(ConvectError):
            explanation.steps.append(Output(name, entry.shown(solved.outcome(name), arguments).value, unit_of(name)))


def _gauges(equation: Equation, numbers: Numbers) -> list[Gauge]:
    gauges: dict[str, Gauge] = {}
    for limit in equation.limits:
        if limit.advisory or not (limit.when is None or equation.evaluate(limit.when, numbers)):
            continue
        name = PROSE(limit.subject)
        gauge = gauges.get(name) or Gauge(name, equation.evaluate(limit.subject, numbers), None, None)
        low, high = (equation.evaluate(x, numbers) if isinstance(x, Expr) else x for x in (limit.low, limit.high))
        gauges[name] = gauge._replace(low=low or gauge.low, high=high or gauge.high)
    return list(gauges.values())
