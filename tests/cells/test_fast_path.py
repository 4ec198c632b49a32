"""The fast path gives what the full reading of a call gives, or else nothing."""

import random

import pytest

from tests.portable.support import FLUIDS, problem_arguments
from xlconvect.cells.catalogue import CATALOGUE

ODD_NUMBERS = [-1.0, 0.0, 0, 3, True, float("inf"), float("nan"), "2", None]


def agreeing(entry, calls):
    """Count the calls that took the fast path."""
    taken = [(args, value) for args in calls if (value := entry.fast_value(args)) is not None]
    for args, value in taken:
        assert value == pytest.approx(entry.scalar_result(args).value, rel=1e-14), args
    return len(taken)


@pytest.mark.parametrize("name", ["PLATE_FLOW", "CYLINDER_FLOW", "SPHERE_FLOW"])
def test_whole_problems(name):
    rng, entry = random.Random(name), CATALOGUE[name]
    calls = [problem_arguments(entry, fluid, rng) for fluid in FLUIDS for _ in range(40)]
    for args in calls[::2]:
        args[list(entry.params).index(rng.choice(entry.function.numbers))] = rng.choice(ODD_NUMBERS)
    assert agreeing(entry, calls) > 15


def test_properties():
    rng, entry = random.Random(1), CATALOGUE["FLUID_PROP"]
    calls = [
        [fluid, name, rng.choice([rng.uniform(-50, 250)] * 9 + ODD_NUMBERS), rng.choice([None] * 9 + ODD_NUMBERS)]
        for fluid in ("air", "water", "MEG-30%", "engine oil", "Neon")
        for name in entry.params["property"].words
        for _ in range(10)
    ]
    assert agreeing(entry, calls) > 50
