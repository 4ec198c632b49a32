"""Find every way in which a unit's text can be read. The dimension that is wanted then picks among them.

"w/mk" has the reading W/(m·K) with some doubt, since its case is wrong. "kW" has one reading, with none.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from .vocabulary import FORCE, GAS_VOLUMES, NUMBER, PREFIXES, UNITS, WEIGHTS, Dimension

# No real unit passes these limits, which keep the search for readings quick.
_LONGEST_TEXT, _MOST_WORDS, _MOST_JOINED, _LONGEST_JOINED_WORD = 60, 7, 4, 12
# Each departure from the standard spelling adds this much doubt to a reading.
_JOINED, _BASE_CASE, _ANY_CASE, _AS_WEIGHT = 0.01, 0.5, 1.0, 2.0
# A word that is a unit is not also taken apart, or "kJ/Kg" would be kJ/(K·g). These are the exceptions.
_ALSO_TWO_UNITS = ("ms", "lbf", "mh")
_POWER = r"\^?\(?(-?\d)\)?"


class Reading(NamedTuple):
    dimension: Dimension
    size: float  # in SI
    doubt: float = 0.0

    def times(self, other: "Reading", power: int = 1) -> "Reading":
        dimension = self.dimension.times(other.dimension, power)
        return Reading(dimension, self.size * other.size**power, self.doubt + other.doubt)


ONE = Reading(NUMBER, 1.0)


class _Spelling(NamedTuple):
    prefix: str
    base: str
    reading: Reading
    is_name: bool = False  # a name, unlike a symbol, means the same in any case


def _spellings() -> Iterator[_Spelling]:
    for dimension, units in UNITS.items():
        for symbols, names, size, prefixes in units:
            allowed = {"": ("", 1.0)} | {each: PREFIXES[each] for each in prefixes.split()}
            for prefix, (word, factor) in allowed.items():
                reading = Reading(dimension, factor * size)
                yield from (_Spelling(prefix, symbol, reading) for symbol in symbols.split())
                for name, ending in product(names.replace("_", "").split(), ("", "s")):
                    yield _Spelling(word, name + ending, reading, is_name=True)
    for symbol, size in WEIGHTS.items():
        yield _Spelling("", symbol, Reading(FORCE, size, _AS_WEIGHT))


@cache
def _by_lower_case() -> dict[str, list[_Spelling]]:
    found = defaultdict(list)
    for spelling in _spellings():
        found[(spelling.prefix + spelling.base).lower()].append(spelling)
    return dict(found)


def _single_unit_readings(word: str) -> list[Reading]:
    """Read a word as one unit. In a word of mixed case, such as "Mpa", the case of a prefix still counts."""
    readings = []
    for prefix, base, reading, is_name in _by_lower_case().get(word.lower(), ()):
        if is_name or word == prefix + base:
            doubt = 0.0
        elif word.startswith(prefix) and not (word.islower() or word.isupper()):
            doubt = _BASE_CASE
        else:
            doubt = _ANY_CASE
        readings.append(reading._replace(doubt=reading.doubt + doubt))
    return readings


def _readings_with_power(word: str) -> Iterator[tuple[Dimension, Reading]]:
    """Read a word as one unit with any power, such as "ft2". Each reading comes with the unit's own dimension."""
    yield from ((reading.dimension, reading) for reading in _single_unit_readings(word))
    if found := re.fullmatch(rf"(.*?[^\d^(-]){_POWER}", word):
        yield from (
            (reading.dimension, ONE.times(reading, int(found[2]))) for reading in _single_unit_readings(found[1])
        )


def _joined_readings(word: str, used: tuple[Dimension, ...] = ()) -> Iterator[Reading]:
    """Read a word as units with nothing between them, such as "m2hC".

    No dimension may come twice, or "mm" would be an area.
    """
    for end in range(len(word), 0, -1):
        for dimension, first in _readings_with_power(word[:end]):
            if dimension in used:
                continue
            if end == len(word):
                yield first
            elif len(used) + 1 < _MOST_JOINED:
                rests = _joined_readings(word[end:], (*used, dimension))
                yield from (first.times(rest._replace(doubt=rest.doubt + _JOINED)) for rest in rests)


def _word_readings(word: str) -> list[Reading]:
    if word == "1":
        return [ONE]
    whole = [reading for _, reading in _readings_with_power(word)]
    if whole and re.sub(_POWER, "", word).lower() not in _ALSO_TWO_UNITS:
        return whole
    return list(_joined_readings(word)) if len(word) <= _LONGEST_JOINED_WORD else []


_DEGREE_WORD = r"deg(?:ree|r[eé])?s?|grad(?:os?|[ie]|en|er)?|graus?|grd"
_DEGREE_SIGN = rf"°|(?<![a-z])(?:{_DEGREE_WORD})[._]?|(?<![a-z])o(?=[cf]\b)(?!(?-i:f) )"  # "oF", but not the word "of"
_DEGREE = rf"(?i)(?:{_DEGREE_SIGN}) ?_?(?=[cfkr](?![a-z])|cel|cent|fahr|kelv|rank)"
_REWRITES = [
    (r"[º˚]", "°"),
    (r"[−\u2010-\u2013]", "-"),
    (r"[”“″]|''|′′", '"'),
    (r"[’′]", "'"),
    (r"[⁄∕]|(?i:\bper\b)", "/"),
    (r"\*\*", "^"),
    (r"[\[{]", "("),
    (r"[\]}]", ")"),
    (r"(?i)(?:\bdelta|[Δ∆])[ _]?", ""),
    (r"(?<=[CF])°$", ""),
    (_DEGREE, " "),
    (r'(?i)^"(?= ?(?:hg|h2o|w\.?[cg]))', "in"),
    (r"(?i)\bfeet(?= (?:of )?water)", "ft"),
    (r"(?i)\b(mm|cm|m|in|ft)(?:ch(?:es)?|\.)? ?(?:of )?(hg|h2o|w\.?c\.?|w\.?g\.?|water)(?![a-z])", r"\1\2"),
    (r"(?i)\b(mm|cm|m)[ .]?(?:(w)\.?([sk])|(c)\.?([ea]))(?![a-z])\.?", r"\1\2\3\4\5"),  # water, in other languages
    (r"(?i)(?<=%) ?(?:r\.?[hf]\.?)$", ""),  # a relative humidity
    (r"(?i)(?<=in|mm|ft|cm)water", "H2O"),
    (r"(?i)w\.([cg])\.?", r"w\1"),
    (r"(?i)(?<![a-z])(?:square|sq)[. _]*([a-z]+)", r"\g<1>2"),
    (r"(?i)(?<![a-z])(?:cubic|cu)[. _]*([a-z]+)", r"\g<1>3"),
    (r"(?i) squared\b", "2"),
    (r"(?i) cubed\b", "3"),
    (r"(?i)\b(metric|short|long|us|uk|imp|imperial|nautical|refrigeration)\.? (?=ton|gal|mile|gpm)", r"\1"),
    (r"(?i)(tons?) of (?=refr)", r"\1of"),
    (r"(?i)\b(pound|kilogram)s?[ -]force", r"\1force"),
    (r"_", ""),
]


def normalised(text: str) -> str:
    """Rewrite a text so that degrees, powers, brackets and names of several words each have one spelling."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def words_in(text: str) -> list[str]:
    """Split normalised text into its words, slashes and brackets."""
    return re.findall(r"[/()]|(?:\^\(-?\d\)|-(?=\d)|[^\s/()·⋅∙•×*.,-])+", text)


def gas_volume_fault(text: str) -> str:
    """Return why a unit such as "Nm3/h" cannot be used, or empty text for any other unit."""
    tidy = normalised(text[:_LONGEST_TEXT])
    found = (why for pattern, why in GAS_VOLUMES.items() if re.search(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])", tidy))
    return next(found, "")


def _product_readings(words: Iterator[str]) -> list[Reading]:
    """Read the words up to a closing bracket. All that follows a slash is in the denominator, as in W/m2K."""
    readings, power = [ONE], 1
    for word in words:
        if word == ")":
            break
        if word == "/":
            power = -1
            continue
        factors = _product_readings(words) if word == "(" else _word_readings(word)
        readings = _without_duplicates([reading.times(factor, power) for reading in readings for factor in factors])
    return readings


def _without_duplicates(readings: list[Reading]) -> list[Reading]:
    """Keep only the least doubtful of the readings that have the same dimension and size."""
    best: dict[tuple[Dimension, str], Reading] = {}
    for reading in sorted(readings, key=lambda reading: reading.doubt):
        best.setdefault((reading.dimension, f"{reading.size:.10g}"), reading)
    return list(best.values())


@lru_cache(maxsize=4096)
def readings(text: str) -> list[Reading]:
    """Return every reading of a text, the least doubtful first. A temperature is taken as a difference."""
    words = words_in(normalised(text)) if len(text) <= _LONGEST_TEXT else []
    units = [word for word in words if word not in "/()"]
    if not 0 < len(units) <= _MOST_WORDS or words.count("(") != words.count(")") or words[-1] == "/":
        return []
    if gas_volume_fault(text):
        return []
    rest = iter(words)
    found = _product_readings(rest)
    return found if next(rest, None) is None else []
