"""Derive a step's arguments, unit, source and check from its formula."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from xlconvect.cells.catalogue import PHYSICS
from xlconvect.equations.function import BY_DEFINITION, EquationFunction, Method
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.formulas import Call, Name, Node, walk, write_formula
from xlconvect.xlsx.patterns import Patterns

from .template import Step

_ANY_CELL, _PATTERNS = Cell("", 1, 1), Patterns()


def _tree(formula: str) -> Node:
    tree = _PATTERNS.of(formula, _ANY_CELL).tree
    assert tree is not None, formula
    return tree


def names_in(formula: str) -> list[str]:
    return [node.name for node in walk(_tree(formula)) if isinstance(node, Name)]


def calls_in(formula: str) -> list["StepFormula"]:
    """Return the formula's calls of our correlations and properties, the outermost first."""
    calls = [node for node in walk(_tree(formula)) if isinstance(node, Call) and node.name in PHYSICS]
    return [StepFormula(write_formula(call, _ANY_CELL)) for call in calls if call.name != "CONV_UNITS"]


def renamed(formula: str, names: Mapping[str, str]) -> str:
    return write_formula(
        _tree(formula), _ANY_CELL, lambda node: names.get(node.name) if isinstance(node, Name) else None
    )


def status_formula(check: str) -> str:
    return f'LEFT({check},FIND(":",{check})-1)'


def status_of(check: str) -> str:
    """Return the formula of the status of a check that has a cell of its own, and that may have no reason."""
    return f'LEFT({check},FIND(":",{check}&":")-1)'


def usable_formula(status: str) -> str:
    return f'OR({status}="OK",{status}="NOTE")'


def in_symbols(formula: str) -> str:
    text = formula.replace("PI()", "π").replace("*", "·").replace("SQRT", "sqrt").replace(",", ", ")
    return re.sub(r"(?<=[\w)π])([+-])", r" \1 ", text).replace("-", "−")


def unit_of(step: Step) -> str:
    return StepFormula(step.formula).unit if step.unit is None else step.unit


class StepFormula:
    """A step's formula is one call of our functions, an IF that chooses between two such calls, or plain arithmetic."""

    def __init__(self, formula: str) -> None:
        self.formula, tree = formula, _tree(formula)
        call = tree if isinstance(tree, Call) else None
        self.entry = PHYSICS.get(call.name) if call else None
        texts = [write_formula(arg, _ANY_CELL) for arg in call.args] if call else []
        self.args = dict(zip(self.entry.params, texts, strict=False)) if self.entry else {}
        self._choice = texts if call and call.name == "IF" else []

    @cached_property
    def _branches(self) -> list["StepFormula"]:
        """Return the two calls that an IF chooses between, or nothing for any other formula."""
        branches = [StepFormula(text) for text in self._choice[1:]]
        return branches if all(branch.entry for branch in branches) else []

    def _either(self, formulas: Iterable[str]) -> str:
        return f"IF({self._choice[0]},{','.join(formulas)})"

    @cached_property
    def _words(self) -> dict[str, str]:
        params = self.entry.params if self.entry else {}
        return {name: text for name, text in self.args.items() if text and params[name].words}

    @property
    def words_from_cells(self) -> list[str]:
        """Return the names of the word arguments whose values come from cells."""
        return [name for name, text in self._words.items() if not text.startswith('"')]

    @cached_property
    def fixed_words(self) -> dict[str, str]:
        assert self.entry
        written = {name: text.strip('"') for name, text in self._words.items() if name not in self.words_from_cells}
        return {name: self.entry.readers[name](word) for name, word in written.items()}

    @cached_property
    def fins(self) -> "StepFormula | None":
        """Return the FINS_DEFINE that is written out inside the call. Its sizes count as the call's own."""
        text = self.args.get("fins", "")
        return StepFormula(text) if text.startswith("FINS_DEFINE(") else None

    @cached_property
    def numbers(self) -> dict[str, str]:
        """Return the formula of each numeric argument that is given.

        A guard against text is stripped: a step shows "not used" only for the methods that cannot take its value.
        """
        assert self.entry
        given = {name: text for name, text in self.args.items() if text and name in self.entry.function.numbers}
        if self.fins:
            given |= self.fins.numbers
        return {name: re.sub(r'^IF\(ISTEXT\((\w+)\),"",\1\)$', r"\1", text) for name, text in given.items()}

    @property
    def _arguments(self) -> dict[str, object]:
        return {**self.fixed_words, **dict.fromkeys(self.numbers, 1.0)}

    @property
    def method(self) -> Method | None:
        return self.entry.function.chosen(self.fixed_words) if self.entry else None

    @property
    def has_equation(self) -> bool:
        return self.entry is not None and (isinstance(self.entry.function, EquationFunction) or self.fins is not None)

    @property
    def may_be_refused(self) -> bool:
        """Return whether the call has a check that some inputs fail."""
        if not (self.entry and self.check):
            return False
        equation = None if self.words_from_cells else self.entry.function.equation(self._arguments)
        return equation is None or bool(equation.limits)

    @property
    def unit(self) -> str:
        return self.entry.unit(self._arguments) if self.entry else ""

    @property
    def check(self) -> str:
        """Return the formula that checks the call, or "" if the call has no range to check."""
        if self._branches and all(branch.check for branch in self._branches):
            return self.check_call
        return self.check_call if self.method and self.method.source != BY_DEFINITION else ""

    @property
    def extrapolating(self) -> str:
        """Return the same call with `extrapolate` set."""
        if self._branches:
            return self._either(branch.extrapolating for branch in self._branches)
        assert self.entry
        args = ["TRUE" if name == "extrapolate" else self.args.get(name, '""') for name in self.entry.params]
        return f"{self.entry.name}({','.join(args)})"

    @property
    def check_call(self) -> str:
        if self._branches:
            return self._either(branch.check_call for branch in self._branches)
        assert self.entry
        return f'CONV_CHECK("{self.entry.name}"{"".join("," + text for text in self.args.values())})'
