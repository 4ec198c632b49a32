"""These functions tell about a call: CONV_CHECK, CONV_INFO, CONV_COMPARE and CONV_VERSION."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from xlconvect.equations.function import Arguments, Function
from xlconvect.equations.outcome import NUM, VALUE, ConvectError, Status
from xlconvect.equations.quantity import Kind, Quantity, choice
from xlconvect.fluids.fluid import Fluid
from xlconvect.fluids.names import fluid_named
from xlconvect.physics.properties import FLUID_PROP
from xlconvect.version import __version__
from xlconvect.words import folded, match

from .calling import CellFunction, Scalars
from .facts import Facts, facts, with_legend
from .reading import spellings
from .values import Content, Error, Result, Results, Value

_NAME = Quantity("name", 'Name of a function, such as "NU_PLATE"', kind=Kind.TEXT)
_TEXT = Quantity("text", "Text", kind=Kind.TEXT)
_NO_VALUE = "n/a"
_LARGEST_RATIO = 1e300  # a larger one is near overflow, and a cell cannot hold infinity


def check_text(status: Status, reason: str) -> str:
    return f"{status.name}: {reason or 'inside the range'}"


@cache
def coolprop_version() -> str:
    from importlib.metadata import version

    return version("CoolProp")


class About(CellFunction):
    """The first argument of such a function names the function that it tells about."""

    def __init__(self, signature: str, doc: str, catalogue: Mapping[str, CellFunction], *own: Quantity) -> None:
        super().__init__(Function(signature.replace(", args…", ""), _TEXT, doc, _NAME, *own), "About a call")
        self.function.signature = signature
        self.extra_arguments_help = "The arguments of that function, in its order." if "args…" in signature else ""
        self.catalogue = catalogue
        self.names = {folded(name): name for name in catalogue}

    def subject(self, args: Scalars) -> CellFunction:
        name = self.read(args[:1])["name"]
        if name not in self.catalogue:
            name = match("name", name.strip(" =()"), self.names, most=6)
        return self.catalogue[name]


class _Check(About):
    def takes_whole(self, args: Sequence[Content]) -> bool:
        try:
            return isinstance(args[0], str) and self.subject(args).takes_whole_ranges
        except ConvectError:
            return False

    def _answer(self, args: Scalars) -> Results:
        verdict = self.subject(args).verdict(args[1:])
        return Result(check_text(verdict.status, verdict.reason))


class _Info(About):
    def _answer(self, args: Scalars) -> Results:
        function, arguments = self.subject(args).function, self.read(args)
        fluid = self._fluid(function, arguments["method"])
        words = [] if fluid else self._words(function, arguments["method"] or "")
        methods = {word for word in words if word in function.methods}
        if len(methods) > 1:
            raise ConvectError("Name one method.", VALUE)
        chosen = {name: word for name, param in function.params.items() for word in words if word in param.words}
        if function.unusable_arguments(chosen):
            function.equation(chosen)  # raises, with the reason
        found = facts(function, function.chosen({"method": next(iter(methods), None)}), words)
        found = found._replace(source=fluid.source) if fluid else found
        fields = found._replace(range=with_legend(found.range))._asdict()
        if arguments["field"]:
            return Result(fields[arguments["field"]])
        return [[Result(field), Result(text)] for field, text in fields.items()]

    @staticmethod
    def _fluid(function: Function, typed: str | None) -> Fluid | None:
        """Return the fluid that FLUID_PROP is asked about. It has no methods, and its source is the fluid's."""
        if function is not FLUID_PROP or not typed:
            return None
        own_words = {"standard", *spellings(function.params["property"])}
        return None if folded(re.split("[,;]", typed)[0]) in own_words else fluid_named(typed)

    @staticmethod
    def _words(function: Function, listed: str) -> list[str]:
        known = {typed: word for param in function.params.values() for typed, word in spellings(param).items()}
        known |= {folded(name): name for name in function.methods}
        return [match("method", typed, known) for typed in re.split("[,;]", listed) if typed.strip()]


class _Compare(About):
    def _answer(self, args: Scalars) -> Results:
        subject = self.subject(args)
        arguments = subject.function.for_one_value(subject.read(args[1:]))
        by_method = {name: self._by_method(subject, arguments, name) for name in subject.function.methods}
        asked = by_method[subject.function.chosen(arguments).name].value
        table = []
        for name, result in by_method.items():
            value = _NO_VALUE if isinstance(result.value, Error) else result.value
            table.append([Result(item) for item in (name, value, result.status.name, self._deviation(value, asked))])
        return table

    @staticmethod
    def _by_method(subject: CellFunction, arguments: Arguments, method: str) -> Result:
        other = {**arguments, "method": method}
        dropped = subject.function.unusable_arguments(other)
        try:
            result = subject.shown(subject.function.run(other | dict.fromkeys(dropped)), arguments)
        except ConvectError as error:
            return Result(Error(NUM), error.status)
        if any(name in subject.function.words for name in dropped):
            return result._replace(status=max(result.status, Status.NOTE))
        return result

    @staticmethod
    def _deviation(value: Value, asked: Value) -> Value:
        if isinstance(value, float) and isinstance(asked, float) and asked and abs(value / asked) < _LARGEST_RATIO:
            return value / asked - 1
        return _NO_VALUE


class _Version(About):
    def _answer(self, args: Scalars) -> Results:
        self.read(args)
        return Result(f"xlconvect {__version__}, CoolProp {coolprop_version()}")


def about(catalogue: Mapping[str, CellFunction]) -> list[CellFunction]:
    method = Quantity(
        "method", 'Method, and any other words, as in "grimison, inline"; for FLUID_PROP, the fluid', kind=Kind.TEXT
    )
    return [
        _Check(
            "CONV_CHECK(name, args…)", "Status of a call (OK, NOTE, OUTSIDE or INVALID), with the reason.", catalogue
        ),
        _Info(
            "CONV_INFO(name, [method], [field])",
            "Equation, source, range, property temperature and accuracy of a method.",
            catalogue,
            method.but(omitted="the default method"),
            choice("field", "What to return", *Facts._fields).but(omitted="a table of them all"),
        ),
        _Compare(
            "CONV_COMPARE(name, args…)",
            """A table of every method for these inputs: method, value, status, deviation from the one asked for.
            An argument that a method cannot use is dropped for it; if that is a wall condition, its status is NOTE.
            A method with no value shows n/a. A whole problem with no output is compared on its main one, such as Q.""",
            catalogue,
        ),
        _Version("CONV_VERSION()", "Versions of xlconvect and CoolProp.", catalogue),
    ]
