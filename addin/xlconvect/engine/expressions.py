"""Evaluate the operators, references, names and LAMBDAs of one formula, by walking its tree.

Function calls are left to the subclass in `evaluation`, because the functions themselves use this class to evaluate
their arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

from xlconvect.cells.values import MAX_ARRAY, Content, Error, Value
from xlconvect.xlsx.addresses import MAX_COLUMN, MAX_ROW, Area, Cell
from xlconvect.xlsx.book import DefinedName
from xlconvect.xlsx.formulas import (
    INTERSECTION,
    OMITTED,
    RANGE,
    UNION,
    ArrayConstant,
    Brackets,
    Call,
    Chain,
    Constant,
    Invocation,
    Name,
    Node,
    Omitted,
    Prefixed,
    Ref,
    Suffixed,
)
from xlconvect.xlsx.names import BrokenReference, find_defined_name, sheets_of, table_part

from .operands import CALC, NULL, REF, VALUE, Areas, Closure, Context, Operand, Unsupported, WholeColumnNeeded
from .operators import BINARY, as_number, first_value, map_elements, zero_if_noise
from .outline import outline
from .store import ValueStore

SINGLE, ARRAY = Context.SINGLE, Context.ARRAY
_MAX_DEPTH = 1024  # of names within names and LAMBDAs that call themselves; it stops an endless recursion
_MAX_INVOCATIONS = 3 * MAX_ARRAY  # enough for a few passes of MAP over the largest array
_NO_VARIABLES: Mapping[str, Operand] = {}


class ExpressionEvaluator:
    """An evaluator holds the state of one formula in one cell while it is evaluated."""

    def __init__(self, store: ValueStore, cell: Cell) -> None:
        self.store, self.book, self.cell = store, store.book, cell
        self.variables = _NO_VARIABLES
        self.unverified_function = ""  # one that was called with arguments on which formulon may differ from Excel
        self.volatile = False
        self.has_cut_columns = False  # a whole column was shortened
        self._tree: Node = OMITTED
        self._spare_rows: int | None = 1  # blank rows kept at the foot of a whole column; None keeps them all
        self._names: dict[DefinedName, Operand] = {}
        self._within: tuple[DefinedName, ...] = ()
        self._depth = self._invocations = 0

    def result(self, tree: Node, context: Context) -> Content:
        """Evaluate a whole formula.

        A million blanks are slow to work through, so a whole column is first cut off one row past its data. If a second
        blank row changes the result, the formula is evaluated again on the full column.
        """
        self._tree = tree
        try:
            result = self._result(tree, context)
            if not self.has_cut_columns or result == self._reevaluate(tree, context, spare_rows=2):
                return result
        except WholeColumnNeeded:
            pass
        return self._reevaluate(tree, context, spare_rows=None)

    def _reevaluate(self, tree: Node, context: Context, spare_rows: int | None) -> Content:
        self._names, self._spare_rows, self.has_cut_columns = {}, spare_rows, False
        self.variables, self._within, self._depth = _NO_VARIABLES, (), 0
        return self._result(tree, context)

    def _result(self, tree: Node, context: Context) -> Content:
        if isinstance(tree, Chain) and tree.operators[-1] in ("+", "-"):
            return self._chain_of_values(tree, context, drop_noise=True)
        operand = self.operand(tree, context)
        return CALC if isinstance(operand, Closure) else self.contents_of(operand, context)

    # Evaluating any node.

    def operand(self, node: Node, context: Context) -> Operand:
        """Evaluate a node, and leave any reference unread."""
        return _BY_TYPE[type(node)](self, node, context)

    def content(self, node: Node, context: Context) -> Content:
        """Evaluate a node to a value or an array, reading the cells of any reference."""
        if type(node) is Constant:
            return node.value
        if type(node) is Ref and len(node.rows) == len(node.columns) == 1:
            sheet, row, column = self.cell
            if (sheet := node.sheet or sheet) in self.book.sheets:  # the commonest case of all, so it has a shortcut
                return self.store.value(
                    Cell(sheet, node.rows[0].at(row, MAX_ROW), node.columns[0].at(column, MAX_COLUMN))
                )
        operand = _BY_TYPE[type(node)](self, node, context)
        return operand if type(operand) is float else self.contents_of(operand, context)

    def contents_of(self, operand: Operand, context: Context) -> Content:
        if isinstance(operand, Area):
            if operand.size == 1:
                return self.store.value(operand.first)
            if context is ARRAY:
                return self.store.grid(self.without_blank_tail(operand))
            crossing = self.intersected(operand)
            return crossing if isinstance(crossing, Error) else self.store.value(crossing.first)
        if isinstance(operand, Omitted):
            return None
        if isinstance(operand, Areas | Closure):
            return VALUE
        return first_value(operand) if context is SINGLE else operand

    def intersected(self, area: Area) -> Area | Error:
        """Return the cell of an area that is in line with the formula, as Excel's implicit intersection does."""
        row = area.top if area.top == area.bottom else self.cell.row
        column = area.left if area.left == area.right else self.cell.column
        crossing = Cell(area.sheet, row, column)
        return Area.of(crossing) if area.contains(crossing) else VALUE

    def without_blank_tail(self, area: Area) -> Area:
        """Cut off a whole column just past the last row that any of the formula's whole columns uses."""
        if (area.bottom < MAX_ROW and area.shape[0] < MAX_ROW // 2) or self._spare_rows is None:
            return area
        areas = list(outline(self.book, self._tree, self.cell).areas(self.cell))
        # A range that is as long as one which reaches the last row must be cut with it, or they would no longer fit.
        heights = {each.shape[0] for each in areas if each.bottom == MAX_ROW}
        if area.bottom < MAX_ROW and area.shape[0] not in heights:
            return area
        whole = [each for each in areas if each.shape[0] in heights]
        last = max((max(self.store.last_row(each), each.top) for each in whole), default=0)
        if max(self.store.last_row(area), area.top) > last:  # OFFSET or INDIRECT led elsewhere
            raise WholeColumnNeeded
        self.has_cut_columns = True
        return area._replace(bottom=min(last + area.top - 1 + self._spare_rows, area.bottom))

    def after_sum(self, result: Operand, operands: Sequence[Operand]) -> Operand:
        """Return the result of a sum or a difference. A subclass may add rounding noise to it."""
        return result

    # References and names.

    def _ref(self, ref: Ref, context: Context) -> Operand:
        area = ref.area(self.cell)
        if area.sheet in self.book.sheets:
            return area
        sheets = sheets_of(self.book, ref, self.cell)
        if isinstance(sheets, BrokenReference):
            return sheets.error
        areas = tuple(area._replace(sheet=sheet) for sheet in sheets)
        return areas[0] if len(areas) == 1 else Areas(areas, spans_sheets=True)

    def _name(self, node: Name, context: Context) -> Operand:
        if self.variables and not node.prefix and node.variable in self.variables:
            return self.variables[node.variable]
        if node.linked:
            raise Unsupported("links to another workbook", REF)
        name = find_defined_name(self.book, node, self.cell.sheet)
        if name:
            return self.defined_name(name)
        part = table_part(self.book, node, self.cell)
        if isinstance(part, BrokenReference):
            return part.error
        area, table = part.area(self.cell), self.book.tables.get(node.name.partition("[")[0].lower())
        if table and not table.area.contains(area.first):  # Pipes[@D] in a row that is not the table's
            return VALUE
        return area

    def defined_name(self, name: DefinedName) -> Operand:
        if name in self._names:
            return self._names[name]
        if name in self._within:
            return REF
        if name.pattern.tree is None:
            raise Unsupported(f"uses the name {name}, whose definition cannot be read")
        self.store.note_name(name)
        if area := self.store.fixed_area(name):
            return area
        outer, self._within = self._within, (*self._within, name)
        self._names[name] = self.with_variables(_NO_VARIABLES, name.pattern.tree, ARRAY)
        self._within = outer
        return self._names[name]

    def with_variables(self, variables: Mapping[str, Operand], body: Node, context: Context) -> Operand:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise Unsupported(f"has names or LAMBDAs nested past the limit of {_MAX_DEPTH} levels")
        outer, self.variables = self.variables, variables
        result = self.operand(body, context)
        self.variables = outer
        self._depth -= 1
        return result

    def _combined_references(self, chain: Chain, context: Context) -> Operand:
        operands = [self.operand(node, Context.RANGE if context is SINGLE else context) for node in chain.operands]
        areas: list[Area] = []
        for operand in operands:
            if isinstance(operand, Error):
                return operand
            if not isinstance(operand, Area | Areas):
                return VALUE
            if isinstance(operand, Areas) and chain.operators[0] == INTERSECTION:
                raise Unsupported("intersects a union of ranges")
            areas += operand.areas if isinstance(operand, Areas) else [operand]
        if len({area.sheet for area in areas}) > 1:
            return VALUE
        if chain.operators[0] == UNION:
            return Areas(tuple(areas))
        if chain.operators[0] == RANGE:
            return reduce(Area.spanning, areas)
        common = areas[0]
        for area in areas[1:]:
            overlap = common.overlap(area)
            if overlap is None:
                return NULL
            common = overlap
        return common

    # Operators.

    def _chain(self, chain: Chain, context: Context) -> Operand:
        if chain.operators[0] in BINARY:
            return self._chain_of_values(chain, context)
        return self._combined_references(chain, context)

    def _chain_of_values(self, chain: Chain, context: Context, drop_noise: bool = False) -> Content:
        operands = chain.operands
        left = before = self.content(operands[0], context)
        for index, sign in enumerate(chain.operators, 1):
            before, right = left, self.content(operands[index], context)
            if isinstance(left, list) or isinstance(right, list):
                left = map_elements(BINARY[sign], (left, right))
            else:
                left = BINARY[sign](left, right)
            if sign in ("+", "-"):
                left = self.after_sum(left, (before, right))  # type: ignore[assignment]
        return map_elements(_zero_if_noise, (left, before)) if drop_noise else left

    def _prefixed(self, node: Prefixed, context: Context) -> Operand:
        if node.operator == "@":
            return self.single(node.inner)
        if node.operator == "+":
            return self.content(node.inner, context)
        return map_elements(_negated, (self.content(node.inner, context),))

    def single(self, node: Node) -> Operand:
        operand = self.operand(node, ARRAY)
        if isinstance(operand, Area):
            return self.intersected(operand)
        return first_value(operand) if isinstance(operand, list) else operand

    def _suffixed(self, node: Suffixed, context: Context) -> Operand:
        if node.operator == "#":
            return self.spill(node.inner)
        return map_elements(BINARY["/"], (self.content(node.inner, context), 100.0))

    def spill(self, node: Node) -> Operand:
        anchor = self.operand(node, ARRAY)
        if isinstance(anchor, Error):
            return anchor
        if not isinstance(anchor, Area) or anchor.size != 1:
            return REF
        return self.store.spill(anchor.first) or REF

    # Calls.

    def call(self, call: Call, context: Context) -> Operand:
        """Evaluate a function call."""
        raise NotImplementedError

    def operands(self, args: Sequence[Node]) -> list[Operand]:
        return [self.operand(arg, ARRAY) for arg in args]

    def _invocation(self, node: Invocation, context: Context) -> Operand:
        return self.invoke(self.operand(node.callee, ARRAY), self.operands(node.args))

    def invoke(self, callee: Operand, args: Sequence[Operand]) -> Operand:
        if isinstance(callee, Error):
            return callee
        if not isinstance(callee, Closure):
            return REF if isinstance(callee, Area) else VALUE
        if not callee.required <= len(args) <= len(callee.parameters):
            return VALUE
        self._invocations += 1
        if self._invocations > _MAX_INVOCATIONS:
            raise Unsupported(f"calls LAMBDAs more than {_MAX_INVOCATIONS:,} times")
        bound = dict.fromkeys(callee.parameters, OMITTED) | dict(zip(callee.parameters, args, strict=False))
        return self.with_variables({**callee.variables, **bound}, callee.body, ARRAY)


def _negated(value: Value) -> Value:
    number = as_number(value)
    return number if isinstance(number, Error) else 0.0 - number  # unlike -number, this never gives −0


def _zero_if_noise(result: Value, operand: Value) -> Value:
    return zero_if_noise(result, operand) if isinstance(result, float) and isinstance(operand, float) else result


_BY_TYPE: dict[type, Callable[[ExpressionEvaluator, Any, Context], Operand]] = {
    Constant: lambda evaluator, node, context: node.value,
    ArrayConstant: lambda evaluator, node, context: node.rows,
    Omitted: lambda evaluator, node, context: OMITTED,
    Brackets: lambda evaluator, node, context: evaluator.operand(node.inner, context),
    Ref: ExpressionEvaluator._ref,
    Name: ExpressionEvaluator._name,
    Chain: ExpressionEvaluator._chain,
    Prefixed: ExpressionEvaluator._prefixed,
    Suffixed: ExpressionEvaluator._suffixed,
    Call: lambda evaluator, node, context: evaluator.call(node, context),
    Invocation: ExpressionEvaluator._invocation,
}
