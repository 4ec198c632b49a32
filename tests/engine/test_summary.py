"""The summary of a calculation shows names with their units, and errors with their places."""

import pytest

from xlconvect.engine.summary import describe_value, summarise, unit_beside

from .books import calculation_of


@pytest.mark.parametrize(
    ("beside", "is_unit"),
    [
        ("m/s", True),
        ("furlongs/d", True),
        ("Btu/(h·ft²·°F)", True),
        ("Temperature", False),
        ("at 5", False),
        ("-", False),
        (5, False),
    ],
)
def test_the_unit_beside_a_name(beside, is_unit):
    calculation = calculation_of({"B2": 1, "C2": beside}, {"one": "S!$B$2", "many": "S!$B$2:$B$3"})
    assert unit_beside(calculation, calculation.book.name("one")) == (beside if is_unit else "")
    assert unit_beside(calculation, calculation.book.name("many")) == ""


@pytest.mark.parametrize(
    ("value", "text"),
    [(1 / 3, "0.333333333333"), (True, "TRUE"), (None, "nothing"), ("a", '"a"'), ("a" * 121, f'"{"a" * 120}…"')],
)
def test_a_value_in_a_sentence(value, text):
    assert describe_value(value) == text


def test_a_name_is_listed_as_an_error_only_if_it_shows_one():
    calculation = calculation_of({}, {"bad": "CD_SPHERE(-1)", "caught": "IFERROR(CD_SPHERE(-1),0)", "secret": "1"})
    calculation.book.name("secret").hidden = True
    summary = summarise(calculation, [])
    assert ([error.cell for error in summary.errors], list(map(str, summary.names))) == (["bad"], ["bad", "caught"])


def test_a_cell_that_was_not_calculated_says_whether_it_has_a_saved_value():
    summary = summarise(calculation_of({"A1": "=OTHER()", "A2": "=OTHER()"}, saved={"A1": 1}), [])
    assert ["no saved value" in sentence for sentence in summary.not_calculated.values()] == [False, True]
