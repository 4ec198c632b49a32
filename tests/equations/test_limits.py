"""A call's status follows from the limits on the parts of the equation that it used."""

import pytest

from tests.equations.support import equation, x, y
from xlconvect.equations.limits import NEAR_LIMIT, PAST_ADVISORY_LIMIT, PAST_LIMIT, Limit, Require, note, valid
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.quantity import Domain
from xlconvect.equations.tree import Symbol, exp, ln, sqrt, where

OK, NOTE, OUTSIDE = Status.OK, Status.NOTE, Status.OUTSIDE
Re = Symbol("Re")  # a limit on a quantity of this name has a margin of 5%


def statuses(tree, *values, name="x"):
    return [equation(tree, (name,)).run([value]).status for value in values]


def test_both_ends_of_a_range_are_inside_it():
    assert statuses(valid(x, Limit(x, 10, 20)), 9.99, 10, 20, 20.01) == [OUTSIDE, OK, OK, OUTSIDE]


def test_a_margin_of_five_percent_is_a_note():
    tree = valid(Re, Limit(Re, 100, 200))
    assert statuses(tree, 94.9, 95, 99.9, 100, name="Re") == [OUTSIDE, NOTE, NOTE, OK]
    assert statuses(tree, 200, 200.1, 210, 210.1, name="Re") == [OK, NOTE, NOTE, OUTSIDE]


def test_a_bound_that_is_a_symbol_has_the_margin_too():
    limited = equation(valid(Re, Limit(Re, high=y)), ("Re", "y"))
    assert [limited.run([value, 200]).status for value in (200, 210, 210.1)] == [OK, NOTE, OUTSIDE]


def test_an_advisory_limit_is_never_more_than_a_note():
    tree = valid(x, Limit(x, 10, 20, advisory="take care", quiet_from=5))
    assert statuses(tree, 4.9, 5, 20, 1e9) == [NOTE, OK, OK, NOTE]


def test_a_limit_applies_only_in_its_own_branch():
    tree = where(x <= 10, valid(x, Limit(x, 5, 8)), valid(x, Limit(x, 12, 20)))
    assert statuses(tree, 4, 6, 9, 11, 15, 21) == [OUTSIDE, OK, OUTSIDE, OUTSIDE, OK, OUTSIDE]


def test_a_limit_with_a_condition_applies_only_where_that_holds():
    assert statuses(valid(x, Limit(x, low=5, when=x > 0)), -1, 1, 6) == [OK, OUTSIDE, OK]


def test_a_note_with_no_condition_is_made_whenever_its_branch_is_taken():
    assert statuses(where(x > 1, valid(x, note("It is a guess.")), x), 0, 2) == [OK, NOTE]


def test_a_value_outside_is_still_worked_out_and_its_remark_has_the_numbers():
    outcome = equation(valid(2 * x, Limit(x, high=20, explanation="Use another."))).run([25])
    (remark,) = outcome.remarks
    assert (outcome.value, remark.about, remark.fields) == (50, "x", {"value": 25, "bound": 20})
    assert remark.text == "x = 25 is above 20 (by 25%), the upper limit of the published range. Use another."


@pytest.mark.parametrize(
    ("limit", "code"),
    [
        (Limit(Re, high=50), PAST_LIMIT),
        (Limit(Re, high=99), NEAR_LIMIT),
        (Limit(Re, high=50, advisory="take care"), PAST_ADVISORY_LIMIT),
    ],
)
def test_the_worst_remark_comes_first_and_its_code_tells_the_kind(limit, code):
    assert equation(valid(Re, limit), ("Re",)).run([100]).remarks[0].code == code


def test_the_reason_has_only_the_remarks_that_set_the_status():
    failures = [Require(x < 0, text, status=OUTSIDE) for text in ("First.", "Second.")]
    assert equation(valid(x, note("Minor."), *failures)).run([1]).reason == "First. Second."


def test_a_part_that_is_used_twice_is_remarked_on_once():
    part = valid(x, Limit(x, high=1))
    assert len(equation(part + part).run([2]).remarks) == 1


def test_an_impossible_input_raises_its_own_reason_before_the_arithmetic_fails():
    tree = valid(1 / x, Require(x > 0, "must be above {least}.", x, figures={"least": x * 0}, code="sign"))
    with pytest.raises(ConvectError, match=r"^x = 0 must be above 0\.$") as raised:
        equation(tree).run([0.0])
    assert (raised.value.code, raised.value.status, raised.value.reason_code) == ("#NUM!", Status.INVALID, "sign")


@pytest.mark.parametrize("tree", [1 / (x - 2), sqrt(-x), ln(x - 2), (-x) ** 0.5, exp(1e3 * x), 1e308 * x, -x])
def test_a_result_that_is_not_finite_real_and_possible_is_refused(tree):
    with pytest.raises(ConvectError, match="no finite, physical result"):
        equation(tree, domain=Domain.POSITIVE).run([2.0])


@pytest.mark.parametrize(
    ("domain", "possible", "impossible"),
    [
        (Domain.POSITIVE, [1e-300], [0]),
        (Domain.NONNEGATIVE, [0], [-1e-9]),
        (Domain.TEMPERATURE, [-273.15], [-273.16]),
        (Domain.FRACTION, [0, 1], [-0.001, 1.001]),
        (Domain.COUNT, [1, 0.3 / 0.1], [0, 1.4, 1.6]),
        (Domain.ANGLE, [0, 180], [-0.1, 180.1]),
    ],
)
def test_each_domain_has_its_edges(domain, possible, impossible):
    tree = valid(x, *domain.requirements(x))
    assert set(statuses(tree, *possible)) == {OK}
    for value in impossible:
        with pytest.raises(ConvectError, match="is impossible"):
            statuses(tree, value)


def test_the_fast_path_answers_only_plain_numbers_that_are_ok_or_a_note():
    kernel = equation(valid(2.0 * Re, Limit(Re, high=100)), ("Re",)).kernel(["Re"])
    given = [100, 104.0, 106.0, "50", True, float("nan"), -float("inf")]
    assert [kernel(value) for value in given] == [200, 208, None, None, None, None, None]


def test_the_range_is_written_with_its_marks_and_conditions():
    branch = valid(x, Limit(x, high=9, ours=True))
    tree = valid(where(x > 5, branch, x), Limit(x, 1, 20), Limit(y, low=2, advisory="take care"))
    assert equation(tree, ("x", "y")).range == "1 ≤ x ≤ 20, y ≥ 2†; where x > 5: x ≤ 9‡"
