"""Write rows of styled cells, each row tall enough for its text."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from xlconvect.cells.values import Value
from xlconvect.engine.entries import entry_names
from xlconvect.xlsx.addresses import Area, Cell

from .notation import Level, Run
from .text_width import count_lines

INK, RULE, GREY = "#1F3864", "#C9CED6", "#555555"
_SHADED = {"bg_color": "#FFF9DB", "font_color": "#0000FF", "border": 1, "border_color": RULE}
_HEAD = {"bold": True, "font_size": 9, "bg_color": "#E7EAF0"}
_BASE_STYLE: dict[str, Any] = {
    "font_size": 10,
    "valign": "vcenter",
    "text_wrap": True,
    "bottom": 1,
    "bottom_color": RULE,
}
STYLES: dict[str, dict[str, Any]] = {
    "text": {},
    "statement": {"bottom": 0},
    "paragraph": {"bottom": 0, "valign": "top"},
    "note": {"font_size": 8, "font_color": GREY},
    "small": {"indent": 1, "font_size": 8, "font_color": GREY},
    "footnote": {"font_size": 8, "font_color": GREY, "bottom": 0},
    "name": {"indent": 1, "font_size": 8, "font_color": GREY, "text_wrap": False, "shrink": True},
    "margin": {"indent": 1, "font_size": 8, "font_color": GREY, "text_wrap": False, "bottom": 0},
    "equation": {},
    "author": {"text_wrap": False, "shrink": True},
    "details": {"font_size": 9, "valign": "top"},
    "title": {"font_size": 16, "bold": True, "font_color": INK, "bottom": 0},
    "origin": {"align": "right", "font_size": 8, "font_color": GREY, "bottom": 0},
    "section": {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "bottom": 0},
    "head": _HEAD,
    "head inset": _HEAD | {"indent": 1},
    "head right": _HEAD | {"align": "right"},
    "head centre": _HEAD | {"align": "center"},
    "margin head": {"indent": 1, "font_size": 8, "font_color": GREY, "bottom": 0},
    "row number": {"align": "center", "font_size": 8, "font_color": GREY},
    "typed": _SHADED | {"num_format": "@", "font_size": 9},
    "column picker": _SHADED | {"align": "right", "text_wrap": False, "shrink": True},
    "group": {"bold": True, "font_color": INK},
    "field": _SHADED,
    "input": _SHADED | {"align": "right"},
    "word": _SHADED | {"align": "center"},
    "picker": _SHADED | {"indent": 1, "text_wrap": False, "shrink": True},
    "value": {"align": "right"},
    "word result": {"align": "center"},
    "quoted": {"align": "right", "font_color": GREY},
    "converted": {"align": "right", "font_color": GREY},
    "unit": {"indent": 1},
    "percent": {"align": "right", "num_format": "+0.0%;-0.0%;0.0%"},
    "answer": {"align": "right", "bold": True, "font_size": 11},
    "check": {"font_size": 8, "indent": 1},
    "verdict": {"bold": True, "font_size": 9, "indent": 1},
}
_ENTRY_SUFFIXES = entry_names("")
_HIDDEN_FIELD = 3  # of XlsxWriter's record of a defined name
_SCRIPTS = {Level.BASE: 0, Level.ABOVE: 1, Level.BELOW: 2}
POINTS_PER_PIXEL = 0.75
_A4 = 523, 755  # points, inside the margins
_A4_PAPER_CODE = 9
_PIXELS_PER_DIGIT, _COLUMN_PADDING, _PIXELS_PER_INDENT = 7, 5, 9  # Excel's measures for the default font
_BOLD_WIDTH = 1.04  # over the width of ordinary letters
_LINE_SPACING, _ROW_PADDING = 1.3, 2  # in font sizes, and in points
_NEARLY_FULL = 0.7  # once this share of a page is used, a section that does not fit moves whole to the next
_ROWS_WITH_HEADING = 3  # a heading is never left at the foot of a page without its first rows
_SMALLEST_DECIMAL = 1e-4  # a smaller number is easier to read with an exponent
# Four significant digits, by the size of the value.
NUMBER_FORMATS = [(1e7, "0.000E+00"), (1e3, "#,##0"), (100, "0.0"), (10, "0.00"), (1, "0.000"), (0.1, "0.0000")]
NUMBER_FORMATS += [(0.01, "0.00000"), (1e-3, "0.000000"), (1e-300, "0.000E+00"), (0, "0")]
_STATUS_COLOURS = {"OK": ("#DDF0DD", "#14532D"), "NOTE": ("#FFF0C2", "#6B4E00")}
_STATUS_COLOURS |= dict.fromkeys(("WARNING", "OUTSIDE", "INVALID", "ERROR"), ("#FBD9D9", "#8A1010"))


class Item(NamedTuple):
    """An item is one cell of a row, or several cells that are merged."""

    content: float | str | list[Run] | None = None
    style: str = "text"
    span: int = 1
    formula: str = ""
    name: str = ""  # every formula has one, so that an audit can find it after rows have moved
    longest_text: str = ""  # the row is made tall enough for this text


def formula_item(formula: str, name: str, style: str = "value", span: int = 1, longest_text: str = "") -> Item:
    return Item(None, style, span, formula, name, longest_text)


def _number_format(value: Any, style: str) -> str:
    if isinstance(value, float) and style in ("value", "answer", "converted"):
        return next(digits for low, digits in NUMBER_FORMATS if abs(value) >= low)
    return "0.0##E+00" if isinstance(value, float) and 0 < value < _SMALLEST_DECIMAL else "General"


def _font(run: Run, properties: dict[str, Any]) -> dict[str, Any]:
    size = properties["font_size"]
    if run.level is not Level.BASE:
        size += 1  # subscripts and superscripts of the usual size are hard to read
    bold = run.bold or properties.get("bold", False)
    return properties | {"italic": run.italic, "bold": bold, "font_script": _SCRIPTS[run.level], "font_size": size}


def line_count(content: Value | list[Run], style: str, width: float) -> int:
    """Return the number of lines that the content wraps to. `width` is in digits, as a column's width is."""
    properties = _BASE_STYLE | STYLES[style]
    runs = [Run(content)] if isinstance(content, str) else content
    if not isinstance(runs, list) or not properties["text_wrap"]:
        return 1
    points = (width * _PIXELS_PER_DIGIT - _PIXELS_PER_INDENT * properties.get("indent", 0)) * POINTS_PER_PIXEL
    return count_lines(runs, points / properties["font_size"] / (_BOLD_WIDTH if properties.get("bold") else 1))


def _height(content: Value | list[Run], style: str, width: float) -> float:
    size: float = (_BASE_STYLE | STYLES[style])["font_size"]
    points = line_count(content, style, width) * size * _LINE_SPACING + _ROW_PADDING
    return math.ceil(points / POINTS_PER_PIXEL) * POINTS_PER_PIXEL


class Page:
    def __init__(self, workbook: Any, name: str, widths: list[float], values: Mapping[Cell, Value]) -> None:
        self.workbook, self.name, self.widths, self.values = workbook, name, widths, values
        self.sheet = workbook.add_worksheet(name)
        self.heights: list[float] = []
        self._formats: dict[str, Any] = {}
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(_A4_PAPER_CODE)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        self.sheet.set_footer("&L&8&F, &A&R&8Page &P of &N")

    @property
    def row(self) -> int:
        """Return the number of rows written so far."""
        return len(self.heights)

    @property
    def pixels(self) -> float:
        """Return the width of all the columns together."""
        return sum(width * _PIXELS_PER_DIGIT + _COLUMN_PADDING for width in self.widths)

    @property
    def page_height(self) -> float:
        """Return the points of rows that a printed page holds, once it is scaled to one page wide."""
        across, down = _A4
        return down * max(1.0, self.pixels * POINTS_PER_PIXEL / across)

    def column_from(self, top: int, column: int) -> Area:
        """Return the part of a column from row `top` down to the last row written."""
        return Area(self.name, top, column, self.row, column)

    def _format(self, properties: dict[str, Any]) -> Any:
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(properties)
        return self._formats[key]

    def define(self, name: str, area: Area) -> None:
        self.define_formula(name, area.absolute)

    def define_formula(self, name: str, formula: str) -> None:
        self.workbook.define_name(name, f"={formula}")
        is_bookkeeping = name.startswith("xlc_") or name.endswith((_ENTRY_SUFFIXES.number, _ENTRY_SUFFIXES.unit))
        # Bookkeeping names are hidden, so that users see only results. XlsxWriter has no option for it.
        self.workbook.defined_names[-1][_HIDDEN_FIELD] = is_bookkeeping

    def add(self, *items: Item | str, least_height: float = 0, ruled: bool = True) -> None:
        """Write the next row. If the row after it continues it, `ruled=False` leaves out the line between them."""
        column, height = 0, least_height
        for item in (Item(each) if isinstance(each, str) else each for each in items):
            cell = Cell(self.name, self.row + 1, column + 1)
            value = self.values.get(cell, 0.0) if item.formula else item.content
            self._write(column, item, value, ruled)
            if item.name:
                self.define(item.name, Area.of(cell))
            if item.style == "verdict":
                self.colour(Area.of(cell))
            inner_padding = (item.span - 1) * _COLUMN_PADDING / _PIXELS_PER_DIGIT
            width = sum(self.widths[column : column + item.span]) + inner_padding
            height = max(height, _height(value, item.style, width), _height(item.longest_text, item.style, width))
            column += item.span
        self.space(height)

    def _write(self, column: int, item: Item, value: Value | list[Run], ruled: bool) -> None:
        properties = _BASE_STYLE | {"num_format": _number_format(value, item.style)} | STYLES[item.style]
        if not ruled:
            properties["bottom"] = 0
        if item.span > 1:
            self.sheet.merge_range(self.row, column, self.row, column + item.span - 1, "", self._format(properties))
        if item.formula:
            self.sheet.write_formula(self.row, column, "=" + item.formula, self._format(properties), value)
        elif not isinstance(value, list):
            self.sheet.write(self.row, column, value, self._format(properties))
        elif len(value) > 1:
            fragments = [part for run in value for part in (self._format(_font(run, properties)), run.text)]
            self.sheet.write_rich_string(self.row, column, *fragments, self._format(properties))
        else:  # rich text needs two runs
            run = value[0] if value else Run("")
            self.sheet.write(self.row, column, run.text, self._format(_font(run, properties)))

    def space(self, height: float = 6) -> None:
        self.sheet.set_row(self.row, height)
        self.heights.append(height)

    def wide(self, content: str | list[Run], style: str = "text") -> None:
        self.add(Item(content, style, len(self.widths)))

    def colour(self, area: Area, faults_only: bool = False) -> None:
        for status, (fill, ink) in _STATUS_COLOURS.items():
            if faults_only and status == "OK":
                continue
            rule = {"type": "formula", "criteria": f'=LEFT({area.first.a1},{len(status)})="{status}"'}
            self.sheet.conditional_format(
                area.a1, rule | {"format": self.workbook.add_format({"bg_color": fill, "font_color": ink})}
            )

    def keep_significant_digits(self, area: Area) -> None:
        """Let the digits follow the size of each value when inputs change."""
        for low, digits in NUMBER_FORMATS:
            rule = {"type": "formula", "criteria": f"=ABS({area.first.a1})>={low:G}", "stop_if_true": True}
            self.sheet.conditional_format(area.a1, rule | {"format": self.workbook.add_format({"num_format": digits})})

    def leave_unprinted(self) -> None:
        """Give the sheet an empty print area, because a sheet with none would be printed whole."""
        self.sheet.print_area(self.row + 1, 0, self.row + 1, 1)

    def print_with_breaks(self, starts: list[int], forced: int | None = None) -> None:
        """Break printed pages at `forced`, and at these rows unless that would leave much of a page empty."""
        page_height, breaks, used = self.page_height, [], 0.0
        for start, end in pairwise([0, *starts, self.row]):
            keep = end if used > _NEARLY_FULL * page_height else min(end, start + _ROWS_WITH_HEADING)
            if start == forced or (used and used + sum(self.heights[start:keep]) > page_height):
                breaks.append(start)
                used = 0.0
            for row in range(start, end):
                if used + self.heights[row] > page_height:
                    breaks.append(row)
                    used = 0.0
                used += self.heights[row]
        self.sheet.set_h_pagebreaks(breaks)
        self.sheet.print_area(0, 0, self.row - 1, len(self.widths) - 1)
