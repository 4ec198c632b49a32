"""Built-in functions give what Excel's documentation says, or what follows from it by hand.

A result of "declined" means that the formula is left uncalculated, because it could differ from Excel's.
"""

from datetime import date

import pytest
from openpyxl.utils.datetime import to_excel

from xlconvect.engine.calculation import calculate
from xlconvect.engine.formulon_adapter import MirrorWorkbook

from .books import TABLE, at, book_of, calculation_of, is_same, result, shown

CONDITIONALS = {
    "IF(0,1)": False,
    "IF(1,,2)": 0,
    'IF("true",1,2)': 1,
    'IF("false",1,2)': 2,
    'IF("x",1,2)': "#VALUE!",
    "IF(B5,1,2)": 2,
    "IF(TRUE,1,OTHER())": 1,
    "IF(1)": "declined",
    "IF(1,2,3,4)": "declined",
    'IF({1,0,#N/A},,"n")': [[0, "n", "#N/A"]],
    "SUM(IF(TRUE,B2:B4))": 7,
    "IFERROR(1/{1,0},9)": [[1, 9]],
    "IFERROR(1,OTHER())": 1,
    "IFERROR(1/0,)": 0,
    "IFNA(1/0,9)": "#DIV/0!",
    "IFNA(NA(),9)": 9,
    "IFERROR(1,2,3)": "declined",
    "IFNA(1,2,3)": "declined",
    "CHOOSE(2.9,7,8)": 8,
    "CHOOSE(1,7)": 7,
    "CHOOSE(3,7,8)": "#VALUE!",
    "CHOOSE(0,7,8)": "#VALUE!",
    "CHOOSE({2,1,3},7,8)": [[8, 7, "#VALUE!"]],
    "CHOOSE(NA(),1)": "#N/A",
    "IFS(0,1,0,2)": "#N/A",
    "IFS(1,7)": 7,
    "IFS(1/0,1)": "#DIV/0!",
    "IFS(0,1,{1,0,0},2,{0,1,0},3)": [[2, 3, "#N/A"]],
    "IFS(0,1,1)": "declined",
    "SWITCH(3,1,7,2,8)": "#N/A",
    "SWITCH(3,1,7,9)": 9,
    'SWITCH("A","a",7)': 7,
    'SWITCH(B5,"",1,0,2)': 2,
    "SWITCH(0,B5,7)": 7,
    "SWITCH({1,2,3},1,7,2,8,9)": [[7, 8, 9]],
    "SWITCH(1/0,1,7)": "#DIV/0!",
}
LOOKUPS = {
    "MATCH(3,B2:B4)": 2,
    "MATCH(4,B2:B4,1)": 3,
    "MATCH(0,B2:B4)": "#N/A",
    "MATCH(10,B2:D2,0)": 2,
    "MATCH(1,B2:C4,0)": "#N/A",
    'MATCH("AC",D1:D4,0)': 3,
    "MATCH(TRUE,D2:D4,0)": 3,
    "MATCH(B5,{0,1},0)": "#N/A",
    "MATCH(B5,{-1,0,1})": 2,
    "MATCH(1/0,B2:B4)": "#DIV/0!",
    "MATCH({4,1},B2:B4,0)": [[3, 1]],
    'MATCH("c",{"a","b","d","e"})': 2,
    'MATCH("b",{"a","B","b","b","c"})': 4,
    'MATCH("z",{"a",1,"b",2,3})': 3,
    'MATCH("a",{"b","c"})': "#N/A",
    'MATCH("e",{"a","b","c","d","e"})': 5,
    'MATCH("a",{"a","b","c","d","e"})': 1,
    "MATCH(9,{3,1,2})": 3,
    "MATCH(5,{4,3},-1)": "#N/A",
    "MATCH(3,{4,3,2},-1)": 2,
    'MATCH("*b*d",{"abdx","bd","abcd"},0)': 2,
    'MATCH("a?",{"a","abc","ab","ac"},0)': 3,
    'MATCH("*",{1,"x"},0)': 2,
    "VLOOKUP(3,B2:D4,2)": 20,
    "VLOOKUP(4,B2:D4,3,FALSE)": True,
    "VLOOKUP(3,B2:D4,2,FALSE)": "#N/A",
    "VLOOKUP(2,B2:D4,1)": 2,
    "VLOOKUP(2,B2:D4,4)": "#REF!",
    "VLOOKUP(2,B2:D4,0)": "#VALUE!",
    'VLOOKUP(2,B2:D4,"x")': "#VALUE!",
    "VLOOKUP({1,2},B2:D4,{1,2})": "declined",
    "VLOOKUP(1,#REF!,1)": "#REF!",
    "HLOOKUP(10,B2:C4,3,FALSE)": 40,
    "HLOOKUP(10,B2:D3,3,FALSE)": "#REF!",
    "LOOKUP(3,B2:C4)": 20,
    "LOOKUP(2,{1,2,3;4,5,6})": 5,
    "LOOKUP(3,{1,2;3,4})": 4,
    "LOOKUP(4,B2:B4,{7,8,9})": 9,
    "LOOKUP(2,{1,2},{7;8})": 8,
    "LOOKUP(0,B2:B4)": "#N/A",
    "XMATCH(2,B2:B4)": 2,
    "XMATCH(3,B2:B4)": "#N/A",
    'XMATCH("a*",D2:D3)': "#N/A",
    'XMATCH("a*",D2:D3,2)': 1,
    'XMATCH("a*",D2:D3,2,-1)': 2,
    "XMATCH(3,{9,1,4,2},1)": 3,
    "XMATCH(3,{9,1,4,2},-1)": 4,
    "XMATCH(1,B2:C4)": "#VALUE!",
    "XMATCH(1,B2:B4,{0,1})": "declined",
    "XMATCH(B5,B2:B4,1)": "declined",
    "XMATCH(2,{4,2,1},0,-2)": 2,
    "XLOOKUP(2,B2:B4,C2:D4)": [[20, "Ac"]],
    "XLOOKUP(10,B2:C2,B3:C4)": [[20], [40]],
    "XLOOKUP(3,B2:B4,C2:C4)": "#N/A",
    "XLOOKUP(3,B2:B4,C2:C4,,-1)": 20,
    "XLOOKUP(1,B2:B4,C2:C3)": "#VALUE!",
    "XLOOKUP(1,B2:C2,B3:D3)": "#VALUE!",
    "XLOOKUP(NA(),B2:B4,C2:C4,0)": "#N/A",
    "XLOOKUP({4,3},B2:B4,C2:C4,0)": [[40, 0]],
    "XLOOKUP(8,B:B*2,C:C)": 40,
    "XLOOKUP(1,B2:B4,#REF!)": "#REF!",
}
REFERENCES = {
    "INDEX(B2:D4,3,2)": 40,
    "INDEX(B2:D2,2)": 10,
    "INDEX(B2:C4,2,0)": [[2, 20]],
    "INDEX(B2:C4,4,1)": "#REF!",
    "INDEX(B2:C4,1,3)": "#REF!",
    "INDEX(B2:C4,-1,1)": "#VALUE!",
    "INDEX(B2:C4,2)": "#REF!",
    "INDEX({1,2;3,4},2)": [[3, 4]],
    "INDEX(B2:B4,{3,1})": [[4, 1]],
    "INDEX((B2:B4,C2:C4),2,1,2)": 20,
    "INDEX((B2:B4,C2:C4),2,1)": 2,
    "INDEX(B2:B4,1,1,2)": "#REF!",
    "INDEX(5,1)": 5,
    "OFFSET(B2,2,1)": 40,
    "OFFSET(B2:C2,1,0)": [[2, 20]],
    "OFFSET(B2,0,0,2,2)": [[1, 10], [2, 20]],
    "SUM(OFFSET(C4,0,0,-2,-2))": 66,
    "OFFSET(B2,0,0,0)": "#REF!",
    "OFFSET(B2,0,0,1,0)": "#REF!",
    "OFFSET(B2,-2,0)": "#REF!",
    "OFFSET(B2,0,-2)": "#REF!",
    "OFFSET(B2,-1,-1)": 0,
    "OFFSET(B2,0,16383)": "#REF!",
    "OFFSET(B2,0,0,0.5)": "declined",
    'OFFSET(B2,"x",0)': "#VALUE!",
    'SUM(INDIRECT("B2:C3"))': 33,
    'INDIRECT("T!B2",TRUE)': 100,
    'INDIRECT("B2+1")': "#REF!",
    'INDIRECT("nothing")': "#REF!",
    'INDIRECT("")': "#REF!",
    'INDIRECT("R2C2",FALSE)': "declined",
    "ROW()": 3,
    "COLUMN()": 7,
    "ROW(B2:C3)": [[2], [3]],
    "COLUMN(B2:C3)": [[2, 3]],
    "ROWS(B2:C4)": 3,
    "COLUMNS({1,2})": 2,
    "ROWS(B:B)": 1_048_576,
    "ROWS(1)": 1,
    "ROW(B2,B3)": "declined",
    "COLUMNS(B2,B3)": "declined",
    "AREAS((B2,C2:C4))": 2,
    "AREAS(B2:C4)": 1,
    "ISREF(B2)": True,
    "ISREF(1)": False,
    "_xlfn.SINGLE(C2:C4)": 20,
}
LAMBDAS = {
    "LET(x,1,x)": 1,
    "LET(x,1,x,x+1,x)": 2,
    "LET(x,1,y,2)": "declined",
    "LET(1,2,3)": "declined",
    "LAMBDA(7)()": 7,
    "LAMBDA(a,b,ISOMITTED(b))(1,)": True,
    "LAMBDA(a,b,a)(1)": "#VALUE!",
    "MAP(B2:B3,C2:C3,LAMBDA(a,b,a-b))": [[-9], [-18]],
    "MAP(B2:C2,LAMBDA(a,COLUMN(a)))": [[2, 3]],
    "MAP({1,2},LAMBDA(a,b,a))": "#VALUE!",
    "MAP({1,2},LAMBDA(a,{1,2}))": "#CALC!",
    "MAP({1,2},{1;2},LAMBDA(a,b,a))": "declined",
    "BYCOL(B2:C4,LAMBDA(c,MAX(c)))": [[4, 40]],
    "BYROW(B2:C3,_xleta.SUM)": [[11], [22]],
    "LET(sum,LAMBDA(r,7),BYROW({1;2},sum))": [[7], [7]],
    "BYROW(1/0,SUM)": "#DIV/0!",
    "BYROW({1},2)": "#VALUE!",
    "MAKEARRAY(2,2,LAMBDA(r,c,10*r+c))": [[11, 12], [21, 22]],
    "MAKEARRAY(0,1,LAMBDA(r,c,1))": "#VALUE!",
    "MAKEARRAY(NA(),1,LAMBDA(r,c,1))": "#N/A",
    "REDUCE(100,B2:B4,LAMBDA(a,b,a-b))": 93,
    "REDUCE(,{2,3},LAMBDA(a,b,a*b))": 6,
    'SCAN("",{"a";"b"},LAMBDA(a,b,a&b))': [["a"], ["ab"]],
    "SCAN(0,{1,2},LAMBDA(a,b,{1,2}))": "#CALC!",
}
AGGREGATES = {
    "SUM(B2:D5)": 77,
    'SUM("3",TRUE)': 4,
    "SUM(1,NA())": "#N/A",
    "SUM(F1:F2)": 0,
    "MIN(D2:D4)": 0,
    "MAX(D2:D4)": 0,
    "AVERAGE(B2:B5)": 7 / 3,
    "AVERAGE(D2:D4)": "#DIV/0!",
    "MEDIAN(B2:C4)": 7,
    "MEDIAN(D2:D4)": "#NUM!",
    "COUNT(B2:D5)": 6,
    "COUNTA(B2:D1048576)-COUNTA(B2:D4)": 0,
    "AND(B2:D5)": True,
    "OR(0,FALSE)": False,
    "OR(D2:D3)": "#VALUE!",
    "AND(TRUE,NA())": "#N/A",
    "SUMPRODUCT(B2:B4,C2:C4)": 210,
    "SUMPRODUCT(B2:B4,D2:D4)": 0,
    "SUMPRODUCT(B2:B4,C2:C3)": "#VALUE!",
    'COUNTIF(B2:D4,"a*")': 2,
    'COUNTIF(B2:D4,"ac*")': 1,
    'COUNTIF(B2:D4,">2")': 4,
    'COUNTIF(B2:D4,"ab")': 1,
    "SEQUENCE(2,2,5,10)": [[5, 15], [25, 35]],
    "SEQUENCE(2)": [[1], [2]],
    "SEQUENCE(1,2)": [[1, 2]],
    "SUBTOTAL(1,B2:B3,C2)": 13 / 3,
    "SUBTOTAL(9,(B2,B3))": "declined",
    "AGGREGATE(14,6,1/(B2:B5),1)": 1,
    "AGGREGATE(9,6,B2:B4)": 7,
}
SCALARS = {
    "ROUND(-2.5,0)": -3,
    "ROUND(1250,-2)": 1300,
    "ROUNDUP(-3.14159,1)": -3.2,
    "ROUNDDOWN(3.99,1)": 3.9,
    "TRUNC(-8.9)": -8,
    "INT(-8.9)": -9,
    "SIGN({-2,0,0.5})": [[-1, 0, 1]],
    "MOD(3,-2)": -1,
    "MOD(1,0)": "#DIV/0!",
    "MOD(5.5,2)": 1.5,
    "QUOTIENT(-10,3)": -3,
    "QUOTIENT(1,0)": "#DIV/0!",
    "LOG(100)": 2,
    "LOG(8,2)": 3,
    "LOG(0.5,1)": "#DIV/0!",
    "LN(0)": "#NUM!",
    "SQRT(-1)": "#NUM!",
    "EXP(1000)": "#NUM!",
    "EXP(B5)": 1,
    'SQRT("4")': 2,
    "SIN(2^27)": "#NUM!",
    "TAN(PI()/4)": 1,
    "POWER(2,-1)": 0.5,
    "DEGREES(PI())": 180,
    "NOT(0)": True,
    'NOT("x")': "#VALUE!",
    "TRUE()": True,
    "FALSE()": False,
    "ISBLANK(B4:B5)": [[False], [True]],
    "ISNA({#N/A,#REF!})": [[True, False]],
    "ISERROR(1/0)": True,
    "ISTEXT(D2)": True,
    'LEFT("abc")': "a",
    'LEFT("abc",0)': "",
    'LEFT("abc",-1)': "#VALUE!",
    'RIGHT("abc")': "c",
    'RIGHT("abc",2)': "bc",
    'RIGHT("abc",9)': "abc",
    'FIND("a","Aba")': 3,
    'FIND("A","Ab")': 1,
    'FIND("x","a")': "#VALUE!",
    "LEN(12.5)": 4,
    "LEN(NA())": "#N/A",
    'TRIM(" a  b ")': "a b",
    'EXACT("a","A")': False,
    'SUBSTITUTE("aba","a","c")': "cbc",
    'SUBSTITUTE("a","","c")': "a",
    "CONCATENATE(1)": "1",
}
IN_FORMULON = {
    'FACT("3")': 6,
    "FACT(NA())": "#N/A",
    "FACT(B2:B4)": [[1], [2], [24]],
    "COMBIN({4,5},{2;1})": [[6, 10], [4, 5]],
    "ERF(TRUE)": "#VALUE!",
    "MROUND(B2:B4,2)": "#VALUE!",
    "MROUND(B4,3)": 3,
    "ISERR({#N/A,#REF!})": [[False, True]],
    "UPPER(D2:D3)": [["AB"], ["AC"]],
    'UPPER("a""b")': 'A"B',
    'LEN(UPPER(REPT("a",280)))': 280,
    "ISLOGICAL(D4)": True,
    "SUM(TRANSPOSE(SEQUENCE(400)))": 80200,
    'TRANSPOSE({1,"a";TRUE,#N/A})': [[1, True], ["a", "#N/A"]],
    "TRANSPOSE(B2:C2/3)": [[1 / 3], [10 / 3]],
    "MMULT(B2:C2/3,B2:B3/3)": 21 / 9,
    "PRODUCT(S:T!B2)": 100,
    "PRODUCT((B3,C4))": 80,
    'AVERAGEIF(B2:B4,">1",C2)': 30,
    'SUMIFS(C2:C4,B2:B4,">1",B2:B4,"<4")': 20,
    "LINEST({3;5;7},,TRUE)": [[2, 1]],
    "TREND({3,5,7},,,TRUE)": [[3, 5, 7]],
    "DATE(2008,1,1)": 39448,
    "FILTER({1},{0})": "#CALC!",
    "FREQUENCY(B2:B4,{1,3})": [[1], [1], [1]],
    "FREQUENCY(B2:B4,D2:D3)": "declined",
    "DEVSQ(B2:B3)": 0.5,
    "DEVSQ(D2:D3)": "declined",
    "MODE({1,2,2})": 2,
    "MODE(B2,B3)": "declined",
    "SUMPRODUCT(B3)": 2,
    "SUMPRODUCT(D2)": "declined",
    "MMULT({1},{TRUE})": "declined",
    'SUM("1/2")': "declined",
    'AND("1")': "declined",
    'COUNTIF(B2:B4,"#N/A")': "declined",
    "DATE(1900,1,1)": "declined",
    "DATE(0,1,1)": "declined",
    "FACTDOUBLE(0)": 1,
    "FACTDOUBLE(-1)": "declined",
    "HEX2DEC(11)": 17,
    "HEX2DEC(1.5)": "declined",
    "MUNIT(2)": [[1, 0], [0, 1]],
    "MUNIT(1500)": "declined",
    'TEXTSPLIT("a,b",",")': [["a", "b"]],
    'TEXTSPLIT("a","")': "declined",
    'TEXTSPLIT("a",",","")': "declined",
    'TEXTAFTER("a,b",",")': "b",
    'TEXTAFTER("a,b",{",",";"})': "declined",
    "WRAPROWS({1,2,3},2,0)": [[1, 2], [3, 0]],
    "WRAPROWS({1,2,3},2,#REF!)": "declined",
    'TEXT(0.285,"0.0%")': "28.5%",
    "FACT(LAMBDA(x,x))": "declined",
    "LARGE((B2,B3),1)": "declined",
}
FORMULAS = CONDITIONALS | LOOKUPS | REFERENCES | LAMBDAS | AGGREGATES | SCALARS | IN_FORMULON


@pytest.mark.parametrize(("formula", "expected"), FORMULAS.items())
def test_a_function(formula, expected):
    found = result(formula)
    assert is_same(found, expected), found


def test_a_subtotal_skips_the_subtotals_in_its_range():
    cells = TABLE | {"B3": "=SUBTOTAL(9,B2)", "C4": "=SUBTOTAL(9,C2:C3)", "C3": "=SUM(20)"}
    calculation = calculation_of(cells | {"F1": "=SUBTOTAL(9,B2:C4)", "F2": "=AGGREGATE(9,0,B2:B4)"})
    assert (shown(calculation, "F1"), list(calculation.kept)) == ([1 + 4 + 10 + 20], [at("F2")])


@pytest.mark.parametrize(("hidden", "is_declined"), [(1, False), (2, True), (4, True), (5, False)])
def test_a_subtotal_over_a_hidden_row_is_declined(hidden, is_declined):
    book = book_of(TABLE | {"F9": "=SUBTOTAL(9,B2:B4)"})
    book.sheets["S"].hidden_rows.add(hidden)
    assert bool(calculate(book).kept) == is_declined


def test_row_gives_each_cell_of_an_array_formula_its_own_number():
    assert shown(calculation_of({"A2:A3": "=ROW()"}), "A2:A3") == [2, 3]


@pytest.mark.parametrize("formula", ["NOW()", "TODAY()", "RAND()", "RANDBETWEEN(1,9)", "RANDARRAY()"])
def test_a_volatile_function_can_keep_its_saved_value(formula):
    cells, saved = {"A1": f"={formula}"}, {"A1": -1}
    assert shown(calculation_of(cells, saved=saved, keep_volatile=True), "A1") == [-1]
    assert shown(calculation_of(cells, saved=saved), "A1")[0] >= 0


def test_today_is_the_serial_number_that_openpyxl_gives():
    before, today, after = date.today(), result("TODAY()"), date.today()
    assert today in (to_excel(before), to_excel(after))


@pytest.mark.parametrize(
    ("formula", "is_trusted"),
    [
        ("FACT(3)", True),
        ('TEXT(1,"0.0")', True),
        ("COT(1)", True),
        ("FACT(NA())", True),
        ("PRODUCT({2,#N/A})", True),
        ('TEXT(1,"#,##0")', False),
        ('VALUE("1")', False),
        ("RATE(1,0,-1,2)", False),
        ("ERROR.TYPE(NA())", False),
        ("COT(1E-7)", False),
        ("TAN(PI()/2)", False),
        ("FACT(-1)", False),
        ("FACT(B5)", False),
        ("BESSELJ(NA(),1)", False),
    ],
)
def test_a_saved_value_wins_only_where_formulon_is_unverified(formula, is_trusted):
    calculation = calculation_of({"A1": f"={formula}"}, saved={"A1": 77})
    assert (shown(calculation, "A1") != [77]) == is_trusted


@pytest.mark.parametrize(("name", "is_hinted"), [("NU_PLAT", True), ("NU_PX", True), ("XU_PLATE", False)])
def test_a_misspelt_function_gets_a_hint_if_it_starts_like_ours(name, is_hinted):
    assert ("meant?" in calculation_of({"A1": f"={name}(1)"}).kept[at("A1")]) == is_hinted


PLAIN = """
ABS(-1) SIN(1) TAN(1) PI() POWER(2,3) LOG(2) LOG(8,2) QUOTIENT(7,2) MOD(7,2) ROUND(1.5,0) ROUNDUP(1.5,0) TRUNC(1.5)
ROUNDDOWN(1.5,0) TRUNC(1.55,1) EXP(B5) TRUE() FALSE() NA() NOT(1) ISBLANK(B2) ISNUMBER(B2) ISTEXT(B2) ISERROR(B2)
ISNA(B2) LEN(D2) LEFT(D2) LEFT(D2,0) RIGHT(D2) RIGHT(D2,2) FIND("b",D2) TRIM(D2) EXACT(D2,D3) SUBSTITUTE(D2,"a","c")
CONCATENATE(D2) CONCATENATE(D2,1) SUM(B2:D4,1) SUM(1,NA()) COUNT(B2:D4) COUNTA(B2:D4) AND(TRUE,1)
SUMPRODUCT(B2:C3,B3:C4) SUMPRODUCT({1,2}) COUNTIF(D2:D4,"a*") SEQUENCE(2) SEQUENCE(1,2,3,4) XMATCH(2,B2:B4)
XMATCH(2,B2:B4,2,-1) XMATCH(2,B2:B4,-1) XMATCH(2,B2:B4,1) "2"+1 "a"+1 "a"<"b" "é"="è" ""<"é"
"""


@pytest.mark.parametrize("formula", PLAIN.split())
def test_a_plain_formula_does_not_need_formulon(monkeypatch, formula):
    """Starting it takes seconds, which most workbooks should be spared."""
    monkeypatch.setattr(MirrorWorkbook, "evaluate", lambda *_: pytest.fail("formulon was asked"))
    assert result(formula) != "declined"


@pytest.mark.parametrize("formula", ["NOW(1)", "TODAY(1)", "RAND(1)", "INDEX(B2,1,1,1,1)", "OFFSET(B2,0,0,1,1,1)"])
def test_more_arguments_than_excel_allows_are_declined(formula):
    assert result(formula) == "declined"
