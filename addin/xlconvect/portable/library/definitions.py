"""Read the library's names, as tools/generate.py wrote them, and add them to a workbook.

They are shipped, not made anew on each machine: their text must not follow the last digits of a user's CoolProp.
"""

import json
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import resources
from typing import NamedTuple

from xlconvect.portable.added_sheets import add_name
from xlconvect.xlsx.library_names import HELPER_NAME
from xlconvect.xlsx.patching import Patch

FILE = "definitions.json"


class Definition(NamedTuple):
    formula: str  # as a file stores it
    description: str


def as_text(definitions: Mapping[str, Definition]) -> str:
    """Write the definitions as JSON, with one name on each line."""
    lines = (f"{json.dumps(name)}: {json.dumps(each, ensure_ascii=False)}" for name, each in definitions.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


@cache
def shipped() -> dict[str, Definition]:
    stored = json.loads(resources.files(__package__).joinpath(FILE).read_text("utf-8"))
    return {name: Definition(*fields) for name, fields in stored.items()}


def functions() -> list[str]:
    return [name for name in shipped() if not HELPER_NAME.fullmatch(name)]


def needed_by(names: Iterable[str]) -> list[str]:
    """Return these functions and their helpers."""
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += HELPER_NAME.findall(shipped()[name].formula)
    return sorted(found, key=str.lower)


def add_functions(patch: Patch, names: Iterable[str]) -> None:
    for name in needed_by(names):
        if ("", name.lower()) not in patch.book.names:
            formula, description = shipped()[name]
            hidden = {"hidden": "1"} if HELPER_NAME.fullmatch(name) else {}
            add_name(patch, name, formula, comment=description, **hidden)
