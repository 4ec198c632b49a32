"""Call a listed function: by its quick form if that covers the arguments, and otherwise in formulon.

formulon is given single values in their plainest form, since that is where it is known to agree with Excel. So in
`FACT({"3",TRUE})` this module takes the array apart, and turns "3" and TRUE into numbers.
"""

from collections.abc import Sequence

from xlconvect.cells.values import Content, Error, Value, elements
from xlconvect.engine.expressions import ExpressionEvaluator
from xlconvect.engine.operands import NAME, VALUE, Areas, Closure, Context, NoQuickForm, Operand, Unsupported
from xlconvect.engine.operators import as_boolean, as_grid, as_number, map_elements
from xlconvect.xlsx.addresses import MAX_COLUMN, MAX_ROW, Area
from xlconvect.xlsx.formulas import OMITTED, Call

from .references import shape_of
from .registry import BY_NAME, QUICK_FORMS, SINGLE_LETTERS, argument_letters, evaluate_arguments
from .signatures import CANCELLING, OLD_NAMES, REARRANGING, SIGNATURES, TOOLPAK
from .unverified_forms import CallForm, is_unverified, refusal_reason

_REGRESSIONS = ("LINEST", "LOGEST", "TREND", "GROWTH")
_ARRAY_MAKERS = ("SEQUENCE", "MUNIT")


def call_formulon(evaluator: ExpressionEvaluator, name: str, args: Sequence[Operand]) -> Content:
    store = evaluator.store
    for arg in args:
        if isinstance(arg, Area):
            store.copy_to_mirror(arg)
        elif isinstance(arg, Areas):
            for area in arg.areas:
                store.copy_to_mirror(area)
    result = store.mirror.call(name, args, keep_blanks=name in REARRANGING)
    if result == NAME and not CallForm(evaluator, args).has_value(NAME):
        raise Unsupported(f"calls {name} in a way that xlconvect cannot calculate")
    return result


def _call_if_allowed(evaluator: ExpressionEvaluator, name: str, args: Sequence[Operand]) -> Content:
    form = CallForm(evaluator, args)
    if why := refusal_reason(name, form):
        raise Unsupported(why)
    result = call_formulon(evaluator, name, args)
    if OMITTED in args and isinstance(result, Error) and not form.has_value(result):
        raise Unsupported(f"skips an argument of {name}, which xlconvect cannot calculate", result)
    if is_unverified(name, form, result):
        evaluator.unverified_function = name
    return result


def _as_number_argument(name: str, value: Value) -> Value:
    if isinstance(value, bool):
        return VALUE if name in TOOLPAK else float(value)
    if isinstance(value, str):
        truth = as_boolean(value)
        return as_number(value) if isinstance(truth, Error) else value  # "TRUE" will do for a flag
    return value


def _with_single_values(
    evaluator: ExpressionEvaluator, name: str, args: list[Operand], values: dict[int, Value]
) -> Content:
    """Make one call with these values as its single arguments. The first bad one decides the error."""
    letters, args = argument_letters(SIGNATURES[name], len(args)), list(args)
    for index, value in values.items():
        args[index] = _as_number_argument(name, value) if letters[index] == "N" else value
        if isinstance(error := args[index], Error) and letters[index] != "E":
            if name in TOOLPAK:  # these look at their arguments in an order of their own
                evaluator.unverified_function = name
            return error
    return _call_if_allowed(evaluator, name, args)


def _is_all_numbers(name: str, contents: list[Content]) -> bool:
    """Return whether formulon may be left to take the arrays apart itself, which is far quicker."""
    grids = [content for content in contents if isinstance(content, list)]
    one_shape = len({(len(grid), len(grid[0])) for grid in grids}) == 1
    plain = all(type(value) is float for content in contents for value in elements(content))
    return SIGNATURES[name] == "N" and name not in _ARRAY_MAKERS and one_shape and plain


def _element_by_element(evaluator: ExpressionEvaluator, name: str, args: list[Operand]) -> Content:
    letters = argument_letters(SIGNATURES[name], len(args))
    singles = {
        index: evaluator.contents_of(arg, Context.ARRAY)
        for index, arg in enumerate(args)
        if letters[index] in SINGLE_LETTERS and arg is not OMITTED and not isinstance(arg, Closure)
    }
    contents = list(singles.values())
    if not any(isinstance(content, list) for content in contents):
        return _with_single_values(evaluator, name, args, singles)  # type: ignore[arg-type]
    if _is_all_numbers(name, contents):
        return _call_if_allowed(evaluator, name, [singles.get(index, arg) for index, arg in enumerate(args)])

    def element(*values: Value) -> Value:
        result = as_grid(_with_single_values(evaluator, name, args, dict(zip(singles, values, strict=True))))
        if len(result) > 1 or len(result[0]) > 1:
            raise Unsupported(f"gives {name} an array where one value is wanted, which makes an array of arrays")
        return result[0][0]

    return map_elements(element, contents)


def _prepare_arguments(
    evaluator: ExpressionEvaluator, name: str, call: Call, context: Context
) -> list[Operand] | Error:
    signature = SIGNATURES[name]
    args = evaluate_arguments(evaluator, call, context, signature)
    for index, (arg, letter) in enumerate(zip(args, argument_letters(signature, len(args)), strict=True)):
        if not isinstance(arg, Area) or letter == "R":
            continue
        if name in TOOLPAK and letter in SINGLE_LETTERS and arg.size > 1:
            return VALUE
        args[index] = evaluator.without_blank_tail(arg)  # as long as the arrays that it meets
    return _with_defaults(name, args)


def _sized_like(area: Area, other: Area) -> Area:
    sized = Area.of(area.first, *other.shape)
    return sized._replace(bottom=min(sized.bottom, MAX_ROW), right=min(sized.right, MAX_COLUMN))


def _with_defaults(name: str, args: list[Operand]) -> list[Operand]:
    """Fill in, as Excel does, skipped arguments that formulon takes for 0, and a sum range that is too short."""
    if name == "SEQUENCE":
        return [1.0 if arg is OMITTED else arg for arg in args]
    if name in ("SUMIF", "AVERAGEIF") and len(args) == 3 and isinstance(args[0], Area) and isinstance(args[2], Area):
        args[2] = _sized_like(args[2], args[0])
    if name in _REGRESSIONS and len(args) > 1 and isinstance(known_y := args[0], Area | list):
        height, width = shape_of(known_y)
        if args[1] is OMITTED:
            args[1] = [[row * width + column + 1.0 for column in range(width)] for row in range(height)]
        if name in ("TREND", "GROWTH") and len(args) > 2 and args[2] is OMITTED:
            args[2] = args[1]
    return args


def _call_listed_function(evaluator: ExpressionEvaluator, call: Call, context: Context) -> Operand:
    name = OLD_NAMES.get(call.name, call.name)
    args = _prepare_arguments(evaluator, name, call, context)
    if isinstance(args, Error):
        return args
    try:
        if name not in QUICK_FORMS:
            raise NoQuickForm
        result = QUICK_FORMS[name](evaluator, args)
    except NoQuickForm:
        result = _element_by_element(evaluator, name, args)
    return evaluator.after_sum(result, args) if name in CANCELLING else result


BY_NAME.update(dict.fromkeys([*SIGNATURES, *OLD_NAMES], _call_listed_function))
