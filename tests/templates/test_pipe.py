"""The design sheet for a pipe's heat loss."""

import math

import openpyxl
import pytest
from pytest import approx

from tests.support import HEAT_LOSS

NO_WALL = {"h_in": 1e12, "k_wall": 1e12}
BARE = {"t_ins": 0, "L": 1, "D": 0.1, "T_inf": 20, "T_in": 80, "emissivity": 0}


@pytest.mark.parametrize(
    ("settings", "arguments"),
    [
        ({}, '3,0.1143,10,5,0.3,180,0.05,0.045,"Q"'),
        (BARE | {"V": 0}, '0,0.1,1,20,0,80,,,"Q"'),
        (BARE | {"V": 0.3}, '0.3,0.1,1,20,0,80,,,"Q"'),
        (BARE | {"V": 8}, '8,0.1,1,20,0,80,,,"Q"'),
        (BARE | {"V": 0, "T_inf": 23, "T_in": 165, "emissivity": 0.85}, '0,0.1,1,23,0.85,165,,,"Q"'),
    ],
)
def test_reference_values(calc, settings, arguments):
    case = next(case for case in HEAT_LOSS if case["formula"] == f'=CYLINDER_LOSS("air",{arguments})')
    assert calc("pipe", **NO_WALL, **settings)["Q_dot"] == approx(case["expected"], rel=case["rel"])


@pytest.mark.parametrize(
    "settings", [{"h_in": 8, "k_wall": 0.2}, {"t_ins": 0, "V": 24}, {"V": 0, "dT_surr": -20}, {"T_in": -30, "p": 8e4}]
)
def test_the_heat_lost_is_conducted_through_film_wall_and_insulation(calc, settings):
    r = calc("pipe", **settings)
    bore, pipe, jacket = r["D"] / 2 - r["t_wall"], r["D"] / 2, r["D"] / 2 + r["t_ins"]
    layers = 1 / (r["h_in"] * bore) + math.log(pipe / bore) / r["k_wall"] + math.log(jacket / pipe) / r["k_ins"]
    assert r["q_L"] == approx(2 * math.pi * (r["T_in"] - r["T_s"]) / layers, rel=1e-6)
    assert r["verdict"].startswith("OK")


@pytest.mark.parametrize(("V", "T"), [(0, 5), (3, 5), (3, 0)])
def test_no_difference_no_loss(calc, V, T):
    r = calc("pipe", T_in=T, T_inf=T, V=V)
    assert (r["Q_dot"], r["verdict"][:2]) == (approx(0), "OK")


@pytest.mark.parametrize(
    "settings", [{"t_wall": 0.06}, {"h_in": -1000}, {"t_ins": -0.01}, {"emissivity": 30}, {"V": -3}]
)
def test_an_impossible_pipe_has_no_answer(calc, settings):
    r = calc("pipe", errors=True, **settings)
    assert (r["Q_dot"][0], r["verdict"][:7]) == ("#", "INVALID")


def test_the_charts_run_from_bare_and_from_still_air(calc, shown, tmp_path):
    shown("pipe")
    book = openpyxl.load_workbook(tmp_path / "saved.xlsx", data_only=True)

    def curve(table, y):
        areas = (next(book.defined_names[f"xlc_{table}_{y}_{end}"].destinations) for end in ("at", "drawn"))
        return dict(zip(*([cell.value for (cell,) in book[sheet][a1]] for sheet, a1 in areas), strict=True))

    assert curve("insulation", "loss")[0] == approx(calc("pipe", t_ins=0)["Q_dot"])
    assert curve("insulation", "jacket")[100] == approx(calc("pipe", t_ins=0.1)["T_s"])
    assert [curve("wind", "loss")[V] for V in (0, 24)] == approx([calc("pipe", V=V)["Q_dot"] for V in (0, 24)])
