"""Offer the catalogue as Python functions, which take scalars or NumPy arrays and raise an exception for an error."""

from collections.abc import Sequence

from xlconvect.equations import compiling
from xlconvect.equations.compiling import Compiled

from .calling import CellFunction
from .fast_path import shortcut
from .python_scalars import on_scalars

_SCALAR_TYPES = (type(None), float, str, int, bool)


def python_function(entry: CellFunction) -> Compiled:
    def call(args: Sequence[object]) -> object:
        for arg in args:
            if type(arg) not in _SCALAR_TYPES:
                from .python_arrays import on_arrays  # NumPy is slow to import

                return on_arrays(entry, args)
        return on_scalars(entry, args)

    parameters = [f"{name}=None" if param.optional else name for name, param in entry.params.items()]
    if entry.extra_arguments_help:
        parameters.append("*args")
    function = compiling.with_signature(entry.name, parameters, call, shortcut(entry.function, entry.read))
    function.__module__ = "xlconvect"
    function.__doc__ = docstring(entry)
    return function


def docstring(entry: CellFunction) -> str:
    arguments = [f"{name}: {param.help}" for name, param in entry.params.items()]
    return "\n".join([entry.function.doc, "", *arguments]).strip()
