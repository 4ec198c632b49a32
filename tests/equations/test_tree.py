"""Arithmetic on symbols records a tree, and the tree gives the value that the arithmetic would."""

import math

import pytest

from tests.equations.support import value_of, x, y
from xlconvect.equations.tree import (
    PI,
    all_of,
    bands,
    constants,
    interpolate,
    let,
    literal,
    named_parts,
    solved,
    symbols_in,
    where,
    wrap,
)


def test_a_number_on_the_left_stays_on_the_left():
    assert [value_of(tree, x=2.0) for tree in (10 - x, 10 / x, 10**x)] == [8, 5, 100]


def test_a_python_if_on_a_symbol_is_refused():
    with pytest.raises(TypeError, match="where"):
        max(x, 1)


@pytest.mark.parametrize("condition", [x < 2, x <= 2, x > 2, x >= 2, x.equals(2), (x > 1) & (x < 3)])
@pytest.mark.parametrize("at", [1.0, 2.0, 3.0])
def test_a_negated_condition_is_its_opposite_on_the_edge_too(condition, at):
    assert value_of(~condition, x=at) is not value_of(condition, x=at)


@pytest.mark.parametrize(("at", "band"), [(-5, 10), (1, 10), (1.001, 20), (2, 20), (2.001, 30), (99, 30)])
def test_an_edge_belongs_to_the_band_below_and_the_last_band_has_no_end(at, band):
    assert value_of(bands(x, {1: 10, 2: 20, 3: 30}), x=at) == band


def test_constants_are_the_named_columns_of_a_table():
    a, b = constants("a b", x, {1: (2, 3), math.inf: (4, 5)})
    assert list(named_parts(a * x**b)) == ["a", "b"]
    assert [value_of(a * x**b, x=at) for at in (0.5, 2)] == [2 * 0.5**3, 4 * 2**5]


def test_a_choice_between_known_numbers_is_made_at_once():
    assert where(let("n", 2).equals(2), x, y) is x
    assert where(wrap(2).equals(3), x, y) is y


def test_only_a_plain_or_named_number_is_a_literal():
    assert [literal(tree) for tree in (wrap(2), let("n", 2), x, wrap(1) + 1, PI)] == [2, 2, None, None, None]


def test_symbols_are_found_under_every_kind_of_node():
    for tree in (-x, let("n", x), where(x > 1, 2, 3), interpolate(wrap(1), {0: 1, 2: x}), solved("s", abs, x)):
        assert symbols_in(tree, y) == {"x", "y"}


def test_all_of_needs_every_condition_and_is_true_of_none():
    assert [value_of(all_of([x > 1, x < 3]), x=at) for at in (0, 2, 4)] == [False, True, False]
    assert value_of(all_of([])) is True


def test_a_solved_part_calls_its_solver_with_its_arguments_in_order():
    assert value_of(1 + solved("angle", math.atan2, x, 2 * y), x=1.0, y=3.0) == 1 + math.atan2(1, 6)
