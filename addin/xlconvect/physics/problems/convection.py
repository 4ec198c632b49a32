"""Whole problems share these steps: forced convection by a chosen method, free convection, and the two together."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from xlconvect.equations.folding import at_zero
from xlconvect.equations.function import Method
from xlconvect.equations.limits import Check, Require
from xlconvect.equations.outcome import Status
from xlconvect.equations.system import System
from xlconvect.equations.tree import Expr, Symbol, Term, absolute, literal
from xlconvect.physics.declaring import FILM
from xlconvect.physics.free import NU_FREE, RAYLEIGH, joined

from .problem import Variant
from .remark_codes import RemarkCode
from .stream import PhaseChecks, Properties, Stream

# These are the percentages that free convection may add to h. The messages and FORCED_SCOPE quote them.
_BUOYANCY_NOTE, _BUOYANCY_LIMIT = 5, 25
BALANCE_TOLERANCE = 1e-7  # a balance that misses by a larger share has stopped at a step, and not at a root
NTU_SEARCH_REACH = 1e7  # NTU is sought up to this many times its first guess, which is far beyond any real solution


class Film(NamedTuple):
    """A Film is the fluid at the film temperature, which drives free convection."""

    fluid: Properties
    beta: Symbol


class Layer:
    """This is a stream at `T_inf` beside a wall at `T_s`. It adds T_ref, and the properties there, to the System.

    Its steps end in the stream's suffix. It uses the call's method, unless it is given another.
    """

    def __init__(
        self,
        system: System,
        variant: Variant,
        stream: Stream,
        T_s: Expr,
        T_inf: Expr,
        T_ref: Expr,
        tag: str = "",
        method: Method | None = None,
    ) -> None:
        self.system, self.stream, self.T_s, self.T_inf = system, stream, T_s, T_inf
        self.method, self.is_liquid = method or variant.method, variant.is_liquid(stream)
        self.T_ref = self._step("T_ref", T_ref)
        self.fluid = stream.properties(system, self.T_ref, tag, Pr=f"Pr{stream.suffix}")

    def _step(self, name: str, value: Expr) -> Symbol:
        return self.system.step(name + self.stream.suffix, value)

    def nusselt(self, **given: Expr | str) -> Expr:
        """Give the method's equation, with its own wall correction."""
        usable = self.method.parameters
        if "Pr_s" in usable:
            given["Pr_s"] = self._step("Pr_s", self.stream.look_up("Pr", self.T_s))
        if "mu_ratio" in usable:
            given["mu_ratio"] = self._step("mu_ratio", self.fluid.mu / self.stream.look_up("mu", self.T_s))
        return self.uncorrected_nusselt(**given)

    def uncorrected_nusselt(self, **given: Expr | str) -> Expr:
        if "wall" in self.method.parameters:
            given["wall"] = "isothermal"
        Nu: Expr = self.method.body(Pr=self.fluid.Pr, **given)
        return Nu

    def film(self) -> Film:
        """Return the properties at the film temperature, and add their steps unless the method already uses them."""
        T_film, fluid = self.T_ref, self.fluid
        if self.method.properties != FILM:
            T_film = self._step("T_film", self.stream.within_phase((self.T_s + self.T_inf) / 2))
            fluid = self.stream.properties(self.system, T_film, "_film")
        return Film(fluid, self._step("beta", self.stream.look_up("beta", T_film)))

    def phase_checks(self, set_by: str = "T_s") -> PhaseChecks:
        """Check that the fluid at the wall keeps its phase. `set_by` names the argument that sets T_s."""
        # A gas may be too hot for its data at the wall, so long as no property is wanted there.
        needs_no_wall_property = self.method.properties == FILM and not self.is_liquid
        hottest = (self.T_s + self.T_inf) / 2 if needs_no_wall_property else self.T_s
        return self.stream.stays_in_phase(self.T_s, hottest, set_by)

    def flow_checks(self, V: Expr, size: Expr) -> list[Check]:
        """Check that the flow is incompressible and, in a gas, that it does not slip at the wall."""
        checks = [self.stream.is_incompressible(self.system, V, self.T_inf)]
        return checks if self.is_liquid else [*checks, *self.stream.is_continuum(self.system, self.fluid, size)]


def around_a_body(system: System, variant: Variant, stream: Stream, T_s: Expr, tag: str = "") -> Layer:
    """Return a single body's layer, with properties at the film or free-stream temperature as its method asks."""
    T_inf = Symbol(stream.inlet)
    T_ref = stream.within_phase((T_s + T_inf) / 2) if variant.method.properties == FILM else T_inf
    return Layer(system, variant, stream, T_s, T_inf, T_ref, tag)


def rayleigh(system: System, film: Film, dT: Expr, length: Expr) -> Symbol:
    fluid = film.fluid
    return system.step("Ra", RAYLEIGH.stated(beta=film.beta, dT=dT, L=length, nu=fluid.mu / fluid.rho, Pr=fluid.Pr))


def free_nusselt(Ra: Expr, film: Film, shape: str) -> Expr:
    return NU_FREE.stated(Ra=Ra, Pr=film.fluid.Pr, shape=shape)


@dataclass(frozen=True)
class Parts:
    """Forced and free convection are each an excess over h_0, which conduction alone gives in still fluid."""

    h_0: Term
    forced: Expr
    free: Expr

    def combined(self, n: float) -> Expr:
        return joined(self.h_0, self.forced, self.free, n)


def parts(system: System, Nu: Expr, h_forced: Expr, h_free: Expr, k: Expr, film: Film, size: Expr) -> Parts:
    """Split off conduction into still fluid. `Nu` is the method's equation in Re, and `k` its conductivity."""
    Nu_0 = at_zero(Nu, "Re")
    if literal(Nu_0) == 0:
        return Parts(0, h_forced, h_free)
    at_rest = system.step("Nu_0", Nu_0)
    h_0 = system.step("h_0", at_rest * film.fluid.k / size)
    return Parts(h_0, h_forced - (h_0 if k is film.fluid.k else at_rest * k / size), h_free - h_0)


def check_buoyancy(system: System, Nu: Symbol, h: Expr, h_mixed: Expr, instead: str) -> None:
    """Check that free convection would add little to h. `instead` names a function that includes it."""
    gain = system.step("buoyancy", 100 * (h_mixed / h - 1))
    adds = "Free convection (buoyancy) would add [{gain:2}%|a share] to h"
    remedy = f"Use {instead}, which includes it."
    noted = Require(
        gain <= _BUOYANCY_NOTE,
        f"{adds}.",
        status=Status.NOTE,
        figures={"gain": gain},
        code=RemarkCode.BUOYANCY,
        remedy=remedy,
    )
    refusal = f"{adds}, which is past the 25% that this project allows‡."
    system.govern(Nu, replace(noted, holds=gain <= _BUOYANCY_LIMIT, message=refusal, status=Status.OUTSIDE), noted)


def note_between_bands(gap: Expr) -> Require:
    """Note a solution between two bands. `gap` is the share by which the correlation misses the solution's h."""
    message = (
        "The solution falls in a step between two bands of the correlation, and is taken there. "
        "One band's h differs from it [by {gap:2}%|somewhat]."
    )
    figures = {"gap": 100 * absolute(gap)}
    return Require(
        absolute(gap) <= BALANCE_TOLERANCE, message, status=Status.NOTE, figures=figures, code=RemarkCode.BETWEEN_BANDS
    )
