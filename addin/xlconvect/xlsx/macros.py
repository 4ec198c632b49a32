"""Find the names of a workbook's own VBA functions. Their source is read as text, and never run."""

import re

from .package import Package

_FUNCTION = re.compile(r"(?im)^[ \t]*(?:(?:Public|Private|Friend|Static)[ \t]+)*Function[ \t]+(\w+)")
_OUR_WRAPPER = re.compile(r'CallUDF\("xlconvect\.udfs", "(\w+)"')  # written by xlwings' Import Functions


def macro_functions(package: Package) -> set[str]:
    """Return the names of the workbook's VBA functions, in capitals."""
    parts = [link.target for link in package.links(package.main).values() if link.kind == "vbaProject"]
    found: set[str] = set()
    for part in parts:
        if part not in package:
            continue
        for source in _module_sources(package.read(part)):
            found |= {name.upper() for name in _FUNCTION.findall(source)} - set(_OUR_WRAPPER.findall(source))
    return found


def _module_sources(project: bytes) -> list[str]:
    """Return the source of the modules that a cell can call into, which leaves out classes, forms and sheets."""
    from pyopenvba.cfb import CFB
    from pyopenvba.vba import VBAModuleKind, parse_vba_project

    try:
        modules = parse_vba_project(CFB.from_bytes(project)).modules
        return [module.source for module in modules if module.kind == VBAModuleKind.standard]
    except Exception:  # Excel cannot run a damaged project either
        return []
