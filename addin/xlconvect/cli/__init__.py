"""The command line has one module for each command.

A command imports the packages that it needs only when it runs, so that the other commands start quickly.
"""

import gc
import sys
from typing import Annotated

import typer

from xlconvect.fluids.loading import own_process
from xlconvect.terminal import configure_encoding, say, warn
from xlconvect.version import __version__

from . import audit, calc, doctor, evaluate, functions, install, new, portable
from .common import COULD_NOT_RUN, INTERRUPTED, describe_error
from .wildcards import expand_wildcards

app = typer.Typer(
    help="External forced convection in spreadsheets. Exit 0: fine; 1: errors found; 2: could not do it.",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("eval")(evaluate.evaluate)
app.command()(functions.functions)
app.command()(new.new)
app.command()(calc.calc)
app.command()(audit.audit)
app.command()(portable.portable)
app.command()(install.install)
app.command()(install.uninstall)
app.command()(doctor.doctor)


@app.callback(invoke_without_command=True)
def _options(context: typer.Context, version: Annotated[bool, typer.Option("--version")] = False) -> None:
    if version:
        say(f"xlconvect {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def main() -> None:
    own_process()
    configure_encoding()
    arguments = expand_wildcards(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:]
    gc.set_threshold(100_000, 50, 100)  # collect rarely, as a workbook's many small objects all stay alive
    try:
        sys.exit(app(arguments, standalone_mode=False, prog_name="xlconvect"))
    except (typer.Abort, KeyboardInterrupt):
        sys.exit(INTERRUPTED)
    except Exception as error:
        warn(f"xlconvect: {describe_error(error)}")
        sys.exit(COULD_NOT_RUN)
