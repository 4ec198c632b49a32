"""`--set` reads a value as a cell would, and changes only inputs."""

import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from tests.support import make_book
from xlconvect.engine.settings import apply_settings
from xlconvect.files import Failure
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.patching import Patch

from .books import at

CELLS = {"A1": 1, "B1": 36, "B2": "km/h", "B3": "=B1/3.6", "C1": ArrayFormula("C1:C2", "=1"), "D1": 1}
NAMES = {"V": "S!$B$3", "V_entered": "S!$B$1", "V_unit": "S!$B$2", "xlc_unit_V": '"m/s"'}
NAMES |= {"W": "S!$D$1", "W_entered": "S!$B$1", "W_unit": "S!$B$2", "xlc_unit_W": '"m/s"'}
NAMES |= {"size": "2", "twice": "size*2", "both": "S!$A$1:$A$2"}


@pytest.fixture
def patch(path):
    def change(book):
        book["S"].defined_names["local"] = DefinedName("local", attr_text="S!$A$1")

    return Patch(open_book(make_book(path, CELLS, NAMES, change)))


@pytest.mark.parametrize(
    ("typed", "value", "is_changed"),
    [("1", 1.0, False), ("50%", 0.5, True), ("true", True, True), ("FALSE", False, True), ("", None, True)],
)
def test_a_value_is_read_as_a_cell_reads_it(patch, typed, value, is_changed):
    assert bool(apply_settings(patch, [f"local={typed}"])) == is_changed
    found = patch.book.values.get(at("A1"))
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(("typed", "formula"), [("2", "2"), ("true", "TRUE"), ('a"b', '"a""b"'), ("", '""')])
def test_a_named_constant_gets_a_new_formula(patch, typed, formula):
    assert bool(apply_settings(patch, [f"size={typed}"])) == (typed != "2")
    assert patch.book.name("size").pattern.text == formula


def test_an_input_with_a_list_of_units_is_set_in_its_own_unit(patch):
    assert apply_settings(patch, ["V=5", "W=7"]) == {at("B1"), at("B2"), at("D1")}
    assert [patch.book.values[at(a1)] for a1 in ("B1", "B2", "D1")] == [5, "m/s", 7]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (["V=5", "V_unit=mph"], "always in m/s"),
        (["twice=1"], "is a formula"),
        (["C2=1"], "holds a formula"),
        (["both=1"], "one at a time"),
        (["A1=1.1e308"], "too large"),
        (["sizr=1"], "nearest are size"),
    ],
)
def test_what_cannot_be_set(patch, settings, cause):
    with pytest.raises(Failure, match=cause):
        apply_settings(patch, settings)
