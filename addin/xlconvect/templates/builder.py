"""Lay a template out as a calc sheet."""

import io
from collections.abc import Mapping
from datetime import datetime

import xlsxwriter

from xlconvect.cells.values import Value
from xlconvect.engine.calculation import calculate
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.loading import load_book
from xlconvect.xlsx.package import Package

from . import charts
from .drawings import bodies, coil, heat_sink, plant
from .drawings.drawingml import PART, with_shapes
from .lists.list_sheet import write_list
from .lists.materials_sheet import write_materials
from .sections import comparison, header
from .sections.chart_rows import SHORT, TALL, write_charts
from .sections.inputs import write_inputs
from .sections.list_method import write_method
from .sections.reasons import Reasons
from .sections.working import Working
from .sheet import CalcSheet
from .steps import names_in
from .sweeps import sweep_table, with_range_guards
from .template import NAME_PROPERTY, VERSION_PROPERTY, Table, Template

DRAWINGS = bodies.DRAWINGS | coil.DRAWINGS | heat_sink.DRAWINGS | plant.DRAWINGS


def build(template: Template, suffix: str = ".xlsx") -> bytes:
    """Return the workbook with its values saved.

    It is laid out twice, because the digits shown and the heights of rows depend on the values.
    """
    values = calculate(uncalculated(template)).values
    package, corner = _lay_out(template, values)
    drawing = with_shapes(package.read(PART), DRAWINGS[template.name](), corner, template.title)
    return package.saved({PART: drawing}, suffix)


def uncalculated(template: Template) -> Book:
    return load_book(_lay_out(template, {})[0])


def _lay_out(template: Template, values: Mapping[Cell, Value]) -> tuple[Package, Cell]:
    """Return the workbook, and the cell at which its drawing belongs."""
    buffer = io.BytesIO()
    workbook = xlsxwriter.Workbook(buffer, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    page, tables = CalcSheet(workbook, values), _tables(template)
    names = {name: f"{name}_used" for lookup in template.lookups for name in lookup.values}
    formulas = [formula for step in template.steps for formula in (step.formula, step.check) if formula]
    names |= charts.column_names(tables, {name for formula in formulas for name in names_in(formula)})
    if template.listing:
        write_list(workbook, template.listing, template.title, values)
        write_materials(workbook, template.listing.materials, values)
    sheet_charts = charts.write_tables(workbook, tables, names, values)
    reasons = Reasons()
    working = Working(page, template, names, reasons)

    header.write_title_block(page, template)
    header.write_answers(page, template)
    corner = header.write_problem(page, template)
    write_inputs(page, template, reasons)
    if template.is_design:  # one page for whoever uses the result, and one for whoever checks it
        write_charts(page, sheet_charts, TALL)
        if sum(page.heights) <= page.page_height:  # otherwise the charts have begun the second page
            page.start_new_page()
        if template.listing:
            write_method(page, template.listing, working.sources)
        working.write()
    else:
        working.write()
        comparison.write_comparison(page, template)
        comparison.write_remarks(page, template)
        write_charts(page, sheet_charts, SHORT)
    working.sources.write(page, template)
    reasons.write(page, template.is_design)
    working.equations.write(workbook, values)
    page.print_with_breaks(page.break_rows, page.forced_break)

    # A current calcId and no forced recalculation: Excel then shows the saved values without the add-in.
    workbook.set_calc_mode("auto", calc_id=191029)
    workbook.calc_on_load = False
    workbook.set_properties({"title": template.title, "created": datetime(2026, 1, 1)})
    workbook.set_custom_property(NAME_PROPERTY, template.name)
    workbook.set_custom_property(VERSION_PROPERTY, str(template.version))
    workbook.close()
    return Package(buffer.getvalue()), corner


def _tables(template: Template) -> list[Table]:
    inputs_by_name = {given.name: given for given in template.inputs}
    sweeps = [sweep_table(sweep, inputs_by_name[sweep.over], template.steps) for sweep in template.sweeps]
    return [*sweeps, *map(with_range_guards, template.tables)]
