"""LET, LAMBDA, and the functions that apply a LAMBDA to an array."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlconvect.cells.values import Error, Grid, Value
from xlconvect.engine.operands import CALC, VALUE, Closure, Context, Operand, Unsupported
from xlconvect.engine.operators import as_grid, as_number, check_size, first_value
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import OMITTED, Call, Name, Node, Owner

from .references import as_block, part_of, shape_of
from .registry import ANY_NUMBER, BY_NAME, built_in

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation

ARRAY = Context.ARRAY


def _declared(node: Node) -> Name:
    if not isinstance(node, Name):
        raise Unsupported("has a LET or LAMBDA whose variable is not a name")
    return node


@built_in("LET", 3, ANY_NUMBER)
def _let(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    if len(call.args) % 2 == 0:
        raise Unsupported("gives LET the wrong number of arguments")
    variables = evaluation.variables
    for name, value in zip(call.args[:-1:2], call.args[1::2], strict=True):
        variables = {**variables, _declared(name).variable: evaluation.with_variables(variables, value, ARRAY)}
    return evaluation.with_variables(variables, call.args[-1], context)


@built_in("LAMBDA", 1, ANY_NUMBER)
def _lambda(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    parameters = [_declared(node) for node in call.args[:-1]]
    required = [parameter for parameter in parameters if not parameter.name.lower().startswith(("[", "_xlop."))]
    names = tuple(parameter.variable for parameter in parameters)
    return Closure(names, len(required), call.args[-1], evaluation.variables)


@built_in("ISOMITTED", 1, 1)
def _is_omitted(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    return evaluation.operand(call.args[0], ARRAY) is OMITTED


def _function(evaluation: Evaluation, node: Node, count: int) -> Closure | Error:
    """The LAMBDA that a function is given, which must take `count` arguments. A bare SUM stands for one too."""
    if isinstance(node, Name) and (name := node.name.upper().removeprefix("_XLETA.")) in BY_NAME:
        parameters = tuple(f"argument{index}" for index in range(count))
        if node.name.lower().startswith("_xleta.") or not (
            node.variable in evaluation.variables or evaluation.book.name(name)
        ):
            body = Call(name, tuple(Name("", parameter) for parameter in parameters), name, Owner.OTHER)
            return Closure(parameters, count, body, {})
    function = evaluation.operand(node, ARRAY)
    if isinstance(function, Closure) and function.required <= count <= len(function.parameters):
        return function
    return function if isinstance(function, Error) else VALUE


class _NestedArray(Exception):
    """A LAMBDA gave an array where one value has room."""


def _one(evaluation: Evaluation, function: Closure, args: Sequence[Operand]) -> Value:
    result = evaluation.invoke(function, args)
    content = CALC if isinstance(result, Closure) else evaluation.contents_of(result, ARRAY)
    if shape_of(as_grid(content)) != (1, 1):
        raise _NestedArray
    return first_value(content)


def _elements(evaluation: Evaluation, node: Node) -> list[list[Operand]]:
    """An array's elements; those of a range are its cells, so that a LAMBDA may ask where they are."""
    operand = evaluation.operand(node, ARRAY)
    if not isinstance(operand, Area):
        return [list(row) for row in as_grid(evaluation.contents_of(operand, ARRAY))]
    height, width = evaluation.shortened(operand).shape
    check_size(height, width)
    return [[Area.of(operand.first.moved(row, column)) for column in range(width)] for row in range(height)]


def _applied(evaluation: Evaluation, function: Closure, calls: Sequence[Sequence[Sequence[Operand]]]) -> Grid | Error:
    """A grid of results from a grid of argument lists."""
    try:
        return [[_one(evaluation, function, args) for args in row] for row in calls]
    except _NestedArray:
        return CALC


@built_in("MAP", 2, ANY_NUMBER)
def _map(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    arrays = [_elements(evaluation, node) for node in call.args[:-1]]
    function = _function(evaluation, call.args[-1], len(arrays))
    if isinstance(function, Error):
        return function
    if len({(len(array), len(array[0])) for array in arrays}) > 1:
        raise Unsupported("gives MAP arrays of unlike sizes")
    return _applied(evaluation, function, [list(zip(*rows, strict=True)) for rows in zip(*arrays, strict=True)])


def _by_line(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    """BYROW and BYCOL."""
    block, function = as_block(evaluation.operand(call.args[0], ARRAY)), _function(evaluation, call.args[1], 1)
    if isinstance(block, Error) or isinstance(function, Error):
        return block if isinstance(block, Error) else function
    block = evaluation.shortened(block) if isinstance(block, Area) else block
    height, width = shape_of(block)
    if call.name == "BYROW":
        return _applied(evaluation, function, [[[part_of(block, row=row)]] for row in range(height)])
    return _applied(evaluation, function, [[[part_of(block, column=column)] for column in range(width)]])


built_in("BYROW", 2, 2)(_by_line)
built_in("BYCOL", 2, 2)(_by_line)


@built_in("MAKEARRAY", 3, 3)
def _make_array(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    height, width = (as_number(first_value(evaluation.content(node, ARRAY))) for node in call.args[:2])
    function = _function(evaluation, call.args[2], 2)
    if isinstance(height, Error) or isinstance(width, Error) or isinstance(function, Error):
        return next(given for given in (height, width, function) if isinstance(given, Error))
    if min(height, width) < 1:
        return VALUE
    check_size(int(height), int(width))
    places = [[(row + 1.0, column + 1.0) for column in range(int(width))] for row in range(int(height))]
    return _applied(evaluation, function, places)


def _accumulate(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    """REDUCE, and SCAN, which keeps each step. With no start, the first element is the start."""
    *start, array, last = call.args
    rows, function = _elements(evaluation, array), _function(evaluation, last, 2)
    if isinstance(function, Error):
        return function
    total = evaluation.operand(start[0], ARRAY) if start else OMITTED
    steps: Grid = []
    for row in rows:
        steps.append([])
        for element in row:
            total = element if total is OMITTED else evaluation.invoke(function, (total, element))
            if call.name == "SCAN":
                step = evaluation.contents_of(total, ARRAY)
                if shape_of(as_grid(step)) != (1, 1):
                    return CALC
                steps[-1].append(first_value(step))
    return steps if call.name == "SCAN" else total


built_in("REDUCE", 2, 3)(_accumulate)
built_in("SCAN", 2, 3)(_accumulate)
