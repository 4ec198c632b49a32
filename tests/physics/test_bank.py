"""Tube banks: every band against ht or the source's tables and equations, and every limit from both sides.

The tubes are 20 mm across. As in the sources, a and b are the pitches across and along the flow, over the diameter.
"""

from itertools import pairwise, product
from math import cbrt, exp, hypot, pi, sqrt

import ht
import numpy as np
import pytest
from ht import conv_tube_bank as tubes
from pytest import approx

import xlconvect as x

from .limits import (
    INVALID,
    NOTE,
    OK,
    OUTSIDE,
    across,
    assert_range,
    assert_statuses,
    from_air,
    reason,
    status,
    strictly,
    with_margin,
)

D = 0.02
LAYOUTS = ["inline", "staggered"]


def bank(layout, a=2.2, b=1.7):
    return {"layout": layout, "D": D, "S_T": a * D, "S_L": b * D}


def speed_up(layout, a, b):
    """V_max over V. In a staggered bank, the flow through one gap divides between two diagonal ones."""
    gaps = [a - 1, 2 * (hypot(a / 2, b) - 1)] if layout == "staggered" else [a - 1]
    return a / min(gaps)


# At a = 2.5 the narrowest gap of a staggered bank becomes the diagonal one below b = √6/2 = 1.2247.
GEOMETRIES = [
    ("inline", 2.2, 1.7),
    ("inline", 2.5, 1.21),
    ("staggered", 1.5, 2.4),
    ("staggered", 2.5, 1.23),
    ("staggered", 2.5, 1.22),
    ("staggered", 2.5, 0.9),
]
geometries = pytest.mark.parametrize(("layout", "a", "b"), GEOMETRIES)


@geometries
def test_speed_in_the_narrowest_gap(layout, a, b):
    assert x.V_MAX_BANK(3, **bank(layout, a, b)) == approx(3 * speed_up(layout, a, b))


def test_tubes_cannot_touch():
    for layout, pitch, touching_at, others in (
        ("inline", "S_T", 1, {}),
        ("inline", "S_L", 1, {}),
        ("staggered", "S_T", 1, {}),
        ("staggered", "S_L", 0.8, {"a": 1.2}),  # on the diagonal
        ("staggered", "S_L", 0.5, {"a": 3}),  # with the next row but one
    ):
        assert_range(x.V_MAX_BANK, pitch, [INVALID, touching_at * D, OK], V=3, **bank(layout, **others))


@pytest.mark.parametrize("method", ["zukauskas", "zukauskas-incropera", "grimison", "gnielinski", "esdu"])
def test_no_method_of_heat_transfer_takes_tubes_that_overlap(method):
    assert "overlap" in reason(x.NU_BANK, 1e4, 5, **bank("staggered", 3, 0.45), method=method)


@pytest.mark.parametrize("method", ["gaddis-gnielinski", "jakob"])
def test_no_method_of_pressure_drop_takes_tubes_that_overlap(method):
    assert "overlap" in reason(x.DP_BANK, 1e4, 1.2, 8, **bank("staggered", 3, 0.45), rows=12, method=method)


# Nu = C·(a/b)^p·Re^m·Pr^n·(Pr/Pr_s)^¼, as (layout, lowest Re, highest Re, C, p, m, n).
ZUKAUSKAS = {
    # Çengel, table 7-2.
    "zukauskas": [
        ("inline", 1, 100, 0.9, 0, 0.4, 0.36),
        ("inline", 100, 1000, 0.52, 0, 0.5, 0.36),
        ("inline", 1000, 2e5, 0.27, 0, 0.63, 0.36),
        ("inline", 2e5, 2e6, 0.033, 0, 0.8, 0.4),
        ("staggered", 1, 500, 1.04, 0, 0.4, 0.36),
        ("staggered", 500, 1000, 0.71, 0, 0.5, 0.36),
        ("staggered", 1000, 2e5, 0.35, 0.2, 0.6, 0.36),
        ("staggered", 2e5, 2e6, 0.031, 0.2, 0.8, 0.36),
    ],
    # Incropera et al., table 7.5, which treats Re 100 to 1000 as a single cylinder.
    "zukauskas-incropera": [
        ("inline", 10, 100, 0.80, 0, 0.40, 0.36),
        ("inline", 100, 1000, 0.51, 0, 0.5, 0.36),
        ("inline", 1000, 2e5, 0.27, 0, 0.63, 0.36),
        ("inline", 2e5, 2e6, 0.021, 0, 0.84, 0.36),
        ("staggered", 10, 100, 0.90, 0, 0.40, 0.36),
        ("staggered", 100, 1000, 0.51, 0, 0.5, 0.36),
        ("staggered", 1000, 2e5, 0.35, 0.2, 0.60, 0.36),
        ("staggered", 2e5, 2e6, 0.022, 0, 0.84, 0.36),
    ],
}


@pytest.mark.parametrize("method", ZUKAUSKAS)
def test_zukauskas(method):
    for layout, low, high, C, p, m, n in ZUKAUSKAS[method]:
        for Re in across(low, high):
            expected = C * (2.2 / 1.7) ** p * Re**m * 5**n * (5 / 3) ** (1 / 4)
            assert x.NU_BANK(Re, 5, **bank(layout), method=method, Pr_s=3) == approx(expected)


def test_incroperas_staggered_constant_is_fixed_from_a_pitch_ratio_of_2():
    for ratio, C in ((1.99, 0.35 * 1.99**0.2), (2.01, 0.40)):
        Nu = x.NU_BANK(1e4, 1, **bank("staggered", 1.3 * ratio, 1.3), method="zukauskas-incropera")
        assert Nu == approx(C * 1e4**0.6)


# Rows: (in line, staggered). The last entry is the first that counts as deep.
# fmt: off
KAYS_AND_LO = dict(enumerate(zip([*tubes.Grimson_Nl_aligned, 1], [*tubes.Grimson_Nl_staggered, 1], strict=True), 1))
ROW_FACTORS = {
    # Çengel, table 7-3.
    "zukauskas": {
        1: (0.70, 0.64), 2: (0.80, 0.76), 3: (0.86, 0.84), 4: (0.90, 0.89), 5: (0.93, 0.93), 7: (0.96, 0.96),
        10: (0.98, 0.98), 13: (0.99, 0.99), 16: (1, 1),
    },
    # Incropera et al., table 7.6.
    "zukauskas-incropera": {
        1: (0.70, 0.64), 2: (0.80, 0.76), 3: (0.86, 0.84), 4: (0.90, 0.89), 5: (0.92, 0.92), 7: (0.95, 0.95),
        10: (0.97, 0.97), 13: (0.98, 0.98), 16: (0.99, 0.99), 20: (1, 1),
    },
    "grimison": KAYS_AND_LO,
    "grimison-holman": KAYS_AND_LO,
}
# fmt: on


@pytest.mark.parametrize("method", ROW_FACTORS)
def test_row_factors(method):
    table = ROW_FACTORS[method]
    for rows, factors in (table | {40: (1, 1)}).items():
        for layout, factor in zip(LAYOUTS, factors, strict=True):
            assert x.BANK_ROW_FACTOR(rows, layout, method) == approx(factor)
            deep = x.NU_BANK(1e4, 5, **bank(layout), method=method)
            assert x.NU_BANK(1e4, 5, **bank(layout), rows=rows, method=method) == approx(factor * deep)


def test_row_factors_are_interpolated():
    for method, table in ROW_FACTORS.items():
        for rows in range(1, 22):
            expected = np.interp(rows, list(table), [inline for inline, _ in table.values()])
            assert x.BANK_ROW_FACTOR(rows, "inline", method) == approx(expected)


def test_a_row_factor_below_Re_1000_is_noted_if_it_takes_over_2_percent_off():
    usual = {"Pr": 5, **bank("inline"), "Pr_s": 5}
    assert_range(x.NU_BANK, "Re", [NOTE, 1000, OK], rows=9, **usual)
    assert status(x.NU_BANK, 500, rows=10, **usual) == OK
    assert " 14%" in reason(x.NU_BANK, 500, rows=3, **usual)


@pytest.mark.parametrize(
    ("method", "deep"),
    [("zukauskas", 16), ("zukauskas-incropera", 20), ("grimison", 10), ("gnielinski", 10), ("esdu", 10)],
)
def test_a_bank_with_no_rows_is_noted_as_deep(method, deep):
    said = reason(x.NU_BANK, 1e4, 5, **bank("inline"), method=method)
    assert said.startswith(NOTE)
    assert f"{deep} rows" in said
    assert ("Pr_s" in said) == (method != "grimison")


def grimison_table():
    """C and m by layout, a and b, from ht."""
    staggered = tubes.Grimson_ST_staggered, tubes.Grimson_SL_staggered
    constants = zip(tubes.Grimson_C1_staggered, tubes.Grimson_m_staggered, strict=True)
    table = {("staggered", a, b): entry for a, b, entry in zip(*staggered, constants, strict=True)}
    for i, b in enumerate(tubes.Grimison_SL_aligned):
        for j, a in enumerate(tubes.Grimison_ST_aligned):
            table["inline", a, b] = tubes.Grimison_C1_aligned[i][j], tubes.Grimison_m_aligned[i][j]
    return table


@pytest.mark.parametrize(("method", "constant"), [("grimison", 1.13), ("grimison-holman", 1.11)])
def test_grimison(method, constant):
    expected = {key: constant * C * 1e4**m * cbrt(5) for key, (C, m) in grimison_table().items()}
    for key, Nu in expected.items():
        assert x.NU_BANK(1e4, 5, **bank(*key), method=method) == approx(Nu)
    for (layout, a, b), (*column, next_b) in pairwise(sorted(expected)):
        if column == [layout, a]:
            halfway = (expected[layout, a, b] + expected[layout, a, next_b]) / 2
            assert x.NU_BANK(1e4, 5, **bank(layout, a, (b + next_b) / 2), method=method) == approx(halfway)
    for layout, (a, next_a) in product(LAYOUTS, pairwise(tubes.Grimison_ST_aligned)):
        corners = [expected[layout, *corner] for corner in product((a, next_a), (1.5, 2))]
        assert x.NU_BANK(1e4, 5, **bank(layout, (a + next_a) / 2, 1.75), method=method) == approx(sum(corners) / 4)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_esdu(layout):
    a, b = (2, 2) if layout == "inline" else (2.2, 1.7)  # ht guesses the layout from the pitches
    for Re in (*across(10, 300), *across(300, 2e5), *across(2e5, 2e6)):
        for rows in (*range(3, 12), None):
            expected = ht.Nu_ESDU_73031(Re, 5, rows or 10, b * D, a * D, Pr_wall=3)
            assert x.NU_BANK(Re, 5, **bank(layout, a, b), rows=rows, method="esdu", Pr_s=3) == approx(expected)


@pytest.mark.parametrize(
    ("layout", "a", "b"),
    [("inline", 2, 2.08), ("staggered", 1.5, 2.4), ("staggered", 2.5, 1.01), ("staggered", 2.5, 0.99)],
)
def test_gnielinski(layout, a, b):
    """ht's Re and Nu are on the length πD/2, and its Re on the speed of approach. It has no wall factor."""
    for rows in (1, 4, 9, 10, 11, None):
        Nu = ht.Nu_HEDH_tube_bank(1e4 / speed_up(layout, a, b) * pi / 2, 5, D, rows or 10, b * D, a * D) / (pi / 2)
        for Pr_s, wall_factor in ((None, 1), (3, (5 / 3) ** 0.25), (8, (5 / 8) ** 0.11)):
            ours = x.NU_BANK(1e4, 5, **bank(layout, a, b), rows=rows, method="gnielinski", Pr_s=Pr_s)
            assert ours == approx(Nu * wall_factor)


RE_PER_RE_VOID = speed_up("inline", 2.2, 1.7) * (1 - pi / (4 * 2.2)) / (pi / 2)
# The range of Re, the range of Pr, and other arguments.
HEAT_RANGES = {
    "zukauskas": (with_margin(None, 2e6), from_air(high=500), {"Pr_s": 5}),
    "zukauskas-incropera": (with_margin(10, 2e6), from_air(high=500), {"Pr_s": 5}),
    "grimison": (with_margin(2000, 40_000), from_air(), {}),
    "grimison-holman": (with_margin(2000, 40_000), from_air(), {}),
    "gnielinski": (with_margin(10 * RE_PER_RE_VOID, 1e6 * RE_PER_RE_VOID), with_margin(0.6, 1000), {"Pr_s": 5}),
}


@pytest.mark.parametrize("method", HEAT_RANGES)
def test_ranges_of_heat_transfer(method):
    of_Re, of_Pr, others = HEAT_RANGES[method]
    for layout in LAYOUTS:
        usual = {"Re": 1e4, "Pr": 5, **bank(layout), "rows": 20, "method": method} | others
        assert_range(x.NU_BANK, "Re", of_Re, **usual)
        assert_range(x.NU_BANK, "Pr", of_Pr, **usual)


def assert_pitch_range(function, pitch, expected, layout, other_pitch, **others):
    def status_at(value):
        return status(function, **bank(layout, **{pitch: value}, **other_pitch), **others)

    assert_statuses(status_at, expected)


def test_incroperas_in_line_bank_needs_a_pitch_ratio_of_seven_tenths_in_its_middle_band():
    usual = {"Pr": 5, "rows": 20, "method": "zukauskas-incropera", "Pr_s": 5}
    assert_pitch_range(x.NU_BANK, "a", strictly(0.7 * 3, None), "inline", {"b": 3}, Re=1e4, **usual)
    assert_range(x.NU_BANK, "Re", [OK, 1000, OUTSIDE, 2e5, OK], **bank("inline", 1.5, 3), **usual)


def test_grimisons_pitches_stay_inside_his_table():
    usual = {"Re": 1e4, "Pr": 5, "rows": 20, "method": "grimison"}
    for layout in LAYOUTS:
        assert_pitch_range(x.NU_BANK, "a", strictly(1.25, 3), layout, {"b": 2}, **usual)
    assert_pitch_range(x.NU_BANK, "b", strictly(1.25, 3), "inline", {"a": 2}, **usual)
    for a, lowest_b in ((1.49, 1.25), (1.5, 1), (1.99, 1), (2, 0.9), (2.99, 0.9), (3, 0.6)):
        assert_pitch_range(x.NU_BANK, "b", strictly(lowest_b, 3), "staggered", {"a": a}, **usual)


def test_esdus_range():
    usual = {"Re": 1e4, "Pr": 5, "rows": 20, "method": "esdu", "Pr_s": 5}
    assert_range(x.NU_BANK, "Re", with_margin(10, 2e6), **bank("inline"), **usual)
    assert_pitch_range(x.NU_BANK, "a", strictly(1.2, 4), "inline", {}, **usual)
    assert_pitch_range(x.NU_BANK, "a", [INVALID, 1, OK, 4, OUTSIDE], "staggered", {}, **usual)
    assert [status(x.NU_BANK, **bank("inline"), **usual | {"rows": rows}) for rows in (2, 3)] == [OUTSIDE, OK]


def gaddis_gnielinski(Re, layout, a, b, rows):
    """The pressure drop over ρ·V_max²/2, from the equations of the VDI Heat Atlas, chapter L1.4."""
    c = hypot(a / 2, b)
    diagonal = layout == "staggered" and b < sqrt(2 * a + 1) / 2
    f_laminar = 280 * pi * ((sqrt(b) - 0.6) ** 2 + 0.75) / (4 * a * b - pi) / (c if diagonal else a) ** 1.6
    if layout == "inline":
        f_turbulent = (0.22 + 1.2 * (1 - 0.94 / b) ** 0.6 * (a - 0.85) ** -1.3) * 10 ** (0.47 * (b / a - 1.5))
        turbulent = (f_turbulent + 0.03 * (a - 1) * (b - 1)) * Re ** (-0.1 * b / a)
        blend = 1 - exp(-(Re + 1000) / 2000)
    else:
        f_turbulent = 2.5 + 1.2 * (a - 0.85) ** -1.08 + 0.4 * (b / a - 1) ** 3 - 0.01 * (a / b - 1) ** 3
        turbulent = f_turbulent * Re**-0.25
        blend = 1 - exp(-(Re + 200) / 1000)
    ends = max(1 / rows - 1 / 10, 0) * ((2 * (c - 1) / (a * (a - 1))) ** 2 if diagonal else a**-2)
    narrowest_gaps = max(rows - 1, 1) if diagonal else rows
    return narrowest_gaps * (f_laminar / Re + (turbulent + ends) * blend)


def jakob(Re, layout, a, b, rows):
    """The same ratio, from the equations in Holman, Heat Transfer, chapter 6."""
    if layout == "inline":
        return 4 * rows * (0.044 + 0.08 * b * (a - 1) ** -(0.43 + 1.13 / b)) * Re**-0.15
    return 4 * rows * (0.25 + 0.118 * (a - 1) ** -1.08) * Re**-0.16


@geometries
def test_pressure_drop(layout, a, b):
    for method, equation, span in (("gaddis-gnielinski", gaddis_gnielinski, (1, 3e5)), ("jakob", jakob, (2e3, 4e4))):
        for Re in across(*span):
            for rows in (1, 2, 3, 9, 10, 11):
                ours = x.DP_BANK(Re, 1.2, 8, **bank(layout, a, b), rows=rows, method=method)
                assert ours == approx(equation(Re, layout, a, b, rows) * 1.2 * 8**2 / 2)


def test_pressure_drop_from_the_charts():
    """Incropera et al. work a staggered bank of 7 rows in air, and print 246 Pa."""
    assert x.DP_BANK_CHART(0.35, 1.04, 7, 1.217, 12.6) == approx(246, abs=0.5)


def test_ranges_of_pressure_drop():
    usual = {"Re": 1e4, "rho": 1.2, "V_max": 8, "rows": 12}
    for layout in LAYOUTS:
        assert_range(x.DP_BANK, "Re", with_margin(1, 3e5), **bank(layout), **usual)
        assert_range(x.DP_BANK, "Re", with_margin(2000, 40_000), **bank(layout), **usual, method="jakob")
        assert_pitch_range(x.DP_BANK, "a", strictly(1.25, 3), layout, {}, **usual)
        assert [status(x.DP_BANK, **bank(layout), **usual | {"rows": rows}) for rows in (4, 5)] == [NOTE, OK]
    assert_pitch_range(x.DP_BANK, "b", strictly(1.2, 3), "inline", {}, **usual)
    assert_pitch_range(x.DP_BANK, "b", strictly(0.6, 3), "staggered", {"a": 2.8}, **usual)
    assert_pitch_range(x.DP_BANK, "b", strictly(1, None), "staggered", {"a": 1.5}, **usual)  # a diagonal pitch of 1.25
