"""These functions give a tube bank's speed in the gaps, heat transfer and pressure drop."""

from collections.abc import Callable
from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.limits import Check, Limit, Require, note, valid, without_checks
from xlconvect.equations.quantity import Quantity
from xlconvect.equations.tree import (
    PI,
    THIRD,
    Expr,
    Symbol,
    Term,
    constants,
    exp,
    interpolate,
    let,
    name_of,
    sqrt,
    where,
)

from . import sources
from .cylinder import from_air, uncorrected, wall_corrected
from .declaring import BULK, FILM, Relation, definition
from .plate import NU_PLATE
from .quantities import QUANTITIES


class _Pitches(NamedTuple):
    """These are the pitches over the diameter: `a` across the flow, `b` along it and `c` on the diagonal."""

    a: Expr
    b: Expr
    c: Expr
    staggered: bool
    no_overlap: list[Check]

    def by_gap(self, across: Term, diagonal: Term) -> Term:
        """Pick `across` or `diagonal`, according to where the narrowest gap is."""
        return where(self.c < (self.a + 1) / 2, diagonal, across) if self.staggered else across


def _pitches(layout: str, D: Expr, S_T: Expr, S_L: Expr) -> _Pitches:
    a, b = let("a", S_T / D), let("b", S_L / D)
    c, staggered = let("c", sqrt((a / 2) ** 2 + b**2)), layout == "staggered"
    spacings = [S_T / D, let("the diagonal pitch/D", c), 2 * S_L / D] if staggered else [S_T / D, S_L / D]
    message = "is not above 1, so the tubes touch or overlap. Pitches are from centre to centre."
    return _Pitches(a, b, c, staggered, [Require(spacing > 1, message, spacing) for spacing in spacings])


# Only the ratios of D and the pitches count here, so all may be in mm. A pitch in mm beside a D in m is a slip.
_PITCHES = [
    QUANTITIES[name].usually(usual_spans.PITCH.only_where(Symbol(name) > 100 * Symbol("D"))) for name in ("S_T", "S_L")
]


@definition("V_MAX_BANK(V, layout, D, S_T, S_L, [extrapolate])", "V_max", *_PITCHES)
def V_MAX_BANK(V: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr) -> Expr:
    """Speed in the narrowest gap of a tube bank."""
    a, _, c, _, no_overlap = pitches = _pitches(layout, D, S_T, S_L)
    return valid(pitches.by_gap(V * a / (a - 1), V * a / (2 * (c - 1))), *no_overlap)


NU_BANK = Relation(
    "NU_BANK(Re, Pr, layout, D, S_T, S_L, [rows], [method], [Pr_s], [extrapolate])",
    "Nu",
    "Mean Nusselt number of a tube bank, row factor included, with Re on V_max and D.",
    *_PITCHES,
)
BANK_ROW_FACTOR = Relation(
    "BANK_ROW_FACTOR(rows, layout, [method])",
    Quantity("F", "Row factor"),
    "Nusselt number of a shallow bank over that of a deep one. It is published for Re above 1000.",
)
RowCorrection = Callable[[Expr, Expr, str, Expr | None], Expr]


def _as_deep_bank(Nu: Expr, rows: int) -> Expr:
    message = (
        f"rows is not given, so the bank is taken as deep ({rows} rows or more). With 4 rows, Nu is about 10% less."
    )
    return valid(Nu, note(message))


def _add_row_factors(
    name: str, source: str, counts: list[int], inline: list[float], staggered: list[float]
) -> RowCorrection:
    """Add a table of row factors, and return the function that applies it to a deep bank's Nu."""

    @BANK_ROW_FACTOR.method(name, source)
    def factor(rows: Expr, layout: str) -> Expr:
        return interpolate(rows, dict(zip(counts, inline if layout == "inline" else staggered, strict=True)))

    def apply(Nu: Expr, Re: Expr, layout: str, rows: Expr | None) -> Expr:
        if rows is None:
            return _as_deep_bank(Nu, counts[-1])
        F = let("F", factor(rows, layout))
        message = "the row factors are published above that, and this one takes [{less:2}%|a share] off"
        return valid(F * Nu, Limit(Re, 1000, advisory=message, when=F < 0.98, figures={"less": 100 * (1 - F)}))

    return apply


_CENGEL = sources.cengel("Zukauskas (1987)")
_CENGEL_ROWS = _add_row_factors(
    "zukauskas",
    _CENGEL,
    [1, 2, 3, 4, 5, 7, 10, 13, 16],
    [0.70, 0.80, 0.86, 0.90, 0.93, 0.96, 0.98, 0.99, 1],
    [0.64, 0.76, 0.84, 0.89, 0.93, 0.96, 0.98, 0.99, 1],
)


@NU_BANK.method("zukauskas", _CENGEL, BULK)
def _zukauskas(
    Re: Expr, Pr: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr, rows: Expr | None = None, Pr_s: Expr | None = None
) -> Expr:
    a, b, _, staggered, no_overlap = _pitches(layout, D, S_T, S_L)
    n: Term = 0.36
    if staggered:
        r = (a / b) ** 0.2
        C, m = constants("C m", Re, {500: (1.04, 0.4), 1e3: (0.71, 0.5), 2e5: (0.35 * r, 0.6), 2e6: (0.031 * r, 0.8)})
    else:
        C, m = constants("C m", Re, {100: (0.9, 0.4), 1e3: (0.52, 0.5), 2e5: (0.27, 0.63), 2e6: (0.033, 0.8)})
        n = let("n", where(Re <= 2e5, 0.36, 0.4))
    Nu = _CENGEL_ROWS(wall_corrected(C * Re**m * Pr**n, Pr, Pr_s), Re, layout, rows)
    return valid(Nu, *no_overlap, Limit(Re, high=2e6), from_air(Pr, high=500))


_INCROPERA = sources.incropera("Zukauskas (1972)")
_INCROPERA_ROWS = _add_row_factors(
    "zukauskas-incropera",
    _INCROPERA,
    [1, 2, 3, 4, 5, 7, 10, 13, 16, 20],
    [0.70, 0.80, 0.86, 0.90, 0.92, 0.95, 0.97, 0.98, 0.99, 1],
    [0.64, 0.76, 0.84, 0.89, 0.92, 0.95, 0.97, 0.98, 0.99, 1],
)


@NU_BANK.method("zukauskas-incropera", _INCROPERA, BULK)
def _zukauskas_incropera(
    Re: Expr, Pr: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr, rows: Expr | None = None, Pr_s: Expr | None = None
) -> Expr:
    a, b, _, staggered, checks = _pitches(layout, D, S_T, S_L)
    if staggered:
        middle = where(a / b < 2, 0.35 * (a / b) ** 0.2, 0.40)
        C, m = constants("C m", Re, {100: (0.90, 0.40), 1e3: (0.51, 0.5), 2e5: (middle, 0.60), 2e6: (0.022, 0.84)})
    else:
        C, m = constants("C m", Re, {100: (0.80, 0.40), 1e3: (0.51, 0.5), 2e5: (0.27, 0.63), 2e6: (0.021, 0.84)})
        checks.append(Limit(S_T / S_L, 0.7, when=(Re > 1e3) & (Re <= 2e5)))
    Nu = _INCROPERA_ROWS(wall_corrected(C * Re**m * Pr**0.36, Pr, Pr_s), Re, layout, rows)
    return valid(Nu, *checks, Limit(Re, 10, 2e6), from_air(Pr, high=500))


# This table gives C and m by layout, then by a, and then by b.
# fmt: off
_GRIMISON: dict[str, dict[float, dict[float, tuple[float, float]]]] = {
    "inline": {
        1.25: {1.25: (.348, .592), 1.5: (.367, .586), 2: (.418, .570), 3: (.290, .601)},
        1.5: {1.25: (.275, .608), 1.5: (.250, .620), 2: (.299, .602), 3: (.357, .584)},
        2: {1.25: (.100, .704), 1.5: (.101, .702), 2: (.229, .632), 3: (.374, .581)},
        3: {1.25: (.0633, .752), 1.5: (.0678, .744), 2: (.198, .648), 3: (.286, .608)},
    },
    "staggered": {
        1.25: {1.25: (.518, .556), 1.5: (.451, .568), 2: (.404, .572), 3: (.310, .592)},
        1.5: {1: (.497, .558), 1.25: (.505, .554), 1.5: (.460, .562), 2: (.416, .568), 3: (.356, .580)},
        2: {0.9: (.446, .571), 1.125: (.478, .565), 1.25: (.519, .556), 1.5: (.452, .568), 2: (.482, .556),
            3: (.440, .562)},
        3: {0.6: (.213, .636), 0.9: (.401, .581), 1.125: (.518, .560), 1.25: (.522, .562), 1.5: (.488, .568),
            2: (.449, .570), 3: (.428, .574)},
    },
}
# fmt: on


def _add_grimison(name: str, constant: float, author: str) -> None:
    source = sources.transcribed(author, "one only for the in-line table")
    with_rows = _add_row_factors(
        name,
        source,
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
        [0.64, 0.80, 0.87, 0.90, 0.92, 0.94, 0.96, 0.98, 0.99, 1],
        [0.68, 0.75, 0.83, 0.89, 0.92, 0.95, 0.97, 0.98, 0.99, 1],
    )

    @NU_BANK.method(name, source, FILM)
    def equation(Re: Expr, Pr: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr, rows: Expr | None = None) -> Expr:
        a, b, _, staggered, no_overlap = _pitches(layout, D, S_T, S_L)
        columns = {
            at: let(f"N{i}", interpolate(b, {row: C * Re**m for row, (C, m) in column.items()}))
            for i, (at, column) in enumerate(_GRIMISON[layout].items(), 1)
        }
        # The staggered columns start at different b, and both columns on either side of a must reach it.
        b_min = let("b_min", where(a < 1.5, 1.25, where(a < 2, 1, where(a < 3, 0.9, 0.6)))) if staggered else 1.25
        Nu = with_rows(constant * let("N", interpolate(a, columns)) * Pr**THIRD, Re, layout, rows)
        table = _pitch_limits(a, 1.25, 3), _pitch_limits(b, b_min, 3)
        return valid(Nu, *no_overlap, Limit(Re, 2000, 40000), from_air(Pr), *table)


def _pitch_limits(ratio: Expr, low: Expr | float, high: float | None = None) -> Limit:
    meaning = {"a": "S_T/D", "b": "S_L/D", "c": "the diagonal pitch over D"}[name_of(ratio)]
    return Limit(ratio, low, high, explanation=f"({name_of(ratio)} is {meaning}.)")


_add_grimison("grimison", 1.13, "Grimison (1937)")
_add_grimison("grimison-holman", 1.11, "Grimison (1937), with Holman's constants")


@NU_BANK.method("gnielinski", sources.transcribed("Gnielinski, VDI Heat Atlas", "one only for the wall factor"), BULK)
def _gnielinski(
    Re: Expr, Pr: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr, rows: Expr | None = None, Pr_s: Expr | None = None
) -> Expr:
    a, b, c, staggered, no_overlap = pitches = _pitches(layout, D, S_T, S_L)
    void = let("ψ", where(b < 1, 1 - PI / (4 * a * b), 1 - PI / (4 * a)) if staggered else 1 - PI / (4 * a))
    approach = pitches.by_gap((a - 1) / a, 2 * (c - 1) / a)  # V over V_max
    Re_void = let("Re_ψ", Re * approach * PI / (2 * void))
    single = 0.3 + let("G", without_checks(NU_PLATE.stated("gnielinski", Re=Re_void, Pr=Pr)))
    f_A = let("f_A", 1 + 2 / (3 * b) if staggered else 1 + 0.7 * (b / a - 0.3) / (void**1.5 * (b / a + 0.7) ** 2))
    if rows is None:
        Nu = _as_deep_bank(2 / PI * f_A * single, 10)
    else:
        Nu = 2 / PI * let("F", where(rows < 10, (1 + (rows - 1) * f_A) / rows, f_A)) * single
    Nu = uncorrected(Nu, "Pr_s") if Pr_s is None else Nu * (Pr / Pr_s) ** let("n", where(Pr > Pr_s, 0.25, 0.11))
    return valid(Nu, *no_overlap, Limit(Re_void, 10, 1e6), Limit(Pr, 0.6, 1000))


_ESDU_BANDS: dict[str, dict[float, tuple[float, float]]] = {
    "inline": {300: (0.742, 0.431), 2e5: (0.211, 0.651), 2e6: (0.116, 0.700)},
    "staggered": {300: (1.309, 0.360), 2e5: (0.273, 0.635), 2e6: (0.124, 0.700)},
}
_ESDU_ROWS = {  # from 3 rows to 10
    "inline": (0.8479, 0.8957, 0.9306, 0.9551, 0.9724, 0.9839, 0.9902, 1),
    "staggered": (0.8593, 0.8984, 0.9268, 0.9482, 0.9650, 0.9777, 0.9868, 1),
}


@NU_BANK.method("esdu", sources.one_transcription("ESDU 73031"), BULK)
def _esdu(
    Re: Expr, Pr: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr, rows: Expr | None = None, Pr_s: Expr | None = None
) -> Expr:
    a, _, _, staggered, no_overlap = _pitches(layout, D, S_T, S_L)
    C, m = constants("C m", Re, _ESDU_BANDS[layout])
    Nu = wall_corrected(C * Re**m * Pr**0.34, Pr, Pr_s, power=0.26)
    if rows is None:
        Nu = _as_deep_bank(Nu, 10)
    else:
        Nu = valid(let("F", interpolate(rows, dict(enumerate(_ESDU_ROWS[layout], 3)))) * Nu, Limit(rows, 3))
    return valid(Nu, *no_overlap, Limit(Re, 10, 2e6), _pitch_limits(a, 1 if staggered else 1.2, 4))


DP_BANK = Relation(
    "DP_BANK(Re, rho, V_max, layout, D, S_T, S_L, rows, [method], [extrapolate])",
    "dP",
    "Pressure drop across a tube bank, at constant properties.",
    *_PITCHES,
    properties=BULK,
)


@DP_BANK.method("gaddis-gnielinski", sources.transcribed("Gaddis and Gnielinski (1985)", "one only for diagonal gaps"))
def _gaddis(Re: Expr, rho: Expr, V_max: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr, rows: Expr) -> Expr:
    a, b, c, staggered, checks = pitches = _pitches(layout, D, S_T, S_L)
    gap, n, weight = a, rows, 1 / a**2
    if staggered:
        gap, n = let("e", pitches.by_gap(a, c)), let("n", pitches.by_gap(rows, where(rows > 1, rows - 1, 1)))
        weight = let("w", pitches.by_gap(weight, (2 * (c - 1) / (a * (a - 1))) ** 2))
        turbulent = (2.5 + 1.2 / (a - 0.85) ** 1.08 + 0.4 * (b / a - 1) ** 3 - 0.01 * (a / b - 1) ** 3) / Re**0.25
        F = 1 - exp(-(Re + 200) / 1000)
        checks += [_pitch_limits(b, 0.6, 3), _pitch_limits(c, 1.25)]
    else:
        form = (0.22 + 1.2 * (1 - 0.94 / b) ** 0.6 / (a - 0.85) ** 1.3) * 10 ** (0.47 * (b / a - 1.5))
        turbulent = (form + 0.03 * (a - 1) * (b - 1)) / Re ** (0.1 * b / a)
        F = 1 - exp(-(Re + 1000) / 2000)
        checks += [_pitch_limits(b, 1.2, 3)]
    laminar = 280 * PI * ((sqrt(b) - 0.6) ** 2 + 0.75) / ((4 * a * b - PI) * gap**1.6 * Re)
    ends = let("f_n", where(rows < 10, (1 / rows - 0.1) * weight, 0))
    dP = n * 0.5 * rho * V_max**2 * (let("ξ_l", laminar) + (let("ξ_t", turbulent) + ends) * let("F", F))
    deep = Limit(rows, 5, advisory="the data are for deeper banks")
    return valid(dP, Limit(Re, 1, 3e5), _pitch_limits(a, 1.25, 3), *checks, deep)


@DP_BANK.method("jakob", sources.transcribed("Jakob (1938)"), FILM)
def _jakob(Re: Expr, rho: Expr, V_max: Expr, layout: str, D: Expr, S_T: Expr, S_L: Expr, rows: Expr) -> Expr:
    a, b, _, staggered, no_overlap = _pitches(layout, D, S_T, S_L)
    if staggered:
        f = (0.25 + 0.118 / (a - 1) ** 1.08) / Re**0.16
    else:
        f = (0.044 + 0.08 * b / (a - 1) ** (0.43 + 1.13 / b)) / Re**0.15
    return valid(2 * let("f", f) * rho * V_max**2 * rows, *no_overlap, Limit(Re, 2000, 40000))


DP_BANK_CHART = Relation(
    "DP_BANK_CHART(f, chi, rows, rho, V_max)",
    "dP",
    "Pressure drop across a tube bank, with f and χ read from Zukauskas's charts.",
    Quantity("f", "Friction factor from the chart"),
    Quantity("chi", "Correction factor χ from the chart"),
    properties=BULK,
)
DP_BANK_CHART.only_method(_INCROPERA)(lambda f, chi, rows, rho, V_max: rows * f * chi * 0.5 * rho * V_max**2)
