"""The command line: parse, call, print. Commands import what they need when they run, so that --help is quick."""

import atexit
import gc
import os
import sys
import warnings

import typer

from gridign.cli import one_case, reference, whole_study
from gridign.errors import InputError, ModelWarning, ScenarioError
from gridign.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for _command in (*one_case.COMMANDS, *whole_study.COMMANDS, *reference.COMMANDS):
    app.command()(_command)


def _version(asked: bool) -> None:
    if asked:
        print(f"gridign {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
) -> None:
    """The chance that a drifting flammable cloud ignites, and when, where and from what.

    Start with: gridign example lpg-depot depot && gridign run depot/study.toml -o out
    """


def main(arguments: list[str] | None = None) -> None:
    """Exit status 2 is bad input, and 1 is anything else that went wrong."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and idle threads spin
    gc.set_threshold(200_000)  # looking for cycles among freshly imported modules is a fifth of a short command
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings(action="ignore", category=ModelWarning):  # they are printed from the result
            app(arguments, prog_name="gridign")
    except (InputError, ScenarioError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
