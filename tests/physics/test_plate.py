"""The flat plate: every band against ht or the source's equation, and every limit from both sides.

Unless another source is named, the equations are those of Incropera et al., section 7.2.
"""

from math import cbrt, hypot, sqrt

import ht
import pytest
from pytest import approx
from scipy.optimize import brentq

import xlconvect as x

from .limits import INVALID, NOTE, OK, OURS, OUTSIDE, across, assert_range, status, strictly, with_margin

LAMINAR, TURBULENT = (1e4, 5e5), (5e5, 1e8)  # spans of Re
ISOFLUX, EARLY = {"wall": "isoflux"}, {"Re_crit": 2e5}


def power_law(C, m):
    return lambda Re, Pr: C * Re**m * cbrt(Pr)


def laminar_run(Re_crit):
    return 0.037 * Re_crit ** (4 / 5) - 0.664 * sqrt(Re_crit)


def mixed_isoflux(Re, Pr):
    """The wall's excess temperature varies as x/Nu_x, and this Nu is on its mean."""
    laminar = 5e5**1.5 / 1.5 / 0.453
    turbulent = (Re**1.2 - 5e5**1.2) / 1.2 / 0.0308
    return cbrt(Pr) * Re * Re / (laminar + turbulent)


def mills(Re, Pr, Re_crit=1e5):
    """Mills, Heat Transfer."""
    return 0.664 * sqrt(Re_crit) * cbrt(Pr) + 0.036 * Pr**0.43 * (Re**0.8 - Re_crit**0.8)


def churchill_ozoe(C, Pr_0):
    return lambda Re, Pr: C * sqrt(Re) * cbrt(Pr) / (1 + cbrt(Pr_0 / Pr) ** 2) ** (1 / 4)


def gnielinski(Re, Pr):
    return hypot(ht.Nu_horizontal_plate_laminar_Baehr(Re, Pr), ht.Nu_horizontal_plate_turbulent_Schlichting(Re, Pr))


# (function, method, other arguments, span of Re, equation). An isoflux mean is on the wall's mean excess temperature,
# so it is the local value times 2 − m.
HEAT = [
    *((x.NU_PLATE, method, {}, LAMINAR, power_law(0.664, 0.5)) for method in ("mixed", "laminar")),
    *((x.NU_PLATE, method, ISOFLUX, LAMINAR, power_law(0.6795, 0.5)) for method in ("mixed", "laminar")),
    (x.NU_PLATE, "mixed", {}, TURBULENT, lambda Re, Pr: (0.037 * Re**0.8 - 871) * cbrt(Pr)),
    (x.NU_PLATE, "mixed", EARLY, (2e5, 1e8), lambda Re, Pr: (0.037 * Re**0.8 - laminar_run(2e5)) * cbrt(Pr)),
    (x.NU_PLATE, "mixed", ISOFLUX, TURBULENT, mixed_isoflux),
    (x.NU_PLATE, "turbulent", {}, TURBULENT, power_law(0.037, 0.8)),
    (x.NU_PLATE, "turbulent", ISOFLUX, TURBULENT, power_law(0.03696, 0.8)),
    (x.NU_PLATE, "kreith", {}, TURBULENT, ht.Nu_horizontal_plate_turbulent_Kreith),
    (x.NU_PLATE, "mills", {}, (1e4, 1e5), power_law(0.664, 0.5)),
    (x.NU_PLATE, "mills", {}, (1e5, 1e8), mills),
    (x.NU_PLATE, "mills", EARLY, (2e5, 1e8), lambda Re, Pr: mills(Re, Pr, 2e5)),
    (x.NU_PLATE, "liquid-metal", {}, LAMINAR, lambda Re, Pr: 1.128 * sqrt(Re * Pr)),
    (x.NU_PLATE, "liquid-metal", ISOFLUX, LAMINAR, lambda Re, Pr: 1.329 * sqrt(Re * Pr)),
    (x.NU_PLATE, "churchill-ozoe", {}, LAMINAR, ht.Nu_horizontal_plate_laminar_Churchill_Ozoe),
    (x.NU_PLATE, "churchill-ozoe", ISOFLUX, LAMINAR, churchill_ozoe(0.69555, 0.0207)),
    (x.NU_PLATE, "gnielinski", {}, (10, 1e7), gnielinski),
    *((x.NU_PLATE_LOCAL, method, {}, LAMINAR, power_law(0.332, 0.5)) for method in ("mixed", "laminar")),
    *((x.NU_PLATE_LOCAL, method, ISOFLUX, LAMINAR, power_law(0.453, 0.5)) for method in ("mixed", "laminar")),
    *((x.NU_PLATE_LOCAL, method, {}, TURBULENT, power_law(0.0296, 0.8)) for method in ("mixed", "turbulent")),
    *((x.NU_PLATE_LOCAL, method, ISOFLUX, TURBULENT, power_law(0.0308, 0.8)) for method in ("mixed", "turbulent")),
    (x.NU_PLATE_LOCAL, "kreith", {}, TURBULENT, power_law(0.0288, 0.8)),
    (x.NU_PLATE_LOCAL, "liquid-metal", {}, LAMINAR, lambda Re, Pr: 0.564 * sqrt(Re * Pr)),
    (x.NU_PLATE_LOCAL, "liquid-metal", ISOFLUX, LAMINAR, lambda Re, Pr: 0.886 * sqrt(Re * Pr)),
    (x.NU_PLATE_LOCAL, "churchill-ozoe", {}, LAMINAR, churchill_ozoe(0.3387, 0.0468)),
    (x.NU_PLATE_LOCAL, "churchill-ozoe", ISOFLUX, LAMINAR, churchill_ozoe(0.4637, 0.0207)),
]


@pytest.mark.parametrize(("function", "method", "others", "span", "equation"), HEAT)
def test_heat_transfer(function, method, others, span, equation):
    Pr = 0.02 if method == "liquid-metal" else 5
    for Re in across(*span):
        assert function(Re, Pr, method, **others) == approx(equation(Re, Pr), rel=1e-10)


def test_an_unheated_start():
    start = 0.3
    laminar, turbulent = 1 - start ** (3 / 4), 1 - start ** (9 / 10)
    for method, Re, m, mean, isothermal, isoflux, on_mean, on_local in (
        ("laminar", 1e5, 0.5, 0.664, 0.332, 0.453, laminar ** (2 / 3), laminar ** (-1 / 3)),
        ("turbulent", 2e6, 0.8, 0.037, 0.0296, 0.0308, turbulent ** (8 / 9), turbulent ** (-1 / 9)),
    ):
        scale = Re**m * cbrt(5)
        assert x.NU_PLATE_UNHEATED(Re, 5, start, method) == approx(mean * scale * on_mean / (1 - start))
        assert x.NU_PLATE_UNHEATED_LOCAL(Re, 5, start, method) == approx(isothermal * scale * on_local)
        assert x.NU_PLATE_UNHEATED_LOCAL(Re, 5, start, method, "isoflux") == approx(isoflux * scale * on_local)


# (function, methods, other arguments, span of Re, equation). The thicknesses are at x = 2 m, and those with 4.91 and
# 0.38 are Çengel's.
AT_X, THERMAL = {"x": 2}, {"x": 2, "Pr": 8}
LAYERS = [
    (x.CF_PLATE, ["mixed", "laminar"], {}, LAMINAR, lambda Re: 1.328 / sqrt(Re)),
    (x.CF_PLATE, ["mixed"], {}, TURBULENT, lambda Re: 0.074 * Re**-0.2 - 1742 / Re),
    (x.CF_PLATE, ["mixed"], EARLY, (2e5, 1e8), lambda Re: 0.074 * Re**-0.2 - 2 * laminar_run(2e5) / Re),
    (x.CF_PLATE, ["turbulent"], {}, TURBULENT, lambda Re: 0.074 * Re**-0.2),
    (x.CF_PLATE_LOCAL, ["mixed", "laminar"], {}, LAMINAR, lambda Re: 0.664 / sqrt(Re)),
    (x.CF_PLATE_LOCAL, ["mixed", "turbulent"], {}, TURBULENT, lambda Re: 0.0592 * Re**-0.2),
    (x.BL_THICKNESS, ["mixed", "laminar"], AT_X, LAMINAR, lambda Re: 2 * 4.91 / sqrt(Re)),
    (x.BL_THICKNESS, ["mixed", "turbulent"], AT_X, TURBULENT, lambda Re: 2 * 0.38 * Re**-0.2),
    (x.BL_THICKNESS, ["incropera"], AT_X, LAMINAR, lambda Re: 2 * 5 / sqrt(Re)),
    (x.BL_THICKNESS, ["incropera"], AT_X, TURBULENT, lambda Re: 2 * 0.37 * Re**-0.2),
    (x.BL_THICKNESS_THERMAL, ["mixed", "laminar"], THERMAL, LAMINAR, lambda Re: 2 * 4.91 / sqrt(Re) / cbrt(8)),
    (x.BL_THICKNESS_THERMAL, ["mixed", "turbulent"], THERMAL, TURBULENT, lambda Re: 2 * 0.38 * Re**-0.2),
    (x.BL_THICKNESS_THERMAL, ["incropera"], THERMAL, LAMINAR, lambda Re: 2 * 5 / sqrt(Re) / cbrt(8)),
    (x.BL_THICKNESS_THERMAL, ["incropera"], THERMAL, TURBULENT, lambda Re: 2 * 0.37 * Re**-0.2),
]


@pytest.mark.parametrize(("function", "methods", "others", "span", "equation"), LAYERS)
def test_friction_and_thickness(function, methods, others, span, equation):
    for method in methods:
        for Re in across(*span):
            assert function(Re=Re, method=method, **others) == approx(equation(Re), rel=1e-10)


UP_TO_TRANSITION = with_margin(None, 5e5)
UP_TO_THE_TOP = [OK, 1e7, NOTE, 1.05e8, OUTSIDE]  # some texts stop at 1e7, and the rest at 1e8
TRIPPED = [NOTE, 5e5, *UP_TO_THE_TOP]
LAYER_RANGES = {"laminar": UP_TO_TRANSITION, "turbulent": TRIPPED, "mixed": UP_TO_THE_TOP}
# (function, other arguments, range of Re by method)
RE_RANGES = [
    *(
        (function, {"Pr": 5}, LAYER_RANGES | {"kreith": TRIPPED, "churchill-ozoe": with_margin(100 / 5, 5e5)})
        for function in (x.NU_PLATE, x.NU_PLATE_LOCAL)
    ),
    (x.NU_PLATE, {"Pr": 5}, {"mills": with_margin(None, 1e8, OURS)}),
    (x.NU_PLATE, {"Pr": 0.02}, {"liquid-metal": with_margin(100 / 0.02, 5e5)}),  # from Pe 100
    (x.NU_PLATE_LOCAL, {"Pr": 0.02}, {"liquid-metal": with_margin(100 / 0.02, 5e5)}),
    (x.CF_PLATE, {}, LAYER_RANGES),
    (x.CF_PLATE_LOCAL, {}, LAYER_RANGES),
    (x.BL_THICKNESS, AT_X, LAYER_RANGES | {"incropera": UP_TO_THE_TOP}),
    (x.BL_THICKNESS_THERMAL, THERMAL, LAYER_RANGES | {"incropera": UP_TO_THE_TOP}),
]


@pytest.mark.parametrize(("function", "others", "ranges"), RE_RANGES)
def test_ranges_of_Re_and_of_transition(function, others, ranges):
    for method, expected in ranges.items():
        assert_range(function, "Re", expected, method=method, **others)
        Re = 5e6 if method in ("turbulent", "kreith") else 5e4
        assert_range(function, "Re_crit", strictly(1e5, 3e6), Re=Re, method=method, **others)


def test_a_laminar_range_ends_at_the_transition_that_is_given():
    assert_range(x.NU_PLATE, "Re", with_margin(None, 2e5), Pr=5, method="laminar", Re_crit=2e5)
    assert_range(x.NU_PLATE, "Re", [NOTE, 2e5, OK], Pr=5, method="turbulent", Re_crit=2e5)


def test_a_mean_needs_a_thin_layer_and_a_local_value_does_not():
    for method in ("mixed", "laminar", "mills", "churchill-ozoe"):
        assert_range(x.NU_PLATE, "Re", with_margin(10, None, OURS), Pr=50, method=method)
    for method in ("mixed", "laminar"):
        assert_range(x.CF_PLATE, "Re", with_margin(10, None, OURS), method=method)
        assert status(x.NU_PLATE_LOCAL, 5, 50, method) == OK


@pytest.mark.parametrize(
    ("function", "others"),
    [
        *((function, {"Pr": 5, "method": "kreith"}) for function in (x.NU_PLATE, x.NU_PLATE_LOCAL)),
        *(
            (function, {"Pr": 5, "method": "turbulent", "wall": wall})
            for function in (x.NU_PLATE, x.NU_PLATE_LOCAL)
            for wall in ("isothermal", "isoflux")
        ),
        *((function, {"method": "turbulent"}) for function in (x.CF_PLATE, x.CF_PLATE_LOCAL)),
        (x.NU_PLATE_UNHEATED, {"Pr": 5, "xi_ratio": 0, "method": "turbulent"}),
        (x.NU_PLATE_UNHEATED_LOCAL, {"Pr": 5, "xi_ratio": 0, "method": "turbulent", "wall": "isoflux"}),
    ],
)
def test_a_turbulent_layer_is_refused_where_it_gives_less_than_a_laminar_one(function, others):
    def excess(Re):
        return function(Re, **others, extrapolate=True) - function(Re, **others | {"method": "laminar"})

    crossing = brentq(excess, 100, 1e5)
    assert [status(function, Re, **others) for Re in (crossing - 1e-3, crossing + 1)] == [OURS, NOTE]


def test_gnielinskis_range():
    assert_range(x.NU_PLATE, "Re", with_margin(10, 1e7), Pr=5, method="gnielinski")
    assert_range(x.NU_PLATE, "Pr", with_margin(0.6, 2000), Re=1e5, method="gnielinski")


@pytest.mark.parametrize(
    ("method", "Re", "low", "high"),
    [
        ("mixed", 1e5, 0.6, None),
        ("mixed", 2e6, 0.6, 60),
        ("laminar", 1e5, 0.6, None),
        ("turbulent", 2e6, 0.6, 60),
        ("kreith", 2e6, 0.6, 60),
        ("liquid-metal", 1e5, None, 0.05),
    ],
)
def test_ranges_of_Pr(method, Re, low, high):
    for function in (x.NU_PLATE, x.NU_PLATE_LOCAL):
        assert_range(function, "Pr", with_margin(low, high), Re=Re, method=method)
        assert high or status(function, Re, 1000, method) == OK


def test_further_ranges_of_Pr():
    assert_range(x.NU_PLATE, "Pr", with_margin(0.5, None), Re=2e6, method="mills")
    assert_range(x.BL_THICKNESS_THERMAL, "Pr", with_margin(0.6, None), x=2, Re=1e5)
    assert_range(x.BL_THICKNESS_THERMAL, "Pr", [NOTE, 0.6, OK], x=2, Re=2e6)
    assert "0.6†‡" in x.CONV_INFO("BL_THICKNESS_THERMAL", "turbulent", "range")


@pytest.mark.parametrize("function", [x.NU_PLATE_UNHEATED, x.NU_PLATE_UNHEATED_LOCAL])
def test_ranges_with_an_unheated_start(function):
    for method, Re, highest_Pr in (("laminar", 1e5, None), ("turbulent", 2e6, 60)):
        usual = {"Re": Re, "Pr": 5, "xi_ratio": 0.3, "method": method}
        assert_range(function, "Re", LAYER_RANGES[method], **usual)
        assert_range(function, "Pr", with_margin(0.6, highest_Pr), **usual)
        assert_range(function, "xi_ratio", [INVALID, 0, OK, 1, INVALID], **usual)


def test_only_turbulent_friction_claims_agreement_with_measurements():
    assert "Schultz-Grunow" in x.CONV_INFO("CF_PLATE_LOCAL", "turbulent", "accuracy")
    assert x.CONV_INFO("CF_PLATE_LOCAL", "laminar", "accuracy") == "not stated"
