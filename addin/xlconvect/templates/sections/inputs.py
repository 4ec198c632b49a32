"""Write the inputs: in the user's units on a design sheet, and beside the source's values in a worked example."""

from typing import Any

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.python_api import python_function
from xlconvect.engine.entries import entry_names
from xlconvect.equations.quantity import KELVIN, Domain
from xlconvect.literals import quoted
from xlconvect.templates import units
from xlconvect.templates.check_names import INPUT_CHECKS, INPUT_STATUSES, check_names
from xlconvect.templates.input_checks import input_check
from xlconvect.templates.page import Item, formula_item
from xlconvect.templates.sheet import NO_UNIT, REASON, STATUS, VALUE, CalcSheet, column_heads, description_cells
from xlconvect.templates.steps import status_of
from xlconvect.templates.template import Input, Template, example_name

from .reasons import Reasons

Rule = tuple[dict[str, Any], str]  # Excel's validation, and what it asks for
_RULES: dict[Domain, Rule] = {
    Domain.POSITIVE: ({"criteria": ">", "value": 0}, "a number above 0"),
    Domain.NONNEGATIVE: ({"criteria": ">=", "value": 0}, "a number from 0"),
    Domain.TEMPERATURE: ({"criteria": ">=", "value": -KELVIN}, "a temperature from −273.15"),
    Domain.FRACTION: ({"criteria": "between", "minimum": 0, "maximum": 1}, "a number from 0 to 1"),
    Domain.COUNT: ({"validate": "integer", "criteria": ">=", "value": 1}, "a whole number from 1"),
    Domain.ANY: ({"criteria": "between", "minimum": -1e99, "maximum": 1e99}, "a number"),
}
_NOTE_COLUMN, _SI_COLUMN = VALUE - 1, VALUE + 2
_UNITS_WITH_OFFSETS = ("°C", "Pa")  # the least value depends on the unit picked, so the functions check it
_SEE_THE_REASON = ': see "Checks that are not OK"'
_NOT_CONVERTED = "The number beside this is read in the unit that you pick. It is not changed for you."


def write_inputs(page: CalcSheet, template: Template, reasons: Reasons) -> None:
    value_and_unit = Item("Value", "head right"), Item("Unit", "head inset")
    if template.is_design:
        titles = (
            *column_heads("Description", "Symbol", "Check, and note"),
            *value_and_unit,
            Item("In SI", "head right"),
            *column_heads(""),
        )
    else:
        example_head = Item("In the worked example", "head right")
        titles = (
            *column_heads("Description", "Symbol"),
            example_head,
            *value_and_unit,
            Item("", "head"),
            Item("Check", "head inset"),
        )
    margin = [Item(title, "margin") for title in ("The check in full (not printed)", "Status", "Reasons so far")]
    page.section("Inputs (the shaded cells)", *titles, Item("Name", "head inset"), *margin)
    top = page.row + 1
    for given in template.all_inputs:
        if given.heading:
            page.group(given.heading)
        _write_input(page, given, template.is_design, reasons)
    page.define(INPUT_CHECKS, page.column_from(top, REASON))
    page.define(INPUT_STATUSES, page.column_from(top, REASON + 1))
    if template.is_design:
        page.keep_significant_digits(page.column_from(top, _SI_COLUMN))
    page.colour(page.column_from(top, _NOTE_COLUMN if template.is_design else STATUS), faults_only=template.is_design)


def _write_input(page: CalcSheet, given: Input, is_design: bool, reasons: Reasons) -> None:
    names, has_unit_list = check_names(given.name), is_design and bool(given.unit)
    shown_status = f"xlc_shown_{given.name}"
    if is_design:  # the row has no column to spare, so the status leads the note
        if_ok = f"OK – {given.note}" if given.note else "OK"
        if given.open_list:  # only the steps can tell whether the word is known
            if_ok = given.note
        shown = f'IF({names.status}="OK",{quoted(if_ok)},{names.status}&{quoted(_SEE_THE_REASON)})'
        if given.unused_if:
            shown = f'IF({given.unused_if},"not used",{shown})'
        remark = formula_item(shown, shown_status, "note")
        cells = _cells_in_picked_unit(page, given) if has_unit_list else _cells_in_fixed_unit(page, given, Item())
    else:
        remark = Item(given.value, "quoted", name=example_name(given.name))
        cells = _cells_in_fixed_unit(page, given, formula_item(names.status, shown_status, "check"))
    page.add(
        *description_cells(given.name, given.text),
        remark,
        *cells,
        Item(given.name, "name"),
        formula_item(input_check(given, has_unit_list), names.check, "margin"),
        formula_item(status_of(names.check), names.status, "margin"),
        reasons.margin_item(given.name, is_step=False),
    )


def _add_validation(page: CalcSheet, domain: Domain) -> None:
    rule, allowed = _RULES[domain]
    page.validate(VALUE, {"validate": "decimal", **rule, "error_message": f"Enter {allowed}."})


def _cells_in_fixed_unit(page: CalcSheet, given: Input, last: Item) -> list[Item]:
    if given.choices:
        page.add_drop_down(VALUE, given.choices, given.open_list)
        return [Item(given.value, "word", 2, name=given.name), Item(), last]
    _add_validation(page, given.domain)
    unit = Item(given.unit or NO_UNIT, "unit")
    if given.unit_in:
        unit = formula_item(given.unit_in, f"xlc_unit_of_{given.name}", "unit")
    return [Item(given.value, "input", name=given.name), unit, Item(), last]


def _cells_in_picked_unit(page: CalcSheet, given: Input) -> list[Item]:
    names = entry_names(given.name)
    _add_validation(page, Domain.ANY if given.unit in _UNITS_WITH_OFFSETS else given.domain)
    page.add_drop_down(VALUE + 1, units.choices(given.unit), prompt=_NOT_CONVERTED)
    page.validate(_SI_COLUMN, {"validate": "custom", "value": "=FALSE", "error_message": "Type in the shaded cell."})
    page.define_formula(names.own_unit, quoted(given.unit))
    converted = f"CONV_UNITS({names.number},{names.unit},{quoted(given.unit)})"
    if given.optional or given.unused_if:
        converted = f'IF(TRIM({names.number})="","",{converted})'
    return [
        Item(_as_typed(given), "input", name=names.number),
        Item(given.picked or given.unit, "picker", name=names.unit),
        formula_item(converted, given.name, "converted"),
        Item(given.unit, "small"),
    ]


def _as_typed(given: Input) -> float | str:
    """Return an input's value in the unit that its list starts on."""
    if not given.picked:
        return given.value
    convert = python_function(CATALOGUE["CONV_UNITS"])
    return float(f"{convert(given.value, given.unit, given.picked):.12g}")
