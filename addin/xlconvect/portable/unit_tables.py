"""CONV_UNITS with a unit in a cell becomes a look-up among the units of that kind.

These are the units of the vocabulary, and those that the workbook's drop-down lists offer.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import NamedTuple

from xlconvect.cells.units import vocabulary
from xlconvect.cells.units.converting import UnitError, conversion, scale_of
from xlconvect.cells.values import Value
from xlconvect.equations.outcome import NUM
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book, DefinedName
from xlconvect.xlsx.formulas import Constant
from xlconvect.xlsx.names import named_area
from xlconvect.xlsx.patching import Patch

from .added_sheets import UNITS, NewSheet
from .operands import Argument, NoNativeForm, constant

MAX_ROWS = 20_000  # in all the tables; after that a conversion holds for its present units alone
_LONGEST_LIST = 200  # cells; a drop-down list that is longer is hardly one of units
_NO_FLOOR = -1e300  # this is the lowest value of anything but a temperature
_ROUNDING = 1e-9  # K; CONV_UNITS accepts a temperature this far below absolute zero
Units = tuple[str, ...]


class _Table(NamedTuple):
    area: Area
    factors_alone: bool


def _named_units() -> Iterator[str]:
    for unit in (unit for units in vocabulary.UNITS.values() for unit in units):
        for symbol in unit.symbols.split():
            yield from (prefix + symbol for prefix in ("", *unit.prefixes.split()))
    yield from ("°C", "°F", "°R", "m/s", "km/h", "ft/s", "ft/min", "barg", "psig", "psia")


def _drop_down_items(book: Book) -> Iterator[Value]:
    assert book.package is not None
    for sheet in book.sheets.values():
        if b"dataValidation" not in book.package.text(sheet.part):
            continue
        for rule in book.package.stream(sheet.part, "dataValidation"):
            source = next(rule.iter("{*}formula1"), None)
            if rule.get("type") != "list" or source is None:
                continue
            pattern = book.patterns.of("".join(source.itertext()), Cell(sheet.name, 1, 1))
            if isinstance(pattern.tree, Constant):
                yield from (item.strip() for item in str(pattern.tree.value).split(","))
            elif (area := named_area(book, DefinedName("", sheet.name, pattern))) and area.size <= _LONGEST_LIST:
                yield from map(book.values.get, area.cells())


def _terms(source: str, to: str) -> tuple[float, float, float]:
    """Return the factor, the offset and the lowest possible value."""
    factor, offset = conversion(source, to)
    floor = conversion("K", source)(-_ROUNDING) if scale_of(source) and scale_of(to) else _NO_FLOOR
    return factor, offset, floor


def _can_convert(source: str, to: str) -> bool:
    try:
        conversion(source, to)
    except UnitError:
        return False
    return True


def converted(value: str, factor: str, offset: str, floor: str) -> str:
    formula = f"{value}*{factor}" if offset == "0" else f"{value}*{factor}+{offset}"
    return formula if floor == constant(_NO_FLOOR) else f"IF({value}<{floor},{NUM},{formula})"


def fixed_conversion(value: str, source: str, to: str) -> str:
    try:
        return converted(value, *map(constant, _terms(source, to)))
    except UnitError:
        raise NoNativeForm from None


class UnitTables:
    def __init__(self, patch: Patch) -> None:
        heading = "Units that the portable formulas can convert: number, from|to, factor, offset, lowest value."
        self.sheet = NewSheet(patch, UNITS, [8, 34, 18], heading)
        self._by_call: dict[tuple[str, str, bool, bool], _Table | None] = {}
        self._by_units: dict[tuple[Units, Units], _Table] = {}

    @cached_property
    def _candidates(self) -> list[str]:
        offered = (text for text in _drop_down_items(self.sheet.patch.book) if isinstance(text, str) and text)
        return list(dict.fromkeys([*offered, *_named_units()]))

    def formula(self, value: str, source: Argument, to: Argument) -> str | None:
        """Write the look-up, which gives #N/A for a unit that is not in the table. Return None if there is no room."""
        key = str(source.value), str(to.value), source.literal, to.literal
        if key not in self._by_call:
            self._by_call[key] = self._table(*key) if self.sheet.row <= MAX_ROWS else None
        table = self._by_call[key]
        if table is None:
            return None
        numbers, pairs, *terms = (table.area._replace(left=left, right=left).absolute for left in range(1, 6))
        # MATCH by itself would take mW for MW.
        row = f'MATCH(SUMPRODUCT(EXACT({pairs},{source.text}&"|"&{to.text})*{numbers}),{numbers},0)'
        factor, offset, floor = (f"INDEX({column},{row})" for column in terms)
        return f"{value}*{factor}" if table.factors_alone else converted(value, factor, offset, floor)

    def _table(self, source: str, to: str, source_is_fixed: bool, to_is_fixed: bool) -> _Table:
        sources = {source} if source_is_fixed else {source, *(u for u in self._candidates if _can_convert(u, to))}
        targets = {to} if to_is_fixed else {to, *(u for u in self._candidates if _can_convert(source, u))}
        key = tuple(sorted(sources)), tuple(sorted(targets))
        if key not in self._by_units:
            rows: list[list[Value]] = []
            for pair in product(*key):
                with suppress(UnitError):
                    rows.append([len(rows) + 1.0, "|".join(pair), *_terms(*pair)])
            self._by_units[key] = _Table(self.sheet.put(rows), all(row[3:] == [0, _NO_FLOOR] for row in rows))
        return self._by_units[key]
