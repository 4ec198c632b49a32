"""Define quick forms of sums and counts, and SUBTOTAL and AGGREGATE, which must skip other subtotals."""

import math
import statistics
from collections.abc import Callable, Sequence

from xlconvect.cells.values import Error, Grid, Value, elements
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import DIV0, NUM, VALUE, Areas, Context, NoQuickForm, Operand, Unsupported
from xlconvect.engine.operators import as_grid, check_size, finite, zero_if_noise
from xlconvect.engine.searching import wildcard_matcher
from xlconvect.xlsx.addresses import Area, Cell
from xlconvect.xlsx.formulas import Call, walk

from .delegating import call_formulon
from .registry import MAX_ARGUMENTS, QUICK_FORMS, built_in, evaluate_arguments, quick_form


def _collect_values(
    evaluator: ExpressionEvaluator, args: Sequence[Operand], direct: tuple[type, ...] = (float,)
) -> list[Value]:
    """Collect the values of ranges and arrays. A value given directly must be an error, or of a type in `direct`."""
    if not args:
        raise NoQuickForm
    values: list[Value] = []
    for arg in args:
        if isinstance(arg, Area):
            values += [evaluator.store.value(arg.first)] if arg.size == 1 else evaluator.store.filled(arg)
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


def _declare_for_numbers(name: str, function: Callable[[list[float]], float | Error]) -> None:
    def quick(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Value:
        values = _collect_values(evaluator, args)
        types = set(map(type, values))
        if Error in types:
            return _only_error(values)
        numbers = values if types == {float} else [value for value in values if type(value) is float]
        result = function(numbers)  # type: ignore[arg-type]
        return result if isinstance(result, Error) else finite(result)

    QUICK_FORMS[name] = quick


def _sum(numbers: list[float]) -> float:
    return zero_if_noise(sum(numbers, 0.0), numbers[-1]) if numbers else 0.0


_declare_for_numbers("SUM", _sum)
_declare_for_numbers("MIN", lambda numbers: min(numbers, default=0.0))
_declare_for_numbers("MAX", lambda numbers: max(numbers, default=0.0))
_declare_for_numbers("AVERAGE", lambda numbers: _sum(numbers) / len(numbers) if numbers else DIV0)
_declare_for_numbers("MEDIAN", lambda numbers: statistics.median(numbers) if numbers else NUM)


@quick_form("COUNT")
def _count(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Value:
    return float(len([value for value in _collect_values(evaluator, args) if type(value) is float]))


@quick_form("COUNTA")
def _count_filled(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Value:
    """formulon would hold every cell of a whole column in memory, blank or not."""
    if not all(isinstance(arg, Area) for arg in args):
        raise NoQuickForm
    return float(len([value for value in _collect_values(evaluator, args) if value is not None]))


def _declare_for_booleans(name: str, function: Callable[[list[Value]], bool]) -> None:
    def quick(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Value:
        values = _collect_values(evaluator, args, direct=(float, bool))
        truths: list[Value] = [value for value in values if isinstance(value, float | bool)]
        if error := _only_error(values):
            return error
        return function(truths) if truths else VALUE

    QUICK_FORMS[name] = quick


_declare_for_booleans("AND", all)
_declare_for_booleans("OR", any)


@quick_form("SUMPRODUCT")
def _sum_of_products(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Value:
    if not args or not all(isinstance(arg, Area | list) for arg in args):
        raise NoQuickForm
    grids = [as_grid(evaluator.contents_of(arg, Context.ARRAY)) for arg in args]
    if len({(len(grid), len(grid[0])) for grid in grids}) > 1 or len(grids[0]) * len(grids[0][0]) == 1:
        raise NoQuickForm
    factors = [elements(grid) for grid in grids]
    if error := _only_error([value for values in factors for value in values]):
        return error
    numbers = [[value if type(value) is float else 0.0 for value in values] for values in factors]
    return finite(sum(map(math.prod, zip(*numbers, strict=True)), 0.0))


@quick_form("COUNTIF")
def _count_by_prefix(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Value:
    """Count matches of a criterion that is letters and then *, which can match nothing but text."""
    if len(args) != 2 or not isinstance(args[0], Area) or not isinstance(criterion := args[1], str):
        raise NoQuickForm
    if not (criterion.isascii() and criterion[:-1].isalpha() and criterion.endswith("*")):
        raise NoQuickForm
    matches = wildcard_matcher(criterion)
    return float(len([value for value in evaluator.store.filled(args[0]) if isinstance(value, str) and matches(value)]))


@quick_form("SEQUENCE")
def _sequence(evaluator: ExpressionEvaluator, args: Sequence[Operand]) -> Grid:
    given = [evaluator.contents_of(arg, Context.ARRAY) for arg in args]
    numbers = [number for number in given if isinstance(number, float)]
    if len(numbers) != len(given) or not 1 <= len(given) <= 4:
        raise NoQuickForm
    rows, columns, start, step = [*numbers, 1.0, 1.0, 1.0][:4]  # each optional argument defaults to 1
    height, width = int(rows), int(columns)
    if min(height, width) < 1 or height * width == 1:
        raise NoQuickForm
    check_size(height, width)
    return [[start + step * (row * width + column) for column in range(width)] for row in range(height)]


def _is_subtotal(evaluator: ExpressionEvaluator, cell: Cell, names: tuple[str, ...]) -> bool:
    formula = evaluator.book.formulas.get(cell)
    if formula is None:
        return False
    return any(isinstance(node, Call) and node.name in names for node in walk(formula.pattern.tree))


def _without_subtotals(evaluator: ExpressionEvaluator, name: str, area: Area, nested: tuple[str, ...]) -> list[Area]:
    """Cut an area into the parts of its columns that lie between other subtotals."""
    if any(area.top <= row <= area.bottom for row in evaluator.book.sheets[area.sheet].hidden_rows):
        raise Unsupported(f"uses {name} over hidden or filtered rows")
    inner = [cell for cell in evaluator.store.index.within(area) if _is_subtotal(evaluator, cell, nested)]
    if not inner:
        return [area]
    parts = []
    for column in evaluator.store.index.columns(area):
        top = area.top
        for row in [*(cell.row for cell in inner if cell.column == column), area.bottom + 1]:
            if top < row:
                parts.append(Area(area.sheet, top, column, row - 1, column))
            top = row + 1
    return parts


@built_in("SUBTOTAL", 2, MAX_ARGUMENTS)
def _subtotal(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    kind, *ranges = evaluate_arguments(evaluator, call, context, "VR")
    parts: list[Operand] = []
    for each in ranges:
        if isinstance(each, Error):
            return each
        if isinstance(each, Areas):
            raise Unsupported("uses SUBTOTAL on a union or a span of sheets")
        parts += _without_subtotals(evaluator, "SUBTOTAL", each, ("SUBTOTAL",)) if isinstance(each, Area) else [each]
    if not 0 < len(parts) < MAX_ARGUMENTS:
        raise Unsupported("uses SUBTOTAL over too many other subtotals")
    return evaluator.after_sum(call_formulon(evaluator, "SUBTOTAL", [kind, *parts]), parts)


@built_in("AGGREGATE", 3, MAX_ARGUMENTS)
def _aggregate(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    args = evaluate_arguments(evaluator, call, context, "VVAR")
    args[2] = evaluator.without_blank_tail(args[2]) if isinstance(args[2], Area) else args[2]
    for area in (arg for arg in args[2:] if isinstance(arg, Area)):
        if _without_subtotals(evaluator, "AGGREGATE", area, ("SUBTOTAL", "AGGREGATE")) != [area]:
            raise Unsupported("uses AGGREGATE over other subtotals")
    return call_formulon(evaluator, "AGGREGATE", args)
