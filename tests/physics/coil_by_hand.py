"""Finned banks worked out without xlconvect: the sources' equations typed out, with CoolProp, ht and fluids."""

from math import hypot, log, pi, sqrt, tanh
from typing import NamedTuple

import fluids
import ht

from .line_by_hand import properties
from .test_tube import vdi


class Bank(NamedTuple):
    layout: str
    D: float
    S_T: float
    S_L: float
    t: float
    pitch: float
    k: float
    D_fin: float | None = None

    @property
    def areas(self):
        """The fins' area and the whole area of a metre, and the narrowest gap."""
        _, D, S_T, S_L, t, P, _, D_fin = self
        root = pi * D * (1 - t / P)
        if D_fin is None:
            fin = 2 * (S_T * S_L - pi * D**2 / 4) / P
            return fin, fin + root, (S_T - D) * (1 - t / P)
        fin, blocked = (pi * (D_fin**2 - D**2) / 2 + pi * D_fin * t) / P, D + (D_fin - D) * t / P
        diagonal = 2 * (hypot(S_T / 2, S_L) - blocked) if self.layout == "staggered" else S_T
        return fin, fin + root, min(S_T - blocked, diagonal)

    def nusselt(self, Re, Pr, rows):
        _, D, S_T, S_L, _, P, _, D_fin = self
        _, area, gap = self.areas
        if D_fin is not None:
            by_rows = [0.2, 0.33, 0.36, 0.38] if self.layout == "staggered" else [0.2, 0.2, 0.2, 0.22]
            return by_rows[min(rows, 4) - 1] * Re**0.6 * (area / (pi * D)) ** -0.15 * Pr ** (1 / 3)
        x, N, D_h = log(Re), min(rows, 6), 4 * gap * S_L / area
        if N == 1:
            j = 0.108 * Re**-0.29 * (S_T / S_L) ** (1.9 - 0.23 * x) * (P / D) ** -1.084 * (P / D_h) ** -0.786
            return j * (P / S_T) ** (-0.236 + 0.126 * x) * Re * Pr ** (1 / 3)
        j = 0.086 * Re ** (-0.361 - 0.042 * N / x + 0.158 * log(N * (P / D) ** 0.41)) * (P / S_T) ** -0.93
        j *= N ** (-1.224 - 0.076 * (S_L / D_h) ** 1.42 / x) * (P / D) ** (-0.083 + 0.058 * N / x)
        return j * (P / D_h) ** (-5.735 + 1.21 * log(Re / N)) * Re * Pr ** (1 / 3)

    def efficiency(self, h):
        if self.D_fin is not None:
            return ht.fin_efficiency_Kern_Kraus(self.D, self.D_fin + self.t, self.t, self.k, h)
        width = min(self.S_T, 2 * self.S_L)
        ratio = 1.27 * width * sqrt(hypot(self.S_T / 2, self.S_L) / width - 0.3) / self.D
        x = sqrt(2 * h / (self.k * self.t)) * self.D / 2 * (ratio - 1) * (1 + 0.35 * log(ratio))
        return tanh(x) / x

    def air_side(self, V, rows, columns, L, T_in, T_mean, fouling=0):
        """The capacity rate, and the conductance from the roots to the air."""
        fin, area, gap = self.areas
        (rho_in,), (mu, k, cp) = properties("air", T_in, 101325, "D"), properties("air", T_mean, 101325, *"VLC")
        h = self.nusselt(rho_in * V * self.S_T / gap * self.D / mu, mu * cp / k, rows) * k / self.D
        h = 1 / (1 / h + fouling)
        return rho_in * V * columns * self.S_T * L * cp, (
            area - fin * (1 - self.efficiency(h))
        ) * h * rows * columns * L


class Coil(NamedTuple):
    V: float
    bank: Bank
    rows: int
    columns: int
    L: float
    T_in: float
    fluid_i: str
    m_dot_i: float
    T_in_i: float
    D_i: float
    k_wall: float
    passes: int
    fouling: float = 0
    fouling_i: float = 0
    p_i: float = 5e5

    def effectiveness(self, UA, C, C_i):
        least, units = min(C, C_i), min(self.passes, self.rows)
        Cr, mixed = least / max(C, C_i), "crossflow, mixed Cmin" if C_i < C else "crossflow, mixed Cmax"
        unit = ht.effectiveness_from_NTU(UA / least / units, Cr, mixed if self.passes >= self.rows else "crossflow")
        x = ((1 - unit) / (1 - unit * Cr)) ** units
        return (1 - x) / (1 - Cr * x)

    def solved(self, tolerance=1e-8):
        length, in_tube = self.rows * self.columns * self.L, self.m_dot_i * self.passes / (self.rows * self.columns)
        bore, wall = pi * self.D_i * length, log(self.bank.D / self.D_i) / (2 * pi * self.k_wall * length)
        T_out, T_out_i, T_wall, Q, last_Q = self.T_in, self.T_in_i, self.T_in_i, 0, 1
        while abs(Q - last_Q) > tolerance * abs(Q):
            sizes, T_mean_i = (self.V, self.rows, self.columns, self.L), (self.T_in_i + T_out_i) / 2
            C, UA_o = self.bank.air_side(*sizes, self.T_in, (self.T_in + T_out) / 2, self.fouling)
            rho, mu, k, cp = properties(self.fluid_i, T_mean_i, self.p_i, *"DVLC")
            Re, Pr = 4 * in_tube / (pi * self.D_i * mu), mu * cp / k
            correction = (Pr / properties(self.fluid_i, T_wall, self.p_i, "Prandtl")[0]) ** 0.11 if rho > 100 else 1
            h_i = vdi(Re, Pr, self.D_i / self.L) * correction * k / self.D_i
            UA, C_i = 1 / (1 / UA_o + wall + (1 / h_i + self.fouling_i) / bore), self.m_dot_i * cp
            last_Q, Q = Q, self.effectiveness(UA, C, C_i) * min(C, C_i) * (self.T_in_i - self.T_in)
            T_out, T_out_i, T_wall = self.T_in + Q / C, self.T_in_i - Q / C_i, T_mean_i - Q / (h_i * bore)
        dP_i = 8 * fluids.Churchill_1977(Re, 0) * self.passes * self.L * in_tube**2 / (rho * pi**2 * self.D_i**5)
        return {"Q": Q, "T_out": T_out, "T_out_i": T_out_i, "UA": UA, "h_i": h_i, "Re_i": Re, "dP_i": dP_i}
