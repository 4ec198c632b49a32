"""Rewrite the calls in one formula: as native formulas, as look-ups in a table, or frozen behind a guard."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto

from xlconvect.cells.about import About, check_text
from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cells.values import Content, elements, values_of
from xlconvect.engine.evaluation import CallRecord
from xlconvect.equations.function import EquationFunction
from xlconvect.equations.outcome import NUM, ConvectError, Status, with_remedies
from xlconvect.equations.quantity import Kind
from xlconvect.fluids.fluid import Fluid
from xlconvect.fluids.names import fluid_named
from xlconvect.literals import quoted
from xlconvect.physics.fin_text import FINS_DEFINE
from xlconvect.physics.finned_relation import FinnedRelation
from xlconvect.physics.problems.problem import Problem
from xlconvect.physics.properties import LOWEST_GAS_PRESSURE, THIN_GAS, THIN_GAS_REMEDY
from xlconvect.physics.quantities import ATMOSPHERE
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.book import Book
from xlconvect.xlsx.formulas import (
    OMITTED,
    Call,
    Chain,
    Constant,
    Name,
    Node,
    Prefixed,
    Ref,
    Suffixed,
    has_relative_references,
    walk,
    write_formula,
)
from xlconvect.xlsx.names import find_defined_name, named_area, table_part
from xlconvect.xlsx.patching import Patch

from . import fins
from .closed_forms import StandIn, closed_form, info_formula
from .freezing import Freezer
from .operands import NOT_GIVEN, Argument, NoNativeForm, Wanted, constant, number_argument
from .property_tables import Tables, interpolated
from .unit_tables import UnitTables, fixed_conversion
from .whole_problems import Problems, gives_table
from .working import TooLong, Working, within_limits


class Strategy(Enum):
    """These ways of rewriting a formula are tried in order, until one fits within Excel's limits."""

    INLINE = auto()  # everything stays in the formula's own cell
    SPREAD = auto()  # the parts of each call go in cells of their own
    CLOSED_FORMS = auto()  # inline, so a whole problem is frozen
    FREEZE = auto()  # every call is frozen


class Additions:
    """Additions are the sheets that all the formulas of a copy share."""

    def __init__(self, patch: Patch) -> None:
        self.tables, self.units, self.working = Tables(patch), UnitTables(patch), Working(patch)
        self.problems = Problems(self.tables, self.working)

    def attach(self) -> None:
        self.tables.attach()
        self.units.sheet.attach()
        self.working.attach()


@dataclass
class Rewritten:
    """This records what became of a formula's calls."""

    frozen: list[str] = field(default_factory=list)  # the functions that were frozen
    tabulated: bool = False
    guarded: bool = False  # a table is good for the present fluid, property and pressure alone
    unfollowed: list[str] = field(default_factory=list)  # choices in a cell for which it has no formula
    needs_array: bool = False


def _literal(node: Node) -> Argument | None:
    match node:
        case Constant(float(number)):
            return Argument(constant(number), number, literal=True, numeric=True)
        case Prefixed("-" | "+" as sign, Constant(float(number))):
            return _literal(Constant(-number if sign == "-" else number, ""))
        case Constant(str() | bool() as value):
            return Argument(constant(value), value, literal=True)
        case Call(name="TRUE" | "FALSE" as name):
            return Argument(name, name == "TRUE", literal=True)
    return NOT_GIVEN if node is OMITTED else None


def _is_numeric(node: Node) -> bool:
    """Tell whether an expression can give only a number or an error."""
    if isinstance(node, Call) and node.ours:
        entry = CATALOGUE[node.name]
        return entry.function.result.kind == Kind.NUMBER and "output" not in entry.params
    return isinstance(node, Chain) and node.operators[0] in "+-*/^"


def _wanted_of(call: Call) -> Wanted:
    return Wanted.CHECK if call.name == "CONV_CHECK" else Wanted.VALUE


class Rewriter:
    def __init__(
        self, book: Book, cell: Cell, records: Mapping[Call, CallRecord], additions: Additions, strategy: Strategy
    ) -> None:
        self.book, self.cell, self.records, self.additions, self.strategy = book, cell, records, additions, strategy
        self.freezer = Freezer(additions.working, cell)
        self.result = Rewritten()

    def formula(self, tree: Node) -> str:
        return within_limits(write_formula(tree, self.cell, self._rewrite_outer))

    def _rewrite_outer(self, node: Node) -> str | None:
        match node:
            case Call(name="SINGLE", args=(Call(ours=True) as inner,)) | Prefixed("@", Call(ours=True) as inner):
                return f"({self._rewrite_outer(inner)})"  # older programs have no SINGLE
            case Call(ours=True):
                text = self._call(node)
                return self._while_in_place(node, text) if self.strategy is Strategy.SPREAD else text
        return None

    def _while_in_place(self, call: Call, text: str) -> str:
        """Guard a formula, so that a copy of its cell or its sheet does not show this cell's working."""
        tests = dict.fromkeys(filter(None, map(self._is_in_place, walk(call))))
        return f"IF({'*'.join(tests)},{text},{_wanted_of(call).lapsed()})" if tests else text

    def _is_in_place(self, node: Node) -> str:
        """Write the test that a reference holds what the working sheet has read or, for a range, has not moved."""
        if isinstance(node, Name) and not node.linked:
            name = find_defined_name(self.book, node, self.cell.sheet)
            part = named_area(self.book, name) if name else table_part(self.book, node, self.cell)
            is_one_cell = part.size == 1 if isinstance(part, Area) else isinstance(part, Ref) and part.single
        else:
            is_one_cell = isinstance(node, Ref) and node.single and ":" not in node.sheet
        if is_one_cell:
            now, was = write_formula(node, self.cell), self._read(write_formula(node, self.cell, self._rewrite_inner))
            return f"IFERROR(EXACT({now},{was}),ISERROR({now})*ISERROR({was}))"
        if isinstance(node, Ref) and node.relative and node.rows and node.columns:
            now, was = node.text(self.cell), node.area(self.cell).absolute
            return "*".join(f"(MIN({axis}({now}))=MIN({axis}({was})))" for axis in ("ROW", "COLUMN"))
        return ""

    def _read(self, text: str) -> str:
        return self.keep(f'IF(ISBLANK({text}),"",{text})')

    def keep(self, formula: str, when: Sequence[str] = ()) -> str:
        if self.strategy is not Strategy.SPREAD:
            return formula
        if when:
            formula = f'IF({"*".join(when)},{formula},"")'
        return self.additions.working.keep(str(self.cell), formula)

    def _rewrite_inner(self, node: Node) -> str | None:
        """Rewrite a node inside a call. A part that moves to the working sheet must name its cells absolutely."""
        if isinstance(node, Call) and node.ours:
            return self._call(node)
        if self.strategy is not Strategy.SPREAD:
            return None
        if isinstance(node, Ref):
            return node.area(self.cell).absolute
        return self._absolute_name(node) if isinstance(node, Name) and not node.linked else None

    def _absolute_name(self, node: Name) -> str | None:
        name = find_defined_name(self.book, node, self.cell.sheet)
        if name is None:
            part = table_part(self.book, node, self.cell)
            if not isinstance(part, Ref):  # a variable of LET or LAMBDA has no meaning on another sheet
                raise TooLong
            return part.area(self.cell).absolute
        tree = name.pattern.tree
        if tree and (name.scope or has_relative_references(tree)):
            return f"({write_formula(tree, self.cell, self._rewrite_inner)})"
        return None

    def _argument(self, node: Node, value: Content, first_only: bool) -> Argument:
        if literal := _literal(node):
            return literal
        text, numeric = write_formula(node, self.cell, self._rewrite_inner), _is_numeric(node)
        if first_only and isinstance(node, Ref | Name):
            text = f"INDEX({text},1,1)"
        elif isinstance(node, Chain | Prefixed | Suffixed):
            text = f"({text})"
        if isinstance(value, list):
            self.result.needs_array = True
            if self.strategy is Strategy.SPREAD:
                raise TooLong
        if self.strategy is Strategy.SPREAD:
            if self.result.needs_array:  # a table given by an inner call would not fit in one cell
                raise TooLong
            text = self.keep(text) if numeric else self._read(text)
        return Argument(text, value, numeric=numeric, cut=self._is_cut(node, value))

    def _is_cut(self, node: Node, value: Content) -> bool:
        """Tell whether a reference has more rows than the engine read from it."""
        if not isinstance(value, list):
            return False
        area = node.area(self.cell) if isinstance(node, Ref) else None
        if isinstance(node, Name) and (name := find_defined_name(self.book, node, self.cell.sheet)):
            area = named_area(self.book, name)
        return area is not None and area.shape[0] > len(value)

    def _call(self, call: Call) -> str:
        entry, record = CATALOGUE[call.name], self.records.get(call)
        values = record.args if record else [None] * len(call.args)
        first_only = record is not None and record.truncated
        args = [self._argument(node, value, first_only) for node, value in zip(call.args, values, strict=True)]

        def frozen() -> str:
            self.result.frozen.append(entry.name)
            return self._frozen_formula(args, record, _wanted_of(call))

        try:
            text = self._live_formula(entry, args, Wanted.VALUE, frozen)
        except (NoNativeForm, ConvectError):
            text = frozen()
        if self.strategy is Strategy.SPREAD and not self.result.needs_array:
            return self.keep(text)
        return within_limits(text if text.startswith(("IF(", "CHOOSE(")) else f"({text})")

    def _live_formula(
        self, entry: CellFunction, args: list[Argument], wanted: Wanted, frozen: Callable[[], str]
    ) -> str:
        if self.strategy is Strategy.FREEZE:
            raise NoNativeForm
        if entry.name == "CONV_CHECK" and isinstance(entry, About) and args and args[0].literal:
            return self._live_formula(entry.subject([args[0].value]), args[1:], Wanted.CHECK, frozen)
        if len(args) > len(entry.params):
            raise NoNativeForm
        given = dict.fromkeys(entry.params, NOT_GIVEN) | dict(zip(entry.params, args, strict=False))
        if entry.name == "CONV_INFO" and isinstance(entry, About):
            return info_formula(entry, given, self.keep)
        if entry.name == "CONV_UNITS" and wanted is Wanted.VALUE:
            return self._conversion_formula(entry, given)
        if entry.name == "FLUID_PROP":
            return self._property_formula(entry, given, wanted)
        if isinstance(entry.function, Problem) and entry.function.has_native_form:
            return self._problem_formula(entry, given, wanted)

        def stand_in(words: Sequence[str], is_current: bool) -> str:
            self.result.unfollowed.append(" with ".join(words))
            return frozen() if is_current else wanted.lapsed()

        if entry.function is FINS_DEFINE:
            return self._fins_text_formula(entry, given, wanted, stand_in)
        if isinstance(entry.function, FinnedRelation):
            return self._finned_formula(entry, given, wanted, stand_in)
        if not isinstance(entry.function, EquationFunction):
            raise NoNativeForm
        return closed_form(entry, given, self.keep, wanted, stand_in)

    def _fins_text_formula(
        self, entry: CellFunction, given: dict[str, Argument], wanted: Wanted, stand_in: StandIn
    ) -> str:
        checked = closed_form(fins.with_dimensions(entry), given, self.keep, wanted, stand_in)
        if wanted is Wanted.CHECK:
            return checked
        numbers = {name: number_argument(entry, name, given[name], self.keep).text for name in FINS_DEFINE.numbers}
        formula = f"({fins.text_formula(checked, numbers)})"
        current = entry.value([arg.value for arg in given.values()])
        # Programs can round the last digit differently, which a frozen call on this text would take for a change.
        is_text = isinstance(current, str)
        return self.freezer.if_same(list(given.values()), constant(current), formula) if is_text else formula

    def _finned_formula(
        self, entry: CellFunction, given: dict[str, Argument], wanted: Wanted, stand_in: StandIn
    ) -> str:
        """Read the dimensions on the working sheet or, where that cannot be used, hold them while the text stays."""
        text, spelled_out = given.pop("fins"), fins.with_dimensions(entry)
        if not text.literal and self.strategy is Strategy.INLINE:
            raise TooLong
        if not text.literal and self.strategy is Strategy.SPREAD:
            given |= {name: Argument(cell) for name, cell in fins.read_formulas(text.text, self.keep).items()}
            return closed_form(spelled_out, given, self.keep, wanted, stand_in)
        if not isinstance(text.value, str):
            raise NoNativeForm
        formula = closed_form(spelled_out, given | fins.fixed_dimensions(text.value), self.keep, wanted, stand_in)
        if not text.literal:
            self.result.unfollowed.append("other fins")
        return self.freezer.while_same([text], formula, wanted)

    def _problem_formula(self, entry: CellFunction, given: dict[str, Argument], wanted: Wanted) -> str:
        problems = self.additions.problems
        has_ranges = any(isinstance(arg.value, list) for arg in given.values())
        if has_ranges or self.strategy is Strategy.CLOSED_FORMS or not problems.has_room:
            raise NoNativeForm
        if self.strategy is Strategy.INLINE:
            raise TooLong
        settings = [given["fluid"], given["p"]]
        self.result.tabulated = True
        self.result.guarded |= not all(arg.literal for arg in settings)
        for name in entry.function.numbers:
            if not given[name].literal:
                given[name] = number_argument(entry, name, given[name], self.keep)
        formula = problems.formula(entry, given, wanted, str(self.cell))
        if wanted is Wanted.VALUE and gives_table(entry, given):
            self.result.needs_array = True
            settings.append(given["output"])
        elif wanted is Wanted.VALUE and "output" in given and not given["output"].literal:
            formula = f'IF(TRIM({given["output"].text})="",NA(),{formula})'  # there is no room for the table
        return self.freezer.while_same(settings, formula, wanted)

    def _conversion_formula(self, entry: CellFunction, given: Mapping[str, Argument]) -> str:
        source, to = units = [given["from_unit"], given["to_unit"]]
        if not (isinstance(source.value, str) and isinstance(to.value, str)):
            raise NoNativeForm
        value = number_argument(entry, "value", given["value"], self.keep)
        formula = fixed_conversion(value.text, source.value, to.value)
        if source.literal and to.literal:
            return Wanted.VALUE.if_numbers([value], formula)
        if looked_up := self.additions.units.formula(value.text, source, to):
            return Wanted.VALUE.if_numbers([value], looked_up)
        self.result.frozen.append(entry.name)
        return self.freezer.while_same(units, Wanted.VALUE.if_numbers([value], formula), Wanted.VALUE)

    def _property_formula(self, entry: CellFunction, given: Mapping[str, Argument], wanted: Wanted) -> str:
        fluid_arg, property_arg, pressure_arg = settings = [given[name] for name in ("fluid", "property", "p")]
        if any(isinstance(arg.value, list) for arg in settings):
            raise NoNativeForm
        arguments = entry.read([fluid_arg.value, property_arg.value, 0.0, pressure_arg.value])
        fluid, p = fluid_named(arguments["fluid"]), arguments["p"] or ATMOSPHERE
        temperatures = []
        for item in elements(given["T"].value):
            with suppress(ConvectError):
                temperatures.append(entry.readers["T"](item))
        tables = self.additions.tables
        columns = tables.columns(fluid, p, arguments["property"], temperatures) if p > 0 and fluid.spans(p) else None
        if columns is None:
            raise NoNativeForm
        T = number_argument(entry, "T", given["T"], self.keep)
        slope = f"LOOKUP({T.text},{columns.T},{columns.slope})"
        inside, outside = interpolated(columns, T.text), NUM
        if wanted is Wanted.CHECK:
            inside = quoted(self._check_inside(fluid, p))
            outside = quoted(check_text(Status.OUTSIDE, "T is off the table."))
        self.result.tabulated = True
        self.result.guarded |= not all(arg.literal for arg in settings)
        formula = wanted.if_numbers([T._replace(numeric=T.literal)], f"IF(ISNUMBER({slope}),{inside},{outside})")
        return self.freezer.while_same(settings, formula, wanted)

    @staticmethod
    def _check_inside(fluid: Fluid, p: float) -> str:
        is_thin_gas = p < LOWEST_GAS_PRESSURE and not fluid.spans(p)[-1].liquid
        if is_thin_gas:
            return check_text(Status.NOTE, with_remedies(f"p {THIN_GAS}", [THIN_GAS_REMEDY]))
        return check_text(Status.OK, "")

    def _frozen_formula(self, args: Sequence[Argument], record: CallRecord | None, wanted: Wanted) -> str:
        if record is None:
            return wanted.lapsed()
        result = values_of(record.results)
        self.result.needs_array |= isinstance(result, list)
        return self.freezer.frozen(args, result, wanted)
