"""Convert from one unit to another. `conversion("barg", "Pa")` is `Conversion(factor=1e5, offset=101325)`."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from xlconvect.words import excerpt

from . import vocabulary
from .parsing import ONE, Reading, gas_volume_fault, normalised, readings, words_in
from .vocabulary import DIMENSION_NAMES, LENGTH, PRESSURE, SPEED, TEMPERATURE, Dimension

_SAME_DOUBT = 0.1  # readings this close are equally likely: joining units adds less doubt, and a wrong case adds more
_NO_UNIT = ("", "-", "–", "—", "1")
_GAUGE = "g|ga|gauge|gage|ü|ue|überdruck|eff|rel"
_GAUGE_OR_ABSOLUTE = re.compile(rf"(?i)(.+?)[ ,_-]*[(\[]?(?:({_GAUGE})|a|abs|absolute?|absolu)\.?[)\]]?")
NOMINAL_PIPE_SIZE = re.compile(r"(?i)(?<![a-z])(nps|ips|nb|dn|nw|sch|schedule|nominal)(?![a-z])")
USE_PIPE_SIZE = 'Give the real outside diameter, or look it up with PIPE_SIZE, as in PIPE_SIZE("DN100").'
_SCALES = {"kelvin": "K", "kelvins": "K", "celsius": "C", "centigrade": "C", "fahrenheit": "F", "rankine": "R"}


class UnitError(ValueError):
    """A unit cannot be used. The message starts with the unit, as in '"cfm" is a volume flow rate, not a speed.'"""


class Conversion(NamedTuple):
    factor: float
    offset: float = 0.0

    def __call__(self, value: float) -> float:
        return value * self.factor + self.offset


class Measure(NamedTuple):
    """A measure is one reading of a unit, together with its zero point."""

    dimension: Dimension
    size: float
    doubt: float
    zero: float = 0.0  # in SI, with temperatures in °C


def scale_of(text: str) -> str | None:
    """Return K, C, F or R if the text is a bare unit of temperature, and otherwise None."""
    word = normalised(text).strip("() ")
    letter = _SCALES.get(word.lower(), word.upper())
    return letter if letter in vocabulary.FREEZING and not is_difference(text) else None


def is_difference(text: str) -> bool:
    return bool(re.match(r"(?i)\s*(delta|[Δ∆])", text))


@lru_cache(maxsize=4096)
def measures(text: str) -> list[Measure]:
    """Return every reading of a unit, the least doubtful first. A temperature is taken as a difference."""
    if text.strip() in _NO_UNIT:
        return [Measure(*ONE)]
    found = [Measure(*reading) for reading in readings(text)]
    marked = _GAUGE_OR_ABSOLUTE.fullmatch(unicodedata.normalize("NFC", text.strip()))
    if marked and not any(measure.dimension == PRESSURE for measure in found):
        zero = vocabulary.ATMOSPHERE if marked[2] else 0.0
        pressures: list[Reading] = [reading for reading in readings(marked[1]) if reading.dimension == PRESSURE]
        found = [Measure(*reading, zero) for reading in pressures] + found
    return found


def _refuse_ambiguous(text: str, dimension: Dimension | None) -> None:
    tidy = normalised(text)
    meanings = [
        meaning
        for pattern, meaning in vocabulary.AMBIGUOUS.items()
        for word in words_in(tidy)
        if re.fullmatch(pattern, word)
    ]
    if dimension == SPEED:
        meanings += [meaning for pattern, meaning in vocabulary.AMBIGUOUS_SPEEDS.items() if re.fullmatch(pattern, tidy)]
    if meanings:
        raise UnitError(f"{excerpt(text)} reads two ways: {meanings[0]}. Write the one that is meant.")


def _is_plausible(measure: Measure) -> bool:
    low, high = vocabulary.PLAUSIBLE.get(measure.dimension, (0, math.inf))
    return low <= measure.size <= high


def measure_of(text: str, dimension: Dimension) -> Measure:
    """Return the unit's one reading with this dimension, or raise an error if it has none or several."""
    _refuse_ambiguous(text, dimension)
    fitting = [measure for measure in measures(text) if measure.dimension == dimension]
    if not fitting:
        raise _wrong_unit_error(text, dimension)
    plausible = [measure for measure in fitting if _is_plausible(measure)] or fitting
    best = plausible[0]
    rivals = [other for other in fitting if other.doubt < best.doubt - _SAME_DOUBT]
    rivals += [other for other in plausible[1:] if other.doubt < best.doubt + _SAME_DOUBT]
    if rivals:
        sizes = " or ".join(f"{measure.size:g}" for measure in (best, rivals[0]))
        raise UnitError(
            f"{excerpt(text)} reads two ways, as {sizes} of the SI unit. Mind the case: m is milli, and M mega."
        )
    return best


def _wrong_unit_error(text: str, wanted: Dimension) -> UnitError:
    name = DIMENSION_NAMES.get(wanted, "of the same kind")
    if wanted == TEMPERATURE and normalised(text).lower() in ("°", "deg", "degree", "degrees"):
        return UnitError(f"{excerpt(text)} does not say which scale. Write °C, °F or K.")
    if why := gas_volume_fault(text):
        return UnitError(f"{excerpt(text)} {why}")
    if NOMINAL_PIPE_SIZE.search(text) and (wanted == LENGTH or not measures(text)):  # "ips" is also a speed
        return UnitError(f"{excerpt(text)} is a nominal size. {USE_PIPE_SIZE}")
    if re.search(r"(?i)\b(awg|swg|bwg)", text):
        return UnitError(f"{excerpt(text)} is a nominal size. Give the real outside diameter.")
    if wanted == LENGTH and re.match(r"(?i)\s*(fpi|fins?\b|/\s*(in|m\b)|per\b)", text):
        return UnitError(f"{excerpt(text)} is a count, not a length. For 12 fins an inch, the pitch is 0.0254/12.")
    if not measures(text):
        return UnitError(f"{excerpt(text)} is not a unit that is known. `xlconvect functions units` lists them.")
    given = next((measure.dimension for measure in measures(text) if measure.dimension in DIMENSION_NAMES), None)
    if given is None:
        return UnitError(f"{excerpt(text)} is not {name}.")
    hint = vocabulary.CONVERSION_HINTS.get((given, wanted), "")
    return UnitError(f"{excerpt(text)} is {DIMENSION_NAMES[given]}, not {name}. {hint}".rstrip())


def _temperature(text: str) -> Measure:
    """Read the unit as a temperature on a scale, not as a difference."""
    measure, scale = measure_of(text, TEMPERATURE), scale_of(text)
    if scale is None:
        raise UnitError(f"{excerpt(text)} is a temperature difference, not a temperature.")
    return measure._replace(zero=-vocabulary.FREEZING[scale] * measure.size)


def _between(source: Measure, target: Measure) -> Conversion:
    return Conversion(source.size / target.size, (source.zero - target.zero) / target.size)


@lru_cache(maxsize=4096)
def to_ours(typed: str, ours: str) -> Conversion:
    """Return the conversion to an argument's unit, in which °C is a temperature and K a difference."""
    if ours == "°C":
        return _between(_temperature(typed), _temperature(ours))
    target = measures(ours)[0]
    return _between(measure_of(typed, target.dimension), target)


@lru_cache(maxsize=4096)
def conversion(source: str, target: str) -> Conversion:
    """Return the conversion between any two units.

    A bare unit of temperature is a temperature, but K and R can also be differences.
    """
    scales = scale_of(source), scale_of(target)
    if all(scales) or any(scale in ("C", "F") for scale in scales):
        other = target if scales[0] else source
        if is_difference(other):
            raise UnitError(
                f'{excerpt(other)} is a difference, and the other a temperature. Write "delta" before both or neither.'
            )
        return _between(_temperature(source), _temperature(target))
    for text in (source, target):
        _refuse_ambiguous(text, None)
        if not measures(text):
            raise _wrong_unit_error(text, vocabulary.NUMBER)
    shared = [
        (a.doubt + b.doubt, a.dimension)
        for a in measures(source)
        for b in measures(target)
        if a.dimension == b.dimension
    ]
    dimension = min(shared)[1] if shared else measures(target)[0].dimension
    return _between(measure_of(source, dimension), measure_of(target, dimension))
