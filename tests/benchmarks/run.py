"""Speed beside the peers, as ratios from one run: python -m tests.benchmarks.run"""

import os
import platform
import subprocess
import sys
import tempfile
from itertools import count, islice
from pathlib import Path

import ht
import ht.vectorized
import numpy as np
import xlsxwriter
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

import xlconvect as x
from tests.benchmarks import equipment, line_list
from tests.benchmarks.timing import best, process, row, speedup
from xlconvect.hosts.libreoffice import setup
from xlconvect.hosts.libreoffice.office import Office, program_folder

WITH_AVX512 = "X86_V4 AVX512_ICL AVX512_SPR"
PEER = """
import sys, formulas, ht
from formulas.functions import wrap_ufunc
formulas.get_functions()["NU_CYLINDER"] = wrap_ufunc(ht.Nu_cylinder_Churchill_Bernstein)
values = formulas.ExcelModel().loads(sys.argv[1]).finish().calculate()
assert sum(key.rpartition("!")[2].startswith("B") and v.value[0, 0] > 1 for key, v in values.items()) == 10000
"""


def book(path, rows, formula="=NU_CYLINDER(A{},0.71)"):
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        for index in range(rows):
            sheet.write_number(index, 0, 1000 + index)
            sheet.write_formula(index, 1, formula.format(index + 1), None, "")
    return path


def array_ratio():
    rng = np.random.default_rng(0)
    Re, Pr = rng.uniform(1e3, 1e5, 10**6), rng.uniform(0.7, 7, 10**6)
    return speedup(lambda: ht.vectorized.Nu_cylinder_Churchill_Bernstein(Re, Pr), lambda: x.NU_CYLINDER(Re, Pr))


def in_python():
    rng = np.random.default_rng(0)
    row("1,000,000 values, range checks on", f"{array_ratio():.0f}× faster than `ht.vectorized`", "10×")
    older = os.environ | {"NPY_DISABLE_CPU_FEATURES": WITH_AVX512}
    code = "from tests.benchmarks.run import array_ratio; print(array_ratio())"
    ratio = float(subprocess.check_output([sys.executable, "-c", code], env=older))
    row("the same, with NumPy's AVX-512 turned off", f"{ratio:.0f}× faster", "10×")

    calls, peer, mine = range(20_000), ht.Nu_external_cylinder, x.NU_CYLINDER
    ratio = speedup(
        lambda: [peer(6071.0, 0.7, Method="Churchill-Bernstein") for _ in calls],
        lambda: [mine(6071.0, 0.7, "churchill-bernstein") for _ in calls],
        rounds=30,
    )
    row("One scalar call, checks on", f"{1 / ratio:.1f}× the time of ht's dispatcher", "at most 4×")

    fresh = count(20, 1e-3)
    ratio = speedup(
        lambda: [PropsSI(k, "T", T + 273.15, "P", 101325, "Air") for T in islice(fresh, 300) for k in "DVLC"],
        lambda: [x.FLUID_PROP("air", k, T) for T in islice(fresh, 300) for k in ("rho", "mu", "k", "cp")],
        rounds=30,
    )
    row("ρ, μ, k and c_p of air at a new temperature", f"{ratio:.1f}× faster than four `PropsSI` calls", "20×")

    T_inf, T_s = rng.uniform(0, 40, 10_000), rng.uniform(50, 150, 10_000)

    def by_hand():
        for cold, hot in zip(T_inf.tolist(), T_s.tolist(), strict=True):
            rho, mu, k, cp = (PropsSI(key, "T", (cold + hot) / 2 + 273.15, "P", 101325, "Air") for key in "DVLC")
            yield ht.Nu_cylinder_Churchill_Bernstein(8 * 0.1 * rho / mu, mu * cp / k) * k * np.pi * (hot - cold)

    np.testing.assert_allclose(x.CYLINDER_FLOW("air", 8, 0.1, 1, T_inf, T_s, "Q"), list(by_hand()), rtol=1e-9)
    ratio = speedup(lambda: list(by_hand()), lambda: x.CYLINDER_FLOW("air", 8, 0.1, 1, T_inf, T_s, "Q"), rounds=3)
    row("10,000 `CYLINDER_FLOW` results", f"{ratio:.1f}× faster than a loop over `PropsSI` and ht", "12×")


def year_of_weather():
    rng = np.random.default_rng(0)
    wind, air = rng.uniform(0, 12, 8760), rng.uniform(-10, 30, 8760)
    D, area, R = 0.2143, np.pi * 0.2143, np.log(0.2143 / 0.1143) / (2 * np.pi * 0.045)

    def loss(T_s, V, T_inf):
        T = (T_s + T_inf) / 2 + 273.15
        keys = "D", "V", "L", "C", "isobaric_expansion_coefficient"
        rho, mu, k, cp, beta = (PropsSI(key, "T", T, "P", 101325, "Air") for key in keys)
        Gr, Pr = 9.80665 * beta * abs(T_s - T_inf) * D**3 * (rho / mu) ** 2, mu * cp / k
        forced, free = (
            ht.Nu_cylinder_Churchill_Bernstein(V * D * rho / mu, Pr),
            ht.Nu_horizontal_cylinder_Churchill_Chu(Pr, Gr),
        )
        h = (0.3 + ((forced - 0.3) ** 4 + (free - 0.3) ** 4) ** 0.25) * k / D
        return area * (h * (T_s - T_inf) + 0.3 * 5.670374419e-8 * ((T_s + 273.15) ** 4 - (T_inf + 273.15) ** 4))

    def by_hand():
        for V, T_inf in zip(wind.tolist(), air.tolist(), strict=True):
            yield (180 - brentq(lambda T, *rest: loss(T, *rest) - (180 - T) / R, T_inf, 180, (V, T_inf))) / R

    def ours():
        return x.CYLINDER_LOSS("air", wind, 0.1143, 1, air, 0.3, 180, 0.05, 0.045, "Q")

    np.testing.assert_allclose(ours()[:100], list(islice(by_hand(), 100)), rtol=1e-8)
    ratio = speedup(lambda: list(by_hand()), ours, rounds=1)
    row("8,760 `CYLINDER_LOSS` results, insulated", f"{ratio:.1f}× faster than `brentq`, `PropsSI` and ht", "5×")


def first_property():
    ratio = speedup(
        lambda: process("-c", "import CoolProp", repeats=1),
        lambda: process("-m", "xlconvect", "eval", '=FLUID_PROP("water","k",20)', repeats=1),
        rounds=5,
    )
    row("`eval` of one property, whole process", f"{ratio:.1f}× faster than importing CoolProp", "2.5×")


def workbooks(folder):
    small, large = book(folder / "small.xlsx", 10_000), book(folder / "large.xlsx", 100_000)
    (theirs, _), (calc, _) = process("-c", PEER, small, repeats=1), process("-m", "xlconvect", "calc", small)
    row("`calc` on 10,000 calls, whole process", f"{theirs / calc:.0f}× faster than `formulas` ({calc:.2f} s)", "15×")
    seconds, memory = process("-m", "xlconvect", "calc", large)
    row("`calc` on 100,000", f"{seconds / calc:.1f}× that time, {memory:.0f} MB", "at most 12×, 500 MB")
    unlike = book(folder / "unlike.xlsx", 100_000, "=NU_CYLINDER({},0.71)")
    slower, memory = process("-m", "xlconvect", "calc", unlike, repeats=1)
    row("`calc` on 100,000, no two alike", f"{slower / seconds:.1f}× a filled column, {memory:.0f} MB", "500 MB")
    audits = []
    for path in (small, large):
        process("-m", "xlconvect", "calc", path, "-o", path, "--force", repeats=1)
        audits.append(process("-m", "xlconvect", "audit", path, "--html", folder / "audit.html", "--force")[0])
    row("`audit --html` on 10,000 calls", f"{audits[0] / calc:.1f}× the time of `calc`", "at most 4×")
    row("`audit --html` on 100,000", f"{audits[1] / audits[0]:.1f}× that time", "linear")


def chain(path, rows):
    """A time-stepping sheet: each row takes a property at the temperature of the row above."""
    with xlsxwriter.Workbook(path) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_number("B1", 300)
        for above in range(1, rows + 1):
            sheet.write_formula(above, 0, f'=FLUID_PROP("air","k",B{above})*1000', None, "")
            sheet.write_formula(above, 1, f"=LUMPED_TEMP(0.2,B{above},20,A{above + 1},7800,460,0.01)", None, "")
    return path


def portable(folder):
    times = []
    for rows in (2_000, 20_000):
        path = chain(folder / "chain.xlsx", rows)
        times.append(process("-m", "xlconvect", "portable", path, "-o", folder / "copy.xlsx", "--force", repeats=1))
    (short, _), (long, memory) = times
    calc, _ = process("-m", "xlconvect", "calc", path, repeats=1)
    row("`portable` on a chain of 20,000 rows", f"{long / calc:.1f}× the time of `calc`, {memory:.0f} MB", "5×, 1 GB")
    row("the same, against 2,000 rows", f"{long / short:.1f}× that time", "linear")


def in_libreoffice(folder):
    setup.install(profile=folder / "profile")
    office, times = Office(folder / "profile"), []
    for formula in ("=A{}^0.5", "=NU_CYLINDER(A{},0.71)", "=org.xlconvect.Functions.NU_CYLINDER(A{},0.71)"):
        path = book(folder / "calc.xlsx", 10_000, formula)
        times.append(best(lambda path=path: office.convert("csv", folder, path), 2))
        assert float((folder / "calc.csv").read_text().split(",")[-1]) > 1
    forwarded, typed = ((seconds - times[0]) * 100 for seconds in times[1:])
    row(
        "One call in LibreOffice, over a native formula",
        f"{typed:.0f} µs as typed, {forwarded:.0f} µs through Basic",
        "–",
    )


if __name__ == "__main__":
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {x.CONV_VERSION()}\n")
    print("| Work | Measured | Target |\n|---|---|---|")
    in_python()
    year_of_weather()
    equipment.lines()
    equipment.coils()
    first_property()
    with tempfile.TemporaryDirectory() as scratch:
        workbooks(Path(scratch))
        portable(Path(scratch))
        line_list.full_list(Path(scratch))
        if program_folder():
            in_libreoffice(Path(scratch))
