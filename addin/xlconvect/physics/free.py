"""These functions give free convection, and join it with forced convection."""

from xlconvect.equations.limits import Limit, Require, valid
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.tree import PI, THIRD, Expr, Term, absolute, bands, let, literal, sin, where, wrap

from . import sources
from .cylinder import from_air
from .declaring import FILM, Relation, definition
from .quantities import GRAVITY, H_UNIT, QUANTITIES


@definition(
    "RAYLEIGH(beta, dT, L, nu, Pr)",
    "Ra",
    Quantity("dT", "Temperature difference from surface to fluid", "K", Domain.ANY),
    QUANTITIES["L"].but("Characteristic length"),
)
def RAYLEIGH(beta: Expr, dT: Expr, L: Expr, nu: Expr, Pr: Expr) -> Expr:
    """Rayleigh number."""
    return let("g", GRAVITY) * absolute(beta * dT) * L**3 * Pr / nu**2


NU_FREE = Relation(
    "NU_FREE(Ra, Pr, shape, [extrapolate])",
    "Nu",
    """Mean Nusselt number in free convection.
    The length is D for a horizontal cylinder or a sphere, the height for a vertical plate, and area over perimeter
    for a horizontal face. hot-up is also a cold face looking down, and hot-down a cold face looking up.
    sphere is for a laminar layer, and large-sphere for any.""",
    choice("shape", "Body", "cylinder", "vertical", "sphere", "hot-up", "hot-down", "large-sphere"),
    properties=FILM,
)
_AUTHORS = "Churchill and Chu (1975), but Churchill (spheres), Lloyd and Moran (1974, hot-up) and McAdams (hot-down)"


@NU_FREE.only_method(sources.transcribed(_AUTHORS, "one only for large-sphere"))
def _free(Ra: Expr, Pr: Expr, shape: str) -> Expr:
    def f(c: float) -> Expr:
        return let("f", 1 + (c / Pr) ** (wrap(9) / 16))

    if shape == "cylinder":
        return valid((0.60 + 0.387 * Ra ** (wrap(1) / 6) / f(0.559) ** (wrap(8) / 27)) ** 2, Limit(Ra, 1e-5, 1e12))
    if shape == "vertical":
        return (0.825 + 0.387 * Ra ** (wrap(1) / 6) / f(0.492) ** (wrap(8) / 27)) ** 2
    if shape in ("sphere", "large-sphere"):
        excess = 0.589 * Ra**0.25 / f(0.469) ** (wrap(4) / 9)
        turbulent = excess * (1 + 7.44e-8 * Ra / f(0.469) ** (wrap(16) / 9)) ** (wrap(1) / 12)
        if shape == "large-sphere":
            return valid(2 + turbulent, Limit(Ra, high=1e13), from_air(Pr))
        more = 100 * (turbulent - excess) / (2 + excess)
        message = "this form is for a laminar layer, and large-sphere would add [{more:2}%|a share] for turbulence"
        laminar = Limit(Ra, high=1e8, advisory=message, figures={"more": more})
        return valid(2 + excess, Limit(Ra, high=1e11), from_air(Pr), laminar)
    # The Pr of helium and of argon, 0.66, is as near to air's as makes no difference.
    from_gases = Limit(Pr, 0.65, ours=True, explanation="The fit is not for liquid metals.")
    if shape == "hot-up":
        return valid(bands(Ra, {1e7: 0.54 * Ra**0.25, 1e11: 0.15 * Ra**THIRD}), Limit(Ra, 1e4, 1e11), from_gases)
    return valid(0.27 * Ra**0.25, Limit(Ra, 1e5, 1e10), from_gases)


def joined(h_0: Term, forced: Expr, free: Expr, n: Term) -> Expr:
    """Join forced and free convection, each of which is given as its excess over h_0."""
    forced, free = (where(excess > 0, excess, 0) for excess in (forced, free))
    excess = (forced**n + free**n) ** (1 / wrap(n))
    return excess if literal(wrap(h_0)) == 0 else h_0 + excess


H_COMBINED = Relation(
    "H_COMBINED(h_forced, h_free, n, [h_0])",
    "h",
    """Coefficient of forced and free convection together.
    A first approximation, for flow that assists the buoyancy or crosses it; not for flow that opposes it.""",
    Quantity("n", "Exponent: 4 for a cylinder or sphere, 3 for a vertical plate, 3.5 for a horizontal one"),
    Quantity("h_0", "The part that both include: conduction into still fluid", H_UNIT, Domain.NONNEGATIVE, omitted="0"),
)


@H_COMBINED.only_method(sources.transcribed("Churchill's rule", "one only for n = 4 and n = 3.5"))
def _combined(h_forced: Expr, h_free: Expr, n: Expr, h_0: Expr | None = None) -> Expr:
    if h_0 is None:
        return (h_forced**n + h_free**n) ** (1 / n)
    return joined(h_0, h_forced - h_0, h_free - h_0, n)


YAW_FACTOR = Relation(
    "YAW_FACTOR(angle)",
    Quantity("Y", "Yaw factor"),
    "Forced convection from a smooth cylinder in slanting air, over that in cross flow.",
)


@YAW_FACTOR.only_method(sources.transcribed("CIGRE Technical Brochure 601"))
def _yaw(angle: Expr) -> Expr:
    across = let("s", sin(angle * PI / 180) ** 2)
    acute = Require(angle <= 90, "is impossible: it must be from 0° to 90°.", angle)
    return valid((across + 0.0169 * (1 - across)) ** 0.225, acute)
