"""A number that no real job has is refused, a real extreme is not, and only a plain number gets a hint."""

import pytest

import xlconvect as x

from .limits import NOTE, OK, OURS, assert_range, reason, status

PIPE = {"fluid": "air", "V": 1, "D": 0.1143, "L": 1, "T_inf": 20, "emissivity": 0.9, "T_in": 180, "output": "T_s"}
LAGGED = PIPE | {"thickness": 0.05, "k": 0.04}
ROOF = {"fluid": "air", "V": 1, "L": 9, "W": 9, "facing": "vertical", "T_inf": 20, "emissivity": 0.9, "T_in": 60}
BODY = {"fluid": "air", "V": 1, "T_inf": 20, "T_s": 60, "output": "Re"}
BANK = {"fluid": "air", "V": 5, "layout": "inline", "D": 0.02, "S_T": 0.04, "S_L": 0.04, "rows": 10, "columns": 10}
BANK |= {"L": 1, "T_in": 20, "T_s": 60, "output": "m_dot"}
PIN = {"h": 50, "D": 0.005, "k": 200, "L": 0.05}


@pytest.mark.parametrize(
    ("function", "call", "argument", "expected"),
    [
        (x.CYLINDER_LOSS, LAGGED, "thickness", [OK, 0.6, NOTE, 2, OURS]),
        (x.CYLINDER_LOSS, LAGGED, "k", [OK, 10, NOTE]),
        (x.CYLINDER_LOSS, LAGGED | {"k": 45}, "thickness", [OK, 0.02, NOTE]),
        (x.CYLINDER_LOSS, PIPE, "D", [OK, 10, OURS]),
        (x.SPHERE_LOSS, {name: value for name, value in PIPE.items() if name != "L"}, "D", [OK, 50, NOTE, 200, OURS]),
        (x.PLATE_LOSS, ROOF | {"output": "T_s"}, "L", [OK, 150, NOTE, 500, OURS]),
        (x.PLATE_LOSS, ROOF | {"output": "T_s"}, "W", [OK, 150, NOTE, 500, OURS]),
        (x.PLATE_FLOW, BODY | {"L": 1}, "W", [OK, 150, NOTE, 500, OURS]),
        (x.CYLINDER_FLOW, BODY | {"L": 1}, "D", [OK, 10, NOTE, 150, OURS]),
        (x.SPHERE_FLOW, BODY, "D", [OK, 50, NOTE, 200, OURS]),
        (x.BANK_FLOW, BANK, "S_T", [OK, 1, NOTE, 5, OURS]),
        (x.BANK_FLOW, BANK, "S_L", [OK, 1, NOTE, 5, OURS]),
        (x.BANK_FLOW, BANK, "L", [OK, 40, NOTE, 100, OURS]),
        (x.BANK_FLOW, BANK | {"S_T": 0.9, "S_L": 0.9}, "D", [OK, 0.5, NOTE]),
        (x.FIN_EFFICIENCY, PIN, "D", [OK, 0.5, NOTE, 5, OURS]),
        (x.Q_PIN_FIN, PIN | {"T_b": 80, "T_inf": 20}, "L", [OK, 3, NOTE]),
        (x.V_MAX_BANK, {"V": 5, "layout": "inline", "D": 0.02, "S_L": 0.04}, "S_T", [OK, 2, NOTE, 5, OURS]),
        (x.R_CYLINDER, {"D": 0.1, "k": 0.04, "L": 1}, "thickness", [OK, 1, NOTE, 2, OURS]),
        (x.R_CYLINDER, {"D": 0.1, "thickness": 25, "L": 1}, "k", [OURS, 0.3, OK, 6, OURS]),  # the ground
    ],
)
def test_spans(function, call, argument, expected):
    assert_range(function, argument, expected, **call)


def test_lengths_that_are_all_in_mm_pass_where_only_their_ratios_count():
    assert x.R_CYLINDER(114.3, 50, 0.04, 1) == pytest.approx(x.R_CYLINDER(0.1143, 0.05, 0.04, 1))
    assert x.V_MAX_BANK(5, "inline", 25, 50, 50) == pytest.approx(10)
    assert status(x.NU_BANK, 1e4, 0.7, "inline", 25, 50, 50, 20, Pr_s=0.7) == OK


def test_real_extremes_are_given():
    perlite_tank = x.SPHERE_LOSS("air", 3, 21, 25, 0.9, -253, 1.2, 0.002, "Q")
    micro_wire = x.CYLINDER_LOSS("air", 10, 5e-6, 1e-3, 20, 0.1, 220, output="Q")
    helium = x.PLATE_LOSS("helium", 0, 1, 1, "up", 20, 0, 80, output="Q")
    sodium = x.PLATE_LOSS("sodium", 0.2, 0.3, 0.3, "up", 300, 0, 301, output="h", method="liquid-metal")
    assert perlite_tank < 0 < min(micro_wire, helium, sodium)


def test_an_unusual_number_can_be_accepted_knowingly():
    assert x.CYLINDER_LOSS(**LAGGED | {"thickness": 25, "output": "Q"}, extrapolate=True) == pytest.approx(
        6.6, rel=0.01
    )


@pytest.mark.parametrize(
    ("function", "args", "hint"),
    [
        (x.CYLINDER_LOSS, ("air", 1, 0.1143, 1, 20, 0.9, 180, 25, 0.04, "Q"), '"25 mm"'),
        (x.CYLINDER_LOSS, ("air", 1, 0.1143, 1, 20, 0.9, 180, "25", 0.04, "Q"), '"25 mm"'),
        (x.CYLINDER_LOSS, ("air", 1, 0.1143, 1, 20, 0.9, 180, 1, 0.04, "Q"), "inches"),
        (x.CYLINDER_LOSS, ("air", 1, 0.1143, 1, 20, 0.9, 180, 0.05, 40, "Q"), "mW/(m·K)"),
        (x.CYLINDER_LOSS, ("air", 1, 60.3, 1, 20, 0.9, 180), "VERTICAL_CYLINDER_LOSS"),
        (x.NU_BANK, (1e4, 0.7, "inline", 0.025, 50, 0.05), "S_T is in mm"),
        (x.BANK_FLOW, ("air", 5, "inline", 25, 0.05, 0.05, 10, 10, 1, 20, 60, "Q"), "D is in mm"),
        (x.CYLINDER_LOSS, ("air", 1, 0.1143, 1, 20, 0.9, 180, "25 m", 0.04, "Q"), None),
        (x.PLATE_LOSS, ("air", 0, 20, 20, "down", 0, 0.1, 90, None, None, "Q"), None),
        (x.SPHERE_FLOW, ("air", 7, "50 ft", 25, 80, "Q"), None),
        (x.SPHERE_FLOW, ("air", 7, 3, 25, 80, "Q"), None),
        (x.CYLINDER_FLOW, ("N2 76% + CO2 13% + H2O 11%", 0.001, 0.05, 1, 400, 150, "Q"), None),
        (x.FLUID_PROP, ("water", "k", "300 °C"), None),
        (x.FLUID_PROP, ("R134a", "k", 300), None),
    ],
)
def test_a_hint_about_the_unit_is_for_a_plain_and_unusual_number(function, args, hint):
    said = reason(function, *args)
    assert not said.startswith(OK)
    assert hint in said if hint else " mm" not in said and " in K" not in said, said
