"""Write and read the text of FINS_DEFINE in formulas.

With its dimensions as arguments, a function of finned tubes is a closed form like any other. So `NU_FINNED(Re, Pr,
fins, rows)` is written as `NU_FINNED(Re, Pr, layout, D, S_T, S_L, t, pitch, k, [D_fin], rows)`, with each of those cut
out of the text.
"""

from collections.abc import Callable, Mapping
from functools import cache

from xlconvect.cells.calling import CellFunction
from xlconvect.equations.equation import Equation
from xlconvect.equations.function import Arguments, EquationFunction
from xlconvect.equations.limits import valid
from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.equations.tree import Symbol, wrap
from xlconvect.literals import quoted
from xlconvect.physics.fin_geometry import CIRCULAR, PLATES
from xlconvect.physics.fin_text import FINS_DEFINE, UNITS, dimensions
from xlconvect.physics.finned_relation import SIZES_OF, FinnedRelation, default_for, symbolic_fins

from .operands import Argument, constant

_OPTIONAL = "D_fin"
_DIMENSIONS = FINS_DEFINE.signature.partition("(")[2].removesuffix(")")


class _WithDimensions(EquationFunction):
    """This takes the dimensions in place of their text. That of FINS_DEFINE checks them, and gives the layout."""

    def __init__(self, relation: FinnedRelation | None) -> None:
        function, self.relation = relation or FINS_DEFINE, relation
        signature = function.signature.replace("fins,", f"{_DIMENSIONS},")
        super().__init__(signature, function.result, "", *function.params.values(), *FINS_DEFINE.params.values())
        self._equation_of = cache(self._new_equation)

    def equation(self, arguments: Arguments) -> Equation:
        kind = PLATES if arguments.get(_OPTIONAL) is None else CIRCULAR
        return self._equation_of(arguments["layout"], kind, arguments.get("method"))

    def _new_equation(self, layout: str, kind: str, method_name: str | None) -> Equation:
        names = (*SIZES_OF[kind], "k")
        buildable = symbolic_fins(layout, kind).requirements()
        if self.relation is None:
            usual = [check for name in names for check in self.params[name].checks()]
            return Equation(self.result, names, valid(wrap(layout), *usual, *buildable))
        methods = self.relation.methods
        method = methods[method_name] if method_name else default_for(kind, methods)
        if method.case != kind:
            raise ConvectError(f"Method {method.name} is for {method.case}, and these are {kind}.", VALUE)
        possible = [check for name in names for check in self.params[name].domain.requirements(Symbol(name))]
        tree = valid(self.relation.equation_for(method, layout).tree, *possible, *buildable)
        return Equation(self.result, (*self.relation.numbers, *names), tree)


@cache
def with_dimensions(entry: CellFunction) -> CellFunction:
    relation = entry.function if isinstance(entry.function, FinnedRelation) else None
    return CellFunction(_WithDimensions(relation), entry.category)


def _joined(layout: str, texts: Mapping[str, str], has_no_diameter: str) -> str:
    fields = {name: f'"; {name} "&{texts[name]}' for name in FINS_DEFINE.numbers}
    fields[_OPTIONAL] = f'IF({has_no_diameter},"",{fields[_OPTIONAL]})'
    return "&".join(['"fins "', layout, *fields.values(), quoted(f"; {UNITS}")])


def _digits(number: str) -> str:
    """Write a positive number as FINS_DEFINE does: with a point in any locale, and an exponent if it is small."""
    places = f"(-INT(LOG10({number})))"
    small = f'{number}*10^{places}&IF({places}<10,"e-0","e-")&{places}'
    return f'SUBSTITUTE(IF({number}<0.0001,{small},{number}&""),",",".")'


def text_formula(layout: str, numbers: Mapping[str, str]) -> str:
    """Write the text of FINS_DEFINE. An error value in `layout` is passed on."""
    digits = {name: _digits(number) for name, number in numbers.items()}
    return _joined(layout, digits, f'TRIM({numbers[_OPTIONAL]})=""')


def read_formulas(fins: str, keep: Callable[[str], str]) -> dict[str, str]:
    """Write the formula for each dimension in a text. Any other text gives "?", and an error value is passed on."""
    text = keep(f"TRIM({fins})")

    def field(label: str) -> str:
        start = f'FIND("{label} ",{text})+{len(label) + 1}'
        return keep(f'IFERROR(MID({text},{start},FIND(";",{text},{start})-({start})),"")')

    layout, texts = field("fins"), {name: field(f"; {name}") for name in FINS_DEFINE.numbers}
    has_no_diameter = f'{texts[_OPTIONAL]}=""'
    is_whole = keep(f"EXACT({text},{_joined(layout, texts, has_no_diameter)})")
    # No field holds a ";", so as the sign for thousands it keeps a decimal comma from being passed over.
    values = {name: f'IFERROR(_xlfn.NUMBERVALUE({digits},".",";"),"?")' for name, digits in texts.items()}
    values[_OPTIONAL] = f'IF({has_no_diameter},"",{values[_OPTIONAL]})'
    return {name: keep(f'IF({is_whole},{value},"?")') for name, value in {"layout": layout, **values}.items()}


def fixed_dimensions(text: str) -> dict[str, Argument]:
    """Return the dimensions in a text as if they had been typed."""
    found = dimensions(text)
    values = {name: found.get("k_fin" if name == "k" else name) for name in FINS_DEFINE.params}
    return {name: Argument(constant(value), value, literal=True) for name, value in values.items()}
