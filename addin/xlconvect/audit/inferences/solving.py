"""Solve the problem again from its fluid, speed, size and temperatures, and see what that says."""

from collections.abc import Iterator

from xlconvect.audit.findings import FindingKind
from xlconvect.cells.catalogue import PHYSICS as FUNCTIONS
from xlconvect.cells.units.vocabulary import COEFFICIENT
from xlconvect.equations.outcome import ConvectError, Outcome, Status, with_remedies
from xlconvect.fluids.names import fluid_named
from xlconvect.physics.problems.remark_codes import RemarkCode
from xlconvect.understanding import lexicon, streams
from xlconvect.understanding.amounts import amount
from xlconvect.understanding.convection import Convection
from xlconvect.understanding.lexicon import Role, Tag
from xlconvect.understanding.model import Model
from xlconvect.understanding.streams import Stream
from xlconvect.understanding.terms import Held, OurCall, origin

from .lengths import as_used
from .suspicion import Suspicion

PHYSICS = FindingKind.PHYSICS
_DIFFERENT = 0.12  # more than tables of properties, and a wall correction left out in a gas, can explain


def suspicions(model: Model, chains: list[Convection]) -> Iterator[Suspicion]:
    forgotten = _forgets_free_convection(model)
    is_thought_of = model.mentions(lexicon.FREE_CONVECTION) or any(call.name == "NU_FREE" for call in model.calls)
    for chain in chains:
        stream = streams.stream_of(model, chain)
        if stream is None or not chain.body or not (chain.h or not model.readers.get(model.cells[chain.Nu.cell])):
            continue
        if found := _phase_change(model, chain, stream):
            yield found
        elif outcome := _solved(model, chain, stream):
            yield from _assumptions(chain, outcome, forgotten, is_thought_of)
            yield from _compared(model, chain, outcome)


def _phase_change(model: Model, chain: Convection, stream: Stream) -> Suspicion | None:
    if stream.T_s is None or stream.T_inf is None or stream.p is None or chain.T_s is None:
        return None
    try:
        span = fluid_named(stream.fluid).span(stream.T_inf, stream.p)
    except ConvectError:
        return None
    end = span.high if stream.T_s > span.high.T else span.low
    if span.holds(stream.T_s) or not end.is_phase_change or not chain.knows_which_is_wall:
        return None
    says = f"{model.named(chain.T_s)} puts {stream.fluid} at the wall {end.why}. The correlation is for one phase"
    return Suspicion(
        PHYSICS, chain.Nu, f"{says}, so its h does not hold.", follows=chain.end, also=(chain.T_s, chain.end)
    )


def _solved(model: Model, chain: Convection, stream: Stream) -> Outcome | None:
    entry = FUNCTIONS.get(f"{chain.body.upper()}_FLOW")
    is_whole = chain.entry and chain.entry.name == f"NU_{chain.body.upper()}" and chain.body != "bank"
    if not (entry and is_whole and chain.method and chain.speed and chain.length and stream.p):
        return None
    if stream.T_s is None or stream.T_inf is None:
        return None
    size = as_used(model, chain.length, chain.Re)
    given = {"fluid": stream.fluid, "V": as_used(model, chain.speed, chain.Re), "D": size, "L": size, "W": size}
    given |= {"T_inf": stream.T_inf, "T_s": stream.T_s, "output": "h", "method": chain.method.name, "p": stream.p}
    try:
        return entry.function.run(entry.read([given.get(name) for name in entry.params]))
    except ConvectError:
        return None


def _forgets_free_convection(model: Model) -> bool:
    """Its coefficient is worked out, and then left unused."""

    def is_free(held: Held) -> bool:
        rests_on_buoyancy = any(model.senses(term).role in (Role.RA, Role.GR) for term in model.upstream(held))
        return rests_on_buoyancy and not model.senses.says(held, Tag.COMBINED)

    return bool(model.unread.all(COEFFICIENT, is_free))


def _assumptions(chain: Convection, outcome: Outcome, forgotten: bool, is_thought_of: bool) -> Iterator[Suspicion]:
    """The two flags are about free convection, in the book as a whole."""
    for remark in outcome.remarks:
        is_buoyancy = remark.code == RemarkCode.BUOYANCY and (forgotten or not is_thought_of)
        if is_buoyancy or remark.code == RemarkCode.MACH:
            is_slight = remark.status < Status.OUTSIDE and not forgotten
            yield Suspicion(
                PHYSICS,
                chain.Nu,
                with_remedies(remark.text, [remark.remedy]),
                may_be_intended=is_slight,
                follows=chain.end,
                also=(chain.Re, chain.end),
            )


def _compared(model: Model, chain: Convection, outcome: Outcome) -> Iterator[Suspicion]:
    """The last resort, for a mistake that no other check has named."""
    if not chain.h or not chain.method or chain.h.term is chain.Nu or not isinstance(outcome.value, float):
        return
    h, senses = chain.h.term, model.senses
    present = senses.in_si(h)
    has_own_factors = len(senses.quantities(h)) > 3 or any(not each.may_convert for each in senses(h).constants)
    is_plain = not has_own_factors and _takes_Nu_as_it_is(model, chain)
    if is_plain and present and senses(h).dimension == COEFFICIENT and abs(present / outcome.value - 1) > _DIFFERENT:
        says = f"Solved again from the fluid, speed, size and temperatures, by {chain.method.name}, h is"
        says += f" {amount(outcome.value)} W/(m²·K). Here it is {amount(present)}. Check each step before it."
        has_wall_term = {"Pr_s", "mu_ratio"} & set(chain.method.parameters)
        yield Suspicion(
            PHYSICS,
            h,
            says,
            {h: h.value * outcome.value / present},
            may_be_intended=bool(has_wall_term),
            follows=h,
            also=(chain.Re, chain.Nu),
        )


def _takes_Nu_as_it_is(model: Model, chain: Convection) -> bool:
    """Whether h takes the correlation's Nu as it is, with no factor or option of the author's."""
    assert chain.h is not None
    step = chain.h.term
    used = (
        step.numbers["Nu"]
        if isinstance(step, OurCall)
        else next((t for t, _ in model.senses.quantities(step) if model.senses(t).role == Role.NU), None)
    )
    has_options = chain.words.get("Re_crit") or chain.words.get("wall") == "isoflux"
    has_factor = chain.typed and (len(chain.typed.coefficients) > 1 or chain.typed.ratios)
    return used is not None and origin(used) is chain.Nu and not has_options and not has_factor
