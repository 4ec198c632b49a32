"""Define MATCH, LOOKUP, VLOOKUP, HLOOKUP, XMATCH and XLOOKUP. They read only the line searched and the cell found."""

from collections.abc import Callable

from xlconvect.cells.values import Content, Error, Grid, Value, elements
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import NA, REF, VALUE, Context, Operand, Unsupported
from xlconvect.engine.operators import as_boolean, as_number, first_value, map_elements
from xlconvect.engine.searching import SearchLine
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.formulas import OMITTED, Call

from .delegating import call_formulon
from .references import Block, as_block, part_of, shape_of, unwrap_single
from .registry import built_in, evaluate_arguments

_MAX_CACHED_LINES = 256  # more than a workbook has tables, but a bound when each row searches its own range
_EXACT, _NEXT_SMALLER, _NEXT_LARGER, _WILDCARD = 0.0, -1.0, 1.0, 2.0  # the match modes of XMATCH and XLOOKUP
_FORWARDS, _BACKWARDS = 1.0, -1.0  # their search modes, apart from the binary searches


def _search_line(evaluator: ExpressionEvaluator, block: Block) -> SearchLine:
    """Prepare one row or column for searching. A filled column of lookups searches the same one, so it is kept."""
    if not isinstance(block, Area):
        values = elements(block)
        return SearchLine(range(len(values)), values, len(values))
    store = evaluator.store
    if block in store.lines:
        store.pass_on_marks(block)
        return store.lines[block]
    numbers, values = store.line(block)
    start = block.top if block.left == block.right else block.left
    line = SearchLine([number - start for number in numbers], values, block.size)
    if store.is_settled(block):
        if len(store.lines) >= _MAX_CACHED_LINES:
            store.lines.clear()
        store.lines[block] = line
    return line


def _for_each_element(evaluator: ExpressionEvaluator, function: Callable[..., Value], *args: Operand) -> Content:
    """Do a lookup for each element of these arguments. An error among them is passed on."""

    def checked(*values: Value) -> Value:
        for value in values:
            if isinstance(value, Error):
                return value
        return function(*values)

    return map_elements(checked, [evaluator.contents_of(arg, Context.ARRAY) for arg in args])


def _value_at(evaluator: ExpressionEvaluator, block: Block, row: int, column: int) -> Value:
    if isinstance(block, Area):
        return evaluator.store.value(block.first.moved(row, column))
    return block[row][column] if row < len(block) and column < len(block[0]) else NA


def _match_position(line: SearchLine, wanted: Value, direction: float) -> int | None:
    """Search as MATCH does: exactly for direction 0, in rising values above 0, and in falling values below 0."""
    if direction == 0:
        return None if wanted is None else line.like(wanted)
    wanted = 0.0 if wanted is None else wanted
    return line.last_not_above(wanted) if direction > 0 else line.last_not_below(wanted)


@built_in("MATCH", 2, 3)
def _match(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    wanted, within, *rest = evaluate_arguments(evaluator, call, context, "VRV")
    block = as_block(within)
    if isinstance(block, Error) or min(shape_of(block)) > 1:
        return block if isinstance(block, Error) else NA

    def match(value: Value, kind: Value) -> Value:
        direction = as_number(kind)
        if isinstance(direction, Error):
            return direction
        position = _match_position(_search_line(evaluator, block), value, direction)
        return NA if position is None else position + 1.0

    return _for_each_element(evaluator, match, wanted, rest[0] if rest else 1.0)


def _table_lookup(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    wanted, within, index, *rest = evaluate_arguments(evaluator, call, context, "VRV")
    table, down = as_block(within), call.name == "VLOOKUP"
    if isinstance(table, Error) or isinstance(within, str):
        return table if isinstance(table, Error) else VALUE
    if all(isinstance(evaluator.contents_of(arg, Context.ARRAY), list) for arg in (index, wanted)):
        raise Unsupported(f"gives {call.name} arrays both to look for and of what to return")
    height, width = shape_of(table)
    keys = part_of(table, column=0) if down else part_of(table, row=0)

    def look_up(value: Value, which: Value, approximate: Value) -> Value:
        number, sorted_keys = as_number(which), as_boolean(approximate)
        if isinstance(number, Error) or isinstance(sorted_keys, Error):
            return VALUE
        position = _match_position(_search_line(evaluator, keys), value, 1 if sorted_keys else 0)
        if position is None:
            return NA
        if number < 1:
            return VALUE
        if int(number) > (width if down else height):
            return REF
        return (
            _value_at(evaluator, table, position, int(number) - 1)
            if down
            else _value_at(evaluator, table, int(number) - 1, position)
        )

    return _for_each_element(evaluator, look_up, wanted, index, rest[0] if rest else True)


built_in("VLOOKUP", 3, 4)(_table_lookup)
built_in("HLOOKUP", 3, 4)(_table_lookup)


@built_in("LOOKUP", 2, 3)
def _lookup(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    wanted, within, *rest = evaluate_arguments(evaluator, call, context, "VA")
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
        position = _match_position(_search_line(evaluator, keys), value, 1)
        if position is None:
            return NA
        return _value_at(evaluator, answers, position, 0) if down else _value_at(evaluator, answers, 0, position)

    return _for_each_element(evaluator, look_up, wanted)


def _mode(evaluator: ExpressionEvaluator, modes: list[Operand], index: int, default: float) -> Content:
    given = evaluator.contents_of(modes[index], Context.ARRAY) if index < len(modes) else None
    return default if given is None else given


def _xmatch_positions(evaluator: ExpressionEvaluator, wanted: Operand, keys: Block, modes: list[Operand]) -> Content:
    """Search as XMATCH does. The searches from either end are ours, and the binary searches are formulon's."""
    matching, order = _mode(evaluator, modes, 0, default=_EXACT), _mode(evaluator, modes, 1, default=_FORWARDS)
    sought = evaluator.contents_of(wanted, Context.ARRAY)
    plain_modes = (
        type(matching) is type(order) is float
        and matching in (_EXACT, _NEXT_SMALLER, _NEXT_LARGER, _WILDCARD)
        and order in (_FORWARDS, _BACKWARDS)
    )
    if isinstance(matching, list) or isinstance(order, list):
        raise Unsupported("gives a lookup an array of modes")
    if None in elements(sought) and (matching, order) != (_EXACT, _FORWARDS):
        raise Unsupported("looks for a blank by an approximate match")
    if not plain_modes or None in elements(sought):
        keys = evaluator.without_blank_tail(keys) if isinstance(keys, Area) else keys
        return call_formulon(evaluator, "XMATCH", [wanted, keys, *modes])

    def match(value: Value) -> Value:
        line, backwards = _search_line(evaluator, keys), order == _BACKWARDS
        if matching in (_NEXT_SMALLER, _NEXT_LARGER):
            position = line.nearest(value, larger=matching == _NEXT_LARGER, backwards=backwards)
        else:
            position = line.like(value, backwards) if matching == _WILDCARD else line.equal(value, backwards)
        return NA if position is None else position + 1.0

    return _for_each_element(evaluator, match, sought)


@built_in("XMATCH", 2, 4)
def _xmatch(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    wanted, within, *modes = evaluate_arguments(evaluator, call, context, "VAV")
    keys = as_block(within)
    if isinstance(keys, Error) or min(shape_of(keys)) > 1:
        return keys if isinstance(keys, Error) else VALUE
    return _xmatch_positions(evaluator, wanted, keys, modes)


@built_in("XLOOKUP", 3, 6)
def _xlookup(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    wanted, within, results, *rest = evaluate_arguments(evaluator, call, context, "VAARV")
    otherwise = rest[0] if rest and rest[0] is not OMITTED else NA
    keys, answers = as_block(within), as_block(results)
    if isinstance(keys, Error) or isinstance(answers, Error):
        return keys if isinstance(keys, Error) else answers
    if isinstance(keys, list) != isinstance(answers, list):  # whole columns must be as long as an array made of one
        keys, answers = (
            evaluator.without_blank_tail(block) if isinstance(block, Area) else block for block in (keys, answers)
        )
    (height, width), (rows, columns) = shape_of(keys), shape_of(answers)
    down = width == 1 and height == rows
    if not (down or (height == 1 and width == columns)):
        return VALUE
    sought = evaluator.contents_of(wanted, Context.ARRAY)
    positions = _xmatch_positions(evaluator, wanted, keys, rest[1:])

    def answer(position: Value, value: Value) -> Operand:
        if isinstance(position, float):
            index = int(position) - 1
            return unwrap_single(part_of(answers, row=index) if down else part_of(answers, column=index))
        return otherwise if position == NA and value != NA else position

    if not isinstance(positions, list):
        return answer(positions, first_value(sought))
    if isinstance(otherwise, list):
        raise Unsupported("gives XLOOKUP arrays both to look for and to fall back on")
    return map_elements(lambda *pair: _top_left_value(evaluator, answer(*pair)), (positions, sought))


def _top_left_value(evaluator: ExpressionEvaluator, operand: Operand) -> Value:
    if isinstance(operand, Area):
        return evaluator.store.value(operand.first)
    content: Grid | Value = evaluator.contents_of(operand, Context.ARRAY)
    return first_value(content)
