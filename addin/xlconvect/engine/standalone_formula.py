"""Evaluate a formula that stands in no workbook, as `eval` does."""

from typing import NamedTuple

from xlconvect.cells.values import Content, Error, elements, for_json, has_error
from xlconvect.equations.outcome import Status
from xlconvect.files import Failure
from xlconvect.words import excerpt
from xlconvect.xlsx.book import Book, DefinedName, Sheet
from xlconvect.xlsx.formulas import Name, Ref, walk

from .calculation import Calculation, Options, calculate, deep_recursion
from .error_causes import GENERAL_REASONS
from .operands import Unsupported
from .summary import first_failure, own_results

_MAX_REASONS = 3  # an array may have a different reason for every element


class Answer(NamedTuple):
    formula: str
    value: Content
    status: Status  # the worst among the formula's calls
    reason: str

    @property
    def failed(self) -> bool:
        return has_error(self.value)

    def as_json(self) -> dict[str, object]:
        return {
            "formula": self.formula,
            "value": for_json(self.value),
            "status": self.status.name,
            "reason": self.reason,
        }


def evaluate(formula: str) -> Answer:
    book = Book()
    book.sheets["Sheet1"] = Sheet("Sheet1")
    pattern = book.patterns.of(formula.encode(errors="replace").decode().strip().removeprefix("="), book.first_cell)
    if pattern.tree is None:
        raise Failure(f"cannot read the formula {excerpt(formula)}; check its brackets, quotes and commas")
    if any(isinstance(node, Ref) or (isinstance(node, Name) and node.prefix) for node in walk(pattern.tree)):
        raise Failure(f"{excerpt(formula)} refers to cells, and eval has none; use calc for a workbook")
    calculation, name = calculate(book, Options(record=True)), DefinedName("formula", "", pattern)
    try:
        with deep_recursion():
            value = calculation.evaluate_name(name)
    except Unsupported as obstacle:
        return Answer(formula, obstacle.shows, Status.INVALID, f"It {obstacle}.")
    return Answer(formula, value, *_status_and_reason(calculation, name, value))


def _status_and_reason(calculation: Calculation, name: DefinedName, value: Content) -> tuple[Status, str]:
    errors = [item for item in elements(value) if isinstance(item, Error)]
    if errors and not first_failure(calculation, name):
        faults = calculation.outline(name).faults
        return Status.INVALID, faults[0] if faults else GENERAL_REASONS.get(errors[0].code, "")
    results = own_results(calculation, name)
    status = max((result.status for result in results), default=Status.OK)
    reasons = dict.fromkeys(result.reason for result in results if result.status == status and result.reason)
    return status, " ".join(list(reasons)[:_MAX_REASONS])
