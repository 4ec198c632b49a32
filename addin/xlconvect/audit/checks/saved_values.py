"""Saved values that the formulas do not give, and cells that could not be checked."""

from collections import defaultdict
from collections.abc import Iterator

from xlconvect.audit.findings import MANY, Finding, FindingKind
from xlconvect.cells.values import Error, Value
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.influences import Influence
from xlconvect.engine.staleness import stale_values
from xlconvect.engine.summary import describe_value, not_calculated
from xlconvect.xlsx.addresses import Cell

_REFUSALS = ("OUTSIDE", "INVALID", "ERROR", "WARNING")
_SAVE_IT = "Calculate the workbook and save it (xlconvect calc -o), then audit that copy."


def meaningless(calculation: Calculation) -> set[Cell]:
    """Cells whose new values mean nothing, because they rest on one with neither a result nor a saved value."""
    void = {cell for cell in calculation.kept if cell not in calculation.book.values}
    if not void:
        return void
    doubtful = calculation.dependents_of_kept.items()
    return void | {cell for cell, origin in doubtful if origin in void or isinstance(calculation.values[cell], Error)}


def _same_in_effect(saved: Value, now: Value) -> bool:
    """Whether two texts of ours both let the numbers stand, or both do not."""
    if not (isinstance(saved, str) and isinstance(now, str)):
        return False
    return saved.startswith(_REFUSALS) == now.startswith(_REFUSALS)


def stale(calculation: Calculation) -> Iterator[Finding]:
    skipped = meaningless(calculation) | calculation.circular
    for cell, saved, now in stale_values(calculation):
        anchor = calculation.anchor_of(cell) or cell
        if anchor in skipped:
            continue
        if calculation.depends_on(anchor, Influence.WORDING) and _same_in_effect(saved, now):
            yield Finding(
                FindingKind.NOTE,
                cell,
                f"It was saved as {describe_value(saved)}, which this xlconvect puts as {describe_value(now)}.",
            )
        else:
            says = f"The saved value is {describe_value(saved)}, but the formula gives {describe_value(now)}."
            yield Finding(FindingKind.STALE, cell, f"{says} Recalculate the workbook and save it again.")


def unsaved(calculation: Calculation) -> Iterator[Finding]:
    book, by_sheet = calculation.book, defaultdict(list)
    skipped = meaningless(calculation) | calculation.circular | calculation.kept.keys()
    for anchor in book.formulas:
        if anchor not in book.values and anchor not in skipped and calculation.values[anchor] != "":
            by_sheet[anchor.sheet].append(anchor)
    for cells in by_sheet.values():
        if len(cells) > MANY:
            says = f"{len(cells):,} formulas on this sheet have no saved value to compare with. {_SAVE_IT}"
            yield Finding(FindingKind.NOT_CHECKED, cells[0], says, tuple(cells[1:]))
            continue
        for cell in cells:
            yield Finding(FindingKind.NOT_CHECKED, cell, f"It has no saved value to compare with. {_SAVE_IT}")


def unchecked(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    for cell, why in not_calculated(calculation).items():
        yield Finding(FindingKind.NOT_CHECKED, cell, f"{why} Check it by other means.")
    if not calculation.sites:
        says = "The workbook has no formulas, so nothing shows how its numbers were found. Ask for the original."
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, says)
    if book.precision_as_displayed:
        says = 'The workbook is set to "precision as displayed", which was not applied here.'
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, f"{says} Turn it off and save again.")
