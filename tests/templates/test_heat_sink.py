"""The design sheet for a heat sink, against the stored cases and a root found by SciPy."""

import json
import re

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x
from tests.support import ROOT
from tests.templates.test_checks import FOR_FORMULAS
from xlconvect.templates import template

CASES = [case for case in json.loads((ROOT / "tests/data/finned.json").read_text()) if "_SINK(" in case["formula"]]
GIVEN, PINS = {"supply": "given flow"}, {"fins": "pins"}
IN_SI = {"m³/h": 1 / 3600, "cfm": 0.3048**3 / 60, "L/s": 1e-3, "Pa": 1, "mmH2O": 9.80665, "inH2O": 249.089}
LENGTHS = [given for given in template.load("heat-sink").inputs if given.unit == "m"]


def fan(*points):
    padded = [*points, *[("", "")] * (6 - len(points))]
    return {
        f"{name}_{i}": value
        for i, point in enumerate(padded, 1)
        for name, value in zip(("flow", "p"), point, strict=True)
    }


def sink(r, flow, output):
    sizes = r["W_base"], r["L_base"], r["H_fin"]
    rest = {"k": r["k_sink"], "T_in": r["T_in"], "Q": r["Q_dot"], "t_base": r["H_base"], "A_source": 0.03**2}
    rest |= {"output": output, "extrapolate": True}
    if r["fins"] == "plates":
        return x.PLATE_SINK("air", flow, *sizes, r["t_fin"], r["N_fins"], **rest)
    return x.PIN_SINK("air", flow, r["layout"], *sizes, r["D_pin"], r["N_L"], r["N_T"], **rest)


def test_the_stored_cases_at_a_given_flow(calc):
    plates = calc("heat-sink", **GIVEN)
    sizes = {"L_base": 0.06, "N_L": 9, "N_T": 9, "W_source_entered": "", "L_source_entered": ""}
    pins = calc("heat-sink", **GIVEN, **PINS, **sizes, flow_set=0.008, T_in=25, Q_dot=50)
    across_the_base = 50 * 0.005 / (200 * 0.06**2)  # the stored case has no base
    found = [plates["R_sink"], plates["p_drop"], pins["T_base"] - across_the_base, pins["p_drop"]]
    assert found == approx([case["expected"] for case in CASES], rel=1e-3)
    assert [plates["R_whole"], plates["p_plates"], pins["p_pins"]] == approx([found[0], found[1], found[3]])
    assert pins["R_whole"] == approx(pins["R_sink"])


@pytest.mark.parametrize(
    "settings",
    [
        {},
        PINS,
        PINS | {"layout": "inline", "flows_in": "cfm"},
        {"N_fins": 40, "flows_in": "L/s"},  # a dense sink on a large fan, so the flow is far from the first trial
        {"flows_in": "cfm", "pressures_in": "inH2O"}
        | fan((0, 0.2), (5, 0.12), (9, 0.12), (12, 0.1), (16, 0.04), (18, 0)),
        {"pressures_in": "mmH2O"} | fan((5, 4), (25, 1)),
    ],
)
def test_the_fan_meets_the_sink(calc, settings):
    r = calc("heat-sink", **settings)
    typed = [(r[f"flow_{i}"], r[f"p_{i}"]) for i in range(1, 7) if isinstance(r[f"p_{i}"], float)]
    flows, pressures = (np.array(typed) * [IN_SI[r["flows_in"]], IN_SI[r["pressures_in"]]]).T
    flow = brentq(lambda flow: np.interp(flow, flows, pressures) - sink(r, flow, "dP"), 3e-4, flows[-1])
    assert [r["flow"], r["p_drop"], r["T_base"]] == approx([flow, sink(r, flow, "dP"), sink(r, flow, "T_base")], 1e-3)
    assert r["verdict"].startswith("OK")


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"flow_3": 5}, "INVALID: point 3 of the fan's curve is out of order"),
        ({"p_4": 40}, "INVALID: point 4 of the fan's curve is out of order"),
        ({"p_2": ""}, "INVALID: point 2 of the fan's curve is half filled"),
        ({"flow_2": "", "p_2": ""}, "INVALID: point 3 of the fan's curve follows a blank"),
        (fan((0, 60)), "INVALID: the fan's curve has fewer than 2 points"),
        (fan((0, 60), (10, 50)), "OUTSIDE: the curves do not meet. At its last point"),
        (fan((30, 15), (36, 0)), "OUTSIDE: the curves do not meet. At its first point"),
        ({"flows_in": "m³/s"}, "OUTSIDE: the fan's greatest flow .* flows_in"),
        ({"pressures_in": "mmH2O", "flows_in": "cfm"}, "OUTSIDE: Re .* raise N_fins or give a lower flow"),
        (PINS | {"N_T": 6}, r"OUTSIDE: .* pitches of 1\.25 to 3"),
        ({"N_fins": 60}, "INVALID: the fins fill the whole width"),
        (fan((0, 3), (1, 0)) | {"N_fins": 40}, "OUTSIDE: .* too weak for Q_dot"),
    ],
)
def test_no_flow_is_given_unless_it_is_found(shown, settings, verdict):
    cell = shown("heat-sink", **settings)
    assert re.match(verdict, cell("verdict"))
    assert [cell(name)[0] for name in ("flow", "T_base", "p_drop")] == ["#"] * 3
    assert not FOR_FORMULAS.search(cell("verdict") + cell("xlc_reasons"))


@pytest.mark.parametrize(
    ("settings", "unused"),
    [
        ({}, {"D_pin_entered": "", "N_L": 0, "N_T": "", "layout": "", "flow_set_entered": ""}),
        (PINS | GIVEN, {"t_fin": 3, "N_fins": "", "flow_2": "", "p_3": 900, "flows_in": ""}),
    ],
)
def test_what_is_not_used_is_quiet(calc, settings, unused):
    r = calc("heat-sink", **settings, **unused)
    assert (r["T_base"], r["verdict"][:2]) == (calc("heat-sink", **settings)["T_base"], "OK")


@pytest.mark.parametrize("given", LENGTHS, ids=lambda given: given.name)
def test_a_length_in_metres_is_caught(shown, given):
    kind = PINS if given.name == "D_pin" else {}
    verdict = shown("heat-sink", **kind, **{f"{given.name}_entered": given.value})("verdict")
    assert re.match(rf"OUTSIDE: .*\({given.name}\) is below .* If it is in m,", verdict)


@pytest.mark.parametrize("settings", [{"N_T": 6}, {"layout": "inline", "N_L": 6}])
def test_a_pressure_drop_out_of_range_spares_the_base_at_a_given_flow(calc, settings):
    r = calc("heat-sink", **GIVEN, **PINS, **settings)
    assert (r["p_drop"], r["T_base"]) == ("n/a", approx(sink(r, 0.005, "T_base")))
    assert r["verdict"].startswith("NOTE: p_pins is not given")


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"W_source": 0.005, "L_source": 0.08}, "NOTE: the source is a strip"),
        ({"W_source_entered": "", "L_source": 0.01}, "NOTE: the source is a strip"),
        ({"W_source": 0.02, "L_source": 0.04}, "OK"),
        ({"L_base": 0.2, "W_source_entered": "", "L_source_entered": ""}, "OK"),
        ({"p": 80000}, "NOTE: the air is thinner"),
        (GIVEN | {"p": 80000}, "OK"),
    ],
)
def test_an_assumption_that_may_not_hold_is_noted(calc, settings, verdict):
    assert calc("heat-sink", **settings)["verdict"].startswith(verdict)


def test_a_source_must_fit_the_base(shown):
    assert shown("heat-sink", W_source=0.07)("verdict").startswith("INVALID: the source is wider")
