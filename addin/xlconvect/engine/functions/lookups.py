"""MATCH, LOOKUP, VLOOKUP, HLOOKUP, XMATCH and XLOOKUP. Only the line searched and the cell found are read."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from xlconvect.cells.values import Content, Error, Grid, Value, elements
from xlconvect.engine.operands import NA, REF, VALUE, Context, Operand, Unsupported
from xlconvect.engine.operators import as_number, as_truth, first_value, for_each
from xlconvect.engine.searching import Line
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import OMITTED, Call

from .delegating import call_formulon
from .references import Block, as_block, lone_or_block, part_of, shape_of
from .registry import built_in, operands

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation

_REMEMBERED_LINES = 256


def _line(evaluation: Evaluation, block: Block) -> Line:
    """One row or column, ready to search. A filled column of lookups searches the same one, so it is kept."""
    if not isinstance(block, Area):
        values = elements(block)
        return Line(range(len(values)), values, len(values))
    store = evaluation.store
    if block in store.lines:
        store.pass_on_marks(block)
        return store.lines[block]
    numbers, values = store.line(block)
    start = block.top if block.left == block.right else block.left
    line = Line([number - start for number in numbers], values, block.size)
    if store.is_settled(block):
        if len(store.lines) >= _REMEMBERED_LINES:
            store.lines.clear()
        store.lines[block] = line
    return line


def _each(evaluation: Evaluation, function: Callable[..., Value], *args: Operand) -> Content:
    """A lookup for each element of the arguments that are single values. An error among them is handed on."""

    def checked(*values: Value) -> Value:
        for value in values:
            if isinstance(value, Error):
                return value
        return function(*values)

    return for_each(checked, [evaluation.contents_of(arg, Context.ARRAY) for arg in args])


def _at(evaluation: Evaluation, block: Block, row: int, column: int) -> Value:
    if isinstance(block, Area):
        return evaluation.store.value(block.first.moved(row, column))
    return block[row][column] if row < len(block) and column < len(block[0]) else NA


def _classic(line: Line, wanted: Value, direction: float) -> int | None:
    if direction == 0:
        return None if wanted is None else line.like(wanted)
    wanted = 0.0 if wanted is None else wanted
    return line.last_not_above(wanted) if direction > 0 else line.last_not_below(wanted)


@built_in("MATCH", 2, 3)
def _match(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    wanted, within, *rest = operands(evaluation, call, context, "VRV")
    block = as_block(within)
    if isinstance(block, Error) or min(shape_of(block)) > 1:
        return block if isinstance(block, Error) else NA

    def match(value: Value, kind: Value) -> Value:
        direction = as_number(kind)
        if isinstance(direction, Error):
            return direction
        position = _classic(_line(evaluation, block), value, direction)
        return NA if position is None else position + 1.0

    return _each(evaluation, match, wanted, rest[0] if rest else 1.0)


def _table_lookup(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    wanted, within, index, *rest = operands(evaluation, call, context, "VRV")
    table, down = as_block(within), call.name == "VLOOKUP"
    if isinstance(table, Error) or isinstance(within, str):
        return table if isinstance(table, Error) else VALUE
    if all(isinstance(evaluation.contents_of(arg, Context.ARRAY), list) for arg in (index, wanted)):
        raise Unsupported(f"gives {call.name} arrays both to look for and of what to return")
    height, width = shape_of(table)
    keys = part_of(table, column=0) if down else part_of(table, row=0)

    def look_up(value: Value, which: Value, approximate: Value) -> Value:
        number, sorted_keys = as_number(which), as_truth(approximate)
        if isinstance(number, Error) or isinstance(sorted_keys, Error):
            return VALUE
        position = _classic(_line(evaluation, keys), value, float(sorted_keys))
        if position is None:
            return NA
        if number < 1:
            return VALUE
        if int(number) > (width if down else height):
            return REF
        return (
            _at(evaluation, table, position, int(number) - 1)
            if down
            else _at(evaluation, table, int(number) - 1, position)
        )

    return _each(evaluation, look_up, wanted, index, rest[0] if rest else True)


built_in("VLOOKUP", 3, 4)(_table_lookup)
built_in("HLOOKUP", 3, 4)(_table_lookup)


@built_in("LOOKUP", 2, 3)
def _lookup(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    wanted, within, *rest = operands(evaluation, call, context, "VA")
    table = as_block(within)
    if isinstance(table, Error):
        return table
    height, width = shape_of(table)
    if width > height:
        keys, last = part_of(table, row=0), part_of(table, row=height - 1)
    else:
        keys, last = part_of(table, column=0), part_of(table, column=width - 1)
    answers = as_block(rest[0]) if rest else last
    if isinstance(answers, Error) or min(shape_of(answers)) > 1:
        return answers if isinstance(answers, Error) else NA
    down = shape_of(answers)[0] > 1

    def look_up(value: Value) -> Value:
        position = _classic(_line(evaluation, keys), value, 1)
        if position is None:
            return NA
        return _at(evaluation, answers, position, 0) if down else _at(evaluation, answers, 0, position)

    return _each(evaluation, look_up, wanted)


def _modern_positions(evaluation: Evaluation, wanted: Operand, keys: Block, modes: list[Operand]) -> Content:
    """XMATCH. Its searches from either end are ours, and its binary searches the library's."""
    settings = [evaluation.contents_of(mode, Context.ARRAY) for mode in [*modes, OMITTED, OMITTED][:2]]
    matching, order = (usual if given is None else given for given, usual in zip(settings, (0.0, 1.0), strict=True))
    sought = evaluation.contents_of(wanted, Context.ARRAY)
    plain_modes = type(matching) is type(order) is float and matching in (-1, 0, 1, 2) and order in (-1, 1)
    if isinstance(matching, list) or isinstance(order, list):
        raise Unsupported("gives a lookup an array of modes")
    if None in elements(sought) and (matching, order) != (0.0, 1.0):
        raise Unsupported("looks for a blank by an approximate match")
    if not plain_modes or None in elements(sought):
        keys = evaluation.shortened(keys) if isinstance(keys, Area) else keys
        return call_formulon(evaluation, "XMATCH", [wanted, keys, *modes])

    def match(value: Value) -> Value:
        line, backwards = _line(evaluation, keys), order == -1
        if matching in (-1, 1):
            position = line.nearest(value, larger=matching == 1, backwards=backwards)
        else:
            position = line.like(value, backwards) if matching == 2 else line.equal(value, backwards)
        return NA if position is None else position + 1.0

    return _each(evaluation, match, sought)


@built_in("XMATCH", 2, 4)
def _xmatch(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    wanted, within, *modes = operands(evaluation, call, context, "VAV")
    keys = as_block(within)
    if isinstance(keys, Error) or min(shape_of(keys)) > 1:
        return keys if isinstance(keys, Error) else VALUE
    return _modern_positions(evaluation, wanted, keys, modes)


@built_in("XLOOKUP", 3, 6)
def _xlookup(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    wanted, within, results, *rest = operands(evaluation, call, context, "VAARV")
    otherwise = rest[0] if rest and rest[0] is not OMITTED else NA
    keys, answers = as_block(within), as_block(results)
    if isinstance(keys, Error) or isinstance(answers, Error):
        return keys if isinstance(keys, Error) else answers
    if isinstance(keys, list) != isinstance(answers, list):  # whole columns must be as long as an array made of one
        keys, answers = (evaluation.shortened(block) if isinstance(block, Area) else block for block in (keys, answers))
    (height, width), (rows, columns) = shape_of(keys), shape_of(answers)
    down = width == 1 and height == rows
    if not (down or (height == 1 and width == columns)):
        return VALUE
    sought = evaluation.contents_of(wanted, Context.ARRAY)
    positions = _modern_positions(evaluation, wanted, keys, rest[1:])

    def answer(position: Value, value: Value) -> Operand:
        if isinstance(position, float):
            index = int(position) - 1
            return lone_or_block(part_of(answers, row=index) if down else part_of(answers, column=index))
        return otherwise if position == NA and value != NA else position

    if not isinstance(positions, list):
        return answer(positions, first_value(sought))
    if isinstance(otherwise, list):
        raise Unsupported("gives XLOOKUP arrays both to look for and to fall back on")
    return for_each(lambda *pair: _first(evaluation, answer(*pair)), (positions, sought))


def _first(evaluation: Evaluation, operand: Operand) -> Value:
    if isinstance(operand, Area):
        return evaluation.store.value(operand.first)
    content: Grid | Value = evaluation.contents_of(operand, Context.ARRAY)
    return first_value(content)
