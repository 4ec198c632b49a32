"""FINNED_FLOW is a bank of finned tubes at one temperature. A coil shares its steps for the side with the fins."""

from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.function import Arguments, Method
from xlconvect.equations.limits import with_ways_out
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.system import Solution, System
from xlconvect.equations.tree import Expr, Symbol
from xlconvect.physics import fin_text, finned_relation
from xlconvect.physics.exchangers import approach
from xlconvect.physics.finned_bank import DP_FINNED, NU_FINNED
from xlconvect.physics.quantities import QUANTITIES

from . import convection
from .bodies import D, L
from .bore import gas_pressure_checks
from .flow import V, moving
from .problem import Problem, Variant
from .stream import Stream
from .whole_problem import SCOPE, outputs

rows, columns, T_in, T_s, R_in, NTU = map(Symbol, ("rows", "columns", "T_in", "T_s", "R_in", "NTU"))
OUTSIDE_STREAM = Stream("T_in")
FINNED_OUTPUTS = ("Re", "Nu", "h", "efficiency", "A", "UA", "m_dot", "Q", "T_out", "dP")
_WAYS_OUT = {"Re": "Change V, which sets Re.", "Φ": "Change the pitch or D_fin of the fins."}
FINNED_ARGUMENTS = (
    QUANTITIES["fluid"].but('Fluid between the fins, such as "air" or "air 60% RH at 25 °C"'),
    QUANTITIES["V"].but("Speed at the face, at the inlet"),
    QUANTITIES["L"].but("Finned length of one tube").usually(usual_spans.BANK_TUBE_LENGTH),
    NU_FINNED.params["method"],
)


class FinnedSide(NamedTuple):
    length: Symbol  # of all the tubes together
    capacity: Symbol
    UA: Symbol  # from the roots of the fins to the fluid between them


def finned_side(system: System, variant: Variant, T_mean: Expr) -> FinnedSide:
    """Add the steps for the fluid between the fins, with its properties at T_mean."""
    kind = variant.method.case
    fins = finned_relation.symbolic_fins(variant.words["layout"], kind)
    rho_in = system.step("rho_in", OUTSIDE_STREAM.look_up("rho", T_in))
    m_dot = system.step("m_dot", rho_in * V * columns * fins.S_T * L)
    length = system.step("length", rows * columns * L)
    A = system.step("A", fins.area * length)
    fluid = OUTSIDE_STREAM.properties(system, T_mean)
    V_max = system.step("V_max", V * rho_in / (fluid.rho * fins.open_share))
    Re = system.step("Re", fluid.rho * V_max * D / fluid.mu)
    Nu = system.step("Nu", with_ways_out(variant.method.body(Re=Re, Pr=fluid.Pr, fins=fins, rows=rows), _WAYS_OUT))
    h = system.step("h", Nu * fluid.k / D)
    if "fouling" in variant.given:
        h = system.step("h_fouled", 1 / (1 / h + Symbol("fouling")))
    efficiency = system.step("efficiency", fins.efficiency(h, Symbol("k_fin")))
    UA = system.step("UA_o", (1 - fins.fin_area / fins.area * (1 - efficiency)) * h * A)
    friction = finned_relation.default_for(kind, DP_FINNED.methods)
    drop = friction.body(Re=Re, rho=fluid.rho, V_max=V_max, fins=fins, rows=rows)
    dP = system.step("dP", with_ways_out(drop, _WAYS_OUT))

    system.assume(moving("a maker's data, since these correlations need a fan"))
    system.assume(OUTSIDE_STREAM.is_incompressible(system, V_max, T_mean))
    if not variant.is_liquid(OUTSIDE_STREAM):
        system.assume(*OUTSIDE_STREAM.is_continuum(system, fluid, fins.spacing))
        system.govern(dP, *gas_pressure_checks(dP, OUTSIDE_STREAM.p))
    return FinnedSide(length, system.step("capacity", m_dot * fluid.cp), UA)


def check_roots_stay_dry(
    system: System, variant: Variant, T_tubes: Symbol, T_leaving: Expr, outside_share: Expr
) -> None:
    """Check the fins' roots where they are furthest from T_in, which is where the fluid leaves the bank.

    It is at `T_leaving` there, and `outside_share` of the whole resistance lies between it and the roots.
    """
    T_root = system.step("T_root", T_leaving + (T_tubes - T_leaving) * outside_share)
    hottest = T_root if variant.is_liquid(OUTSIDE_STREAM) else Symbol("T_out")
    system.assume(*OUTSIDE_STREAM.stays_in_phase(T_root, hottest, T_tubes.name, name_of_wall="T_root"))


def _finned_flow(system: System, variant: Variant) -> None:
    rise = system.step("rise", system.step("effectiveness", approach(NTU)) * (T_s - T_in))
    T_out = system.step("T_out", T_in + rise)
    side = finned_side(system, variant, system.step("T_mean", (T_in + T_out) / 2))
    UA = system.step("UA", side.UA / (1 + side.UA * R_in) if "R_in" in variant.given else side.UA)
    NTU_bank = system.step("NTU_bank", UA / side.capacity)
    balance = system.step("balance", NTU - NTU_bank)
    system.find(NTU, balance, guess=NTU_bank, low=0, high=convection.NTU_SEARCH_REACH * NTU_bank)
    system.step("Q", side.capacity * rise)
    check_roots_stay_dry(system, variant, T_s, T_out, UA / side.UA)


class FinnedProblem(Problem):
    """Its System also starts from the dimensions in the text of its fins."""

    scope = f"a dry surface‡; {SCOPE}"
    streams: tuple[Stream, ...] = (OUTSIDE_STREAM,)
    optional_outputs: tuple[str, ...] = ("dP",)
    noted_output = "dP"
    has_native_form = False
    has_own_balance = True
    further_source = "Fin efficiency by Gardner (1945) or, for plates, Schmidt (1949). dP is DP_FINNED's default"

    def chosen(self, arguments: Arguments) -> Method:
        return finned_relation.method_for(arguments, self.methods)

    def unpacked(self, arguments: Arguments) -> Arguments:
        return {**arguments, **fin_text.dimensions(arguments["fins"])}

    def words_of(self, arguments: Arguments) -> dict[str, str]:
        return {"layout": fin_text.dimensions(arguments["fins"])["layout"]}

    def inputs_of(self, arguments: Arguments) -> list[str]:
        sizes = finned_relation.SIZES_OF[finned_relation.kind_of(arguments["fins"])]
        return [*super().inputs_of(arguments), *sizes, "k_fin"]

    def solve_afresh(self, arguments: Arguments) -> Solution:
        finned_relation.check_suits_fins(self.chosen(arguments), arguments["fins"], self.methods)
        return super().solve_afresh(arguments)


FINNED_FLOW = FinnedProblem(
    "FINNED_FLOW(fluid, V, fins, rows, columns, L, T_in, T_s, [output], [method], [R_in], [p], [extrapolate])",
    """Heat transfer, outlet temperature and pressure drop of a bank of finned tubes at one temperature.
    That suits condensing steam or a boiling refrigerant. Q = m_dot·cp·(T_s − T_in)·(1 − exp(−UA/(m_dot·cp))), with
    1/UA = 1/UA_o + R_in and UA_o = (1 − (A_fin/A)·(1 − efficiency))·h·A. The correlations are less sure than those for
    a plain tube, and CONV_COMPARE shows their spread. dP is always DP_FINNED's default, so compare that for its
    spread.""",
    NU_FINNED,
    _finned_flow,
    *FINNED_ARGUMENTS,
    QUANTITIES["T_s"].but("Temperature of the tubes or, with R_in, inside them"),
    Quantity(
        "R_in", "Resistance of the inside film and the wall, for the whole bank", "K/W", Domain.NONNEGATIVE, omitted="0"
    ),
    outputs(*FINNED_OUTPUTS),
)
