"""A rule is one test on a call, with the status and the remark that the call gets when the test fails.

Its `message` is a sentence with gaps. `{gain}` is a figure or a text, and `{gain:2}` is a figure to two digits. A
native formula cannot put a call's numbers into a sentence, so a part that holds them stands in square brackets, with
any stand-in after a bar: "Buoyancy would add [{gain:2}%|a share] to h."
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from .outcome import Remark, Status, with_remedies
from .printing import PROSE, short
from .tree import Choice, Expr, Number, Term, literal

_LARGEST_RATIO = 1e300  # beyond this, a ratio is about to overflow
_RATIO_SAID_AS_MULTIPLE = 3  # "3 times it" is easier to read than "by 200%"
_GAP = re.compile(r"\{(?P<name>\w+)(?::(?P<digits>\d))?\}")
_PART_WITH_NUMBERS = re.compile(r"\[(?P<with_numbers>[^|\]]*)\|?(?P<stand_in>[^\]]*)\]")


class Side(NamedTuple):
    """A range has two sides, LOWER and UPPER."""

    beyond: str
    name: str
    sign: int

    def holds(self, subject: Expr, bound: Term) -> Expr:
        return subject <= bound if self.sign > 0 else subject >= bound


LOWER, UPPER = Side("below", "lower", -1), Side("above", "upper", 1)


class Rule(NamedTuple):
    status: Status
    holds: Expr | None  # None means that it always fails
    message: str
    subject: Expr | None = None  # the sentence starts with this quantity
    bound: Expr | None = None  # it fills the gaps {bound} and {by}
    figures: Mapping[str, Expr] = {}
    code: str = ""
    side: Side | None = None  # only a binding limit has one
    remedy: str = ""

    def remark(self, fields: Mapping[str, float], texts: Mapping[str, str]) -> Remark:
        """Word the remark on one call. `fields` has the figures and, if the rule has them, "value" and "bound"."""
        fillers: dict[str, float | str] = {**texts, **fields}
        if self.bound is not None:
            fillers["bound"] = _bound_text(self.bound, fields["bound"])
            fillers["by"] = _excess(fields["value"], fields["bound"])
        text = _fill_gaps(_PART_WITH_NUMBERS.sub(r"\g<with_numbers>", self.message), fillers)
        about = "" if self.subject is None else PROSE(self.subject)
        if about:
            text = f"{about} = {short(fields['value'])} {text}"
        return Remark(self.status, text, about, self.code, fields, self.remedy)

    def general_sentence(self, texts: Mapping[str, str]) -> str:
        """Word the reason without a call's numbers, so that it serves every call and every method."""
        fillers = dict(texts)
        if self.bound is not None:
            fillers["bound"] = _bound_text(self.bound, literal(self.bound))
        text = _fill_gaps(_PART_WITH_NUMBERS.sub(r"\g<stand_in>", self.message), fillers)
        return with_remedies(text if self.subject is None else f"{PROSE(self.subject)} {text}", [self.remedy])

    def brief_sentence(self) -> str:
        """Word the reason for a formula that has little room. A limit gives its bound, and no remedy."""
        if self.side is None or self.subject is None or self.bound is None:
            return self.general_sentence({})
        bound = _bound_text(self.bound, literal(self.bound))
        return f"{PROSE(self.subject)} is {self.side.beyond} {bound}, its {self.side.name} limit."


def _fill_gaps(message: str, fillers: Mapping[str, float | str]) -> str:
    def fill(gap: re.Match[str]) -> str:
        filler = fillers[gap["name"]]
        return filler if isinstance(filler, str) else short(float(f"{filler:.{gap['digits'] or 6}g}"))

    return _GAP.sub(fill, message)


def _bound_text(bound: Expr, value: float | None) -> str:
    """Write a bound as "60", or as "Re_crit = 5e5"."""
    sides = [] if isinstance(bound, Number | Choice) else [PROSE(bound)]
    if value is not None:
        sides.append(short(value))
    return " = ".join(sides) or "its limit"


def _excess(value: float, bound: float) -> str:
    """Say how far a value is from its bound, unless that is too far to write."""
    if not bound or value / bound >= _LARGEST_RATIO:
        return ""
    ratio = value / bound
    if ratio >= _RATIO_SAID_AS_MULTIPLE:
        return f" ({short(ratio, 3)} times it)"
    return f" (by {short(abs(ratio - 1) * 100, 3)}%)"
