"""Excel's own functions: against LibreOffice, known answers, and the library."""

import json

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from openpyxl.worksheet.formula import ArrayFormula

from tests.office import new_office, saved_again
from tests.support import ROOT, close, evaluate, make_book, saved_values
from xlconvect.cells.values import elements, for_json
from xlconvect.engine.calculation import calculate
from xlconvect.engine.evaluation import Evaluation
from xlconvect.engine.formulon_adapter import MirrorWorkbook
from xlconvect.engine.functions.delegating import call_formulon
from xlconvect.engine.functions.registry import QUICK_FORMS
from xlconvect.engine.operands import NoQuickForm
from xlconvect.xlsx.book import Book, Sheet

FORMULAS = """
SUMPRODUCT(--ISNUMBER(A1:A6))  SUMPRODUCT(SQRT(A1:A5))  SUMPRODUCT(ROW(A2:A3))  SUMPRODUCT(--(LEFT(B1:B5,1)="2"))
SUMPRODUCT((A1:A5*0.1>=0.3)*B1:B5)  INDEX(B1:B5,MATCH(MAX(A1:A5),A1:A5,0))  VLOOKUP(2.5,A1:B5,2)  VLOOKUP(2.5,A1:B5,2,)
LOOKUP(3.2,A1:A5,B1:B5)  FORECAST(2.5,OFFSET(B1,1,0,2),OFFSET(A1,1,0,2))  SUM(A1:INDEX(A1:A5,3))  INDIRECT("B"&2)
INDEX(LINEST(B1:B5,A1:A5,,TRUE),1,1)  SUMPRODUCT(TREND(B1:B5,A1:A5,2.5))  SLOPE(B1:B6,A1:A6)  RSQ(B1:B5,A1:A5)
SUMXMY2(A1:A5,B1:B5)  SUMIF(A1:A5,">2",B1:B5)  COUNTIFS(A1:A5,">1",B1:B5,"<50")  AVERAGE(A:A)  SUBTOTAL(9,A1:A5)
INT(0.6/0.05)  INT(LOG(1000))  CEILING(2.1/0.3,1)  CEILING(0.07,0.01)  CEILING(0.071,0.01)  FLOOR(0.6,0.2)  FLOOR(7,2)
QUOTIENT(0.6,0.05)  TRUNC(0.6/0.05)  ROUNDUP(0.1*3,1)  ROUND(1.005,2)  MROUND(17,5)  IF(0.075/0.025>=3,1,0)
IF(0.0375/0.025<1.5,1,0)  IF(0.1+0.2=0.3,1,0)  IF(A6=0,1,0)  IF(A6<A1,1,0)  IF("a"="A",1,0)  IF(A1+1=2=TRUE,1,0)
0.1+0.2&"m"  1/3&""  A6&"|"&A1  -2^2  2^3^2  50%*A2  IF(A1>5,1,)  CHOOSE(2,A1,A2)  TEXT(1234.567,"#,##0.0")
CONVERT(1,"in","m")  IFERROR(1/A6,-1)  1/A6  MOD(-7,3)  ATAN2(1,2)  A1:A5*2
"""


def test_against_libreoffice(cli, tmp_path):
    formulas = FORMULAS.split()[::-1]  # the range in the last one must meet its row
    cells = {f"A{r}": r for r in range(1, 6)} | {f"B{r}": y for r, y in enumerate([10, 22, 29, 45, 70], 1)}
    book = make_book(tmp_path / "b.xlsx", cells | {f"D{r}": f"={formula}" for r, formula in enumerate(formulas, 1)})
    theirs = saved_values(saved_again(new_office(tmp_path / "profile"), [book])["b"])
    assert cli("calc", book, "-o", tmp_path / "ours.xlsx", "--json").json["not_calculated"] == []
    ours = saved_values(tmp_path / "ours.xlsx")
    rows = {formula: f"S!D{r}" for r, formula in enumerate(formulas, 1)}
    assert {f: ours[cell] for f, cell in rows.items()} == {f: close(theirs[cell], 1e-12) for f, cell in rows.items()}


CASES = json.loads((ROOT / "tests/data/built-ins.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["formula"][:50])
def test_as_excel_has_it(calculated, path, case):
    sheet, at = case.get("sheet", "S"), case["at"]
    formula = ArrayFormula(at, case["formula"]) if case.get("array") else case["formula"]

    def rename(book):
        book["S"].title = sheet

    make_book(path, case["cells"] | {at.partition(":")[0]: formula}, change=rename if sheet != "S" else None)
    values, found = calculated(path)
    assert (values[f"{sheet}!{case.get('read', at)}"], found["not_calculated"]) == (close(case["expected"]), [])


# Each value is from Excel's documentation, or from arithmetic done by hand.
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUMPRODUCT(FLOOR({0.6,0.3},0.1))", 0.9),
        ("SUMPRODUCT(QUOTIENT({0.6,0.3},0.05))", 18),
        ('SUM(CONVERT({1,2},"psi","Pa"))', 3 * 6894.75729316836),
        ('CONVERT(68,"F","C")', 20),
        ("FACT({3,TRUE})", [[6, 1]]),
        ("SEQUENCE(2,,10)", [[10], [11]]),
        ("(-8)^(1/3)", -2),
        ('1E-10&"|"&1E+21&"|"&-0', "0.0000000001|1E+21|0"),
        ('"50%"+"1e2"+"12:00"', 101),
        ("MATCH(0.1+0.2,{0.3},0)", "#N/A"),
        ("MATCH(2.5,{4,3,2,1},-1)", 2),
        ('MATCH("dn?0*",{"DN5","DN50 x"},0)', 2),
        ('MATCH("a~*",{"ab","a*"},0)', 2),
        ("XLOOKUP(2,{1,2,2},{7,8,9},,0,-1)", 9),
        ('XLOOKUP(5,{1,2},{7,8},"none")', "none"),
        ("XLOOKUP({1.5,0},{1,2},{7,8},,1)", [[8, 7]]),
        ("XMATCH(25,{10,20,30},1,2)", 3),
        ("HLOOKUP(2.5,{1,2,3;4,5,6},2)", 5),
        ("VLOOKUP(1,{1,2,3},{3,2},FALSE)", [[3, 2]]),
        ("INDEX({1,2;3,4},0,2)", [[2], [4]]),
        ("SUM(TREND({2,4,6},,{4},TRUE))", 8),
        ("INDEX(LINEST({1;4;9;16},{1;2;3;4}^{1,2}),1)", 1),
        ("MDETERM({2,1;1,3})", 5),
        ("TINV(0.05,10)", 2.22813885198627),
        ("LET(x,2,y,x*3,x+y)", 8),
        ("LET(f,LAMBDA(a,[b],IF(ISOMITTED(b),a,a*b)),f(2)+f(2,5))", 12),
        ("LAMBDA(x,CD_SPHERE(x))(0.5)", 48),
        ("MAP({0.5,1},LAMBDA(Re,CD_SPHERE(Re)))", [[48, 24]]),
        ("REDUCE(1,{2,3},LAMBDA(a,b,a*b))", 6),
        ("SCAN(0,{1,2,3},LAMBDA(a,b,a+b))", [[1, 3, 6]]),
        ("BYROW({1,2;3,4},SUM)", [[3], [7]]),
        ("MAKEARRAY(1,2,LAMBDA(r,c,r+c))", [[2, 3]]),
        ('SWITCH(2,1,"a",2,"b","c")&IFS(FALSE,1,TRUE,2)', "b2"),
        ("SUM(MMULT({0.1}+0.2,{1}))-0.3", 0),
        ("(SUM(MMULT({0.1}+0.2,{1}))-0.3)*1e17", 5.55111512312578),  # all 17 digits reach the library
    ],
)
def test_forms(formula, expected):
    value = evaluate(formula)["value"]
    assert value == (expected if isinstance(expected, list) else close(expected))


def test_a_workbooks_own_lambdas(calculated, path):
    names = {
        "film": "_xlfn.LAMBDA(_xlpm.a,_xlop.b,IF(_xlfn.ISOMITTED(_xlpm.b),_xlpm.a,T_FILM(_xlpm.a,_xlpm.b)))",
        "triangle": "_xlfn.LAMBDA(_xlpm.n,IF(_xlpm.n=0,0,_xlpm.n+triangle(_xlpm.n-1)))",
        "endless": "_xlfn.LAMBDA(_xlpm.n,endless(_xlpm.n))",
    }
    cells = {"A1": "=film(10,30)+film(1)", "A2": "=triangle(300)", "A3": "=endless(1)"}
    values, found = calculated(make_book(path, cells, names))
    assert (values["S!A1"], values["S!A2"]) == (21, 45150)
    assert [item["cell"] for item in found["not_calculated"]] == ["S!A3"]


def test_cells_as_functions_see_them(calculated, path):
    cells = {"A1": 1, "A2": 2, "A3": "=SUBTOTAL(9,A1:A2)", "A4": 4, "B1": "x", "B4": "y"}
    formulas = {
        "SUBTOTAL(9,A1:A4)": 7,
        "SUM(A1:A4 A2:B2)": 2,
        "SUM((A1,A4))": 5,
        'T_FILM(VLOOKUP(2,A1:B4,2,FALSE),10)&""': "#VALUE!",  # a blank that is looked up is still no 0
        "SUM(A1:_xlfn.XLOOKUP(2,A1:A4,A1:A4))": 3,
        'SUMPRODUCT(--(A:A=""))': 1048572,
        "SUMPRODUCT((A:A>1)*ROW(A:A))": 9,
        'LOOKUP(2,1/(B:B<>""),A:A)': 4,
        "INDEX(A:A*2,500)": 0,
        "SUMPRODUCT(--ISBLANK(TRANSPOSE(B1:B4)))": 2,
        'ROW(INDIRECT("A007"))': 7,
        'SUMIF(B1:B4,"y",A1)': 4,  # the range to sum takes the size of the one tested
    }
    cells |= {f"D{row}": f"={formula}" for row, formula in enumerate(formulas, 1)}
    values, _ = calculated(make_book(path, cells))
    assert {formula: values[f"S!D{row}"] for row, formula in enumerate(formulas, 1)} == formulas


NUMBERS = st.sampled_from([0.0, 1.0, 2.0, 3.0, -1.0, -2.5, 0.5, 2.675, 1e-3, 123.456, -17.0, 1e4])
TEXTS = st.sampled_from(["", "a", "Ab", " a  b ", "ab*", "OK: b"])
ARGUMENTS = st.one_of(
    NUMBERS, NUMBERS, TEXTS, st.lists(st.one_of(NUMBERS, TEXTS), min_size=3, max_size=3).map(lambda row: [row])
)


@pytest.mark.parametrize("name", sorted(QUICK_FORMS.keys() - {"COUNTIF"}))
@given(st.lists(ARGUMENTS, max_size=3))
def test_a_quick_form_agrees_with_the_library(name, args):
    assume(name != "SEQUENCE" or not {1e4, 123.456} & set(filter(lambda arg: isinstance(arg, float), args)))
    book = Book()
    book.sheets["S"] = Sheet("S")
    evaluation = Evaluation(calculate(book), book.first_cell)
    try:
        quick = QUICK_FORMS[name](evaluation, args)
    except NoQuickForm:
        return
    theirs = call_formulon(evaluation, name, args)
    assert elements(quick) == [close(value, 1e-12) for value in elements(theirs)]


@given(
    st.lists(st.integers(0, 9).map(float), min_size=2, max_size=12), st.integers(-1, 20), st.sampled_from([-1, 0, 1])
)
def test_our_searches_agree_with_the_librarys(keys, doubled, mode):
    def both(name, keys, *modes):
        formula = f"{name}({doubled / 2},{{{','.join(map(str, keys))}}},{','.join(map(str, modes))})"
        return evaluate(formula)["value"] == for_json(MirrorWorkbook().evaluate(formula))

    assert both("XMATCH", keys, mode, 1)
    assert both("XMATCH", keys, mode, -1)
    assert both("MATCH", sorted(set(keys), reverse=mode < 0), mode)
