"""A design sheet offers these units. Its defined names are in the first unit of each list."""

_LISTS = {
    "length": ["m", "mm", "cm", "in", "ft"],
    "speed": ["m/s", "km/h", "ft/s", "ft/min", "mph", "knot"],
    "temperature": ["°C", "K", "°F"],
    "temperature difference": ["Δ°C", "Δ°F"],  # a bare K would convert as a temperature
    "pressure": ["Pa", "kPa", "bar", "psia", "barg", "psig"],
    "pressure drop": ["Pa", "kPa", "mbar", "psi", "inH2O"],
    "force": ["N", "kN", "lbf"],
    "heat rate": ["W", "kW", "Btu/h"],
    "heat rate per length": ["W/m", "Btu/(h·ft)"],
    "coefficient": ["W/(m²·K)", "Btu/(h·ft²·°F)"],
    "conductivity": ["W/(m·K)", "Btu/(h·ft·°F)", "Btu·in/(h·ft²·°F)", "mW/(m·K)"],
    "resistance of unit area": ["m²·K/W", "h·ft²·°F/Btu"],
    "mass flow rate": ["kg/s", "kg/h", "t/h", "lb/s", "lb/h"],
    "volume flow rate": ["m³/s", "m³/h", "L/s", "cfm", "m³/min"],
    "resistance": ["K/W", "h·°F/Btu"],
    "fan pressure": ["Pa", "mmH2O", "inH2O"],
    "time": ["s", "min", "h", "day"],
}


def choices(unit: str, quantity: str = "") -> list[str]:
    """Return the list that starts with this unit. Where two lists do, `quantity` names the one that is meant."""
    return _LISTS[quantity] if quantity else next(units for units in _LISTS.values() if units[0] == unit)
