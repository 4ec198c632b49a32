"""A Quantity describes an argument or a result: its meaning, its unit and the values that it can take."""

import math
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto

from .limits import Require
from .lowering import NOISE
from .tree import Expr, Symbol, floor
from .usual import Usual

KELVIN = 273.15


class Domain(StrEnum):
    POSITIVE = auto()
    NONNEGATIVE = auto()
    TEMPERATURE = auto()
    FRACTION = auto()
    COUNT = auto()
    ANGLE = auto()
    ANY = auto()

    @property
    def floor(self) -> float:
        """Return the lowest result that is physical."""
        if self == Domain.ANY:
            return -math.inf
        return -KELVIN * (1 + NOISE) if self == Domain.TEMPERATURE else 0.0

    def requirements(self, x: Expr) -> list[Require]:
        match self:
            case Domain.POSITIVE:
                holds, message = x > 0, "it must be above 0"
            case Domain.NONNEGATIVE:
                holds, message = x >= 0, "it cannot be negative"
            case Domain.TEMPERATURE:
                holds, message = x >= -KELVIN, "it is below absolute zero, −273.15 °C"
            case Domain.FRACTION:
                holds, message = (x >= 0) & (x <= 1), "it must be from 0 to 1"
            case Domain.COUNT:
                nearest = floor(x + 0.5)
                holds, message = (x >= 1) & (x <= nearest) & (x >= nearest), "it must be a whole number from 1"
            case Domain.ANGLE:
                holds, message = (x >= 0) & (x <= 180), "it must be from 0° to 180°"
            case Domain.ANY:
                return []
        return [Require(holds, f"is impossible: {message}.", x)]


class Kind(Enum):
    NUMBER = auto()
    WORD = auto()  # one of a list
    FLAG = auto()
    TEXT = auto()


@dataclass(frozen=True)
class Quantity:
    name: str
    meaning: str
    unit: str = ""  # °C is a temperature, K a difference
    domain: Domain = Domain.POSITIVE
    kind: Kind = Kind.NUMBER
    words: tuple[str, ...] = ()
    optional: bool = False
    omitted: str = ""  # what leaving it out means
    usual: Usual | None = None
    may_be_table: bool = False  # the text of a table may stand in for this number

    def but(self, meaning: str = "", domain: Domain | None = None, omitted: str = "") -> "Quantity":
        return replace(self, meaning=meaning or self.meaning, domain=domain or self.domain, omitted=omitted)

    def usually(self, usual: Usual) -> "Quantity":
        return replace(self, usual=usual)

    def checks(self) -> list[Require]:
        """Return the checks that an argument is possible, and that it is usual."""
        symbol = Symbol(self.name)
        return [*self.domain.requirements(symbol), *(self.usual.checks(symbol) if self.usual else ())]

    @property
    def help(self) -> str:
        text, default = self.meaning, self.omitted
        if self.unit:
            text += f", {self.unit}"
        if self.words:
            text += f": {', '.join(self.words)}"
            default = default or self.words[0]
        return f"{text}. If omitted: {default}." if self.optional and default else f"{text}."


def choice(name: str, meaning: str, *words: str) -> Quantity:
    return Quantity(name, meaning, kind=Kind.WORD, words=words)
