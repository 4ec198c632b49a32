"""Audit a file. Nothing here writes to a workbook."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from xlconvect import progress
from xlconvect.engine.calculation import Calculation, Options, calculate, deep_recursion
from xlconvect.engine.entries import entries
from xlconvect.engine.error_causes import error_causes
from xlconvect.portable.added_sheets import TABLES, WORKING
from xlconvect.templates import fingerprints
from xlconvect.templates.rewording import reword_reasons
from xlconvect.templates.template import NAME_PROPERTY, VERSION_PROPERTY
from xlconvect.understanding.labels import Labels
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.loading import load_book
from xlconvect.xlsx.names import named_area
from xlconvect.xlsx.package import Package

from .changes.comparing import EarlierVersion, compare
from .checks import lambdas, layout, saved_values, statuses
from .checks.tampering import tampering
from .findings import Finding, FindingKind, sort_and_merge
from .inferring import infer
from .inputs import inputs
from .register import register
from .results import Audit
from .steps import steps

_LARGEST_TEMPLATE_AREA = 10_000  # cells; a name that covers more has been pointed away from the template's own


def audit(path: Path, against: EarlierVersion | None = None) -> Audit:
    package = Package.open(path)
    book = load_book(package)
    calculation = calculate(book, Options(record=True, keep_volatile=True))
    reword_reasons(calculation)
    progress.stage("Checking")
    labels = Labels(book, calculation.values)
    generated = _generated_cells(book)
    with deep_recursion():
        inferred, coverage = infer(calculation, labels, generated)
        ordered_steps = steps(calculation, labels, _presentation_cells(calculation, generated))
    return Audit(
        path,
        findings=sort_and_merge([*_findings(calculation, generated), *inferred], book),
        sha256=hashlib.sha256(package.data).hexdigest(),
        formulas=len(book.formulas),
        inputs=inputs(calculation, labels),
        calls=register(calculation, labels),
        steps=ordered_steps,
        coverage=coverage,
        changes=compare(against, calculation) if against else None,
    )


def _generated_cells(book: Book) -> set[Cell]:
    """Return the cells that xlconvect wrote: a template's formulas, and a portable copy's working.

    The inferences skip them, because a template's formulas are compared with the released ones instead.
    """
    template, version = book.properties.get(NAME_PROPERTY, ""), book.properties.get(VERSION_PROPERTY, "")
    fingerprint = fingerprints.load(template, version) or {}
    areas = [area for key in fingerprint if (name := book.name(key)) and (area := named_area(book, name))]
    added = {cell for cell in book.formulas if cell.sheet.startswith((WORKING, TABLES))}
    return added | {cell for area in areas if area.size < _LARGEST_TEMPLATE_AREA for cell in area.cells()}


def _presentation_cells(calculation: Calculation, generated: set[Cell]) -> set[Cell]:
    """Return a template's statuses, descriptions and chart data, and its copies of inputs and answers."""
    book = calculation.book
    names = [name for name in book.names.values() if not name.name.startswith("xlc_")]
    named = {area.first for name in names if (area := named_area(book, name)) and area.size == 1}
    named -= {cell for cell, entry in entries(book).items() if calculation.values.get(entry.unit) == entry.own_unit}
    return {cell for cell in generated if cell not in named or isinstance(calculation.values.get(cell), str)}


def unreadable(path: Path, cause: str) -> Audit:
    finding = Finding(FindingKind.NOT_CHECKED, None, f"The file was not audited: {cause}.")
    return Audit(path, [finding], unreadable=cause)


def _findings(calculation: Calculation, generated: set[Cell]) -> Iterator[Finding]:
    tampered = list(tampering(calculation))
    yield from tampered
    yield from lambdas.findings(calculation)
    found_causes = error_causes(calculation)
    yield from statuses.errors(calculation, found_causes)
    yield from statuses.calls(calculation, found_causes)
    yield from saved_values.stale(calculation)
    yield from saved_values.unsaved(calculation)
    yield from saved_values.unchecked(calculation)
    overwritten = {finding.site for finding in tampered if finding.kind == FindingKind.OVERWRITTEN}
    yield from (finding for finding in layout.inconsistent(calculation) if finding.site not in overwritten)
    yield from layout.truncated(calculation)
    yield from layout.hidden(calculation, generated)
