"""Pure and pseudo-pure fluids take their properties from CoolProp's equations of state."""

import math
from enum import Enum, auto
from typing import Any

from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN

from .backend import CITATION, Backend, value_or_nan
from .fluid import Fluid, Span, State, data_end, phase_change

_BOILING_ALLOWANCE = 0.05  # K; tables list liquid water at 100 °C and 1 atm, though it boils at 99.974 °C
_SAME_TEMPERATURE = 0.02  # K; closer ends count as one, as do water's triple point and its freezing point


class OnlyPhase(Enum):
    LIQUID = auto()
    GAS = auto()


class Pure(Fluid):
    def __init__(self, code: str, name: str = "", only: OnlyPhase | None = None) -> None:
        self.backend, self.only, self.is_water = Backend("HEOS", code), only, code == "Water"
        models = {"state": "EOS", "viscosity": "VISCOSITY", "conductivity": "CONDUCTIVITY"}
        papers = {what: self.backend.library.get_BibTeXKey(code, key) for what, key in models.items()}
        listed = ", ".join(f"{what} from {paper}" for what, paper in papers.items() if paper)
        super().__init__(name or code, f"{CITATION}; {listed}")

    def _spans(self, p: float) -> list[Span]:
        with self.backend.lock:
            liquid, gas = self._phases(p)
        spans = {OnlyPhase.LIQUID: [liquid], OnlyPhase.GAS: [gas], None: [liquid, gas]}[self.only]
        return [span for span in spans if span and span.low.T < span.high.T]

    def _phases(self, p: float) -> tuple[Span | None, Span | None]:
        state, library = self.backend.state, self.backend.library
        if p > state.pmax():
            message = f"p = {short(p)} Pa is above {short(state.pmax())} Pa, where the data for {self.name} end."
            raise ConvectError(message, status=Status.OUTSIDE)
        melts = value_or_nan(lambda: state.melting_line(library.iT, library.iP, p))
        coldest = KELVIN if self.is_water else state.Tmin()
        low = phase_change(melts if melts > coldest + _SAME_TEMPERATURE else coldest, "below", "freezing", p)
        if state.Tmin() > state.Ttriple() + _SAME_TEMPERATURE and not melts > coldest:
            low = data_end(coldest, "below")
        high = data_end(state.Tmax(), "above")
        if p < state.trivial_keyed_output(library.iP_triple):
            return None, Span(data_end(state.Tmin() + 1e-6, "below"), high, liquid=False)
        if p >= state.p_critical():
            if self.only is None:
                return None, Span(low, high, liquid=False)
            above, below = (
                phase_change(state.T_critical(), side, "critical", state.p_critical()) for side in ("above", "below")
            )
            return Span(low, above, liquid=True), Span(below, high, liquid=False)
        allowance = _BOILING_ALLOWANCE if self.is_water else 0.0
        boils = phase_change(self._saturation_temperature(p, quality=0), "above", "boiling", p, allowance)
        condenses = phase_change(self._saturation_temperature(p, quality=1), "below", "dew", p, -allowance)
        if self.is_water:
            boils = boils._replace(remedy='Raise p, or use "steam".')
            condenses = condenses._replace(remedy='Lower p, or use "water".')
        return Span(low, boils, liquid=True), Span(condenses, high, liquid=False)

    def _saturation_temperature(self, p: float, quality: float) -> float:
        try:
            self.backend.state.update(self.backend.library.PQ_INPUTS, p, quality)
            return float(self.backend.state.T())
        except (ValueError, RuntimeError):
            raise ConvectError(f"CoolProp finds no boiling point of {self.name} at {short(p)} Pa.") from None

    def state_in(self, span: Span, T: float, p: float) -> State:
        state, library = self.backend.state, self.backend.library
        with self.backend.lock:
            # At the very ends of a span CoolProp refuses, or picks the other phase, unless it is told.
            if not _is_well_inside(span, T) and p < state.p_critical():
                state.specify_phase(library.iphase_liquid if span.liquid else library.iphase_gas)
                try:
                    state.update(library.PT_INPUTS, p, T + KELVIN)
                finally:
                    state.unspecify_phase()
            else:
                state.update(library.PT_INPUTS, p, T + KELVIN)
            return _complete_state(state) or _state_with_gaps(state)

    def speed_of_sound(self, span: Span, T: float, p: float) -> float:
        if _is_well_inside(span, T):
            with self.backend.lock:
                try:
                    self.backend.state.update(self.backend.library.PT_INPUTS, p, T + KELVIN)
                    sound: float = self.backend.state.speed_sound()
                except (ValueError, RuntimeError):
                    sound = math.nan
            if sound > 0:
                return sound
        return super().speed_of_sound(span, T, p)


def _is_well_inside(span: Span, T: float) -> bool:
    return T - span.low.T >= 2 * _BOILING_ALLOWANCE and span.high.T - T >= 2 * _BOILING_ALLOWANCE


def _complete_state(state: Any) -> State | None:
    """Read every property in one go, which is quicker. This gives None if any is lacking or impossible."""
    try:
        mu, k, cp, sound = state.viscosity(), state.conductivity(), state.cpmass(), state.speed_sound()
        beta = state.isobaric_expansion_coefficient()
    except (ValueError, RuntimeError):
        return None
    if mu > 0 and k > 0 and cp > 0 and sound > 0 and math.isfinite(mu + k + cp + sound + beta):
        return State(state.rhomass(), mu, k, cp, beta, sound)
    return None


def _state_with_gaps(state: Any) -> State:
    sound = value_or_nan(state.speed_sound)
    return State(
        state.rhomass(),
        value_or_nan(state.viscosity),
        value_or_nan(state.conductivity),
        value_or_nan(state.cpmass),
        value_or_nan(state.isobaric_expansion_coefficient, -math.inf),
        math.inf if math.isnan(sound) else sound,
    )
