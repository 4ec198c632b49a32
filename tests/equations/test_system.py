"""A system works through named steps, and each output answers only to the checks that concern it."""

import pytest

from tests.equations.support import x, y
from xlconvect.equations.limits import Limit, Require, valid
from xlconvect.equations.outcome import ConvectError, Status
from xlconvect.equations.system import NoRoot, System
from xlconvect.equations.tree import LookUp, where, wrap


def solve(system, number, tables=None):
    return system.solve({"x": number}, tables or {}, texts={})


def statuses(system, number, *outputs):
    return [solve(system, number).outcome(output).status for output in outputs]


@pytest.fixture
def chain():
    """Make a system in which b follows from a, and c stands apart."""
    system = System(["x"])
    a = system.step("a", valid(2 * x, Limit(x, high=10)))
    system.step("b", a + 1)
    system.step("c", x**2)
    return system


def balanced(balance, low=-100, high=100, nearest=False):
    """Make a system that finds the y at which the balance is 0."""
    system = System(["x"])
    system.find(y, system.step("balance", balance), wrap(1), low, high, nearest)
    system.step("found", y)
    return system


def test_each_step_can_be_an_output(chain):
    assert [solve(chain, 3.0).outcome(name).value for name in "abc"] == [6, 7, 9]


def test_a_check_in_a_step_reaches_only_the_outputs_that_follow_from_it(chain):
    assert statuses(chain, 11.0, "a", "b", "c") == [Status.OUTSIDE, Status.OUTSIDE, Status.OK]


def test_an_assumption_reaches_every_output(chain):
    chain.assume(Limit(x, low=1))
    assert statuses(chain, 0.5, "b", "c") == [Status.OUTSIDE, Status.OUTSIDE]


def test_a_step_can_be_governed_by_a_later_one(chain):
    d = chain.step("d", -x)
    chain.govern(d, Limit(chain.step("e", 10 * x), high=20))
    assert statuses(chain, 3.0, "d", "e") == [Status.OUTSIDE, Status.OK]


def test_a_step_that_fails_spoils_only_the_outputs_that_need_it(chain):
    chain.step("inverse", 1 / x)
    solution = solve(chain, 0.0)
    assert solution.outcome("b").value == 1
    with pytest.raises(ConvectError, match="no finite"):
        solution.outcome("inverse")


def test_an_impossible_input_is_named_before_a_step_fails_on_it():
    system = balanced(y - valid(1 / x, Require(x > 0, "must be positive.", x)))
    with pytest.raises(ConvectError, match="x = 0 must be positive"):
        solve(system, 0.0)


def test_a_look_up_reads_the_table_that_it_names():
    system = System(["x"])
    system.step("difference", LookUp("k", x) - LookUp("k", 2 * x, "_other"))
    tables = {"": lambda entry, at: {"k": 100}[entry] * at, "_other": lambda entry, at: at}
    assert solve(system, 3.0, tables).outcome("difference").value == 300 - 6


@pytest.mark.parametrize("nearest", [False, True])
@pytest.mark.parametrize("cube_root", [-4.0, 0.0, 1e-3, 50.0])
def test_the_root_is_found_on_either_side_of_zero(nearest, cube_root):
    found = solve(balanced(y**3 - x, nearest=nearest), cube_root**3).outcome("found")
    assert found.value == pytest.approx(cube_root, rel=1e-12)


@pytest.mark.parametrize("nearest", [False, True])
@pytest.mark.parametrize(("inside", "beyond"), [(5.0, 5.1), (-2.0, -2.1)])
def test_a_root_beyond_the_bounds_is_no_root(nearest, inside, beyond):
    system = balanced(y - x, low=-2, high=5, nearest=nearest)
    assert solve(system, inside).outcome("found").value == pytest.approx(inside)
    with pytest.raises(NoRoot):
        solve(system, beyond)


def test_of_two_roots_with_a_step_between_the_nearest_is_found():
    system = balanced(where(y <= 2.001, y - x, y - 20), nearest=True)
    assert solve(system, 2.0).outcome("found").value == pytest.approx(2)


def test_an_output_that_uses_the_root_answers_to_the_checks_of_its_balance():
    system = balanced(valid(y - x, Limit(y, high=3)))
    system.step("apart", x)
    assert statuses(system, 4.0, "found", "apart") == [Status.OUTSIDE, Status.OK]


def test_the_fast_path_gives_the_value_and_whether_it_can_be_used(chain):
    kernel = chain.kernel("b")
    assert [kernel({}, 10.0), kernel({}, 11.0)] == [(21, True), (23, False)]


def test_the_working_has_only_the_steps_that_lead_to_the_output(chain):
    lines = [str(line) for step in solve(chain, 3.0).working("b").values() for line in step]
    assert lines == ["a = 2·x = 2·3 = 6", "b = a + 1 = 6 + 1 = 7"]
