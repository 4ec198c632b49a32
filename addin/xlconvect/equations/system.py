"""A System states a whole problem as named equations, over look-ups and at most one root.

    system = System(["V", "D", "T"])
    nu = system.step("nu", LookUp("nu", Symbol("T")))
    Re = system.step("Re", Symbol("V") * Symbol("D") / nu)
    system.solve({"V": 8, "D": 0.1, "T": 20}, {"": air}, texts={}).outcome("Re")

An output is subject to the checks in the steps that lead to it, and to those that are assumed throughout.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from . import compiling
from .compiling import FAILURES, Compiled
from .equation import Equation
from .limits import Check, Require, distinct_checks, trees_of, valid, without_checks
from .outcome import NO_RESULT, ConvectError, Outcome, Status
from .printing import PROSE
from .quantity import Domain, Quantity
from .roots import Trial, first_crossing, root
from .tree import Expr, Symbol, Term, comparisons_in, symbols_in, wrap
from .working import Line, working

Table = Callable[[str, float], float]  # it gives the named entry at a point
Tables = Mapping[str, Table]  # by the name that a LookUp gives
_RESULT = Quantity("value", "An output", domain=Domain.ANY)
# The search for the nearest root starts well short of the guess and goes in small steps, so as not to pass one.
_FINE_GUESS_DIVISOR = 4
_FINE_LONGEST_FIRST_STEP = 5
_FINE_GROWTH = 1.15
_COARSE_GROWTH = 3  # if any root will do, the search only has to bracket it
_SHORTEST_FIRST_STEP = 1e-12  # a first step of 0 would never grow


class NoRoot(Exception):
    pass


class Root(NamedTuple):
    """A root is the value of `unknown` at which `balance`, which rises with it, is 0. The search goes out from 0."""

    unknown: str
    balance: str
    guess: Expr  # worked out with the unknown at 0
    low: Expr
    high: Expr
    nearest: bool  # there may be several, and the one nearest 0 is wanted


@dataclass
class System:
    inputs: Sequence[str]
    steps: dict[str, Expr] = field(default_factory=dict)  # each uses inputs, the unknown, and earlier steps
    root: Root | None = None
    assumed: list[Check] = field(default_factory=list)
    governed: dict[str, list[Check]] = field(default_factory=dict)  # by step; these may use later steps too
    on_outputs: dict[str, list[Check]] = field(default_factory=dict)  # these do not pass on to later steps
    _plans: dict[str, "_Plan"] = field(default_factory=dict)
    _procedures: dict[tuple[str, ...], Compiled] = field(default_factory=dict)

    # These methods state the problem.

    def step(self, name: str, term: Term) -> Symbol:
        assert name not in self.steps and name not in self.inputs, name
        self.steps[name] = wrap(term)
        return Symbol(name)

    def assume(self, *checks: Check) -> None:
        self.assumed += checks

    def govern(self, step: Symbol, *checks: Check) -> None:
        self.governed.setdefault(step.name, []).extend(checks)

    def check_outputs(self, outputs: Iterable[str], *checks: Check) -> None:
        """Add checks that apply only when one of these is the output that is asked for."""
        for output in outputs:
            self.on_outputs.setdefault(output, []).extend(checks)

    def find(self, unknown: Symbol, balance: Symbol, guess: Expr, low: Term, high: Term, nearest: bool = False) -> None:
        self.root = Root(unknown.name, balance.name, guess, wrap(low), wrap(high), nearest)

    # These methods use what has been stated.

    @property
    def given(self) -> list[str]:
        """Return the names that the steps start from: the inputs, and the unknown if there is one."""
        return [*self.inputs, self.root.unknown] if self.root else list(self.inputs)

    def leading_to(self, names: Iterable[str], through_root: bool = False) -> list[str]:
        """Return these steps and those that they use, in order."""
        needed = set(names)
        for name in reversed(self.steps):
            if name in needed:
                needed |= symbols_in(self.steps[name])
        if through_root and self.root and self.root.unknown in needed:
            return self.leading_to([*needed, self.root.balance])
        return [name for name in self.steps if name in needed]

    def checks_on(self, output: str) -> list[Check]:
        steps = self.leading_to([output], through_root=True)
        own = [check for name in steps for check in distinct_checks(self.steps[name])]
        governing = [check for name in steps for check in self.governed.get(name, ())]
        return [*own, *self.assumed, *governing, *self.on_outputs.get(output, ())]

    def plan(self, output: str) -> "_Plan":
        if output not in self._plans:
            self._plans[output] = _Plan(self, output)
        return self._plans[output]

    def procedure(self, wanted: tuple[str, ...]) -> Compiled:
        """Return a function of the tables and `given`, which gives the values of these steps."""
        if wanted not in self._procedures:
            steps = {name: self.steps[name] for name in self.leading_to(wanted)}
            self._procedures[wanted] = compiling.procedure(self.given, steps, [Symbol(name) for name in wanted])
        return self._procedures[wanted]

    @cached_property
    def _preconditions(self) -> Equation:
        """Gather the checks on the inputs alone, so that an impossible input is named before a step fails on it."""
        checks = [check for tree in self.steps.values() for check in distinct_checks(tree)] + self.assumed
        on_inputs = [
            check
            for check in checks
            if isinstance(check, Require)
            and check.status == Status.INVALID
            and symbols_in(*trees_of(check)) <= set(self.inputs)
        ]
        return Equation(_RESULT, tuple(self.inputs), valid(1, *on_inputs))

    def kernel(self, output: str) -> Compiled:
        """Compile a function of the tables and `given`, which gives the output and whether it is OK or a NOTE."""
        plan = self.plan(output)
        is_usable = self._preconditions.better_than(Status.OUTSIDE) & plan.equation.better_than(Status.OUTSIDE)
        steps = {name: self.steps[name] for name in plan.steps}
        return compiling.procedure(self.given, steps, [Symbol(output), is_usable])

    @cached_property
    def _balance(self) -> "_Balance":
        return _Balance(self)

    def solve(self, inputs: Mapping[str, float], tables: Tables, texts: Mapping[str, str]) -> "Solution":
        """Check the inputs, and find the root if there is one. `texts` fill the gaps in the checks' sentences."""
        numbers = [inputs[name] for name in self.inputs]
        self._preconditions.run(numbers, texts)
        if self.root:
            try:
                numbers.append(self._balance.solve(numbers, tables))
            except ConvectError:
                raise
            except FAILURES:
                raise ConvectError(NO_RESULT) from None
        return Solution(self, numbers, tables, texts)


class _Plan:
    """A plan holds the compiled steps that one output and its checks need."""

    def __init__(self, system: System, output: str) -> None:
        checks = system.checks_on(output)
        in_checks = symbols_in(*(tree for check in checks for tree in trees_of(check)))
        self.shown = system.leading_to([output], through_root=True)
        self.steps = system.leading_to([*self.shown, *in_checks])
        names = (*system.given, *self.steps)
        trees = {name: system.steps[name] for name in self.steps}
        self.values: Compiled = compiling.procedure(system.given, trees, [Symbol(name) for name in names])
        self.equation = Equation(_RESULT, names, valid(Symbol(output), *checks))


class _Balance:
    def __init__(self, system: System) -> None:
        assert system.root is not None
        self.root = found = system.root
        for_balance = {name: system.steps[name] for name in system.leading_to([found.balance])}
        bounds = [found.guess, found.low, found.high]
        for_bounds = {name: system.steps[name] for name in system.leading_to(symbols_in(*bounds))}
        switches = {PROSE(test): test for tree in for_balance.values() for test in comparisons_in(without_checks(tree))}
        self._bounds = compiling.procedure(system.given, for_bounds, bounds)
        self._trial = compiling.procedure(
            system.given, for_balance, [Symbol(found.balance), *(switches.values() if found.nearest else ())]
        )

    def solve(self, numbers: Sequence[float], tables: Tables) -> float:
        at_zero = self._trial(tables, *numbers, 0.0)[0]
        if at_zero == 0:
            return 0.0
        sign = -math.copysign(1, at_zero)
        guess, low, high = self._bounds(tables, *numbers, 0.0)
        reach = abs(high if sign > 0 else low)

        def trial(distance: float) -> Trial:
            balance, *piece = self._trial(tables, *numbers, sign * distance)
            return Trial(sign * balance, tuple(piece))

        if self.root.nearest:
            first_step = min(abs(guess) / _FINE_GUESS_DIVISOR, _FINE_LONGEST_FIRST_STEP)
            found = first_crossing(trial, _growing_distances(first_step, _FINE_GROWTH, reach))
            if found is None:
                raise NoRoot
            return sign * found.x
        grid = _growing_distances(abs(guess), _COARSE_GROWTH, reach)
        return sign * _any_crossing(lambda x: trial(x).residual, grid, sign * at_zero)


def _growing_distances(first: float, growth: float, reach: float) -> Iterator[float]:
    """Yield distances from 0 that grow geometrically, up to `reach`."""
    yield 0.0
    distance = max(first, _SHORTEST_FIRST_STEP)
    while distance < reach:
        yield distance
        distance *= growth
    yield reach


def _any_crossing(residual: Callable[[float], float], grid: Iterator[float], at_start: float) -> float:
    known = {next(grid): at_start}
    for x in grid:
        before, known[x] = max(known), residual(x)
        if known[x] >= 0:
            return root(lambda x: known[x] if x in known else residual(x), before, x, tolerance=1e-13)
    raise NoRoot


class Solution(NamedTuple):
    system: System
    given: Sequence[float]
    tables: Tables
    texts: Mapping[str, str]

    def values(self, *steps: str) -> Sequence[float]:
        """Return the values of these steps, without trying any check."""
        return self._run(self.system.procedure(steps))

    def _values(self, output: str) -> Sequence[Any]:
        return self._run(self.system.plan(output).values)

    def _run(self, procedure: Compiled) -> Sequence[Any]:
        try:
            values: Sequence[Any] = procedure(self.tables, *self.given)
        except ConvectError:
            raise
        except FAILURES:
            raise ConvectError(NO_RESULT) from None
        return values

    def outcome(self, output: str) -> Outcome:
        return self.system.plan(output).equation.run(self._values(output), self.texts)

    def equation(self, output: str) -> tuple[Equation, Sequence[Any]]:
        """Return the output's checks, and the numbers that they are tried on."""
        return self.system.plan(output).equation, self._values(output)

    def working(self, output: str) -> dict[str, list[Line]]:
        """Return the lines of each step that leads to the output, in order."""
        plan, values = self.system.plan(output), self._values(output)

        def evaluate(part: Expr) -> Any:
            return plan.equation.evaluate(part, values, self.tables)

        return {name: working(name, self.system.steps[name], evaluate) for name in plan.shown}
