"""A whole problem is a function that puts its fluids and arguments into a System, and picks the output."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import compress
from typing import NamedTuple

from xlconvect.equations.compiling import Compiled
from xlconvect.equations.function import Arguments, Method, no_fast_path
from xlconvect.equations.outcome import ConvectError, Outcome, Remark, Status
from xlconvect.equations.quantity import Domain, Quantity, choice
from xlconvect.equations.system import NoRoot, Solution, System, Table
from xlconvect.equations.tree import Symbol
from xlconvect.fluids.fluid import Medium
from xlconvect.fluids.names import fluid_named
from xlconvect.fluids.phase import Phase
from xlconvect.physics.declaring import Procedure, Relation
from xlconvect.physics.quantities import ATMOSPHERE

from .stream import AMBIENT, Stream

SCOPE = "one phase at the wall; Mach ≤ 0.3; in a gas, p ≥ 2 kPa‡ and Kn ≤ 0.01†"
FORCED_SCOPE = f"{SCOPE}; buoyancy adds at most 5%† or 25%‡ to h"
ANY_OUTPUT = Quantity("value", "The output asked for", domain=Domain.ANY)


class Variant(NamedTuple):
    """A variant holds all that decides which equations a call has."""

    method: Method
    words: Mapping[str, str]  # such as the layout; one that is omitted has its default
    given: Collection[str]  # the numbers that are not omitted
    media: Mapping[Stream, Medium]
    is_method_named: bool

    def is_liquid(self, stream: Stream) -> bool:
        return self.media[stream] is Medium.LIQUID


def outputs(*names: str) -> Quantity:
    return choice("output", "Quantity to return", *names, "status").but(omitted="a table of them all")


class Problem(Procedure):
    """A problem has the methods of the correlation `heat`. `statement` adds the steps of one variant to a System."""

    scope = FORCED_SCOPE
    streams: Sequence[Stream] = (AMBIENT,)
    answer = "Q"  # the output whose status is the call's; with no argument `output`, it is the result
    optional_outputs: Sequence[str] = ()  # these may fail alone
    noted_output = ""  # if this optional output is not OK, the call's status has a note on it
    no_root = "The energy balance has no solution. Check the sizes and units."

    def __init__(
        self, signature: str, doc: str, heat: Relation, statement: Callable[[System, Variant], None], *own: Quantity
    ) -> None:
        known = {**self.glossary, **{quantity.name: quantity for quantity in own}}
        super().__init__(signature, ANY_OUTPUT if "[output]" in signature else known[self.answer], doc, *own)
        self.heat, self.statement = heat, statement
        self._systems: dict[tuple[object, ...], System] = {}
        methods = list(heat.methods.values())
        # A problem with no argument for it has only the correlation's default method.
        for method in methods if "method" in self.params else methods[:1]:
            self.add(replace(method, body=self._outcome))

    @property
    def inlet(self) -> str:
        """Return the name of the argument that gives the first stream's arriving temperature."""
        return self.streams[0].inlet

    @cached_property
    def _own_words(self) -> list[str]:
        return [name for name in self.words if name not in ("method", "output")]

    @cached_property
    def _stream_inputs(self) -> list[str]:
        return [name for stream in self.streams for name in stream.inputs]

    def _given(self, arguments: Arguments) -> list[str]:
        return [name for name in self.numbers if name not in self._stream_inputs and arguments.get(name) is not None]

    def system(self, arguments: Arguments, media: Sequence[Medium]) -> System:
        """Return the equations of a call. `media` has one entry for each stream."""
        words = {name: arguments.get(name) or self.params[name].words[0] for name in self._own_words}
        given, named_method = self._given(arguments), arguments.get("method")
        key = named_method, *words.values(), *given, *media
        if key not in self._systems:
            system = System([*given, *self._stream_inputs])
            for name in given:
                if usual := self.params[name].usual:
                    system.assume(*usual.checks(Symbol(name)))
            method, by_stream = self.heat.methods[self.chosen(arguments).name], zip(self.streams, media, strict=True)
            self.statement(system, Variant(method, words, given, dict(by_stream), named_method is not None))
            self._systems[key] = system
        return self._systems[key]

    def solve(self, arguments: Arguments) -> Solution:
        inputs, media = dict(arguments), []
        tables: dict[str, Table] = {}
        texts: dict[str, str] = {}
        for stream in self.streams:
            phase = stream.phase(arguments)
            tables[stream.suffix] = phase.look_up
            inputs |= stream.numbers(phase)
            texts |= stream.texts(phase.fluid.name, phase.span.low.why, phase.span.high.why)
            media.append(phase.span.medium)
        try:
            return self.system(arguments, media).solve(inputs, tables, texts)
        except NoRoot:
            raise ConvectError(self.no_root) from None

    def kernel(self, arguments: Arguments) -> Compiled:
        """Make the fast path, which exists only for a problem of one stream that is asked for one number."""
        output = arguments.get("output", self.answer)
        if len(self.streams) > 1 or output in (None, "status", "method"):
            return no_fast_path
        (stream,), are_possible = self.streams, self.domain_test(arguments)
        fluid = fluid_named(arguments[f"fluid{stream.suffix}"])
        p_place, inlet_place = self.numbers.index(stream.p.name), self.numbers.index(stream.inlet)
        are_inputs = [name in self._given(arguments) for name in self.numbers]

        @cache
        def compiled(medium: Medium) -> Compiled | None:
            system = self.system(arguments, [medium])
            return None if system.root else system.kernel(output)  # a search is too slow to gain from a fast path

        def fast_value(*numbers: float) -> float | None:
            if not are_possible(*numbers):
                return None
            phase = Phase(fluid, numbers[p_place] or ATMOSPHERE, numbers[inlet_place])
            low, high, _ = phase.span
            if (steps := compiled(phase.span.medium)) is None:
                return None
            tables = {stream.suffix: phase.look_up}
            # These are the System's inputs, in its order. Adding 0.0 turns −0 into 0.
            value, is_usable = steps(tables, *compress(numbers, are_inputs), phase.p, low.T, high.T)
            return value + 0.0 if is_usable and type(value) is float and math.isfinite(value) else None

        return fast_value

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

    def _output(self, solution: Solution, name: str, arguments: Arguments) -> Outcome:
        if name == "method":
            return Outcome(self.chosen(arguments).name)
        try:
            return solution.outcome(name)
        except ConvectError as error:
            if name not in self.optional_outputs:
                raise
            return Outcome(0.0, (Remark(error.status, str(error), code=error.reason_code),))

    def _overall(self, solution: Solution) -> Outcome:
        """Give the status of the answer as text, with a note on the optional output."""
        remarks = solution.outcome(self.answer).remarks
        if name := self.noted_output:
            on_output = self._output(solution, name, {}).remarks
            if extra := tuple(remark for remark in on_output if remark not in remarks):
                remarks += (Remark(Status.NOTE, f"{name}: {Outcome('', extra).facts}"),)
        overall = Outcome("OK", remarks)
        return overall._replace(value=f"{overall.status.name}: {overall.reason}") if remarks else overall
