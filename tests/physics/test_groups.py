"""Groups, definitions and analogies, against fluids or arithmetic that can be done in the head."""

import fluids
import pytest
from pytest import approx

import xlconvect as x

from .limits import OURS, assert_range, assert_statuses, with_margin


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (x.REYNOLDS, (3, 0.2, 1.5e-5), fluids.Reynolds(V=3, D=0.2, nu=1.5e-5)),
        (x.REYNOLDS, (0, 0.2, 1.5e-5), 0),
        (x.PRANDTL, (1e-3, 4180, 0.6), fluids.Prandtl(mu=1e-3, Cp=4180, k=0.6)),
        (x.PECLET, (2000, 7), 14_000),
        (x.NUSSELT, (50, 0.2, 0.025), fluids.Nusselt(h=50, L=0.2, k=0.025)),
        (x.H_FROM_NU, (400, 0.2, 0.025), 50),
        (x.BIOT, (50, 0.2, 40), fluids.Biot(h=50, L=0.2, k=40)),
        (x.STANTON, (70, 2000, 7), 0.005),
        (x.T_FILM, (80, 20), 50),
        (x.Q_CONV, (50, 3, 80, 20), 9000),
        (x.DRAG_FORCE, (0.4, 1.2, 10, 3), 72),
        (x.SHEAR_STRESS, (0.004, 1.2, 10), 0.24),
        (x.NU_POWER_LAW, (1e4, 8, 0.3, 0.5), 60),
        (x.NU_POWER_LAW, (1e4, 16, 0.3, 0.5, 0.25), 60),
        (x.H_AVG_RATIO, (0.8,), 1.25),
        # Chilton and Colburn: Cf/2 = St·Pr^⅔. Reynolds: Cf/2 = St.
        (x.CF_ANALOGY, (400, 1e5, 8), 0.004),
        (x.NU_ANALOGY, (0.004, 1e5, 8), 400),
        (x.CF_ANALOGY, (160, 1e5, 0.8, "reynolds"), 0.004),
        (x.NU_ANALOGY, (0.004, 1e5, 0.8, "reynolds"), 160),
    ],
)
def test_definitions(function, arguments, expected):
    assert function(*arguments) == approx(expected)


def test_a_definition_has_its_help():
    assert x.REYNOLDS.__doc__.startswith("Reynolds number")


@pytest.mark.parametrize(
    ("method", "expected"), [("colburn", with_margin(0.6, 60)), ("reynolds", with_margin(0.7, 1.3, OURS))]
)
def test_ranges_of_the_analogies(method, expected):
    assert_range(x.CF_ANALOGY, "Pr", expected, Nu=400, Re=1e5, method=method)
    assert_range(x.NU_ANALOGY, "Pr", expected, Cf=0.004, Re=1e5, method=method)


REGIMES = {
    "plate": ["laminar", 5e5, "turbulent"],
    "cylinder": [
        *("creeping", 1, "attached", 10, "separated", 90),
        *("vortex shedding", 1000, "subcritical", 2e5, "supercritical"),
    ],
    "sphere": ["creeping", 1, "intermediate", 1000, "subcritical", 2e5, "supercritical"],
}


@pytest.mark.parametrize("geometry", REGIMES)
def test_regimes(geometry):
    assert_statuses(lambda Re: x.FLOW_REGIME(geometry, Re), REGIMES[geometry])
