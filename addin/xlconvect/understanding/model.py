"""A workbook as it is understood: its terms, what they are, and which cell reads which."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from xlconvect import progress
from xlconvect.cells.units.vocabulary import (
    COEFFICIENT,
    CONDUCTIVITY,
    DIFFUSIVITY,
    HEAT_FLUX,
    POWER,
    TEMPERATURE,
    VISCOSITY,
    Dimension,
)
from xlconvect.engine.calculation import Calculation
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.cell_index import CellIndex
from xlconvect.xlsx.patterns import Pattern

from . import correlations, lexicon
from .amounts import amount
from .correlations import Recognised, Typed
from .finding_cells import Fits, Pool
from .labels import Labels
from .lexicon import POWER_PER_LENGTH, Role, Tag
from .lifting import Lifter
from .senses import Senses
from .terms import Held, OurCall, Product, Sum, Term, copies, in_formula, within
from .unwritten import unwritten

MOST_FORMULAS = 4_000  # that are examined
_MOST_ALIKE = 100  # of one filled formula
_THERMAL = (COEFFICIENT, CONDUCTIVITY, DIFFUSIVITY, VISCOSITY)
_HEAT = (POWER, POWER_PER_LENGTH, HEAT_FLUX)
_FLOW = (Role.RE, Role.PR, Role.NU, Role.RA, Role.GR, Role.CD, Role.CF)


def _sample(book: Book, cells: list[Cell]) -> list[Cell]:
    """Every formula of a small book. Of a large one, cells spread along each filled run, with both its ends."""
    alike: dict[Pattern, list[Cell]] = defaultdict(list)
    for cell in cells:
        alike[book.formulas[cell].pattern].append(cell)
    for most in (_MOST_ALIKE, 20, 5, 2):
        if sum(min(len(run), most) for run in alike.values()) <= MOST_FORMULAS:
            break
    chosen = {run[round(step * (len(run) - 1) / (most - 1))] for run in alike.values() for step in range(most)}
    return [cell for cell in cells if cell in chosen][:MOST_FORMULAS]


class Model:
    """`left_out` are the cells that need no inference, since they are a template's own."""

    def __init__(self, calculation: Calculation, labels: Labels, left_out: set[Cell]) -> None:
        self.left_out = left_out
        self.calculation, self.labels, self.senses = calculation, labels, Senses(labels)
        lifter = Lifter(calculation)
        values, book = calculation.values, calculation.book
        numeric = [
            cell for cell in book.formulas if cell not in left_out and not isinstance(values.get(cell), str | bool)
        ]
        for cell in progress.counted(_sample(book, book.in_order(numeric)), "Understanding"):
            if len(lifter.cells) < 3 * MOST_FORMULAS:  # with the cells that they read
                lifter.held(cell)
        self.cells = lifter.cells  # each after those that it reads
        self.formulas = [held for held in self.cells.values() if held.inner]
        self.unexamined = sum(cell not in self.cells for cell in numeric)
        self.parts = {held: in_formula(held) for held in self.formulas}
        self.senses.unwritten = unwritten(self.parts, self.senses, is_metric=not self.mentions(lexicon.US_UNITS))
        for held in self.cells.values():  # in order, so that no chain of cells is followed at once
            self.senses(held)
        self.readers: dict[Term, list[Held]] = defaultdict(list)
        for held, parts in self.parts.items():
            for part in parts:
                if isinstance(part, Held):
                    self.readers[part].append(held)
        self._lifter = lifter
        self.typed: dict[Term, Typed] = {}  # every function of Re that is written out
        self.recognised: dict[Term, Recognised] = {}
        self.formulas = [held for held in self.formulas if held.cell in self.thermal]
        self._recognise()

    # The terms.

    def terms(self) -> Iterator[Term]:
        """Those of the formulas, without the cells that they read."""
        return (part for held in self.formulas for part in self.parts[held] if not isinstance(part, Held))

    @cached_property
    def calls(self) -> list[OurCall]:
        return [term for term in self.terms() if isinstance(term, OurCall)]

    @cached_property
    def products(self) -> list[Product]:
        """Those that are not just part of a larger product in their formula."""
        found = [term for term in self.terms() if isinstance(term, Product)]
        nested = {term for product in found for term, power in product.factors if power in (1, -1)}
        return [product for product in found if product not in nested]

    @cached_property
    def precedents(self) -> dict[Held, list[Held]]:
        """The single cells that each formula reads, also in look-ups and in branches that were not taken."""
        found = {}
        for held in self.parts:
            areas = (
                self.calculation.outline(held.cell).areas(held.cell)
                if held.cell in self.calculation.book.formulas
                else []
            )
            cells = [self.cells[area.first] for area in areas if area.size == 1 and area.first in self.cells]
            found[held] = list(dict.fromkeys([*cells, *(part for part in self.parts[held] if isinstance(part, Held))]))
        return found

    def upstream(self, term: Term) -> set[Term]:
        return set(within(term, lambda part: True))

    # Cells that no formula reads, and the book's text.

    @cached_property
    def _unread(self) -> list[Held]:
        """The labelled numbers that lead nowhere: results, and inputs that were forgotten."""
        calculation = self.calculation
        numbers = [cell for cell, value in calculation.values.items() if isinstance(value, float)]
        if self.unexamined or len(numbers) > 2 * MOST_FORMULAS:
            return []
        index = CellIndex(numbers)
        read = {cell for area in self._areas_that_lead_to_numbers() for cell in islice(index.within(area), _MOST_ALIKE)}
        cells = [self._lifter.held(cell) for cell in numbers if cell not in read and cell not in self.left_out]
        return [held for held in cells if self.senses(held).dimension]

    def _areas_that_lead_to_numbers(self) -> set[Area]:
        """What formulas of numbers read, also by way of a text such as that of FINS_DEFINE."""
        calculation, texts, areas = self.calculation, set[Cell](), set[Area]()
        for site in calculation.sites:
            value = calculation.values.get(site) if isinstance(site, Cell) else None
            if isinstance(site, Cell) and isinstance(value, str):
                texts.add(site)
            elif not isinstance(value, bool):
                areas.update(calculation.outline(site).areas(calculation.home(site)))
        waiting = list(areas)
        while waiting:
            area = waiting.pop()
            if area.size == 1 and area.first in texts:
                behind = set(calculation.outline(area.first).areas(area.first)) - areas
                areas |= behind
                waiting += behind
        return areas

    @cached_property
    def unread(self) -> Pool:
        return Pool(self._unread, self.senses)

    @cached_property
    def known(self) -> Pool:
        """Read or not."""
        return Pool(dict.fromkeys([*self._unread, *self.cells.values()]), self.senses)

    def nearest(self, dimension: Dimension | None, user: Term, fits: Fits = lambda held: True) -> Held | None:
        """One that nothing reads comes first."""
        return self.unread.one(dimension, user.cell, fits) or self.known.one(dimension, user.cell, fits)

    @cached_property
    def thermal(self) -> set[Cell]:
        """The cells that have a part in a calculation of heat or flow. Of the rest, too little is known to judge."""
        reached: set[Term] = set()
        for held in self.parts:
            parts = (held, *self.parts[held])
            is_heat = self.senses(held).dimension in _HEAT and any(
                self.senses(part).dimension == TEMPERATURE for part in parts
            )
            if is_heat or any(part in reached or self._is_thermal(part) for part in parts):
                reached.add(held)
        for held in reversed(self.parts):
            if held in reached:
                reached.update(self.precedents[held])
        return {term.cell for term in reached} - self.left_out

    def _is_thermal(self, term: Term) -> bool:
        sense = self.senses(term)
        is_log_mean = isinstance(term, Held) and self.senses.description(term).says(Tag.LOG_MEAN)
        is_property = sense.dimension in _THERMAL and sense.size is not None and not sense.is_assumed
        return isinstance(term, OurCall) or is_property or sense.role in _FLOW or is_log_mean

    @cached_property
    def text(self) -> str:
        book = self.calculation.book
        typed = dict.fromkeys(text for cell, text in self.labels.texts.items() if cell not in book.formulas)
        return "\n".join([*book.sheets, *typed]).lower().replace("_", " ")

    def mentions(self, pattern: str) -> bool:
        if pattern not in self._mentioned:
            self._mentioned[pattern] = bool(re.search(pattern, self.text))
        return self._mentioned[pattern]

    @cached_property
    def _mentioned(self) -> dict[str, bool]:
        return {}

    # Correlations.

    def _recognise(self) -> None:
        """A correlation may be spread over cells, so a cell that is only a part of one is no near miss."""
        closed: set[Term] = set()

        def is_closed(term: Term) -> bool:
            return term in closed or (isinstance(term, Held | OurCall) and self.senses(term).role == Role.NU)

        for held in self.formulas:
            for term in self._outermost(held):
                typed = correlations.typed_in(term, self.senses, is_closed)
                if typed is None:
                    continue
                self.typed[term] = typed
                if found := correlations.exactly(typed, self.senses(typed.variables[0]).role):
                    self.recognised[term] = found
                    closed.add(held)
        for term, typed in self.typed.items():
            if term not in self.recognised and (found := self._near_miss(typed)):
                self.recognised[term] = found

    def _outermost(self, held: Held) -> Iterator[Term]:
        """A formula's arithmetic, and that in the arguments of our functions."""
        inner = [held.inner, *(arg for part in self.parts[held] if isinstance(part, OurCall) for arg in part.operands)]
        return (term for term in inner if isinstance(term, Product | Sum) and term.cell == held.cell)

    def _near_miss(self, typed: Typed) -> Recognised | None:
        held = self.cells[typed.term.cell]
        sense = self.senses(held)
        readers = [self.typed[reader.inner] for reader in self.readers[held] if reader.inner in self.typed]
        is_a_part = any(len(reader.numbers) > len(typed.numbers) for reader in readers) and not sense.group
        is_passed_on = any(isinstance(part, Held) and part.inner in self.recognised for part in self.parts[held])
        if is_a_part or is_passed_on or correlations.other_form(typed) or self.senses.says(held, Tag.OWN_FIT):
            return None
        if sense.role in (Role.CD, Role.CF):
            gives = [Role.CD, Role.CF]
        elif sense.role == Role.NU or sense.dimension == COEFFICIENT or typed.prandtls:
            gives = [Role.NU]
        else:
            return None
        return correlations.nearly(typed, self.senses(typed.variables[0]).role, gives)

    # Words for the reader.

    def named(self, term: Term) -> str:
        """Such as 'Calc!B5 (Outside diameter)', or 'the number 25'."""
        source = self.senses.source(term)
        cells = [each for each in (*copies(term), source) if isinstance(each, Held)]
        held = next((each for each in cells if self.senses.description(each).label), cells[0] if cells else None)
        if held is None:
            return f"{source.name}(…)" if isinstance(source, OurCall) else f"the value {amount(term.value)}"
        label = self.senses.description(held).label
        return f"{held.cell} ({label})" if label else str(held.cell)
