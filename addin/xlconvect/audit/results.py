"""Hold the result of auditing one file, and give its verdict."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xlconvect.cells.about import coolprop_version
from xlconvect.version import __version__

from .changes.differences import Changes
from .coverage import Coverage, counted
from .findings import Finding, Severity
from .inputs import InputCell
from .register import RegisteredCall
from .steps import Step

_SEVERITY_NOUNS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFO: "note"}


class Verdict(NamedTuple):
    level: str  # "error", "warning", "ok", or "unknown" if no physics was recognised
    sentence: str


@dataclass
class Audit:
    file: Path
    findings: list[Finding]
    sha256: str | None = None
    formulas: int = 0
    inputs: list[InputCell] = field(default_factory=list)
    calls: list[RegisteredCall] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    coverage: Coverage = field(default_factory=Coverage)
    unreadable: str = ""  # why the file was not audited
    changes: Changes | None = None  # since an earlier version

    @property
    def versions(self) -> dict[str, str]:
        return {"xlconvect": __version__, "CoolProp": coolprop_version()}

    @property
    def has_errors(self) -> bool:
        return any(finding.severity == Severity.ERROR for finding in self.findings)

    @property
    def verdict(self) -> Verdict:
        if self.unreadable:
            return Verdict("error", f"Not audited: {self.unreadable}.")
        counts = Counter(finding.severity for finding in self.findings)
        tally = ", ".join(
            counted(counts[severity], word) for severity, word in _SEVERITY_NOUNS.items() if counts[severity]
        )
        if counts[Severity.ERROR]:
            return Verdict("error", f"Do not rely on these numbers yet: {tally}.")
        if counts[Severity.WARNING]:
            return Verdict("warning", f"No errors found, but the warnings need a decision: {tally}.")
        if not self.coverage.has_physics:
            return Verdict("unknown", "Recalculated only: no heat transfer was recognised, so none was checked.")
        return Verdict("ok", f"No errors or warnings found; {tally}." if counts else "No errors or warnings found.")

    def as_json(self) -> dict[str, object]:
        found: dict[str, object] = {
            "file": str(self.file),
            "sha256": self.sha256,
            "versions": self.versions,
            "formulas": self.formulas,
            "inputs": [each.as_json() for each in self.inputs],
            "calls": [call.as_json() for call in self.calls],
            "steps": [step.as_json() for step in self.steps],
            "verdict": self.verdict._asdict(),
            "coverage": vars(self.coverage),
            "findings": [finding.as_json() for finding in self.findings],
        }
        if self.unreadable:
            found["error"] = self.unreadable
        if self.changes:
            found["changes"] = self.changes.as_json()
        return found
