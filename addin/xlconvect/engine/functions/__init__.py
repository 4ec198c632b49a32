"""Excel's own functions, by name. One that is not here is not calculated.

Those that choose, bind or point at cells are ours. The rest are the library's, as listed in `signatures`. The
commonest of them have a quick form here for plain arguments, so that most workbooks never start the library.
"""

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.engine.operands import Unsupported
from xlconvect.words import folded, nearest
from xlconvect.xlsx.formulas import Call, Owner

from . import aggregates, conditionals, delegating, lambdas, lookups, references, scalars, volatile  # noqa: F401  they register
from .registry import BY_NAME

__all__ = ["BY_NAME", "unknown"]


def unknown(call: Call) -> Unsupported:
    name = call.name[:60]
    if call.owner is Owner.FOREIGN:
        return Unsupported(f"calls {name} in another add-in or workbook")
    if call.owner is Owner.MACRO:
        return Unsupported(f"calls the workbook's own macro {name}, which is never run")
    if name == "TABLE":
        return Unsupported("is a what-if data table")
    like = nearest(name, {folded(known): known for known in CATALOGUE})[0]
    hint = f" (is {like} meant?)" if like[:4] == name[:4] else ""
    return Unsupported(f"calls {name}, which xlconvect does not calculate{hint}")
