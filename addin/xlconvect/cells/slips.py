"""Spot the slips that most often put a call out of range: Re and Pr exchanged, mm for m, and kelvin for °C."""

from collections.abc import Iterator
from contextlib import suppress

from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.quantity import KELVIN

_MIN_MILLIMETRES = 0.5  # a smaller number is hardly meant as millimetres
_MIN_KELVIN = 200  # a smaller number, below −73 °C, is hardly meant as kelvin


def _groups(names: list[str]) -> list[list[str]]:
    """Return the groups of names to try: all of them together, and then each alone."""
    singles = [[name] for name in names]
    return [names, *singles] if len(names) > 1 else singles


def _subject(names: list[str]) -> str:
    return f"{names[0]} is" if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]} are"


def _corrections(function: Function, arguments: Arguments) -> Iterator[tuple[Arguments, str]]:
    given = {name: function.params[name].unit for name in function.numbers if arguments.get(name) is not None}
    if "Re" in given and "Pr" in given and arguments["Re"] < arguments["Pr"]:
        yield {"Re": arguments["Pr"], "Pr": arguments["Re"]}, "Re and Pr are exchanged: Re comes first"
    for names in _groups([name for name, unit in given.items() if unit == "°C" and arguments[name] >= _MIN_KELVIN]):
        slip = f'{_subject(names)} in K: give °C, or text such as "{arguments[names[0]]:g} K"'
        yield {name: arguments[name] - KELVIN for name in names}, slip
    lengths = [name for name, unit in given.items() if unit == "m" and arguments[name] >= _MIN_MILLIMETRES]
    for names in sorted(_groups(lengths), key=len):
        slip = f'{_subject(names)} in mm: give m, or text such as "{arguments[names[0]]:g} mm"'
        yield {name: arguments[name] / 1000 for name in names}, slip


def likely_slip(function: Function, arguments: Arguments) -> str:
    """Return a sentence on the first slip whose correction brings the call into range, or else empty text."""
    for corrected, slip in _corrections(function, arguments):
        with suppress(ConvectError):
            if function.run({**arguments, **corrected}).status <= Status.NOTE:
                return f"The call is in range if {slip}. "
    return ""
