"""Write the sheet that lists every case of a step's equation and works out which one is in use."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from xlconvect.cells.values import Value
from xlconvect.xlsx.addresses import Area, Cell

from . import notation
from .cases import CaseBranch, CaseTree, EquationCase, each_case
from .page import Item, Page, formula_item
from .template import Step

SHEET = "Equations"
_WIDTHS = [10.0, 55, 75, 50, 30]


class LiveText(NamedTuple):
    """This text comes from a formula, so it changes with the inputs."""

    formula: str
    longest: str  # the longest text that the formula can give


class LiveCaseTexts(NamedTuple):
    equation: LiveText
    details: LiveText
    source: LiveText
    author: LiveText


class EquationSheet:
    def __init__(self) -> None:
        self.steps: list[tuple[Step, CaseBranch]] = []

    def add(self, step: Step, cases: CaseBranch) -> LiveCaseTexts:
        self.steps.append((step, cases))
        row, table = _defined_names(step)
        columns = zip(*map(_texts, _distinct_cases(cases)), strict=True)
        texts = [
            LiveText(f'IF({row}>0,INDEX({table},{row},{column})&"","")', max(options, key=len))
            for column, options in enumerate(columns, 1)
        ]
        return LiveCaseTexts(*texts)

    def write(self, workbook: Any, values: Mapping[Cell, Value]) -> None:
        if not self.steps:
            return
        page = Page(workbook, SHEET, _WIDTHS, values)
        for step, cases in self.steps:
            listed, (row, table) = _distinct_cases(cases), _defined_names(step)
            page.wide(f"{step.text} ({step.name})", "section")
            in_use = formula_item(_case_number_formula(cases, listed), row, "quoted")
            page.add(in_use, Item("is the case in use", "unit", len(_WIDTHS) - 1))
            page.add(
                Item("Case", "head right"),
                *(Item(h, "head inset") for h in ("Equation", "Details", "Source", "Author")),
            )
            top = page.row + 1
            for number, case in enumerate(listed, 1):
                page.add(Item(number, "quoted"), *(Item(text, "unit") for text in _texts(case)))
            page.define(table, Area(SHEET, top, 2, page.row, len(_WIDTHS)))
            page.space()
        page.leave_unprinted()


def _defined_names(step: Step) -> tuple[str, str]:
    return f"xlc_case_{step.name}", f"xlc_cases_{step.name}"


def _distinct_cases(cases: CaseTree) -> list[EquationCase]:
    return list(dict.fromkeys(each_case(cases)))


def _texts(case: EquationCase) -> tuple[str, ...]:
    equation, details = (notation.plain(notation.equation(text)) for text in (case.equation, case.details))
    return equation, details, case.source, case.author


def _case_number_formula(cases: CaseTree, listed: list[EquationCase]) -> str:
    if isinstance(cases, CaseBranch):
        then, otherwise = _case_number_formula(cases.then, listed), _case_number_formula(cases.otherwise, listed)
        return f"IF({cases.test},{then},{otherwise})"
    return "0" if cases is None else str(listed.index(cases) + 1)
