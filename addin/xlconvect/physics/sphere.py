"""These correlations give a sphere's heat transfer, drag and terminal velocity."""

import math
from functools import lru_cache

from xlconvect.equations.function import Method
from xlconvect.equations.limits import Limit, Require, checks_in, note, valid
from xlconvect.equations.lowering import NOISE
from xlconvect.equations.outcome import Status
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.roots import root
from xlconvect.equations.tree import (
    THIRD,
    TWO_THIRDS,
    Expr,
    absolute,
    bands,
    comparisons_in,
    let,
    literal,
    log10,
    solved,
    where,
    wrap,
)

from . import sources
from .cylinder import from_air, uncorrected
from .declaring import FREE_STREAM, Relation
from .quantities import GRAVITY, QUANTITIES

NU_SPHERE = Relation(
    "NU_SPHERE(Re, Pr, [method], [mu_ratio], [extrapolate])",
    "Nu",
    "Mean Nusselt number of a sphere, with Re on the diameter.",
    QUANTITIES["Re"].but(domain=Domain.NONNEGATIVE),  # Ranz and Marshall reach still fluid
    properties=FREE_STREAM,
)


@NU_SPHERE.method("whitaker", sources.incropera("Whitaker (1972)"))
def _whitaker(Re: Expr, Pr: Expr, mu_ratio: Expr | None = None) -> Expr:
    forced = (0.4 * Re**0.5 + 0.06 * Re**TWO_THIRDS) * Pr**0.4
    if mu_ratio is None:
        forced = uncorrected(forced, "mu_ratio")
    else:
        message = "the data cover 1 to 3.2[, and here the wall correction is {share:2}%]"
        share = 100 * (mu_ratio**0.25 - 1)
        tested = Limit(mu_ratio, 1, 3.2, advisory=message, quiet_from=0.95**4, figures={"share": share})
        forced = valid(forced * mu_ratio**0.25, tested)
    moving = Require(Re > 0, "is impossible: it must be above 0. For still fluid, use ranz-marshall.", Re)
    return valid(2 + forced, moving, Limit(Re, 3.5, 7.6e4), from_air(Pr, 0.71, 380))


@NU_SPHERE.method("ranz-marshall", sources.incropera("Ranz and Marshall (1952), for a falling drop"))
def _ranz_marshall(Re: Expr, Pr: Expr) -> Expr:
    return valid(2 + 0.6 * Re**0.5 * Pr**THIRD, Limit(Re, high=1e3, ours=True))


CD_SPHERE = Relation(
    "CD_SPHERE(Re, [method], [extrapolate])",
    "Cd",
    "Drag coefficient of a smooth sphere, on the frontal area πD²/4.",
    properties=FREE_STREAM,
)


_ROOS = "Roos and Willmarth (1971), 122 points, Re 5 to 1.2e5"
_ACHENBACH = "Achenbach (1972), 8 points in the drag crisis, Re 3e5 to 5e5"


@CD_SPHERE.method(
    "schiller-naumann", sources.incropera("Schiller and Naumann (1933)"), accuracy=sources.agreement(("7.2%", _ROOS))
)
def _schiller_naumann(Re: Expr) -> Expr:
    return valid(bands(Re, {1: 24 / Re, 1000: 24 / Re * (1 + 0.15 * Re**0.687), 2e5: 0.445}), Limit(Re, high=2e5))


@CD_SPHERE.method("stokes", sources.incropera("Stokes"))
def _stokes(Re: Expr) -> Expr:
    return valid(24 / Re, Limit(Re, high=1))


@CD_SPHERE.method(
    "clift",
    sources.transcribed("Clift, Grace and Weber (1978)"),
    accuracy=sources.agreement(("6.5%", _ROOS), ("48%", _ACHENBACH)),
)
def _clift(Re: Expr) -> Expr:
    w = let("w", log10(Re))
    curve = {
        0.01: wrap(3) / 16 + 24 / Re,
        20: 24 / Re * (1 + 0.1315 * Re ** (0.82 - 0.05 * w)),
        260: 24 / Re * (1 + 0.1935 * Re**0.6305),
        1500: 10 ** (1.6435 - 1.1242 * w + 0.1558 * w**2),
        1.2e4: 10 ** (-2.4571 + 2.5558 * w - 0.9295 * w**2 + 0.1049 * w**3),
        4.4e4: 10 ** (-1.9181 + 0.6370 * w - 0.0636 * w**2),
        3.38e5: 10 ** (-4.3390 + 1.5809 * w - 0.1546 * w**2),
        4e5: 29.78 - 5.3 * w,
        1e6: 0.1 * w - 0.49,
        6e6: 0.19 - 8e4 / Re,
    }
    message = "is in the drag crisis, 3e5 to 5e5, where this curve differs from Achenbach's measurements by 48% (RMS)."
    crisis = Require((Re < 3e5) | (Re > 5e5), message, Re, Status.NOTE)
    return valid(bands(Re, curve), Limit(Re, high=6e6), crisis)


V_TERMINAL = Relation(
    "V_TERMINAL(D, rho_p, rho, mu, [method], [extrapolate])",
    Quantity("V", "Terminal velocity, downwards", "m/s", Domain.ANY),
    """Terminal velocity of a sphere: negative if it rises.
    balance(X) is the lowest Re at which Cd·Re² reaches X, with Cd from CD_SPHERE by the same method.""",
    Quantity("rho_p", "Density of the sphere", "kg/m³"),
    QUANTITIES["rho"].but("Density of the fluid"),
    properties=FREE_STREAM,
)


def _add_terminal_velocity(drag: Method) -> None:
    def resistance(Re: float) -> float:
        curve = CD_SPHERE.equation({"method": drag.name, "Re": Re})
        return float(curve.evaluate(curve.tree, [Re]) * Re * Re) if Re else 0.0

    @lru_cache(maxsize=64)
    def balance(X: float) -> float:
        """Find the lowest Re at which Cd·Re² reaches X, band by band, since it is monotonic within each."""
        curve = CD_SPHERE.equation({"method": drag.name, "Re": 1.0})
        edges = sorted({edge for test in comparisons_in(curve.tree) if (edge := literal(test.right))})
        low = 0.0
        for high in [*edges, max([X, *edges]) * 2]:
            start = low * (1 + 2 * NOISE)  # just inside the band
            if resistance(start) >= X:
                return low
            if resistance(high) >= X:
                # Cd is at least 24/Re, so in the first band the root is below X/23.
                end = high if low else min(high, X / 23)
                return root(lambda Re: resistance(Re) - X, start, end)
            low = high
        return math.inf

    @V_TERMINAL.method(drag.name, drag.source)
    def speed(D: Expr, rho_p: Expr, rho: Expr, mu: Expr) -> Expr:
        X = let("X", 4 * let("g", GRAVITY) * D**3 * rho * absolute(rho_p - rho) / (3 * mu**2))
        Re = let("Re", solved("balance", balance, X))
        closes = absolute(solved("resistance", resistance, Re) - X) <= 1e-9 * X
        step = note("Weight and drag balance inside a step of the drag curve; this is the speed at the step.", closes)
        return valid(where(rho_p - rho < 0, -1, 1) * Re * mu / (rho * D), *checks_in(drag.body(Re)), step)


for _name in ("clift", "schiller-naumann", "stokes"):  # Schiller–Naumann steps by 15% at Re 1, so it is not the default
    _add_terminal_velocity(CD_SPHERE.methods[_name])
