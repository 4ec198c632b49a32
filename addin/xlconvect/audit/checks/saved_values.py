"""Find saved values that the formulas do not give, and cells that could not be checked."""

from collections import defaultdict
from collections.abc import Iterator

from xlconvect.audit.findings import MAX_LISTED_SINGLY, Finding, FindingKind
from xlconvect.audit.upgrades import upgrade_hint
from xlconvect.cells.values import Error, Value
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.influences import Influence
from xlconvect.engine.staleness import stale_values
from xlconvect.engine.summary import describe_value, not_calculated
from xlconvect.xlsx.addresses import Cell

_FAILING_STATUSES = ("OUTSIDE", "INVALID", "ERROR", "WARNING")
_SAVE_IT = "Calculate the workbook and save it (xlconvect calc -o), then audit that copy."


def cells_without_basis(calculation: Calculation) -> set[Cell]:
    """Return the cells whose new values mean nothing, as they depend on one with no result and no saved value."""
    valueless = {cell for cell in calculation.kept if cell not in calculation.book.values}
    if not valueless:
        return valueless
    doubtful = calculation.dependents_of_kept.items()
    return valueless | {
        cell for cell, origin in doubtful if origin in valueless or isinstance(calculation.values[cell], Error)
    }


def _both_pass_or_both_fail(saved: Value, now: Value) -> bool:
    """Return whether two texts of ours agree on whether the numbers can be used."""
    if not (isinstance(saved, str) and isinstance(now, str)):
        return False
    return saved.startswith(_FAILING_STATUSES) == now.startswith(_FAILING_STATUSES)


def stale(calculation: Calculation) -> Iterator[Finding]:
    skipped = cells_without_basis(calculation) | calculation.circular
    for cell, saved, now in stale_values(calculation):
        anchor = calculation.anchor_of(cell) or cell
        if anchor in skipped:
            continue
        if calculation.depends_on(anchor, Influence.WORDING) and _both_pass_or_both_fail(saved, now):
            yield Finding(
                FindingKind.NOTE,
                cell,
                f"It was saved as {describe_value(saved)}, which this xlconvect puts as {describe_value(now)}.",
            )
        else:
            message = f"The saved value is {describe_value(saved)}, but the formula gives {describe_value(now)}."
            hint = upgrade_hint(calculation, anchor, saved, now)
            yield Finding(FindingKind.STALE, cell, f"{message} Recalculate the workbook and save it again.{hint}")


def unsaved(calculation: Calculation) -> Iterator[Finding]:
    book, by_sheet = calculation.book, defaultdict(list)
    skipped = cells_without_basis(calculation) | calculation.circular | calculation.kept.keys()
    for anchor in book.formulas:
        if anchor not in book.values and anchor not in skipped and calculation.values[anchor] != "":
            by_sheet[anchor.sheet].append(anchor)
    for cells in by_sheet.values():
        if len(cells) > MAX_LISTED_SINGLY:
            message = f"{len(cells):,} formulas on this sheet have no saved value to compare with. {_SAVE_IT}"
            yield Finding(FindingKind.NOT_CHECKED, cells[0], message, tuple(cells[1:]))
            continue
        for cell in cells:
            yield Finding(FindingKind.NOT_CHECKED, cell, f"It has no saved value to compare with. {_SAVE_IT}")


def unchecked(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    for cell, why in not_calculated(calculation).items():
        yield Finding(FindingKind.NOT_CHECKED, cell, f"{why} Check it by other means.")
    if not calculation.sites:
        message = "The workbook has no formulas, so nothing shows how its numbers were found. Ask for the original."
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, message)
    if book.precision_as_displayed:
        message = 'The workbook is set to "precision as displayed", which was not applied here.'
        yield Finding(FindingKind.NOT_CHECKED, book.first_cell, f"{message} Turn it off and save again.")
