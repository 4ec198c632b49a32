"""Functions that read the clock or draw random numbers."""

from __future__ import annotations

import math
import random
from datetime import datetime
from typing import TYPE_CHECKING

from xlconvect.engine.operands import Context, Operand
from xlconvect.xlsx.formulas import Call

from .delegating import call_formulon
from .registry import built_in, operands

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation


def _clock(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    evaluation.volatile = True
    days = (datetime.now() - evaluation.book.epoch).total_seconds() / 86400
    return days if call.name == "NOW" else float(math.floor(days))


built_in("NOW", 0, 0)(_clock)
built_in("TODAY", 0, 0)(_clock)


@built_in("RAND", 0, 0)
def _random(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    evaluation.volatile = True
    return random.random()


def _drawn(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    evaluation.volatile = True
    return call_formulon(evaluation, call.name, operands(evaluation, call, context, "V"))


built_in("RANDBETWEEN", 2, 2)(_drawn)
built_in("RANDARRAY", 0, 5)(_drawn)
