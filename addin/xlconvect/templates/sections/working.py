"""Write the steps, each with its equation, value, source and check."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from xlconvect.equations.function import BY_DEFINITION
from xlconvect.fluids.names import fluid_named
from xlconvect.literals import quoted
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.templates import notation
from xlconvect.templates.cases import CaseBranch, EquationCase, cases_of, each_case
from xlconvect.templates.check_names import ADVICE, CHECKS, EXEMPT, STATUSES, VALUES, WEIGHED, check_names
from xlconvect.templates.equation_sheet import EquationSheet, LiveText
from xlconvect.templates.page import Item, formula_item, line_count
from xlconvect.templates.sheet import (
    EQUATION,
    NAME,
    NO_UNIT,
    REASON,
    STATUS,
    VALUE,
    CalcSheet,
    column_heads,
    description_cells,
)
from xlconvect.templates.step_checks import StepChecks
from xlconvect.templates.steps import (
    StepFormula,
    in_symbols,
    names_in,
    renamed,
    status_formula,
    status_of,
    unit_of,
    usable_formula,
)
from xlconvect.templates.sweeps import NOT_AVAILABLE
from xlconvect.templates.template import Lookup, Step, Template, example_name
from xlconvect.xlsx.addresses import Cell

from .reasons import Reasons
from .sources import Sources

ShownText = str | LiveText  # text that is fixed, or that follows the method and band in use


class _Explanation(NamedTuple):
    equation: ShownText
    details: ShownText
    source: ShownText
    author: ShownText = ""  # stands in the place of an equation that is too long for its column


class Working:
    def __init__(self, page: CalcSheet, template: Template, names: Mapping[str, str], reasons: Reasons) -> None:
        """Prepare to write the steps. `names` maps names in the template's formulas to the sheet's defined names."""
        self.page, self.template, self.names = page, template, names
        self.sources, self.equations = Sources(), EquationSheet()
        self.checks, self.reasons = StepChecks(template), reasons

    def write(self) -> None:
        page = self.page
        page.section(
            "Calculation",
            *column_heads("Description", "Symbol", "Equation"),
            Item("Value", "head right"),
            Item("Unit", "head inset"),
            *column_heads("Source"),
            Item("Check", "head inset"),
            Item("Name", "head inset"),
            *(Item(title, "margin") for title in ("The check in full (not printed)", "Way out", "Reasons so far")),
        )
        top = page.row + 1
        for lookup in self.template.lookups:
            self._write_lookup(lookup)
        for step in self.template.steps:
            self._write_step(step)
        for name, column in ((VALUES, VALUE), (STATUSES, STATUS), (CHECKS, REASON), (ADVICE, REASON + 1)):
            page.define(name, page.column_from(top, column))
        page.keep_significant_digits(page.column_from(top, VALUE))
        page.colour(page.column_from(top, STATUS))

    def _write_lookup(self, lookup: Lookup) -> None:
        step, fluid, read_at = lookup.step, self.template.fluid, lookup.read_at_name
        changed = ",".join(f"{name}<>{example_name(name)}" for name in names_in(step.formula))
        read = f'read at "&{read_at}&" °C'
        check = (
            f'IF(properties="CoolProp",CONV_CHECK("FLUID_PROP","{fluid}","Pr",{step.name}),'
            f'IF(AND(OR({changed}),{step.name}<>{read_at}),"WARNING: a temperature has changed, but the tabulated '
            f'values were {read}. Enter new values and their temperature, or switch properties to CoolProp.",'
            f'"OK: tabulated values, {read}"))'
        )
        equation = _text_item(self._explain(step, StepFormula(step.formula)).equation, "", "equation")
        self._write_row(step, step.formula, equation, BY_DEFINITION, check)
        source = f"Input, or {self.sources.cite(fluid_named(fluid).source)}"
        for name, (kind, _) in lookup.values.items():
            tabulated = f'IF(properties="tabulated",{name},NA())'
            formula = f'IF(properties="CoolProp",FLUID_PROP("{fluid}","{kind}",{step.name}),{tabulated})'
            used = Step(self.names[name], formula, QUANTITIES[kind].meaning, QUANTITIES[kind].unit)
            self._write_row(used, formula, Item(notation.prose(f"tabulated, or at {step.name} and 1 atm")), source, "")

    def _write_step(self, step: Step) -> None:
        page = self.page
        if step.heading:
            page.group(step.heading)
        call = StepFormula(renamed(step.formula, self.names))
        explanation = self._explain(step, call)
        equation = _text_item(explanation.equation, f"xlc_equation_{step.name}", "equation")
        lines_below = (
            [_text_item(explanation.details, f"xlc_details_{step.name}", "details")] if explanation.details else []
        )
        if (
            explanation.author
            and line_count(equation.longest_text or equation.content, "equation", page.widths[EQUATION - 1]) > 1
        ):
            lines_below.insert(0, _with_symbol(step, equation))  # it gets the width of the page
            equation = _text_item(explanation.author, f"xlc_author_{step.name}", "author")
        formula, check = _value_and_check_formulas(step, call, self.template)
        for condition, word, why in reversed(step.unless):
            formula = f"IF({condition},{quoted(word)},{formula})"
            check = f"IF({condition},{quoted(f'{EXEMPT}: {why}')},{check})" if check else ""
        self._write_row(step, formula, equation, self.sources.cite(explanation.source), check, ruled=not lines_below)
        for line in lines_below:
            page.add(Item(span=EQUATION - 1), line._replace(span=NAME - EQUATION + 1), ruled=line is lines_below[-1])

    def _explain(self, step: Step, call: StepFormula) -> _Explanation:
        cases = None if step.equation or not call.has_equation else cases_of(call)
        if isinstance(cases, EquationCase):
            return _Explanation(cases.equation, cases.details, step.source or cases.source, cases.author)
        if isinstance(cases, CaseBranch):
            in_use = self.equations.add(step, cases)
            first, *others = each_case(cases)
            cited = in_use if any(case.source != first.source for case in others) else first
            details = in_use.details if in_use.details.longest else ""
            return _Explanation(in_use.equation, details, cited.source, cited.author)
        return _Explanation(step.equation or in_symbols(step.formula), step.details, step.source or _source(call))

    def _write_row(self, step: Step, formula: str, equation: Item, source: str, check: str, ruled: bool = True) -> None:
        page, unit = self.page, unit_of(step)
        value = [formula_item(formula, step.name), Item(unit or NO_UNIT, "unit")]
        if not (unit or step.unless) and isinstance(page.values.get(Cell(page.name, page.row + 1, VALUE)), str):
            value = [formula_item(formula, step.name, "word result", 2)]
        cells = [*description_cells(step.name, step.text), equation, *value, Item(source, "note")]
        names = check_names(step.name)
        self.checks.add(step.name, formula)
        cells += [
            formula_item(status_of(names.check), names.status, "check"),
            Item(step.name, "name"),
            formula_item(self.checks.check(step.name, formula, check), names.check, "margin"),
            formula_item(self.checks.advice(step), names.advice, "margin"),
            self.reasons.margin_item(step.name, is_step=True),
        ]
        page.add(*cells, ruled=ruled)


def _text_item(text: ShownText, name: str, style: str) -> Item:
    if isinstance(text, str):
        return Item(notation.equation(text), style)
    return formula_item(text.formula, name, style, longest_text=text.longest)


def _with_symbol(step: Step, equation: Item) -> Item:
    lead = [*notation.symbol(step.name), notation.Run(" = ")]
    if isinstance(equation.content, list):
        return equation._replace(content=[*lead, *equation.content])
    return equation._replace(formula=f'"{notation.plain(lead)}"&{equation.formula}')


def _value_and_check_formulas(step: Step, call: StepFormula, template: Template) -> tuple[str, str]:
    """Return the formula of a step's value and the formula of its check."""
    if step.optional:
        is_usable = usable_formula(status_formula(call.check_call))
        note = f'IF({is_usable},"","NOTE: {step.name} is not given. ")'
        check = f"{note}&{call.check_call}"
        for earlier in template.steps:
            if earlier.optional and earlier.name in names_in(step.formula):
                check = f'IF(ISTEXT({earlier.name}),"n/a: {earlier.name} is not given.",{check})'
        return f"IF({is_usable},{call.formula},{NOT_AVAILABLE})", check
    formula, check = call.formula, call.check if step.check is None else step.check
    if step.weighed_by:
        formula, lead = call.extrapolating, f"{WEIGHED}: The check on {step.weighed_by} says how much this matters."
        check = f'SUBSTITUTE(SUBSTITUTE({check},"OUTSIDE:","{lead}"),"NOTE:","{lead}")'
    if step.zero_if:
        return f"IF({step.zero_if},0,{formula})", f'IF({step.zero_if},"OK: it plays no part",{check})'
    return formula, check


def _source(call: StepFormula) -> ShownText:
    if look_up := re.search(r"FLUID_PROP\(([^,]+)", call.formula):
        fluid = look_up[1]
        if fluid.startswith('"'):
            return fluid_named(fluid.strip('"')).source
        return LiveText(f'IFERROR(CONV_INFO("FLUID_PROP",{fluid},"source"),NA())', fluid_named("water").source)
    return call.method.source if call.method else BY_DEFINITION
