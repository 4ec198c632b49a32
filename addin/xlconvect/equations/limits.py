"""Limits state the range of a correlation. Each is attached to the part of the equation that it governs.

`valid(24 / Re, Limit(Re, high=1))` has two rules: past 1 a call gets a NOTE, and past 1.05 it is OUTSIDE.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from .outcome import Status
from .printing import PROSE
from .rules import LOWER, UPPER, Rule, Side
from .tree import Checked, Choice, Expr, Term, all_of, literal, name_of, wrap

MARGIN = 0.05  # a quantity in _WITH_MARGIN may pass a published limit by this share, and gets only a NOTE
_WITH_MARGIN = ("Re", "Re_ψ", "Pr", "Pr_film", "Pe", "Re_i", "Pr_i")
# These are the codes of the remarks that a limit makes.
PAST_LIMIT, NEAR_LIMIT, PAST_ADVISORY_LIMIT = "past-limit", "near-limit", "past-advisory-limit"


@dataclass(frozen=True)
class Limit:
    """A Limit is a published range. Passing an `advisory` one (†) is a NOTE, and `ours` (‡) marks our own reading."""

    subject: Expr
    low: Expr | float | None = None
    high: Expr | float | None = None
    advisory: str = ""
    ours: bool = False
    explanation: str = ""  # a sentence that is added to a refusal
    when: Expr | None = None
    quiet_from: float | None = None  # a value between this and `low` is so close that it gets no NOTE
    figures: Mapping[str, Expr] = field(default_factory=dict)  # for the gaps in `advisory`
    exact: bool = False  # there is no margin, even on a quantity that usually has one
    remedy: str = ""  # the way out for someone who types formulas

    def rules(self) -> Iterator[Rule]:
        for bound, side in ((self.low, LOWER), (self.high, UPPER)):
            if bound is not None:
                yield from (rule._replace(remedy=self.remedy) for rule in self._rules_at(wrap(bound), side))

    def _rules_at(self, bound: Expr, side: Side) -> Iterator[Rule]:
        needs_no_note, message = self._needs_no_note(bound, side), self._message(side)
        if self.advisory:
            yield Rule(Status.NOTE, needs_no_note, message, self.subject, bound, self.figures, PAST_ADVISORY_LIMIT)
            return
        is_tolerated, refusal = self._is_tolerated(bound, side), f"{message} {self.explanation}".strip()
        yield Rule(Status.OUTSIDE, is_tolerated, refusal, self.subject, bound, code=PAST_LIMIT, side=side)
        if self._has_margin:
            tolerated = f"{message} Within 5%, the value is still given."
            yield Rule(Status.NOTE, needs_no_note, tolerated, self.subject, bound, code=NEAR_LIMIT, side=side)

    @property
    def _has_margin(self) -> bool:
        return name_of(self.subject) in _WITH_MARGIN and not self.exact

    def _needs_no_note(self, bound: Expr, side: Side) -> Expr:
        return side.holds(self.subject, bound if side is UPPER or self.quiet_from is None else self.quiet_from)

    def _is_tolerated(self, bound: Expr, side: Side) -> Expr:
        if not self._has_margin:
            return side.holds(self.subject, bound)
        number, factor = literal(bound), 1 + side.sign * MARGIN
        return side.holds(self.subject, bound * factor if number is None else number * factor)

    def _message(self, side: Side) -> str:
        if self.advisory:
            return f"is {side.beyond} {{bound}}: {self.advisory}."
        origin = "in this project's reading‡ (the source gives none)" if self.ours else "of the published range"
        return f"is {side.beyond} [{{bound}}{{by}}, ]the {side.name} limit {origin}."

    def __str__(self) -> str:
        text = PROSE(self.subject)
        if self.low is not None and self.high is not None:
            text = f"{PROSE(wrap(self.low))} ≤ {text} ≤ {PROSE(wrap(self.high))}"
        elif self.high is not None:
            text += f" ≤ {PROSE(wrap(self.high))}"
        elif self.low is not None:
            text += f" ≥ {PROSE(wrap(self.low))}"
        if self.advisory:
            text += "†"
        if self.ours:
            text += "‡"
        return text


@dataclass(frozen=True)
class Require:
    """Unless this condition holds, the input is impossible or, with a milder `status`, deserves a remark."""

    holds: Expr | None
    message: str
    subject: Expr | None = None
    status: Status = Status.INVALID
    when: Expr | None = None
    figures: Mapping[str, Expr] = field(default_factory=dict)  # for the gaps in `message`
    code: str = ""  # a remark needs one if any logic is to pick it out
    remedy: str = ""  # the way out for someone who types formulas

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            self.status,
            self.holds,
            self.message,
            self.subject,
            figures=self.figures,
            code=self.code,
            remedy=self.remedy,
        )


Check = Limit | Require


def note(message: str, unless: Expr | None = None) -> Require:
    return Require(unless, message, status=Status.NOTE)


def valid(value: Term, *checks: Check) -> Expr:
    """Return `value` with these checks attached, so that they apply wherever it is used."""
    return Checked(wrap(value), checks)


def _both(first: Expr | None, second: Expr | None) -> Expr | None:
    conditions = [condition for condition in (first, second) if condition is not None]
    return all_of(conditions) if conditions else None


def checks_in(expr: Expr, when: Expr | None = None) -> Iterator[Check]:
    """Yield every check in an equation, each with the condition under which its part applies."""
    if not expr.has_checks:
        return
    if isinstance(expr, Checked):
        for check in expr.checks:
            yield replace(check, when=_both(when, check.when))
    if isinstance(expr, Choice):
        yield from checks_in(expr.condition, when)
        yield from checks_in(expr.then, _both(when, expr.condition))
        yield from checks_in(expr.otherwise, _both(when, ~expr.condition))
        return
    for operand in expr.operands:
        yield from checks_in(operand, when)


def without_checks(expr: Expr) -> Expr:
    @cache  # a part that is used twice stays one part
    def bare(part: Expr) -> Expr:
        return bare(part.inner) if isinstance(part, Checked) else part.with_operands(*map(bare, part.operands))

    return bare(expr)


def with_ways_out(expr: Expr, remedies: Mapping[str, str]) -> Expr:
    """Give a remedy to each limit on one of these subjects, for a caller whose arguments have other names."""
    checks = [
        replace(check, remedy=remedies.get(PROSE(check.subject), check.remedy))
        if isinstance(check, Limit) and not check.advisory
        else check
        for check in checks_in(expr)
    ]
    return valid(without_checks(expr), *checks)


def trees_of(check: Check) -> list[Expr]:
    """Return every tree that is evaluated to test a check or to word its remark."""
    return [part for part in (*vars(check).values(), *check.figures.values()) if isinstance(part, Expr)]


def distinct_checks(expr: Expr) -> list[Check]:
    """Return each check once, even if the part that it governs is used twice."""

    def identity(check: Check) -> tuple[str, ...]:
        parts = (part for part in vars(check).values() if part is not check.figures)
        return tuple(PROSE(part) if isinstance(part, Expr) else str(part) for part in parts)

    return list({identity(check): check for check in checks_in(expr)}.values())


def rules_of(check: Check) -> Iterator[Rule]:
    """Yield a check's rules, each widened so that it holds wherever the check does not apply."""
    for rule in check.rules():
        if check.when is None:
            yield rule
        elif rule.holds is None:
            yield rule._replace(holds=~check.when)
        else:
            yield rule._replace(holds=~check.when | rule.holds)
