"""Write the inputs: in the user's units on a design sheet, and beside the source's values in a worked example."""

from typing import Any

from xlconvect.engine.entries import entry_names
from xlconvect.equations.quantity import KELVIN, Domain
from xlconvect.literals import quoted
from xlconvect.templates import notation, units
from xlconvect.templates.page import Item, formula_item
from xlconvect.templates.sheet import NO_UNIT, VALUE, CalcSheet, column_heads, description_cells
from xlconvect.templates.template import Input, Template, example_name

Rule = tuple[dict[str, Any], str]  # Excel's validation, and what it asks for
_RULES: dict[Domain, Rule] = {
    Domain.POSITIVE: ({"criteria": ">", "value": 0}, "a number above 0"),
    Domain.NONNEGATIVE: ({"criteria": ">=", "value": 0}, "a number from 0"),
    Domain.TEMPERATURE: ({"criteria": ">=", "value": -KELVIN}, "a temperature from −273.15"),
    Domain.FRACTION: ({"criteria": "between", "minimum": 0, "maximum": 1}, "a number from 0 to 1"),
    Domain.COUNT: ({"validate": "integer", "criteria": ">=", "value": 1}, "a whole number from 1"),
    Domain.ANY: ({"criteria": "between", "minimum": -1e99, "maximum": 1e99}, "a number"),
}
_SI_COLUMN = VALUE + 2
_UNITS_WITH_OFFSETS = ("°C", "Pa")  # the least value depends on the unit picked, so the functions check it
_NOT_CONVERTED = "The number beside this is read in the unit that you pick. It is not changed for you."


def write_inputs(page: CalcSheet, template: Template) -> None:
    value_and_unit = Item("Value", "head right"), Item("Unit", "head inset")
    if template.is_design:
        titles = (
            *column_heads("Description", "Symbol", "Note"),
            *value_and_unit,
            Item("In SI", "head right"),
            *column_heads(""),
        )
    else:
        example_head = Item("In the worked example", "head right")
        titles = *column_heads("Description", "Symbol"), example_head, *value_and_unit, *column_heads("", "")
    page.section("Inputs (the shaded cells)", *titles, Item("Name", "head inset"))
    top = page.row + 1
    for given in template.all_inputs:
        if template.is_design:
            remark = Item(notation.prose(given.note), "note")
        else:
            remark = Item(given.value, "quoted", name=example_name(given.name))
        cells = (
            _cells_in_picked_unit(page, given)
            if template.is_design and given.unit
            else _cells_in_fixed_unit(page, given)
        )
        page.add(*description_cells(given.name, given.text), remark, *cells, Item(given.name, "name"))
    if template.is_design:
        page.keep_significant_digits(page.column_from(top, _SI_COLUMN))


def _add_validation(page: CalcSheet, domain: Domain) -> None:
    rule, allowed = _RULES[domain]
    page.validate(VALUE, {"validate": "decimal", **rule, "error_message": f"Enter {allowed}."})


def _cells_in_fixed_unit(page: CalcSheet, given: Input) -> list[Item]:
    if given.choices:
        page.add_drop_down(VALUE, given.choices, given.open_list)
        return [Item(given.value, "word", 2, name=given.name), Item(span=2)]
    _add_validation(page, given.domain)
    return [Item(given.value, "input", name=given.name), Item(given.unit or NO_UNIT, "unit"), Item(span=2)]


def _cells_in_picked_unit(page: CalcSheet, given: Input) -> list[Item]:
    names = entry_names(given.name)
    _add_validation(page, Domain.ANY if given.unit in _UNITS_WITH_OFFSETS else given.domain)
    page.add_drop_down(VALUE + 1, units.choices(given.unit), prompt=_NOT_CONVERTED)
    page.validate(_SI_COLUMN, {"validate": "custom", "value": "=FALSE", "error_message": "Type in the shaded cell."})
    page.define_formula(names.own_unit, quoted(given.unit))
    return [
        Item(given.value, "input", name=names.number),
        Item(given.unit, "picker", name=names.unit),
        formula_item(f"CONV_UNITS({names.number},{names.unit},{quoted(given.unit)})", given.name, "converted"),
        Item(given.unit, "small"),
    ]
