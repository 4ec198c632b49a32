"""A step that is worked out and then passed over, since the next one has a typed number in its place."""

import math
from collections.abc import Iterator
from dataclasses import replace

from xlconvect.audit.findings import FindingKind
from xlconvect.cells.units import vocabulary as units
from xlconvect.understanding.amounts import amount
from xlconvect.understanding.lexicon import POWER_PER_LENGTH, Role, Tag
from xlconvect.understanding.model import Model
from xlconvect.understanding.scaling import Constant
from xlconvect.understanding.sense import Sense, sense_of_unit
from xlconvect.understanding.terms import Held, Literal, OurCall, Product, Term

from .suspicion import Suspicion

# What each step is worked out from.
_BEFORE: dict[object, object] = {Role.RE: units.SPEED, Role.NU: Role.RE, units.COEFFICIENT: Role.NU}
_RESULTS = (Role.RE, Role.NU, units.COEFFICIENT, units.POWER, POWER_PER_LENGTH, units.HEAT_FLUX)
_SIMILAR = 30  # a typed number within this factor of a step's value may stand for it
_SIZING = "CYLINDER_INSULATION"  # its limits are typed on purpose, and what is bought is the next size up


def suspicions(model: Model) -> Iterator[Suspicion]:
    if not model.unread:
        return
    for call in model.calls:
        for name, term in call.numbers.items():
            wanted = sense_of_unit(call.entry.params[name].unit, name)
            is_limit = call.name == _SIZING and name in ("T_s", "Q")
            if isinstance(term, Literal) and not is_limit and (wanted.group or wanted.dimension != units.NUMBER):
                yield from _in_place_of(model, term, wanted, call, name)
    for product in model.products:
        yield from _in_product(model, product)
    for held in model.cells.values():
        if held.inner is None and model.readers.get(held):
            yield from _typed_step(model, held)


def _kind(sense: Sense) -> object:
    return sense.group or sense.dimension


def _in_place_of(model: Model, typed: Term, wanted: Sense, user: Term, name: str = "") -> Iterator[Suspicion]:
    senses = model.senses
    if _stands_alone(model, model.cells[user.cell]):
        return

    def value(held: Held) -> float | None:
        return senses.in_si(held) if name else held.value

    def fits(held: Held) -> bool:
        if senses(held).group != wanted.group or _stands_alone(model, held) or user in model.upstream(held):
            return False
        if _is_a_thickness_found(model, held):
            return False
        if wanted.dimension == units.TEMPERATURE:
            tag = {"T": Tag.MEAN, "T_s": Tag.SURFACE, "T_inf": Tag.STREAM}.get(name)
            return bool(tag and senses(held).level and senses.says(held, tag))
        is_unit_length = typed.value == 1 and wanted.dimension in (units.LENGTH, units.AREA)
        return not is_unit_length and 1 / _SIMILAR < (value(held) or 0) / (typed.value or math.inf) < _SIMILAR

    def is_forgotten(held: Held) -> bool:
        is_given_for_comparison = held.inner is None and isinstance(typed, Held)
        return fits(held) and not is_given_for_comparison and not _is_a_second_opinion(model, held, user)

    def is_the_step_before(held: Held) -> bool:
        return _kind(wanted) in _BEFORE and held.inner is not None and fits(held) and _leads_to(model, held, user)

    unused = model.unread.one(wanted.dimension, user.cell, is_forgotten)
    step = unused or (
        model.known.one(wanted.dimension, user.cell, is_the_step_before) if isinstance(typed, Literal) else None
    )
    if step and (right := value(step)) is not None:
        shown = model.named(typed) if isinstance(typed, Held) else amount(typed.value, 6)
        says = (
            f"It uses {shown}, a typed number, where {model.named(step)} is {'worked out' if step.inner else 'given'}"
        )
        yield Suspicion(
            FindingKind.WIRING, user, says + (" and never used." if unused else "."), {typed: right}, cause=step
        )


def _is_a_thickness_found(model: Model, step: Held) -> bool:
    is_length = model.senses(step).dimension == units.LENGTH
    return is_length and any(isinstance(part, OurCall) and part.name == _SIZING for part in model.upstream(step))


def _stands_alone(model: Model, held: Held) -> bool:
    """A formula that reads no cell, as in a list of trials, is no step of anything."""
    return held.inner is not None and not model.precedents.get(held)


def _leads_to(model: Model, step: Held, user: Term) -> bool:
    """It stands just before the user, or is elsewhere multiplied by the user's own area."""
    if user.cell in (step.cell.moved(1, 0), step.cell.moved(0, 1)):
        return True
    areas = {part for part in model.parts[model.cells[user.cell]] if model.senses(part).dimension == units.AREA}
    return any(areas.intersection(model.parts[reader]) for reader in model.readers[step])


def _is_a_second_opinion(model: Model, step: Held, user: Term) -> bool:
    """A result in its own right, such as h from another method: the same kind is worked out and used as well."""
    kind = _kind(model.senses(step))
    upstream = (term for term in model.upstream(model.cells[user.cell]) if isinstance(term, Held) and term.inner)
    return kind in _BEFORE and any(_kind(model.senses(term)) == kind and term.cell != user.cell for term in upstream)


def _in_product(model: Model, product: Product) -> Iterator[Suspicion]:
    """A literal where the result's dimension, or its being Nu, calls for a quantity."""
    senses, held = model.senses, model.cells[product.cell]
    stated, sense = senses.stated(held), senses(product)
    if held.inner is not product or stated.dimension is None or sense.dimension is None:
        return
    if _kind(stated) not in _RESULTS:
        return
    factors = senses.factors(product, lambda part: isinstance(part, Held))
    for term, power in factors:
        is_plain = not isinstance(term, Literal) or not term.value > 0 or Constant(term.value).is_geometry
        if is_plain or power not in (1, -1) or Constant(term.value).surely_converts:
            continue
        gap = units.NUMBER.times(stated.dimension.times(sense.dimension, -1), int(power))
        has_Nu = any(senses(part).role == Role.NU or senses(part).empirical for part, _ in factors)
        if gap != units.NUMBER:
            yield from _in_place_of(model, term, Sense(gap), product)
        elif stated.dimension == units.COEFFICIENT and not has_Nu:
            yield from _in_place_of(model, term, Sense(gap, role=Role.NU), product)


def _typed_step(model: Model, held: Held) -> Iterator[Suspicion]:
    """A typed Re, Nu or h, beside an unused one that is worked out, or beside what it should be worked out from."""
    senses = model.senses
    kind = _kind(senses(held))
    if kind not in _BEFORE or senses.says(held, Tag.INNER):
        return
    reader = next((each for each in model.readers[held] if _is_next_step(senses(each), kind)), None)
    if reader is None:
        return
    is_chosen = senses.says(held, Tag.OWN_FIT) or senses.says(held, Tag.CHOSEN)
    if beside := next(_in_place_of(model, held, senses(held), reader), None):
        yield replace(beside, may_be_intended=is_chosen)
        return
    dimension = units.SPEED if kind == Role.RE else units.NUMBER
    before = model.unread.one(dimension, held.cell, lambda other: _kind(senses(other)) == _BEFORE[kind])
    if before is None:
        return
    is_in_its_row = before.cell.sheet == held.cell.sheet and before.cell.row == held.cell.row
    is_the_only_one = len(model.known.all(dimension, lambda other: True)) == 1
    if before.inner or is_in_its_row or is_the_only_one:
        says = (
            f"{model.named(held)} is a typed number, and {model.named(before)}, which it should follow, is never used."
        )
        yield Suspicion(FindingKind.WIRING, held, says, may_be_intended=is_chosen)


def _is_next_step(reader: Sense, after: object) -> bool:
    if after == units.COEFFICIENT:
        return reader.dimension not in (units.NUMBER, None)
    return reader.dimension == units.COEFFICIENT or (after == Role.RE and reader.role in (Role.NU, Role.CD, Role.CF))
