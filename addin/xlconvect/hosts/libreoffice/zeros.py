"""Work out what a 0 from Calc stands for: by the call's route, it may be a blank cell, a skipped argument, or 0."""

from enum import Enum

from xlconvect.cells.catalogue import CATALOGUE, PHYSICS
from xlconvect.cells.values import Content, Error
from xlconvect.equations.quantity import Domain, Kind, Quantity
from xlconvect.words import folded

_BY_SPELLING = {folded(name): entry for name, entry in PHYSICS.items()}


class Route(Enum):
    """A route is the way by which a call reached the worker. Its value is what a request carries."""

    DIRECT = "direct"  # a blank cell is 0; the extension then has the call sent through Basic
    BASIC = "basic"  # a skipped argument is 0, but the extension has written out those that matter
    DOUBTED = "doubted"  # through Basic, while a locked formula still hides a skip
    OLD_DIRECT = False  # from the extension of 0.1.0, which does neither
    OLD_BASIC = True


def zero_is_valid(param: Quantity) -> bool:
    """Return whether an argument can be omitted and can also be 0."""
    return param.optional and param.kind == Kind.NUMBER and param.domain not in (Domain.POSITIVE, Domain.COUNT)


def _parameters(name: str, given: list[Content]) -> list[Quantity]:
    """Return a function's parameters, then those of the function that CONV_CHECK or CONV_COMPARE is asked about."""
    params = list(CATALOGUE[name].params.values())
    if (
        CATALOGUE[name].extra_arguments_help
        and given
        and (subject := _BY_SPELLING.get(folded(str(given[0]).strip(" =()"))))
    ):
        params += subject.params.values()
    return params


def restore_omitted(name: str, given: list[Content], route: Route) -> list[Content]:
    """Return the arguments with None for each omitted one, and an error value for a 0 that could be either."""
    while given and given[-1] is None:
        given.pop()
    for index, (param, value) in enumerate(zip(_parameters(name, given), given, strict=False)):
        if value != 0 or not param.optional:
            continue
        is_last = index == len(given) - 1
        if param.kind != Kind.NUMBER:
            given[index] = None
        elif route == Route.DIRECT:
            given[index] = Error("#N/A")
        elif route == Route.DOUBTED and zero_is_valid(param):
            given[index] = Error("#VALUE!")
        elif is_last and route != Route.OLD_DIRECT:
            continue
        elif not zero_is_valid(param):
            given[index] = None
        elif route == Route.OLD_BASIC and param.domain == Domain.TEMPERATURE:
            given[index] = Error("#VALUE!") if given[index - 1] else None
    return given
