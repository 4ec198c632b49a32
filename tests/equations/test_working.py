"""The working shows the branches that one call took, as text and as MathML."""

import pytest
from lxml import etree

from tests.equations.support import value_of, x, y
from xlconvect.equations.limits import Limit, valid
from xlconvect.equations.tree import Symbol, interpolate, let, sqrt, where, wrap
from xlconvect.equations.typesetting import mathml
from xlconvect.equations.working import working


def lines(tree, **numbers):
    return working("f", tree, lambda part: value_of(part, **numbers))


@pytest.mark.parametrize(
    ("tree", "at", "expected"),
    [
        (valid(1 / x, Limit(x, high=9)), 3.0, ["f = 1/x = 1/3 = 0.333333"]),
        (x**2, -3.0, ["f = x^2 = (−3)^2 = 9"]),
        (x, 3.0, ["f = x = 3"]),
        (where(x > 1, 2 * x, let("unused", x)), 3.0, ["f = 2·x = 2·3 = 6"]),
        (where(x > 1, "high", "low"), 0.0, ['f = "low"']),
        (2 * let("s", x + 1), 3.0, ["f = 2·s = 2·4 = 8", "s = x + 1 = 3 + 1 = 4"]),
        (interpolate(x, {1: 10, 3: 20, 5: 0}), 3.0, ["f = 20"]),
        (
            interpolate(x, {1: 10, 3: 20, 5: 0}),
            2.0,
            ["f = (10·(3 − x) + 20·(x − 1))/(3 − 1) = (10·(3 − 2) + 20·(2 − 1))/(3 − 1) = 15"],
        ),
    ],
)
def test_a_line_has_the_symbols_the_numbers_and_the_result(tree, at, expected):
    assert [str(line) for line in lines(tree, x=at)] == expected


def outline(element):
    """Write MathML compactly, as in mfrac[x,2]."""
    parts = [outline(child) for child in element]
    if element.tag in ("math", "mrow"):
        return "".join(parts)
    return f"{element.tag}[{','.join(parts)}]" if parts else element.text


def typeset(tree):
    """Return the side of the equation that is in symbols."""
    return etree.fromstring(mathml(lines(tree, x=2.0, y=3.0, rho_inf=1.0)[0])[1])


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ((x + 1) / (y - 1), "mfrac[x+1,y−1]"),
        ((x + 1) * y, "(x+1)·y"),
        (x * (y / 2), "x·mfrac[y,2]"),
        (x - (y - 1), "x−(y−1)"),
        (-(x + y), "−(x+y)"),
        (x ** (y + 1), "msup[x,y+1]"),
        (x ** (wrap(1) / 3), "msup[x,1/3]"),
        ((x / y) ** 2, "msup[(mfrac[x,y]),2]"),
        ((x**2) ** y, "msup[(msup[x,2]),y]"),
        (5e-7**x, "msup[(5×msup[10,−7]),x]"),
        (sqrt(x + 1), "msqrt[x+1]"),
        (sqrt(x / y), "msup[(mfrac[x,y]),1/2]"),
        (sqrt(x / y) ** 3, "msup[(msup[(mfrac[x,y]),1/2]),3]"),
        (Symbol("rho_inf") * x, "msub[ρ,∞]·x"),
        (where(x > 1, "<b> & c", "d"), '"<b> & c"'),
    ],
)
def test_the_typeset_form(tree, expected):
    assert outline(typeset(tree)) == f"={expected}"


def test_only_brackets_around_something_tall_are_scaled():
    assert not typeset((x + 1) * y).xpath("//mo[@style]")
    assert [sign.text for sign in typeset((x / 2 + 1) * y).xpath("//mo[contains(@style, 'scaleY')]")] == ["(", ")"]
