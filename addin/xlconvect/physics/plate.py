"""These correlations are for a flat plate in parallel flow."""

import math
from collections.abc import Callable

from xlconvect.equations.function import NOT_STATED
from xlconvect.equations.limits import Check, Limit, Require, valid
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.tree import THIRD, TWO_THIRDS, Expr, Symbol, Term, let, sqrt, where, wrap

from . import sources
from .declaring import FILM, Relation

RE_CRIT, RE_CRIT_MILLS = let("Re_crit", 5e5), let("Re_crit", 1e5)
LAMINAR, TURBULENT = sources.incropera("Blasius, Pohlhausen"), sources.incropera("Colburn")
MIXED = sources.incropera("Blasius, Pohlhausen, Colburn")


def _transition_limits(Re_crit: Expr) -> list[Check]:
    return [Limit(Re_crit, 1e5, 3e6)] if isinstance(Re_crit, Symbol) else []


def _upper_limits(Re: Expr) -> list[Check]:
    return [Limit(Re, high=1e8), Limit(Re, high=1e7, advisory="some texts stop there, though others go to 1e8")]


def _thin(value: Expr, Re: Expr, mean: bool = True) -> Expr:
    """Add a lower limit on Re to a mean, which needs a thin layer along most of the plate."""
    return valid(value, Limit(Re, 10, ours=True, explanation="Below it there is no thin layer.")) if mean else value


def _laminar(value: Expr, Re: Expr, Re_crit: Expr, *more: Check) -> Expr:
    return valid(value, Limit(Re, high=Re_crit), *more, *_transition_limits(Re_crit))


def _turbulent(value: Expr, Re: Expr, Re_crit: Expr, *more: Check) -> Expr:
    tripped = Limit(
        Re, Re_crit, advisory="the layer is turbulent only if it is tripped; if not, this may be twice the truth"
    )
    return valid(value, *_upper_limits(Re), tripped, *more, *_transition_limits(Re_crit))


def _crossover(C_laminar: float, C_turbulent: float) -> float:
    """Return the Re below which a turbulent layer's power law gives less than a laminar layer's."""
    return float(math.ceil((C_laminar / C_turbulent) ** (1 / 0.3)))


def _above_laminar(Re: Expr, crossover: float, other_method: str = "") -> Limit:
    explanation = "Below it the equation gives less than a laminar layer does."
    remedy = f"The method {other_method} has no such fault." if other_method else ""
    return Limit(Re, crossover, ours=True, explanation=explanation, exact=True, remedy=remedy)


FRICTION_CROSSOVER = _crossover(1.328, 0.074)
_HEAT_CROSSOVERS = {  # by the wall, and whether Nu is a mean
    ("isothermal", True): _crossover(0.664, 0.037),
    ("isothermal", False): _crossover(0.332, 0.0296),
    ("isoflux", True): _crossover(1.5 * 0.453, 1.2 * 0.0308),
    ("isoflux", False): _crossover(0.453, 0.0308),
}


def _mixed(laminar: Expr, turbulent: Expr, Re: Expr, Re_crit: Expr) -> Expr:
    return valid(where(Re <= Re_crit, laminar, valid(turbulent, *_upper_limits(Re))), *_transition_limits(Re_crit))


def _laminar_run(Re_crit: Expr) -> Expr:
    # The printed 871 is used, so that a check by calculator agrees to the last digit.
    return let("A", where(Re_crit.equals(5e5), 871, 0.037 * Re_crit**0.8 - 0.664 * Re_crit**0.5))


_ARGUMENTS = "(Re, Pr, [method], [wall], [Re_crit], [extrapolate])"
NU_PLATE = Relation(
    f"NU_PLATE{_ARGUMENTS}",
    "Nu",
    """Mean Nusselt number of a flat plate, from the leading edge.
    For an isoflux wall it is based on the mean excess of the wall temperature.""",
    properties=FILM,
)
NU_PLATE_LOCAL = Relation(f"NU_PLATE_LOCAL{_ARGUMENTS}", "Nu", "Local Nusselt number of a flat plate.", properties=FILM)


def _heat(Re: Expr, Pr: Expr, layer: str, wall: str, mean: bool) -> Expr:
    """Return Nu for a wholly laminar or wholly turbulent layer, with its range of Pr."""
    local_and_mean: dict[tuple[str, str], tuple[Term, Term]] = {
        ("laminar", "isothermal"): (0.332, 0.664),
        ("laminar", "isoflux"): (0.453, wrap(1.5) * 0.453),
        ("turbulent", "isothermal"): (0.0296, 0.037),
        ("turbulent", "isoflux"): (0.0308, wrap(1.2) * 0.0308),
    }
    C_local, C_mean = local_and_mean[layer, wall]
    C = C_mean if mean else C_local
    m, Pr_max = (0.5, None) if layer == "laminar" else (0.8, 60)
    return valid(C * Re**m * Pr**THIRD, Limit(Pr, 0.6, Pr_max))


@NU_PLATE.method("mixed", MIXED)
def _mixed_mean(Re: Expr, Pr: Expr, wall: str, Re_crit: Expr = RE_CRIT) -> Expr:
    if wall == "isothermal":
        past = (0.037 * Re**0.8 - _laminar_run(Re_crit)) * Pr**THIRD
    else:
        integral = Re_crit**1.5 / (wrap(1.5) * 0.453) + (Re**1.2 - Re_crit**1.2) / (wrap(1.2) * 0.0308)
        past = Re**2 * Pr**THIRD / integral
    return _thin(_mixed(_heat(Re, Pr, "laminar", wall, True), valid(past, Limit(Pr, 0.6, 60)), Re, Re_crit), Re)


@NU_PLATE_LOCAL.method("mixed", MIXED)
def _mixed_local(Re: Expr, Pr: Expr, wall: str, Re_crit: Expr = RE_CRIT) -> Expr:
    return _mixed(_heat(Re, Pr, "laminar", wall, False), _heat(Re, Pr, "turbulent", wall, False), Re, Re_crit)


def _mean_and_local(name: str, source: str) -> Callable[[Callable[[bool], Callable[..., Expr]]], None]:
    """Add a method to both functions. The decorated function is told which, and returns the equation."""

    def add(make: Callable[[bool], Callable[..., Expr]]) -> None:
        NU_PLATE.method(name, source)(make(True))
        NU_PLATE_LOCAL.method(name, source)(make(False))

    return add


@_mean_and_local("laminar", LAMINAR)
def _laminar_heat(mean: bool) -> Callable[..., Expr]:
    return lambda Re, Pr, wall, Re_crit=RE_CRIT: _thin(
        _laminar(_heat(Re, Pr, "laminar", wall, mean), Re, Re_crit), Re, mean
    )


@_mean_and_local("turbulent", TURBULENT)
def _turbulent_heat(mean: bool) -> Callable[..., Expr]:
    def equation(Re: Expr, Pr: Expr, wall: str, Re_crit: Expr = RE_CRIT) -> Expr:
        lowest = _above_laminar(Re, _HEAT_CROSSOVERS[wall, mean], "gnielinski" if mean else "")
        return _turbulent(_heat(Re, Pr, "turbulent", wall, mean), Re, Re_crit, lowest)

    return equation


@_mean_and_local("kreith", sources.transcribed("Kreith"))
def _kreith(mean: bool) -> Callable[..., Expr]:
    C, C_laminar = (0.036, 0.664) if mean else (0.0288, 0.332)

    def equation(Re: Expr, Pr: Expr, Re_crit: Expr = RE_CRIT) -> Expr:
        lowest = _above_laminar(Re, _crossover(C_laminar, C), "gnielinski" if mean else "")
        return _turbulent(C * Re**0.8 * Pr**THIRD, Re, Re_crit, Limit(Pr, 0.6, 60), lowest)

    return equation


@NU_PLATE.method(
    "mills",
    "Mills, Heat Transfer, 2nd ed. (1999); form from R. S. Subramanian, Heat Transfer in Flow Past Objects, "
    "Clarkson University",
)
def _mills(Re: Expr, Pr: Expr, Re_crit: Expr = RE_CRIT_MILLS) -> Expr:
    past = 0.664 * Re_crit**0.5 * Pr**THIRD + 0.036 * Re**0.8 * Pr**0.43 * (1 - (Re_crit / Re) ** 0.8)
    Nu = where(Re <= Re_crit, 0.664 * Re**0.5 * Pr**THIRD, past)
    return _thin(valid(Nu, Limit(Re, high=1e8, ours=True), Limit(Pr, 0.5), *_transition_limits(Re_crit)), Re)


@_mean_and_local("liquid-metal", sources.incropera("Laminar boundary-layer theory for low Pr"))
def _liquid_metal(mean: bool) -> Callable[..., Expr]:
    def equation(Re: Expr, Pr: Expr, wall: str, Re_crit: Expr = RE_CRIT) -> Expr:
        local_and_mean: dict[str, tuple[Term, Term]] = {
            "isothermal": (0.564, 1.128),
            "isoflux": (0.886, wrap(1.5) * 0.886),
        }
        C_local, C_mean = local_and_mean[wall]
        C = C_mean if mean else C_local
        Pe = let("Pe", Re * Pr)
        return _thin(_laminar(C * Pe**0.5, Re, Re_crit, Limit(Pr, high=0.05), Limit(Pe, 100)), Re, mean)

    return equation


@_mean_and_local("churchill-ozoe", sources.transcribed("Churchill and Ozoe (1973)"))
def _churchill_ozoe(mean: bool) -> Callable[..., Expr]:
    def equation(Re: Expr, Pr: Expr, wall: str, Re_crit: Expr = RE_CRIT) -> Expr:
        C, Pr_0, over_local = {"isothermal": (0.3387, 0.0468, 2), "isoflux": (0.4637, 0.0207, 1.5)}[wall]
        Nu = (wrap(over_local) * C if mean else C) * Re**0.5 * Pr**THIRD / (1 + (Pr_0 / Pr) ** TWO_THIRDS) ** 0.25
        return _thin(_laminar(Nu, Re, Re_crit, Limit(let("Pe", Re * Pr), 100)), Re, mean)

    return equation


@NU_PLATE.method("gnielinski", sources.transcribed("Gnielinski", "one only"))
def _gnielinski(Re: Expr, Pr: Expr) -> Expr:
    N_l = let("N_l", 0.664 * Re**0.5 * Pr**THIRD)
    N_t = let("N_t", 0.037 * Re**0.8 * Pr / (1 + 2.443 * Re**-0.1 * (Pr**TWO_THIRDS - 1)))
    return valid(sqrt(N_l**2 + N_t**2), Limit(Re, 10, 1e7), Limit(Pr, 0.6, 2000))


_XI = Quantity("xi_ratio", "Unheated length over the distance from the leading edge", domain=Domain.NONNEGATIVE)
NU_PLATE_UNHEATED = Relation(
    "NU_PLATE_UNHEATED(Re, Pr, xi_ratio, [method], [extrapolate])",
    "Nu",
    """Mean Nusselt number of an isothermal plate with an unheated start.
    It is based on the whole length, and its h applies to the heated area.""",
    _XI,
    properties=FILM,
)
NU_PLATE_UNHEATED_LOCAL = Relation(
    "NU_PLATE_UNHEATED_LOCAL(Re, Pr, xi_ratio, [method], [wall], [extrapolate])",
    "Nu",
    "Local Nusselt number of a plate with an unheated start.",
    _XI,
    properties=FILM,
)


def _add_unheated_method(layer: str, p: int, in_range: Callable[..., Expr], source: str) -> None:
    def heated(xi_ratio: Expr) -> Expr:
        partly_heated = Require(xi_ratio < 1, "leaves nothing heated: it must be below 1.", xi_ratio)
        return valid(let("g", 1 - xi_ratio ** (wrap(p + 1) / (p + 2))), partly_heated)

    def lowest(Re: Expr, wall: str, mean: bool) -> list[Limit]:
        return [_above_laminar(Re, _HEAT_CROSSOVERS[wall, mean])] if layer == "turbulent" else []

    @NU_PLATE_UNHEATED.method(layer, source)
    def mean(Re: Expr, Pr: Expr, xi_ratio: Expr) -> Expr:
        Nu = _heat(Re, Pr, layer, "isothermal", True) * heated(xi_ratio) ** (wrap(p) / (p + 1)) / (1 - xi_ratio)
        return in_range(Nu, Re, RE_CRIT, *lowest(Re, "isothermal", mean=True))

    @NU_PLATE_UNHEATED_LOCAL.method(layer, source)
    def local(Re: Expr, Pr: Expr, xi_ratio: Expr, wall: str) -> Expr:
        Nu = _heat(Re, Pr, layer, wall, False) / heated(xi_ratio) ** (wrap(1) / (p + 1))
        return in_range(Nu, Re, RE_CRIT, *lowest(Re, wall, mean=False))


_add_unheated_method("laminar", 2, _laminar, LAMINAR)
_add_unheated_method("turbulent", 8, _turbulent, TURBULENT)

_LAST_ARGUMENTS = "[method], [Re_crit], [extrapolate])"
_DELTA = Quantity("delta", "Boundary-layer thickness", "m")
CF_PLATE = Relation(
    f"CF_PLATE(Re, {_LAST_ARGUMENTS}", "Cf", "Mean friction coefficient of a flat plate.", properties=FILM
)
CF_PLATE_LOCAL = Relation(
    f"CF_PLATE_LOCAL(Re, {_LAST_ARGUMENTS}", "Cf", "Local friction coefficient of a flat plate.", properties=FILM
)
BL_THICKNESS = Relation(
    f"BL_THICKNESS(x, Re, {_LAST_ARGUMENTS}",
    _DELTA,
    "Thickness of the velocity boundary layer on a plate.",
    properties=FILM,
)
BL_THICKNESS_THERMAL = Relation(
    f"BL_THICKNESS_THERMAL(x, Re, Pr, {_LAST_ARGUMENTS}",
    _DELTA,
    "Thickness of the thermal boundary layer on a plate.",
    properties=FILM,
)
_FRICTION = sources.incropera("Blasius; the turbulent power law")


@CF_PLATE.method("mixed", _FRICTION)
def _mixed_friction(Re: Expr, Re_crit: Expr = RE_CRIT) -> Expr:
    return _thin(_mixed(1.328 / Re**0.5, 0.074 / Re**0.2 - 2 * _laminar_run(Re_crit) / Re, Re, Re_crit), Re)


CF_PLATE.method("laminar", _FRICTION)(lambda Re, Re_crit=RE_CRIT: _thin(_laminar(1.328 / Re**0.5, Re, Re_crit), Re))


@CF_PLATE.method("turbulent", _FRICTION)
def _turbulent_friction(Re: Expr, Re_crit: Expr = RE_CRIT) -> Expr:
    return _turbulent(0.074 / Re**0.2, Re, Re_crit, _above_laminar(Re, FRICTION_CROSSOVER))


_MEASURED = sources.agreement(("2.3%", "Schultz-Grunow (1940), 24 points, Re 1.7e6 to 1.5e7"))


def _add_local_method(name: str, C_laminar: float = 4.91, C_turbulent: float = 0.38) -> None:
    """Add a method for local friction and thickness, which simply change form at transition."""

    def pick(laminar: Expr, turbulent: Expr, Re: Expr, Re_crit: Expr) -> Expr:
        if name == "laminar":
            return _laminar(laminar, Re, Re_crit)
        return _turbulent(turbulent, Re, Re_crit) if name == "turbulent" else _mixed(laminar, turbulent, Re, Re_crit)

    def friction(Re: Expr, Re_crit: Expr = RE_CRIT) -> Expr:
        Cf = pick(0.664 / Re**0.5, 0.0592 / Re**0.2, Re, Re_crit)
        return valid(Cf, _above_laminar(Re, _crossover(0.664, 0.0592))) if name == "turbulent" else Cf

    @BL_THICKNESS.method(name, _FRICTION)
    def velocity(x: Expr, Re: Expr, Re_crit: Expr = RE_CRIT) -> Expr:
        return pick(C_laminar * x / Re**0.5, C_turbulent * x / Re**0.2, Re, Re_crit)

    @BL_THICKNESS_THERMAL.method(name, MIXED)
    def thermal(x: Expr, Re: Expr, Pr: Expr, Re_crit: Expr = RE_CRIT) -> Expr:
        conducts = Limit(Pr, 0.6, advisory="conduction makes the thermal layer thicker than this", ours=True)
        laminar = valid(C_laminar * x / (Re**0.5 * Pr**THIRD), Limit(Pr, 0.6))
        return pick(laminar, valid(C_turbulent * x / Re**0.2, conducts), Re, Re_crit)

    if name != "incropera":
        CF_PLATE_LOCAL.method(name, _FRICTION, accuracy=_MEASURED if name == "turbulent" else NOT_STATED)(friction)


_add_local_method("mixed")
_add_local_method("laminar")
_add_local_method("turbulent")
_add_local_method("incropera", C_laminar=5, C_turbulent=0.37)
