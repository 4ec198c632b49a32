"""These formulas search for a root by a fixed number of secant steps.

From its value at 0, a balance changes nearly as a power of the unknown: the first for conduction, the fourth for
radiation. So the secants are drawn between logarithms, where that is a straight line. The unknown is `share` of the
`limit` on its side of 0, and `miss` is the logarithm of the change so far over the change that is needed.
"""

TRIALS = 10
UNKNOWN, BALANCE, GUESS, LIMIT = "_unknown", "_balance", "_guess", "_limit"  # steps of a program with a root
START = "_start"  # the balance with the unknown at 0
CONVERGED = "ABS(‹_balance›)<=1E-09*ABS(‹_start›)"
MAY_HAVE_ROOT = f"({CONVERGED})+(‹_unknown›<>‹_limit›)"

FIRST_SHARE = "IF(‹start›=0,0,MIN(1,ABS(‹guess›/‹limit›)))"
MISS = "IF(‹start›=0,0,LN(MAX(1-‹balance›/‹start›,0.01)))"
# The slope is bounded, so that a flat stretch cannot throw the search past the nearest root. At first it is 1.
_SLOPE = "IFERROR(MAX(0.1,MIN(5,(‹miss›-‹last_miss›)/LN(‹share›/‹last_share›))),1)"
NEXT_SHARE = f"MIN(1,‹share›*EXP(-‹miss›/{_SLOPE}))"
