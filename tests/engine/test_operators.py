"""Operators convert, compare and spread over arrays as Excel's documentation says."""

import pytest

from .books import is_same, result

VALUES = {
    "B5+1": 1,
    "TRUE+TRUE": 2,
    '" -1.5e1 "*2': -30,
    '"a"+1': "#VALUE!",
    '""+1': "#VALUE!",
    '"1e999"+0': "#VALUE!",
    '"1/2"+0': "declined",
    "NA()+1/0": "#N/A",
    "1+NA()": "#N/A",
    "1/B5": "#DIV/0!",
    "1E200*1E200": "#NUM!",
    "1E-200*1E-110=0": True,
    "0^0": "#NUM!",
    "0^-1": "#DIV/0!",
    "0^0.5": 0,
    "0.25^0.5": 0.5,
    "(-2)^3": -8,
    "(-4)^0.5": "#NUM!",
    "(-32)^0.2": -2,
    "10^400": "#NUM!",
    '1.5&TRUE&B5&"x"': "1.5TRUEx",
    '"a"&NA()': "#N/A",
    '1E19&""': "10000000000000000000",
    '1E20&""': "1E+20",
    '-1.5E-30&""': "-1.5E-30",
    'LEN(REPT("a",32766)&"b")': 32767,
    'REPT("a",32767)&"b"': "#VALUE!",
    "B5=0": True,
    'B5=""': True,
    "FALSE=B5": True,
    "B5=B6": True,
    '1="1"': False,
    "1=TRUE": False,
    '"a"<>"A"': False,
    '"a"="b"': False,
    '9<"1"': True,
    '"z"<FALSE': True,
    "FALSE<TRUE": True,
    "TRUE<=FALSE": False,
    '"a"<"B"': True,
    '"b">="c"': False,
    '"b">"a"': True,
    '""<"é"': True,
    '"é"<"f"': True,
    '"é">"d"': True,
    "0.1+0.2>0.3": False,
    "1+1E-14>1": True,
    "1E5+1E-10=1E5": True,
    "1=NA()": "#N/A",
    "NA()<1": "#N/A",
    "(0.5-0.4-0.1)*1E17": -2.77555756156289,
    '0.5-0.4-0.1&""': "-2.77555756156289E-17",
    "{1,2}*{10;20}": [[10, 20], [20, 40]],
    "{1,2}+{1,2,3}": [[2, 4, "#N/A"]],
    "{1;2}+{1;2;3}": [[2], [4], ["#N/A"]],
    "{1,2;3,4}-{1,1,1;1,1,1;1,1,1}": [[0, 1, "#N/A"], [2, 3, "#N/A"], ["#N/A"] * 3],
    "SEQUENCE(2000)*SEQUENCE(1,1001)": "declined",
}


@pytest.mark.parametrize(("formula", "expected"), VALUES.items())
def test_an_operator(formula, expected):
    found = result(formula)
    assert is_same(found, expected), found


def test_only_a_last_difference_that_is_all_noise_becomes_zero():
    """Microsoft's article on floating-point arithmetic gives the first two."""
    assert result("1.333+1.225-1.333-1.225") == 0
    assert result("1*(0.5-0.4-0.1)") == pytest.approx(-2.77556e-17, rel=1e-5, abs=0)
    assert result("(1+2^-49)-1") == 2**-49
