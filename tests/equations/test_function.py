"""A function picks its method, and traces that method's body for the arguments that are given."""

import pytest

from xlconvect.equations.function import EquationFunction
from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.quantity import Quantity, choice

SIZE = EquationFunction(
    "SIZE(x, [method], [y], [sign])",
    Quantity("f", "A result"),
    "A made-up function.",
    Quantity("x", "A number"),
    Quantity("y", "Another number"),
    choice("method", "Method"),
    choice("sign", "What to do with y", "add", "subtract"),
)


@SIZE.method("double", "Nobody")
def _double(x):
    return 2 * x


@SIZE.method("offset", "Nobody")
def _offset(x, sign, y=1):
    return x + y if sign == "add" else x - y


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ({}, 10),
        ({"sign": "add"}, 10),  # the default word is allowed even where it has no use
        ({"method": "offset"}, 6),
        ({"method": "offset", "y": 2.0}, 7),
        ({"method": "offset", "y": 2.0, "sign": "subtract"}, 3),
    ],
)
def test_the_first_method_and_the_first_word_are_the_defaults(arguments, value):
    assert SIZE.run({"x": 5.0, **arguments}).value == value


@pytest.mark.parametrize("unusable", [{"y": 2.0}, {"sign": "subtract"}])
def test_an_argument_that_the_method_cannot_use_is_refused_with_those_that_can(unusable):
    with pytest.raises(ConvectError, match="use one of: offset") as raised:
        SIZE.run({"x": 5.0, **unusable})
    assert raised.value.code == "#VALUE!"


def test_an_optional_argument_is_held_to_its_domain():
    with pytest.raises(ConvectError, match="y = -2 is impossible"):
        SIZE.run({"x": 5.0, "method": "offset", "y": -2.0})


def test_a_method_has_one_equation_for_each_word():
    texts = {words["sign"]: equation.text for words, equation in SIZE.cases(SIZE.methods["offset"])}
    assert texts == {"add": "f = x + y", "subtract": "f = x − y"}
