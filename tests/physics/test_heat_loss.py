"""Free and mixed convection and the _LOSS functions: known answers, ht, and physics that needs no constants of ours."""

import json
import math
import os

import ht
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import xlconvect as x
from tests.support import HEAT_LOSS, evaluate, expect, run_process
from xlconvect.cells.catalogue import PHYSICS

SIGMA = 5.670374419e-8
BODIES = {
    "cylinder": lambda V, *rest, **more: x.CYLINDER_LOSS("air", V, 0.1, 2, *rest, **more),
    "sphere": lambda V, *rest, **more: x.SPHERE_LOSS("air", V, 0.03, *rest, **more),
    **{
        facing: lambda V, *rest, facing=facing, **more: x.PLATE_LOSS("air", V, 1.5, 1, facing, *rest, **more)
        for facing in ("up", "down", "vertical")
    },
}
bodies = pytest.mark.parametrize("body", BODIES)


def outputs(table):
    return {name: value for name, value, _ in table}


@pytest.mark.parametrize("case", HEAT_LOSS, ids=lambda case: case["formula"])
def test_known_answers(case):
    assert evaluate(case["formula"])["value"] == expect(case)


@given(st.floats(1e-3, 1e11), st.floats(0.7, 500))
def test_free_convection_against_ht(Ra, Pr):
    assert x.NU_FREE(Ra, Pr, "cylinder") == approx(ht.Nu_horizontal_cylinder_Churchill_Chu(Pr, Ra / Pr))
    assert x.NU_FREE(Ra, Pr, "vertical") == approx(ht.Nu_vertical_plate_Churchill(Pr, Ra / Pr))
    if Ra < 1e5:  # ht's has Churchill's allowance for turbulence, which is nothing here
        assert x.NU_FREE(Ra, Pr, "sphere") == approx(ht.Nu_sphere_Churchill(Pr, Ra / Pr), rel=1e-3)


def test_the_note_on_a_large_sphere_says_what_is_at_stake():
    more = ht.Nu_sphere_Churchill(0.71, 1e10 / 0.71) / x.NU_FREE(1e10, 0.71, "sphere") - 1
    assert f"add {more * 100:.0f}%" in x.CONV_CHECK("NU_FREE", 1e10, 0.71, "sphere")


@given(st.floats(2e3, 9e4), st.floats(1, 7), st.floats(0.3, 3))
def test_the_further_cylinder_methods_against_ht(Re, Pr, ratio):
    for method, theirs in {
        "sanitjai-goldstein": ht.Nu_cylinder_Sanitjai_Goldstein(Re, Pr),
        "fand": ht.Nu_cylinder_Fand(Re, Pr),
        "mcadams": ht.Nu_cylinder_McAdams(Re, Pr),
    }.items():
        assert x.NU_CYLINDER(Re, Pr, method) == approx(theirs)
    for method, theirs in {
        "whitaker": ht.Nu_cylinder_Whitaker(Re, Pr, ratio, 1) * Pr**0.1,
        "perkins-leppert-1962": ht.Nu_cylinder_Perkins_Leppert_1962(Re, Pr, ratio, 1),
        "perkins-leppert-1964": ht.Nu_cylinder_Perkins_Leppert_1964(Re, Pr, ratio, 1),
    }.items():
        assert x.NU_CYLINDER(Re, Pr, method, mu_ratio=ratio) == approx(theirs)


@given(st.floats(400, 1e5), st.floats(0.7, 50), st.integers(3, 14), st.sampled_from([(0.04, 0.04), (0.05, 0.03)]))
def test_the_further_bank_methods_against_ht(Re, Pr, rows, pitches):
    across, along = pitches
    layout = "inline" if across == along else "staggered"  # as ht guesses it
    esdu = ht.Nu_ESDU_73031(Re, Pr, rows, along, across, Pr_wall=2)
    assert x.NU_BANK(Re, Pr, layout, 0.02, across, along, rows, "esdu", 2) == approx(esdu)
    on_approach = Re / x.V_MAX_BANK(1, layout, 0.02, across, along) * math.pi / 2  # on the length πD/2
    vdi = ht.Nu_HEDH_tube_bank(on_approach, Pr, 0.02, rows, along, across) * 2 / math.pi
    assert x.NU_BANK(Re, Pr, layout, 0.02, across, along, rows, "gnielinski") == approx(vdi)


@bodies
@given(st.floats(0, 20), st.floats(-30, 400), st.floats(0, 1), st.floats(0, 3), st.floats(0, 800), st.floats(-40, 60))
def test_the_surface_balance_closes(body, V, T_in, emissivity, R, q_in, T_surr):
    area = {"cylinder": math.pi * 0.2, "sphere": math.pi * 0.03**2}.get(body, 1.5)
    r = outputs(BODIES[body](V, 15, emissivity, T_in, R_in=R, q_in=q_in, T_surr=T_surr, extrapolate=True))
    radiated = emissivity * SIGMA * area * ((r["T_s"] + 273.15) ** 4 - (T_surr + 273.15) ** 4)
    leaving = r["h"] * area * (r["T_s"] - 15) + radiated
    assert (r["Q"], r["Q_rad"], r["Q_inside"]) == approx((leaving, radiated, leaving - q_in * area), abs=1e-6)
    assert T_in - r["T_s"] == approx(R * r["Q_inside"], abs=1e-6)


@bodies
@given(st.floats(0, 20), st.floats(-30, 400), st.floats(0, 1), st.floats(0, 0.2), st.floats(-40, 60))
def test_the_surface_lies_between_its_driving_temperatures(body, V, T_in, emissivity, thickness, T_surr):
    T_s = BODIES[body](V, 15, emissivity, T_in, thickness, 0.04, "T_s", T_surr=T_surr, extrapolate=True)
    assert min(T_in, 15, T_surr) - 1e-9 <= T_s <= max(T_in, 15, T_surr) + 1e-9


@bodies
def test_from_still_air_to_a_gale(body):
    speeds = np.concatenate([[0], np.geomspace(1e-9, 30, 400)])
    Q = BODIES[body](speeds, 20, 0, 60, output="Q")
    assert Q[1] == approx(Q[0], rel=1e-9)
    assert np.all(np.diff(Q) >= 0)
    assert np.all(Q[1:] / Q[:-1] < 1.0625**2.3)  # no jump: V rises 6.2% a step, and Q at most as V^2.3, at transition
    flow = {"cylinder": (x.CYLINDER_FLOW, 0.1, 2), "sphere": (x.SPHERE_FLOW, 0.03)}.get(body, (x.PLATE_FLOW, 1.5, 1))
    assert Q[-1] == approx(flow[0]("air", 30, *flow[1:], 20, 60, "Q"), rel=1e-3)
    still = outputs(BODIES[body](0, 20, 0, 60))
    assert still["h"] == approx(still["h_free"], rel=1e-12)


@bodies
@pytest.mark.parametrize("V", [0, 1e-6, 3])
def test_no_difference_gives_no_heat(body, V):
    assert BODIES[body](V, 20, 0.9, 20, 0.02, 0.04, "Q") == 0


def test_a_cold_face_is_a_hot_one_upside_down():
    for cold, hot in (("up", "down"), ("down", "up")):
        assert BODIES[cold](0, 60, 0, 20, output="h") == approx(BODIES[hot](0, 20, 0, 60, output="h"))


def test_a_thin_wire_has_a_critical_radius():
    thickness = np.linspace(0, 0.03, 301)
    Q = x.CYLINDER_LOSS("air", 0, 0.001, 1, 20, 0.9, 80, thickness, 0.15, "Q")
    best = thickness[Q.argmax()]
    r = outputs(x.CYLINDER_LOSS("air", 0, 0.001, 1, 20, 0.9, 80, best, 0.15))
    assert Q.max() > max(Q[0], Q[-1])
    assert 0.7 < (0.0005 + best) / (0.15 / (r["h"] + r["h_rad"])) < 1  # below k/h, since h falls as it thickens


def test_a_balance_in_a_step_still_closes():
    """The coefficient of a hot face jumps by 6% at Ra 1e7."""
    fluxes = np.arange(200.0, 600, 5)
    status, Q = (x.PLATE_LOSS("air", 0, 0.56, 0.56, "up", 20, 0, output=name, q_in=fluxes) for name in ("status", "Q"))
    assert 0 < sum("falls in a step" in text for text in status) < 20
    assert Q.tolist() == approx(fluxes * 0.56**2)


@pytest.mark.parametrize(
    ("formula", "status", "mentions"),
    [
        ('CYLINDER_FLOW("air",0.3,0.1,1,20,80,"Q")', "NOTE", "would add 21%"),
        ('CYLINDER_FLOW("air",0.01,0.1,1,20,80,"h")', "OUTSIDE", "CYLINDER_LOSS"),
        ('CYLINDER_FLOW("air",0.01,0.1,1,20,80,"Re")', "OK", ""),
        ('CYLINDER_FLOW("air",1,0.1,1,20,80,"Q")', "OK", ""),
        ('SPHERE_FLOW("air",0,0.1,20,80,"Q")', "INVALID", "SPHERE_LOSS"),
        ('SPHERE_FLOW("air",5,0.05,20,80,"Q")', "OK", ""),
        ('PLATE_TEMP("air",0.05,1,1,20,200)', "OUTSIDE", "PLATE_LOSS"),
        ('BANK_FLOW("air",0.02,"inline",0.05,0.1,0.1,20,20,1,20,200,"Q")', "OUTSIDE", "buoyancy"),
        ('CYLINDER_FLOW("air",10,2e-6,0.001,20,200,"Q")', "NOTE", "Knudsen"),
        ('FLUID_PROP("air","rho",20,1.013)', "NOTE", "absolute and in Pa"),
        ("CF_PLATE(5)", "OUTSIDE", "no thin layer"),
        ('NU_CYLINDER(1e4,0.699,"hilpert")', "OK", ""),
        ('CD_SPHERE(4e5,"clift")', "NOTE", "48%"),
        ("NU_PLATE(0.7,1e6)", "OUTSIDE", "Re and Pr are exchanged"),
        ('CYLINDER_FLOW("air",8,100,1,10,110,"Q")', "OUTSIDE", "D is in mm"),
        ('CYLINDER_FLOW("water",1,0.02,1,20,333,"Q")', "OUTSIDE", "T_s is in K"),
        ('CYLINDER_FLOW("water",1,0.02,1,293,333,"Q")', "INVALID", "T_inf and T_s are in K"),
        ('FLUID_PROP("water","k",300)', "OUTSIDE", "T is in K"),
        ('CYLINDER_LOSS("air",0,0.1,1,20,0.9)', "INVALID", "Nothing heats"),
        ('CYLINDER_LOSS("air",1,0.1,1,20,0.9,80,,,"Q",,,,120)', "INVALID", "0° to 90°"),
        ('CYLINDER_LOSS("air",0,0.1,1,20,0,,,,"Q",,-1e6)', "INVALID", "absolute zero"),
        ('CYLINDER_LOSS("water",0,0.05,1,1,0,12,,,"Q")', "OUTSIDE", "densest"),
        ('CYLINDER_LOSS("water",1,0.05,1,1,0,12,,,"Q")', "OK", ""),
        ('CYLINDER_LOSS("water",0,0.05,1,20,0,130,,,"Q")', "OUTSIDE", "boiling"),
        ('CYLINDER_LOSS("air",0.01,0.1,1,20,0,80,,,"Q",,,,,"khan")', "OK", ""),  # Re is low, but free convection leads
        ('PLATE_LOSS("air",0,0.02,0.02,"up",20,0,30,,,"Q")', "OUTSIDE", "Ra = "),
        ('PLATE_LOSS("air",5,0.02,0.02,"up",20,0,30,,,"Q",,,,"mixed")', "OK", ""),
        ('NU_BANK(1e4,0.7,"inline",1,2,2,2,"esdu",0.7)', "OUTSIDE", "rows = 2"),
    ],
)
def test_status_and_reason(formula, status, mentions):
    result = evaluate(formula)
    assert (result["status"], mentions in result["reason"]) == (status, True), result["reason"]
    if "is in " in mentions or "exchanged" in mentions:
        assert result["reason"].find(mentions) < (result["reason"] + "extrapolate").rfind("extrapolate")


def test_the_accuracy_names_its_data():
    assert "6.5% from Roos and Willmarth" in x.CONV_INFO("CD_SPHERE", "clift", "accuracy")
    assert x.CONV_INFO("NU_CYLINDER", "hilpert", "accuracy") == "not stated"


COLD = """
import json, os, sys, scipy.optimize, xlconvect
from xlconvect.cells.catalogue import PHYSICS
xlconvect.FLUID_PROP("helium", "k", 20)  # the libraries are loaded, but no call below has been made
for name, args in json.load(sys.stdin):
    if os.fork() == 0:
        try:
            PHYSICS[name].results(args)
        except BaseException as error:
            print(name, args, repr(error), flush=True)
        os._exit(0)
    os.wait()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_every_function_and_method_as_the_first_call_of_a_process():
    usual = {"fluid": "air", "Re": 1e4, "D": 0.02, "S_T": 0.04, "S_L": 0.04, "T_s": 60.0, "T_in": 40.0, "rows": 10.0}
    calls = []
    for name, entry in PHYSICS.items():
        for method in entry.function.methods:
            given = {n: p.words[0] if p.words else 1.0 for n, p in entry.params.items() if not p.optional}
            given |= {n: usual[n] for n in entry.params if n in usual} | {"method": method}
            calls.append([name, [given.get(n) for n in entry.params]])
    done = run_process("-c", COLD, input=json.dumps(calls))
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
