"""A finding is something that an audit has found at a cell. Its kind decides how severe it is."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum, auto

from xlconvect.engine.calculation import Site
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.book import Book

LONGEST_QUOTE = 200  # letters of a formula that a message quotes
MAX_LISTED_SINGLY = 10  # a longer run of similar findings is reported as one


class Severity(StrEnum):
    ERROR = auto()
    WARNING = auto()
    INFO = auto()


class FindingKind(StrEnum):
    """The kinds are listed from the most serious to the least."""

    OVERWRITTEN = "overwritten"
    OUT_OF_RANGE = "out-of-range"
    ERROR = "error"
    STALE = "stale"
    UNITS = "units"
    WIRING = "wiring"
    PHYSICS = "physics"
    HAND_TYPED = "hand-typed"
    EXTRAPOLATED = "extrapolated"
    INCONSISTENT = "inconsistent"
    HIDDEN = "hidden"
    NOT_CHECKED = "not-checked"
    NOTE = "note"


_ERROR_KINDS = (FindingKind.OVERWRITTEN, FindingKind.OUT_OF_RANGE, FindingKind.ERROR, FindingKind.STALE)


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    site: Site | None  # None for a finding about the whole file
    message: str
    also: tuple[Cell, ...] = ()  # other cells that it covers
    minor: bool = False  # it may well be intended, or hardly moves the answer
    stands_alone: bool = False  # its message is its own, so it is never merged with its neighbours

    @property
    def severity(self) -> Severity:
        if self.kind in _ERROR_KINDS:
            return Severity.ERROR
        return Severity.INFO if self.minor or self.kind == FindingKind.NOTE else Severity.WARNING

    @property
    def cell(self) -> str:
        return str(self.site or "")

    def __str__(self) -> str:
        return f"{self.severity}: {self.cell} [{self.kind}] {self.message}"

    def as_json(self) -> dict[str, object]:
        also = list(map(str, self.also))
        return {"kind": self.kind, "severity": self.severity, "cell": self.cell, "message": self.message, "also": also}


def sort_and_merge(findings: Iterable[Finding], book: Book) -> list[Finding]:
    """Sort findings by seriousness and place, and merge a long run of one finding down a filled column."""
    ranks = {kind: index for index, kind in enumerate(FindingKind)}
    sheet_order = {name: index for index, name in enumerate(book.sheets)}

    def order(finding: Finding) -> tuple[int, ...]:
        site = finding.site
        place = (sheet_order[site.sheet], site.column, site.row) if isinstance(site, Cell) else ()
        return (finding.minor, ranks[finding.kind], *place)

    runs: list[list[Finding]] = []
    for finding in sorted(findings, key=order):
        if runs and _continues_run(runs[-1][-1], finding, book):
            runs[-1].append(finding)
        else:
            runs.append([finding])
    return [finding for run in runs for finding in ([_merge_run(run)] if len(run) > MAX_LISTED_SINGLY else run)]


def _continues_run(above: Finding, below: Finding, book: Book) -> bool:
    if (
        (above.kind, above.minor) != (below.kind, below.minor)
        or above.stands_alone
        or below.stands_alone
        or not isinstance(above.site, Cell)
        or below.site != above.site.moved(1, 0)
    ):
        return False
    upper, lower = book.formulas.get(above.site), book.formulas.get(above.site.moved(1, 0))
    return (upper and upper.pattern) is (lower and lower.pattern)


def _merge_run(run: list[Finding]) -> Finding:
    first, *rest = run
    covered = [cell for finding in rest for cell in (finding.site, *finding.also) if isinstance(cell, Cell)]
    message = f"{first.message} Likewise the {len(rest):,} cells below it, down to {rest[-1].cell}."
    return replace(first, message=message, also=(*first.also, *covered))
