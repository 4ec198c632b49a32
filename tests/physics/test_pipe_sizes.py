"""PIPE_SIZE against fluids and the sizes in inches, in every way that a size is written."""

import pytest
from fluids.piping import schedule_lookup
from pytest import approx

import xlconvect as x
from xlconvect.physics.pipe_sizes import SCHEDULES

from .limits import reason


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_every_size_against_fluids(schedule):
    for inches, bore, outside, wall in zip(*schedule_lookup[schedule], strict=True):
        ours = [1000 * x.PIPE_SIZE(f"{inches} in", output, schedule) for output in ("OD", "wall", "ID")]
        # B36.19 rounds the 10.75 and 12.75 in of two sizes up to the next 0.1 mm, and B36.10 rounds them down.
        assert ours == approx([outside, wall, bore], abs=0.101 if "S" in schedule[1:] and inches in (10, 12) else 1e-6)


@pytest.mark.parametrize(
    ("inches", "spellings"),
    [
        (
            4.5,
            ["DN100", "dn 100", "DN-100", "100 DN", "NPS 4", "NPS4", "4 in", '4"', "4”", "4 inch", "4-inch", "4.0 in"],
        ),
        (4.5, ["100 NB", "100 mm NB", '4" NB', "4 NB", "IPS 4", "4 in. IPS", " DN\u00a0100 "]),
        (4.5, ["4“", "4 ins", 'Ø4"', '4" dia', "NW 100", "DN.100", "DN_100", "100 N.B.", 'DN100 (4")', 'DN 100 / 4"']),
        (1.9, ['1.1/2"', '1_1/2"', "NPS 1-1/2 (DN40)"]),
        (1.66, ["1-1/4", "1 1/4", "1¼", '1 ¼"', "1.25 in", "1,25 Zoll", "NPS 1–1/4", "DN32"]),
        (0.405, ["⅛", "1/8", "DN6", "0.125 in"]),
        (0.84, ["1/2", "½ in", ".5 in", "DN15"]),
        (6.625, ["6 in", "DN150"]),
        (48, ["48 in", "DN1200"]),
    ],
)
def test_spellings(inches, spellings):
    for size in spellings:
        assert x.PIPE_SIZE(size) == approx(inches * 0.0254, rel=2e-3), size


@pytest.mark.parametrize(
    "schedule",
    [
        40,
        40.0,
        "40",
        "Sch 40",
        "sch. 40",
        "Schedule 40",
        "std",
        "Standard",
        "40s",
        "S40",
        "S/40",
        "S-STD",
        "Std.",
        "STD WT",
        "sched 40",
    ],
)
def test_spellings_of_a_schedule(schedule):
    assert x.PIPE_SIZE("DN100", "wall", schedule) == approx(0.237 * 0.0254, rel=1e-3)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ((100,), '"DN100"'),
        (("100",), "DN or inches"),
        (("1.25",), "DN or inches"),
        (("20 NB",), "DN or inches"),
        (("100 mm",), "real diameter"),
        (("DN 4 in",), "mixes"),
        (("DN110",), "DN100 and DN125"),
        (("7 in",), "6 in and 8 in"),
        (("1/0",), "not a nominal size"),
        (("DN100 " * 500,), "not a nominal size"),
        (("DN100" + " " * 40 + "x",), "not a nominal size"),
        (('DN100 (3")',), "DN100 is 4 in"),
        (('11/2"',), "hyphen"),
        (("4 in Sch 40",), "third argument"),
        (("DN100", "ID"), "needs a schedule"),
        (("DN50", "wall", 120), "not made in schedule 120"),
    ],
)
def test_refusals(args, cause):
    why = reason(x.PIPE_SIZE, *args)
    assert why.startswith("INVALID")
    assert cause in why
