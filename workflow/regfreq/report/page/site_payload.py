"""Each site's facts, record and estimates, for the page's scripts."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.report.geography import Extent
from regfreq.report.observations import Observations, Record
from regfreq.report.page.plain import numbers, records
from regfreq.report.view import View, flags_in

_SHARED = ["site_id", "name", "status", "reason", "region", "flags", "lon", "lat"]
_GAUGED = ["n", "n_zero", "first_year", "last_year", "t", "t3", "t4", "discordancy", "missing_features"]
_TRENDS = ["mk_p", "sen_slope", "pettitt_p", "pettitt_year"]
_FLOODS = ["quantile", "lower", "upper"]


def sites_payload(results: View, extent: Extent | None) -> list[dict[str, Any]]:
    """The gauges, then the ungauged sites."""
    gauges = (
        results.sites[_SHARED + _GAUGED]
        .assign(ungauged=False, record_index=results.index_floods)
        .join(results["trends"].set_index("site_id")[_TRENDS])
        .join(results.reference_floods[["index_flood", "growth_factor"]])
    )
    ungauged = results["ungauged"][[*_SHARED, "index_flood", "lower", "upper", "outside_range"]]
    sites = [site for table in (gauges, ungauged.assign(ungauged=True)) for site in _placed(table, extent)]
    observations, estimates = Observations(results), _estimates(results)
    missing: dict[str, dict[str, str]] = {}
    for name, method, reason in results["missing_estimates"][["site_id", "method", "reason"]].to_numpy():
        missing.setdefault(name, {})[method] = reason
    for site in sites:
        name = site["site_id"]
        record, own = observations.record(name), estimates.get(name, {})
        of_floods = [text for estimate in own.values() for text in estimate["flags"]]
        site["flags"] = flags_in(";".join([site["flags"], *of_floods]))
        site |= {"record": record and _record(record), "estimates": own, "missing": missing.get(name, {})}
    return sites


def _placed(table: pd.DataFrame, extent: Extent | None) -> list[dict[str, Any]]:
    return records(table.assign(x=extent.unwrapped(table["lon"]) if extent else np.nan))


def _estimates(results: View) -> dict[str, dict[str, Any]]:
    """By site and method, lists over the return periods. `flags` has one entry where all are the same."""
    table = results["estimates"]
    floods, periods = table[_FLOODS].to_numpy(float), table["return_period"].to_numpy(float)
    families, flags = table["distribution"].to_numpy(object), table["flags"].to_numpy(object)
    groups = table.groupby(["site_id", "method"]).indices
    found: dict[str, dict[str, Any]] = {}
    for (site, method), rows in sorted(groups.items(), key=lambda group: group[1][0]):
        if not np.array_equal(periods[rows], results.periods):
            raise RuntimeError(f"estimates.csv and quantiles.csv differ in their return periods at {site}")
        texts = flags[rows].tolist()
        found.setdefault(site, {})[method] = {
            "distribution": families[rows[0]],
            "flags": texts if len(set(texts)) > 1 else texts[:1],
            **dict(zip(_FLOODS, numbers(floods[rows].T), strict=True)),
        }
    return found


def _record(record: Record) -> dict[str, Any]:
    """Leaves out what the scripts can tell: analysed values that are as read, and plain ranks."""
    plain: dict[str, Any] = {"years": record.years.tolist(), "values": numbers(record.values)}
    history = record.history
    if record.trend:
        plain["trend"] = numbers(record.trend)
    if not np.array_equal(record.values, record.analysed):
        plain["analysed"] = numbers(record.analysed)
    if history.gauged_periods is not None:
        plain["periods"] = numbers(history.gauged_periods, 5)
    if len(history.years) or history.gauged_periods is not None:
        plain["history"] = {
            "years": history.years.tolist(),
            "values": numbers(history.values),
            "periods": numbers(history.periods, 5),
            "unused_because": history.unused_because,
        }
    return plain
