"""Records as flow intervals and perception thresholds (England and others 2018, Bulletin 17C, appendix 3)."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from regfreq.history.periods import check_years

_PEAKS = {"site_id": str, "year": "int64", "lower": float, "upper": float, "historical": bool}
_THRESHOLDS = {"site_id": str, "start_year": "int64", "end_year": "int64", "lower": float, "upper": float}
_USGS_SITE = r"(?:USGS[-_ ]?)?\d{8,15}(?:\.\d\d)?"
_USGS_CODES = r"(?:(?:[1-9A-Z]|B[dm])(?:;|$))*"


class CensoredRecords(NamedTuple):
    # site_id, year, lower, upper, historical. An exact peak has lower == upper; an open end is 0 or inf.
    peaks: pd.DataFrame
    # site_id, start_year, end_year, lower, upper. A year in a period with no peak lay below `lower`.
    # The periods of a site do not overlap, and hold no gauged year.
    thresholds: pd.DataFrame


def censored_records(maxima: pd.DataFrame, history: pd.DataFrame) -> CensoredRecords:
    """From `site_id, year, value, flags` and the rows of `history_periods` whose `reason` is ''.

    History counts only at the sites of `maxima`. A listed flood whose year is gauged is not counted twice.
    """
    history = history[(history["reason"] == "") & history["site_id"].isin(maxima["site_id"])]
    check_years(history, "historical.path", maxima["year"].max())
    below, above = _limits(maxima)
    gauged = maxima[["site_id", "year"]].assign(
        lower=maxima["value"].mask(below, 0.0), upper=maxima["value"].mask(above, np.inf), historical=False
    )
    floods = history[history["year"].notna() & ~history["gauged"]]
    old = floods[["site_id", "year"]].assign(
        lower=floods["value"].fillna(floods["threshold"]),
        upper=floods["value"].fillna(np.inf),
        historical=True,
    )
    peaks = pd.concat([gauged.astype(_PEAKS), old.astype(_PEAKS)]).drop_duplicates(["site_id", "year"])
    return CensoredRecords(
        peaks.sort_values(["site_id", "year"], ignore_index=True), _periods(maxima, history)
    )


def ungauged_stretches(start: float, end: float, gauged: Iterable[float]) -> list[tuple[float, float]]:
    """The first and last year of each part of a period that lies between gauged years."""
    cuts = [start - 1, *sorted(year for year in gauged if start <= year <= end), end + 1]
    return [(before + 1, after - 1) for before, after in pairwise(cuts) if after - before > 1]


def _limits(maxima: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Which values are upper limits (code 4, or written with <), and which lower limits (code 8, or >)."""
    which, cells = pd.factorize(maxima["flags"].fillna("") if "flags" in maxima else np.full(len(maxima), ""))

    def flagged(flag: str) -> np.ndarray:
        return np.array([flag in str(cell).split(";") for cell in cells], bool)[which]

    below, above = flagged("4"), flagged("8")
    if (below | above).any():
        coded = _has_peak_codes(maxima)
        below, above = below & coded, above & coded
    below, above = below | flagged("less than"), above | flagged("greater than")
    return below & ~above, above & ~below


def _has_peak_codes(maxima: pd.DataFrame) -> np.ndarray:
    """Other agencies grade quality with the same digits, but on every row, and under other site numbers."""
    site, flags = maxima["site_id"].astype(str), maxima["flags"].fillna("").astype(str)
    fits = (site.str.fullmatch(_USGS_SITE) & flags.str.fullmatch(_USGS_CODES)).groupby(site).transform("all")
    return fits.to_numpy(bool) & (not flags[fits].str.fullmatch(r"\d").all())


def _periods(maxima: pd.DataFrame, history: pd.DataFrame) -> pd.DataFrame:
    gauged = maxima[maxima["site_id"].isin(history["site_id"])].groupby("site_id")["year"].agg(list)
    rows = []
    for site, floods in history.groupby("site_id"):
        start, end, threshold = floods[["start_year", "end_year", "threshold"]].iloc[0]
        stretches = ungauged_stretches(start, end, gauged[site])
        outside = floods.loc[~floods["gauged"] & ((floods["year"] < start) | (floods["year"] > end)), "year"]
        stretches += [(year, year) for year in outside]
        rows += [(site, first, last, threshold, np.inf) for first, last in sorted(stretches)]
    return pd.DataFrame(rows, columns=list(_THRESHOLDS)).astype(_THRESHOLDS)
