"""An insulation's conductivity may be a table. Its text holds all the rows, so nothing is remembered between calls.

For example: `table conductivity [mineral wool] T k: 50 0.041; 100 0.047; 200 0.064 in °C and W/(m·K)`.
"""

import math
import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.outcome import VALUE, ConvectError, Status, with_remedies
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN

PREFIX = "table conductivity ["
MAX_ROWS = 200
_UNITS = " in °C and W/(m·K)"  # it also shows that the text is whole
_DEFINITION = re.compile(r"table conductivity \[[^\]]*\] T k: (.*)" + re.escape(_UNITS), re.DOTALL)
_SAME_TEMPERATURE = 1e-6  # K
_MAX_NAME_LENGTH = 60
# No insulation's k changes this many times within this many kelvin, except far below the temperature of dry ice.
_JUMP, _JUMP_WITHIN, _CRYOGENIC = 5, 100, -80


class Row(NamedTuple):
    T: float
    k: float


class ConductivityTable:
    """k is linear between rows, and level beyond the first and the last."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows, self.T_last = rows, rows[-1].T
        self._temperatures = [row.T for row in rows]
        self._integrals = [0.0, *accumulate((a.k + b.k) / 2 * (b.T - a.T) for a, b in pairwise(rows))]

    def look_up(self, name: str, T: float) -> float:
        """Return k, or "∫k", its integral from the first row."""
        index = max(bisect_right(self._temperatures, T) - 1, 0)
        row, k = self.rows[index], self.rows[index].k
        if row.T < T < self.T_last:
            following = self.rows[index + 1]
            k += (following.k - row.k) * (T - row.T) / (following.T - row.T)
        return k if name == "k" else self._integrals[index] + (row.k + k) / 2 * (T - row.T)


def _check_step(row: Row, following: Row) -> None:
    """Refuse a misplaced decimal point, which the mean over a layer would hide."""
    is_jump = max(row.k, following.k) > _JUMP * min(row.k, following.k)
    if is_jump and row.T > _CRYOGENIC and following.T - row.T <= _JUMP_WITHIN:
        facts = (
            f"k goes from {short(row.k)} at T = {short(row.T)} to {short(following.k)} at T = {short(following.T)}, "
            "which is not credible for insulation‡."
        )
        raise ConvectError(with_remedies(facts, ["Check the decimal point in those rows."]), status=Status.OUTSIDE)


def _checked_rows(rows: Sequence[Row]) -> list[Row]:
    if not 0 < len(rows) <= MAX_ROWS:
        raise ConvectError(f"A table of k needs from 1 to {MAX_ROWS} rows, not {len(rows):,}.", VALUE)
    for row in rows:
        if not (math.isfinite(row.T + row.k) and row.T >= -KELVIN and row.k > 0):
            raise ConvectError(f"The row at T = {short(row.T)} is impossible: k must be above 0.")
    ordered = sorted(rows)
    for row, following in pairwise(ordered):
        if following.T - row.T < _SAME_TEMPERATURE:
            raise ConvectError(f"T = {short(row.T)} is in the table twice.", VALUE)
        _check_step(row, following)
    usual, highest = usual_spans.INSULATION_K, max(rows, key=lambda row: row.k)
    if usual.high is not None and highest.k > usual.high:
        facts = f"k = {short(highest.k)} W/(m·K) at T = {short(highest.T)} is not credible for {usual.what}‡."
        remedy = f"If k is in {usual.if_large[0]}, divide it by 1000. T is the first column, and k the second."
        raise ConvectError(with_remedies(facts, [remedy]), status=Status.OUTSIDE)
    return ordered


def definition(name: str, rows: Sequence[Row]) -> str:
    label = " ".join(name.replace("]", ")").replace("[", "(").split())[:_MAX_NAME_LENGTH]
    table = "; ".join(f"{row.T:.15g} {row.k:.15g}" for row in _checked_rows(rows))
    return f"{PREFIX}{label}] T k: {table}{_UNITS}"


@lru_cache(maxsize=256)
def from_definition(text: str) -> ConductivityTable:
    found = _DEFINITION.fullmatch(text)
    try:
        rows = [Row(*map(float, row.split())) for row in found[1].split(";")] if found else []
    except (ValueError, TypeError):
        rows = []
    if not rows:
        raise ConvectError("k is a table that has been cut short or altered. Refer to the cell with K_DEFINE.", VALUE)
    return ConductivityTable(_checked_rows(rows))
