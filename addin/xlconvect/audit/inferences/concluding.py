"""From suspicions to findings: one for each cause, with how far it moves the answer."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from xlconvect.audit.findings import Finding
from xlconvect.understanding.amounts import amount
from xlconvect.understanding.convection import Convection
from xlconvect.understanding.effects import Effect, Effects
from xlconvect.understanding.model import Model
from xlconvect.understanding.terms import Term
from xlconvect.xlsx.addresses import Cell, list_cells

from . import (
    arguments,
    banks,
    bypasses,
    conductivities,
    dimensions,
    drag,
    lengths,
    mean_differences,
    outliers,
    properties,
    siblings,
    solving,
    surfaces,
    typed_out,
    units,
)
from .suspicion import Suspicion

SMALL = 0.05  # an effect below this is a note
_MOST_EFFECTS = 100


def findings(model: Model, chains: list[Convection]) -> Iterator[Finding]:
    effects, faulty = Effects(model), set[Cell]()
    # The surest come first, so that what merely follows from them can be dropped.
    rounds = (
        chain(arguments.suspicions(model), dimensions.suspicions(model)),
        chain(units.suspicions(model), bypasses.suspicions(model), siblings.suspicions(model)),
        chain(conductivities.suspicions(model, chains), outliers.suspicions(model)),
        chain(typed_out.suspicions(model, chains), mean_differences.suspicions(model, chains)),
        chain(lengths.suspicions(model, chains), banks.suspicions(model, chains)),
        chain(surfaces.suspicions(model, chains), drag.suspicions(model)),
        properties.suspicions(model, chains),
        typed_out.ranges(model),
        solving.suspicions(model, chains),
    )
    count = 0
    for suspicions in rounds:
        for alike in _by_cause(model, suspicions):
            alike = [each for each in alike if each.at.cell in model.thermal and not _is_explained(model, each, faulty)]
            if not alike:
                continue
            count += 1
            finding = _finding(model, alike, _effects(model, effects, alike) if count <= _MOST_EFFECTS else [])
            if finding and not finding.minor:
                faulty.update(each.at.cell for each in alike)
            if finding:
                yield finding


def _by_cause(model: Model, suspicions: Iterator[Suspicion]) -> list[list[Suspicion]]:
    """Those of one cause are one, and so are those of a filled formula."""
    groups: dict[object, list[Suspicion]] = {}
    in_cell: Counter[Cell] = Counter()
    formulas = model.calculation.book.formulas
    for suspicion in suspicions:
        formula = formulas.get(suspicion.at.cell)
        place: object = formula.pattern if formula else suspicion.at.cell
        in_cell[suspicion.at.cell] += 1  # the second in one cell goes with the second in another
        keys = [(suspicion.kind, suspicion.may_be_intended, place, in_cell[suspicion.at.cell])]
        keys += [(suspicion.kind, False, suspicion.cause, 0)] if suspicion.cause else []
        group = next((groups[key] for key in keys if key in groups), [])
        group.append(suspicion)
        groups |= {key: group for key in keys if key not in groups}
    return list({id(group): group for group in groups.values()}.values())


def _is_explained(model: Model, suspicion: Suspicion, faulty: set[Cell]) -> bool:
    if suspicion.at.cell in faulty:
        return True
    before = model.upstream(suspicion.follows) if faulty and suspicion.follows else ()
    return any(term.cell in faulty for term in before)


def _effects(model: Model, effects: Effects, alike: list[Suspicion]) -> list[Effect]:
    """Of a filled formula, for its first cell alone."""
    first = alike[0]
    together = [each for each in alike if each is first or (first.cause and each.cause == first.cause)][:20]
    corrections: dict[Term, float] = {term: x for each in together for term, x in each.corrections.items()}
    cells = dict.fromkeys((each.through or each.at).cell for each in together)
    is_known = corrections and all(map(math.isfinite, corrections.values()))
    return effects.of(corrections, cells, is_local=first.through is None) if is_known else []


def _finding(model: Model, alike: list[Suspicion], effects: list[Effect]) -> Finding | None:
    first = alike[0]
    others = tuple(cell for cell in dict.fromkeys(each.at.cell for each in alike) if cell != first.at.cell)
    largest = max((abs(effect.error) for effect in effects), default=math.inf)
    if largest < 0.01 and first.follows and not first.may_be_intended:
        return None
    sentences = [first.says, _moves(model, effects[-1]) if effects else ""]
    sentences.append(f"Likewise in {list_cells(others)}." if others else "")
    minor = first.may_be_intended or (largest < SMALL and not first.is_never_meant)
    also = dict.fromkeys([*others, *(term.cell for term in first.also if term.cell != first.at.cell)])
    return Finding(first.kind, first.at.cell, " ".join(filter(None, sentences)), tuple(also), minor)


def _moves(model: Model, effect: Effect) -> str:
    answer, unit = effect.answer, model.senses.description(effect.answer).unit
    corrected = f"{amount(effect.corrected)} {unit}".rstrip()
    if math.isnan(answer.value):
        return f"Put right, {model.named(answer)} would be {corrected}."
    if abs(effect.error) < 0.005:
        return f"That moves {model.named(answer)} by less than 1% now."
    ratio = effect.error + 1
    if model.senses(answer).level or not 0 < ratio < math.inf:
        size = ""
    elif 0.2 < ratio < 3:
        size = f": it is {abs(effect.error):.0%} too {'high' if ratio > 1 else 'low'}"
    else:
        size = f": it is {amount(max(ratio, 1 / ratio), 3)} times too {'high' if ratio > 1 else 'low'}"
    return f"Put right, {model.named(answer)} would be {corrected}, not {amount(answer.value)}{size}."
