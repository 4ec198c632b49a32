"""Build the native formula that checks an input: its kind, its domain and the span that real jobs stay within."""

from collections.abc import Iterator
from dataclasses import replace

from xlconvect.engine.entries import entry_names
from xlconvect.equations.outcome import WHAT_TO_DO, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN, Domain
from xlconvect.equations.usual import Usual
from xlconvect.literals import quoted

from .template import Input

Fault = tuple[str, str]  # the formulas of a condition, and of the reason that it gives

# What an input `x` must meet, and how a reason says it.
DOMAINS = {
    Domain.POSITIVE: ("{x}>0", "above 0"),
    Domain.NONNEGATIVE: ("{x}>=0", "0 or more"),
    Domain.TEMPERATURE: (f"{{x}}>={-KELVIN}", "at or above absolute zero"),
    Domain.FRACTION: ("AND({x}>=0,{x}<=1)", "from 0 to 1"),
    Domain.COUNT: ("AND({x}>=1,{x}=INT({x}))", "a whole number from 1"),
}


def is_readable(given: Input) -> str:
    """Return a formula that says whether the input is a number or a word, as it should be. It is never an error."""
    if given.unused_if:
        return f"OR({given.unused_if},{is_readable(replace(given, unused_if=''))})"
    if given.optional:
        return f'IFERROR(OR(ISNUMBER({given.name}),{given.name}=""),FALSE)'
    if not given.choices:
        return f"ISNUMBER({given.name})"
    if given.open_list:
        return f"ISTEXT({given.name})"
    return f"IFERROR(OR({','.join(f'{given.name}={quoted(word)}' for word in given.choices)}),FALSE)"


def input_check(given: Input, has_unit_list: bool) -> str:
    formula = quoted(Status.OK.name)
    for condition, reason in reversed(list(_faults(given, has_unit_list))):
        formula = f"IF({condition},{reason},{formula})"
    return formula


def _subject(given: Input) -> str:
    return f"{given.text.strip()} ({given.name})"


def _faults(given: Input, has_unit_list: bool) -> Iterator[Fault]:
    """Yield what may be wrong with an input, the worst first."""
    if given.unused_if:
        yield given.unused_if, quoted(Status.OK.name)
    if given.choices:
        unreadable = f"is not from its list.{WHAT_TO_DO}Pick one from the list in its cell."
    elif has_unit_list:
        unreadable = f"cannot be read.{WHAT_TO_DO}Type a plain number, and pick its unit from the list beside it."
    else:
        unreadable = f"cannot be read.{WHAT_TO_DO}Type a plain number, in the unit shown."
    yield f"NOT({is_readable(given)})", quoted(f"INVALID: {_subject(given)} {unreadable}")
    if given.optional:
        yield f'{given.name}=""', quoted(Status.OK.name)
    if not given.choices and given.domain in DOMAINS:
        holds, allowed = DOMAINS[given.domain]
        yield f"NOT({holds.format(x=given.name)})", quoted(f"INVALID: {_subject(given)} must be {allowed}.")
    if given.usual:
        yield from _unusual_sizes(given, given.usual)


def _unusual_sizes(given: Input, usual: Usual) -> Iterator[Fault]:
    limits = [
        (usual.low, "<", "below", Status.OUTSIDE, usual.if_small),
        (usual.high, ">", "above", Status.OUTSIDE, usual.if_large),
        (usual.noted_above, ">", "above", Status.NOTE, usual.if_large),
    ]
    for limit, operator, beyond, status, likely_units in limits:
        if limit is not None:
            judgement = "unusual" if status == Status.NOTE else "not credible"
            size = f"{beyond} {short(limit)} {usual.unit}"
            facts = f"{status.name}: {_subject(given)} is {size}, which is {judgement} for {usual.what}."
            condition, mistaken_unit = f"{given.name}{operator}{limit:G}", given.unit
            if operator == "<":
                mistaken_unit = given.picked or given.unit
                if given.domain == Domain.NONNEGATIVE:  # 0 is the same in every unit
                    condition = f"AND({given.name}>0,{condition})"
            yield condition, f"{quoted(facts + WHAT_TO_DO)}&{_unit_hint(given, mistaken_unit, likely_units)}"


def _unit_hint(given: Input, mistaken_unit: str, likely_units: tuple[str, ...]) -> str:
    """Name the likely unit if the one picked is the one that leads to this slip."""
    general = quoted("Check the number, and the unit picked in the list beside it.")
    if not likely_units:
        return general
    likely = quoted(f"If it is in {' or '.join(likely_units)}, pick that unit from the list beside it.")
    return f"IF({entry_names(given.name).unit}={quoted(mistaken_unit)},{likely},{general})"
