"""DEW_POINT gives the temperature below which a surface in humid air sweats."""

from collections.abc import Sequence

from xlconvect.equations.limits import Limit, Require, valid
from xlconvect.equations.quantity import KELVIN, Domain, Quantity
from xlconvect.equations.tree import Expr, exp, let, ln, where, wrap

from . import sources
from .declaring import Relation
from .quantities import ATMOSPHERE, QUANTITIES

_CRITICAL_T, _CRITICAL_P = 647.096, 22.064e6  # K and Pa, of water
_AIR_IS_LIQUID = -200  # °C

DEW_POINT = Relation(
    "DEW_POINT(T, RH, [p])",
    Quantity("T_dew", "Dew point", "°C", Domain.TEMPERATURE),
    """Dew point of humid air, over liquid water.
    Below 0 °C, RH too is over liquid water, as in weather reports; frost forms a little above this dew point.""",
    QUANTITIES["T"].but("Temperature of the air"),
    Quantity("RH", 'Relative humidity, as a fraction or as text such as "80%"'),
)


def _polynomial(x: Expr, coefficients: Sequence[float]) -> Expr:
    """Return the polynomial with these coefficients, the constant first."""
    total = coefficients[0] + coefficients[1] * x
    for power, coefficient in enumerate(coefficients[2:], 2):
        total = total + coefficient * x**power if coefficient > 0 else total - -coefficient * x**power
    return total


def _saturation_pressure(T_K: Expr) -> Expr:
    series = _polynomial(T_K, (19.54263612, -2.737830188e-2, 1.6261698e-5, 7.0229056e-10, -1.8680009e-13))
    return exp(series - 6028.076559 / T_K - 2836.5744 / T_K**2 + 2.7150305 * ln(T_K))


def _hot_saturation_pressure(T_K: Expr) -> Expr:
    """Hardy's formula ends at 100 °C, and this one of Wagner and Pruss holds up to the critical point."""
    tau = let("tau", 1 - T_K / _CRITICAL_T)
    low_powers = -7.85951783 * tau + 1.84408259 * tau**1.5 - 11.7866497 * tau**3
    series = low_powers + 22.6807411 * tau**3.5 - 15.9618719 * tau**4 + 1.80122502 * tau**7.5
    return _CRITICAL_P * exp(_CRITICAL_T / T_K * series)


def _saturation_temperature(ln_e: Expr) -> Expr:
    numerator = _polynomial(ln_e, (207.98233, -20.156028, 0.46778925, -9.2288067e-6))
    return numerator / _polynomial(ln_e, (1, -0.13319669, 5.6577518e-3, -7.5172865e-5)) - KELVIN


def _ln_enhancement(T: Expr, e: Expr, p: Expr) -> Expr:
    """Air holds a little more vapour than a vacuum does, and the more so the higher its pressure."""
    alpha = _polynomial(T, (3.53624e-4, 2.9328363e-5, 2.6168979e-7, 8.5813609e-9))
    beta = exp(_polynomial(T, (-10.7588, 6.3268134e-2, -2.5368934e-4, 6.3405286e-7)))
    return where(e < p, alpha * (1 - e / p) + beta * (p / e - 1), 0)


@DEW_POINT.only_method(sources.transcribed("Hardy (1998), ITS-90 formulations; above 100 °C, Wagner and Pruss (1993)"))
def _hardy(T: Expr, RH: Expr, p: Expr | None = None) -> Expr:
    pressure = wrap(ATMOSPHERE) if p is None else p
    T_K = let("T_K", T + KELVIN)
    e_s = let("e_s", where(T <= 100, _saturation_pressure(T_K), _hot_saturation_pressure(T_K)))
    e = let("e", RH * e_s)
    T_0 = let("T_0", _saturation_temperature(let("x_0", ln(e))))  # the dew point of the vapour without the air
    x = let("x", ln(e) + _ln_enhancement(T, e_s, pressure) - _ln_enhancement(T_0, e, pressure))
    # The inverse is a fit, which must not put the dew point of saturated air above its temperature.
    fitted = let("T_1", _saturation_temperature(x))
    too_humid = "is more vapour than air at this T and p can hold. T is in °C, and p in Pa."
    return valid(
        where((RH < 1) & (fitted < T), fitted, T),
        Require(RH <= 1, 'is above 1, but it is a fraction: for 80%, give 0.8 or "80%".', RH),
        Require(T >= _AIR_IS_LIQUID, "is so cold that air itself is liquid.", T),
        Require((RH > 1) | (where(T < _AIR_IS_LIQUID, 0, e) < pressure), too_humid, RH),
        Limit(T, -100, 200, ours=True),
        *([] if p is None else [Limit(T, high=100, advisory="the effect of pressure is known only up to there")]),
        Limit(T_0, -100, 100),
        Limit(T_0, low=-50, advisory="the effect of the air's pressure is known only down to there"),
        *([] if p is None else [Limit(p, high=2e6)]),
    )
