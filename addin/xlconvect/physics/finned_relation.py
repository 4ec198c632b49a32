"""A function of finned tubes takes their dimensions as one text, and each kind of fin has its own methods."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from xlconvect.equations.equation import Equation
from xlconvect.equations.function import Arguments, Function, Method
from xlconvect.equations.limits import valid
from xlconvect.equations.outcome import VALUE, ConvectError, Outcome
from xlconvect.equations.tree import Symbol

from . import fin_text
from .fin_geometry import CIRCULAR, PLATES, Fins
from .quantities import QUANTITIES

STAGGERED_ONLY = "staggered-only"  # the code of the remark on a bank in line
_SIZES = ("D", "S_T", "S_L", "t", "pitch")
SIZES_OF = {CIRCULAR: (*_SIZES, "D_fin"), PLATES: _SIZES}


def kind_of(text: str) -> str:
    return CIRCULAR if "D_fin" in fin_text.dimensions(text) else PLATES


def symbolic_fins(layout: str, kind: str) -> Fins:
    return Fins(layout, *map(Symbol, SIZES_OF[kind]))


def default_for(kind: str, methods: Mapping[str, Method]) -> Method:
    return next(method for method in methods.values() if method.case == kind)


def method_for(arguments: Arguments, methods: Mapping[str, Method]) -> Method:
    """Return the method that is named, or else the default for the call's kind of fin."""
    if arguments.get("method"):
        return methods[arguments["method"]]
    return default_for(kind_of(arguments["fins"]) if arguments.get("fins") else CIRCULAR, methods)


def check_suits_fins(method: Method, text: str, methods: Mapping[str, Method]) -> None:
    kind = kind_of(text)
    if method.case != kind:
        suited = ", ".join(other.name for other in methods.values() if other.case == kind)
        raise ConvectError(f"Method {method.name} is for {method.case}, and these are {kind}. Use: {suited}.", VALUE)


class FinnedRelation(Function):
    """It has an equation for each method and layout. A method's body takes `fins` as a `Fins`."""

    glossary = QUANTITIES

    @cached_property
    def _equations(self) -> dict[tuple[str, str], Equation]:
        return {}

    def chosen(self, arguments: Arguments) -> Method:
        return method_for(arguments, self.methods)

    def unpacked(self, arguments: Arguments) -> Arguments:
        return {**arguments, **fin_text.dimensions(arguments["fins"])}

    def equation(self, arguments: Arguments) -> Equation:
        method = self.chosen(arguments)
        check_suits_fins(method, arguments["fins"], self.methods)
        return self.equation_for(method, fin_text.dimensions(arguments["fins"])["layout"])

    def equation_for(self, method: Method, layout: str) -> Equation:
        if (method.name, layout) not in self._equations:
            numbers = {name: Symbol(name) for name in self.numbers}
            tree = method.body(fins=symbolic_fins(layout, method.case), **numbers)
            checks = [check for name in numbers for check in self.params[name].checks()]
            inputs = (*numbers, *SIZES_OF[method.case])
            self._equations[method.name, layout] = Equation(self.result, inputs, valid(tree, *checks))
        return self._equations[method.name, layout]

    def run(self, arguments: Arguments) -> Outcome:
        equation, unpacked = self.equation(arguments), self.unpacked(arguments)
        return equation.run([unpacked[name] for name in equation.inputs])

    def cases(self, method: Method, only: Sequence[str] = ()) -> Iterator[tuple[dict[str, str], Equation]]:
        """Yield the method's equation for each layout that it covers."""
        for layout in QUANTITIES["layout"].words:
            equation = self.equation_for(method, layout)
            if not any(rule.code == STAGGERED_ONLY for rule in equation.rules):
                yield {"layout": layout}, equation
