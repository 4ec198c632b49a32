"""Lumped cooling, fins, layers and the surface balance, against ht and Incropera et al., chapters 3 and 5."""

from math import cosh, e, pi, sinh, sqrt, tanh

import ht
import pytest
from pytest import approx
from scipy.constants import Stefan_Boltzmann, zero_Celsius

import xlconvect as x

from .limits import INVALID, NO_RESULT, NOTE, OK, assert_range, reason, status, strictly

BODY = {"T_i": 200, "T_inf": 20, "h": 90, "rho": 2700, "c": 900, "Lc": 0.002}
TIME_CONSTANT = 54  # s: ρ·c·Lc/h


def test_after_one_time_constant_the_excess_has_fallen_by_e():
    assert x.LUMPED_TEMP(TIME_CONSTANT, **BODY) == approx(20 + 180 / e)
    assert x.LUMPED_TIME(T_f=20 + 180 / e, **BODY) == approx(TIME_CONSTANT)


def test_a_body_reaches_only_the_temperatures_on_its_way():
    assert_range(x.LUMPED_TIME, "T_f", [INVALID, 20, OK, 200, INVALID], **BODY, k=200)
    assert "never reached" in reason(x.LUMPED_TIME, T_f=10, **BODY)
    assert x.LUMPED_TIME(T_f=200, **BODY) == 0


@pytest.mark.parametrize(("function", "asked"), [(x.LUMPED_TEMP, {"time": 30}), (x.LUMPED_TIME, {"T_f": 80})])
def test_a_lumped_body_needs_a_biot_number_up_to_one_tenth(function, asked):
    assert_range(function, "k", strictly(90 * 0.002 / 0.1, None), **BODY, **asked)
    assert status(function, **BODY, **asked) == NOTE


def test_pin_fins():
    h, D, k, L = 80, 0.004, 20, 0.03
    perimeter, section = pi * D, pi * D * D / 4
    m, infinite = sqrt(h * perimeter / (k * section)), sqrt(h * perimeter * k * section) * 55
    tip = h / (m * k)
    convective = infinite * (sinh(m * L) + tip * cosh(m * L)) / (cosh(m * L) + tip * sinh(m * L))
    assert x.Q_PIN_FIN(h, D, k, 80, 25) == approx(infinite)
    assert x.Q_PIN_FIN(h, D, k, 80, 25, L) == approx(infinite * tanh(m * L))
    assert x.Q_PIN_FIN(h, D, k, 80, 25, L, "convective") == approx(convective)
    assert x.FIN_EFFICIENCY(h, D, k, L) == approx(tanh(m * L) / (m * L))
    assert x.FIN_EFFICIENCY(h, D, k, L, "convective") == approx(convective / (h * (perimeter * L + section) * 55))


def test_an_infinite_fin_is_noted_and_has_no_tip():
    assert status(x.Q_PIN_FIN, 80, 0.004, 20, 80, 25) == NOTE
    assert status(x.Q_PIN_FIN, 80, 0.004, 20, 80, 25, tip="convective") == INVALID


def radiated(emissivity, T_s, T_surr):
    return emissivity * Stefan_Boltzmann * ((T_s + zero_Celsius) ** 4 - (T_surr + zero_Celsius) ** 4)


def test_radiation():
    assert x.H_RADIATION(0.8, 120, 20) == approx(radiated(0.8, 120, 20) / 100)


def test_a_cylindrical_layer():
    assert x.R_CYLINDER(0.1, 0.03, 0.04, 3) == approx(ht.R_cylinder(Di=0.1, Do=0.16, k=0.04, L=3))


@pytest.mark.parametrize(
    ("h", "others", "heat_at_80"),
    [
        (10, {}, 600),
        (10, {"R": 0.5, "T_back": 30}, 600 + 100),
        (10, {"emissivity": 0}, 600),
        (10, {"emissivity": 0.8}, 600 + radiated(0.8, 80, 20)),
        (0, {"emissivity": 0.8}, radiated(0.8, 80, 20)),
        (5000, {"emissivity": 0.05}, 300_000 + radiated(0.05, 80, 20)),
        (10, {"emissivity": 0.8, "T_surr": -30, "R": 0.5, "T_back": 30}, 600 + radiated(0.8, 80, -30) + 100),
    ],
)
def test_a_surface_settles_where_it_sheds_the_heat_that_it_absorbs(h, others, heat_at_80):
    assert x.T_SURFACE(h, 20, heat_at_80, **others) == approx(80)
    assert status(x.T_SURFACE, h, 20, heat_at_80, **others) == OK


def test_a_surface_with_nothing_absorbed():
    assert x.T_SURFACE(10, 20) == 20
    assert x.T_SURFACE(10, 20, R=0.1, T_back=80) == approx(50)


def test_surfaces_with_no_balance_or_with_idle_arguments():
    assert status(x.T_SURFACE, 10, 20, R=0.1) == INVALID
    assert status(x.T_SURFACE, 10, 20, T_back=80) == INVALID
    assert status(x.T_SURFACE, 10, 20, 600, T_surr=-30) == NOTE
    assert status(x.T_SURFACE, 0, 20, 600, 0) == NO_RESULT  # nothing takes the heat away
    assert status(x.T_SURFACE, 0, 20, 0, 0) == NO_RESULT  # any temperature would do
    coldest = -10 * (20 + zero_Celsius) + radiated(0.8, -zero_Celsius, 20)
    assert_range(x.T_SURFACE, "q_in", [NO_RESULT, coldest, OK], h=10, T_inf=20, emissivity=0.8)
