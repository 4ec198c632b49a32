"""Arrange an audit for its page, so that each source, range and working is given once."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from xlconvect.cells.facts import UNLIMITED
from xlconvect.equations.function import BY_DEFINITION, NOT_APPLICABLE
from xlconvect.equations.working import Line

from .register import RegisteredCall
from .results import Audit
from .steps import MAX_STEPS, Step

_DESCRIBING_FUNCTIONS = ("CONV_CHECK", "CONV_INFO", "CONV_VERSION")


class WorkedCall(NamedTuple):
    call: RegisteredCall
    lines: list[Line]  # those that no earlier call has shown
    method: int | None  # its number in the list of methods
    shows_range: bool


class Row(NamedTuple):
    step: Step
    worked: list[WorkedCall]


class MethodUsed(NamedTuple):
    function: str
    name: str
    source: str
    range: str
    properties: str


@dataclass
class ReportPage:
    rows: list[Row] = field(default_factory=list)
    others: list[WorkedCall] = field(default_factory=list)  # calls in names, and those in no step that need attention
    methods: dict[MethodUsed, int] = field(default_factory=dict)
    unlisted: int = 0  # calls that only describe, draw a chart, or lie in a branch not taken
    _shown: set[object] = field(default_factory=set)

    def _is_new(self, key: object) -> bool:
        is_new = key not in self._shown
        self._shown.add(key)
        return is_new

    def worked(self, call: RegisteredCall) -> WorkedCall:
        explanation, facts = call.explanation, call.explanation.facts
        number = None
        if facts.source and facts.source != BY_DEFINITION:
            scope = "" if facts.range == UNLIMITED else facts.range
            properties = "" if facts.properties == NOT_APPLICABLE else facts.properties
            used = MethodUsed(call.function, call.typical.method, facts.source, scope, properties)
            number = self.methods.setdefault(used, len(self.methods) + 1)
        lines = explanation.whole or explanation.lines
        new_lines = [line for line in lines if self._is_new(str(line)) or not explanation.whole]
        return WorkedCall(call, new_lines, number, shows_range=self._is_new((call.function, *explanation.gauges)))


def arrange_page(audit: Audit) -> ReportPage:
    page = ReportPage()
    by_site: dict[object, list[RegisteredCall]] = defaultdict(list)
    for call in audit.calls:
        if call.function in _DESCRIBING_FUNCTIONS or call.typical.value is None:
            page.unlisted += 1
        else:
            by_site[call.site].append(call)
    for step in audit.steps[:MAX_STEPS]:
        page.rows.append(Row(step, [page.worked(call) for call in reversed(by_site.pop(step.cell, []))]))
    for call in (call for calls in by_site.values() for call in calls):
        is_refused = any(instance.status in ("OUTSIDE", "INVALID") for instance in (call.typical, *call.exceptions))
        if (call.name or is_refused) and len(page.others) < MAX_STEPS:
            page.others.append(page.worked(call))
        else:
            page.unlisted += 1
    return page
