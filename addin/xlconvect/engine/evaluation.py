"""Evaluate one formula in one cell, sending each call to a built-in function, a LAMBDA or one of our functions."""

from typing import NamedTuple

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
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
                elif (size := self.without_blank_tail(operand).size) > MAX_ARRAY:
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
