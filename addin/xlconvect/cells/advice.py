"""Advise on a call that is out of range, as in "Use a method that covers this (gnielinski), or …"."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.outcome import ConvectError, Outcome, Status
from xlconvect.equations.usual import UNUSUAL

from .slips import likely_slip, unit_hints


def _by_other_methods(function: Function, arguments: Arguments) -> Iterator[tuple[str, Outcome]]:
    """Yield the same call by each other method for the same case, without the numbers that it cannot use."""
    chosen = function.chosen(arguments)
    for method in function.methods.values():
        if method is chosen or method.case != chosen.case:
            continue
        other = {**arguments, "method": method.name, "extrapolate": None}
        dropped = function.unusable_arguments(other)
        if any(name in function.words for name in dropped):
            continue
        with suppress(ConvectError):
            yield method.name, function.run(other | dict.fromkeys(dropped))


def alternatives(function: Function, arguments: Arguments) -> dict[str, float | str]:
    """Return what the other methods give, where these inputs are in their range."""
    others = _by_other_methods(function, arguments)
    return {method: outcome.value for method, outcome in others if outcome.status <= Status.NOTE}


def hints_on_remarks(function: Function, arguments: Arguments, plain: Collection[str], outcome: Outcome) -> list[str]:
    """Return a hint for each plain number that the outcome finds unusual."""
    unusual = {remark.about for remark in outcome.remarks if remark.code == UNUSUAL}
    return unit_hints(function, arguments, [name for name in plain if name in unusual])


def advice(function: Function, arguments: Arguments, plain: Collection[str], refused: Outcome) -> list[str]:
    """Return the ways out of a refusal. `plain` names the numbers that were typed without a unit."""
    others = dict(_by_other_methods(function, arguments))
    ways = [*hints_on_remarks(function, arguments, plain, refused), likely_slip(function, arguments, plain)]
    ways += refused.remedies
    if covering := [method for method, outcome in others.items() if _covers(outcome, refused)]:
        return [*ways, f"Use a method that covers this ({', '.join(covering)}), or set extrapolate to TRUE."]
    ways.append(_partly_covering_methods(refused, others))
    if "extrapolate" in function.params:
        ways.append("Check the inputs or, to accept this knowingly, set extrapolate to TRUE.")
    return ways


def _covers(other: Outcome, refused: Outcome) -> bool:
    """Return whether another method is a way out.

    One that is past the same limit is not, even if it gives so little that doubling it would hardly move the answer.
    """
    is_only_weighed = any(remark.about in refused.outside and "stake" in remark.fields for remark in other.remarks)
    return other.status <= Status.NOTE and not is_only_weighed


def _partly_covering_methods(refused: Outcome, others: dict[str, Outcome]) -> str:
    """Name the methods that cover the offending quantity, though another quantity rules them out."""
    if "" in refused.outside:  # something other than a limit is at fault
        return ""
    partly = {method: outcome for method, outcome in others.items() if not outcome.outside & refused.outside}
    obstacles = {quantity for outcome in partly.values() for quantity in outcome.outside if quantity}
    if not obstacles:
        return ""
    offending, obstructing = " and ".join(sorted(refused.outside)), " and ".join(sorted(obstacles))
    return f"This {offending} is covered by {', '.join(partly)}, but not at this {obstructing}."
