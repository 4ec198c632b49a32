"""Hold the parts of a workbook that calculation needs: values, formulas, names and tables."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from xlconvect.cells.values import Value

from .addresses import Area, Cell
from .package import Package
from .patterns import Pattern, Patterns


class Formula(NamedTuple):
    pattern: Pattern
    extent: Area | None = None  # of an array formula
    dynamic: bool = False  # its extent follows its result


class Table(NamedTuple):
    area: Area
    columns: list[str]  # in lower case
    header: int  # the number of header rows
    totals: int  # the number of totals rows


class Iteration(NamedTuple):
    """A workbook iterates a circular reference for at most `sweeps` rounds, or until it moves by under `change`."""

    sweeps: int
    change: float


@dataclass(eq=False)
class DefinedName:
    name: str
    scope: str  # a sheet, or "" for the whole book
    pattern: Pattern
    hidden: bool = False

    def __str__(self) -> str:
        return f"{self.scope}!{self.name}" if self.scope else self.name


@dataclass
class Sheet:
    name: str
    part: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    height: int = 1  # of the used area
    width: int = 1

    def extend_to(self, row: int, column: int) -> None:
        """Extend the used area to include this row and column."""
        if row > self.height:
            self.height = row
        if column > self.width:
            self.width = column


class Book:
    """A Book holds a workbook's contents. `loading.open_book` reads one from a file."""

    def __init__(self, package: Package | None = None) -> None:
        self.package = package
        self.sheets: dict[str, Sheet] = {}
        self.values: dict[Cell, Value] = {}  # constants, and the values saved for formulas
        self.formulas: dict[Cell, Formula] = {}
        self.names: dict[tuple[str, str], DefinedName] = {}  # by scope and lower-case name
        self.library_lambdas: set[str] = set()  # our functions that it holds as unaltered LAMBDAs
        self.altered_lambdas: list[DefinedName] = []
        self.tables: dict[str, Table] = {}  # by lower-case name
        self.properties: dict[str, str] = {}  # the custom document properties
        self.patterns = Patterns()
        self.iteration: Iteration | None = None
        self.precision_as_displayed = False
        self.from_1904 = False

    def sheet(self, name: str) -> Sheet | None:
        return self.sheets.get(name) or next((s for s in self.sheets.values() if s.name.lower() == name.lower()), None)

    def name(self, name: str, sheet: str = "") -> DefinedName | None:
        """Find a defined name as a formula on this sheet would: the sheet's own hides the workbook's."""
        return self.names.get((sheet, name.lower())) or self.names.get(("", name.lower()))

    @property
    def first_cell(self) -> Cell:
        """Return cell A1 of the first sheet."""
        return Cell(next(iter(self.sheets)), 1, 1)

    @property
    def epoch(self) -> datetime:
        """Return the date whose serial number is 0."""
        return datetime(1904, 1, 1) if self.from_1904 else datetime(1899, 12, 30)

    def home(self, name: DefinedName) -> Cell:
        """Return the cell from which a name's relative references are counted."""
        return Cell(name.scope, 1, 1) if name.scope else self.first_cell

    def put(self, cell: Cell, value: Value) -> None:
        self.sheets[cell.sheet].extend_to(cell.row, cell.column)
        if value is None:
            self.values.pop(cell, None)
        else:
            self.values[cell] = value

    def used_part(self, area: Area) -> Area:
        """Return an area without the empty rows and columns past the end of its sheet."""
        sheet = self.sheets[area.sheet]
        bottom, right = min(area.bottom, sheet.height), min(area.right, sheet.width)
        return area._replace(bottom=max(area.top, bottom), right=max(area.left, right))

    def in_order(self, cells: Iterable[Cell]) -> list[Cell]:
        """Sort cells by sheet tab, then row, then column."""
        tabs = {name: index for index, name in enumerate(self.sheets)}
        return sorted(cells, key=lambda cell: (tabs[cell.sheet], cell.row, cell.column))
