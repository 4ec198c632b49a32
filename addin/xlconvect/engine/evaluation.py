"""Evaluate one formula in one cell, sending each call to a built-in function, a LAMBDA or one of our functions."""

from typing import NamedTuple

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.ranges import fit_together
from xlconvect.cells.values import MAX_ARRAY, Content, Results, has_error, values_of
from xlconvect.files import Failure
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.formulas import (
    Call,
    Constant,
    Name,
    Node,
    Owner,
    Ref,
    variable_name,
)
from xlconvect.xlsx.names import find_defined_name

from . import functions
from .expressions import ARRAY, SINGLE, ExpressionEvaluator
from .operands import Closure, Context, Operand
from .store import ValueStore


class CallRecord(NamedTuple):
    """A CallRecord holds the arguments and results of one evaluation of one of our functions."""

    call: Call
    args: list[Content]
    results: Results
    truncated: bool = False  # it was given a range, but its cell can show only the first result


class Evaluation(ExpressionEvaluator):
    """An Evaluation keeps in `records` each call of ours that gives an error, or with `record` every call of ours."""

    def __init__(self, store: ValueStore, cell: Cell, record: bool = False) -> None:
        super().__init__(store, cell)
        self._record = record
        self.records: list[CallRecord] = []

    def _reevaluate(self, tree: Node, context: Context, spare_rows: int | None) -> Content:
        self.records = []
        return super()._reevaluate(tree, context, spare_rows)

    def call(self, call: Call, context: Context) -> Operand:
        if self.variables and isinstance(variable := self.variables.get(variable_name(call.written)), Closure):
            return self.invoke(variable, self.operands(call.args))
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
                return self.invoke(callee, self.operands(call.args))
        raise functions.unknown_function_error(call)

    def our_call(self, call: Call, context: Context) -> Content:
        function = CATALOGUE[call.name]
        operands = [
            self.content(node, ARRAY) if _is_one_value(node) else self.operand(node, ARRAY) for node in call.args
        ]
        if context is SINGLE and any(map(_is_range, operands)) and self._first_cells_will_do(function, operands):
            firsts = [self._argument(_first_cell(operand)) for operand in operands]
            # A call that gives a table refuses ranges, so it has to see them.
            if list in map(type, firsts) or not isinstance(function.value(firsts), list):
                return self._recorded(function, call, firsts, truncated=True)
        return self._recorded(function, call, [self._argument(operand) for operand in operands], truncated=False)

    def _first_cells_will_do(self, function: CellFunction, operands: list[Operand]) -> bool:
        """Excel hands over whole ranges, but a plain formula shows only the first result, which is quicker to find."""
        if function.takes_whole([self._argument(_first_cell(operands[0]))]):
            return False
        return fit_together([operand.shape for operand in operands if isinstance(operand, Area)])

    def _argument(self, operand: Operand) -> Content:
        if type(operand) is float:
            return operand
        size = self.without_blank_tail(operand).size if isinstance(operand, Area) else 1
        if size > MAX_ARRAY:
            raise Failure(f"{self.cell}: its argument of {size:,} cells is past the array limit of {MAX_ARRAY:,}")
        return self.contents_of(operand, ARRAY)

    def _recorded(self, function: CellFunction, call: Call, args: list[Content], truncated: bool) -> Content:
        if not self._record:
            content = function.value(args)
            if type(content) is float or not has_error(content):
                return content
        results = function.results(args)
        self.records.append(CallRecord(call, args, results, truncated))
        return values_of(results)


def _is_one_value(node: Node) -> bool:
    return type(node) is Constant or (type(node) is Ref and len(node.rows) == len(node.columns) == 1)


def _is_range(operand: Operand) -> bool:
    return isinstance(operand, Area) and operand.size > 1


def _first_cell(operand: Operand) -> Operand:
    return Area.of(operand.first) if isinstance(operand, Area) else operand
