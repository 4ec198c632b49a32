"""Judge a user's table of properties, and find the slip behind a fault by trying each correction on the table."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from xlconvect.equations.outcome import Remark, Status
from xlconvect.equations.quantity import KELVIN

from .credibility import TOO_THICK, Row, faults, is_everyday

_Test = Callable[[Sequence[Row]], bool]  # it takes rows in order of temperature


class _OtherUnit(NamedTuple):
    name: str
    to_ours: Callable[[Row], float]


# These are the units that data sheets use, with the likeliest first.
_OTHER_UNITS = {
    "cp": [
        _OtherUnit("kJ/(kg·K)", lambda row: row.cp * 1e3),
        _OtherUnit("Btu/(lb·°F)", lambda row: row.cp * 4186.8),
        _OtherUnit("kcal/(kg·K)", lambda row: row.cp * 4184),
    ],
    "mu": [
        _OtherUnit("cP (mPa·s)", lambda row: row.mu * 1e-3),
        _OtherUnit("cSt", lambda row: row.mu * 1e-6 * row.rho),
        _OtherUnit("µPa·s", lambda row: row.mu * 1e-6),
        _OtherUnit("m²/s", lambda row: row.mu * row.rho),
    ],
    "k": [
        _OtherUnit("mW/(m·K)", lambda row: row.k * 1e-3),
        _OtherUnit("kW/(m·K)", lambda row: row.k * 1e3),
        _OtherUnit("cal/(s·cm·K)", lambda row: row.k * 418.4),
    ],
    "rho": [
        _OtherUnit("g/cm³ (specific gravity)", lambda row: row.rho * 1e3),
        _OtherUnit("lb/ft³", lambda row: row.rho * 16.018),
        _OtherUnit("lb/gal", lambda row: row.rho * 119.83),
    ],
    "T": [_OtherUnit("K", lambda row: row.T - KELVIN), _OtherUnit("°F", lambda row: (row.T - 32) / 1.8)],
}
_KINEMATIC = {"cSt", "m²/s"}
_HOW_TO_CONVERT = 'Give °C, kg/m³, Pa·s, W/(m·K) and J/(kg·K), or text with its unit, such as "32 cP".'
_IF_REALLY_THICK = 'If it really is so thick, as a gel is, give mu as text with its unit, such as "2 Pa·s".'
_NO_SLIP_FOUND = "Check that row against the data sheet. The order is T, rho, mu, k, cp."


def judged(rows: Sequence[Row], plain: Collection[str]) -> Remark | None:
    """Return a table's worst fault and its way out. `plain` names the columns that hold numbers without a unit."""
    # A gel or a sauce has the properties of water in cP, so a viscosity that states its unit is believed.
    doubts = [fault for fault in faults(rows) if fault.code != TOO_THICK or "mu" in plain]
    fault = max(doubts, key=lambda each: each.status, default=None)
    if fault is None:
        return None
    remedy = _likely_slip(rows, plain, fault)
    if fault.code == TOO_THICK:
        remedy = f"{remedy} {_IF_REALLY_THICK}".strip()
    return fault._replace(remedy=remedy)


def _likely_slip(rows: Sequence[Row], plain: Collection[str], fault: Remark) -> str:
    own_column = [fault.about] if fault.about in plain else []
    if fault.status == Status.NOTE:
        return _unit_hint(rows, own_column, _is_faultless)
    suspects = own_column + [column for column in _OTHER_UNITS if column in plain and column != fault.about]
    # A wrong correction can turn a table into that of some odd fluid, so one that gives a common fluid comes first.
    for passes in (_is_common, _is_faultless, _is_credible):
        hint = (
            _unit_hint(rows, suspects, passes)
            or _exchange_hint(rows, passes)
            or _unit_hint(rows, suspects, passes, most=len(suspects))
        )
        if hint:
            return hint
    return _NO_SLIP_FOUND


def _is_credible(rows: Sequence[Row], tolerated: Status = Status.NOTE) -> bool:
    is_possible = all(row.T > -KELVIN and min(row[1:]) > 0 for row in rows)
    is_table = is_possible and len({round(row.T, 6) for row in rows}) == len(rows)
    return is_table and all(fault.status <= tolerated for fault in faults(rows))


def _is_faultless(rows: Sequence[Row]) -> bool:
    return _is_credible(rows, Status.OK)


def _is_common(rows: Sequence[Row]) -> bool:
    return _is_faultless(rows) and is_everyday(rows)


def _exchange_hint(rows: Sequence[Row], passes: _Test) -> str:
    for one, other in combinations(reversed(Row._fields), 2):
        exchanged = (row._replace(**{one: getattr(row, other), other: getattr(row, one)}) for row in rows)
        if passes(sorted(exchanged)):
            return f"The columns {other} and {one} look exchanged. The order is T, rho, mu, k, cp."
    return ""


def _unit_hint(rows: Sequence[Row], suspects: Sequence[str], passes: _Test, most: int = 1) -> str:
    """Name the units of the fewest columns whose conversion makes the table pass."""
    for count in range(1, most + 1):
        for columns in combinations(suspects, count):
            if fitting := list(_fitting_units(rows, columns, passes)):
                names = [list(dict.fromkeys(each)) for each in zip(*fitting, strict=True)]
                asked = [f"{column} in {' or '.join(each)}" for column, each in zip(columns, names, strict=True)]
                is_kinematic = any(_KINEMATIC.intersection(each) for each in names)
                kinematic = " Multiply a kinematic viscosity by the density." if is_kinematic else ""
                return f"Is {', and '.join(asked)}? {_HOW_TO_CONVERT}{kinematic}"
    return ""


def _fitting_units(rows: Sequence[Row], columns: Sequence[str], passes: _Test) -> Iterator[list[str]]:
    for units in product(*(_OTHER_UNITS[column] for column in columns)):
        chosen = dict(zip(columns, units, strict=True))
        converted = (row._replace(**{column: unit.to_ours(row) for column, unit in chosen.items()}) for row in rows)
        if passes(sorted(converted)):
            yield [unit.name for unit in units]
