"""Write the sheet of tables, and the native charts that are drawn from it."""

import math
from collections.abc import Mapping
from typing import Any

from xlconvect.cells.values import Value
from xlconvect.xlsx.addresses import Area, Cell, column_letters

from .page import GREY, Item, Page, formula_item
from .steps import renamed
from .sweeps import label
from .template import Chart, Table

SHEET = "Chart data"
_NUMBER_WIDTH, _LABEL_WIDTH = 13.5, 21  # of a column, in digits
_MIN_COLUMNS = 8  # a table's title spans the columns, and needs this many to fit on one line
_LINE_STYLES = [
    ("#1F3864", "solid"),
    ("#C55A11", "dash"),
    ("#2E7D32", "round_dot"),
    ("#7B2D8E", "dash_dot"),
    ("#0086A8", "long_dash"),
]


def column_names(tables: list[Table], public: set[str]) -> dict[str, str]:
    """Return the defined name of each whole column. It is a hidden name unless a step uses the column."""
    names = [f"{table.name}_{column.name}" for table in tables for column in table.columns]
    return {name: name if name in public else f"xlc_{name}" for name in names}


def write_tables(
    workbook: Any, tables: list[Table], names: Mapping[str, str], values: Mapping[Cell, Value]
) -> list[Any]:
    """Write the tables, and return their charts."""
    widest = max(len(table.columns) for table in tables)
    has_text_labels = any(isinstance(value, str) for table in tables for value in table.columns[0].values)
    widths = [_NUMBER_WIDTH] * max(widest, _MIN_COLUMNS)
    if has_text_labels:
        widths[0] = _LABEL_WIDTH
    page = Page(workbook, SHEET, widths, values)
    charts = []
    for table in tables:
        page.wide(table.title, "section")
        page.add(*(Item(label(column.text, column.unit), "head right") for column in table.columns))
        top, count = page.row + 1, len(table.columns[0].values)
        areas = {c.name: Area.of(Cell(SHEET, top, i), count) for i, c in enumerate(table.columns, 1)}
        for i in range(count):
            row = {**names, **{name: f"{column_letters(area.left)}{top + i}" for name, area in areas.items()}}
            page.add(
                *(
                    formula_item(renamed(c.formula, row), "") if c.formula else Item(c.values[i], "quoted")
                    for c in table.columns
                )
            )
        for column in table.columns:
            page.define(names[f"{table.name}_{column.name}"], areas[column.name])
            if column.is_status:
                page.colour(areas[column.name])
            elif column.formula:
                page.keep_significant_digits(areas[column.name])
        page.space()
        constants = {column.name: column.values for column in table.columns}
        charts += [_chart(workbook, chart, areas, constants) for chart in table.charts]
    page.leave_unprinted()
    return charts


def _chart(workbook: Any, spec: Chart, areas: Mapping[str, Area], constants: Mapping[str, list[Any]]) -> Any:
    chart = workbook.add_chart({"type": "bar"} if spec.bars else {"type": "scatter", "subtype": "straight"})
    for series, (colour, dashes) in zip(spec.series, _LINE_STYLES, strict=False):
        style = (
            {"fill": {"color": colour}, "gap": 60}
            if spec.bars
            else {"line": {"color": colour, "width": 1.75, "dash_type": dashes}}
        )
        if series.marker:
            dot = {"type": "circle", "size": 7, "fill": {"color": colour}, "border": {"color": colour}}
            style = {"line": {"none": True}, "marker": dot}
        data = {"categories": f"={areas[series.x].absolute}", "values": f"={areas[series.y].absolute}"}
        chart.add_series({"name": series.text, **data, **style})

    def axis(title: str, log: bool) -> dict[str, Any]:
        return {
            "name": title,
            "name_font": {"size": 9, "bold": False},
            "num_font": {"size": 9},
            "num_format": "General",
            "label_position": "low",
            "line": {"color": GREY},
            "major_gridlines": {"visible": True, "line": {"color": "#E3E6EB"}},
            **({"log_base": 10, "crossing": "min"} if log else {}),
        }

    x, y = axis(spec.x, "x" in spec.log), axis(spec.y, "y" in spec.log)
    if spec.bars:  # the categories run down the side
        x, y = y | {"min": 0}, x | {"reverse": True, "major_gridlines": {"visible": False}, "crossing": "max"}
        x["label_position"] = "next_to"
    elif "x" in spec.log and (grid := [value for series in spec.series for value in constants[series.x]]):
        x |= {"min": 10 ** math.floor(math.log10(min(grid))), "max": 10 ** math.ceil(math.log10(max(grid)))}
    chart.set_x_axis(x)
    chart.set_y_axis(y)
    chart.set_title({"name": spec.title, "name_font": {"size": 10, "bold": True}})
    legend = {
        "position": "bottom",
        "font": {"size": 9},
        "delete_series": [0] if spec.point and len(spec.series) == 2 else [],
    }
    chart.set_legend(legend if len(spec.series) > 1 else {"none": True})
    chart.set_chartarea({"border": {"none": True}})
    return chart
