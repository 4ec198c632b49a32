"""A line says where something that its equations leave out would change the answer."""

from math import pi

import pytest

import xlconvect as x

from .by_hand import fluid_at
from .limits import NOTE, OK, OURS, assert_range, reason, status
from .line_by_hand import Line

MAIN = Line(3, 0.1143, 500, 5, 0.3, 90, "water", 5, 0.006, 45, 0.04, 0.04, 4e5)
AT_REST = {"fluid": "air", "V": 3, "D": 0.06, "T_inf": 5, "emissivity": 0.3, "T_in": 40, "T_end": 20}


def why(job, output):
    return reason(x.LINE_LOSS, "air", **job._asdict(), output=output)


def test_a_length_in_mm_is_noted():
    job = MAIN._replace(m_dot_i=0.5)._asdict()
    assert_range(x.LINE_LOSS, "L", [OK, 1e5, NOTE], fluid="air", **job, output="T_s_in")


def test_a_trickle_in_a_bare_pipe_is_stirred_by_buoyancy():
    trickle = MAIN._replace(m_dot_i=0.02, L=20, thickness=0)
    assert trickle.solved(1e-4)["Re_i"] < 2300
    assert "buoyancy stirs" in why(trickle, "Q")
    assert why(trickle._replace(thickness=0.3, k=0.01), "Q").startswith(OK)  # too little is at stake


def test_a_liquid_that_loses_more_than_its_pressure():
    job = MAIN._replace(m_dot_i=30, T_in=20)
    dP = job.solved(1e-4)["dP"]
    assert "cannot pass" in why(job._replace(p_i=0.98 * dP), "dP")
    assert why(job._replace(p_i=1.02 * dP), "dP").startswith(OK)
    assert why(job._replace(p_i=None), "dP").startswith(OK)


def test_friction_that_makes_up_for_the_loss():
    pipeline, water = MAIN._replace(m_dot_i=30, L=5000, p_i=6e6), fluid_at("water", 90)
    warming = pipeline.solved(1e-4)["dP"] / (water.rho * water.cp)
    assert f"by up to {warming:.2g} K" in why(pipeline, "T_out")
    assert why(MAIN, "T_out").startswith(OK)


@pytest.mark.parametrize(
    ("fluid", "T_in", "is_noted"),
    [
        ("propane", 20, True),
        ("nitrogen", -190, True),
        ("nitrogen", 20, False),
        ("air", 20, False),
        ("steam", 300, False),
    ],
)
def test_a_liquefied_gas_whose_pressure_is_forgotten(fluid, T_in, is_noted):
    job = MAIN._replace(fluid_i=fluid, T_in=T_in, m_dot_i=0.1, L=10, p_i=None)
    assert ("taken as a gas" in why(job, "Q")) == is_noted
    assert "taken as a gas" not in why(job._replace(p_i=101325), "Q")
    at_rest = AT_REST | {"T_in": T_in, "T_end": 0.9 * T_in, "fluid_i": fluid, "t_wall": 0.004}
    assert ("taken as a gas" in reason(x.LINE_COOLDOWN, **at_rest)) == is_noted


def test_a_saturated_main_is_sent_to_the_function_for_it():
    assert "CYLINDER_LOSS" in why(MAIN._replace(fluid_i="steam", T_in=180, m_dot_i=0.5, p_i=1e6), "Q")


def test_a_wall_that_stores_more_heat_than_the_contents():
    steel = 7850 * 470 * pi / 4 * (0.06**2 - 0.052**2)
    air = fluid_at("air", 40)
    ratio = steel / (air.rho * air.cp * pi / 4 * 0.052**2)
    assert f"store {round(ratio, -2):.0f} times" in reason(x.LINE_COOLDOWN, **AT_REST, fluid_i="air", t_wall=0.004)
    assert status(x.LINE_COOLDOWN, **AT_REST, fluid_i="water", t_wall=0.004) == OK


def test_a_cool_down_with_k_in_milliwatts():
    job = AT_REST | {"fluid_i": "water", "t_wall": 0.004, "thickness": 0.013}
    assert_range(x.LINE_COOLDOWN, "k", [OK, 0.5, NOTE, 5, OURS], **job)


def test_no_insulation_keeps_a_surface_dry_under_a_cold_sky():
    assert "T_surr alone" in reason(x.CYLINDER_INSULATION, "air", 0, 0.1, 1, 30, 0.9, 6, 0.03, 24, T_surr=0)


def test_the_sources_of_a_line_include_those_inside():
    source = x.CONV_INFO("LINE_LOSS", None, "source")
    assert all(author in source for author in ("Bernstein", "Gnielinski", "Churchill (1977)"))


def test_a_huge_bare_tank_is_not_sent_to_a_method_for_small_tubes():
    advice = reason(x.VERTICAL_CYLINDER_LOSS, "air", 10, 58.8, 1.2, 8, 0.9, -162, output="Q")
    assert advice.startswith("OUTSIDE")
    assert "khan" not in advice  # its range ends at Re 4e4, and this is 8e7
