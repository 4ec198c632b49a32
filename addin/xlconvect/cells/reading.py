"""Read one argument as people type it."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.equations.quantity import Kind, Quantity
from xlconvect.physics import conductivity_table
from xlconvect.physics.pipe_sizes import SCHEDULES
from xlconvect.words import excerpt, folded, match

from .numbers import typed_number
from .units.converting import NOMINAL_PIPE_SIZE, USE_PIPE_SIZE, UnitError, to_ours

_SCHEDULE_PREFIXES = ("s", "s/", "sch", "sch.", "sched", "sched.", "schedule")
_WEIGHTS = {
    "STD": "std. std-wt standard standard-weight",
    "XS": "extra-strong x-stg XH",
    "XXS": "double-extra-strong xx-stg XXH",
}
_SYNONYMS = {
    "inline": "aligned",
    "isothermal": "uniform-temperature constant-temperature",
    "isoflux": "uniform-flux constant-flux",
    "counter": "counterflow countercurrent",
    "parallel": "parallel-flow cocurrent",
    "cross": "crossflow cross-unmixed unmixed",
    "shell": "shell-and-tube",
    "adiabatic": "insulated",
    "zukauskas": "zhukauskas",
    "plate": "flat-plate",
    "rho": "density",
    "mu": "viscosity dynamic-viscosity",
    "nu": "kinematic-viscosity",
    "k": "conductivity thermal-conductivity",
    "cp": "specific-heat heat-capacity specific-heat-capacity",
    "Pr": "prandtl prandtl-number",
    "alpha": "diffusivity thermal-diffusivity",
    "beta": "expansion expansivity expansion-coefficient thermal-expansion thermal-expansion-coefficient",
    "OD": "outside-diameter outer-diameter",
    "ID": "inside-diameter inner-diameter bore",
    "wall": "thickness wall-thickness",
    **{
        schedule: " ".join([*(prefix + schedule for prefix in _SCHEDULE_PREFIXES), _WEIGHTS.get(schedule, "")])
        for schedule in SCHEDULES
    },
}
Reader = Callable[[object], Any]  # it gives the type that its argument's Kind says
BLANK_ARGUMENT = "blank-argument"  # the code of the reason when a required argument is blank
FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def is_plain_number(value: object) -> bool:
    """Return whether an argument that has been read as a number was given without a unit."""
    if not isinstance(value, str):
        return value is not None
    typed = typed_number(value)
    return typed is not None and not typed.rest


@lru_cache(maxsize=4096)
def _typed_number(text: str, name: str, unit: str) -> float:
    try:
        found = typed_number(text)
    except ConvectError as error:
        raise ConvectError(f"{name} {error}", VALUE) from None
    if not found:
        nominal = f" A nominal size will not do. {USE_PIPE_SIZE}" if NOMINAL_PIPE_SIZE.search(text) else ""
        raise ConvectError(f"{name} {excerpt(text)} is not a number.{nominal}", VALUE)
    try:
        return to_ours(found.rest, unit)(found.number) if found.rest else found.number
    except UnitError as error:
        raise ConvectError(f"{name} {excerpt(text)}: {error}", VALUE) from None


def spellings(param: Quantity) -> dict[str, str]:
    return {folded(spelling): word for word in param.words for spelling in (word, *_SYNONYMS.get(word, "").split())}


def reader(param: Quantity) -> Reader:
    """Make a function that turns a cell's value into the argument, or into None if it is optional and blank."""
    name, known = param.name, spellings(param)

    def read(value: object) -> Any:
        if is_blank(value):
            if param.optional:
                return None
            needs = f"one of: {', '.join(param.words)}" if param.words else "a value"
            raise ConvectError(f"{name} is blank or missing. It needs {needs}.", VALUE, reason_code=BLANK_ARGUMENT)
        match param.kind:
            case Kind.NUMBER if isinstance(value, str) and value.startswith(conductivity_table.PREFIX):
                return _table(value, param)
            case Kind.NUMBER:
                return _finite_number(value, name, param.unit)
            case Kind.WORD:
                return match(name, f"{value:g}" if type(value) is float else str(value), known)
            case Kind.FLAG:
                return _flag(value, name)
            case Kind.TEXT if isinstance(value, str):
                return value
        raise ConvectError(f"{name} must be text, not {excerpt(value)}. {param.help}", VALUE)

    def read_number(value: object) -> Any:
        return value if type(value) is float and math.isfinite(value) else read(value)

    cached_read = lru_cache(maxsize=256)(read)

    def read_other(value: object) -> Any:
        return cached_read(value) if value is None or type(value) is str else read(value)

    return read_number if param.kind == Kind.NUMBER else read_other


def _table(text: str, param: Quantity) -> str:
    if not param.may_be_table:
        facts = f"{param.name} must be one number here, not a table from K_DEFINE."
        raise ConvectError(
            f"{facts} Only the k of a function that finds the insulation's temperatures takes one.", VALUE
        )
    conductivity_table.from_definition(text)  # it raises if the table is not sound
    return text


def _flag(value: object, name: str) -> bool:
    if isinstance(value, str) and folded(value) in FLAGS:
        return FLAGS[folded(value)]
    if value in (0, 1):
        return bool(value)
    raise ConvectError(f"{name} must be TRUE or FALSE, not {excerpt(value)}.", VALUE)


def _finite_number(value: Any, name: str, unit: str) -> float:
    if isinstance(value, str):
        value = _typed_number(value, name, unit)
    elif isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        what = str(value).upper() if isinstance(value, bool) else excerpt(value)
        raise ConvectError(f"{name} must be a number, not {what}.", VALUE)
    try:
        if math.isfinite(number := float(value)):
            return number
    except OverflowError:
        pass
    raise ConvectError(f"{name} is not a finite number.")
