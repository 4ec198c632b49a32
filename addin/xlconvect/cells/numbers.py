"""Read the number that typed text starts with: "1.500,5 kg", "1 1/2 in", "½ in", "1.5×10⁻⁵ m²/s" or "5 ft 6 in"."""

import re
import unicodedata

from xlconvect.decimals import LONGEST_TEXT, TypedNumber, decimal, tidied
from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.words import excerpt

_FRACTION = re.compile(r"([+-]?)(?:(\d+)[ -])?(\d+)/([1-9]\d*) ?(.*)", re.ASCII)
_POWER_OF_TEN = re.compile(r"[x×*·] ?10 ?(?:\^|\*\*) ?\(?([+-]?\d{1,3})\)? ?(.*)", re.ASCII | re.IGNORECASE)
_FEET_THEN_INCHES = re.compile(
    r"""(?:ft\.?|feet|foot|['’′]) ?-? ?(\d.*?) ?(?:in\.?|inch|inches|["”″]|'')""", re.IGNORECASE
)
_SUPERSCRIPT = re.compile("(?<=10)[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def _fraction(text: str) -> TypedNumber | None:
    found = _FRACTION.fullmatch(text)
    if not found:
        return None
    sign, whole, numerator, denominator, rest = found.groups("")
    if whole and int(numerator) >= int(denominator):
        return None
    size = int(whole or 0) + int(numerator) / int(denominator)
    return TypedNumber(-size if sign == "-" else size, rest)


def typed_number(text: str) -> TypedNumber | None:
    if len(text) >= LONGEST_TEXT:
        return None
    text = re.sub("[¼-¾⅐-⅞]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text).replace("⁄", "/")
    text = tidied(_SUPERSCRIPT.sub(lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text))
    found = _fraction(text) or decimal(text)
    if found is None:
        return None
    if power := _POWER_OF_TEN.fullmatch(found.rest):
        return TypedNumber(found.number * float(f"1e{power[1]}"), power[2])
    if (more := _FEET_THEN_INCHES.fullmatch(found.rest)) and (inches := typed_number(more[1])) and not inches.rest:
        return TypedNumber(12 * found.number + inches.number, "in") if found.number >= 0 else None
    if re.match(r"(-|to |\.\.|…|±|\+/-) ?\d", found.rest):
        raise ConvectError(f"{excerpt(text)} is a range. Give one value, or a cell for each.", VALUE)
    return found
