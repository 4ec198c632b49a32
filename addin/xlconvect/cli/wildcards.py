"""Expand `*.xlsx` and `~`, which Windows' shells leave to the program.

Brackets are not wildcards on Windows, so calc[1].xlsx is a file's name.
"""

import glob
from pathlib import Path


def _matches(argument: str) -> list[str]:
    if argument.startswith(("~/", "~\\")):
        argument = str(Path(argument).expanduser())
    is_formula_or_setting = "=" in argument
    if is_formula_or_setting or not ("*" in argument or "?" in argument):
        return [argument]
    pattern = argument.replace("[", glob.escape("["))
    return sorted(glob.glob(pattern, recursive=True)) or [argument]  # noqa: PTH207


def expand_wildcards(arguments: list[str]) -> list[str]:
    if arguments[:1] == ["eval"]:
        return arguments
    return [match for argument in arguments for match in _matches(argument)]
