"""Patterns and shapes tell which formulas are alike, and whose function a call means."""

import pytest

from xlconvect.xlsx.addresses import Cell
from xlconvect.xlsx.formulas import Owner, write_formula
from xlconvect.xlsx.patterns import Patterns
from xlconvect.xlsx.shapes import shape_of

B1 = Cell("S", 1, 2)


def shape(text):
    return shape_of(Patterns().of(text, B1))


@pytest.mark.parametrize("template", ["$A${}", '"A{}"', "'A{}'!$C$1", "Pipes[A{}]", "T_A{}", "ZZZ{}", "A$1*{}"])
def test_a_number_that_is_not_a_relative_row_makes_a_new_pattern(template):
    patterns = Patterns()
    cells = {B1.moved(down, 0): template.format(down + 1) for down in range(4)}
    assert {cell: write_formula(patterns.of(text, cell).tree, cell) for cell, text in cells.items()} == cells


def test_an_odd_formula_in_a_filled_column_is_not_taken_for_its_neighbours():
    patterns = Patterns()
    found = [patterns.of(text, B1.moved(down, 0)) for down, text in enumerate(["A1", "A2", "A3", "A3", "A5"])]
    assert [pattern is found[0] for pattern in found] == [True, True, True, False, True]


@pytest.mark.parametrize(
    ("written", "sheet", "owner"),
    [
        ("nu_plate", "S", Owner.XLCONVECT),
        ("_xludf.NU_PLATE", "S", Owner.XLCONVECT),
        ("ORG.XLCONVECT.FUNCTIONS.NU_PLATE", "S", Owner.XLCONVECT),
        ("[1]!NU_PLATE", "S", Owner.XLCONVECT),
        (r"'C:\Add-ins\xlconvect.xlam'!NU_PLATE", "S", Owner.XLCONVECT),
        ("[2]!NU_PLATE", "S", Owner.FOREIGN),
        ("other.xlam!NU_PLATE", "S", Owner.FOREIGN),
        ("Reynolds", "S", Owner.MACRO),
        ("[1]!REYNOLDS", "S", Owner.XLCONVECT),
        ("LMTD", "Own", Owner.OTHER),
        ("LMTD", "S", Owner.XLCONVECT),
        ("SUM", "S", Owner.OTHER),
    ],
)
def test_whose_function_a_call_means(written, sheet, owner):
    patterns = Patterns()
    patterns.other_books, patterns.macros, patterns.lambdas = {"[2]"}, {"REYNOLDS"}, {"Own": {"LMTD"}}
    patterns.of(f"{written}(1)", Cell("Elsewhere", 1, 1))
    assert patterns.of(f"{written}(1)", Cell(sheet, 1, 1)).tree.owner is owner


@pytest.mark.parametrize(
    ("text", "expected", "places"),
    [
        ("A1*2.0", "□*2", ["A1"]),
        ("sum(Data!$C$9:C10,1E3)", "SUM(□,1000)", ["Data!$C$9:C10"]),
        ("T_Film+Data!Rate+B2", "t_film+□!rate+□", ["Data!Rate", "B2"]),
        ("_xlfn.LET(_xlpm.x,true,_xlpm.x)", "LET(x,TRUE(),x)", []),
        ('[2]Data!A1&"Ab"', '[2]Data!A1&"Ab"', []),
        ("SUM(", "SUM(", []),
    ],
)
def test_a_shape_and_its_places(text, expected, places):
    assert shape(text).text == expected
    assert [write_formula(place, B1) for place in shape(text).places] == places
