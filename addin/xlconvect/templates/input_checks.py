"""Build the native formula that checks an input: its kind, its domain and the span that real jobs stay within."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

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


def first_that_holds(faults: Iterable[Fault], otherwise: str) -> str:
    formula = otherwise
    for condition, reason in reversed(list(faults)):
        formula = f"IF({condition},{reason},{formula})"
    return formula


def input_check(given: Input, has_unit_list: bool) -> str:
    return first_that_holds(_faults(given, has_unit_list), quoted(Status.OK.name))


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
        yield from _size_faults(given, given.usual)


class UnusualSize(NamedTuple):
    """This is one way for a value to be outside its usual span."""

    status: Status
    is_too_small: bool
    condition: str  # a formula
    facts: str  # the status and the sentence that says what is wrong


def unusual_sizes(name: str, subject: str, usual: Usual) -> Iterator[UnusualSize]:
    """Yield each limit of a span, the worst first. `name` is the value in a formula, and `subject` in a sentence."""
    limits = [
        (usual.low, True, Status.OUTSIDE),
        (usual.high, False, Status.OUTSIDE),
        (usual.noted_above, False, Status.NOTE),
    ]
    for limit, is_too_small, status in limits:
        if limit is not None:
            operator, beyond = ("<", "below") if is_too_small else (">", "above")
            judgement = "unusual" if status == Status.NOTE else "not credible"
            size = f"{beyond} {short(limit)} {usual.unit}"
            facts = f"{status.name}: {subject} is {size}, which is {judgement} for {usual.what}."
            yield UnusualSize(status, is_too_small, f"{name}{operator}{limit:G}", facts)


def _size_faults(given: Input, usual: Usual) -> Iterator[Fault]:
    for size in unusual_sizes(given.name, _subject(given), usual):
        condition, hint = size.condition, _unit_hint(given, given.unit, usual.if_large)
        if size.is_too_small:
            hint = _unit_hint(given, given.picked or given.unit, usual.if_small)
            if given.domain == Domain.NONNEGATIVE:  # 0 is the same in every unit
                condition = f"AND({given.name}>0,{condition})"
        yield condition, f"{quoted(size.facts + WHAT_TO_DO)}&{hint}"


def _unit_hint(given: Input, mistaken_unit: str, likely_units: tuple[str, ...]) -> str:
    """Name the likely unit if the one picked is the one that leads to this slip."""
    general = quoted("Check the number, and the unit picked in the list beside it.")
    if not likely_units:
        return general
    likely = quoted(f"If it is in {' or '.join(likely_units)}, pick that unit from the list beside it.")
    return f"IF({entry_names(given.name).unit}={quoted(mistaken_unit)},{likely},{general})"
