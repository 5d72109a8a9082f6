"""`regfreq fetch`: download a real network."""

import typer

fetch_app = typer.Typer(help="Download the records of a gauge network.", no_args_is_help=True)
