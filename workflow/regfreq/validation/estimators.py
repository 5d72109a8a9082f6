"""Every estimator's T-year flood from a set of training years, for each way of forming regions."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from regfreq.distributions import batch_quantiles, from_lmoments
from regfreq.errors import FitError
from regfreq.estimators.blended.estimate import blended_posterior
from regfreq.estimators.blended.floods import blended_quantiles, predictive_quantiles
from regfreq.estimators.index_flood.growth import site_growth
from regfreq.estimators.shared.zeros import flows, wet_probability
from regfreq.gauges.summary import seasonality, summarize_sites, unusable
from regfreq.homogeneity.measures import examine
from regfreq.homogeneity.pool import Pool, site_weights
from regfreq.regions.features import SEASON, Features
from regfreq.regions.forming import Formed, RegionPlan, form_regions
from regfreq.simulation.moments import Estimator
from regfreq.simulation.streams import stream
from regfreq.validation.scoring import MIN_TRAINING_YEARS, REFERENCE

_NSIM = 200
_FIXED_BLEND_YEARS = np.array([25, 120])  # a site's own t and t3 get the weights n / (n + these)


@dataclass(frozen=True)
class Contest:
    """What stays the same from split to split."""

    site_ids: pd.Index
    features: Features  # a row for each of those sites
    plans: Mapping[str, RegionPlan]
    given: Mapping[str, np.ndarray] = field(default_factory=dict)  # the regions of plans that do not form any
    feature_weights: Mapping[str, float] = field(default_factory=dict)
    estimator: Estimator = field(default_factory=Estimator)
    mixed_zeros: bool = True
    weights: str = "record_length"
    cap: float = 25
    median_index: bool = False
    distribution: str = "auto"
    correlation: str | float = "normal_scores"
    return_period: float = 100
    seed: int = 1


def contest_estimates(contest: Contest, training: pd.DataFrame) -> dict[tuple[str, str], pd.Series]:
    """By method and regions. Empty where no site has enough training years."""
    usable = training.groupby("site_id")["value"].agg(
        lambda values: not unusable(values.to_numpy(), MIN_TRAINING_YEARS)
    )
    training = training[training["site_id"].isin(usable.index[usable.astype(bool)])]
    sites = summarize_sites(training, contest.estimator, contest.mixed_zeros)
    sites = sites[sites["reason"] == ""].reset_index(drop=True)
    if sites.empty:
        return {}
    entry = _Entry(contest, training[training["site_id"].isin(sites["site_id"])], sites)
    return {key: pd.Series(values, sites["site_id"]) for key, values in entry.estimates().items()}


class _Entry:
    def __init__(self, contest: Contest, training: pd.DataFrame, sites: pd.DataFrame) -> None:
        self._contest, self._training, self._sites = contest, training, sites
        self._rows = contest.site_ids.get_indexer(sites["site_id"])
        self._features = contest.features.rows(self._rows)
        if contest.feature_weights.get(SEASON):
            self._features = self._features.with_season(
                seasonality(training).loc[sites["site_id"]].to_numpy()
            )
        self._periods = np.array([contest.return_period])
        self._zero_share = (sites["n_zero"] / sites["n"]).to_numpy(float)
        self._all = Pool.from_table(sites, estimator=contest.estimator)
        self._untrimmed = summarize_sites(training, Estimator(), contest.mixed_zeros)
        self._blends: dict[bytes, dict[str, np.ndarray]] = {}  # plans often give the same regions

    def estimates(self) -> dict[tuple[str, str], np.ndarray]:
        contest, plain = self._contest, summarize_sites(self._training, Estimator(), False)
        found = {
            REFERENCE: batch_quantiles("gev", plain[["l1", "l2", "t3"]], 1 - 1 / self._periods)[:, 0],
            ("at_site", ""): self._gev(self._all.ratios[:, :2]),
        }
        points = self._features.standardized(contest.feature_weights)
        for name, plan in contest.plans.items():
            given = contest.given[name][self._rows] if name in contest.given else None
            formed = form_regions(plan, self._sites, points, self._pool, given)
            # Pooling groups overlap, so the blend takes their sites as one region, as it does in a study.
            regions = np.zeros(len(self._sites)) if plan.method == "influence" else formed.regions
            methods = self._index_flood(formed) | self._blended(regions)
            # A site that refinement sets aside still needs a design flood: it falls back on its own record.
            aside = (formed.regions == "") & (formed.moved != "")
            found |= {
                (method, name): np.where(aside, found["at_site", ""], values)
                for method, values in methods.items()
            }
        return found

    def _pool(self, rows: np.ndarray) -> Pool:
        n, contest = self._all.n[rows], self._contest
        ids = [self._all.ids[row] for row in rows]
        return Pool(
            ids, n, self._all.ratios[rows], site_weights(n, contest.weights, contest.cap), contest.estimator
        )

    def _gev(self, ratios: np.ndarray) -> np.ndarray:
        probability = wet_probability(self._periods, self._zero_share[:, None])
        lmoments = np.column_stack([np.ones(len(ratios)), ratios])
        growth = flows(
            batch_quantiles("gev", lmoments, probability, self._contest.estimator.trim), probability
        )
        return self._sites["l1"].to_numpy(float) * growth[:, 0]

    def _index_flood(self, formed: Formed) -> dict[str, np.ndarray]:
        contest, count = self._contest, len(self._sites)
        index = self._sites["median" if contest.median_index else "l1"].to_numpy(float)
        found = {method: np.full(count, np.nan) for method in ("index_flood_gev", "index_flood_selected")}
        regional = np.full((count, 2), np.nan)
        for name, rows in formed.members.items():
            pool, targets = self._pool(rows), rows[formed.regions[rows] == name]
            regional[targets] = pool.lmoments[1:3]
            for method, family in zip(found, ("gev", contest.distribution), strict=True):
                try:
                    if family == "auto":
                        family = examine(pool, _NSIM, stream(contest.seed, "validation", name)).selected
                    curve = from_lmoments(family, pool.lmoments, contest.estimator.trim)
                    growth = site_growth(
                        curve, self._zero_share[targets], self._periods, contest.median_index
                    )
                    found[method][targets] = index[targets] * growth[:, 0]
                except FitError:  # a user would then have the GEV's figure alone
                    found[method][targets] = found["index_flood_gev"][targets]
        own = self._all.n[:, None] / (self._all.n[:, None] + _FIXED_BLEND_YEARS)
        return found | {"fixed_blend": self._gev(own * self._all.ratios[:, :2] + (1 - own) * regional)}

    def _blended(self, regions: np.ndarray) -> dict[str, np.ndarray]:
        partition = pd.factorize(regions)[0].tobytes()
        if partition not in self._blends:
            posterior, calibration = blended_posterior(
                self._untrimmed, self._training, self._features, regions, self._contest.correlation
            )
            dry, periods = self._zero_share, self._periods
            self._blends[partition] = {
                "blended": blended_quantiles(posterior, dry, periods)[:, 0],
                "predictive": predictive_quantiles(posterior, dry, periods, calibration)[:, 0],
            }
        return self._blends[partition]
