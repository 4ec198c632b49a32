"""Spot the slips that most often spoil a call: a length in mm, a temperature in K, and Re and Pr exchanged.

A hint about a unit is given only for a number that was typed without one, and that is unusual as it stands.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress

from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.quantity import KELVIN
from xlconvect.fluids.names import fluid_named
from xlconvect.physics.problems.whole_problem import WholeProblem
from xlconvect.physics.quantities import ATMOSPHERE

_MIN_KELVIN = 200  # a smaller number, below −73 °C, is hardly meant as kelvin


def unit_hints(function: Function, arguments: Arguments, plain: Collection[str]) -> list[str]:
    """Return a hint for each of these plain numbers that is outside its usual span."""
    hints = []
    for name in plain:
        param, value = function.params[name], arguments[name]
        if param.usual and (units := param.usual.likely_units(value)):
            example = f'"{value:g} {units[0]}"'
            hints.append(f"If {name} is in {' or '.join(units)}, give {param.unit}, or text such as {example}.")
    return hints


def likely_slip(function: Function, arguments: Arguments, plain: Collection[str]) -> str:
    """Return a sentence on the first slip whose correction brings the call into range, or else empty text."""
    for corrected, slip in (*_exchanged(arguments), *_in_kelvin(function, arguments, plain)):
        with suppress(ConvectError):
            if function.run({**arguments, **corrected}).status <= Status.NOTE:
                return f"The call is in range if {slip}."
    return ""


def _exchanged(arguments: Arguments) -> Iterator[tuple[Arguments, str]]:
    Re, Pr = arguments.get("Re"), arguments.get("Pr")
    if Re is not None and Pr is not None and Re < Pr:
        yield {"Re": Pr, "Pr": Re}, "Re and Pr are exchanged: Re comes first"


def _in_kelvin(function: Function, arguments: Arguments, plain: Collection[str]) -> Iterator[tuple[Arguments, str]]:
    """Try all the hot temperatures together, and then each alone."""
    hot = [name for name in plain if function.params[name].unit == "°C" and arguments[name] >= _MIN_KELVIN]
    singles = [[name] for name in hot]
    for names in [hot, *singles] if len(hot) > 1 else singles:
        corrected = {name: arguments[name] - KELVIN for name in names}
        if _is_too_hot_for_a_liquid(function, {**arguments, **corrected}, max(arguments[name] for name in names)):
            subject = f"{names[0]} is" if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]} are"
            yield corrected, f'{subject} in K: give °C, or text such as "{arguments[names[0]]:g} K"'


def _is_too_hot_for_a_liquid(function: Function, corrected: Arguments, T: float) -> bool:
    """Return whether the corrected call has a liquid that cannot reach T. A gas or a solid at 400 °C is ordinary."""
    inlets = (
        {stream.suffix: stream.inlet for stream in function.streams}
        if isinstance(function, WholeProblem)
        else {"": "T"}
    )
    for suffix, inlet in inlets.items():
        if f"fluid{suffix}" in corrected and inlet in corrected:
            with suppress(ConvectError):
                fluid = fluid_named(corrected[f"fluid{suffix}"])
                span = fluid.span(corrected[inlet], corrected.get(f"p{suffix}") or ATMOSPHERE)
                if span.liquid and not span.holds(T):
                    return True
    return False
