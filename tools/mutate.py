"""How many small faults the tests notice: python tools/mutate.py SOURCE TESTS... [--sample N] [--seed N]

A mutant is the source with one change. The tests kill it if any of them fails, and each survivor is printed. The work
is done in a temporary copy of the project, and needs a system with fork.

mutmut skips tables and decorated functions, which are most of physics/. cosmic-ray starts Python anew for each mutant,
which takes seconds with our libraries. So this loads the libraries once, and forks for each mutant.
"""

import argparse
import ast
import compileall
import copy
import gc
import importlib.util
import os
import random
import resource
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
LIBRARIES = (
    "CoolProp.CoolProp",
    "fluids",
    "ht",
    "hypothesis.strategies",
    "jinja2",
    "lxml.etree",
    "openpyxl",
    "scipy.integrate",
    "scipy.optimize",
    "typer",
    "xlsxwriter",
)
RAISED_BY = 1.15
OPPOSITES: list[tuple[type[ast.AST], type[ast.AST]]] = [
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.BitAnd, ast.BitOr),
    (ast.And, ast.Or),
    (ast.Lt, ast.Gt),
    (ast.LtE, ast.GtE),
    (ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
]
SWAPS = dict(OPPOSITES) | {second: first for first, second in OPPOSITES} | {ast.Pow: ast.Mult, ast.FloorDiv: ast.Mult}
CHECKS = ("Limit", "Require", "note")
FIRST_CHECK = {"valid": 1, "govern": 1, "assume": 0}  # the calls that take checks, and at which argument they start


@dataclass(frozen=True)
class Mutant:
    path: Path
    node: ast.expr
    replacement: str

    def applied_to(self, source: bytes) -> bytes:
        lines = source.splitlines(keepends=True)
        start = len(b"".join(lines[: self.node.lineno - 1])) + self.node.col_offset
        end = len(b"".join(lines[: (self.node.end_lineno or 0) - 1])) + (self.node.end_col_offset or 0)
        return source[:start] + self.replacement.encode() + source[end:]

    def __str__(self) -> str:
        place = f"{self.path}:{self.node.lineno}:{self.node.col_offset + 1}"
        return f"{place}: {ast.unparse(self.node)[:80]}  ->  {self.replacement[:80]}"


def raised(number: float) -> float:
    """A whole number stays whole, so that an index or a count does not fail for its type alone."""
    if isinstance(number, int):
        return max(number + 1, round(number * RAISED_BY))
    return number * RAISED_BY or 1.0


def changed_forms(node: ast.expr) -> Iterator[ast.expr]:
    """The expression with its number raised, its truth value or sign reversed, or an operator swapped."""
    if isinstance(node, ast.Constant) and isinstance(node.value, bool):
        yield ast.Constant(not node.value)
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        yield ast.Constant(raised(node.value))
    elif isinstance(node, ast.UnaryOp) and not isinstance(node.op, ast.UAdd):
        yield node.operand
    elif isinstance(node, ast.BinOp | ast.BoolOp) and type(node.op) in SWAPS:
        yield with_field(node, "op", SWAPS[type(node.op)]())
    elif isinstance(node, ast.Compare):
        for index, operator in enumerate(node.ops):
            yield with_field(node, "ops", [*node.ops[:index], SWAPS[type(operator)](), *node.ops[index + 1 :]])


def with_field(node: ast.expr, field: str, value: object) -> ast.expr:
    changed = copy.copy(node)
    setattr(changed, field, value)
    return changed


def called_name(node: ast.AST) -> str:
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""


def droppable_checks(node: ast.expr) -> list[ast.expr]:
    """The limits, requirements and notes that this call or list holds."""
    if isinstance(node, ast.Call) and called_name(node) in FIRST_CHECK:
        return node.args[FIRST_CHECK[called_name(node)] :]
    if isinstance(node, ast.Call):
        return [argument for argument in node.args if called_name(argument) in CHECKS]
    if isinstance(node, ast.List):
        return [element for element in node.elts if called_name(element) in CHECKS]
    return []


def expressions(node: ast.AST) -> Iterator[ast.expr]:
    """Every expression, apart from type annotations and f-strings, inside which Python 3.11 gives no true positions."""
    if isinstance(node, ast.JoinedStr):
        return
    if isinstance(node, ast.expr):
        yield node
    annotations = getattr(node, "annotation", None), getattr(node, "returns", None)
    for child in ast.iter_child_nodes(node):
        if child not in annotations:
            yield from expressions(child)


def mutants_of(path: Path) -> Iterator[Mutant]:
    for node in expressions(ast.parse(path.read_bytes())):
        for changed in changed_forms(node):
            yield Mutant(path, node, f"({ast.unparse(changed)})")
        for check in droppable_checks(node):
            yield Mutant(path, check, "*()")


def files_in(paths: list[Path], pattern: str) -> list[Path]:
    return [file for path in paths for file in (sorted(path.rglob(pattern)) if path.is_dir() else [path])]


def tests_pass(batches: list[list[Path]], options: list[str], cpu_seconds: int, quiet: bool) -> bool:
    """Run each batch of test files in a forked process, up to the first failure. Running out of time is a failure."""
    sys.stdout.flush()
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    failed = True
    try:
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))
        if quiet:
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, sys.stdout.fileno())
            os.dup2(nowhere, sys.stderr.fileno())
        common = ["-xq", "--assert=plain", "--tb=no", "-p", "no:cacheprovider", "-p", "no:hypothesispytest", *options]
        passing = (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
        failed = any(pytest.main([*common, *map(str, batch)]) not in passing for batch in batches if batch)
        sys.stdout.flush()
    finally:
        os._exit(failed)


def survives(mutant: Mutant, tests: list[Path], options: list[str], cpu_seconds: int) -> bool:
    """The tests that are named after the mutant's module or its package run first, as the likeliest to fail."""
    names = f"test_{mutant.path.stem}", f"test_{mutant.path.parent.name}"
    likeliest = [test for test in tests if test.stem == names[0]] or [test for test in tests if test.stem == names[1]]
    source = mutant.path.read_bytes()
    Path(importlib.util.cache_from_source(str(mutant.path))).unlink(missing_ok=True)
    mutant.path.write_bytes(mutant.applied_to(source))
    try:
        others = [test for test in tests if test not in likeliest]
        return tests_pass([likeliest, others], options, cpu_seconds, quiet=True)
    finally:
        mutant.path.write_bytes(source)


def work_in_copy(folder: Path) -> None:
    """Copy the project, and make this process and those that it starts import the copy."""
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__"), dirs_exist_ok=True)
    os.chdir(folder)
    compileall.compile_dir(folder, quiet=2)
    sys.path.insert(0, str(folder / "addin"))
    sys.dont_write_bytecode = True  # a mutant's bytecode could be taken for the next one's
    os.environ.update(PYTHONPATH=str(folder / "addin"), PYTHONDONTWRITEBYTECODE="1")


def in_project(path: str) -> Path:
    return Path(path).resolve(strict=True).relative_to(ROOT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", type=in_project, help="the package or module to mutate")
    parser.add_argument("tests", type=in_project, nargs="+", help="folders or files of tests")
    parser.add_argument("--sample", type=int, help="try this many mutants, drawn at random (default: all)")
    parser.add_argument("--seed", type=int, default=0, help="the seed of that draw")
    parser.add_argument("-k", default="", metavar="EXPRESSION", help="choose tests by name, as in pytest")
    parser.add_argument("--cpu-seconds", type=int, default=120, help="a run that takes longer counts as a failure")
    given = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        work_in_copy(Path(folder))
        for library in LIBRARIES:
            importlib.import_module(library)
        gc.freeze()  # or each fork would copy the libraries by collecting garbage among them
        tests, options = files_in(given.tests, "test_*.py"), ["-k", given.k]
        mutants = [mutant for path in files_in([given.source], "*.py") for mutant in mutants_of(path)]
        if not tests or not mutants:
            sys.exit("There are no tests, or there is nothing to mutate.")
        if not tests_pass([tests], options, given.cpu_seconds, quiet=False):
            sys.exit("The tests must pass, within --cpu-seconds, before anything is mutated.")
        sample = random.Random(given.seed).sample(mutants, min(given.sample or len(mutants), len(mutants)))
        killed = 0
        for number, mutant in enumerate(sample, 1):
            if survives(mutant, tests, options, given.cpu_seconds):
                print(f"{number}/{len(sample)} survived: {mutant}")
            else:
                killed += 1
        print(f"Killed {killed} of {len(sample)} ({killed / len(sample):.1%}), out of {len(mutants)} mutants in all.")


if __name__ == "__main__":
    main()
