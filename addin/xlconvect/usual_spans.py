"""This is the one table of the spans that real jobs stay within. Functions, defined fluids and sheets all read it.

The limits are this project's own. Each leaves room for the largest real case, which its comment names.
"""

from dataclasses import replace

from .equations.usual import Usual

_MM = ("mm",)
_MM_OR_INCHES = ("mm", "inches")

# A cryogenic tank has up to 1.5 m of perlite.
INSULATION = Usual("insulation", "m", noted_above=0.6, high=2, if_large=_MM_OR_INCHES)
# A list's column has one unit for all its rows, so a slip may go either way. Aerogel blanket starts at 5 mm.
_ON_ITS_OWN = "If so, use the calc sheet named pipe."
LISTED_INSULATION = Usual("a listed pipe's layer", "m", low=0.0045, high=0.6, remedy=_ON_ITS_OWN)
# A steam main across a large works reaches 5 km.
LISTED_LENGTH = Usual("the length of a listed pipe", "m", noted_above=1000, high=10_000, remedy="If so, split it.")
# Alloy steam mains reach 620 °C, and a reformer's outlet 900 °C.
LISTED_CONTENTS = Usual("a steel pipe", "°C", noted_above=650, high=1100)
# Deserts reach 55 °C, and the air under a dryer's hood 120 °C.
LISTED_AIR = Usual("ambient air", "°C", noted_above=55, high=150, if_large=("°F", "K"))
# Touch limits run to 70 °C. A limit against ignition may be 200 °C.
SAFE_SURFACE = Usual("a safe surface", "°C", noted_above=70, high=250, if_large=("°F", "K"))
# Firebrick reaches 2 W/(m·K).
INSULATION_K = Usual("insulation", "W/(m·K)", noted_above=0.5, high=5, if_large=("mW/(m·K)",))
# A function's layer may also be a metal wall, though seldom a thick one.
THICK_LAYER_K = Usual("a layer over 20 mm thick", "W/(m·K)", noted_above=10, if_large=("mW/(m·K)",))
# Penstocks and kilns reach 8 m.
HORIZONTAL_PIPE = Usual(
    "a horizontal pipe",
    "m",
    high=10,
    if_large=_MM_OR_INCHES,
    remedy="For the side of a tank, use VERTICAL_CYLINDER_LOSS.",
)
# The wall of a pressure vessel reaches 0.3 m.
PIPE_WALL = Usual("a pipe's wall", "m", high=0.3, if_large=_MM_OR_INCHES)
# The strongest gust on record is 113 m/s, but designs seldom go past 60.
WIND = Usual("wind", "m/s", noted_above=60, if_large=("km/h", "ft/min"))
# An altitude chamber reaches 5 kPa. The whole problems refuse a gas below this limit too.
AIR_PRESSURE = Usual("the absolute pressure of air", "Pa", low=2000, if_small=("bar", "kPa"))
# The floor of a deep mine has 150 kPa. More than that is likely to be the pressure of the contents.
SITE_PRESSURE = replace(AIR_PRESSURE, what="the air around a pipe or tank", noted_above=1.5e5)
# A chimney reaches 35 m across, and an oil tank 110 m.
CYLINDER = Usual("a cylinder other than a tank", "m", noted_above=10, high=150, if_large=_MM)
TANK = Usual("the diameter of a tank", "m", noted_above=100, high=150, if_large=_MM)
# A chimney reaches 420 m.
HEIGHT = Usual("the height of a tank or stack", "m", noted_above=150, high=500, if_large=_MM)
# A tunnel reaches 15 m.
BORE = Usual("the bore of a tube", "m", noted_above=3, high=15, if_large=_MM_OR_INCHES)
# Riveted steel reaches 9 mm.
ROUGHNESS = Usual("the roughness of a bore", "m", high=0.01, if_large=_MM)
# Piping is designed for up to 5 m/s, and a penstock reaches 10.
LIQUID_SPEED = Usual("a liquid in a pipe", "m/s", noted_above=10, high=50, remedy="Check that the flow is in kg/s.")
# A gas sphere reaches 45 m across, and a spherical building 160 m.
SPHERE = Usual("a sphere", "m", noted_above=50, high=200, if_large=_MM)
# A ship's hull reaches 460 m.
PLATE = Usual("the side of a plate", "m", noted_above=150, high=500, if_large=_MM)
TUBE = Usual("a tube or pin", "m", noted_above=0.5, high=5, if_large=_MM_OR_INCHES)
PITCH = Usual("a pitch", "m", noted_above=1, high=5, if_large=_MM_OR_INCHES)
# The tubes of a boiler's heat recovery section reach 30 m.
BANK_TUBE_LENGTH = Usual("the tubes of a bank", "m", noted_above=40, high=100, if_large=_MM)
# A very large length is also a common way to ask for an infinite fin, so it is never refused.
PIN_LENGTH = Usual("the length of a pin", "m", noted_above=3, if_large=_MM)
# The fins that are etched in silicon are 0.02 mm thick.
FIN_THICKNESS = Usual("a fin's thickness", "m", low=5e-6, high=0.05, if_large=_MM)
# The longitudinal fins of a radiator panel reach 0.5 m.
FIN_HEIGHT = Usual("the height of a fin", "m", noted_above=0.5, high=3, if_large=_MM)
# The fins of a blast freezer are 25 mm apart.
FIN_PITCH = Usual(
    "the pitch of fins",
    "m",
    noted_above=0.03,
    high=0.1,
    if_large=_MM_OR_INCHES,
    remedy="If it is a count of fins, give 0.0254 over the fins an inch, or 1 over the fins a metre.",
)
# A water coil is designed for up to 0.1 MPa, and an oil cooler for 0.2.
COIL_PRESSURE_DROP = Usual(
    "a liquid in a coil",
    "Pa",
    noted_above=5e5,
    remedy="Check m_dot_i, and that passes is the number of tubes in one circuit, not the number of circuits.",
)
# A plastic has 0.2 W/(m·K), and diamond 2,200.
FIN_K = Usual("the material of a fin", "W/(m·K)", low=0.1, noted_above=2200, high=2e4, if_large=("mW/(m·K)",))
# The regenerator of a cryocooler reaches several hundred.
NTU = Usual("a heat exchanger", "", noted_above=100, remedy="Check that UA and C_min are both in W/K.")
# The sink of a traction inverter reaches 1 m, on a base of 30 mm, and takes 1 m³/s.
SINK = Usual("a heat sink", "m", noted_above=1, high=3, if_large=_MM)
SINK_BASE = Usual("the base of a heat sink", "m", noted_above=0.05, high=0.2, if_large=_MM)
SINK_SOURCE = Usual("the source on a heat sink", "m²", high=9, if_large=("mm²", "cm²"))
SINK_FLOW = Usual("the flow through a heat sink", "m³/s", noted_above=1, high=5, if_large=("cfm", "m³/h", "L/s"))
# Silicon carbide runs at 250 °C, and aluminium melts at 660.
SINK_TEMPERATURE = Usual("a heat sink", "°C", noted_above=200, high=660, remedy="Lower Q, or raise the flow.")
FOULING = Usual("fouling", "m²·K/W", noted_above=0.005, high=0.05, if_large=("m²·K/kW",))

# These are for the sheets whose sizes start in mm, where a number in metres is the likely slip.
_M = ("m",)
# A capillary is 1.6 mm across, with a wall of 0.1 mm. Insulating tape is 1 mm thick.
LINE_DIAMETER = Usual("a line", "m", low=0.0013, high=10, if_small=_M, if_large=_MM_OR_INCHES)
METAL_WALL = Usual("the wall of a line or tank", "m", low=8e-5, high=0.3, if_small=_M, if_large=_MM_OR_INCHES)
LAGGING = replace(INSULATION, what="the insulation of a line or tank", low=5e-4, if_small=_M)
# An electropolished tube has 0.1 μm.
LINE_ROUGHNESS = replace(ROUGHNESS, what="the roughness of a line", low=1e-7, if_small=_M)
# A pipeline runs 100 km between stations, and a few run 1,200.
LINE_LENGTH = Usual("the length of a line", "m", noted_above=1e5, high=2e6, if_large=_MM)
# A small drum is 0.25 m across and 0.3 m high.
TANK_SIZE = Usual("a tank", "m", low=0.2, noted_above=100, high=150, if_small=("m", "ft"), if_large=_MM)
# Silver has 430 W/(m·K), and a foamed plastic 0.03.
WALL_K = Usual("the conductivity of a wall", "W/(m·K)", low=0.02, high=500, if_large=("mW/(m·K)",))
# A vacuum line runs at 1 mbar, and a water jet at 6,000 bar.
LINE_PRESSURE = Usual("the absolute pressure in a line", "Pa", low=100, high=1e9)
# The hottest air on record is 57 °C, but a line may pass through an oven.
WEATHER = Usual("the air or the ground", "°C", noted_above=60, if_large=("K", "°F"))
# A clear, dry night sky is up to 50 K colder than the air. The wall of a furnace may be far hotter.
SURROUNDINGS = Usual("the surroundings less the air", "K", low=-80, noted_above=100)
# The hot blast of a furnace reaches 1,300 °C, and a ladle of steel 1,700.
CONTENTS_TEMPERATURE = Usual("what a pipe or tank holds", "°C", noted_above=1000, high=2000, if_large=("K", "°F"))
# A very large number is a common way to leave out a film or a floor, so it is never refused.
# Still gas under a cold roof has 1 W/(m²·K), and condensing steam 20,000.
INSIDE_H = Usual("the film inside a tank", "W/(m²·K)", low=0.6, noted_above=5e4)
# A steel floor over running water has 0.002 m²·K/W, and the base of a cryogenic tank 30.
FLOOR_RESISTANCE = Usual("the resistance of a floor", "m²·K/W", low=0.001, noted_above=50)
# The sink of a small chip is 6 mm square and 3 mm high. Folded fins are 0.1 mm thick, and micro-pins 0.3 mm across.
SINK_SIDE = replace(SINK, what="the side of a heat sink", low=0.004, if_small=_M)
SINK_FIN_HEIGHT = Usual("the height of a sink's fins", "m", low=0.001, high=0.5, if_small=_M, if_large=_MM)
SINK_PLATE = Usual("the thickness of a sink's plates", "m", low=5e-5, high=0.02, if_small=_M, if_large=_MM)
SINK_PIN = Usual("the diameter of a sink's pins", "m", low=1e-4, high=0.05, if_small=_M, if_large=_MM)
SINK_BASE_THICKNESS = replace(SINK_BASE, what="the thickness of a sink's base", low=2.5e-4, if_small=_M)
# A bare die is 1 mm square.
SINK_SOURCE_SIDE = replace(SINK_SIDE, what="the side of a heat source", low=8e-4)
# A 15 mm fan gives 0.3 m³/h.
SINK_AIR_FLOW = replace(SINK_FLOW, what="the air through a heat sink", low=1e-5, if_small=("m³/s", "m³/min"))
# Electronics under a bonnet take in air at 125 °C.
SINK_INLET = Usual("the air into a heat sink", "°C", noted_above=70, high=200, if_large=("K", "°F"))

# These are for the sheet of a finned coil.
_M_OR_INCHES = ("m", "inches")
# A small evaporator has a bore of 3.5 mm, and the tubes of a fired heater are 0.3 m apart.
COIL_SIZE = Usual("a coil's tubes", "m", low=0.003, noted_above=0.3, high=1, if_small=_M_OR_INCHES, if_large=_MM)
# Foil fins start at 0.08 mm, and welded ones reach 3 mm.
COIL_FIN = Usual("a coil's fins", "m", low=5e-5, noted_above=0.003, high=0.02, if_small=_M_OR_INCHES, if_large=_MM)
# Coils have 4 to 25 fins an inch. Typed as mm, those are real pitches in a freezer, so they can only be questioned.
COIL_FIN_PITCH = Usual(
    "a fin pitch (n fins an inch are 25.4/n mm apart)",
    "m",
    low=5e-4,
    noted_above=0.0039,
    high=0.05,
    if_small=_M_OR_INCHES,
    if_large=_MM,
)
# An air cooler's tubes reach 18 m, and those of a boiler's heat recovery section 30.
COIL_LENGTH = Usual("the length of a coil", "m", low=0.05, noted_above=20, high=40, if_large=_MM)
# Coils are designed for 1 to 5 m/s, and an economiser for 15.
FACE_SPEED = Usual("the face of a coil", "m/s", low=0.05, noted_above=15, high=50, if_large=("ft/min",))
# A dryer runs at 200 °C, and a turbine's exhaust at 650.
COIL_AIR = Usual("the air that enters a coil", "°C", noted_above=200, high=1200, if_large=("K", "°F"))
# The cooler of a charged engine has 500 kPa.
COIL_AIR_PRESSURE = replace(AIR_PRESSURE, what="the air in a coil", noted_above=5e5)
# One bundle of an air cooler takes up to 200 kg/s.
COIL_MASS_FLOW = Usual("the flow through a coil", "kg/s", noted_above=200, high=2000, if_large=("kg/h", "lb/h"))
COIL_FOULING = replace(FOULING, what="the fouling of a coil", if_large=())

# These are for a defined fluid. `fluids/credibility.py` also judges how its properties go together.
# Mercury vapour has 104 J/(kg·K), and hydrogen 15,000.
FLUID_CP = Usual("a fluid", "J/(kg·K)", low=100, high=30_000)
NEAR_CRITICAL_CP = Usual("a fluid near its critical point", "J/(kg·K)", low=100, high=500_000)
# Cold xenon has 0.003 W/(m·K), and molten silver 180.
FLUID_K = Usual("a fluid", "W/(m·K)", low=0.002, high=200)
# Molten platinum has 19,000 kg/m³.
FLUID_RHO = Usual("a fluid", "kg/m³", high=25_000)
# A mixture of helium and xenon has 0.2.
GAS_PR = Usual("a gas", "", low=0.1, high=3)
NON_METAL_PR = Usual("a fluid other than a metal", "", low=0.1)
# Hot potassium has 0.003.
METAL_PR = Usual("a liquid metal", "", low=0.002, high=0.1)
