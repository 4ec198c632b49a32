"""Whole problems share these steps for the flow inside a tube: its film, its friction and what they assume."""

from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.limits import Check, Require, checks_in, valid, without_checks
from xlconvect.equations.outcome import Status
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol
from xlconvect.physics.tube import F_TUBE, NO_WALL_CORRECTION

from .problem import Variant
from .remark_codes import RemarkCode
from .stream import Properties, Stream

ROUGHNESS = Quantity(
    "roughness", "Roughness of the bore", "m", Domain.NONNEGATIVE, omitted="smooth", usual=usual_spans.ROUGHNESS
)
_NOTED_PRESSURE_DROP = 0.1  # of a gas's pressure


class Bore(NamedTuple):
    """This is a stream that flows through a round bore. Its steps end in the stream's suffix."""

    system: System
    variant: Variant
    stream: Stream
    m_dot: Symbol
    D: Expr

    def _step(self, name: str, value: Expr) -> Symbol:
        return self.system.step(name + self.stream.suffix, value)

    def reynolds(self, fluid: Properties) -> Symbol:
        return self._step("Re", 4 * self.m_dot / (PI * self.D * fluid.mu))

    def speed(self, rho: Expr, tag: str = "") -> Symbol:
        return self._step(f"V{tag}", 4 * self.m_dot / (rho * PI * self.D**2))

    def pressure_gradient(self, fluid: Properties, Re: Expr, V: Expr) -> Expr:
        """Add Darcy's friction factor, and return the pressure drop of a metre."""
        rough = {}
        if "roughness" in self.variant.given:
            rough["roughness_ratio"] = self.system.step("roughness_ratio", Symbol("roughness") / self.D)
        return self._step("f", F_TUBE.stated(Re=Re, **rough)) / self.D * fluid.rho * V**2 / 2

    def flow_checks(self, fluid: Properties, V: Expr, T: Expr) -> list[Check]:
        """Check the speed V, which the fluid has at T."""
        system, stream = self.system, self.stream
        checks = [stream.is_incompressible(system, V, T, set_by=self.m_dot.name)]
        if self.variant.is_liquid(stream):
            return [*checks, *usual_spans.LIQUID_SPEED.checks(V)]
        return [*checks, *stream.is_continuum(system, fluid, self.D)]


def without_wall_note(Nu: Expr) -> Expr:
    """Drop the note that no wall correction is given, where a problem leaves it out on purpose."""
    kept = [check for check in checks_in(Nu) if not (isinstance(check, Require) and check.code == NO_WALL_CORRECTION)]
    return valid(without_checks(Nu), *kept)


def gas_pressure_checks(dP: Expr, p: Symbol) -> list[Require]:
    """Properties are taken at one pressure, which will not do for a gas that loses much of it."""
    share = f"The pressure drop is [{{share:3}}%|over {{least}}] of {p.name}"
    figures, code = {"share": 100 * dP / p}, RemarkCode.PRESSURE_DROP
    noted = share.replace("{least}", "10%") + ", and the gas is taken at one pressure‡. The true drop is larger."
    refused = share.replace("{least}", "100%") + ", so this much gas cannot pass."
    remedy = f"Check that {p.name} is the gas's absolute pressure."
    return [
        Require(dP <= p, refused, status=Status.OUTSIDE, figures=figures, code=code, remedy=remedy),
        Require(dP <= _NOTED_PRESSURE_DROP * p, noted, status=Status.NOTE, figures=figures, code=code),
    ]
