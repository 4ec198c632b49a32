"""Seeded calls of the whole problems, and copies with changed inputs."""

import re
from functools import cache

from pytest import approx

from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Error
from xlconvect.engine import calculation as calculating
from xlconvect.engine.saving import store_values
from xlconvect.engine.settings import apply_settings
from xlconvect.physics.problems.problem import Problem
from xlconvect.physics.problems.remark_codes import RemarkCode
from xlconvect.portable.converting import make_portable
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.patching import Patch

PROBLEMS = [each for each in CATALOGUE.values() if isinstance(each.function, Problem) and each.function.has_native_form]
# Temperatures and speeds, a little past what each fluid and its correlations allow.
FLUIDS = {
    "air": ((-40, 400), (0.2, 120)),
    "water": ((1, 103), (0.02, 4)),
    "seawater": ((1, 103), (0.02, 4)),
    "engine oil": ((5, 160), (0.05, 6)),
}
IN_A_STEP = '"water",0.33,0.1,1,10,17250,"hilpert"'  # of CYLINDER_TEMP: Q jumps over this at Re 4e4
# The Bessel functions' arguments run from 1e-7 to 3e4, and the series' over all that the add-in allows.
EXTREMES = [
    *(("FIN_ANNULAR", [h, 0.02, 0.06, 0.001, 200.0]) for h in (1e-11, 1e-8, 0.01, 50.0, 1e5, 1e8, 1e11)),
    *(("HX_EFFECTIVENESS", [N, Cr, "cross"]) for N in (1e-6, 30.0, 57.0, 900.0, 1e6) for Cr in (0.0, 0.9, 1.0)),
]


@cache
def _copy_of(source):
    return make_portable(open_book(source), ".xlsx")


def portable(source, target):
    copy = _copy_of(source)
    assert copy.warnings == []
    target.write_bytes(copy.data)
    return target


def changed(source, target, settings, calculate=False):
    patch = Patch(open_book(source))
    inputs = apply_settings(patch, settings)
    if calculate:
        store_values(patch, calculating.calculate(patch.book, calculating.Options(changed=inputs)))
    target.write_bytes(patch.saved(".xlsx"))
    return target


def status(value):
    """A native check gives the same status, but cannot put the numbers into its reason."""
    return re.sub(r"(?s)(NOTE|OUTSIDE|INVALID): .*", r"\1", value) if isinstance(value, str) else value


def problem_arguments(entry, fluid, rng):
    def between(low, high):
        return float(f"{low * (high / low) ** rng.random():.4g}")

    temperatures, speeds = FLUIDS[fluid]
    D, is_air = between(0.004, 0.3), fluid == "air"
    values = {name: round(rng.uniform(*temperatures), 2) for name in ("T_inf", "T_s", "T_in", "T_surr")}
    values |= {"fluid": fluid, "V": between(*speeds), "D": D, "L": between(0.1, 4), "W": between(0.1, 2)}
    values |= {"S_T": D * between(1.2, 3), "S_L": D * between(1.2, 3), "columns": 8.0, "rows": rng.randint(1, 22) + 0.0}
    values |= {"emissivity": between(0.1, 1) * is_air, "thickness": between(0.002, 0.1), "k": between(0.03, 1)}
    values |= {"R_in": between(1e-3, 1), "q_in": between(10, 3000), "angle": between(20, 90)}
    values |= {"Q": rng.choice([1, 1, -0.2]) * between(0.3, 100) * (1 if is_air else 20)}
    values |= {"m_dot": D**2 * values["V"] * (1 if is_air else 800), "R_out": between(1e-3, 1), "roughness": D / 1000}
    values |= {name: rng.choice(param.words) for name, param in entry.params.items() if param.words}
    values["extrapolate"] = rng.random() < 0.4
    if rng.random() < 0.3:
        values["method"] = None
    if entry.name.endswith("_SINK"):
        W, L, H = between(0.04, 0.12), between(0.04, 0.12), between(0.015, 0.05)
        values |= {"W": W, "L": L, "H": H, "t": between(4e-4, 0.003), "n": rng.randint(10, 22) + 0.0}
        values |= {"D": between(0.002, 0.005), "rows": rng.randint(4, 10) + 0.0, "k": between(20, 400)}
        values |= {"flow": W * H * between(0.5, 8) * (1 if is_air else 0.03), "t_base": between(0.002, 0.01)}
        values |= {"A_source": W * L * between(0.05, 1.1), "Q": values["Q"] * (1 if is_air else 0.2)}
        values |= dict.fromkeys(name for name in ("t_base", "A_source") if rng.random() < 0.3)
    if entry.name == "TUBE_FLOW":
        values |= dict.fromkeys(name for name in ("R_out", "roughness") if rng.random() < 0.5)
    if entry.name.endswith("_LOSS"):
        values["V"] *= rng.random() < 0.75
        for group in (["thickness", "k"], ["R_in"], ["q_in"], ["T_surr"], ["angle"]):
            values |= dict.fromkeys(group if rng.random() < 0.5 else [])
        values |= dict.fromkeys(["T_in", "thickness", "k", "R_in"] if rng.random() < 0.2 else [])
    return [values.get(name) for name in entry.params]


def like_the_product(entry, args, rel):
    """What a cell must equal. A temperature is judged by its distance from the fluid's."""
    value = entry.scalar_result(args).value
    if not isinstance(value, float):
        return value.code if isinstance(value, Error) else status(value)
    named = dict(zip(entry.params, args, strict=True))
    if entry.name.endswith("_TEMP") or str(named.get("output")).startswith("T_"):
        return approx(value, abs=rel * abs(value - named[entry.function.inlet]) + 1e-9)
    return approx(value, rel=rel, abs=1e-9 if entry in PROBLEMS else 0)


def is_in_a_step(entry, args):
    """The balance has no root there, only a jump between two bands."""
    whole = [None if name == "output" else arg for name, arg in zip(entry.params, args, strict=True)]
    try:
        remarks = entry.function.run(entry.read(whole)).remarks
    except ValueError:
        return False
    return any(remark.code == RemarkCode.BETWEEN_BANDS for remark in remarks)
