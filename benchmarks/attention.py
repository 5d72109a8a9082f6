"""How many sites of the real networks ask for attention, and whether they do worse on held-out years.

For the second, each half of the years makes a study with its warnings, which is scored on the other half.
"""

import sys

import numpy as np
import pandas as pd

import regfreq
from networks import FEATURES, require_shared, settings_of
from regfreq.validation.scoring import in_training

PERIOD, MOST = 100, 0.15
QUICK = {"tests": {"nsim": 200}, "bounds": {"nsim": 300}, "return_periods": [PERIOD]}
KINDS = ["Suspect", "improbable", "disagree", "set aside", "has a trend"]


def held_out(name: str, results: regfreq.Results) -> pd.DataFrame:
    records = results.tables["annual_maxima"][["site_id", "year", "value"]]
    records = records.assign(mean=records.groupby("site_id")["value"].transform("mean"))
    settings = (
        {"sites": results.tables["sites"][["site_id", "lon", "lat", "area"]]} if name == "michigan" else {}
    )
    first, tested = in_training(records["year"], 1, 0), []
    for training in (first, ~first):
        given = settings_of(name) | settings | QUICK | {"records": records[training].drop(columns="mean")}
        tested.append(records[~training].merge(regfreq.Study(**given).run().design_floods))
    table = pd.concat(tested)
    error = (table["value"] - table["quantile"]) / table["mean"]
    scores = pd.DataFrame({"loss": error * ((error > 0) - 1 / PERIOD), "exceeded": PERIOD * (error > 0)})
    return scores.groupby(np.where(table["attention"] != "", "asking", "others")).mean()


def main(with_held_out: bool) -> bool:
    require_shared()
    shares = []
    for name in FEATURES:
        results = regfreq.Study(**settings_of(name), return_periods=[PERIOD]).run()
        words = results.design_floods["attention"]
        shares.append((words != "").mean())
        kinds = ", ".join(f"{kind.lower()} {words.str.contains(kind).mean():.1%}" for kind in KINDS)
        print(f"{name}: {shares[-1]:.1%} of {len(words):,} sites (at most {MOST:.0%}): {kinds}", flush=True)
        if with_held_out:
            print(held_out(name, results).round(4).to_string(), flush=True)
    return max(shares) > MOST


if __name__ == "__main__":
    sys.exit(main("--shares" not in sys.argv))
