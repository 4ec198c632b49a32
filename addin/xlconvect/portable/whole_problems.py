"""Lay a whole problem out on the working sheet, with its properties from tables and its root by repeated trials."""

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

from .operands import Argument, NoNativeForm, Wanted, constant
from .programs import searching
from .programs.calls import CHECK, RESULT, Fluids, Known, program, typed
from .programs.case_formulas import outputs_of
from .programs.searching import BALANCE, GUESS, LIMIT, START, UNKNOWN
from .programs.steps import Steps, dependents_of, filled, leading_to, ref
from .property_tables import NO_SPEED_OF_SOUND, Tables, interpolated
from .working import Working

MAX_ROWS = 20_000  # of the working sheet; once it has more, further problems are frozen
_TRIVIAL_STEP = re.compile(r'‹\w+›|[\d.]+|"[^"]*"')  # a step that needs no cell


class _FluidSetting(NamedTuple):
    """A call is tied to this fluid, pressure and phase."""

    fluid: Fluid
    p: float
    span: Span


class _Program(NamedTuple):
    steps: Steps
    on_root: set[str]  # the steps that each trial works out afresh


class Problems:
    def __init__(self, tables: Tables, working: Working) -> None:
        self.tables, self.working = tables, working
        self._programs: dict[tuple[str, Known, _FluidSetting], _Program] = {}

    @property
    def has_room(self) -> bool:
        return self.working.row <= MAX_ROWS

    def formula(self, entry: CellFunction, given: Mapping[str, Argument], wanted: Wanted, label: str) -> str:
        """Write the call, which holds while its fluid and pressure stay the same. Its references must be absolute."""
        problem = entry.function
        assert isinstance(problem, Problem)
        current = _current_arguments(entry, given)
        if isinstance(current.get("k"), str):  # a table
            raise NoNativeForm
        setting = _setting(problem, current)
        if is_between_bands(problem, current):
            raise NoNativeForm
        key = entry.name, _known(entry, given, current), setting
        if key not in self._programs:
            steps = program(entry, key[1], self._fluids(problem, setting))
            self._programs[key] = _Program(steps, dependents_of(steps, UNKNOWN))
        self.tables.use(setting.fluid, setting.p, _temperatures_in_use(problem, current))

        inputs = {typed(name): arg.text for name, arg in given.items()}
        inputs |= {
            typed(name): constant(current[name]) for name, arg in given.items() if arg.literal and name in current
        }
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

    def _fluids(self, problem: Problem, setting: _FluidSetting) -> Fluids:
        fluid, p, span = setting

        def look_up(entry: str, at: str) -> str:
            if entry == "sound" and math.isinf(fluid.state((span.low.T + span.high.T) / 2, p, span).sound):
                return NO_SPEED_OF_SOUND
            columns = self.tables.columns(fluid, p, entry, [])
            if columns is None:
                raise NoNativeForm
            return interpolated(columns, at)

        inlet = ref(problem.inlet)
        elsewhere = [
            f"({inlet}>{constant(other.low.T)})*({inlet}<{constant(other.high.T)})"
            for other in fluid.spans(p)
            if other != span
        ]
        steps = {"p": constant(p), "T_min": constant(span.low.T), "T_max": constant(span.high.T), "_state": "1"}
        steps["_held"] = f"{'+'.join(elsewhere)}=0" if elsewhere else "1"
        return Fluids(steps, [span.medium], look_up)


def gives_table(entry: CellFunction, given: Mapping[str, Argument]) -> bool:
    return "output" in entry.params and given["output"].value in (None, "")


def _current_arguments(entry: CellFunction, given: Mapping[str, Argument]) -> dict[str, Any]:
    current = {}
    for name, arg in given.items():
        with suppress(ConvectError):
            current[name] = entry.readers[name](arg.value)
    return current


def _setting(problem: Problem, current: Mapping[str, Any]) -> _FluidSetting:
    if "fluid" not in current or "p" not in current or (current["p"] is not None and current["p"] <= 0):
        raise NoNativeForm
    fluid, p = fluid_named(current["fluid"]), current["p"] or ATMOSPHERE
    spans = fluid.spans(p)
    if not spans:
        raise NoNativeForm
    T_inlet = current.get(problem.inlet, math.nan)
    span = next((span for span in spans if span.holds(T_inlet)), spans[-1])
    return _FluidSetting(fluid, p, span)


def _known(entry: CellFunction, given: Mapping[str, Argument], current: Mapping[str, Any]) -> Known:
    written = [entry.params[name] for name, arg in given.items() if arg.literal and name in current]
    numbers = [param.name for param in written if param.kind == Kind.NUMBER]
    calculated = [name for name, arg in given.items() if arg.numeric]
    return Known(
        words=tuple((param.name, current[param.name]) for param in written if param.kind == Kind.WORD),
        given=frozenset([*calculated, *(name for name in numbers if current[name] is not None)]),
        omitted=frozenset(name for name in numbers if current[name] is None),
    )


def is_between_bands(problem: Problem, arguments: Mapping[str, Any]) -> bool:
    """Tell whether the balance jumps over 0 between two bands, where no secant can settle."""
    if len(arguments) < len(problem.params):
        return False
    try:
        remarks = problem.solve(arguments).outcome(problem.answer).remarks
    except ConvectError:
        return False
    return any(remark.code == RemarkCode.BETWEEN_BANDS for remark in remarks)


def _temperatures_in_use(problem: Problem, current: Mapping[str, Any]) -> list[float]:
    """List the temperatures at which the solution takes its properties."""
    temperatures: list[float] = []
    if len(current) < len(problem.params):
        return temperatures
    with suppress(ConvectError):
        solution = problem.solve(current)
        ((suffix, table),) = solution.tables.items()

        def recording_table(name: str, T: float) -> float:
            temperatures.append(T)
            return table(name, T)

        solution._replace(tables={suffix: recording_table}).equation(problem.answer)
    return temperatures


class _Layout:
    """A layout gives each step of a program a cell."""

    def __init__(self, plan: _Program, working: Working, label: str, inputs: Mapping[str, str]) -> None:
        self.plan, self.working, self.label = plan, working, label
        self.cells = dict(inputs)
        if BALANCE in plan.steps and UNKNOWN not in inputs:
            self._solve()

    def for_output(self, output: str) -> "_Layout":
        inputs = {name: cell for name, cell in self.cells.items() if name not in self.plan.steps}
        return _Layout(self.plan, self.working, self.label, inputs | {typed("output"): constant(output)})

    def cell(self, name: str) -> str:
        self._lay_out(name, self.cells)
        return self.cells[name]

    def _lay_out(self, wanted: str, cells: dict[str, str]) -> None:
        for name in leading_to(self.plan.steps, [wanted]):
            if name not in cells:
                formula = self.plan.steps[name]
                cells[name] = (
                    filled(formula, cells) if _TRIVIAL_STEP.fullmatch(formula) else self._keep(name, formula, cells)
                )

    def _keep(self, name: str, formula: str, cells: Mapping[str, str]) -> str:
        return self.working.keep(f"{self.label}: {name.strip('_')}", filled(formula, cells))

    def _trial(self, unknown: str, *wanted: str) -> list[str]:
        cells = self.cells | {UNKNOWN: unknown}
        for name in wanted:
            self._lay_out(name, cells)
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
