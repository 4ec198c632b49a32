"""Compare a workbook with an earlier version of it."""

import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from xlconvect import progress
from xlconvect.audit.checks import saved_values
from xlconvect.engine.calculation import Calculation, Options, calculate
from xlconvect.xlsx.addresses import Cell, column_letters, list_cells
from xlconvect.xlsx.loading import load_book
from xlconvect.xlsx.package import Package

from .alignment import Shift
from .differences import Changes
from .edits import edits
from .effects import effects
from .matching import Matching
from .versions import Version

_LEAST_SHARED = 0.25  # of the smaller file's cells; files that share fewer are probably not versions of one workbook


class EarlierVersion(NamedTuple):
    path: Path
    sha256: str
    calculation: Calculation


def open_earlier(path: Path) -> EarlierVersion:
    package = Package.open(path)
    calculation = calculate(load_book(package), Options(keep_volatile=True))
    return EarlierVersion(path, hashlib.sha256(package.data).hexdigest(), calculation)


def compare(earlier: EarlierVersion, calculation: Calculation) -> Changes:
    progress.stage("Comparing")
    matching = Matching(Version(earlier.calculation), Version(calculation))
    structure, cautions = list(_structural_changes(matching)), list(_cautions(matching))
    return Changes(earlier.path, earlier.sha256, structure, edits(matching), effects(matching), cautions)


def _structural_changes(matching: Matching) -> Iterator[str]:
    kept = {sheet.new_name for sheet in matching.sheets.values()}
    yield from (f'Sheet "{name}" was removed.' for name in matching.old.sheets if name not in matching.sheets)
    yield from (f'Sheet "{name}" was added.' for name in matching.new.sheets if name not in kept)
    for was, (now, rows, columns) in matching.sheets.items():
        if was != now:
            yield f'Sheet "{was}" was renamed "{now}".'
        yield from (f'On "{now}", {_describe_shift(shift, "row", str)}.' for shift in rows.shifts())
        yield from (f'On "{now}", {_describe_shift(shift, "column", column_letters)}.' for shift in columns.shifts())
    yield from (f"{move.old} was moved to {move.new}." for move in matching.moves)


def _describe_shift(shift: Shift, line: str, name: Callable[[int], str]) -> str:
    """Describe inserted or deleted lines by the next line that is in both versions.

    Among blank lines, the exact place cannot be told.
    """
    count = abs(shift.lines)
    subject = f"1 {line} was" if count == 1 else f"{count:,} {line}s were"
    verb = "inserted" if shift.lines > 0 else "deleted"
    return f"{subject} {verb} before {line} {name(shift.new_next)}, which was {line} {name(shift.old_next)}"


def _cautions(matching: Matching) -> Iterator[str]:
    old, new = matching.old, matching.new
    equal = sum(old.contents[was] == new.contents[now] for was, now in matching.new_of.items())
    if equal < _LEAST_SHARED * min(len(old.contents), len(new.contents)) or not matching.sheets:
        yield "The two files have little in common. Check that they are versions of one workbook."
    for word, version in (("old", old), ("new", new)):
        if kept := version.book.in_order(version.calculation.kept):
            yield f"In the {word} file, {list_cells(kept)} could not be recalculated, so an effect there may be missed."
    if stale := [finding.site for finding in saved_values.stale(old.calculation) if isinstance(finding.site, Cell)]:
        yield f"The old file was saved with other values than its formulas give, at {list_cells(stale)}."
    if _macros(old) != _macros(new):
        yield "The macros may differ. They are not compared."


def _macros(version: Version) -> list[bytes]:
    package = version.book.package
    assert package is not None
    parts = [link.target for link in package.links(package.main).values() if link.kind == "vbaProject"]
    return [package.read(part) for part in parts if part in package]
