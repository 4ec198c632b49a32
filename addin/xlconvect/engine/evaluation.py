"""Evaluate one formula in one cell, by walking its tree.

Operators, references and names are dealt with here; a call goes to `functions`, or is one of ours.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import MAX_ARRAY, Content, Error, Results, Value, has_error, values_of
from xlconvect.files import Failure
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
    Owner,
    Prefixed,
    Ref,
    Suffixed,
    variable_name,
)
from xlconvect.xlsx.names import BrokenReference, find_defined_name, sheets_of, table_part

from . import functions
from .operands import CALC, NULL, REF, VALUE, Areas, Closure, Context, Operand, Unsupported, WholeColumnNeeded
from .operators import BINARY, as_number, first_value, for_each, snapped
from .outline import outline
from .store import ValueStore

SINGLE, ARRAY = Context.SINGLE, Context.ARRAY
_DEEPEST = 1024  # names within names, and LAMBDAs that call themselves
_MOST_INVOCATIONS = 3 * MAX_ARRAY
_NO_VARIABLES: Mapping[str, Operand] = {}


class CallRecord(NamedTuple):
    """One evaluation of a call of ours."""

    call: Call
    args: list[Content]
    results: Results
    truncated: bool = False  # it was given a range, but its cell can show only the first result


class Evaluation:
    """With `record`, every call of ours is kept in `records`; otherwise only those that give an error."""

    def __init__(self, store: ValueStore, cell: Cell, record: bool = False) -> None:
        self.store, self.book, self.cell, self._record = store, store.book, cell, record
        self.records: list[CallRecord] = []
        self.variables = _NO_VARIABLES
        self.unsure = ""  # a function that it called in a form that is not proven
        self.volatile = False
        self.cut_columns = False  # a whole column was shortened
        self._tree: Node = OMITTED
        self._spare_rows: int | None = 1  # blank rows kept at the foot of a whole column; None keeps them all
        self._names: dict[DefinedName, Operand] = {}
        self._within: tuple[DefinedName, ...] = ()
        self._depth = self._invocations = 0

    def result(self, tree: Node, context: Context) -> Content:
        """A million blanks are slow to work through, so they are left out unless one more of them makes a change."""
        self._tree = tree
        try:
            result = self._result(tree, context)
            if not self.cut_columns or result == self._again(tree, context, spare_rows=2):
                return result
        except WholeColumnNeeded:
            pass
        return self._again(tree, context, spare_rows=None)

    def _again(self, tree: Node, context: Context, spare_rows: int | None) -> Content:
        self.records, self._names, self._spare_rows, self.cut_columns = [], {}, spare_rows, False
        self.variables, self._within, self._depth = _NO_VARIABLES, (), 0
        return self._result(tree, context)

    def _result(self, tree: Node, context: Context) -> Content:
        if isinstance(tree, Chain) and tree.operators[-1] in ("+", "-"):
            return self._chain_of_values(tree, context, snap=True)
        operand = self.operand(tree, context)
        return CALC if isinstance(operand, Closure) else self.contents_of(operand, context)

    # What an expression comes to.

    def operand(self, node: Node, context: Context) -> Operand:
        return _BY_TYPE[type(node)](self, node, context)

    def content(self, node: Node, context: Context) -> Content:
        """A value or an array: references are read."""
        if type(node) is Constant:
            return node.value
        if type(node) is Ref and len(node.rows) == len(node.columns) == 1:
            sheet, row, column = self.cell
            if (sheet := node.sheet or sheet) in self.book.sheets:  # the commonest case of all, so it is short cut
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
                return self.store.grid(self.shortened(operand))
            crossing = self.intersected(operand)
            return crossing if isinstance(crossing, Error) else self.store.value(crossing.first)
        if isinstance(operand, Omitted):
            return None
        if isinstance(operand, Areas | Closure):
            return VALUE
        return first_value(operand) if context is SINGLE else operand

    def intersected(self, area: Area) -> Area | Error:
        """The cell of an area that is in line with the formula."""
        row = area.top if area.top == area.bottom else self.cell.row
        column = area.left if area.left == area.right else self.cell.column
        crossing = Cell(area.sheet, row, column)
        return Area.of(crossing) if area.contains(crossing) else VALUE

    def shortened(self, area: Area) -> Area:
        """Whole columns, down to just past the last row that the formula's whole columns use."""
        if area.bottom < MAX_ROW or self._spare_rows is None:
            return area
        whole = [each for each in outline(self.book, self._tree, self.cell).areas(self.cell) if each.bottom == MAX_ROW]
        last = max((max(self.store.last_row(each), each.top) for each in whole), default=0)
        if max(self.store.last_row(area), area.top) > last:  # OFFSET or INDIRECT led elsewhere
            raise WholeColumnNeeded
        self.cut_columns = True
        return area._replace(bottom=min(last + area.top - 1 + self._spare_rows, MAX_ROW))

    def note_cancellation(self, result: Operand, operands: Sequence[Operand]) -> Operand:
        """A sum, a difference or the like has been worked out. A subclass may measure its rounding noise."""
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
        area, table_rows = part.area(self.cell), self.book.tables.get(node.name.partition("[")[0].lower())
        off_the_table = table_rows and not table_rows.area.contains(area.first)
        return VALUE if off_the_table else area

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
        if self._depth > _DEEPEST:
            raise Unsupported(f"has names or LAMBDAs nested past the limit of {_DEEPEST} levels")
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
        common: Area | None = areas[0]
        for area in areas[1:]:
            common = common and common.overlap(area)
        return common or NULL

    # Operators.

    def _chain(self, chain: Chain, context: Context) -> Operand:
        if chain.operators[0] in BINARY:
            return self._chain_of_values(chain, context)
        return self._combined_references(chain, context)

    def _chain_of_values(self, chain: Chain, context: Context, snap: bool = False) -> Content:
        operands = chain.operands
        left = before = self.content(operands[0], context)
        for index, sign in enumerate(chain.operators, 1):
            before, right = left, self.content(operands[index], context)
            if isinstance(left, list) or isinstance(right, list):
                left = for_each(BINARY[sign], (left, right))
            else:
                left = BINARY[sign](left, right)
            if sign in "+-":
                left = self.note_cancellation(left, (before, right))  # type: ignore[assignment]
        return for_each(_snapped, (left, before)) if snap else left

    def _prefixed(self, node: Prefixed, context: Context) -> Operand:
        if node.operator == "@":
            return self.single(node.inner)
        if node.operator == "+":
            return self.content(node.inner, context)
        return for_each(_negated, (self.content(node.inner, context),))

    def single(self, node: Node) -> Operand:
        operand = self.operand(node, ARRAY)
        if isinstance(operand, Area):
            return self.intersected(operand)
        return first_value(operand) if isinstance(operand, list) else operand

    def _suffixed(self, node: Suffixed, context: Context) -> Operand:
        if node.operator == "#":
            return self.spill(node.inner)
        return for_each(BINARY["/"], (self.content(node.inner, context), 100.0))

    def spill(self, node: Node) -> Operand:
        anchor = self.operand(node, ARRAY)
        if isinstance(anchor, Error):
            return anchor
        return (self.store.spill(anchor.first) if isinstance(anchor, Area) and anchor.size == 1 else None) or REF

    # Calls.

    def _call(self, call: Call, context: Context) -> Operand:
        if self.variables and isinstance(variable := self.variables.get(variable_name(call.written)), Closure):
            return self.invoke(variable, self._operands(call.args))
        if call.owner is Owner.XLCONVECT:
            return self.our_call(call, context)
        if call.owner is Owner.OTHER and (built_in := functions.BY_NAME.get(call.name)):
            return built_in(self, call, context)
        prefix, bang, _ = call.written.rpartition("!")
        if call.owner is not Owner.FOREIGN and (
            name := find_defined_name(self.book, Name(prefix + bang, call.name), self.cell.sheet)
        ):
            callee = self.defined_name(name)
            if isinstance(callee, Closure) or call.owner is Owner.OTHER:
                return self.invoke(callee, self._operands(call.args))
        raise functions.unknown(call)

    def _operands(self, args: Sequence[Node]) -> list[Operand]:
        return [self.operand(arg, ARRAY) for arg in args]

    def _invocation(self, node: Invocation, context: Context) -> Operand:
        return self.invoke(self.operand(node.callee, ARRAY), self._operands(node.args))

    def invoke(self, callee: Operand, args: Sequence[Operand]) -> Operand:
        if not isinstance(callee, Closure):
            return callee if isinstance(callee, Error) else REF if isinstance(callee, Area) else VALUE
        if not callee.required <= len(args) <= len(callee.parameters):
            return VALUE
        self._invocations += 1
        if self._invocations > _MOST_INVOCATIONS:
            raise Unsupported(f"calls LAMBDAs more than {_MOST_INVOCATIONS:,} times")
        bound = dict.fromkeys(callee.parameters, OMITTED) | dict(zip(callee.parameters, args, strict=False))
        return self.with_variables({**callee.variables, **bound}, callee.body, ARRAY)

    def our_call(self, call: Call, context: Context) -> Content:
        args: list[Content] = []
        truncated = False
        for node in call.args:
            if type(node) is Constant or (type(node) is Ref and len(node.rows) == len(node.columns) == 1):
                args.append(self.content(node, ARRAY))
                continue
            operand = self.operand(node, ARRAY)
            if isinstance(operand, Area) and operand.size > 1:
                if context is SINGLE:  # Excel hands over the whole range, but shows the first result alone
                    operand, truncated = Area.of(operand.first), True
                elif (size := self.shortened(operand).size) > MAX_ARRAY:
                    raise Failure(
                        f"{self.cell}: its argument of {size:,} cells is past the array limit of {MAX_ARRAY:,}"
                    )
            args.append(self.contents_of(operand, ARRAY))
        return self._recorded(CATALOGUE[call.name], call, args, truncated)

    def _recorded(self, function: CellFunction, call: Call, args: list[Content], truncated: bool) -> Content:
        if not self._record:
            content = function.value(args)
            if type(content) is float or not has_error(content):
                return content
        results = function.results(args)
        self.records.append(CallRecord(call, args, results, truncated))
        return values_of(results)


def _negated(value: Value) -> Value:
    number = as_number(value)
    return number if isinstance(number, Error) else 0.0 - number


def _snapped(result: Value, operand: Value) -> Value:
    return snapped(result, operand) if isinstance(result, float) and isinstance(operand, float) else result


_BY_TYPE: dict[type, Callable[[Evaluation, Any, Context], Operand]] = {
    Constant: lambda evaluation, node, context: node.value,
    ArrayConstant: lambda evaluation, node, context: node.rows,
    Omitted: lambda evaluation, node, context: OMITTED,
    Brackets: lambda evaluation, node, context: evaluation.operand(node.inner, context),
    Ref: Evaluation._ref,
    Name: Evaluation._name,
    Chain: Evaluation._chain,
    Prefixed: Evaluation._prefixed,
    Suffixed: Evaluation._suffixed,
    Call: Evaluation._call,
    Invocation: Evaluation._invocation,
}
