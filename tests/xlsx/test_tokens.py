"""Formulas are cut into tokens at the same places as by openpyxl."""

import pytest
from openpyxl.formula import Tokenizer

from xlconvect.xlsx.tokens import tokenize


@pytest.mark.parametrize(
    "formula",
    [
        "SUM(A1:B2,$C$3)*-1.5E-3%",
        'IF(A1<>"a""b,)",A1<=2,A1>=.5)&"x"',
        "'Bob''s sheet'!A:B+Data!3:4^2",
        "Pipes[[#This Row],[Re no.]]/Pipes[D]",
        "[1]!NU_PLATE([2]Data!A1,Jan:Dec!B2)",
        "IFERROR(#N/A,#DIV/0!)=#NAME?",
        "LOG10(T_film)+_xlfn.STDEV.S(Re.crit)",
    ],
)
def test_the_cuts_are_openpyxls(formula):
    ours = [token.prefix + token.text for token in tokenize(formula)[:-1]]
    assert ours == [token.value for token in Tokenizer("=" + formula).items]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("A1", "area"),
        ("LOG10", "area"),
        ("LOG10(", "call"),
        ("A1_b", "name"),
        ("ABCD1", "name"),
        ("1:2", "area"),
        ("1E2", "number"),
        ('"A1"', "text"),
        ('{1,"}"}', "array"),
        ("#n/a", "error"),
        ("<>", "sign"),
        (";", "stray"),
    ],
)
def test_the_kind_of_a_token(text, kind):
    assert [(token.kind, token.text) for token in tokenize(text)] == [(kind, text), ("end", "")]


def test_a_token_knows_of_the_space_before_it():
    assert [token.spaced for token in tokenize("A1 \nB1+C1 ")[:-1]] == [False, True, False, False]
