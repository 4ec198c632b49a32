"""How these tests state a range, and try a case on each side of each of its limits.

A range is a list of statuses, with the value at which each gives way to the next: `[OK, 1, NOTE, 1.05, OUTSIDE]`.
Its numbers are typed in from the source, or from docs/ where the limit is this project's own reading (OURS).
"""

import inspect
import math

import xlconvect as x

OK, NOTE, OUTSIDE, INVALID = "OK", "NOTE", "OUTSIDE", "INVALID"
OURS = "OUTSIDE‡"  # outside a limit that the reason marks as this project's reading
NO_RESULT = "INVALID, with no cause named"  # the arithmetic failed, and no check foresaw it
HAIR = 1e-6  # how far from a limit, as a share of it, each case is


def reason(function, *args, **named):
    """What CONV_CHECK says of this call."""
    call = inspect.signature(function).bind(*args, **named)
    call.apply_defaults()
    return x.CONV_CHECK(function.__name__, *call.args)


def status(function, *args, **named):
    word, _, why = reason(function, *args, **named).partition(":")
    if word == INVALID and "no finite" in why:
        return NO_RESULT
    return OURS if word == OUTSIDE and "‡" in why else word


def with_margin(low, high, beyond=OUTSIDE):
    """A range of Re, Pr or Pe: up to 5% past either end is only a NOTE. None is an open end."""
    below = [] if low is None else [beyond, 0.95 * low, NOTE, low]
    above = [] if high is None else [high, NOTE, 1.05 * high, beyond]
    return [*below, OK, *above]


def from_air(low=0.7, high=None):
    """A range of Pr that starts at air, which some tables give as 0.69."""
    return [OUTSIDE, 0.95 * low, NOTE, 0.69, *with_margin(None, high)]


def strictly(low, high):
    """A range with no margin."""
    below = [] if low is None else [OUTSIDE, low]
    above = [] if high is None else [high, OUTSIDE]
    return [*below, OK, *above]


def assert_statuses(status_at, expected):
    for below, limit, above in zip(expected[:-1:2], expected[1::2], expected[2::2], strict=True):
        step = HAIR * (abs(limit) or 1)
        assert (status_at(limit - step), status_at(limit + step)) == (below, above), f"on either side of {limit}"


def assert_range(function, argument, expected, **others):
    assert_statuses(lambda value: status(function, **others | {argument: value}), expected)


def across(low, high):
    """Both ends of a band, and its middle. An edge belongs to the band below it."""
    return [low * (1 + HAIR), math.sqrt(low * high), high]
