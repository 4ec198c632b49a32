"""Several commands share these options and ways of printing."""

import json
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from xlconvect import progress
from xlconvect.files import Failure

COULD_NOT_RUN, INTERRUPTED = 2, 130  # exit codes
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the output file if it exists.")]
BookPath = Annotated[Path, typer.Argument(metavar="BOOK", help="An .xlsx, .xlsm or .xltx workbook.")]
Profile = Annotated[Path | None, typer.Option(metavar="DIR", help="A LibreOffice profile other than your own.")]
OUTPUT = typer.Option("-o", "--output", metavar="FILE", help="The file to write.")


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2 if sys.stdout.isatty() else None, allow_nan=False))


@contextmanager
def long_job() -> Iterator[None]:
    """Show progress while the block runs, and let Ctrl-C end the process at once. The block must write no file.

    Python's usual exception would be lost if it were raised inside a library's callback or destructor.
    """
    previous_handler = None
    if threading.current_thread() is threading.main_thread():
        previous_handler = signal.signal(signal.SIGINT, lambda number, frame: os._exit(INTERRUPTED))
    try:
        with progress.shown():
            yield
    finally:
        if previous_handler is not None:
            signal.signal(signal.SIGINT, previous_handler)


@contextmanager
def errors_prefixed_with(path: Path) -> Iterator[None]:
    """Start the message of any failure with the file's name."""
    try:
        yield
    except Failure as failure:
        raise Failure(f"{path}: {failure}") from None


def truncate_lines(lines: list[str], rest_in: str = "--json", most: int = 40) -> list[str]:
    if len(lines) <= most:
        return lines
    return [*lines[:most], f"… and {len(lines) - most:,} more; {rest_in} lists all"]


def describe_error(error: Exception) -> str:
    """Say in one line why a job could not be done."""
    if isinstance(error, Failure):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'output'}: {error.strerror}"
    if usage := getattr(error, "format_message", None):
        return f"{usage()} See xlconvect --help."
    return f"unexpected {type(error).__name__}: {error}. This is a fault in xlconvect, not in your input"
