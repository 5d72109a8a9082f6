"""`regfreq simulate`: a network whose truth is known."""

from pathlib import Path
from typing import Annotated

import typer

from regfreq.errors import InputError

_CONFIG = """\
title: Simulated network
simulated: true
records:
  path: records.csv
  units: m3/s
sites:
  path: sites.csv
regions:
  features: [log(area), log(map), lon, lat]
"""


def simulate(
    folder: Annotated[Path, typer.Argument(help="Where to write it.")] = Path("simulated"),
    sites: Annotated[int, typer.Option(min=1, help="Number of gauges.")] = 60,
    regions: Annotated[
        int | None, typer.Option(min=1, help="Number of true regions. Default: one per 20 gauges.")
    ] = None,
    min_years: Annotated[int, typer.Option(help="Shortest record.")] = 30,
    max_years: Annotated[int, typer.Option(help="Longest record.")] = 70,
    correlation: Annotated[float, typer.Option(help="Between the gauges of a region.")] = 0.4,
    spread: Annotated[float, typer.Option(help="Standard deviation of log L-CV within a region.")] = 0.0,
    skew_spread: Annotated[
        float, typer.Option(help="Standard deviation of L-skewness within a region.")
    ] = 0.0,
    distribution: Annotated[
        str, typer.Option(help="The parent: a family with up to three parameters.")
    ] = "gev",
    trends: Annotated[int, typer.Option(help="Gauges with a trend.")] = 1,
    discordant: Annotated[int, typer.Option(help="Gauges unlike their region.")] = 1,
    regional_trend: Annotated[
        float, typer.Option(help="Percent a decade by which the floods of all gauges grow.")
    ] = 0.0,
    decades: Annotated[
        float, typer.Option(help="Size of shared flood-rich and flood-poor decades: 0.1 is about 10%.")
    ] = 0.0,
    seed: int = 1,
) -> None:
    """Write a made-up network, its true design floods and a configuration to run it."""
    from regfreq.simulation.network import simulate_network
    from regfreq.storage import files

    names = ["records.csv", "sites.csv", "truth.csv", "config.yaml"]
    if taken := [name for name in names if (folder / name).exists()]:
        raise InputError(f"{folder / taken[0]} exists already. Name another folder, or remove it first.")
    network = simulate_network(
        sites,
        regions,
        years=(min_years, max_years),
        correlation=correlation,
        spread=spread,
        skew_spread=skew_spread,
        distribution=distribution,
        trends=trends,
        discordant=discordant,
        regional_trend=regional_trend,
        decades=decades,
        seed=seed,
    )
    records = network.records[["site_id", "date"]].assign(value=network.records["value"].map("{:.5g}".format))
    for name, content in zip(names, [records, network.sites, network.truth, _CONFIG], strict=True):
        files.write(folder / name, content)
    print(
        f"Wrote {len(records):,} simulated annual maxima at {sites:,} gauges. "
        f"Next: regfreq run {folder / 'config.yaml'}"
    )
