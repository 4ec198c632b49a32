"""Join forced and free convection at a body's outer surface, and keep each one's limits apart from its value."""

from dataclasses import dataclass, replace

from xlconvect.equations.folding import at_zero
from xlconvect.equations.limits import Check, Limit, Require, checks_in, valid, without_checks
from xlconvect.equations.outcome import Status
from xlconvect.equations.system import System
from xlconvect.equations.tree import Expr, Symbol, absolute, greater, name_of, where
from xlconvect.physics.free import YAW_FACTOR

from . import convection
from .bodies import PLATE, VERTICAL_CYLINDER, Body, L, W
from .convection import Film, Layer, Parts
from .flow import T_inf, V
from .problem import Variant
from .stream import AMBIENT

angle = Symbol("angle")
_FLOW_GROUPS = ("Re", "Pe", "Ra")
_HORIZONTAL_FACE_EXPONENT = 3.5
_SIZE_FREE_SHAPES = ("hot-up", "cylinder", "large-sphere")  # Nu goes as Ra^(1/3) at the top of their ranges


@dataclass(frozen=True)
class MixedConvection:
    layer: Layer
    h: Symbol
    parts: Parts
    n: float  # the exponent that joins the parts
    forced_leads: Expr
    forced_doubled: Expr
    # These limits are not yet checked, because they count by what is at stake.
    forced_limits: list[Limit]
    free_limits: list[Limit]

    def with_parts(self, forced: Expr | None = None, free: Expr | None = None) -> Expr:
        """Return h as it would be with another excess for one of its parts."""
        forced, free = self.parts.forced if forced is None else forced, self.parts.free if free is None else free
        return replace(self.parts, forced=forced, free=free).combined(self.n)


def mixed_convection(system: System, variant: Variant, body: Body, size: Expr, T_s: Expr, dT: Expr) -> MixedConvection:
    layer = convection.around_a_body(system, variant, AMBIENT, T_s, tag="_f")
    fluid = layer.fluid
    Re = system.step("Re", fluid.rho * V * size / fluid.mu)
    forced = layer.nusselt(Re=Re)
    Nu = system.step("Nu", where(V > 0, without_checks(forced), at_zero(forced, "Re")))
    h_forced = system.step("h_forced", _yawed(system, variant, Nu, forced) * fluid.k / size)

    film = layer.film()
    is_horizontal_face = body is PLATE and variant.words["facing"] != "vertical"
    if is_horizontal_face:
        length: Expr = system.step("L_c", L * W / (2 * (L + W)))
        free = _horizontal_face_nusselt(
            convection.rayleigh(system, film, dT, length), film, dT, variant.words["facing"]
        )
    else:
        length = size if body.height is None else body.height
        free = _free_nusselt(convection.rayleigh(system, film, dT, length), film, body.free_shape)
    h_free = system.step("h_free", system.step("Nu_free", without_checks(free)) * film.fluid.k / length)

    parts = convection.parts(system, forced, h_forced, h_free, fluid.k, film, size)
    n = _HORIZONTAL_FACE_EXPONENT if is_horizontal_face else body.n
    h_mixed = system.step("h_mixed", parts.combined(n))
    forced_leads = parts.forced - parts.free > 0

    doubled = _doubled(system, layer, body, parts.forced, size)

    forced_limits = []
    for check in checks_in(forced, V > 0):
        if isinstance(check, Limit) and name_of(check.subject) in _FLOW_GROUPS:
            forced_limits.append(check)
        else:
            system.govern(Nu, check)
    system.govern(h_free, *_buoyancy_is_known(system, layer, film, when=~forced_leads & (absolute(dT) > 0)))
    free_limits = [check for check in checks_in(free) if isinstance(check, Limit)]
    if body is VERTICAL_CYLINDER:
        free_limits.append(_stout_enough(system, film, size))
    return MixedConvection(layer, h_mixed, parts, n, forced_leads, doubled, forced_limits, free_limits)


def _doubled(system: System, layer: Layer, body: Body, forced: Expr, size: Expr) -> Expr:
    """Return twice the forced part, or the default method's if that is more.

    Far past its range a laminar method gives so little that even twice as much would seem to put nothing at stake.
    """
    default = body.heat.chosen({})
    if layer.method is default:
        return 2 * forced
    wall = {"wall": "isothermal"} if "wall" in default.parameters else {}
    Nu = without_checks(default.body(Re=Symbol("Re"), Pr=layer.fluid.Pr, **wall))
    by_default = system.step("h_default", where(V > 0, (Nu - at_zero(Nu, "Re")) * layer.fluid.k / size, 0))
    return greater(by_default, 2 * forced)


def _stout_enough(system: System, film: Film, D: Expr) -> Limit:
    """A vertical cylinder is like a plate while its boundary layer is thin beside its diameter."""
    stoutness = system.step("stoutness", D / L * (Symbol("Ra") / film.fluid.Pr) ** 0.25)
    explanation = "That is (D/L)·Gr^¼. So slender a cylinder has more free convection than the plate that is used here."
    return Limit(stoutness, 35, explanation=explanation)


def _yawed(system: System, variant: Variant, Nu: Expr, forced: Expr) -> Expr:
    """Return Nu in a slanting wind, which lessens only the part that the wind adds."""
    if "angle" not in variant.given:
        return Nu
    Y = YAW_FACTOR.stated(angle=angle)
    if variant.is_liquid(AMBIENT):
        message = "The yaw factor is from cylinders in air; here it takes [{less:2}%|a share] off the forced part."
        Y = valid(Y, Require(angle >= 90, message, status=Status.NOTE, figures={"less": 100 * (1 - without_checks(Y))}))
    Nu_0 = at_zero(forced, "Re")
    return Nu_0 + system.step("Y", Y) * (Nu - Nu_0)


def _free_nusselt(Ra: Expr, film: Film, shape: str) -> Expr:
    """Return Nu in free convection. Where h hardly depends on size, passing the upper Ra is only a NOTE."""
    Nu = convection.free_nusselt(Ra, film, shape)
    if shape not in _SIZE_FREE_SHAPES:
        return Nu
    checks: list[Check] = []
    for check in checks_in(Nu):
        if isinstance(check, Limit) and check.subject is Ra:
            advisory = "the data end there, but h hardly depends on size"
            checks += [replace(check, high=None), Limit(Ra, high=check.high, advisory=advisory, ours=True)]
        else:
            checks.append(check)
    return valid(without_checks(Nu), *checks)


def _horizontal_face_nusselt(Ra: Expr, film: Film, dT: Expr, facing: str) -> Expr:
    """Return Nu for a horizontal face. Lighter fluid leaves an upper face freely, and heavier fluid a lower one."""
    freely, trapped = (_free_nusselt(Ra, film, shape) for shape in ("hot-up", "hot-down"))
    lighter = film.beta * dT > 0
    return where(lighter, freely, trapped) if facing == "up" else where(lighter, trapped, freely)


def _buoyancy_is_known(system: System, layer: Layer, film: Film, when: Expr) -> list[Require]:
    message = (
        "{fluid} has no expansion coefficient here, so its free convection is unknown."
        " Give its density at two temperatures."
    )
    checks = [Require(absolute(film.beta) > 0, message, status=Status.OUTSIDE, when=when)]
    if layer.is_liquid:
        message = (
            "{fluid} is densest between T_inf and T_s, so its buoyancy changes direction inside the layer. "
            "No correlation here covers that‡."
        )
        beta_s = system.step("beta_s", AMBIENT.look_up("beta", layer.T_s))
        beta_inf = system.step("beta_inf", AMBIENT.look_up("beta", T_inf))
        checks.append(Require(beta_s * beta_inf >= 0, message, status=Status.OUTSIDE, when=when))
    return checks
