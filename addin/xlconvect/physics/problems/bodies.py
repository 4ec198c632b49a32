"""The plate, the cylinder and the sphere each have their areas and their correlations."""

from collections.abc import Callable
from typing import NamedTuple

from xlconvect import usual_spans
from xlconvect.equations.function import Method
from xlconvect.equations.quantity import Quantity
from xlconvect.equations.tree import PI, Expr, Symbol, ln, where
from xlconvect.physics.cylinder import CD_CYLINDER, NU_CYLINDER
from xlconvect.physics.declaring import Relation
from xlconvect.physics.groups import FLOW_REGIME
from xlconvect.physics.plate import CF_PLATE, FRICTION_CROSSOVER, NU_PLATE, RE_CRIT_MILLS
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.physics.solids import R_CYLINDER
from xlconvect.physics.sphere import CD_SPHERE, NU_SPHERE

L, W, D, thickness = map(Symbol, ("L", "W", "D", "thickness"))
_DRAG_CRISIS_RE = 2e5  # the default drag curves end here


class Body(NamedTuple):
    name: str
    sizes: str  # the arguments that give its size, as a signature lists them
    description: str
    heat: Relation
    size: Symbol  # the length that Re is based on
    area: Callable[[Expr], Expr]  # the surface area, from that length
    drag_area: Expr
    drag: Callable[[Expr, Method], Expr]  # the coefficient, from Re and the method for heat
    free_shape: str  # its shape in NU_FREE
    n: float  # the exponent that joins forced and free convection
    usual_sizes: tuple[Quantity, ...]
    layer: Callable[[Expr, Expr], Expr]  # the resistance of its insulation, from the outer size and k
    height: Expr | None = None  # the length for free convection, if that is not the size

    def regime(self, Re: Expr, method: Method) -> Expr | str:
        if method.name in ("turbulent", "kreith"):
            return "turbulent"
        if method.name == "mills":
            return where(Re <= RE_CRIT_MILLS, "laminar", "turbulent")
        return FLOW_REGIME.stated(geometry=self.name, Re=Re)


def _plate_friction(Re: Expr, method: Method) -> Expr:
    if method.name == "gnielinski":  # it holds down to a low Re, where even a turbulent stream leaves the layer laminar
        return where(Re < FRICTION_CROSSOVER, CF_PLATE.stated(Re=Re), CF_PLATE.stated("turbulent", Re=Re))
    if method.name in ("turbulent", "kreith"):
        return CF_PLATE.stated("turbulent", Re=Re)
    return CF_PLATE.stated(Re=Re, Re_crit=RE_CRIT_MILLS) if method.name == "mills" else CF_PLATE.stated(Re=Re)


def _drag_with_crisis(drag: Relation, method: str) -> Callable[[Expr, Method], Expr]:
    """Use the default drag curve up to the drag crisis, and `method` beyond it."""
    return lambda Re, _: where(Re <= _DRAG_CRISIS_RE, drag.stated(Re=Re), drag.stated(method, Re=Re))


PLATE = Body(
    "plate",
    "L, W",
    "one face of a plate",
    NU_PLATE,
    size=L,
    area=lambda L: L * W,
    drag_area=L * W,
    drag=_plate_friction,
    free_shape="vertical",
    n=3,
    usual_sizes=(QUANTITIES["L"].usually(usual_spans.PLATE), QUANTITIES["W"].usually(usual_spans.PLATE)),
    layer=lambda size, k: thickness / (k * L * W),
    height=W,
)
CYLINDER = Body(
    "cylinder",
    "D, L",
    "a cylinder in cross flow",
    NU_CYLINDER,
    size=D,
    area=lambda D: PI * D * L,
    drag_area=D * L,
    drag=_drag_with_crisis(CD_CYLINDER, "sharpe"),
    free_shape="cylinder",
    n=4,
    usual_sizes=(QUANTITIES["D"].usually(usual_spans.CYLINDER),),
    layer=lambda size, k: R_CYLINDER.stated(D=D, thickness=thickness, k=k, L=L),
)
VERTICAL_CYLINDER = CYLINDER._replace(name="vertical_cylinder", free_shape="vertical", n=3, height=L)
METRE_OF_PIPE = CYLINDER._replace(area=lambda D: PI * D, layer=lambda size, k: ln(1 + 2 * thickness / D) / (2 * PI * k))
SPHERE = Body(
    "sphere",
    "D",
    "a sphere",
    NU_SPHERE,
    size=D,
    area=lambda D: PI * D**2,
    drag_area=PI * D**2 / 4,
    drag=_drag_with_crisis(CD_SPHERE, "clift"),
    free_shape="large-sphere",
    n=4,
    usual_sizes=(QUANTITIES["D"].usually(usual_spans.SPHERE),),
    layer=lambda size, k: thickness / (PI * k * D * size),
)
