"""Load CoolProp, which takes seconds if it is left to prepare the saturation curves of every fluid.

In a process of our own it is told to prepare none, and each fluid is then given its curves when it is first used. The
values are identical. That changes CoolProp's global state, so it is never done under a user's `import xlconvect`.
"""

import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

_NO_CURVES = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_lock = threading.RLock()
_is_own_process = False
_without_curves = False


def own_process() -> None:
    """Say that nothing but xlconvect uses CoolProp in this process."""
    global _is_own_process
    _is_own_process = True


@contextmanager
def _silenced_output() -> Iterator[None]:
    """Discard the C library's standard output, on which CoolProp announces the setting."""
    try:
        saved_output = os.dup(1)
    except OSError:  # a program with no console has none
        yield
        return
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(saved_output, 1)
        os.close(saved_output)


@cache
def coolprop() -> Any:
    global _without_curves
    with _lock:
        if _is_own_process and "CoolProp" not in sys.modules and _NO_CURVES not in os.environ:
            os.environ[_NO_CURVES] = "1"
            try:
                with _silenced_output():
                    from CoolProp import CoolProp

                    CoolProp.get_global_param_string("FluidsList")
            finally:
                del os.environ[_NO_CURVES]
            CoolProp.set_config_bool(CoolProp.OVERWRITE_FLUIDS, True)
            _without_curves = True
        from CoolProp import CoolProp

    return CoolProp


@cache
def prepared(code: str) -> Any:
    """Return CoolProp with this pure fluid ready for use, and any other from which it takes its viscosity."""
    library = coolprop()
    with _lock:
        if _without_curves:
            description = library.get_fluid_param_string(code, "JSON")
            for other in set(re.findall(r'"reference_fluid":\s*"([^"]+)"', description)):
                prepared(library.get_fluid_param_string(other, "name"))
            library.add_fluids_as_JSON("HEOS", description)
    return library
