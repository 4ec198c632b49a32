"""Find the roots of balances that may have steps and several solutions."""

import math
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import NamedTuple

_STEP_TOLERANCE = 1e-12  # a step is located to this relative width, which is the rounding that comparisons forgive


def root(f: Callable[[float], float], a: float, b: float, tolerance: float = 1e-15) -> float:
    """Return the root of a continuous function that changes sign between a and b, to rounding."""
    from scipy.optimize import brentq

    def residual(x: float) -> float:
        value = f(x)
        if math.isnan(value):
            raise ArithmeticError("the balance has no value")
        return value

    # brentq insists on an absolute tolerance above 0, but only the relative one is wanted.
    return float(brentq(residual, a, b, xtol=1e-300, rtol=tolerance, maxiter=2000, disp=False))


class Trial(NamedTuple):
    residual: float
    piece: Hashable  # names the smooth piece of the balance that the trial fell in


class Crossing(NamedTuple):
    x: float
    in_step: bool = False  # the residual jumps over 0 there


def first_crossing(balance: Callable[[float], Trial], grid: Iterable[float]) -> Crossing | None:
    """Return the lowest x at which a residual reaches 0 from below, searched for along a rising grid."""
    search = _Search(balance)
    points = iter(grid)
    passed = [next(points)]  # the points so far in the present piece
    if search.residual(passed[0]) >= 0:
        return Crossing(passed[0])
    for x in points:
        while search.trial(x).piece != search.trial(passed[-1]).piece:
            before, after = search.step_between(passed[-1], x)
            if found := search.smooth_crossing(passed, before):
                return found
            if search.residual(after) >= 0:
                return Crossing(before, in_step=True)
            passed = [after]
        if found := search.smooth_crossing(passed, x):
            return found
        passed.append(x)
    return None


class _Search:
    def __init__(self, balance: Callable[[float], Trial]) -> None:
        self.trial = cache(balance)

    def residual(self, x: float) -> float:
        return self.trial(x).residual

    def step_between(self, before: float, after: float) -> tuple[float, float]:
        """Return the two sides of the step at which the piece of `before` ends."""
        piece = self.trial(before).piece
        while after - before > _STEP_TOLERANCE * after:
            middle = (before + after) / 2
            if not before < middle < after:
                break
            if self.trial(middle).piece == piece:
                before = middle
            else:
                after = middle
        return before, after

    def smooth_crossing(self, passed: list[float], x: float) -> Crossing | None:
        """Find a root, if there is one, between the points passed and x, all of which are in one piece."""
        last = passed[-1]
        if self.residual(x) >= 0:
            return Crossing(root(self.residual, last, x))
        start = passed[-2] if len(passed) > 1 else last
        if self.residual(x) < self.residual(last) >= self.residual(start):  # a hump may reach 0 between points
            from scipy.optimize import minimize_scalar

            top = float(minimize_scalar(lambda t: -self.residual(float(t)), bounds=(start, x), method="bounded").x)
            if self.residual(top) >= 0:
                return Crossing(root(self.residual, start, top))
        return None
