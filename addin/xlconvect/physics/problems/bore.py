"""Whole problems share these steps for the flow inside a tube: its film, its friction and what they assume."""

from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.limits import Check, Limit, Require, checks_in, valid, without_checks
from xlconvect.equations.outcome import Status
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, Symbol
from xlconvect.physics.cylinder import NO_WALL_CORRECTION
from xlconvect.physics.free import RAYLEIGH
from xlconvect.physics.tube import F_TUBE, LAMINAR_UP_TO

from .problem import Variant
from .remark_codes import RemarkCode
from .stream import Properties, Stream

ROUGHNESS = Quantity(
    "roughness", "Roughness of the bore", "m", Domain.NONNEGATIVE, omitted="smooth", usual=usual_spans.ROUGHNESS
)
_NOTED_PRESSURE_DROP = 0.1  # of a gas's pressure
_DROP_TO_VACUUM = 0.5  # a gas at one temperature leaves at p·√(1 − 2·dP/p), if dP is worked out at the inlet's p
_STIRRED_FROM = 3  # Ra^¼/Nu; free convection, at about 0.5·Ra^¼, is then half as much again as the laminar Nu


class Bore(NamedTuple):
    """This is a stream that flows through a round bore. Its steps end in the stream's suffix."""

    system: System
    variant: Variant
    stream: Stream
    m_dot: Symbol
    D: Expr
    set_by: str = ""  # the argument that sets m_dot, if that is not one itself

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

    def unstirred(self, fluid: Properties, Re: Expr, Nu: Expr, T: Expr, dT: Expr) -> Limit:
        """The laminar equations leave out buoyancy. The bulk is at T, and dT is the difference across the film."""
        beta = self._step("beta", self.stream.look_up("beta", T))
        Ra = self._step("Ra", RAYLEIGH.stated(beta=beta, dT=dT, L=self.D, nu=fluid.mu / fluid.rho, Pr=fluid.Pr))
        advisory = "buoyancy stirs the laminar flow‡, so the true h inside may be much higher"
        return Limit(Ra, high=(_STIRRED_FROM * Nu) ** 4, advisory=advisory, ours=True, when=Re <= LAMINAR_UP_TO)

    def flow_checks(self, fluid: Properties, V: Expr, T: Expr) -> list[Check]:
        """Check the speed V, which the fluid has at T."""
        system, stream = self.system, self.stream
        checks = [stream.is_incompressible(system, V, T, set_by=self.set_by or self.m_dot.name)]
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
    doubted = share.replace("{least}", "50%") + ". The gas expands, so this much cannot pass if that is the inlet's."
    remedy = f"Check that {p.name} is the gas's absolute pressure."
    return [
        Require(dP <= p, refused, status=Status.OUTSIDE, figures=figures, code=code, remedy=remedy),
        Require(dP <= _DROP_TO_VACUUM * p, doubted, status=Status.NOTE, figures=figures, code=code),
        Require(dP <= _NOTED_PRESSURE_DROP * p, noted, status=Status.NOTE, figures=figures, code=code),
    ]
