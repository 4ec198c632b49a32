"""Call a listed function: by its quick form if that covers the arguments, and otherwise in the library.

The library is given single values in their plainest form, since that is where it is proven. So in `FACT({"3",TRUE})`
it is we who take the array apart, and turn "3" and TRUE into numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlconvect.cells.values import Content, Error, Value, elements
from xlconvect.engine.operands import NAME, VALUE, Areas, Closure, Context, NoQuickForm, Operand, Unsupported
from xlconvect.engine.operators import as_grid, as_number, as_truth, for_each
from xlconvect.xlsx.addresses import MAX_COLUMN, MAX_ROW, Area
from xlconvect.xlsx.formulas import OMITTED, Call

from .references import shape_of
from .registry import BY_NAME, QUICK_FORMS, SINGLE_LETTERS, letters_of, operands
from .signatures import CANCELLING, OLD_NAMES, REARRANGING, SIGNATURES, TOOLPAK
from .unverified_forms import Form, is_unsure, refusal

if TYPE_CHECKING:
    from xlconvect.engine.evaluation import Evaluation

_FITS = ("LINEST", "LOGEST", "TREND", "GROWTH")
_GIVE_ARRAYS = ("SEQUENCE", "MUNIT")


def call_formulon(evaluation: Evaluation, name: str, args: Sequence[Operand]) -> Content:
    store = evaluation.store
    for arg in args:
        if isinstance(arg, Area):
            store.copy_to_mirror(arg)
        for area in arg.areas if isinstance(arg, Areas) else ():
            store.copy_to_mirror(area)
    result = store.mirror.call(name, args, keep_blanks=name in REARRANGING)
    if result == NAME and not Form(evaluation, args).has_value(NAME):
        raise Unsupported(f"calls {name} in a way that xlconvect cannot calculate")
    return result


def _checked(evaluation: Evaluation, name: str, args: Sequence[Operand]) -> Content:
    form = Form(evaluation, args)
    if why := refusal(name, form):
        raise Unsupported(why)
    result = call_formulon(evaluation, name, args)
    if OMITTED in args and isinstance(result, Error) and not form.has_value(result):
        raise Unsupported(f"skips an argument of {name}, which xlconvect cannot calculate", result)
    if is_unsure(name, form, result):
        evaluation.unsure = name
    return result


def _as_number_argument(name: str, value: Value) -> Value:
    if isinstance(value, bool):
        return VALUE if name in TOOLPAK else float(value)
    if isinstance(value, str):
        truth = as_truth(value)
        return as_number(value) if isinstance(truth, Error) else value  # "TRUE" will do for a flag
    return value


def _with_single_values(evaluation: Evaluation, name: str, args: list[Operand], values: dict[int, Value]) -> Content:
    """One call, with these values put in for its single arguments. The first that is no good decides the error."""
    letters, args = letters_of(SIGNATURES[name], len(args)), list(args)
    for index, value in values.items():
        args[index] = _as_number_argument(name, value) if letters[index] == "N" else value
        if isinstance(error := args[index], Error) and letters[index] != "E":
            if name in TOOLPAK:  # these look at their arguments in an order of their own
                evaluation.unsure = name
            return error
    return _checked(evaluation, name, args)


def _is_all_numbers(name: str, contents: list[Content]) -> bool:
    """Whether the library may be left to take arrays apart itself, which is far quicker."""
    grids = [content for content in contents if isinstance(content, list)]
    one_shape = len({(len(grid), len(grid[0])) for grid in grids}) == 1
    plain = all(type(value) is float for content in contents for value in elements(content))
    return SIGNATURES[name] == "N" and name not in _GIVE_ARRAYS and one_shape and plain


def _element_by_element(evaluation: Evaluation, name: str, args: list[Operand]) -> Content:
    letters = letters_of(SIGNATURES[name], len(args))
    singles = {
        index: evaluation.contents_of(arg, Context.ARRAY)
        for index, arg in enumerate(args)
        if letters[index] in SINGLE_LETTERS and arg is not OMITTED and not isinstance(arg, Closure)
    }
    contents = list(singles.values())
    if not any(isinstance(content, list) for content in contents):
        return _with_single_values(evaluation, name, args, singles)  # type: ignore[arg-type]
    if _is_all_numbers(name, contents):
        return _checked(evaluation, name, [singles.get(index, arg) for index, arg in enumerate(args)])

    def element(*values: Value) -> Value:
        result = as_grid(_with_single_values(evaluation, name, args, dict(zip(singles, values, strict=True))))
        if len(result) > 1 or len(result[0]) > 1:
            raise Unsupported(f"gives {name} an array where one value is wanted, which makes an array of arrays")
        return result[0][0]

    return for_each(element, contents)


def _prepared(evaluation: Evaluation, name: str, call: Call, context: Context) -> list[Operand] | Error:
    signature = SIGNATURES[name]
    args = operands(evaluation, call, context, signature)
    for index, (arg, letter) in enumerate(zip(args, letters_of(signature, len(args)), strict=True)):
        if not isinstance(arg, Area) or letter == "R":
            continue
        if name in TOOLPAK and letter in SINGLE_LETTERS and arg.size > 1:
            return VALUE
        args[index] = evaluation.shortened(arg)  # as long as the arrays that it meets
    return _with_defaults(name, args)


def _sized_like(area: Area, other: Area) -> Area:
    sized = Area.of(area.first, *other.shape)
    return sized._replace(bottom=min(sized.bottom, MAX_ROW), right=min(sized.right, MAX_COLUMN))


def _with_defaults(name: str, args: list[Operand]) -> list[Operand]:
    """Fill in what Excel does: skipped arguments, which the library takes for 0, and a sum range that is too short."""
    if name == "SEQUENCE":
        return [1.0 if arg is OMITTED else arg for arg in args]
    if name in ("SUMIF", "AVERAGEIF") and len(args) == 3 and isinstance(args[0], Area) and isinstance(args[2], Area):
        args[2] = _sized_like(args[2], args[0])
    if name in _FITS and len(args) > 1 and isinstance(known_y := args[0], Area | list):
        height, width = shape_of(known_y)
        if args[1] is OMITTED:
            args[1] = [[row * width + column + 1.0 for column in range(width)] for row in range(height)]
        if name in ("TREND", "GROWTH") and len(args) > 2 and args[2] is OMITTED:
            args[2] = args[1]
    return args


def _proven(evaluation: Evaluation, call: Call, context: Context) -> Operand:
    name = OLD_NAMES.get(call.name, call.name)
    args = _prepared(evaluation, name, call, context)
    if isinstance(args, Error):
        return args
    try:
        if name not in QUICK_FORMS:
            raise NoQuickForm
        result = QUICK_FORMS[name](evaluation, args)
    except NoQuickForm:
        result = _element_by_element(evaluation, name, args)
    return evaluation.note_cancellation(result, args) if name in CANCELLING else result


BY_NAME.update(dict.fromkeys([*SIGNATURES, *OLD_NAMES], _proven))
