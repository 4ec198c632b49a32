"""A fluid in a whole problem stays at one pressure and in one phase."""

import math

from .fluid import Fluid, State


class Phase:
    def __init__(self, fluid: Fluid, p: float, T: float) -> None:
        self.fluid, self.p, self.span = fluid, p, fluid.span(T, p)
        self._states: dict[float, State] = {}

    def look_up(self, name: str, T: float) -> float:
        """Give a property at a temperature or, beyond the phase, at its nearer end."""
        state = self._states.get(T)
        if state is None:
            # Often only the speed of sound is wanted there, and a whole state takes twice as long. But the first
            # look-up always finds a whole state, so that a fluid which lacks a model is refused.
            if name == "sound" and self._states:
                return self.fluid.speed_of_sound(self.span, T, self.p)
            state = self._states[T] = self.fluid.nearest_state(self.span, T, self.p)
            if not math.isfinite(state.mu + state.k + state.cp):
                self.fluid.value(state, "Pr")  # it raises, and says which model is lacking
        value: float = getattr(state, name)
        return value
