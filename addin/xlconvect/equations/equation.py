"""An Equation is what a function comes to, with its range, once its method, words and optional arguments are chosen.

Stokes's drag has `inputs` ("Re",), `text` "Cd = 24/Re" and `range` "Re ≤ 1". Its `run([0.5])` is `Outcome(48.0)`.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from . import compiling
from .compiling import FAILURES, Compiled
from .limits import Limit, distinct_checks, rules_of
from .outcome import NO_RESULT, ConvectError, Outcome, Remark, Status, with_remedies
from .printing import PROSE
from .quantity import Quantity
from .rules import Rule
from .tree import Expr, Solved, all_of, named_parts, wrap

_NO_TEXTS: Mapping[str, str] = {}
Numbers = Sequence[float]  # one for each of an equation's inputs


class Equation:
    def __init__(self, result: Quantity, inputs: tuple[str, ...], tree: Expr) -> None:
        self.result, self.inputs, self.tree = result, inputs, tree
        checks = distinct_checks(tree)
        self.limits = [check for check in checks if isinstance(check, Limit)]
        rules = [rule for check in checks for rule in rules_of(check)]
        self.rules = sorted(rules, key=lambda rule: rule.status, reverse=True)
        unsolved = [node for node in tree.nodes() if isinstance(node, Solved)]
        self.is_arithmetic = not unsolved  # only then can it be evaluated on whole arrays
        self.has_closed_form = all(node.native for node in unsolved)
        self.floor = result.domain.floor
        self._compiled: dict[Expr, Compiled] = {}

    def evaluate(self, part: Expr, numbers: Numbers, tables: object = None) -> Any:
        """Return the value of any part of the equation or its range: a number, a truth value or a word."""
        if part not in self._compiled:
            self._compiled[part] = compiling.compiled(part, self.inputs)
        return self._compiled[part](*numbers, tables)

    def better_than(self, status: Status) -> Expr:
        """Return the condition that no rule of this status or worse fails."""
        tests = [rule.holds for rule in self.rules if rule.status >= status]
        if any(test is None for test in tests):
            return wrap(1).equals(0)  # a rule with no test always fails
        return all_of([test for test in tests if test is not None])

    @cached_property
    def _is_ok(self) -> Expr:
        return self.better_than(Status.NOTE)

    def run(self, numbers: Numbers, texts: Mapping[str, str] = _NO_TEXTS) -> Outcome:
        """Calculate the value and its remarks. `texts` fill the gaps in the remarks' sentences."""
        try:
            remarks = () if self.evaluate(self._is_ok, numbers) else self._remarks(numbers, texts)
            value = self.evaluate(self.tree, numbers)
            if isinstance(value, str):
                return Outcome(value, remarks)
            if math.isfinite(value) and value >= self.floor:
                return Outcome(value + 0.0, remarks)  # adding 0 turns −0 into 0
        except ConvectError:
            raise
        except FAILURES:
            pass
        raise ConvectError(NO_RESULT)

    def _remarks(self, numbers: Numbers, texts: Mapping[str, str]) -> tuple[Remark, ...]:
        remarks = []
        for rule in self.rules:
            if rule.holds is not None and self.evaluate(rule.holds, numbers):
                continue
            remark = rule.remark(self._fields(rule, numbers), texts)
            if rule.status == Status.INVALID:
                raise ConvectError(with_remedies(remark.text, [remark.remedy]), reason_code=remark.code)
            remarks.append(remark)
        return tuple(remarks)

    def _fields(self, rule: Rule, numbers: Numbers) -> dict[str, float]:
        """Work out the numbers that go into a rule's remark."""
        trees = {"value": rule.subject, **rule.figures}
        fields = {name: self.evaluate(tree, numbers) for name, tree in trees.items() if tree is not None}
        if not all(map(math.isfinite, fields.values())):
            raise ConvectError(NO_RESULT)
        if rule.bound is not None:
            fields["bound"] = self.evaluate(rule.bound, numbers)
        return fields

    def kernel(self, parameters: Sequence[str]) -> Compiled:
        """Compile the fast path, which returns the value of plain numbers that are OK or a NOTE, and otherwise None."""
        return compiling.kernel(self.tree, self.better_than(Status.OUTSIDE), self.floor, self.inputs, parameters)

    @cached_property
    def text(self) -> str:
        """Return the equation and its named parts, those that only its limits use included."""
        in_limits = [part for limit in self.limits for part in (limit.subject, limit.low, limit.high)]
        trees = [part for part in in_limits if isinstance(part, Expr)]
        parts = {self.result.name: self.tree} | named_parts(self.tree, *trees)
        return "; ".join(f"{name} = {PROSE(part)}" for name, part in parts.items())

    @cached_property
    def range(self) -> str:
        by_condition: dict[str, list[str]] = {"": []}
        for limit in self.limits:
            condition = "" if limit.when is None else f"where {PROSE(limit.when)}: "
            by_condition.setdefault(condition, []).append(str(limit))
        return "; ".join(condition + ", ".join(limits) for condition, limits in by_condition.items() if limits)
