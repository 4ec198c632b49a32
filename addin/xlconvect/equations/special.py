"""These special functions come from SciPy. Each also has the formula that a spreadsheet would use for it."""

import math
from collections.abc import Callable

from .tree import Expr, solved

_NATIVE_TERMS, _NATIVE_REACH = 100, 28  # so many terms of the series suffice while its smaller argument is below this
_ORDERS = "{" + ",".join(map(str, range(1, _NATIVE_TERMS + 1))) + "}"


def _scaled_bessel(name: str, native: str) -> Callable[[Expr], Expr]:
    def value(x: float) -> float:
        import scipy.special

        return float(getattr(scipy.special, name.lower())(x))

    return lambda x: solved(name, value, x, native=native)


# These are the modified Bessel functions, scaled so that they do not overflow: I by exp(−x), and K by exp(x).
I0e, I1e = (_scaled_bessel(f"I{order}e", f"BESSELI(#1,{order})*EXP(-#1)") for order in (0, 1))
K0e, K1e = (_scaled_bessel(f"K{order}e", f"BESSELK(#1,{order})*EXP(#1)") for order in (0, 1))


def sum_of_gamma_products(larger: float, smaller: float) -> float:
    """Return the sum of P(n, larger)·P(n, smaller) from n = 1, where P is the regularised lower gamma function."""
    import numpy as np
    from scipy.special import gammainc

    spread = 10 * math.sqrt(smaller) + 20  # P falls from 1 to 0 within this distance of n = smaller
    ones = max(math.floor(smaller - spread), 0)
    orders = np.arange(ones + 1, smaller + spread + 1)
    return ones + float(gammainc(orders, larger) @ gammainc(orders, smaller))


def gamma_series(larger: Expr, smaller: Expr) -> Expr:
    terms = "*".join(f"_xlfn.GAMMA.DIST(#{place},{_ORDERS},1,TRUE)" for place in (1, 2))
    native = f"IF(#2>{_NATIVE_REACH},NA(),SUMPRODUCT({terms}))"
    return solved("series", sum_of_gamma_products, larger, smaller, native=native)
