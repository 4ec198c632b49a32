"""Write the section of the printed sheet that says how each row of its list is worked out."""

from xlconvect.templates import notation
from xlconvect.templates.listing import Listing
from xlconvect.templates.lists.list_sheet import SHEET
from xlconvect.templates.page import Item
from xlconvect.templates.sheet import CalcSheet, column_heads, description_cells
from xlconvect.templates.steps import StepFormula

from .sources import Sources


def write_method(page: CalcSheet, listing: Listing, sources: Sources) -> None:
    heads = *column_heads("Description", "Symbol"), Item("Equation", "head", 3), Item("Source", "head", 2)
    page.section(f"Each row of the sheet {SHEET}", *heads, Item("Name", "head inset"))
    for step in listing.steps:
        methods = [StepFormula(call).method for call in (step.formula, *step.sources)]
        cited = " ".join(sources.cite(method.source) for method in methods if method)
        page.add(
            *description_cells(step.name, step.text),
            Item(notation.equation(step.equation), "equation", 3),
            Item(cited or "Definition", "note", 2),
            Item(f"each_{step.name}", "name"),
        )
