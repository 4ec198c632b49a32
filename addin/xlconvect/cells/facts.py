"""Gather what is known about a method, as the five fields of CONV_INFO."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlconvect.equations.function import EquationFunction, Function, Method, ProcedureFunction
from xlconvect.physics.finned_relation import FinnedRelation
from xlconvect.physics.problems.whole_problem import WholeProblem

LEGEND = {"†": "† advisory: passing it is a NOTE", "‡": "‡ this project's reading, where the source gives no limit"}
UNLIMITED = "any possible input"


class Facts(NamedTuple):
    equation: str
    source: str
    range: str
    properties: str
    accuracy: str


def with_legend(text: str) -> str:
    legend = "; ".join(meaning for mark, meaning in LEGEND.items() if mark in text)
    return f"{text} ({legend})" if legend else text


def _by_case(texts: Mapping[str, str]) -> str:
    """Return one text if all cases share it, and otherwise "inline: … | staggered: …"."""
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return " | ".join(f"{case}: {text}" for case, text in texts.items())


def facts(function: Function, method: Method, words: Sequence[str] = ()) -> Facts:
    """Return a method's facts for every choice of its other words, or only for `words`."""
    if isinstance(function, WholeProblem):
        inner = facts(function.heat, function.heat.methods[method.name], [*words, "isothermal"])
        text = f"{function.notation} Forced: {inner.equation}" if function.has_own_balance else inner.equation
        source = ". ".join(filter(None, [inner.source, function.further_source]))
        scope, accuracy = f"{inner.range}; {function.scope}", function.accuracy or inner.accuracy
        return Facts(text, source, scope, inner.properties, accuracy)
    text, scope = " ".join(function.doc.split()), ""
    if isinstance(function, EquationFunction | FinnedRelation):
        cases = {", ".join(chosen.values()): equation for chosen, equation in function.cases(method, words)}
        text = _by_case({case: equation.text for case, equation in cases.items()})
        scope = _by_case({case: equation.range for case, equation in cases.items()})
    elif isinstance(function, ProcedureFunction):
        scope = function.scope
    return Facts(text, method.source, scope or UNLIMITED, method.properties, method.accuracy)
