"""A call from Python on single values gives a value or a table, and raises where a cell would show an error."""

from xlconvect.equations.outcome import ConvectError

from .calling import CellFunction, Scalars
from .values import Error, Result, for_json, values_of


def on_scalars(entry: CellFunction, args: Scalars, where: str = "") -> object:
    """Give a value, or a table as a list of rows. A table counts as an error if its Q is one."""
    results = entry.scalar_result(args)
    if isinstance(results, Result):
        answer = results
    else:
        answer = next((value for name, value, *_ in results if name.value == "Q"), Result(None))
    if isinstance(answer.value, Error):
        raise ConvectError(f"{entry.name}{where}: {answer.reason}", answer.value.code, answer.status)
    return for_json(values_of(results))
