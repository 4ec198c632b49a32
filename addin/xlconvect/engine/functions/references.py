"""Define the functions that return cells or describe them, such as INDEX, OFFSET, INDIRECT and ROW."""

import re

from xlconvect.cells.values import Error, Grid, Value
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import REF, VALUE, Areas, Closure, Context, Operand, Unsupported, WholeColumnNeeded
from xlconvect.engine.operators import (
    as_boolean,
    as_number,
    as_text,
    check_size,
    first_value,
    map_elements,
    to_15_digits,
)
from xlconvect.files import Failure
from xlconvect.xlsx.addresses import MAX_COLUMN, MAX_ROW, Area
from xlconvect.xlsx.formulas import OMITTED, RANGE, Call, Chain, Name, Omitted, Ref, walk

from .registry import as_range, built_in, evaluate_arguments

Block = Area | Grid
_PADDED_ROW = re.compile(r"((?:^|[!:])\$?[A-Za-z]{0,3}\$?)0+(?=\d+(?::|$))")  # INDIRECT takes A01 for A1


def as_block(operand: Operand) -> Block | Error:
    if isinstance(operand, Area | list | Error):
        return operand
    return VALUE if isinstance(operand, Areas | Closure | Omitted) else [[operand]]


def shape_of(block: Block) -> tuple[int, int]:
    return block.shape if isinstance(block, Area) else (len(block), len(block[0]))


def part_of(block: Block, row: int | None = None, column: int | None = None) -> Block:
    """Return one row, one column or one cell of a block, counted from 0."""
    if isinstance(block, Area):
        if row is not None:
            block = block._replace(top=block.top + row, bottom=block.top + row)
        return block if column is None else block._replace(left=block.left + column, right=block.left + column)
    rows = block if row is None else [block[row]]
    return rows if column is None else [[each[column]] for each in rows]


def unwrap_single(block: Block) -> Operand:
    """Return the element of an array that has only one, and any other block as it is."""
    return block[0][0] if isinstance(block, list) and shape_of(block) == (1, 1) else block


def _whole_numbers(*values: Value) -> list[int] | Error:
    numbers = []
    for value in values:
        number = as_number(value)
        if isinstance(number, Error):
            return number
        numbers.append(int(to_15_digits(number)))
    return numbers


def _indexed_part(evaluator: ExpressionEvaluator, source: Operand, *given: Value) -> Operand:
    indices = _whole_numbers(*given)
    if isinstance(indices, Error):
        return indices
    if min(indices) < 0:
        return VALUE
    row, column, which = [*indices, 0, 0][:3]  # an index that is left out counts as 0
    choices = source.areas if isinstance(source, Areas) else (source,)
    if which > len(choices):
        return REF
    block = as_block(choices[max(which, 1) - 1])
    if isinstance(block, Error):
        return block
    height, width = shape_of(block)
    if len(indices) == 1 and height == 1:
        row, column = 0, row
    if row > height and isinstance(block, list) and evaluator.has_cut_columns:
        raise WholeColumnNeeded
    if row > height or column > width or (len(indices) == 1 and min(height, width) > 1 and isinstance(block, Area)):
        return REF
    return unwrap_single(part_of(block, row - 1 if row else None, column - 1 if column else None))


@built_in("INDEX", 2, 4)
def _index(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    source, *rest = evaluate_arguments(evaluator, call, context, "AV")
    indices = [evaluator.contents_of(index, Context.ARRAY) for index in rest]
    if not any(isinstance(index, list) for index in indices):
        return _indexed_part(evaluator, source, *map(first_value, indices))

    def element(*values: Value) -> Value:
        part = _indexed_part(evaluator, source, *values)
        return first_value(
            evaluator.contents_of(Area.of(part.first) if isinstance(part, Area) else part, Context.ARRAY)
        )

    return map_elements(element, indices)


def _one_value(evaluator: ExpressionEvaluator, call: Call, operand: Operand) -> Value:
    content = evaluator.contents_of(operand, Context.ARRAY)
    if isinstance(content, list) and shape_of(content) != (1, 1):
        raise Unsupported(f"gives {call.name} an array, which makes an array of ranges")
    return first_value(content)


@built_in("OFFSET", 3, 5)
def _offset(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    start, down, right, *size = evaluate_arguments(evaluator, call, context, "RV")
    if not isinstance(start, Area):
        return start if isinstance(start, Error) else VALUE
    size = [*size, OMITTED, OMITTED][:2]  # the height and the width are optional
    size = [float(usual) if given is OMITTED else given for given, usual in zip(size, start.shape, strict=True)]
    values = [_one_value(evaluator, call, operand) for operand in (down, right, *size)]
    numbers = _whole_numbers(*values)
    if isinstance(numbers, Error):
        return numbers
    rows, columns, height, width = numbers
    if height == 0 or width == 0:
        if any(isinstance(value, float) and 0 < abs(value) < 1 for value in values[2:]):
            raise Unsupported("gives OFFSET a size below 1", REF)
        return REF
    corner = start.first.moved(rows, columns)
    opposite = corner.moved(height - 1 if height > 0 else height + 1, width - 1 if width > 0 else width + 1)
    area = Area.of(corner).spanning(Area.of(opposite))
    return area if area.top > 0 and area.left > 0 and area.bottom <= MAX_ROW and area.right <= MAX_COLUMN else REF


@built_in("INDIRECT", 1, 2)
def _indirect(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    text, *style = (
        _one_value(evaluator, call, operand) for operand in evaluate_arguments(evaluator, call, context, "V")
    )
    if isinstance(text, Error):
        return text
    if style and as_boolean(style[0]) is not True:
        raise Unsupported("uses INDIRECT with R1C1 references, whose letters depend on Excel's language", REF)
    try:
        tree = evaluator.book.patterns.of(_PADDED_ROW.sub(r"\1", as_text(text)), evaluator.cell).tree
    except Failure:
        return REF
    only_references = all(
        isinstance(node, Ref | Name) or (isinstance(node, Chain) and node.operators[0] == RANGE) for node in walk(tree)
    )
    if tree is None or not only_references:
        return REF
    target = evaluator.with_variables({}, tree, Context.ARRAY)
    return target if isinstance(target, Area) else REF


def _row_or_column_numbers(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    """Calculate ROW or COLUMN."""
    formula = evaluator.book.formulas.get(evaluator.cell)
    own = formula.extent if formula and formula.extent and not formula.dynamic else Area.of(evaluator.cell)
    area = evaluator.operand(call.args[0], as_range(context)) if call.args else own
    if isinstance(area, Error):
        return area
    if not isinstance(area, Area):
        return REF if isinstance(area, Areas) else VALUE
    if context is not Context.ARRAY:
        area = Area.of(area.first)
    if call.name == "ROW":
        area = evaluator.without_blank_tail(area)
        check_size(area.shape[0], 1)
        numbers: Grid = [[float(row)] for row in range(area.top, area.bottom + 1)]
    else:
        numbers = [[float(column) for column in range(area.left, area.right + 1)]]
    return unwrap_single(numbers)


def _row_or_column_count(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Value:
    """Calculate ROWS or COLUMNS."""
    operand = evaluator.operand(call.args[0], Context.ARRAY)
    block = REF if isinstance(operand, Areas) else as_block(operand)
    if isinstance(block, Error):
        return block
    height, width = shape_of(block)
    return float(height if call.name == "ROWS" else width)


built_in("ROW", 0, 1)(_row_or_column_numbers)
built_in("COLUMN", 0, 1)(_row_or_column_numbers)
built_in("ROWS", 1, 1)(_row_or_column_count)
built_in("COLUMNS", 1, 1)(_row_or_column_count)


@built_in("AREAS", 1, 1)
def _areas(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Value:
    operand = evaluator.operand(call.args[0], as_range(context))
    if isinstance(operand, Areas) and not operand.spans_sheets:
        return float(len(operand.areas))
    if isinstance(operand, Area):
        return 1.0
    return operand if isinstance(operand, Error) else VALUE


@built_in("ISREF", 1, 1)
def _is_reference(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Value:
    return isinstance(evaluator.operand(call.args[0], as_range(context)), Area | Areas)


@built_in("SINGLE", 1, 1)
def _single(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    """Calculate SINGLE, which is how a file writes the @ operator."""
    return evaluator.single(call.args[0])


@built_in("ANCHORARRAY", 1, 1)
def _anchor_array(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    """Calculate ANCHORARRAY(A1), which is how a file writes A1#."""
    return evaluator.spill(call.args[0])
