"""References, names and LAMBDAs are evaluated as Excel's documentation says."""

import pytest

from xlconvect.engine.calculation import calculate
from xlconvect.xlsx.addresses import Area
from xlconvect.xlsx.book import Table

from .books import TABLE, book_of, calculation_of, is_same, result, shown

SPILLING = {
    "B2:C3": [[1, 10], [2, 20]],
    "-B2:C2%": [[-0.01, -0.1]],
    "+D2": "ab",
    "-D2": "#VALUE!",
    "t!B2+1": 101,
    "SUM(S:T!B2)": 101,
    "None!B2": "#REF!",
    "@B2:B4": 2,
    "@{7,8}": 7,
    "@B7:B9": "#VALUE!",
    "B2:B4 B3:C3": 2,
    "B2:C4 C2:C4 B4:D4": 40,
    "B2:B4 C2:C4": "#NULL!",
    "SUM(B2:B3:C4)": 77,
    "SUM((B2,C4))": 41,
    "(B2,C4)": "#VALUE!",
    "SUM((B2,T!B2))": "#VALUE!",
    "SUM(B2:INDEX(C2:C4,9))": "#REF!",
    "SUM(((B2,C4),B3))": 43,
    "(B2,C4) B2:C4": "declined",
    "B2#": "#REF!",
    "unknown": "#NAME?",
    "speed*2": 40,
    "S!speed": 20,
    "LET(speed,1,speed+doubled)": 41,
    "beside": 20,
    "loop": "#REF!",
    "broken": "declined",
    "half(C4)": 20,
    "half(1,2)": "#VALUE!",
    "half()": "#VALUE!",
    "speed(1)": "#REF!",
    "doubled(1)": "#VALUE!",
    "LAMBDA(x,x)": "#CALC!",
    "LAMBDA(x,LAMBDA(y,x-y))(5)(3)": 2,
    "SUM(B:B*C:C)": 210,
    "SUM(B:B*OFFSET(B:B,0,1))": 210,
}
PLAIN = {
    "B2:B4*2": 4,
    "B:B+C:C": 22,
    "B7:B9": "#VALUE!",
    "B2:C4": "#VALUE!",
    'F1:H1&"x"': "x",
    "{7,8}+1": 8,
    "SUM(B2:B4*2)": 4,
    "SUMPRODUCT(B2:B4*2)": 14,
    "SUM({1,2}*2)": 6,
    "SQRT(C2:C4*5)": 10,
    "ABS(B2:B4)": 2,
    "ABS({-3,4})": 3,
    "SUM(ABS({-3,4}))": 7,
    "ROW(B4:B9)": 4,
    "B5": 0,
}
NAMES = {"speed": "S!$C$3", "doubled": "speed*2", "beside": "S!$C1", "loop": "loop", "broken": "1+"}
NAMES["half"] = "LAMBDA(x,x/2)"


@pytest.mark.parametrize(("formula", "expected"), SPILLING.items())
def test_a_formula_that_spills(formula, expected):
    found = result(formula, names=NAMES)
    assert is_same(found, expected), found


@pytest.mark.parametrize(("formula", "expected"), PLAIN.items())
def test_a_plain_formula_takes_the_cell_in_line_with_it(formula, expected):
    found = result(formula, spills=False)
    assert is_same(found, expected), found


def test_a_relative_name_follows_each_cell_that_uses_it():
    calculation = calculation_of(TABLE | {"F2": "=beside", "F4": "=beside"}, NAMES)
    assert shown(calculation, "F2:F4") == [10, None, 40]


def test_a_tables_own_row_exists_only_beside_the_table():
    book = book_of(TABLE | {"F3": "=Pipes[@L]", "F9": "=Pipes[@L]"})
    book.tables["pipes"] = Table(Area.parse("S", "B1:C4"), ["d", "l"], header=1, totals=0)
    calculation = calculate(book)
    assert shown(calculation, "F3") + shown(calculation, "F9") == [20, "#VALUE!"]


def test_a_spill_is_read_whole_through_its_first_cell():
    assert shown(calculation_of({"A1": "=SUM(B1#)", "B1#": "={1;2;4}"}), "A1") == [7]
