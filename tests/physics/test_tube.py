"""Flow inside a tube: every method against ht, fluids or its source's equation, and every limit from both sides."""

from math import cbrt, exp, log, log10, pi, sqrt

import fluids
import ht
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import fixed_point

import xlconvect as x

from .by_hand import assert_outputs, fluid_at
from .limits import NOTE, OK, OURS, OUTSIDE, across, assert_range, from_air, reason, status, strictly, with_margin

D, L = 0.02, 1.5


def smooth_friction(Re):
    return (0.790 * log(Re) - 1.64) ** -2


def vdi_laminar(Re, Pr, slenderness, wall="isothermal"):
    if wall == "isothermal":
        Gz = Re * Pr * slenderness
        return cbrt(49.371 + (1.615 * cbrt(Gz) - 0.7) ** 3 + sqrt(2 / (1 + 22 * Pr)) * Gz**1.5)
    entering = 0.924 * cbrt(Pr) * sqrt(Re * slenderness)
    return cbrt(83.326 + (1.953 * cbrt(Re * Pr * slenderness) - 0.6) ** 3 + entering**3)


def vdi_turbulent(Re, Pr, slenderness):
    eighth = 0.125 / (1.8 * log10(Re) - 1.5) ** 2
    return eighth * Re * Pr / (1 + 12.7 * sqrt(eighth) * (cbrt(Pr**2) - 1)) * (1 + cbrt(slenderness**2))


def vdi(Re, Pr, slenderness):
    if Re <= 2300:
        return vdi_laminar(Re, Pr, slenderness)
    if Re >= 1e4:
        return vdi_turbulent(Re, Pr, slenderness)
    return (vdi_laminar(2300, Pr, slenderness) * (1e4 - Re) + vdi_turbulent(1e4, Pr, slenderness) * (Re - 2300)) / 7700


@pytest.mark.parametrize("Re", [*across(10, 2300), *across(2300, 1e4), *across(1e4, 1e6)])
@pytest.mark.parametrize("Pr", [0.7, 40])
def test_the_default_in_each_regime(Re, Pr):
    assert x.NU_TUBE(Re, Pr, D=D, L=L) == approx(vdi(Re, Pr, D / L), rel=1e-5)
    assert x.NU_TUBE(Re, Pr) == approx(vdi(Re, Pr, 0), rel=1e-5)


@pytest.mark.parametrize("Re", across(10, 2300))
def test_the_default_with_an_isoflux_wall(Re):
    assert x.NU_TUBE(Re, 5, D=D, L=L, wall="isoflux") == approx(vdi_laminar(Re, 5, D / L, "isoflux"), rel=1e-5)


def test_a_long_laminar_tube_has_the_exact_values():
    for method in ("vdi", "laminar"):
        assert x.NU_TUBE(500, 0.7, method) == approx(ht.laminar_T_const())
        assert x.NU_TUBE(500, 0.7, method, wall="isoflux") == approx(48 / 11, rel=1e-4)


@given(
    st.floats(0.6, 1000), st.floats(1, 1e4), st.sampled_from([2300, 1e4]), st.sampled_from(["isothermal", "isoflux"])
)
def test_the_default_has_no_step(Pr, length, edge, wall):
    below, above = (x.NU_TUBE(edge * factor, Pr, D=1, L=length, wall=wall) for factor in (1 - 1e-9, 1 + 1e-9))
    assert below == approx(above, rel=1e-6)


PEERS = {
    "hausen": (900, {"D": D, "L": L}, lambda Re, Pr: ht.laminar_entry_thermal_Hausen(Re, Pr, L, D)),
    "sieder-tate-laminar": (
        900,
        {"D": D, "L": L, "mu_ratio": 2},
        lambda Re, Pr: ht.laminar_entry_Seider_Tate(Re, Pr, L, D, 2, 1),
    ),
    "gnielinski": (
        4e4,
        {"Pr_s": 3},
        lambda Re, Pr: ht.turbulent_Gnielinski(Re, Pr, smooth_friction(Re)) * (Pr / 3) ** 0.11,
    ),
    "dittus-boelter": (4e4, {}, ht.turbulent_Dittus_Boelter),
    "dittus-boelter-cooled": (4e4, {}, lambda Re, Pr: ht.turbulent_Dittus_Boelter(Re, Pr, heating=False)),
    "sieder-tate": (4e4, {"mu_ratio": 2}, lambda Re, Pr: ht.turbulent_Sieder_Tate(Re, Pr, 2, 1)),
}


@pytest.mark.parametrize("method", PEERS)
def test_methods_against_ht(method):
    Re, given, peer = PEERS[method]
    for Pr in (6, 25):
        assert x.NU_TUBE(Re, Pr, method, **given) == approx(peer(Re, Pr))


@pytest.mark.parametrize(("mu_ratio", "factor"), [(None, 1), (1.1, 1.1**0.11), (0.5, 0.5**0.25)])
def test_petukhov_corrects_heating_and_cooling_differently(mu_ratio, factor):
    eighth = smooth_friction(1e5) / 8
    expected = eighth * 1e5 * 8 / (1.07 + 12.7 * sqrt(eighth) * 3)
    assert x.NU_TUBE(1e5, 8, "petukhov", mu_ratio=mu_ratio) == approx(expected * factor)


def test_liquid_metals():
    assert x.NU_TUBE(1e5, 0.01, "liquid-metal") == approx(5 + 0.025 * 251.18864)
    assert x.NU_TUBE(1e5, 0.01, "liquid-metal", wall="isoflux") == approx(4.82 + 0.0185 * 302.69134)


def test_the_defaults_wall_correction():
    assert x.NU_TUBE(5e4, 8, Pr_s=2) == approx(vdi_turbulent(5e4, 8, 0) * 4**0.11)
    assert_range(x.NU_TUBE, "Pr", [OK, 1.1, NOTE], Re=5e4)  # a liquid is told that it has none


LONG = {"D": 1, "L": 100}
NU_RANGES = [
    ("vdi", "Re", [OK, 2300, NOTE, 1e4, OK, 1e6, NOTE, 5.25e6, OURS], {"Pr": 1}),
    ("vdi", "Pr", with_margin(0.6, None), {"Re": 500}),
    ("vdi", "Pr", with_margin(0.1, None), {"Re": 5e4}),
    ("vdi", "Pr", with_margin(None, 1000), {"Re": 5e4, "Pr_s": 900}),
    ("vdi", "Pr_s", strictly(0.5, 50), {"Re": 5e4, "Pr": 5}),
    ("vdi", "L", strictly(1, None), {"Re": 5e4, "Pr": 1, "D": 1}),
    ("laminar", "Re", with_margin(None, 2300), {"Pr": 1}),
    ("laminar", "Pr", [OK, 2, NOTE], {"Re": 1000, **LONG}),
    ("hausen", "Re", with_margin(None, 2300), {"Pr": 7}),
    ("hausen", "Pr", [NOTE, 5, OK], {"Re": 500}),
    ("sieder-tate-laminar", "Re", with_margin(None, 2300), {"Pr": 1, **LONG}),
    ("sieder-tate-laminar", "Pr", with_margin(0.48, 16700), {"Re": 2000, "mu_ratio": 1, **LONG}),
    ("sieder-tate-laminar", "Re", strictly(100 * (3.66 / 1.86) ** 3, None), {"Pr": 1, **LONG}),
    ("gnielinski", "Re", with_margin(3000, 5e6), {"Pr": 1}),
    ("gnielinski", "Pr", with_margin(0.5, None), {"Re": 5e4}),
    ("gnielinski", "Pr", with_margin(None, 2000), {"Re": 5e4, "Pr_s": 2000}),
    ("petukhov", "Re", with_margin(1e4, 5e6), {"Pr": 1}),
    ("petukhov", "Pr", with_margin(0.5, 2000), {"Re": 5e4, "mu_ratio": 1}),
    *((method, "Re", with_margin(1e4, None), {"Pr": 1}) for method in ("dittus-boelter-cooled", "sieder-tate")),
    ("dittus-boelter", "Pr", with_margin(0.6, 160), {"Re": 5e4}),
    ("sieder-tate", "Pr", from_air(high=16700), {"Re": 5e4, "mu_ratio": 1}),
    ("liquid-metal", "Re", with_margin(1e4, None), {"Pr": 0.01}),
    ("liquid-metal", "Pr", with_margin(None, 0.1, OURS), {"Re": 5e4}),
    ("liquid-metal", "Pr", with_margin(0.0005, 0.05), {"Re": 2e5, "wall": "isoflux"}),
    ("liquid-metal", "Re", with_margin(3600, None), {"Pr": 0.05, "wall": "isoflux"}),
    ("liquid-metal", "Re", with_margin(None, 9.05e5), {"Pr": 0.005, "wall": "isoflux"}),
    *(
        (method, "L", strictly(10, None), {"Re": 5e4, "Pr": 0.01 if method == "liquid-metal" else 1, "D": 1})
        for method in ("gnielinski", "petukhov", "dittus-boelter", "sieder-tate", "liquid-metal")
    ),
]


@pytest.mark.parametrize(("method", "argument", "expected", "others"), NU_RANGES)
def test_ranges_of_heat_transfer(method, argument, expected, others):
    assert_range(x.NU_TUBE, argument, expected, method=method, **others)


def test_a_laminar_oil_may_have_any_Pr():
    assert status(x.NU_TUBE, 50, 2e4, Pr_s=1e4) == OK


def test_D_and_L_come_together():
    assert "Give both" in reason(x.NU_TUBE, 500, 1, D=0.02)


@given(st.floats(1, 1e8), st.floats(0, 0.05))
def test_churchills_friction_against_fluids(Re, roughness):
    assert x.F_TUBE(Re, roughness_ratio=roughness) == approx(fluids.Churchill_1977(Re, roughness))
    assert x.F_TUBE(Re) == approx(fluids.Churchill_1977(Re, 0))


def test_other_friction_factors():
    assert x.F_TUBE(1e5, "haaland", 1e-3) == approx(fluids.Haaland(1e5, 1e-3))
    assert x.F_TUBE(1e5, "haaland") == approx(fluids.Haaland(1e5, 0))
    assert x.F_TUBE(1e5, "petukhov") == approx(0.0179920275)
    assert x.F_TUBE(5e4, "blasius") == approx(fluids.Blasius(5e4))
    assert x.F_TUBE(800, "laminar") == approx(0.08)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("churchill", [OK, 2000, NOTE, 4000, *with_margin(None, 1e8, OURS)]),
        ("haaland", with_margin(4000, 1e8)),
        ("petukhov", with_margin(3000, 5e6)),
        ("blasius", with_margin(3000, 1e5, OURS)),
        ("laminar", with_margin(None, 2300)),
    ],
)
def test_ranges_of_friction(method, expected):
    assert_range(x.F_TUBE, "Re", expected, method=method)


def test_ranges_of_roughness():
    for method, Re in (("churchill", 5e4), ("haaland", 5e4), ("laminar", 500)):
        assert_range(x.F_TUBE, "roughness_ratio", strictly(None, 0.05), Re=Re, method=method)
    for method in ("petukhov", "blasius"):
        assert [status(x.F_TUBE, 5e4, method, ratio) for ratio in (0, 1e-5)] == [OK, OUTSIDE]


def tube_by_hand(name, m_dot, D, L, T_in, T_s, R_out, roughness):
    def outputs(T_out):
        fluid = fluid_at(name, (T_in + float(T_out)) / 2)
        Re, capacity = 4 * m_dot / (pi * D * fluid.mu), m_dot * fluid.cp
        T_wall = T_s - capacity * (float(T_out) - T_in) * R_out
        Nu = vdi(Re, fluid.Pr, D / L) * ((fluid.Pr / fluid_at(name, T_wall).Pr) ** 0.11 if name == "water" else 1)
        UA = 1 / (1 / (Nu * fluid.k * pi * L) + R_out)
        rise, f = (T_s - T_in) * (1 - exp(-UA / capacity)), fluids.Churchill_1977(Re, roughness / D)
        dP = 8 * f * L * m_dot**2 / (fluid.rho * pi**2 * D**5)
        return {"Re": Re, "Nu": Nu, "h": Nu * fluid.k / D, "Q": capacity * rise, "T_out": T_in + rise, "f": f, "dP": dP}

    return outputs(fixed_point(lambda T: outputs(T)["T_out"], T_in + 1e-3, xtol=1e-11, method="iteration"))


@pytest.mark.parametrize(
    "job",
    [
        ("water", 0.3, 0.02, 4, 20, 80, 0, 0),
        ("water", 0.3, 0.02, 9, 85, 10, 0.002, 5e-5),
        ("air", 0.02, 0.05, 10, 150, 20, 0.08, 1e-4),
    ],
)
def test_a_whole_tube(job):
    assert_outputs(x.TUBE_FLOW(*job[:6], R_out=job[6] or None, roughness=job[7] or None), tube_by_hand(*job))


@pytest.mark.parametrize(("T_in", "T_s", "heating"), [(20, 80, True), (80, 20, False)])
@pytest.mark.parametrize("method", ["dittus-boelter", "dittus-boelter-cooled"])
def test_dittus_and_boelters_exponent_follows_the_heat(T_in, T_s, heating, method):
    Re, Pr, Nu = (x.TUBE_FLOW("water", 0.3, 0.02, 4, T_in, T_s, output, method) for output in ("Re", "Pr", "Nu"))
    assert Nu == approx(ht.turbulent_Dittus_Boelter(Re, Pr, heating))


def test_a_wall_that_boils_is_refused_unless_the_resistance_keeps_it_cool():
    assert status(x.TUBE_FLOW, "water", 0.3, 0.02, 1, 20, 300, "Q") == OUTSIDE
    assert status(x.TUBE_FLOW, "water", 0.3, 0.02, 1, 20, 300, "Q", R_out=0.1) == OK


def test_a_gas_that_loses_much_of_its_pressure():
    metre = x.TUBE_FLOW("air", 0.01, 0.02, 1, 20, 20, "dP")
    job = {"fluid": "air", "m_dot": 0.01, "D": 0.02, "T_in": 20, "T_s": 20, "output": "dP"}
    assert_range(x.TUBE_FLOW, "L", [OK, 10132.5 / metre, NOTE, 101325 / metre, OUTSIDE], **job)


def test_a_flow_in_kg_per_hour_is_caught_by_its_speed():
    per_speed = fluid_at("water", 20).rho * pi / 4 * 0.02**2
    job = {"fluid": "water", "D": 0.02, "L": 1, "T_in": 20, "T_s": 20, "output": "Re"}
    assert_range(x.TUBE_FLOW, "m_dot", [OK, 10 * per_speed, NOTE, 50 * per_speed, OURS], **job)


def test_a_gas_that_would_leave_at_a_vacuum():
    job = {"fluid": "air", "m_dot": 0.01, "D": 0.02, "T_in": 20, "T_s": 20, "output": "dP"}
    longest = 101325 / 2 / x.TUBE_FLOW(L=1, **job)  # p_out² = p² − 2·p·dP
    assert ["cannot pass" in reason(x.TUBE_FLOW, L=share * longest, **job) for share in (0.99, 1.01)] == [False, True]


@pytest.mark.parametrize("method", ["laminar", "hausen", "sieder-tate-laminar"])
def test_a_bore_in_mm_is_refused_in_laminar_flow_too(method):
    assert [status(x.NU_TUBE, 1000, 5, method, D, 2) == OURS for D in (1.99, 2.01)] == [False, True]


@pytest.mark.parametrize(("D", "expected"), [(0.003, OK), (0.005, OK), (0.02, NOTE), (0.05, NOTE)])
def test_buoyancy_in_laminar_flow_is_noted(D, expected):
    job = "water", 0.2 * D, D, 40 * D, 20, 30
    by_hand = tube_by_hand(*job, 0, 0)
    water = fluid_at("water", (20 + by_hand["T_out"]) / 2)
    Ra = water.grashof(by_hand["Q"] / (by_hand["h"] * pi * 40 * D**2), D) * water.Pr
    assert status(x.TUBE_FLOW, *job, "h") == (NOTE if Ra**0.25 > 3 * by_hand["Nu"] else OK) == expected
