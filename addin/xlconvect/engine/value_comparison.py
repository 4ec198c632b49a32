"""Compare a saved value with a new one, allowing for the last digits and for how other programs save values."""

import math
import re

from xlconvect.cells.values import Error, Value

TOLERANCE = 1e-9  # relative: well above what two programs' rounding gives, and well below any real change
_DIGITS_IN_TEXT = 11  # programs write a number into text with different numbers of digits
_NUMBER_IN_TEXT = re.compile(r"\d+([.,]\d+)?(E[+-]?\d+)?")
_STORABLE_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")


def _with_plain_numbers(text: str) -> str:
    return _NUMBER_IN_TEXT.sub(lambda found: f"{float(found[0].replace(',', '.')):.{_DIGITS_IN_TEXT}g}", text)


def values_agree(saved: Value, now: Value, noise: float = 0.0) -> bool:
    """Return whether two values are the same for practical purposes. `noise` is an absolute tolerance."""
    if isinstance(saved, float | bool) and isinstance(now, float | bool):  # LibreOffice may save TRUE as 1
        return math.isclose(saved, now, rel_tol=TOLERANCE, abs_tol=noise)
    if isinstance(saved, str) and isinstance(now, str):
        return saved == now or _with_plain_numbers(saved) == _with_plain_numbers(now)
    if isinstance(now, Error) and now.code not in _STORABLE_ERRORS:  # a file holds #SPILL! and #CALC! as #VALUE!
        return saved in (now, Error("#VALUE!"))
    return saved == now or (saved is None and now == "")
