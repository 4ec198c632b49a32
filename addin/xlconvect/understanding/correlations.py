"""Recognise a correlation that is typed as arithmetic: by its values or, where those are off, by its constants."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

from xlconvect.cells.units.vocabulary import NUMBER
from xlconvect.equations.outcome import Status

from .forms import OTHER_FORMS, Form, forms
from .lexicon import Role, Tag
from .senses import Senses
from .terms import Factor, Held, Literal, OurCall, Product, Sum, Term, computed, evaluated, is_near, within

_STEP = 1.02  # over which a slope is taken
_VALUE, _SLOPE = 0.025, 0.012  # what rounding may do, such as 0.33 for 1/3
_SAME_EXPONENT = 0.004  # of Re; 0.67 passes for 2/3, but 0.805 does not for 0.8
_COMMON = (1 / 2, 1 / 3, 2 / 3, 1 / 4, 0.2, 0.3, 0.4, 0.6, 0.8, 2, 3, 4)
_FRACTIONS = ((1, 2), (1, 3), (2, 3), (1, 4), (4, 5), (5, 8), (1, 5), (1, 6))
Signature = tuple[float, float, float]  # a value, and its slopes in the logarithms of Re and Pr


def _signature(function: Callable[[float, float], float], Re: float, Pr: float) -> Signature | None:
    here, faster, thicker = function(Re, Pr), function(Re * _STEP, Pr), function(Re, Pr * _STEP)
    if not all(0 < value < math.inf for value in (here, faster, thicker)):
        return None
    return here, math.log(faster / here, _STEP), math.log(thicker / here, _STEP)


@cache
def _own_signature(form: Form) -> Signature | None:
    return _signature(form.value, *form.probe)


@dataclass(eq=False)
class Typed:
    """The part of a formula that is a function of Re and Pr."""

    term: Term  # with any other factors, such as k/D
    factors: list[Factor]
    variables: list[Term]  # Re or Ra, as often as it is written out
    prandtls: list[Term]  # that of the stream first
    ratios: list[Term]  # corrections, which count as 1
    numbers: list[float]
    multipliers: list[float]  # those of the numbers that are no exponents

    @property
    def point(self) -> tuple[float, float]:
        """Re and Pr. A formula without Pr can only be for air."""
        return self.variables[0].value, self.prandtls[0].value if self.prandtls else 0.71

    def value(self, Re: float, Pr: float) -> float:
        changed = dict.fromkeys(self.variables, Re) | dict.fromkeys(self.prandtls, Pr) | dict.fromkeys(self.ratios, 1.0)
        return computed(Product(math.nan, self.term.cell, self.factors), lambda part: evaluated(part, changed))

    def signature(self, probe: tuple[float, float]) -> Signature | None:
        if probe not in self._signatures:
            self._signatures[probe] = _signature(self.value, *probe)
        return self._signatures[probe]

    @cached_property
    def _signatures(self) -> dict[tuple[float, float], Signature | None]:
        return {}

    @cached_property
    def coefficients(self) -> list[float]:
        """The factors in which neither Re nor Pr has a part."""
        varying = {*self.variables, *self.prandtls, *self.ratios}
        fixed = [each for each in self.factors if varying.isdisjoint(within(each.term, lambda part: True))]
        return [math.pow(term.value, power) for term, power in fixed if term.value > 0]


@dataclass
class Recognised:
    typed: Typed
    form: Form
    is_exact: bool  # or else a near miss
    slip: str = ""  # of a near miss, if one constant explains it


def typed_in(term: Term, senses: Senses, is_closed: Callable[[Term], bool]) -> Typed | None:
    """`is_closed` tells the cells that are not to be looked into, since they are whole correlations already."""

    def is_end(part: Term) -> bool:
        sense = senses(part)
        has_dimension = sense.dimension not in (None, NUMBER) and not (sense.empirical and isinstance(part, Product))
        is_group = sense.role in (Role.RE, Role.RA, Role.PR)
        return is_group or has_dimension or isinstance(part, OurCall) or is_closed(part) or _is_ratio(part, senses)

    if not isinstance(term, Product | Sum) or not (senses(term).empirical or _divides_by_Re(term, senses)):
        return None
    factors = [each for each in senses.factors(term, is_end) if senses(each.term).dimension in (None, NUMBER)]
    whole = Product(math.nan, term.cell, factors)
    parts = list(within(whole, lambda part: not is_end(part)))
    variables = [part for part in parts if senses(part).role in (Role.RE, Role.RA)]
    if not variables or not all(is_near(each.value, variables[0].value) for each in variables):
        return None
    if any(is_closed(part) for part in parts) or not variables[0].value > 0:
        return None
    prandtls = [part for part in parts if senses(part).role == Role.PR and part.value > 0]
    prandtls.sort(key=lambda part: senses.says(part, Tag.SURFACE))
    ratios = [part for part in parts if part not in prandtls and _is_ratio(part, senses)]
    entered = [part for part in parts if not is_end(part)]
    multipliers = [abs(part.value) for part in entered if not part.operands]
    numbers = multipliers + [abs(power) for part in entered if isinstance(part, Product) for _, power in part.factors]
    of_corrections = (0.25, 0.2, 0.14, 0.11) if ratios or len(prandtls) > 1 else ()
    numbers = [number for number in numbers if number != 1 and number not in of_corrections]
    return Typed(term, factors, variables, prandtls, ratios, numbers, multipliers)


def _divides_by_Re(term: Term, senses: Senses) -> bool:
    """As 24/Re, or Re^1/2, in which no power marks a correlation."""
    return any(senses(part).role == Role.RE and part is not term for part in within(term, _is_no_cell))


def _is_no_cell(term: Term) -> bool:
    return not isinstance(term, Held)


def _is_ratio(term: Term, senses: Senses) -> bool:
    """Such as μ/μ_s, S_T/S_L or a row factor."""
    if senses(term).role == Role.FACTOR or (isinstance(term, OurCall) and term.name == "BANK_ROW_FACTOR"):
        return not senses.says(term, Tag.EXPONENT)
    if not isinstance(term, Product) or senses(term).dimension != NUMBER or senses(term).group:
        return False
    dimensions = [senses(part).dimension for part in term.operands if not isinstance(part, Literal)]
    return len(dimensions) == 2 and dimensions[0] == dimensions[1] != NUMBER


def exactly(typed: Typed, variable: Role | None) -> Recognised | None:
    """The form with the same values. Of several, the one that is at home at this Re."""
    found = [form for form in forms() if form.variable == variable and _agrees(typed, form)]

    def strangeness(form: Form) -> tuple[bool, bool, int]:
        theirs, has_another_value = (
            form.at(*typed.point),
            not is_near(form.value(*typed.point), _bare(typed, form), 0.04),
        )
        return has_another_value, theirs.status >= Status.OUTSIDE, len(_lacking(form, typed.numbers))

    return Recognised(typed, min(found, key=strangeness), is_exact=True) if found else None


def _bare(typed: Typed, form: Form) -> float:
    return typed.value(*typed.point) / extra_factor(typed, form)


def extra_factor(typed: Typed, form: Form) -> float:
    """What the author has multiplied the whole form by."""
    ratio = typed.value(*form.probe) / form.value(*form.probe)
    return 1 if is_near(ratio, 1, _VALUE) else ratio


def _agrees(typed: Typed, form: Form) -> bool:
    ours, theirs = _own_signature(form), typed.signature(form.probe)
    if ours is None or theirs is None or any(abs(a - b) > _SLOPE for a, b in zip(ours[1:], theirs[1:], strict=True)):
        return False
    lacking, ratio = _lacking(form, typed.numbers), theirs[0] / ours[0]
    if is_near(ratio, 1, _VALUE):
        # With other constants, it must be the same curve, and not one that merely crosses it near the probe.
        is_same_curve = is_near(ratio, 1, 0.006) and abs(ours[1] - theirs[1]) < _SAME_EXPONENT
        return not lacking or is_same_curve
    spare = [factor for factor in typed.coefficients if not any(_is_typed_as(c, factor) for c in form.constants)]
    products = (math.prod(chosen) for count in (1, 2, 3) for chosen in combinations(spare[:6], count))
    return not lacking and any(is_near(ratio, product, _VALUE) for product in products)


def _is_typed_as(constant: float, number: float) -> bool:
    is_a_third = is_near(constant, 1 / 3) or is_near(constant, 2 / 3)
    return is_near(constant, number, 0.021 if is_a_third else 1e-3)


def _lacking(form: Form, numbers: Sequence[float]) -> list[float]:
    return [constant for constant in form.constants if not any(_is_typed_as(constant, each) for each in numbers)]


def _digits(number: float) -> str:
    return f"{number:.4e}".partition("e")[0].replace(".", "").rstrip("0")


def _weight(constant: float) -> int:
    """How much it says that a formula has this constant."""
    return 1 if any(is_near(constant, common) for common in _COMMON) else min(len(_digits(constant)), 3)


def _is_slip_of(constant: float, number: float) -> bool:
    """The point is misplaced, two digits are exchanged, or one of three or more is wrong or lost."""
    ours, theirs = _digits(constant), _digits(number)
    if ours == theirs:
        return len(ours) > 1 or is_near(constant, 10 * number) or is_near(10 * constant, number)
    if math.floor(math.log10(constant)) != math.floor(math.log10(number)):
        return False
    if len(ours) != len(theirs):
        return len(ours) > 2 and theirs in (ours[:gap] + ours[gap + 1 :] for gap in range(len(ours) - 1))
    return sorted(ours) == sorted(theirs) or (
        len(ours) > 2 and sum(a != b for a, b in zip(ours, theirs, strict=True)) == 1
    )


def other_form(typed: Typed) -> str:
    for name, variants in OTHER_FORMS.items():
        for first, *rest in variants:
            has_the_rest = all(any(is_near(constant, number) for number in typed.numbers) for constant in rest)
            if has_the_rest and any(is_near(first, number) for number in typed.multipliers):
                return name
    return ""


def _near_misses(typed: Typed, form: Form) -> Iterator[tuple[int, Recognised]]:
    """With how much speaks for it."""
    lacking = _lacking(form, typed.numbers)
    shared = [constant for constant in form.constants if constant not in lacking]
    spare = [number for number in typed.numbers if number > 0 and not any(_is_typed_as(c, number) for c in shared)]
    weight = sum(map(_weight, shared))
    slips = [(constant, number) for constant in lacking for number in spare if _is_slip_of(constant, number)]
    split = [(above, below) for above, below in _FRACTIONS if below in typed.numbers and above in (1, *typed.numbers)]
    if lacking and weight >= 2 and all(any(is_near(c, above / below) for above, below in split) for c in lacking):
        yield weight + len(lacking), Recognised(typed, form, False, "An exponent lacks its brackets: x^1/3 is x/3.")
        return
    if len(lacking) == 1 and slips:
        constant, number = slips[0]
        if weight + _weight(constant) >= 4:
            yield weight + 1 - len(spare), Recognised(typed, form, False, f"It has {number:g} for {constant:g}.")
        return
    other_bands = (other for other in forms() if other.method is form.method)
    borrowed = [
        x for other in other_bands for x in spare if _weight(x) > 1 and any(is_near(c, x) for c in other.constants)
    ]
    if len(lacking) == len(spare) == 1 and borrowed and any(_weight(constant) > 1 for constant in shared):
        yield weight + 1, Recognised(typed, form, False, f"{borrowed[0]:g} belongs to another band than the rest.")
        return
    only_exponents = all(_weight(constant) == 1 for constant in lacking) and any(_weight(c) > 1 for c in shared)
    is_own_exponent_of_Pr = len(lacking) == len(spare) == 1 and all(0.29 < each < 0.44 for each in lacking + spare)
    is_close = (only_exponents and weight >= 2 + len(lacking)) or (
        len(lacking) == 1 and weight >= (4 if 3 in map(_weight, shared) else 6)
    )
    is_close |= not lacking and len(shared) > 3
    is_close |= len(lacking) == 1 and weight >= 3 and not spare  # something is left out
    if is_close and not is_own_exponent_of_Pr:
        yield weight - len(lacking) - len(spare) // 2, Recognised(typed, form, False)


def nearly(typed: Typed, variable: Role | None, gives: Sequence[Role]) -> Recognised | None:
    """The form that was most likely meant. A formula with constants of its own is like none."""
    suitable = (form for form in forms() if form.variable == variable and form.gives in gives)
    found = [each for form in suitable for each in _near_misses(typed, form)]

    def merit(weighed: tuple[int, Recognised]) -> tuple[int, bool, bool]:
        weight, form = weighed[0], weighed[1].form
        return weight, form.at(*typed.point).status < Status.OUTSIDE, "LOCAL" not in form.entry.name

    return max(found, key=merit)[1] if found else None
