"""Write the top of a sheet: the title block, the answers with the verdict, and the problem."""

from xlconvect.engine.entries import entry_names
from xlconvect.literals import quoted
from xlconvect.templates import notation, units
from xlconvect.templates.check_names import EXEMPT, check_names
from xlconvect.templates.contents import ANSWER, VERDICT
from xlconvect.templates.drawings.shapes import HEIGHT
from xlconvect.templates.notation import Run
from xlconvect.templates.page import POINTS_PER_PIXEL, Item, formula_item
from xlconvect.templates.sheet import NO_UNIT, VALUE, CalcSheet, description_cells
from xlconvect.templates.steps import unit_of
from xlconvect.templates.template import Step, Template
from xlconvect.templates.verdict import verdict
from xlconvect.xlsx.addresses import Cell

_LONG_REASON = "reason " * 60  # the verdict's row is made tall enough for a text this long
_SEE_THE_REASON = 'See "Checks that are not OK".'
_SCOPE = "The checks cover the range of each correlation, but not boiling, compressibility or buoyancy."


def write_title_block(page: CalcSheet, template: Template) -> None:
    origin = f"xlconvect template {template.name}, version {template.version}"
    page.add(Item(template.title, "title", 4), Item(origin, "origin", 4))
    for left, right in (("Project", "Prepared"), ("Reference", "Checked"), ("Revision", "Date")):
        name = f"xlc_{left.lower()}" if template.listing else ""  # the list's pages repeat these
        page.add(Item(left, "head"), Item(None, "field", 2, name=name), Item(right, "head"), Item(None, "field", 4))


def write_answers(page: CalcSheet, template: Template) -> None:
    page.section("Answer")
    steps = {step.name: step for step in template.steps}
    for name in template.answer:
        _write_answer(page, steps[name], template.is_design)
    page.add(
        Item("Verdict of the checks", "group"), formula_item(verdict(template), VERDICT, "verdict", 7, _LONG_REASON)
    )


def _write_answer(page: CalcSheet, step: Step, picks_unit: bool) -> None:
    unit = unit_of(step)
    formula, unit_cell = step.name, Item(unit or NO_UNIT, "unit")
    if picks_unit and unit:
        unit_name = entry_names(step.name).unit
        page.add_drop_down(VALUE + 1, units.choices(unit, step.quantity))
        formula = f"CONV_UNITS({step.name},{quoted(unit)},{unit_name})"
        unit_cell = Item(step.picked or unit, "picker", name=unit_name)
        if step.optional or step.unless:
            formula = f"IF(ISTEXT({step.name}),{step.name},{formula})"
    value = formula_item(formula, ANSWER + step.name, "answer")
    page.add(*description_cells(step.name, step.text), Item(), value, unit_cell, _why_no_number(step))
    page.keep_significant_digits(page.column_from(page.row, VALUE))


def _why_no_number(step: Step) -> Item:
    """Return the cell that explains the word which a side question shows in place of its answer."""
    if not step.unless:
        return Item(span=3)
    names = check_names(step.name)
    why = f'IF({names.status}="{EXEMPT}",SUBSTITUTE({names.check},"{EXEMPT}: ",""),{quoted(_SEE_THE_REASON)})'
    return formula_item(f'IF(ISTEXT({step.name}),{why},"")', f"xlc_why_{step.name}", "small", 3)


def write_problem(page: CalcSheet, template: Template) -> Cell:
    """Write the problem and its assumptions, and return the top left cell of the space left for the drawing."""
    assumptions = [*template.assumptions, _SCOPE] if template.lookups else template.assumptions
    page.section("Problem")
    page.wide(notation.prose(template.problem), "statement")
    listed = [Run("Assumptions", bold=True), *notation.prose("".join(f"\n• {line}" for line in assumptions))]
    page.add(Item(listed, "paragraph", VALUE - 1), least_height=HEIGHT * POINTS_PER_PIXEL)
    return Cell(page.name, page.row, VALUE)
