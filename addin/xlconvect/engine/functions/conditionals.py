"""Define IF and similar functions. A single condition evaluates only the branch taken; an array, each branch once."""

from xlconvect.cells.values import Content, Error, Value, elements
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import NA, VALUE, Context, Operand, Unsupported
from xlconvect.engine.operators import BINARY, as_boolean, as_number, map_elements
from xlconvect.xlsx.formulas import OMITTED, Call, Constant, Node

from .registry import MAX_ARGUMENTS, built_in

_FALSE, _ZERO = Constant(False, "FALSE"), Constant(0.0, "0")


def _branch(evaluator: ExpressionEvaluator, node: Node, context: Context) -> Operand:
    return evaluator.operand(_ZERO if node is OMITTED else node, context)


def _branch_contents(evaluator: ExpressionEvaluator, nodes: tuple[Node, ...], context: Context) -> list[Content]:
    return [evaluator.content(_ZERO if node is OMITTED else node, context) for node in nodes]


def _if_element(condition: Value, then: Value, otherwise: Value) -> Value:
    truth = as_boolean(condition)
    if isinstance(truth, Error):
        return truth
    return then if truth else otherwise


@built_in("IF", 2, 3)
def _if(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    then, otherwise = call.args[1], call.args[2] if len(call.args) > 2 else _FALSE
    condition = evaluator.content(call.args[0], context)
    if isinstance(condition, list):
        return map_elements(_if_element, [condition, *_branch_contents(evaluator, (then, otherwise), context)])
    truth = as_boolean(condition)
    if isinstance(truth, Error):
        return truth
    return _branch(evaluator, then if truth else otherwise, context)


def _if_error(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    def caught(value: Value) -> bool:
        return value == NA if call.name == "IFNA" else isinstance(value, Error)

    tried = evaluator.content(call.args[0], context)
    if not any(map(caught, elements(tried))):
        return tried
    (fallback,) = _branch_contents(evaluator, call.args[1:], context)
    return map_elements(lambda value, instead: instead if caught(value) else value, (tried, fallback))


built_in("IFERROR", 2, 2)(_if_error)
built_in("IFNA", 2, 2)(_if_error)


def _choice_index(index: Value, count: int) -> int | Error:
    number = as_number(index)
    if isinstance(number, Error):
        return number
    return int(number) - 1 if 1 <= number < count + 1 else VALUE


@built_in("CHOOSE", 2, MAX_ARGUMENTS)
def _choose(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    def element(index: Value, *choices: Value) -> Value:
        chosen = _choice_index(index, len(choices))
        return chosen if isinstance(chosen, Error) else choices[chosen]

    index, choices = evaluator.content(call.args[0], context), call.args[1:]
    if isinstance(index, list):
        return map_elements(element, [index, *_branch_contents(evaluator, choices, Context.ARRAY)])
    chosen = _choice_index(index, len(choices))
    return chosen if isinstance(chosen, Error) else _branch(evaluator, choices[chosen], context)


def _first_true(*pairs: Value) -> Value:
    """Return the result after the first true test, given test, result, test, result and so on."""
    for test, result in zip(pairs[::2], pairs[1::2], strict=True):
        truth = as_boolean(test)
        if truth:
            return truth if isinstance(truth, Error) else result
    return NA


@built_in("IFS", 2, MAX_ARGUMENTS)
def _ifs(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    if len(call.args) % 2:
        raise Unsupported("gives IFS the wrong number of arguments")
    for position in range(0, len(call.args), 2):
        test = evaluator.content(call.args[position], context)
        if isinstance(test, list):
            return map_elements(_first_true, [test, *_branch_contents(evaluator, call.args[position + 1 :], context)])
        if truth := as_boolean(test):
            return truth if isinstance(truth, Error) else _branch(evaluator, call.args[position + 1], context)
    return NA


def _matches_case(value: Value, case: Value) -> Value:
    """Compare as SWITCH does: unlike =, it takes a blank for 0 and for nothing else."""
    return BINARY["="](0.0 if value is None else value, 0.0 if case is None else case)


def _switch_element(value: Value, *rest: Value) -> Value:
    for case, result in zip(rest[::2], rest[1::2], strict=False):
        if same := _matches_case(value, case):
            return same if isinstance(same, Error) else result
    return rest[-1] if len(rest) % 2 else NA


@built_in("SWITCH", 3, MAX_ARGUMENTS)
def _switch(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    value, rest = evaluator.content(call.args[0], context), call.args[1:]
    for position in range(0, len(rest) - 1, 2):
        case = evaluator.content(rest[position], context)
        if isinstance(value, list) or isinstance(case, list):
            return map_elements(
                _switch_element, [value, case, *_branch_contents(evaluator, rest[position + 1 :], context)]
            )
        if same := _matches_case(value, case):
            return same if isinstance(same, Error) else _branch(evaluator, rest[position + 1], context)
    return _branch(evaluator, rest[-1], context) if len(rest) % 2 else NA
