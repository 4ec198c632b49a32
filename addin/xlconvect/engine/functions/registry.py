"""How a built-in function is declared, and how its arguments reach it.

A signature has a letter for each argument, and what follows `|` (or else its last letter) repeats: SUMIFS is "R|RE".

    N  one number                                     R  a range, an array or a value
    V  one value; an error is the call's result       A  the same, worked out as an array in any formula
    E  one value, which may be an error
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from xlconvect.engine.operands import Context, Operand, Unsupported
from xlconvect.engine.operators import first_value
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import Call

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation

# It is given the call unevaluated.
BuiltIn = Callable[["Evaluation", Call, Context], Operand]
# It is given the arguments' operands, and may raise NotPlain.
QuickForm = Callable[["Evaluation", Sequence[Operand]], Operand]
BY_NAME: dict[str, BuiltIn] = {}
QUICK_FORMS: dict[str, QuickForm] = {}
ANY_NUMBER = 255
SINGLE_LETTERS = "NVE"


def built_in(name: str, fewest: int, most: int) -> Callable[[BuiltIn], BuiltIn]:
    """Declare a function of our own making, and how many arguments it takes."""

    def declare(function: BuiltIn) -> BuiltIn:
        def checked(evaluation: Evaluation, call: Call, context: Context) -> Operand:
            if not fewest <= len(call.args) <= most:
                raise Unsupported(f"gives {name} the wrong number of arguments")
            return function(evaluation, call, context)

        BY_NAME[name] = checked
        return function

    return declare


def quick_form(*names: str) -> Callable[[QuickForm], QuickForm]:
    def declare(function: QuickForm) -> QuickForm:
        QUICK_FORMS.update(dict.fromkeys(names, function))
        return function

    return declare


@cache
def letters_of(signature: str, count: int) -> str:
    start, _, repeated = signature.partition("|")
    return (start + (repeated or start[-1]) * count)[:count]


def as_range(context: Context) -> Context:
    return Context.RANGE if context is Context.SINGLE else context


def operands(evaluation: Evaluation, call: Call, context: Context, signature: str) -> list[Operand]:
    """A call's arguments, each worked out as its letter says. Cells stay references: functions tell them apart."""
    found = []
    for node, letter in zip(call.args, letters_of(signature, len(call.args)), strict=True):
        if letter in SINGLE_LETTERS:
            operand = evaluation.operand(node, context)
            if context is not Context.ARRAY and isinstance(operand, Area) and operand.size > 1:
                operand = evaluation.intersected(operand)
            elif context is Context.SINGLE and isinstance(operand, list):
                operand = first_value(operand)
        else:
            operand = evaluation.operand(node, Context.ARRAY if letter == "A" else as_range(context))
        found.append(operand)
    return found
