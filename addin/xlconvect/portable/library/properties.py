"""The library holds its fluids at 1 atm, with each property as a pair of array constants to interpolate in."""

import math
from functools import cache

from xlconvect.cells.about import check_text
from xlconvect.equations.outcome import NUM, VALUE, Status
from xlconvect.fluids import vocabulary
from xlconvect.fluids.fluid import Fluid, Medium, Span
from xlconvect.fluids.names import fluid_named
from xlconvect.literals import formula_number, quoted
from xlconvect.physics.properties import FLUID_PROP
from xlconvect.physics.quantities import ATMOSPHERE
from xlconvect.portable.operands import word_number
from xlconvect.portable.programs import calls
from xlconvect.portable.programs.calls import CHECK, RESULT, Fluids, guarded, invalid, is_blank, typed
from xlconvect.portable.programs.steps import Steps, entry_of, ref
from xlconvect.portable.property_tables import NO_SPEED_OF_SOUND, PhaseRows, Subject

from .lambdas import Helpers, call, lambda_of, let

SAME_PRESSURE = 0.001  # Pa; a pressure that was converted from another unit may miss 1 atm by rounding
# These are the spellings of each fluid, of which the first is its name.
FLUIDS = [
    listed.split(", ")
    for listed in (vocabulary.AIR, vocabulary.WATER, vocabulary.SOLUTIONS["MITSW"], "engine oil, unused engine oil")
]


def held_phase(fluid: Fluid) -> Span:
    """Return the phase that the library holds, which is the hottest: air is held as a gas alone."""
    return fluid.spans(ATMOSPHERE)[-1]


class Properties:
    def __init__(self, helpers: Helpers) -> None:
        self.helpers = helpers
        self.fluids = [fluid_named(spellings[0]) for spellings in FLUIDS]
        self._helper_for = cache(self._define)

    def look_up(self, entry: str, at: str) -> str:
        return call(self._helper_for(entry), ["‹_fluid›", at])

    def _define(self, entry: str) -> str:
        by_fluid = [
            self._table(fluid, spellings[0], entry) for fluid, spellings in zip(self.fluids, FLUIDS, strict=True)
        ]
        formula = lambda_of(["fluid", "T"], call("CHOOSE", ["‹fluid›", *by_fluid]))
        return self.helpers.define(entry, formula, f"Looks up {entry} of a fluid at 1 atm.")

    def _table(self, fluid: Fluid, name: str, entry: str) -> str:
        span = held_phase(fluid)
        if entry == "sound" and math.isinf(fluid.state(span.low.T, ATMOSPHERE, span).sound):
            return NO_SPEED_OF_SOUND
        phase = PhaseRows(Subject(fluid, ATMOSPHERE, entry), span)
        temperatures = sorted({round(row.T, 8) for row in phase.rows(span.low.T, set())})
        values = [float(f"{phase.value(T):.7g}") for T in temperatures]
        columns = [
            self._constants(temperatures, f"Temperatures (°C) in a table for {name} at 1 atm."),
            self._constants(values, f"Values of {entry} for {name} at 1 atm."),
        ]
        return call(self._interpolator(), ["‹T›", *columns])

    def _constants(self, numbers: list[float], description: str) -> str:
        """Define an array inside a LAMBDA, since some programs cannot read a name that is just an array."""
        array = f"{{{','.join(map(formula_number, numbers))}}}"
        return call(self.helpers.define("table", lambda_of([], array), description), [])

    def _interpolator(self) -> str:
        steps = {
            "i": "MIN(IFERROR(MATCH(‹T›,‹temperatures›,1),1),COLUMNS(‹values›)-1)",
            "below": "INDEX(‹temperatures›,1,‹i›)",
            "share": "(‹T›-‹below›)/(INDEX(‹temperatures›,1,‹i›+1)-‹below›)",
        }
        body = let(steps, "(1-‹share›)*INDEX(‹values›,1,‹i›)+‹share›*INDEX(‹values›,1,‹i›+1)")
        return self.helpers.define("between", lambda_of(["T", "temperatures", "values"], body), "Interpolates.")

    def source(self, temperature: str) -> Fluids:
        """Return the steps that supply the fluid. `temperature` is the argument that sets the phase."""
        spans = [held_phase(fluid) for fluid in self.fluids]
        numbers = {spelling: number for number, spellings in enumerate(FLUIDS, 1) for spelling in spellings}
        atmosphere = formula_number(ATMOSPHERE)
        is_gas = entry_of((int(not span.liquid) for span in spans), "‹_fluid›")
        steps = {
            "_fluid": word_number(ref(typed("fluid")), numbers),
            "p": f"IF({is_blank('p')},{atmosphere},{ref(typed('p'))})",
            "T_min": entry_of((formula_number(span.low.T) for span in spans), "‹_fluid›"),
            "T_max": entry_of((formula_number(span.high.T) for span in spans), "‹_fluid›"),
            "_state": f"1+{is_gas}",
            "_condensed": f"{is_gas}*({ref(temperature)}<‹T_min›-1E-09)",
            "_held": f"IFERROR((ABS(‹p›-{atmosphere})<{SAME_PRESSURE})*(1-‹_condensed›),0)",
        }
        return Fluids(steps, [Medium.LIQUID, Medium.GAS], self.look_up)

    def fluid_prop(self) -> Steps:
        """Return the program of FLUID_PROP."""
        asked = FLUID_PROP.params["property"]
        value = call("CHOOSE", ["‹_property›", *(self.look_up(entry, "‹T›") for entry in asked.words)])
        inside = "(‹T›>=‹T_min›-1E-09)*(‹T›<=‹T_max›+1E-09)"
        outside = quoted(check_text(Status.OUTSIDE, "the fluid has no data in this phase at this temperature."))
        check = f"IF({inside},{calls.OK},{outside})"
        return self.source("T").steps | {
            "T": ref(typed("T")),
            "_property": calls.word_step(asked),
            "_inherited": calls.first_error(FLUID_PROP.params),
            "_readable": "ISNUMBER(‹T›)*ISNUMBER(‹_property›)",
            "_native": "1",
            "_usable": "1",
            RESULT: guarded(f"IF({inside},{value},{NUM})", unreadable=VALUE, not_held="NA()"),
            CHECK: guarded(check, unreadable=invalid(calls.UNREADABLE), not_held=invalid(calls.NOT_HELD)),
        }
