"""Effectiveness, NTU and F: against ht, against a grid of cells, and against each other."""

import math

import ht
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x
from tests.support import FINNED, assert_case

from .limits import INVALID, NOTE, OK, assert_range, assert_statuses, reason, status

IN_HT = {
    "counter": "counterflow",
    "parallel": "parallel",
    "cross": "crossflow",
    "cross-approx": "crossflow approximate",
    "cross-cmax-mixed": "crossflow, mixed Cmax",
    "cross-cmin-mixed": "crossflow, mixed Cmin",
    "shell": "S&T",
}
flows = pytest.mark.parametrize("flow", IN_HT)


@pytest.mark.parametrize("case", FINNED, ids=lambda case: case["formula"])
def test_known_answers(case):
    assert_case(case)


@flows
@pytest.mark.parametrize(("NTU", "Cr"), [(0.05, 0.9), (0.7, 0.2), (2.5, 0.65), (6, 0.99)])
def test_effectiveness_agrees_with_ht(flow, NTU, Cr):
    assert x.HX_EFFECTIVENESS(NTU, Cr, flow) == approx(ht.effectiveness_from_NTU(NTU, Cr, IN_HT[flow]), rel=1e-7)


@pytest.mark.parametrize("shells", [2, 5])
def test_shells_in_series_agree_with_ht(shells):
    expected = ht.effectiveness_from_NTU(3, 0.7, "S&T", n_shell_tube=shells)
    assert x.HX_EFFECTIVENESS(3, 0.7, "shell", shells) == approx(expected)
    assert x.LMTD_FACTOR(150, 80, 20, 110, "shell", shells) == approx(ht.F_LMTD_Fakheri(150, 80, 20, 110, shells))


def test_a_long_unmixed_exchanger_has_its_known_limit():
    """At Cr = 1, 1 − ε tends to 1/√(π·NTU)."""
    assert 1 - x.HX_EFFECTIVENESS(1e5, 1, "cross") == approx(1 / math.sqrt(math.pi * 1e5), rel=1e-5)
    assert_statuses(lambda NTU: status(x.HX_EFFECTIVENESS, NTU, 1, "cross"), [OK, 100, NOTE, 1e6, INVALID])


@flows
@given(NTU=st.floats(1e-9, 5), Cr=st.floats(0, 1), passes=st.sampled_from([None, 1, 2, 6]))
def test_ntu_inverts_effectiveness(flow, NTU, Cr, passes):
    assert x.HX_NTU(x.HX_EFFECTIVENESS(NTU, Cr, flow, passes), Cr, flow, passes) == approx(NTU, rel=1e-6, abs=0)


@flows
@pytest.mark.parametrize("passes", [None, 3])
def test_nothing_jumps_at_the_ends_of_Cr(flow, passes):
    assert x.HX_EFFECTIVENESS(2, 0, flow, passes) == approx(1 - math.exp(-2), rel=1e-12)
    for end, inward in ((0, 1), (1, -1)):
        at_end = x.HX_EFFECTIVENESS(2, end, flow, passes)
        for step in 10.0 ** np.arange(-15, -2):
            assert abs(x.HX_EFFECTIVENESS(2, end + inward * step, flow, passes) - at_end) <= step + 1e-10


@flows
def test_the_ends_of_NTU(flow):
    assert (x.HX_EFFECTIVENESS(0, 0.5, flow, 2), x.HX_NTU(0, 0.5, flow, 2)) == (0, 0)
    assert x.HX_EFFECTIVENESS(100, 0, flow, 2) == approx(1)
    assert status(x.HX_NTU, 1, 0.5, flow) == INVALID


@pytest.mark.parametrize(
    ("flow", "passes", "most"),
    [
        ("parallel", None, 1 / 1.5),
        ("cross-cmax-mixed", None, 2 * (1 - math.exp(-0.5))),
        ("cross-cmin-mixed", None, 1 - math.exp(-2)),
        ("shell", None, 2 / (1.5 + math.sqrt(1.25))),
        ("parallel", 2, 6 / 7),
    ],
)
def test_an_effectiveness_that_cannot_be_reached(flow, passes, most):
    assert_range(x.HX_NTU, "effectiveness", [OK, most, INVALID], Cr=0.5, flow=flow, passes=passes)
    assert f"more than {most:.4g}" in reason(x.HX_NTU, 0.99, 0.5, flow, passes)


@pytest.mark.parametrize("flow", [flow for flow in IN_HT if flow != "cross-approx"])
@pytest.mark.parametrize("capacities", [(1000, 1600), (1600, 1000)])
def test_F_gives_the_heat_rate_that_the_effectiveness_does(flow, capacities):
    hot, cold = capacities
    Q = ht.effectiveness_from_NTU(0.9, 1000 / 1600, IN_HT[flow]) * 1000 * 100
    temperatures = 120, 120 - Q / hot, 20, 20 + Q / cold
    assert 900 * x.LMTD_FACTOR(*temperatures, flow) * ht.LMTD(*temperatures) == approx(Q, rel=1e-6)


def test_F_is_1_beside_a_stream_that_keeps_its_temperature():
    assert x.LMTD_FACTOR(100, 100, 20, 90, "shell") == x.LMTD_FACTOR(100, 100, 20, 20, "cross") == 1


def test_a_low_F_is_noted():
    def with_F(F):
        rise = brentq(lambda rise: ht.F_LMTD_Fakheri(100, 100 - rise, 0, rise) - F, 30, 58)
        return status(x.LMTD_FACTOR, 100, 100 - rise, 0, rise, "shell")

    assert_statuses(with_F, [NOTE, 0.75, OK])


@pytest.mark.parametrize(
    ("temperatures", "named"),
    [
        ((100, 60, 20, 105), "Tc_out = 105 is not below Th_in"),
        ((100, 15, 20, 50), "Th_out = 15 is not above Tc_in"),
        ((60, 100, 20, 40), "Th_out = 100 is above Th_in"),
        ((100, 60, 40, 20), "Tc_out = 20 is below Tc_in"),
        ((100, 40, 30, 90), "Use more passes"),
    ],
)
def test_a_cross_names_what_to_change(temperatures, named):
    assert named in reason(x.LMTD_FACTOR, *temperatures, "shell")


def test_the_fit_for_cross_flow_is_never_used_for_F():
    assert status(x.LMTD_FACTOR, 100, 60, 20, 50, "cross-approx") == INVALID
