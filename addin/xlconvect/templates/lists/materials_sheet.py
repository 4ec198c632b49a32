"""Write the sheet of insulating materials, whose conductivity follows the temperature. A list's row may name one."""

from collections.abc import Mapping
from typing import Any

from xlconvect.cells.values import Value
from xlconvect.literals import quoted
from xlconvect.templates.listing import Material
from xlconvect.templates.page import Item, Page, formula_item
from xlconvect.templates.step_checks import without_advice
from xlconvect.xlsx.addresses import Area, Cell

SHEET = "Insulation"
MATERIALS, DEFINITIONS = "xlc_materials", "xlc_material_definitions"
_ROWS, _POINTS = 10, 7
_WIDTHS = [20, *[6.0] * _POINTS, *[7.0] * _POINTS, 44]
_CHECK = len(_WIDTHS)  # a column
_TWO_LINES = 24  # points
_NOTICE = (
    "A row of the list may name one of these in place of a conductivity. The layer then takes the mean of k between "
    "its two faces. The table must reach the temperature of the contents; below it, the first k is held. "
    "The figures that come with this sheet are only examples: replace them with those of the maker's data sheet."
)


def write_materials(workbook: Any, materials: list[Material], values: Mapping[Cell, Value]) -> None:
    page = Page(workbook, SHEET, _WIDTHS, values)
    page.sheet.set_landscape()
    page.wide("Insulating materials", "title")
    page.wide(_NOTICE, "statement")
    page.space()
    page.add(
        Item("Name", "head"),
        Item("Mean temperatures (°C)", "head centre", _POINTS),
        Item("Conductivities at those temperatures, in the same order (W/(m·K))", "head centre", _POINTS),
        Item("Check", "head inset"),
        *(Item(title, "margin") for title in ("Name", "Table")),
    )
    top = page.row + 1
    for material in [*materials, *[Material("", [], [])] * (_ROWS - len(materials))]:
        numbers = [number for part in (material.T, material.k) for number in [*part, *[None] * _POINTS][:_POINTS]]
        page.add(
            Item(material.name or None, "typed"),
            *(Item(number, "input") for number in numbers),
            *_formulas(page.row + 1),
            least_height=_TWO_LINES,
        )
    for column, name in enumerate(("xlc_material_checks", MATERIALS, DEFINITIONS), _CHECK):
        page.define(name, page.column_from(top, column))
    page.colour(page.column_from(top, _CHECK))
    page.sheet.print_area(0, 0, page.row - 1, _CHECK - 1)


def _formulas(row: int) -> list[Item]:
    def cells(left: int, count: int = 1) -> str:
        return Area(SHEET, row, left, row, left + count - 1).a1

    check, name, table = cells(_CHECK), cells(_CHECK + 1), f"{cells(2, _POINTS)},{cells(2 + _POINTS, _POINTS)}"
    twice = quoted("INVALID: Two materials have this name.")
    of_table = without_advice(f'CONV_CHECK("K_DEFINE",{table})')
    checked = f'IF({name}="","",IF(SUMPRODUCT(--({MATERIALS}={name}))>1,{twice},{of_table}))'
    return [
        formula_item(checked, "", "check"),
        formula_item(f'IFERROR(TRIM({cells(1)}),"")', "", "margin"),
        formula_item(f'IF(LEFT({check},2)="OK",K_DEFINE({table}),"")', "", "margin"),
    ]
