"""On Windows the program expands wildcards itself. The rules can be tested on any system."""

from pathlib import Path

import pytest

from xlconvect.cli.wildcards import expand_wildcards


@pytest.fixture(autouse=True)
def files(folder):
    (folder / "old").mkdir()
    for name in ("b.xlsx", "a.xlsx", "a1.xlsm", "a[1].xlsm", "x=2.txt", "old/c.xlsx"):
        (folder / name).touch()


@pytest.mark.parametrize(
    ("argument", "expected"),
    [
        ("*.xlsx", ["a.xlsx", "b.xlsx"]),
        ("a?.xlsm", ["a1.xlsm"]),
        ("**/*.xlsx", ["a.xlsx", "b.xlsx", str(Path("old/c.xlsx"))]),
        ("a[1].xlsm", ["a[1].xlsm"]),
        ("a[1].*", ["a[1].xlsm"]),
        ("*.ods", ["*.ods"]),  # nothing matches, so the command can name what was typed
        ("x=*", ["x=*"]),  # a setting is not a pattern
    ],
)
def test_an_argument_becomes_the_files_that_it_matches(argument, expected):
    assert expand_wildcards(["audit", argument, "--json"]) == ["audit", *expected, "--json"]


def test_the_arguments_of_eval_are_left_alone():
    assert expand_wildcards(["eval", "a*"]) == ["eval", "a*"]


def test_a_tilde_is_the_home_folder_but_not_the_start_of_a_lock_files_name(folder, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(folder / "old"))
    assert expand_wildcards(["audit", "~/*.xlsx", "~$a.xlsx"]) == ["audit", str(folder / "old/c.xlsx"), "~$a.xlsx"]
