"""This module lists every unit that is understood. It is data alone: to add a unit, add a line.

Symbols are matched in their own case first, and then in any. Names may be plural. Only a metric unit takes prefixes,
and only those that are in use with it, so that "Mm" can be nothing but mm.
"""

import math
from typing import NamedTuple


class Dimension(NamedTuple):
    length: int = 0
    mass: int = 0
    time: int = 0
    temperature: int = 0
    angle: int = 0

    def times(self, other: "Dimension", power: int = 1) -> "Dimension":
        return Dimension(*(own + power * theirs for own, theirs in zip(self, other, strict=True)))


class Unit(NamedTuple):
    symbols: str
    names: str
    size: float  # in SI
    prefixes: str = ""


PREFIXES = {
    "G": ("giga", 1e9),
    "M": ("mega", 1e6),
    "k": ("kilo", 1e3),
    "h": ("hecto", 1e2),
    "d": ("deci", 1e-1),
    "c": ("centi", 1e-2),
    "m": ("milli", 1e-3),
    "μ": ("micro", 1e-6),
    "u": ("micro", 1e-6),
    "n": ("nano", 1e-9),
}
INCH, FOOT, MILE, HOUR = 0.0254, 0.3048, 1609.344, 3600.0
POUND, GRAVITY, BTU, CALORIE = 0.45359237, 9.80665, 1055.056, 4.184
POUND_FORCE, GALLON, MM_HG, MM_WATER = POUND * GRAVITY, 231 * INCH**3, 133.322387415, GRAVITY

NUMBER = Dimension()
LENGTH, AREA, VOLUME = Dimension(1), Dimension(2), Dimension(3)
MASS, TIME, TEMPERATURE, ANGLE = Dimension(mass=1), Dimension(time=1), Dimension(temperature=1), Dimension(angle=1)
SPEED, FORCE, PRESSURE = Dimension(1, 0, -1), Dimension(1, 1, -2), Dimension(-1, 1, -2)
ENERGY, POWER = Dimension(2, 1, -2), Dimension(2, 1, -3)
VISCOSITY, DIFFUSIVITY = Dimension(-1, 1, -1), Dimension(2, 0, -1)
VOLUME_FLOW, MASS_FLOW = Dimension(3, 0, -1), Dimension(0, 1, -1)
HEAT_FLUX, COEFFICIENT, CONDUCTIVITY = Dimension(0, 1, -3), Dimension(0, 1, -3, -1), Dimension(1, 1, -3, -1)
RESISTANCE, AREA_RESISTANCE = Dimension(-2, -1, 3, 1), Dimension(0, -1, 3, 1)
DENSITY, SPECIFIC_HEAT = Dimension(-3, 1), Dimension(2, 0, -2, -1)

UNITS: dict[Dimension, list[Unit]] = {
    NUMBER: [Unit("%", "percent", 0.01)],
    LENGTH: [
        Unit("m", "metre meter", 1, "k d c m μ u n"),
        Unit("mtr", "", 1),
        Unit("", "micron", 1e-6),
        Unit('in "', "inch inches", INCH),
        Unit("ft '", "foot feet", FOOT),
        Unit("mil thou", "mil", INCH / 1000),
        Unit("yd", "yard", 3 * FOOT),
        Unit("mi", "mile", MILE),
        Unit("nmi", "nautical_mile", 1852),
    ],
    AREA: [Unit("ha", "hectare", 1e4), Unit("", "acre", 43560 * FOOT**2), Unit("sf", "", FOOT**2)],
    VOLUME: [
        Unit("l L", "litre liter", 1e-3, "d c m"),
        Unit("cc", "", 1e-6),
        Unit("gal USgal", "gallon US_gallon", GALLON),
        Unit("UKgal impgal", "imperial_gallon UK_gallon", 4.54609e-3),
        Unit("bbl", "barrel", 42 * GALLON),
    ],
    MASS: [
        Unit("g", "gram gramme", 1e-3, "k m"),
        Unit("kgs", "kilo", 1),
        Unit("t MT te", "tonne metric_ton", 1000),
        Unit("lb lbm lbs", "pound", POUND),
        Unit("klb", "", 1000 * POUND),
        Unit("oz", "ounce", POUND / 16),
        Unit("", "slug", POUND_FORCE / FOOT),
        Unit("", "short_ton US_ton", 2000 * POUND),
        Unit("", "long_ton UK_ton", 2240 * POUND),
    ],
    TIME: [
        Unit("s", "second", 1, "m μ u"),
        Unit("sec secs", "", 1),
        Unit("min mins", "minute", 60),
        Unit("h hr hrs", "hour", HOUR),
        Unit("d", "day", 24 * HOUR),
        Unit("", "week", 168 * HOUR),
        Unit("yr", "year", 8766 * HOUR),
    ],
    TEMPERATURE: [  # as differences
        Unit("K", "kelvin", 1),
        Unit("C", "celsius centigrade", 1),
        Unit("F", "fahrenheit", 5 / 9),
        Unit("R", "rankine", 5 / 9),
    ],
    ANGLE: [Unit("° deg", "degree", 1), Unit("rad", "radian", 180 / math.pi)],  # ours is the degree
    SPEED: [
        Unit("mps", "", 1),
        Unit("mpm", "", 1 / 60),
        Unit("kph kmh kmph", "", 1000 / HOUR),
        Unit("mph", "", MILE / HOUR),
        Unit("fps", "", FOOT),
        Unit("fpm lfm lfpm sfpm", "", FOOT / 60),
        Unit("ips", "", INCH),
        Unit("kn kt kts", "knot", 1852 / HOUR),
    ],
    FORCE: [
        Unit("N", "newton", 1, "M k m"),
        Unit("kgf kp", "kilogram_force", GRAVITY),
        Unit("lbf", "pound_force", POUND_FORCE),
        Unit("kip", "kip", 1000 * POUND_FORCE),
        Unit("dyn", "dyne", 1e-5),
    ],
    PRESSURE: [
        Unit("Pa", "pascal", 1, "G M k h m μ u"),
        Unit("bar", "bar", 1e5, "k m"),
        Unit("mb", "", 100),
        Unit("atm", "atmosphere", 101325),
        Unit("at", "technical_atmosphere", 1e4 * GRAVITY),
        Unit("psi", "", POUND_FORCE / INCH**2),
        Unit("ksi", "", 1000 * POUND_FORCE / INCH**2),
        Unit("psf", "", POUND_FORCE / FOOT**2),
        Unit("Torr", "", 101325 / 760),
        Unit("mmHg", "", MM_HG),
        Unit("cmHg", "", 10 * MM_HG),
        Unit("inHg", "inch_Hg", 25.4 * MM_HG),
        Unit("mmH2O mmWC mmWG mmAq mmWS mmCE mmCA mmWK", "", MM_WATER),
        Unit("cmH2O cmWC cmWG cmWS cmCE cmCA", "", 10 * MM_WATER),
        Unit("mH2O mWC mWG mAq mWS mCE mCA mWK", "", 1000 * MM_WATER),
        Unit("inH2O inWC inWG", "inch_H2O", 25.4 * MM_WATER),
        Unit("ftH2O ftWC ftWG", "", 304.8 * MM_WATER),
    ],
    ENERGY: [
        Unit("J", "joule", 1, "G M k m"),
        Unit("Wh", "", HOUR, "G M k"),
        Unit("cal", "calorie", CALORIE, "G M k"),
        Unit("Btu", "Btu", BTU),
        Unit("kBtu", "", 1e3 * BTU),
        Unit("MMBtu", "", 1e6 * BTU),
        Unit("", "therm", 1e5 * BTU),
        Unit("erg", "", 1e-7),
    ],
    POWER: [
        Unit("W", "watt", 1, "G M k m μ u"),
        Unit("Btuh", "", BTU / HOUR),
        Unit("MBH kBtuh", "", 1e3 * BTU / HOUR),
        Unit("MMBH MMBtuh", "", 1e6 * BTU / HOUR),
        Unit("hp", "horsepower", 550 * FOOT * POUND_FORCE),
        Unit("TR RT", "ton_of_refrigeration tons_of_refrigeration refrigeration_ton", 12000 * BTU / HOUR),
    ],
    VISCOSITY: [
        Unit("P", "poise", 0.1, "c m μ u"),
        Unit("cps cPo", "", 1e-3),
        Unit("", "reyn", POUND_FORCE / INCH**2),
    ],
    DIFFUSIVITY: [Unit("St", "stoke", 1e-4, "c"), Unit("cs", "", 1e-6)],
    VOLUME_FLOW: [
        Unit("cfm acfm", "", FOOT**3 / 60),
        Unit("cfs", "", FOOT**3),
        Unit("cfh", "", FOOT**3 / HOUR),
        Unit("cmh", "", 1 / HOUR),
        Unit("gpm USgpm", "", GALLON / 60),
        Unit("gph", "", GALLON / HOUR),
        Unit("lps", "", 1e-3),
        Unit("lpm", "", 1e-3 / 60),
        Unit("lph", "", 1e-3 / HOUR),
    ],
    MASS_FLOW: [
        Unit("pph", "", POUND / HOUR),
        Unit("kpph", "", 1000 * POUND / HOUR),
        Unit("kgph", "", 1 / HOUR),
        Unit("tph", "", 1000 / HOUR),
        Unit("tpd", "", 1000 / (24 * HOUR)),
    ],
    DENSITY: [Unit("pcf", "", POUND / FOOT**3)],
    AREA_RESISTANCE: [Unit("clo", "", 0.155)],
}
# A mass may stand for its weight, as in kg/cm² and lb/in².
WEIGHTS = {"kg": GRAVITY, "lb": POUND_FORCE, "lbs": POUND_FORCE, "pound": POUND_FORCE, "pounds": POUND_FORCE}
# What a scale of temperature reads at 0 °C.
FREEZING = {"K": 273.15, "C": 0.0, "F": 32.0, "R": 491.67}
ATMOSPHERE = 101325.0  # a gauge pressure is above this

# Spellings that trades read in two ways. The patterns are tried on each word, in its own case.
AMBIGUOUS = {
    r"(?i)tons?": 'a metric tonne ("t"), a US "short ton", or a ton of refrigeration ("TR")',
    r"(?i)mbtuh?": 'a thousand Btu ("kBtu") or a million ("MMBtu")',
    r"(?i)mlbs?": 'a thousand pounds ("klb") or a million',
    r"mt|Mt|mT": 'a metric tonne ("t") or, with a prefix, a thousandth or a million of them',
}
# The gas trade's spellings, which must never be read as a prefix on a volume. Each pattern is sought in the whole unit,
# between other signs than letters, and each text completes '"Nm3/h" …'.
_CUBIC_METRE = r"m\^?\(?-?3\)?"
GAS_VOLUMES = {
    rf"(?i:(?:k|m|mm)?(?:n|s|std\.? ?|norm(?:al)? ?|standard )(?:{_CUBIC_METRE}|l|ft\^?3|cf[mhds]?|cm[hd]|ccm|lp?[mh])"
    rf"|(?:{_CUBIC_METRE}|l) ?(?:\((?:n|s|std|stp|ntp|i\.? ?n\.?)\)|stp|ntp)|m\^?3n)": (
        "is a volume of gas at normal or standard conditions, which differ between trades, and so is no real volume. "
        "Multiply it by the density at those conditions, and give a mass."
    ),
    rf"(?:MM?|k){_CUBIC_METRE}|MM\^?3": (
        'reads two ways: the prefix may count the cubic metres, or belong to the metre. Give "m3" or "mm3".'
    ),
}
AMBIGUOUS_SPEEDS = {r"(?i)nm/hr?": 'nanometres or nautical miles ("kn") an hour'}
# A size beyond these is a slip of letter case, as in "mPa" for a pressure or "MPa·s" for a viscosity.
PLAUSIBLE = {
    PRESSURE: (1e-2, math.inf),
    VISCOSITY: (0, 1e5),
    CONDUCTIVITY: (0, 1e5),
    COEFFICIENT: (0, 1e8),
    SPECIFIC_HEAT: (1e-2, math.inf),
}

DIMENSION_NAMES = {
    NUMBER: "a plain number",
    LENGTH: "a length",
    AREA: "an area",
    VOLUME: "a volume",
    MASS: "a mass",
    TIME: "a time",
    TEMPERATURE: "a temperature",
    ANGLE: "an angle",
    SPEED: "a speed",
    FORCE: "a force",
    PRESSURE: "a pressure",
    ENERGY: "an energy",
    POWER: "a heat rate",
    VISCOSITY: "a dynamic viscosity",
    DIFFUSIVITY: "a kinematic viscosity or a diffusivity",
    VOLUME_FLOW: "a volume flow rate",
    MASS_FLOW: "a mass flow rate",
    HEAT_FLUX: "a heat flux",
    COEFFICIENT: "a heat transfer coefficient",
    CONDUCTIVITY: "a conductivity",
    RESISTANCE: "a thermal resistance",
    AREA_RESISTANCE: "a thermal resistance of unit area",
    DENSITY: "a density",
    SPECIFIC_HEAT: "a specific heat",
    Dimension(temperature=-1): "an expansion coefficient",
    Dimension(1, 1, -3): "a heat rate for unit length",
    Dimension(2, 0, -2): "an energy for unit mass",
}
# These tell a user how to get from the dimension that was given to the one that is wanted.
CONVERSION_HINTS = {
    (VOLUME_FLOW, SPEED): "Divide it by the area of the flow.",
    (MASS_FLOW, SPEED): "Divide it by the density and the area of the flow.",
    (VOLUME_FLOW, MASS_FLOW): "Multiply it by the density.",
    (VISCOSITY, DIFFUSIVITY): "Divide it by the density.",
    (DIFFUSIVITY, VISCOSITY): "Multiply it by the density.",
    (ENERGY, POWER): 'Say per what time, as in "Btu/h".',
    (HEAT_FLUX, POWER): "Multiply it by the area.",
    (POWER, HEAT_FLUX): "Divide it by the area.",
    (AREA_RESISTANCE, RESISTANCE): "Divide it by the area.",
    (RESISTANCE, AREA_RESISTANCE): "Multiply it by the area.",
}
