"""These functions are for the solid in the stream: lumped cooling, pin fins, layers, radiation and surface balance."""

from xlconvect import usual_spans
from xlconvect.equations.limits import Limit, Require, note, valid
from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.equations.quantity import KELVIN, Domain, Quantity, choice
from xlconvect.equations.roots import root
from xlconvect.equations.tree import PI, Expr, Symbol, exp, let, ln, solved, sqrt, tanh, where, wrap

from .declaring import Relation, definition
from .quantities import QUANTITIES

SIGMA = 5.670374419e-8
_BALANCE = "Energy balance"
_H = QUANTITIES["h"].but(domain=Domain.POSITIVE)
_BODY_ARGUMENTS = (
    QUANTITIES["rho"].but("Density of the solid"),
    Quantity("c", "Specific heat of the solid", "J/(kg·K)"),
    Quantity("Lc", "Volume over surface area", "m"),
    QUANTITIES["k"].but("Conductivity of the solid", omitted="the Biot number is not checked"),
)
LUMPED_TIME = Relation(
    "LUMPED_TIME(T_i, T_f, T_inf, h, rho, c, Lc, [k], [extrapolate])",
    "time",
    "Time for a body of uniform temperature to go from T_i to T_f.",
    _H,
    *_BODY_ARGUMENTS,
)
LUMPED_TEMP = Relation(
    "LUMPED_TEMP(time, T_i, T_inf, h, rho, c, Lc, [k], [extrapolate])",
    "T",
    "Temperature of a body of uniform temperature after a time.",
    *_BODY_ARGUMENTS,
)


def _with_biot_limit(value: Expr, h: Expr, Lc: Expr, k: Expr | None) -> Expr:
    if k is None:
        return valid(value, note("k of the solid is not given, so Bi ≤ 0.1 cannot be checked."))
    explanation = "The body is not at one temperature: solve the conduction inside it."
    return valid(value, Limit(let("Bi", h * Lc / k), high=0.1, explanation=explanation))


@LUMPED_TIME.only_method(_BALANCE)
def _time(T_i: Expr, T_f: Expr, T_inf: Expr, h: Expr, rho: Expr, c: Expr, Lc: Expr, k: Expr | None = None) -> Expr:
    between = ((T_i - T_f) * (T_f - T_inf) > 0) | T_f.equals(T_i)
    reached = Require(between, "is never reached: it must lie from T_i towards T_inf, and short of T_inf.", T_f)
    time = where(T_f.equals(T_i), 0, rho * c * Lc / h * ln((T_i - T_inf) / (T_f - T_inf)))
    return _with_biot_limit(valid(time, reached), h, Lc, k)


@LUMPED_TEMP.only_method(_BALANCE)
def _temperature(
    time: Expr, T_i: Expr, T_inf: Expr, h: Expr, rho: Expr, c: Expr, Lc: Expr, k: Expr | None = None
) -> Expr:
    return _with_biot_limit(T_inf + (T_i - T_inf) * exp(-h * time / (rho * c * Lc)), h, Lc, k)


_FIN_ARGUMENTS = (
    _H,
    QUANTITIES["D"].usually(usual_spans.TUBE),
    QUANTITIES["k"].but("Conductivity of the fin"),
    choice("tip", "Tip condition", "adiabatic", "convective"),
)
Q_PIN_FIN = Relation(
    "Q_PIN_FIN(h, D, k, T_b, T_inf, [L], [tip], [extrapolate])",
    "Q",
    "Heat rate from a pin fin.",
    QUANTITIES["L"].but(omitted="an infinite fin").usually(usual_spans.PIN_LENGTH),
    *_FIN_ARGUMENTS,
)
FIN_EFFICIENCY = Relation(
    "FIN_EFFICIENCY(h, D, k, L, [tip], [extrapolate])",
    Quantity("eta", "Fin efficiency"),
    "Efficiency of a pin fin. A convective tip counts as area.",
    QUANTITIES["L"].usually(usual_spans.PIN_LENGTH),
    *_FIN_ARGUMENTS,
)
FIN_THEORY = "One-dimensional fin theory"


def _fraction_of_infinite_fin(h: Expr, D: Expr, k: Expr, L: Expr, tip: str | None) -> tuple[Expr, Expr]:
    """Return the heat rate as a fraction of an infinite fin's, and m."""
    m = let("m", sqrt(4 * h / (k * D)))
    if tip == "convective":
        return (tanh(m * L) + h / (m * k)) / (1 + h / (m * k) * tanh(m * L)), m
    return tanh(m * L), m


@Q_PIN_FIN.only_method(FIN_THEORY)
def _pin(h: Expr, D: Expr, k: Expr, T_b: Expr, T_inf: Expr, L: Expr | None = None, tip: str | None = None) -> Expr:
    M = let("M", sqrt(h * PI * D * k * PI * D**2 / 4) * (T_b - T_inf))
    if L is not None:
        return M * _fraction_of_infinite_fin(h, D, k, L, tip)[0]
    if tip:
        raise ConvectError("An infinite fin has no tip. Give L, or leave tip out.", VALUE)
    return valid(M, note("L is not given, so the fin is taken as infinitely long. That is 30% too high at mL = 1."))


@FIN_EFFICIENCY.only_method(FIN_THEORY)
def _efficiency(h: Expr, D: Expr, k: Expr, L: Expr, tip: str) -> Expr:
    fraction, m = _fraction_of_infinite_fin(h, D, k, L, tip)
    return fraction / (m * (L + D / 4 if tip == "convective" else L))


@definition("H_RADIATION(emissivity, T_s, T_surr)", "h_rad")
def H_RADIATION(emissivity: Expr, T_s: Expr, T_surr: Expr) -> Expr:
    """Coefficient of radiation from a grey surface to large surroundings, on the difference T_s − T_surr."""
    surface, surroundings = let("θ_s", T_s + KELVIN), let("θ_surr", T_surr + KELVIN)
    return emissivity * let("σ", SIGMA) * (surface + surroundings) * (surface**2 + surroundings**2)


# Only the ratio of the two lengths counts, so both may be in mm. The ground around a pipe may be of any thickness.
_MIXES_UNITS = Symbol("thickness") > 10 * Symbol("D")
_IS_GROUND = (Symbol("k") >= 0.3) & (Symbol("k") <= 6)
_LAYER = usual_spans.INSULATION.only_where(_MIXES_UNITS & ~_IS_GROUND)


@definition(
    "R_CYLINDER(D, thickness, k, L, [extrapolate])",
    Quantity("R", "Thermal resistance", "K/W", Domain.NONNEGATIVE),
    QUANTITIES["D"].but("Diameter inside the layer"),
    Quantity("thickness", "Thickness of the layer", "m", Domain.NONNEGATIVE, usual=_LAYER),
    QUANTITIES["k"].but("Conductivity of the layer"),
)
def R_CYLINDER(D: Expr, thickness: Expr, k: Expr, L: Expr) -> Expr:
    """Thermal resistance of a cylindrical layer, such as a pipe's wall or insulation."""
    return ln(1 + 2 * thickness / D) / (2 * PI * k * L)


T_SURFACE = Relation(
    "T_SURFACE(h, T_inf, [q_in], [emissivity], [T_surr], [R], [T_back])",
    "T_s",
    """Temperature at which a surface's absorbed heat, convection, radiation and conduction balance.
    quartic(a, U, q) is the T in kelvin that solves a·T⁴ + U·T = q.""",
    Quantity("R", "Resistance from the surface to T_back", "m²·K/W", omitted="no conduction"),
    Quantity("T_back", "Temperature behind R, given with R", "°C", Domain.TEMPERATURE),
)


def _quartic(a: float, U: float, q: float) -> float:
    """Return the T that solves a·T⁴ + U·T = q. Where none is physical, the result is negative or an error."""
    if q <= 0 or not a:
        return q / U if U or q else 0 / a
    # Either term alone would need a higher T than both together, so each gives an upper bound.
    by_radiation = (q / a) ** 0.25
    by_conductance = q / U if U else q / a + 1
    return root(lambda T: a * T**4 + U * T - q, 0, 1.001 * min(by_radiation, by_conductance))


@T_SURFACE.only_method(_BALANCE)
def _surface(
    h: Expr,
    T_inf: Expr,
    q_in: Expr | None = None,
    emissivity: Expr | None = None,
    T_surr: Expr | None = None,
    R: Expr | None = None,
    T_back: Expr | None = None,
) -> Expr:
    U, gain = h, wrap(0) if q_in is None else q_in
    if R is not None and T_back is not None:
        U, gain = let("U", h + 1 / R), gain + (T_back - T_inf) / R
    elif R is not None or T_back is not None:
        raise ConvectError("R and T_back come together. Give both, or neither.", VALUE)
    if emissivity is None:
        notes = [] if T_surr is None else [note("T_surr has no effect, because no emissivity is given.")]
        return valid(T_inf + gain / U, *notes)
    a = let("a", emissivity * let("σ", SIGMA))
    q = let("q", gain + U * (T_inf + KELVIN) + a * ((T_inf if T_surr is None else T_surr) + KELVIN) ** 4)
    return solved("quartic", _quartic, a, U, q) - KELVIN
