"""Formulas are parsed, written and moved as the file format's grammar and openpyxl have it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.formula.translate import Translator

from xlconvect.files import Failure
from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.formulas import Chain, Prefixed, has_relative_references, readable_formula, write_formula
from xlconvect.xlsx.patterns import Patterns

E5 = Cell("S", 5, 5)
ATOMS = """
    A1 $B2 C$3 $D$4 A1:B9 $A$1:C3 C:D $2:3 Data!Z10 'Bob''s,(a)'!A1 1 2.50 1E-3 "A1" "a""b" "{0}" TRUE #N/A
    {1,2;"x",-3} T_film Pipes[D] PI()
""".split()  # noqa: SIM905
OPERATORS = st.sampled_from(["+", "-", "*", "/", "^", "&", "=", "<>", "<=", ">"])
FORMULAS = st.recursive(
    st.sampled_from(ATOMS),
    lambda part: st.one_of(
        st.builds("{}{}{}".format, part, OPERATORS, part),
        st.builds(str.format, st.sampled_from(["({})", "-{}", "({})%", "ABS({})"]), part),
        st.builds(str.format, st.sampled_from(["IF({},,{})", "_xlfn.CONCAT({},{})"]), part, part),
    ),
    max_leaves=8,
)
MOVES = st.integers(0, 30)


def parse(text):
    return Patterns().of(text, E5).tree


def moved_by_openpyxl(text, down, right):
    return Translator("=" + text, E5.a1).translate_formula(row_delta=down, col_delta=right)[1:]


@given(FORMULAS)
def test_a_formula_is_written_as_it_was_read(text):
    assert write_formula(parse(text), E5) == text


@given(FORMULAS, MOVES, MOVES)
def test_a_formula_moves_as_openpyxl_moves_it(text, down, right):
    assert write_formula(parse(text), E5.moved(down, right)) == moved_by_openpyxl(text, down, right)
    assert has_relative_references(parse(text)) == (moved_by_openpyxl(text, 1, 1) != text)


@given(FORMULAS)
def test_a_filled_formula_has_one_pattern(text):
    patterns = Patterns()
    first = patterns.of(text, E5)
    for down, right in [(1, 0), (2, 0), (10, 0), (0, 1)]:
        assert patterns.of(moved_by_openpyxl(text, down, right), E5.moved(down, right)) is first


@pytest.mark.parametrize("text", ["A1+Z9", "IF(A1,,2)", "A1#", "@A:A", "A1:B2 B2:C3", "(A1,B2)", "LAMBDA(x,x)(2)"])
def test_operators_on_references_and_calls_are_written_back(text):
    assert write_formula(parse(text), E5) == text


def with_brackets(node):
    if isinstance(node, Chain | Prefixed):
        return "(" + write_formula(node, E5, lambda inner: None if inner is node else with_brackets(inner)) + ")"
    return None


# The order is that of Microsoft's "Calculation operators and precedence in Excel".
@pytest.mark.parametrize(
    ("text", "grouped"),
    [
        ("1=2&3+4*5^6", "(1=(2&(3+(4*(5^6)))))"),
        ("1^2*3+4&5=6", "(((((1^2)*3)+4)&5)=6)"),
        ("1-2+3", "(1-2+3)"),
        ("-2^2", "((-2)^2)"),
        ("2^-1*3", "((2^(-1))*3)"),
        ("-A1:A2 B1:B2", "(-(A1:A2 B1:B2))"),
        (" 1 + 2 ", "(1+2)"),
    ],
)
def test_precedence(text, grouped):
    assert with_brackets(parse(text)) == grouped


@pytest.mark.parametrize("text", ["", "SUM(", "1+", "(1", "1)", "1 2", '"a', "{1,2;3}", "{A1}", "1e999", "2(3)", "1;2"])
def test_text_that_is_not_a_formula_has_no_tree(text):
    assert parse(text) is None


def test_excels_deepest_nesting_is_read_and_far_deeper_is_refused():
    deepest = "ABS(" * 64 + "1" + ")" * 64
    assert write_formula(parse(f"{deepest}+{deepest}"), E5) == f"{deepest}+{deepest}"
    with pytest.raises(Failure, match=r"S!E5: .* nested"):
        parse("(" * 101 + "1" + ")" * 101)


def test_a_relative_reference_wraps_round_the_sheet():
    assert write_formula(parse("D4"), Cell("S", 1, 1)) == "XFD1048576"


def test_a_readable_formula_has_none_of_the_files_prefixes():
    tree = parse("_xlfn.LET(_xlpm.x,[1]!NU_PLATE(A1,2),_xlfn._xlws.SORT(_xlpm.x))+[1]!THEIRS(1)")
    assert readable_formula(tree, E5) == "LET(x,NU_PLATE(A1,2),SORT(x))+[1]!THEIRS(1)"
