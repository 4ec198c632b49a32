"""The catalogue lists every public function. Each host, page and report is made from it."""

from xlconvect.equations.function import Function
from xlconvect.physics import (
    bank,
    cylinder,
    differences,
    exchangers,
    fin_text,
    finned_bank,
    fins,
    free,
    groups,
    humidity,
    pipe_sizes,
    plate,
    pohlhausen,
    properties,
    solids,
    sphere,
    tube,
)
from xlconvect.physics.problems import (
    bank_flow,
    bank_temperature,
    coil,
    finned_flow,
    flow,
    heat_sinks,
    insulation,
    line,
    loss,
    tube_flow,
)

from . import typing_aids
from .about import about
from .calling import CellFunction
from .typing_aids import ConductivityDefine, FluidDefine

_SUBJECTS = {
    "Properties": [properties],
    "Humid air": [humidity],
    "Groups and definitions": [groups],
    "Flat plate": [plate],
    "Cylinder": [cylinder],
    "Around a cylinder": [pohlhausen],
    "Sphere": [sphere],
    "Solids": [solids],
    "Tube banks": [bank],
    "Temperature differences": [differences],
    "Free and mixed convection": [free],
    "Whole problems": [flow],
    "Whole tube bank": [bank_flow, bank_temperature],
    "Heat loss": [loss],
    "Insulation": [insulation],
    "Lines": [line],
    "Pipe sizes": [pipe_sizes],
    "Inside a tube": [tube],
    "Whole tube": [tube_flow],
    "Heat exchangers": [exchangers],
    "Fins": [fins],
    "Finned banks": [fin_text, finned_bank, finned_flow, coil],
    "Heat sinks": [heat_sinks],
}


def _physics_functions() -> dict[str, CellFunction]:
    """Return each function under the first subject whose modules hold it."""
    found: dict[str, CellFunction] = {}
    for subject, modules in _SUBJECTS.items():
        for function in (value for module in modules for value in vars(module).values()):
            if isinstance(function, Function) and function.name not in found:
                found[function.name] = CellFunction(function, subject)
    return found


PHYSICS = _physics_functions()
_TYPING_AIDS = [
    CellFunction(typing_aids.CONV_UNITS, "Units and fluids"),
    FluidDefine(typing_aids.FLUID_DEFINE, "Units and fluids"),
    ConductivityDefine(typing_aids.K_DEFINE, "Insulation"),
]
_DESCRIBED = PHYSICS | {entry.name: entry for entry in _TYPING_AIDS}
CATALOGUE = _DESCRIBED | {entry.name: entry for entry in about(_DESCRIBED)}
