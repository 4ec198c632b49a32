"""These functions give the efficiency of a straight fin and of a circular one."""

from xlconvect import usual_spans
from xlconvect.equations.limits import Limit, Require, valid
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.special import I0e, I1e, K0e, K1e
from xlconvect.equations.tree import Expr, exp, let, ln, sqrt, tanh

from . import sources
from .declaring import Relation
from .quantities import QUANTITIES
from .solids import FIN_THEORY

FIN_K = QUANTITIES["k"].but("Conductivity of the fin").usually(usual_spans.FIN_K)
FIN_DIAMETER = Quantity("D_fin", "Diameter over the fins", "m", usual=usual_spans.TUBE)
ROOT_DIAMETER = QUANTITIES["D"].but("Diameter at the fin's root or collar").usually(usual_spans.TUBE)
_ARGUMENTS = (
    QUANTITIES["h"].but(domain=Domain.POSITIVE),
    FIN_K,
    choice("tip", "Tip condition", "adiabatic", "convective"),
)


def _fin_parameter(h: Expr, t: Expr, k: Expr) -> Expr:
    thin = Limit(
        let("Bi", h * t / (2 * k)), high=0.1, advisory="the fin is not at one temperature across it", ours=True
    )
    return valid(let("m", sqrt(2 * h / (k * t))), thin)


def has_height(D: Expr, D_fin: Expr) -> Require:
    return Require(D_fin - D > 0, "is not above D, so there is no fin. It is the diameter over the fins.", D_fin)


FIN_STRAIGHT = Relation(
    "FIN_STRAIGHT(h, t, k, L, [tip])",
    "efficiency",
    "Efficiency of a straight fin of even thickness. A convective tip adds t/2 to its length and its area.",
    QUANTITIES["L"].but("Length of the fin, from root to tip").usually(usual_spans.FIN_HEIGHT),
    *_ARGUMENTS,
)


@FIN_STRAIGHT.only_method(FIN_THEORY)
def _straight(h: Expr, t: Expr, k: Expr, L: Expr, tip: str) -> Expr:
    mL = let("mL", _fin_parameter(h, t, k) * (L + t / 2 if tip == "convective" else L))
    return tanh(mL) / mL


FIN_ANNULAR = Relation(
    "FIN_ANNULAR(h, D, D_fin, t, k, [tip], [method])",
    "efficiency",
    """Efficiency of a circular fin of even thickness. A convective tip adds t/2 to its radius and its area.
    I0e, I1e, K0e and K1e are the modified Bessel functions, with I times exp(−x) and K times exp(x).""",
    ROOT_DIAMETER,
    FIN_DIAMETER,
    *_ARGUMENTS,
)


def _radii(h: Expr, D: Expr, D_fin: Expr, t: Expr, k: Expr, tip: str) -> tuple[Expr, Expr]:
    """Return the radii of the root and the tip, each times m."""
    m = _fin_parameter(h, t, k)
    return let("a", m * D / 2), let("b", m * (D_fin + t if tip == "convective" else D_fin) / 2)


@FIN_ANNULAR.method("exact", sources.transcribed("Gardner (1945)"))
def _exact(h: Expr, D: Expr, D_fin: Expr, t: Expr, k: Expr, tip: str) -> Expr:
    a, b = _radii(h, D, D_fin, t, k, tip)
    at_tip = let("c", K1e(b) / I1e(b) * exp(2 * (a - b)))
    efficiency = 2 * a / (b**2 - a**2) * (K1e(a) - I1e(a) * at_tip) / (K0e(a) + I0e(a) * at_tip)
    return valid(efficiency, has_height(D, D_fin))


def schmidts_fit(h: Expr, D: Expr, D_fin: Expr, t: Expr, k: Expr, tip: str) -> Expr:
    a, b = _radii(h, D, D_fin, t, k, tip)
    x = let("x", (b - a) * (1 + 0.35 * ln(b / a)))
    efficiency = let("η", tanh(x) / x)
    return valid(efficiency, Limit(efficiency, 0.5, advisory="the fit may be more than 1.6% from the exact value"))


@FIN_ANNULAR.method("schmidt", sources.transcribed("Schmidt (1949)"), accuracy="Within 1.6% of the exact value")
def _schmidt(h: Expr, D: Expr, D_fin: Expr, t: Expr, k: Expr, tip: str) -> Expr:
    ratio = (D_fin + t if tip == "convective" else D_fin) / D
    return valid(schmidts_fit(h, D, D_fin, t, k, tip), has_height(D, D_fin), Limit(ratio, high=4))
