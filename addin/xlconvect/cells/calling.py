"""Call a function as a cell does, with blanks, errors, ranges and the four statuses.

`CATALOGUE["CD_SPHERE"].results([[[0.5], [-1.0]]])` is a column of two: 48, and #NUM! with its reason.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from xlconvect.equations import compiling
from xlconvect.equations.compiling import Compiled
from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.outcome import NO_RESULT, NUM, VALUE, WHAT_TO_DO, ConvectError, Outcome, Status, with_remedies
from xlconvect.physics.quantities import unit_of

from .advice import advice, hints_on_remarks
from .fast_path import shortcut
from .ranges import broadcast, unwrapped
from .reading import Reader, is_plain_number, reader
from .slips import likely_slip, unit_hints
from .values import Content, Error, Result, Results, values_of

Scalars = Sequence[object]  # a cell's values or, from Python, anything; but no ranges


def refusal(error: ConvectError) -> Result:
    facts = str(error).partition(WHAT_TO_DO)[0]
    return Result(Error(error.code), error.status, str(error), reason_code=error.reason_code, facts=facts)


class CellFunction:
    """A CellFunction is one function of the catalogue."""

    extra_arguments_help = ""  # help for any further arguments, if it takes them
    takes_whole_ranges = False

    def __init__(self, function: Function, category: str) -> None:
        self.function, self.category, self.name = function, category, function.name
        self.params = function.params
        self.summary = function.doc.partition("\n")[0]

    @cached_property
    def readers(self) -> dict[str, Reader]:
        return {name: reader(param) for name, param in self.params.items()}

    def read(self, args: Scalars) -> dict[str, Any]:
        """Return the arguments by name, as the physics takes them."""
        missing = len(self.readers) - len(args)
        if missing < 0:
            raise ConvectError(f"There are too many arguments for {self.function.signature}.", VALUE)
        padded = (*args, *[None] * missing)
        return {name: read(arg) for (name, read), arg in zip(self.readers.items(), padded, strict=True)}

    def unit(self, arguments: Arguments) -> str:
        """Return the unit of a call's result, which may follow from the output asked for."""
        asked = arguments.get("output") or arguments.get("property")
        return unit_of(asked or "") or self.function.result.unit

    def results(self, args: Sequence[Content]) -> Results:
        """Return each element's value, status and reason."""
        return self._for_each_element(args, self.scalar_result)

    def brief_results(self, args: Sequence[Content]) -> Results:
        """Return results for a host, which shows no status. Only an error is sure to carry its status and reason."""
        return self._for_each_element(args, self._brief_result)

    def value(self, args: Sequence[Content]) -> Content:
        """Return the values alone, without their statuses."""
        fast = self.fast_value(args)
        if fast is not None:
            return fast
        if list in map(type, args):
            return values_of(self.brief_results(args))
        return values_of(self.scalar_result(args))

    def fast_value(self, args: Scalars) -> float | None:
        """Return the value of plain numbers inside the range, or None if the call must take the slow path."""
        if len(args) > len(self.params):
            return None
        value: float | None = self._fast_function(*args)
        return value

    @cached_property
    def _fast_function(self) -> Compiled:
        parameters = [f"{name}=None" for name in self.params]
        return compiling.with_signature(self.name, parameters, lambda args: None, shortcut(self.function, self.read))

    def _brief_result(self, args: Scalars) -> Results:
        fast = self.fast_value(args)
        return self.scalar_result(args) if fast is None else Result(fast)

    def takes_whole(self, args: Sequence[Content]) -> bool:
        """Return whether this call takes each range as a whole. That depends on its first argument at most."""
        return self.takes_whole_ranges

    def _for_each_element(self, args: Sequence[Content], calculate: Callable[[Scalars], Results]) -> Results:
        if list in map(type, args):
            args = [unwrapped(arg) for arg in args]
        if list not in map(type, args) or self.takes_whole(args):
            return calculate(args)

        def element(scalars: Scalars) -> Result:
            result = calculate(scalars)
            if isinstance(result, Result):
                return result
            raise ConvectError(f"{self.name} gives a table here, so it cannot take ranges. Ask for one item.", VALUE)

        try:
            return [[element(scalars) for scalars in row] for row in broadcast(args)]
        except ConvectError as error:
            return refusal(error)

    def scalar_result(self, args: Scalars) -> Results:
        """Calculate a call that has no ranges in it. It gives one result, or a table."""
        if Error in map(type, args):
            return self._inherited_error(args)
        try:
            return self._answer(args)
        except ConvectError as error:
            return refusal(error)

    def _inherited_error(self, args: Scalars) -> Result:
        index, error = next((index, arg) for index, arg in enumerate(args) if isinstance(arg, Error))
        name = list(self.params)[index] if index < len(self.params) else "An argument"
        return Result(error, Status.INVALID, f"{name} is the error value {error}.", inherited=True)

    def _answer(self, args: Scalars) -> Results:
        arguments = self.read(args)
        outcome = self._run(arguments, args)
        if outcome.table is None:
            return self.shown(outcome, arguments, args)
        return [
            [Result(name), self.shown(item, arguments), Result(unit_of(name))] for name, item in outcome.table.items()
        ]

    def _plain_numbers(self, args: Scalars) -> list[str]:
        """Return the names of the numbers that were given without a unit."""
        typed = dict(zip(self.params, args, strict=False))
        return [name for name in self.function.numbers if is_plain_number(typed.get(name))]

    def _run(self, arguments: Arguments, args: Scalars) -> Outcome:
        try:
            return self.function.run(arguments)
        except ConvectError as error:
            if error.code != NUM:
                raise
            plain = self._plain_numbers(args)
            hints = [*unit_hints(self.function, arguments, plain), likely_slip(self.function, arguments, plain)]
            raise ConvectError(with_remedies(str(error), hints), error.code, error.status, error.reason_code) from None

    def verdict(self, args: Scalars) -> Result:
        """Return the status of a call as a whole, even of one that gives a table."""
        try:
            arguments = self.read(args)
            return self.shown(self._run(arguments, args), arguments, args)
        except ConvectError as error:
            return refusal(error)

    def shown(self, outcome: Outcome, arguments: Arguments, args: Scalars | None = None) -> Result:
        """Return what a cell shows for an outcome. Given `args` as they were typed, it also looks for ways out."""
        if type(outcome.value) is float and not math.isfinite(outcome.value):
            return Result(Error(NUM), Status.INVALID, NO_RESULT)
        if not outcome.remarks:
            return Result(outcome.value)
        status, facts, plain = outcome.status, outcome.facts, self._plain_numbers(args or ())
        if status == Status.NOTE or (status == Status.OUTSIDE and arguments.get("extrapolate")):
            remark = facts if status == Status.NOTE else f"{facts} The value is extrapolated."
            remedies = [*hints_on_remarks(self.function, arguments, plain, outcome), *outcome.remedies]
            return Result(outcome.value, status, with_remedies(remark, remedies), facts=facts)
        can_advise = status == Status.OUTSIDE and args is not None
        remedies = advice(self.function, arguments, plain, outcome) if can_advise else outcome.remedies
        return Result(Error(NUM), status, with_remedies(facts, remedies), facts=facts)
