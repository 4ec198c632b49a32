"""These codes name the remarks that whole problems make, so that no logic has to read a remark's words."""

from enum import StrEnum


class RemarkCode(StrEnum):
    PHASE_CHANGE = "phase-change"  # the fluid at the wall leaves its phase, or its data
    MACH = "mach"
    THIN_GAS = "thin-gas"
    KNUDSEN = "knudsen"
    BUOYANCY = "buoyancy"  # free convection would add to h
    RADIATION = "radiation"  # a black surface would radiate more than is convected
    TURBULENT_STREAM = "turbulent-stream"  # a turbulent stream would give a plate another answer
    PRESSURE_DROP = "pressure-drop"  # a fluid loses much of its pressure
    FRICTION_HEAT = "friction-heat"
    TAKEN_AS_GAS = "taken-as-gas"  # no pressure is given for a fluid that is often a liquid under pressure
    HEAT_IN_WALL = "heat-in-wall"  # a pipe's wall stores much more heat than its contents
    SWEATING = "sweating"
    BETWEEN_BANDS = "between-bands"  # the balance closes in a step between two bands of the correlation
