"""Wrap each catalogue entry as an xlwings UDF.

Python cannot hand Excel an error value, so an error travels as text that starts with its code.
The add-in's wrappers turn that into the real thing.
"""

from collections.abc import Sequence
from typing import Any

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Content, Error, Result, Value
from xlconvect.equations.compiling import Compiled, with_signature

from .loading import import_xlwings

# The numbers of VBA's CVErr. Through COM an error value arrives as this number plus _COM_BASE.
ERRORS = {"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029, "#NUM!": 2036, "#N/A": 2042}
ERRORS |= {"#GETTING_DATA": 2043, "#SPILL!": 2045, "#CONNECT!": 2046, "#BLOCKED!": 2047, "#UNKNOWN!": 2048}
ERRORS |= {"#FIELD!": 2049, "#CALC!": 2050, "#BUSY!": 2051}
_COM_BASE, _MISSING = -2146828288, -2147352572
_COM_ERRORS = range(-2147483648, -2146000000)
_BY_NUMBER = {_COM_BASE + number: Error(code) for code, number in ERRORS.items()}
_RESERVED_IN_VBA = {"name": "function_name", "property": "property_name", "time": "elapsed", "output": "quantity"}
_CUT_OFF = " … (cut off)"
MAX_TEXT = 255  # of a wizard's description, and of text inside an array that VBA returns


def argument_names(entry: CellFunction) -> list[str]:
    """Return the arguments' names, with those that VBA reserves replaced."""
    return [_RESERVED_IN_VBA.get(name, name) for name in entry.params]


def clipped(text: str) -> str:
    return text if len(text) <= MAX_TEXT else text[: MAX_TEXT - len(_CUT_OFF)] + _CUT_OFF


def descriptions(entry: CellFunction) -> tuple[str, list[str]]:
    """Return the function wizard's text for the function, and for each argument."""
    unit = entry.function.result.unit
    about = entry.summary + (f" In {unit}." if unit else "")
    helps = [clipped(param.help) for param in entry.params.values()]
    if entry.extra_arguments_help:
        helps.append(entry.extra_arguments_help)
    return about, helps


def _from_com(given: Any) -> Value:
    """Convert one value from the form in which COM delivers it."""
    if type(given) is int and given in _COM_ERRORS:
        return None if given == _MISSING else _BY_NUMBER.get(given, Error("#VALUE!"))
    if isinstance(given, str) and (code := given.partition(" ")[0]) in ERRORS:
        return Error(code)  # from another of our calls, through xlwings' own wrappers
    value: Value = given
    return value


def _argument(given: Any) -> Content:
    if not isinstance(given, tuple | list):
        return _from_com(given)
    has_rows = given and isinstance(given[0], tuple | list)
    rows = given if has_rows else [given or [None]]
    return [[_from_com(item) for item in row] for row in rows]


def _for_excel(result: Result) -> Value:
    return f"{result.value} {result.reason}" if isinstance(result.value, Error) else result.value


def _in_array(result: Result) -> Value:
    value = _for_excel(result)
    return clipped(value) if isinstance(value, str) else value


def udf(entry: CellFunction) -> Compiled:
    def call(given: Sequence[object]) -> Content:
        results = entry.brief_results([_argument(item) for item in given])
        if isinstance(results, Result):
            return _for_excel(results)
        return [[_in_array(result) for result in row] for row in results]

    names = argument_names(entry)
    parameters = [
        f"{name}=None" if param.optional else name for name, param in zip(names, entry.params.values(), strict=True)
    ]
    if entry.extra_arguments_help:
        names.append("*args")
        parameters.append("*args")
    xlwings = import_xlwings()
    function = with_signature(entry.name, parameters, call)
    function.__module__ = "xlconvect.udfs"
    function.__doc__, helps = descriptions(entry)
    for name, doc in zip(names, helps, strict=True):
        function = xlwings.arg(name, "raw", doc=doc)(function)  # "raw" keeps shapes, blanks and error codes
    registered: Compiled = xlwings.func(category=category(entry))(function)
    return registered


def all_udfs() -> dict[str, Compiled]:
    return {name: udf(entry) for name, entry in CATALOGUE.items()}


def category(entry: CellFunction) -> str:
    return f"xlconvect: {entry.category}"
