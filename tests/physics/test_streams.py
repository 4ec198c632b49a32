"""A problem can have two fluids and several words, and its remarks carry codes and numbers."""

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.equations.quantity import Domain, Kind, Quantity, choice
from xlconvect.equations.tree import Symbol
from xlconvect.physics.cylinder import NU_CYLINDER
from xlconvect.physics.problems.convection import Layer
from xlconvect.physics.problems.problem import Problem
from xlconvect.physics.problems.remark_codes import RemarkCode
from xlconvect.physics.problems.stream import AMBIENT, Stream

INSIDE = Stream("T_in", "_i")


def density_ratio(system, variant):
    T_s, T_inf = Symbol("T_s"), Symbol("T_inf")
    outside = Layer(system, variant, AMBIENT, T_s, T_inf, T_ref=T_inf).fluid
    inside = Layer(system, variant, INSIDE, T_s, Symbol("T_in"), T_ref=T_s).fluid
    ratio = inside.rho / outside.rho if variant.words["order"] == "inside-first" else outside.rho / inside.rho
    sign = -1 if variant.words["sign"] == "minus" else 1
    system.step("ratio", sign * ratio + 1000 * sum(map(variant.is_liquid, variant.media)))
    system.assume(*INSIDE.stays_in_phase(Symbol("T_s"), Symbol("T_s"), "T_s"))


class TwoFluids(Problem):
    streams = (AMBIENT, INSIDE)
    answer = "ratio"


MADE_UP = CellFunction(
    TwoFluids(
        "MADE_UP(fluid, T_inf, fluid_i, T_in, T_s, order, [sign], [p], [p_i])",
        "The ratio of two densities, plus 1000 for each liquid.",
        NU_CYLINDER,
        density_ratio,
        Quantity("ratio", "Ratio", domain=Domain.ANY),
        Quantity("fluid_i", "Fluid inside", kind=Kind.TEXT),
        Quantity("p_i", "Pressure inside", "Pa"),
        choice("order", "Order", "inside-first", "outside-first"),
        choice("sign", "Sign", "plus", "minus"),
    ),
    "Tests",
)


def density(fluid, T, p):
    return PropsSI("D", "T", T + 273.15, "P", p, fluid)


def test_each_stream_has_its_own_fluid_pressure_and_phase():
    water_over_air = density("Water", 150, 1e6) / density("Air", 20, 2e5)
    assert MADE_UP.value(["air", 20, "water", 140, 150, "inside-first", None, 2e5, 1e6]) == approx(
        1000 + water_over_air
    )
    air_over_air = density("Air", 20, 101325) / density("Air", 150, 1e6)
    assert MADE_UP.value(["air", 20, "air", 140, 150, "outside-first", "minus", None, 1e6]) == approx(-air_over_air)


def test_a_remark_names_the_stream_that_it_concerns():
    reason = MADE_UP.verdict(["air", 20, "water", 90, 150, "inside-first"]).reason
    assert "puts water at the wall above its boiling point" in reason
    assert "p_i" in reason
    assert MADE_UP.verdict(["air", 20, "water", 140, 150, "inside-first"]).reason.startswith("T_in: water at 140")


@pytest.mark.parametrize(
    ("args", "code", "fields"),
    [
        (["air", 150, 0.01, 1, 20, 60, "h"], RemarkCode.MACH, {"Mach": 150 / 343.3}),
        (["water", 1, 0.01, 1, 20, 130, "h"], RemarkCode.PHASE_CHANGE, {"T_s": 130}),
        (["air", 50, 0.01, 1, 20, 60, "h", None, 1500], RemarkCode.THIN_GAS, {"value": 1500}),
    ],
)
def test_a_remark_has_a_code_and_its_numbers(args, code, fields):
    entry = CATALOGUE["CYLINDER_FLOW"]
    (remark,) = entry.function.run(entry.read(args)).remarks
    assert (remark.code, remark.fields) == (code, approx(fields, rel=1e-3))


@pytest.mark.parametrize("output", ["T_ref", "h"])
def test_a_fluid_that_lacks_a_model_is_refused_for_every_output(output):
    assert "is not available" in CATALOGUE["CYLINDER_FLOW"].verdict(["acetone", 1, 0.02, 1, 20, 40, output]).reason
