"""Log-mean differences and outlet temperatures, against ht and closed forms, and each impossible case."""

from math import e, log

import ht
from pytest import approx

import xlconvect as x

from .limits import INVALID, OK, assert_range, reason


def test_log_mean():
    assert x.LMTD(10 * e, 10) == approx(10 * (e - 1))
    assert x.LMTD(-10, -20) == approx(-10 / log(2))
    assert x.LMTD(30, 30) == 30
    assert (x.LMTD(0, 30), x.LMTD(30, 0)) == (0, 0)
    assert_range(x.LMTD, "dT2", [INVALID, 0, OK], dT1=30)


def test_log_mean_from_a_wall():
    assert x.LMTD_WALL(100, 20, 60) == approx(40 / log(2))
    assert x.LMTD_WALL(20, 100, 60) == approx(-40 / log(2))
    assert_range(x.LMTD_WALL, "T_out", [INVALID, 20, OK, 100, INVALID], T_s=100, T_in=20)
    assert_range(x.LMTD_WALL, "T_out", [INVALID, 20, OK, 100, INVALID], T_s=20, T_in=100)


def test_log_mean_of_an_exchanger():
    assert x.LMTD_HX(150, 90, 20, 70) == approx(ht.LMTD(150, 90, 20, 70))
    assert x.LMTD_HX(150, 90, 20, 70, "parallel") == approx(ht.LMTD(150, 90, 20, 70, counterflow=False))


def test_an_exchanger_cannot_cross_or_run_backwards():
    usual = {"Th_in": 150, "Th_out": 90, "Tc_in": 20, "Tc_out": 70}
    assert_range(x.LMTD_HX, "Th_out", [INVALID, 20, OK, 150, INVALID], **usual)
    assert_range(x.LMTD_HX, "Tc_out", [INVALID, 20, OK, 150, INVALID], **usual)
    assert_range(x.LMTD_HX, "Tc_out", [INVALID, 20, OK, 90, INVALID], **usual, flow="parallel")
    assert "cross" in reason(x.LMTD_HX, 70, 20, 90, 150)  # both ends are negative


def test_outlet_temperature():
    effectiveness = ht.effectiveness_from_NTU(50 * 3 / (0.2 * 1005), Cr=0, subtype="boiler")
    assert x.T_OUT(20, 100, 50, 3, 0.2, 1005) == approx(20 + effectiveness * 80)
