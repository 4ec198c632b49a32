"""CONV_UNITS, FLUID_DEFINE and K_DEFINE turn what a user has into what the other functions take."""

from collections.abc import Collection, Sequence

from xlconvect.equations.function import Arguments
from xlconvect.equations.outcome import VALUE, ConvectError, Outcome, Status
from xlconvect.equations.quantity import Domain, Kind, Quantity
from xlconvect.fluids import tabulated
from xlconvect.fluids.credibility import Row
from xlconvect.physics import conductivity_table
from xlconvect.physics.declaring import Procedure
from xlconvect.physics.quantities import QUANTITIES

from .calling import CellFunction, Scalars, refusal
from .reading import is_blank, is_plain_number
from .units.converting import UnitError, conversion, scale_of
from .values import Content, Error, Result, Results, Value, elements

_ROUNDING = 1e-9  # K; absolute zero in another unit may convert to just below 0

CONV_UNITS = Procedure(
    "CONV_UNITS(value, from_unit, to_unit)",
    Quantity("value", "The value in the new unit", domain=Domain.ANY),
    """A value in another unit.
    A bare unit of temperature is a temperature, and "delta °F" a difference. A gauge pressure is above 101325 Pa.""",
    Quantity("value", "Number to convert", domain=Domain.ANY),
    Quantity("from_unit", 'Its unit, such as "Btu/hr-ft2-F"', kind=Kind.TEXT),
    Quantity("to_unit", 'The unit wanted, such as "W/m2K"', kind=Kind.TEXT),
)


@CONV_UNITS.only_method()
def _converted(arguments: Arguments) -> Outcome:
    value, source, target = (arguments[name] for name in CONV_UNITS.params)
    try:
        if scale_of(source) and scale_of(target) and conversion(source, "K")(value) < -_ROUNDING:
            raise ConvectError(
                f'value = {value:g} is below absolute zero. For a difference, write "delta" before each unit.'
            )
        return Outcome(conversion(source, target)(value) + 0.0)
    except UnitError as error:
        raise ConvectError(str(error), VALUE) from None


FLUID_DEFINE = Procedure(
    "FLUID_DEFINE(T, rho, mu, k, cp, [name])",
    Quantity("fluid", "Text that holds the table", kind=Kind.TEXT),
    """A fluid of your own, from columns of its properties. Give the result as any function's fluid.
    Properties are linear between rows, viscosity in its logarithm, and are never extrapolated; beta is the slope of
    the density. One row is a fluid of constant properties, and one cell serves for a whole column.""",
    QUANTITIES["T"].but("Temperatures"),
    Quantity("name", "What to call it", kind=Kind.TEXT, omitted="no name"),
)


@FLUID_DEFINE.only_method()
def _one_row(arguments: Arguments) -> Outcome:
    return tabulated.definition(arguments["name"] or "", [_row(arguments)])


def _row(arguments: Arguments) -> Row:
    return Row(*(arguments[name] for name in Row._fields))


K_DEFINE = Procedure(
    "K_DEFINE(T, k, [name])",
    Quantity("k", "Text that holds the table", kind=Kind.TEXT),
    """An insulation's conductivity, from the columns of its data sheet. Give the result as the insulation's k.
    k is linear between rows, and a layer takes its mean between the layer's two faces. Below the first row, that row's
    k is held. A face that is hotter than the last row is OUTSIDE.""",
    QUANTITIES["T"].but("Temperatures (a data sheet's mean temperatures)"),
    QUANTITIES["k"].but("Conductivities"),
    Quantity("name", "What to call it", kind=Kind.TEXT, omitted="no name"),
)


@K_DEFINE.only_method()
def _one_conductivity(arguments: Arguments) -> Outcome:
    return _conductivities([arguments])


def _conductivities(rows: Sequence[Arguments]) -> Outcome:
    table = [conductivity_table.Row(row["T"], row["k"]) for row in rows]
    return Outcome(conductivity_table.definition(rows[0]["name"] or "", table))


class TableFunction(CellFunction):
    """Such a function takes its ranges as the columns of one table, and not as a call for each element."""

    takes_whole_ranges = True

    def table_outcome(self, rows: Sequence[Arguments], plain: Collection[str]) -> Outcome:
        """Return the result for these rows. `plain` names the columns that hold numbers without a unit."""
        raise NotImplementedError

    def scalar_result(self, args: Scalars) -> Results:
        return self.verdict(args)

    def verdict(self, args: Scalars) -> Result:
        columns = [elements(arg) for arg in args]  # type: ignore[arg-type]
        for param, column in zip(self.params, columns, strict=False):
            if error := next((value for value in column if isinstance(value, Error)), None):
                return Result(error, Status.INVALID, f"{param} holds the error value {error}.", inherited=True)
        try:
            rows = [self.read(row) for row in self._rows(args, columns)]  # type: ignore[arg-type]
            typed = dict(zip(self.params, columns, strict=False))
            plain = [name for name in self.function.numbers if any(map(is_plain_number, typed.get(name, ())))]
            return self.shown(self.table_outcome(rows, plain), rows[0])
        except ConvectError as error:
            return refusal(error)

    def _rows(self, args: Sequence[Content], columns: list[list[Value]]) -> list[list[Value]]:
        """Return the table's rows, without those that are blank in every range."""
        ranges = [column for column in columns if len(column) > 1]
        is_block = any(isinstance(arg, list) and min(len(arg), len(arg[0])) > 1 for arg in args)
        if is_block or len({len(column) for column in ranges}) > 1:
            *others, last = self.function.numbers
            names = f"{', '.join(others)} and {last}"
            raise ConvectError(f"{names} must each be one column, and of one length; or one value.", VALUE)
        filled = [index for index, row in enumerate(zip(*ranges, strict=True)) if not all(map(is_blank, row))]
        return [[column[index] if len(column) > 1 else column[0] for column in columns] for index in filled or [0]]


class FluidDefine(TableFunction):
    def table_outcome(self, rows: Sequence[Arguments], plain: Collection[str]) -> Outcome:
        return tabulated.definition(rows[0]["name"] or "", [_row(row) for row in rows], plain)


class ConductivityDefine(TableFunction):
    def table_outcome(self, rows: Sequence[Arguments], plain: Collection[str]) -> Outcome:
        return _conductivities(rows)
