"""These tables give plain names to CoolProp's fluids, and say what is lacking in a name that is not enough."""

# The first spelling of each is the one that is listed. Case, spaces and hyphens do not count.
LIQUIDS = {
    "T66": "Therminol 66",
    "T72": "Therminol 72",
    "TD12": "Therminol D-12",
    "TVP1": "Therminol VP-1, Dowtherm A",  # both are the eutectic of biphenyl and diphenyl oxide
    "DowJ": "Dowtherm J",
    "DowQ": "Dowtherm Q",
    "S800": "Syltherm 800",
    "XLT": "Syltherm XLT",
    "TX22": "Texatherm 22",
    "PCR": "Paratherm CR",
    "PGLT": "Paratherm GLT",
    "PHE": "Paratherm HE",
    "PHR": "Paratherm HR",
    "PLR": "Paratherm LR",
    "PMR": "Paratherm MR",
    "PNF2": "Paratherm NF",
    "DSF": "Dynalene SF",
    **{f"HC{grade}": f"Dynalene HC-{grade}" for grade in (10, 20, 30, 40, 50)},
    "HFE2": "HFE-7100, Novec 7100",
    "NaK": "solar salt, nitrate salt, molten nitrate salt",
    "LiqNa": "sodium, liquid sodium",
    "LBE": "lead-bismuth, lead-bismuth eutectic",
}
# These are solutions in water, whose shares are by mass.
SOLUTIONS = {
    "MEG": "ethylene glycol, EG, monoethylene glycol, EGW",
    "MPG": "propylene glycol, PG, monopropylene glycol, PGW",
    "MITSW": "seawater, salt water, ocean water",
    "MNA": "sodium chloride, NaCl, salt",
    "MCA": "calcium chloride, CaCl2",
    "MMG": "magnesium chloride, MgCl2",
    "MLI": "lithium chloride, LiCl",
    "LiBr": "lithium bromide",
    "MKA": "potassium acetate",
    "MKF": "potassium formate",
    "MKC": "potassium carbonate, K2CO3",
    "MGL": "glycerol, glycerine, glycerin",
    "MEA": "ethanol, ethyl alcohol",
    "MMA": "methanol, methyl alcohol",
    "MAM": "aqueous ammonia, ammonia water",
    "AN": "Antifrogen N",
    "AL": "Antifrogen L",
    "AKF": "Antifrogen KF",
}
BY_VOLUME = {"MEG": "AEG", "MPG": "APG"}
BASIS_IN_DOUBT = ("ethanol", "ethylalcohol", "methanol", "methylalcohol")  # alcohol is as often sold by volume
SEAWATER_SALINITY = 0.035
AIR = "air, dry air"
STEAM = "steam, water vapour, water vapor, superheated steam"
WATER = (
    "water, liquid water, fresh water, tap water, pure water, distilled water, cooling water, chilled water, hot water"
)
LIQUEFIED = {
    "LN2": "Nitrogen",
    "LIN": "Nitrogen",
    "LOX": "Oxygen",
    "LH2": "ParaHydrogen",
    "LHe": "Helium",
    "LAr": "Argon",
}

# An engineer reads these codes as something else. Each has what the engineer means, and then what CoolProp means.
MISLEADING_CODES = {
    "NaK": ("the sodium–potassium alloy", 'nitrate salt ("solar salt")'),
    **dict.fromkeys(("MEA", "MEA2"), ("monoethanolamine", "ethanol in water")),
    **dict.fromkeys(("MMA", "MMA2"), ("methyl methacrylate", "methanol in water")),
    "AL": ("aluminium", "Antifrogen L"),
    "AN": ("ammonium nitrate", "Antifrogen N"),
}
DEFINE_IT = "Give its properties from a data sheet with FLUID_DEFINE."
_COMPOSITION = 'is a mixture that needs its composition by mole, as in "{}".'
# Each pattern is tried on the name without case, spaces or hyphens. Each text completes 'fluid "…" '.
INCOMPLETE_NAMES = {
    "(compressed|pressuri[sz]ed|instrument|plant|hot|cold|ambient|atmospheric)air": (
        'is "air". Give its absolute pressure in p, or as text such as "7 barg".'
    ),
    ".*(humid|moist|wet|saturated)air.*|air.*(rh|humid).*": (
        'needs its relative humidity and the temperature that goes with it, as in "air 60% RH at 25 °C".'
    ),
    ".*(flue|exhaust|combustion|stack)gas(es)?|exhaust": _COMPOSITION.format("N2 76% + CO2 13% + H2O 11%"),
    "naturalgas|[cl]ng|biogas|syngas|fuelgas|landfillgas": _COMPOSITION.format("methane 95% + ethane 3% + N2 2%"),
    "lpg": _COMPOSITION.format("propane 60% + butane 40%"),
    ".*brine.*": 'needs its salt and concentration, as in "NaCl 20%" or "CaCl2 25%". Or use "seawater".',
    "[\\d.%/]*(water)?/?(glycol|antifreeze|coolant).*": (
        'needs the kind of glycol and its share, as in "ethylene glycol 30%" or "propylene glycol 40% by volume".'
    ),
    "(saturated|wet)steam": 'has two phases, which no correlation here covers. "steam" is the dry vapour.',
    "therminol|dowtherm|syltherm|paratherm|dynalene": "needs its grade. `xlconvect functions fluids` lists them.",
    ".*oil.*|(iso)?vg\\d+|sae\\d+.*|diesel.*|kerosene|petrol|gasoline|jeta.*": (
        f'is not built in; the only oil is "engine oil", but for some heat-transfer fluids. {DEFINE_IT}'
    ),
}
