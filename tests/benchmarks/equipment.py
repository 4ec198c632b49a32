"""The speed of whole lines and coils, beside the same job done with SciPy, CoolProp and ht."""

from itertools import count

import numpy as np

import xlconvect as x
from tests.benchmarks.timing import row, speedup
from tests.physics.line_by_hand import Line
from tests.physics.test_coils import a_coil, arguments
from tests.physics.test_lines import a_line

LINE_TOLERANCE = 1e-3  # the loosest power of ten at which solve_ivp and brentq come within 0.1%
COIL_TOLERANCE = 1e-6  # ours is 1e-9


def lines():
    jobs, fresh = [a_line(seed) for seed in range(1000)], count(1)

    def ours():
        nudge = next(fresh) * 1e-9  # so that no solution is remembered from the last round
        columns = Line(*map(np.array, zip(*jobs, strict=True)))
        return x.LINE_LOSS("air", **columns._replace(L=columns.L + nudge)._asdict(), output="Q")

    def by_hand():
        return [job.solved(LINE_TOLERANCE)["Q"] for job in jobs]

    exact = [job.solved()["Q"] for job in jobs[:30]]
    np.testing.assert_allclose(ours()[:30], exact, rtol=1e-3)
    np.testing.assert_allclose([job.solved(LINE_TOLERANCE)["Q"] for job in jobs[:30]], exact, rtol=1e-3)
    ratio = speedup(by_hand, ours, rounds=1)
    row("1,000 `LINE_LOSS` results", f"{ratio:.1f}× faster than `solve_ivp`, `brentq`, `PropsSI` and ht", "10×")


def coils():
    jobs, fresh = [a_coil(seed) for seed in range(1000)], count(1)
    calls = [arguments(job, output="Q", extrapolate=True) for job in jobs]

    def ours():
        nudge = next(fresh) * 1e-9
        return [x.COIL_FLOW(**call | {"V": call["V"] + nudge}) for call in calls]

    def by_hand():
        return [job.solved(COIL_TOLERANCE)["Q"] for job in jobs]

    np.testing.assert_allclose(ours(), by_hand(), rtol=1e-4)
    ratio = speedup(by_hand, ours, rounds=2)
    row("1,000 `COIL_FLOW` results", f"{ratio:.1f}× faster than a loop over `PropsSI` and ht", "5×")
