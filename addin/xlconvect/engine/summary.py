"""Gather what `calc` reports about a calculation."""

from dataclasses import dataclass
from typing import NamedTuple

from xlconvect.cells.units.converting import measures
from xlconvect.cells.values import Content, Error, Result, Value, each_result, elements, for_json
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import DefinedName
from xlconvect.xlsx.names import named_area

from .calculation import Calculation, Site
from .error_causes import error_causes
from .staleness import Difference

ALTERED_LAMBDA_WARNING = (
    "This LAMBDA has the name of an xlconvect function, but it or a helper is altered, or is from a later version."
    " It was calculated as it is written, with none of xlconvect's own checks."
)
_SHORT_UNIT = 10  # characters; a word this short is shown as a unit even if we do not know it
_LONGEST_UNIT = 20  # characters; a longer word is a label, and is not worth parsing
_MAX_TEXT_SHOWN = 120  # characters; about one line of a report


class ErrorValue(NamedTuple):
    cell: str  # or a defined name
    error: str
    reason: str
    cause: str  # the reason, without the cell that the error comes from


@dataclass
class Summary:
    names: dict[DefinedName, Content]
    errors: list[ErrorValue]
    not_calculated: dict[Cell, str]
    replaced: list[Difference]  # saved values that differ, though no changed input reaches them

    def as_json(self) -> dict[str, object]:
        return {
            "names": {str(name): for_json(content) for name, content in self.names.items()},
            "errors": [{"cell": each.cell, "error": each.error, "reason": each.reason} for each in self.errors],
            "not_calculated": [{"cell": str(cell), "reason": why} for cell, why in self.not_calculated.items()],
            "replaced": [
                {"cell": str(cell), "saved": for_json(saved), "value": for_json(now)}
                for cell, saved, now in self.replaced
            ],
        }


def summarise(calculation: Calculation, replaced: list[Difference]) -> Summary:
    found = error_causes(calculation)
    errors = [
        ErrorValue(str(cell), found[cell].error.code, found[cell].explained(cell), found[cell].reason)
        for cell in calculation.book.in_order(found)
    ]
    for name, content in calculation.names.items():
        failure = first_failure(calculation, name)
        if failure and failure.value in elements(content):
            errors.append(ErrorValue(str(name), str(failure.value), failure.reason, failure.reason))
    names = {name: content for name, content in calculation.names.items() if not name.hidden}
    return Summary(names, errors, not_calculated(calculation), replaced)


def describe_errors(errors: list[ErrorValue]) -> list[str]:
    """Give a line for each cause, since one wrong input can fill a sheet with errors."""
    by_cause: dict[tuple[str, str], list[ErrorValue]] = {}
    for each in errors:
        by_cause.setdefault((each.error, each.cause), []).append(each)
    lines = []
    for (error, cause), alike in by_cause.items():
        origin = next((each for each in alike if each.reason == cause), alike[0])
        others = f" (and {len(alike) - 1:,} more)" if len(alike) > 1 else ""
        lines.append(f"{origin.cell}{others}: {error} {origin.reason}")
    return lines


def own_results(calculation: Calculation, site: Site) -> list[Result]:
    """Return the results of our calls in one formula, outermost first, without errors that were only passed on."""
    records = reversed(calculation.records.get(site, ()))
    return [result for record in records for result in each_result(record.results) if not result.inherited]


def first_failure(calculation: Calculation, site: Site) -> Result | None:
    return next((result for result in own_results(calculation, site) if isinstance(result.value, Error)), None)


def not_calculated(calculation: Calculation) -> dict[Cell, str]:
    """Give a sentence for each cell that was not calculated, and for each cell that depends on one."""
    sentences = {}
    for cell, why in calculation.kept.items():
        consequence = "so it keeps its saved value" if cell in calculation.book.values else "and has no saved value"
        sentences[cell] = f"It {why}, {consequence}."
    for cell, origin in calculation.dependents_of_kept.items():
        sentences[cell] = f"It depends on {origin}, which was not calculated."
    return {cell: sentences[cell] for cell in calculation.book.in_order(sentences)}


def unit_beside(calculation: Calculation, name: DefinedName) -> str:
    """Return the unit of a named number, if the sheet gives one in the cell to its right."""
    area = named_area(calculation.book, name)
    text = calculation.values.get(area.first.moved(0, 1)) if area and area.size == 1 else None
    if not isinstance(text, str) or " " in text or text in ("–", "-"):
        return ""
    is_unit = len(text) <= _SHORT_UNIT or (len(text) <= _LONGEST_UNIT and measures(text))
    return text if is_unit else ""


def describe_value(value: Value) -> str:
    """Write a value as it should read inside a sentence."""
    if isinstance(value, str):
        return f'"{value[:_MAX_TEXT_SHOWN]}…"' if len(value) > _MAX_TEXT_SHOWN else f'"{value}"'
    if isinstance(value, float):
        return f"{value:.12g}"
    return "nothing" if value is None else str(value).upper()


def describe_replacement(difference: Difference) -> str:
    saved, now = describe_value(difference.saved), describe_value(difference.now)
    return f"{difference.cell}: its saved value {saved} is replaced by {now}"
