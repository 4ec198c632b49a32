"""`xlconvect new` writes a calc sheet from a template."""

from pathlib import Path
from typing import Annotated

import typer

from xlconvect.files import Failure, check_free, write_whole
from xlconvect.terminal import say, say_table

from .common import OUTPUT, Force, long_job


def new(
    name: Annotated[str | None, typer.Argument(metavar="[TEMPLATE]")] = None,
    output: Annotated[Path | None, OUTPUT] = None,
    force: Force = False,
) -> None:
    """List the templates, or write one, already calculated."""
    from xlconvect.portable.library import workbook as library
    from xlconvect.templates import builder, template

    if name is None:
        if output:
            raise Failure("name the template to write; `xlconvect new` lists them")
        say_table([*([known, template.load(known).title] for known in template.names()), [library.NAME, library.TITLE]])
        return
    chosen = None if name.lower() == library.NAME else template.load(name)
    output = output or Path(f"{chosen.name if chosen else library.NAME}.xlsx")
    check_free(output, force)
    with long_job():
        data = builder.build(chosen, output.suffix) if chosen else library.build(output.suffix)
    write_whole(output, data)
    say(f"Wrote {output}")
