"""A correlation that is typed as arithmetic gets its source and its range check, and a near miss is reported."""

import math
from collections.abc import Iterator

from xlconvect.audit.findings import FindingKind
from xlconvect.cells.units.vocabulary import NUMBER
from xlconvect.equations.outcome import Status
from xlconvect.equations.printing import PROSE
from xlconvect.equations.tree import Expr, named_parts
from xlconvect.understanding.amounts import amount
from xlconvect.understanding.convection import Convection
from xlconvect.understanding.correlations import Recognised, Typed, extra_factor, other_form
from xlconvect.understanding.forms import Form, branch
from xlconvect.understanding.lexicon import Role
from xlconvect.understanding.model import Model
from xlconvect.understanding.terms import Factor, Held, Term, is_near

from .suspicion import Suspicion

HAND_TYPED = FindingKind.HAND_TYPED


def ranges(model: Model) -> Iterator[Suspicion]:
    return (_checked(model, found) for found in model.recognised.values() if found.is_exact)


def suspicions(model: Model, chains: list[Convection]) -> Iterator[Suspicion]:
    for found in model.recognised.values():
        yield from _unraised_correction(model, found.typed) if found.is_exact else [_near_miss(model, found)]
    for chain in chains:
        if chain.typed and chain.speed and not chain.entry:
            yield from _made_for_tubes(model, chain, chain.typed)


def _as_printed(form: Form) -> str:
    taken = branch(form)
    parts: dict[str, Expr] = {form.gives: taken, **named_parts(taken)}
    return ", ".join(f"{name} = {PROSE(part)}" for name, part in parts.items())


def _corrected(found: Recognised, right: float) -> dict[Term, float]:
    typed = found.typed
    present = typed.value(*typed.point)
    return {typed.term: typed.term.value * right / present} if present and not math.isnan(right / present) else {}


def _near_miss(model: Model, found: Recognised) -> Suspicion:
    typed, form = found.typed, found.form
    Re, Pr = typed.point
    unused = model.unread.one(NUMBER, typed.term.cell, lambda held: model.senses(held).role == Role.PR)
    right = form.value(Re, unused.value if unused and not typed.prandtls else Pr)
    if found.slip:
        cause = found.slip
    elif typed.prandtls and is_near(typed.value(Pr, Re), right, 0.03):
        cause = "Re and Pr are exchanged."
    elif not typed.prandtls and "Pr" in form.entry.params:
        cause = f"It does not read {model.named(unused)}." if unused else "It has no Pr."
    else:
        cause = "Check its terms, signs and brackets."
    says = f"It looks like {form.name}, {_as_printed(form)}, but does not give its values. {cause}"
    return Suspicion(HAND_TYPED, typed.term, f"{says} Source: {form.method.source}.", _corrected(found, right))


def _checked(model: Model, found: Recognised) -> Suspicion:
    typed, form = found.typed, found.form
    Re, Pr = typed.point
    theirs, extra = form.at(Re, Pr), extra_factor(typed, form)
    source = f"Source: {form.method.source}."
    is_spare = _is_one_of_several(model, found)
    right = form.value(Re, Pr) * extra
    if abs(typed.value(Re, Pr) / right - 1) > 0.04 and theirs.status < Status.OUTSIDE:
        says = f"It is {form.name} with the constants for {form.variable} near {amount(form.probe[0], 1)}"
        says += f", but {form.variable} is {amount(Re)}. {source}"
        return Suspicion(
            HAND_TYPED, typed.term, says, _corrected(found, right), None, None, is_spare, typed.variables[0]
        )
    if theirs.status >= Status.OUTSIDE:
        usual = form._replace(given={name: x for name, x in form.given.items() if name != "method"}).at(Re, Pr)
        is_better = usual.status < Status.OUTSIDE and isinstance(usual.value, float)
        corrections = _corrected(found, usual.value * extra) if is_better else {}  # type: ignore[operator]
        says = f"It is {form.name}, typed out, and outside its range. {theirs.facts} {source}"
        says += " The default method holds here." if is_better else ""
        return Suspicion(HAND_TYPED, typed.term, says, corrections, None, None, is_spare, typed.variables[0])
    state = f"Note: {theirs.reason}" if theirs.reason else "It is inside its range."
    return Suspicion(HAND_TYPED, typed.term, f"It is {form.name}, typed out. {state} {source}", may_be_intended=True)


def _is_one_of_several(model: Model, found: Recognised) -> bool:
    """One that is not used, or only as a part, beside others at the same Re: as where an IF picks among them."""
    held, Re = model.cells[found.typed.term.cell], found.typed.variables[0]
    if not isinstance(Re, Held):
        return False
    rivals = [
        other
        for other in model.readers[Re]
        if other is not held and model.senses(other).role == model.senses(held).role
    ]
    readers = model.readers.get(held, [])
    is_combined = any(
        model.senses(reader).role == Role.NU and rival in model.parts[reader] for reader in readers for rival in rivals
    )
    return bool(rivals) and (not readers or is_combined)


def _unraised_correction(model: Model, typed: Typed) -> Iterator[Suspicion]:
    for Pr_s in typed.prandtls[1:]:
        if Factor(Pr_s, -1) in typed.factors and not is_near(Pr_s.value, typed.point[1]):
            corrected = typed.term.value * (typed.point[1] / Pr_s.value) ** -0.75
            yield Suspicion(
                HAND_TYPED, typed.term, "The wall correction lacks its exponent, ¼.", {typed.term: corrected}
            )


def _made_for_tubes(model: Model, chain: Convection, typed: Typed) -> Iterator[Suspicion]:
    name = other_form(typed)
    is_outside = chain.speed and any("wind" in found.label.lower() for found in model.senses.descriptions(chain.speed))
    if "inside a tube" in name and chain.speed and is_outside:
        says = f"This correlation is {name}, but its speed is {model.named(chain.speed)}."
        yield Suspicion(FindingKind.PHYSICS, typed.term, says)
