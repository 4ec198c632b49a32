"""This glossary gives the meaning, the unit and the possible values of every argument and result."""

from xlconvect import usual_spans
from xlconvect.equations.quantity import Domain, Kind, Quantity, choice

ATMOSPHERE = 101325.0
GRAVITY = 9.80665


def _temperatures(**meanings: str) -> list[Quantity]:
    return [Quantity(name, meaning, "°C", Domain.TEMPERATURE) for name, meaning in meanings.items()]


H_UNIT = "W/(m²·K)"
_ALL = [
    Quantity("Re", "Reynolds number"),
    Quantity("Pr", "Prandtl number"),
    Quantity("Pe", "Péclet number"),
    Quantity("Ra", "Rayleigh number", domain=Domain.NONNEGATIVE),
    Quantity("Nu", "Nusselt number", domain=Domain.NONNEGATIVE),
    Quantity("St", "Stanton number", domain=Domain.NONNEGATIVE),
    Quantity("Bi", "Biot number", domain=Domain.NONNEGATIVE),
    Quantity("Cf", "Skin-friction coefficient", domain=Domain.NONNEGATIVE),
    Quantity("Cd", "Drag coefficient", domain=Domain.NONNEGATIVE),
    Quantity("Re_crit", "Reynolds number at transition, 1e5 to 3e6", omitted="5e5 (1e5 for mills)"),
    Quantity("Pr_s", "Prandtl number at the wall, for the methods that use it", omitted="no wall correction"),
    Quantity("V", "Speed of the approaching flow", "m/s", Domain.NONNEGATIVE),
    Quantity("V_max", "Speed in the narrowest gap", "m/s", Domain.NONNEGATIVE),
    Quantity("L", "Length", "m"),
    Quantity("W", "Width across the flow", "m"),
    Quantity("D", "Diameter", "m"),
    Quantity("x", "Distance from the leading edge", "m"),
    Quantity("A", "Surface area", "m²", Domain.NONNEGATIVE),
    Quantity("S_T", "Pitch across the flow", "m"),
    Quantity("S_L", "Pitch along the flow", "m"),
    Quantity("rows", "Number of rows along the flow", domain=Domain.COUNT, omitted="a deep bank"),
    Quantity("columns", "Number of tubes in a row", domain=Domain.COUNT),
    Quantity("theta", "Angle from the front stagnation point", "°", Domain.ANGLE),
    Quantity("rho", "Density", "kg/m³"),
    Quantity("mu", "Dynamic viscosity", "Pa·s"),
    Quantity("nu", "Kinematic viscosity", "m²/s"),
    Quantity("k", "Thermal conductivity", "W/(m·K)"),
    Quantity("cp", "Specific heat", "J/(kg·K)"),
    Quantity("alpha", "Thermal diffusivity", "m²/s"),
    Quantity("beta", "Expansion coefficient", "1/K", Domain.ANY),
    Quantity("p", "Absolute pressure", "Pa", omitted="101325"),
    Quantity("dP", "Pressure drop", "Pa", Domain.NONNEGATIVE),
    Quantity("drag", "Drag force", "N", Domain.NONNEGATIVE),
    Quantity("h", "Heat transfer coefficient", H_UNIT, Domain.NONNEGATIVE),
    Quantity("Q", "Heat rate from the surface into the fluid", "W", Domain.ANY),
    Quantity("h_forced", "Coefficient of forced convection alone", H_UNIT, Domain.NONNEGATIVE),
    Quantity("h_free", "Coefficient of free convection alone", H_UNIT, Domain.NONNEGATIVE),
    Quantity("h_rad", "Coefficient of radiation", H_UNIT, Domain.NONNEGATIVE),
    Quantity("Q_conv", "Heat rate by convection", "W", Domain.ANY),
    Quantity("Q_rad", "Heat rate by radiation", "W", Domain.ANY),
    Quantity("Q_inside", "Heat rate conducted from inside", "W", Domain.ANY),
    Quantity("q_in", "Heat absorbed or generated", "W/m²", Domain.ANY, omitted="0"),
    Quantity("emissivity", "Emissivity", domain=Domain.FRACTION, omitted="0"),
    Quantity("T_surr", "Temperature of the surroundings", "°C", Domain.TEMPERATURE, omitted="T_inf"),
    Quantity("angle", "Angle between the wind and the axis, 0 to 90", "°", Domain.NONNEGATIVE),
    Quantity("mu_ratio", "Viscosity of the free stream over that at the wall", omitted="1"),
    Quantity("m_dot", "Mass flow rate", "kg/s"),
    Quantity("time", "Elapsed time", "s", Domain.NONNEGATIVE),
    Quantity("f", "Darcy's friction factor"),
    Quantity("h_i", "Heat transfer coefficient inside the tube", H_UNIT, Domain.NONNEGATIVE),
    Quantity("thickness", "Thickness of the insulation", "m", Domain.NONNEGATIVE, usual=usual_spans.INSULATION),
    Quantity("t_wall", "Thickness of the pipe's wall", "m", Domain.NONNEGATIVE, usual=usual_spans.PIPE_WALL),
    Quantity("NTU", "Number of transfer units, UA/C_min", domain=Domain.NONNEGATIVE, usual=usual_spans.NTU),
    Quantity("Cr", "Ratio of the capacity rates, C_min/C_max", domain=Domain.FRACTION),
    Quantity("effectiveness", "Heat rate over the greatest that the inlets allow", domain=Domain.FRACTION),
    Quantity("efficiency", "Fin efficiency"),
    Quantity("t", "Thickness of a fin", "m", usual=usual_spans.FIN_THICKNESS),
    Quantity("UA", "Overall conductance", "W/K", Domain.NONNEGATIVE),
    Quantity("R", "Thermal resistance", "K/W", Domain.NONNEGATIVE),
    Quantity("dP_i", "Pressure drop in the tubes", "Pa", Domain.NONNEGATIVE),
    Quantity("fins", "The fins and their tubes, from FINS_DEFINE", kind=Kind.TEXT),
    Quantity("LMTD", "Log-mean temperature difference", "K", Domain.ANY),
    *_temperatures(
        T="Temperature",
        T_s="Surface temperature",
        T_s_in="Surface temperature at the inlet",
        T_s_out="Surface temperature at the outlet",
        T_inf="Free-stream temperature",
        T_in="Inlet temperature",
        T_out="Outlet temperature",
        T_in_i="Inlet temperature of the fluid in the tubes",
        T_out_i="Outlet temperature of the fluid in the tubes",
        T_base="Temperature of the base at its hottest point",
        T_ref="Temperature at which the properties are taken",
        T_film="Film temperature",
        T_i="Initial temperature",
        T_f="Final temperature",
        T_b="Base temperature",
        Th_in="Hot inlet temperature",
        Th_out="Hot outlet temperature",
        Tc_in="Cold inlet temperature",
        Tc_out="Cold outlet temperature",
    ),
    choice("wall", "Wall condition", "isothermal", "isoflux"),
    choice("layout", "Tube layout", "inline", "staggered"),
    choice("method", "Correlation"),
    Quantity(
        "fluid",
        'Fluid, such as "air", "water", "seawater", "MEG-30%", "N2 79% + O2 21%" or a FLUID_DEFINE',
        kind=Kind.TEXT,
    ),
    Quantity("extrapolate", "TRUE gives a value outside the published range", kind=Kind.FLAG, omitted="FALSE"),
]
QUANTITIES = {quantity.name: quantity for quantity in _ALL}


def unit_of(name: str) -> str:
    """Return the unit of an output or property. One that is a word has none."""
    return QUANTITIES[name].unit if name in QUANTITIES else ""
