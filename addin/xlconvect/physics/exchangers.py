"""These functions relate an exchanger's effectiveness to its NTU, and give the factor F on its log-mean difference."""

import math
from collections.abc import Callable

from xlconvect.equations.limits import Limit, Require, valid, without_checks
from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.roots import root
from xlconvect.equations.special import gamma_series, sum_of_gamma_products
from xlconvect.equations.tree import Expr, Term, exp, greater, lesser, let, ln, solved, sqrt, tanh, where, wrap

from . import sources
from .declaring import Relation
from .differences import streams_keep_direction

_SMALL = 1e-5  # below this, 1 − exp(−x) and ln(1 − x) would lose digits, so their series are used
_NEGLIGIBLE = 1e-12
_LARGEST_CROSS_NTU = 1e6  # the series needs some 20·√NTU terms
_SOURCE = sources.transcribed("Kays and London; for unmixed cross flow, the series of Mason (1954)")
_EXACT_FLOWS = ("counter", "parallel", "cross", "cross-cmax-mixed", "cross-cmin-mixed", "shell")
_FLOW = choice("flow", "Arrangement", *_EXACT_FLOWS[:3], "cross-approx", *_EXACT_FLOWS[3:])
_PASSES = Quantity("passes", "Number of shells or passes, in overall counterflow", domain=Domain.COUNT, omitted="1")
_ARRANGEMENTS = """cross has both streams unmixed, and cross-approx is a fit to it that is up to 3.8% off. shell has
    one shell and an even number of tube passes."""


def approach(x: Expr) -> Expr:
    """Return 1 − exp(−x): the share of its first difference that a stream loses beside a wall at one temperature."""
    return where(x < _SMALL, x - x**2 / 2, 1 - exp(-x))


def _saturating(x: Expr, rate: Expr) -> Expr:
    """Return (1 − exp(−x·rate))/rate, which is x where the rate is 0."""
    return where(x * rate < _SMALL, x * (1 - x * rate / 2), (1 - exp(-(x * rate))) / rate)


def _before_saturating(y: Expr, rate: Expr) -> Expr:
    return where(y * rate < _SMALL, y * (1 + y * rate / 2), -ln(1 - y * rate) / rate)


def _before_approach(y: Expr) -> Expr:
    return where(y < _SMALL, y + y**2 / 2, -ln(1 - y))


def _counterflow(N: Expr, Cr: Expr, name: str = "g") -> Expr:
    g = let(name, _saturating(N, 1 - Cr))
    return g / (1 + Cr * g)


def _counterflow_ntu(effectiveness: Expr, Cr: Expr, name: str) -> Expr:
    return _before_saturating(let(name, effectiveness / (1 - Cr * effectiveness)), 1 - Cr)


def _shell_root(Cr: Expr) -> Expr:
    return let("s", sqrt(1 + Cr**2))


def effectiveness_of_unit(flow: str, N: Expr, Cr: Expr) -> Expr:
    """Return the effectiveness of one shell or pass with N transfer units."""
    match flow:
        case "counter":
            return _counterflow(N, Cr)
        case "parallel":
            return _saturating(N, 1 + Cr)
        case "cross":
            series = where(Cr * N < _NEGLIGIBLE, approach(N), gamma_series(N, Cr * N) / (Cr * N))
            return valid(series, Require(N <= _LARGEST_CROSS_NTU, "is above 1e6, the most for cross flow.", N))
        case "cross-approx":
            return approach(let("x", N**0.22 * _saturating(N**0.78, Cr)))
        case "cross-cmax-mixed":
            return _saturating(let("y", approach(N)), Cr)
        case "cross-cmin-mixed":
            return approach(let("x", _saturating(N, Cr)))
    s = _shell_root(Cr)
    slope = let("y", tanh(N * s / 2))
    return 2 * slope / ((1 + Cr) * slope + s)


def in_counterflow(unit: Expr, Cr: Expr, passes: Expr) -> Expr:
    """Join equal units in counterflow. Each is worth a length of counterflow, and those lengths add up."""
    finite = where(unit < 1, unit, 1 - _NEGLIGIBLE)  # a perfect unit would be worth an endless length
    return _counterflow(let("N_c", passes * _counterflow_ntu(finite, Cr, "g_1")), Cr, "g_n")


HX_EFFECTIVENESS = Relation(
    "HX_EFFECTIVENESS(NTU, Cr, [flow], [passes])",
    "effectiveness",
    f"""Effectiveness of a heat exchanger, from its NTU.
    {_ARRANGEMENTS} series(a, b) is the sum of P(n, a)·P(n, b) from n = 1, where P is the regularised lower gamma
    function.""",
    _FLOW,
    _PASSES,
)


@HX_EFFECTIVENESS.only_method(_SOURCE)
def _effectiveness(NTU: Expr, Cr: Expr, flow: str, passes: Expr | None = None) -> Expr:
    if passes is None or flow == "counter":
        return effectiveness_of_unit(flow, NTU, Cr)
    return in_counterflow(let("ε_1", effectiveness_of_unit(flow, let("N_1", NTU / passes), Cr)), Cr, passes)


def _search(effectiveness_at: Callable[[float, float], float]) -> Callable[[float, float], float]:
    """Make the function that finds the NTU of an arrangement whose equation cannot be turned round."""

    def ntu(wanted: float, Cr: float) -> float:
        if wanted < _NEGLIGIBLE:
            return wanted
        high = wanted
        while effectiveness_at(high, Cr) < wanted:
            if high > _LARGEST_CROSS_NTU:
                raise ConvectError("Cross flow would need an NTU above 1e6 for this. Use counterflow, or more passes.")
            high *= 4
        return root(lambda N: effectiveness_at(N, Cr) - wanted, high / 4, high, 1e-14)

    return ntu


def _unmixed(N: float, Cr: float) -> float:
    return -math.expm1(-N) if Cr * N < _NEGLIGIBLE else sum_of_gamma_products(N, Cr * N) / (Cr * N)


def _approximately_unmixed(N: float, Cr: float) -> float:
    return -math.expm1(N**0.22 * math.expm1(-Cr * N**0.78) / Cr if Cr > _NEGLIGIBLE else -N)


def _ntu_and_most(flow: str, unit: Expr, Cr: Expr) -> tuple[Expr, Term]:
    """Return the NTU of one shell or pass of this effectiveness, and the effectiveness of an endless one."""
    match flow:
        case "parallel":
            return _before_saturating(unit, 1 + Cr), 1 / (1 + Cr)
        case "cross":
            return solved("inverse", _search(_unmixed), unit, Cr), 1
        case "cross-approx":
            return solved("inverse", _search(_approximately_unmixed), unit, Cr), 1
        case "cross-cmax-mixed":
            return _before_approach(let("y", _before_saturating(unit, Cr))), _saturating(wrap(1), Cr)
        case "cross-cmin-mixed":
            most = where(Cr < _SMALL, 1, 1 - exp(-1 / Cr))
            return _before_saturating(let("x", _before_approach(unit)), Cr), most
    s = _shell_root(Cr)
    slope = let("y", s * unit / (2 - (1 + Cr) * unit))
    return where(slope < _SMALL, 2 * slope, ln((1 + slope) / (1 - slope))) / s, 2 / (1 + Cr + s)


def _ntu(effectiveness: Expr, Cr: Expr, flow: str, passes: Expr | None, remedy: str) -> Expr:
    if flow == "counter":
        return _counterflow_ntu(effectiveness, Cr, "g")
    unit = effectiveness
    if passes is not None:
        unit = let("ε_1", _counterflow(let("N_c1", _counterflow_ntu(effectiveness, Cr, "g") / passes), Cr, "g_u"))
    N, most_of_unit = _ntu_and_most(flow, unit, Cr)
    if isinstance(most_of_unit, Expr):
        most = let("ε_max", most_of_unit if passes is None else in_counterflow(let("ε_∞", most_of_unit), Cr, passes))
        message = f"cannot be reached in {flow} flow: at this Cr, no size gives [more than {{most:4}}|so much]."
        N = valid(N, Require(effectiveness < most, message, effectiveness, figures={"most": most}, remedy=remedy))
    return N if passes is None else passes * N


HX_NTU = Relation(
    "HX_NTU(effectiveness, Cr, [flow], [passes])",
    "NTU",
    f"""NTU that a heat exchanger needs for an effectiveness.
    {_ARRANGEMENTS} inverse(ε, Cr) is the NTU at which HX_EFFECTIVENESS gives ε for one pass.""",
    _FLOW,
    _PASSES,
)


@HX_NTU.only_method(_SOURCE)
def _ntu_for(effectiveness: Expr, Cr: Expr, flow: str, passes: Expr | None = None) -> Expr:
    N = _ntu(effectiveness, Cr, flow, passes, "Lower the effectiveness, or use more passes or counterflow.")
    return valid(N, Require(effectiveness < 1, "cannot be reached by an exchanger of any size.", effectiveness))


LMTD_FACTOR = Relation(
    "LMTD_FACTOR(Th_in, Th_out, Tc_in, Tc_out, flow, [passes])",
    Quantity("F", "Factor on the log-mean difference"),
    """Factor F in Q = UA·F·LMTD, where the LMTD is that of counterflow.
    It is the NTU that counterflow needs over the NTU that this flow needs. The stream whose temperature changes more is
    C_min. cross has both streams unmixed, and shell an even number of tube passes in each shell. inverse(ε, Cr) is the
    NTU at which HX_EFFECTIVENESS gives ε for one pass.""",
    choice("flow", "Arrangement", *_EXACT_FLOWS),
    _PASSES,
)


@LMTD_FACTOR.only_method(_SOURCE)
def _factor(Th_in: Expr, Th_out: Expr, Tc_in: Expr, Tc_out: Expr, flow: str, passes: Expr | None = None) -> Expr:
    fall, rise = let("dT_h", greater(Th_in - Th_out, 0)), let("dT_c", greater(Tc_out - Tc_in, 0))
    larger, span = let("dT", greater(fall, rise)), Th_in - Tc_in
    # These have a value even for impossible temperatures, since a formula tries all its checks at once.
    effectiveness = let("effectiveness", where(span > 0, larger / span, 0))
    Cr = let("Cr", where(larger > 0, lesser(fall, rise) / larger, 0))
    remedy = "Use more passes, or bring Th_out and Tc_out back towards their inlets."
    needed = let("N", _ntu(effectiveness, Cr, flow, passes, remedy))
    F = let("N_counter", _counterflow_ntu(effectiveness, Cr, "g")) / needed
    ratio = where(Cr > 0, F, 1)
    cross = "so the temperatures cross or meet, which no exchanger can do."
    steep = "F is so steep there that a small change in a temperature spoils the design; use more passes"
    possible = [
        *streams_keep_direction(Th_in, Th_out, Tc_in, Tc_out),
        Require(Th_in - Tc_out > 0, f"is not below Th_in, {cross}", Tc_out),
        Require(Th_out - Tc_in > 0, f"is not above Tc_in, {cross}", Th_out),
    ]
    return valid(ratio, *possible, Limit(let("factor", without_checks(ratio)), 0.75, advisory=steep))
