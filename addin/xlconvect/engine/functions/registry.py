"""Declare built-in functions, and evaluate their arguments as their signatures say.

A signature has a letter for each argument, and what follows `|` (or else its last letter) repeats: SUMIFS is "R|RE".

    N  one number                                     R  a range, an array or a value
    V  one value; an error is the call's result       A  the same, worked out as an array in any formula
    E  one value, which may be an error
"""

from collections.abc import Callable, Sequence
from functools import cache

from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import Context, Operand, Unsupported
from xlconvect.engine.operators import first_value
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import Call

# A built-in function is given the call unevaluated.
BuiltIn = Callable[[ExpressionEvaluator, Call, Context], Operand]
# A quick form is given the evaluated arguments, and may raise NotPlain.
QuickForm = Callable[[ExpressionEvaluator, Sequence[Operand]], Operand]
BY_NAME: dict[str, BuiltIn] = {}
QUICK_FORMS: dict[str, QuickForm] = {}
MAX_ARGUMENTS = 255  # Excel's limit
SINGLE_LETTERS = "NVE"


def built_in(name: str, fewest: int, most: int) -> Callable[[BuiltIn], BuiltIn]:
    """Declare a function that is calculated here and not by formulon, and how many arguments it takes."""

    def declare(function: BuiltIn) -> BuiltIn:
        def checked(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
            if not fewest <= len(call.args) <= most:
                raise Unsupported(f"gives {name} the wrong number of arguments")
            return function(evaluator, call, context)

        BY_NAME[name] = checked
        return function

    return declare


def quick_form(*names: str) -> Callable[[QuickForm], QuickForm]:
    def declare(function: QuickForm) -> QuickForm:
        QUICK_FORMS.update(dict.fromkeys(names, function))
        return function

    return declare


@cache
def argument_letters(signature: str, count: int) -> str:
    start, _, repeated = signature.partition("|")
    return (start + (repeated or start[-1]) * count)[:count]


def as_range(context: Context) -> Context:
    return Context.RANGE if context is Context.SINGLE else context


def evaluate_arguments(evaluator: ExpressionEvaluator, call: Call, context: Context, signature: str) -> list[Operand]:
    """Evaluate each argument as its letter says. Cells stay references, since functions treat them differently."""
    found = []
    for node, letter in zip(call.args, argument_letters(signature, len(call.args)), strict=True):
        if letter in SINGLE_LETTERS:
            operand = evaluator.operand(node, context)
            if context is not Context.ARRAY and isinstance(operand, Area) and operand.size > 1:
                operand = evaluator.intersected(operand)
            elif context is Context.SINGLE and isinstance(operand, list):
                operand = first_value(operand)
        else:
            operand = evaluator.operand(node, Context.ARRAY if letter == "A" else as_range(context))
        found.append(operand)
    return found
