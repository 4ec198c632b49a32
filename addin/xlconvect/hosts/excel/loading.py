"""Import xlwings without its exit hook, which force-kills every Excel that has no window."""

import atexit
import sys
from typing import Any


def import_xlwings() -> Any:
    try:
        import xlwings
    finally:
        if windows := sys.modules.get("xlwings._xlwindows"):
            atexit.unregister(windows.cleanup)
    return xlwings
