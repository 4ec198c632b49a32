"""Every command shares the help, the exit codes and the way in which text is printed."""

import os
import re
import signal
import sys

import pytest

from tests.support import ROOT, make_book, run_process
from xlconvect import __version__
from xlconvect.cells import manual

COMMANDS = ["eval", "functions", "new", "calc", "audit", "portable", "install", "uninstall", "doctor"]


def test_version(cli):
    assert cli("--version") == (0, f"xlconvect {__version__}\n", "")


@pytest.mark.parametrize("args", [[], ["--help"], ["-h"]])
def test_help_lists_the_commands(cli, args):
    done = cli(*args)
    listed = re.findall(r"(?m)^  (\w+) ", done.out.partition("Commands:")[2])
    assert (done.code, listed) == (0, COMMANDS)


@pytest.mark.parametrize("command", ["eval", "new", "calc", "audit", "portable"])
def test_the_documented_options_are_in_the_help(cli, command):
    usages = re.findall(rf"(?m)^\| `xlconvect {command} (.*?)`", (ROOT / "docs/commands.md").read_text("utf-8"))
    documented = set(re.findall(r"--?[a-z]+", " ".join(usages)))
    assert documented and documented <= set(re.findall(r"(?<!\w)--?[a-z]+", cli(command, "--help").out))


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["recalculate"], "recalculate"),
        (["calc"], "BOOK"),
        (["eval"], "FORMULA"),
        (["calc", "a.xlsx", "--quick"], "--quick"),
        (["portable", "a.xlsx"], "--output"),
        (["install", "sheets"], "libreoffice"),
    ],
)
def test_wrong_usage_gets_one_line_that_points_to_the_help(cli, args, cause):
    done = cli(*args)
    assert done.refused(cause) and "xlconvect --help" in done.err


def test_our_own_fault_is_not_blamed_on_the_input(cli, monkeypatch):
    monkeypatch.setattr(manual, "listing", lambda: 1 / 0)
    done = cli("functions")
    assert done.refused("ZeroDivisionError") and "fault in xlconvect" in done.err


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
def test_ctrl_c_exits_with_130_and_writes_nothing(book, folder):
    interrupted_while_saving = (
        "import signal; from xlconvect.xlsx.patching import Patch; from xlconvect.cli import main;"
        "Patch.saved = lambda *args: signal.raise_signal(signal.SIGINT); main()"
    )
    done = run_process("-c", interrupted_while_saving, "calc", book, "-o", "copy.xlsx")
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")
    assert list(folder.iterdir()) == [book]


def test_a_command_puts_back_the_handler_of_ctrl_c(cli):
    before = signal.getsignal(signal.SIGINT)
    cli("eval", "=1")
    assert signal.getsignal(signal.SIGINT) is before


def test_a_workbooks_control_characters_are_shown_as_escapes(cli, folder):
    book = make_book(folder / "b.xlsx", {"A1": '="one"&CHAR(10)&"two"&CHAR(27)&"[2J"'}, {"note": "S!$A$1"})
    assert cli("calc", book).out == "note = one\\ntwo\\x1b[2J\n"


def test_a_pipe_gets_utf8_whatever_the_locale():
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    environment |= {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert "Re ≤ 1" in run_process("-m", "xlconvect", "functions", "CD_SPHERE", env=environment).stdout


def test_a_chosen_encoding_that_lacks_a_symbol_gets_its_escape():
    done = run_process("-m", "xlconvect", "functions", "CD_SPHERE", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "Re \\u2264 1" in done.stdout
