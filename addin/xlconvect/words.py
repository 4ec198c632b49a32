"""Match words as people type them."""

import difflib
import re
import unicodedata
from collections.abc import Mapping

from .equations.outcome import VALUE, ConvectError

_EXCERPT_LENGTH = 40  # letters
_COMPARED_LENGTH = 60  # letters; no word of ours is longer, and comparing a long text is slow
_MISSPELLING_SIMILARITY = 0.8  # this allows one wrong letter in five


def folded(text: str) -> str:
    """Return the text in lower case, without spaces, hyphens, underscores or accents."""
    return re.sub(
        r"[\s_\-\u2010-\u2015\u2212\u00ad\u200b\ufeff\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)
    ).lower()


def excerpt(value: object) -> str:
    """Return a user's text in quotes, cut short enough to go in a message."""
    text = " ".join(str(value).split())
    return f'"{text[:_EXCERPT_LENGTH]}…"' if len(text) > _EXCERPT_LENGTH else f'"{text}"'


def nearest(text: str, spellings: Mapping[str, str]) -> list[str]:
    """Return the words that the folded `spellings` stand for, with the one most like `text` first."""
    matcher = difflib.SequenceMatcher(b=folded(text[:_COMPARED_LENGTH]))

    def distance(spelling: str) -> float:
        matcher.set_seq1(spelling)
        return -matcher.ratio()

    return list(dict.fromkeys(spellings[spelling] for spelling in sorted(spellings, key=distance)))


def close_to(text: str, spellings: Mapping[str, str]) -> str | None:
    """Return the word that `text` looks like a misspelling of, if any. A different number is not a misspelling."""
    typed = folded(text[:_COMPARED_LENGTH])
    same_digits = [spelling for spelling in spellings if re.sub(r"\D", "", spelling) == re.sub(r"\D", "", typed)]
    similar_length = [each for each in same_digits if abs(len(each) - len(typed)) <= 1]
    found = difflib.get_close_matches(typed, similar_length, 1, cutoff=_MISSPELLING_SIMILARITY)
    return spellings[found[0]] if found else None


def match(name: str, text: object, spellings: Mapping[str, str], most: int = 30) -> str:
    """Return the word that `text` spells, or raise an error that lists up to `most` of the choices."""
    word = spellings.get(folded(text)) if isinstance(text, str) else None
    if word is None:
        choices = nearest(str(text), spellings)
        listed = ", ".join(choices[:most]) + (", …" if len(choices) > most else "")
        raise ConvectError(f"{name} {excerpt(text)} is not known. Use one of: {listed}.", VALUE)
    return word
