"""What the engine, formualizer, can do with Excel's own functions, and help where it falls short.

It does not apply a function of single values to each element of an array: ISNUMBER(A1:A9) is just FALSE.
"""

import math
import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import formualizer

from ..cells.calling import broadcast
from ..cells.values import Error
from .addresses import letters


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ELEMENTWISE = _words("""
    ABS ACOS ACOSH ACOT ADDRESS ASIN ASINH ATAN ATAN2 ATANH BESSELI BESSELJ BESSELK BESSELY CEILING CEILING.MATH
    CEILING.PRECISE CHAR CLEAN CODE COMBIN CONCATENATE CONVERT COS COSH COT COTH CSC DATE DATEVALUE DAY DAYS DEGREES
    DELTA EDATE EOMONTH ERF ERF.PRECISE ERFC ERFC.PRECISE ERROR.TYPE EVEN EXACT EXP FACT FIND FIXED FLOOR FLOOR.MATH
    FLOOR.PRECISE FV GAMMA GAMMALN GESTEP HOUR INT ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER
    ISODD ISTEXT LEFT LEN LN LOG LOG10 LOWER MID MINUTE MOD MONTH MROUND NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV
    NORMDIST NORMINV NORMSDIST NORMSINV NOT NUMBERVALUE ODD PERMUT PMT POWER PROPER PV QUOTIENT RADIANS REPLACE REPT
    RIGHT ROUND ROUNDDOWN ROUNDUP SEARCH SEC SECH SECOND SIGN SIN SINH SQRT SQRTPI SUBSTITUTE T.DIST T.INV T.INV.2T
    TAN TANH TEXT TEXTAFTER TEXTBEFORE TIME TRIM TRUNC UNICHAR UNICODE UPPER VALUE WEEKDAY WEEKNUM YEAR YEARFRAC
""")
BRANCHING = _words("IF IFERROR IFNA") | {""}  # these take arrays well; "" is a pair of brackets
REDUCING = _words("""
    AND AVERAGE AVERAGEA COLUMNS CORREL COUNT COUNTA COUNTBLANK INTERCEPT MAX MEDIAN MIN OR PRODUCT ROWS RSQ SLOPE STDEV
    SUBTOTAL SUM SUMPRODUCT SUMSQ TEXTJOIN CONCAT
""")
# The arguments that the engine takes as single values only.
SINGLE_ONLY: dict[str, Sequence[int]] = {
    **dict.fromkeys(_words("MATCH XMATCH LOOKUP XLOOKUP FORECAST FORECAST.LINEAR CHOOSE SWITCH N T INDIRECT"), (0,)),
    **dict.fromkeys(_words("COUNTIF SUMIF AVERAGEIF LARGE SMALL PERCENTILE"), (1,)),
    **dict.fromkeys(_words("VLOOKUP HLOOKUP"), (0, 2)),
    **dict.fromkeys(_words("SUMIFS AVERAGEIFS MAXIFS MINIFS"), range(2, 255, 2)),
    "COUNTIFS": range(1, 255, 2),
    "IFS": range(0, 255, 2),
    "INDEX": (1, 2),
    "OFFSET": (1, 2, 3, 4),
}
# These give one value whenever those arguments are single.
LOOKING_UP = frozenset(SINGLE_ONLY) - _words("XLOOKUP CHOOSE SWITCH IFS INDEX OFFSET INDIRECT")
VOLATILE = _words("NOW TODAY RAND RANDBETWEEN RANDARRAY")
INDIRECT = _words("INDIRECT OFFSET")
_MISREAD = _words("CELL INFO ISFORMULA FORMULATEXT SHEET SHEETS")  # these need the file itself
PLAIN_FORMAT = re.compile(r'"(General|[#,]*0*(\.0+)?%?( ""[^"]*"")?|[ymd/ .-]+)"', re.IGNORECASE)

_KINDS = {"Null": "#NULL!", "Div": "#DIV/0!", "Value": "#VALUE!", "Ref": "#REF!", "Name": "#NAME?", "Num": "#NUM!"}
_KINDS |= {"Na": "#N/A", "Spill": "#SPILL!", "Calc": "#CALC!", "Circ": "#CIRC!"}
_CODES = {code: kind for kind, code in _KINDS.items()}
CIRCULAR, BEYOND = Error("#CIRC!"), Error("#UNSUPPORTED!")


def from_engine(value: Any) -> Any:
    kind = type(value)
    if kind is float:
        return value if math.isfinite(value) else Error("#NUM!")
    if kind is list:
        return [from_engine(item) for item in value]
    if kind is dict:
        return Error(_KINDS[value["kind"]]) if value.get("kind") in _KINDS else BEYOND
    return float(value) if kind is int else value


def to_engine(value: Any) -> Any:
    if type(value) is list:
        return [to_engine(item) for item in value]
    if type(value) is Error:
        return {"type": "Error", "kind": "NImpl" if value == BEYOND else _CODES.get(value.code, "Value")}
    return value


def new_engine(sheets: Sequence[str], from_1904: bool = False) -> formualizer.Workbook:
    config = formualizer.EvaluationConfig()
    config.enable_parallel = False  # threads only fight over the interpreter when they call Python
    config.date_system = "1904" if from_1904 else "1900"
    engine = formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=config, enable_changelog=False))
    engine.set_temporal_egress("serial")
    for sheet in sheets:
        engine.add_sheet(sheet)
    return engine


@cache
def is_builtin(name: str) -> bool:
    if name in _MISREAD or not re.fullmatch(r"[A-Z][A-Z0-9._]*", name):
        return False
    engine = new_engine(["S"])
    try:
        engine.set_formula("S", 1, 1, f"={name}()")
        return bool(from_engine(engine.evaluate_cell("S", 1, 1)) != Error("#NAME?"))
    except formualizer.ExcelEvaluationError as error:
        return "#NAME?" not in str(error)


def elementwise(name: str, args: list[Any], from_1904: bool) -> list[list[Any]]:
    """A built-in function on each element of its arguments, worked out in a scratch engine."""
    rows = list(broadcast(args))
    calls, engine, last = [call for row in rows for call in row], new_engine(["S"], from_1904), len(args) + 1
    engine.set_values_batch("S", 1, 1, [to_engine(list(call)) for call in calls])
    for r in range(1, len(calls) + 1):
        engine.set_formula("S", r, last, f"={name}({','.join(f'{letters(c)}{r}' for c in range(1, last))})")
    engine.evaluate_all()
    values = (from_engine(engine.get_value("S", r, last)) for r in range(1, len(calls) + 1))
    return [[next(values) for _ in row] for row in rows]
