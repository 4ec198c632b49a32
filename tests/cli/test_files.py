"""A file is written whole or not at all, and an existing one is replaced only with --force."""

import errno
import stat
import sys
from pathlib import Path

import pytest

WRITERS = [
    "new rough-plate-ratio -o",
    "calc drag.xlsx -o",
    "portable drag.xlsx -o",
    "audit drag.xlsx --html",
    "audit drag.xlsx --annotate",
]
EARLIER = b"an earlier file"


@pytest.fixture
def existing(folder):
    (folder / "out.xlsx").write_bytes(EARLIER)
    return folder / "out.xlsx"


@pytest.mark.parametrize("command", WRITERS)
def test_an_existing_file_is_replaced_only_with_force(cli, book, existing, folder, command):
    assert cli(*command.split(), existing).refused("--force")
    assert existing.read_bytes() == EARLIER
    assert cli(*command.split(), existing, "--force").code == 0
    assert existing.read_bytes() != EARLIER
    assert set(folder.iterdir()) == {book, existing}


@pytest.mark.parametrize("command", WRITERS)
def test_a_folder_is_never_replaced(cli, book, folder, command):
    (folder / "out.xlsx").mkdir()
    assert cli(*command.split(), "out.xlsx", "--force").refused("is a folder")


@pytest.mark.parametrize("command", WRITERS)
def test_a_full_disk_leaves_the_earlier_file_and_nothing_else(cli, book, existing, folder, monkeypatch, command):
    write_bytes = Path.write_bytes

    def write_half(path, data):
        write_bytes(path, data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    done = cli(*command.split(), "out.xlsx", "--force")
    assert (done.code, done.err) == (2, "xlconvect: cannot write out.xlsx: No space left on device\n")
    assert (existing.read_bytes(), set(folder.iterdir())) == (EARLIER, {book, existing})


@pytest.mark.parametrize(
    "command",
    [
        "portable drag.xlsx -o",
        "audit drag.xlsx --html",
        "audit drag.xlsx --annotate",
        "audit bad.xlsx --against drag.xlsx --html",
    ],
)
def test_the_original_is_never_replaced_even_under_another_spelling(cli, book, bad_book, command):
    before = book.read_bytes()
    assert cli(*command.split(), book.resolve(), "--force").refused("is the original")
    assert book.read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_replaced_file_keeps_its_permissions(cli, book, existing):
    existing.chmod(0o640)
    assert cli("calc", book, "-o", existing, "--force").code == 0
    assert stat.S_IMODE(existing.stat().st_mode) == 0o640


def test_a_missing_output_folder_is_named(cli, book):
    assert cli("calc", book, "-o", "gone/out.xlsx").refused(f"cannot write {Path('gone/out.xlsx')}")


@pytest.mark.parametrize("command", ["calc", "audit", "portable -o out.xlsx"])
@pytest.mark.parametrize("name", ["missing.xlsx", "text.xlsx", "empty.xlsx"])
def test_a_file_that_cannot_be_read_is_named_in_one_line(cli, folder, command, name):
    (folder / "text.xlsx").write_text("Re,Cd\n0.5,48\n")
    (folder / "empty.xlsx").touch()
    done = cli(*command.split(), name)
    assert done.refused(f"xlconvect: {name}: ") and "unexpected" not in done.err
    assert not (folder / "out.xlsx").exists()
