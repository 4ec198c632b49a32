"""`xlconvect functions` lists and explains the functions."""

from typing import Annotated

import typer


def functions(name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None) -> None:
    """List the functions, or explain one. NAME may also be "fluids" or "units"."""
    from xlconvect.cells import lists, manual

    match (name or "").lower():
        case "":
            print(manual.listing())
        case "fluids":
            print(lists.fluid_list())
        case "units":
            print(lists.unit_list())
        case function:
            print(manual.explanation(function))
