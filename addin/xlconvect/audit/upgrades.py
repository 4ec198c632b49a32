"""Tell whether a stale value may come from a call that has changed since a release, as docs/upgrading.md lists."""

from xlconvect.cells.values import Error, Value
from xlconvect.engine.calculation import Calculation
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.formulas import Call, Constant

# Some calls of these give another number than in a held release, if only through the way a fluid or unit is read.
NEW_VALUES = frozenset(
    {"FLUID_PROP", "FLUID_DEFINE", "CONV_UNITS", "BANK_FLOW"}
    | {f"{body}_{kind}" for body in ("PLATE", "CYLINDER", "SPHERE") for kind in ("FLOW", "TEMP", "LOSS")}
)
# These give the same numbers, but refuse some calls that a held release answered.
NEW_REFUSALS = frozenset(
    {"NU_PLATE", "NU_PLATE_LOCAL", "NU_PLATE_UNHEATED", "NU_PLATE_UNHEATED_LOCAL", "CF_PLATE", "CF_PLATE_LOCAL"}
    | {"NU_FREE", "R_CYLINDER", "Q_PIN_FIN", "FIN_EFFICIENCY", "V_MAX_BANK", "NU_BANK", "DP_BANK"}
)


def upgrade_hint(calculation: Calculation, cell: Cell, saved: Value, now: Value) -> str:
    """Return a sentence that points to the page on upgrading, or else empty text."""
    is_other_number = isinstance(saved, float) and isinstance(now, float)
    changed = NEW_VALUES if is_other_number or isinstance(saved, Error) else NEW_VALUES | NEW_REFUSALS
    names = (_function_meant(each.call) for each in calculation.outline(cell).calls)
    name = next((name for name in names if name in changed), None)
    if name is None:
        return ""
    return f" If an earlier xlconvect saved it, see docs/upgrading.md: some calls of {name} have changed."


def _function_meant(call: Call) -> str:
    """A check or a comparison is about the function that its first argument names."""
    subject = call.args[0] if call.args else None
    if call.name in ("CONV_CHECK", "CONV_COMPARE") and isinstance(subject, Constant):
        return str(subject.value).strip().upper()
    return call.name
