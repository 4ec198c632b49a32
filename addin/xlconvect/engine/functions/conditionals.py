"""IF and its kin. On a single value they work out only the branch taken; on an array, each branch once."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xlconvect.cells.values import Content, Error, Value, elements
from xlconvect.engine.operands import NA, VALUE, Context, Operand, Unsupported
from xlconvect.engine.operators import BINARY, as_number, as_truth, for_each
from xlconvect.xlsx.formulas import OMITTED, Call, Constant, Node

from .registry import ANY_NUMBER, built_in

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation

_FALSE, _ZERO = Constant(False, "FALSE"), Constant(0.0, "0")


def _branch(evaluation: Evaluation, node: Node, context: Context) -> Operand:
    return evaluation.operand(_ZERO if node is OMITTED else node, context)


def _arrays(evaluation: Evaluation, nodes: tuple[Node, ...], context: Context) -> list[Content]:
    return [evaluation.content(_ZERO if node is OMITTED else node, context) for node in nodes]


def _if_element(condition: Value, then: Value, otherwise: Value) -> Value:
    truth = as_truth(condition)
    if isinstance(truth, Error):
        return truth
    return then if truth else otherwise


@built_in("IF", 2, 3)
def _if(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    then, otherwise = call.args[1], call.args[2] if len(call.args) > 2 else _FALSE
    condition = evaluation.content(call.args[0], context)
    if isinstance(condition, list):
        return for_each(_if_element, [condition, *_arrays(evaluation, (then, otherwise), context)])
    truth = as_truth(condition)
    if isinstance(truth, Error):
        return truth
    return _branch(evaluation, then if truth else otherwise, context)


def _if_error(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    def caught(value: Value) -> bool:
        return value == NA if call.name == "IFNA" else isinstance(value, Error)

    tried = evaluation.content(call.args[0], context)
    if not any(map(caught, elements(tried))):
        return tried
    (fallback,) = _arrays(evaluation, call.args[1:], context)
    return for_each(lambda value, instead: instead if caught(value) else value, (tried, fallback))


built_in("IFERROR", 2, 2)(_if_error)
built_in("IFNA", 2, 2)(_if_error)


def _chosen(index: Value, count: int) -> int | Error:
    number = as_number(index)
    if isinstance(number, Error):
        return number
    return int(number) - 1 if 1 <= number < count + 1 else VALUE


@built_in("CHOOSE", 2, ANY_NUMBER)
def _choose(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    def element(index: Value, *choices: Value) -> Value:
        chosen = _chosen(index, len(choices))
        return chosen if isinstance(chosen, Error) else choices[chosen]

    index, choices = evaluation.content(call.args[0], context), call.args[1:]
    if isinstance(index, list):
        return for_each(element, [index, *_arrays(evaluation, choices, Context.ARRAY)])
    chosen = _chosen(index, len(choices))
    return chosen if isinstance(chosen, Error) else _branch(evaluation, choices[chosen], context)


def _first_true(*pairs: Value) -> Value:
    """From test, result, test, result and so on."""
    for test, result in zip(pairs[::2], pairs[1::2], strict=True):
        truth = as_truth(test)
        if truth:
            return truth if isinstance(truth, Error) else result
    return NA


@built_in("IFS", 2, ANY_NUMBER)
def _ifs(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    if len(call.args) % 2:
        raise Unsupported("gives IFS the wrong number of arguments")
    for position in range(0, len(call.args), 2):
        test = evaluation.content(call.args[position], context)
        if isinstance(test, list):
            return for_each(_first_true, [test, *_arrays(evaluation, call.args[position + 1 :], context)])
        if truth := as_truth(test):
            return truth if isinstance(truth, Error) else _branch(evaluation, call.args[position + 1], context)
    return NA


def _same(value: Value, case: Value) -> Value:
    """Unlike =, SWITCH takes a blank for 0 and for nothing else."""
    return BINARY["="](0.0 if value is None else value, 0.0 if case is None else case)


def _switch_element(value: Value, *rest: Value) -> Value:
    for case, result in zip(rest[::2], rest[1::2], strict=False):
        if same := _same(value, case):
            return same if isinstance(same, Error) else result
    return rest[-1] if len(rest) % 2 else NA


@built_in("SWITCH", 3, ANY_NUMBER)
def _switch(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    value, rest = evaluation.content(call.args[0], context), call.args[1:]
    for position in range(0, len(rest) - 1, 2):
        case = evaluation.content(rest[position], context)
        if isinstance(value, list) or isinstance(case, list):
            return for_each(_switch_element, [value, case, *_arrays(evaluation, rest[position + 1 :], context)])
        if same := _same(value, case):
            return same if isinstance(same, Error) else _branch(evaluation, rest[position + 1], context)
    return _branch(evaluation, rest[-1], context) if len(rest) % 2 else NA
