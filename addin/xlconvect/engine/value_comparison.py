"""Whether a saved value and a new one are the same, but for the last digits and the ways of another program."""

import math
import re

from xlconvect.cells.values import Error, Value

TOLERANCE = 1e-9  # relative
_NUMBER_IN_TEXT = re.compile(r"\d+([.,]\d+)?(E[+-]?\d+)?")
_OLD_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")


def _with_plain_numbers(text: str) -> str:
    return _NUMBER_IN_TEXT.sub(lambda found: f"{float(found[0].replace(',', '.')):.11g}", text)


def values_agree(saved: Value, now: Value, noise: float = 0.0) -> bool:
    if isinstance(saved, float | bool) and isinstance(now, float | bool):  # LibreOffice may save TRUE as 1
        return math.isclose(saved, now, rel_tol=TOLERANCE, abs_tol=noise)
    if isinstance(saved, str) and isinstance(now, str):
        return saved == now or _with_plain_numbers(saved) == _with_plain_numbers(now)
    if isinstance(now, Error) and now.code not in _OLD_ERRORS:  # a file holds #SPILL! and #CALC! as #VALUE!
        return saved in (now, Error("#VALUE!"))
    return saved == now or (saved is None and now == "")
