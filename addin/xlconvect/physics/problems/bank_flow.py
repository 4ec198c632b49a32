"""BANK_FLOW is a tube bank at one wall temperature. Its properties depend on its outlet temperature, and so on NTU."""

from xlconvect import usual_spans
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol
from xlconvect.physics.bank import DP_BANK, NU_BANK, V_MAX_BANK
from xlconvect.physics.declaring import FILM
from xlconvect.physics.exchangers import approach
from xlconvect.physics.groups import FLOW_REGIME
from xlconvect.physics.quantities import QUANTITIES

from . import convection
from .bodies import CYLINDER, D, L
from .flow import V, moving
from .problem import HEAT_OUTPUTS, Problem, Variant
from .stream import Stream
from .whole_problem import outputs

S_T, S_L, rows, columns, T_in, T_s, NTU = map(Symbol, ("S_T", "S_L", "rows", "columns", "T_in", "T_s", "NTU"))
_STREAM = Stream("T_in")
_ALTERNATIVE = "CYLINDER_LOSS for a single tube"


def _bank(system: System, variant: Variant) -> None:
    at_film = variant.method.properties == FILM
    pitches: dict[str, Expr | str] = {"layout": variant.words["layout"], "D": D, "S_T": S_T, "S_L": S_L}
    rho_in = system.step("rho_in", _STREAM.look_up("rho", T_in))
    m_dot = system.step("m_dot", rho_in * V * columns * S_T * L)
    A = system.step("A", PI * D * L * rows * columns)
    V_gap = system.step("V_gap", V_MAX_BANK.stated(V=V, **pitches))

    effectiveness = system.step("effectiveness", approach(NTU))
    rise = system.step("rise", effectiveness * (T_s - T_in))
    T_out = system.step("T_out", T_in + rise)
    T_mean = system.step("T_mean", (T_in + T_out) / 2)
    T_ref = _STREAM.within_phase((T_s + T_mean) / 2 if at_film else T_mean)
    layer = convection.Layer(system, variant, _STREAM, T_s, T_mean, T_ref)
    fluid = layer.fluid
    V_max = system.step("V_max", V_gap * rho_in / fluid.rho)
    Re = system.step("Re", fluid.rho * V_max * D / fluid.mu)
    correlation = layer.nusselt(Re=Re, rows=rows, **pitches)
    Nu_bank = system.step("Nu_bank", correlation)
    capacity = system.step("capacity", m_dot * (_STREAM.look_up("cp", T_mean) if at_film else fluid.cp))
    NTU_bank = system.step("NTU_bank", Nu_bank * fluid.k / D * A / capacity)
    balance = system.step("balance", NTU - NTU_bank)
    system.find(NTU, balance, guess=NTU_bank, low=0, high=convection.NTU_SEARCH_REACH * NTU_bank, nearest=True)

    h = system.step("h", NTU * capacity / A)  # in a step this lies between the two bands, and the balance still closes
    system.step("Nu", h * D / fluid.k)
    system.step("Q", capacity * rise)
    system.step("LMTD", rise / NTU)
    system.step("regime", FLOW_REGIME.stated(geometry="cylinder", Re=Re))
    system.step("dP", DP_BANK.stated(Re=Re, rho=fluid.rho, V_max=V_max, rows=rows, **pitches))

    system.assume(moving(_ALTERNATIVE))
    system.govern(balance, *layer.phase_checks(), *layer.flow_checks(V_max, D))
    system.govern(balance, convection.note_between_bands(balance / NTU))
    film = layer.film()
    Ra = convection.rayleigh(system, film, T_s - T_mean, D)
    h_free = system.step("h_free", convection.free_nusselt(Ra, film, CYLINDER.free_shape) * film.fluid.k / D)
    both = convection.parts(system, correlation, h, h_free, fluid.k, film, D)
    convection.check_buoyancy(system, Nu_bank, h, both.combined(CYLINDER.n), _ALTERNATIVE)


class _Bank(Problem):
    streams = (_STREAM,)
    optional_outputs = ("dP",)
    noted_output = "dP"


BANK_FLOW = _Bank(
    "BANK_FLOW(fluid, V, layout, D, S_T, S_L, rows, columns, L, T_in, T_s, [output], [method], [p], [extrapolate])",
    """Heat transfer, outlet temperature and pressure drop of a tube bank at one wall temperature.
    V is the speed at the inlet. V_max is scaled by inlet over reference density, so that mass is conserved, and the
    energy balance takes cp at the mean of inlet and outlet. The regime is that of a single cylinder at this Re.""",
    NU_BANK,
    _bank,
    QUANTITIES["L"].but("Tube length").usually(usual_spans.BANK_TUBE_LENGTH),
    QUANTITIES["D"].usually(usual_spans.TUBE),
    QUANTITIES["S_T"].usually(usual_spans.PITCH),
    QUANTITIES["S_L"].usually(usual_spans.PITCH),
    outputs(*HEAT_OUTPUTS, "m_dot", "V_max", "T_out", "LMTD", "dP"),
)
