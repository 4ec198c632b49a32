"""Define the functions that read the clock or draw random numbers."""

import math
import random
from datetime import datetime, timedelta

from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import Context, Operand
from xlconvect.xlsx.formulas import Call

from .delegating import call_formulon
from .registry import built_in, evaluate_arguments


def _clock(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    evaluator.volatile = True
    days = (datetime.now() - evaluator.book.epoch) / timedelta(days=1)
    return days if call.name == "NOW" else float(math.floor(days))


built_in("NOW", 0, 0)(_clock)
built_in("TODAY", 0, 0)(_clock)


@built_in("RAND", 0, 0)
def _random(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    evaluator.volatile = True
    return random.random()


def _random_from_formulon(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    evaluator.volatile = True
    return call_formulon(evaluator, call.name, evaluate_arguments(evaluator, call, context, "V"))


built_in("RANDBETWEEN", 2, 2)(_random_from_formulon)
built_in("RANDARRAY", 0, 5)(_random_from_formulon)
