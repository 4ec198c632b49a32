"""Decide which calls can stay as they are written, because the library's LAMBDA gives what the add-in gives."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from xlconvect.cells.about import About
from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.ranges import broadcast
from xlconvect.cells.reading import FLAGS, is_blank, spellings
from xlconvect.cells.values import Content, Value
from xlconvect.equations.function import EquationFunction
from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.quantity import Kind
from xlconvect.fluids.names import fluid_named
from xlconvect.physics.fin_text import FINS_DEFINE
from xlconvect.physics.finned_relation import FinnedRelation
from xlconvect.physics.problems.problem import Problem
from xlconvect.physics.quantities import ATMOSPHERE
from xlconvect.portable.operands import word_key
from xlconvect.portable.whole_problems import is_between_bands

from .definitions import shipped
from .properties import FLUIDS, SAME_PRESSURE, held_phase

_LAST_BITS = 3e-16  # a conversion of units leaves this much, which never reaches the 15th digit


def unsupported_reason(function: str, args: Sequence[Content]) -> str:
    """Return what the library lacks for this call, or empty text if it lacks nothing."""
    if function not in shipped():
        return function
    try:
        calls = [scalars for row in broadcast(args) for scalars in row] if list in map(type, args) else [args]
    except ConvectError:  # the LAMBDA refuses these ranges too
        return ""
    return next(filter(None, (_reason_for_call(CATALOGUE[function], scalars) for scalars in calls)), "")  # type: ignore[arg-type]


def _reason_for_call(entry: CellFunction, args: Sequence[Value]) -> str:
    if isinstance(entry, About):
        try:
            subject = entry.subject(args).name
        except ConvectError:
            return "a check of that name"
        return unsupported_reason(subject, args[1:]) if word_key(str(args[0])) == word_key(subject) else "that spelling"
    required = [param for param in entry.params.values() if not param.optional]
    if not len(required) <= len(args) <= len(entry.params):
        return "that number of arguments"
    for name, arg in zip(entry.params, args, strict=False):
        if isinstance(arg, str) and not _lambda_can_read(entry.name, name, arg):
            return f"that text as {name}"
    with suppress(ConvectError):  # then both refuse the call
        return _reason_for_arguments(entry, entry.read(args))
    return ""


@lru_cache(maxsize=4096)
def _lambda_can_read(function: str, name: str, text: str) -> bool:
    """Tell whether the LAMBDA takes this text as the add-in does."""
    entry = CATALOGUE[function]
    try:
        entry.readers[name](text)
    except ConvectError:
        return True
    if name == "fins":
        return True
    known = {
        Kind.NUMBER: [],
        Kind.WORD: list(spellings(entry.params[name])),
        Kind.FLAG: list(FLAGS),
        Kind.TEXT: [spelling for fluid in FLUIDS for spelling in fluid],
    }
    return is_blank(text) or word_key(text) in map(word_key, known[entry.params[name].kind])


def _reason_for_arguments(entry: CellFunction, arguments: Mapping[str, Any]) -> str:
    function = entry.function
    if isinstance(function, EquationFunction):
        return "" if function.equation(arguments).has_closed_form else f"this form of {entry.name}"
    if isinstance(function, FinnedRelation):
        return ""
    if function is FINS_DEFINE:  # programs round a 15th digit differently, and a frozen call needs the very same text
        numbers = [arguments[name] for name in function.numbers if arguments[name] is not None]
        return "" if all(math.isclose(x, float(f"{x:.12g}"), rel_tol=_LAST_BITS) for x in numbers) else "so many digits"
    if arguments["p"] is not None and abs(arguments["p"] - ATMOSPHERE) >= SAME_PRESSURE:
        return "pressures other than 1 atm"
    fluid = fluid_named(arguments["fluid"])
    T = arguments[function.inlet if isinstance(function, Problem) else "T"]
    if fluid.span(T, ATMOSPHERE) != held_phase(fluid):
        return "that phase"
    if isinstance(function, Problem) and is_between_bands(function, arguments):
        return "a solution between two bands"
    return ""
