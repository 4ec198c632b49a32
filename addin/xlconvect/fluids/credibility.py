"""Tell whether any real fluid could have a table of properties. The limits are this project's own.

Each property has its span, but most slips show only in how the properties go together. A real fluid that is odd, such
as silicone oil, gets at worst a NOTE.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.outcome import Remark, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN
from xlconvect.equations.usual import UNUSUAL, Usual

DENSEST_GAS = 150  # kg/m³; a table does not give its phase, so anything denser is taken as a liquid
TOO_THICK = "too-thick"  # the code of the remark on a viscosity that seems to be in cP
_THIN_GAS = 5  # kg/m³; below this a gas is nearly ideal
_METALLIC_K = 2  # W/(m·K); water and molten salts stay near or below 1
_THIN_LIQUID = 1e-4  # Pa·s; only a fluid that is near or past its critical point, or a cryogen, is thinner
_THICK_LIQUID = 0.15  # Pa·s; hardly any liquid is thinner than 0.15 cP, so a column in cP lies above this
_LEAST_LIQUID_K = 0.04  # W/(m·K); fluorocarbons have 0.05 or more, unless they are far thinner than water
_WATER_MU = 1e-3  # Pa·s
_THICKEST_IN_CP = 2000  # a column that lies wholly above this is a melt's, in Pa·s
_NEIGHBOURING = 50  # K
_MOLTEN_GLASS = 700  # °C
_CENTISTOKES = 1e-6  # m²/s
_UNITS = {"T": "°C", "rho": "kg/m³", "mu": "Pa·s", "k": "W/(m·K)", "cp": "J/(kg·K)"}


class Row(NamedTuple):
    T: float
    rho: float
    mu: float
    k: float
    cp: float

    @property
    def Pr(self) -> float:
        return self.mu * self.cp / self.k


def faults(rows: Sequence[Row]) -> Iterator[Remark]:
    """Yield what is doubtful about a table whose rows are in order of temperature, the plainest faults first."""
    for check_row in (_spans, _kind_of_fluid):
        for row in rows:
            yield from check_row(row)
    for colder, hotter in pairwise(rows):
        yield from _step(colder, hotter)
    yield from _temperature_scale(rows)
    yield from (fault._replace(code=TOO_THICK) for fault in _thickness(rows))


def is_everyday(rows: Sequence[Row]) -> bool:
    """Return whether a table is that of a common gas or liquid, which is far narrower than being credible."""
    is_gas = all(row.rho < DENSEST_GAS and 5e-6 < row.mu < _THIN_LIQUID and 0.5 < row.Pr < 1.5 for row in rows)
    if is_gas:
        return _ideal_gas_misfit(rows, KELVIN) < 0.3
    is_liquid = all(400 < row.rho < 2500 and 0.04 < row.k < 1.2 and 700 < row.cp < 5000 for row in rows)
    return is_liquid and rows[-1].rho <= rows[0].rho and all(row.Pr > 0.8 and row.mu < 10 for row in rows)


def _fault(row: Row, column: str, text: str, status: Status = Status.OUTSIDE) -> Remark:
    place = "" if column == "T" else f", in the row at T = {short(row.T)},"
    return Remark(status, f"{column} = {short(getattr(row, column))} {_UNITS[column]}{place} {text}‡.", column, UNUSUAL)


def _beyond(value: float, usual: Usual) -> str:
    """Return the limit that a value passes, as in "below 100", or empty text if it passes none."""
    if usual.low is not None and value < usual.low:
        return f"below {short(usual.low)}"
    return f"above {short(usual.high)}" if usual.high is not None and value > usual.high else ""


def _spans(row: Row) -> Iterator[Remark]:
    for column, usual in (("cp", usual_spans.FLUID_CP), ("k", usual_spans.FLUID_K), ("rho", usual_spans.FLUID_RHO)):
        if beyond := _beyond(getattr(row, column), usual):
            if column == "cp" and _may_be_near_critical(row):
                yield _fault(row, column, f"is {beyond}, as it is only near a critical point", Status.NOTE)
            else:
                yield _fault(row, column, f"is {beyond}, which is not credible for {usual.what}")


def _may_be_near_critical(row: Row) -> bool:
    return row.rho > _THIN_GAS and row.mu < _THIN_LIQUID and not _beyond(row.cp, usual_spans.NEAR_CRITICAL_CP)


def _kind_of_fluid(row: Row) -> Iterator[Remark]:
    Pr = f"Pr = {short(row.Pr, 3)}"
    if row.rho < _THIN_GAS and (beyond := _beyond(row.Pr, usual_spans.GAS_PR)):
        yield _fault(row, "rho", f"is that of a gas, but mu, k and cp give {Pr}, and no gas is {beyond}")
    elif row.rho < DENSEST_GAS and row.mu > _thickest_gas(row.T):
        yield _fault(row, "rho", f"is that of a gas, but mu = {short(row.mu)} Pa·s is that of a liquid")
    elif row.rho < _THIN_GAS:
        return
    elif row.k < _LEAST_LIQUID_K and row.mu > _WATER_MU:
        yield _fault(row, "k", f"is that of a gas, but mu = {short(row.mu)} Pa·s is that of a liquid")
    elif row.k <= _METALLIC_K:
        if beyond := _beyond(row.Pr, usual_spans.NON_METAL_PR):
            yield _fault(row, "mu", f"gives {Pr}, and only a liquid metal is {beyond}")
    elif not _may_be_metal(row):
        text = f"is that of a liquid metal, but {Pr}, rho and cp together are not"
        # The conductivity of molten glass or slag is often given with the radiation through it.
        yield _fault(row, "k", text, Status.NOTE if row.T > _MOLTEN_GLASS else Status.OUTSIDE)


def _thickest_gas(T: float) -> float:
    """Return about twice the viscosity of neon, the most viscous gas at room temperature."""
    return float(6e-5 * max(1, (T + KELVIN) / 300) ** 0.8)


def _may_be_metal(row: Row) -> bool:
    """A solvent whose k is in mW/(m·K) has a metal's Pr, but holds more heat by volume than a light metal does."""
    lightest_metal, light_metal, sodium_heat_capacity, magnesium_melts = 300, 2000, 1.35e6, 600
    if row.rho < lightest_metal or _beyond(row.Pr, usual_spans.METAL_PR):
        return False
    is_lithium = row.rho < 540 and 4000 < row.cp < 4600
    return is_lithium or row.rho > light_metal or magnesium_melts < row.T or row.rho * row.cp < sodium_heat_capacity


def _step(colder: Row, hotter: Row) -> Iterator[Remark]:
    """Compare one row with the next."""
    gap, thinner = hotter.T - colder.T, min(colder.mu, hotter.mu)
    thinning = math.log(colder.mu) - math.log(hotter.mu)
    expansion = math.log(colder.rho) - math.log(hotter.rho)
    against = f"the row at T = {short(colder.T)}"
    is_setting = thinner > 0.1 and 0 < thinning < 0.35 * gap  # bitumen and honey thicken by up to 35% a kelvin
    if gap < _NEIGHBOURING and abs(thinning) >= math.log(100) and not is_setting:
        yield _fault(hotter, "mu", f"differs by a factor of 100 or more from {against}")
    if min(colder.rho, hotter.rho) < DENSEST_GAS:
        return
    if thinner > 2 * _THIN_LIQUID:  # a table of saturated vapour does grow denser as it warms
        if expansion < -0.01:
            yield _fault(hotter, "rho", f"is above that of {against}, but a liquid expands as it warms")
        if gap < _NEIGHBOURING and max(colder.k / hotter.k, hotter.k / colder.k) > 1.5:
            yield _fault(hotter, "k", f"differs by half or more from {against}, which no liquid's does")
        if thinning < -0.2:  # sulphur does so
            yield _fault(hotter, "mu", f"is above that of {against}, but most liquids thin as they warm", Status.NOTE)
    elif thinner < _THIN_LIQUID and expansion > 0 and thinning > 0.2 + 15 * expansion:
        yield _fault(hotter, "mu", f"falls from {against} as an oil's does, but is far too low for an oil")


def _is_watery(row: Row) -> bool:
    return row.rho > 900 and 0.33 < row.k < 0.75 and row.cp > 3000


def _walther_slope(colder: Row, hotter: Row) -> float | None:
    """Return the slope on the viscosity chart of ASTM D341, which is 3 to 4 for a mineral oil, or None off it."""
    viscosities = [row.mu / row.rho / _CENTISTOKES for row in (colder, hotter)]
    if colder.mu <= hotter.mu or min(viscosities) < 2 or colder.T <= -KELVIN:
        return None
    cold, hot = (math.log(math.log(nu + 0.7)) for nu in viscosities)
    return (cold - hot) / math.log((hotter.T + KELVIN) / (colder.T + KELVIN))


def _temperature_scale(rows: Sequence[Row]) -> Iterator[Remark]:
    first = rows[0]
    if all(row.rho < _THIN_GAS for row in rows) and _ideal_gas_misfit(rows, KELVIN) > 0.03:
        for scale, zero in (("K", 0.0), ("°F", 459.67)):
            if _ideal_gas_misfit(rows, zero) < 0.01:
                yield _fault(first, "T", f"and the rows after it fit this gas's densities in {scale}, and not in °C")
    if 230 < first.T < 450 and first.rho > DENSEST_GAS:  # an everyday liquid's temperatures in K
        slope = _walther_slope(first, rows[1]) if len(rows) > 1 else None
        if _is_watery(first) and first.mu > 2 * _THIN_LIQUID:
            yield _fault(first, "T", "is too hot for a row that has the properties of cool water or brine")
        elif first.k < 0.3 and first.mu < 10 and slope is not None and slope > 5.2:
            yield _fault(first, "T", "is too hot for a liquid that thins as fast as this one")


def _ideal_gas_misfit(rows: Sequence[Row], zero: float) -> float:
    """Return the share by which density times absolute temperature varies, on a scale with this absolute zero."""
    products = [row.rho * (row.T + zero) for row in rows]
    return max(products) / min(products) - 1 if min(products) > 0 else math.inf


def _thickness(rows: Sequence[Row]) -> Iterator[Remark]:
    """Find a liquid's viscosity in cP. A liquid that really is so thick thins far faster as it warms."""
    first, last = rows[0], rows[-1]
    thinnest = min(row.mu for row in rows)
    if thinnest < _THICK_LIQUID or first.T > _MOLTEN_GLASS:
        return
    slope = _walther_slope(first, last)
    thins_slowly = slope is not None and slope < 1.5  # the thickest synthetic oils have 1.6
    is_water = _is_watery(first) and first.cp > 4050
    is_oil = first.rho < 940 and first.k < 0.17 and first.cp > 1650 and first.T < 110  # no silicone, and no melt
    is_refrigerant = first.k < 0.1
    is_seldom_thick = is_refrigerant or _is_watery(first)
    is_salt = first.rho > 1600 and first.k > 0.3 and first.T > 120 and first.mu < 30
    if is_water or (_is_watery(first) and slope is not None and slope < 2.5 and last.T > 0):
        yield _fault(first, "mu", "is far too high for water or brine, which the other columns describe")
    elif thins_slowly and (is_oil or is_refrigerant or is_salt):
        yield _fault(first, "mu", "is too high for a liquid of this kind that thins so slowly as it warms")
    elif thinnest < _THICKEST_IN_CP and (thins_slowly or (slope is None and (thinnest > 2 or is_seldom_thick))):
        yield _fault(first, "mu", "is as high as that of a syrup, a silicone or a melt", Status.NOTE)
