"""The outlook: the flow whose average yearly chance of being exceeded over the years ahead is 1/T."""

import numpy as np
import pandas as pd

from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.outlook import tables
from regfreq.estimators.outlook.conditions import RECENT_YEARS, Conditions
from regfreq.estimators.outlook.curves import Curves
from regfreq.estimators.outlook.model import Change
from regfreq.estimators.outlook.panel import log_floods, suspects
from regfreq.estimators.outlook.series import FEWEST_YEARS
from regfreq.estimators.outlook.stationary import Stationary
from regfreq.estimators.shared.intervals import around

_METHOD = "outlook"
_FAR = 1.5  # times the stationary flood, or its inverse


def estimate(evidence: Evidence) -> Estimates:
    config, ids = evidence.config, evidence.sites["site_id"]
    years, fitted = log_floods(evidence.series, ids)
    if len(years) < FEWEST_YEARS:
        reason = f"it needs yearly records that cover at least {FEWEST_YEARS} years"
        columns = {"changing_floods": tables.FLOOD_COLUMNS, "change_slopes": tables.SLOPE_COLUMNS}
        empty = {name: pd.DataFrame(columns=own) for name, own in columns.items()}
        return Estimates(
            evidence.rows([], "", "", np.empty(0)), [(site, _METHOD, reason) for site in ids], empty
        )

    # Detrending hides the trend from the series, so it is measured on the same years as they were gauged.
    gauged = evidence.series[["site_id", "year"]].merge(evidence.records[["site_id", "year", "value"]])
    regions, names = pd.factorize(evidence.partition)
    change = Change(
        years, log_floods(gauged, ids)[1], fitted, regions, _conditions(evidence), suspects(evidence.sites)
    )
    base = Stationary(evidence)
    move = change.ahead(config.change.horizon).with_ungauged(base.gauges_like)
    recommended, table = base.predictive()
    floods = Curves(table).moved(recommended, move)[:, 0]
    if evidence.bounds:
        central, table = base.central
        floods = around(floods, Curves(table).bounds(central, move, config.confidence)[:, :, 0])
    rows = evidence.rows(base.site_ids, _METHOD, "", floods).assign(distribution=base.rows["distribution"])
    missing = [(site, _METHOD, reason) for site, _, reason in base.missing]
    if not evidence.bounds:
        return Estimates(rows, missing)

    labels = np.array(["all"]) if evidence.groups["pooling_groups"] else names
    found = {
        "changing_floods": tables.changing_floods(change, base, config),
        "change_slopes": tables.change_slopes(change, ids, labels, config),
    }
    far = base.site_ids[np.abs(move.shift[:, 0]) > np.log(_FAR)].tolist()
    return Estimates(rows, missing, found, _notes(evidence, change, far))


def check(evidence: Evidence) -> None:
    """Raises what `estimate` would, without its fit."""
    years, conditions = log_floods(evidence.series, evidence.sites["site_id"])[0], _conditions(evidence)
    if len(years) >= FEWEST_YEARS:
        conditions.of_record(years)
        conditions.named(np.array(evidence.config.change.years, int))


def _conditions(evidence: Evidence) -> Conditions:
    settings = evidence.config.change.covariate
    if settings is None:
        return Conditions()
    source = f"change.covariate: {settings.path.name}" + (
        f", column {settings.column}," if settings.column else ""
    )
    return Conditions(evidence.covariate.set_index("year")["value"], source)


def _notes(evidence: Evidence, change: Change, far: list[str]) -> list[str]:
    config, last, covariate = evidence.config, change.years[-1], change.conditions.table
    notes = [
        f"the outlook is for {last + 1} to {last + config.change.horizon}. It extends what the records show, "
        "and is no climate projection"
    ]
    if covariate is not None:
        notes.append(
            f"the covariate follows the line of its last {RECENT_YEARS} years: in the outlook after {last}, "
            f"and in changing_floods after {covariate.index[-1]}, where its file ends"
        )
    if far:
        notes.append(
            f"sites whose floods move over {_FAR}-fold: {len(far)}, such as {', '.join(far[:5])}. "
            "Find the cause, such as a dam or pumping, before you design on that: rare floods may not follow"
        )
    if change.spread_slopes.any():
        notes.append("the spread of the floods changes beyond chance, so the growth curves change too")
    if evidence.tables["sites"]["reason"].str.startswith("trend").any():
        notes.append("screening.trend leaves out the sites with a trend, so the slopes understate change")
    return notes
