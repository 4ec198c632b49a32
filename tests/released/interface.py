"""What users can rely on, as plain data. `python -m tests.released.interface` records it, and the workbooks."""

import inspect
import json
import shutil
import tempfile
from pathlib import Path

import typer

import xlconvect
import xlconvect.udfs
from tests.support import ROOT, make_book, run_process
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.cli import app

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
TABLES = {
    "PLATE_FLOW": ["air", 5, 1, 1, 20, 60],
    "CYLINDER_FLOW": ["air", 8, 0.1, 1, 10, 110],
    "SPHERE_FLOW": ["air", 8, 0.1, 10, 110],
    "BANK_FLOW": ["air", 10, "inline", 0.02, 0.04, 0.04, 10, 20, 0.5, 40, 100],
    "PLATE_LOSS": ["air", 2, 1, 1, "up", 20, 0.9, 60],
    "CYLINDER_LOSS": ["air", 2, 0.1, 1, 20, 0.9, 60],
    "SPHERE_LOSS": ["air", 2, 0.1, 20, 0.9, 60],
    "CONV_INFO": ["NU_PLATE"],
    "CONV_COMPARE": ["NU_CYLINDER", 5000, 0.7],
}


def function(name):
    """Its arguments in order, as Python and xlwings name them, and each one's words, of which the first is default."""
    entry = CATALOGUE[name]
    return {
        "python": [str(argument) for argument in inspect.signature(getattr(xlconvect, name)).parameters.values()],
        "xlwings": [str(argument) for argument in inspect.signature(getattr(xlconvect.udfs, name)).parameters.values()],
        "units": [param.unit for param in entry.params.values()],
        "words": {argument: list(param.words) for argument, param in entry.params.items() if param.words},
    }


def commands():
    """Each command's positional arguments, and the flags of the program and of each command."""
    program = typer.main.get_command(app)
    found = {}
    for name, command in {"": program, **program.commands}.items():
        positional = [param for param in command.params if param.param_type_name == "argument"]
        options = [param for param in command.params if param not in positional]
        found[name] = {
            "arguments": [{"required": param.required, "many": param.nargs == -1} for param in positional],
            "flags": {flag: {"required": param.required} for param in options for flag in param.opts},
        }
    return found


def table(name):
    rows = getattr(xlconvect, name)(*TABLES[name])
    return {"rows": [row[0] for row in rows], "columns": len(rows[0])}


def _key_paths(data, path=""):
    """{"a": [{"b": 1}]} has the paths .a and .a.b"""
    if isinstance(data, list):
        return {found for item in data for found in _key_paths(item, path)}
    if not isinstance(data, dict) or path.endswith((".names", ".arguments", ".alternatives")):  # the user's own keys
        return set()
    return {found for key, value in data.items() for found in {f"{path}.{key}", *_key_paths(value, f"{path}.{key}")}}


def json_keys(folder):
    cells = {"A1": 1e3, "A2": 1e4, "A3": 1e9, "C1": "=OTHER(1)", "C3": '=CYLINDER_FLOW("air",8,0.1,1,10,110,"Q")'}
    cells |= {f"B{row}": f"=CD_SPHERE(A{row})" for row in (1, 2, 3)} | {"C5": "=V_TERMINAL(0.002,1000,1.2,1.8e-5)"}
    book = make_book(folder / "book.xlsx", cells)
    (folder / "broken.xlsx").write_text("not a workbook")
    runs = {"eval": ["=CD_SPHERE(1)"], "calc": [book], "audit": [folder]}
    printed = {name: run_process("-m", "xlconvect", name, *args, "--json").stdout for name, args in runs.items()}
    return {name: sorted(_key_paths(json.loads(text))) for name, text in printed.items()}


def current(folder):
    """The whole interface of the code as it stands. `folder` takes the workbooks that the commands are tried on."""
    return {
        "functions": {name: function(name) for name in CATALOGUE},
        "commands": commands(),
        "tables": {name: table(name) for name in TABLES},
        "json": json_keys(folder),
    }


def record():
    release = Path(__file__).parent / xlconvect.__version__
    release.mkdir()  # a release is recorded once
    with tempfile.TemporaryDirectory() as scratch:
        interface = current(Path(scratch))
    sections = [
        f'"{section}": {{\n'
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in items.items())
        for section, items in interface.items()
    ]
    (release / "interface.json").write_text("{\n" + "\n},\n".join(sections) + "\n}\n}\n", "utf-8")
    shutil.copytree(ROOT / "workbooks", release / "workbooks")


if __name__ == "__main__":
    record()
