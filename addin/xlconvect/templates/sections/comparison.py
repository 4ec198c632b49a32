"""Write a worked example's published answers beside ours, and the remarks on its source."""

from xlconvect.templates import notation
from xlconvect.templates.page import Item, formula_item
from xlconvect.templates.sheet import VALUE, CalcSheet, column_heads, description_cells
from xlconvect.templates.sweeps import NOT_AVAILABLE
from xlconvect.templates.template import Template, example_name


def write_comparison(page: CalcSheet, template: Template) -> None:
    published = [step for step in template.steps if step.published is not None]
    if not published:
        return
    page.section("Comparison with the published answers")
    unchanged = ",".join(f"{given.name}={example_name(given.name)}" for given in template.all_inputs)
    applies = '"The inputs are those of the worked example, so this comparison applies."'
    lapsed = '"An input has changed, so this comparison no longer applies."'
    page.add(
        formula_item(f'IF(xlc_applies="yes",{applies},{lapsed})', "xlc_comparison", "text", 5),
        Item("Inputs unchanged", "quoted", 2),
        formula_item(f'IF(AND({unchanged}),"yes","no")', "xlc_applies", "quoted"),
    )
    numbers = [Item(title, "head right") for title in ("Published", "Ours", "Difference")]
    page.add(*column_heads("Description", "Symbol"), *numbers, Item("Reason", "head inset", 3))
    top = page.row + 1
    for step in published:
        published_name = f"xlc_published_{step.name}"
        page.add(
            *description_cells(step.name, step.text),
            Item(step.published, "quoted", name=published_name),
            formula_item(step.name, f"xlc_ours_{step.name}"),
            formula_item(
                f'IF(xlc_applies="yes",{step.name}/{published_name}-1,{NOT_AVAILABLE})',
                f"xlc_difference_{step.name}",
                "percent",
            ),
            Item(step.why or "rounding", "small", 3),
        )
    page.keep_significant_digits(page.column_from(top, VALUE))


def write_remarks(page: CalcSheet, template: Template) -> None:
    if template.remarks:
        page.section("Remarks")
    for remark in template.remarks:
        page.wide(notation.prose(remark))
