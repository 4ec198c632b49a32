"""A station is one metre of a line, at the temperature that its contents have there."""

from dataclasses import replace

from xlconvect import usual_spans
from xlconvect.equations.limits import Limit, Require, checks_in, without_checks
from xlconvect.equations.quantity import Domain, Kind, Quantity
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol, wrap
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.physics.solids import R_CYLINDER
from xlconvect.physics.tube import NU_TUBE

from . import loss, stakes
from .bodies import CYLINDER, METRE_OF_PIPE, D, L
from .bore import ROUGHNESS, Bore
from .problem import Problem, Variant
from .stream import AMBIENT, Stream
from .surface import Inside, surface_loss

CONTENTS = Stream("T_in", "_i")
T_bulk, m_dot_i, t_wall, k_wall = map(Symbol, ("T_bulk", "m_dot_i", "t_wall", "k_wall"))
HAS_A_BORE = Require(D - 2 * t_wall > 0, "is half of D or more, so it leaves no bore.", t_wall)

INSULATION_K = loss.LAYER_K.usually(usual_spans.INSULATION_K)
_ANY_LINE = replace(usual_spans.LINE_LENGTH, high=None)  # a very large length is a way to ask where a line settles
# The arguments that the functions for a line share.
PIPE_ARGUMENTS = (
    QUANTITIES["fluid"].but('Fluid outside the pipe, such as "air"'),
    Quantity("fluid_i", 'Fluid inside the pipe, such as "water"', kind=Kind.TEXT),
    Quantity("p_i", "Absolute pressure inside the pipe", "Pa", omitted="101325"),
    QUANTITIES["p"].but("Absolute pressure outside the pipe", omitted="101325"),
    QUANTITIES["T_inf"].but("Temperature of the fluid outside"),
    loss.WIND,
    loss.PIPE_DIAMETER,
    loss.THICKNESS,
    INSULATION_K,
)
FLOW_ARGUMENTS = (
    Quantity("m_dot_i", "Mass flow rate in the pipe", "kg/s"),
    Quantity("k_wall", "Conductivity of the pipe's wall", "W/(m·K)"),
    QUANTITIES["L"].but("Length of the line").usually(_ANY_LINE),
    ROUGHNESS,
)


def _station(system: System, variant: Variant) -> None:
    system.assume(HAS_A_BORE)
    D_i = system.step("D_i", D - 2 * t_wall)
    bore = Bore(system, variant, CONTENTS, m_dot_i, D_i)
    fluid = CONTENTS.properties(system, T_bulk)
    Re_i = bore.reynolds(fluid)
    correlation = NU_TUBE.stated(Re=Re_i, Pr=fluid.Pr, wall="isothermal", D=D_i, L=L)
    Nu_i = system.step("Nu_i", without_checks(correlation))
    h_i = system.step("h_i", Nu_i * fluid.k / D_i)
    R_film = system.step("R_film", 1 / (h_i * PI * D_i))
    R_wall = system.step("R_wall", R_CYLINDER.stated(D=D_i, thickness=t_wall, k=k_wall, L=wrap(1)))
    surface_loss(system, variant, METRE_OF_PIPE, Inside(T_bulk, system.step("R_in", R_film + R_wall)))
    system.step("T_wall", T_bulk - Symbol("Q") * R_film)
    V_i = bore.speed(fluid.rho)
    system.step("gradient", bore.pressure_gradient(fluid, Re_i, V_i))

    system.assume(*bore.flow_checks(fluid, V_i, T_bulk))
    limits = [check for check in checks_in(correlation) if isinstance(check, Limit)]
    limits.append(bore.unstirred(fluid, Re_i, Nu_i, T_bulk, Symbol("Q") * R_film))
    system.check_outputs(["h_i"], *limits)
    stake = system.step("Q_if_inside_doubled", _percent_if_film_doubled(R_film))
    system.check_outputs(["Q", "T_s"], *(stakes.weighed(limit, "inside", stake) for limit in limits))


def _percent_if_film_doubled(R_film: Expr) -> Expr:
    conductance = (Symbol("h") + Symbol("h_rad")) * Symbol("A")  # of the outer surface
    return 100 * (R_film / 2) * conductance / ((Symbol("R") - R_film / 2) * conductance + 1)


class _Station(Problem):
    streams = (AMBIENT, CONTENTS)
    has_native_form = False


STATION = _Station(
    "STATION(fluid, V, D, L, T_inf, emissivity, T_in, T_bulk, fluid_i, m_dot_i, t_wall, k_wall, [thickness], [k], "
    "[p_i], [roughness], [T_surr], [p])",
    "Heat loss of a metre of a line.",
    CYLINDER.heat,
    _station,
    *PIPE_ARGUMENTS,
    *FLOW_ARGUMENTS,
    Quantity("T_bulk", "Temperature of the contents at the station", "°C", Domain.TEMPERATURE),
)
