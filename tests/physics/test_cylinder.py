"""Cylinders and bars: every band against ht or the source's equation, and every limit from both sides."""

import math

import ht
import pytest
from pytest import approx

import xlconvect as x

from .limits import NOTE, OK, OURS, OUTSIDE, across, assert_range, from_air, reason, status, strictly, with_margin

# Nu = C·Re^m·Pr^n, as (method, lowest Re, highest Re, C, m, n).
POWER_LAWS = [
    # Incropera et al., table 7.2.
    ("hilpert", 0.4, 4, 0.989, 0.330, 1 / 3),
    ("hilpert", 4, 40, 0.911, 0.385, 1 / 3),
    ("hilpert", 40, 4000, 0.683, 0.466, 1 / 3),
    ("hilpert", 4000, 40_000, 0.193, 0.618, 1 / 3),
    ("hilpert", 40_000, 400_000, 0.027, 0.805, 1 / 3),
    # Khan, Culham and Yovanovich: their own results, and the fits for air that they quote.
    ("khan", 40, 40_000, 0.593, 1 / 2, 1 / 3),
    ("khan-isoflux", 40, 40_000, 0.6321, 1 / 2, 1 / 3),
    ("morgan", 4, 40, 0.795, 0.384, 0),
    ("morgan", 40, 4000, 0.583, 0.471, 0),
    ("morgan", 4000, 40_000, 0.148, 0.633, 0),
    ("morgan", 40_000, 400_000, 0.0208, 0.814, 0),
    ("zukauskas-isoflux", 1000, 200_000, 0.29, 0.6, 0),
    ("sarma-sukhatme", 1200, 4700, 0.62, 0.505, 0),
]


@pytest.mark.parametrize(("method", "low", "high", "C", "m", "n"), POWER_LAWS)
def test_power_laws(method, low, high, C, m, n):
    for Re in across(low, high):
        assert x.NU_CYLINDER(Re, 0.72, method) == approx(C * Re**m * 0.72**n)


def test_zukauskas_in_each_band_of_Re_and_Pr():
    for low, high in ((1, 40), (40, 1e3), (1e3, 2e5), (2e5, 1e6)):
        for Re in (low * 1.001, high * 0.999):
            for Pr in (0.7, 10, 10.01, 500):
                assert x.NU_CYLINDER(Re, Pr, "zukauskas", 3) == approx(ht.Nu_cylinder_Zukauskas(Re, Pr, 3))


PEERS = {
    "churchill-bernstein": ht.Nu_cylinder_Churchill_Bernstein,
    "zukauskas": ht.Nu_cylinder_Zukauskas,
    "sanitjai-goldstein": ht.Nu_cylinder_Sanitjai_Goldstein,
    "fand": ht.Nu_cylinder_Fand,
    "mcadams": ht.Nu_cylinder_McAdams,
    "whitaker": lambda Re, Pr, *viscosities: ht.Nu_cylinder_Whitaker(Re, Pr, *viscosities) * Pr**0.1,  # ht has Pr^0.3
    "perkins-leppert-1962": ht.Nu_cylinder_Perkins_Leppert_1962,
    "perkins-leppert-1964": ht.Nu_cylinder_Perkins_Leppert_1964,
}
WITH_VISCOSITY = ["whitaker", "perkins-leppert-1962", "perkins-leppert-1964"]


@pytest.mark.parametrize("method", PEERS)
def test_against_ht(method):
    for Re in across(2e3, 9e4):
        assert x.NU_CYLINDER(Re, 5, method) == approx(PEERS[method](Re, 5))
        if method in WITH_VISCOSITY:
            assert x.NU_CYLINDER(Re, 5, method, mu_ratio=2) == approx(PEERS[method](Re, 5, 2, 1))


@pytest.mark.parametrize(("method", "missing"), [("zukauskas", "Pr_s"), *((m, "mu_ratio") for m in WITH_VISCOSITY)])
def test_a_missing_wall_correction_is_noted(method, missing):
    assert status(x.NU_CYLINDER, 1e4, 5, method) == NOTE
    assert missing in reason(x.NU_CYLINDER, 1e4, 5, method)


AIR = with_margin(0.68, 0.74, OURS)
WATER = [NOTE, 1, OK, 15, NOTE]
# The range of Re, the range of Pr, and other arguments that are inside their ranges.
RANGES = {
    "hilpert": (with_margin(0.4, 4e5), from_air(), {}),
    "zukauskas": (with_margin(1, 1e6), from_air(high=500), {"Pr_s": 1}),
    "morgan": (with_margin(4, 4e5), AIR, {}),
    "khan": (with_margin(40, 4e4), from_air(0.71), {}),
    "khan-isoflux": (with_margin(40, 4e4), from_air(0.71), {}),
    "zukauskas-isoflux": (with_margin(1e3, 2e5), AIR, {}),
    "sarma-sukhatme": (with_margin(1200, 4700), AIR, {}),
    "whitaker": (with_margin(1, 1e5), with_margin(0.67, 300), {"mu_ratio": 1}),
    "sanitjai-goldstein": (with_margin(2e3, 9e4), from_air(high=176), {}),
    "fand": (with_margin(0.1, 1e5), WATER, {"Pr": 5}),
    "mcadams": (with_margin(0.1, 1e5, OURS), WATER, {"Pr": 5}),
    "perkins-leppert-1962": (with_margin(40, 1e5), with_margin(1, 300), {"Pr": 5, "mu_ratio": 1}),
    "perkins-leppert-1964": (with_margin(2e3, 1.2e5), with_margin(1, 7), {"Pr": 5, "mu_ratio": 1}),
}


@pytest.mark.parametrize("method", RANGES)
def test_ranges(method):
    of_Re, of_Pr, others = RANGES[method]
    usual = {"Re": 3000, "Pr": 0.72, "method": method} | others
    assert_range(x.NU_CYLINDER, "Re", of_Re, **usual)
    assert_range(x.NU_CYLINDER, "Pr", of_Pr, **usual)


def test_churchill_and_bernstein_start_at_a_peclet_number_of_one_fifth():
    assert_range(x.NU_CYLINDER, "Re", with_margin(0.2 / 5, None), Pr=5)
    assert_range(x.NU_CYLINDER, "Re", with_margin(None, 1e7, OURS), Pr=5)


@pytest.mark.parametrize(("method", "low", "high"), [("whitaker", 0.25, 5.2), ("perkins-leppert-1962", 0.25, 4)])
def test_ranges_of_the_viscosity_ratio(method, low, high):
    assert_range(x.NU_CYLINDER, "mu_ratio", strictly(low, high), Re=1e4, Pr=5, method=method)


def test_the_range_of_Pr_for_water_is_marked_as_ours():
    assert "15†‡" in x.CONV_INFO("NU_CYLINDER", "fand", "range")


# Nu = C·Re^m·Pr^⅓, as (lowest Re, highest Re, C, m) for each band.
SECTIONS = {
    # Jakob's values, as in Çengel, table 7-1.
    "square": [(5000, 100_000, 0.102, 0.675)],
    "diamond": [(5000, 100_000, 0.246, 0.588)],
    "plate": [(4000, 15_000, 0.228, 0.731)],
    # Sparrow, Abraham and Tong, as in Incropera et al., 7th ed., table 7.3.
    "square-sparrow": [(5000, 60_000, 0.158, 0.66)],
    "diamond-sparrow": [(6000, 60_000, 0.304, 0.59)],
    "hexagon-face": [(5200, 20_400, 0.164, 0.638), (20_400, 105_000, 0.039, 0.78)],
    "hexagon-corner": [(4500, 90_700, 0.150, 0.638)],
    "plate-front": [(10_000, 50_000, 0.667, 0.500)],
    "plate-back": [(7000, 80_000, 0.191, 0.667)],
}


@pytest.mark.parametrize("shape", SECTIONS)
def test_bars(shape):
    bands = SECTIONS[shape]
    for low, high, C, m in bands:
        for Re in across(low, high):
            assert x.NU_NONCIRCULAR(Re, 0.7, shape) == approx(C * Re**m * 0.7 ** (1 / 3))
    assert_range(x.NU_NONCIRCULAR, "Re", with_margin(bands[0][0], bands[-1][1]), Pr=0.7, shape=shape)
    assert_range(x.NU_NONCIRCULAR, "Pr", with_margin(0.6, 1, OURS), Re=12_000, shape=shape)


def sucker_brauer(Re):
    """As in White, Viscous Fluid Flow."""
    return 1.18 + 6.8 * Re**-0.89 + 1.96 / math.sqrt(Re) - 4e-4 * Re / (1 + 3.64e-7 * Re * Re)


def sharpe(Re):
    """With the constants in full, as published in CylinderDragFits."""
    w = math.log10(Re)
    subcritical = 10 ** (1.0465189382830078 - 0.6989492360435040 * w) + 0.7044228755898569 + 0.0846501115443938 * w
    softened = math.log1p(math.exp(10 * (6.8020230357616764 - w))) / 10
    supercritical = 10 ** (-0.0823564417206403 - 0.4570690347113859 * softened)
    share = (1 + math.tanh(23.7460859935990563 * (w - 5.5766722118597247) / 2)) / 2
    return subcritical ** (1 - share) * supercritical**share


# The equation, its range of Re, and the status beyond it.
DRAG = {
    "sucker-brauer": (sucker_brauer, 1e-4, 2e5, OUTSIDE),
    "sharpe": (sharpe, 0.1, 1e7, OUTSIDE),
    "khan-friction": (lambda Re: 5.784 / math.sqrt(Re), 1, 2e5, OURS),
    "khan-pressure": (lambda Re: 1.152 + 1.26 / Re, 1, 2e5, OURS),
    "khan": (lambda Re: 5.784 / math.sqrt(Re) + 1.152 + 1.26 / Re, 1, 2e5, OURS),
}


@pytest.mark.parametrize("method", DRAG)
def test_drag(method):
    equation, low, high, beyond = DRAG[method]
    for Re in [*across(low, high), 2000, high / 25]:
        assert x.CD_CYLINDER(Re, method) == approx(equation(Re), rel=1e-6)  # Sharpe's constants are cut to 7 places
    assert_range(x.CD_CYLINDER, "Re", with_margin(low, high, beyond), method=method)
