"""`eval` gives a formula's value with the worst status among its calls."""

import pytest

from tests.support import evaluate
from xlconvect.files import Failure


@pytest.mark.parametrize(
    ("formula", "value", "status", "says"),
    [
        (" =CD_SPHERE(1)+1", 25, "OK", ""),
        ("CD_SPHERE(1)/0", "#DIV/0!", "INVALID", "zero"),
        ("typo", "#NAME?", "INVALID", "typo"),
        ("OTHER()", "#NAME?", "INVALID", "OTHER"),
        ("IFERROR(CD_SPHERE(-1),0)+CD_SPHERE(1)", 24, "INVALID", "Re = -1"),
    ],
)
def test_a_value_with_its_status_and_reason(formula, value, status, says):
    answer = evaluate(formula)
    assert (answer["value"], answer["status"], says in answer["reason"]) == (value, status, True)


def test_an_array_gives_only_its_first_three_reasons():
    reason = evaluate("CD_SPHERE({-1,-2,-3,-4})")["reason"]
    assert [f"Re = {value}" in reason for value in (-1, -2, -3, -4)] == [True, True, True, False]


@pytest.mark.parametrize(
    ("formula", "cause"), [("A1", "refers to cells"), ("S!size", "refers to cells"), ("1+", "read")]
)
def test_what_cannot_stand_alone(formula, cause):
    with pytest.raises(Failure, match=cause):
        evaluate(formula)
