"""Engine oil, and any fluid that a user defines, take their properties from a table.

A defined fluid is text that holds its whole table, so nothing is remembered between calls:
`table fluid [my oil] T rho mu k cp: 20 880 0.04 0.14 1900; 60 856 0.01 0.136 2060`.
"""

import csv
import math
import re
from bisect import bisect_left
from collections.abc import Collection, Sequence
from importlib import resources
from itertools import pairwise

from xlconvect.equations.outcome import NUM, VALUE, ConvectError, Outcome, Remarks, Status, with_remedies
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN

from .credibility import DENSEST_GAS, Row
from .fluid import BasicProperties, DensitySlopeFluid, End, Span
from .table_slips import judged

MAX_ROWS = 200
DEFINITION_PREFIX = "table fluid ["
_DEFINITION = re.compile(r"table fluid \[([^\]]*)\] T rho mu k cp: (.*)", re.DOTALL)
_HOTTEST_CONSTANT_FLUID = 1e4  # °C; a fluid of one row has no limit of its own, but a span needs an end
_SAME_TEMPERATURE = 1e-6  # K; rows that are closer than this give no usable slope
_MAX_NAME_LENGTH = 60
_ENGINE_OIL = "Incropera et al., Table A.5 (unused engine oil); from a public transcription"


class Tabulated(DensitySlopeFluid):
    """Properties are linear between rows, but viscosity is so in its logarithm. One row holds at every temperature."""

    def __init__(self, name: str, source: str, rows: Sequence[Row]) -> None:
        super().__init__(name, source)
        self.rows = rows

    def _spans(self, p: float) -> list[Span]:
        coldest, hottest = (
            (self.rows[0].T, self.rows[-1].T) if len(self.rows) > 1 else (-KELVIN, _HOTTEST_CONSTANT_FLUID)
        )
        low = End(coldest, f"below {short(coldest)} °C, where the property data end")
        high = End(hottest, f"above {short(hottest)} °C, where the property data end")
        return [Span(low, high, liquid=self.rows[0].rho > DENSEST_GAS)]

    def read(self, T: float, p: float) -> BasicProperties:
        if len(self.rows) == 1:
            return BasicProperties(*self.rows[0][1:])
        index = bisect_left(self.rows, T, 1, len(self.rows) - 1, key=lambda row: row.T)
        below, above = self.rows[index - 1], self.rows[index]
        share = (T - below.T) / (above.T - below.T)
        between = Row(*(a + share * (b - a) for a, b in zip(below, above, strict=True)))
        return BasicProperties(between.rho, below.mu * (above.mu / below.mu) ** share, between.k, between.cp)


def engine_oil() -> Tabulated:
    lines = resources.files(__package__).joinpath("engine-oil.csv").read_text("utf-8").splitlines()
    table = [map(float, row) for row in csv.reader(lines[1:])]
    return Tabulated("engine oil", _ENGINE_OIL, [Row(T_K - KELVIN, rho, mu, k, cp) for T_K, rho, cp, mu, k in table])


def _checked_rows(rows: Sequence[Row]) -> list[Row]:
    if not 0 < len(rows) <= MAX_ROWS:
        raise ConvectError(f"A fluid's table needs from 1 to {MAX_ROWS} rows, not {len(rows):,}.", VALUE)
    for row in rows:
        if not (all(map(math.isfinite, row)) and row.T >= -KELVIN and min(row[1:]) > 0):
            raise ConvectError(f"The row at T = {short(row.T)} is impossible: rho, mu, k and cp must be above 0.")
    ordered = sorted(rows)
    for row, following in pairwise(ordered):
        if following.T - row.T < _SAME_TEMPERATURE:
            raise ConvectError(f"T = {short(row.T)} is in the table twice.", VALUE)
    return ordered


def _notes_on(rows: Sequence[Row], plain: Collection[str]) -> Remarks:
    """Return any NOTE on a table, or raise an error if no real fluid has such properties."""
    fault = judged(rows, plain)
    if fault and fault.status == Status.OUTSIDE:
        raise ConvectError(with_remedies(fault.text, [fault.remedy]), NUM, Status.OUTSIDE, fault.code)
    return (fault,) if fault else ()


def definition(name: str, rows: Sequence[Row], plain: Collection[str] = Row._fields) -> Outcome:
    """Return the text of a defined fluid. `plain` names the columns that hold numbers without a unit."""
    label = " ".join(name.replace("]", ")").replace("[", "(").split())[:_MAX_NAME_LENGTH]
    ordered = _checked_rows(rows)
    table = "; ".join(" ".join(f"{number:.15g}" for number in row) for row in ordered)
    return Outcome(f"{DEFINITION_PREFIX}{label}] T rho mu k cp: {table}", _notes_on(ordered, plain))


def from_definition(text: str) -> Tabulated:
    found = _DEFINITION.fullmatch(text)
    try:
        rows = [Row(*map(float, row.split())) for row in found[2].split(";")] if found else []
    except (ValueError, TypeError):
        rows = []
    if not (found and rows):
        raise ConvectError(
            "fluid is a table that has been cut short or altered. Refer to the cell with FLUID_DEFINE.", VALUE
        )
    name = found[1][:_MAX_NAME_LENGTH] or "the defined fluid"
    ordered = _checked_rows(rows)
    _notes_on(ordered, set(Row._fields) - {"mu"})  # the text does not record whether mu was given with its unit
    return Tabulated(name, f"The user's own table for {name}, given to FLUID_DEFINE", ordered)
