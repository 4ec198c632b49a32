"""Make tables of fluid properties, fine enough that a straight line between rows is as good as the real thing."""

from collections.abc import Iterator
from functools import cache
from itertools import count, pairwise
from typing import NamedTuple

from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.printing import short
from xlconvect.fluids.fluid import Fluid, Span
from xlconvect.physics.quantities import unit_of
from xlconvect.xlsx.patching import Patch

from .added_sheets import TABLES, NewSheet, add_name

MAX_TABLES = 200  # this bounds the size of a copy; further look-ups are frozen
_ROW_TOLERANCE = 1e-4  # a fifth of the error promised, since only three points of each row are tried
_END_MARGIN = 1e-9  # K; a table reaches this far past the ends of a phase, as the add-in does
_MIN_ROW_WIDTH = 1e-6  # K; no row is split below this width, or a jump in a property would split it for ever
_INITIAL_ROWS = 16  # a span starts with this many rows, which are halved until they are fine enough
_NO_VALUE = "n/a"
NO_SPEED_OF_SOUND = "1E+300"  # this stands for infinity, in a liquid that is taken as incompressible


class Subject(NamedTuple):
    fluid: Fluid
    p: float
    property: str


class Columns(NamedTuple):
    """These are the defined names of a table's columns."""

    T: str
    value: str
    slope: str


class Row(NamedTuple):
    T: float
    value: float | str = _NO_VALUE
    slope: float | str = _NO_VALUE


def interpolated(columns: Columns, T: str) -> str:
    row, value, slope = (f"LOOKUP({T},{columns.T},{column})" for column in columns)
    return f"{value}+{slope}*({T}-{row})"


class PhaseRows:
    """This makes the rows for one span of temperature."""

    def __init__(self, subject: Subject, span: Span) -> None:
        self.subject, self.span = subject, span
        self.value = cache(self._value)

    def _value(self, T: float) -> float | None:
        fluid, p, name = self.subject
        try:
            return fluid.value(fluid.state(T, p, self.span), name)
        except ConvectError:
            return None

    def rows(self, start: float, in_use: set[float]) -> list[Row]:
        """Return the rows. Each temperature in use gets its own, so that the copy starts with the original's values."""
        end = self.span.high.T + _END_MARGIN
        evenly_spaced = (start + (end - start) * step / _INITIAL_ROWS for step in range(_INITIAL_ROWS))
        whole_degrees = {float(round(T)) for T in evenly_spaced}
        first_knots = [start, *sorted(T for T in whole_degrees if start < T < end), end]
        knots = {T for a, b in pairwise(first_knots) for T in self._knots(a, b)}
        knots |= {T for T in in_use if start < T < end}
        return [*(self._row(a, b) for a, b in pairwise([*sorted(knots), end])), Row(end)]

    def _row(self, a: float, b: float) -> Row:
        at_a, at_b = self.value(a), self.value(b)
        return Row(a) if at_a is None or at_b is None else Row(a, at_a, (at_b - at_a) / (b - a))

    def _knots(self, a: float, b: float) -> Iterator[float]:
        """Yield the starts of the rows from a to b."""
        if b - a < _MIN_ROW_WIDTH or self._is_nearly_linear(a, b):
            yield a
        else:
            yield from self._knots(a, (a + b) / 2)
            yield from self._knots((a + b) / 2, b)

    def _is_nearly_linear(self, a: float, b: float) -> bool:
        shares = (0, 0.25, 0.5, 0.75, 1)
        found = [self.value(b if share == 1 else a + (b - a) * share) for share in shares]
        values = [value for value in found if value is not None]
        if len(values) < len(found):
            return not values
        lines = [values[0] + (values[-1] - values[0]) * share for share in shares]
        return all(abs(line - value) <= _ROW_TOLERANCE * abs(value) for line, value in zip(lines, values, strict=True))


class Tables:
    def __init__(self, patch: Patch) -> None:
        self.patch = patch
        self._columns: dict[Subject, Columns] = {}
        self._in_use: dict[Subject, set[float]] = {}
        self._in_problems: dict[tuple[Fluid, float], set[float]] = {}
        taken = [key for _, key in patch.book.names]
        prefixes = (f"fluid{'_' * marks}_table" for marks in count())
        self._prefix = next(prefix for prefix in prefixes if not any(key.startswith(prefix) for key in taken))

    def columns(self, fluid: Fluid, p: float, name: str, temperatures: list[float]) -> Columns | None:
        """Return the names of a table's columns, or None if there are too many tables."""
        subject = Subject(fluid, p, name)
        if subject not in self._columns:
            if len(self._columns) >= MAX_TABLES:
                return None
            stem = f"{self._prefix}{len(self._columns) + 1}"
            self._columns[subject] = Columns(*(f"{stem}_{column}" for column in Columns._fields))
        self._in_use.setdefault(subject, set()).update(temperatures)
        return self._columns[subject]

    def use(self, fluid: Fluid, p: float, temperatures: list[float]) -> None:
        """Record temperatures at which a whole problem may look up any property."""
        self._in_problems.setdefault((fluid, p), set()).update(temperatures)

    def _rows(self, subject: Subject) -> list[Row]:
        rows: list[Row] = []
        in_use = self._in_use[subject] | self._in_problems.get((subject.fluid, subject.p), set())
        for span in subject.fluid.spans(subject.p):
            start = span.low.T - _END_MARGIN
            rows += PhaseRows(subject, span).rows(max(start, rows[-1].T + _END_MARGIN) if rows else start, in_use)
        return rows

    def attach(self) -> None:
        heading = (
            "Properties for the portable formulas: value + slope × (T − the row's T), within 0.05% of the original."
        )
        sheet = NewSheet(self.patch, TABLES, [17], heading)
        for index, (subject, names) in enumerate(self._columns.items()):
            (fluid, p, name), column = subject, 4 * index + 1
            unit = "m/s" if name == "sound" else unit_of(name) or "–"
            headings = ["T (°C)", f"{name} ({unit})", "slope (per K)"]
            sheet.put([[f"{fluid.name} at {short(p)} Pa"], headings], column, sheet.top)
            area = sheet.put(self._rows(subject), column, sheet.top + 2)
            for offset, defined in enumerate(names):
                add_name(self.patch, defined, area._replace(left=column + offset, right=column + offset).absolute)
        sheet.attach()
