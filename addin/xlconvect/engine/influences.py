"""Track what a formula's value depends on. A formula inherits the trace of every cell that it reads."""

from enum import IntFlag, auto
from typing import NamedTuple

from xlconvect.xlsx.addresses import Cell


class Influence(IntFlag):
    NONE = 0
    OUR_CALL = auto()
    CHANGED_INPUT = auto()
    WORDING = auto()  # text of ours that explains a call, which a later version may put differently
    LOOP = auto()  # an iterated circular reference


class Trace(NamedTuple):
    influences: Influence = Influence.NONE
    kept: Cell | None = None  # a cell that was not calculated

    def joined(self, other: "Trace") -> "Trace":
        if other is self or other == self:
            return self
        return other if self is NO_TRACE else Trace(self.influences | other.influences, self.kept or other.kept)


NO_TRACE = Trace()
WORDING = Trace(Influence.WORDING)
OUR_CALL, CHANGED_INPUT, LOOP = Trace(Influence.OUR_CALL), Trace(Influence.CHANGED_INPUT), Trace(Influence.LOOP)
