"""Build the working of one row of a list, in the names of the row's own cells.

A call is checked before it is made, so a bad row has no error value. It has no results, and says why.
"""

from collections.abc import Iterator
from typing import NamedTuple

from xlconvect.literals import quoted
from xlconvect.templates.check_names import INPUT_STATUSES, REFUSALS, SKIPPED, WARNING
from xlconvect.templates.input_checks import first_that_holds
from xlconvect.templates.listing import EntryKind, Listing, RowStep
from xlconvect.templates.step_checks import without_advice
from xlconvect.templates.steps import StepFormula
from xlconvect.templates.sweeps import label

from .entry_formulas import (
    NOTHING,
    entry_fault,
    entry_value,
    is_blank,
    size_check_name,
    typed_name,
    unit_name,
)

NUMBER, ENTRIES = "number", "entries"  # these stand for the row's number, and for all the cells that the user fills
FILLED, USED, COUNTED, STATUS, REASON = "filled", "used", "counted", "status", "reason"
_WORST_FIRST = ("ERROR", SKIPPED, *REFUSALS, WARNING, "NOTE")
_TIE_BREAK = 1e-6  # times the row's number; it is far below the digits that are shown
_SKIPPED = quoted(f"{SKIPPED}: An input on the sheet Calculation is at fault.")
_BROKEN = quoted(
    "ERROR: It cannot be calculated. In a portable copy, make the change in the original. "
    "Otherwise check the add-in and the results' units, and undo any cut or move."
)


class RowFormula(NamedTuple):
    name: str
    head: str
    formula: str
    is_public: bool = False  # its column has a defined name that scripts may read


def shown_name(step: RowStep) -> str:
    return f"shown_{step.name}"


def shown_result(step: RowStep) -> str:
    """Return the formula of a result in the unit that is picked for its column."""
    return f'IF(ISNUMBER({step.name}),CONV_UNITS({step.name},{quoted(step.unit)},{unit_name(step.name)}),"")'


def working(listing: Listing) -> list[RowFormula]:
    reading, checks = list(_reading(listing)), list(_call_checks(listing))
    solved = RowFormula("solved", "Can be solved", f"IF({_is_usable(checks[-1].name)},1,0)")
    return [*reading, *checks, solved, *_results(listing), *_outcome(listing, [check.name for check in checks])]


def _only_if(flag: str, formula: str) -> str:
    return f'IF({flag}=1,{formula},"")'


def _has(status: str, text: str) -> str:
    return f'ISNUMBER(FIND("{status}: ",{text}))'


def _is_refused(text: str) -> str:
    return f"OR({','.join(_has(status, text) for status in REFUSALS)})"


def _is_usable(check: str) -> str:
    return f'OR(LEFT({check},2)="OK",LEFT({check},4)="NOTE")'


def _reading(listing: Listing) -> Iterator[RowFormula]:
    """Yield the columns that read the entries. The last is `ready`, which is OK if the calls can be tried."""
    everything = "&".join(map(typed_name, listing.entries))
    refused_inputs = "+".join(f'COUNTIF({INPUT_STATUSES},"{status}")' for status in REFUSALS)
    yield RowFormula(FILLED, "Cells filled", f"COUNTA({ENTRIES})")
    yield RowFormula(USED, "In use", f"IF({FILLED}=0,0,IF({is_blank(everything)},0,1))")
    yield RowFormula("live", "Can be read", f"IF({USED}=1,IF({refused_inputs}=0,1,0),0)")
    for entry in listing.entries:
        yield RowFormula(entry.name, label(entry.text, entry.unit), _only_if("live", entry_value(entry)), True)
    checked = [entry for entry in listing.entries if entry.kind is not EntryKind.LABEL]
    for entry in checked:
        if entry.kind is EntryKind.PIPE_SIZE:
            # A call needs a cell that is not empty text, which LibreOffice recalculates even without the extension.
            check = _only_if("live", f'CONV_CHECK("PIPE_SIZE",{entry.name})')
            yield RowFormula(size_check_name(entry), f"Check: {entry.text}", check)
        yield RowFormula(f"fault_{entry.name}", f"Fault: {entry.text}", _only_if("live", entry_fault(entry)))
    faults = "&".join(f"fault_{entry.name}" for entry in checked)
    together = f'IF({_is_refused(faults)},"",{"&".join(listing.refusals)})'
    yield RowFormula("faults", "Faults of the entries", _only_if("live", f"{faults}&{together}"))
    yield RowFormula("ready", "Can be tried", _only_if("live", f'IF({_is_refused("faults")},"","OK")'))


def _call_checks(listing: Listing) -> Iterator[RowFormula]:
    """Yield the check of each call. One is made only if the one before it has passed, so a fault is told once."""
    earlier = "ready"
    for step in listing.steps:
        call = StepFormula(step.formula)
        if call.entry:
            check = without_advice(call.check_call)
            check = f'IF({step.zero_if},"OK",{check})' if step.zero_if else check
            yield RowFormula(_check_name(step), f"Check: {step.text}", f'IF({_is_usable(earlier)},{check},"")')
            earlier = _check_name(step)


def _check_name(step: RowStep) -> str:
    return f"check_{step.name}"


def _results(listing: Listing) -> Iterator[RowFormula]:
    """A step that a later call needs is made once the checks before it have passed; the rest wait for them all."""
    last_call = max(place for place, step in enumerate(listing.steps) if StepFormula(step.formula).entry)
    passed = "ready"
    for place, step in enumerate(listing.steps):
        passed = _check_name(step) if StepFormula(step.formula).entry else passed
        formula = f"IF({step.zero_if},0,{step.formula})" if step.zero_if else step.formula
        is_needed = any(step.name in StepFormula(later.formula).args.values() for later in listing.steps[place:])
        if is_needed and place < last_call:
            formula = f'IF({_is_usable(passed)},{formula},"")'
        else:
            formula = _only_if("solved", formula)
        yield RowFormula(step.name, label(step.text, step.unit), formula, True)


def _outcome(listing: Listing, checks: list[str]) -> Iterator[RowFormula]:
    said = ["faults"]
    for place, check in enumerate(checks):
        is_quiet = [f'{check}=""', f'LEFT({check},2)="OK"', *(f"{check}={earlier}" for earlier in checks[:place])]
        way_out = f'IF({_is_usable(check)},"",{quoted(f" {listing.way_out}")})'
        said.append(f'IF(OR({",".join(is_quiet)}),"",{check}&{way_out})')
    has_results = f"AND({','.join(f'ISNUMBER({shown_name(step)})' for step in listing.shown_steps)})"
    said.append(_only_if("solved", f"IF({has_results},{'&'.join(listing.remarks)},{_BROKEN})"))
    all_said = _only_if(USED, f"IF(live=1,{'&'.join(said)},{_SKIPPED})")
    yield RowFormula("said", "All the reasons", f"IFERROR({all_said},{_BROKEN})")

    worst = first_that_holds(((_has(status, "said"), quoted(status)) for status in _WORST_FIRST), '"OK"')
    yield RowFormula(STATUS, "Status", f'IF(said="",IF({USED}=1,"OK",""),{worst})', True)
    reason = "said"
    for status in _WORST_FIRST:  # no text ends in a space of its own, which LibreOffice would drop from a saved value
        reason = f'SUBSTITUTE({reason},"{status}: "," ")'
    yield RowFormula(REASON, "Reason", f'IF(said="","",TRIM({reason}))', True)
    is_counted = ",".join(f'{STATUS}="{status}"' for status in ("OK", "NOTE", WARNING))
    yield RowFormula(
        COUNTED, "In the total", f'IF({STATUS}="","",IF(AND(OR({is_counted}),ISNUMBER({listing.total})),1,0))'
    )

    tag = next(entry.name for entry in listing.entries if entry.kind is EntryKind.LABEL)
    title = f'"No. "&{NUMBER}&IFERROR(IF({tag}="","",", "&{tag}),"")'
    yield RowFormula("title", "Called", f'IF({STATUS}="",{NOTHING},{title})')
    yield RowFormula("check", "The check in full", f'IF({REASON}="",{STATUS},{STATUS}&": "&title&": "&{REASON})')
    for step in listing.steps:
        if step.ranked:
            rank = f'IF({COUNTED}=1,{step.name}-{NUMBER}*{_TIE_BREAK:G},"")'
            yield RowFormula(f"rank_{step.name}", f"With no ties: {step.text}", rank)
