"""Split a step's equation into one case for each method and band.

Hilpert's `C·Re^m·Pr^(1/3)` is five cases, such as `0.193·Re^0.618·Pr^(1/3)` for `4000 < Re ≤ 4e4`, with the tests
that lead to each.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from xlconvect.equations.limits import Limit, distinct_checks, without_checks
from xlconvect.equations.lowering import lower
from xlconvect.equations.printing import PROSE, Native, Prose
from xlconvect.equations.tree import (
    Choice,
    Expr,
    Interpolation,
    Named,
    Operation,
    Operator,
    Text,
    literal,
    wrap,
)
from xlconvect.literals import quoted
from xlconvect.physics.finned_relation import FinnedRelation

from .steps import StepFormula, in_symbols

_CONSTANTS_OF_NATURE = ("σ", "g")  # these are shown as letters; a correlation's constants are shown as numbers
_MAX_INLINE_DEFINITIONS = 40  # definitions of up to this many letters fit on one line with the range


class EquationCase(NamedTuple):
    """This is what a sheet shows for one band of one method."""

    equation: str
    details: str  # its named parts, its band and the method's range
    source: str

    @property
    def author(self) -> str:
        return re.split("[;:]", self.source)[0]


class CaseBranch(NamedTuple):
    """A branch chooses between two groups of cases by a test in the sheet."""

    test: str  # a formula
    then: "CaseTree"
    otherwise: "CaseTree"


CaseTree = EquationCase | CaseBranch | None  # None stands for a word that is not on the list


def cases_of(call: StepFormula) -> CaseTree:
    return _split_by_word(call, call.words_from_cells, call.fixed_words)


def each_case(cases: CaseTree) -> Iterator[EquationCase]:
    if isinstance(cases, CaseBranch):
        yield from each_case(cases.then)
        yield from each_case(cases.otherwise)
    elif cases is not None:
        yield cases


def _split_by_word(call: StepFormula, word_arguments: list[str], words: Mapping[str, str]) -> CaseTree:
    assert call.entry
    if not word_arguments and call.fins:
        return _split_by_layout(call, call.fins.args["layout"], words)
    if not word_arguments:
        usable_formula = call.entry.function.chosen(words).parameters
        numbers = [name for name in call.numbers if name in usable_formula]
        return _split_by_blank_argument(call, [name for name in numbers if '""' in call.numbers[name]], numbers, words)
    name, *others = word_arguments
    cases: CaseTree = None
    for word in reversed(call.entry.params[name].words):
        cases = CaseBranch(
            f"{call.args[name]}={quoted(word)}", _split_by_word(call, others, {**words, name: word}), cases
        )
    return cases


def _split_by_layout(call: StepFormula, layout: str, words: Mapping[str, str]) -> CaseTree:
    assert call.entry
    assert isinstance(call.entry.function, FinnedRelation)
    method = call.entry.function.chosen(words)
    cases: CaseTree = None
    for case, equation in call.entry.function.cases(method):
        bands = _split_by_band(call, equation.tree, [], method.source)
        cases = CaseBranch(f"{layout}={quoted(case['layout'])}", bands, cases)
    return cases


def _split_by_blank_argument(
    call: StepFormula, maybe_blank: list[str], given: list[str], words: Mapping[str, str]
) -> CaseTree:
    assert call.entry
    if maybe_blank:
        name, *others = maybe_blank
        without = _split_by_blank_argument(call, others, [each for each in given if each != name], words)
        return CaseBranch(f'{call.numbers[name]}=""', without, _split_by_blank_argument(call, others, given, words))
    equation = call.entry.function.equation({**words, **dict.fromkeys(given, 1.0)})
    assert equation
    return _split_by_band(call, equation.tree, [], call.entry.function.chosen(words).source)


def _split_by_band(call: StepFormula, tree: Expr, known: list[Expr], source: str) -> CaseTree:
    tree = _without_settled_choices(tree, known)
    choice = next((node for node in _nodes_outside_tables(tree) if isinstance(node, Choice)), None)
    if choice is None:
        return _describe_case(tree, known, _SheetSymbolPrinter(call.numbers), source)
    cells = {name: text if text.isidentifier() else f"({text})" for name, text in call.numbers.items()}
    then, otherwise = (
        _split_by_band(call, tree, [*known, side], source) for side in (choice.condition, ~choice.condition)
    )
    return CaseBranch(Native(cells)(lower(choice.condition)), then, otherwise)


def _without_settled_choices(tree: Expr, known: list[Expr]) -> Expr:
    """Replace each choice that the known conditions settle with the side that it takes."""
    if isinstance(tree, Choice):
        if any(_implies(fact, tree.condition) for fact in known):
            return _without_settled_choices(tree.then, known)
        if any(_implies(fact, ~tree.condition) for fact in known):
            return _without_settled_choices(tree.otherwise, known)
    return tree.with_operands(*(_without_settled_choices(operand, known) for operand in tree.operands))


def _implies(fact: Expr, condition: Expr) -> bool:
    """Return whether the fact is the condition itself, or a tighter bound on the same side."""
    if PROSE(fact) == PROSE(condition):
        return True
    if not (isinstance(fact, Operation) and isinstance(condition, Operation)):
        return False
    known, asked = literal(fact.right), literal(condition.right)
    if known is None or asked is None or fact.operator != condition.operator:
        return False
    tighter = {Operator.AT_MOST: known <= asked, Operator.ABOVE: known >= asked}
    return PROSE(fact.left) == PROSE(condition.left) and tighter.get(fact.operator, False)


def _nodes_outside_tables(tree: Expr) -> Iterator[Expr]:
    yield tree
    for operand in _axes(tree) if isinstance(tree, Interpolation) else tree.operands:
        yield from _nodes_outside_tables(operand)


def _axes(table: Interpolation) -> list[Expr]:
    return list({PROSE(node.x): node.x for node in table.nodes() if isinstance(node, Interpolation)}.values())


def _is_shown_as_number(part: Named) -> bool:
    return literal(part) not in (None, 0) and part.name not in _CONSTANTS_OF_NATURE


class _SheetSymbolPrinter(Prose):
    def __init__(self, texts: Mapping[str, str]) -> None:
        self.texts = texts
        self.parts: dict[str, Expr] = {}  # the named parts that have been printed

    def __call__(self, expr: Expr) -> str:
        if isinstance(expr, Interpolation):
            return self._table(expr)
        if isinstance(expr, Named):
            if _is_shown_as_number(expr):
                return self(expr.inner)
            self.parts.setdefault(expr.name, expr.inner)
        return super().__call__(expr)

    def _table(self, table: Interpolation) -> str:
        axes = " and ".join(map(self, _axes(table)))
        if any(literal(entry) is None for entry in table.table.values()):  # Grimison's power laws
            return f"C·Re^m, interpolated in {axes}"
        entries = ", ".join(f"{self(entry)} at {self.number(at)}" for at, entry in table.table.items())
        return f"{entries}, interpolated in {axes}"

    def symbol(self, name: str) -> str:
        if name in self.parts or name not in self.texts:
            return name
        text = in_symbols(self.texts[name])
        return text if re.fullmatch(r"[\w.]+", text) else f"({text})"

    def limit(self, limit: Limit) -> str:
        low, high = (None if bound is None else self(wrap(bound)) for bound in (limit.low, limit.high))
        subject = self(limit.subject)
        text = " ≤ ".join(filter(None, (low, subject, high))) if high else f"{subject} ≥ {low}"
        text += ("†" if limit.advisory else "") + ("‡" if limit.ours else "")
        return text if limit.when is None else f"{text} if {self(limit.when)}"

    def band(self, known: list[Expr]) -> str:
        tightest = [a for a in known if not any(b is not a and _implies(b, a) for b in known)]
        text = ", ".join(map(self, tightest))
        return re.sub(r"(\w+) > ([^,]+), \1 ≤ ", r"\2 < \1 ≤ ", text)

    def definitions(self) -> str:
        """Return the definitions of the named parts printed so far, and of the parts that those use."""
        texts: dict[str, str] = {}
        while waiting := [name for name in self.parts if name not in texts]:
            texts[waiting[0]] = self(self.parts[waiting[0]])
        return "; ".join(f"{name} = {text}" for name, text in texts.items())


def _describe_case(tree: Expr, known: list[Expr], printer: _SheetSymbolPrinter, source: str) -> EquationCase:
    whole = without_checks(tree)
    main = printer(whole.inner if isinstance(whole, Named) else tree)  # a part that is the whole needs no name
    band = printer.band(known)
    if any(isinstance(node, Text) for node in tree.nodes()):  # the result is a word, so only its band is shown
        return EquationCase(band, "", source)
    # Collect the named parts first, so that a limit on one of them finds it with its choices already settled.
    printer.definitions()
    limits = ", ".join(printer.limit(check) for check in distinct_checks(tree) if isinstance(check, Limit))
    parts = printer.definitions()
    scope = "  ".join(f"{lead} {text}." for lead, text in (("For", band), ("Range:", limits)) if text)
    sentences = [scope, f"Here {parts}." if parts else ""]
    return EquationCase(
        main, ("\n" if len(parts) > _MAX_INLINE_DEFINITIONS else "  ").join(filter(None, sentences)), source
    )
