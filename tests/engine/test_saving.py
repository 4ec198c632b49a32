"""Only the values that have changed are written back."""

from tests.support import with_saved
from xlconvect.engine.calculation import Options, calculate
from xlconvect.engine.saving import store_values
from xlconvect.xlsx.loading import open_book
from xlconvect.xlsx.patching import Patch

from .books import at


def test_a_value_is_written_if_it_or_its_type_is_new(path):
    cells = {"A1": 2, "B1": ("A1*0", 0), "B2": ("A1>0", 1), "B3": ("A1", 1), "B4": ("1+1", None)}
    patch = Patch(open_book(with_saved(path, cells)))
    assert store_values(patch, calculate(patch.book, Options(changed=[at("A1")]))) == []
    assert {cell.a1: repr(edit.value) for cell, edit in patch.cells.items()} == {"B2": "True", "B3": "2.0", "B4": "2.0"}
