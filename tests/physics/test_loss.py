"""The _LOSS functions against a surface balance that is solved here, with CoolProp's properties and ht's equations."""

from math import pi

import ht
import pytest
from ht import conv_free_immersed as immersed
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x

from .by_hand import EXPONENT, FREE, assert_outputs, churchills_rule, fluid_at, forced, speed_of_sound
from .limits import INVALID, NOTE, OK, OURS, OUTSIDE, assert_range, assert_statuses, reason, status, with_margin
from .test_solids import radiated

LOSS = {"plate": x.PLATE_LOSS, "cylinder": x.CYLINDER_LOSS, "sphere": x.SPHERE_LOSS}
SIZES = {"plate": {"L": 1.5, "W": 0.8}, "cylinder": {"D": 0.1, "L": 2}, "sphere": {"D": 0.1}}
K_LAYER = 0.04
BODIES = [("cylinder", None), ("sphere", None), ("plate", "vertical"), ("plate", "up"), ("plate", "down")]
bodies = pytest.mark.parametrize(("body", "facing"), BODIES)


def geometry(body, thickness):
    """The length for Re, the outer area, and the resistance of the insulation."""
    outer = 0.1 + 2 * thickness
    return {
        "plate": (1.5, 1.2, thickness / K_LAYER / 1.2),
        "cylinder": (outer, pi * outer * 2, ht.R_cylinder(0.1, outer, K_LAYER, 2) if thickness else 0),
        "sphere": (outer, pi * outer**2, (2 / 0.1 - 2 / outer) / (4 * pi * K_LAYER)),
    }[body]


def convection(body, facing, V, size, T_s, yaw=1):
    """In air at 15 °C."""
    T_ref, fluid, Re, Nu, _, Nu_0 = forced(body, "air", V, size, 15, T_s)
    h_forced = (Nu_0 + yaw * (Nu - Nu_0)) * fluid.k / size
    film = fluid_at("air", (T_s + 15) / 2)
    horizontal = facing in ("up", "down")
    length = 1.2 / 4.6 if horizontal else 0.8 if facing else size  # area over perimeter, the height, or the diameter
    Gr = film.grashof(T_s - 15, length)
    if horizontal:
        Nu_free = immersed.Nu_horizontal_plate_McAdams(film.Pr, Gr, buoyancy=(T_s > 15) == (facing == "up"))
    else:
        Nu_free = FREE[body](film.Pr, Gr)
    h_free, n = Nu_free * film.k / length, 3.5 if horizontal else EXPONENT[body]
    h = churchills_rule(h_forced, h_free, n, Nu_0 * fluid.k / size, Nu_0 * film.k / size)
    return {
        "T_ref": T_ref,
        "Re": Re,
        "Pr": fluid.Pr,
        "Ra": Gr * film.Pr,
        "h_forced": h_forced,
        "h_free": h_free,
        "h": h,
    }


def at_surface_temperature(body, facing, V, T_s, thickness=0, T_surr=15, yaw=1):
    """Every output but Q_inside, with an emissivity of 0.8."""
    size, A, _ = geometry(body, thickness)
    found = convection(body, facing, V, size, T_s, yaw)
    Q_conv, Q_rad = found["h"] * A * (T_s - 15), A * radiated(0.8, T_s, T_surr)
    return found | {
        "T_s": T_s,
        "Q_conv": Q_conv,
        "Q_rad": Q_rad,
        "Q": Q_conv + Q_rad,
        "h_rad": Q_rad / A / (T_s - T_surr),
    }


def ours(body, facing, V, **others):
    return LOSS[body](
        "air", V, **SIZES[body], **({"facing": facing} if facing else {}), T_inf=15, emissivity=0.8, **others
    )


@bodies
@pytest.mark.parametrize(("V", "T_s"), [(0, 70), (0.3, 70), (0.3, -20), (7, 70)])
def test_a_bare_surface_at_a_known_temperature(body, facing, V, T_s):
    expected = at_surface_temperature(body, facing, V, T_s)
    assert_outputs(ours(body, facing, V, T_in=T_s), expected | {"Q_inside": expected["Q"]})


@bodies
def test_insulation_with_sun_and_a_cold_sky(body, facing):
    """The inside temperature is the one that holds the surface at 40 °C."""
    _, A, R_layer = geometry(body, 0.03)
    expected = at_surface_temperature(body, facing, 0.4, 40, thickness=0.03, T_surr=-10)
    Q_inside = expected["Q"] - 300 * A
    layers = {"thickness": 0.03, "k": K_LAYER, "R_in": 0.2, "T_in": 40 + Q_inside * (R_layer + 0.2)}
    assert_outputs(ours(body, facing, 0.4, **layers, q_in=300, T_surr=-10), expected | {"Q_inside": Q_inside})


@bodies
def test_one_source_of_heat_at_a_time(body, facing):
    _, A, _ = geometry(body, 0)
    expected = at_surface_temperature(body, facing, 0.4, 40)
    assert_outputs(ours(body, facing, 0.4, q_in=expected["Q"] / A), expected | {"Q_inside": 0})
    behind = {"T_in": 40 + 0.2 * expected["Q"], "R_in": 0.2}
    assert_outputs(ours(body, facing, 0.4, **behind), expected | {"Q_inside": expected["Q"], "status": OK})
    under_the_sky = brentq(lambda T_s: at_surface_temperature(body, facing, 0.4, T_s, T_surr=-30)["Q"], -29, 14)
    assert ours(body, facing, 0.4, T_surr=-30, output="T_s") == approx(under_the_sky)


@pytest.mark.parametrize("body", ["cylinder", "sphere"])
def test_the_help_states_the_exponent_that_is_used(body):
    assert f"n = {EXPONENT[body]}." in LOSS[body].__doc__


def test_a_slanting_wind_lessens_only_what_the_wind_adds():
    yaw = (1 / 4 + 0.0169 * 3 / 4) ** 0.225  # CIGRE's, at 30°
    assert_outputs(
        ours("cylinder", None, 2, T_in=70, angle=30), at_surface_temperature("cylinder", None, 2, 70, yaw=yaw)
    )
    assert ours("cylinder", None, 2, T_in=70, angle=30, output="status") == OK
    assert_range(x.CYLINDER_LOSS, "angle", [NOTE, 90, INVALID], **IN_WATER)
    assert status(x.CYLINDER_LOSS, **IN_WATER, angle=90) == OK
    assert f" {100 * (1 - yaw):.0f}%" in reason(x.CYLINDER_LOSS, **IN_WATER, angle=30)


PIPE = {"fluid": "air", "V": 2, "D": 0.1, "L": 2, "T_inf": 15, "emissivity": 0, "output": "Q"}
IN_WATER = PIPE | {"fluid": "water", "V": 0.5, "T_in": 40}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "Nothing heats"),
        ({"T_in": 70, "thickness": 0.03}, "thickness and k"),
        ({"T_in": 70, "k": 0.04}, "thickness and k"),
        ({"q_in": 300, "thickness": 0.03, "k": 0.04}, "needs T_in"),
        ({"q_in": 300, "R_in": 0.2}, "needs T_in"),
        ({"T_in": 70, "fluid": "water", "emissivity": 0.5}, "emissivity"),
    ],
)
def test_arguments_that_do_not_go_together(given, cause):
    assert status(x.CYLINDER_LOSS, **PIPE | given) == INVALID
    assert cause in reason(x.CYLINDER_LOSS, **PIPE | given)


def test_the_stream_is_incompressible_and_of_one_phase():
    assert_range(x.CYLINDER_LOSS, "V", [OK, 0.3 * speed_of_sound("air", 15), OUTSIDE], **PIPE, T_in=70)
    assert [status(x.CYLINDER_LOSS, **IN_WATER | {"T_in": T_in}) for T_in in (99, 101)] == [OK, OUTSIDE]


def test_water_is_refused_across_its_density_maximum_unless_the_current_leads():
    """Water is densest at 3.98 °C."""
    still = IN_WATER | {"V": 0, "T_inf": 12}
    assert [status(x.CYLINDER_LOSS, **still | {"T_in": T_in}) for T_in in (3.9, 4.1)] == [OURS, OK]
    assert status(x.CYLINDER_LOSS, **still | {"T_in": 1, "V": 0.5}) == OK


def test_water_below_4_degrees_sinks_when_it_is_warmed():
    film = fluid_at("water", 2)
    Gr = film.grashof(2, 0.25)
    for facing, leaves_freely in (("up", False), ("down", True)):
        h = immersed.Nu_horizontal_plate_McAdams(film.Pr, Gr, leaves_freely) * film.k / 0.25
        assert x.PLATE_LOSS("water", 0, 1, 1, facing, 1, 0, 3, output="h") == approx(h, rel=1e-5)


OIL = x.FLUID_DEFINE(20, 900, 0.01, 0.15, 2000)  # constant properties, and so no buoyancy


def test_a_fluid_with_no_expansion_coefficient_needs_a_current():
    in_oil = PIPE | {"fluid": OIL, "T_in": 70}
    assert "expansion coefficient" in reason(x.CYLINDER_LOSS, **in_oil | {"V": 0})
    assert status(x.CYLINDER_LOSS, **in_oil | {"V": 0}) in (OUTSIDE, OURS)
    assert status(x.CYLINDER_LOSS, **in_oil | {"V": 0, "T_in": 15}) == OK
    assert status(x.CYLINDER_LOSS, **in_oil) == OK


def test_a_surface_temperature_is_sought_from_absolute_zero_to_1e5_degrees():
    h = ht.Nu_cylinder_Churchill_Bernstein(18_000, 0.01 * 2000 / 0.15) * 0.15 / 0.1
    in_oil = PIPE | {"fluid": OIL, "output": "T_s", "extrapolate": True}
    for T_s in (-273, 0.99e5):
        assert x.CYLINDER_LOSS(**in_oil, q_in=h * (T_s - 15)) == approx(T_s)
    for T_s in (-274, 1.01e5):
        assert "No surface temperature" in reason(x.CYLINDER_LOSS, **in_oil, q_in=h * (T_s - 15))


@pytest.mark.parametrize("R_in", [None, 0.05])
def test_a_balance_in_a_step_takes_the_h_that_closes_it(R_in):
    """At Ra 1e7, a hot face's Nu steps from 30.4 to 32.3. This heat needs the Nu halfway between."""
    film = fluid_at("air", 35)
    length = (1e7 / (film.grashof(40, 1) * film.Pr)) ** (1 / 3)
    lower, upper = 0.54 * 1e7 ** (1 / 4), 0.15 * 1e7 ** (1 / 3)
    h, side = (lower + upper) / 2 * film.k / length, 4 * length
    source = {"R_in": R_in, "T_in": 55 + R_in * h * side**2 * 40} if R_in else {"q_in": h * 40}
    given = "air", 0, side, side, "up", 15, 0
    assert_outputs(x.PLATE_LOSS(*given, **source), {"T_s": 55, "h": h})
    said = reason(x.PLATE_LOSS, *given, **source, output="Q")
    assert said.startswith(NOTE)
    assert any(f" {50 * (upper - lower) / Nu:.2g}%" in said for Nu in (lower, upper))


class TestLimitsOnRePeAndRa:
    """For h, an upper limit always counts. A lower one counts only for the larger part, and while heat flows."""

    film = fluid_at("air", 40)

    def pipe(self, Re, D, T_in=65):
        V = Re / self.film.reynolds(1, D)
        return status(
            x.CYLINDER_LOSS,
            **PIPE | {"output": "h", "V": V, "D": D, "T_inf": 80 - T_in},
            T_in=T_in,
            method="sarma-sukhatme",
        )

    def face(self, Ra, V):
        side = 4 * (Ra / (self.film.grashof(50, 1) * self.film.Pr)) ** (1 / 3)
        return status(x.PLATE_LOSS, "air", V, side, side, "down", 15, 0, 65, output="h", method="mixed")

    def test_Re_where_the_wind_leads(self):
        assert_statuses(lambda Re: self.pipe(Re, 0.002), with_margin(1200, 4700))

    def test_Pe_where_the_wind_leads(self):
        def wire(Pe):
            V = Pe / (self.film.reynolds(1, 1e-4) * self.film.Pr)
            return status(x.CYLINDER_LOSS, **PIPE | {"output": "h", "V": V, "D": 1e-4}, T_in=65)

        assert_statuses(wire, with_margin(0.2, None))

    def test_a_low_Re_stops_counting_at_the_size_where_buoyancy_takes_the_lead(self):
        def lead(D):
            return FREE["cylinder"](self.film.Pr, self.film.grashof(50, D)) - 0.62 * 1000**0.505

        D = brentq(lead, 0.01, 1)
        assert [self.pipe(1000, 0.999 * D), self.pipe(1000, 1.001 * D)] == [OUTSIDE, OK]

    def test_a_low_Re_where_no_heat_flows(self):
        assert self.pipe(1000, 0.002, T_in=40) == OK
        assert self.pipe(1000, 0.002, T_in=40.1) == OUTSIDE

    def test_a_low_Ra_where_no_heat_flows(self):
        found = [status(x.PLATE_LOSS, "air", 0, 0.1, 0.1, "down", 15, 0, T_in, output="h") for T_in in (15, 15.1)]
        assert found == [OK, OUTSIDE]

    def test_a_high_Re_where_buoyancy_leads(self):
        assert self.pipe(6000, 1) == OUTSIDE

    def test_Ra_where_buoyancy_leads(self):
        assert_statuses(lambda Ra: self.face(Ra, 0), [OUTSIDE, 1e5, OK, 1e10, OUTSIDE])

    def test_Ra_where_the_wind_leads(self):
        assert [self.face(Ra, 3) for Ra in (1e4, 0.99e10, 1.01e10)] == [OK, OK, OUTSIDE]

    def test_a_limit_on_Pr_counts_for_the_lesser_part_too(self):
        assert status(x.CYLINDER_LOSS, **IN_WATER | {"V": 0.001, "D": 0.05}, method="morgan") == OURS
        assert status(x.CYLINDER_LOSS, **IN_WATER | {"V": 0, "D": 0.05}, method="morgan") == OK
