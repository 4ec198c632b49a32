"""`xlconvect audit` checks workbooks and reports its findings."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xlconvect.files import Failure, check_free, write_whole
from xlconvect.terminal import say, warn

from .common import (
    COULD_NOT_RUN,
    AsJson,
    Force,
    describe_error,
    errors_prefixed_with,
    long_job,
    print_json,
    truncate_lines,
)

if TYPE_CHECKING:
    from xlconvect.audit.changes.comparing import EarlierVersion
    from xlconvect.audit.changes.differences import Changes
    from xlconvect.audit.results import Audit

_NOTES_SHOWN = 5
_CHANGES_SHOWN = 20  # for each of structure, edits and effects


def audit(
    paths: Annotated[list[Path], typer.Argument(metavar="BOOK...", help="Workbooks, or folders of them.")],
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the report as one page.")] = None,
    as_json: AsJson = False,
    force: Force = False,
    against: Annotated[
        Path | None, typer.Option(metavar="OLD", help="List what has changed since this version, and its effect.")
    ] = None,
    annotate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a copy with the findings as notes on their cells.")
    ] = None,
) -> None:
    """Say whether a workbook's numbers can be trusted, and show the working. It never changes the file."""
    from xlconvect.xlsx.folders import workbooks_in

    books = workbooks_in(paths)
    for option, given in (("--against", against), ("--annotate", annotate)):
        if given and (len(paths) > 1 or books != paths):
            raise Failure(f"{option} takes one workbook, not several or a folder")
    _check_outputs(html, annotate, force, originals=[*books, against] if against else books)
    earlier = _open_earlier(against, books[0]) if against else None
    audits = []
    for number, path in enumerate(books, 1):
        if len(books) > 1:
            warn(f"[{number}/{len(books)}] {path}")
        audits.append(_audit_one(path, earlier, is_only_file=books == paths == [path]))
        if not as_json:
            _print_findings(audits[-1])
    if audits[0].changes and not as_json:
        _print_changes(audits[0].changes)
    if annotate:
        _write_annotated(audits[0], annotate, as_json)
    if html:
        from xlconvect.audit.report import report

        with long_job():
            page = report(audits)
        write_whole(html, page.encode(errors="replace"))
    if as_json:
        print_json([each.as_json() for each in audits])
    if any(each.unreadable for each in audits):
        raise typer.Exit(COULD_NOT_RUN)
    raise typer.Exit(any(each.has_errors for each in audits))


def _check_outputs(html: Path | None, annotate: Path | None, force: bool, originals: list[Path]) -> None:
    from xlconvect.xlsx.package import SUFFIXES

    for output in filter(None, (html, annotate)):
        check_free(output, force, *originals)
    if annotate and annotate.suffix.lower() not in SUFFIXES:
        raise Failure(f"--annotate writes a workbook; name it {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}")
    if html and annotate and html.resolve() == annotate.resolve():
        raise Failure("--html and --annotate name the same file; give each its own")


def _open_earlier(path: Path, book: Path) -> EarlierVersion:
    from xlconvect.audit.changes.comparing import open_earlier

    if path.exists() and book.exists() and path.samefile(book):
        raise Failure(f"--against {path} is the workbook itself; give its earlier version")
    try:
        with long_job():
            return open_earlier(path)
    except Exception as error:
        raise Failure(f"--against {path}: {describe_error(error)}") from None


def _audit_one(path: Path, earlier: EarlierVersion | None, is_only_file: bool) -> Audit:
    from xlconvect.audit import auditing

    try:
        with long_job():
            return auditing.audit(path, earlier)
    except Exception as error:  # one bad file must not stop the others
        if is_only_file:
            raise Failure(f"{path}: {describe_error(error)}") from None
        warn(f"xlconvect: {path}: {describe_error(error)}")
        return auditing.unreadable(path, describe_error(error))


def _print_findings(audit: Audit) -> None:
    from xlconvect.audit.findings import Severity

    say(f"{audit.file}: {audit.verdict.sentence}")
    if audit.unreadable:
        return
    say(f"  Examined: {audit.coverage.examined}")
    say(f"  Not examined: {audit.coverage.not_examined}")
    errors_and_warnings = [finding for finding in audit.findings if finding.severity != Severity.INFO]
    notes = [finding for finding in audit.findings if finding.severity == Severity.INFO]
    for line in truncate_lines([str(finding) for finding in errors_and_warnings + notes[:_NOTES_SHOWN]]):
        say(f"  {line}")
    if len(notes) > _NOTES_SHOWN:
        say(f"  … and {len(notes) - _NOTES_SHOWN:,} more notes; --html and --json list them")


def _print_changes(changes: Changes) -> None:
    say(f"Since {changes.against}: {changes.summary}")
    for caution in changes.cautions:
        say(f"  caution: {caution}")
    edits, effects = (
        [f"{entry}; {likewise}" if likewise else str(entry) for entry, likewise in entries]
        for entries in (changes.brief_edits, changes.brief_effects)
    )
    for lines in (changes.structure, edits, effects):
        for line in truncate_lines(lines, most=_CHANGES_SHOWN):
            say(f"  {line}")


def _write_annotated(audit: Audit, output: Path, as_json: bool) -> None:
    from xlconvect.audit.annotating import annotated_copy

    with long_job(), errors_prefixed_with(audit.file):
        copy = annotated_copy(audit, output.suffix)
    write_whole(output, copy.data)
    if not as_json:
        say(f"Wrote {output}. Cells with a note from this audit: {copy.cells:,}.")
    if copy.left_out:
        warn(f"warning: {copy.left_out:,} more cells have a finding but no note; --json lists all")
