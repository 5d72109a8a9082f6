"""Bulletin 17C at every gauge of a study."""

import numpy as np
import pandas as pd

from regfreq.estimators.bulletin_17c.fits import Fits
from regfreq.estimators.bulletin_17c.regional_skew import FEWEST_GAUGES, regional_skew, skew_correlation
from regfreq.estimators.bulletin_17c.samples import low_outlier_thresholds
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.shared.intervals import around
from regfreq.history.censored import censored_records

_METHOD = "bulletin_17c"
_TABLE = ["site_id", "gauged_peaks", "historical_peaks", "years", "zeros", "low_outliers"]
_TABLE += ["low_outlier_threshold", "mean", "sd", "skew", "station_skew", "station_skew_error"]
_TABLE += ["regional_skew", "regional_skew_error", "attention", "reason"]


def estimate(evidence: Evidence) -> Estimates:
    ids = pd.Index(evidence.sites["site_id"])
    peaks, thresholds = _records(evidence, ids)
    fits = Fits.at_stations(peaks, thresholds, low_outlier_thresholds(peaks, len(ids)))
    skew, error, note = _regional(evidence, fits, ids)
    if np.isfinite(skew):
        fits = fits.weighted(skew, error)

    floods = fits.floods(evidence.periods)
    if evidence.bounds:
        floods = around(floods, fits.limits(evidence.periods, evidence.config.confidence))
    table = fits.table.assign(site_id=ids, regional_skew=skew, regional_skew_error=error)
    table["attention"] = _attention(table, peaks, evidence.history)
    if not len(evidence.series):
        table["reason"] = "Bulletin 17C needs the annual peaks, and only their L-moments are given"
    unfitted = table[table["reason"] != ""]
    return Estimates(
        evidence.rows(ids[fits.fitted.index], _METHOD, "lp3", floods),
        [(site, _METHOD, why) for site, why in zip(unfitted["site_id"], unfitted["reason"], strict=True)],
        {_METHOD: table[_TABLE]},
        [note],
    )


def _records(evidence: Evidence, ids: pd.Index) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The analysed series with its flags, and its history unless it was detrended."""
    series = evidence.series[evidence.series["site_id"].isin(ids)]
    flags = evidence.records[["site_id", "year", "flags"]]
    maxima = series[["site_id", "year", "value"]].merge(flags, how="left", on=["site_id", "year"])
    detrended = ids[evidence.sites["flags"].str.contains("detrended")]
    history = evidence.history[~evidence.history["site_id"].isin(detrended)]
    peaks, thresholds = censored_records(maxima.assign(value=maxima["value"].clip(0)), history)
    return peaks.assign(site=ids.get_indexer(peaks["site_id"])), thresholds.assign(
        site=ids.get_indexer(thresholds["site_id"])
    )


def _regional(evidence: Evidence, fits: Fits, ids: pd.Index) -> tuple[float, float, str]:
    """The regional skew and its standard error, or NaN for none, and a note that says where it is from."""
    settings, fitted = evidence.config.bulletin_17c, fits.fitted
    alone = "Bulletin 17C uses each gauge's own skew"
    if settings.regional_skew == "none":
        return np.nan, np.nan, f"{alone}, as bulletin_17c.regional_skew is none."
    if settings.regional_skew != "auto" and settings.skew_error is not None:
        skew, error, source = settings.regional_skew, settings.skew_error, "as the configuration gives it"
    elif len(fitted) < FEWEST_GAUGES:
        return (
            np.nan,
            np.nan,
            f"{alone}: a regional skew needs {FEWEST_GAUGES} fitted gauges, not {len(fitted)}.",
        )
    else:
        correlation = skew_correlation(evidence.series[evidence.series["site_id"].isin(ids[fitted.index])])
        years = fitted[["gauged_peaks", "historical_peaks"]].to_numpy().sum(axis=1)
        skew, error = regional_skew(fitted["station_skew"].to_numpy(), years, correlation)
        source = f"from the study's {len(fitted):,} fitted gauges"
    note = f"Bulletin 17C weights in a regional skew of {skew:.3f} (standard error {error:.3f}), {source}."
    return skew, error, note


def _attention(table: pd.DataFrame, peaks: pd.DataFrame, history: pd.DataFrame) -> list[str]:
    largest = peaks.groupby("site")["lower"].max().reindex(table.index)
    with np.errstate(over="ignore"):
        bound = 10 ** (table["mean"] - 2 * table["sd"] / table["skew"].where(table["skew"] < 0))
    unused = history[history["reason"] != ""].groupby("site_id")["reason"].first()
    findings = {
        "over half of the peaks are zeros or low outliers": 2 * table["low_outliers"] > table["gauged_peaks"],
        "a recorded flood is above the curve's upper bound": largest > bound,
    }
    found = [[finding if holds else "" for holds in sites] for finding, sites in findings.items()]
    found.append(
        [f"its history is left out: {unused[site]}" if site in unused else "" for site in table["site_id"]]
    )
    return ["; ".join(filter(None, of_site)) for of_site in zip(*found, strict=True)]
