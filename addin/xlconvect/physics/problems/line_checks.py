"""Remark on a line as a whole, where something that its equations leave out would change the answer."""

import math
from contextlib import suppress

from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import ConvectError, Remark, Remarks, Status
from xlconvect.equations.printing import short
from xlconvect.equations.tree import Symbol
from xlconvect.fluids.phase import Phase

from .bore import gas_pressure_checks
from .line_station import CONTENTS, INSULATION_K
from .remark_codes import RemarkCode
from .studies import checker

_GAS_PRESSURE = checker(("dP", "p_i"), *gas_pressure_checks(Symbol("dP"), CONTENTS.p))
_IS_INSULATION = checker(("k",), *INSULATION_K.checks())
_STORAGE_PRESSURES = (3e5, 1e6, 3e6)  # Pa; liquefied gases are piped at these
_NOTED_WARMING = 0.5  # K
_NOTED_SHARE_OF_CHANGE = 0.1
_STEEL_CAPACITY = 3.7e6  # J/(m³·K)
_NOTED_WALL_CAPACITY = 2  # times that of the contents


def on_insulation(arguments: Arguments) -> Remarks:
    """Check that k is an insulation's. CYLINDER_LOSS is less strict, since its layer may be a metal wall."""
    return _IS_INSULATION.run([arguments["k"]]).remarks if isinstance(arguments["k"], float) else ()


def on_omitted_pressure(arguments: Arguments, phase: Phase) -> Remarks:
    """Propane, ammonia or liquid nitrogen is silently a gas if its pressure is forgotten."""
    if arguments["p_i"] is not None or phase.span.liquid:
        return ()
    for p in _STORAGE_PRESSURES:
        with suppress(ConvectError):
            if phase.fluid.span(arguments["T_in"], p).liquid:
                text = f"p_i is not given, so {phase.fluid.name} is taken as a gas at {short(phase.p)} Pa."
                remedy = "If it is a liquid under pressure, give p_i."
                return (Remark(Status.NOTE, text, code=RemarkCode.TAKEN_AS_GAS, remedy=remedy),)
    return ()


def on_gas_pressure(phase: Phase, dP: float) -> Remarks:
    return () if phase.span.liquid else _GAS_PRESSURE.run([dP, phase.p]).remarks


def on_liquid_pressure(arguments: Arguments, phase: Phase, dP: float) -> Remarks:
    """A liquid's properties hardly need p_i, so it is held against dP only if it is given."""
    if not phase.span.liquid or arguments["p_i"] is None or dP <= phase.p:
        return ()
    text = f"The pressure drop is {short(dP / phase.p, 3)} times p_i, so this much cannot pass if that is the inlet's."
    return (Remark(Status.NOTE, text, code=RemarkCode.PRESSURE_DROP),)


def on_friction_heat(arguments: Arguments, phase: Phase, dP: float, T_out: float) -> Remarks:
    """In a long pipeline, the work of the pumps may make up for much of the loss."""
    T_in = arguments["T_in"]
    warming = dP / (phase.look_up("rho", T_in) * phase.look_up("cp", T_in))
    if not phase.span.liquid or warming <= max(_NOTED_WARMING, _NOTED_SHARE_OF_CHANGE * abs(T_in - T_out)):
        return ()
    text = f"Friction would warm the liquid by up to {short(warming, 2)} K, which is left out‡."
    return (Remark(Status.NOTE, text, code=RemarkCode.FRICTION_HEAT),)


def on_heat_in_wall(arguments: Arguments, capacity: float) -> Remarks:
    """`capacity` is that of a metre of the contents, in J/K. A gas has next to none."""
    t_wall = arguments["t_wall"]
    ratio = _STEEL_CAPACITY * math.pi * (arguments["D"] - t_wall) * t_wall / capacity
    if ratio <= _NOTED_WALL_CAPACITY:
        return ()
    text = (
        f"A steel wall would store {short(float(f'{ratio:.2g}'))} times as much heat as the contents. "
        "That is left out, so the true time is far longer‡."
    )
    return (Remark(Status.NOTE, text, code=RemarkCode.HEAT_IN_WALL),)
