"""Report error values, and calls of ours that are not OK, even where a formula hides that."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from xlconvect.audit.findings import Finding, FindingKind
from xlconvect.cells.reading import BLANK_ARGUMENT
from xlconvect.cells.values import Error, Result, each_result
from xlconvect.engine.calculation import Calculation, Site
from xlconvect.engine.error_causes import ErrorCause
from xlconvect.engine.evaluation import CallRecord
from xlconvect.equations.outcome import NUM, Status
from xlconvect.xlsx.addresses import Cell, list_cells
from xlconvect.xlsx.book import DefinedName

from .saved_values import cells_without_basis


def errors(calculation: Calculation, causes: Mapping[Cell, ErrorCause]) -> Iterator[Finding]:
    """Yield one finding where each error starts, which lists the cells that inherit it."""
    inheritors = defaultdict(list)
    for cell, cause in causes.items():
        if cause.origin != cell:
            inheritors[cause.origin].append(cell)
    skipped = cells_without_basis(calculation)
    for cell, cause in causes.items():
        if cause.origin != cell or cell in skipped:
            continue
        kind = FindingKind.OUT_OF_RANGE if cause.status == Status.OUTSIDE else FindingKind.ERROR
        message, also = f"It shows {cause.error}. {cause.reason}", tuple(sorted(inheritors[cell]))
        if also:
            message += f" Cells that inherit the error: {list_cells(also)}."
        yield Finding(kind, cell, message, also)


def _placed_results(calculation: Calculation, site: Site, record: CallRecord) -> list[tuple[Site, Result]]:
    """Pair each result with the cell that shows it or, if they do not line up, with the formula's own place."""
    results = record.results
    if isinstance(site, Cell) and isinstance(results, list):
        extent = calculation.extent(site)
        if extent.shape == (len(results), len(results[0])):
            return list(zip(extent.cells(), each_result(results), strict=True))
    return [(site, result) for result in each_result(results)]


def _finding_kind(calculation: Calculation, place: Site, result: Result) -> FindingKind:
    if not isinstance(result.value, Error):
        return FindingKind.NOTE if result.status == Status.NOTE else FindingKind.EXTRAPOLATED
    if result.value.code == NUM:
        return FindingKind.OUT_OF_RANGE
    shows_text = isinstance(place, Cell) and isinstance(calculation.values.get(place), str)
    unused_row = shows_text and result.reason_code == BLANK_ARGUMENT  # as with IFERROR(…,"")
    return FindingKind.NOTE if unused_row else FindingKind.ERROR


def _calls_with_remarks(calculation: Calculation) -> Iterator[tuple[Site, CallRecord]]:
    for site, records in calculation.records.items():
        for record in reversed(records):  # the outermost first
            is_ok = isinstance(record.results, Result) and record.results.status == Status.OK
            if not is_ok and not record.call.name.startswith("CONV_"):
                yield site, record


def calls(calculation: Calculation, causes: Mapping[Cell, ErrorCause]) -> Iterator[Finding]:
    """Report the calls that are not OK, unless a cell shows their error. A call in a name is reported once."""
    reported: set[tuple[object, ...]] = set()
    for site, record in _calls_with_remarks(calculation):
        inside = next((each.inside for each in calculation.outline(site).calls if each.call is record.call), None)
        if isinstance(site, DefinedName) and (inside or site in calculation.names_in_cells):
            continue
        for place, result in _placed_results(calculation, site, record):
            reason = f"{record.call.name}: {result.reason}"
            cause = causes.get(place) if isinstance(place, Cell) else None
            keys = {(place, record.call, result.status), (inside or place, record.call, reason)}
            if result.status == Status.OK or result.inherited or keys & reported:
                continue
            reported |= keys
            if cause and cause.reason == reason:
                continue
            if isinstance(result.value, Error) and isinstance(place, Cell) and not cause:
                reason += " The formula hides this error."
            if inside:
                reason += f" The call is in the name {inside}."
            yield Finding(_finding_kind(calculation, place, result), place, reason)
