"""What the recommended estimate takes from a study's gauges."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.distributions import from_lmoments
from regfreq.estimators.evidence import Evidence
from regfreq.estimators.recommended.censoring import LEAST_EXACT, completed
from regfreq.estimators.recommended.history import History
from regfreq.estimators.shared.gev import LARGEST_L_CV, skewness_limits
from regfreq.gauges.summary import summarize_sites, wet_matrix
from regfreq.history.censored import censored_records
from regfreq.lmoments import lmoments
from regfreq.simulation.moments import Estimator

RATIOS = ["l1", "t", "t3", "t4", "t5"]


@dataclass(frozen=True)
class Gauges:
    sites: pd.DataFrame  # site_id, n, n_zero, suspect, censored_peaks, and the untrimmed l1, t, t3, t4, t5
    years: np.ndarray
    values: np.ndarray  # years x sites, as `wet_matrix`, with censored peaks filled in
    imputed: np.ndarray  # sites x 3 x 3: what those add to the error of (log l1, log t, t3)
    histories: dict[int, History]  # by row of `sites`
    too_censored: list[str]  # sites whose limits had to be taken as exact

    @classmethod
    def of(cls, evidence: Evidence) -> "Gauges":
        series = evidence.series[evidence.series["site_id"].isin(evidence.sites["site_id"])]
        suspect = np.asarray(evidence.sites.get("suspect", False), bool)
        sites = _untrimmed(evidence, series).assign(suspect=suspect, censored_peaks=0)
        imputed = np.zeros((len(sites), 3, 3))
        if series.empty:
            return cls(sites, np.empty(0), np.empty((0, len(sites))), imputed, {}, [])
        maxima = series[["site_id", "year", "value"]].merge(
            evidence.records[["site_id", "year", "flags"]], how="left"
        )
        # Old floods belong to the river as it was, which a detrended record no longer describes.
        detrended = evidence.sites.loc[evidence.sites["flags"].str.contains("detrended"), "site_id"]
        history = evidence.history[~evidence.history["site_id"].isin(detrended)]
        peaks, thresholds = censored_records(maxima, history)
        gauged = peaks[~peaks["historical"]]
        values = wet_matrix(maxima, sites)
        wet = (maxima["value"] > 0) | maxima["site_id"].isin(sites.loc[sites["n_zero"] == 0, "site_id"])
        years = np.unique(maxima.loc[wet, "year"])
        limited = sites["site_id"].isin(gauged.loc[gauged["lower"] < gauged["upper"], "site_id"])
        too_censored, skew = [], sites["t3"].median()
        own = gauged[gauged["site_id"].isin(sites.loc[limited, "site_id"])].groupby("site_id")
        for row, (site, dry) in sites.loc[limited, ["site_id", "n_zero"]].iterrows():
            bounds = own.get_group(site)[["lower", "upper"]].to_numpy()
            stated = np.where(np.isinf(bounds[:, 1]), bounds[:, 0], bounds[:, 1])
            bounds[stated == 0] = 0
            lower, upper = bounds[(stated > 0) | (dry == 0)].T
            sites.loc[row, "censored_peaks"] = np.count_nonzero(lower < upper)
            if np.count_nonzero(lower == upper) < LEAST_EXACT:
                too_censored.append(site)
            elif (lower < upper).any():
                filled, imputed[row] = completed(lower, upper, skew)
                values[np.isfinite(values[:, row]), row] = filled
                sites.loc[row, RATIOS] = ratios_of(filled)
        return cls(
            sites,
            years,
            values,
            imputed,
            _histories(sites, peaks[peaks["historical"]], thresholds),
            too_censored,
        )


def ratios_of(values: np.ndarray) -> list[float]:
    l1, l2, *higher = lmoments(values, 5)
    return [l1, l2 / l1, *higher]


def _untrimmed(evidence: Evidence, series: pd.DataFrame) -> pd.DataFrame:
    sites, trim = evidence.sites, evidence.config.lmoments.trim
    if len(series) and evidence.sample_moments != Estimator():
        mixed = evidence.config.lmoments.zero_flows == "mixed"
        sites = sites[["site_id"]].merge(summarize_sites(series, Estimator(), mixed))
    elif series.empty and any(trim):  # all that can be had are those of the GEV with the trimmed ones
        given = zip(
            sites["l1"], sites["l1"] * sites["t"], sites["t3"].clip(*skewness_limits(trim)), strict=True
        )
        l1, l2, t3 = np.array([from_lmoments("gev", row, trim).lmoments(3) for row in given]).T
        l1 = np.maximum(l1, l2 / LARGEST_L_CV)
        sites = sites.assign(l1=l1, t=l2 / l1, t3=t3, t4=np.nan, t5=np.nan)
    return sites[["site_id", "n", "n_zero", *RATIOS]].astype({"n": int, "n_zero": int})


def _histories(sites: pd.DataFrame, floods: pd.DataFrame, thresholds: pd.DataFrame) -> dict[int, History]:
    ids, listed, found = pd.Index(sites["site_id"]), dict(list(floods.groupby("site_id"))), {}
    for site, periods in thresholds.groupby("site_id"):
        own = listed.get(site, floods.iloc[:0])
        start, end, years = (
            part.to_numpy() for part in (periods["start_year"], periods["end_year"], own["year"])
        )
        quiet = end - start + 1 - ((years >= start[:, None]) & (years <= end[:, None])).sum(axis=1)
        found[ids.get_loc(site)] = History(
            own["lower"].to_numpy(), own["upper"].to_numpy(), periods["lower"].to_numpy(), quiet
        )
    return found
