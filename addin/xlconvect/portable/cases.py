"""Expand a function into its cases: one for each choice of its words, and of the optional numbers that are given.

A native formula must hold every case that a changed cell could select. `CD_SPHERE(A1, B1)` has one switch, the method,
and so a case for each method.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from xlconvect.cells.reading import spellings
from xlconvect.equations.equation import Equation
from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.quantity import Quantity

from .operands import NoNativeForm

GIVEN = 1.0  # it stands for any number: an equation depends only on which numbers are given
_FIRST_BY_DEFAULT = ("method", "wall")
Places = tuple[int, ...]  # the option that each switch is at, counted from 0


class Switch(NamedTuple):
    """A switch is one thing that selects a case. Each of its options sets some of the arguments."""

    name: str
    options: Sequence[Arguments]


class Case(NamedTuple):
    places: Places
    arguments: Arguments


def _word_options(param: Quantity) -> Sequence[str | None]:
    """Return a word's options. Leaving it out may be one of them: an infinite fin has no tip."""
    is_first_by_default = param.name in _FIRST_BY_DEFAULT and not param.omitted
    has_own_case = param.optional and param.name != "output" and not is_first_by_default
    return [*param.words, None] if has_own_case else param.words


def word_switch(param: Quantity) -> Switch:
    return Switch(param.name, [{param.name: word} for word in _word_options(param)])


def blank_switch(name: str) -> Switch:
    """Make the switch for an optional number, which is either blank or given, in that order."""
    return Switch(name, [{name: None}, {name: GIVEN}])


def word_numbers(param: Quantity) -> dict[str, int]:
    """Give the option, counted from 1, that each spelling of a word selects."""
    numbers = {spelling: param.words.index(word) + 1 for spelling, word in spellings(param).items()}
    numbers |= {spelling.replace("zuk", "žuk"): number for spelling, number in numbers.items()}
    if param.optional:  # with no output, the call is judged as a whole, as for the last of them: "status"
        options = _word_options(param)
        numbers[""] = len(options) if None in options or param.name == "output" else 1
    return numbers


class Cases:
    """Cases are all the combinations of some switches. The last switch varies fastest."""

    def __init__(self, fixed: Mapping[str, Any], switches: Sequence[Switch]) -> None:
        self.fixed, self.switches = fixed, switches
        self._counts = [len(switch.options) for switch in switches]

    def __iter__(self) -> Iterator[Case]:
        for places in product(*map(range, self._counts)):
            arguments = dict(self.fixed)
            for switch, place in zip(self.switches, places, strict=True):
                arguments |= switch.options[place]
            yield Case(places, arguments)

    def number_formula(self, option_number: Callable[[Switch], str]) -> str:
        """Write the formula for the number of the case in force. Cases and options are both counted from 1."""
        terms = [
            f"{math.prod(self._counts[index + 1 :])}*({option_number(switch)}-1)"
            for index, switch in enumerate(self.switches)
        ]
        return "+".join(["1", *reversed(terms)])

    def nested(self, formulas: Sequence[str], choose: Callable[[Switch, Sequence[str], Places], str]) -> str:
        """Join the formulas of all the cases into one.

        `choose` writes the choice among one switch's branches. It is also given the places of the switches before it.
        """
        for depth, switch in reversed(list(enumerate(self.switches))):
            count, outer_places = len(switch.options), product(*map(range, self._counts[:depth]))
            formulas = [
                choose(switch, formulas[index * count : (index + 1) * count], places)
                for index, places in enumerate(outer_places)
            ]
        (whole,) = formulas
        return whole


def closed_equation(function: Function, arguments: Arguments) -> Equation:
    """Return a case's equation. Raise ConvectError if it is refused, or NoNativeForm if it has no closed form."""
    equation = function.equation(arguments)
    if equation is None or not equation.has_closed_form:
        raise NoNativeForm
    return equation
