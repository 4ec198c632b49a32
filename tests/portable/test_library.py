"""The library of LAMBDAs, run by two other engines against the product."""

import random
import re

import numpy as np
import pytest
from lxml import etree
from pytest import approx

import xlconvect as x
from tests.support import LIBRARY, MIXED, close, equations, parts, samples, saved_values
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Error
from xlconvect.equations.tree import Number, comparisons_in, name_of
from xlconvect.portable.library import definitions, generating
from xlconvect.portable.operands import constant

from .engines import Formulon, by_ironcalc
from .support import EXTREMES, FLUIDS, IN_A_STEP, PROBLEMS, is_in_a_step, like_the_product, problem_arguments, status

pytestmark = pytest.mark.xdist_group("library")
# All are in Excel 2024.
FUNCTIONS = """
ASINH COSH EXACT FIND MID SINH SUMPRODUCT _xlfn.NUMBERVALUE _xlfn.GAMMA.DIST
ABS CHOOSE COLUMNS EXP HLOOKUP IF IFERROR INDEX INT ISBLANK ISERROR ISNUMBER LEFT LN LOG10 MATCH MAX MIN NA OR PI SIN
SQRT SUBSTITUTE SUM TANH TRIM _xlfn.ISOMITTED _xlfn.LAMBDA _xlfn.LET _xlfn.MAKEARRAY _xlfn.MAP
"""


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    return Formulon(LIBRARY, tmp_path_factory.mktemp("library") / "library.xlsx")


def formula(name, args):
    return f"={name}({','.join('' if arg is None else constant(arg) for arg in args)})"


def closed_form_calls(rng, count):
    """Seeded calls of every case, and one on each side of each band's edge and each limit."""
    for entry, words, form in (case.values for case in equations() if case.values[2].has_closed_form):
        calls = samples(entry, words, form, rng, count)
        tests = [test for tree in (form.tree, form.better_than(1)) for test in comparisons_in(tree)]
        edges = {(name_of(test.left), test.right.value) for test in tests if isinstance(test.right, Number)}
        for name, edge in sorted(edge for edge in edges if edge[0] in form.inputs):
            calls += [
                [edge * k if n == name else a for n, a in zip(entry.params, calls[0], strict=True)] for k in (1, 1.001)
            ]
        for args in calls:
            for i, (name, param) in enumerate(entry.params.items()):
                if name == "extrapolate":
                    args[i] = rng.random() < 0.3
                elif param.optional and rng.random() < 0.15:
                    args[i] = None
                elif isinstance(args[i], float):
                    args[i] = float(f"{args[i]:.15g}")
            yield entry, args


def exactly(entry, args):
    value = entry.scalar_result(args).value
    return value.code if isinstance(value, Error) else close(value)


def problem_calls(rng, count):
    return [(entry, problem_arguments(entry, f, rng)) for entry in PROBLEMS for f in FLUIDS for _ in range(count)]


def test_the_shipped_library_is_up_to_date(cli, tmp_path):
    assert generating.generated() == definitions.shipped(), "run tools/generate.py"
    assert cli("new", "library", "-o", tmp_path / "new.xlsx").code == 0
    assert parts(tmp_path / "new.xlsx") == parts(LIBRARY), "run tools/generate.py"


def test_excels_limits():
    names = {each.get("name"): each for each in etree.XML(parts(LIBRARY)["xl/workbook.xml"]).iter("{*}definedName")}
    assert len({name.lower() for name in names}) == len(names) > 300
    like_a_cell = re.compile(r"(?i)[a-z]{1,3}\d+|(r\d*)?(c\d*)?")
    for name, element in names.items():
        assert len(name) <= 255 and not like_a_cell.fullmatch(name)
        assert 0 < len(element.get("comment")) <= 255 and len(element.text) <= 8192, name
        assert max(map(len, re.findall(r'"[^"]*"', element.text)), default=0) <= 257, name
        code = re.sub(r'"[^"]*"', "", element.text)
        assert max(np.cumsum([{"(": 1, ")": -1}.get(character, 0) for character in code])) <= 64, name
        variables = set(re.findall(r"_xl(?:pm|op)\.(\w+)", code))
        assert len({variable.lower() for variable in variables}) == len(variables) <= 253, name
        assert not any(map(like_a_cell.fullmatch, variables)), name
        assert set(re.findall(r"(?<![\w.])(?!_xlpm)([\w.]+)\(", code)) <= {*FUNCTIONS.split(), *names}, name
        assert max(len(digits.replace(".", "").strip("0")) for digits in re.findall(r"\d[\d.]*|$", code)) <= 15, name


def test_the_arguments_are_the_add_ins():
    for name in set(definitions.functions()) - {"CONV_CHECK"}:
        declared = re.match(r"_xlfn.LAMBDA\(((?:_xl(?:pm|op)\.\w+,)+)", definitions.shipped()[name].formula)[1]
        found = [(each[6:].rstrip("_"), each.startswith("_xlop")) for each in declared.split(",")[:-1]]
        assert found == [(key, param.optional) for key, param in CATALOGUE[name].params.items()]


def test_each_function_has_a_live_example(engine):
    saved = saved_values(LIBRARY)
    examples = {cell.replace("Functions!C", "D"): text for cell, text in saved.items() if str(text).startswith("=")}
    assert [text[1:].partition("(")[0] for text in examples.values()] == definitions.functions()
    assert engine.cells(examples) == [close(saved[f"Functions!{cell}"], 2e-3) for cell in examples]
    assert not [value for value in engine.cells(examples) if str(value).startswith("#")]


def test_every_closed_form_over_its_bands_and_limits(engine):
    calls = list(closed_form_calls(random.Random(7), 4))
    assert len(calls) > 2000
    for index, (entry, args) in enumerate(calls):
        assert engine.value(formula(entry.name, args)) == exactly(entry, args), (entry.name, args)
        if index % 10 == 0:
            check = engine.value(formula("CONV_CHECK", [entry.name, *args]))
            assert check.startswith(entry.verdict(args).status.name), (entry.name, args)


@pytest.mark.parametrize(("name", "args"), EXTREMES)
def test_special_functions_from_tiny_to_huge_arguments(engine, name, args):
    assert engine.value(formula(name, args)) == close(CATALOGUE[name].value(args))


@pytest.mark.parametrize(("fluid", "high"), [("air", 1726), ("water", 100), ("seawater", 100), ("engine oil", 156)])
def test_properties(engine, fluid, high):
    temperatures = np.linspace(-190 if fluid == "air" else 0.01, high, 97).round(3)
    listed = ";".join(map(str, [*temperatures, high + 30]))
    for name in CATALOGUE["FLUID_PROP"].params["property"].words:
        found = [value for (value,) in engine.grid(f'=FLUID_PROP("{fluid}","{name}",{{{listed}}})')]
        assert found == [
            *(approx(value, rel=5e-4, abs=0) for value in x.FLUID_PROP(fluid, name, temperatures)),
            "#NUM!",
        ]


def test_whole_problems(engine):
    numbers = 0
    for entry, args in problem_calls(random.Random(11), 3):
        value = status(engine.value(formula(entry.name, args)))
        if not (value == "#N/A" and is_in_a_step(entry, args)):
            assert value == like_the_product(entry, args, 2e-3), (entry.name, args)
            check = engine.value(formula("CONV_CHECK", [entry.name, *args]))
            assert check.startswith(entry.verdict(args).status.name), (entry.name, args)
        numbers += isinstance(value, float)
    assert numbers > 50


def test_of_several_roots_the_nearest_is_found_or_none(engine):
    """Heating thickens the gas until the layer is laminar again, so Q has a peak and then a trough."""
    Q = x.PLATE_FLOW("air", 25, 1, 1, 20, np.linspace(21, 1500, 1500), "Q")
    peak = Q[np.flatnonzero(np.diff(Q) < 0)[0]]
    for share in (0.5, 0.9, 0.97, 0.99, 1.02, 1.2):
        args = ["air", 25.0, 1.0, 1.0, 20.0, float(round(peak * share)), None, None, None]
        found = engine.value(formula("PLATE_TEMP", args))
        assert found == like_the_product(CATALOGUE["PLATE_TEMP"], args, 2e-3) or (share > 1 and found == "#N/A"), share


def test_a_second_engine_agrees():
    closed = list(closed_form_calls(random.Random(2), 1))[::6]
    # IronCalc gives an error for these: its GAMMA.DIST takes no array, and in a name it reads -(a^b*c) as (-a)^b*c.
    closed = [(entry, args) for entry, args in closed if not {"cross", "cross-approx"}.intersection(args)]
    whole = [(entry, args) for entry, args in problem_calls(random.Random(4), 1)[::3] if not is_in_a_step(entry, args)]
    found = by_ironcalc(LIBRARY, [formula(entry.name, args) for entry, args in closed + whole])
    assert found[: len(closed)] == [exactly(*call) for call in closed]
    assert list(map(status, found[len(closed) :])) == [like_the_product(*call, 2e-3) for call in whole]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ('NU_PLATE(1e6,0.7," Mixed",Z1,Z1,"no")', [[MIXED]]),
        ("CD_SPHERE({0.5;1;-1})", [[48], [24], ["#NUM!"]]),
        ("REYNOLDS({1,2},{1;3},2)", [[0.5, 1], [1.5, 3]]),
        ("REYNOLDS({1,2},{1,2,3},1)", [["#VALUE!"]]),
        ("REYNOLDS(1,Z1:Z2,1)", [["#VALUE!"], ["#VALUE!"]]),
        ("REYNOLDS(1/0,Z1,1)", [["#DIV/0!"]]),
        ('REYNOLDS(1,"25 mm",1)', [["#VALUE!"]]),
        ("REYNOLDS(TRUE,1,1)", [["#VALUE!"]]),
        ('CD_SPHERE(0.5,"stoke")', [["#VALUE!"]]),
        ('CD_SPHERE(0.5,"*")', [["#VALUE!"]]),
        ('CD_SPHERE(2,"stokes",{TRUE,FALSE,"perhaps"})', [[12, "#NUM!", "#VALUE!"]]),
        ("T_SURFACE(15,20,600,0.9)", [["#N/A"]]),
        ('HX_NTU(0.5,1,{"counter","cross","cross-approx"})', [[1, "#N/A", "#N/A"]]),
        ('LMTD_FACTOR(130,110,15,85,"cross")', [["#N/A"]]),
        ('FLUID_PROP({"R134a","steam"},"k",120)', [["#N/A", "#N/A"]]),
        ('FLUID_PROP("air","k",{20,-200},{2e5,101325})', [["#N/A", "#N/A"]]),
        ('SPHERE_FLOW("air",5,0.01,20,60,"h",,2e5)', [["#N/A"]]),
        ('SPHERE_FLOW("air",{5,6},0.01,20,60)', [["#VALUE!"]]),
        ('SPHERE_FLOW("air",-5,0.01,20,60)', [["#NUM!"]]),
        ('SPHERE_TEMP("air",5,0.01,20,{0,-1e4})', [[20, "#NUM!"]]),
        ('SPHERE_LOSS("air",0,0.1,20,0.9,{20,90},0.01,,"Q")', [["#VALUE!", "#VALUE!"]]),
        ('SPHERE_LOSS("air",0,0.1,20,0.9,20,0.01,0.04,"Q")', [[0]]),
        (f"CYLINDER_TEMP({IN_A_STEP})", [["#N/A"]]),
        ('CONV_CHECK("V_TERMINAL",1,1,1,1)', [["#N/A"]]),
    ],
)
def test_ranges_blanks_and_what_is_not_held(engine, typed, expected):
    assert engine.grid(f"={typed}") == [[close(value) for value in row] for row in expected]


def test_with_no_output_a_problem_gives_its_table(engine):
    args = ["water", 0.5, 0.01, 20.0, 60.0]
    expected = [[close(value, 2e-3) for value in row] for row in CATALOGUE["SPHERE_FLOW"].value(args)]
    assert engine.grid(formula("SPHERE_FLOW", args)) == expected
