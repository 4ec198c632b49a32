"""Work out the areas and gaps of a bank of finned tubes, for a metre of one tube."""

from xlconvect import usual_spans
from xlconvect.equations.limits import Require
from xlconvect.equations.quantity import Quantity
from xlconvect.equations.tree import PI, Expr, lesser, let, sqrt

from . import fins
from .quantities import QUANTITIES

CIRCULAR, PLATES = "circular fins", "plate fins"
DIMENSIONS = (
    fins.ROOT_DIAMETER,
    QUANTITIES["S_T"].usually(usual_spans.PITCH),
    QUANTITIES["S_L"].usually(usual_spans.PITCH),
    QUANTITIES["t"],
    Quantity("pitch", "Pitch of the fins, from centre to centre", "m", usual=usual_spans.FIN_PITCH),
    fins.FIN_DIAMETER.but(omitted="continuous plates"),
)


class Fins:
    """Fins are circular or, with no D_fin, continuous plates. Each area is that of a metre of tube."""

    def __init__(
        self, layout: str, D: Expr, S_T: Expr, S_L: Expr, t: Expr, pitch: Expr, D_fin: Expr | None = None
    ) -> None:
        self.is_staggered = layout == "staggered"
        self.D, self.S_T, self.S_L, self.t, self.pitch, self.D_fin = D, S_T, S_L, t, pitch, D_fin
        self.spacing = let("s", pitch - t)
        self.S_D = let("S_D", sqrt((S_T / 2) ** 2 + S_L**2))
        if D_fin is None:
            self.fin_area = let("A_fin", 2 * (S_T * S_L - PI * D**2 / 4) / pitch)
            self.gap = let("gap", (S_T - D) * (1 - t / pitch))
        else:
            self.height = let("H", (D_fin - D) / 2)
            self.fin_area = let("A_fin", (PI * (D_fin**2 - D**2) / 2 + PI * D_fin * t) / pitch)
            blocked = let("B", D + (D_fin - D) * t / pitch)
            across = S_T - blocked
            self.gap = let("gap", lesser(across, 2 * (self.S_D - blocked)) if self.is_staggered else across)
        self.area = let("A_metre", self.fin_area + PI * D * (1 - t / pitch))
        self.area_ratio = let("Φ", self.area / (PI * D))
        self.open_share = let("σ", self.gap / S_T)
        self.D_h = let("D_h", 4 * self.gap * S_L / self.area)

    def requirements(self) -> list[Require]:
        """Return what must hold for the bank to be built."""
        has_spacing = Require(self.pitch - self.t > 0, "is not below the pitch, so the fins leave no space.", self.t)
        if self.D_fin is None:
            return [has_spacing, *self._clear_of_neighbours(self.D, "D", "tubes")]
        return [
            has_spacing,
            fins.has_height(self.D, self.D_fin),
            *self._clear_of_neighbours(self.D_fin, "D_fin", "fins"),
        ]

    def _clear_of_neighbours(self, diameter: Expr, name: str, what: str) -> list[Require]:
        touch = f"so the {what} touch or overlap. Pitches are from centre to centre."
        along = lesser(self.S_D, 2 * self.S_L) if self.is_staggered else self.S_L
        return [
            Require(diameter < self.S_T, f"is not above {name}, {touch}", self.S_T),
            Require(along > diameter, f"puts the rows no more than {name} apart, {touch}", self.S_L),
        ]

    def efficiency(self, h: Expr, k: Expr) -> Expr:
        """Return the fins' efficiency. A plate counts as the circular fin that Schmidt found equal to it."""
        if self.D_fin is not None:
            return fins.FIN_ANNULAR.stated(h=h, D=self.D, D_fin=self.D_fin, t=self.t, k=k, tip="convective")
        width = let("B", lesser(self.S_T, 2 * self.S_L))
        equal = let("D_fin", 1.27 * width * sqrt(self.S_D / width - 0.3))
        return fins.schmidts_fit(h, self.D, equal, self.t, k, "adiabatic")
