"""The _FLOW and _TEMP functions of one body, and what all whole problems assume, against a calculation by hand."""

from math import pi, sqrt

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x

from .by_hand import EXPONENT, FREE, assert_outputs, churchills_rule, fluid_at, forced, speed_of_sound
from .limits import INVALID, NOTE, OK, OURS, OUTSIDE, assert_range, assert_statuses, reason, status
from .test_cylinder import sharpe, sucker_brauer
from .test_plate import laminar_run

FLOW = {"plate": x.PLATE_FLOW, "cylinder": x.CYLINDER_FLOW, "sphere": x.SPHERE_FLOW}
TEMP = {"plate": x.PLATE_TEMP, "cylinder": x.CYLINDER_TEMP, "sphere": x.SPHERE_TEMP}
SIZES = {"plate": (0.8, 0.5), "cylinder": (0.03, 2), "sphere": (0.02,)}
WETTED = {"plate": 0.4, "cylinder": pi * 0.06, "sphere": 4 * pi * 0.01**2}
FOR_DRAG = {"plate": 0.4, "cylinder": 0.06, "sphere": pi * 0.01**2}


@pytest.mark.parametrize(
    ("body", "name", "V", "T_inf", "T_s", "p", "regime", "drag_coefficient"),
    [
        ("plate", "air", 9, 20, 80, None, "laminar", lambda Re: 1.328 / sqrt(Re)),
        ("plate", "water", 2, 60, 10, None, "turbulent", lambda Re: 0.074 / Re**0.2 - 1742 / Re),
        ("cylinder", "air", 10, 20, 80, 5e5, "subcritical", sucker_brauer),
        ("cylinder", "water", 6, 60, 30, None, "supercritical", sharpe),
        ("sphere", "air", 10, 80, 20, None, "subcritical", lambda Re: 0.445),
        ("sphere", "water", 1, 20, 50, None, "subcritical", lambda Re: 0.445),
    ],
)
def test_every_output_and_the_way_back(body, name, V, T_inf, T_s, p, regime, drag_coefficient):
    T_ref, fluid, Re, Nu, h, _ = forced(body, name, V, SIZES[body][0], T_inf, T_s, p or 101_325)
    Q, Cd = h * WETTED[body] * (T_s - T_inf), drag_coefficient(Re)
    expected = {
        **{"T_ref": T_ref, "rho": fluid.rho, "mu": fluid.mu, "k": fluid.k, "cp": fluid.cp, "Pr": fluid.Pr},
        **{"Re": Re, "regime": regime, "Nu": Nu, "h": h, "Q": Q, "status": "OK"},
        **{"Cd": Cd, "drag": Cd * FOR_DRAG[body] * fluid.rho * V * V / 2},
        "method": {"plate": "mixed", "cylinder": "churchill-bernstein", "sphere": "whitaker"}[body],
    }
    given = name, V, *SIZES[body], T_inf
    assert_outputs(FLOW[body](*given, T_s, p=p), expected)
    assert FLOW[body](*given, T_s, "Q", p=p) == approx(Q)
    assert FLOW[body](*given, T_s, "status", p=p) == OK
    assert TEMP[body](*given, Q, p=p) == approx(T_s)
    assert status(TEMP[body], *given, Q, p=p) == OK


def test_the_table_gives_each_output_its_unit():
    units = {name: unit for name, _, unit in x.CYLINDER_FLOW("air", 10, 0.03, 2, 20, 80)}
    assert [units[name] for name in ("T_ref", "h", "Q", "drag", "regime")] == ["°C", "W/(m²·K)", "W", "N", ""]


def test_methods_with_a_wall_correction_take_the_free_stream_and_the_wall():
    stream, wall = fluid_at("water", 20), fluid_at("water", 70)
    Re = stream.reynolds(1, 0.03)
    for method, Nu in (
        ("zukauskas", ht.Nu_cylinder_Zukauskas(Re, stream.Pr, wall.Pr)),
        ("perkins-leppert-1962", ht.Nu_cylinder_Perkins_Leppert_1962(Re, stream.Pr, stream.mu, wall.mu)),
    ):
        assert x.CYLINDER_FLOW("water", 1, 0.03, 2, 20, 70, "h", method) == approx(Nu * stream.k / 0.03)


def speed_at(Re, size, name="air", T_ref=50):
    return Re / fluid_at(name, T_ref).reynolds(1, size)


@pytest.mark.parametrize(
    ("method", "Re", "regime", "Cf"),
    [
        ("mixed", 3e5, "laminar", 1.328 / sqrt(3e5)),
        ("turbulent", 3e5, "turbulent", 0.074 / 3e5**0.2),
        ("kreith", 3e5, "turbulent", 0.074 / 3e5**0.2),
        ("gnielinski", 1e6, "turbulent", 0.074 / 1e6**0.2),
        ("mills", 0.99e5, "laminar", 1.328 / sqrt(0.99e5)),
        ("mills", 1.01e5, "turbulent", 0.074 / 1.01e5**0.2 - 2 * laminar_run(1e5) / 1.01e5),
    ],
)
def test_a_plates_friction_and_regime_follow_its_method(method, Re, regime, Cf):
    rows = x.PLATE_FLOW("air", speed_at(Re, 0.8), 0.8, 0.5, 20, 80, method=method)
    assert_outputs(rows, {"regime": regime, "Cd": Cf, "method": method})


@pytest.mark.parametrize(
    ("Re", "cylinder", "sphere"), [(1.99e5, sucker_brauer, lambda Re: 0.445), (2.01e5, sharpe, fluids.drag.Clift)]
)
def test_drag_changes_method_before_the_crisis(Re, cylinder, sphere):
    assert x.CYLINDER_FLOW("air", speed_at(Re, 0.2), 0.2, 1, 50, 50, "Cd") == approx(cylinder(Re), rel=1e-6)
    assert x.SPHERE_FLOW("air", speed_at(Re, 0.2), 0.2, 50, 50, "Cd") == approx(sphere(Re))


def test_drag_that_is_out_of_range_spoils_no_heat_rate():
    """Churchill and Bernstein reach further down in a viscous oil than Sucker and Brauer's Re 1e-4."""
    oil = x.FLUID_DEFINE(20, 1000, 1000, 0.2, 2000)
    given = oil, 1e-3, 0.01, 1, 20, 20  # Re 1e-5, Pe 100
    assert [status(x.CYLINDER_FLOW, *given, output) for output in ("Q", "Cd", "drag")] == [OK, OUTSIDE, OUTSIDE]
    assert x.CYLINDER_FLOW(*given, "status").startswith("NOTE: Cd")


def test_the_status_does_not_repeat_for_drag_what_it_says_of_heat():
    said = x.CYLINDER_FLOW("air", 10, 2e-6, 0.001, 20, 200, "status")
    assert (said.count("Knudsen"), "Cd" in said) == (1, False)


@pytest.mark.parametrize("body", FLOW)
def test_forced_convection_needs_a_speed(body):
    assert f"{body.upper()}_LOSS" in reason(FLOW[body], "air", 0, *SIZES[body], 20, 80, "Q")
    assert status(FLOW[body], "air", 0, *SIZES[body], 20, 80, "Q") == INVALID


def buoyancy_gain(body, V):
    """The share that free convection adds to h."""
    size, film = SIZES[body][0], fluid_at("air", 50)
    _, fluid, _, _, h, Nu_0 = forced(body, "air", V, size, 80, 20)
    h_free = FREE[body](film.Pr, film.grashof(60, size)) * film.k / size
    return churchills_rule(h, h_free, EXPONENT[body], Nu_0 * fluid.k / size, Nu_0 * film.k / size) / h - 1


@pytest.mark.parametrize("body", FLOW)
def test_buoyancy_is_noted_from_5_percent_and_refused_from_25(body):
    def speed_for(gain):
        return brentq(lambda V: buoyancy_gain(body, V) - gain, 1e-3, 9)

    def call(gain):
        return FLOW[body], "air", speed_for(gain), *SIZES[body], 80, 20, "h"

    assert_statuses(lambda gain: status(*call(gain)), [OK, 0.05, NOTE, 0.25, OURS])
    assert " 12%" in reason(*call(0.12))


PIPE = {"fluid": "air", "V": 10, "D": 0.03, "L": 2, "T_inf": 20, "T_s": 80, "output": "Q"}


def test_the_mach_number_of_the_free_stream_is_at_most_three_tenths():
    assert_range(x.CYLINDER_FLOW, "V", [OK, 0.3 * speed_of_sound("air", 20), OUTSIDE], **PIPE)


def test_a_gas_is_at_2_kPa_or_more_and_a_liquid_need_not_be():
    assert_range(x.CYLINDER_FLOW, "p", [OURS, 2000, OK], **PIPE)
    assert status(x.CYLINDER_FLOW, "water", 1, 0.03, 2, 6, 10, "Q", p=1500) == OK


def test_a_knudsen_number_above_one_hundredth_is_noted():
    film = fluid_at("air", 50)
    free_path = film.mu / 101_325 * sqrt(pi * 287.05 * 323.15 / 2)  # kinetic theory, for an ideal gas
    found = [status(x.CYLINDER_FLOW, **PIPE | {"D": free_path / Kn}) for Kn in (0.00999, 0.01001)]
    assert found == [OK, NOTE]


def saturation(name, p=101_325):
    return PropsSI("T", "P", p, "Q", 0, name) - 273.15


@pytest.mark.parametrize(
    ("name", "T_inf", "p", "inside", "outside", "cause"),
    [
        ("water", 20, None, saturation("water"), saturation("water") + 0.1, "boil"),
        ("water", 20, 5e5, saturation("water", 5e5), saturation("water", 5e5) + 0.1, "boil"),
        ("water", 20, None, 0.05, -0.05, "freez"),
        ("steam", 150, None, saturation("water"), saturation("water") - 0.1, "dew point"),
    ],
)
def test_the_fluid_keeps_its_phase_at_the_wall(name, T_inf, p, inside, outside, cause):
    usual = PIPE | {"fluid": name, "V": 5, "T_inf": T_inf, "p": p}
    assert [status(x.CYLINDER_FLOW, **usual | {"T_s": T_s}) for T_s in (inside, outside)] == [OK, OUTSIDE]
    assert cause in reason(x.CYLINDER_FLOW, **usual | {"T_s": outside})


def test_a_gas_needs_data_only_where_its_properties_are_taken():
    hottest = PropsSI("Tmax", "air") - 273.15
    assert_range(x.CYLINDER_FLOW, "T_s", [OK, 2 * hottest - 20, OUTSIDE], **PIPE | {"output": "h"})
    assert_range(x.CYLINDER_FLOW, "T_s", [OK, hottest, OUTSIDE], **PIPE | {"output": "h"}, method="zukauskas")


def test_radiation_is_noted_where_a_black_surface_would_lose_more_by_it():
    def excess(T_s):
        h = forced("cylinder", "air", 10, 0.03, 20, T_s)
        return 5.670374419e-8 * ((T_s + 273.15) ** 4 - 293.15**4) / (T_s - 20) - h[3] * h[1].k / 0.03

    T_s = brentq(excess, 100, 1500)
    assert_range(x.CYLINDER_FLOW, "T_s", [OK, T_s, NOTE], **PIPE)
    Q = x.CYLINDER_FLOW(**PIPE | {"T_s": T_s})
    assert_statuses(lambda Q: status(x.CYLINDER_TEMP, "air", 10, 0.03, 2, 20, Q), [OK, Q, NOTE])
    assert "CYLINDER_LOSS" in reason(x.CYLINDER_TEMP, "air", 10, 0.03, 2, 20, 2 * Q)
    assert status(x.CYLINDER_FLOW, **PIPE | {"T_s": T_s + 100, "output": "h"}) == OK
    assert status(x.PLATE_FLOW, "air", 1, 1, 1, 20, 20, "Q") == OK  # no heat flows
    assert status(x.CYLINDER_FLOW, "Therminol 66", 0.02, 0.01, 1, 300, 300.01, "Q") == OK


def test_the_drag_with_gnielinskis_method_is_never_less_than_a_laminar_layers():
    for Re in (2e3, 1.5e4, 1.6e4, 1e6):
        V = Re / fluid_at("air", 20).reynolds(1, 1)
        Cd = x.PLATE_FLOW("air", V, 1, 1, 20, 20, "Cd", "gnielinski")
        assert Cd == approx(max(1.328 / Re**0.5, 0.074 / Re**0.2))


def test_extrapolation_holds_the_properties_at_the_change_of_phase():
    """A phase lasts 0.05 K past saturation, because tables list liquid water at 100 °C."""
    for name, T_inf, T_s, past in (("water", 90, 111, 0.05), ("steam", 110, 89, -0.05)):
        T_ref = x.CYLINDER_FLOW(name, 5, 0.03, 2, T_inf, T_s, "T_ref", extrapolate=True)
        assert T_ref == approx(saturation("water") + past)
    for name, T_inf, T_s in (("water", 99, 99.8), ("steam", 101, 100.2)):
        assert x.CYLINDER_FLOW(name, 5, 0.03, 2, T_inf, T_s, "T_ref") == approx((T_inf + T_s) / 2)


def test_a_fluid_that_arrives_in_the_wrong_phase_is_invalid():
    assert reason(x.CYLINDER_FLOW, **PIPE | {"fluid": "water", "T_inf": 120}).startswith("INVALID: T_inf")


def test_a_surface_temperature_is_sought_from_absolute_zero_to_1e5_degrees():
    """With constant properties, Q is proportional to the difference."""
    oil = x.FLUID_DEFINE(20, 900, 0.01, 0.15, 2000)
    per_kelvin = ht.Nu_cylinder_Churchill_Bernstein(2700, 0.01 * 2000 / 0.15) * 0.15 / 0.03 * WETTED["cylinder"]
    for T_s in (-273, 0.99e5):
        assert x.CYLINDER_TEMP(oil, 1, 0.03, 2, 20, per_kelvin * (T_s - 20), extrapolate=True) == approx(T_s)
    for T_s in (-274, 1.01e5):
        assert "No surface temperature" in reason(x.CYLINDER_TEMP, oil, 1, 0.03, 2, 20, per_kelvin * (T_s - 20))


def test_no_heat_leaves_the_surface_at_the_temperature_of_the_stream():
    assert x.CYLINDER_TEMP("air", 10, 0.03, 2, 20, 0) == approx(20)
    assert status(x.CYLINDER_TEMP, "air", 10, 0.03, 2, 20, 0) == OK


def test_a_surface_temperature_in_a_step_says_how_far_the_band_is():
    """At Re 40,000, Hilpert's upper band gives 1.5% more than his lower. This Q is 0.75% from each."""
    film = fluid_at("water", 30)
    lower, upper = (C * 4e4**m * film.Pr ** (1 / 3) * film.k / 0.03 for C, m in ((0.193, 0.618), (0.027, 0.805)))
    Q = (lower + upper) / 2 * WETTED["cylinder"] * 20
    given = "water", speed_at(4e4, 0.03, "water", 30), 0.03, 2, 20, Q, "hilpert"
    assert x.CYLINDER_TEMP(*given) == approx(40)
    assert status(x.CYLINDER_TEMP, *given) == NOTE
    assert f" {100 * (upper - lower) / (upper + lower):.2g}%" in reason(x.CYLINDER_TEMP, *given)
