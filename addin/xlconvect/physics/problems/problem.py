"""A problem puts its fluids and arguments into a System of equations, of which each variant of a call has its own."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, cached_property
from itertools import compress
from typing import NamedTuple

from xlconvect.equations.compiling import Compiled
from xlconvect.equations.function import Arguments, Function, Method, no_fast_path
from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.quantity import Quantity
from xlconvect.equations.system import NoRoot, Solution, System, Table
from xlconvect.equations.tree import Symbol
from xlconvect.fluids.fluid import Medium
from xlconvect.fluids.names import fluid_named
from xlconvect.fluids.phase import Phase
from xlconvect.physics import conductivity_table
from xlconvect.physics.quantities import ATMOSPHERE

from .stream import Stream
from .whole_problem import WholeProblem, Worked

HEAT_OUTPUTS = ("T_ref", "rho", "mu", "k", "cp", "Re", "Pr", "regime", "method", "Nu", "h", "Q")
K_TABLE = "_ins"  # the look-ups in an insulation's table of k have this suffix
K_TABLE_END = Symbol("T_last")  # this input is the temperature of that table's last row


class Variant(NamedTuple):
    """A variant holds all that decides which equations a call has."""

    method: Method
    words: Mapping[str, str]  # such as the layout; one that is omitted has its default
    given: Collection[str]  # the numbers that are not omitted
    media: Mapping[Stream, Medium]
    is_method_named: bool
    has_k_table: bool  # the insulation's k is a table, and so is not among the numbers

    def is_liquid(self, stream: Stream) -> bool:
        return self.media[stream] is Medium.LIQUID


class Problem(WholeProblem[Solution]):
    """This kind of whole problem is one System. `statement` adds the steps of one variant to it."""

    no_root = "The energy balance has no solution. Check the sizes and units."
    has_native_form = True  # portable copies and the library can hold it

    def __init__(
        self, signature: str, doc: str, heat: Function, statement: Callable[[System, Variant], None], *own: Quantity
    ) -> None:
        super().__init__(signature, doc, heat, *own)
        self.statement = statement
        self._systems: dict[tuple[object, ...], System] = {}

    @cached_property
    def _own_words(self) -> list[str]:
        return [name for name in self.words if name not in ("method", "output")]

    @cached_property
    def _stream_inputs(self) -> list[str]:
        return [name for stream in self.streams for name in stream.inputs]

    def words_of(self, arguments: Arguments) -> dict[str, str]:
        return {name: arguments.get(name) or self.params[name].words[0] for name in self._own_words}

    def inputs_of(self, arguments: Arguments) -> list[str]:
        """Return the names of the numbers that a call's System starts from, apart from those of its streams."""
        given = (name for name in self.numbers if isinstance(arguments.get(name), float | int))
        return [name for name in given if name not in self._stream_inputs]

    def system(self, arguments: Arguments, media: Sequence[Medium]) -> System:
        """Return the equations of a call. `media` has one entry for each stream."""
        words, given, named_method = self.words_of(arguments), self.inputs_of(arguments), arguments.get("method")
        has_k_table = isinstance(arguments.get("k"), str)
        key = named_method, has_k_table, *words.values(), *given, *media
        if key not in self._systems:
            system = System([*given, *self._stream_inputs, *([K_TABLE_END.name] if has_k_table else [])])
            for name in given:
                if name in self.params and (usual := self.params[name].usual):
                    system.assume(*usual.checks(Symbol(name)))
            method, by_stream = self.heat.methods[self.chosen(arguments).name], zip(self.streams, media, strict=True)
            self.statement(
                system, Variant(method, words, given, dict(by_stream), named_method is not None, has_k_table)
            )
            self._systems[key] = system
        return self._systems[key]

    def solve_afresh(self, arguments: Arguments) -> Solution:
        inputs, media = dict(self.unpacked(arguments)), []
        tables: dict[str, Table] = {}
        texts: dict[str, str] = {}
        for stream in self.streams:
            phase = stream.phase(arguments)
            tables[stream.suffix] = phase.look_up
            inputs |= stream.numbers(phase)
            texts |= stream.texts(phase.fluid.name, phase.span.low.why, phase.span.high.why)
            media.append(phase.span.medium)
        if isinstance(arguments.get("k"), str):
            table = conductivity_table.from_definition(arguments["k"])
            tables[K_TABLE], inputs[K_TABLE_END.name] = table.look_up, table.T_last
        try:
            return self.system(arguments, media).solve(inputs, tables, texts)
        except NoRoot:
            raise ConvectError(self.no_root) from None

    def kernel(self, arguments: Arguments) -> Compiled:
        """Make the fast path, which exists only for a problem with a native form that is asked for one number."""
        output = arguments.get("output", self.answer)
        if not self.has_native_form or output in (None, "status", "method"):
            return no_fast_path
        (stream,), are_possible = self.streams, self.domain_test(arguments)
        fluid = fluid_named(arguments[f"fluid{stream.suffix}"])
        p_place, inlet_place = self.numbers.index(stream.p.name), self.numbers.index(stream.inlet)
        are_inputs = [name in self.inputs_of(arguments) for name in self.numbers]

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

    def worked(self, arguments: Arguments) -> Worked:
        solution, asked = self.solve(arguments), arguments.get("output")
        return Worked(solution, asked if asked in solution.system.steps else self.answer)

    def listed_outputs(self, solution: Solution) -> list[str]:
        names = self.params["output"].words if "output" in self.params else HEAT_OUTPUTS
        return [name for name in names if name in solution.system.steps]
