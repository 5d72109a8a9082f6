"""`regfreq fetch`: download a real network."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from regfreq.errors import InputError

fetch_app = typer.Typer(help="Download the records of a gauge network.", no_args_is_help=True)


@fetch_app.callback()
def _agencies() -> None:
    """Without this, a group of one command would drop that command's name."""


@fetch_app.command()
def usgs(
    gauges: Annotated[list[str] | None, typer.Argument(help="Gauge numbers.", show_default=False)] = None,
    state: Annotated[str | None, typer.Option(help="Every gauge of a state, such as KS.")] = None,
    out: Annotated[Path, typer.Option(help="Folder for peaks.csv and sites.csv.")] = Path("usgs"),
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier download.")] = False,
) -> None:
    """Download annual peak flows and site facts from the U.S. Geological Survey."""
    from regfreq.readers.usgs_download import download, save

    peaks, sites = out / "peaks.csv", out / "sites.csv"
    for path in (peaks, sites):
        if path.exists() and not overwrite:
            raise InputError(f"{path} exists. Name another folder with --out, or add --overwrite.")
    result = download(" ".join(gauges or []).replace(",", " ").split(), state)
    save(result, peaks, sites)
    for note in result.notes:
        print(f"warning: {note}", file=sys.stderr)
    count = result.peaks["monitoring_location_id"].nunique()
    print(
        f"{len(result.peaks):,} peaks of {count:,} gauges, retrieved {result.retrieved}. In a configuration:"
    )
    print(f"records:\n  path: {peaks}\nsites:\n  path: {sites}")
