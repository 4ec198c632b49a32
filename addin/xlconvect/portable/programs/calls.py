"""The program of a call reads the arguments, picks the case, and ends in a value and a check.

Its inputs are the arguments as typed, by the names that `typed` gives, with "" for a blank.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, product
from typing import NamedTuple

from xlconvect.cells.about import check_text
from xlconvect.cells.calling import CellFunction
from xlconvect.cells.reading import FLAGS
from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import NO_RESULT, NUM, VALUE, ConvectError, Status
from xlconvect.equations.quantity import Kind, Quantity
from xlconvect.fluids.fluid import Medium
from xlconvect.literals import formula_number, quoted
from xlconvect.physics.problems.problem import Problem
from xlconvect.portable.cases import GIVEN, Cases, Switch, word_numbers, word_switch
from xlconvect.portable.operands import word_number

from .case_formulas import (
    NEUTRAL,
    REFUSED,
    CaseFormulas,
    Objection,
    equation_case,
    outputs_of,
    problem_case,
    with_neutral_numbers,
)
from .searching import BALANCE, CONVERGED, MAY_HAVE_ROOT
from .steps import CasePrinter, LookUpFormula, Merger, Steps, entry_of, ref

RESULT, CHECK = "_result", "_check"  # the last steps: what the call gives, and what its CONV_CHECK gives
OK = quoted(check_text(Status.OK, ""))
UNREADABLE = "an input is blank, is not a plain number, is not a known word, or does not go with the others."
NOT_HELD = "this needs the add-in: the workbook does not hold this fluid, phase, pressure or form of the function."
_NOT_CONVERGED = "the balance was not solved here. Its solution may lie in a step between two bands of the correlation."
_NO_PHASE = "the fluid has no data in this phase at the temperature at which it arrives."
_MEDIUM, _IS_REFUSED = "medium", "is_refused"  # these select a case as an argument does
_FLUID_ARGUMENTS = ("fluid", "p")


class Fluids(NamedTuple):
    """This says where a whole problem gets its fluid from."""

    steps: Steps  # p, T_min, T_max; `_held`, whether there are tables for it; `_state`, its place in `media`
    media: Sequence[Medium]
    look_up: LookUpFormula


class Known(NamedTuple):
    """This is what is settled about the arguments beforehand. The less there is, the more cases the program has."""

    words: tuple[tuple[str, str | None], ...] = ()
    given: frozenset[str] = frozenset()  # optional numbers
    omitted: frozenset[str] = frozenset()


def typed(name: str) -> str:
    return f"_typed_{name}"


def invalid(reason: str) -> str:
    return quoted(check_text(Status.INVALID, reason))


def is_blank(name: str) -> str:
    return f'(TRIM({ref(typed(name))})="")'


def first_error(names: Iterable[str]) -> str:
    """Write the formula for the first error value among these arguments, or else empty text."""
    return f"LEFT({'&'.join(ref(typed(name)) for name in names)},0)"


def word_step(param: Quantity) -> str:
    """Write the formula for a word's place in its list, which is an error value for an unknown word."""
    return word_number(ref(typed(param.name)), word_numbers(param))


def _flag_step(name: str) -> str:
    cell = ref(typed(name))
    places = {spelling: int(meaning) for spelling, meaning in {**FLAGS, "": False}.items()}
    return word_number(f'IF({cell}=TRUE,"1",IF({cell}=FALSE,"0",{cell}))', places)


def program(entry: CellFunction, known: Known, fluids: Fluids | None = None) -> Steps:
    """Write a call's steps. A whole problem needs `fluids`; `searching` lists the steps that a root leaves open."""
    return _Writer(entry, known, fluids).steps()


class _Writer:
    def __init__(self, entry: CellFunction, known: Known, fluids: Fluids | None) -> None:
        self.function, self.params, self.known, self.fluids = entry.function, entry.params, known, fluids
        self.problem = entry.function if isinstance(entry.function, Problem) else None
        unread = known.omitted.union(_FLUID_ARGUMENTS if fluids else ())
        self.numbers = [name for name in self.function.numbers if name not in unread]
        self.optional = [name for name in self.numbers if self.params[name].optional and name not in known.given]
        self.words = [name for name in self.function.words if name != "output" and name not in dict(known.words)]
        self.merger = Merger()

    def steps(self) -> Steps:
        steps = self.merger.steps
        steps |= self.fluids.steps if self.fluids else {"_held": "1", "_state": "1"}
        self._read_arguments()
        cases = self._cases()
        self.merger.merge([case.steps for case in cases])
        self._add_result_and_check(cases)
        return steps

    def _read_arguments(self) -> None:
        steps, neutral = self.merger.steps, {name: value for group in NEUTRAL for name, value in group.items()}
        tests = []
        for name in self.numbers:
            cell = ref(typed(name))
            if name in self.optional:
                steps[name] = f"IF({is_blank(name)},{neutral.get(name, '0') if self.problem else '0'},{cell})"
            else:
                steps[name] = cell
            tests.append(f"ISNUMBER({ref(name)})")
        steps |= {f"_{name}": word_step(self.params[name]) for name in self.words}
        steps["_output"] = word_step(self.params["output"]) if "output" in self.params else "1"
        steps["_extrapolate"] = _flag_step("extrapolate") if "extrapolate" in self.params else "0"
        steps["_readable"] = "*".join([*tests, "ISNUMBER(‹_case›+‹_output›+‹_extrapolate›)"])
        steps["_inherited"] = first_error(self.params)

    def _sets_of_numbers(self) -> list[frozenset[str] | None]:
        """Return each set of given numbers with its own equations, or None if it is refused. `_numbers` picks one."""
        always = frozenset(self.numbers).difference(self.optional)
        patterns = product((True, False), repeat=len(self.optional))
        by_blanks = [always.union(compress(self.optional, pattern)) for pattern in patterns]
        if self.problem:
            words = {name: self.params[name].words[0] for name in self.function.words}
            by_blanks = [with_neutral_numbers(self.problem, words, given, self.optional) for given in by_blanks]
        accepted = [given if not self.problem or self._is_accepted(words, given) else None for given in by_blanks]
        distinct = list(dict.fromkeys(accepted))
        bits = [f"{2**place}*{is_blank(name)}" for place, name in enumerate(reversed(self.optional))]
        places = (distinct.index(given) + 1 for given in accepted)
        self.merger.steps["_numbers"] = entry_of(places, "+".join(["1", *bits])) if bits else "1"
        return distinct

    def _is_accepted(self, words: Mapping[str, str], given: frozenset[str]) -> bool:
        assert self.problem is not None
        try:
            self.problem.system({**words, **dict.fromkeys(given, GIVEN)}, [Medium.GAS])
        except ConvectError:
            return False
        return True

    def _cases(self) -> list[CaseFormulas]:
        """Return each case's formulas. The step that is named after a switch, as `_method` is, picks its option."""
        switches = [word_switch(self.params[name]) for name in self.words]
        sets = self._sets_of_numbers()
        options = [{_IS_REFUSED: GIVEN} if given is None else dict.fromkeys(given, GIVEN) for given in sets]
        switches.append(Switch("numbers", options))
        switches.append(Switch("state", [{_MEDIUM: each} for each in self.fluids.media] if self.fluids else [{}]))
        cases = Cases(dict(self.known.words), switches)
        self.merger.steps["_case"] = cases.number_formula(lambda switch: ref(f"_{switch.name}"))
        return [self._case_formulas(case.arguments) for case in cases]

    def _case_formulas(self, arguments: Arguments) -> CaseFormulas:
        if _IS_REFUSED in arguments:
            return REFUSED
        printer = CasePrinter(self.merger, self.fluids.look_up if self.fluids else None)
        try:
            if self.problem:
                return problem_case(self.problem, arguments, arguments[_MEDIUM], printer)
            return equation_case(self.function, arguments, printer)
        except ConvectError:
            return REFUSED

    def _first_finding(self, cases: Sequence[CaseFormulas], status: Status, otherwise: str) -> str:
        """Write the formula for the first finding of this status."""
        findings = dict.fromkeys(finding for case in cases for finding in case.tests if finding.status == status)
        for finding in reversed(findings):
            otherwise = self._add_test(
                self.merger.either([case.tests.get(finding, "1") for case in cases]), finding, otherwise
            )
        return otherwise

    def _add_test(self, test: str, finding: Objection, otherwise: str) -> str:
        formula = f"IF({test},{otherwise},{quoted(check_text(*finding))})"
        name = self.merger.name_for("check", formula)
        self.merger.steps[name] = formula
        return ref(name)

    def _add_result_and_check(self, cases: Sequence[CaseFormulas]) -> None:
        steps, result = self.merger.steps, self.function.result
        steps.setdefault("_answer", "0")
        has_floor = result.kind == Kind.NUMBER and math.isfinite(result.domain.floor)
        physical = f"‹_answer›>={formula_number(result.domain.floor)}" if has_floor else "1-ISERROR(‹_answer›)"
        finding = self._first_finding(cases, Status.OUTSIDE, self._first_finding(cases, Status.NOTE, OK))
        finding = self._add_test(physical, Objection(Status.INVALID, NO_RESULT), finding)
        if self.problem and BALANCE in steps:
            finding = self._add_test(CONVERGED, Objection(Status.INVALID, _NOT_CONVERGED), finding)
            finding = self._add_test(MAY_HAVE_ROOT, Objection(Status.INVALID, self.problem.no_root), finding)
        finding = self._first_finding(cases, Status.INVALID, finding)
        if self.problem:
            inlet = ref(self.problem.inlet)
            in_phase = f"({inlet}>=‹T_min›-1E-09)*({inlet}<=‹T_max›+1E-09)"
            finding = self._add_test(in_phase, Objection(Status.INVALID, _NO_PHASE), finding)
        steps["_finding"] = f"IFERROR({finding},{invalid(NO_RESULT)})"

        failure = f"IF(‹_finding›={invalid(_NOT_CONVERGED)},NA(),{NUM})" if BALANCE in steps else NUM
        value = f'IF((LEFT(‹_finding›,7)="OUTSIDE")*(1-‹_extrapolate›),{NUM},‹_answer›)'
        check = "‹_finding›"
        if self.problem and "output" in self.params:  # "status" is itself a fine result, whatever it says
            is_status = f"(‹_output›={len(outputs_of(self.problem))})"
            value = f'IF({is_status},IF(‹_finding›={OK},"OK",‹_finding›),{value})'
            check = f'IF({is_status}*(1-{is_blank("output")})*(LEFT(‹_finding›,7)<>"INVALID"),{OK},‹_finding›)'
        value = f'IF(LEFT(‹_finding›,7)="INVALID",{failure},{value})'
        steps.setdefault("_usable", "0")
        steps.setdefault("_native", "0")
        steps[RESULT] = guarded(value, unreadable=VALUE, not_held="NA()")
        steps[CHECK] = guarded(check, unreadable=invalid(UNREADABLE), not_held=invalid(NOT_HELD))


def guarded(formula: str, unreadable: str, not_held: str) -> str:
    """Wrap a formula in the tests of its inputs. An error value among the arguments is passed on."""
    readable = f"IF(‹_native›,IF(‹_usable›,{formula},{unreadable}),{not_held})"
    return f"IF(ISERROR(‹_inherited›),‹_inherited›,IF(‹_held›,IF(‹_readable›,{readable},{unreadable}),{not_held}))"
