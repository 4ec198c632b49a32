"""Flow inside a round tube: mean heat transfer and friction. It is here to serve the problems outside the tube."""

from xlconvect.equations.limits import Check, Limit, Require, valid
from xlconvect.equations.outcome import VALUE, ConvectError, Status
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.tree import THIRD, TWO_THIRDS, Expr, let, ln, log10, sqrt, where, wrap

from . import sources
from .cylinder import NO_WALL_CORRECTION
from .declaring import BULK, Relation
from .quantities import QUANTITIES

LAMINAR_UP_TO, TURBULENT_FROM = 2300, 1e4
_HIGHEST_PR_OF_A_GAS = 1.1

NU_TUBE = Relation(
    "NU_TUBE(Re, Pr, [method], [D], [L], [wall], [Pr_s], [mu_ratio], [extrapolate])",
    "Nu",
    """Mean Nusselt number inside a round tube, with Re on the bore.
    Re is 4·m_dot/(π·D·mu), and h is on the log-mean temperature difference.""",
    QUANTITIES["D"].but("Bore, given with L", omitted="a long tube"),
    QUANTITIES["L"].but("Heated length, given with D", omitted="a long tube"),
    QUANTITIES["mu_ratio"].but("Viscosity of the bulk over that at the wall", omitted="1"),
    properties=BULK,
)


def _has_length(D: Expr | None, L: Expr | None) -> bool:
    if (D is None) != (L is None):
        raise ConvectError("D and L come together. Give both or, for a long tube, neither.", VALUE)
    return D is not None


def _slenderness(D: Expr | None, L: Expr | None) -> Expr | None:
    """Return D/L, or None for a long tube."""
    return D / L if _has_length(D, L) and D is not None and L is not None else None


def _graetz(Re: Expr, Pr: Expr, D: Expr | None, L: Expr | None) -> Expr:
    slenderness = _slenderness(D, L)
    return let("Gz", 0 if slenderness is None else Re * Pr * slenderness)


def _developed(D: Expr | None, L: Expr | None) -> list[Check]:
    """A turbulent method with no term for the entrance needs a tube of ten diameters."""
    slenderness = _slenderness(D, L)
    return [] if slenderness is None else [Limit(slenderness, high=0.1, explanation="The entrance adds to h.")]


def _is_a_tube(D: Expr | None, L: Expr | None) -> list[Check]:
    slenderness = _slenderness(D, L)
    explanation = "A tube is longer than its bore. Give D and L in one unit."
    return [] if slenderness is None else [Limit(slenderness, high=1, ours=True, explanation=explanation)]


def _corrected(Nu: Expr, Pr: Expr, factor: Expr | None, missing: str) -> Expr:
    """Return Nu times a liquid's wall correction. A gas needs none."""
    if factor is not None:
        return Nu * factor
    message = (
        f"{missing} is not given, so the wall correction is taken as 1. In a viscous liquid it can be 20% or more."
    )
    return valid(Nu, Require(Pr <= _HIGHEST_PR_OF_A_GAS, message, status=Status.NOTE, code=NO_WALL_CORRECTION))


def _prandtl_factor(Pr: Expr, Pr_s: Expr | None) -> Expr | None:
    return None if Pr_s is None else valid((Pr / Pr_s) ** 0.11, Limit(Pr / Pr_s, 0.1, 10))


def _viscosity_factor(mu_ratio: Expr | None) -> Expr | None:
    return None if mu_ratio is None else mu_ratio**0.14


def _smooth_friction(Re: Expr) -> Expr:
    return (0.790 * ln(Re) - 1.64) ** -2


def _vdi_laminar(Re: Expr, Pr: Expr, slenderness: Expr | None, wall: str) -> Expr:
    if slenderness is None:
        return wrap(3.66 if wall == "isothermal" else 4.364)
    Gz = let("Gz", Re * Pr * slenderness)
    if wall == "isothermal":
        developing = (2 / (1 + 22 * Pr)) ** (wrap(1) / 6) * Gz**0.5
        return (wrap(3.66) ** 3 + wrap(0.7) ** 3 + (1.615 * Gz**THIRD - 0.7) ** 3 + developing**3) ** THIRD
    developing = 0.924 * Pr**THIRD * (Re * slenderness) ** 0.5
    return (wrap(4.364) ** 3 + wrap(0.6) ** 3 + (1.953 * Gz**THIRD - 0.6) ** 3 + developing**3) ** THIRD


def _vdi_turbulent(Re: Expr, Pr: Expr, slenderness: Expr | None) -> Expr:
    xi = let("ξ", (1.8 * log10(Re) - 1.5) ** -2)
    Nu = xi / 8 * Re * Pr / (1 + 12.7 * sqrt(xi / 8) * (Pr**TWO_THIRDS - 1))
    return Nu if slenderness is None else Nu * (1 + slenderness**TWO_THIRDS)


@NU_TUBE.method("vdi", sources.transcribed("Gnielinski, VDI Heat Atlas", "one only for the laminar isoflux form"))
def _vdi(Re: Expr, Pr: Expr, wall: str, D: Expr | None = None, L: Expr | None = None, Pr_s: Expr | None = None) -> Expr:
    slenderness = _slenderness(D, L)
    is_laminar, is_turbulent = Re <= LAMINAR_UP_TO, Re >= TURBULENT_FROM
    Re_l = Re if slenderness is None else let("Re_l", where(is_laminar, Re, LAMINAR_UP_TO))
    laminar = let("N_l", _vdi_laminar(Re_l, Pr, slenderness, wall))
    turbulent = let("N_t", _vdi_turbulent(let("Re_t", where(is_turbulent, Re, TURBULENT_FROM)), Pr, slenderness))
    share = let("γ", (Re - LAMINAR_UP_TO) / (wrap(TURBULENT_FROM) - LAMINAR_UP_TO))
    Nu = where(is_laminar, laminar, where(is_turbulent, turbulent, (1 - share) * laminar + share * turbulent))
    return valid(
        _corrected(Nu, Pr, _prandtl_factor(Pr, Pr_s), "Pr_s"),
        Limit(Re, high=5e6, ours=True),
        Limit(Re, high=1e6, advisory="the source stops there, though like equations go to 5e6"),
        Limit(Re, TURBULENT_FROM, advisory="the flow is in transition, where h is uncertain", when=~is_laminar),
        Limit(Pr, 0.6, when=~is_turbulent),
        Limit(Pr, 0.1, when=is_turbulent),
        Limit(Pr, high=1000, when=~is_laminar),
        *([] if slenderness is None else [Limit(slenderness, high=1)]),
    )


@NU_TUBE.method("laminar", sources.transcribed("Fully developed laminar flow"))
def _laminar(Re: Expr, Pr: Expr, wall: str, D: Expr | None = None, L: Expr | None = None) -> Expr:
    entrance = [Limit(_graetz(Re, Pr, D, L), high=20, advisory="the entrance adds to h", ours=True)]
    Nu = _vdi_laminar(Re, Pr, None, wall)
    return valid(Nu, Limit(Re, high=LAMINAR_UP_TO), *(entrance if _has_length(D, L) else []), *_is_a_tube(D, L))


@NU_TUBE.method("hausen", sources.transcribed("Hausen (1943)"))
def _hausen(Re: Expr, Pr: Expr, D: Expr | None = None, L: Expr | None = None) -> Expr:
    Gz = _graetz(Re, Pr, D, L)
    developed_speed = Limit(Pr, 5, advisory="it takes the velocity profile as developed, and in air is up to 29% low")
    Nu = 3.66 + 0.0668 * Gz / (1 + 0.04 * Gz**TWO_THIRDS)
    return valid(Nu, Limit(Re, high=LAMINAR_UP_TO), developed_speed, *_is_a_tube(D, L))


@NU_TUBE.method("sieder-tate-laminar", sources.transcribed("Sieder and Tate (1936)"))
def _sieder_tate_laminar(
    Re: Expr, Pr: Expr, D: Expr | None = None, L: Expr | None = None, mu_ratio: Expr | None = None
) -> Expr:
    Nu = let("N", _corrected(1.86 * _graetz(Re, Pr, D, L) ** THIRD, Pr, _viscosity_factor(mu_ratio), "mu_ratio"))
    short_tube = Limit(Nu, 3.66, explanation="N is Nu. The method is for a short tube, and needs D and L.")
    return valid(Nu, Limit(Re, high=LAMINAR_UP_TO), Limit(Pr, 0.48, 16700), short_tube, *_is_a_tube(D, L))


@NU_TUBE.method("gnielinski", sources.transcribed("Gnielinski (1976)"))
def _gnielinski(Re: Expr, Pr: Expr, D: Expr | None = None, L: Expr | None = None, Pr_s: Expr | None = None) -> Expr:
    f = let("f", _smooth_friction(Re))
    Nu = f / 8 * (Re - 1000) * Pr / (1 + 12.7 * sqrt(f / 8) * (Pr**TWO_THIRDS - 1))
    corrected = _corrected(Nu, Pr, _prandtl_factor(Pr, Pr_s), "Pr_s")
    return valid(corrected, Limit(Re, 3000, 5e6), Limit(Pr, 0.5, 2000), *_developed(D, L))


@NU_TUBE.method("petukhov", sources.transcribed("Petukhov (1970)"))
def _petukhov(Re: Expr, Pr: Expr, D: Expr | None = None, L: Expr | None = None, mu_ratio: Expr | None = None) -> Expr:
    f = let("f", _smooth_friction(Re))
    Nu = f / 8 * Re * Pr / (1.07 + 12.7 * sqrt(f / 8) * (Pr**TWO_THIRDS - 1))
    factor = None if mu_ratio is None else mu_ratio ** let("n", where(mu_ratio > 1, 0.11, 0.25))
    return valid(_corrected(Nu, Pr, factor, "mu_ratio"), Limit(Re, 1e4, 5e6), Limit(Pr, 0.5, 2000), *_developed(D, L))


def dittus_boelter(Re: Expr, Pr: Expr, n: Expr | float, D: Expr | None, L: Expr | None) -> Expr:
    """`n` is 0.4 where the fluid is heated, and 0.3 where it is cooled."""
    return valid(0.023 * Re**0.8 * Pr**n, Limit(Re, 1e4), Limit(Pr, 0.6, 160), *_developed(D, L))


@NU_TUBE.method("dittus-boelter", sources.transcribed("Dittus and Boelter (1930), for a fluid that is heated"))
def _heated(Re: Expr, Pr: Expr, D: Expr | None = None, L: Expr | None = None) -> Expr:
    return dittus_boelter(Re, Pr, 0.4, D, L)


@NU_TUBE.method("dittus-boelter-cooled", sources.transcribed("Dittus and Boelter (1930), for a fluid that is cooled"))
def _cooled(Re: Expr, Pr: Expr, D: Expr | None = None, L: Expr | None = None) -> Expr:
    return dittus_boelter(Re, Pr, 0.3, D, L)


@NU_TUBE.method("sieder-tate", sources.transcribed("Sieder and Tate (1936)"))
def _sieder_tate(
    Re: Expr, Pr: Expr, D: Expr | None = None, L: Expr | None = None, mu_ratio: Expr | None = None
) -> Expr:
    Nu = _corrected(0.027 * Re**0.8 * Pr**THIRD, Pr, _viscosity_factor(mu_ratio), "mu_ratio")
    return valid(Nu, Limit(Re, 1e4), Limit(Pr, 0.7, 16700, quiet_from=0.69), *_developed(D, L))


@NU_TUBE.method(
    "liquid-metal", sources.transcribed("Seban and Shimazaki (1951), but Skupinski et al. (1965) for an isoflux wall")
)
def _liquid_metal(Re: Expr, Pr: Expr, wall: str, D: Expr | None = None, L: Expr | None = None) -> Expr:
    Pe = let("Pe", Re * Pr)
    checks = [Limit(Pr, high=0.1, ours=True), *_developed(D, L)]
    if wall == "isothermal":
        return valid(5 + 0.025 * Pe**0.8, Limit(Pe, 100), *checks)
    return valid(4.82 + 0.0185 * Pe**0.827, Limit(Pe, 100, 1e4), Limit(Re, 3600, 9.05e5), *checks)


F_TUBE = Relation(
    "F_TUBE(Re, [method], [roughness_ratio], [extrapolate])",
    "f",
    """Darcy's friction factor in a round tube.
    The pressure drop is f·(L/D)·rho·V²/2. Fanning's factor is a quarter of it.""",
    Quantity("roughness_ratio", "Roughness over the bore", domain=Domain.NONNEGATIVE, omitted="0, a smooth tube"),
    properties=BULK,
)


def _roughness_limits(roughness_ratio: Expr | None, smooth: bool = False) -> list[Check]:
    if roughness_ratio is None:
        return []
    if smooth:
        return [Limit(roughness_ratio, high=0, explanation="The method is for a smooth tube.")]
    return [Limit(roughness_ratio, high=0.05, explanation="Give the roughness and the bore in one unit.")]


@F_TUBE.method(
    "churchill",
    sources.transcribed("Churchill (1977)"),
    accuracy=sources.agreement(("2.4%", "253 smooth-pipe points above Re 4000 (McKeon et al.; Stanton and Pannell)")),
)
def _churchill(Re: Expr, roughness_ratio: Expr | None = None) -> Expr:
    smooth = (7 / Re) ** 0.9
    A = let("A", (-2.457 * ln(smooth if roughness_ratio is None else smooth + 0.27 * roughness_ratio)) ** 16)
    f = 8 * ((8 / Re) ** 12 + (A + let("B", (37530 / Re) ** 16)) ** -1.5) ** (wrap(1) / 12)
    advisory = "the flow is in transition, where this is −23% to +57% from measurements"
    transition = Limit(Re, 4000, advisory=advisory, when=Re > 2000)
    return valid(f, Limit(Re, high=1e8, ours=True), transition, *_roughness_limits(roughness_ratio))


@F_TUBE.method("haaland", sources.transcribed("Haaland (1983)"))
def _haaland(Re: Expr, roughness_ratio: Expr | None = None) -> Expr:
    terms = 6.9 / Re if roughness_ratio is None else (roughness_ratio / 3.7) ** 1.11 + 6.9 / Re
    return valid((-1.8 * log10(terms)) ** -2, Limit(Re, 4000, 1e8), *_roughness_limits(roughness_ratio))


@F_TUBE.method("petukhov", sources.transcribed("Petukhov (1970)"))
def _petukhov_friction(Re: Expr, roughness_ratio: Expr | None = None) -> Expr:
    return valid(_smooth_friction(Re), Limit(Re, 3000, 5e6), *_roughness_limits(roughness_ratio, smooth=True))


@F_TUBE.method("blasius", sources.transcribed("Blasius (1913)"))
def _blasius(Re: Expr, roughness_ratio: Expr | None = None) -> Expr:
    return valid(0.3164 / Re**0.25, Limit(Re, 3000, 1e5, ours=True), *_roughness_limits(roughness_ratio, smooth=True))


@F_TUBE.method("laminar", sources.transcribed("Hagen and Poiseuille"))
def _laminar_friction(Re: Expr, roughness_ratio: Expr | None = None) -> Expr:
    return valid(64 / Re, Limit(Re, high=LAMINAR_UP_TO), *_roughness_limits(roughness_ratio))
