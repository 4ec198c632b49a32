"""TUBE_FLOW is a fluid in a tube whose wall, or whatever lies beyond a resistance, is at one temperature."""

from xlconvect import usual_spans
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol, let, where
from xlconvect.physics.exchangers import approach
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.physics.tube import NU_TUBE, dittus_boelter

from . import convection
from .bodies import D, L
from .bore import ROUGHNESS, Bore, gas_pressure_checks, without_wall_note
from .convection import Layer
from .problem import Problem, Variant
from .stream import Stream
from .whole_problem import SCOPE, outputs

m_dot, T_in, T_s, R_out, NTU = map(Symbol, ("m_dot", "T_in", "T_s", "R_out", "NTU"))
_STREAM = Stream("T_in")


def _tube(system: System, variant: Variant) -> None:
    bore, has_R_out = Bore(system, variant, _STREAM, m_dot, D), "R_out" in variant.given
    rise = system.step("rise", system.step("effectiveness", approach(NTU)) * (T_s - T_in))
    T_out = system.step("T_out", T_in + rise)
    T_mean = system.step("T_mean", (T_in + T_out) / 2)
    capacity = system.step("capacity", m_dot * _STREAM.look_up("cp", T_mean))
    Q = system.step("Q", capacity * rise)
    T_wall = system.step("T_wall", T_s - Q * R_out) if has_R_out else T_s
    layer = Layer(system, variant, _STREAM, T_wall, T_mean, _STREAM.within_phase(T_mean))
    fluid = layer.fluid
    Re = bore.reynolds(fluid)
    Nu = system.step("Nu", _nusselt(layer, Re))
    h = system.step("h", Nu * fluid.k / D)
    hA = system.step("hA", h * PI * D * L)
    UA = system.step("UA", hA / (1 + hA * R_out)) if has_R_out else hA
    NTU_tube = system.step("NTU_tube", UA / capacity)
    balance = system.step("balance", NTU - NTU_tube)
    system.find(NTU, balance, guess=NTU_tube, low=0, high=convection.NTU_SEARCH_REACH * NTU_tube, nearest=True)
    dP = system.step("dP", bore.pressure_gradient(fluid, Re, bore.speed(fluid.rho)) * L)

    # The wall is furthest from the inlet's temperature at the outlet, and the fluid is fastest at its hotter end.
    wall_at_outlet = system.step("T_wall_out", T_out + (T_s - T_out) * UA / hA) if has_R_out else T_s
    T_hot = system.step("T_hot", where(rise > 0, T_out, T_in))
    fastest = bore.speed(_STREAM.look_up("rho", T_hot), "_max")
    system.assume(*_STREAM.stays_in_phase(wall_at_outlet, wall_at_outlet, "T_s", name_of_wall="T_wall"))
    system.assume(*bore.flow_checks(fluid, fastest, T_hot))
    system.check_outputs(["Nu", "h", "Q", "T_out"], bore.unstirred(fluid, Re, Nu, T_mean, Q / hA))
    if not layer.is_liquid:
        system.assume(*gas_pressure_checks(dP, _STREAM.p))


def _nusselt(layer: Layer, Re: Expr) -> Expr:
    if layer.method.name in ("dittus-boelter", "dittus-boelter-cooled"):
        return dittus_boelter(Re, layer.fluid.Pr, let("n", where(T_s - T_in < 0, 0.3, 0.4)), D, L)
    if layer.is_liquid:
        return layer.nusselt(Re=Re, D=D, L=L)
    return without_wall_note(layer.uncorrected_nusselt(Re=Re, D=D, L=L))


class _Tube(Problem):
    scope = f"{SCOPE}, and dP is at most 10%† of p; in laminar flow, Ra^¼ ≤ 3·Nu†‡"
    streams = (_STREAM,)
    optional_outputs = ("f", "dP")
    noted_output = "dP"


TUBE_FLOW = _Tube(
    "TUBE_FLOW(fluid, m_dot, D, L, T_in, T_s, [output], [method], [R_out], [roughness], [p], [extrapolate])",
    """Heat transfer, outlet temperature and pressure drop of a fluid in a straight tube.
    Q = m_dot·cp·(T_s − T_in)·(1 − exp(−UA/(m_dot·cp))), with UA = 1/(1/(h·π·D·L) + R_out). The wall correction is for
    liquids only, and Dittus and Boelter's exponent follows the direction of the heat. f is F_TUBE's default.""",
    NU_TUBE,
    _tube,
    QUANTITIES["D"].but("Bore").usually(usual_spans.BORE),
    QUANTITIES["T_s"].but("Temperature of the wall or, with R_out, beyond it"),
    Quantity("R_out", "Resistance from the bore to T_s, for the whole tube", "K/W", Domain.NONNEGATIVE, omitted="0"),
    ROUGHNESS,
    outputs("Re", "Pr", "Nu", "h", "Q", "T_out", "f", "dP"),
)
