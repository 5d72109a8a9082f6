"""The command line. Each command imports what it needs when it runs, so that starting up is quick."""

import sys

import typer

from regfreq.errors import RegfreqError

app = typer.Typer(
    help="Regional frequency analysis of floods and other annual extremes.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


@app.callback()
def _options() -> None:
    pass


def main() -> None:
    try:
        app(prog_name="regfreq")
    except RegfreqError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
