"""Functions that give cells, or tell about them: INDEX, OFFSET, INDIRECT, ROW and their kin."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from xlconvect.cells.values import Error, Grid, Value
from xlconvect.engine.operands import REF, VALUE, Areas, Closure, Context, Operand, Unsupported, WholeColumnNeeded
from xlconvect.engine.operators import as_number, as_text, as_truth, check_size, first_value, for_each, to_15_digits
from xlconvect.files import Failure
from xlconvect.xlsx.addresses import MAX_COLUMN, MAX_ROW, Area
from xlconvect.xlsx.formulas import OMITTED, RANGE, Call, Chain, Name, Omitted, Ref, walk

from .registry import as_range, built_in, operands

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation

Block = Area | Grid
_PADDED_ROW = re.compile(r"((?:^|[!:])\$?[A-Za-z]{0,3}\$?)0+(?=\d+(?::|$))")  # INDIRECT takes A01 for A1


def as_block(operand: Operand) -> Block | Error:
    if isinstance(operand, Area | list | Error):
        return operand
    return VALUE if isinstance(operand, Areas | Closure | Omitted) else [[operand]]


def shape_of(block: Block) -> tuple[int, int]:
    return block.shape if isinstance(block, Area) else (len(block), len(block[0]))


def part_of(block: Block, row: int | None = None, column: int | None = None) -> Block:
    """One row, one column or one cell of a block, counted from 0."""
    if isinstance(block, Area):
        if row is not None:
            block = block._replace(top=block.top + row, bottom=block.top + row)
        return block if column is None else block._replace(left=block.left + column, right=block.left + column)
    rows = block if row is None else [block[row]]
    return rows if column is None else [[each[column]] for each in rows]


def lone_or_block(block: Block) -> Operand:
    """An array of one element is that element."""
    return block[0][0] if isinstance(block, list) and shape_of(block) == (1, 1) else block


def _whole_numbers(*values: Value) -> list[int] | Error:
    numbers = []
    for value in values:
        number = as_number(value)
        if isinstance(number, Error):
            return number
        numbers.append(int(to_15_digits(number)))
    return numbers


def _indexed(evaluation: Evaluation, source: Operand, *given: Value) -> Operand:
    indices = _whole_numbers(*given)
    if isinstance(indices, Error):
        return indices
    if min(indices) < 0:
        return VALUE
    row, column, which = [*indices, 0, 0][:3]
    choices = source.areas if isinstance(source, Areas) else (source,)
    if which > len(choices):
        return REF
    block = as_block(choices[max(which, 1) - 1])
    if isinstance(block, Error):
        return block
    height, width = shape_of(block)
    if len(indices) == 1 and height == 1:
        row, column = 0, row
    if row > height and isinstance(block, list) and evaluation.cut_columns:
        raise WholeColumnNeeded
    if row > height or column > width or (len(indices) == 1 and min(height, width) > 1 and isinstance(block, Area)):
        return REF
    return lone_or_block(part_of(block, row - 1 if row else None, column - 1 if column else None))


@built_in("INDEX", 2, 4)
def _index(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    source, *rest = operands(evaluation, call, context, "AV")
    indices = [evaluation.contents_of(index, Context.ARRAY) for index in rest]
    if not any(isinstance(index, list) for index in indices):
        return _indexed(evaluation, source, *map(first_value, indices))

    def element(*values: Value) -> Value:
        part = _indexed(evaluation, source, *values)
        return first_value(
            evaluation.contents_of(Area.of(part.first) if isinstance(part, Area) else part, Context.ARRAY)
        )

    return for_each(element, indices)


def _one_value(evaluation: Evaluation, call: Call, operand: Operand) -> Value:
    content = evaluation.contents_of(operand, Context.ARRAY)
    if isinstance(content, list) and shape_of(content) != (1, 1):
        raise Unsupported(f"gives {call.name} an array, which makes an array of ranges")
    return first_value(content)


@built_in("OFFSET", 3, 5)
def _offset(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    start, down, right, *size = operands(evaluation, call, context, "RV")
    if not isinstance(start, Area):
        return start if isinstance(start, Error) else VALUE
    size += [OMITTED] * (2 - len(size))
    size = [float(usual) if given is OMITTED else given for given, usual in zip(size, start.shape, strict=True)]
    values = [_one_value(evaluation, call, operand) for operand in (down, right, *size)]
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
def _indirect(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    text, *style = (_one_value(evaluation, call, operand) for operand in operands(evaluation, call, context, "V"))
    if isinstance(text, Error):
        return text
    if style and as_truth(style[0]) is not True:
        raise Unsupported("uses INDIRECT with R1C1 references, whose letters depend on Excel's language", REF)
    try:
        tree = evaluation.book.patterns.of(_PADDED_ROW.sub(r"\1", as_text(text)), evaluation.cell).tree
    except Failure:
        return REF
    only_references = all(
        isinstance(node, Ref | Name) or (isinstance(node, Chain) and node.operators[0] == RANGE) for node in walk(tree)
    )
    if tree is None or not only_references:
        return REF
    target = evaluation.with_variables({}, tree, Context.ARRAY)
    return target if isinstance(target, Area) else REF


def _numbered(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    """ROW and COLUMN."""
    formula = evaluation.book.formulas.get(evaluation.cell)
    own = formula.extent if formula and formula.extent and not formula.dynamic else Area.of(evaluation.cell)
    area = evaluation.operand(call.args[0], as_range(context)) if call.args else own
    if not isinstance(area, Area):
        return area if isinstance(area, Error) else REF if isinstance(area, Areas) else VALUE
    if context is not Context.ARRAY:
        area = Area.of(area.first)
    area = evaluation.shortened(area) if call.name == "ROW" else area
    if call.name == "ROW":
        check_size(area.shape[0], 1)
        numbers: Grid = [[float(row)] for row in range(area.top, area.bottom + 1)]
    else:
        numbers = [[float(column) for column in range(area.left, area.right + 1)]]
    return lone_or_block(numbers)


def _counted(evaluation: Evaluation, call: Call, context: Context) -> Value:
    """ROWS and COLUMNS."""
    operand = evaluation.operand(call.args[0], Context.ARRAY)
    block = REF if isinstance(operand, Areas) else as_block(operand)
    if isinstance(block, Error):
        return block
    height, width = shape_of(block)
    return float(height if call.name == "ROWS" else width)


built_in("ROW", 0, 1)(_numbered)
built_in("COLUMN", 0, 1)(_numbered)
built_in("ROWS", 1, 1)(_counted)
built_in("COLUMNS", 1, 1)(_counted)


@built_in("AREAS", 1, 1)
def _areas(evaluation: Evaluation, call: Call, context: Context) -> Value:
    operand = evaluation.operand(call.args[0], as_range(context))
    if isinstance(operand, Areas) and not operand.spans_sheets:
        return float(len(operand.areas))
    return 1.0 if isinstance(operand, Area) else operand if isinstance(operand, Error) else VALUE


@built_in("ISREF", 1, 1)
def _is_reference(evaluation: Evaluation, call: Call, context: Context) -> Value:
    return isinstance(evaluation.operand(call.args[0], as_range(context)), Area | Areas)


@built_in("SINGLE", 1, 1)
def _single(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    """How a file writes @."""
    return evaluation.single(call.args[0])


@built_in("ANCHORARRAY", 1, 1)
def _anchor_array(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    """How a file writes A1#."""
    return evaluation.spill(call.args[0])
