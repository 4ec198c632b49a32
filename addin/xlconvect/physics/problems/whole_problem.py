"""A whole problem takes fluids and sizes, and gives any of several outputs from one solution."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.outcome import ConvectError, Outcome, Remark, Status
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.system import Solution
from xlconvect.physics.declaring import Procedure

from .stream import AMBIENT, Stream

SCOPE = "one phase at the wall; Mach ≤ 0.3; in a gas, p ≥ 2 kPa‡ and Kn ≤ 0.01†"
FORCED_SCOPE = f"{SCOPE}; buoyancy adds at most 5%† or 25%‡ to h"
ANY_OUTPUT = Quantity("value", "The output asked for", domain=Domain.ANY)
_SOLUTIONS_KEPT = 2048  # a sheet may ask for one output down a long column before it asks for the next
_NOT_IN_THE_SOLUTION = ("output", "extrapolate")


class Solved(Protocol):
    def outcome(self, output: str) -> Outcome: ...


SolvedType = TypeVar("SolvedType", bound=Solved)


class Worked(NamedTuple):
    """An audit shows the steps that lead to this output of this solution, and `note` says how they were used."""

    solution: Solution
    output: str
    note: str = ""


def outputs(*names: str) -> Quantity:
    return choice("output", "Quantity to return", *names, "status").but(omitted="a table of them all")


class WholeProblem(Procedure, Generic[SolvedType]):
    """It has the methods of the correlation `heat` or, with no argument for that, only the default one."""

    scope = FORCED_SCOPE
    streams: Sequence[Stream] = (AMBIENT,)
    answer = "Q"  # the output whose status is the call's; with no argument `output`, it is the result
    optional_outputs: Sequence[str] = ()  # these may fail alone
    noted_output = ""  # if this optional output is not OK, the call's status has a note on it
    default_method = ""  # if it is not the correlation's own
    accuracy = ""  # what is known of the whole, if that says more than the correlation's own accuracy
    has_own_balance = False  # the correlation is only one part of its equations
    further_source = ""  # that of any other correlation in its equations

    def __init__(self, signature: str, doc: str, heat: Function, *own: Quantity) -> None:
        known = {**self.glossary, **{quantity.name: quantity for quantity in own}}
        super().__init__(signature, ANY_OUTPUT if "[output]" in signature else known[self.answer], doc, *own)
        self.heat = heat
        self._deciding = [name for name in self.params if name not in _NOT_IN_THE_SOLUTION]
        self._remembered = lru_cache(maxsize=_SOLUTIONS_KEPT)(self._solve_values)
        default, *others = sorted(heat.methods.values(), key=lambda method: method.name != self.default_method)
        for method in [default, *others] if "method" in self.params else [default]:
            self.add(replace(method, body=self._outcome))

    @property
    def inlet(self) -> str:
        """Return the name of the argument that gives the first stream's arriving temperature."""
        return self.streams[0].inlet

    def for_one_value(self, arguments: Arguments) -> Arguments:
        return {**arguments, "output": arguments["output"] or self.answer} if "output" in arguments else arguments

    def solve_afresh(self, arguments: Arguments) -> SolvedType:
        raise NotImplementedError

    def worked(self, arguments: Arguments) -> Worked:
        raise NotImplementedError

    def listed_outputs(self, solution: SolvedType) -> list[str]:
        """Return the outputs that an audit lists beside a call."""
        raise NotImplementedError

    def solve(self, arguments: Arguments) -> SolvedType:
        """Return the solution, which calls that differ only in their output share."""
        return self._remembered(*map(arguments.get, self._deciding))

    def _solve_values(self, *values: Any) -> SolvedType:
        return self.solve_afresh(dict(zip(self._deciding, values, strict=True)))

    def _outcome(self, arguments: Arguments) -> Outcome:
        solution, output = self.solve(arguments), arguments.get("output")
        if "output" not in self.params:
            return solution.outcome(self.answer)
        if output == "status":
            return Outcome(self._overall(solution).value)
        if output:
            return self._output(solution, output, arguments)
        overall = self._overall(solution)
        table = {name: self._output(solution, name, arguments) for name in self.params["output"].words[:-1]}
        return overall._replace(table=table | {"status": Outcome(overall.value)})

    def _output(self, solution: Solved, name: str, arguments: Mapping[str, Any]) -> Outcome:
        if name == "method":
            return Outcome(self.chosen(arguments).name)
        try:
            return solution.outcome(name)
        except ConvectError as error:
            if name not in self.optional_outputs:
                raise
            return Outcome(0.0, (Remark(error.status, str(error), code=error.reason_code),))

    def _overall(self, solution: Solved) -> Outcome:
        """Give the status of the answer as text, with a note on the optional output."""
        remarks = solution.outcome(self.answer).remarks
        if name := self.noted_output:
            on_output = self._output(solution, name, {}).remarks
            if extra := tuple(remark for remark in on_output if remark not in remarks):
                remarks += (Remark(Status.NOTE, f"{name}: {Outcome('', extra).facts}"),)
        overall = Outcome("OK", remarks)
        return overall._replace(value=f"{overall.status.name}: {overall.reason}") if remarks else overall
