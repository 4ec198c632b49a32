"""Say which checks each output of a heat loss answers to."""

from collections.abc import Mapping
from dataclasses import replace

from xlconvect.equations.limits import Limit, Require, without_checks
from xlconvect.equations.outcome import Status
from xlconvect.equations.system import System
from xlconvect.equations.tree import Expr, Symbol, absolute, where
from xlconvect.fluids.fluid import Medium
from xlconvect.physics.plate import NU_PLATE

from . import stakes
from .bodies import L
from .flow import V
from .mixed_convection import MixedConvection
from .problem import Variant
from .remark_codes import RemarkCode
from .stakes import Sensitivity
from .stream import AMBIENT

OUTPUTS = (
    *("T_s", "Q", "Q_conv", "Q_rad", "Q_inside"),
    *("h", "h_forced", "h_free", "h_rad", "T_ref", "Re", "Ra", "Pr"),
)
_FOLLOWING_T_S = ("T_s", "h_rad", "T_ref", "Re", "Ra", "Pr")  # these feel h only through the surface's temperature
_TURBULENT_STREAM_NOTED_FROM = 10  # percent of the answer


def check_limits(system: System, mixed: MixedConvection, sensitivity: Sensitivity) -> None:
    """Weigh each part's limits for T_s and the heat rates. The coefficients keep their strict limits."""
    parts = [
        ("forced", "free", mixed.forced_limits, mixed.with_parts(forced=mixed.forced_doubled), mixed.forced_leads),
        ("free", "forced", mixed.free_limits, mixed.with_parts(free=2 * mixed.parts.free), ~mixed.forced_leads),
    ]
    heat_flows = absolute(sensitivity.balance.dT) > 0
    for part, other_part, limits, h_doubled, leads in parts:
        system.check_outputs(["h", f"h_{part}"], *_strict(limits, leads & heat_flows))
        for name, stake in sensitivity.percent_moved(f"if_{part}_doubled", h_doubled).items():
            outputs = [*_FOLLOWING_T_S, f"h_{other_part}"] if name == "T_s" else [name]
            system.check_outputs(outputs, *(stakes.weighed(limit, part, stake, leads) for limit in limits))


def _strict(limits: list[Limit], leads: Expr) -> list[Limit]:
    """Even for a coefficient, a lower limit counts only for the larger of the two parts."""
    return [side for limit in limits for side in stakes.lower_limit_only_where(limit, leads)]


def check_phase(system: System, variant: Variant, mixed: MixedConvection) -> None:
    """The fluid must keep its phase at the surface. A surface that sweats in humid air still gives its T_s."""
    set_by = next(name for name in ("T_in", "q_in", "T_surr") if name in variant.given)
    not_too_cold, not_too_hot = mixed.layer.phase_checks(set_by)
    system.assume(not_too_hot)
    if variant.media[AMBIENT] is not Medium.HUMID_AIR:
        system.assume(not_too_cold)
        return
    sweats = "T_s[ = {T_s} °C] puts {fluid} at the wall {below}, so the surface sweats."
    dry_value = f"{sweats} This is the dry surface's temperature; a wet one lies between it and the dew point."
    noted = replace(not_too_cold, message=dry_value, status=Status.NOTE, code=RemarkCode.SWEATING, remedy="")
    system.check_outputs(["T_s"], noted)
    remedy = 'Add insulation. The output "T_s" is still given.'
    refused = replace(not_too_cold, message=f"{sweats} The heat of condensation is not covered.", remedy=remedy)
    system.check_outputs([name for name in OUTPUTS if name != "T_s"], refused)


def note_turbulent_stream(system: System, mixed: MixedConvection, sensitivity: Sensitivity) -> None:
    """A plate's default method is for a calm stream. Say where a turbulent one would give another answer."""
    fluid = mixed.layer.fluid
    Nu = without_checks(NU_PLATE.stated("gnielinski", Re=Symbol("Re"), Pr=fluid.Pr))
    forced = system.step("h_gnielinski", where(V > 0, Nu * fluid.k / L, 0))
    moved: Mapping[str, Expr] = sensitivity.percent_moved("if_turbulent", mixed.with_parts(forced=forced))
    of_coefficients = {
        "h": stakes.percent(Symbol("h_if_turbulent") - mixed.h, mixed.h),
        "h_forced": stakes.percent(forced - mixed.parts.forced, mixed.parts.forced),
    }
    message = (
        "The default method is for a calm stream. A turbulent one, such as natural wind, would move the answer by "
        "[{moved:2}%|over 10%]."
    )
    remedy = 'Give the method "gnielinski" for a turbulent stream, or "mixed" for a calm one.'
    for name, percent in {**moved, **of_coefficients}.items():
        holds, code = percent <= _TURBULENT_STREAM_NOTED_FROM, RemarkCode.TURBULENT_STREAM
        noted = Require(holds, message, status=Status.NOTE, figures={"moved": percent}, code=code, remedy=remedy)
        system.check_outputs([name], noted)
