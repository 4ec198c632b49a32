"""These special functions come from SciPy. Each also has the formula that a spreadsheet would use for it.

A spreadsheet's own BESSELI and BESSELK are good to only some seven digits, and overflow. So the formulas sum the
functions' integrals by the midpoint rule, which is exact to rounding for these smooth integrands.
"""

import math
from collections.abc import Callable

from .tree import Expr, solved

_I_POINTS, _K_POINTS, _SERIES_POINTS = 24, 48, 100
_K_SMALL = "1E-06"  # below this the points would be too far apart, and K has reached its limiting form


def _midpoints(count: int) -> str:
    return f"({{{','.join(map(str, range(1, count + 1)))}}}-0.5)"


def _native_i(order: int) -> str:
    """Write the integral of exp(−2x·sin²(θ/2))·(x·sin²θ)^order/π, from 0 to π or to where it has died away."""
    share = "MIN(1,SQRT(20/#1))"
    angle = f"{_midpoints(_I_POINTS)}*PI()/{_I_POINTS}*{share}"
    weight = f"*#1*SIN({angle})^2" if order else ""
    return f"SUMPRODUCT(EXP(-2*#1*SIN({angle}/2)^2){weight})*{share}/{_I_POINTS}"


def _native_k(order: int) -> str:
    """Write the integral of exp(−2x·sinh²(u/2))·cosh(order·u), from 0 to where it has died away."""
    step = f"ASINH(SQRT(16/#1))/{_K_POINTS // 2}"
    u = f"{_midpoints(_K_POINTS)}*{step}"
    weight, limit = (f"*COSH({u})", "1/#1") if order else ("", "(LN(2/#1)-0.577215664901533)")
    return f"IF(#1<{_K_SMALL},EXP(#1)*{limit},SUMPRODUCT(EXP(-2*#1*SINH({u}/2)^2){weight})*{step})"


def _scaled_bessel(name: str, native: str) -> Callable[[Expr], Expr]:
    def value(x: float) -> float:
        import scipy.special

        return float(getattr(scipy.special, name.lower())(x))

    return lambda x: solved(name, value, x, native=native)


# These are the modified Bessel functions, scaled so that they do not overflow: I by exp(−x), and K by exp(x).
I0e, I1e = (_scaled_bessel(f"I{order}e", _native_i(order)) for order in (0, 1))
K0e, K1e = (_scaled_bessel(f"K{order}e", _native_k(order)) for order in (0, 1))


def sum_of_gamma_products(larger: float, smaller: float) -> float:
    """Return the sum of P(n, larger)·P(n, smaller) from n = 1, where P is the regularised lower gamma function."""
    import numpy as np
    from scipy.special import gammainc

    spread = 10 * math.sqrt(smaller) + 20  # P falls from 1 to 0 within this distance of n = smaller
    ones = max(math.floor(smaller - spread), 0)
    orders = np.arange(ones + 1, smaller + spread + 1)
    return ones + float(gammainc(orders, larger) @ gammainc(orders, smaller))


def _native_series() -> str:
    """Write that sum. Where it has many terms they change slowly, so one stands for each `stride` of them."""
    ones, stride = "MAX(0,#2-7.5*SQRT(#2))", "MAX(1,SQRT(#2)/6.5)"
    orders = f"{ones}+0.5+{stride}*{_midpoints(_SERIES_POINTS)}"
    terms = "*".join(f"_xlfn.GAMMA.DIST(#{place},{orders},1,TRUE)" for place in (1, 2))
    return f"{ones}+{stride}*SUMPRODUCT({terms})"


def gamma_series(larger: Expr, smaller: Expr) -> Expr:
    return solved("series", sum_of_gamma_products, larger, smaller, native=_native_series())
