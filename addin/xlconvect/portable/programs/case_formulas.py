"""Write the steps and checks of one case of a function, in which its words and optional arguments are chosen."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from xlconvect.equations.function import Function
from xlconvect.equations.limits import rules_of
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.rules import Rule
from xlconvect.equations.system import System
from xlconvect.equations.tree import Symbol
from xlconvect.fluids.fluid import Medium
from xlconvect.literals import quoted
from xlconvect.physics.problems.problem import Problem
from xlconvect.physics.problems.stream import AMBIENT
from xlconvect.portable.cases import GIVEN, closed_equation
from xlconvect.portable.operands import NoNativeForm

from .searching import BALANCE, GUESS, LIMIT, UNKNOWN
from .steps import CasePrinter, Steps, entry_of, ref

_FILLERS = AMBIENT.texts("the fluid", "below the span of its phase", "above the span of its phase")
# At these values, optional arguments of the heat-loss functions have no effect. That spares a case for each blank.
NEUTRAL: list[dict[str, str]] = [
    {"thickness": "0", "k": "1"},
    {"R_in": "0"},
    {"q_in": "0"},
    {"R_out": "0"},
    {"roughness": "0"},
    {"T_surr": ref("T_inf")},
    {"angle": "90"},
]


class Objection(NamedTuple):
    status: Status
    reason: str


class CaseFormulas(NamedTuple):
    """These are one case's formulas. `_answer` is the value; `_usable` and `_native` are 1 unless there is none."""

    steps: Steps
    tests: Mapping[Objection, str] = {}  # what must hold, or else the call gets that finding


REFUSED = CaseFormulas({"_native": "1"})
_NOT_NATIVE = CaseFormulas({"_usable": "1"})
_HAS_ANSWER = {"_usable": "1", "_native": "1"}


def _finding(rule: Rule) -> Objection:
    return Objection(rule.status, rule.general_sentence(_FILLERS))


def _tests(rules: Iterable[Rule], printer: CasePrinter) -> list[tuple[Objection, str]]:
    return [(_finding(rule), "0" if rule.holds is None else printer.formula(rule.holds)) for rule in rules]


def _all_of(tests: Iterable[tuple[Objection, str]]) -> dict[Objection, str]:
    grouped: dict[Objection, list[str]] = defaultdict(list)
    for finding, test in dict.fromkeys(tests):
        grouped[finding].append(f"({test})")
    return {finding: "*".join(factors) for finding, factors in grouped.items()}


def equation_case(function: Function, arguments: Mapping[str, Any], printer: CasePrinter) -> CaseFormulas:
    try:
        equation = closed_equation(function, arguments)
    except NoNativeForm:
        return _NOT_NATIVE
    answer, tests = printer.formula(equation.tree), _all_of(_tests(equation.rules, printer))
    return CaseFormulas({**printer.steps, **_HAS_ANSWER, "_answer": answer}, tests)


def outputs_of(problem: Problem) -> tuple[str, ...]:
    return problem.params["output"].words if "output" in problem.params else (problem.answer,)


def problem_case(problem: Problem, arguments: Mapping[str, Any], medium: Medium, printer: CasePrinter) -> CaseFormulas:
    system, outputs = problem.system(arguments, [medium]), outputs_of(problem)
    steps = {name: printer.formula(tree) for name, tree in system.steps.items()}
    if root := system.root:
        low, high = printer.formula(root.low), printer.formula(root.high)
        steps |= {root.unknown: ref(UNKNOWN), BALANCE: ref(root.balance), GUESS: printer.formula(root.guess)}
        steps[LIMIT] = f"IF({ref(root.balance)}<0,{high},{low})"
    steps["_method_name"] = quoted(problem.chosen(arguments).name)
    others = {"method": "_method_name", "status": problem.answer}
    steps["_answer"] = f"CHOOSE(‹_output›,{','.join(ref(others.get(name, name)) for name in outputs)})"

    given = [name for name in system.inputs if name in problem.params]
    domains = [each for name in given for each in problem.params[name].domain.requirements(Symbol(name))]
    tests = _tests((rule for domain in domains for rule in rules_of(domain)), printer)
    possible_outputs = [arguments["output"]] if arguments.get("output") else outputs
    by_output = _tests_by_output(problem, system, possible_outputs, printer)
    for finding, test in dict.fromkeys(pair for pairs in by_output for pair in pairs):
        counts = [int((finding, test) in pairs) for pairs in by_output]
        tests.append(
            (finding, test if all(counts) else f"IF({printer.shared(entry_of(counts, '‹_output›'))},{test},1)")
        )
    return CaseFormulas({**printer.steps, **_HAS_ANSWER, **steps}, _all_of(tests))


def _tests_by_output(
    problem: Problem, system: System, outputs: Sequence[str], printer: CasePrinter
) -> list[list[tuple[Objection, str]]]:
    def tests_on(output: str) -> list[tuple[Objection, str]]:
        return _tests((rule for check in system.checks_on(output) for rule in rules_of(check)), printer)

    overall = tests_on(problem.answer)
    impossible = [(finding, test) for finding, test in overall if finding.status == Status.INVALID]
    if name := problem.noted_output:
        remark = Objection(Status.NOTE, f"{name} is out of its range, or has a note of its own.")
        overall += [(remark, test) for finding, test in tests_on(name) if (finding, test) not in overall]
    special = {"method": impossible, "status": overall}
    return [special[name] if name in special else tests_on(name) for name in outputs]


def with_neutral_numbers(
    problem: Problem, words: Mapping[str, str], given: frozenset[str], optional: Iterable[str]
) -> frozenset[str]:
    """Add to the numbers given those of `optional` that can take a neutral value without adding or removing a root."""

    def has_root(numbers: frozenset[str]) -> bool | None:
        try:
            return problem.system({**words, **dict.fromkeys(numbers, GIVEN)}, [Medium.GAS]).root is not None
        except ConvectError:
            return None

    needs_root, available = has_root(given), given.union(optional)
    for group in NEUTRAL:
        if needs_root is not None and available.issuperset(group) and has_root(given.union(group)) == needs_root:
            given = given.union(group)
    return given
