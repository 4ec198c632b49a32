"""These functions are the dimensionless groups, the definitions, and the analogies of friction and heat transfer."""

from xlconvect.equations.limits import Limit, valid
from xlconvect.equations.quantity import Domain, Kind, Quantity, choice
from xlconvect.equations.tree import THIRD, TWO_THIRDS, Expr, bands, let

from . import sources
from .declaring import FILM, Relation, definition
from .quantities import QUANTITIES

_CHARACTERISTIC_LENGTH = QUANTITIES["L"].but("Characteristic length")


@definition("REYNOLDS(V, L, nu)", QUANTITIES["Re"].but(domain=Domain.NONNEGATIVE), _CHARACTERISTIC_LENGTH)
def REYNOLDS(V: Expr, L: Expr, nu: Expr) -> Expr:
    """Reynolds number."""
    return V * L / nu


@definition("PRANDTL(mu, cp, k)", "Pr")
def PRANDTL(mu: Expr, cp: Expr, k: Expr) -> Expr:
    """Prandtl number."""
    return mu * cp / k


@definition("PECLET(Re, Pr)", "Pe")
def PECLET(Re: Expr, Pr: Expr) -> Expr:
    """Péclet number."""
    return Re * Pr


@definition("NUSSELT(h, L, k)", "Nu", _CHARACTERISTIC_LENGTH)
def NUSSELT(h: Expr, L: Expr, k: Expr) -> Expr:
    """Nusselt number from a heat transfer coefficient and the fluid's conductivity."""
    return h * L / k


@definition("H_FROM_NU(Nu, L, k)", "h", _CHARACTERISTIC_LENGTH)
def H_FROM_NU(Nu: Expr, L: Expr, k: Expr) -> Expr:
    """Heat transfer coefficient from a Nusselt number and the fluid's conductivity."""
    return Nu * k / L


@definition("BIOT(h, L, k)", "Bi", _CHARACTERISTIC_LENGTH)
def BIOT(h: Expr, L: Expr, k: Expr) -> Expr:
    """Biot number, with the solid's conductivity."""
    return h * L / k


@definition("STANTON(Nu, Re, Pr)", "St")
def STANTON(Nu: Expr, Re: Expr, Pr: Expr) -> Expr:
    """Stanton number."""
    return Nu / (Re * Pr)


@definition("T_FILM(T_s, T_inf)", "T_film")
def T_FILM(T_s: Expr, T_inf: Expr) -> Expr:
    """Film temperature: the mean of surface and free stream."""
    return (T_s + T_inf) / 2


@definition("Q_CONV(h, A, T_s, T_inf)", "Q")
def Q_CONV(h: Expr, A: Expr, T_s: Expr, T_inf: Expr) -> Expr:
    """Convected heat rate, positive from the surface into the fluid."""
    return h * A * (T_s - T_inf)


@definition("DRAG_FORCE(Cd, rho, V, A)", "drag", QUANTITIES["A"].but("Area that Cd is based on"))
def DRAG_FORCE(Cd: Expr, rho: Expr, V: Expr, A: Expr) -> Expr:
    """Drag force from a drag or mean friction coefficient."""
    return 0.5 * rho * V**2 * Cd * A


@definition("SHEAR_STRESS(Cf, rho, V)", Quantity("tau", "Wall shear stress", "Pa", Domain.NONNEGATIVE))
def SHEAR_STRESS(Cf: Expr, rho: Expr, V: Expr) -> Expr:
    """Wall shear stress from a friction coefficient."""
    return 0.5 * rho * V**2 * Cf


@definition(
    "NU_POWER_LAW(Re, Pr, C, m, [n])",
    "Nu",
    Quantity("C", "Coefficient of the fit"),
    Quantity("m", "Exponent of Re", domain=Domain.ANY),
    Quantity("n", "Exponent of Pr", domain=Domain.ANY, omitted="1/3"),
)
def NU_POWER_LAW(Re: Expr, Pr: Expr, C: Expr, m: Expr, n: Expr = THIRD) -> Expr:
    """Nusselt number from a fit of your own. Its range is yours to check."""
    return C * Re**m * Pr**n


@definition("H_AVG_RATIO(m)", Quantity("ratio", "Mean over local h"), Quantity("m", "Exponent of Re in the local Nu"))
def H_AVG_RATIO(m: Expr) -> Expr:
    """Mean h from the leading edge over local h, where the local Nu varies as Re^m."""
    return 1 / m


_REGIMES: dict[str, dict[float, str]] = {
    "plate": {5e5: "laminar", 1e99: "turbulent"},
    "cylinder": {
        1: "creeping",
        10: "attached",
        90: "separated",
        1e3: "vortex shedding",
        2e5: "subcritical",
        1e99: "supercritical",
    },
    "sphere": {1: "creeping", 1e3: "intermediate", 2e5: "subcritical", 1e99: "supercritical"},
}


@definition(
    "FLOW_REGIME(geometry, Re)",
    Quantity("regime", "Flow regime", kind=Kind.TEXT),
    choice("geometry", "Body", *_REGIMES),
)
def FLOW_REGIME(geometry: str, Re: Expr) -> Expr:
    """Name of the flow regime."""
    return bands(Re, _REGIMES[geometry])


CF_ANALOGY = Relation(
    "CF_ANALOGY(Nu, Re, Pr, [method], [extrapolate])", "Cf", "Friction coefficient from heat transfer.", properties=FILM
)
NU_ANALOGY = Relation(
    "NU_ANALOGY(Cf, Re, Pr, [method], [extrapolate])", "Nu", "Nusselt number from skin friction.", properties=FILM
)


def _add_analogy(name: str, power: Expr | None, low: float, high: float, ours: bool) -> None:
    """Add the analogy Cf/2 = St·Pr^power to both functions, solved for Cf in one and for Nu in the other."""
    source = sources.incropera(name.title())

    @CF_ANALOGY.method(name, source)
    def friction(Nu: Expr, Re: Expr, Pr: Expr) -> Expr:
        Cf = 2 * let("St", Nu / (Re * Pr))
        return valid(Cf if power is None else Cf * Pr**power, Limit(Pr, low, high, ours=ours))

    @NU_ANALOGY.method(name, source)
    def heat(Cf: Expr, Re: Expr, Pr: Expr) -> Expr:
        St = let("St", Cf / 2 if power is None else Cf / (2 * Pr**power))
        return valid(St * Re * Pr, Limit(Pr, low, high, ours=ours))


_add_analogy("colburn", TWO_THIRDS, 0.6, 60, ours=False)
_add_analogy("reynolds", None, 0.7, 1.3, ours=True)
