"""The recommended floods against their targets. docs/validation.md gives the figures.

`python benchmarks/recommended.py [PART...]`, of held_out, coverage, history, slips, ungauged and speed.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
from itertools import product
from time import process_time

import numpy as np
import pandas as pd

from networks import FEATURES, SHARED, require_shared, settings_of
from regfreq import Study
from regfreq.config import paths
from regfreq.distributions import batch_quantiles
from regfreq.estimators import yardsticks
from regfreq.estimators.blended import estimate as blended
from regfreq.estimators.blended.calibration import Calibration
from regfreq.estimators.evidence import Evidence
from regfreq.estimators.recommended import estimate as recommended
from regfreq.estimators.recommended.families import AUTO
from regfreq.estimators.recommended.floods import Floods
from regfreq.estimators.recommended.pooling import pooled
from regfreq.estimators.recommended.space import Space
from regfreq.estimators.recommended.ungauged import UngaugedModel
from regfreq.gauges.summary import summarize_sites, wet_matrix
from regfreq.regions.features import site_features
from regfreq.simulation.moments import Estimator
from regfreq.simulation.network import LAST_YEAR, simulate_network
from regfreq.study.plan import Context, after
from regfreq.study.steps.estimate import evidence_of
from regfreq.validation.scoring import in_training

SEED, REGIONS = 11, 120
SPLITS, SMALL_NETWORK_SPLITS = 3, 20
PERIODS = np.array([100.0, 1000.0])
RAIN = ["min10", "min60", "min720"]
SIMULATED_FEATURES = ["log(area)", "log(map)", "lon", "lat"]
PARENTS = ["gev", "glo", "gno", "pe3"]


def ingested(**settings) -> tuple:
    study = Study(**settings, return_periods=list(PERIODS), tests={"nsim": 100})
    with paths.frames_as_files(study._frames):
        return study.config, after(["ingest"], study.config, {}, Context())


def network(name: str) -> tuple:
    if name in FEATURES:
        return ingested(**settings_of(name))
    if name == "simulated":
        made = simulate_network(60, spread=0.1, seed=SEED)
        return ingested(records=made.records, sites=made.sites, regions={"features": SIMULATED_FEATURES})
    folder = SHARED / "networks/rain_canada"
    depths = pd.read_csv(folder / "maxima.csv", dtype={"site": str})[["site", "year", name]]
    records = depths.set_axis(["site_id", "year", "value"], axis=1).query("value > 0")
    features = {"features": ["elevation_m", "lon", "lat"]}
    return ingested(records=records, sites=folder / "sites.csv", regions=features)


def evidence(config, work: dict, bounds: bool = False, **changed) -> Evidence:
    context, steps = Context(bounds=bounds), ["screen", "lmoments", "regions", "tests", "choose"]
    return evidence_of(config, context, after(steps, config, work | changed, context))[None]


def by_site(rows: pd.DataFrame, column: str = "quantile") -> pd.DataFrame:
    return rows.pivot(index="site_id", columns="return_period", values=column)


def scored(floods: pd.DataFrame, test: pd.DataFrame, means: pd.Series) -> np.ndarray:
    """The pinball loss of the 100-year flood, the exceedances over those promised, and the count."""
    errors = test[["value"]].to_numpy() - floods.loc[test["site_id"]].to_numpy()
    loss = errors[:, 0] * ((errors[:, 0] > 0) - 0.01) / means[test["site_id"]].to_numpy()
    return np.array([loss.sum(), *(errors > 0).sum(axis=0) * PERIODS, len(test)])


def held_out() -> None:
    print("skill, and exceedances over those promised. Targets: blended's - 0.3; 0.85 to 1.15; 0.7 to 1.4")
    for name in [*FEATURES, *RAIN]:
        config, work = network(name)
        records, found = work["records"], []
        means = records.groupby("site_id")["value"].mean()
        for split, half in product(
            range(SPLITS if len(means) > 100 else SMALL_NETWORK_SPLITS), (True, False)
        ):
            training = in_training(records["year"], SEED, split) == half
            given = evidence(config, work, records=records[training], history=work["history"][:0])
            rows = pd.concat(
                f(given).rows for f in (yardsticks.plain_gev, blended.estimate, recommended.estimate)
            )
            floods = {method: by_site(own) for method, own in rows.groupby("method")}
            test = records[~training & records["site_id"].isin(pd.concat(floods, axis=1).dropna().index)]
            found.append(pd.DataFrame({method: scored(own, test, means) for method, own in floods.items()}))
        skills = pd.DataFrame([100 * (1 - one.loc[0] / one.loc[0, "at_site_plain"]) for one in found])
        ratios = sum(found).loc[1:2] / sum(found).loc[3]
        cells = [
            f"{method} {skills[method].mean():5.2f} ({ratios[method][1]:.2f}, {ratios[method][2]:.2f})"
            for method in ("blended", "predictive", "recommended")
        ]
        print(f"{name:15}", *cells, sep="  ", flush=True)


def coverage() -> None:
    print(f"90% bounds of the 100-year flood, {REGIONS} regions of 20 sites a row. Target: 87% to 94%")
    for seed, (parent, spread) in enumerate(product(PARENTS, (0, 0.15)), SEED):
        made = simulate_network(
            20 * REGIONS, years=(20, 60), spread=spread, skew_spread=spread / 5, distribution=parent,
            return_periods=[100], seed=seed,
        )  # fmt: skip
        sites = summarize_sites(made.records, Estimator(), True).merge(made.sites)
        sites = sites.merge(made.truth[["site_id", "region", "quantile"]])
        cells = []
        for together in (1, 6):
            sites["study"] = (sites["region"] - 1) // together
            records = made.records.merge(sites[["site_id", "study"]]).groupby("study")
            bounds = [bounds_of(own, records.get_group(study)) for study, own in sites.groupby("study")]
            (lower, upper), true = np.hstack(bounds), sites["quantile"]
            held = 100 * true.between(lower, upper).groupby(sites["region"]).mean()
            cells.append(
                f"{together} to a study: {held.mean():.1f}% (se {held.sem():.1f}), truth above "
                f"{(true > upper).mean():.1%}, width {np.median((upper - lower) / true):.0%}"
            )
        print(f"{parent}, spread {spread:.2f}", *cells, sep="   ", flush=True)


def bounds_of(sites: pd.DataFrame, records: pd.DataFrame) -> np.ndarray:
    """Reading so small a study through a `Study` would take most of the time."""
    count, (n, n_zero) = len(sites), sites[["n", "n_zero"]].to_numpy().T
    space = Space(
        n - n_zero, sites[["l1", "t", "t3"]].to_numpy(), np.zeros(count, int),
        site_features(sites, SIMULATED_FEATURES), wet_matrix(records, sites), np.ones(count, bool),
    )  # fmt: skip
    exact = np.zeros((count, 3, 3))
    belief = pooled(space, sites[["t4", "t5"]].to_numpy(), exact, exact[:, 0], "normal_scores").gauged
    return Floods(belief, np.full(count, AUTO), n, n_zero, Calibration()).true_floods(PERIODS[:1], 0.9)[
        1:, :, 0
    ]


def history() -> None:
    print("without and with 150 years in which every flood over the true 50-year flood is known")
    for seed, parent in enumerate(PARENTS, SEED):
        made = simulate_network(
            400, years=(20, 60), spread=0.15, skew_spread=0.03, distribution=parent,
            return_periods=[100], seed=seed,
        )  # fmt: skip
        truth, years = made.truth.set_index("site_id"), np.arange(150) + LAST_YEAR - 220
        lmoments = np.column_stack([truth["l1"], truth["l1"] * truth["t"], truth["t3"]])
        old = batch_quantiles(parent, lmoments, np.random.default_rng(seed).random((len(truth), len(years))))
        threshold = batch_quantiles(parent, lmoments, [0.98])
        site, year = np.nonzero(old > threshold)
        floods = pd.DataFrame({"site_id": truth.index[site], "year": years[year], "value": old[site, year]})
        floods = floods.assign(threshold=threshold[site, 0], start_year=years[0], end_year=years[-1])
        settings = {"records": made.records, "sites": made.sites, "regions": {"features": SIMULATED_FEATURES}}
        cells, true = [], truth["quantile"]
        for added in ({}, {"historical": floods}):
            rows = recommended.estimate(evidence(*ingested(**settings, **added), bounds=True)).rows
            flood, lower, upper = (by_site(rows, column)[100] for column in ("quantile", "lower", "upper"))
            cells.append(
                f"error {np.sqrt((np.log(flood / true) ** 2).mean()):.1%}, width "
                f"{((upper - lower) / true).median():.0%}, held {true.between(lower, upper).mean():.1%}"
            )
        print(f"{parent}:", " -> ".join(cells))


def slipped(work: dict, site: str, kind: str) -> dict:
    records, facts = work["records"].copy(), work["facts"].copy()
    own, its = records["site_id"] == site, facts["site_id"] == site
    if kind == "copy":
        copies = records[own].assign(site_id=site + "x"), facts[its].assign(site_id=site + "x")
        records, facts = (
            pd.concat(pair, ignore_index=True) for pair in zip((records, facts), copies, strict=True)
        )
    elif kind == "feature":
        wild = "map" if "map" in facts else "area"
        facts[wild] = pd.to_numeric(facts[wild]) * np.where(its, 1e6, 1)
    else:
        records.loc[own if kind == "units" else own.idxmax(), "value"] *= 1000
    return {"records": records, "facts": facts}


def slips() -> None:
    print("the most that one slip moves another site's 100-year and 1000-year floods. Target: 3%")
    for name, count in {
        "simulated": 12,
        "atlantic": 8,
        "michigan": 3,
        "norway": 1,
        "great_plains": 1,
    }.items():
        config, work = network(name)
        clean, cells = by_site(recommended.estimate(evidence(config, work)).rows), []
        chosen = np.random.default_rng(SEED).choice(clean.index, count, replace=False)
        for kind in ("value", "units", "copy", "feature"):
            found = (
                recommended.estimate(evidence(config, work, **slipped(work, site, kind))) for site in chosen
            )
            moves = [
                (by_site(one.rows) / clean - 1).drop(site).abs().max()
                for one, site in zip(found, chosen, strict=True)
            ]
            cells.append("{} {:.1%}, {:.1%}".format(kind, *np.max(moves, axis=0)))
        print(f"{name:13} {count} sites", *cells, sep="  ", flush=True)


def ungauged() -> None:
    print("each third of the gauges taken as ungauged: exceedances of the 100-year flood over those promised")
    for name in ("atlantic", "michigan", "norway", "min60"):
        config, work = network(name)
        records, facts, total = work["records"], work["facts"], np.zeros(4)
        third = np.random.default_rng(SEED).permutation(len(facts)) % 3
        for places in (facts[third == part] for part in range(3)):
            hidden = records["site_id"].isin(places["site_id"])
            given = evidence(config, work, records=records[~hidden])
            floods = UngaugedModel(given).predict(given.features_of(places, config.ungauged)).floods[0]
            floods = pd.DataFrame(floods, places["site_id"]).dropna()
            total += scored(floods, records[records["site_id"].isin(floods.index)], floods[0])
        print(f"{name:13} {total[1] / total[3]:.2f}")


def speed() -> None:
    given = evidence(*network("great_plains"), bounds=True)
    for estimator in (recommended, blended):
        start = process_time()
        estimator.estimate(given)
        print(f"Great Plains, {estimator.__name__.split('.')[-2]}: {process_time() - start:.1f} s")
    given = evidence(*network("min60"))
    model, gauges = UngaugedModel(given), given.features_of(given.sites, given.config.ungauged)
    start = process_time()
    model.predict(gauges.rows(np.arange(100_000) % len(gauges.values)))
    print(f"100,000 ungauged places from {len(gauges.values)} gauges: {process_time() - start:.1f} s")


if __name__ == "__main__":
    require_shared()
    for part in (held_out, coverage, history, slips, ungauged, speed):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(f"\n{part.__name__}")
            part()
