"""Work out the positions with which the report draws a value inside its range."""

import math
from typing import NamedTuple

from xlconvect.equations.printing import short

from .explaining import Gauge

WIDTH = 120  # of a range plot, in pixels
_LEAST_MARGIN = 0.15  # decades, so that the axis has a length even when the value is on its only limit
_ROUNDING = 1e-9  # a value this close to a limit, relatively, is on it


class Tick(NamedTuple):
    x: float
    text: str
    anchor: str


class Plot(NamedTuple):
    name: str
    start: float
    end: float
    ticks: list[Tick]
    mark: float
    value: str
    inside: bool


def range_plot(gauge: Gauge) -> Plot | None:
    """Place the limits and the value on a logarithmic axis. A range with an open end runs off the axis."""
    if gauge.value <= 0:
        return None
    logs = [math.log10(x) for x in (gauge.value, gauge.low, gauge.high) if x]
    margin = max((max(logs) - min(logs)) / 4, _LEAST_MARGIN)
    left, span = min(logs) - margin, max(logs) - min(logs) + 2 * margin

    def position(x: float) -> float:
        return round((math.log10(x) - left) / span * WIDTH, 1)

    return Plot(
        gauge.name,
        start=position(gauge.low) if gauge.low else 0,
        end=position(gauge.high) if gauge.high else WIDTH,
        ticks=[Tick(position(x), short(x), anchor) for x, anchor in ((gauge.low, "end"), (gauge.high, "start")) if x],
        mark=position(gauge.value),
        value=short(float(f"{gauge.value:.4g}")),
        inside=(gauge.low or 0) * (1 - _ROUNDING) <= gauge.value <= (gauge.high or math.inf) * (1 + _ROUNDING),
    )
