"""Each recipe of the manual gives what its page says, and that agrees with a solution worked out apart."""

import re
from math import log, pi, sqrt

import ht
import pytest
from CoolProp.CoolProp import HAPropsSI
from pytest import approx
from scipy.integrate import quad

from tests.physics.line_by_hand import SIGMA, Line, properties, surface_loss, surface_temperature
from tests.support import ROOT, make_book, saved_values

_, *SECTIONS = (ROOT / "docs/recipes.md").read_text("utf-8").split("\n## ")
RECIPES = {section.splitlines()[0]: re.findall(r"(?m)^\| (A\d+) \| `(=.*)` \| (\S+)", section) for section in SECTIONS}


def printed(question, cell):
    (recipe,) = (rows for title, rows in RECIPES.items() if question in title)
    return next(float(gives) for address, _, gives in recipe if address == cell)


def metre_of_pipe(V, D, T_inf, emissivity, T_in, thickness, k):
    """Return the surface temperature and the loss."""
    R = log(1 + 2 * thickness / D) / (2 * pi * k)
    T_s = surface_temperature(V, D + 2 * thickness, T_inf, emissivity, T_in, R)
    return T_s, (T_in - T_s) / R


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_gives_what_the_page_says(cli, tmp_path, title):
    assert RECIPES[title]
    book = make_book(tmp_path / "recipe.xlsx", {cell: formula for cell, formula, _ in RECIPES[title]})
    done = cli("calc", book, "-o", tmp_path / "done.xlsx")
    assert done.code == 0, done.out + done.err
    values = saved_values(tmp_path / "done.xlsx")
    for cell, _, gives in RECIPES[title]:
        if gives == "text,":
            assert values[f"S!{cell}"].startswith("table conductivity")
        else:
            assert f"{values[f'S!{cell}']:.{len(gives.partition('.')[2])}f}" == gives


def test_the_far_end():
    solved = Line(3, 0.1143, 500, 0, 0.3, 90, "water", 0.5, 0.00602, 50, 0.04, 0.04, 4e5).solved()
    assert (printed("far end", "A3"), printed("far end", "A4")) == approx((solved["T_out"], solved["Q"]), rel=1e-3)


def test_the_thickness_for_a_safe_surface():
    mean_k = ((0.0416 + 0.047) * 45 + (0.047 + 0.064) * 100 + (0.064 + 0.088) * 100) / (2 * 245)  # from 55 to 300 °C
    T_s, _ = metre_of_pipe(0, 0.1683, 30, 0.1, 300, printed("must the insulation", "A2"), mean_k)
    assert T_s == approx(55, abs=0.03)


def test_the_thickness_against_sweating():
    dew_point = HAPropsSI("D", "T", 301.15, "R", 0.8, "P", 101325) - 273.15
    T_s, _ = metre_of_pipe(0, 0.0603, 28, 0.9, 6, printed("sweat", "A2"), 0.036)
    assert T_s == approx(dew_point, abs=0.02)


def test_the_thickness_for_a_loss():
    _, loss = metre_of_pipe(5, 0.1143, 0, 0.3, 180, printed("limit on the loss", "A1"), 0.05)
    assert loss == approx(70, rel=1e-3)


def test_the_time_to_freeze():
    (rho,) = properties("water", 10, 101325, "D")
    mass = rho * pi / 4 * (0.0603 - 2 * 0.00391) ** 2

    def seconds_a_kelvin(T):
        return mass * properties("water", T, 101325, "C")[0] / metre_of_pipe(5, 0.0603, -15, 0.3, T, 0.03, 0.04)[1]

    assert printed("freezes", "A1") == approx(quad(seconds_a_kelvin, 0, 10)[0], rel=1e-3)


def test_the_tank():
    """The insulation decides, so a forced film at the air's own temperature is close enough."""
    rho, mu, k, cp = properties("air", 0, 101325, *"DVLC")
    h_rad, Pr, side = 4 * 0.3 * SIGMA * 274**3, mu * cp / k, sqrt(pi) * 4
    h_side = ht.Nu_cylinder_Churchill_Bernstein(5 * 8.16 * rho / mu, Pr) * k / 8.16
    h_roof = ht.Nu_horizontal_plate_turbulent_Schlichting(5 * side * rho / mu, Pr) * k / side
    R_side = log(8.16 / 8) / (2 * pi * 0.045 * 10) + 1 / ((h_side + h_rad) * pi * 8.16 * 10)
    R_roof = (0.08 / 0.045 + 1 / (h_roof + h_rad)) / side**2
    assert (printed("tank", "A2"), printed("tank", "A3")) == approx((60 / R_side, 60 / R_roof), rel=5e-3)


def test_the_wire():
    assert surface_loss(0, 0.0005, 20, 0.7, printed("wire", "A2")) == approx(3**2 * 5.6, rel=1e-3)


def test_the_cable():
    _, loss = metre_of_pipe(0, 0.0045, 30, 0.9, 70, 0.001, 0.19)
    assert printed("cable", "A2") ** 2 * 0.00138 == approx(loss, rel=1e-3)
