"""Print text on the terminal, with a workbook's control characters made visible so that they are never obeyed."""

import io
import os
import re
import sys

_WIDEST_COLUMN = 40  # a longer item overflows its column, so that it does not push the others off the screen
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def configure_encoding() -> None:
    """Give files and pipes UTF-8, and let an old terminal print escapes for symbols that it lacks.

    A "?" in place of − or ≤ would change an equation.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keeps_encoding = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=stream.encoding if keeps_encoding else "utf-8", errors="backslashreplace")


def escape_controls(text: object) -> str:
    """Return the text as one line, with each control character written as its escape."""
    return _CONTROL.sub(lambda found: ascii(found[0]).strip("'"), str(text)).replace("\n", "\\n")


def say(text: object = "") -> None:
    print(escape_controls(text))


def warn(text: object) -> None:
    print(escape_controls(text), file=sys.stderr)


def say_table(rows: list[list[str]]) -> None:
    rows = [[escape_controls(item) for item in row] for row in rows]
    widths = [
        max((len(item) for item in column if len(item) < _WIDEST_COLUMN), default=0)
        for column in zip(*rows, strict=True)
    ]
    for row in rows:
        print("  ".join(item.ljust(width) for item, width in zip(row, widths, strict=True)).rstrip())
