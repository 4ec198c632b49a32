"""Named formulas that refer to each other, and how the steps of many cases become one set.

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
# In characters. These keep a step well inside Excel's limit, however many cases it has.
_LONGEST_PART, _LONGEST_ALTERNATIVE, _LONGEST_NAMED = 800, 300, 100


def ref(name: str) -> str:
    return f"‹{name}›"


@lru_cache(maxsize=8192)
def _pieces(formula: str) -> list[str]:
    """Text and names in turn."""
    return _REFERENCE.split(formula)


def uses(formula: str) -> list[str]:
    return list(dict.fromkeys(_pieces(formula)[1::2]))


def filled(formula: str, texts: Mapping[str, str]) -> str:
    pieces = _pieces(formula).copy()
    pieces[1::2] = [texts[name] for name in pieces[1::2]]
    return "".join(pieces)


def leading_to(steps: Mapping[str, str], wanted: Iterable[str]) -> list[str]:
    """The steps that these names need, each after those that it uses."""
    ordered: dict[str, None] = {}

    def visit(name: str) -> None:
        if name in steps and name not in ordered:
            for used in uses(steps[name]):
                visit(used)
            ordered[name] = None

    for name in wanted:
        visit(name)
    return list(ordered)


def hanging_on(steps: Mapping[str, str], source: str) -> set[str]:
    """The steps whose values follow from this name."""
    found = {source}
    for name in leading_to(steps, steps):
        if found.intersection(uses(steps[name])):
            found.add(name)
    return found - {source}


def entry_of(items: Iterable[object], number: str) -> str:
    """The formula for one of these constants, counted from 1."""
    return f"INDEX({{{','.join(map(str, items))}}},1,{number})"


class Merger:
    """Gathers the steps of a program. The step `_case` must say which of its cases applies, counted from 1."""

    def __init__(self) -> None:
        self.steps: Steps = {}
        self._names: dict[tuple[str, str], str] = {}

    def name_for(self, stem: str, formula: str) -> str:
        """Like formulas get one name."""
        return self._names.setdefault((stem, formula), f"_{stem}_{len(self._names) + 1}")

    def either(self, by_case: Sequence[str]) -> str:
        distinct = list(dict.fromkeys(by_case))
        if len(distinct) == 1:
            return distinct[0]
        pick = entry_of((distinct.index(formula) + 1 for formula in by_case), ref("_case"))
        name = self.name_for("pick", pick)
        self.steps[name] = pick
        return f"CHOOSE({ref(name)},{','.join(distinct)})"

    def merge(self, cases: Sequence[Steps]) -> None:
        """A step is 0 in a case that has no use for it."""
        for name in dict.fromkeys(name for steps in cases for name in steps):
            self.steps[name] = self.either([steps.get(name, "0") for steps in cases])


class CasePrinter(Native):
    """Writes the equations of one case into `steps`. A long part becomes a step of its own."""

    def __init__(self, merger: Merger, look_up: LookUpFormula | None = None) -> None:
        self.merger, self._look_up = merger, look_up
        self.steps: Steps = {}
        self._lowered: dict[Expr, Expr] = {}

    def formula(self, tree: Expr) -> str:
        self._set_apart_named(tree)
        return self._within(self(lower(tree, self._lowered)), _LONGEST_ALTERNATIVE)

    def _set_apart_named(self, tree: Expr) -> None:
        """A long named part is often used several times, and need not be worked out in each trial for a root."""
        if tree in self._lowered:
            return
        for operand in tree.operands:
            self._set_apart_named(operand)
        if isinstance(tree, Named) and len(formula := self(lower(tree, self._lowered))) > _LONGEST_NAMED:
            (name,) = uses(self._apart("part", formula))
            self._lowered[tree] = Symbol(name)

    def __call__(self, expr: Expr) -> str:
        return self._within(super().__call__(expr), _LONGEST_PART)

    def shared(self, formula: str) -> str:
        """A step that has a value in every case."""
        name = self.merger.name_for("counts", formula)
        self.merger.steps[name] = formula
        return ref(name)

    def _within(self, formula: str, longest: int) -> str:
        return formula if len(formula) <= longest else self._apart("part", formula)

    def _apart(self, stem: str, formula: str) -> str:
        name = self.merger.name_for(stem, formula)
        self.steps[name] = formula
        return ref(name)

    def symbol(self, name: str) -> str:
        return ref(name)

    def look_up(self, expr: LookUp) -> str:
        """Beyond its phase, a fluid has the properties of the nearer end."""
        assert self._look_up is not None and not expr.table, "a native program holds one fluid"
        within_phase = self._apart("held", f"MAX(‹T_min›,MIN(‹T_max›,{self(expr.at)}))")
        return f"({self._look_up(expr.entry, within_phase)})"
