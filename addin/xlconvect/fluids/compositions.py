"""Read the shares in a fluid's name: "n2 79% + o2 21%", "30 vol% eg", "meg[0.3]" or "air 60% rh at 25 °c".

The text is in lower case, with single spaces.
"""

import math
import re
from enum import StrEnum, auto
from typing import NamedTuple

from xlconvect.decimals import decimal
from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.equations.quantity import KELVIN
from xlconvect.words import excerpt


class Basis(StrEnum):
    MASS = auto()
    VOLUME = auto()
    MOLE = auto()


class Share(NamedTuple):
    name: str
    fraction: float
    basis: Basis | None = None


# Only ppm runs to thousands. Elsewhere a space ends a code, as in "r-22 100%".
_THOUSANDS = r"\d{1,3}(?:[ '’.,]\d{3})+(?:[.,]\d+)?(?= ?ppm)"
_NUMBER = rf"(?P<number>{_THOUSANDS}|(?:\d+(?:[.,]\d+)?|\.\d+)(?:e-?\d{{1,2}})?)"
_BASES = {
    Basis.MASS: r"by (?:mass|weight|wt)|w/w|m/m|wt|mass|weight",
    Basis.VOLUME: r"by vol(?:ume)?|v/v|vol(?:ume)?",
    Basis.MOLE: r"by mole?|mol(?:e|ar)?",
}
_SCALES = {"%": 100, "percent": 100, "g/kg": 1000, "ppt": 1000, "psu": 1000, "‰": 1000, "ppm": 1e6}
_SCALE = rf"(?P<scale>{'|'.join(_SCALES)})"
_GAP = r"[ _\-\u2010-\u2015,:(=]"
_SHARES = [
    rf"(?P<name>.+?) ?\[{_NUMBER}\]",
    rf"(?P<name>.+?){_GAP}+{_NUMBER} ?{_SCALE}\)?(?: (?:in |/ ?)?water| solution| brine)?",  # a code may end in a digit
    rf"{_NUMBER} ?{_SCALE}{_GAP}*(?P<name>\D.*)",
    rf"(?P<name>.+?){_NUMBER} ?{_SCALE}",
    rf"(?P<name>.+?){_GAP}+(?P<number>[1-9]\d?(?:[.,]\d+)?)(?P<scale>)",  # MEG-30
]
# The first pattern separates parts that start with their shares, and the second those that end with them.
_BEFORE_SHARES = r" ?[+&;] ?|[,/]? (?:and )?(?=[\d.,]+ ?%)|/(?=[\d.,]+ ?%)"
_AFTER_SHARES = r" ?[+&;] ?|(?<=[%\]])[ ,/]+(?:and )?(?=.*[%\]])"


def _number(text: str, most: float = math.inf) -> float:
    """Read a number as a cell would. A comma is a decimal one if thousands would be more than `most`."""
    if re.fullmatch(r"\d+,\d{3}", text) and float(text.replace(",", "")) > most:
        text = text.replace(",", ".")
    elif most == _SCALES["ppm"] and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):  # ppm seldom has three decimals
        ways = f"{re.sub('[.,]', '', text)} or {float(text.replace(',', '.')):g}"
        raise ConvectError(f'In the fluid\'s name, "{text}" ppm reads two ways, {ways}. Type one of those.', VALUE)
    try:
        found = decimal(text)
    except ConvectError as error:
        raise ConvectError(f"In the fluid's name, {error}", VALUE) from None
    if found is None or found.rest:
        raise ConvectError(f"In the fluid's name, {excerpt(text)} is not a number.", VALUE)
    return found.number


def _share(text: str, basis: Basis | None) -> Share | None:
    for pattern in _SHARES:
        if found := re.fullmatch(pattern, text.strip()):
            scale = found.groupdict().get("scale")
            whole = 1 if scale is None else _SCALES.get(scale, 100)
            return Share(found["name"].strip(), _number(found["number"], whole) / whole, basis)
    return None


def shares_in(text: str) -> list[Share]:
    """Return the share of each part of the text, or an empty list if any part has none."""
    bases = []
    for candidate, words in _BASES.items():
        text, count = re.subn(rf" ?\(?(?<![a-z])(?:{words})(?![a-z])\.?\)?", "", text)
        if count:
            bases.append(candidate)
    if len(bases) > 1:
        raise ConvectError(f"fluid has shares by {' and by '.join(bases)}. Give them all on one basis.", VALUE)
    basis = bases[0] if bases else None
    text = re.sub(r"^water ?(?:[+&]|with|and) ?(?=[^+&]*$)(?!.*%.*%)", "", text)  # the water is the rest
    separator = _BEFORE_SHARES if re.match(r"[\d.,]+ ?%", text) else _AFTER_SHARES
    shares = [_share(part, basis) for part in re.split(separator, text)]
    found = [share for share in shares if share]
    return found if len(found) == len(shares) else []


_HUMIDITY = (
    rf"(?:(?:rh|r\.h\.|relative humidity|humidity) ?[=:]? ?)?{_NUMBER} ?% ?(?:rh|r\.h\.|relative humidity|humidity)?"
)
_TEMPERATURE = r"(?P<T>[-−]?\d+(?:[.,]\d+)?) ?(?:°|º|o|deg(?:rees)?\.? ?)? ?(?P<degree>[cfk])\b"


def humidity_in(text: str) -> tuple[float, float] | None:
    """Return the relative humidity of air, as a share, and the temperature in °C at which it is given."""
    humidity, temperature = re.search(_HUMIDITY, text), re.search(_TEMPERATURE, text)
    if not (humidity and temperature and re.search("rh|r.h.|humid|moist", text)):
        return None
    rest = text.replace(humidity[0], " ").replace(temperature[0], " ")
    if set(re.findall(r"[^\s,;@()]+", rest)) - {"humid", "moist", "at", "and", "with"} != {"air"}:
        return None
    T = _number(temperature["T"])
    in_celsius = {"c": T, "f": (T - 32) / 1.8, "k": T - KELVIN}[temperature["degree"]]
    return _number(humidity["number"], 100) / 100, in_celsius
