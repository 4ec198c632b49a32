"""K_DEFINE, and the layers that take its text."""

from math import log, pi

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import xlconvect as x
from tests.support import evaluate

from .limits import INVALID, OK, OUTSIDE, assert_range, reason, status

T, K = [50, 100, 200, 300, 400], [0.041, 0.047, 0.064, 0.086, 0.115]
WOOL = "K_DEFINE({50;100;200;300;400},{0.041;0.047;0.064;0.086;0.115})"


@pytest.fixture
def wool():
    return x.K_DEFINE(T, K, "mineral wool")


def integral(low, high):
    """Below the table, np.interp too holds the first value."""
    return quad(lambda each: np.interp(each, T, K), low, high, points=T)[0]


@pytest.mark.parametrize("T_in", [380, 120, 30, -60])
@pytest.mark.parametrize("R_in", [None, 0.4])
def test_a_layer_conducts_the_integral_of_k(wool, T_in, R_in):
    bodies = {
        2 * pi * 2 / log(2): lambda *rest: x.CYLINDER_LOSS("air", 2, 0.2, 2, *rest),
        2 * pi * 3 / log(2): lambda *rest: x.VERTICAL_CYLINDER_LOSS("air", 2, 0.2, 3, *rest),
        4 * pi / (1 / 0.1 - 1 / 0.2): lambda *rest: x.SPHERE_LOSS("air", 2, 0.2, *rest),
        6 / 0.1: lambda *rest: x.PLATE_LOSS("air", 2, 3, 2, "up", *rest),
    }
    for shape_factor, loss in bodies.items():
        Q, T_s = (loss(10, 0.2, T_in, 0.1, wool, output, R_in) for output in ("Q", "T_s"))
        assert approx(shape_factor * integral(T_s, T_in - Q * (R_in or 0))) == Q


def test_a_table_of_one_value_is_that_value():
    level = x.K_DEFINE([0, 500], 0.05)
    calls = [
        lambda k: x.CYLINDER_INSULATION("air", 1, 0.1, 1, 20, 0.3, 300, k, 50),
        lambda k: x.LINE_LOSS("air", 3, 0.06, 800, 5, 0.3, 80, "water", 0.3, 0.004, 45, 0.03, k, "Q"),
        lambda k: x.LINE_COOLDOWN("air", 5, 0.06, -20, 0.3, 40, 2, "water", 0.004, 0.04, k),
    ]
    for call in calls:
        assert call(level) == approx(call(0.05))


def test_above_the_table_is_outside(wool):
    pipe = {"fluid": "air", "V": 2, "D": 0.2, "L": 1, "T_inf": 10, "emissivity": 0.2, "k": wool, "output": "Q"}
    assert_range(x.CYLINDER_LOSS, "T_in", [OK, 400, OUTSIDE], thickness=0.1, **pipe)
    assert status(x.CYLINDER_LOSS, T_in=450, thickness=0, **pipe) == OK
    assert status(x.CYLINDER_INSULATION, "air", 1, 0.1, 1, 20, 0.3, 450, wool, 50) == OUTSIDE


def test_a_table_as_people_type_it():
    plain = evaluate(f"={WOOL}")["value"]
    assert evaluate("=K_DEFINE({400,300,200,100,50},{0.115,0.086,0.064,0.047,0.041})")["value"] == plain
    typed = '=K_DEFINE({"122 F";100;"";200;300;400},{"41 mW/mK";0.047;"";0.064;0.086;0.115})'
    assert evaluate(typed)["value"] == plain


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("=K_DEFINE({50;100},{41;47})", "mW/(m·K)"),
        ("=K_DEFINE({0.041;0.047},{50;100})", "T is the first column"),
        ("=K_DEFINE({50;50},{0.041;0.047})", "twice"),
        ("=K_DEFINE({50;100;200},{0.041;0.047})", "one length"),
        ("=K_DEFINE({50;100},{0.041;0})", "above 0"),
        (f"=R_CYLINDER(0.1,0.05,{WOOL},1)", "must be one number"),
        (f'=CYLINDER_LOSS("air",2,0.2,1,10,0.2,80,0.1,LEFT({WOOL},31),"Q")', "cut short"),
    ],
)
def test_refusals(formula, cause):
    answer = evaluate(formula)
    assert answer["failed"]
    assert cause in str(answer)


def test_a_name_cannot_spoil_the_table(wool):
    odd = x.K_DEFINE(T, K, "a] T k: 1 2; [b\n")
    pipe = "air", 2, 0.2, 1, 10, 0.2, 300, 0.1
    assert x.CYLINDER_LOSS(*pipe, odd, "Q") == x.CYLINDER_LOSS(*pipe, wool, "Q")


def test_a_table_is_no_fluid(wool):
    assert reason(x.FLUID_PROP, wool, "k", 20).startswith(INVALID)


def test_a_check_from_python_takes_the_columns_as_one_table():
    assert x.CONV_CHECK("K_DEFINE", T, np.array(K), "wool").startswith(OK)
    assert "twice" in x.CONV_CHECK("K_DEFINE", [50, 50], [0.04, 0.05])


def test_a_misplaced_decimal_point_is_refused_but_not_a_cryogenic_table():
    assert "decimal point" in reason(x.K_DEFINE, [50, 100, 200], [0.041, 0.47, 0.064])
    assert "decimal point" in reason(x.K_DEFINE, [50, 100, 200], [0.041, 0.047, 0.0064])
    assert status(x.K_DEFINE, [-269, -196, 20], [0.001, 0.012, 0.025]) == OK
