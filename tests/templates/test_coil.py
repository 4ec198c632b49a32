"""The design sheet for a finned coil, against published coils and a solution that uses none of our code."""

import re
from math import exp

import ht
import openpyxl
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from pytest import approx

from tests.physics.coil_by_hand import Bank, Coil
from tests.support import ROOT
from tests.templates.test_checks import FOR_FORMULAS, LENGTHS

PLATES = {"D_fin": "", "D": 0.0098, "D_i": 0.0089, "S_T": 0.0254, "S_L": 0.022, "t_fin": 0.00012, "P_fin": 0.0021}
PLATES |= {"N_L": 2, "L_tube": 0.9, "k_wall": 380, "passes": 8, "fouling": 0, "fouling_i": 0}
PLATES |= {"V": 2.5, "T_in": 5, "m_dot_i": 0.35, "T_in_i": 70}
CHILLED = PLATES | {"T_in": 27, "T_in_i": 12, "m_dot_i": 0.6}
KERN = {"S_T": 0.05715, "S_L": 0.04953, "t_fin": 0.000889, "P_fin": 0.003175, "k_fin": 103.84, "D_fin": 0.04445}
KERN |= {"N_L": 12, "N_T": 21, "L_tube": 1.2192, "D_i": 0.02118, "k_wall": 103.84, "passes": 12, "RH": 0.01}
KERN |= {"V": 9.62, "T_in": 121.1, "m_dot_i": 3.931, "T_in_i": 65.56, "fouling": 0.000528, "fouling_i": 0.000528}


def by_hand(r):
    bank = Bank(*(r[name] for name in ("layout", "D", "S_T", "S_L", "t_fin", "P_fin", "k_fin")), r["D_fin"] or None)
    return Coil(r["V"], bank, int(r["N_L"]), r["N_T"], r["L_tube"], *(r[name] for name in Coil._fields[5:]))


def column(tmp_path, name):
    book = openpyxl.load_workbook(tmp_path / "saved.xlsx", data_only=True)
    sheet, a1 = next(book.defined_names[name].destinations)
    return [cell.value for (cell,) in book[sheet][a1]]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"passes": 1},
        {"fouling": 0.004, "k_fin": 50},  # the fouling lies on fins of low efficiency
        {"layout": "inline", "S_L": 0.06},
        {"S_T": 0.09, "S_L": 0.028},  # the diagonal gap is the narrowest
        {"m_dot_i": 2},  # the tubes have the lesser capacity rate
        {"fluid_i": "air", "m_dot_i": 0.5, "T_in_i": 150},
        PLATES,
        PLATES | {"N_L": 1},
        CHILLED | {"RH": 0.3},
    ],
)
def test_the_answers_and_the_steps(calc, settings):
    r = calc("coil", **settings)
    expected = by_hand(r).solved()
    names = {"Q_dot": "Q", "Q_steps": "Q", "UA_coil": "UA", "h_i": "h_i", "p_drop_i": "dP_i"}
    assert {name: r[name] for name in names} == approx({name: expected[key] for name, key in names.items()}, rel=1e-3)
    assert [r["T_exit"], r["T_exit_i"]] == approx([expected["T_out"], expected["T_out_i"]], abs=0.05)
    assert r["verdict"].startswith(("OK", "NOTE"))


def test_kerns_economiser(calc):
    assert calc("coil", **KERN)["Q_dot"] == approx(-366339, rel=0.03)  # his Example 16.5, by another correlation


def test_the_example_is_ok_and_its_charts_are_right(calc, shown, tmp_path):
    cell, coil = shown("coil"), by_hand(calc("coil"))
    assert cell("verdict") == "OK: every check passes."
    speeds, duties = (column(tmp_path, f"xlc_speed_duty_{end}") for end in ("at", "drawn"))
    assert duties == approx([coil._replace(V=V).solved()["Q"] for V in speeds], rel=1e-3)
    assert (speeds[0], speeds[-1]) == (0.75, 6)
    shares, solved = column(tmp_path, "xlc_resistance_share"), coil.solved()
    assert sum(shares) == approx(100)
    assert shares[3] == approx(100 * solved["UA"] / (solved["h_i"] * 19.0), rel=1e-3)  # the bores have 19.0 m²


@pytest.mark.parametrize("settings", [{}, {"T_in_i": 10, "RH": 0.2}])
def test_the_spread_runs_from_the_smallest_duty_to_the_largest(calc, settings):
    runs = [calc("coil", method=method, **settings) for method in ("vdi", "briggs-young", "esdu")]
    least, _, most = sorted((r["Q_dot"] for r in runs), key=abs)
    assert least != most
    assert {(r["Q_least"], r["Q_most"]) for r in runs} == {(least, most)}


def test_plates_have_no_spread(calc):
    r = calc("coil", **PLATES)
    assert [r["Q_least"], r["Q_most"], r["p_drop_rb"], r["verdict"][:2]] == ["one method"] * 3 + ["OK"]


@pytest.mark.parametrize("settings", [{"V": 1.2}, {"layout": "inline", "S_L": 0.06}])
def test_a_pressure_drop_out_of_range_spares_the_duty(calc, settings):
    r = calc("coil", **settings)
    assert (r["p_drop"], r["Q_dot"]) == ("n/a", approx(by_hand(r).solved()["Q"], rel=1e-3))
    assert r["verdict"].startswith("NOTE: p_drop is not given")


@pytest.mark.parametrize(
    ("T_dew", "verdict"), [(11.7, "OK"), (12.5, "NOTE: T_in_i is below"), (14, "WARNING: the air would condense")]
)
def test_the_coldest_root_against_the_dew_point(calc, T_dew, verdict):
    r = calc("coil", **CHILLED, RH=HAPropsSI("R", "T", 300.15, "P", 101325, "D", T_dew + 273.15))
    coil = by_hand(r)
    solved = coil.solved()
    C_air, UA_o = coil.bank.air_side(2.5, 2, 24, 0.9, 27, (27 + solved["T_out"]) / 2)
    row_NTU, Cr = solved["UA"] / (2 * C_air), (solved["T_out_i"] - 12) / (27 - solved["T_out"])
    between_rows = (solved["T_out"] - 12) / (1 - ht.effectiveness_from_NTU(row_NTU, Cr, "crossflow, mixed Cmax"))
    leaving = 12 + between_rows * exp(-row_NTU)
    root = leaving + (12 - leaving) * solved["UA"] / UA_o
    assert [r["T_root"], r["T_dew"]] == approx([root, T_dew], abs=0.02)
    assert r["verdict"].startswith(verdict)


@pytest.mark.parametrize("name", [name for sheet, name in LENGTHS if sheet == "coil"])
def test_a_length_that_is_1000_times_too_small_is_caught(shown, name):
    assert re.match(
        rf"OUTSIDE: .*\({name}\) is below", shown("coil", **{name: LENGTHS["coil", name].value / 1000})("verdict")
    )


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"P_fin_entered": 8}, r"NOTE: .*\(P_fin\) .* fins an inch"),
        ({"P_fin_entered": 14}, r"OUTSIDE: .*\(P_fin\) .* fins an inch"),
        ({"m_dot_i": 28800}, r"OUTSIDE: .*\(m_dot_i\) is above .* If it is in kg/h"),
        (PLATES | {"m_dot_i": 180}, "OUTSIDE: .* not credible for a liquid in a pipe"),
        ({"V": 600}, r"OUTSIDE: .*\(V\) is above .* If it is in ft/min"),
        ({"RH": 50}, r"INVALID: .*\(RH\) must be from 0 to 1"),
        ({"D_i": 0.03}, "INVALID: the bore D_i .* Check both"),
        ({"S_T": 0.05}, "INVALID: S_T .* the fins touch"),
        ({"passes": 200}, "INVALID: there are more passes than tubes"),
        ({"passes": 5}, "NOTE: the tubes do not divide"),
        (PLATES | {"layout": "inline"}, "OUTSIDE: .* staggered tubes.* from the maker.$"),
        (PLATES | {"N_L": 8}, "OUTSIDE: .* ends at 6 rows.* from the maker.$"),
        (PLATES | {"D": 0.0164, "D_i": 0.0149}, r"OUTSIDE: D = .* up to 1/2 inch: .* from the maker"),
        (PLATES | {"T_in": -25, "m_dot_i": 0.04}, "OUTSIDE: .* freezing"),
        (PLATES | {"m_dot_i": 3}, "WARNING: the pressure drop in the tubes is more"),
        ({"fluid_i": "steam", "T_in_i": 134, "m_dot_i": 0.2}, "OUTSIDE: .* use the function FINNED_FLOW"),
        ({"T_in": 150, "T_in_i": 40}, "NOTE: T_dew is not given"),
    ],
)
def test_a_fault_reaches_the_verdict(shown, settings, verdict):
    cell = shown("coil", **settings)
    assert re.match(verdict, cell("verdict"))
    assert not FOR_FORMULAS.search(cell("verdict") + cell("xlc_reasons"))


@pytest.mark.parametrize(
    ("settings", "start"), [({}, "0.38·"), ({"N_L": 2}, "0.33·"), ({"layout": "inline", "S_L": 0.06}, "0.22·")]
)
def test_the_equation_shown_follows_the_bank(shown, settings, start):
    assert shown("coil", **settings)("xlc_equation_Nu_D").removeprefix("Nuᴅ = ").startswith(start)


def test_the_count_of_fins_has_a_symbol(shown):
    assert "4 ≤ nᵢₙ ≤ 11" in shown("coil")("xlc_details_p_drop")


@pytest.mark.parametrize("settings", [{"V": 3.5}, {"V": 1.2}, PLATES, CHILLED | {"RH": 0.3}])
def test_it_audits_clean_after_a_change(cli, tmp_path, settings):
    changes = (f"--set={name}={value}" for name, value in settings.items())
    cli("calc", ROOT / "workbooks/coil.xlsx", "-o", tmp_path / "new.xlsx", *changes)
    findings = cli("audit", tmp_path / "new.xlsx", "--json").json[0]["findings"]
    assert [finding for finding in findings if finding["severity"] != "info"] == []
