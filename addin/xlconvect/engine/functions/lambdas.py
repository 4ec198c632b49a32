"""Define LET, LAMBDA, and the functions that apply a LAMBDA to an array."""

from collections.abc import Sequence

from xlconvect.cells.values import Error, Grid, Value
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import CALC, VALUE, Closure, Context, Operand, Unsupported
from xlconvect.engine.operators import as_grid, as_number, check_size, first_value
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import OMITTED, Call, Name, Node, Owner

from .references import as_block, part_of, shape_of
from .registry import BY_NAME, MAX_ARGUMENTS, built_in

ARRAY = Context.ARRAY


def _as_variable(node: Node) -> Name:
    if not isinstance(node, Name):
        raise Unsupported("has a LET or LAMBDA whose variable is not a name")
    return node


@built_in("LET", 3, MAX_ARGUMENTS)
def _let(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    if len(call.args) % 2 == 0:
        raise Unsupported("gives LET the wrong number of arguments")
    variables = evaluator.variables
    for name, value in zip(call.args[:-1:2], call.args[1::2], strict=True):
        variables = {**variables, _as_variable(name).variable: evaluator.with_variables(variables, value, ARRAY)}
    return evaluator.with_variables(variables, call.args[-1], context)


@built_in("LAMBDA", 1, MAX_ARGUMENTS)
def _lambda(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    parameters = [_as_variable(node) for node in call.args[:-1]]
    required = [parameter for parameter in parameters if not parameter.name.lower().startswith(("[", "_xlop."))]
    names = tuple(parameter.variable for parameter in parameters)
    return Closure(names, len(required), call.args[-1], evaluator.variables)


@built_in("ISOMITTED", 1, 1)
def _is_omitted(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    return evaluator.operand(call.args[0], ARRAY) is OMITTED


def _lambda_argument(evaluator: ExpressionEvaluator, node: Node, count: int) -> Closure | Error:
    """Evaluate an argument to a LAMBDA that takes `count` arguments. A bare name such as SUM stands for one too."""
    if isinstance(node, Name) and (name := node.name.upper().removeprefix("_XLETA.")) in BY_NAME:
        parameters = tuple(f"argument{index}" for index in range(count))
        if node.name.lower().startswith("_xleta.") or not (
            node.variable in evaluator.variables or evaluator.book.name(name)
        ):
            body = Call(name, tuple(Name("", parameter) for parameter in parameters), name, Owner.OTHER)
            return Closure(parameters, count, body, {})
    function = evaluator.operand(node, ARRAY)
    if isinstance(function, Closure) and function.required <= count <= len(function.parameters):
        return function
    return function if isinstance(function, Error) else VALUE


class _NestedArray(Exception):
    """A LAMBDA returned an array where only one value fits."""


def _single_result(evaluator: ExpressionEvaluator, function: Closure, args: Sequence[Operand]) -> Value:
    result = evaluator.invoke(function, args)
    content = CALC if isinstance(result, Closure) else evaluator.contents_of(result, ARRAY)
    if shape_of(as_grid(content)) != (1, 1):
        raise _NestedArray
    return first_value(content)


def _elements(evaluator: ExpressionEvaluator, node: Node) -> list[list[Operand]]:
    """Return an array's elements. Those of a range are its cells, so that a LAMBDA may ask where they are."""
    operand = evaluator.operand(node, ARRAY)
    if not isinstance(operand, Area):
        return [list(row) for row in as_grid(evaluator.contents_of(operand, ARRAY))]
    height, width = evaluator.without_blank_tail(operand).shape
    check_size(height, width)
    return [[Area.of(operand.first.moved(row, column)) for column in range(width)] for row in range(height)]


def _call_on_grid(
    evaluator: ExpressionEvaluator, function: Closure, calls: Sequence[Sequence[Sequence[Operand]]]
) -> Grid | Error:
    """Call a LAMBDA on each of a grid of argument lists, and return the grid of results."""
    try:
        return [[_single_result(evaluator, function, args) for args in row] for row in calls]
    except _NestedArray:
        return CALC


@built_in("MAP", 2, MAX_ARGUMENTS)
def _map(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    arrays = [_elements(evaluator, node) for node in call.args[:-1]]
    function = _lambda_argument(evaluator, call.args[-1], len(arrays))
    if isinstance(function, Error):
        return function
    if len({(len(array), len(array[0])) for array in arrays}) > 1:
        raise Unsupported("gives MAP arrays of unlike sizes")
    return _call_on_grid(evaluator, function, [list(zip(*rows, strict=True)) for rows in zip(*arrays, strict=True)])


def _by_row_or_column(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    """Calculate BYROW or BYCOL."""
    block, function = as_block(evaluator.operand(call.args[0], ARRAY)), _lambda_argument(evaluator, call.args[1], 1)
    if isinstance(block, Error) or isinstance(function, Error):
        return block if isinstance(block, Error) else function
    block = evaluator.without_blank_tail(block) if isinstance(block, Area) else block
    height, width = shape_of(block)
    if call.name == "BYROW":
        return _call_on_grid(evaluator, function, [[[part_of(block, row=row)]] for row in range(height)])
    return _call_on_grid(evaluator, function, [[[part_of(block, column=column)] for column in range(width)]])


built_in("BYROW", 2, 2)(_by_row_or_column)
built_in("BYCOL", 2, 2)(_by_row_or_column)


@built_in("MAKEARRAY", 3, 3)
def _make_array(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    height, width = (as_number(first_value(evaluator.content(node, ARRAY))) for node in call.args[:2])
    function = _lambda_argument(evaluator, call.args[2], 2)
    if isinstance(height, Error) or isinstance(width, Error) or isinstance(function, Error):
        return next(given for given in (height, width, function) if isinstance(given, Error))
    if min(height, width) < 1:
        return VALUE
    check_size(int(height), int(width))
    places = [[(row + 1.0, column + 1.0) for column in range(int(width))] for row in range(int(height))]
    return _call_on_grid(evaluator, function, places)


def _accumulate(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    """Calculate REDUCE, or SCAN, which keeps each step. With no starting value, the first element is used."""
    *start, array, last = call.args
    rows, function = _elements(evaluator, array), _lambda_argument(evaluator, last, 2)
    if isinstance(function, Error):
        return function
    total = evaluator.operand(start[0], ARRAY) if start else OMITTED
    steps: Grid = []
    for row in rows:
        steps.append([])
        for element in row:
            total = element if total is OMITTED else evaluator.invoke(function, (total, element))
            if call.name == "SCAN":
                step = evaluator.contents_of(total, ARRAY)
                if shape_of(as_grid(step)) != (1, 1):
                    return CALC
                steps[-1].append(first_value(step))
    return steps if call.name == "SCAN" else total


built_in("REDUCE", 2, 3)(_accumulate)
built_in("SCAN", 2, 3)(_accumulate)
