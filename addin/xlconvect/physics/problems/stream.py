"""A stream is one fluid in a whole problem. It has its own pressure, span of phase, properties and assumptions."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from xlconvect.equations.function import Arguments
from xlconvect.equations.limits import Check, Require
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.system import System
from xlconvect.equations.tree import PI, Expr, LookUp, Symbol, let, sqrt, where
from xlconvect.fluids.fluid import SLACK
from xlconvect.fluids.names import fluid_named
from xlconvect.fluids.phase import Phase
from xlconvect.physics.properties import LOWEST_GAS_PRESSURE, THIN_GAS, THIN_GAS_REMEDY
from xlconvect.physics.quantities import ATMOSPHERE

from .remark_codes import RemarkCode

_MAX_MACH = 0.3  # up to here, the flow changes a gas's density by less than 5%
_MAX_KNUDSEN = 0.01  # slip flow starts here


class Properties(NamedTuple):
    rho: Symbol
    mu: Symbol
    k: Symbol
    cp: Symbol
    Pr: Symbol


class PhaseChecks(NamedTuple):
    not_too_cold: Require
    not_too_hot: Require


@dataclass(frozen=True)
class Stream:
    """`Stream("T_in", "_i")` is the fluid of the arguments `fluid_i` and `p_i`, in the phase that it has at `T_in`."""

    inlet: str
    suffix: str = ""  # it ends the stream's arguments and inputs, and names its table of properties

    # These methods read the stream from a call.

    @property
    def inputs(self) -> tuple[str, str, str]:
        """Return the names of the stream's inputs: the pressure, and the temperatures between which the phase lasts."""
        return f"p{self.suffix}", f"T_min{self.suffix}", f"T_max{self.suffix}"

    def phase(self, arguments: Arguments) -> Phase:
        fluid = fluid_named(arguments[f"fluid{self.suffix}"])
        try:
            return Phase(fluid, arguments.get(f"p{self.suffix}") or ATMOSPHERE, arguments[self.inlet])
        except ConvectError as error:  # extrapolating cannot help, so this is not merely OUTSIDE
            message = re.sub(r"\bp\b", self.p.name, str(error))  # a fluid calls its pressure p, whichever stream it is
            raise ConvectError(f"{self.inlet}: {message}") from None

    def numbers(self, phase: Phase) -> dict[str, float]:
        return dict(zip(self.inputs, (phase.p, phase.span.low.T, phase.span.high.T), strict=True))

    def texts(self, fluid: str, below: str, above: str) -> dict[str, str]:
        """Return what fills the gaps in the stream's remarks: its name, and what it is past each end of its phase."""
        return {f"fluid{self.suffix}": fluid, f"below{self.suffix}": below, f"above{self.suffix}": above}

    # These methods help a problem to state its steps and checks.

    @property
    def p(self) -> Symbol:
        return Symbol(self.inputs[0])

    @property
    def T_min(self) -> Symbol:
        return Symbol(self.inputs[1])

    @property
    def T_max(self) -> Symbol:
        return Symbol(self.inputs[2])

    def placeholder(self, text: str) -> str:
        """Give the gap for one of `texts`, to be put into a remark."""
        return f"{{{text}{self.suffix}}}"

    def look_up(self, name: str, T: Expr) -> Expr:
        return LookUp(name, T, self.suffix)

    def within_phase(self, T: Expr) -> Expr:
        """Give the nearest temperature at which the fluid is still in its phase. A look-up does this by itself."""
        return where(T - self.T_min < 0, self.T_min, where(T - self.T_max > 0, self.T_max, T))

    def properties(self, system: System, T: Expr, tag: str = "", Pr: str = "") -> Properties:
        """Add a step for each property. `tag` tells them from the same properties at another temperature."""
        ending = tag + self.suffix
        rho, mu, k, cp = (system.step(name + ending, self.look_up(name, T)) for name in ("rho", "mu", "k", "cp"))
        return Properties(rho, mu, k, cp, system.step(Pr or f"Pr{ending}", mu * cp / k))

    def stays_in_phase(self, T_s: Expr, hottest: Expr, set_by: str, name_of_wall: str = "T_s") -> PhaseChecks:
        """Check the wall's temperature, and the hottest at which a property is needed. `set_by` names their source."""

        def check(holds: Expr, side: str) -> Require:
            message = (
                f"{name_of_wall}[ = {{T_s}} °C] puts {self.placeholder('fluid')} at the wall {self.placeholder(side)}. "
                "The correlations are for one phase with known properties."
            )
            remedy = f"Change {set_by} or {self.p.name}. Extrapolation holds the properties at that limit."
            code = RemarkCode.PHASE_CHANGE
            return Require(holds, message, status=Status.OUTSIDE, figures={"T_s": T_s}, code=code, remedy=remedy)

        return PhaseChecks(check(T_s - self.T_min >= -SLACK, "below"), check(hottest - self.T_max <= SLACK, "above"))

    def is_incompressible(self, system: System, V: Expr, T: Expr, set_by: str = "V") -> Check:
        """Check the Mach number. `set_by` names the argument that sets V."""
        Mach = system.step(f"Mach{self.suffix}", V / self.look_up("sound", T))
        return Require(
            Mach <= _MAX_MACH,
            "Mach number[ = {Mach:3}] is above 0.3, and the correlations are for incompressible flow.",
            status=Status.OUTSIDE,
            figures={"Mach": Mach},
            code=RemarkCode.MACH,
            remedy=f"Lower {set_by}, or use a method for compressible flow.",
        )

    def is_continuum(self, system: System, gas: Properties, size: Expr) -> list[Check]:
        free_path = let(f"free_path{self.suffix}", gas.mu * sqrt(PI / (2 * gas.rho * self.p)))
        Kn = system.step(f"Kn{self.suffix}", free_path / size)
        slips = (
            "Knudsen number[ = {Kn:3}] is above 0.01: the gas slips at the wall, so h is too high by some percent or "
            "more."
        )
        return [
            Require(
                self.p >= LOWEST_GAS_PRESSURE,
                THIN_GAS,
                self.p,
                Status.OUTSIDE,
                code=RemarkCode.THIN_GAS,
                remedy=THIN_GAS_REMEDY,
            ),
            Require(Kn <= _MAX_KNUDSEN, slips, status=Status.NOTE, figures={"Kn": Kn}, code=RemarkCode.KNUDSEN),
        ]


AMBIENT = Stream("T_inf")  # the fluid around a single body
