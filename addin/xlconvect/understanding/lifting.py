"""Turn a calculated workbook's formulas into terms."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from xlconvect.cells.catalogue import CATALOGUE, PHYSICS
from xlconvect.cells.values import Content
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.evaluation import Evaluation
from xlconvect.engine.operands import Context, Operand, Unsupported, WholeColumnNeeded
from xlconvect.engine.operators import first_value
from xlconvect.equations.outcome import ConvectError
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.formulas import Brackets, Call, Chain, Constant, Name, Node, Prefixed, Ref, Suffixed
from xlconvect.xlsx.names import find_defined_name

from .descriptions import number_in
from .terms import Addend, Applied, Factor, Held, Literal, OurCall, Product, Sum, Term, computed

_DEEPEST = 60  # cells; beyond that, a cell is known by its label alone
_WIDEST_SUM = 12  # cells
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "LN": math.log,
    "LOG": math.log10,
    "LOG10": math.log10,
    "EXP": math.exp,
    "TANH": math.tanh,
    "ABS": abs,
}
_KEEP_THEIR_FIRST = ("ROUND", "ROUNDUP", "ROUNDDOWN", "IFERROR", "IFNA", "VALUE", "N", "SINGLE")


class Lifter:
    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.cells: dict[Cell, Held] = {}  # each after those that it reads
        self._depths: dict[Cell, int] = {}
        self._open: set[Cell] = set()

    def held(self, cell: Cell) -> Held:
        if cell in self.cells:
            return self.cells[cell]
        value = number_in(self.calculation.values.get(cell))
        formula = self.calculation.book.formulas.get(cell)
        if cell in self._open or len(self._open) > _DEEPEST:
            return Held(value, cell, Term(value, cell))
        inner = Term(value, cell) if self.calculation.anchor_of(cell) else None
        if formula and formula.pattern.tree and cell not in self.calculation.kept:
            inner = self._formula(cell, formula.pattern.tree, value)
        self.cells[cell] = Held(value, cell, None if isinstance(inner, Literal) else inner)  # =3/12 is typed too
        return self.cells[cell]

    def _formula(self, cell: Cell, tree: Node, value: float) -> Term:
        self._open.add(cell)
        formula = _Formula(self, cell)
        try:
            term = formula.term(tree)
        except (Unsupported, WholeColumnNeeded):
            term = Term(value, cell)
        self._open.remove(cell)
        depth = 1 + max((self._depths.get(read, 0) for read in formula.read), default=0)
        self._depths[cell] = depth if depth <= _DEEPEST else 0
        return term if depth <= _DEEPEST else Term(value, cell)


class _Formula:
    """One cell's formula. Of an array formula, its first element is followed."""

    def __init__(self, lifter: Lifter, cell: Cell) -> None:
        self.lifter, self.cell, self.book = lifter, cell, lifter.calculation.book
        self.evaluation = Evaluation(lifter.calculation, cell)
        self.context = Context.ARRAY if self.book.formulas[cell].extent else Context.SINGLE
        self.variables: dict[str, Term] = {}
        self.read: list[Cell] = []
        self._names_open = 0

    def term(self, node: Node) -> Term:
        match node:
            case Constant(float(value)):
                return Literal(value, self.cell)
            case Brackets(inner) | Prefixed("+" | "@", inner):
                return self.term(inner)
            case Prefixed("-", inner):
                return self._product([Factor(Literal(-1, self.cell)), Factor(self.term(inner))])
            case Suffixed("%", inner):
                return self._product([Factor(self.term(inner)), Factor(Literal(0.01, self.cell))])
            case Chain(operands, operators) if operators[0] in ("+", "-", "*", "/", "^"):
                return self._arithmetic([self.term(operand) for operand in operands], operators)
            case Name():
                return self._name(node)
            case Call():
                return self._call(node)
        return self._by_value(node)

    def _content(self, node: Node) -> Content:
        return first_value(self.evaluation.content(node, self.context))

    def _by_value(self, node: Node) -> Term:
        """The cell that a reference or a look-up leads to, or else a bare value."""
        operand: Operand = self.evaluation.operand(node, self.context)
        if isinstance(operand, Area) and operand.size > 1 and self.context is Context.SINGLE:
            operand = self.evaluation.intersected(operand)
        if isinstance(operand, Area):
            return self._held(operand.first)
        return Term(number_in(first_value(self.evaluation.contents_of(operand, self.context))), self.cell)

    def _held(self, cell: Cell) -> Held:
        self.read.append(cell)
        return self.lifter.held(cell)

    def _name(self, node: Name) -> Term:
        if not node.prefix and node.variable in self.variables:
            return self.variables[node.variable]
        name = find_defined_name(self.book, node, self.cell.sheet)
        tree = name.pattern.tree if name else None
        if tree is None or isinstance(tree, Ref) or self._names_open > 2:
            return self._by_value(node)
        self._names_open += 1
        term = self.term(tree)
        self._names_open -= 1
        return term

    def _made(self, term: Term) -> Term:
        """With its value. Arithmetic on literals, such as (1/3), is one literal."""
        term.value = computed(term, lambda operand: operand.value)
        is_constant = all(isinstance(operand, Literal) for operand in term.operands)
        return Literal(term.value, self.cell) if is_constant else term

    def _product(self, factors: list[Factor]) -> Term:
        return self._made(Product(math.nan, self.cell, factors))

    def _sum(self, addends: list[Addend]) -> Term:
        return self._made(Sum(math.nan, self.cell, addends))

    def _arithmetic(self, terms: list[Term], operators: tuple[str, ...]) -> Term:
        signs = [1, *(-1 if operator in "-/" else 1 for operator in operators)]
        if operators[0] in "+-":
            return self._sum(list(map(Addend, terms, signs)))
        if operators[0] in "*/":
            return self._product(list(map(Factor, terms, signs)))
        raised = terms[0]
        for exponent in terms[1:]:
            raised = self._power(raised, exponent)
        return raised

    def _power(self, base: Term, exponent: Term) -> Term:
        raised = self._product([Factor(base, exponent.value)])
        varies = isinstance(base, Literal) and not isinstance(exponent, Literal)
        return Term(raised.value, self.cell) if varies or math.isnan(exponent.value) else raised

    def _call(self, call: Call) -> Term:
        name, args = call.name, call.args
        if name in ("CONVERT", "CONV_UNITS") and len(args) == 3:
            return self._converted(call)
        if call.ours:
            return self._ours(call) if name in PHYSICS else self._by_value(call)
        if name == "PI":
            return Literal(math.pi, self.cell)
        if name in _FUNCTIONS and len(args) == 1:
            return self._made(Applied(math.nan, self.cell, name, _FUNCTIONS[name], self.term(args[0])))
        if name == "LOG" and len(args) == 2 and (base := number_in(self._content(args[1]))) > 1:
            return self._made(Applied(math.nan, self.cell, name, partial(_log, base=base), self.term(args[0])))
        if name == "SQRT" and len(args) == 1:
            return self._product([Factor(self.term(args[0]), 0.5)])
        if name == "POWER" and len(args) == 2:
            return self._power(self.term(args[0]), self.term(args[1]))
        if name in ("SUM", "AVERAGE", "PRODUCT") and (terms := self._listed(args)):
            return self._gathered(name, terms)
        if name == "LET" and len(args) % 2:
            return self._let(call)
        if taken := self._branch(call):
            return self.term(taken)
        return self._extreme(call) if name in ("MAX", "MIN") else self._by_value(call)

    def _branch(self, call: Call) -> Node | None:
        name, args = call.name, call.args
        if name in _KEEP_THEIR_FIRST and args:
            is_kept = name.startswith("ROUND") or isinstance(self._content(args[0]), float)
            return args[0] if is_kept else None
        if name == "IF" and len(args) == 3:
            return args[1] if self._content(args[0]) in (True, 1) else args[2]
        if name == "IFS":
            return next((then for test, then in zip(args[::2], args[1::2], strict=False) if self._content(test)), None)
        return None

    def _extreme(self, call: Call) -> Term:
        value = number_in(self._content(call))
        taken = (term for term in self._listed(call.args) if term.value == value and not isinstance(term, Literal))
        return next(taken, Term(value, self.cell))

    def _listed(self, args: tuple[Node, ...]) -> list[Term]:
        """The numbers among a few cells or values; none if there are many."""
        terms: list[Term] = []
        for arg in args:
            operand = self.evaluation.operand(arg, Context.ARRAY)
            if isinstance(operand, list) or (isinstance(operand, Area) and operand.size > _WIDEST_SUM):
                return []
            terms += map(self._held, operand.cells()) if isinstance(operand, Area) else [self.term(arg)]
        return [term for term in terms if not math.isnan(term.value)]

    def _gathered(self, name: str, terms: list[Term]) -> Term:
        if name == "PRODUCT":
            return self._product(list(map(Factor, terms)))
        total = self._sum(list(map(Addend, terms)))
        return total if name == "SUM" else self._product([Factor(total), Factor(Literal(len(terms), self.cell), -1)])

    def _let(self, call: Call) -> Term:
        outer = self.variables, self.evaluation.variables
        for variable, node in zip(call.args[:-1:2], call.args[1::2], strict=True):
            if not isinstance(variable, Name):
                raise Unsupported("declares no name")
            term, operand = self.term(node), self.evaluation.operand(node, Context.ARRAY)
            self.variables = {**self.variables, variable.variable: term}
            self.evaluation.variables = {**self.evaluation.variables, variable.variable: operand}
        result = self.term(call.args[-1])
        self.variables, self.evaluation.variables = outer
        return result

    def _converted(self, call: Call) -> Term:
        """A change of unit, as the factor and offset that it comes to."""
        low, high = (
            number_in(self._content(replace(call, args=(Constant(x, ""), *call.args[1:])))) for x in (1e3, 2e3)
        )
        slope = Literal((high - low) / 1e3, self.cell, converts=True)
        scaled = self._product([Factor(self.term(call.args[0])), Factor(slope)])
        if abs(offset := 2 * low - high) < 1e-9 * abs(low):
            return scaled
        return self._sum([Addend(scaled), Addend(Literal(offset, self.cell, converts=True))])

    def _ours(self, call: Call) -> Term:
        entry = CATALOGUE[call.name]
        given = [self._content(arg) for arg in call.args]
        nodes = zip(entry.params, call.args, given, strict=False)
        numbers = {name: self.term(node) for name, node, x in nodes if name in entry.function.numbers and x is not None}
        term = OurCall(number_in(first_value(entry.value(given))), self.cell, entry, given, numbers)
        with suppress(ConvectError):
            term.arguments = entry.read(given)
            as_text = [name for name, number in numbers.items() if math.isnan(number.value) and term.arguments[name]]
            for name in as_text:
                if isinstance(term.arguments[name], str):  # a table from K_DEFINE is no number
                    del numbers[name]
                else:  # such as "25 mm"
                    numbers[name] = Term(term.arguments[name], self.cell)
        return term


def _log(x: float, base: float) -> float:
    return math.log(x, base)
