"""This module turns equations into Python functions, and is the only one that calls `exec`.

It does so for two reasons: walking a tree for every cell is many times slower than compiled arithmetic, and xlwings
and Python's help read a function's real signature. The source comes from our own equations and argument names alone,
never from a user's text. `compiled(24 / Symbol("Re"), ["Re"])` is `def equation(Re): return 24.0/Re`.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from .lowering import lower
from .printing import PYTHON
from .tree import Expr, Solved

FAILURES = (ArithmeticError, ValueError, TypeError)  # TypeError: a complex number met a comparison
_MATH = {name: getattr(math, name) for name in ("exp", "log10", "sqrt", "tanh", "sin", "floor", "inf", "pi")}
_MATH["ln"] = math.log
Compiled = Callable[..., Any]


def _define(name: str, parameters: Sequence[str], body: Sequence[str], scope: Mapping[str, object]) -> Compiled:
    source = "\n    ".join([f"def {name}({', '.join(parameters)}):", *body])
    namespace: dict[str, Any] = dict(scope)
    exec(source, namespace)
    function: Compiled = namespace[name]
    return function


def _source(tree: Expr) -> str:
    return PYTHON(lower(tree))


def _scope(*trees: Expr) -> dict[str, object]:
    solvers = {node.name: node.solver for tree in trees for node in tree.nodes() if isinstance(node, Solved)}
    return _MATH | solvers


def compiled(tree: Expr, symbols: Sequence[str]) -> Compiled:
    return _define("equation", [*symbols, "_tables=None"], [f"return {_source(tree)}"], _scope(tree))


def procedure(symbols: Sequence[str], steps: Mapping[str, Expr], results: Sequence[Expr]) -> Compiled:
    """Compile a function of the tables and the symbols, which works through the steps and returns the results."""
    body = [f"{name} = {_source(tree)}" for name, tree in steps.items()]
    body.append(f"return {_tuple_source([_source(tree) for tree in results])}")
    return _define("procedure", ["_tables", *symbols], body, _scope(*steps.values(), *results))


def kernel(tree: Expr, allowed: Expr, floor: float, symbols: Sequence[str], parameters: Sequence[str]) -> Compiled:
    """Compile a function that returns the value of plain numbers for which `allowed` holds, and otherwise None."""
    is_plain_number = [f"(type({name}) is float and -inf < {name} < inf or type({name}) is int)" for name in symbols]
    body = [
        f"if {' and '.join([*is_plain_number, f'({_source(allowed)})'])}:",
        f"    value = {_source(tree)}",
        f"    if type(value) is float and {floor!r} < value < inf: return value + 0.0",  # adding 0 turns −0 into 0
    ]
    return _define("kernel", parameters, body, _scope(tree, allowed))


class Shortcut(NamedTuple):
    """A shortcut holds the kernels to try first, keyed by a call's `words` and by which of `optional` are None."""

    kernels: Mapping[tuple[Any, ...], Compiled]
    words: Sequence[str]
    optional: Sequence[str]
    numbers: Sequence[str]  # what a kernel is given


def with_signature(
    name: str, parameters: Sequence[str], target: Compiled, shortcut: Shortcut | None = None
) -> Compiled:
    """Make a function with parameters such as ["Re", "method=None"], which passes them to `target` as a tuple."""
    scope: dict[str, object] = {"_target": target}
    body = []
    if shortcut:
        scope |= {"_kernels": shortcut.kernels, "_FAILURES": FAILURES}
        key = _tuple_source([*shortcut.words, *(f"{number} is None" for number in shortcut.optional)])
        body = [
            "try:",
            f"    _value = _kernels[{key}]({', '.join(shortcut.numbers)})",
            "    if _value is not None: return _value",
            "except _FAILURES: pass",
        ]
    passed = _tuple_source([parameter.removesuffix("=None") for parameter in parameters])
    return _define(name, parameters, [*body, f"return _target({passed})"], scope)


def _tuple_source(items: Sequence[str]) -> str:
    return "(" + "".join(f"{item}, " for item in items) + ")"
