"""Each site's facts, record and estimates, for the page's scripts. A list has an entry for each site."""

from typing import Any

import numpy as np
import pandas as pd

from regfreq.errors import InputError
from regfreq.report import wording
from regfreq.report.geography import Extent
from regfreq.report.observations import Observations, Record
from regfreq.report.page import remarks
from regfreq.report.page.option_payload import option_payload
from regfreq.report.page.plain import as_shown, by_site, columns, numbers
from regfreq.report.view import View, flags_in

_PLACE = ["site_id", "name", "lon", "lat"]
_STATUS = ["status", "reason", "region", "flags"]
_GAUGED = ["n", "n_zero", "first_year", "last_year", "t", "t3", "t4", "discordancy", "missing_features"]
_TRENDS = ["mk_p", "sen_slope", "pettitt_p", "pettitt_year"]
_FLOODS = ["quantile", "lower", "upper"]
# With several durations, these stay in estimates.csv: the page would be twice the size.
_ONLY_FOR_ONE_DURATION = ["recommended", "index_flood_selected", "blended", "predictive"]
_ROUNDED = ["t", "t3", "t4", "discordancy", "mk_p", "sen_slope", "pettitt_p", "record_index", "growth_factor"]


def places(results: View, extent: Extent | None) -> dict[str, list]:
    """What no duration changes, of the gauges and then the ungauged sites."""
    tables = [results["sites"].assign(ungauged=False), results["ungauged"].assign(ungauged=True)]
    table = pd.concat([one for one in tables if len(one)]).drop_duplicates("site_id")
    ids, notes = table["site_id"].tolist(), results.config.report.site_notes
    if unknown := sorted(set(notes) - set(ids)):
        raise InputError(f"report.site_notes: there is no site '{unknown[0]}'. Check its id.")
    suspects = results["suspects"].assign(detail=results["suspects"]["detail"].map(results.words.say))
    known: dict[str, dict[str, Any]] = {
        "note": notes,
        "attention": remarks.of_sites(results),
        "suspects": by_site(suspects[["site_id", "year", "detail"]], 6),
        "formula": by_site(results["idf"]) if "idf" in results else {},
    }
    return {
        **columns(
            table[[*_PLACE, "ungauged"]].assign(x=extent.unwrapped(table["lon"]) if extent else np.nan)
        ),
        "features": numbers(table[results.features]),
        **_aligned(known, ids),
    }


def site_results(results: View, ids: list[str]) -> dict[str, list]:
    """Of one duration."""
    gauges = (
        results.sites[_STATUS + _GAUGED]
        .assign(record_index=results.index_floods)
        .join(results["trends"].set_index("site_id")[_TRENDS])
        .join(results.reference_floods[["index_flood", "growth_factor"]])
    )
    ungauged = results["ungauged"].set_index("site_id")[
        [*_STATUS, "index_flood", "lower", "upper", "outside_range"]
    ]
    table = (pd.concat([gauges, ungauged]) if len(ungauged) else gauges).reindex(ids)
    table = table.fillna({"status": "excluded", "reason": "no record of this duration", "flags": ""})
    said = {reason: results.words.say(reason) for reason in table["reason"].unique()}
    table = table.assign(
        reason=table["reason"].map(said), **{name: as_shown(table[name], 5) for name in _ROUNDED}
    )
    observations, raised = Observations(results), _flags_of_estimates(results)
    known: dict[str, dict[str, Any]] = {
        "record": {site: _record(record) for site in ids if (record := observations.record(site))},
        "set_aside": {
            site: [
                {"reason": one.reason, "years": one.years.tolist(), "values": numbers(one.values)}
                for one in aside
            ]
            for site in ids
            if (aside := observations.set_aside(site))
        },
        "design": _design(results),
        "estimates": _estimates(results),
        "missing": _missing(results),
    }
    flags = [flags_in(f"{own};{raised.get(site, '')}") for site, own in table["flags"].items()]
    return {
        **columns(table),
        "flags": [[flag for flag in own if flag not in wording.REGION_FLAGS] for own in flags],
        **_aligned(known | option_payload(results), ids),
    }


def _aligned(known: dict[str, dict[str, Any]], ids: list[str]) -> dict[str, list]:
    return {name: [of.get(site) for site in ids] for name, of in known.items() if of}


def _flags_of_estimates(results: View) -> dict[str, str]:
    flags = results["estimates"][["site_id", "flags"]].drop_duplicates()
    raised: dict[str, str] = {}
    for site, text in zip(flags["site_id"].tolist(), flags["flags"].tolist(), strict=True):
        raised[site] = f"{raised.get(site, '')};{text}"
    return raised


def _over_periods(results: View, table: pd.DataFrame, keys: list[str]) -> tuple[pd.DataFrame, np.ndarray]:
    """The first row of each key, and keys x (quantile, lower, upper) x return periods."""
    group = table.groupby(keys, sort=False).ngroup().to_numpy()
    first = table.drop_duplicates(keys)
    floods = np.full((len(first), len(_FLOODS), len(results.periods)), np.nan)
    floods[group, :, np.searchsorted(results.periods, table["return_period"])] = table[_FLOODS].to_numpy(
        float
    )
    return first, floods


def _design(results: View) -> dict[str, list]:
    """By site: the method, for what the engineer chose it, whether it is borrowed, and the three floods."""
    table = results.design_floods
    first, floods = _over_periods(results, table.assign(borrowed=table.get("borrowed", False)), ["site_id"])
    settings, textbook = results.config.design, {"ungauged": "index_flood_gev"}
    wanted = first["site_id"].map(settings.sites).astype(object).fillna(settings.method).replace(textbook)
    first.loc[first["method"].replace(textbook) != wanted, "chosen_for"] = (
        ""  # another stands in for the choice
    )
    facts = first[["site_id", "method", "chosen_for", "borrowed"]].to_numpy(object).tolist()
    return {site: [*said, *own] for (site, *said), own in zip(facts, numbers(as_shown(floods)), strict=True)}


def _estimates(results: View) -> dict[str, dict[str, list]]:
    """By site and method: the distribution, the flags and the three floods, with the digits of the file.

    The flags have one entry where all are the same. One of several durations has no flags or bounds, and
    fewer digits.
    """
    table = results["estimates"]
    if results.duration:
        table = table[~table["method"].isin(_ONLY_FOR_ONE_DURATION)]
    first, floods = _over_periods(results, table, ["site_id", "method"])
    varying = table.drop_duplicates(["site_id", "method", "flags"])
    varying = table[table["site_id"].isin(varying.loc[varying.duplicated(["site_id", "method"]), "site_id"])]
    flags = varying.groupby(["site_id", "method"])["flags"].agg(list).to_dict()
    facts = first[["site_id", "method", "distribution", "flags"]].fillna("").to_numpy(object).tolist()
    found: dict[str, dict[str, list]] = {}
    for (site, method, family, text), own in zip(
        facts, numbers(as_shown(floods[:, :1]) if results.duration else floods), strict=True
    ):
        raised = [] if results.duration else flags.get((site, method), [text])
        found.setdefault(site, {})[method] = [family, raised, *own]
    return found


def _missing(results: View) -> dict[str, dict[str, str]]:
    table, missing = results["missing_estimates"], dict[str, dict[str, str]]()
    said = {reason: results.words.say(reason) for reason in table["reason"].unique()}
    for site, method, reason in table[["site_id", "method", "reason"]].to_numpy():
        missing.setdefault(site, {})[method] = said[reason]
    return missing


def _record(record: Record) -> dict[str, Any]:
    """Leaves out what the scripts can tell: analysed values that are as read, and plain ranks.

    `runs` holds the first year and the length of each unbroken run of years.
    """
    starts = np.flatnonzero(np.diff(record.years, prepend=record.years[0]) != 1)
    runs = np.column_stack([record.years[starts], np.diff(starts, append=len(record.years))])
    plain: dict[str, Any] = {"runs": runs.tolist(), "values": numbers(record.values)}
    history = record.history
    if record.trend:
        plain["trend"] = [float(f"{end:.4g}") for end in record.trend]
    if not np.array_equal(record.values, record.analysed):
        plain["analysed"] = numbers(as_shown(record.analysed, 6))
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
