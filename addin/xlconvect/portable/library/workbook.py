"""Build the workbook that holds the whole library, with an index of live examples."""

import io
import math
from datetime import datetime
from typing import Any

import xlsxwriter

from xlconvect.cells import manual
from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Value
from xlconvect.portable.operands import constant
from xlconvect.version import __version__
from xlconvect.xlsx.loading import load_book
from xlconvect.xlsx.package import Package
from xlconvect.xlsx.patching import Patch

from .definitions import add_functions, functions
from .properties import FLUIDS

NAME, TITLE = "library", "The functions as LAMBDAs, for Excel with no add-in"
_WIDTHS = {"Function": 46, "What it gives": 54, "Example": 60, "Result": 22, "Unit": 12}
_BOTTOM_BORDER = {"bottom": 1, "bottom_color": "#D5D9E0"}
_LINE_HEIGHT = 13  # points
_NOTE_LINE_LENGTH = 150  # about this many characters fit across the merged cells of a note
_A4 = 9  # this is Excel's code for the paper size
# The examples use these ordinary values, except where _SPECIAL gives a function others.
_ORDINARY: dict[str, float | str] = {
    **{"fluid": "air", "property": "k", "V": 10, "V_max": 20, "Re": 2e4, "Pr": 0.7, "Nu": 80, "Ra": 1e6, "h": 50},
    **{"L": 1, "W": 0.5, "D": 0.025, "x": 0.2, "A": 0.5, "Lc": 0.002, "S_T": 0.05, "S_L": 0.05, "thickness": 0.04},
    **{"T": 20, "T_s": 80, "T_inf": 20, "T_in": 40, "T_out": 60, "T_surr": 20, "T_i": 300, "T_f": 50, "T_b": 80},
    **{"Th_in": 150, "Th_out": 90, "Tc_in": 20, "Tc_out": 60, "dT": 60, "dT1": 60, "dT2": 20, "time": 60, "Q": 2},
    **{"rho": 1.2, "mu": 1.8e-5, "nu": 1.5e-5, "k": 0.026, "cp": 1007, "c": 900, "beta": 0.0034, "m_dot": 0.1},
    **{"Cd": 1.2, "Cf": 0.005, "C": 0.193, "m": 0.618, "n": 4, "f": 0.2, "chi": 1, "xi_ratio": 0.5, "angle": 45},
    **{"rows": 8, "columns": 10, "emissivity": 0.9, "h_forced": 12, "h_free": 6, "RH": 0.6},
    **{"NTU": 1.8, "Cr": 0.6, "effectiveness": 0.7, "t": 0.001, "D_fin": 0.057, "H": 0.03, "flow": "shell"},
    **{"geometry": "cylinder", "layout": "inline", "facing": "up"},
}
_SOLID, _PIPE = {"rho": 2700, "k": 200}, {"T_in": 150, "thickness": 0.04, "k": 0.04, "output": "Q"}
_SINK = {"flow": 0.005, "W": 0.06, "L": 0.08, "k": 200, "Q": 60, "output": "T_base"}
_FINS = "fins staggered; D 0.01; S_T 0.025; S_L 0.022; t 0.0002; pitch 0.002; k 205; in m and W/(m·K)"
_COIL = {"Re": 2500, "V_max": 4, "rows": 3, "fins": _FINS}
_SPECIAL: dict[str, dict[str, Any]] = {
    "NU_PLATE": {"Re": 1e6, "method": "mixed"},
    "NU_SPHERE": {"mu_ratio": 1},
    "NU_BANK": {"rows": 8, "Pr_s": 0.7},
    "BIOT": {"L": 0.01, "k": 200},
    "T_SURFACE": {"q_in": 600},
    "R_CYLINDER": {"k": 0.04},
    **dict.fromkeys(["LUMPED_TIME", "LUMPED_TEMP"], _SOLID),
    **{name: {"k": 200, "L": 0.1} for name in ("Q_PIN_FIN", "FIN_EFFICIENCY", "FIN_STRAIGHT", "FIN_ANNULAR")},
    "FINS_DEFINE": {"layout": "staggered", "D": 0.01, "S_T": 0.025, "S_L": 0.022, "t": 2e-4, "pitch": 0.002, "k": 205},
    **dict.fromkeys(["NU_FINNED", "DP_FINNED"], _COIL),
    "PLATE_SINK": _SINK | {"n": 16},
    "PIN_SINK": _SINK | {"D": 0.003, "columns": 9},
    **{f"{body}_FLOW": {"output": "h"} for body in ("PLATE", "CYLINDER", "SPHERE", "BANK")},
    **{f"{body}_LOSS": _PIPE for body in ("PLATE", "CYLINDER", "VERTICAL_CYLINDER", "SPHERE")},
    "TUBE_FLOW": {"fluid": "water", "output": "h"},
    **{"PLATE_TEMP": {"Q": 500}, "CYLINDER_TEMP": {"Q": 200}},
}


def _notes() -> dict[str, str]:
    fluids = ", ".join(f'"{spellings[0]}"' for spellings in FLUIDS)
    absent = ", ".join(name for name in CATALOGUE if name not in functions())
    return {
        "To use them": "Add a sheet to this file, and type a formula such as those below. It needs Excel 2024, "
        "Microsoft 365 or Excel for the web, not LibreOffice. Units are SI, with temperatures in °C. [x] is optional.",
        "In another workbook": "Right-click this sheet's tab, choose Move or Copy, and tick Create a copy; "
        "then see that the examples still work there. Or run: xlconvect portable BOOK --lambda -o COPY",
        "If you see an error": "#NUM! is outside the range, or impossible. #VALUE! is an input that cannot be read. "
        "#N/A needs the add-in. CONV_CHECK, with the function's name before its arguments, says why.",
        "Unlike the add-in": f"The fluids are {fluids}, at 1 atm. Their properties come from tables, within 0.05%, "
        'and whole problems agree within 0.2%. Numbers must be plain: "25 mm" is not read.',
        "Not here": f"{absent}. These give #N/A: T_SURFACE with an emissivity, and HX_NTU and LMTD_FACTOR for "
        '"cross" or "cross-approx".',
        "Tested": "Against the add-in, in two other spreadsheet engines. It has not been run in Excel itself.",
    }


def _example(entry: CellFunction) -> list[Value]:
    if entry.name == "CONV_CHECK":
        return ["CD_SPHERE", 0.5, "stokes"]
    special, args = _SPECIAL.get(entry.name, {}), []
    for name, param in entry.params.items():
        value = special.get(name)
        if value is None and not param.optional:
            value = _ORDINARY.get(name) or param.words[0]
        args.append(float(value) if isinstance(value, int) else value)
    while args[-1] is None:
        args.pop()
    return args


def _four_digits(value: object) -> str:
    """Return the number format that shows four significant digits of a value."""
    if not isinstance(value, float):
        return "General"
    decimals = 3 - math.floor(math.log10(abs(value)))
    return "0." + "0" * decimals if decimals > 0 else "#,##0"


class _Index:
    def __init__(self, workbook: Any) -> None:
        self.workbook, self.sheet, self.row = workbook, workbook.add_worksheet("Functions"), 0
        self.text = self._style(text_wrap=True)
        self.ruled = self._style(text_wrap=True, align="left", indent=1, **_BOTTOM_BORDER)
        self.unit = self._style(align="left", indent=1, **_BOTTOM_BORDER)
        self.heading = self._style(bold=True, font_color="#1F3864")

    def _style(self, **properties: object) -> Any:
        return self.workbook.add_format({"font_size": 10, "valign": "top", **properties})

    def write(self) -> None:
        sheet = self.sheet
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(_WIDTHS.values()):
            sheet.set_column(column, column, width)
        title = self._style(bold=True, font_size=15, font_color="#1F3864")
        sheet.write_string(0, 0, f"xlconvect {__version__}: external convection with nothing installed", title)
        self.row = 2
        for heading, text in _notes().items():
            sheet.write_string(self.row, 0, heading, self.heading)
            sheet.merge_range(self.row, 1, self.row, len(_WIDTHS) - 1, text, self.text)
            self._next_row(1 + len(text) // _NOTE_LINE_LENGTH)
        self.row += 1
        for column, head in enumerate(_WIDTHS):
            align = "right" if head == "Result" else "left"
            style = self._style(bold=True, bg_color="#E7EAF0", align=align, indent=int(align == "left"))
            sheet.write_string(self.row, column, head, style)
        self._next_row(1)
        for category, entries in manual.by_category():
            if held := [entry for entry in entries if entry.name in functions()]:
                sheet.write_string(self.row, 0, category, self.heading)
                self._next_row(1)
                for entry in held:
                    self._function(entry)

    def _next_row(self, lines: int) -> None:
        self.sheet.set_row(self.row, _LINE_HEIGHT * lines + 3)
        self.row += 1

    def _function(self, entry: CellFunction) -> None:
        args = _example(entry)
        formula = f"={entry.name}({','.join('' if arg is None else constant(arg) for arg in args)})"
        texts = [entry.function.signature, entry.summary, formula]
        for column, text in enumerate(texts):
            self.sheet.write_string(self.row, column, text, self.ruled)
        value = entry.value(args)
        texts.append(value if isinstance(value, str) else "")
        style = self._style(bold=True, align="right", text_wrap=True, num_format=_four_digits(value), **_BOTTOM_BORDER)
        self.sheet.write_dynamic_array_formula(self.row, 3, self.row, 3, formula, style, value)
        self.sheet.write_string(self.row, 4, entry.unit(dict(zip(entry.params, args, strict=False))), self.unit)
        self._next_row(max(1 + len(text) // width for text, width in zip(texts, _WIDTHS.values(), strict=False)))


def build(suffix: str = ".xlsx") -> bytes:
    buffer = io.BytesIO()
    workbook = xlsxwriter.Workbook(buffer, {"in_memory": True})
    _Index(workbook).write()
    workbook.set_properties({"title": TITLE, "created": datetime(2026, 1, 1)})
    workbook.close()
    patch = Patch(load_book(Package(buffer.getvalue())))
    add_functions(patch, functions())
    return patch.saved(suffix)
