"""Fill the list of the sheet `line-list`, and work a row out without xlconvect."""

import random
from math import log, pi
from typing import NamedTuple

from scipy.optimize import brentq

from tests.physics.line_by_hand import surface_temperature
from tests.support import ROOT
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.patching import Edit, Patch

LIST = ROOT / "workbooks/line-list.xlsx"
TOP, ROWS, EXAMPLES = 7, 200, 7  # the first row on the sheet, and the counts of all rows and of those shipped filled
# Outside diameters from ASME B36.10M.
DIAMETERS = {"1/2": 0.0213, "1-1/4": 0.0422, "DN50": 0.0603, "NPS 4": 0.1143, "8 in": 0.2191, "DN600": 0.61}


class Row(NamedTuple):
    """The entries of a row, in the units that the sheet starts with."""

    tag: object = "Pipe"
    size: object = "DN50"
    length: object = 10
    T_in: object = 120
    thickness: object = 50
    k: object = 0.04
    emissivity: object = 0.3
    wind: object = None
    air: object = None

    def balance(self, V, T_inf, thickness=None):
        """The loss of a metre, and the surface temperature, behind some millimetres of insulation."""
        D = DIAMETERS[self.size]
        outside = D + 2e-3 * (self.thickness if thickness is None else thickness)
        R = log(outside / D) / (2 * pi * self.k)
        T_s = surface_temperature(V, outside, T_inf, self.emissivity, self.T_in, R)
        return (self.T_in - T_s) / R, T_s

    def loss(self, V=3, T_inf=5):
        weather = V if self.wind is None else self.wind, T_inf if self.air is None else self.air
        return self.length * self.balance(*weather)[0]

    def thickness_needed(self, T_warm=30, T_safe=60):
        return brentq(lambda thickness: self.balance(0, T_warm, thickness)[1] - T_safe, 0.01, 1000, xtol=1e-6)


BLANK = Row(*[None] * len(Row._fields))


def plant(count=ROWS):
    """Seeded rows, no two alike."""
    rng = random.Random(0)
    return [
        Row(f"P-{n}", rng.choice(list(DIAMETERS)), 5 + n, rng.uniform(70, 250), rng.uniform(80, 150), 0.04, 0.3)
        for n in range(count)
    ]


def filled(path, rows, cells=None, source=LIST):
    """Write the rows over the examples, and then any other cells of the sheet Lines, by (row, column)."""
    rows = [*rows, *[BLANK] * (EXAMPLES - len(rows))]
    entries = {(r, c): value for r, row in enumerate(rows, TOP) for c, value in enumerate(row, 2)}
    patch = Patch(open_book(source))
    for place, value in (entries | (cells or {})).items():
        patch.cells[Cell("Lines", *place)] = Edit(float(value) if type(value) is int else value)
    path.write_bytes(patch.saved(".xlsx"))
    return path
