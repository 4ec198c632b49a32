"""List the known fluids and units, as Markdown that also reads well on a terminal."""

import textwrap

from xlconvect.fluids import vocabulary as fluids
from xlconvect.fluids.names import codes

from .units import vocabulary as units

_LINE_WIDTH = 118


def _item(label: str, text: str) -> str:
    return textwrap.fill(f"- {label}: {text}", _LINE_WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def fluid_list() -> str:
    others = [*codes("incompressible_list_pure"), *(f"{code}-x%" for code in codes("incompressible_list_solution"))]
    items = {
        "Everyday": "air, water (the liquid), steam (the vapour), seawater (3.5%, or as given), engine oil",
        "Gas mixtures, by mole": '"N2 76% + CO2 13% + H2O 11%", of any pure fluids; "air 60% RH at 25 °C"',
        "Your own": "the result of FLUID_DEFINE",
        'Solutions in water, as in "NaCl 20%"': "; ".join(fluids.SOLUTIONS.values()),
        "Heat-transfer liquids": "; ".join(fluids.LIQUIDS.values()),
        "Liquefied gases": f'{", ".join(fluids.LIQUEFIED)}, or "liquid" before any pure fluid',
        "Pure fluids, also by formula or refrigerant number": ", ".join(codes("FluidsList")),
        'CoolProp\'s codes, after "INCOMP::"': ", ".join(others),
    }
    return "\n".join(_item(*item) for item in items.items())


def _spellings(unit: units.Unit) -> str:
    written = " ".join([*unit.symbols.split(), *unit.names.split()[:1]]).replace("_", "-")
    return f"{written} (with {unit.prefixes})" if unit.prefixes else written


def unit_list() -> str:
    lines = [
        _item(units.DIMENSION_NAMES[dimension].partition(" ")[2].capitalize(), "; ".join(map(_spellings, listed)))
        for dimension, listed in units.UNITS.items()
    ]
    joined = "W/m2K, W/(m²·K), Btu/hr-ft2-F, lb/cu ft, m s-1, miles per hour. All that follows a slash is below it"
    lines.append(_item("Any of these together", joined))
    lines.append(_item("Gauge or absolute", "barg, psig, kPa(g), bar(a), psia. Gauge adds 101325 Pa"))
    return "\n".join(lines)
