"""The command line. Each command imports what it needs when it runs, so that starting up is quick."""

import sys
from typing import Annotated

import typer

from regfreq import __version__
from regfreq.cli.check import check
from regfreq.cli.fetch import fetch_app
from regfreq.cli.fit.command import fit
from regfreq.cli.init import init
from regfreq.cli.read import read
from regfreq.cli.run.command import WithSnakemakeOptions, run
from regfreq.cli.simulate import simulate
from regfreq.cli.validate import validate
from regfreq.errors import RegfreqError

app = typer.Typer(
    help="Regional frequency analysis of floods and other annual extremes.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(init)
app.command()(check)
app.command(cls=WithSnakemakeOptions)(run)
app.command(cls=WithSnakemakeOptions)(validate)
app.command()(read)
app.command()(fit)
app.command()(simulate)
app.add_typer(fetch_app, name="fetch")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"regfreq {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    try:
        app(prog_name="regfreq")
    except RegfreqError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
