"""FLUID_PROP gives one property of a fluid."""

import math
from operator import attrgetter

from xlconvect.equations.compiling import Compiled
from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import Outcome, Remark, Status
from xlconvect.equations.printing import short
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.fluids.names import fluid_named

from .declaring import Procedure
from .quantities import ATMOSPHERE

LOWEST_GAS_PRESSURE = 2000.0  # Pa; a lower pressure is more likely to be in the wrong unit than to be a vacuum
THIN_GAS = "is below 2 kPa‡, a near vacuum."
THIN_GAS_REMEDY = 'A pressure is absolute and in Pa: 1 bar is 1e5, or type "1 bar".'
_SOURCE = 'That of the fluid, which CONV_INFO("FLUID_PROP", fluid, "source") gives. For most it is CoolProp'


class _FluidProperty(Procedure):
    scope = "The fluid's own limits of temperature and pressure, in one phase"

    def kernel(self, arguments: Arguments) -> Compiled:
        are_possible, state_at = self.domain_test(arguments), fluid_named(arguments["fluid"]).state
        property_of = attrgetter(arguments["property"])

        def fast_value(T: float, p: float | None) -> float | None:
            if not are_possible(T, p):
                return None
            value: float = property_of(state_at(T, p or ATMOSPHERE))
            return value if math.isfinite(value) else None

        return fast_value


FLUID_PROP = _FluidProperty(
    "FLUID_PROP(fluid, property, T, [p])",
    Quantity("value", "The property, in SI units", domain=Domain.ANY),
    """A property of a fluid, in SI units.
    "water" is the liquid and "steam" the vapour.""",
    choice("property", "Property", "rho", "mu", "nu", "k", "cp", "Pr", "alpha", "beta"),
)


@FLUID_PROP.only_method(_SOURCE)
def _property(values: Arguments) -> Outcome:
    fluid = fluid_named(values["fluid"])
    T, p = values["T"], values.get("p") or ATMOSPHERE
    value = fluid.value(fluid.state(T, p), values["property"])
    if p < LOWEST_GAS_PRESSURE and not fluid.span(T, p).liquid:
        return Outcome(value, (Remark(Status.NOTE, f"p = {short(p)} {THIN_GAS}", remedy=THIN_GAS_REMEDY),))
    return Outcome(value)
