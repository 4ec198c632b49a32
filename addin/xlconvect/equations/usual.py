"""A quantity has a span that real jobs stay within. A number outside it is nearly always in the wrong unit."""

from dataclasses import dataclass, replace

from .limits import Require
from .outcome import Status
from .printing import short
from .tree import Expr

UNUSUAL = "unusual"  # the code of the remark on such a number


@dataclass(frozen=True)
class Usual:
    """A number above `noted_above` gets a NOTE. One above `high` or below `low` is OUTSIDE."""

    what: str  # it completes "which is unusual for …"
    unit: str
    low: float | None = None
    noted_above: float | None = None
    high: float | None = None
    if_large: tuple[str, ...] = ()  # the units that too large a number is likely to be in
    if_small: tuple[str, ...] = ()
    remedy: str = ""  # a further way out, for a number that is right
    when: Expr | None = None

    def only_where(self, condition: Expr) -> "Usual":
        return replace(self, when=condition)

    def likely_units(self, value: float) -> tuple[str, ...]:
        """Return the units that an unusual number is likely to be in. A usual number has none."""
        if self.low is not None and value < self.low:
            return self.if_small
        is_large = any(limit is not None and value > limit for limit in (self.noted_above, self.high))
        return self.if_large if is_large else ()

    def checks(self, x: Expr) -> list[Require]:
        found = []
        if self.low is not None:
            found.append(self._check(x, x >= self.low, f"below {short(self.low)}", Status.OUTSIDE, self.if_small))
        for limit, status in ((self.high, Status.OUTSIDE), (self.noted_above, Status.NOTE)):
            if limit is not None:
                found.append(self._check(x, x <= limit, f"above {short(limit)}", status, self.if_large))
        return found

    def _check(self, x: Expr, holds: Expr, beyond: str, status: Status, likely_units: tuple[str, ...]) -> Require:
        verdict = "unusual" if status == Status.NOTE else "not credible"
        # A native formula takes plain numbers alone, so it can always ask. A cell asks only if no unit was typed.
        question = f"[| Is it in {' or '.join(likely_units)}?]" if likely_units else ""
        limit = f"{beyond} {self.unit}".strip()
        message = f"is {limit}, which is {verdict} for {self.what}‡.{question}"
        return Require(holds, message, x, status, self.when, code=UNUSUAL, remedy=self.remedy)
