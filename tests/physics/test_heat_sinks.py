"""Heat sinks: the model worked out apart, the exact series for the base, and what must hold for any sink."""

import random
from math import exp, pi, sqrt, tanh

import ht
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x

from .limits import INVALID, NOTE, OK, OURS, OUTSIDE, assert_range, assert_statuses, reason, status
from .line_by_hand import properties

SINK = {"fluid": "air", "flow": 0.005, "W": 0.06, "L": 0.08, "H": 0.03, "k": 200, "T_in": 30, "Q": 60}
PLATES = SINK | {"t": 0.001, "n": 16}
PINS = SINK | {"layout": "staggered", "D": 0.003, "rows": 12, "columns": 9}
seeds = pytest.mark.parametrize("seed", range(20))


def outputs(function, sink):
    return {name: value for name, value, _ in function(**sink, extrapolate=True)}


def coolant(sink):
    """The mass flow, and then rho, mu, k and cp at the mean temperature."""
    fluid, T_in = sink["fluid"], sink["T_in"]
    m_dot = sink["flow"] * properties(fluid, T_in, 101325, "D")[0]
    rise = brentq(lambda dT: m_dot * properties(fluid, T_in + dT / 2, 101325, "C")[0] * dT - sink["Q"], -50, 120)
    return m_dot, *properties(fluid, T_in + rise / 2, 101325, *"DVLC")


@pytest.mark.parametrize("changes", [{}, {"n": 30, "flow": 0.001}, {"n": 6, "H": 0.005, "flow": 0.001, "Q": -5}])
def test_plates_by_hand(changes):
    sink = PLATES | changes
    (m_dot, rho, mu, k, cp), (W, L, H, t, n) = coolant(sink), (sink[name] for name in "WLHtn")
    b = (W - n * t) / (n - 1)
    G, D_h, a, open_share = m_dot / ((n - 1) * b * H), 2 * b * H / (b + H), min(b / H, H / b), (n - 1) * b / W
    Re_b, Re, Pr = G * b * b / (mu * L), G * D_h / mu, mu * cp / k
    developing = 0.664 * Re_b**0.5 * Pr ** (1 / 3) * sqrt(1 + 3.65 / Re_b**0.5)
    h = ((Re_b * Pr / 2) ** -3 + developing**-3) ** (-1 / 3) * k / b
    mH = sqrt(2 * h / (200 * t)) * H
    fRe = 24 * np.polyval([-0.2537, 0.9564, -1.7012, 1.9467, -1.3553, 1], a)
    heads = (
        0.42 * (1 - open_share**2) + (1 - open_share**2) ** 2 + 4 * L / D_h * sqrt(3.44**2 * Re * D_h / L + fRe**2) / Re
    )
    expected = {"Re": Re, "h": h, "R": mH / (tanh(mH) * h * 2 * (n - 1) * H * L), "dP": heads * G**2 / (2 * rho)}
    assert {name: outputs(x.PLATE_SINK, sink)[name] for name in expected} == approx(expected, rel=1e-6)


@pytest.mark.parametrize("changes", [{}, {"fluid": "water", "flow": 2e-4, "Q": 2000}])
def test_pins_by_hand(changes):
    sink = PINS | changes
    m_dot, _, mu, k, cp = coolant(sink)
    S = 0.06 / 9
    Re = m_dot / (0.06 * 0.03) * S / (S - 0.003) * 0.003 / mu
    h = ht.Nu_ESDU_73031(Re, mu * cp / k, 12, pitch_parallel=0.08 / 13, pitch_normal=S) * k / 0.003  # as staggered
    mH = sqrt(4 * h / (200 * 0.003)) * 0.03
    UA = h * (tanh(mH) / mH * 108 * pi * 0.003 * 0.03 + 0.06 * 0.08 - 108 * pi * 0.003**2 / 4)
    assert x.PIN_SINK(**sink, output="R") == approx(1 / (m_dot * cp * (1 - exp(-UA / (m_dot * cp)))), rel=1e-6)
    assert status(x.PIN_SINK, **sink, output="R") == OK


def exact_base(W, L, source, thickness, k, R_fins):
    """The centre of a square source on a base, by the Fourier series of the conduction, less R_fins."""
    orders = np.arange(0, 1200)
    weights = [np.where(orders, 2 * np.sinc(orders * source / side), 1) for side in (W, L)]
    waves = 2 * pi * np.hypot.outer(orders / W, orders / L)
    waves[0, 0] = 1
    h, slope = 1 / (R_fins * W * L), np.tanh(waves * thickness)
    terms = np.outer(*weights) * (k * waves + h * slope) / (k * waves * (k * waves * slope + h))
    terms[0, 0] = thickness / k
    return terms.sum() / (W * L)


@pytest.mark.parametrize(("source", "t_base"), [(0.015, 0.005), (0.03, 0.005), (0.04, 0.01), (0.02, 0.002)])
def test_the_base_is_near_the_exact_series(source, t_base):
    square = PLATES | {"L": 0.06, "output": "R"}
    R_fins = x.PLATE_SINK(**square)
    ours = x.PLATE_SINK(**square, t_base=t_base, A_source=source**2) - R_fins
    assert 0.92 <= ours / exact_base(0.06, 0.06, source, t_base, 200, R_fins) <= 1.12


@pytest.mark.parametrize("L", [0.06, 0.08, 0.12, 0.16, 0.2, 0.3, 0.45])
@pytest.mark.parametrize(("source", "t_base"), [(0.02, 0.004), (0.04, 0.004), (0.03, 0.01)])
def test_a_narrow_base_is_flagged_as_the_exact_series_departs(L, source, t_base):
    sink = PLATES | {"L": L, "output": "R"}
    R_fins, spread = x.PLATE_SINK(**sink), sink | {"t_base": t_base, "A_source": source**2}
    exact = R_fins + exact_base(0.06, L, source, t_base, 200, R_fins)
    low, high = {OK: (-0.08, 0.05), NOTE: (-0.04, 0.15), OURS: (0.08, 9)}[status(x.PLATE_SINK, **spread)]
    assert low < exact / x.PLATE_SINK(**spread, extrapolate=True) - 1 < high


def test_a_source_over_the_whole_base_only_crosses_it():
    expected = x.PLATE_SINK(**PLATES, output="R") + 0.005 / (200 * 0.06 * 0.08)
    for A_source in (None, 0.06 * 0.08):
        assert x.PLATE_SINK(**PLATES, output="R", t_base=0.005, A_source=A_source) == approx(expected)


@seeds
@pytest.mark.parametrize(("function", "sink"), [(x.PLATE_SINK, PLATES), (x.PIN_SINK, PINS)])
def test_no_air_leaves_hotter_than_the_base(function, sink, seed):
    rng = random.Random(seed)
    flow = 10 ** rng.uniform(-5, -2)
    changes = {
        "flow": flow,
        "Q": flow * rng.uniform(1e3, 5e4),
        "k": rng.uniform(100, 2000),
        "H": rng.uniform(0.01, 0.1),
    }
    found = outputs(function, sink | changes)
    assert 30 < found["T_out"] <= found["T_base"]


def test_the_ranges_of_a_plate_sink():
    def at(output="R", **changes):
        return status(x.PLATE_SINK, **PLATES | {"Q": 0, "output": output} | changes)

    rho, mu = properties("air", 30, 101325, *"DV")
    b = 0.044 / 15
    per_Re, per_Re_b = 15 * (b + 0.03) * mu / (2 * rho), 15 * 0.03 * mu * 0.08 / (rho * b)
    for output in ("R", "dP"):
        assert_statuses(lambda Re, output=output: at(output, flow=Re * per_Re), [OK, 2300, NOTE, 2415, OURS])
    assert_statuses(lambda Re_b: at(flow=Re_b * per_Re_b), [NOTE, 0.1, OK])
    assert_statuses(lambda Re_b: at(flow=Re_b * per_Re_b / 4, L=0.02), [OK, 100, NOTE])
    assert_statuses(lambda H: at(H=H, flow=0.001), [NOTE, 4 * b, OK])
    assert_statuses(lambda A: at(t_base=0.005, A_source=A), [OK, 0.0048, INVALID])
    assert [at(n=n, flow=1e-4, H=0.3) for n in (1, 2, 60)] == [INVALID, OK, INVALID]


def test_the_ranges_of_a_pin_sink():
    sink = PINS | {"output": "R"}
    assert_range(x.PIN_SINK, "H", [NOTE, 0.015, OK], **sink)
    assert "Change columns or D" in reason(x.PIN_SINK, **sink | {"columns": 4})
    assert "Change rows or D" in reason(x.PIN_SINK, **sink | {"rows": 6, "output": "dP"})
    assert "Change the flow" in reason(x.PIN_SINK, **sink | {"flow": 2e-5, "Q": 1})
    assert "Lower D or columns" in reason(x.PIN_SINK, **sink | {"columns": 20})
    assert "Lower D or rows" in reason(x.PIN_SINK, **sink | {"rows": 27, "layout": "inline"})
    assert [status(x.PIN_SINK, **sink | {"rows": rows}) for rows in (27, 54)] == [OK, INVALID]


@pytest.mark.parametrize(
    ("changes", "expected", "words"),
    [
        ({"W": 60, "L": 80, "H": 30, "t": 1}, OUTSIDE, "If W is in mm"),
        ({"flow": 10}, OUTSIDE, "If flow is in cfm"),
        ({"flow": "10 cfm"}, OK, ""),
        ({"t_base": 5}, OUTSIDE, "If t_base is in mm"),
        ({"t_base": 0.005, "A_source": 900}, INVALID, "If A_source is in mm²"),
        ({"t_base": 0, "A_source": 0.004}, OK, ""),
        ({"t": 1e-6}, OUTSIDE, "not credible for a fin's thickness"),
        ({"A_source": 0.0009}, INVALID, "needs t_base"),
        ({"Q": 700}, NOTE, "above 200 °C"),
        ({"Q": 6000}, OUTSIDE, "Lower Q"),
        ({"Q": -1000}, INVALID, "absolute zero"),
        ({"fluid": "water", "flow": 1e-4, "Q": 4000}, OUTSIDE, "Change Q, flow or p"),
    ],
)
def test_a_sink_names_what_to_change(changes, expected, words):
    said = reason(x.PLATE_SINK, **PLATES | {"output": "T_base"} | changes)
    assert said.startswith(expected) and words in said


@pytest.mark.parametrize("name", ["PLATE_SINK", "PIN_SINK"])
def test_each_says_what_it_rests_on(name):
    assert "not held against measurements" in x.CONV_INFO(name, None, "accuracy")
