"""These classes declare a public function and its methods.

    CD_SPHERE = EquationFunction("CD_SPHERE(Re, [method])", "Cd", "Drag coefficient of a sphere.")

    @CD_SPHERE.method("stokes", "Stokes")
    def _stokes(Re):
        return valid(24 / Re, Limit(Re, high=1))

`CD_SPHERE.run({"Re": 0.5})` then calls the body once with symbols, and evaluates the tree that it returns.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, ClassVar, TypeVar

from .compiling import Compiled
from .equation import Equation
from .limits import valid
from .outcome import NO_RESULT, VALUE, ConvectError, Outcome
from .quantity import Kind, Quantity
from .tree import Expr, Symbol, wrap

NOT_APPLICABLE, NOT_STATED, BY_DEFINITION = "not applicable", "not stated", "Definition"
# A call's arguments by name, each of the type that its Kind says. One that is omitted is None or absent.
Arguments = Mapping[str, Any]
Body = TypeVar("Body", bound=Callable[..., Any])


def no_fast_path(*numbers: object) -> None:
    return None


@dataclass(frozen=True)
class Method:
    name: str
    body: Callable[..., Any]
    source: str
    properties: str = NOT_APPLICABLE  # the temperature to take them at
    accuracy: str = NOT_STATED
    case: str = ""  # only methods of one case can stand in for each other

    @cached_property
    def parameters(self) -> Mapping[str, inspect.Parameter]:
        """Return the arguments that the method can use."""
        return inspect.signature(self.body).parameters

    def needs(self, name: str) -> bool:
        return name in self.parameters and self.parameters[name].default is inspect.Parameter.empty


class Function:
    """A Function is one public function. `signature` is its name and arguments as the reference prints them.

    An argument is looked up by name, among `own` and then in the `glossary`.
    """

    glossary: ClassVar[Mapping[str, Quantity]] = {}

    def __init__(self, signature: str, result: str | Quantity, doc: str, *own: Quantity, properties: str = "") -> None:
        self.signature, self.doc = signature, inspect.cleandoc(doc)
        self.name, _, listed = signature.rstrip(")").partition("(")
        self.result = self.glossary[result] if isinstance(result, str) else result
        self.properties = properties or NOT_APPLICABLE
        known = {**self.glossary, **{quantity.name: quantity for quantity in own}}
        self.params: dict[str, Quantity] = {}
        for written in listed.replace(",", " ").split():
            name = written.strip("[]")
            self.params[name] = replace(known[name], optional=written.startswith("["))
        self.methods: dict[str, Method] = {}

    def add(self, method: Method) -> None:
        """Add a method. The first one to be added is the default."""
        self.methods[method.name] = method
        if "method" in self.params:
            self.params["method"] = replace(self.params["method"], words=tuple(self.methods))

    def method(
        self, name: str, source: str, properties: str = "", accuracy: str = NOT_STATED, case: str = ""
    ) -> Callable[[Body], Body]:
        """Add the decorated function as a method. It names the arguments that it can use."""

        def add(body: Body) -> Body:
            self.add(Method(name, body, source, properties or self.properties, accuracy, case))
            return body

        return add

    def only_method(self, source: str = BY_DEFINITION) -> Callable[[Body], Body]:
        return self.method("standard", source)

    @property
    def notation(self) -> str:
        """Return the description after its first line, which explains any part that has no closed form."""
        return " ".join(self.doc.partition("\n")[2].split())

    @cached_property
    def numbers(self) -> list[str]:
        return [name for name, param in self.params.items() if param.kind == Kind.NUMBER]

    @cached_property
    def words(self) -> list[str]:
        return [name for name, param in self.params.items() if param.kind == Kind.WORD]

    def _within_domains(self, value: Expr, names: Iterable[str]) -> Expr:
        required = [each for name in names for each in self.params[name].domain.requirements(Symbol(name))]
        return valid(value, *required)

    def chosen(self, arguments: Arguments) -> Method:
        return self.methods[arguments.get("method") or next(iter(self.methods))]

    def unpacked(self, arguments: Arguments) -> Arguments:
        """Return the arguments together with any numbers that a text among them holds."""
        return arguments

    def for_one_value(self, arguments: Arguments) -> Arguments:
        """Return the arguments with which a call that would give a table gives its main result."""
        return arguments

    def unusable_arguments(self, arguments: Arguments) -> list[str]:
        """Return the arguments given that the chosen method has no use for."""
        return []

    def equation(self, arguments: Arguments) -> Equation | None:
        """Return the equation and range of this call, if it has one equation."""
        return None

    def run(self, arguments: Arguments) -> Outcome:
        raise NotImplementedError

    def kernel(self, arguments: Arguments) -> Compiled:
        """Make the fast path for calls with the same words and the same omitted numbers as these arguments.

        It takes all of `numbers`. It gives the value of a call that is OK or a NOTE; for any other call it gives None
        or raises, and `run` must then be asked.
        """
        return no_fast_path


class ProcedureFunction(Function):
    """This kind of function is a procedure, not one equation. Its docstring and `scope` describe it."""

    scope = ""

    @cached_property
    def _domain_equation(self) -> Equation:
        return Equation(self.result, tuple(self.numbers), self._within_domains(wrap(1), self.numbers))

    @cached_property
    def _domain_kernel(self) -> Compiled:
        return self._domain_equation.kernel(self.numbers)

    def domain_test(self, arguments: Arguments) -> Compiled:
        """Make a kernel that gives None unless the numbers that these arguments give are plain and possible."""
        given = tuple(name for name in self.numbers if arguments.get(name) is not None)
        return Equation(self.result, given, self._within_domains(wrap(1), given)).kernel(self.numbers)

    def run(self, arguments: Arguments) -> Outcome:
        # 1 is in any domain, so it stands in for a number that is omitted or is a table.
        given = [1.0 if x is None or type(x) is str else x for x in map(arguments.get, self.numbers)]
        if self._domain_kernel(*given) is None:
            self._domain_equation.run(given)  # this raises, and names the number that is impossible
        try:
            outcome: Outcome = self.chosen(arguments).body(arguments)
        except ArithmeticError:
            raise ConvectError(NO_RESULT) from None
        return outcome


class EquationFunction(Function):
    """This kind of function has an equation for each method."""

    @cached_property
    def _equations(self) -> dict[tuple[str | bool | None, ...], Equation]:
        return {}

    def unusable_arguments(self, arguments: Arguments) -> list[str]:
        usable = {"method", "extrapolate", *self.chosen(arguments).parameters}
        found = []
        for name, param in self.params.items():
            defaults = (None, *param.words[:1])  # a method that takes no wall condition is for the default one
            if name not in usable and arguments.get(name) not in defaults:
                found.append(name)
        return found

    def equation(self, arguments: Arguments) -> Equation:
        omitted = [arguments.get(name) is None for name in self.numbers]
        key = (*map(arguments.get, self.words), *omitted)
        if key not in self._equations:
            self._equations[key] = self._trace(arguments)
        return self._equations[key]

    def _trace(self, arguments: Arguments) -> Equation:
        """Run the method's body on symbols."""
        method = self.chosen(arguments)
        for name in self.unusable_arguments(arguments):
            other_methods = ", ".join(other.name for other in self.methods.values() if name in other.parameters)
            what = f"{name} = {arguments[name]}" if name in self.words else name
            raise ConvectError(
                f"Method {method.name} cannot use {what}. Leave it out, or use one of: {other_methods}.", VALUE
            )
        symbols = {name: Symbol(name) for name in self.numbers if arguments.get(name) is not None}
        given: dict[str, Expr | str] = dict(symbols)
        for name in self.words:
            if arguments.get(name):
                given[name] = arguments[name]
            elif method.needs(name):
                given[name] = self.params[name].words[0]
        tree: Expr = method.body(**{name: given[name] for name in method.parameters if name in given})
        checks = [check for name in symbols for check in self.params[name].checks()]
        return Equation(self.result, tuple(symbols), valid(tree, *checks))

    def run(self, arguments: Arguments) -> Outcome:
        equation = self.equation(arguments)
        return equation.run([arguments[name] for name in equation.inputs])

    def kernel(self, arguments: Arguments) -> Compiled:
        return self.equation(arguments).kernel(self.numbers)

    def stated(self, method: str = "", /, **given: Expr | str) -> Expr:
        """Return a method's equation on other symbols, to be part of a larger one."""
        tree: Expr = self.chosen({"method": method}).body(**given)
        return tree

    def cases(self, method: Method, only: Sequence[str] = ()) -> Iterator[tuple[dict[str, str], Equation]]:
        """Yield the method's equation for each choice of its other words, with every argument that it can use."""
        names = [name for name in self.words if name in method.parameters]
        options = []
        for name in names:
            known = self.params[name].words
            options.append([word for word in known if word in only] or list(known))
        numbers = {name: 1.0 for name in self.numbers if name in method.parameters}
        for combination in product(*options):
            words = dict(zip(names, combination, strict=True))
            yield words, self.equation({"method": method.name, **words, **numbers})
