"""Convert a quantity typed with its unit, in the spellings that engineers use."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

_DEGREES = {"c": "degC", "celsius": "degC", "f": "degF", "fahrenheit": "degF", "k": "K", "kelvin": "K", "r": "degR"}
_SPELLINGS = {"kmh": "kph", "lbm": "lb", "psia": "psi", "bara": "bar", "Pas": "Pa*s", "mPas": "mPa*s", "BTU": "Btu"}
_FACTOR = re.compile(r"(°?[^\W\d_]+)(?:(?:\^|\*\*)?\(?(-?\d)\)?)?")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _degree(text: str) -> str | None:
    return _DEGREES.get(re.sub(r"^(°|degrees?|deg)\s*|\s*°$", "", text.lower()))


def _compound(text: str) -> Any:
    """Everything after a slash is in the denominator, as in W/m2K. pint sees single names alone, never a formula."""
    unit = _registry().Unit("")
    for below, side in enumerate(text.replace("**", "^").split("/")):
        if below:
            side = re.sub(r"(?<=\d)(?=[^\W\d_]|°)|(?:(?<=\bm)|(?<=\bkg))(?=K|s\b)|(?=°)", " ", side).strip()
            side = side[1:-1] if side.startswith("(") and side.endswith(")") else side
        for factor in re.split(r"[\s·⋅*.]+|-(?!\d)", side.strip()):
            if not factor or factor == "1":
                continue
            found = _FACTOR.fullmatch(factor)
            if not found:
                raise ValueError(factor)
            name = _SPELLINGS.get(found[1], found[1])
            degree = _degree(name) if name != "k" else None
            name = f"delta_{degree}" if degree in ("degC", "degF") else degree or name
            unit *= _registry().Unit(name) ** (int(found[2] or 1) * (-1 if below else 1))
    return unit


@lru_cache(maxsize=1024)
def conversion(typed: str, target: str) -> tuple[float, float] | None:
    """The factor and offset from a typed unit to ours, or None if it is unknown or of another dimension."""
    text = unicodedata.normalize("NFKC", typed.replace("º", "°").replace("˚", "°")).replace("−", "-").strip()
    if target == "":
        return (0.01, 0.0) if text == "%" else None
    if target == "°":
        return {"°": (1.0, 0.0), "deg": (1.0, 0.0), "degrees": (1.0, 0.0), "rad": (57.29577951308232, 0.0)}.get(
            text.lower()
        )
    if target in ("°C", "K"):
        scale = {"degC": (1.0, 0.0), "K": (1.0, -273.15), "degF": (5 / 9, -160 / 9), "degR": (5 / 9, -273.15)}
        found = scale.get(_degree(text) or "")
        return found and (found[0], found[1] if target == "°C" else 0.0)
    try:
        ours = _compound(unicodedata.normalize("NFKC", target))
        return float(_registry().Quantity(1.0, _compound(text)).to(ours).magnitude), 0.0
    except (ValueError, TypeError, AttributeError, ArithmeticError):  # pint's errors derive from these
        return None
