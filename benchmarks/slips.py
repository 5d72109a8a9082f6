"""Whether planted slips are named, how far each moves the other sites' floods, and false alarms.

Run: python benchmarks/slips.py. Prints the figures beside their targets, and exits non-zero on a miss.
"""

import argparse
import sys
import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

import regfreq
from regfreq.screening.suspects.find import find_suspects
from regfreq.simulation.network import simulate_network

FEATURES = ["log(area)", "log(map)", "lon", "lat"]
LARGEST_MOVE, MOST_FALSE = 0.03, 0.02


def slips(
    records: pd.DataFrame, sites: pd.DataFrame, rng: np.random.Generator
) -> Iterator[tuple[str, str, pd.DataFrame, pd.DataFrame]]:
    """Each kind at one site, taken at random: its name, the site, and the tables with the slip."""
    site = rng.choice(sites["site_id"])
    own, row = records["site_id"] == site, sites["site_id"] == site
    one = records.index == rng.choice(records.index[own & (records["value"] > 0)])
    for name, rows, factor in [
        ("value x 10", one, 10),
        ("value x 100", one, 100),
        ("value x 1000", one, 1000),
        ("site in ft3/s", own, 35.3),
        ("site / 1000", own, 0.001),
    ]:
        yield name, site, records.assign(value=records["value"] * np.where(rows, factor, 1)), sites
    twice = (
        pd.concat([all_, all_[rows].assign(site_id="COPY")]) for all_, rows in ((records, own), (sites, row))
    )
    yield "two ids", site, *twice
    for name, columns in {
        "swapped position": {"lon": sites["lat"], "lat": sites["lon"]},
        "lost sign": {"lon": -sites["lon"]},
        "area in m2": {"area": sites["area"] * 1e6},
        "rain in inches": {"map": sites["map"] / 25.4},
    }.items():
        yield name, site, records, sites.where(~row, sites.assign(**columns), axis=0)


def floods(records: pd.DataFrame, sites: pd.DataFrame) -> tuple[pd.Series, set[str]]:
    """The recommended floods, and the suspects."""
    few = {"nsim": 100}
    results = regfreq.Study(
        records, sites, regions={"features": FEATURES}, return_periods=[2, 100], tests=few, bounds=few
    ).run()
    rows = results.estimates.query("method == 'recommended'").set_index(["site_id", "return_period"])
    return rows["quantile"], set(results.tables["suspects"]["site_id"])


def planted(networks: int, size: int) -> bool:
    rows = []
    for seed in range(networks):
        network = simulate_network(size, spread=0.1, skew_spread=0.03, seed=seed)
        clean = floods(network.records, network.sites)[0]
        for name, site, records, sites in slips(network.records, network.sites, np.random.default_rng(seed)):
            found, suspects = floods(records, sites)
            rows.append((name, site in suspects, (found / clean - 1).drop(site).abs().max()))
    print(f"{networks} networks of {size} sites. Target: all named, and no move over {LARGEST_MOVE:.0%}")
    table = pd.DataFrame(rows, columns=["slip", "named", "move"])
    for name, tries in table.groupby("slip", sort=False):
        moves = f"median {tries['move'].median():.1%}, worst {tries['move'].max():.1%}"
        print(
            f"  {name:18} named {tries['named'].sum()} of {len(tries)}; largest move of another site: {moves}"
        )
    return bool(table["named"].all() and table["move"].max() <= LARGEST_MOVE)


def false_alarms(size: int) -> bool:
    shares = []
    for family in ("gev", "glo", "gno", "pe3"):
        network = simulate_network(size, spread=0.15, skew_spread=0.04, years=(10, 70), distribution=family)
        start = time.process_time()
        suspects = find_suspects(network.records, network.sites, FEATURES).table
        shares.append(suspects["site_id"].nunique() / size)
        print(
            f"{size:,} clean {family} sites: {shares[-1]:.2%} are suspects (target: under {MOST_FALSE:.0%}), "
            f"in {time.process_time() - start:.2f} s"
        )
    return max(shares) < MOST_FALSE


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", type=int, default=5)
    parser.add_argument("--sites", type=int, default=60)
    parser.add_argument("--clean-sites", type=int, default=2000)
    options = parser.parse_args()
    sys.exit(not all([false_alarms(options.clean_sites), planted(options.networks, options.sites)]))
