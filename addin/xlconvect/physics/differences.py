"""These functions give log-mean temperature differences, and the outlet temperature past an isothermal wall."""

from xlconvect.equations.limits import Require, valid
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.tree import Expr, absolute, exp, let, ln, where

from .declaring import definition

_NOISE = 1e-10  # K; a stream that keeps its temperature may still differ by rounding
_NEARLY_EQUAL = 1e-8  # for ends this close in ratio, the plain mean equals the log mean to rounding


def _log_mean(dT1: Expr, dT2: Expr, crossed: str) -> Expr:
    # In terms of r alone, its rounding cancels between r − 1 and ln r, so close ends lose no digits.
    r = let("r", dT1 / dT2)
    mean = where(absolute(r - 1) < _NEARLY_EQUAL, (dT1 + dT2) / 2, dT2 * (r - 1) / ln(r))
    return valid(where(dT1.equals(0) | dT2.equals(0), 0, mean), Require(dT1 * dT2 >= 0, crossed, dT2))


@definition(
    "LMTD(dT1, dT2)",
    "LMTD",
    Quantity("dT1", "Temperature difference at one end", "K", Domain.ANY),
    Quantity("dT2", "Temperature difference at the other end", "K", Domain.ANY),
)
def LMTD(dT1: Expr, dT2: Expr) -> Expr:
    """Log-mean of two temperature differences, (dT1 − dT2)/ln(dT1/dT2)."""
    return _log_mean(dT1, dT2, "has the opposite sign to dT1: the temperatures cross. Take both the same way round.")


@definition("LMTD_WALL(T_s, T_in, T_out)", "LMTD")
def LMTD_WALL(T_s: Expr, T_in: Expr, T_out: Expr) -> Expr:
    """Log-mean temperature difference from an isothermal wall to a stream."""
    dT1, dT2 = let("dT1", T_s - T_in), let("dT2", T_s - T_out)
    message = "is further from the wall's temperature than T_in is. Check that inlet and outlet are not swapped."
    mean = _log_mean(dT1, dT2, "(T_s − T_out) shows an outlet beyond the wall's temperature, which cannot happen.")
    return valid(mean, Require(absolute(dT2) - absolute(dT1) <= _NOISE, message, T_out))


def streams_keep_direction(Th_in: Expr, Th_out: Expr, Tc_in: Expr, Tc_out: Expr) -> list[Require]:
    return [
        Require(Th_out - Th_in <= _NOISE, "is above Th_in, but the hot side cannot warm.", Th_out),
        Require(Tc_in - Tc_out <= _NOISE, "is below Tc_in, but the cold side cannot cool.", Tc_out),
    ]


@definition("LMTD_HX(Th_in, Th_out, Tc_in, Tc_out, [flow])", "LMTD", choice("flow", "Flow", "counter", "parallel"))
def LMTD_HX(Th_in: Expr, Th_out: Expr, Tc_in: Expr, Tc_out: Expr, flow: str) -> Expr:
    """Log-mean temperature difference of a two-stream heat exchanger."""
    ends = (Th_in - Tc_out, Th_out - Tc_in) if flow == "counter" else (Th_in - Tc_in, Th_out - Tc_out)
    cross = f"is negative: the temperatures cross, which {flow} flow cannot do."
    return valid(
        _log_mean(let("dT1", ends[0]), let("dT2", ends[1]), cross),
        *streams_keep_direction(Th_in, Th_out, Tc_in, Tc_out),
        *(Require(end >= 0, cross, end) for end in ends),
    )


@definition("T_OUT(T_in, T_s, h, A, m_dot, cp)", "T_out")
def T_OUT(T_in: Expr, T_s: Expr, h: Expr, A: Expr, m_dot: Expr, cp: Expr) -> Expr:
    """Outlet temperature of a stream that passes an isothermal surface."""
    return T_s - (T_s - T_in) * exp(-h * A / (m_dot * cp))
