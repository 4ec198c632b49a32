"""FINS_DEFINE puts a bank's dimensions into one text, so that nothing is remembered between calls.

For example: `fins staggered; D 0.0098; S_T 0.0254; S_L 0.022; t 0.00012; pitch 0.0021; k 205; in m and W/(m·K)`.
"""

import math
import re
from functools import cache, lru_cache

from xlconvect.equations.equation import Equation
from xlconvect.equations.function import Arguments
from xlconvect.equations.limits import valid
from xlconvect.equations.outcome import VALUE, ConvectError, Outcome, Status
from xlconvect.equations.quantity import Kind, Quantity
from xlconvect.equations.tree import Symbol

from .declaring import Procedure
from .fin_geometry import DIMENSIONS, Fins
from .fins import FIN_K

_NUMBER = r"[\d.]+(?:[eE][+-]?\d+)?"
UNITS = "in m and W/(m·K)"  # it also shows that the text is whole
_ALWAYS_GIVEN = "".join(f"{name} (?P<{name}>{_NUMBER}); " for name in ("D", "S_T", "S_L", "t", "pitch", "k"))
_TEXT = re.compile(
    rf"fins (?P<layout>inline|staggered); {_ALWAYS_GIVEN}(?:D_fin (?P<D_fin>{_NUMBER}); )?{re.escape(UNITS)}"
)

FINS_DEFINE = Procedure(
    "FINS_DEFINE(layout, D, S_T, S_L, t, pitch, k, [D_fin])",
    Quantity("fins", "Text that holds the dimensions", kind=Kind.TEXT),
    """A bank of tubes with circular fins or continuous plates. Give the result as any function's fins.
    The pitch is a length: for 12 fins an inch, give 0.0254/12. Fins that touch are refused.""",
    *DIMENSIONS,
    FIN_K,
)


@cache
def _checks(layout: str, numbers: tuple[str, ...]) -> Equation:
    fins = Fins(layout, **{name: Symbol(name) for name in numbers if name != "k"})
    on_each = [check for name in numbers for check in FINS_DEFINE.params[name].checks()]
    return Equation(FIN_K, numbers, valid(1, *on_each, *fins.requirements()))


@FINS_DEFINE.only_method()
def _defined(arguments: Arguments) -> Outcome:
    given = {name: arguments[name] for name in FINS_DEFINE.numbers if arguments.get(name) is not None}
    remarks = _checks(arguments["layout"], tuple(given)).run(list(given.values())).remarks
    listed = "".join(f"{name} {value:.15g}; " for name, value in given.items())
    return Outcome(f"fins {arguments['layout']}; {listed}{UNITS}", remarks)


@lru_cache(maxsize=256)
def dimensions(text: str) -> Arguments:
    """Return the layout and the numbers in a text of FINS_DEFINE. Its k is called k_fin, and plates have no D_fin."""
    found = _TEXT.fullmatch(text.strip())
    try:
        numbers = {name: float(found[name]) for name in FINS_DEFINE.numbers if found[name]} if found else {}
    except ValueError:
        numbers = {}
    if not (found and numbers and all(map(math.isfinite, numbers.values()))):
        raise ConvectError("fins is not the whole text of a FINS_DEFINE. Refer to the cell that has one.", VALUE)
    outcome = _defined({"layout": found["layout"], **numbers})
    if outcome.status >= Status.OUTSIDE:
        raise ConvectError(f"fins: {outcome.reason}", status=outcome.status)
    return {"layout": found["layout"], "k_fin": numbers.pop("k"), **numbers}
