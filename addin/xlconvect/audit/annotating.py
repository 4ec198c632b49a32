"""Make a copy of a workbook with an audit's findings as notes on their cells."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from xlconvect.files import Failure
from xlconvect.terminal import escape_controls
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.loading import load_book
from xlconvect.xlsx.notes import add_notes
from xlconvect.xlsx.package import Package
from xlconvect.xlsx.patching import Patch

from .findings import Finding
from .results import Audit

MAX_NOTES = 2000  # a spreadsheet program is slow to open many more
_AUTHOR = "xlconvect audit"


class AnnotatedCopy(NamedTuple):
    data: bytes
    cells: int  # the number of cells that were given a note
    left_out: int  # the number of cells that have a finding but no note


def annotated_copy(audit: Audit, suffix: str) -> AnnotatedCopy:
    package = Package.open(audit.file)
    if hashlib.sha256(package.data).hexdigest() != audit.sha256:
        raise Failure("the file changed while it was audited; run the audit again")
    book = load_book(package)
    first_visible_cell = next(
        (Cell(sheet.name, 1, 1) for sheet in book.sheets.values() if not sheet.hidden), book.first_cell
    )
    lines: dict[Cell, list[str]] = defaultdict(list)
    for cell, line in _note_lines(audit.findings, first_visible_cell):
        lines[cell].append(escape_controls(line))
    notes = {cell: "\n".join(lines[cell]) for cell in list(lines)[:MAX_NOTES]}
    patch = Patch(book)
    add_notes(patch, notes, _AUTHOR)
    return AnnotatedCopy(patch.saved(suffix), len(notes), len(lines) - len(notes))


def _note_lines(findings: list[Finding], first_visible_cell: Cell) -> Iterator[tuple[Cell, str]]:
    """Yield each line of a note with its cell. The findings' own cells come first, in case there are too many."""
    for finding in findings:
        title = f"{finding.severity} [{finding.kind}]"
        if isinstance(finding.site, Cell):
            yield finding.site, f"{title}: {finding.message}"
        else:
            subject = f"the name {finding.site}" if finding.site else "the whole workbook"
            yield first_visible_cell, f"{title}, on {subject}: {finding.message}"
    for finding in findings:
        home = finding.site if isinstance(finding.site, Cell) else first_visible_cell
        yield from ((cell, f"{finding.severity} [{finding.kind}]: see the note on {home}.") for cell in finding.also)
