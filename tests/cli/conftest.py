import pytest

from tests.support import make_book


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Run each test in an empty folder, so that it can name files as a user does."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def book(folder):
    """Make a workbook whose result is Stokes's drag, 24/Re, at a Reynolds number of 0.5."""
    cells = {"A1": 0.5, "A2": '=CD_SPHERE(A1,"stokes")'}
    return make_book(folder / "drag.xlsx", cells, {"Re_D": "S!$A$1", "drag": "S!$A$2"})


@pytest.fixture
def bad_book(folder):
    """Make a workbook that uses Stokes's drag far outside its range."""
    return make_book(folder / "bad.xlsx", {"A1": '=CD_SPHERE(100,"stokes")'})
