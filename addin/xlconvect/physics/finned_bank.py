"""These functions give the heat transfer and pressure drop of a bank of finned tubes."""

from xlconvect.equations.limits import Check, Limit, Require, valid
from xlconvect.equations.outcome import Status
from xlconvect.equations.tree import THIRD, Expr, bands, lesser, let, ln, where, wrap

from . import sources
from .declaring import BULK
from .fin_geometry import CIRCULAR, PLATES, Fins
from .finned_relation import STAGGERED_ONLY, FinnedRelation
from .quantities import QUANTITIES

_INCH = 0.0254
_MOST_PLATE_ROWS = 6
_METHOD = QUANTITIES["method"]
_WANG = sources.transcribed("Wang, Chi and Chang (2000)")
_ESDU = sources.one_transcription("ESDU 86022")
_KAYS = "Against three readings of Kays and London's chart for the surface CF-7.0-5/8J, it is"
_FITS = "Against the fits in NREL's System Advisor Model to Kays and London's measurements on"
_CIRCULAR_FITS, _PLATE_FITS = f"{_FITS} CF-8.8-1.0J(B), it is", f"{_FITS} 8.0-3/8T, it is"
_DIFFER = "The two methods for circular fins can differ by 45%"


NU_FINNED = FinnedRelation(
    "NU_FINNED(Re, Pr, fins, rows, [method], [extrapolate])",
    "Nu",
    """Mean Nusselt number of a bank of finned tubes, with Re on D and the speed in the narrowest gap.
    It gives h on the whole area, before the fins' efficiency. The data are for dry air, and these correlations are less
    sure than those for a plain tube.""",
    _METHOD.but(omitted="vdi for circular fins, and wang for plates"),
    properties=BULK,
)
DP_FINNED = FinnedRelation(
    "DP_FINNED(Re, rho, V_max, fins, rows, [method], [extrapolate])",
    "dP",
    """Pressure drop across a staggered bank of finned tubes, at constant properties.
    The two methods for circular fins can differ by 45%, and on the one measured bank that was tried both were 25%
    or more too high.""",
    _METHOD.but(omitted="esdu for circular fins, and wang for plates"),
    properties=BULK,
)


def _staggered_only(fins: Fins) -> list[Check]:
    message = "The fins are in line, and this correlation is for staggered banks alone."
    return (
        [] if fins.is_staggered else [Require(wrap(1).equals(0), message, status=Status.OUTSIDE, code=STAGGERED_ONLY)]
    )


def _tested(subject: Expr, low: float, high: float) -> Limit:
    return Limit(subject, low, high, advisory="the banks that were tested end there")


def _air(Pr: Expr) -> Limit:
    return Limit(Pr, 0.6, 1, advisory="the data are for air‡", ours=True)


@NU_FINNED.method(
    "vdi",
    sources.transcribed("Schmidt, VDI Heat Atlas", "one only for 1 and 3 staggered rows, and for banks in line"),
    accuracy=f"{_KAYS} −14% to −3%. {_CIRCULAR_FITS} −16% to −13%",
    case=CIRCULAR,
)
def _vdi(Re: Expr, Pr: Expr, fins: Fins, rows: Expr) -> Expr:
    C = let("C", bands(rows, {1: 0.2, 2: 0.33, 3: 0.36, 4: 0.38} if fins.is_staggered else {3: 0.2, 4: 0.22}))
    ratio = Limit(fins.area_ratio, 5, 30, explanation="(Φ is the whole area over that of the bare tube.)")
    return valid(C * Re**0.6 * fins.area_ratio**-0.15 * Pr**THIRD, Limit(Re, 1000, 1e5), ratio, _air(Pr))


@NU_FINNED.method(
    "briggs-young",
    sources.transcribed("Briggs and Young (1963)"),
    accuracy=f"{_KAYS} −4% to +17%. {_CIRCULAR_FITS} −17% to −9%",
    case=CIRCULAR,
)
def _briggs_young(Re: Expr, Pr: Expr, fins: Fins, rows: Expr) -> Expr:
    s, H, t, D = fins.spacing, fins.height, fins.t, fins.D
    shapes = [(s / H, 0.13, 0.63), (s / t, 1.01, 6.62), (H / D, 0.09, 0.69), (fins.S_T / D, 1.54, 8.23)]
    limits = [Limit(Re, 1100, 18000), Limit(rows, 4), *(_tested(*shape) for shape in shapes)]
    Nu = 0.134 * Re**0.681 * (s / H) ** 0.2 * (s / t) ** 0.1134 * Pr**THIRD
    return valid(Nu, *_staggered_only(fins), *limits, _air(Pr))


def _esdu_range(Re: Expr, fins: Fins) -> list[Check]:
    assert fins.D_fin is not None
    return [
        *_staggered_only(fins),
        Limit(Re, 5000, 5e4),
        _tested(let("fins_an_inch", _INCH / fins.pitch), 4, 11),
        _tested(fins.D, 0.0095, 0.051),
        _tested(fins.height, 0.0085, 0.0159),
        _tested(fins.D_fin / fins.D, 1.2, 2.4),
    ]


@NU_FINNED.method("esdu", _ESDU, accuracy=f"{_CIRCULAR_FITS} −17% to −12%", case=CIRCULAR)
def _esdu(Re: Expr, Pr: Expr, fins: Fins, rows: Expr) -> Expr:
    F = let("F", bands(rows, {1: 0.76, 2: 0.84, 3: 0.92, 4: 1}))
    shape = (fins.spacing / fins.height) ** 0.297 * (fins.S_T / fins.S_L) ** -0.091
    return valid(F * 0.242 * Re**0.658 * shape * Pr**THIRD, *_esdu_range(Re, fins), _air(Pr))


@DP_FINNED.method("esdu", _ESDU, accuracy=f"{_CIRCULAR_FITS} +37% to +72% for 4 to 6 rows. {_DIFFER}", case=CIRCULAR)
def _esdu_friction(Re: Expr, rho: Expr, V_max: Expr, fins: Fins, rows: Expr) -> Expr:
    shape = fins.area_ratio**0.504 * (fins.S_T / fins.D) ** -0.376 * (fins.S_L / fins.D) ** -0.546
    heads = 1 + fins.open_share**2 + rows * let("K", 4.567 * Re**-0.242 * shape)
    return valid(heads * rho * V_max**2 / 2, *_esdu_range(Re, fins))


@DP_FINNED.method(
    "robinson-briggs",
    sources.transcribed("Robinson and Briggs (1966)"),
    accuracy=f"{_CIRCULAR_FITS} +25% to +36%. {_DIFFER}",
    case=CIRCULAR,
)
def _robinson_briggs(Re: Expr, rho: Expr, V_max: Expr, fins: Fins, rows: Expr) -> Expr:
    s, H, t, D = fins.spacing, fins.height, fins.t, fins.D
    f = let("f", 9.465 * Re**-0.316 * (fins.S_T / D) ** -0.927 * (fins.S_T / fins.S_D) ** 0.515)
    shapes = [(s / H, 0.15, 0.19), (s / t, 3.75, 6.03), (H / D, 0.35, 0.56), (fins.S_T / D, 1.86, 4.6)]
    limits = [Limit(Re, 2000, 5e4), Limit(rows, 4), *(_tested(*shape) for shape in shapes)]
    return valid(4 * rows * f * rho * V_max**2 / 2, *_staggered_only(fins), *limits)


def _wang_range(Re: Expr, fins: Fins, rows: Expr) -> list[Check]:
    return [
        *_staggered_only(fins),
        Limit(Re, 300, 2e4),
        Limit(rows, high=_MOST_PLATE_ROWS, explanation="Extrapolation holds j and f at their values for 6 rows."),
        Limit(fins.D, 0.00635, 0.0136),
        Limit(fins.pitch, 0.001, 0.0087),
        Limit(fins.S_T, 0.0177, 0.0318),
        Limit(fins.S_L, 0.0124, 0.032),
    ]


@NU_FINNED.method(
    "wang",
    _WANG,
    accuracy=f"By its abstract, 88.6% of its data for j are within 15%. {_PLATE_FITS} −11% to +19% for 4 to 6 rows",
    case=PLATES,
)
def _wang(Re: Expr, Pr: Expr, fins: Fins, rows: Expr) -> Expr:
    P, D, D_h, S_T, S_L = fins.pitch, fins.D, fins.D_h, fins.S_T, fins.S_L
    x, N = let("x", ln(Re)), let("N", lesser(rows, _MOST_PLATE_ROWS))
    P1, P2 = let("P1", 1.9 - 0.23 * x), let("P2", -0.236 + 0.126 * x)
    one_row = 0.108 * Re**-0.29 * (S_T / S_L) ** P1 * (P / D) ** -1.084 * (P / D_h) ** -0.786 * (P / S_T) ** P2
    P3 = let("P3", -0.361 - 0.042 * N / x + 0.158 * ln(N * (P / D) ** 0.41))
    P4 = let("P4", -1.224 - 0.076 * (S_L / D_h) ** 1.42 / x)
    P5, P6 = let("P5", -0.083 + 0.058 * N / x), let("P6", -5.735 + 1.21 * ln(Re / N))
    deeper = 0.086 * Re**P3 * N**P4 * (P / D) ** P5 * (P / D_h) ** P6 * (P / S_T) ** -0.93
    return valid(let("j", where(rows < 2, one_row, deeper)) * Re * Pr**THIRD, *_wang_range(Re, fins, rows), _air(Pr))


@DP_FINNED.method(
    "wang",
    _WANG,
    accuracy=f"By its abstract, 85.1% of its data for f are within 15%. {_PLATE_FITS} +25% to +42%",
    case=PLATES,
)
def _wang_friction(Re: Expr, rho: Expr, V_max: Expr, fins: Fins, rows: Expr) -> Expr:
    P, D, S_T, S_L = fins.pitch, fins.D, fins.S_T, fins.S_L
    x, N = let("x", ln(Re)), let("N", lesser(rows, _MOST_PLATE_ROWS))
    F1 = let("F1", -0.764 + 0.739 * S_T / S_L + 0.177 * P / D - 0.00758 / N)
    F2, F3 = let("F2", -15.689 + 64.021 / x), let("F3", 1.696 - 15.695 / x)
    f = let("f", 0.0267 * Re**F1 * (S_T / S_L) ** F2 * (P / D) ** F3)
    return valid(f * 4 * rows * S_L / fins.D_h * rho * V_max**2 / 2, *_wang_range(Re, fins, rows))
