"""Name the cells that hold a sheet's checks, and the statuses that only a sheet gives."""

from typing import NamedTuple

from xlconvect.equations.outcome import Status

SKIPPED = "skipped"  # the status of a step that inherits a fault from an input or an earlier step
WEIGHED = "weighed"  # the status of a step past a limit, where another step's check says how much that matters
EXEMPT = "n/a"  # the status of a step that is not asked for, or does not apply
WARNING = "WARNING"
REFUSALS = (Status.INVALID.name, Status.OUTSIDE.name)


class CheckNames(NamedTuple):
    status: str
    check: str  # the status and its reason
    advice: str  # a step's way out; an input's check includes its own
    listed: str  # the reasons of this row and of all the rows above it


def check_names(name: str) -> CheckNames:
    return CheckNames(*(f"xlc_{part}_{name}" for part in CheckNames._fields))


# These name ranges that run down the inputs and the steps. A status has a cell of its own, apart from its reason,
# because Excel cannot match a text of more than 255 characters.
INPUT_STATUSES, INPUT_CHECKS = "xlc_input_statuses", "xlc_input_checks"
VALUES, STATUSES, CHECKS, ADVICE = "xlc_values", "xlc_statuses", "xlc_checks", "xlc_advice"
ROW_CHECKS = "xlc_row_checks"  # it runs down the rows of a list
RANGES = (INPUT_STATUSES, INPUT_CHECKS, VALUES, STATUSES, CHECKS, ADVICE, ROW_CHECKS)
