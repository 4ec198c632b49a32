"""Derive the library from the catalogue.

A function's name deals with omitted arguments and ranges. It calls a kernel, which takes single values with "" for a
blank, and gives either the result or its check.
"""

from collections.abc import Callable, Mapping, Sequence

from xlconvect.cells.calling import CellFunction
from xlconvect.cells.catalogue import CATALOGUE, PHYSICS
from xlconvect.equations.function import EquationFunction
from xlconvect.equations.outcome import VALUE
from xlconvect.literals import quoted
from xlconvect.physics.fin_text import FINS_DEFINE
from xlconvect.physics.finned_relation import FinnedRelation
from xlconvect.physics.problems.problem import Problem
from xlconvect.physics.properties import FLUID_PROP
from xlconvect.physics.quantities import unit_of
from xlconvect.portable import fins
from xlconvect.portable.operands import word_number
from xlconvect.portable.programs.calls import CHECK, RESULT, Known, invalid, program, typed
from xlconvect.portable.programs.steps import Steps, entry_of, filled, ref

from .definitions import Definition
from .lambdas import Helpers, call, lambda_of, let, stored
from .properties import Properties

_LONGEST_DESCRIPTION = 255  # this is Excel's limit on a name's comment
Kernel = Callable[[Sequence[str]], str]  # from the arguments, a call


def _fins_text_program(entry: CellFunction) -> Steps:
    steps = program(fins.with_dimensions(entry), Known())
    numbers = {name: ref(typed(name)) for name in FINS_DEFINE.numbers}
    return steps | {"_checked": steps[RESULT], RESULT: fins.text_formula("‹_checked›", numbers)}


def _finned_program(entry: CellFunction) -> Steps:
    steps = program(fins.with_dimensions(entry), Known())

    def keep(formula: str) -> str:
        name = f"_read_{len(steps)}"
        steps[name] = formula
        return ref(name)

    dimensions = fins.read_formulas(ref(typed("fins")), keep)
    return steps | {typed(name): formula for name, formula in dimensions.items()}


def _program(entry: CellFunction, properties: Properties) -> Steps | None:
    function = entry.function
    if function is FLUID_PROP:
        return properties.fluid_prop()
    if isinstance(function, Problem) and function.has_native_form:
        return program(entry, Known(), properties.source(function.inlet))
    if function is FINS_DEFINE:
        return _fins_text_program(entry)
    if isinstance(function, FinnedRelation):
        return _finned_program(entry)
    if not isinstance(function, EquationFunction):
        return None
    required = [name for name, param in function.params.items() if not param.optional]
    plainest = {name: 1.0 for name in function.numbers if name in required}
    plainest_words = {name: function.params[name].words[0] for name in function.words if name in required}
    return program(entry, Known()) if function.equation(plainest | plainest_words).has_closed_form else None


def _kernel(entry: CellFunction, steps: Steps, helpers: Helpers) -> str:
    """Define a function's kernel and return its name. Its last argument says whether the check is wanted."""
    steps = helpers.solved(entry.name, steps) | {"_wanted": f"IF(‹_checking›,{ref(CHECK)},{ref(RESULT)})"}
    parameters = [*map(typed, entry.params), "_checking"]
    return helpers.procedure(entry.name, steps, "_wanted", parameters).partition("(")[0]


def _table(entry: CellFunction, kernel: Kernel, given: Mapping[str, str]) -> str:
    """Write the table of every output, with its name and unit. A call whose status is an error gives that error."""
    outputs = entry.params["output"].words
    name, unit = (entry_of(map(quoted, texts), "‹_row›") for texts in (outputs, map(unit_of, outputs)))
    value = kernel(list({**given, "output": "‹_name›"}.values()))
    cell = lambda_of(["_row", "_column"], let({"_name": name}, f"CHOOSE(‹_column›,‹_name›,{value},{unit})"))
    table = call("_xlfn.MAKEARRAY", [str(len(outputs)), "3", cell])
    return let({"_status": kernel(list(given.values()))}, f"IF(ISERROR(‹_status›),‹_status›,{table})")


def _public(entry: CellFunction, required: Mapping[str, bool], kernel: Kernel) -> Definition:
    """Define the name that users call. `required` has each parameter, in order."""
    steps = {
        f"_{name}": f'IF(_xlfn.ISOMITTED({ref(name)}),"",IF(ISBLANK({ref(name)}),"",{ref(name)}))' for name in required
    }
    given = {name: ref(f"_{name}") for name in required}
    # This is an array of ones in the shape of the result, with #N/A where the ranges do not fit together.
    steps["_ones"] = f"1+0*({'+'.join(f'ISERROR({each})' for each in given.values())})"
    each = [f"_each_{name}" for name in required]
    element = lambda_of(each, kernel([ref(name) for name in each]))
    mapped = call("_xlfn.MAP", [*(f"IF(‹_ones›,{arg})" for arg in given.values()), element])
    single = kernel(list(given.values()))
    if "output" in required:
        is_blank = f'IFERROR(TRIM({given["output"]})="",FALSE)'
        single = f"IF({is_blank},{_table(entry, kernel, given)},{single})"
        mapped = f"IF(OR({is_blank}),{VALUE},{mapped})"
    body = f"IF(ISERROR(SUM(‹_ones›)),{VALUE},IF(SUM(‹_ones›)=1,{single},{mapped}))"
    optional = [name for name, is_required in required.items() if not is_required]
    return Definition(stored(lambda_of(list(required), let(steps, body)), optional), _description(entry))


def _description(entry: CellFunction) -> str:
    units = [f"{name} in {param.unit}" for name, param in entry.params.items() if param.unit]
    text = f"{entry.summary} {', '.join(units)}." if units else entry.summary
    return text if len(text) <= _LONGEST_DESCRIPTION else f"{entry.summary} SI units, with temperatures in °C."


def _check(kernels: Mapping[str, str], helpers: Helpers) -> Definition:
    counts = {name: len(CATALOGUE[name].params) for name in kernels}
    arguments = [f"arg_{number}" for number in range(1, max(counts.values()) + 1)]
    numbers = {name: number for number, name in enumerate(kernels, 1)}
    filled_places = (f'{place}*IFERROR(TRIM({ref(name)})<>"",TRUE)' for place, name in enumerate(arguments, 1))
    steps = {"_function": word_number("‹name›", numbers), "_count": call("MAX", list(filled_places)), "_upto_0": "0"}
    for name, number in numbers.items():
        checked = call(kernels[name], [*map(ref, arguments[: counts[name]]), "TRUE"])
        steps[f"_upto_{number}"] = f"IF(‹_function›={number},{checked},‹_upto_{number - 1}›)"
    fits = f"‹_count›<={entry_of(counts.values(), '‹_function›')}"
    found = f"IF({fits},‹_upto_{len(numbers)}›,{invalid('there are too many arguments.')})"
    steps["_text"] = f"IF(ISERROR(‹name›),‹name›,IF(ISNUMBER(‹_function›),{found},NA()))"
    parameters = ["name", *arguments]
    checking = helpers.procedure("CONV_CHECK", steps, "_text", parameters)

    def kernel(args: Sequence[str]) -> str:
        return filled(checking, dict(zip(parameters, args, strict=True)))

    return _public(CATALOGUE["CONV_CHECK"], {"name": True, **dict.fromkeys(arguments, False)}, kernel)


def _function(entry: CellFunction, kernel_name: str) -> Definition:
    required = {name: not param.optional for name, param in entry.params.items()}
    return _public(entry, required, lambda args: call(kernel_name, [*args, "FALSE"]))


def generated() -> dict[str, Definition]:
    """Return the functions in the catalogue's order, and then their helpers."""
    helpers = Helpers()
    properties = Properties(helpers)
    kernels = {}
    for name, entry in PHYSICS.items():
        if steps := _program(entry, properties):
            kernels[name] = _kernel(entry, steps, helpers)
    functions = {name: _function(PHYSICS[name], kernel) for name, kernel in kernels.items()}
    functions["CONV_CHECK"] = _check(kernels, helpers)
    return functions | dict(sorted(helpers.definitions.items()))
