"""In a heat loss, a limit on convection counts by how far it can move the answer.

Behind insulation, h may be wrong by a factor of two and the loss hardly changes. So a part of h that is past a limit is
doubled, and the balance, taken as linear around its solution, says how far each output would move.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from xlconvect.equations.limits import PAST_ADVISORY_LIMIT, PAST_LIMIT, Limit
from xlconvect.equations.outcome import Status
from xlconvect.equations.quantity import KELVIN
from xlconvect.equations.rules import Rule, Side
from xlconvect.equations.system import System
from xlconvect.equations.tree import Expr, Symbol, absolute, greater, lesser, wrap
from xlconvect.physics.solids import SIGMA

NOTED_FROM, REFUSED_FROM = 2, 10  # percent of the answer
_NEARLY_NOTHING = 1e-30  # it keeps a share finite where the whole is 0


@dataclass(frozen=True, kw_only=True)
class WeighedLimit(Limit):
    """Passing this limit is OK, a NOTE or OUTSIDE according to `stake`, but never worse than for the plain limit."""

    part: str  # "forced", "free" or "inside"
    stake: Expr  # the percent by which the output would move if that part were doubled
    may_refuse: Expr | None = None  # where this is false, a lower limit that is not `exact` is at worst a NOTE

    def _rules_at(self, bound: Expr, side: Side) -> Iterator[Rule]:
        moves = f"Doubling the {self.part} convection would move the answer by"
        message, figures = f"{self._message(side)} {self.explanation}".strip(), {**self.figures, "stake": self.stake}
        if not self.advisory:
            holds = self._is_tolerated(bound, side) | (self.stake <= REFUSED_FROM)
            if side.sign < 0 and self.may_refuse is not None and not self.exact:
                holds = holds | ~self.may_refuse
            refusal = f"{message} {moves} [{{stake:2}}%|over {REFUSED_FROM}%]‡."
            yield Rule(Status.OUTSIDE, holds, refusal, self.subject, bound, figures, PAST_LIMIT, side)
        holds = self._needs_no_note(bound, side) | (self.stake < NOTED_FROM)
        remark = f"{message} {moves} [{{stake:2}}%|{NOTED_FROM}% or more]."
        yield Rule(Status.NOTE, holds, remark, self.subject, bound, figures, PAST_ADVISORY_LIMIT)


def weighed(limit: Limit, part: str, stake: Expr, may_refuse: Expr | None = None) -> WeighedLimit:
    plain = {field.name: getattr(limit, field.name) for field in fields(Limit)}
    return WeighedLimit(**plain, part=part, stake=stake, may_refuse=may_refuse)


def lower_limit_only_where(limit: Limit, condition: Expr) -> list[Limit]:
    """Split a limit, so that its lower side applies only under this condition. An exact one always applies."""
    if limit.exact:
        return [limit]
    lower = replace(limit, high=None, when=condition if limit.when is None else limit.when & condition)
    sides = lower, replace(limit, low=None)
    return [side for side in sides if side.low is not None or side.high is not None]


class Balance(NamedTuple):
    """These are the terms of a surface's balance that say how it answers to a change in h."""

    A: Expr
    dT: Expr
    T_s: Expr
    h: Expr
    emissivity: Expr
    R: Expr | None  # the resistance to T_in, or None if nothing is conducted
    is_held: bool  # the surface is at T_in itself
    other_excesses: Sequence[Expr]  # those of T_in and T_surr over T_inf, where they are given


class Sensitivity:
    """This adds the steps that say how far each output would move if h changed."""

    def __init__(self, system: System, balance: Balance) -> None:
        self.system, self.balance = system, balance
        if not balance.is_held:
            self._radiative = system.step("dq_rad", 4 * balance.emissivity * SIGMA * (balance.T_s + KELVIN) ** 3)
            self._span = system.step("T_span", _spread([wrap(0), balance.dT, *balance.other_excesses]))

    def percent_moved(self, cause: str, h_changed: Expr) -> Mapping[str, Symbol]:
        """Return the percent by which T_s and each heat rate would move. One that cannot move is left out.

        A heat rate moves in proportion to itself, and T_s as a share of the span of the problem's temperatures.
        """
        system, (A, dT, _, h, _, R, is_held, _) = self.system, self.balance
        h_new = system.step(f"h_{cause}", h_changed)
        extra = (h_new - h) * A * dT  # what would be convected in addition, if the surface kept its temperature
        changes: dict[str, Expr]
        if is_held:
            changes = dict.fromkeys(("Q", "Q_conv", "Q_inside"), system.step(f"dQ_{cause}", extra))
        else:
            fall: Expr  # of the surface's temperature
            conductance = (h_new + self._radiative) * A
            if R is None:  # the surface must still shed the same heat
                fall = system.step(f"dT_{cause}", extra / (conductance + _NEARLY_NOTHING))
                changes = {"Q_conv": self._radiative * A * fall}
            else:
                dQ = system.step(f"dQ_{cause}", extra / (R * conductance + 1))
                fall = R * dQ
                changes = {"Q": dQ, "Q_inside": dQ, "Q_conv": dQ + self._radiative * A * fall}
            changes |= {"T_s": fall, "Q_rad": self._radiative * A * fall}
        wholes: dict[str, Expr] = {name: self._span if name == "T_s" else Symbol(name) for name in changes}
        return {name: system.step(f"{name}_{cause}", percent(changes[name], wholes[name])) for name in changes}


def percent(change: Expr, whole: Expr) -> Expr:
    return 100 * absolute(change) / (absolute(whole) + _NEARLY_NOTHING)


def _spread(values: Sequence[Expr]) -> Expr:
    """Return the largest of these less the smallest."""
    largest = smallest = values[0]
    for value in values[1:]:
        largest, smallest = greater(value, largest), lesser(value, smallest)
    return largest - smallest
