"""These types describe what a cell can hold, and what one of our functions gives it."""

from typing import NamedTuple, TypeVar

from xlconvect.equations.outcome import Status

MAX_ARRAY = 2_000_000  # elements in one result
_GROUPED_FROM, _GROUPED_BELOW = 1e4, 1e10  # a smaller number needs its decimals, and a larger one is too long


class Error(NamedTuple):
    """An Error is a cell's error value, such as #N/A."""

    code: str

    def __str__(self) -> str:
        return self.code


Value = float | str | bool | Error | None  # None is a blank
Grid = list[list[Value]]  # rows
Content = Value | Grid  # of a cell or a range


class Result(NamedTuple):
    """A result is what one cell shows, and why."""

    value: Value
    status: Status = Status.OK
    reason: str = ""
    inherited: bool = False  # the error came in through an argument
    reason_code: str = ""  # the kind of reason for a refusal, if any logic needs it
    facts: str = ""  # the part of the reason that says what is wrong, without what to do


Results = Result | list[list[Result]]
Item = TypeVar("Item")


def values_of(results: Results) -> Content:
    if isinstance(results, Result):
        return results.value
    return [[result.value for result in row] for row in results]


def _flat(rows: list[list[Item]]) -> list[Item]:
    return [item for row in rows for item in row]


def elements(content: Content) -> list[Value]:
    """Return a value or a grid, as a flat list."""
    return _flat(content) if isinstance(content, list) else [content]


def each_result(results: Results) -> list[Result]:
    return _flat(results) if isinstance(results, list) else [results]


def has_error(content: Content) -> bool:
    return Error in map(type, elements(content))


JsonValue = float | str | bool | None


def for_json(content: Content) -> JsonValue | list[list[JsonValue]]:
    """Return the content with each error value replaced by its text."""

    def plain(value: Value) -> JsonValue:
        return value.code if isinstance(value, Error) else value

    return [[plain(value) for value in row] for row in content] if isinstance(content, list) else plain(content)


def figure(value: object, grouped: bool = False) -> str:
    """Write a value to six digits. With `grouped`, a large one has thousands separators, as on a sheet."""
    if isinstance(value, float):
        return f"{value:,.0f}" if grouped and _GROUPED_FROM <= abs(value) < _GROUPED_BELOW else f"{value:.6g}"
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else str(value)
