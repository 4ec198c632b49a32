"""The design sheet for a tank, against a solution with CoolProp's properties and ht's equations."""

import re
from math import log, pi, sqrt

import ht
import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.physics.line_by_hand import SIGMA, properties
from tests.templates.test_checks import FOR_FORMULAS

BARE = {"t_side": 0, "t_roof": 0, "eps_side": 0.9, "eps_roof": 0.9}


def air(r, T_s, length):
    """Return k, Pr, Re for each metre, and Gr over this length."""
    keys = "D", "V", "L", "C", "isobaric_expansion_coefficient"
    rho, mu, k, cp, beta = properties("air", (T_s + r["T_inf"]) / 2, r["p"], *keys)
    return k, mu * cp / k, r["V"] * rho / mu, 9.80665 * beta * abs(T_s - r["T_inf"]) * length**3 * (rho / mu) ** 2


def side_coefficient(r, T_s):
    outside = r["D"] + 2 * r["t_side"]
    k, Pr, Re_per_metre, Gr = air(r, T_s, r["H"])
    at_rest = 0.3 * k / outside
    forced = ht.Nu_cylinder_Churchill_Bernstein(Re_per_metre * outside, Pr) * k / outside
    free = ht.Nu_vertical_plate_Churchill(Pr, Gr) * k / r["H"]
    return at_rest + ((forced - at_rest) ** 3 + (free - at_rest) ** 3) ** (1 / 3)


def roof_coefficient(r, T_s):
    edge = r["D"] * sqrt(pi) / 2
    k, Pr, Re_per_metre, Gr = air(r, T_s, edge / 4)
    Re = Re_per_metre * edge
    turbulent = 0.037 * Re**0.8 * Pr / (1 + 2.443 * Re**-0.1 * (Pr ** (2 / 3) - 1)) if Re else 0
    forced = sqrt(0.664**2 * Re * Pr ** (2 / 3) + turbulent**2) * k / edge
    free = ht.Nu_horizontal_plate_McAdams(Pr, Gr, buoyancy=T_s > r["T_inf"]) * k / (edge / 4)
    return (forced**3.5 + free**3.5) ** (1 / 3.5)


def balance(r, coefficient, emissivity, area, resistance):
    """Return the temperature of a surface and its loss."""

    def surplus(T_s):
        radiated = emissivity * SIGMA * ((T_s + 273.15) ** 4 - (r["T_inf"] + r["dT_surr"] + 273.15) ** 4)
        return (r["T_in"] - T_s) / resistance - area * (coefficient(r, T_s) * (T_s - r["T_inf"]) + radiated)

    T_s = brentq(surplus, -60, 300)
    return T_s, (r["T_in"] - T_s) / resistance


@pytest.mark.parametrize(
    "settings",
    [
        {},
        BARE,
        BARE | {"V": 0},
        {"t_roof": 0, "eps_side": 0.1, "eps_roof": 0.9, "dT_surr": -20},
        {"T_in": 5, "T_inf": 30, "V": 0, "D": 2, "H": 3},
        {"D": 40, "H": 15, "V": 25, "T_in": 150},
        BARE | {"D": 1, "H": 1.5, "t_wall": 0.01, "k_wall": 0.3, "h_in": 30, "p": 8e4, "margin": 0},
    ],
)
def test_side_roof_floor_and_heater(calc, settings):
    r = calc("tank", **settings)
    bore, outside, plan = r["D"] - 2 * r["t_wall"], r["D"] + 2 * r["t_side"], pi * r["D"] ** 2 / 4
    layers = 2 / (r["h_in"] * bore) + log(r["D"] / bore) / r["k_wall"] + log(outside / r["D"]) / r["k_ins"]
    T_side, side = balance(r, side_coefficient, r["eps_side"], pi * outside * r["H"], layers / (2 * pi * r["H"]))
    layers = 1 / r["h_gas"] + r["t_wall"] / r["k_wall"] + r["t_roof"] / r["k_ins"]
    T_roof, roof = balance(r, roof_coefficient, r["eps_roof"], plan, layers / plan)
    floor = plan * (r["T_in"] - 8) / 1.5
    duty = (side + roof + floor) * (1 + r["margin"])
    assert [r[name] for name in ("Q_side", "Q_roof", "Q_floor", "Q_heater")] == approx([side, roof, floor, duty], 1e-3)
    assert [r["T_s_side"], r["T_s_roof"]] == approx([T_side, T_roof], abs=0.02)
    assert r["verdict"].startswith("OK")


@pytest.mark.parametrize(("D", "V"), [(20, 10), (40, 10)])
def test_a_bare_roof_beyond_the_data_errs_a_little_on_the_high_side(calc, D, V):
    r = calc("tank", D=D, H=14, V=V, t_roof=0, eps_roof=0.9)
    plan = pi * D**2 / 4
    _, extrapolated = balance(r, roof_coefficient, 0.9, plan, (1 / 8 + 0.006 / 45) / plan)
    assert extrapolated < r["Q_roof"] < 1.06 * extrapolated
    assert r["Q_out_roof"] == approx(r["Q_roof"], rel=1e-3)
    assert r["verdict"].startswith("NOTE: the bare roof is longer")


@pytest.mark.parametrize("V", [0, 4])
def test_no_difference_no_duty(calc, V):
    r = calc("tank", T_in=8, T_inf=8, V=V)
    assert (r["Q_heater"], r["verdict"][:2]) == (approx(0), "OK")


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"D_entered": 6}, r"OUTSIDE: .*\(D\) is below .* If it is in m or ft,"),
        ({"t_side_entered": 0.08}, r"OUTSIDE: .*\(t_side\) is below .* If it is in m,"),
        ({"t_side_entered": 3}, "NOTE: the insulation t_side is under 4.5 mm.* inches"),
        ({"t_roof_entered": 2}, "NOTE: the insulation t_roof is under 4.5 mm.* inches"),
        ({"p": 4e5}, r"NOTE: Air pressure \(p\) is above"),
        ({"R_floor": 0}, r"INVALID: .*\(R_floor\) must be above 0"),
        ({"R_floor": 1500}, r"NOTE: .*\(R_floor\) is above"),
        ({"h_in": 0.1}, r"OUTSIDE: .*\(h_in\) is below"),
        ({"T_ground": 281}, r"NOTE: .*\(T_ground\) is above .* If it is in K"),
        ({"margin": 20}, r"INVALID: .*\(margin\) must be from 0 to 1"),
        (BARE | {"D": 40, "V": 10}, "OUTSIDE: Re .* a lower V gives a lower bound"),
    ],
)
def test_a_fault_reaches_the_verdict(shown, settings, verdict):
    cell = shown("tank", **settings)
    assert re.match(verdict, cell("verdict"))
    assert not FOR_FORMULAS.search(cell("verdict") + cell("xlc_reasons"))
