"""These relations are for laminar flow in the channel between two plate fins. They serve PLATE_SINK alone."""

from xlconvect.equations.limits import Limit, valid
from xlconvect.equations.quantity import Quantity
from xlconvect.equations.tree import THIRD, Expr, let, sqrt, wrap

from . import sources
from .declaring import BULK, Relation

NU_CHANNEL = Relation(
    "NU_CHANNEL(Re_b, Pr)",
    "Nu",
    "Nusselt number on the channel's width and the inlet's temperature difference.",
    Quantity("Re_b", "Reynolds number on the channel's width b, times b/L"),
    properties=BULK,
)


@NU_CHANNEL.method("teertstra", sources.transcribed("Teertstra, Yovanovich and Culham (2000)"))
def _teertstra(Re_b: Expr, Pr: Expr) -> Expr:
    developed = let("N_fd", Re_b * Pr / 2)
    developing = let("N_dev", 0.664 * sqrt(Re_b) * Pr**THIRD * sqrt(1 + 3.65 / sqrt(Re_b)))
    tested = Limit(Re_b, 0.1, 100, advisory="the model was checked no further")
    return valid((developed**-3 + developing**-3) ** -THIRD, tested)


def apparent_friction(Re: Expr, D_h: Expr, L: Expr, aspect: Expr) -> Expr:
    """Return Fanning's factor with the entrance included. `aspect` is the channel's short side over its long one."""
    series = 1 - 1.3553 * aspect + 1.9467 * aspect**2 - 1.7012 * aspect**3 + 0.9564 * aspect**4 - 0.2537 * aspect**5
    return sqrt(wrap(3.44) ** 2 * Re * D_h / L + let("fRe", 24 * series) ** 2) / Re
