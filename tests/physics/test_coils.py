"""Coils, finned banks and BANK_TEMP: a solution worked out apart, and what must hold for any job."""

import random
from math import exp

import pytest
from pytest import approx

import xlconvect as x
from xlconvect.physics.problems import coil as coil_module

from .coil_by_hand import Coil
from .limits import INVALID, NOTE, OK, OUTSIDE, reason, status
from .line_by_hand import properties
from .test_fins import CIRCLES, PLATES, fins

HEATER = Coil(2.5, PLATES, 2, 24, 0.9, 5, "water", 0.35, 70, 0.0089, 380, 8)
seeds = pytest.mark.parametrize("seed", range(30))


def a_coil(seed):
    rng = random.Random(seed)
    bank = rng.choice([CIRCLES, PLATES])
    rows, columns, passes = rng.randint(1, 6), 12 * rng.randint(1, 3), rng.choice([1, 2, 3, 4, 6, 12])
    D_i, (T_in, T_in_i) = 0.88 * bank.D, rng.sample([rng.uniform(5, 35), rng.uniform(45, 95)], 2)
    m_dot_i = rng.uniform(100, 1500) * D_i**2 * rows * columns / passes
    fouling = [rng.choice([0, 3e-4]) for _ in range(2)]
    sizes = rows, columns, rng.uniform(0.5, 3)
    return Coil(rng.uniform(1.5, 4), bank, *sizes, T_in, "water", m_dot_i, T_in_i, D_i, 50, passes, *fouling)


def arguments(coil, fluid="air", **others):
    given = coil._asdict()
    return {"fluid": fluid, "fins": fins(given.pop("bank")), **given, **others}


def outputs(coil, **others):
    return {name: value for name, value, _ in x.COIL_FLOW(**arguments(coil, extrapolate=True, **others))}


def enthalpy(fluid, T, p):
    return properties(fluid, T, p, "H")[0]


@seeds
def test_a_coil_agrees_with_one_worked_out_apart(seed):
    expected, ours = a_coil(seed).solved(), outputs(a_coil(seed))
    assert {name: ours[name] for name in expected} == approx(expected, rel=1e-5)


def test_a_gas_in_the_tubes_has_no_wall_correction():
    cooler = Coil(3, CIRCLES, 4, 12, 2, 25, "nitrogen", 0.6, 160, 0.021, 50, 2, p_i=8e5)
    assert outputs(cooler)["Q"] == approx(cooler.solved()["Q"], rel=1e-5)
    assert status(x.COIL_FLOW, **arguments(cooler, output="Q")) == OK


@seeds
def test_both_streams_agree_and_no_outlet_passes_the_other_inlet(seed):
    coil = a_coil(seed)
    ours = outputs(coil)
    air = ours["m_dot"] * (enthalpy("air", ours["T_out"], 101325) - enthalpy("air", coil.T_in, 101325))
    water = coil.m_dot_i * (enthalpy("water", coil.T_in_i, 5e5) - enthalpy("water", ours["T_out_i"], 5e5))
    assert [air, water] == approx([ours["Q"]] * 2, rel=1.5e-3)  # each cp is taken at one temperature
    low, high = sorted([coil.T_in, coil.T_in_i])
    assert low < ours["T_out"] < high and low < ours["T_out_i"] < high


def test_equal_inlets_pass_no_heat():
    assert outputs(HEATER._replace(T_in_i=5))["Q"] == 0


def test_a_thick_oil_settles():
    cooler = Coil(3, CIRCLES, 4, 12, 4, 5, "engine oil", 3, 140, 0.021, 50, 8)
    ours = outputs(cooler)
    assert ours["Q"] == approx(
        3 * x.FLUID_PROP("engine oil", "cp", (140 + ours["T_out_i"]) / 2) * (140 - ours["T_out_i"])
    )


def test_trials_that_do_not_settle_give_an_error(monkeypatch):
    monkeypatch.setattr(coil_module, "_MOST_TRIALS", 2)
    assert "did not settle" in reason(x.COIL_FLOW, **arguments(HEATER._replace(V=2.123), output="Q"))


def test_several_outputs_cost_one_solution(monkeypatch):
    solutions, settled = [], coil_module._settled
    monkeypatch.setattr(coil_module, "_settled", lambda *args: solutions.append(args) or settled(*args))
    for output in ("Q", "T_out", "dP_i"):
        x.COIL_FLOW(**arguments(HEATER._replace(V=2.321), output=output))
    assert len(solutions) == 1


@pytest.mark.parametrize(
    ("changes", "expected", "words"),
    [
        ({}, OK, ""),
        ({"D_i": 0.0098}, INVALID, "D_i = 0.0098 is not below the D"),
        ({"D_i": 8.9}, INVALID, "If D_i is in mm"),
        ({"passes": 49}, INVALID, "passes = 49 is more than the number of tubes"),
        ({"D_i": 0.0089 / 2}, NOTE, "Is it a radius?"),
        ({"passes": 48, "m_dot_i": 0.5}, NOTE, "not the number of circuits"),
        ({"V": 0.1}, OUTSIDE, "Change V"),
        ({"fluid_i": "engine oil", "T_in_i": 90}, OUTSIDE, "Bring T_in nearer to T_in_i"),
        ({"V": 0}, INVALID, "V = 0"),
        ({"fouling": 0.2}, OUTSIDE, "m²·K/kW"),
        ({"m_dot_i": 1260}, OUTSIDE, "kg/s"),
        ({"fluid": "air 60% RH at 28 °C", "T_in": 28, "T_in_i": 7}, OUTSIDE, "Change T_in_i"),
        ({"fluid": "air 60% RH at 28 °C", "T_in": 28, "T_in_i": 20, "m_dot_i": 0.6}, OK, ""),
        ({"T_in": -25, "T_in_i": 30, "m_dot_i": 0.1}, OUTSIDE, "Change m_dot_i, T_in_i or p_i"),
        ({"T_in": 300, "T_in_i": 80, "p_i": 1e5}, OUTSIDE, "Change m_dot_i, T_in_i or p_i"),
        ({"fluid_i": "steam", "T_in_i": 120, "m_dot_i": 0.01, "p_i": 1e5}, OUTSIDE, "use FINNED_FLOW"),
        ({"T_in": -26.3, "T_in_i": 40, "m_dot_i": 0.25, "passes": 12}, NOTE, "Where the entering fluid meets"),
        ({"fluid_i": "CO2", "T_in": 25, "T_in_i": 100, "m_dot_i": 0.08, "p_i": 9e6}, OUTSIDE, "specific heat"),
    ],
)
def test_a_coil_names_what_to_change(changes, expected, words):
    said = reason(x.COIL_FLOW, **arguments(HEATER, output="Q") | changes)
    assert said.startswith(expected) and words in said


def test_a_coil_condenses_first_beside_the_inlet_of_its_tubes():
    cooler = HEATER._replace(rows=4, T_in=30, T_in_i=10, m_dot_i=1.2, passes=1, L=3)
    ours = outputs(cooler)
    capacity, UA_o = PLATES.air_side(cooler.V, 4, 24, 3, 30, (30 + ours["T_out"]) / 2)
    leaving = 10 + 20 * exp(-ours["UA"] / capacity)  # this air has met only water at 10 °C
    root = leaving + (10 - leaving) * ours["UA"] / UA_o
    for margin, condenses in ((0.3, True), (-0.3, False)):
        air = f"air 100% RH at {root + margin:.2f} °C"
        assert ("dew point" in reason(x.COIL_FLOW, **arguments(cooler, air, output="Q"))) == condenses


def test_a_pressure_drop_out_of_range_spoils_nothing_else():
    in_line = HEATER._replace(bank=CIRCLES._replace(layout="inline", S_L=0.06), D_i=0.021, m_dot_i=2)
    statuses = [status(x.COIL_FLOW, **arguments(in_line, output=output)) for output in ("Q", "dP", None)]
    assert statuses == [OK, OUTSIDE, NOTE]


@pytest.mark.parametrize("bank", [CIRCLES, PLATES])
@pytest.mark.parametrize(("T_s", "R_in"), [(110, None), (-10, 2e-4)])
def test_tubes_at_one_temperature(bank, T_s, R_in):
    T_out = x.FINNED_FLOW("air", 3, fins(bank), 4, 10, 1.5, 25, T_s, "T_out", None, R_in)
    capacity, UA_o = bank.air_side(3, 4, 10, 1.5, 25, (25 + T_out) / 2)
    assert T_out == approx(T_s + (25 - T_s) * exp(-1 / (1 / UA_o + (R_in or 0)) / capacity))


def test_the_resistance_inside_keeps_the_roots_above_the_dew_point():
    bank = ("air 50% RH at 25 °C", 3, fins(PLATES), 2, 10, 1.5, 25, 10, "Q", None)  # the dew point is 13.9 °C
    assert [status(x.FINNED_FLOW, *bank, R_in) for R_in in (None, 0.002)] == [OUTSIDE, OK]


def test_compare_shows_the_spread():
    table = x.CONV_COMPARE("FINNED_FLOW", "air", 3, fins(CIRCLES), 4, 20, 3, 25, 110)
    deviations = {method: deviation for method, *_, deviation in table}
    assert deviations["vdi"] == 0 and -0.1 < deviations["esdu"] < 0 and deviations["wang"] == "n/a"


@seeds
def test_bank_temp_inverts_bank_flow(seed):
    rng = random.Random(seed)
    fluid, V = rng.choice([("air", rng.uniform(1, 10)), ("water", rng.uniform(0.2, 1)), ("engine oil", 1)])
    bank = fluid, V, rng.choice(["inline", "staggered"]), 0.02, 0.03, 0.035, rng.randint(3, 20), 6, 0.5, 40
    T_s, method = rng.uniform(5, 95), rng.choice([None, "grimison", "esdu", "gnielinski"])
    Q = x.BANK_FLOW(*bank, T_s, "Q", method, None, True)
    assert x.BANK_TEMP(*bank, Q, method, None, True) == approx(T_s, rel=1e-8)


def test_bank_temp_at_its_ends():
    bank = "water", 0.5, "inline", 0.02, 0.03, 0.03, 4, 6, 0.5, 40
    assert x.BANK_TEMP(*bank, 0) == 40
    assert "Change Q or p" in reason(x.BANK_TEMP, *bank, 2e6)
    assert "No wall temperature" in reason(x.BANK_TEMP, *bank, -1e9)
