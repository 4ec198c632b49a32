"""FLUID_DEFINE refuses a data sheet's slips and accepts real extremes. Typed tables hold rounded, typical figures."""

import random
from contextlib import suppress

import pytest

import xlconvect as x
from xlconvect.fluids.names import codes, fluid_named

COLUMNS = ("T", "rho", "mu", "k", "cp")
ORDINARY = {
    "oil": ([40, 60], [868, 856], [0.068, 0.029], [0.133, 0.131], [1920, 2000]),
    "water": ([20, 50, 80], [998, 988, 972], [1e-3, 5.5e-4, 3.5e-4], [0.598, 0.641, 0.667], [4184, 4181, 4197]),
    "hot water": ([100], [958], [2.8e-4], [0.677], [4216]),
    "glycol": ([0, 40], [1075, 1053], [0.008, 0.0021], [0.38, 0.40], [3200, 3410]),
    "air": ([0, 50, 100], [1.293, 1.092, 0.946], [1.72e-5, 1.96e-5, 2.19e-5], [0.0244, 0.0281, 0.0316], [1006] * 3),
    "R134a": ([0, 30], [1295, 1187], [2.67e-4, 1.83e-4], [0.092, 0.079], [1341, 1446]),
    "toluene": ([20, 60], [867, 829], [5.9e-4, 3.8e-4], [0.132, 0.121], [1690, 1820]),
    "dense CO2": ([20, 60], [19.1, 16.4], [1.48e-5, 1.67e-5], [0.0168, 0.0199], [920, 920]),
    "salt": ([300, 500], [1899, 1772], [3.3e-3, 1.3e-3], [0.5, 0.54], [1495, 1529]),
    "mercury": ([20, 100], [13546, 13350], [1.55e-3, 1.24e-3], [8.5, 9.5], [139, 137]),
}
EXTREME = {
    "sodium": ([100, 800], [927, 757], [6.9e-4, 1.65e-4], [87, 54], [1384, 1260]),
    "lithium": ([200, 800], [512, 454], [5.7e-4, 2.2e-4], [43, 60], [4340, 4160]),
    "NaK": ([20, 500], [868, 750], [9.4e-4, 1.8e-4], [22, 26], [970, 875]),
    "gallium": ([50], [6080], [1.9e-3], [30], [400]),
    "silver": ([1000], [9300], [3.8e-3], [177], [310]),
    "FLiBe": ([500, 700], [2035, 1938], [0.015, 0.0055], [1.1, 1.1], [2386, 2386]),
    "glycerol": ([-20, 20, 40], [1285, 1261, 1249], [134, 1.41, 0.28], [0.28] * 3, [2150, 2380, 2480]),
    "bitumen": ([25, 60, 135], [1020, 1000, 955], [1e5, 200, 0.4], [0.17, 0.16, 0.15], [1700, 1800, 2050]),
    "honey": ([0, 40], [1430, 1405], [600, 2], [0.49, 0.52], [2200, 2350]),
    "glass": ([1100, 1400], [2400, 2340], [400, 12], [20, 60], [1300, 1400]),
    "polyethylene": ([160, 220], [780, 745], [3000, 900], [0.24, 0.24], [2500, 2700]),
    "silicone": ([25, 100], [975, 910], [12, 3.5], [0.16, 0.15], [1500, 1600]),
    "polybutene": ([40, 100], [890, 855], [20, 0.55], [0.12, 0.115], [1950, 2200]),
    "CO2 at its peak": (
        [30, 34.6, 40],
        [702, 460, 278],
        [5.6e-5, 3.2e-5, 2.2e-5],
        [0.078, 0.09, 0.044],
        [5200, 35e3, 5e3],
    ),
    "saturated steam": (
        [100, 200, 300],
        [0.6, 7.9, 46],
        [1.2e-5, 1.6e-5, 2e-5],
        [0.025, 0.04, 0.07],
        [2080, 2990, 6220],
    ),
}
# Each slip has its column, what it does to a number, a word of the reason, and the tables that are given it.
SLIPS = [
    ("cp", lambda cp: cp / 1e3, "kJ/(kg·K)", ORDINARY),
    ("cp", lambda cp: cp / 4186.8, "Btu/(lb·°F)", ORDINARY),
    ("k", lambda k: k * 1e3, "mW/(m·K)", ORDINARY),
    ("rho", lambda rho: rho / 1e3, "g/cm³", ORDINARY.keys() - {"air", "dense CO2"}),
    ("rho", lambda rho: rho / 16.018, "lb/ft³", ["oil", "water", "R134a"]),
    ("mu", lambda mu: mu * 1e3, "cP", ORDINARY),
    ("mu", lambda mu: mu * 1e6, "µPa·s", ["air", "water", "R134a", "dense CO2"]),
    ("mu", lambda mu: mu / 860 * 1e6, "cSt", ["oil", "toluene"]),
    ("mu", lambda mu: mu / 860, "m²/s", ["oil", "toluene"]),
    ("T", lambda T: T + 273.15, "T in K", ["oil", "water", "glycol", "air"]),
    ("T", lambda T: T * 1.8 + 32, "°F", ["air"]),
]


def table(name):
    return dict(zip(COLUMNS, ORDINARY[name], strict=True))


def refusal(columns):
    with pytest.raises(x.ConvectError) as raised:
        x.FLUID_DEFINE(*columns.values())
    assert raised.value.status.name == "OUTSIDE"
    return str(raised.value)


@pytest.mark.parametrize(
    ("name", "column", "slip", "says"),
    [(name, column, slip, says) for column, slip, says, names in SLIPS for name in sorted(names)],
)
def test_a_column_in_another_unit_is_named(name, column, slip, says):
    columns = table(name)
    assert says in refusal(columns | {column: list(map(slip, columns[column]))}).partition("What to do")[2]


@pytest.mark.parametrize("name", ["oil", "water", "glycol", "air"])
@pytest.mark.parametrize(("one", "other"), [("mu", "k"), ("k", "cp"), ("rho", "mu"), ("rho", "k"), ("mu", "cp")])
def test_exchanged_columns_are_named(name, one, other):
    columns = table(name)
    assert f"{one} and {other} look exchanged" in refusal(columns | {one: columns[other], other: columns[one]})


def test_density_and_specific_heat_exchanged():
    oil = table("oil")
    assert "rho and cp look exchanged" in refusal(oil | {"rho": oil["cp"], "cp": oil["rho"]})


def test_a_whole_data_sheet_in_its_own_units():
    reason = refusal(table("oil") | {"rho": [0.868, 0.856], "mu": [68, 29], "cp": [1.92, 2.0]})
    assert all(hint in reason for hint in ("cp in kJ", "mu in cP", "rho in g/cm³"))


def test_one_row_in_another_unit_is_named():
    assert "mu = 29 Pa·s, in the row at T = 60" in refusal(table("oil") | {"mu": [0.068, 29]})


def test_a_number_with_its_unit_gets_no_hint_of_another():
    assert "kJ" not in refusal(table("oil") | {"cp": ["1.92 J/kgK", "2 J/kgK"]})


def test_stored_text_is_checked_too():
    with pytest.raises(x.ConvectError, match="kJ"):
        x.FLUID_PROP("table fluid [oil] T rho mu k cp: 40 868 0.068 0.133 1.92; 60 856 0.029 0.131 2", "k", 50)


def test_a_slip_that_a_real_fluid_could_match_is_a_note():
    check = x.CONV_CHECK("FLUID_DEFINE", 40, 868, 68, 0.133, 1920)
    assert check.startswith("NOTE") and "cP" in check


def test_one_row_of_a_fluorocarbon_in_centipoise_is_a_note():
    check = x.CONV_CHECK("FLUID_DEFINE", 25, 1510, 0.58, 0.069, 1183)
    assert check.startswith("NOTE") and "cP" in check


def test_one_row_of_an_oil_with_mu_and_k_exchanged_is_refused():
    with pytest.raises(x.ConvectError, match="mu and k look exchanged"):
        x.FLUID_DEFINE(40, 880, 0.14, 0.03, 1900)


def test_a_gel_is_believed_if_its_viscosity_states_its_unit():
    with pytest.raises(x.ConvectError, match="give mu as text with its unit"):
        x.FLUID_DEFINE([20, 40], [1000, 995], [1.2, 0.7], [0.59, 0.62], 4150)
    gel = x.FLUID_DEFINE([20, 40], [1000, 995], ["1.2 Pa·s", "700 cP"], [0.59, 0.62], 4150)
    assert x.FLUID_PROP(gel, "mu", 40) == pytest.approx(0.7)


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_table_has_no_remark(name):
    assert fluid_named(x.FLUID_DEFINE(*ORDINARY[name]))
    assert all(x.CONV_CHECK("FLUID_DEFINE", *row).startswith("OK") for row in zip(*ORDINARY[name], strict=True))


@pytest.mark.parametrize("name", EXTREME)
def test_a_real_extreme_is_accepted(name):
    T, rho, *_ = EXTREME[name]
    assert x.FLUID_PROP(x.FLUID_DEFINE(*EXTREME[name]), "rho", T[0]) == rho[0]


def tables_of(name, rng):
    """Yield tables of one phase each, from a vacuum to 300 bar."""
    fluid = fluid_named(name)
    for p in (10, 1e5, rng.uniform(2e5, 5e6), rng.uniform(5e6, 3e7)):
        with suppress(x.ConvectError):
            for span in fluid.spans(p):
                start = rng.uniform(span.low.T, span.high.T)
                step = min(rng.choice([5, 20, 100]), (span.high.T - start) / 4)
                rows = [(T, *fluid.state(T, p, span)[:4]) for T in (start + n * step for n in range(4))]
                if all(number > 0 for row in rows for number in row[1:]):
                    yield rows


def test_coolprops_own_fluids_are_accepted():
    rng, refused, count = random.Random(1), {}, 0
    liquids = [f"INCOMP::{code}" for code in codes("incompressible_list_pure") if not code.startswith("Food")]
    for name in [*codes("FluidsList"), *liquids, "steam", "seawater", "MEG-50%", "MPG-60%", "CaCl2 28%", "engine oil"]:
        for rows in tables_of(name, rng):
            count += 1
            try:
                x.FLUID_DEFINE(*zip(*rows, strict=True))
            except x.ConvectError as error:
                refused[name] = str(error)
    assert count > 400
    assert refused == {}
