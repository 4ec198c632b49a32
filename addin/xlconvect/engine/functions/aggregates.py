"""Quick forms of sums, counts and the like; and SUBTOTAL and AGGREGATE, which must pass over each other's cells."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from xlconvect.cells.values import Error, Grid, Value, elements
from xlconvect.engine.operands import DIV0, NUM, VALUE, Areas, Context, NoQuickForm, Operand, Unsupported
from xlconvect.engine.operators import as_grid, check_size, finite, snapped
from xlconvect.engine.searching import wildcards
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.formulas import Call, walk

from .delegating import call_formulon
from .registry import ANY_NUMBER, QUICK_FORMS, built_in, operands, quick_form

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation


def _gathered(evaluation: Evaluation, args: Sequence[Operand], direct: tuple[type, ...] = (float,)) -> list[Value]:
    """The values of ranges and arrays, and of arguments given directly if those are of the types `direct`."""
    if not args:
        raise NoQuickForm
    values: list[Value] = []
    for arg in args:
        if isinstance(arg, Area):
            values += [evaluation.store.value(arg.first)] if arg.size == 1 else evaluation.store.filled(arg)
        elif isinstance(arg, list):
            values += elements(arg)
        elif isinstance(arg, float | bool | Error) and isinstance(arg, (*direct, Error)):
            values.append(arg)
        else:
            raise NoQuickForm
    return values


def _only_error(values: list[Value]) -> Error | None:
    errors = {value for value in values if isinstance(value, Error)}
    if len(errors) > 1:  # which comes first depends on the order of reading
        raise NoQuickForm
    return errors.pop() if errors else None


def _of_numbers(name: str, function: Callable[[list[float]], float | Error]) -> None:
    def quick(evaluation: Evaluation, args: Sequence[Operand]) -> Value:
        values = _gathered(evaluation, args)
        types = set(map(type, values))
        if Error in types:
            return _only_error(values)
        numbers = values if types == {float} else [value for value in values if type(value) is float]
        result = function(numbers)  # type: ignore[arg-type]
        return result if isinstance(result, Error) else finite(result)

    QUICK_FORMS[name] = quick


def _sum(numbers: list[float]) -> float:
    return snapped(sum(numbers, 0.0), numbers[-1]) if numbers else 0.0


_of_numbers("SUM", _sum)
_of_numbers("MIN", lambda numbers: min(numbers, default=0.0))
_of_numbers("MAX", lambda numbers: max(numbers, default=0.0))
_of_numbers("AVERAGE", lambda numbers: _sum(numbers) / len(numbers) if numbers else DIV0)
_of_numbers("MEDIAN", lambda numbers: statistics.median(numbers) if numbers else NUM)


@quick_form("COUNT")
def _count(evaluation: Evaluation, args: Sequence[Operand]) -> Value:
    return float([*map(type, _gathered(evaluation, args))].count(float))


def _of_truths(name: str, function: Callable[[list[Value]], bool]) -> None:
    def quick(evaluation: Evaluation, args: Sequence[Operand]) -> Value:
        values = _gathered(evaluation, args, direct=(float, bool))
        truths: list[Value] = [value for value in values if isinstance(value, float | bool)]
        return _only_error(values) or (function(truths) if truths else VALUE)

    QUICK_FORMS[name] = quick


_of_truths("AND", all)
_of_truths("OR", any)


@quick_form("SUMPRODUCT")
def _sum_of_products(evaluation: Evaluation, args: Sequence[Operand]) -> Value:
    if not args or not all(isinstance(arg, Area | list) for arg in args):
        raise NoQuickForm
    grids = [as_grid(evaluation.contents_of(arg, Context.ARRAY)) for arg in args]
    if len({(len(grid), len(grid[0])) for grid in grids}) > 1 or len(grids[0]) * len(grids[0][0]) == 1:
        raise NoQuickForm
    factors = [elements(grid) for grid in grids]
    if error := _only_error([value for values in factors for value in values]):
        return error
    numbers = [[value if type(value) is float else 0.0 for value in values] for values in factors]
    return finite(sum(map(math.prod, zip(*numbers, strict=True)), 0.0))


@quick_form("COUNTIF")
def _count_words(evaluation: Evaluation, args: Sequence[Operand]) -> Value:
    """A criterion of letters and then *, which can match nothing but text."""
    if len(args) != 2 or not isinstance(args[0], Area) or not isinstance(criterion := args[1], str):
        raise NoQuickForm
    if not (criterion.isascii() and criterion[:-1].isalpha() and criterion.endswith("*")):
        raise NoQuickForm
    pattern = wildcards(criterion)
    return float(sum(isinstance(value, str) and pattern(value) for value in evaluation.store.filled(args[0])))


@quick_form("SEQUENCE")
def _sequence(evaluation: Evaluation, args: Sequence[Operand]) -> Grid:
    given = [evaluation.contents_of(arg, Context.ARRAY) for arg in args]
    numbers = [number for number in given if isinstance(number, float)]
    if len(numbers) != len(given) or not 0 < len(given) < 5:
        raise NoQuickForm
    rows, columns, start, step = [*numbers, 1.0, 1.0, 1.0][:4]
    height, width = int(rows), int(columns)
    if min(height, width) < 1 or height * width == 1:
        raise NoQuickForm
    check_size(height, width)
    return [[start + step * (row * width + column) for column in range(width)] for row in range(height)]


def _is_subtotal(evaluation: Evaluation, cell: Cell, names: tuple[str, ...]) -> bool:
    formula = evaluation.book.formulas.get(cell)
    return any(isinstance(node, Call) and node.name in names for node in walk(formula and formula.pattern.tree))


def _without_subtotals(evaluation: Evaluation, name: str, area: Area, nested: tuple[str, ...]) -> list[Area]:
    """The area, cut into the parts of its columns that lie between other subtotals."""
    if any(area.top <= row <= area.bottom for row in evaluation.book.sheets[area.sheet].hidden_rows):
        raise Unsupported(f"uses {name} over hidden or filtered rows")
    inner = [cell for cell in evaluation.store.index.within(area) if _is_subtotal(evaluation, cell, nested)]
    if not inner:
        return [area]
    parts = []
    for column in evaluation.store.index.columns(area):
        top = area.top
        for row in [*(cell.row for cell in inner if cell.column == column), area.bottom + 1]:
            if top < row:
                parts.append(Area(area.sheet, top, column, row - 1, column))
            top = row + 1
    return parts


@built_in("SUBTOTAL", 2, ANY_NUMBER)
def _subtotal(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    kind, *ranges = operands(evaluation, call, context, "VR")
    parts: list[Operand] = []
    for each in ranges:
        if isinstance(each, Error):
            return each
        if isinstance(each, Areas):
            raise Unsupported("uses SUBTOTAL on a union or a span of sheets")
        parts += _without_subtotals(evaluation, "SUBTOTAL", each, ("SUBTOTAL",)) if isinstance(each, Area) else [each]
    if not 0 < len(parts) < ANY_NUMBER:
        raise Unsupported("uses SUBTOTAL over too many other subtotals")
    return evaluation.note_cancellation(call_formulon(evaluation, "SUBTOTAL", [kind, *parts]), parts)


@built_in("AGGREGATE", 3, ANY_NUMBER)
def _aggregate(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    args = operands(evaluation, call, context, "VVAR")
    args[2] = evaluation.shortened(args[2]) if isinstance(args[2], Area) else args[2]
    for area in (arg for arg in args[2:] if isinstance(arg, Area)):
        if _without_subtotals(evaluation, "AGGREGATE", area, ("SUBTOTAL", "AGGREGATE")) != [area]:
            raise Unsupported("uses AGGREGATE over other subtotals")
    return call_formulon(evaluation, "AGGREGATE", args)
