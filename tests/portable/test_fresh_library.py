"""A few LAMBDAs are generated afresh and run, so that a fault in the generator shows without renewing the library."""

import json

import pytest

from tests.support import close, make_book
from xlconvect.cells.catalogue import CATALOGUE, PHYSICS
from xlconvect.portable.added_sheets import add_name
from xlconvect.portable.library import generating
from xlconvect.portable.library.support import unsupported_reason
from xlconvect.portable.operands import constant
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.patching import Patch

from .engines import Formulon
from .support import IN_A_STEP, like_the_product, status

pytestmark = pytest.mark.xdist_group("library")
NAMES = ("CD_SPHERE", "REYNOLDS", "T_SURFACE", "FLUID_PROP", "SPHERE_FLOW", "SPHERE_TEMP")


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fresh")
    patch = Patch(open_book(make_book(folder / "library.xlsx", {})))
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(generating, "PHYSICS", {name: PHYSICS[name] for name in NAMES})
        for name, definition in generating.generated().items():
            add_name(patch, name, definition.formula)
    (folder / "library.xlsx").write_bytes(patch.saved(".xlsx"))
    return Formulon(folder / "library.xlsx", folder / "scratch.xlsx")


def formula(name, args):
    return f"={name}({','.join('' if arg is None else constant(arg) for arg in args)})"


@pytest.mark.parametrize(
    ("name", "args"),
    [
        ("CD_SPHERE", [500.0, None, None]),
        ("CD_SPHERE", [1.04, "Stokes", None]),
        ("CD_SPHERE", [2.0, "stokes", False]),
        ("CD_SPHERE", [2.0, "stokes", "yes"]),
        ("CD_SPHERE", [2.0, "nonsense", None]),
        ("CD_SPHERE", [-2.0, "clift", True]),
        ("T_SURFACE", [10.0, 20.0, -1e4, None, None, None, None]),
        ("T_SURFACE", [10.0, 20.0, None, None, None, 0.1, 90.0]),
        ("FLUID_PROP", ["air", "mu", 333.0, None]),
        ("FLUID_PROP", ["tap water", "Pr", 71.3, 101325.0]),
        ("FLUID_PROP", ["engine oil", "nu", 200.0, None]),
        ("SPHERE_FLOW", ["air", 5.0, 0.01, 20.0, 60.0, "h", None, None, None]),
        ("SPHERE_FLOW", ["air", 150.0, 0.001, 20.0, 60.0, "status", None, None, None]),
        ("SPHERE_FLOW", ["seawater", 0.5, 0.01, 20.0, 60.0, "drag", None, None, None]),
        ("SPHERE_FLOW", ["water", 0.5, 0.01, 20.0, 120.0, "Q", None, None, True]),
        ("SPHERE_TEMP", ["air", 5.0, 0.01, 20.0, 2.0, None, None, None]),
        ("SPHERE_TEMP", ["water", 0.05, 0.01, 60.0, -5.0, "ranz-marshall", None, True]),
        ("SPHERE_TEMP", ["air", 5.0, 0.01, 20.0, -1e4, None, None, None]),
    ],
)
def test_a_lambda_gives_the_add_ins_value_and_status(engine, name, args):
    entry = CATALOGUE[name]
    assert status(engine.value(formula(name, args))) == like_the_product(
        entry, args, 2e-3 if "fluid" in entry.params else 1e-12
    )
    assert engine.value(formula("CONV_CHECK", [name, *args])).startswith(entry.verdict(args).status.name)
    assert unsupported_reason(name, args) == ""


def test_ranges_and_tables(engine):
    assert engine.grid("=REYNOLDS({1,2},{1;3},2)") == [[0.5, 1], [1.5, 3]]
    args = ["water", 0.5, 0.01, 20.0, 60.0]
    expected = [[close(value, 2e-3) for value in row] for row in CATALOGUE["SPHERE_FLOW"].value(args)]
    assert engine.grid(formula("SPHERE_FLOW", args)) == expected
    assert engine.value('=CONV_CHECK("REYNOLDS",1,1,1,1)').startswith("INVALID")


@pytest.mark.parametrize(
    ("name", "args", "reason"),
    [
        ("T_SURFACE", [15.0, 20.0, 600.0, 0.9], "this form of T_SURFACE"),
        ("FLUID_PROP", ["argon", "k", 20.0], "that text as fluid"),
        ("FLUID_PROP", ["air", "k", 20.0, 101326.0], "pressures other than 1 atm"),
        ("FLUID_PROP", ["air", "k", -200.0], "that phase"),
    ],
)
def test_what_a_lambda_does_not_hold_is_known_beforehand(engine, name, args, reason):
    assert (engine.value(formula(name, args)), unsupported_reason(name, args)) == ("#N/A", reason)


@pytest.mark.parametrize(
    ("name", "args", "reason"),
    [
        ("REYNOLDS", [1.0, 1.0], "that number of arguments"),
        ("REYNOLDS", [1.0, [[1.0], ["25 mm"]], 1.0], "that text as L"),
        ("REYNOLDS", [[[1.0, 2.0]], [[1.0, 2.0, 3.0]], 1.0], ""),
        ("CONV_CHECK", ["reynolds", 1.0, 1.0, 1.0], ""),
        ("CONV_CHECK", ["V_TERMINAL", 1.0, 1.0, 1.0, 1.0], "V_TERMINAL"),
        ("CYLINDER_TEMP", json.loads(f"[{IN_A_STEP}]"), "a solution between two bands"),
    ],
)
def test_reasons_for_converting_a_call(name, args, reason):
    assert unsupported_reason(name, args) == reason
