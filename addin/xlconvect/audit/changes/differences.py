"""Hold the differences that a comparison finds, and put them into words."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum, auto
from pathlib import Path
from typing import TypeVar

from xlconvect.cells.values import Value, figure, for_json

_MAX_LISTED_SINGLY = 10  # a longer run of similar entries is shown as one
_NEGLIGIBLE = 1e-12  # an old value this small beside the change is zero but for rounding, and has no percentage
_OFFSET_SCALES = {"°c", "°f", "c", "f", "degc", "degf", "℃", "℉", "ºc", "ºf"}  # a percentage of these means nothing


class EditKind(StrEnum):
    """Edits are listed in the order of these kinds."""

    INPUT = auto()
    FORMULA = auto()  # the cell holds a formula in either version
    NAME = auto()
    TEXT = auto()  # a text that no formula reads


@dataclass(frozen=True)
class Side:
    """A side is a cell or a defined name as it is in one of the two versions."""

    place: str
    value: Value
    label: str = ""
    unit: str = ""
    formula: str = ""
    filled: Hashable = field(default=None, repr=False)  # the same for cells with one formula and label

    def shown(self, digits: int) -> str:
        if isinstance(self.value, float):
            return f"{self.value:.{digits}g} {self.unit}".rstrip()
        return f'"{self.value[:200]}"' if isinstance(self.value, str) else figure(self.value) or "blank"

    @property
    def typed(self) -> str:
        return self.formula or self.shown(15)

    def as_json(self) -> dict[str, object]:
        return {"cell": self.place, "value": for_json(self.value), "unit": self.unit, "formula": self.formula or None}


@dataclass(frozen=True)
class Edit:
    kind: EditKind
    old: Side | None
    new: Side | None

    @property
    def latest(self) -> Side:
        side = self.new or self.old
        assert side is not None
        return side

    @property
    def change(self) -> str:
        if self.old and self.new:
            return "changed"
        return "added" if self.new else "removed"

    @property
    def remark(self) -> str:
        old, new = self.old, self.new
        if not old or not new:
            return ""
        remarks = [f"was at {old.place}"] if old.place != new.place else []
        if old.formula and not new.formula:
            remarks.append("a constant has replaced the formula")
        elif old.formula and old.formula == new.formula:
            remarks.append("it reads other cells, as it did not follow those that moved")
        return "; ".join(remarks)

    def __str__(self) -> str:
        contents = " → ".join(side.typed for side in (self.old, self.new) if side)
        remark = f" ({self.remark})" if self.remark else ""
        return f"{self.kind} {self.change}: {_place_and_label(self.latest)}: {contents}{remark}"

    def as_json(self) -> dict[str, object]:
        old, new = (side.as_json() if side else None for side in (self.old, self.new))
        return {"kind": self.kind, "change": self.change, "label": self.latest.label, "old": old, "new": new}


@dataclass(frozen=True)
class Effect:
    """An effect is a result that differs between the versions."""

    old: Side
    new: Side
    final: bool  # no formula reads it
    recalculated: bool  # it was recalculated in both versions; otherwise it depends on a saved value

    @property
    def _difference(self) -> float | None:
        was, now = self.old.value, self.new.value
        comparable = self.old.unit == self.new.unit or not (self.old.unit and self.new.unit)
        return now - was if comparable and isinstance(was, float) and isinstance(now, float) else None

    @property
    def percent(self) -> float | None:
        was, difference = self.old.value, self._difference
        if difference is None or not isinstance(was, float) or abs(was) <= _NEGLIGIBLE * abs(difference):
            return None
        units = {side.unit.lower().replace(" ", "") for side in (self.old, self.new)}
        return None if units & _OFFSET_SCALES else 100 * difference / abs(was)

    @property
    def size(self) -> str:
        if self.percent is not None:
            return f"{self.percent:+,.1f}%" if abs(self.percent) >= 1 else f"{self.percent:+.2g}%"
        return "" if self._difference is None else f"{self._difference:+.4g} {self.new.unit}".rstrip()

    @property
    def values(self) -> tuple[str, str]:
        """Return the old and the new value, with enough digits to tell them apart."""
        digits = 6 if self.old.shown(6) != self.new.shown(6) else 12
        return self.old.shown(digits), self.new.shown(digits)

    def __str__(self) -> str:
        remarks = "; ".join(filter(None, [self.size, "" if self.recalculated else "from saved values"]))
        return f"result: {_place_and_label(self.new)}: {' → '.join(self.values)}" + (f" ({remarks})" if remarks else "")

    def as_json(self) -> dict[str, object]:
        sides = {"label": self.new.label, "old": self.old.as_json(), "new": self.new.as_json()}
        return sides | {"percent": self.percent, "final": self.final, "recalculated": self.recalculated}


Entry = TypeVar("Entry", Edit, Effect)


def _runs(entries: list[Entry], key: Callable[[Entry], Hashable]) -> Iterator[list[Entry]]:
    """Group many entries with one key into one list, in the place of the first. Any other entry comes alone."""
    alike: dict[Hashable, list[Entry]] = defaultdict(list)
    for entry in entries:
        alike[key(entry)].append(entry)
    for entry in entries:
        run = alike[key(entry)]
        if key(entry) is None or len(run) <= _MAX_LISTED_SINGLY:
            yield [entry]
        elif entry is run[0]:
            yield run


def _fill_key(edit: Edit) -> Hashable:
    fills = tuple(side.filled for side in (edit.old, edit.new) if side)
    return (edit.change, fills) if all(fills) else None


def _magnitude(effect: Effect) -> float:
    """Rank an effect by its size. A number that has become an error value outranks any percentage."""
    return math.inf if type(effect.old.value) is not type(effect.new.value) else abs(effect.percent or 0)


@dataclass(frozen=True)
class Changes:
    against: Path
    sha256: str
    structure: list[str]  # sentences on sheets, rows, columns and moved blocks
    edits: list[Edit]
    effects: list[Effect]
    cautions: list[str]

    @property
    def summary(self) -> str:
        counts = Counter((edit.kind, edit.change) for edit in self.edits)
        parts = [f"{_counted(count, kind)} {change}" for (kind, change), count in counts.items()]
        edited = ", ".join(parts) or "No input, formula or text has changed"
        if not self.effects:
            return f"{edited}; no result differs."
        return f"{edited}; {_counted(len(self.effects), 'result')} {'differs' if len(self.effects) == 1 else 'differ'}."

    @property
    def brief_edits(self) -> list[tuple[Edit, str]]:
        """List the edits, giving a refilled formula once with a phrase for the cells that it stands for."""
        return [(run[0], _describe_run(run, run[-1].latest)) for run in _runs(self.edits, _fill_key)]

    @property
    def brief_effects(self) -> list[tuple[Effect, str]]:
        """List the effects, giving a filled column once by the cell that changes most."""
        runs = _runs(self.effects, lambda effect: effect.new.filled)
        return [(max(run, key=_magnitude), _describe_run(run, run[-1].new)) for run in runs]

    def as_json(self) -> dict[str, object]:
        return {
            "against": str(self.against),
            "sha256": self.sha256,
            "structure": self.structure,
            "edits": [edit.as_json() for edit in self.edits],
            "results": [effect.as_json() for effect in self.effects],
            "cautions": self.cautions,
        }


def _describe_run(run: list[Entry], last: Side) -> str:
    return f"one of {len(run):,} like cells, as far as {last.place}" if len(run) > 1 else ""


def _place_and_label(side: Side) -> str:
    return f"{side.place} ({side.label})" if side.label else side.place


def _counted(count: int, word: str) -> str:
    return f"1 {word}" if count == 1 else f"{count:,} {word}s"
