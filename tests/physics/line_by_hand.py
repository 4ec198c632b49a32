"""A line's loss worked out without xlconvect: solve_ivp over brentq, with CoolProp's properties and ht's equations."""

from math import log, pi
from typing import NamedTuple

import fluids
import ht
from CoolProp.CoolProp import PropsSI
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from .test_tube import vdi

SIGMA = 5.670374419e-8


def properties(name, T, p, *keys):
    return [PropsSI(key, "T", T + 273.15, "P", p, name) for key in keys]


def surface_loss(V, D, T_inf, emissivity, T_s):
    """The heat that leaves a metre of a horizontal cylinder in air."""
    keys = "D", "V", "L", "C", "isobaric_expansion_coefficient"
    rho, mu, k, cp, beta = properties("air", (T_s + T_inf) / 2, 101325, *keys)
    Gr, Pr = 9.80665 * beta * abs(T_s - T_inf) * D**3 * (rho / mu) ** 2, mu * cp / k
    forced = ht.Nu_cylinder_Churchill_Bernstein(V * D * rho / mu, Pr)
    free = ht.Nu_horizontal_cylinder_Churchill_Chu(Pr, Gr)
    h = (0.3 + ((forced - 0.3) ** 4 + (free - 0.3) ** 4) ** 0.25) * k / D
    return pi * D * (h * (T_s - T_inf) + emissivity * SIGMA * ((T_s + 273.15) ** 4 - (T_inf + 273.15) ** 4))


def surface_temperature(V, D, T_inf, emissivity, T_in, R, xtol=1e-9):
    return brentq(lambda T: surface_loss(V, D, T_inf, emissivity, T) * R - (T_in - T), T_inf, T_in, xtol=xtol)


class Line(NamedTuple):
    V: float
    D: float
    L: float
    T_inf: float
    emissivity: float
    T_in: float
    fluid_i: str
    m_dot_i: float
    t_wall: float
    k_wall: float
    thickness: float
    k: float
    p_i: float

    def solved(self, rtol=1e-7):
        bore, outside = self.D - 2 * self.t_wall, self.D + 2 * self.thickness
        layers = (log(self.D / bore) / self.k_wall + log(outside / self.D) / self.k) / (2 * pi)

        def station(T):
            rho, mu, k, cp = properties(self.fluid_i, T, self.p_i, *"DVLC")
            Re = 4 * self.m_dot_i / (pi * bore * mu)
            h = vdi(Re, mu * cp / k, bore / self.L) * k / bore
            R = layers + 1 / (h * pi * bore)
            T_s = surface_temperature(self.V, outside, self.T_inf, self.emissivity, T, R, xtol=rtol)
            gradient = 8 * fluids.Churchill_1977(Re, 0) * self.m_dot_i**2 / (rho * pi**2 * bore**5)
            return {"q": (T - T_s) / R, "cp": cp, "gradient": gradient, "T_s": T_s, "Re": Re, "h": h}

        def slopes(_, state):
            here = station(state[0] + self.T_inf)
            return -here["q"] / (self.m_dot_i * here["cp"]), here["q"], here["gradient"]

        marched = solve_ivp(slopes, (0, self.L), [self.T_in - self.T_inf, 0, 0], rtol=rtol, atol=rtol)
        excess, Q, dP = marched.y[:, -1]
        inlet, outlet = station(self.T_in), station(self.T_inf + excess)
        ends = {"T_s_in": inlet["T_s"], "T_s_out": outlet["T_s"], "Re_i": inlet["Re"], "h_i": inlet["h"]}
        return {"T_out": self.T_inf + excess, "Q": Q, "dP": dP, **ends}
