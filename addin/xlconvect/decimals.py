"""Read a decimal number with its separators, as in "1.500,5" or "35 000", in a cell or in a fluid's name."""

import re
from typing import NamedTuple

from .equations.outcome import VALUE, ConvectError
from .words import excerpt

LONGEST_TEXT = 100  # letters; a longer text is no number, and would be slow to match
_DECIMAL = re.compile(r"([+-]?) ?([\d.,]*\d(?:[ '’]\d{3})*(?:[.,]\d*)?)([eE][+-]?\d+)? ?(.{0,60})", re.ASCII)


class TypedNumber(NamedTuple):
    number: float
    rest: str


def tidied(text: str) -> str:
    return " ".join(re.sub("[\u2212\u2010-\u2013]", "-", re.sub("[\u200b\ufeff]", "", text)).split())


def decimal(text: str) -> TypedNumber | None:
    """Read a number as a cell would take it. This raises an error if the number can be read in two ways."""
    found = _DECIMAL.fullmatch(tidied(text)) if len(text) < LONGEST_TEXT else None
    if not found:
        return None
    sign, digits, exponent, rest = found.groups("")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        ways = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise ConvectError(f"{excerpt(text)} is ambiguous: it reads two ways, {ways}. Type one of those.", VALUE)
    if not re.fullmatch(r"\d*[.,]?\d*", digits):
        grouped = re.fullmatch(r"[1-9]\d{0,2}([ '’.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?", digits)
        if not grouped:
            return None
        digits = digits.replace(grouped[1], "")
    return TypedNumber(float(sign + digits.replace(",", ".") + exponent), rest)
