"""Find the results that differ between two versions, each recalculated from its own inputs."""

from collections import Counter
from collections.abc import Iterator

from xlconvect.engine.value_comparison import values_agree
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.names import named_area

from .differences import Effect
from .edits import paired_names
from .matching import Matching

_SMALLEST_TABLE = 4  # this many cells with one formula are a table, not single results


def effects(matching: Matching) -> list[Effect]:
    """List the results that differ: named ones first, single ones before tables, and final ones before steps."""
    old, new = matching.old, matching.new
    old_of = dict(_differing_cells(matching))
    formulas = new.book.formulas
    copies = Counter(formula.pattern for formula in formulas.values())

    def rank(cell: Cell) -> tuple[bool, ...]:
        anchor = new.calculation.anchor_of(cell) or cell
        in_table = anchor != cell or (cell in formulas and copies[formulas[cell].pattern] >= _SMALLEST_TABLE)
        name = new.labels.names.get(cell)
        is_named = name is not None and not name.hidden
        return not is_named, in_table, cell in new.read

    found = []
    for now in sorted(new.book.in_order(old_of), key=rank):
        was = old_of[now]
        recalculated = old.is_recalculated(was) and new.is_recalculated(now)
        found.append(Effect(old.side(was), new.side(now), now not in new.read, recalculated))
    return [*_name_effects(matching), *found]


def _differing_cells(matching: Matching) -> Iterator[tuple[Cell, Cell]]:
    """Yield each new cell whose value differs, with its old cell, where at least one of them is calculated."""
    old, new = matching.old.calculation, matching.new.calculation
    for was, now in matching.new_of.items():
        if was not in old.book.formulas and now not in new.book.formulas:
            continue
        extents = [side.extent(cell).shape for side, cell in ((old, was), (new, now)) if cell in side.book.formulas]
        for down in range(max(height for height, _ in extents)):
            for right in range(max(width for _, width in extents)):
                before, after = was.moved(down, right), now.moved(down, right)
                if not values_agree(old.values.get(before), new.values.get(after)):
                    yield after, before


def _name_effects(matching: Matching) -> Iterator[Effect]:
    """Yield the changed values of names that are formulas of their own, and so show in no cell."""
    old, new = matching.old, matching.new
    is_all_recalculated = not old.calculation.kept and not new.calculation.kept
    for now, was in paired_names(matching).items():
        before, after = old.side(was), new.side(now)
        if not named_area(new.book, now) and not values_agree(before.value, after.value):
            yield Effect(before, after, final=False, recalculated=is_all_recalculated)
