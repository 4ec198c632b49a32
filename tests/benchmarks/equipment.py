"""The speed of whole lines, beside the same job done with SciPy, CoolProp and ht."""

from itertools import count

import numpy as np

import xlconvect as x
from tests.benchmarks.timing import row, speedup
from tests.physics.line_by_hand import Line
from tests.physics.test_lines import a_line

LINE_TOLERANCE = 1e-3  # the loosest power of ten at which solve_ivp and brentq come within 0.1%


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
