"""Write steps as the text of LAMBDAs, within Excel's limits.

The steps {"a": "‹x›+1", "b": "‹a›*‹a›"} become `LAMBDA(x,LET(a,x+1,b,a*a,b))`. A long run of steps is cut into
several helpers, each of which ends by calling the next with what it still needs.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.literals import formula_number
from xlconvect.portable.programs import searching
from xlconvect.portable.programs.searching import BALANCE, GUESS, LIMIT, START, UNKNOWN
from xlconvect.portable.programs.steps import Steps, dependents_of, filled, leading_to, ref, uses
from xlconvect.portable.working import within_limits
from xlconvect.xlsx.tokens import NUMBER, TEXT

from .definitions import Definition

_MAX_RUN_LENGTH = 4000  # characters of steps in one helper, which leaves half of Excel's 8,192 for its calls
_MAX_STEPS = 100  # Excel allows 126 variables in a LET
_STORED_PREFIX = "_xlpm."
_NOT_A_NAME = re.compile(r"(?i)[a-z]{1,3}\d+|(r\d*)?(c\d*)?")  # it would be read as a cell, in either style
_SEARCH = "xlc_search_00000001"  # it calls itself, so its name cannot follow from its text
_MAX_TRIALS = 30  # the search stops sooner once it has converged


def call(name: str, arguments: Sequence[str]) -> str:
    return f"{name}({','.join(arguments)})"


def lambda_of(parameters: Sequence[str], body: str) -> str:
    return call("_xlfn.LAMBDA", [*map(ref, parameters), body])


def let(steps: Mapping[str, str], body: str) -> str:
    pairs = [f"{ref(name)},{formula}" for name, formula in steps.items()]
    return call("_xlfn.LET", [*pairs, body]) if pairs else body


def _variables(names: Sequence[str]) -> dict[str, str]:
    """Give each name a safe variable. Excel does not tell Nu from nu, and some programs take T_out for T_OUT."""
    taken: dict[str, str] = {}
    for name in names:
        variable = f"{name}_" if name.upper() in CATALOGUE else name
        while _NOT_A_NAME.fullmatch(variable) or variable.lower() in map(str.lower, taken.values()):
            variable += "_"
        taken[name] = variable
    return {name: _STORED_PREFIX + variable for name, variable in taken.items()}


def stored(formula: str, optional: Sequence[str] = ()) -> str:
    """Return the formula as a file stores it: with its prefixes, and the 15 digits that Excel keeps of a number."""

    def rounded(found: re.Match[str]) -> str:
        return found[1] or formula_number(float(f"{float(found[0]):.15g}"))

    variables = _variables(uses(formula))
    for name in optional:  # only its declaration, which comes first, is marked
        formula = formula.replace(ref(name), variables[name].replace(_STORED_PREFIX, "_xlop."), 1)
    return within_limits(re.sub(rf"({TEXT})|(?<![\w.]){NUMBER}", rounded, filled(formula, variables)))


def _deepest_first(steps: Steps, wanted: str) -> list[str]:
    """Order the steps so that few values wait to be used, since each must be handed from one helper to the next."""
    depths: dict[str, int] = {}
    for name in leading_to(steps, [wanted]):
        depths[name] = 1 + max((depths.get(used, 0) for used in uses(steps[name])), default=0)
    ordered: dict[str, None] = {}

    def visit(name: str) -> None:
        if name in steps and name not in ordered:
            for used in sorted(uses(steps[name]), key=lambda used: -depths.get(used, 0)):
                visit(used)
            ordered[name] = None

    visit(wanted)
    return list(ordered)


def _runs(steps: Steps, wanted: str) -> Iterator[Steps]:
    run: Steps = {}
    length = 0
    for name in _deepest_first(steps, wanted):
        size = len(name + steps[name]) + len(_STORED_PREFIX) * (1 + steps[name].count("‹"))
        if run and (length + size > _MAX_RUN_LENGTH or len(run) == _MAX_STEPS):
            yield run
            run, length = {}, 0
        run[name] = steps[name]
        length += size
    yield run


class Helpers:
    """A helper's name ends in a digest of its text, so two versions can meet in one workbook without harm."""

    def __init__(self) -> None:
        self.definitions: dict[str, Definition] = {}

    def define(self, stem: str, formula: str, description: str) -> str:
        text = stored(formula)
        name = f"xlc_{stem}_{hashlib.sha256(text.encode()).hexdigest()[:8]}"
        self.definitions[name] = Definition(text, f"{description} Do not edit.")
        return name

    def procedure(self, function: str, steps: Steps, wanted: str, parameters: Sequence[str] | None = None) -> str:
        """Define helpers for one step, and return their call. It passes `parameters`, or else what the steps need."""
        body = ref(wanted)
        first, *later = _runs(steps, wanted)
        for run in (*reversed(later), first):
            inner = let(run, body)
            free = [name for name in uses(inner) if name not in run]
            if run is first and parameters is not None:
                assert set(free) <= set(parameters), (function, free)
                free = list(parameters)
            name = self.define(function, lambda_of(free, inner), f"Steps of xlconvect's {function}.")
            body = call(name, [ref(each) for each in free])
        return body

    def solved(self, function: str, steps: Steps) -> Steps:
        """Return the program with its root, if it has one, filled in."""
        if BALANCE not in steps:
            return steps
        on_root = {name: steps[name] for name in dependents_of(steps, UNKNOWN)}
        balance, guess, limit = (self.procedure(function, on_root, wanted) for wanted in (BALANCE, GUESS, LIMIT))
        start, guess, limit = (each.replace(ref(UNKNOWN), "0") for each in (balance, guess, limit))
        first = filled(searching.FIRST_SHARE, {"start": ref(START), "guess": guess, "limit": "‹_reach›"})
        tried = f"{_STORED_PREFIX}_tried"  # written out, since it is not a step
        trial = call("_xlfn.LAMBDA", [tried, balance.replace(ref(UNKNOWN), f"‹_reach›*{tried}")])
        share = call(self._search(), [trial, ref(START), "‹_first›", "‹_first›", "0", str(_MAX_TRIALS)])
        return steps | {START: start, "_reach": limit, "_first": first, UNKNOWN: f"‹_reach›*{share}"}

    def _search(self) -> str:
        next_trial = call(_SEARCH, ["‹trial›", "‹start›", searching.NEXT_SHARE, "‹share›", "‹miss›", "‹left›-1"])
        steps = {"balance": "‹trial›(‹share›)", "miss": searching.MISS}
        body = let(steps, f"IF((ABS(‹miss›)<1E-12)+(‹left›=0),‹share›,{next_trial})")
        formula = lambda_of(["trial", "start", "share", "last_share", "last_miss", "left"], body)
        self.definitions[_SEARCH] = Definition(stored(formula), "Finds the root of a balance. Do not edit.")
        return _SEARCH
