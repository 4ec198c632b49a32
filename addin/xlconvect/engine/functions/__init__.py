"""Collect Excel's own functions by name. A function that is not here is not calculated.

Those that choose, bind or point at cells are ours. The rest are formulon's, as listed in `signatures`. The
commonest of them have a quick form here for plain arguments, so that most workbooks never start formulon.
"""

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.engine.operands import Unsupported
from xlconvect.words import folded, nearest
from xlconvect.xlsx.formulas import Call, Owner

from . import aggregates, conditionals, delegating, lambdas, lookups, references, scalars, volatile  # noqa: F401  they register
from .registry import BY_NAME

__all__ = ["BY_NAME", "unknown_function_error"]

_MAX_NAME_SHOWN = 60  # characters; a damaged file's name must not fill the message
_SHARED_START = 4  # characters; the nearest of our names is suggested only if it starts the same way


def unknown_function_error(call: Call) -> Unsupported:
    name = call.name[:_MAX_NAME_SHOWN]
    if call.owner is Owner.FOREIGN:
        return Unsupported(f"calls {name} in another add-in or workbook")
    if call.owner is Owner.MACRO:
        return Unsupported(f"calls the workbook's own macro {name}, which is never run")
    if name == "TABLE":
        return Unsupported("is a what-if data table")
    closest = nearest(name, {folded(known): known for known in CATALOGUE})[0]
    hint = f" (is {closest} meant?)" if closest[:_SHARED_START] == name[:_SHARED_START] else ""
    return Unsupported(f"calls {name}, which xlconvect does not calculate{hint}")
