"""In a heat loss, a limit counts by how far it can move the answer."""

import random
import re
from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x

from .by_hand import fluid_at
from .limits import NOTE, OK, OURS, OUTSIDE, reason, status

SIGMA = 5.670374419e-8
# In still air this face is far past the upper Ra of its correlation, and free convection is all of h.
SOFFIT = {"fluid": "air", "V": 0, "L": 30, "W": 30, "facing": "down", "T_inf": 10, "emissivity": 0.5}


def percent_in(said):
    return float(re.search(r"answer by ([\d.]+)%", said)[1])


def balance_with(h, R, T_in, T_surr, q_in):
    """T_s and the heat rates of a square metre, for a given h."""

    def radiated(T_s):
        return 0.5 * SIGMA * ((T_s + 273.15) ** 4 - (T_surr + 273.15) ** 4)

    def net(T_s):
        return h * (T_s - 10) + radiated(T_s) - q_in - ((T_in - T_s) / R if R else 0)

    T_s = brentq(net, -100, 500)
    Q = h * (T_s - 10) + radiated(T_s)
    return {"T_s": T_s, "Q": Q, "Q_conv": h * (T_s - 10), "Q_rad": radiated(T_s), "Q_inside": Q - q_in}


@pytest.mark.parametrize(
    ("R", "T_in", "T_surr", "q_in", "outputs"),
    [
        (0.1, 40, -5, 0, ["T_s", "Q", "Q_conv", "Q_rad", "Q_inside"]),
        (0.2, 40, 60, 50, ["T_s", "Q", "Q_conv", "Q_rad", "Q_inside"]),
        (0.3, 90, 10, 0, ["T_s", "Q"]),
        (None, None, 0, 150, ["T_s", "Q_conv", "Q_rad"]),
    ],
)
def test_the_figure_is_what_doubling_h_does_to_the_balance(R, T_in, T_surr, q_in, outputs):
    call = SOFFIT | {"T_in": T_in, "R_in": R and R / 900, "T_surr": T_surr, "q_in": q_in}
    h = x.PLATE_LOSS(**call, output="h", extrapolate=True)
    before, after = (balance_with(each, R, T_in, T_surr, q_in) for each in (h, 2 * h))
    temperatures = [T for T in (10, T_in, T_surr, before["T_s"]) if T is not None]
    for name in outputs:
        whole = max(temperatures) - min(temperatures) if name == "T_s" else before[name]
        expected = 100 * abs((after[name] - before[name]) / whole)
        assert percent_in(reason(x.PLATE_LOSS, **call, output=name)) == approx(expected, rel=0.06), name


def test_a_bare_surface_moves_by_its_share_of_convection():
    call = SOFFIT | {"T_in": 60}
    Q, Q_conv = (x.PLATE_LOSS(**call, output=name, extrapolate=True) for name in ("Q", "Q_conv"))
    assert percent_in(reason(x.PLATE_LOSS, **call, output="Q")) == approx(100 * Q_conv / Q, rel=0.05)
    assert [status(x.PLATE_LOSS, **call, output=name) for name in ("T_s", "Q_rad", "Q", "h")] == [OK, OK, OURS, OUTSIDE]


def test_under_2_percent_is_ok_and_under_10_a_note():
    """With no radiation, doubling h takes half of the surface's resistance away."""
    call = SOFFIT | {"emissivity": 0, "T_in": 300, "k": 0.02, "output": "Q"}

    def moved(thickness):
        h = x.PLATE_LOSS(**call | {"output": "h"}, thickness=thickness, extrapolate=True)
        return (thickness / 0.02 + 1 / h) / (thickness / 0.02 + 1 / (2 * h)) - 1

    for share, statuses in ((0.02, [NOTE, OK]), (0.1, [OURS, NOTE])):
        thickness = brentq(lambda t, share=share: moved(t) - share, 0.01, 1.5)
        said = [reason(x.PLATE_LOSS, **call, thickness=thickness * factor) for factor in (0.999, 1.001)]
        assert ["Doubling" in text for text in said] == [True, share == 0.1]
        assert [text.startswith(OUTSIDE) for text in said] == [each == OURS for each in statuses]


def test_the_forced_part_is_weighed_too_and_the_coefficients_stay_strict():
    tank = {"fluid": "air", "V": 15, "D": 3, "T_inf": 5, "emissivity": 0, "T_in": 120, "k": 0.045}
    assert status(x.SPHERE_LOSS, **tank, thickness=0.2, output="Q") == OK
    for name in ("h", "h_forced"):
        assert status(x.SPHERE_LOSS, **tank, thickness=0.2, output=name) == OUTSIDE
    assert status(x.SPHERE_LOSS, **tank, thickness=0.2, output="h_free") == OK
    thin = tank | {"thickness": 0.02}
    R_layer = (2 / 3 - 2 / 3.04) / (4 * np.pi * 0.045)
    R_surface = 1 / (x.SPHERE_LOSS(**thin, output="h", extrapolate=True) * np.pi * 3.04**2)
    expected = 100 * ((R_layer + R_surface) / (R_layer + R_surface / 2) - 1)
    assert percent_in(reason(x.SPHERE_LOSS, **thin, output="Q")) == approx(expected, rel=0.05)


def test_a_lower_limit_on_the_lesser_part_is_at_worst_a_note():
    def at_Re_500(D):
        V = 500 / fluid_at("air", 40).reynolds(1, D)
        return reason(x.CYLINDER_LOSS, "air", V, D, 1, 15, 0, 65, output="Q", method="zukauskas-isoflux")

    assert at_Re_500(0.06).startswith(NOTE) and percent_in(at_Re_500(0.06)) > 10
    assert at_Re_500(0.01).startswith(OUTSIDE)


@pytest.mark.parametrize("output", ["Q", "h"])
def test_past_the_upper_Ra_is_only_a_note_where_h_hardly_depends_on_size(output):
    assert status(x.PLATE_LOSS, "air", 0, 30, 30, "up", 10, 0, 60, output=output) == NOTE
    assert status(x.CYLINDER_LOSS, "air", 0, 9, 1, 10, 0, 90, output=output) == NOTE
    assert status(x.SPHERE_LOSS, "air", 0, 30, 10, 0, 60, output=output) == NOTE


def test_a_plate_with_no_method_notes_what_a_turbulent_stream_would_do():
    """A solar module: 42.6 °C by mixed and 31.8 by gnielinski, in a span from 5 °C to 42.6."""
    module = {"fluid": "air", "V": 5, "L": 1.6, "W": 1, "facing": "up", "T_inf": 20, "emissivity": 0.85}
    module |= {"q_in": 360, "T_surr": 5}
    assert percent_in(reason(x.PLATE_LOSS, **module, output="T_s")) == approx(100 * 10.8 / 37.6, rel=0.08)
    assert status(x.PLATE_LOSS, **module, output="T_s", method="mixed") == OK
    assert status(x.PLATE_LOSS, **module | {"V": 0}, output="T_s") == OK
    bare = module | {"q_in": None, "T_in": 60}
    for name in ("Q", "h", "h_forced"):

        def moved(V, name=name):
            calm, turbulent = (x.PLATE_LOSS(**bare | {"V": V}, output=name, method=m) for m in ("mixed", "gnielinski"))
            return turbulent / calm - 1.1

        V = brentq(moved, 1e-3, 2)
        assert [status(x.PLATE_LOSS, **bare | {"V": V * factor}, output=name) for factor in (0.99, 1.01)] == [OK, NOTE]


def test_a_surface_that_sweats_gives_its_dry_temperature_and_no_heat_rate():
    chilled = {"fluid": "air 80% RH at 30 °C", "V": 0, "D": 0.1661, "L": 1, "T_inf": 30, "emissivity": 0.9, "T_in": 5}
    wet, dry = (chilled | {"thickness": thickness, "k": 0.036} for thickness in (0.019, 0.03))
    assert "sweats" in reason(x.CYLINDER_LOSS, **wet, output="T_s")
    assert [status(x.CYLINDER_LOSS, **wet, output=name) for name in ("T_s", "Q", "Q_rad")] == [NOTE, OUTSIDE, OUTSIDE]
    assert [status(x.CYLINDER_LOSS, **dry, output=name) for name in ("T_s", "Q")] == [OK, OK]
    assert status(x.CYLINDER_LOSS, **wet | {"fluid": "steam", "T_inf": 105}, output="T_s") == OUTSIDE


def ordinary_job(rng):
    """A pipe, or an insulated roof, wall or sphere of up to 40 m, from calm to 30 m/s."""
    T_inf, hot = rng.uniform(-25, 40), rng.random() < 0.8
    call = {"fluid": "air", "V": rng.choice([0, *(rng.uniform(0, 30) for _ in range(4))]), "T_inf": T_inf}
    call |= {
        "T_in": T_inf + (rng.uniform(15, 350) if hot else -rng.uniform(15, 60)),
        "output": rng.choice(["Q", "T_s"]),
    }
    call |= {"emissivity": rng.uniform(0.1, 0.95), "T_surr": rng.choice([None, T_inf - rng.uniform(0, 20)])}
    layer = {"thickness": rng.uniform(0.025, 0.3), "k": rng.uniform(0.025, 0.07)}
    pipe = {"D": 0.01 * 300 ** rng.random(), "L": 10}
    plate = {"L": rng.uniform(0.5, 40), "W": rng.uniform(0.5, 40)}
    return rng.choice(
        [
            (x.CYLINDER_LOSS, call | pipe),
            (x.CYLINDER_LOSS, call | pipe | layer),
            (x.PLATE_LOSS, call | plate | layer | {"facing": "up"}),
            (x.PLATE_LOSS, call | plate | layer | {"facing": "vertical"}),
            (x.SPHERE_LOSS, call | layer | {"D": rng.uniform(0.5, 40)}),
        ]
    )


def test_under_2_percent_of_ordinary_jobs_are_refused():
    rng = random.Random(2)
    statuses = Counter(status(function, **call) for function, call in (ordinary_job(rng) for _ in range(1500)))
    assert statuses[OK] + statuses[NOTE] > 0.98 * 1500
    assert statuses[OK] > 0.7 * 1500


def test_no_value_steps_where_its_status_changes():
    rng, changes = random.Random(3), 0
    for function, call in (ordinary_job(rng) for _ in range(60)):
        low, high = 0.0, 30.0
        in_calm = status(function, **call | {"V": low})
        if status(function, **call | {"V": high}) == in_calm:
            continue
        while high - low > 1e-7:
            middle = (low + high) / 2
            low, high = (middle, high) if status(function, **call | {"V": middle}) == in_calm else (low, middle)
        before, after = (function(**call | {"V": V}, extrapolate=True) for V in (low, high))
        assert after == approx(before, rel=1e-4, abs=1e-3)
        changes += 1
    assert changes > 5


def test_a_method_further_past_the_same_limit_is_not_offered():
    with pytest.raises(x.ConvectError, match="76000") as refusal:
        x.SPHERE_LOSS("air", 5, 15, 15, 0.9, 60, output="Q")
    assert "ranz-marshall" not in str(refusal.value)


def test_a_turbulent_layer_that_gives_too_little_points_to_gnielinski():
    with pytest.raises(x.ConvectError, match=r"What to do: The method gnielinski has no such fault\."):
        x.PLATE_LOSS("air", 2, 0.1, 0.1, "up", 20, 0, 25, output="Q", method="turbulent")


@pytest.mark.parametrize(("output", "method"), [("Q", "turbulent"), ("h", "kreith")])
def test_a_turbulent_method_below_the_laminar_layer_is_refused_though_free_convection_leads(output, method):
    plate = "air", 1, 0.1, 0.1, "up", 0, 0.9, 60
    assert x.CONV_CHECK("PLATE_LOSS", *plate, None, None, output, None, None, None, method).startswith("OUTSIDE")


def test_a_laminar_method_far_past_its_range_cannot_hide_behind_free_convection():
    """At Re 1.2e7 Khan's laminar layer gives a seventh of Churchill and Bernstein's h, and a third too little loss."""
    tank = ("air", 5, 40, 15, 0, 0.9, 60, None, None, "Q", None, None, None)
    assert x.VERTICAL_CYLINDER_LOSS(*tank, "khan", None, True) < 0.8 * x.VERTICAL_CYLINDER_LOSS(*tank, None, None, True)
    assert x.CONV_CHECK("VERTICAL_CYLINDER_LOSS", *tank, "khan").startswith("OUTSIDE: Re = ")
