"""The tables that show how the estimate came about."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from regfreq.errors import FitError
from regfreq.estimators.threshold.network import Bounding, NetworkFit
from regfreq.estimators.threshold.picking import DAY
from regfreq.estimators.threshold.series import Series, firsts_of
from regfreq.homogeneity.discordancy import critical_discordancy, discordancy
from regfreq.homogeneity.measures import examine
from regfreq.homogeneity.pool import Pool, site_weights
from regfreq.simulation.moments import Estimator
from regfreq.simulation.streams import stream

_HYDROGRAPH_STEPS = 300
_TIME = "datetime64[s]"
_SITES = {"site_id": str, "region": str, "years": float, "dry_years": int, "peaks": int}
_SITES |= dict.fromkeys(
    ["threshold", "rate", "fitted_rate", "alpha", "k", "t", "t3", "t4", "discordancy"], float
)
_REGIONS = {"region": str, "sites": int, "peaks": int}
_REGIONS |= dict.fromkeys(["k", "clustering", "correlation", "h1", "h2", "h3"], float)
_SENSITIVITY = {"site_id": str, "peaks_per_year": float, "chosen": bool}
_SENSITIVITY |= dict.fromkeys(["threshold", "return_period", "quantile", "lower", "upper"], float)


def peak_table(fit: NetworkFit, series: Mapping[str, Series]) -> pd.DataFrame:
    parts = {site: series[site].rows(peaks.rows) for site, peaks in fit.peaks.items()}
    rows = [(site, one.seconds.astype(_TIME), one.values) for site, one in parts.items()]
    return _stacked(rows, {"date": _TIME, "value": float})


def hydrograph_table(series: Mapping[str, Series]) -> pd.DataFrame:
    """The range of each site's values in a few hundred spans of whole days. A gap has no row."""
    rows = []
    for site, one in series.items():
        day = one.seconds // DAY
        step = (day - day[0]) // ((day[-1] - day[0]) // _HYDROGRAPH_STEPS + 1)
        firsts = firsts_of(step)
        days = day[firsts], np.maximum.reduceat(day, firsts)
        ranges = np.minimum.reduceat(one.values, firsts), np.maximum.reduceat(one.values, firsts)
        rows.append((site, *(edge.astype("datetime64[D]") for edge in days), *ranges))
    return _stacked(rows, {"first_day": _TIME, "last_day": _TIME, "low": float, "high": float})


def site_table(fit: NetworkFit) -> pd.DataFrame:
    pools = {name: _pool(fit, members) for name, (members, _) in fit.regions.items()}
    distances, rows = {name: discordancy(pool.ratios) for name, pool in pools.items()}, []
    for site, (name, place) in sorted(fit.places.items()):
        peaks, region = fit.peaks[site], fit.regions[name][1]
        count = len(peaks.excesses)
        seen = (site, name, count / peaks.rate, fit.dry_years(site), count, peaks.threshold, peaks.rate)
        ratios = (*pools[name].ratios[place, :3], distances[name][place])
        rows.append((*seen, *region.parameters(place), -region.xi, *ratios))
    table = _typed(rows, _SITES)
    critical = [critical_discordancy(len(pools[name].ids)) for name in table["region"]]
    return table.assign(discordant=table["discordancy"] > np.array(critical, float))


def region_table(fit: NetworkFit, nsim: int, seed: int) -> pd.DataFrame:
    rows = []
    for name, (members, region) in fit.regions.items():
        pool = _pool(fit, members)
        try:
            h = examine(pool, nsim, stream(seed, "excesses", name)).h
        except FitError:  # nothing can be simulated with these ratios
            h = (np.nan,) * 3
        correlation = region.correlation[0, 0] if len(members) > 1 else np.nan
        rows.append((name, len(members), pool.n.sum(), -region.xi, region.clustering, correlation, *h))
    return _typed(rows, _REGIONS)


def sensitivity_table(
    fits: Sequence[NetworkFit], chosen: NetworkFit, period: float, bounding: Bounding
) -> pd.DataFrame:
    """One flood of each site, with the whole network's thresholds set lower and higher."""
    rows, periods = [], np.array([period])
    for site in sorted(chosen.places):
        by_threshold = {fit.peaks[site].threshold: fit for fit in (*fits, chosen) if site in fit.places}
        for threshold, fit in sorted(by_threshold.items(), reverse=True):
            flood = fit.bounded(site, periods, bounding)[:, 0]
            rows.append((site, fit.peaks[site].rate, fit is chosen, threshold, period, *flood))
    return _typed(rows, _SENSITIVITY)


def _pool(fit: NetworkFit, members: list[str]) -> Pool:
    counts = np.array([len(fit.peaks[site].excesses) for site in members])
    l1, l2, t3, t4 = np.array([fit.profiles[site].lmoments for site in members]).T
    ratios = np.column_stack([l2 / l1, t3, t4, np.full(len(members), np.nan)])
    return Pool(members, counts, ratios, site_weights(counts), Estimator())


def _typed(rows: list[tuple], types: Mapping[str, type]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _stacked(sites: list[tuple], types: Mapping[str, type | str]) -> pd.DataFrame:
    """From a site's id and its columns, for each site."""
    ids = np.repeat(np.array([site[0] for site in sites], object), [len(site[1]) for site in sites])
    columns = {
        name: np.concatenate([np.empty(0, kind), *(site[at] for site in sites)])
        for at, (name, kind) in enumerate(types.items(), 1)
    }
    return pd.DataFrame({"site_id": pd.array(ids, dtype=str), **columns})
