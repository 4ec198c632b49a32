"""Steps are named formulas that refer to each other. This module merges the steps of many cases into one set.

With "2*‹Re›" in cases 1 and 3 and "‹Re›^2" in case 2, the step is `CHOOSE(‹_pick_1›,2*‹Re›,‹Re›^2)`, and `_pick_1` is
`INDEX({1,2,1},1,‹_case›)`. A name that starts with "_" is ours; the others are the equations' own.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from xlconvect.equations.lowering import lower
from xlconvect.equations.printing import Native
from xlconvect.equations.tree import Expr, LookUp, Named, Symbol

Steps = dict[str, str]
LookUpFormula = Callable[[str, str], str]  # from a property and a temperature, the formula that looks it up
_REFERENCE = re.compile(r"‹(\w+)›")
# These lengths, in characters, keep a step well inside Excel's limit, however many cases it has.
_LONGEST_PART, _LONGEST_ALTERNATIVE, _LONGEST_NAMED = 800, 300, 100
_LONGEST_CHOICE = 3000  # all the alternatives of one step together


def ref(name: str) -> str:
    return f"‹{name}›"


@lru_cache(maxsize=8192)
def _pieces(formula: str) -> list[str]:
    """Split a formula into its text and its names, in turn."""
    return _REFERENCE.split(formula)


def uses(formula: str) -> list[str]:
    return list(dict.fromkeys(_pieces(formula)[1::2]))


def filled(formula: str, texts: Mapping[str, str]) -> str:
    pieces = _pieces(formula).copy()
    pieces[1::2] = [texts[name] for name in pieces[1::2]]
    return "".join(pieces)


def leading_to(steps: Mapping[str, str], wanted: Iterable[str]) -> list[str]:
    """Return the steps that these names need, each after those that it uses."""
    ordered: dict[str, None] = {}

    def visit(name: str) -> None:
        if name in steps and name not in ordered:
            for used in uses(steps[name]):
                visit(used)
            ordered[name] = None

    for name in wanted:
        visit(name)
    return list(ordered)


def dependents_of(steps: Mapping[str, str], source: str) -> set[str]:
    """Return the steps whose values follow from this name."""
    found = {source}
    for name in leading_to(steps, steps):
        if found.intersection(uses(steps[name])):
            found.add(name)
    return found - {source}


def entry_of(items: Iterable[object], number: str) -> str:
    """Write the formula that picks one of these constants, counted from 1."""
    return f"INDEX({{{','.join(map(str, items))}}},1,{number})"


class Merger:
    """A merger gathers the steps of a program. The step `_case` must say which case applies, counted from 1."""

    def __init__(self) -> None:
        self.steps: Steps = {}
        self._names: dict[tuple[str, str], str] = {}

    def name_for(self, stem: str, formula: str) -> str:
        """Return a name for a formula. Equal formulas get the same name."""
        return self._names.setdefault((stem, formula), f"_{stem}_{len(self._names) + 1}")

    def either(self, by_case: Sequence[str]) -> str:
        distinct = list(dict.fromkeys(by_case))
        if len(distinct) == 1:
            return distinct[0]
        pick = entry_of((distinct.index(formula) + 1 for formula in by_case), ref("_case"))
        name = self.name_for("pick", pick)
        self.steps[name] = pick
        if sum(map(len, distinct)) > _LONGEST_CHOICE:
            distinct = [self._as_step(formula) if len(formula) > _LONGEST_NAMED else formula for formula in distinct]
        return f"CHOOSE({ref(name)},{','.join(distinct)})"

    def _as_step(self, formula: str) -> str:
        """Give an alternative a step of its own. It may be an error in the cases that do not choose it."""
        name = self.name_for("alternative", formula)
        self.steps[name] = formula
        return ref(name)

    def merge(self, cases: Sequence[Steps]) -> None:
        """Add the steps of all the cases. A step is 0 in a case that has no use for it."""
        for name in dict.fromkeys(name for steps in cases for name in steps):
            self.steps[name] = self.either([steps.get(name, "0") for steps in cases])


class CasePrinter(Native):
    """This printer writes the equations of one case into `steps`. A long part becomes a step of its own."""

    def __init__(self, merger: Merger, look_up: LookUpFormula | None = None) -> None:
        self.merger, self._look_up = merger, look_up
        self.steps: Steps = {}
        self._lowered: dict[Expr, Expr] = {}

    def formula(self, tree: Expr) -> str:
        self._extract_named_parts(tree)
        return self._extract_if_long(self(lower(tree, self._lowered)), _LONGEST_ALTERNATIVE)

    def _extract_named_parts(self, tree: Expr) -> None:
        """Give each long named part a step, as it is often used twice and need not be repeated in each trial."""
        if tree in self._lowered:
            return
        for operand in tree.operands:
            self._extract_named_parts(operand)
        if isinstance(tree, Named) and len(formula := self(lower(tree, self._lowered))) > _LONGEST_NAMED:
            (name,) = uses(self._extract("part", formula))
            self._lowered[tree] = Symbol(name)

    def __call__(self, expr: Expr) -> str:
        return self._extract_if_long(super().__call__(expr), _LONGEST_PART)

    def shared(self, formula: str) -> str:
        """Add a step that has a value in every case, and return a reference to it."""
        name = self.merger.name_for("counts", formula)
        self.merger.steps[name] = formula
        return ref(name)

    def _extract_if_long(self, formula: str, longest: int) -> str:
        return formula if len(formula) <= longest else self._extract("part", formula)

    def _extract(self, stem: str, formula: str) -> str:
        name = self.merger.name_for(stem, formula)
        self.steps[name] = formula
        return ref(name)

    def symbol(self, name: str) -> str:
        return ref(name)

    def look_up(self, expr: LookUp) -> str:
        """Write a look-up. Beyond its phase, a fluid has the properties of the nearer end."""
        assert self._look_up is not None and not expr.table, "a native program holds one fluid"
        within_phase = self._extract("held", f"MAX(‹T_min›,MIN(‹T_max›,{self(expr.at)}))")
        return f"({self._look_up(expr.entry, within_phase)})"
