"""Solve the laminar layer around a cylinder by the von Kármán–Pohlhausen method (Khan, Culham and Yovanovich).

The model is solved in c = cos θ, where its singularities at 0° and 90° cancel.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from xlconvect.equations.limits import Require, valid
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.roots import root
from xlconvect.equations.tree import PI, THIRD, Expr, let, sin, solved, sqrt, where

from .cylinder import khan_range
from .declaring import FILM, Relation
from .sources import KHAN

_DEGREE = 96  # Chebyshev series of this degree match the roots to 1e-12


def _walz(c: Any) -> Any:
    """Return K/cos θ = 0.47·∫sin⁵ζ dζ / sin⁶θ, with the integral in closed form."""
    return 0.47 * (8 + 9 * c + 3 * c**2) / (15 * (1 + c) ** 3)


def _momentum(lam: Any) -> Any:
    """Return the momentum thickness over the thickness, for the quartic profile."""
    return (37 / 5 - lam / 15 - lam**2 / 144) / 63


class _Model(NamedTuple):
    separation: float  # degrees
    shape: Callable[[float], Any]  # λ(c)
    mean_shear: Callable[[float], Any]  # the mean of λ + 12 from c to 1


@cache
def _model() -> _Model:
    import numpy as np
    from numpy.polynomial import Chebyshev, legendre

    def solve(c: float) -> float:
        return root(lambda lam: lam * _momentum(lam) ** 2 - c * _walz(c), -13, 12)

    c_separation = root(lambda c: c * _walz(c) + 12 * _momentum(-12) ** 2, -0.9, 0)
    shape = Chebyshev.interpolate(np.vectorize(solve), _DEGREE, [c_separation, 1])
    nodes, weights = legendre.leggauss(_DEGREE)
    mean = np.vectorize(lambda c: weights @ shape(c + (1 - c) * (nodes + 1) / 2) / 2 + 12)
    return _Model(math.degrees(math.acos(c_separation)), shape, Chebyshev.interpolate(mean, _DEGREE, [c_separation, 1]))


def _lam(theta: float) -> float:
    lam = float(_model().shape(math.cos(math.radians(theta))))
    return lam if lam > -12 + 1e-10 else -12.0  # a cube root would blow rounding noise up into a Nu at separation


def _lam_over_cos(theta: float) -> float:
    return float(_walz(math.cos(math.radians(theta))) / _momentum(_lam(theta)) ** 2)


def _shear_integral(theta: float) -> float:
    c = math.cos(math.radians(theta))
    return float(_model().mean_shear(c)) / (1 + c)


_SEPARATION = solved("separation", lambda: _model().separation)
_THETA_S = let("theta_s", _SEPARATION)
_NOTATION = """
    lam(θ) is the λ that solves λ·(37/5 − λ/15 − λ²/144)²/3969 = 0.47·cos θ·∫sin⁵ζ dζ/sin⁶θ, from 0 to θ;
    lam_over_cos is λ/cos θ; separation is at λ = −12."""


def _parts(theta: Expr) -> tuple[Expr, Expr]:
    return let("λ", solved("lam", _lam, theta)), let("s", solved("lam_over_cos", _lam_over_cos, theta))


def _attached(theta: Expr) -> Require:
    message = "is past separation, where the model has no value. Keep it up to THETA_SEPARATION(), about 107.7°."
    return Require(theta <= _THETA_S, message, theta)


THETA_SEPARATION = Relation(
    "THETA_SEPARATION()",
    Quantity("theta", "Angle of separation", "°", Domain.ANGLE),
    "Angle from the front of a cylinder at which its laminar layer separates." + _NOTATION,
)
THETA_SEPARATION.only_method(KHAN)(lambda: _SEPARATION)

CF_CYLINDER_LOCAL = Relation(
    "CF_CYLINDER_LOCAL(theta, Re, [extrapolate])",
    "Cf",
    "Local friction coefficient around a cylinder; 0 past separation." + _NOTATION,
    properties=FILM,
)


@CF_CYLINDER_LOCAL.only_method(KHAN)
def _friction(theta: Expr, Re: Expr) -> Expr:
    lam, s = _parts(theta)
    return valid(
        where(theta < _THETA_S, 4 * (lam + 12) * sin(theta * PI / 180) / (3 * sqrt(s * Re)), 0), *khan_range(Re)
    )


NU_CYLINDER_LOCAL = Relation(
    "NU_CYLINDER_LOCAL(theta, Re, Pr, [wall], [extrapolate])",
    "Nu",
    "Local Nusselt number around a cylinder, up to separation."
    + _NOTATION
    + "\n    shear_integral is ∫(λ + 12)·sin ζ dζ/sin²θ, from 0 to θ.",
    properties=FILM,
)


@NU_CYLINDER_LOCAL.only_method(KHAN)
def _heat(theta: Expr, Re: Expr, Pr: Expr, wall: str) -> Expr:
    lam, s = _parts(theta)
    # The equation uses 1/G, since G itself is infinite at separation.
    if wall == "isothermal":
        inverse = (lam + 12) ** 2 / (22.5 * sqrt(s) * solved("shear_integral", _shear_integral, theta))
    else:
        radians = let("t", theta * PI / 180)
        inverse = (lam + 12) * let("r", where(theta > 0, sin(radians) / radians, 1)) / (11.25 * sqrt(s))
    return valid(1.5 * Re**0.5 * Pr**THIRD * inverse**THIRD, _attached(theta), *khan_range(Re, Pr))


BL_CYLINDER = Relation(
    "BL_CYLINDER(theta, Re, [quantity], [extrapolate])",
    Quantity("value", "Thickness over D, or λ", domain=Domain.ANY),
    "Boundary layer around a cylinder: a thickness over D, or the shape parameter λ." + _NOTATION,
    choice("quantity", "What to return", "thickness", "displacement", "momentum", "lambda"),
    properties=FILM,
)


@BL_CYLINDER.only_method(KHAN)
def _layer(theta: Expr, Re: Expr, quantity: str) -> Expr:
    lam, s = _parts(theta)
    delta = let("δ", sqrt(s / (4 * Re)))
    value = {
        "thickness": delta,
        "displacement": delta * (3 - lam / 12) / 10,
        "momentum": delta * _momentum(lam),
        "lambda": lam,
    }[quantity]
    return valid(value, _attached(theta), *khan_range(Re))
