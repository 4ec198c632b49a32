"""A whole problem, step by step on the working sheet: properties from the tables, and a root by repeated trials."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.values import Value
from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.quantity import Kind
from xlconvect.fluids.fluid import Fluid, Span
from xlconvect.fluids.names import fluid_named
from xlconvect.physics.problems.problem import Problem
from xlconvect.physics.problems.remark_codes import RemarkCode
from xlconvect.physics.quantities import ATMOSPHERE, unit_of
from xlconvect.xlsx.patching import Edit

from .operands import Argument, NotClosed, Wanted, constant
from .programs import searching
from .programs.calls import CHECK, RESULT, Fluids, Known, program, typed
from .programs.case_formulas import outputs_of
from .programs.searching import BALANCE, GUESS, LIMIT, START, UNKNOWN
from .programs.steps import Steps, filled, hanging_on, leading_to, ref
from .property_tables import NO_SPEED_OF_SOUND, Tables, interpolated
from .working import Working

MAX_ROWS = 20_000  # of the working sheet; once it has more, further problems are frozen
_PLAIN = re.compile(r'‹\w+›|[\d.]+|"[^"]*"')  # a step that needs no cell


class _Setting(NamedTuple):
    """The fluid that a call is tied to."""

    fluid: Fluid
    p: float
    span: Span


class _Program(NamedTuple):
    steps: Steps
    on_root: set[str]  # the steps that each trial works out afresh


class Problems:
    def __init__(self, tables: Tables, working: Working) -> None:
        self.tables, self.working = tables, working
        self._programs: dict[tuple[str, Known, _Setting], _Program] = {}

    @property
    def has_room(self) -> bool:
        return self.working.row <= MAX_ROWS

    def formula(self, entry: CellFunction, given: Mapping[str, Argument], wanted: Wanted, label: str) -> str:
        """It holds while the fluid and the pressure stay the same. The arguments must be absolute references."""
        problem = entry.function
        assert isinstance(problem, Problem)
        if len(problem.streams) > 1:
            raise NotClosed
        now = _readable_now(entry, given)
        setting = _setting(problem, now)
        if is_between_bands(problem, now):
            raise NotClosed
        key = entry.name, _known(entry, given, now), setting
        if key not in self._programs:
            steps = program(entry, key[1], self._fluids(problem, setting))
            self._programs[key] = _Program(steps, hanging_on(steps, UNKNOWN))
        self.tables.use(setting.fluid, setting.p, _temperatures_in_use(problem, now))

        inputs = {typed(name): arg.text for name, arg in given.items()}
        inputs |= {typed(name): constant(now[name]) for name, arg in given.items() if arg.literal and name in now}
        inputs[typed("fluid")] = '""'
        layout = _Layout(self._programs[key], self.working, label, inputs)
        if wanted is Wanted.CHECK:
            return layout.cell(CHECK)
        if not gives_table(entry, given):
            return layout.cell(RESULT)
        rows: list[list[Value | Edit]] = [
            [name, Edit(None, layout.for_output(name).cell(RESULT)), unit_of(name)] for name in outputs_of(problem)
        ]
        return self.working.put(rows).absolute

    def _fluids(self, problem: Problem, setting: _Setting) -> Fluids:
        fluid, p, span = setting

        def look_up(entry: str, at: str) -> str:
            if entry == "sound" and math.isinf(fluid.state((span.low.T + span.high.T) / 2, p, span).sound):
                return NO_SPEED_OF_SOUND
            columns = self.tables.columns(fluid, p, entry, [])
            if columns is None:
                raise NotClosed
            return interpolated(columns, at)

        inlet = ref(problem.inlet)
        elsewhere = [
            f"({inlet}>{constant(other.low.T)})*({inlet}<{constant(other.high.T)})"
            for other in fluid.spans(p)
            if other != span
        ]
        steps = {"p": constant(p), "T_min": constant(span.low.T), "T_max": constant(span.high.T), "_state": "1"}
        steps["_held"] = f"{'+'.join(elsewhere)}=0" if elsewhere else "1"
        return Fluids(steps, [span.liquid], look_up)


def gives_table(entry: CellFunction, given: Mapping[str, Argument]) -> bool:
    return "output" in entry.params and given["output"].value in (None, "")


def _readable_now(entry: CellFunction, given: Mapping[str, Argument]) -> dict[str, Any]:
    now = {}
    for name, arg in given.items():
        with suppress(ConvectError):
            now[name] = entry.readers[name](arg.value)
    return now


def _setting(problem: Problem, now: Mapping[str, Any]) -> _Setting:
    if "fluid" not in now or "p" not in now or (now["p"] is not None and now["p"] <= 0):
        raise NotClosed
    fluid, p = fluid_named(now["fluid"]), now["p"] or ATMOSPHERE
    spans = fluid.spans(p)
    if not spans:
        raise NotClosed
    return _Setting(fluid, p, next((span for span in spans if span.holds(now.get(problem.inlet, math.nan))), spans[-1]))


def _known(entry: CellFunction, given: Mapping[str, Argument], now: Mapping[str, Any]) -> Known:
    written = [entry.params[name] for name, arg in given.items() if arg.literal and name in now and name != "output"]
    numbers = [param.name for param in written if param.kind == Kind.NUMBER]
    calculated = [name for name, arg in given.items() if arg.numeric]
    return Known(
        words=tuple((param.name, now[param.name] or param.words[0]) for param in written if param.kind == Kind.WORD),
        given=frozenset([*calculated, *(name for name in numbers if now[name] is not None)]),
        omitted=frozenset(name for name in numbers if now[name] is None),
    )


def is_between_bands(problem: Problem, arguments: Mapping[str, Any]) -> bool:
    """Whether the balance jumps over 0 between two bands, where no secant can settle."""
    if len(arguments) < len(problem.params):
        return False
    try:
        remarks = problem.solve(arguments).outcome(problem.answer).remarks
    except ConvectError:
        return False
    return any(remark.code == RemarkCode.BETWEEN_BANDS for remark in remarks)


def _temperatures_in_use(problem: Problem, now: Mapping[str, Any]) -> list[float]:
    """List the temperatures at which the solution takes its properties."""
    temperatures: list[float] = []
    if len(now) < len(problem.params):
        return temperatures
    with suppress(ConvectError):
        solution = problem.solve(now)
        ((suffix, table),) = solution.tables.items()

        def noting(name: str, T: float) -> float:
            temperatures.append(T)
            return table(name, T)

        solution._replace(tables={suffix: noting}).equation(problem.answer)
    return temperatures


class _Layout:
    """Gives each step of a program a cell."""

    def __init__(self, plan: _Program, working: Working, label: str, inputs: Mapping[str, str]) -> None:
        self.plan, self.working, self.label = plan, working, label
        self.cells = dict(inputs)
        if BALANCE in plan.steps and UNKNOWN not in inputs:
            self._solve()

    def for_output(self, output: str) -> "_Layout":
        inputs = {name: cell for name, cell in self.cells.items() if name not in self.plan.steps}
        return _Layout(self.plan, self.working, self.label, inputs | {typed("output"): constant(output)})

    def cell(self, name: str) -> str:
        self._lay(name, self.cells)
        return self.cells[name]

    def _lay(self, wanted: str, cells: dict[str, str]) -> None:
        for name in leading_to(self.plan.steps, [wanted]):
            if name not in cells:
                formula = self.plan.steps[name]
                cells[name] = filled(formula, cells) if _PLAIN.fullmatch(formula) else self._keep(name, formula, cells)

    def _keep(self, name: str, formula: str, cells: Mapping[str, str]) -> str:
        return self.working.keep(f"{self.label}: {name.strip('_')}", filled(formula, cells))

    def _trial(self, unknown: str, *wanted: str) -> list[str]:
        cells = self.cells | {UNKNOWN: unknown}
        for name in wanted:
            self._lay(name, cells)
        self.cells |= {name: cell for name, cell in cells.items() if name not in self.plan.on_root and name != UNKNOWN}
        return [cells[name] for name in wanted]

    def _solve(self) -> None:
        search = dict(zip(("start", "guess", "limit"), self._trial("0", BALANCE, GUESS, LIMIT), strict=True))
        search["share"] = self._keep("share", searching.FIRST_SHARE, search)
        for _ in range(searching.TRIALS):
            (search["balance"],) = self._trial(self._keep("trial", "‹limit›*‹share›", search), BALANCE)
            search["miss"] = self._keep("miss", searching.MISS, search)
            present = {"last_share": search["share"], "last_miss": search["miss"]}
            search["share"] = self._keep("share", searching.NEXT_SHARE, present | search)
            search |= present
        self.cells |= {START: search["start"], UNKNOWN: self._keep("root", "‹limit›*‹share›", search)}
