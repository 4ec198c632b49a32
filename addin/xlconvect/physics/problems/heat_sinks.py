"""These functions are for a heat sink of plates or pins in a duct, so that all of the flow passes between its fins."""

from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.limits import Limit, Require, with_ways_out
from xlconvect.equations.outcome import VALUE, ConvectError, Status
from xlconvect.equations.quantity import KELVIN, Domain, Quantity
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol, exp, greater, lesser, let, sqrt, tanh, where
from xlconvect.physics import channel
from xlconvect.physics.bank import DP_BANK, NU_BANK, V_MAX_BANK
from xlconvect.physics.exchangers import approach
from xlconvect.physics.fins import FIN_K, FIN_STRAIGHT
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.physics.solids import FIN_EFFICIENCY

from .bodies import D, L, W
from .bore import gas_pressure_checks, without_wall_note
from .flow import HIGHEST_EXCESS
from .problem import Problem, Variant
from .stream import Properties, Stream
from .whole_problem import SCOPE, outputs

flow, H, t, n, k, T_in, Q, rise = map(Symbol, ("flow", "H", "t", "n", "k", "T_in", "Q", "rise"))
rows, columns, t_base, A_source = map(Symbol, ("rows", "columns", "t_base", "A_source"))
_COOLANT = Stream("T_in")
_LAMINAR_UP_TO = 2300
_LONG_BASE_NOTED, _LONG_BASE_REFUSED = 5, 15  # percent of R
_BASE_SCOPE = f"a narrow base adds at most {_LONG_BASE_NOTED}%† or {_LONG_BASE_REFUSED}%‡ to R"
_PIN_WAYS_OUT = {
    "Re": "Change the flow, which sets Re.",
    "a": "Change columns or D: S_T is W/columns.",
    "b": "Change rows or D: S_L is L/rows.",
}


class _Coolant(NamedTuple):
    m_dot: Symbol
    capacity: Symbol
    T_mean: Symbol
    fluid: Properties


def _coolant(system: System) -> _Coolant:
    """Add the energy balance, which gives the temperature at which the properties are taken."""
    m_dot = system.step("m_dot", system.step("rho_in", _COOLANT.look_up("rho", T_in)) * flow)
    T_mean = system.step("T_mean", T_in + rise / 2)
    fluid = _COOLANT.properties(system, T_mean, "_f", Pr="Pr")
    capacity = system.step("capacity", m_dot * fluid.cp)
    system.step("T_out", T_in + Q * system.step("R_flow", 1 / capacity))
    balance = system.step("balance", capacity * rise - Q)
    system.find(rise, balance, guess=Q / capacity, low=-T_in - KELVIN, high=HIGHEST_EXCESS)
    return _Coolant(m_dot, capacity, T_mean, fluid)


def _base_resistance(system: System, variant: Variant, R_fins: Expr) -> Expr:
    """Return the resistance from the hottest point of a centred source to the fins, by Lee, Song, Au and Moran."""
    across = t_base / (k * W * L)
    if "A_source" not in variant.given:
        return across
    system.assume(Require(A_source <= W * L, "is larger than the base, W·L.", A_source))
    share = let("e", sqrt(A_source / (W * L)))
    radius = let("r", sqrt(W * L / PI))
    eigenvalue = let("λ", PI + 1 / (share * sqrt(PI)))
    x, y = let("x", tanh(eigenvalue * t_base / radius)), let("y", eigenvalue * PI * k * radius * R_fins)
    return across + (1 - share) * (x + y) / ((1 + x * y) * k * sqrt(PI * A_source))


def _peak_over_mean(side: Expr, source: Expr, reach: Expr) -> Expr:
    """Treat one side of the base as a fin that is heated along a centred length. `reach` is its 1/m."""
    escaping = (exp(-source / (2 * reach)) - exp((source / 2 - side) / reach)) / (1 - exp(-side / reach))
    return side / source * (1 - escaping)


def _check_base_is_near_square(system: System, R_fins: Expr, R: Symbol) -> None:
    """The base's equation knows only its area. Along a narrow base the heat has further to go, so R is higher."""
    reach = let("reach", sqrt(R_fins * W * L * k * t_base))
    narrow, source = let("narrow", lesser(W, L)), let("source", sqrt(A_source))
    across = let("across", lesser(source, narrow))
    oblong = _peak_over_mean(narrow, across, reach) * _peak_over_mean(W * L / narrow, A_source / across, reach)
    square = _peak_over_mean(sqrt(W * L), source, reach) ** 2
    missed = system.step("long_base", where(t_base > 0, 100 * R_fins * (oblong - square) / R, 0))
    message = "The base is taken as square, and along one this narrow the true R may be [{missed:2}% |]higher‡."
    remedy = "Bring W and L nearer to each other, or raise t_base."
    for status, most in ((Status.OUTSIDE, _LONG_BASE_REFUSED), (Status.NOTE, _LONG_BASE_NOTED)):
        system.govern(R, Require(missed <= most, message, status=status, figures={"missed": missed}, remedy=remedy))


def _add_base(system: System, variant: Variant, coolant: _Coolant, R_fins: Symbol) -> None:
    """Add R and the base's temperature, and check what that temperature does."""
    if "t_base" in variant.given:
        R = system.step("R", R_fins + system.step("R_base", _base_resistance(system, variant, R_fins)))
        if "A_source" in variant.given:
            _check_base_is_near_square(system, R_fins, R)
    elif "A_source" in variant.given:
        raise ConvectError("A_source needs t_base, since the heat spreads through the base.", VALUE)
    else:
        R = system.step("R", R_fins)
    T_base = system.step("T_base", T_in + Q * R)
    hottest = T_base if variant.is_liquid(_COOLANT) else coolant.T_mean
    system.assume(*_COOLANT.stays_in_phase(T_base, hottest, "Q, flow", name_of_wall="T_base"))
    system.assume(*usual_spans.SINK_TEMPERATURE.checks(T_base))
    too_cold = "No base above absolute zero can take in this much heat."
    system.assume(Require(T_base >= -KELVIN, too_cold, remedy="Check Q, or raise the flow."))


def _check_flow(system: System, variant: Variant, coolant: _Coolant, V: Expr, gap: Expr) -> None:
    system.assume(_COOLANT.is_incompressible(system, V, coolant.T_mean, set_by="flow"))
    if not variant.is_liquid(_COOLANT):
        system.assume(*_COOLANT.is_continuum(system, coolant.fluid, gap))
        system.govern(Symbol("dP"), *gas_pressure_checks(Symbol("dP"), _COOLANT.p))


def _plate_sink(system: System, variant: Variant) -> None:
    system.assume(
        Require(n >= 2, "leaves no channel. There must be at least 2 fins.", n),
        Require(n * t < W, "is not below W, so the fins leave no space. Lower n or t.", n * t),
    )
    coolant = _coolant(system)
    fluid = coolant.fluid
    b = system.step("b", (W - n * t) / (n - 1))
    G = system.step("G", coolant.m_dot / ((n - 1) * b * H))
    D_h = system.step("D_h", 2 * b * H / (b + H))
    Re = system.step("Re", G * D_h / fluid.mu)
    Nu = system.step("Nu", channel.NU_CHANNEL.stated(Re_b=system.step("Re_b", G * b**2 / (fluid.mu * L)), Pr=fluid.Pr))
    h = system.step("h", Nu * fluid.k / b)
    efficiency = system.step("efficiency", FIN_STRAIGHT.stated(h=h, t=t, k=k, L=H, tip="adiabatic"))
    _add_base(system, variant, coolant, system.step("R_fins", 1 / (efficiency * h * 2 * (n - 1) * H * L)))

    friction = system.step("f_app", channel.apparent_friction(Re, D_h, L, let("α", lesser(b, H) / greater(b, H))))
    blocked = let("B", 1 - let("σ", (n - 1) * b / W) ** 2)
    dP = system.step("dP", (0.42 * blocked + 4 * friction * L / D_h + blocked**2) * G**2 / (2 * fluid.rho))

    remedy = "Lower the flow, or add fins."
    laminar = Limit(Re, high=_LAMINAR_UP_TO, ours=True, explanation="The model is for laminar flow.", remedy=remedy)
    system.govern(Nu, laminar, Limit(b / H, high=0.25, advisory="the model is for narrow channels‡", ours=True))
    system.govern(dP, laminar)
    _check_flow(system, variant, coolant, G / fluid.rho, b)


def _pins_are_apart(layout: str) -> list[Require]:
    across, along = W / columns, L / rows
    nearest = lesser(sqrt((across / 2) ** 2 + along**2), 2 * along) if layout == "staggered" else along
    return [
        Require(across > D, "is not above D, so the pins touch. Lower D or columns.", across),
        Require(nearest > D, "puts the rows so close that the pins touch. Lower D or rows.", along),
    ]


def _pin_sink(system: System, variant: Variant) -> None:
    layout = variant.words["layout"]
    system.assume(*_pins_are_apart(layout))
    coolant = _coolant(system)
    fluid = coolant.fluid
    S_T, S_L = system.step("S_T", W / columns), system.step("S_L", L / rows)
    pitches: dict[str, Expr | str] = {"layout": layout, "D": D, "S_T": S_T, "S_L": S_L}
    V = system.step("V", coolant.m_dot / (fluid.rho * W * H))
    V_max = system.step("V_max", V_MAX_BANK.stated(V=V, **pitches))
    Re = system.step("Re", fluid.rho * V_max * D / fluid.mu)
    in_a_bank = without_wall_note(variant.method.body(Re=Re, Pr=fluid.Pr, rows=rows, **pitches))
    Nu = system.step("Nu", with_ways_out(in_a_bank, _PIN_WAYS_OUT))
    h = system.step("h", Nu * fluid.k / D)
    efficiency = system.step("efficiency", FIN_EFFICIENCY.stated(h=h, D=D, k=k, L=H, tip="adiabatic"))
    pins = let("N", rows * columns)
    UA = system.step("UA", h * (efficiency * pins * PI * D * H + W * L - pins * PI * D**2 / 4))
    NTU = system.step("NTU", UA / coolant.capacity)
    _add_base(system, variant, coolant, system.step("R_fins", 1 / (coolant.capacity * approach(NTU))))
    drop = DP_BANK.stated(Re=Re, rho=fluid.rho, V_max=V_max, rows=rows, **pitches)
    system.step("dP", with_ways_out(drop, _PIN_WAYS_OUT))

    system.govern(Nu, Limit(H / D, 5, advisory="the floor and the roof slow the flow past such short pins‡", ours=True))
    _check_flow(system, variant, coolant, V_max, D)


class _Sink(Problem):
    streams = (_COOLANT,)
    answer = "T_base"
    optional_outputs = ("dP",)
    noted_output = "dP"
    has_own_balance = True
    further_source = "The base by Lee, Song, Au and Moran (1995)"
    no_root = "No outlet temperature above absolute zero and below 1e5 °C gives this Q. Check Q, or raise the flow."


class _PlateSink(_Sink):
    scope = f"Re ≤ 2300‡; b/H ≤ 0.25†‡; {_BASE_SCOPE}; {SCOPE}"
    accuracy = (
        "It was not held against measurements. Nu is −4% to +1% from a numerical solution, and the base −8% to +12% "
        "from the exact series for a square one"
    )


class _PinSink(_Sink):
    scope = f"H/D ≥ 5†‡; {_BASE_SCOPE}; {SCOPE}"
    default_method = "esdu"
    accuracy = (
        "It was not held against measurements. Against 43 coarse CFD cases, R is −14% to +1% off, and dP −60% to +76%"
    )


_ARGUMENTS = (
    Quantity(
        "flow", "Volume flow at the inlet, all of which passes between the fins", "m³/s", usual=usual_spans.SINK_FLOW
    ),
    QUANTITIES["W"].but("Width of the base, across the flow").usually(usual_spans.SINK),
    QUANTITIES["L"].but("Length of the base, along the flow").usually(usual_spans.SINK),
    Quantity("H", "Height of the fins above the base", "m", usual=usual_spans.FIN_HEIGHT),
    FIN_K.but("Conductivity of the sink"),
    Quantity("t_base", "Thickness of the base", "m", Domain.NONNEGATIVE, omitted="none", usual=usual_spans.SINK_BASE),
    Quantity("A_source", "Area of a centred source", "m²", omitted="the whole base", usual=usual_spans.SINK_SOURCE),
    outputs("R", "T_base", "T_out", "Re", "h", "efficiency", "dP"),
)
_DUCTED = """All of the flow must pass between the fins; an open sink does worse. R is from the hottest point of the
    base to T_in. The model was not held against measurements."""

PLATE_SINK = _PlateSink(
    "PLATE_SINK(fluid, flow, W, L, H, t, n, k, T_in, Q, [output], [t_base], [A_source], [p], [extrapolate])",
    f"""Resistance, base temperature and pressure drop of a ducted heat sink with plate fins.
    {_DUCTED} The fins give 1/(efficiency·h·2·(n − 1)·H·L), where h is on the inlet's
    difference and so includes the warming of the fluid. Re is on the hydraulic diameter of a channel.""",
    channel.NU_CHANNEL,
    _plate_sink,
    Quantity("n", "Number of fins", domain=Domain.COUNT),
    *_ARGUMENTS,
)
PIN_SINK = _PinSink(
    "PIN_SINK(fluid, flow, layout, W, L, H, D, rows, columns, k, T_in, Q, [output], [method], [t_base], [A_source], "
    "[p], [extrapolate])",
    f"""Resistance, base temperature and pressure drop of a ducted heat sink with round pins.
    {_DUCTED} The pins are a tube bank with S_T = W/columns and S_L = L/rows, and no wall
    correction. The floor has the pins' h‡, and dP is DP_BANK's default.""",
    NU_BANK,
    _pin_sink,
    QUANTITIES["D"].but("Diameter of a pin").usually(usual_spans.TUBE),
    QUANTITIES["layout"].but("Layout of the pins"),
    QUANTITIES["columns"].but("Number of pins in a row"),
    *_ARGUMENTS,
)
