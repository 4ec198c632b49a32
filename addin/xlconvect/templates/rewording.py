"""Reword the reasons of a calc sheet's calls, so that `calc` and `audit` name a way out that the sheet's user has.

A formula that the user has added or replaced keeps the function's own advice.
"""

from collections.abc import Iterator

from xlconvect.cells.values import Error, Result
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.entries import cell_named
from xlconvect.equations.outcome import WHAT_TO_DO, Status
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.names import named_area

from . import fingerprints
from .check_names import INPUT_CHECKS, REFUSALS, ROW_CHECKS, SKIPPED, WEIGHED, check_names
from .contents import VERDICT
from .template import NAME_PROPERTY, VERSION_PROPERTY

_GENERAL_ADVICE = "Check the shaded inputs, and the unit beside each."
_METHOD_ADVICE = " Or pick another method from its list."


def input_checks(calculation: Calculation) -> Iterator[tuple[Cell, str]]:
    """Yield the cell and the text of each check of an input or a list's row that is not OK. Early sheets have none."""
    book = calculation.book
    areas = [
        area for key in (INPUT_CHECKS, ROW_CHECKS) if (name := book.name(key)) and (area := named_area(book, name))
    ]
    for cell in (cell for area in areas for cell in book.used_part(area).cells()):
        text = calculation.values.get(cell)
        if isinstance(text, str) and text.startswith((*REFUSALS, Status.NOTE.name)):
            yield cell, text


def refusal_status(calculation: Calculation) -> str:
    """Return INVALID or OUTSIDE if that is the verdict of one of our sheets, and otherwise empty text."""
    status = _text_named(calculation, VERDICT).partition(":")[0]
    return status if status in REFUSALS and NAME_PROPERTY in calculation.book.properties else ""


def reword_reasons(calculation: Calculation) -> None:
    """Change the reasons in the calculation's records. A workbook that is not one of our sheets is left as it is."""
    book = calculation.book
    fingerprint = fingerprints.load(book.properties.get(NAME_PROPERTY, ""), book.properties.get(VERSION_PROPERTY, ""))
    for key, expected in (fingerprint or {}).items():
        name = book.name(key)
        area = named_area(book, name) if name else None
        for cell in book.used_part(area).cells() if area else ():
            records = calculation.records.get(cell, [])
            for index, record in enumerate(records):
                result = record.results
                is_templates_call = f"{record.call.name}(" in expected.formula
                if is_templates_call and isinstance(result, Result) and result.status and not result.inherited:
                    records[index] = record._replace(results=_reworded(calculation, key, result))


def _text_named(calculation: Calculation, name: str) -> str:
    cell = cell_named(calculation.book, name)
    value = calculation.values.get(cell) if cell else None
    return value if isinstance(value, str) else ""


def _reworded(calculation: Calculation, step: str, result: Result) -> Result:
    names = check_names(step)
    status, _, own_facts = _text_named(calculation, names.check).partition(": ")
    is_refused = isinstance(result.value, Error)
    if status == WEIGHED and not is_refused:
        return result._replace(status=Status.NOTE, reason=own_facts)
    if status == SKIPPED:
        causes = [*(text for _, text in input_checks(calculation)), _text_named(calculation, VERDICT)]
        if cause := next((text for text in causes if text.startswith(REFUSALS)), None):
            return result._replace(reason=cause.partition(": ")[2])
    if status == result.status.name and calculation.book.name(INPUT_CHECKS):  # early versions do not reword
        return result._replace(reason=own_facts + _text_named(calculation, names.advice))
    facts = result.reason.partition(WHAT_TO_DO)[0]
    advice = _GENERAL_ADVICE + (_METHOD_ADVICE if calculation.book.name("method") else "")
    return result._replace(reason=facts + WHAT_TO_DO + advice if is_refused else facts)
