"""BANK_FLOW against a calculation by hand, in which the outlet temperature is found by repeated substitution."""

from math import cbrt, exp, pi

import ht
import pytest
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x

from .by_hand import assert_outputs, churchills_rule, fluid_at, speed_of_sound
from .limits import INVALID, NOTE, OK, OURS, OUTSIDE, assert_statuses, reason, status
from .test_bank import gaddis_gnielinski

D, ROWS, COLUMNS, L = 0.02, 7, 10, 0.5
A, B = 2, 1.5  # the pitches over D, across and along: the gaps are half of the face
BANK = {"layout": "staggered", "D": D, "S_T": A * D, "S_L": B * D, "rows": ROWS, "columns": COLUMNS, "L": L}
AREA = pi * D * L * ROWS * COLUMNS


def by_hand(name, V, T_in, T_s, method="zukauskas"):
    """The constants and the factors for 7 rows are from the tables in test_bank.py."""
    m_dot = fluid_at(name, T_in).rho * V * COLUMNS * A * D * L
    T_out = T_in
    for _ in range(12):
        T_mean = (T_in + T_out) / 2
        T_ref = (T_mean + T_s) / 2 if method == "grimison" else T_mean
        fluid = fluid_at(name, T_ref)
        V_max = m_dot / (fluid.rho * COLUMNS * (A - 1) * D * L)
        Re = fluid.reynolds(V_max, D)
        if method == "grimison":
            Nu = 0.97 * 1.13 * 0.452 * Re**0.568 * cbrt(fluid.Pr)
        else:
            C, m = (1.04, 0.4) if Re <= 500 else (0.71, 0.5) if Re <= 1000 else (0.35 * (A / B) ** 0.2, 0.6)
            Nu = 0.96 * C * Re**m * fluid.Pr**0.36 * (fluid.Pr / fluid_at(name, T_s).Pr) ** 0.25
        h, capacity = Nu * fluid.k / D, m_dot * fluid_at(name, T_mean).cp
        T_out = T_s - (T_s - T_in) * exp(-h * AREA / capacity)
    Q = capacity * (T_out - T_in)
    dP = gaddis_gnielinski(Re, "staggered", A, B, ROWS) * fluid.rho * V_max**2 / 2
    return {
        **{"T_ref": T_ref, "rho": fluid.rho, "cp": fluid.cp, "Pr": fluid.Pr, "m_dot": m_dot, "V_max": V_max, "Re": Re},
        **{"Nu": Nu, "h": h, "T_out": T_out, "Q": Q, "LMTD": Q / (h * AREA), "dP": dP},
    }


@pytest.mark.parametrize("method", ["zukauskas", "grimison"])
@pytest.mark.parametrize(("name", "V", "T_in", "T_s"), [("air", 6, 15, 120), ("water", 0.3, 70, 20)])
def test_every_output(name, V, T_in, T_s, method):
    rows = x.BANK_FLOW(name, V, **BANK, T_in=T_in, T_s=T_s, method=method)
    assert_outputs(rows, by_hand(name, V, T_in, T_s, method) | {"regime": "subcritical", "status": OK})


def test_a_tiny_rise_keeps_its_digits():
    """Ten wires of 1 mm in a duct 20 m wide have an NTU of a few millionths. Then LMTD is ΔT·(1 − NTU/2)."""
    water, wall = fluid_at("water", 20), fluid_at("water", 21)
    Nu = ht.Nu_ESDU_73031(water.reynolds(5, 0.001), water.Pr, 10, 0.002, 20, wall.Pr)
    NTU = Nu * water.k * pi * 10 / (water.rho * 5 * 20 * water.cp)
    mean = x.BANK_FLOW("water", 5, "staggered", 0.001, 20, 0.002, 10, 1, 1, 20, 21, "LMTD", "esdu", extrapolate=True)
    assert 1 - mean == approx(NTU / 2, rel=1e-3)


def test_a_bank_needs_a_speed_and_one_phase():
    assert reason(x.BANK_FLOW, "air", 0, **BANK, T_in=15, T_s=120, output="Q").startswith(f"{INVALID}: V")
    assert [status(x.BANK_FLOW, "water", 1, **BANK, T_in=15, T_s=T_s, output="Q") for T_s in (99, 101)] == [OK, OUTSIDE]


def test_the_mach_number_is_that_in_the_gaps():
    def status_at(Mach):
        return status(x.BANK_FLOW, "air", Mach * speed_of_sound("air", 20) / 2, **BANK, T_in=20, T_s=20, output="Q")

    assert_statuses(status_at, [OK, 0.3, OUTSIDE])


@pytest.mark.parametrize(("limit", "slower", "faster"), [(0.25, OURS, NOTE), (0.05, NOTE, OK)])
def test_buoyancy_is_that_of_one_tube_at_the_mean_temperature_of_the_stream(limit, slower, faster):
    def gain(V):
        found = by_hand("water", V, 20, 90)
        film = fluid_at("water", (found["T_ref"] + 90) / 2)
        Nu_free = ht.Nu_horizontal_cylinder_Churchill_Chu(film.Pr, film.grashof(90 - found["T_ref"], D))
        return churchills_rule(found["h"], Nu_free * film.k / D, 4) / found["h"] - 1

    def status_at(V):
        return status(x.BANK_FLOW, "water", V, **BANK, T_in=20, T_s=90, output="Q")

    V = brentq(lambda V: gain(V) - limit, 1e-3, 0.05, rtol=1e-4)
    assert (status_at(0.998 * V), status_at(1.002 * V)) == (slower, faster)


def test_a_pressure_drop_that_is_out_of_range_spoils_no_heat_rate():
    wide = {"fluid": "air", "V": 6, **BANK, "S_T": 3.5 * D, "T_in": 15, "T_s": 120}
    assert [status(x.BANK_FLOW, **wide, output=output) for output in ("Q", "dP")] == [OK, OUTSIDE]
    assert x.BANK_FLOW(**wide, output="status").startswith("NOTE: dP")


def test_a_balance_in_a_step_is_taken_at_the_step():
    """Air that is heated thickens, so the higher h above Re 1000 can bring Re below it, and the lower h above.

    Here Re is 1000 if the air goes from 20 to 280 °C, and that needs the Nu halfway between the two bands.
    """
    mean = fluid_at("air", 150)
    m_dot = 1000 * mean.mu * COLUMNS * (A - 1) * L
    V = m_dot / (fluid_at("air", 20).rho * COLUMNS * A * D * L)
    lower, upper = 0.71 * 1000**0.5, 0.35 * (A / B) ** 0.2 * 1000**0.6

    def outlet(T_s):
        Nu = 0.96 * (lower + upper) / 2 * mean.Pr**0.36 * (mean.Pr / fluid_at("air", T_s).Pr) ** 0.25
        return T_s - (T_s - 20) * exp(-Nu * mean.k / D * AREA / (m_dot * mean.cp))

    given = {"fluid": "air", "V": V, **BANK, "T_in": 20, "T_s": brentq(lambda T_s: outlet(T_s) - 280, 280, 1000)}
    assert x.BANK_FLOW(**given, output="T_out") == approx(280)
    assert f" {100 * (upper - lower) / (upper + lower):.2g}%" in reason(x.BANK_FLOW, **given, output="Q")
