"""The real networks that the benchmarks share."""

import json
import os
import sys
from pathlib import Path

import pandas as pd

from regfreq.config.inputs import RecordsSettings, SitesSettings
from regfreq.gauges.summary import summarize_sites, unusable
from regfreq.readers import read_inputs
from regfreq.simulation.moments import Estimator

SHARED = Path(os.environ.get("REGFREQ_TEST_DATA", Path(__file__).parents[2] / "shared")).resolve()
FEATURES = {
    "atlantic": ["log(area)", "log(map)", "lon", "lat"],
    "great_plains": ["log(area)", "log(precip)", "elev", "lon", "lat"],
    "norway": ["log(area)", "elev", "lake_index", "lon", "lat"],
    "central_europe": ["lon", "lat"],
    "michigan": ["log(area)", "lon", "lat"],
}


def require_shared() -> None:
    if not (SHARED / "networks").is_dir():
        print(f"Skipped: no networks in {SHARED}. Set REGFREQ_TEST_DATA.")
        sys.exit()


def settings_of(name: str) -> dict:
    folder = SHARED / "networks" / name
    paths = {"records": folder / "records.csv", "sites": folder / "sites.csv"}
    paths = {"records": folder / "pk*.txt"} if name == "michigan" else paths
    return {key: {"path": str(path)} for key, path in paths.items()} | {
        "regions": {"features": FEATURES[name]}
    }


def great_plains_config(folder: Path) -> Path:
    settings, config = settings_of("great_plains"), folder / "config.yaml"
    settings["records"]["units"] = "ft3/s"
    config.write_text(json.dumps(settings), encoding="utf-8")
    return config


def load(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Records, and L-moments and facts, of the sites that pass the default screening."""
    folder = SHARED / "networks" / name
    records, sites = ("pk*.txt", None) if name == "michigan" else ("records.csv", folder / "sites.csv")
    inputs = read_inputs(RecordsSettings(path=folder / records), SitesSettings(path=sites))
    maxima = inputs.records.maxima.groupby("site_id").filter(
        lambda site: not unusable(site["value"].to_numpy(), 10)
    )
    lmoments = summarize_sites(maxima, Estimator(), True).query("reason == ''")
    sites = lmoments.merge(inputs.sites.frame, how="left", on="site_id")
    return maxima[maxima["site_id"].isin(sites["site_id"])], sites
