"""A fluid has properties, and spans of temperature in which it keeps one phase."""

import math
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from xlconvect.equations.outcome import ConvectError, Status, with_remedies
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import KELVIN

SLACK = 1e-9  # K; a temperature may pass the end of a span by this much, through rounding
_SLOPE_STEP = 0.25  # K; the slope of the density is taken over this much on each side


class State(NamedTuple):
    """A state holds the properties at one temperature. One that the fluid has no model for is NaN."""

    rho: float
    mu: float
    k: float
    cp: float
    beta: float
    sound: float = math.inf  # a liquid that is taken as incompressible has no limit on its Mach number

    @property
    def nu(self) -> float:
        return self.mu / self.rho

    @property
    def Pr(self) -> float:
        return self.mu * self.cp / self.k

    @property
    def alpha(self) -> float:
        return self.k / (self.rho * self.cp)


class End(NamedTuple):
    T: float  # °C
    why: str  # completes "At this temperature it is …"
    remedy: str = "Check the temperature (°C) and pressure (Pa)."
    is_phase_change: bool = False  # otherwise it is the data that end
    is_dew_point_of_air: bool = False  # a colder wall sweats, but the air stays much as it is


class Medium(Enum):
    """This is all that the equations of a whole problem need to know about its fluid."""

    LIQUID = auto()
    GAS = auto()
    HUMID_AIR = auto()


class Span(NamedTuple):
    low: End
    high: End
    liquid: bool

    @property
    def medium(self) -> Medium:
        if self.liquid:
            return Medium.LIQUID
        return Medium.HUMID_AIR if self.low.is_dew_point_of_air else Medium.GAS

    def holds(self, T: float) -> bool:
        return self.low.T - SLACK <= T <= self.high.T + SLACK


def data_end(T_K: float, side: str) -> End:
    T = T_K - KELVIN
    return End(T, f"{side} {short(T)} °C, where the property data end")


def phase_change(T_K: float, side: str, point: str, p: float, allowance: float = 0.0) -> End:
    T = T_K - KELVIN
    return End(
        T + allowance, f"{side} its {point} point, {short(round(T, 2))} °C at {short(p)} Pa", is_phase_change=True
    )


class Fluid:
    missing_model_message = "no model gives its {}"  # this says why a property is NaN

    def __init__(self, name: str, source: str) -> None:
        self.name, self.source = name, source
        self.spans = lru_cache(maxsize=256)(self._spans)
        self.state = lru_cache(maxsize=256)(self._checked_state)

    def _spans(self, p: float) -> list[Span]:
        """Return the phases at this pressure, coldest first."""
        raise NotImplementedError

    def state_in(self, span: Span, T: float, p: float) -> State:
        """Return the properties at a temperature in °C that lies in the span."""
        raise NotImplementedError

    def span(self, T: float, p: float) -> Span:
        spans = self.spans(p)
        for span in spans:
            if span.holds(T):
                return span
        if not spans:
            message = f"{self.name} has no data in this phase at p = {short(p)} Pa. p is absolute and in Pa."
            raise ConvectError(message, status=Status.OUTSIDE)
        passed = [span.high for span in spans if span.high.T < T]
        end = passed[-1] if passed else spans[0].low
        facts = f"{self.name} at {short(T)} °C is {end.why}."
        raise ConvectError(with_remedies(facts, [end.remedy]), status=Status.OUTSIDE)

    def _checked_state(self, T: float, p: float, span: Span | None = None) -> State:
        return self.nearest_state(span or self.span(T, p), T, p)

    def nearest_state(self, span: Span, T: float, p: float) -> State:
        """Return the properties at T or, if T is beyond the span, at the span's nearer end."""
        low, high = span.low.T, span.high.T
        nearest = T
        if low > T:
            nearest = low
        elif high < T:
            nearest = high
        try:
            return self.state_in(span, nearest, p)
        except (ValueError, RuntimeError):
            raise ConvectError(f"CoolProp finds no state of {self.name} at {short(T)} °C and {short(p)} Pa.") from None

    def speed_of_sound(self, span: Span, T: float, p: float) -> float:
        return self.nearest_state(span, T, p).sound

    def value(self, state: State, name: str) -> float:
        value: float = getattr(state, name)
        if not math.isfinite(value):
            properties = {"viscosity": state.mu, "conductivity": state.k, "specific heat": state.cp}
            missing = " or ".join(word for word, number in properties.items() if math.isnan(number)) or name
            raise ConvectError(f"{name} of {self.name} is not available: {self.missing_model_message.format(missing)}.")
        return value


class BasicProperties(NamedTuple):
    rho: float
    mu: float
    k: float
    cp: float


class DensitySlopeFluid(Fluid):
    """This fluid's expansion coefficient comes from the slope of its density."""

    def read(self, T: float, p: float) -> BasicProperties:
        raise NotImplementedError

    def state_in(self, span: Span, T: float, p: float) -> State:
        low, high = max(T - _SLOPE_STEP, span.low.T), min(T + _SLOPE_STEP, span.high.T)
        slope = (self.read(high, p).rho - self.read(low, p).rho) / (high - low)
        here = self.read(T, p)
        return State(*here, beta=0.0 - slope / here.rho)
