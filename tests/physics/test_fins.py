"""Fins and finned banks: against the fin's own equation, ht, and the sources' equations typed out."""

from math import hypot, log, pi
from typing import NamedTuple

import fluids
import ht
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp

import xlconvect as x

from .coil_by_hand import Bank
from .limits import (
    INVALID,
    NOTE,
    OK,
    OURS,
    OUTSIDE,
    assert_range,
    assert_statuses,
    reason,
    status,
    strictly,
    with_margin,
)

CIRCLES = Bank("staggered", 0.0254, 0.0635, 0.055, 0.0004, 0.00254, 205, 0.05715)
PLATES = Bank("staggered", 0.0098, 0.0254, 0.022, 0.00012, 0.0021, 205)
# This one is inside the advisory limits of every method for circular fins.
TESTED = Bank("staggered", 0.0254, 0.0635, 0.055, 0.0005, 0.0028, 205, 0.052)


def fins(bank, **changes):
    return x.FINS_DEFINE(*bank._replace(**changes))


def integrated(h, t, k, root, tip, power):
    """Solve the fin's equation numerically. `power` is 0 for a straight fin, and 1 for a circular one."""
    m2 = 2 * h / (k * t)
    r = np.linspace(root, tip, 200)
    solution = solve_bvp(
        lambda r, y: [y[1], m2 * y[0] - power * y[1] / r], lambda a, b: [a[0] - 1, b[1]], r, np.ones((2, 200)), tol=1e-8
    )
    return -solution.sol(root)[1] * root**power / (m2 * (tip ** (power + 1) - root ** (power + 1)) / (power + 1))


@pytest.mark.parametrize(("tip", "added"), [("adiabatic", 0), ("convective", 0.0005), (None, 0)])
@pytest.mark.parametrize("h", [5, 80, 900])
def test_a_fin_solves_its_equation(h, tip, added):
    assert x.FIN_STRAIGHT(h, 0.001, 50, 0.02, tip) == approx(integrated(h, 0.001, 50, 1, 1.02 + added, 0), rel=1e-6)
    exact = integrated(h, 0.001, 50, 0.01, 0.025 + added, 1)
    assert x.FIN_ANNULAR(h, 0.02, 0.05, 0.001, 50, tip) == approx(exact, rel=1e-6)
    if exact > 0.5:
        percent = 100 * abs(x.FIN_ANNULAR(h, 0.02, 0.05, 0.001, 50, tip, "schmidt") / exact - 1)
        assert round(percent, 1) <= 1.6  # the figure is stated to one decimal


def test_a_large_fin_does_not_overflow():
    """Where mD is large, a circular fin conducts as an endless straight one: its heat rate is √(2hkt) a metre."""
    h, D, D_fin, t, k = 5000, 2, 2.2, 1e-5, 15
    expected = (2 * h * k * t) ** 0.5 * pi * D / (h * pi * (D_fin**2 - D**2) / 2)
    assert x.FIN_ANNULAR(h, D, D_fin, t, k) == approx(expected, rel=1e-3)


def test_the_limits_of_one_fin():
    straight, annular = {"h": 10, "t": 0.001, "k": 200, "L": 0.02}, {"D": 0.02, "D_fin": 0.05, "t": 0.001, "k": 200}
    assert_range(x.FIN_STRAIGHT, "h", [OK, 40000, NOTE], **straight)  # Bi = 0.1
    assert_range(x.FIN_STRAIGHT, "t", [OK, 0.05, OURS], **straight)
    assert_range(x.FIN_STRAIGHT, "L", [OK, 0.5, NOTE, 3, OURS], **straight)
    assert_range(x.FIN_ANNULAR, "D_fin", [INVALID, 0.02, OK, 0.08, OUTSIDE], **annular, h=10, method="schmidt")
    assert_range(x.FIN_ANNULAR, "D_fin", [INVALID, 0.02, OK], **annular, h=10)
    half = 0.1 * (1.915008 / (0.015 * (1 + 0.35 * log(2.5)))) ** 2  # tanh(1.915008) is half of 1.915008
    assert [status(x.FIN_ANNULAR, half * share, **annular, method="schmidt") for share in (0.999, 1.001)] == [OK, NOTE]


@pytest.mark.parametrize("rows", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("bank", [CIRCLES, CIRCLES._replace(layout="inline", S_L=0.06), PLATES])
def test_the_default_nusselt_number(bank, rows):
    assert x.NU_FINNED(4000, 0.7, fins(bank), rows) == approx(bank.nusselt(4000, 0.7, rows))


@pytest.mark.parametrize("rows", [1, 2, 3, 4, 7])
def test_circular_fins_agree_with_ht(rows):
    _, D, S_T, S_L, t, pitch, _, D_fin = CIRCLES
    sizes = {"tube_diameter": D, "fin_diameter": D_fin, "fin_thickness": t, "bare_length": pitch - t}
    cooler = fluids.AirCooledExchanger(
        rows, 1, 400, 2, D, t, pitch_normal=S_T, pitch_parallel=S_L, fin_interval=pitch, fin_diameter=D_fin
    )
    Re, mu, k, cp, rho = 9000, 1.8e-5, 0.026, 1007, 1.2
    m_dot, Pr = Re * mu / D * cooler.A_min, mu * cp / k
    areas = {name: getattr(cooler, name) for name in ("A", "A_min", "A_increase", "A_fin", "A_tube_showing")}
    given = {"m": m_dot, **areas, **sizes, "rho": rho, "Cp": cp, "mu": mu, "k": k, "k_fin": 1e12}
    pitches = {"pitch_parallel": S_L, "pitch_normal": S_T, "tube_rows": rows}
    peers = {"briggs-young": ht.h_Briggs_Young(**given), "esdu": ht.h_ESDU_high_fin(**given, **pitches)}
    for method, h_on_bare_tube in peers.items():
        ours = x.NU_FINNED(Re, Pr, fins(CIRCLES), rows, method, True) * k / D
        assert ours == approx(h_on_bare_tube / cooler.A_increase, rel=1e-6)
    friction = {"A_min": cooler.A_min, "A_increase": cooler.A_increase, "tube_diameter": D, "rho": rho, "mu": mu}
    peer = ht.dP_ESDU_high_fin(m_dot, flow_area_contraction_ratio=CIRCLES.areas[2] / S_T, **friction, **pitches)
    assert x.DP_FINNED(Re, rho, Re * mu / (rho * D), fins(CIRCLES), rows) == approx(peer, rel=1e-6)


def test_robinson_and_briggs_on_unequal_pitches():
    f = 9.465 * 6000**-0.316 * (0.09 / 0.0254) ** -0.927 * (0.09 / hypot(0.045, 0.04)) ** 0.515
    ours = x.DP_FINNED(6000, 1.1, 7, fins(CIRCLES, S_T=0.09, S_L=0.04), 5, "robinson-briggs")
    assert ours == approx(2 * 5 * f * 1.1 * 49)


def test_extrapolation_holds_six_rows_of_plates():
    six, nine = ((2000, 1.2, 4, fins(PLATES), rows, None, True) for rows in (6, 9))
    assert x.DP_FINNED(*nine) == approx(x.DP_FINNED(*six) * 9 / 6)
    assert x.NU_FINNED(2000, 0.7, fins(PLATES), 9, None, True) == approx(PLATES.nusselt(2000, 0.7, 6))
    assert [status(x.NU_FINNED, 2000, 0.7, fins(PLATES), rows) for rows in (6, 7)] == [OK, OUTSIDE]


def call(function, method, bank, Re=8000, rows=4, Pr=0.7, **changes):
    fluid = (Pr,) if function is x.NU_FINNED else (1.2, 5)
    return status(function, Re, *fluid, fins(bank, **changes), rows, method)


@pytest.mark.parametrize(
    ("function", "method", "bank", "low", "high"),
    [
        (x.NU_FINNED, "vdi", TESTED, 1000, 1e5),
        (x.NU_FINNED, "briggs-young", TESTED, 1100, 18000),
        (x.NU_FINNED, "esdu", TESTED, 5000, 5e4),
        (x.NU_FINNED, "wang", PLATES, 300, 2e4),
        (x.DP_FINNED, "esdu", TESTED, 5000, 5e4),
        (x.DP_FINNED, "robinson-briggs", TESTED, 2000, 5e4),
        (x.DP_FINNED, "wang", PLATES, 300, 2e4),
    ],
)
def test_the_ranges_of_Re_Pr_and_layout(function, method, bank, low, high):
    assert_statuses(lambda Re: call(function, method, bank, Re), with_margin(low, high))
    if function is x.NU_FINNED:
        assert_statuses(lambda Pr: call(function, method, bank, Pr=Pr), [NOTE, 0.6, OK, 1, NOTE])
    assert call(function, method, bank, layout="inline") == (OK if method == "vdi" else OUTSIDE)
    assert call(function, method, bank, rows=3) == (OUTSIDE if "briggs" in method else OK)


@pytest.mark.parametrize(
    ("size", "low", "high"),
    [("D", 0.00635, 0.0136), ("pitch", 0.001, 0.0087), ("S_T", 0.0177, 0.0318), ("S_L", 0.0124, 0.032)],
)
@pytest.mark.parametrize("function", [x.NU_FINNED, x.DP_FINNED])
def test_the_plates_that_were_tested(function, size, low, high):
    assert_statuses(lambda value: call(function, "wang", PLATES, **{size: value}), strictly(low, high))


@pytest.mark.parametrize(
    ("function", "method", "size", "expected", "others"),
    [
        (x.NU_FINNED, "briggs-young", "pitch", [NOTE, 0.0005 + 0.13 * 0.0133, OK, 0.0005 * 7.62, NOTE], {}),
        (x.NU_FINNED, "briggs-young", "D_fin", [NOTE, 0.0254 + 0.0046 / 0.63, OK, 0.0254 * 2.38, NOTE], {}),
        (x.NU_FINNED, "briggs-young", "S_T", [NOTE, 0.0254 * 1.54, OK, 0.0254 * 8.23, NOTE], {"D_fin": 0.035}),
        (x.DP_FINNED, "esdu", "pitch", [NOTE, 0.0254 / 11, OK, 0.0254 / 4, NOTE], {}),
        (x.DP_FINNED, "esdu", "D_fin", [NOTE, 0.0254 + 0.017, OK, 0.0254 + 0.0318, NOTE], {}),
        (x.DP_FINNED, "robinson-briggs", "pitch", [NOTE, 0.0005 + 0.15 * 0.0133, OK, 0.0005 + 0.19 * 0.0133, NOTE], {}),
        (x.DP_FINNED, "robinson-briggs", "t", [NOTE, 0.0028 / 7.03, OK, 0.0028 / 4.75, NOTE], {}),
    ],
)
def test_the_circular_fins_that_were_tested(function, method, size, expected, others):
    assert_statuses(lambda value: call(function, method, TESTED, **others, **{size: value}), expected)


def test_vdi_needs_a_usual_share_of_fins():
    _, D, _, _, t, _, _, D_fin = TESTED
    added = (D_fin**2 - D**2) / (2 * D) + (D_fin / D - 1) * t  # Φ is 1 + added/pitch
    assert_statuses(lambda pitch: call(x.NU_FINNED, "vdi", TESTED, pitch=pitch), strictly(added / 29, added / 4))


@pytest.mark.parametrize(
    ("bank", "size", "limit", "named"),
    [
        (CIRCLES, "S_T", 0.05715, "S_T = 0.05"),
        (CIRCLES, "S_L", (0.05715**2 - 0.03175**2) ** 0.5, "S_L = 0.04"),
        (CIRCLES._replace(S_T=0.12), "S_L", 0.05715 / 2, "S_L = 0.02"),
        (CIRCLES._replace(layout="inline"), "S_L", 0.05715, "S_L = 0.05"),
        (CIRCLES, "pitch", 0.0004, "t = 0.0004 is not below the pitch"),
        (CIRCLES, "D_fin", 0.0254, "D_fin = 0.02"),
        (PLATES, "S_T", 0.0098, "tubes touch"),
    ],
)
def test_a_bank_that_cannot_be_built(bank, size, limit, named):
    assert_statuses(lambda value: status(x.FINS_DEFINE, *bank._replace(**{size: value})), [INVALID, limit, OK])
    assert named in reason(x.FINS_DEFINE, *bank._replace(**{size: limit}))


def test_sizes_in_millimetres_are_caught_also_in_pasted_text():
    in_mm = ("staggered", 25.4, 63.5, 55, 0.4, 2.54, 205, 57.15)
    assert "If D is in mm" in reason(x.FINS_DEFINE, *in_mm)
    assert (
        status(x.NU_FINNED, 8000, 0.7, fins(CIRCLES).replace("t 0.0004; pitch 0.00254", "t 0.4; pitch 2.54"), 4) == OURS
    )


@pytest.mark.parametrize("text", ["", "fins", "air", fins(CIRCLES)[:-3], fins(CIRCLES).replace("205", "2.0.5")])
def test_text_that_is_not_whole_is_refused(text):
    assert status(x.NU_FINNED, 8000, 0.7, text, 4) == INVALID


def test_a_method_for_the_other_kind_of_fin_is_refused():
    assert "Use: wang" in reason(x.NU_FINNED, 8000, 0.7, fins(PLATES), 4, "vdi")
    assert "Use: esdu, robinson-briggs" in reason(x.DP_FINNED, 8000, 1.2, 5, fins(CIRCLES), 4, "wang")


def test_arrays_of_Re():
    numbers = np.array([2000.0, 5000, 9000])
    assert x.NU_FINNED(numbers, 0.7, fins(PLATES), 3) == approx([PLATES.nusselt(Re, 0.7, 3) for Re in numbers])


@pytest.mark.parametrize("pitch", [12, 472, "12 fpi", "12/in", "12 fins per inch", "472 /m"])
def test_a_count_of_fins_is_not_a_pitch(pitch):
    assert "fins an inch" in reason(x.FINS_DEFINE, *PLATES._replace(pitch=pitch))


class Measured(NamedTuple):
    """A surface of Kays and London. NREL's System Advisor Model (ssc) fits j and f as C·(Re/1000)^n, with Re on D_h."""

    bank: Bank
    D_h: float
    j: tuple[float, float]
    f: tuple[float, float]
    reynolds: tuple[int, ...]


KAYS_PLATES = Measured(
    Bank("staggered", 0.0102, 0.0254, 0.022, 0.0003302, 1 / 315, 200),
    0.003632,
    (0.0105332, -0.400092),
    (0.0294935, -0.208110),
    (500, 1000, 2000, 4000, 7000),
)
# The model does not list D_fin. This one gives its open share of 0.642, and its 191 m²/m³ within 1%.
KAYS_CIRCLES = Measured(
    Bank("staggered", 0.02601, 0.07818, 0.0524, 0.000305, 1 / 346, 200, 0.04412),
    0.01321,
    (0.0148712, -0.382145),
    (0.0606754, -0.256298),
    (2000, 3000, 5000, 8000),
)


def percent_off(function, method, surface, Re_h, rows):
    bank = surface.bank
    Re = Re_h * bank.D / surface.D_h
    if function == "NU_FINNED":
        ours, (C, n) = x.NU_FINNED(Re, 0.7, fins(bank), rows, method, True) / (Re * 0.7 ** (1 / 3)), surface.j
    else:
        heads = x.DP_FINNED(Re, 2, 1, fins(bank), rows, method, True)
        ours, (C, n) = heads * surface.D_h / (4 * rows * bank.S_L), surface.f
    return 100 * (ours / (C * (Re_h / 1000) ** n) - 1)


@pytest.mark.parametrize(
    ("function", "method"),
    [("NU_FINNED", method) for method in ("vdi", "briggs-young", "esdu", "wang")]
    + [("DP_FINNED", method) for method in ("esdu", "robinson-briggs", "wang")],
)
def test_the_stated_accuracy_is_that_against_kays_and_london(function, method):
    surface = KAYS_PLATES if method == "wang" else KAYS_CIRCLES
    off = [percent_off(function, method, surface, Re, rows) for Re in surface.reynolds for rows in (4, 5, 6)]
    assert f"{min(off):+.0f}% to {max(off):+.0f}%".replace("-", "−") in x.CONV_INFO(function, method, "accuracy")
