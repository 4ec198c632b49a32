"""What the tests need to work out whole problems without xlconvect: CoolProp for properties, ht for equations."""

from functools import cache
from math import sqrt
from typing import NamedTuple

import fluids
import ht
from CoolProp.CoolProp import PropsSI
from pytest import approx

from .test_sphere import whitaker


class Fluid(NamedTuple):
    rho: float
    mu: float
    k: float
    cp: float
    Pr: float
    beta: float

    def reynolds(self, V, length):
        return fluids.Reynolds(V=V, D=length, rho=self.rho, mu=self.mu)

    def grashof(self, dT, length):
        return fluids.Grashof(L=length, beta=abs(self.beta), T1=dT, rho=self.rho, mu=self.mu)


@cache
def fluid_at(name, T, p=101_325):
    keys = ["D", "V", "L", "C", "PRANDTL", "ISOBARIC_EXPANSION_COEFFICIENT"]
    return Fluid(*map(float, PropsSI(keys, "T", T + 273.15, "P", p, name)))


def speed_of_sound(name, T):
    return PropsSI("A", "T", T + 273.15, "P", 101_325, name)


class Forced(NamedTuple):
    T_ref: float
    fluid: Fluid
    Re: float
    Nu: float
    h: float
    Nu_0: float  # what is left of Nu in still fluid


def forced(body, name, V, size, T_inf, T_s, p=101_325):
    """Forced convection by the body's default method."""
    T_ref = T_inf if body == "sphere" else (T_s + T_inf) / 2
    fluid = fluid_at(name, T_ref, p)
    Re = fluid.reynolds(V, size)
    if body == "sphere":
        Nu, Nu_0 = whitaker(Re, fluid.Pr, fluid.mu / fluid_at(name, T_s, p).mu), 2
    elif body == "cylinder":
        Nu, Nu_0 = ht.Nu_cylinder_Churchill_Bernstein(Re, fluid.Pr), 0.3
    else:
        Nu, Nu_0 = (0.664 * sqrt(Re) if Re <= 5e5 else 0.037 * Re**0.8 - 871) * fluid.Pr ** (1 / 3), 0
    return Forced(T_ref, fluid, Re, Nu, Nu * fluid.k / size, Nu_0)


FREE = {
    "cylinder": ht.Nu_horizontal_cylinder_Churchill_Chu,
    "sphere": ht.Nu_sphere_Churchill,
    "plate": ht.Nu_vertical_plate_Churchill,
}
EXPONENT = {"cylinder": 4, "sphere": 4, "plate": 3}  # of Churchill's rule, for a vertical plate


def churchills_rule(h_forced, h_free, n, h_0_forced=0, h_0_free=0):
    """Conduction into still fluid is counted once. It differs between the parts if their conductivities do."""
    return h_0_free + ((h_forced - h_0_forced) ** n + (h_free - h_0_free) ** n) ** (1 / n)


def assert_outputs(rows, expected):
    """`rows` is a whole problem's table, and `expected` some of its outputs by name."""
    outputs = {name: value for name, value, _ in rows}
    for name, value in expected.items():
        assert outputs[name] == (value if isinstance(value, str) else approx(value, abs=1e-9, rel=1e-6)), name
