"""Tell the LAMBDAs of our library from altered ones, and from a user's own.

A function is known by a digest of its formula and those of all its helpers. The digests of every release are listed.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache, lru_cache
from importlib import resources

from .tokens import NUMBER, TEXT

DIGESTS = "library-digests.txt"
HELPER_NAME = re.compile(r"(?i)\bxlc_\w+_[0-9a-f]{8}\b")
_PIECE = re.compile(rf"(?P<text>{TEXT})|(?P<number>(?<![\w.]){NUMBER})|(?P<word>[\w.]+)|\s+")


@lru_cache(maxsize=1024)
def _own_digest(formula: str) -> str:
    """Hash one formula, ignoring what saving it again may change: spaces, capitals and the spelling of numbers."""

    def plain(found: re.Match[str]) -> str:
        if found["number"]:
            return f"{float(found['number']):.15g}"
        return found["text"] or (found["word"] or "").lower()

    return hashlib.sha256(_PIECE.sub(plain, formula.removeprefix("=")).encode()).hexdigest()


def digest(function: str, formula_of: Callable[[str], str]) -> str:
    """Return a function's name with a hash of its formula and those of all its helpers.

    `formula_of` takes a name in lower case, and returns "" for one that is not defined.
    """
    parts: dict[str, str] = {}
    waiting = [function.lower()]
    while waiting:
        if (name := waiting.pop()) not in parts:
            parts[name] = _own_digest(formula_of(name))
            waiting += HELPER_NAME.findall(formula_of(name).lower())
    return f"{function.upper()} {hashlib.sha256(repr(sorted(parts.items())).encode()).hexdigest()[:32]}"


@cache
def known_digests() -> frozenset[str]:
    return frozenset(resources.files(__package__).joinpath(DIGESTS).read_text("utf-8").splitlines())
