"""Gas mixtures, humid air among them, are taken as ideal. Each component is taken at near-zero density."""

import math
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from operator import attrgetter
from typing import NamedTuple

from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN

from . import loading
from .backend import CITATION, Backend, value_or_nan
from .fluid import End, Fluid, Span, State

R = 8.314462618  # J/(mol·K)
_DILUTE_DENSITY = 1e-6  # mol/m³
_COLDEST_VAPOUR = 213.15  # K; water vapour is taken down to −60 °C
# A component of up to this share does not limit the temperature by its data. Components with no model of viscosity or
# conductivity are left out of those, up to this share in all.
_TRACE = 0.01 + 1e-9
_MAX_DEVIATION, _MAX_REDUCED_DENSITY = 0.02, 0.05  # a gas within both counts as ideal
_HOTTEST_HUMID_AIR = 640  # K; water has no saturation pressure above its critical point, 647 K
_BISECTION_TOLERANCE = 1e-7  # K
_SOURCE = f"Ideal mixture by the rules of Wilke (1950) and Mason and Saxena (1958); components from {CITATION}"
Fractions = Mapping[str, float]  # by mole, and by CoolProp's name


class _DiluteProperties(NamedTuple):
    mu: float
    k: float
    cp: float  # per mole
    B: float  # the second virial coefficient


class Component:
    def __init__(self, code: str) -> None:
        self.code, self.backend = code, Backend("HEOS", code)
        state = self.backend.state
        self.M, self.critical_density, self.T_max = state.molar_mass(), state.rhomolar_critical(), state.Tmax()
        self.T_min = _COLDEST_VAPOUR if code == "Water" else state.Tmin()

    def dilute(self, T_K: float) -> _DiluteProperties:
        """Return the properties at T_K or, for a trace that is beyond its data, at their nearer end."""
        state, library = self.backend.state, self.backend.library
        T_K = min(max(T_K, self.T_min), self.T_max)
        with self.backend.lock:
            state.specify_phase(library.iphase_gas)
            try:
                state.update(library.DmolarT_INPUTS, _DILUTE_DENSITY, T_K)
                return _DiluteProperties(
                    value_or_nan(state.viscosity), value_or_nan(state.conductivity), state.cp0molar(), state.Bvirial()
                )
            finally:
                state.unspecify_phase()

    def dew_point(self, partial_pressure: float) -> float:
        """Return the dew point in K at this partial pressure, or 0 if it lies below the data."""
        state, library = self.backend.state, self.backend.library
        if partial_pressure >= state.p_critical():
            return float(state.T_critical())
        if self.code == "Water":
            return _threshold_temperature(
                lambda T_K: saturation_pressure(T_K) >= partial_pressure, self.T_min, state.T_critical() - 1e-3
            )
        with self.backend.lock:
            if partial_pressure <= state.trivial_keyed_output(library.iP_triple):
                return 0.0
            state.update(library.PQ_INPUTS, partial_pressure, 1)
            return float(state.T())


component = cache(Component)


def saturation_pressure(T_K: float) -> float:
    """Return the saturation pressure of water, which below 0 °C is that over ice."""
    loading.prepared("Air")
    return float(loading.prepared("Water").HAProps_Aux("p_ws", T_K, 101325, 0)[0])


def _threshold_temperature(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Find by bisection the temperature above which `holds` is true."""
    if holds(low):
        return low
    while high - low > _BISECTION_TOLERANCE:
        middle = (low + high) / 2
        if holds(middle):
            high = middle
        else:
            low = middle
    return low


def _data_end(gas: Component, T_K: float, side: str) -> End:
    T = T_K - KELVIN
    remedy = "Check the temperature (°C). A component of 1% or less sets no such limit."
    return End(T, f"{side} {short(T)} °C, where the property data of its {gas.code} end", remedy)


class Mixture(Fluid):
    def __init__(self, name: str, fractions_at: Callable[[float], Fractions]) -> None:
        """`fractions_at` gives the composition at a pressure, because humid air's depends on it."""
        super().__init__(name, _SOURCE)
        self._fractions_at = fractions_at
        self._parts = lru_cache(maxsize=64)(self._parts_at)
        self.missing_model_message = "CoolProp has no model of the {} of one of its components (such as CO or SO2)"

    def _parts_at(self, p: float) -> list[tuple[Component, float]]:
        return [(component(code), x) for code, x in self._fractions_at(p).items() if x > 0]

    def _is_ideal(self, T_K: float, p: float) -> bool:
        density, parts = p / (R * T_K), self._parts(p)
        deviation = density * sum(x * abs(gas.dilute(T_K).B) for gas, x in parts if x > _TRACE)
        reduced = density * sum(x / gas.critical_density for gas, x in parts)
        return deviation <= _MAX_DEVIATION and reduced <= _MAX_REDUCED_DENSITY

    def _spans(self, p: float) -> list[Span]:
        parts = self._parts(p)
        limiting = [gas for gas, x in parts if x > _TRACE]
        first_to_start, first_to_end = max(limiting, key=attrgetter("T_min")), min(limiting, key=attrgetter("T_max"))
        low = _data_end(first_to_start, first_to_start.T_min, "below")
        high = _data_end(first_to_end, first_to_end.T_max, "above")
        for gas, x in parts:
            dew = gas.dew_point(x * p) - KELVIN
            if dew > max(low.T, gas.T_min - KELVIN):
                why = f"below the dew point of its {gas.code.lower()}, {short(round(dew, 2))} °C at {short(p)} Pa"
                remedy = "Condensation is not covered, and a mixture must be a gas."
                is_in_air = gas.code == "Water" and {part.code for part, _ in parts} == {"Air", "Water"}
                low = End(dew, why, remedy, is_phase_change=True, is_dew_point_of_air=is_in_air)
        if not (low.T < high.T and self._is_ideal(high.T + KELVIN, p)):
            message = f"{self.name} is too far from an ideal gas at {short(p)} Pa, and mixtures are taken as ideal."
            raise ConvectError(message, status=Status.OUTSIDE)
        ideal = _threshold_temperature(lambda T_K: self._is_ideal(T_K, p), low.T + KELVIN, high.T + KELVIN) - KELVIN
        if ideal > low.T + 1e-6:
            why = f"below {short(ideal, 4)} °C, where at {short(p)} Pa it is too far from an ideal gas"
            low = End(ideal, why, "Lower p, or use a pure fluid or FLUID_DEFINE.")
        return [Span(low, high, liquid=False)]

    def state_in(self, span: Span, T: float, p: float) -> State:
        T_K, parts = T + KELVIN, self._parts(p)
        gases = [_Gas(x, gas.M, *gas.dilute(T_K)[:3]) for gas, x in parts]
        M, cp = sum(gas.x * gas.M for gas in gases), sum(gas.x * gas.cp for gas in gases)
        mu, k = _transport(gases)
        return State(p * M / (R * T_K), mu, k, cp / M, 1 / T_K, math.sqrt(cp / (cp - R) * R * T_K / M))


class _Gas(NamedTuple):
    x: float
    M: float
    mu: float
    k: float
    cp: float


def _transport(gases: list[_Gas]) -> tuple[float, float]:
    """Return the viscosity by Wilke's rule, and the conductivity by Mason and Saxena's."""
    known = [gas for gas in gases if not math.isnan(gas.mu + gas.k)]
    if sum(gas.x for gas in known) < 1 - _TRACE:
        return math.nan, math.nan

    def phi(i: _Gas, j: _Gas) -> float:
        return float((1 + math.sqrt(i.mu / j.mu) * (j.M / i.M) ** 0.25) ** 2 / math.sqrt(8 * (1 + i.M / j.M)))

    weights = [i.x / sum(j.x * phi(i, j) for j in known) for i in known]
    mu = sum(weight * gas.mu for weight, gas in zip(weights, known, strict=True))
    return mu, sum(weight * gas.k for weight, gas in zip(weights, known, strict=True))


def humid_air(humidity: float, T: float) -> Mixture:
    """Return air whose relative humidity at T is this share."""
    name = f"air {short(humidity * 100)}% RH at {short(T)} °C"
    if not (0 <= humidity <= 1 and _COLDEST_VAPOUR <= T + KELVIN <= _HOTTEST_HUMID_AIR):
        raise ConvectError(f"{name} is impossible: RH is from 0% to 100%, at −60 °C to 360 °C.")
    partial_pressure = humidity * saturation_pressure(T + KELVIN)

    def fractions_at(p: float) -> Fractions:
        if partial_pressure > p:
            raise ConvectError(
                f"{name} is impossible at {short(p)} Pa: its water alone has {short(partial_pressure)} Pa."
            )
        return {"Air": 1 - partial_pressure / p, "Water": partial_pressure / p}

    return Mixture(name, fractions_at)
