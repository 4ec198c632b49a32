"""These correlations give the mean heat transfer and drag of cylinders and bars in cross flow."""

from xlconvect.equations.limits import Limit, Require, valid
from xlconvect.equations.outcome import Status
from xlconvect.equations.quantity import choice
from xlconvect.equations.tree import THIRD, TWO_THIRDS, Expr, bands, constants, exp, let, ln, log10, wrap

from . import sources
from .declaring import FILM, FREE_STREAM, Relation

NO_WALL_CORRECTION = "no-wall-correction"  # the code of the note that it is left out

NU_CYLINDER = Relation(
    "NU_CYLINDER(Re, Pr, [method], [Pr_s], [extrapolate], [mu_ratio])",
    "Nu",
    "Mean Nusselt number of a circular cylinder in cross flow, with Re on the diameter.",
    properties=FILM,
)


def from_air(Pr: Expr, low: float = 0.7, high: float | None = None) -> Limit:
    """Return a range that starts at air, whose Pr is 0.69 to 0.71 according to the table and the temperature."""
    return Limit(Pr, low, high, quiet_from=0.69)


def uncorrected(Nu: Expr, missing: str) -> Expr:
    stake = "In a gas that is seldom more than a few percent; in a liquid it can be 20% or more."
    message = f"{missing} is not given, so the wall correction is taken as 1. {stake}"
    return valid(Nu, Require(None, message, status=Status.NOTE, code=NO_WALL_CORRECTION))


def wall_corrected(Nu: Expr, Pr: Expr, Pr_s: Expr | None, power: float = 0.25) -> Expr:
    """Apply Zukauskas's allowance for properties that vary across the layer."""
    return uncorrected(Nu, "Pr_s") if Pr_s is None else Nu * (Pr / Pr_s) ** power


def khan_range(Re: Expr, Pr: Expr | None = None) -> list[Limit]:
    return [Limit(Re, 40, 4e4)] + ([] if Pr is None else [from_air(Pr, 0.71)])


def _air(Pr: Expr) -> Limit:
    return Limit(Pr, 0.68, 0.74, ours=True, explanation="This fit is for air.")


@NU_CYLINDER.method("churchill-bernstein", sources.cengel("Churchill and Bernstein (1977)"))
def _churchill_bernstein(Re: Expr, Pr: Expr) -> Expr:
    wake = (1 + (Re / 282000) ** (wrap(5) / 8)) ** 0.8
    Nu = 0.3 + 0.62 * Re**0.5 * Pr**THIRD * wake / (1 + (0.4 / Pr) ** TWO_THIRDS) ** 0.25
    return valid(Nu, Limit(let("Pe", Re * Pr), 0.2), Limit(Re, high=1e7, ours=True))


@NU_CYLINDER.method("hilpert", sources.cengel("Hilpert (1933)"))
def _hilpert(Re: Expr, Pr: Expr) -> Expr:
    table = {4: (0.989, 0.330), 40: (0.911, 0.385), 4e3: (0.683, 0.466), 4e4: (0.193, 0.618), 4e5: (0.027, 0.805)}
    C, m = constants("C m", Re, table)
    return valid(C * Re**m * Pr**THIRD, Limit(Re, 0.4, 4e5), from_air(Pr))


@NU_CYLINDER.method("zukauskas", sources.incropera("Zukauskas (1972)"), FREE_STREAM)
def _zukauskas(Re: Expr, Pr: Expr, Pr_s: Expr | None = None) -> Expr:
    C, m = constants("C m", Re, {40: (0.75, 0.4), 1e3: (0.51, 0.5), 2e5: (0.26, 0.6), 1e6: (0.076, 0.7)})
    n = let("n", bands(Pr, {10: 0.37, 500: 0.36}))
    return valid(wall_corrected(C * Re**m * Pr**n, Pr, Pr_s), Limit(Re, 1, 1e6), from_air(Pr, high=500))


@NU_CYLINDER.method("morgan", sources.via_khan("Morgan (1975)"))
def _morgan(Re: Expr, Pr: Expr) -> Expr:
    C, m = constants("C m", Re, {40: (0.795, 0.384), 4e3: (0.583, 0.471), 4e4: (0.148, 0.633), 4e5: (0.0208, 0.814)})
    return valid(C * Re**m, Limit(Re, 4, 4e5), _air(Pr))


@NU_CYLINDER.method("khan", sources.KHAN)
def _khan(Re: Expr, Pr: Expr) -> Expr:
    return valid(0.5930 * Re**0.5 * Pr**THIRD, *khan_range(Re, Pr))


@NU_CYLINDER.method("khan-isoflux", sources.KHAN, case="isoflux")
def _khan_isoflux(Re: Expr, Pr: Expr) -> Expr:
    return valid(0.6321 * Re**0.5 * Pr**THIRD, *khan_range(Re, Pr))


@NU_CYLINDER.method("zukauskas-isoflux", sources.via_khan("Zukauskas and Žiugžda (1985)"), case="isoflux")
def _zukauskas_isoflux(Re: Expr, Pr: Expr) -> Expr:
    return valid(0.29 * Re**0.6, Limit(Re, 1e3, 2e5), _air(Pr))


@NU_CYLINDER.method("sarma-sukhatme", sources.via_khan("Sarma and Sukhatme (1977)"), case="isoflux")
def _sarma_sukhatme(Re: Expr, Pr: Expr) -> Expr:
    return valid(0.62 * Re**0.505, Limit(Re, 1200, 4700), _air(Pr))


def _viscous(Nu: Expr, Pr: Expr, mu_ratio: Expr | None, *tested: float) -> Expr:
    """Multiply Nu by Pr^0.4·mu_ratio^¼. `tested` is the range of mu_ratio, if one is published."""
    if mu_ratio is None:
        return uncorrected(Nu * Pr**0.4, "mu_ratio")
    corrected = Nu * Pr**0.4 * mu_ratio**0.25
    return valid(corrected, Limit(mu_ratio, tested[0], tested[1])) if tested else corrected


def _water(Re: Expr, Pr: Expr, ours: bool = False) -> list[Limit]:
    from_water = "the fit is to data for water; in air at Re 1e4 it gives over 10% more than the default method"
    return [Limit(Re, 0.1, 1e5, ours=ours), Limit(Pr, 1, 15, advisory=from_water, ours=True)]


@NU_CYLINDER.method("whitaker", sources.transcribed("Whitaker (1972)"), FREE_STREAM)
def _whitaker(Re: Expr, Pr: Expr, mu_ratio: Expr | None = None) -> Expr:
    Nu = _viscous(0.4 * Re**0.5 + 0.06 * Re**TWO_THIRDS, Pr, mu_ratio, 0.25, 5.2)
    return valid(Nu, Limit(Re, 1, 1e5), Limit(Pr, 0.67, 300))


@NU_CYLINDER.method("sanitjai-goldstein", sources.one_transcription("Sanitjai and Goldstein (2004)"))
def _sanitjai_goldstein(Re: Expr, Pr: Expr) -> Expr:
    # This is the printed (6.5·e^(Re/5000))^−5, in a form that cannot overflow.
    wake = let("wake", (exp(-Re / 1000) / wrap(6.5) ** 5 + (0.031 * Re**0.8) ** -5) ** -0.2)
    Nu = 0.446 * Re**0.5 * Pr**0.35 + 0.528 * Pr**0.42 * wake
    return valid(Nu, Limit(Re, 2e3, 9e4), from_air(Pr, high=176))


@NU_CYLINDER.method("fand", sources.one_transcription("Fand (1965)"))
def _fand(Re: Expr, Pr: Expr) -> Expr:
    return valid((0.35 + 0.34 * Re**0.5 + 0.15 * Re**0.58) * Pr**0.3, *_water(Re, Pr))


@NU_CYLINDER.method("mcadams", sources.one_transcription("McAdams"))
def _mcadams(Re: Expr, Pr: Expr) -> Expr:
    return valid((0.35 + 0.56 * Re**0.52) * Pr**0.3, *_water(Re, Pr, ours=True))


@NU_CYLINDER.method(
    "perkins-leppert-1962", sources.one_transcription("Perkins and Leppert (1962)"), FREE_STREAM, case="isoflux"
)
def _perkins_leppert_1962(Re: Expr, Pr: Expr, mu_ratio: Expr | None = None) -> Expr:
    Nu = _viscous(0.30 * Re**0.5 + 0.10 * Re**0.67, Pr, mu_ratio, 0.25, 4)
    return valid(Nu, Limit(Re, 40, 1e5), Limit(Pr, 1, 300))


@NU_CYLINDER.method(
    "perkins-leppert-1964", sources.one_transcription("Perkins and Leppert (1964)"), FREE_STREAM, case="isoflux"
)
def _perkins_leppert_1964(Re: Expr, Pr: Expr, mu_ratio: Expr | None = None) -> Expr:
    return valid(_viscous(0.31 * Re**0.5 + 0.11 * Re**0.67, Pr, mu_ratio), Limit(Re, 2e3, 1.2e5), Limit(Pr, 1, 7))


# Each shape has its lowest Re, and then C and m by the highest Re of each band.
_SECTIONS: dict[str, tuple[float, dict[float, tuple[float, float]]]] = {
    "square": (5e3, {1e5: (0.102, 0.675)}),
    "diamond": (5e3, {1e5: (0.246, 0.588)}),
    "plate": (4e3, {1.5e4: (0.228, 0.731)}),
    "square-sparrow": (5e3, {6e4: (0.158, 0.66)}),
    "diamond-sparrow": (6e3, {6e4: (0.304, 0.59)}),
    "hexagon-face": (5200, {20400: (0.164, 0.638), 105000: (0.039, 0.78)}),
    "hexagon-corner": (4500, {90700: (0.150, 0.638)}),
    "plate-front": (1e4, {5e4: (0.667, 0.5)}),
    "plate-back": (7e3, {8e4: (0.191, 0.667)}),
}
NU_NONCIRCULAR = Relation(
    "NU_NONCIRCULAR(Re, Pr, shape, [extrapolate])",
    "Nu",
    """Mean Nusselt number of a bar in a gas, with Re on the width that faces the flow.
    square, diamond and plate are the older tables' values. The rest are the newer ones of Sparrow, Abraham and Tong,
    whose square is up to 35% higher.""",
    choice("shape", "Section (a plate stands normal to the flow)", *_SECTIONS),
    properties=FILM,
)
_SECTION_TABLES = sources.transcribed(
    "Older tables as in Çengel, and Sparrow, Abraham and Tong (2004) as in Incropera et al., 7th ed.",
    "one only for diamond, plate and plate-back",
)


@NU_NONCIRCULAR.only_method(_SECTION_TABLES)
def _noncircular(Re: Expr, Pr: Expr, shape: str) -> Expr:
    low, table = _SECTIONS[shape]
    C, m = constants("C m", Re, table) if len(table) > 1 else map(wrap, *table.values())
    gases = Limit(Pr, 0.6, 1, ours=True, explanation="This fit is for gases.")
    return valid(C * Re**m * Pr**THIRD, Limit(Re, low, max(table)), gases)


CD_CYLINDER = Relation(
    "CD_CYLINDER(Re, [method], [extrapolate])",
    "Cd",
    """Drag coefficient of a smooth cylinder, on the frontal area D·L.
    Roughness brings the drag crisis to a lower Re.""",
    properties=FILM,
)


_WIESELSBERGER = "Wieselsberger (1922), 16 points, Re 8 to 1.8e5"


@CD_CYLINDER.method(
    "sucker-brauer",
    sources.transcribed("Sucker and Brauer (1975)"),
    accuracy=sources.agreement(("3.3%", _WIESELSBERGER)),
)
def _sucker_brauer(Re: Expr) -> Expr:
    return valid(1.18 + 6.8 / Re**0.89 + 1.96 / Re**0.5 - 0.0004 * Re / (1 + 3.64e-7 * Re**2), Limit(Re, 1e-4, 2e5))


@CD_CYLINDER.method("khan", sources.KHAN, accuracy=sources.agreement(("23%", _WIESELSBERGER)))
def _khan_drag(Re: Expr) -> Expr:
    return let("friction", _khan_friction(Re)) + let("pressure", _khan_pressure(Re))


@CD_CYLINDER.method("khan-friction", sources.KHAN, case="friction drag alone")
def _khan_friction(Re: Expr) -> Expr:
    return valid(5.784 / Re**0.5, Limit(Re, 1, 2e5, ours=True))


@CD_CYLINDER.method("khan-pressure", sources.KHAN, case="pressure drag alone")
def _khan_pressure(Re: Expr) -> Expr:
    return valid(1.152 + 1.260 / Re, Limit(Re, 1, 2e5, ours=True))


@CD_CYLINDER.method(
    "sharpe",
    "P. Sharpe, CylinderDragFits: a fit to one textbook figure",
    accuracy=sources.agreement(
        ("7.9%", _WIESELSBERGER), ("18%", "his 15 points in the drag crisis, Re 2.2e5 to 8.1e5")
    ),
)
def _sharpe(Re: Expr) -> Expr:
    x = let("x", log10(Re))
    s = let("s", 1 / (1 + exp(-23.746086 * (x - 5.5766722))))
    before = let("u", log10(10 ** (1.0465189 - 0.6989492 * x) + 0.7044229 + 0.0846501 * x))
    after = let("v", -0.0823564 - 0.0457069 * ln(1 + exp(10 * (6.802023 - x))))
    return valid(10 ** ((1 - s) * before + s * after), Limit(Re, 0.1, 1e7))
