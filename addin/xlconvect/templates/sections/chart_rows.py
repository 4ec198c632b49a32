"""Place the charts side by side, in rows."""

from typing import Any

from xlconvect.templates.page import POINTS_PER_PIXEL
from xlconvect.templates.sheet import CalcSheet

TALL, SHORT = 320, 260  # a chart's height in pixels
_GAP = 6


def write_charts(page: CalcSheet, charts: list[Any], height: int) -> None:
    if not charts:
        return
    page.section("Charts" if len(charts) > 1 else "Chart")
    per_row = 3 if len(charts) == 3 else 2
    width = int(page.pixels / per_row) - _GAP
    for first in range(0, len(charts), per_row):
        row = charts[first : first + per_row]
        margin = (page.pixels - len(row) * (width + _GAP)) // 2
        for place, chart in enumerate(row):
            chart.set_size({"width": width, "height": height})
            page.sheet.insert_chart(page.row, 0, chart, {"x_offset": margin + place * (width + _GAP), "y_offset": _GAP})
        page.space((height + 2 * _GAP) * POINTS_PER_PIXEL)
