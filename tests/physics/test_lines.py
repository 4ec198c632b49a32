"""Lines, insulation and tanks: known answers, a solution worked out apart, and what must hold for any job."""

import random
import re
from math import log, pi

import ht
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.integrate import quad

import xlconvect as x
from tests.support import LINES, assert_case
from xlconvect.physics.problems import line

from .by_hand import churchills_rule, fluid_at
from .limits import NOTE, OK, OURS, OUTSIDE, assert_range, reason, status
from .line_by_hand import SIGMA, Line, surface_loss, surface_temperature

seeds = pytest.mark.parametrize("seed", range(12))


@pytest.mark.parametrize("case", LINES, ids=lambda case: case["formula"])
def test_known_answers(case):
    assert_case(case)


def a_line(seed):
    """A turbulent line of hot water, chilled water or compressed air, which neither freezes nor boils."""
    rng = random.Random(seed)
    fluid, T_in, flux = [("water", 90, 600), ("water", 5, 900), ("air", 350, 60)][seed % 3]
    D, thickness = rng.uniform(0.04, 0.3), rng.choice([0, 0.02, 0.08])
    m_dot = flux * rng.uniform(0.6, 1.5) * pi / 4 * D**2
    outside = rng.choice([0, 1, 9]), D, 10 ** rng.uniform(1.5, 3.3), rng.uniform(12, 35), rng.uniform(0.1, 0.95)
    return Line(*outside, T_in, fluid, m_dot, 0.04 * D, 45, thickness, 0.045, 2e6)


def ours(job, output=None):
    return x.LINE_LOSS("air", **job._asdict(), output=output)


@seeds
def test_a_line_against_one_solved_apart(seed):
    job = a_line(seed)
    for output, expected in job.solved().items():
        zero = {"T_out": job.T_in, "T_s_in": job.T_inf, "T_s_out": job.T_inf}.get(output, 0)
        assert ours(job, output) - zero == approx(expected - zero, rel=1e-3, abs=1e-4), output


@seeds
def test_the_heat_lost_is_the_fall_in_enthalpy(seed):
    job = a_line(seed)
    start, end = (PropsSI("H", "T", T + 273.15, "P", job.p_i, job.fluid_i) for T in (job.T_in, ours(job, "T_out")))
    assert ours(job, "Q") == approx(job.m_dot_i * (start - end), rel=1e-5)


@seeds
def test_two_half_lines_come_close_to_the_whole(seed):
    whole = a_line(seed)
    first = whole._replace(L=whole.L / 2)
    second = first._replace(T_in=ours(first, "T_out"))
    for output in ("Q", "dP"):  # each half has an entrance of its own, which adds a little to its inside film
        assert ours(first, output) + ours(second, output) == approx(ours(whole, output), rel=5e-3)


@seeds
def test_a_short_line_is_a_pipe_at_one_temperature(seed):
    job = a_line(seed)._replace(L=0.5)
    bore = job.D - 2 * job.t_wall
    R_in = (1 / (ours(job, "h_i") * pi * bore) + log(job.D / bore) / (2 * pi * job.k_wall)) / job.L
    pipe = x.CYLINDER_LOSS("air", *job[:6], job.thickness, job.k, "Q", R_in)
    assert ours(job, "Q") == approx(pipe, rel=5e-3)
    assert abs(ours(job, "Q")) < abs(pipe)


def test_a_very_long_line_ends_at_rest_and_one_at_rest_stays_there():
    job = a_line(0)._replace(L=1e7, thickness=0)
    assert ours(job, "T_out") == approx(job.T_inf, abs=1e-6)
    assert (ours(job._replace(T_in=job.T_inf), "T_out"), ours(job._replace(T_in=job.T_inf), "Q")) == (job.T_inf, 0)


def test_under_a_cold_sky_a_line_ends_below_the_air():
    job = a_line(0)._replace(L=1e7, thickness=0, V=0, emissivity=0.9, T_inf=20)
    T_out = x.LINE_LOSS("air", **job._asdict(), output="T_out", T_surr=0)
    radiated = pi * job.D * 0.9 * SIGMA * ((T_out + 273.15) ** 4 - 273.15**4)
    assert surface_loss(0, job.D, 20, 0, T_out) == approx(-radiated, rel=1e-4)


def test_the_outputs_of_one_call_share_a_solution(monkeypatch):
    solved, findings = [], line._Line.findings
    monkeypatch.setattr(line._Line, "findings", lambda self: solved.append(self) or findings(self))
    job = a_line(1)._replace(L=123.456)
    assert len({ours(job, output) for output in ("T_out", "Q", "dP", "status")}) == 4
    assert len(solved) == 1


FREEZING = Line(10, 0.0334, 2000, -25, 0.9, 40, "water", 0.2, 0.0034, 45, 0.01, 0.04, 3e5)


def test_a_line_that_freezes_says_where():
    why = reason(x.LINE_LOSS, "air", **FREEZING._asdict(), output="T_out")
    metres = float(re.search(r"OUTSIDE: After ([\d.]+) m", why)[1])
    assert status(x.LINE_LOSS, "air", **FREEZING._replace(L=0.99 * metres)._asdict(), output="T_out") != OUTSIDE
    assert status(x.LINE_LOSS, "air", **FREEZING._replace(L=1.01 * metres)._asdict(), output="T_out") == OUTSIDE
    assert 0 < FREEZING._replace(L=0.99 * metres).solved(1e-5)["T_out"] < 1  # the wall is a little below the bulk


@pytest.mark.parametrize(
    "job",
    [
        Line(3, 0.1143, 500, 10, 0.9, 200, "steam", 0.3, 0.006, 45, 0.05, 0.045, 1e6),  # steam condenses
        Line(3, 0.0603, 500, 300, 0.9, 60, "water", 0.2, 0.004, 45, 0, 0.045, 1e5),  # water in hot gas boils
    ],
)
def test_other_changes_of_phase(job):
    why = reason(x.LINE_LOSS, "air", **job._asdict(), output="Q")
    assert re.match(rf"OUTSIDE: After [\d.]+ m, {job.fluid_i} at the wall", why)


def test_a_reason_names_the_pressure_inside():
    assert "Raise p_i" in reason(x.LINE_LOSS, "air", **FREEZING._replace(T_in=200)._asdict())


def test_steam_that_condenses_on_the_wall_at_once():
    job = Line(3, 0.1143, 5, 10, 0.9, 182, "steam", 0.3, 0.006, 45, 0, 0.045, 1e6)
    assert "after 0 m" in reason(x.LINE_LOSS, "air", **job._asdict(), output="Q")


def test_a_wall_must_leave_a_bore():
    assert "no bore" in reason(x.LINE_LOSS, "air", **FREEZING._replace(t_wall=0.017)._asdict())
    assert "no bore" in reason(x.LINE_COOLDOWN, "air", 0, 0.03, 5, 0.9, 60, 20, "water", 0.015)


@pytest.mark.parametrize(("T_in", "T_end", "thickness"), [(80, 15, 0.04), (80, 11, 0), (2, 8, 0.02)])
def test_a_cool_down_against_its_integral(T_in, T_end, thickness):
    outside, mass = 0.06 + 2 * thickness, fluid_at("water", T_in).rho * pi / 4 * 0.052**2
    R = log(outside / 0.06) / (2 * pi * 0.04)

    def seconds_per_kelvin(T):
        T_s = surface_temperature(3, outside, 10, 0.8, T, R)
        return mass * fluid_at("water", T).cp / surface_loss(3, outside, 10, 0.8, T_s)

    time = x.LINE_COOLDOWN("air", 3, 0.06, 10, 0.8, T_in, T_end, "water", 0.004, thickness, 0.04)
    assert time == approx(quad(seconds_per_kelvin, T_end, T_in, epsrel=1e-5)[0], rel=2e-4)


def test_the_ends_of_a_cool_down():
    pipe = {"fluid": "air", "V": 3, "D": 0.06, "emissivity": 0.8, "T_in": 40, "fluid_i": "water", "t_wall": 0.004}
    assert x.LINE_COOLDOWN(**pipe, T_inf=10, T_end=40) == 0
    for T_end in (41, 10, 5):
        assert "never reached" in reason(x.LINE_COOLDOWN, **pipe, T_inf=10, T_end=T_end)
    assert status(x.LINE_COOLDOWN, **pipe, T_inf=-20, T_end=0) == OK
    assert status(x.LINE_COOLDOWN, **pipe, T_inf=-20, T_end=-1) == OUTSIDE


@seeds
def test_the_thickness_found_meets_its_limits_and_a_thinner_one_does_not(seed):
    rng = random.Random(seed)
    V, T_in = rng.choice([0, 1, 8]), rng.choice([300, -40])
    pipe = "air", V, 10 ** rng.uniform(-1.7, 0), 3, 25, rng.uniform(0.1, 0.9), T_in

    def excess_and_loss(thickness):
        T_s, Q = (x.CYLINDER_LOSS(*pipe, thickness, 0.05, output) for output in ("T_s", "Q"))
        return abs(T_s - 25), abs(Q)

    for_surface, for_loss = rng.uniform(0.01, 0.2), rng.uniform(0.01, 0.2)
    T_s, Q = x.CYLINDER_LOSS(*pipe, for_surface, 0.05, "T_s"), excess_and_loss(for_loss)[1]
    assert x.CYLINDER_INSULATION(*pipe, 0.05, T_s) == approx(for_surface)
    assert x.CYLINDER_INSULATION(*pipe, 0.05, Q=Q) == approx(for_loss)
    found = x.CYLINDER_INSULATION(*pipe, 0.05, T_s, Q)
    (excess, loss), (thinner_excess, thinner_loss) = excess_and_loss(found), excess_and_loss(0.999 * found)
    assert excess <= abs(T_s - 25)
    assert loss <= Q
    assert thinner_excess > abs(T_s - 25) or thinner_loss > Q


def test_on_a_thin_wire_the_thickness_is_beyond_the_peak():
    wire = "air", 0, 0.002, 1, 20, 0, 60
    losses = {mm / 1000: x.CYLINDER_LOSS(*wire, mm / 1000, 0.15, "Q") for mm in range(100)}
    peak = max(losses, key=losses.get)
    assert losses[0] < 0.9 * losses[peak]
    assert x.CYLINDER_INSULATION(*wire, 0.15, Q=0.9999 * losses[peak]) > peak
    assert x.CYLINDER_INSULATION(*wire, 0.15, Q=1.001 * losses[peak]) == 0


def test_limits_that_need_no_insulation_or_cannot_be_met():
    pipe = "air", 0, 0.1, 1, 25, 0.9, 50, 0.04
    assert x.CYLINDER_INSULATION(*pipe, 60) == 0
    assert "No usual thickness" in reason(x.CYLINDER_INSULATION, *pipe, Q=1)
    assert "must be above it too" in reason(x.CYLINDER_INSULATION, *pipe, 20)
    assert "Give T_s, Q or both" in reason(x.CYLINDER_INSULATION, *pipe)


@pytest.mark.parametrize("V", [0, 0.7, 2.5])
def test_the_side_of_a_tank(V):
    air = fluid_at("air", 50)
    free = ht.Nu_vertical_plate_Churchill(air.Pr, air.grashof(60, 3)) * air.k / 3
    forced, still = ht.Nu_cylinder_Churchill_Bernstein(air.reynolds(V, 2), air.Pr) * air.k / 2, 0.3 * air.k / 2
    flux = churchills_rule(forced, free, 3, still, still) * 60 + 0.8 * SIGMA * (353.15**4 - 293.15**4)
    assert x.VERTICAL_CYLINDER_LOSS("air", V, 2, 3, 20, 0.8, 80, output="Q") == approx(flux * pi * 6)


def test_a_slender_riser_is_judged_by_what_is_at_stake():
    riser = {"fluid": "air", "L": 3, "T_inf": 20, "emissivity": 0, "T_in": 80, "output": "Q"}
    least = 35 * 3 / fluid_at("air", 50).grashof(60, 3) ** 0.25
    assert_range(x.VERTICAL_CYLINDER_LOSS, "D", [OURS, least, OK], V=0, **riser)
    assert status(x.VERTICAL_CYLINDER_LOSS, D=0.03, V=8, **riser) == OK


def test_sizes_that_no_tank_has():
    tank = {"fluid": "air", "V": 3, "T_inf": 10, "emissivity": 0.9, "T_in": 60, "thickness": 0.1, "k": 0.04}
    assert_range(x.VERTICAL_CYLINDER_LOSS, "D", [OK, 100, NOTE, 150, OURS], L=20, output="Q", **tank)
    assert_range(x.VERTICAL_CYLINDER_LOSS, "L", [OK, 150, NOTE, 500, OURS], D=20, output="Q", **tank)
