"""CoolProp's incompressibles are heat-transfer liquids and solutions in water, each a fit in temperature alone."""

import math
from contextlib import suppress
from itertools import pairwise

from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN

from .backend import CITATION, Backend, value_or_nan
from .fluid import SLACK, BasicProperties, DensitySlopeFluid, End, Span, data_end, phase_change
from .pure import OnlyPhase, Pure

# CoolProp gives these properties, but they must not be used.
_SLURRY = "cp", "it is an ice slurry, whose specific heat in CoolProp includes the heat of melting"
_FAULTY = {
    "HFE": ("k", "CoolProp's conductivity for it is 14 times too high. Use FLUID_DEFINE"),
    "HFE2": (
        "mu",
        "CoolProp's viscosity for it is 0.37 mPa·s at 25 °C, and the maker's 0.58. "
        "Give the data sheet's properties with FLUID_DEFINE",
    ),
    **dict.fromkeys(("IceEA", "IceNA", "IcePG"), _SLURRY),
}
_MOST_CONCENTRATED = {"MMG": 0.22}  # past its eutectic, the fit's conductivity falls through 0
_AIR_PRESSURES = 98_000, 104_000  # INCOMP::Air ignores pressure
_VISCOSITY_SAMPLES = 64  # a span is cut into this many parts, to check that the viscosity keeps falling
_JUST_ABOVE = 1e-3  # K; CoolProp may refuse the very end of a span
_BOILING_TOLERANCE = 1e-6  # K; the boiling point is found to within this
_LOW_PRESSURE = 1e5  # Pa; below this, a solution's water may boil before its data end


class Incompressible(DensitySlopeFluid):
    def __init__(self, code: str, fraction: float | None = None) -> None:
        name = f"INCOMP::{code}" if fraction is None else f"INCOMP::{code}-{short(fraction * 100)}%"
        super().__init__(name, f"{CITATION}; its fit to published data for {name}")
        self.code, self.backend, self.in_water = code, Backend("INCOMP", code), fraction is not None
        self._faulty, why = _FAULTY.get(code, ("", ""))
        self.missing_model_message = why or self.missing_model_message
        if fraction is not None:
            self._set_concentration(fraction)

    def _set_concentration(self, fraction: float) -> None:
        state, library = self.backend.state, self.backend.library
        low = state.keyed_output(library.ifraction_min)
        high = _MOST_CONCENTRATED.get(self.code) or state.keyed_output(library.ifraction_max)
        if not low <= fraction <= high:
            message = f"{self.name} is outside the concentrations with data, {short(low * 100)}–{short(high * 100)}%."
            raise ConvectError(message, status=Status.OUTSIDE)
        if state.using_volu_fractions():
            state.set_volu_fractions([fraction])
        else:
            state.set_mass_fractions([fraction])

    def _is_liquid_at(self, T_K: float, p: float) -> bool:
        with suppress(ValueError, RuntimeError):
            self.backend.state.update(self.backend.library.PT_INPUTS, p, T_K)
            return True
        return False

    def _spans(self, p: float) -> list[Span]:
        if self.code == "Air" and not _AIR_PRESSURES[0] <= p <= _AIR_PRESSURES[1]:
            raise ConvectError(
                'INCOMP::Air ignores pressure, so it holds near 1 atm only. Use "air".', status=Status.OUTSIDE
            )
        with self.backend.lock:
            low = self._low_end(p)
            if not self._is_liquid_at(low.T + KELVIN + _JUST_ABOVE, p):
                return []
            high = self._high_end(low, p)
        if self.in_water and p < _LOW_PRESSURE:
            high = min(high, _water_boiling_point(p))
        if self.code != "Air" and low.T < high.T:
            high = self._while_viscosity_falls(low, high, p)
        return [Span(low, high, liquid=self.code != "Air")] if low.T < high.T else []

    def _low_end(self, p: float) -> End:
        state = self.backend.state
        freezes = value_or_nan(lambda: state.keyed_output(self.backend.library.iT_freeze))
        if state.Tmin() < freezes < state.Tmax():
            return phase_change(freezes, "below", "freezing", p, SLACK)
        return data_end(state.Tmin(), "below")

    def _high_end(self, low: End, p: float) -> End:
        """Find the hot end by bisection, since CoolProp refuses above the boiling point but cannot give it."""
        liquid, refused = low.T + KELVIN, self.backend.state.Tmax()
        if self._is_liquid_at(refused, p):
            return data_end(refused, "above")
        while refused - liquid > _BOILING_TOLERANCE:
            middle = (liquid + refused) / 2
            if self._is_liquid_at(middle, p):
                liquid = middle
            else:
                refused = middle
        return phase_change(liquid, "above", "boiling", p, -SLACK)

    def _while_viscosity_falls(self, low: End, high: End, p: float) -> End:
        """End the span where the fit's viscosity turns upwards, as several do and no liquid does."""
        temperatures = [low.T + (high.T - low.T) * trial / _VISCOSITY_SAMPLES for trial in range(1, _VISCOSITY_SAMPLES)]
        for T, hotter in pairwise(temperatures):
            if self.read(hotter, p).mu > self.read(T, p).mu:
                return End(T, f"above {short(T, 3)} °C, where CoolProp's fit of its viscosity goes wrong")
        return high

    def read(self, T: float, p: float) -> BasicProperties:
        state = self.backend.state
        with self.backend.lock:
            state.update(self.backend.library.PT_INPUTS, p, min(max(T + KELVIN, state.Tmin()), state.Tmax()))
            properties = BasicProperties(
                *map(value_or_nan, (state.rhomass, state.viscosity, state.conductivity, state.cpmass))
            )
        return properties._replace(**{self._faulty: math.nan}) if self._faulty else properties


def _water_boiling_point(p: float) -> End:
    """Return water's boiling point, which errs on the safe side. CoolProp has no vapour pressure for a solution."""
    spans = Pure("Water", "water", OnlyPhase.LIQUID).spans(p)
    T = spans[0].high.T if spans else 0.0
    return End(T, f"above {short(round(T, 2))} °C, where its water may boil at {short(p)} Pa")
