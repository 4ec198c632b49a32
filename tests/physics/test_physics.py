"""Physics that does not depend on our constants: integrals, limits, similarity solutions and balances."""

import math
from decimal import Decimal, getcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import xlconvect as x

PRINTED = 1e-3  # the printed 871 is rounded


def integral(f, start, end, kink=5e5):
    """∫f dr, taken in √r so that the leading edge is not singular."""
    points = [math.sqrt(kink)] if start < kink < end else None
    return quad(lambda s: 2 * s * f(s * s), math.sqrt(start), math.sqrt(end), points=points)[0]


@pytest.mark.parametrize(
    ("method", "Re", "Pr"),
    [
        ("mixed", 2e5, 0.7),
        ("mixed", 3e6, 5),
        ("laminar", 1e5, 7),
        ("turbulent", 3e6, 0.7),
        ("kreith", 3e6, 0.7),
        ("liquid-metal", 1e5, 0.01),
        ("churchill-ozoe", 1e5, 0.2),
    ],
)
def test_mean_is_the_integral_of_local(method, Re, Pr):
    def local(r, wall=None):
        return x.NU_PLATE_LOCAL(r, Pr, method, wall, extrapolate=True)

    rel = PRINTED if method == "mixed" else 1e-7
    assert x.NU_PLATE(Re, Pr, method) == approx(integral(lambda r: local(r) / r, 0, Re), rel=rel)
    if method != "kreith":
        excess = integral(lambda r: r / local(r, "isoflux"), 0, Re)
        assert x.NU_PLATE(Re, Pr, method, "isoflux") == approx(Re**2 / excess, rel=1e-7)


@pytest.mark.parametrize(("method", "Re"), [("laminar", 2e5), ("turbulent", 3e6), ("mixed", 3e6)])
def test_mean_friction_is_the_integral_of_local(method, Re):
    assert x.CF_PLATE(Re, method) == approx(
        integral(lambda r: x.CF_PLATE_LOCAL(r, method, extrapolate=True), 0, Re) / Re, rel=PRINTED
    )


@pytest.mark.parametrize(("method", "Re"), [("laminar", 2e5), ("turbulent", 3e6)])
def test_unheated_mean_is_the_integral_of_local(method, Re):
    heat = quad(lambda r: x.NU_PLATE_UNHEATED_LOCAL(r, 0.7, 0.3 * Re / r, method) / r, 0.3 * Re, Re)[0]
    assert x.NU_PLATE_UNHEATED(Re, 0.7, 0.3, method) == approx(heat / 0.7, rel=1e-6)


@pytest.mark.parametrize("Re_crit", [1e5, 5e5, 3e6])
@pytest.mark.parametrize(("method", "wall"), [("mixed", "isothermal"), ("mixed", "isoflux"), ("mills", None)])
def test_mean_is_continuous_at_transition(method, wall, Re_crit):
    before, after = (x.NU_PLATE(Re_crit * k, 0.7, method, wall, Re_crit) for k in (1, 1 + 1e-9))
    assert after == approx(before, rel=PRINTED)


def similarity(Pr):
    """Blasius's f and Pohlhausen's ∫exp(−Pr/2·∫f), with f''(0) shot for."""

    def solve(shear):
        def slopes(eta, y):
            return [y[1], y[2], -y[0] * y[2] / 2, y[0], math.exp(-Pr * y[3] / 2)]

        return solve_ivp(
            slopes, (0, 15 / min(1, Pr**0.5)), [0, 0, shear, 0, 0], rtol=1e-9, atol=1e-12, dense_output=True
        )

    shear = brentq(lambda s: solve(s).y[1, -1] - 1, 0.1, 1)
    return shear, solve(shear)


def test_blasius():
    shear, solution = similarity(1)
    assert x.CF_PLATE_LOCAL(1e4) * 100 == approx(2 * shear, abs=5e-4)  # half of the last printed digit
    assert x.BL_THICKNESS(1, 1e4) * 100 == approx(brentq(lambda eta: solution.sol(eta)[1] - 0.99, 1, 10), abs=5e-3)


@pytest.mark.parametrize(("method", "Pr"), [("laminar", 0.7), ("laminar", 10), ("churchill-ozoe", 0.05)])
def test_pohlhausen(method, Pr):
    # Pr^(1/3) and Churchill and Ozoe's form are fits to this solution, good to 2%.
    assert x.NU_PLATE_LOCAL(1e4, Pr, method) / 100 == approx(1 / similarity(Pr)[1].y[4, -1], rel=0.02)


def test_low_prandtl_limits():
    slug_flow = {"isothermal": 1 / math.sqrt(math.pi), "isoflux": math.sqrt(math.pi) / 2}
    for wall, constant in slug_flow.items():
        for method in ("liquid-metal", "churchill-ozoe"):
            assert x.NU_PLATE_LOCAL(1e5, 1e-9, method, wall, None, True) / 1e-2 == approx(constant, rel=2e-3)


def test_the_cylinder_model_gives_the_papers_table():
    end = x.THETA_SEPARATION()
    assert (end, x.BL_CYLINDER(0, 1e4, "lambda")) == (approx(107.71, abs=5e-3), approx(7.239, abs=5e-4))
    assert x.BL_CYLINDER(end, 1e4, "lambda") == approx(-12)

    def over_front(f):
        return math.radians(quad(f, 0, end)[0])

    # The paper integrates polynomial fits of λ, which moves its constants by up to a quarter of a percent.
    friction = over_front(lambda t: x.CF_CYLINDER_LOCAL(t, 1e4) * math.sin(math.radians(t)))
    assert friction * 100 == approx(5.784, rel=2.5e-3)
    for wall, published in (("isothermal", 0.5930), ("isoflux", 0.6321)):
        mean = over_front(lambda t, wall=wall: x.NU_CYLINDER_LOCAL(t, 1e4, 1, wall)) / math.pi
        assert mean / 100 == approx(published, rel=2.5e-3)
    for Re in (1, 100):
        Cp = quad(
            lambda t, Re=Re: (2 - 2 * math.cos(2 * t) + 8 * (1 - math.cos(t)) / Re) * math.cos(t), 0, math.radians(end)
        )
        assert x.CD_CYLINDER(Re, "khan-pressure") == approx(Cp[0], rel=1e-3)


@pytest.mark.parametrize("theta", [0, 90])
def test_removable_singularities(theta):
    for f in (lambda t: x.BL_CYLINDER(t, 1e4), lambda t: x.NU_CYLINDER_LOCAL(t, 1e4, 1, "isoflux")):
        assert f(theta) == approx(f(theta + 1e-6), rel=1e-6)


def test_air_forms_in_khans_table():
    for Re, C, m in ((10, 0.6607, 0.4), (100, 0.4493, 0.5), (1e4, 0.2290, 0.6), (5e5, 0.0669, 0.7)):
        assert x.NU_CYLINDER(Re, 0.71, "zukauskas") / Re**m == approx(C, abs=1e-4)
    for Re, C, m in (
        (1, 0.891, 0.33),
        (10, 0.821, 0.385),
        (100, 0.615, 0.466),
        (1e4, 0.174, 0.618),
        (1e5, 0.0239, 0.805),
    ):
        assert x.NU_CYLINDER(Re, 0.71, "hilpert") / Re**m == approx(C, rel=0.011)


@given(st.floats(-5.5, -0.3), st.sampled_from([1.0, 500, 1100, 7800]), st.sampled_from(["clift", "schiller-naumann"]))
def test_terminal_velocity_balances_the_forces_first(log_D, rho_p, method):
    D, rho, mu = 10**log_D, 998, 1e-3
    V = x.V_TERMINAL(D, rho_p, rho, mu, method, True)
    weight = (rho_p - rho) * 9.80665 * math.pi * D**3 / 6

    def drag(speed):
        return x.CD_SPHERE(speed * D * rho / mu, method, True) * rho * speed**2 * math.pi * D**2 / 8

    assert V * weight > 0
    assert drag(abs(V) * (1 + 1e-9)) >= abs(weight)
    assert np.all(drag(abs(V) * np.geomspace(1e-3, 1 - 1e-9, 300)) < abs(weight))


def test_terminal_velocity_in_a_step_and_at_rest():
    D = (3 * 25.5 * 1e-6 / (4 * 9.80665 * 1000 * 1000)) ** (1 / 3)  # Cd·Re² = 25.5, between 24 and 27.6
    assert x.V_TERMINAL(D, 2000, 1000, 1e-3, "schiller-naumann") * D * 1e6 == approx(1)
    assert "step" in x.CONV_CHECK("V_TERMINAL", D, 2000, 1000, 1e-3, "schiller-naumann")
    assert x.V_TERMINAL(0.01, 998, 998, 1e-3) == 0


@given(st.floats(0, 500), st.floats(0, 5000), st.floats(0, 1), st.floats(-273.15, 900), st.floats(1e-5, 10))
def test_surface_balance(h, q_in, emissivity, T_surr, R):
    T = x.T_SURFACE(h, 20, q_in, emissivity, T_surr, R, -10)
    radiated = emissivity * 5.670374419e-8 * ((T + 273.15) ** 4 - (T_surr + 273.15) ** 4)
    assert q_in + h * (20 - T) - radiated == approx((T + 10) / R, abs=1e-6)


@pytest.mark.parametrize("tip", ["adiabatic", "convective"])
def test_pin_fin_against_its_differential_equation(tip):
    h, D, k, L = 80, 0.004, 20, 0.03
    back = solve_ivp(
        lambda s, y: [y[1], 4 * h / (k * D) * y[0]], (0, L), [1, h / k * (tip == "convective")], rtol=1e-10, atol=1e-12
    )
    Q = k * math.pi * D**2 / 4 * back.y[1, -1] / back.y[0, -1] * 55
    assert x.Q_PIN_FIN(h, D, k, 80, 25, L, tip) == approx(Q, rel=1e-8)
    area = math.pi * D * L + math.pi * D**2 / 4 * (tip == "convective")
    assert x.FIN_EFFICIENCY(h, D, k, L, tip) == approx(Q / (h * area * 55), rel=1e-8)


@given(st.floats(0, 300))
def test_lumped_time_and_temperature_are_inverses(time):
    T = x.LUMPED_TEMP(time, 200, 25, 80, 2700, 900, 0.002)
    assert x.LUMPED_TIME(200, T, 25, 80, 2700, 900, 0.002) == approx(time, abs=1e-8)


@given(st.floats(1e-3, 1e3), st.floats(-15, 3), st.sampled_from([1, -1]))
def test_log_mean_is_exact_and_between_the_means(a, log_gap, sign):
    getcontext().prec = 60
    b = a * (1 + 10**log_gap)
    exact = float((Decimal(a) - Decimal(b)) / (Decimal(a) / Decimal(b)).ln())
    mean = sign * x.LMTD(sign * a, sign * b)
    assert mean == approx(exact, rel=2e-15)
    assert math.sqrt(a * b) * (1 - 1e-15) <= mean <= (a + b) / 2 * (1 + 1e-15)


SIZES = {"PLATE": (0.8, 0.5), "CYLINDER": (0.03, 1), "SPHERE": (0.02,)}


@given(
    st.sampled_from(list(SIZES)), st.sampled_from(["air", "water", "engine oil"]), st.floats(0.3, 1.5), st.floats(5, 90)
)
def test_flow_gives_back_the_heat_that_temp_was_asked_for(shape, fluid, V, T_s):
    flow, temp, given_ = getattr(x, f"{shape}_FLOW"), getattr(x, f"{shape}_TEMP"), (fluid, V, *SIZES[shape], 40)
    Q = flow(*given_, T_s, "Q", extrapolate=True)
    found = temp(*given_, Q, extrapolate=True)
    assert flow(*given_, found, "Q", extrapolate=True) == approx(Q, rel=1e-9, abs=1e-9)
    assert abs(found - 40) <= abs(T_s - 40) + 1e-6


def test_of_several_surface_temperatures_the_nearest_is_taken():
    T_s = np.linspace(21, 1500, 1500)
    Q = x.PLATE_FLOW("air", 25, 1, 1, 20, T_s, "Q")
    peak = np.flatnonzero(np.diff(Q) < 0)[0]  # heating thickens the gas until the layer is laminar again
    for asked in (Q[peak] * 0.9999, Q[peak] * 0.97):
        assert x.PLATE_TEMP("air", 25, 1, 1, 20, asked) == approx(T_s[np.argmax(asked <= Q)], abs=1)


def test_a_solution_in_a_step_takes_the_step():
    given_ = ("water", 0.33, 0.1, 1, 10)
    edge = brentq(lambda T: x.CYLINDER_FLOW(*given_, T, "Re", "hilpert") - 4e4, 11, 95)
    below, above = (x.CYLINDER_FLOW(*given_, edge + d, "Q", "hilpert") for d in (-1e-6, 1e-6))
    assert above > below * 1.01
    assert x.CYLINDER_TEMP(*given_, (below + above) / 2, "hilpert") == approx(edge)
    assert "step" in x.CONV_CHECK("CYLINDER_TEMP", *given_, (below + above) / 2, "hilpert")


@given(
    st.sampled_from(["air", "water"]),
    st.floats(0.01, 8),
    st.sampled_from(["inline", "staggered"]),
    st.floats(5, 95).filter(lambda T: abs(T - 40) > 0.1),
    st.sampled_from(["zukauskas", "zukauskas-incropera", "grimison"]),
)
def test_bank_energy_and_mass_balances(fluid, V, layout, T_s, method):
    table = x.BANK_FLOW(fluid, V, layout, 0.02, 0.04, 0.035, 6, 10, 0.5, 40, T_s, None, method, None, True)
    r = {label: value for label, value, _ in table}
    cp = x.FLUID_PROP(fluid, "cp", (40 + r["T_out"]) / 2)
    assert r["Q"] == approx(r["m_dot"] * cp * (r["T_out"] - 40), rel=1e-9)
    assert r["Q"] == approx(r["h"] * math.pi * 0.02 * 0.5 * 60 * x.LMTD_WALL(T_s, 40, r["T_out"]), rel=1e-8)
    assert r["m_dot"] == approx(r["rho"] * r["V_max"] * 10 * 0.02 * 0.5)
