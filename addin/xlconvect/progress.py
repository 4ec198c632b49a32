"""Show on a terminal how far a long job has got, as in `Calculating: 45% (12 s)`.

A package names its stage, or counts its items; only the command line turns the display on.
"""

import sys
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

QUIET_SECONDS = 2.0  # a job that ends sooner shows nothing
_REFRESH_SECONDS = 0.25
_LINE_WIDTH = 60
Item = TypeVar("Item")


@dataclass
class Stage:
    name: str = "Working"
    total: int = 0  # 0 if the number of items is not known
    done: int = 0

    def __str__(self) -> str:
        return f"{self.name}: {min(self.done / self.total, 1):.0%}" if self.total else self.name


_current = Stage()


def stage(name: str, total: int = 0) -> Stage:
    global _current
    _current = Stage(name, total)
    return _current


def counted(items: Collection[Item], name: str) -> Iterator[Item]:
    """Yield the items, and count each as done once the caller has dealt with it."""
    progress = stage(name, len(items))
    for item in items:
        yield item
        progress.done += 1


@contextmanager
def shown() -> Iterator[None]:
    """Display the progress while the block runs, if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    stage("Working")
    finished = threading.Event()
    display = threading.Thread(target=_display, args=(finished,), daemon=True)
    display.start()
    try:
        yield
    finally:
        finished.set()
        display.join()


def _display(finished: threading.Event) -> None:
    start = time.monotonic()
    if finished.wait(QUIET_SECONDS):
        return
    while not finished.is_set():
        _overwrite(f"{_current} ({time.monotonic() - start:.0f} s)")
        finished.wait(_REFRESH_SECONDS)
    _overwrite("")


def _overwrite(line: str) -> None:
    print(f"\r{line:<{_LINE_WIDTH}}\r", end="", file=sys.stderr, flush=True)
