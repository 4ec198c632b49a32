"""A Backend holds one CoolProp state, and the lock that guards it."""

import atexit
import math
import threading
from collections.abc import Callable
from weakref import WeakSet

from . import loading

CITATION = "CoolProp (Bell et al., 2014)"


class Backend:
    def __init__(self, kind: str, code: str) -> None:
        self.library = loading.prepared(code) if kind == "HEOS" else loading.coolprop()
        self.state = self.library.AbstractState(kind, code)
        self.lock = threading.Lock()  # a state is not thread-safe
        _ALIVE.add(self)


_ALIVE: WeakSet[Backend] = WeakSet()


@atexit.register
def _release() -> None:
    """Delete every state, because one that outlives the interpreter makes CoolProp print a leak report."""
    for backend in _ALIVE:
        del backend.state


def value_or_nan(getter: Callable[[], float], lowest: float = 0.0) -> float:
    """Return what CoolProp gives, or NaN if it has no model or its value is impossible."""
    try:
        value = getter()
    except (ValueError, RuntimeError):
        return math.nan
    return value if lowest < value < math.inf else math.nan
