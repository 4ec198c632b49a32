"""Write a closed-form call as a native formula, with its checks. It also works element by element on arrays.

`CD_SPHERE(A1,"stokes")` is `IF(ISNUMBER(A1),IF(A1>0,IF(A1<=1.05,24/A1,#NUM!),#NUM!),-(A1&"?"))`, apart from the
allowance for rounding in each comparison.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from enum import Enum, auto
from functools import cache, lru_cache
from itertools import permutations
from typing import Any

from xlconvect.cells.about import About, check_text
from xlconvect.cells.calling import CellFunction
from xlconvect.cells.values import elements
from xlconvect.equations.compiling import FAILURES
from xlconvect.equations.equation import Equation
from xlconvect.equations.lowering import lower
from xlconvect.equations.outcome import NO_RESULT, NUM, ConvectError, Status
from xlconvect.equations.printing import Native, is_operation
from xlconvect.equations.quantity import Kind
from xlconvect.equations.rules import Rule
from xlconvect.equations.tree import Expr, Named, Operator, Symbol, all_of
from xlconvect.literals import quoted
from xlconvect.words import folded

from .cases import GIVEN, Case, Cases, Places, Switch, blank_switch, closed_equation, word_numbers, word_switch
from .operands import Argument, Keep, NoNativeForm, Wanted, WordChoice, constant, number_argument
from .working import within_limits

Literals = tuple[tuple[str, float], ...]  # the arguments that are written as numbers
# This writes a case with no native form. It is given the words that select it, and whether they are in force now.
StandIn = Callable[[Sequence[str], bool], str]
_GAP = re.compile(r"\{([^\W\d]\w*)\}")
# These are in characters. A cell holds 8,192, for all the cases of a call with their checks.
_LONG_EQUATION, _LONG_PART, _LONG_BRANCH = 2000, 40, 400


class _Extrapolate(Enum):
    NO = auto()
    YES = auto()
    BY_CELL = auto()


class _Patterns:
    """Patterns write an equation's trees with each argument as {name}, to be filled in later.

    A formula repeats a named part wherever it is used. In a long equation the larger parts are therefore gaps too, so
    that each can have a cell of its own.
    """

    def __init__(self, equation: Equation) -> None:
        self._gaps = {name: f"{{{name}}}" for name in equation.inputs}
        self._symbols: dict[Expr, Expr] = {}
        self.parts: dict[str, str] = {}  # each uses only the arguments and earlier parts
        for tree in (equation.tree, *(rule.holds for rule in equation.rules if rule.holds is not None)):
            if len(self(tree)) > _LONG_EQUATION:
                self._set_apart(tree)

    def __call__(self, tree: Expr) -> str:
        return Native(self._gaps)(lower(tree, dict(self._symbols)))

    def parts_in(self, pattern: str) -> dict[str, str]:
        """Return the parts that a pattern needs, in the order in which they can be filled in."""
        needed = set(_GAP.findall(pattern))
        for name, part in reversed(self.parts.items()):
            if name in needed:
                needed.update(_GAP.findall(part))
        return {name: part for name, part in self.parts.items() if name in needed}

    def _set_apart(self, tree: Expr) -> None:
        if tree in self._symbols:
            return
        for operand in tree.operands:
            self._set_apart(operand)
        if isinstance(tree, Named) and len(pattern := self(tree)) > _LONG_PART:
            name = f"part_{len(self.parts)}"
            self.parts[name], self._gaps[name], self._symbols[tree] = f"({pattern})", f"{{{name}}}", Symbol(name)


_patterns_of = cache(_Patterns)


def _filled(pattern: str, cells: Mapping[str, str]) -> str:
    return _GAP.sub(lambda gap: cells[gap[1]], pattern)


def _may_be_unphysical(equation: Equation, extrapolate: _Extrapolate) -> bool:
    """Tell whether the result can fall below what is physical."""
    if equation.result.kind != Kind.NUMBER or not math.isfinite(equation.floor):
        return False
    subtracts = any(is_operation(node, Operator.SUBTRACT) for node in equation.tree.nodes())
    return equation.floor != 0 or (subtracts and extrapolate != _Extrapolate.NO)


def _is_sure_to_hold(equation: Equation, test: Expr, literals: Literals) -> bool:
    """Tell whether a test holds on literals alone, in which case it need not be written out."""
    known = dict(literals)
    if any(isinstance(node, Symbol) and node.name not in known for node in test.nodes()):
        return False
    try:
        return bool(equation.evaluate(test, [known.get(name, math.nan) for name in equation.inputs]))
    except FAILURES:
        return False


@lru_cache(maxsize=4096)
def _value_pattern(equation: Equation, extrapolate: _Extrapolate, literals: Literals) -> str:
    written = _patterns_of(equation)
    formula = written(equation.tree)
    if _may_be_unphysical(equation, extrapolate):
        formula = f"IF({written(equation.tree >= equation.floor)},{formula},{NUM})"
    refused = [Status.INVALID] if extrapolate == _Extrapolate.YES else [Status.OUTSIDE, Status.INVALID]
    for status in refused:
        tests = [rule.holds for rule in equation.rules if rule.status == status and rule.holds is not None]
        if tests := [test for test in tests if not _is_sure_to_hold(equation, test, literals)]:
            holds = written(all_of(tests))
            if status == Status.OUTSIDE and extrapolate == _Extrapolate.BY_CELL:
                holds = f"({holds})+{{extrapolate}}"
            formula = f"IF({holds},{formula},{NUM})"
    return formula


@cache
def _check_pattern(equation: Equation) -> str:
    written = _patterns_of(equation)

    def first_failure(rules: Iterable[Rule], otherwise: str) -> str:
        for rule in reversed(list(rules)):
            text = quoted(check_text(rule.status, rule.brief_sentence()))
            otherwise = text if rule.holds is None else f"IF({written(rule.holds)},{otherwise},{text})"
        return otherwise

    is_fine = quoted(check_text(Status.OK, ""))
    formula = first_failure((rule for rule in equation.rules if rule.status != Status.INVALID), is_fine)
    if _may_be_unphysical(equation, _Extrapolate.YES):
        is_physical = f"IFERROR({written(equation.tree >= equation.floor)},FALSE)"
        formula = f"IF({is_physical},{formula},{quoted(check_text(Status.INVALID, NO_RESULT))})"
    return first_failure((rule for rule in equation.rules if rule.status == Status.INVALID), formula)


def closed_form(
    entry: CellFunction, given: Mapping[str, Argument], keep: Keep, wanted: Wanted, stand_in: StandIn
) -> str:
    try:
        fixed = {name: entry.readers[name](arg.value) for name, arg in given.items() if arg.literal}
    except ConvectError as error:
        return wanted.refusal(error)
    return _ClosedForm(entry, given, fixed, keep, wanted).formula(stand_in)


class _ClosedForm:
    """A word or an optional number that comes from a cell becomes a switch, with one equation in each branch."""

    def __init__(
        self, entry: CellFunction, given: Mapping[str, Argument], fixed: dict[str, Any], keep: Keep, wanted: Wanted
    ) -> None:
        self.entry, self.given, self.fixed, self.keep, self.wanted = entry, given, fixed, keep, wanted
        present = [name for name in entry.function.numbers if fixed.get(name, True) is not None]
        self.numbers = {name: number_argument(entry, name, given[name], keep) for name in present}
        self.cells = {name: arg.text for name, arg in self.numbers.items()}
        self.literals = tuple((name, fixed[name]) for name in present if name in fixed)
        self.extrapolate = _Extrapolate.YES if fixed.get("extrapolate") else _Extrapolate.NO
        if "extrapolate" in given and "extrapolate" not in fixed:
            self.extrapolate = _Extrapolate.BY_CELL
            true_spellings = ("TRUE", "1", '"TRUE"', '"1"', '"yes"')
            self.cells["extrapolate"] = "+".join(f"({given['extrapolate'].text}={yes})" for yes in true_spellings)
        self.maybe_blank = [
            name for name, arg in self.numbers.items() if entry.params[name].optional and not arg.numeric
        ]
        self.required = [arg for name, arg in self.numbers.items() if name not in self.maybe_blank]
        words = [name for name in entry.function.words if name not in fixed]
        self.choices = {name: WordChoice(given[name], self._word_numbers(name), keep, wanted) for name in words}
        switches = [*(word_switch(entry.params[name]) for name in words), *map(blank_switch, self.maybe_blank)]
        self.cases = Cases(dict.fromkeys(self.numbers, GIVEN) | fixed, switches)

    def formula(self, stand_in: StandIn) -> str:
        native = [self._is_native(case) for case in self.cases]
        has_lone_words = self.choices and not any(isinstance(self.given[name].value, list) for name in self.choices)
        if not (all(native) or (any(native) and has_lone_words)):
            raise NoNativeForm
        formulas = [
            self._case_formula(case) if is_native else self._other_case(case, stand_in)
            for case, is_native in zip(self.cases, native, strict=True)
        ]
        return self.wanted.if_numbers(self.required, self.cases.nested(formulas, self._choose))

    @property
    def _has_ranges(self) -> bool:
        return any(isinstance(arg.value, list) for arg in self.given.values())

    def _is_native(self, case: Case) -> bool:
        try:
            equation = closed_equation(self.entry.function, case.arguments)
        except ConvectError:
            return True  # a formula can refuse it too
        except NoNativeForm:
            return False
        return equation.is_arithmetic or not self._has_ranges  # a special function's sum would mix a range's elements

    def _other_case(self, case: Case, stand_in: StandIn) -> str:
        """Write a case with no native form, so that the other choices of its words stay live."""
        is_current = all(self._is_chosen_now(name, case.arguments[name]) for name in self.choices)
        if is_current and self._has_ranges:
            raise NoNativeForm
        words = [case.arguments[name] or "a blank" for name in self.choices]
        return self.keep(stand_in(words, is_current), self._is_in_force(case.places))

    def _is_chosen_now(self, name: str, word: str | None) -> bool:
        try:
            current = self.entry.readers[name](self.given[name].value)
        except ConvectError:
            return False
        numbers = word_numbers(self.entry.params[name])
        return numbers[folded(current or "")] == numbers[folded(word or "")]

    def _is_blank(self, name: str) -> str:
        return f'(TRIM({self.given[name].text})="")'

    def _choose(self, switch: Switch, branches: Sequence[str], outer_places: Places) -> str:
        if switch.name in self.choices:
            formula = self.choices[switch.name].among(branches)
        else:
            if_blank, if_given = branches
            formula = f"IF({self._is_blank(switch.name)},{if_blank},{if_given})"
        is_set_apart = outer_places and len(formula) > _LONG_BRANCH
        return self.keep(formula, self._is_in_force(outer_places)) if is_set_apart else formula

    def _is_in_force(self, places: Places) -> list[str]:
        """Write the tests that the switches are at these places, and that the required numbers are numbers."""
        are_numbers = (f"ISNUMBER({arg.text})" for arg in self.required if not arg.numeric)
        return [*map(self._is_at, self.cases.switches, places), *are_numbers]

    def _is_at(self, switch: Switch, place: int) -> str:
        if switch.name in self.choices:
            return self.choices[switch.name].is_option(place + 1)
        is_blank = self._is_blank(switch.name)
        return is_blank if place == 0 else f"(1-{is_blank})"

    def _case_formula(self, case: Case) -> str:
        try:
            equation = closed_equation(self.entry.function, case.arguments)
        except ConvectError as error:
            return self.wanted.refusal(error)
        if self.wanted is Wanted.CHECK:
            pattern = _check_pattern(equation)
        else:
            pattern = _value_pattern(equation, self.extrapolate, self.literals)
        filled = [self.numbers[name] for name in self.maybe_blank if case.arguments[name]]
        when, cells = self._is_in_force(case.places), dict(self.cells)
        for name, part in _patterns_of(equation).parts_in(pattern).items():
            cells[name] = self.keep(within_limits(_filled(part, cells)), when)
        return self.keep(self.wanted.if_numbers(filled, _filled(pattern, cells)), when)

    def _word_numbers(self, name: str) -> dict[str, int]:
        """Return the option for each spelling, including the one that is in the cell now, whatever its accents."""
        numbers = word_numbers(self.entry.params[name])
        for typed in elements(self.given[name].value):
            if isinstance(typed, str):
                with suppress(ConvectError):
                    numbers[typed] = numbers[folded(self.entry.readers[name](typed) or "")]
        return numbers


def info_formula(entry: About, given: Mapping[str, Argument], keep: Keep) -> str:
    """Write CONV_INFO for one field. The method may be in a cell."""
    name, method, field = given.values()
    if not (name.literal and field.literal and isinstance(entry.value([name.value, "", field.value]), str)):
        raise NoNativeForm
    if method.literal:
        return constant(entry.value([name.value, method.value, field.value]))
    subject = entry.subject([name.value])
    lists = [param.words for param in subject.params.values() if param.words and param.name != "output"]
    singles = [word for words in lists for word in words]
    pairs = [f"{a},{b}" for first, second in permutations(lists, 2) for a in first for b in second]
    in_cell = [text for text in elements(method.value) if isinstance(text, str)]
    answers = {typed: entry.value([name.value, typed, field.value]) for typed in ["", *singles, *in_cell, *pairs]}
    texts = {typed: answer for typed, answer in answers.items() if isinstance(answer, str)}
    distinct = list(dict.fromkeys(texts.values()))
    choice = WordChoice(method, {typed: distinct.index(text) + 1 for typed, text in texts.items()}, keep, Wanted.VALUE)
    return choice.among([keep(quoted(text)) for text in distinct])
