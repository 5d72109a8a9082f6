"""The estimator `threshold`."""

import numpy as np
import pandas as pd

from regfreq.errors import InputError
from regfreq.estimators.evidence import Estimates, Evidence
from regfreq.estimators.shared.periods import reference_period
from regfreq.estimators.threshold import tables
from regfreq.estimators.threshold.exceedances import Floods
from regfreq.estimators.threshold.network import Bounding, Group, NetworkFit
from regfreq.estimators.threshold.pareto import SHAPES
from regfreq.estimators.threshold.series import Series, site_series

_METHOD = "threshold"
_OTHER_RATES = (0.5, 0.75, 1.5, 2, 3)  # times `peaks_per_year`
_FEW_PEAKS = 0.75  # of the rate asked for
_NAMED = 10


def check(evidence: Evidence) -> None:
    if evidence.daily.empty and evidence.bounds:  # a half of the years may lack one in validation
        raise InputError(
            "threshold.enabled: peaks over a threshold need a daily or finer series, and the records hold "
            "none. Give daily values in records.path, or turn threshold.enabled off."
        )


def estimate(evidence: Evidence) -> Estimates:
    check(evidence)
    config, periods = evidence.config, evidence.periods
    series, floods, lacking = _picked(evidence)
    groups, rate = _groups(evidence), config.threshold.peaks_per_year
    fit = NetworkFit(floods, groups, rate)
    sites = list(fit.places)
    missing = [(site, _METHOD, reason) for site, reason in (lacking | fit.reasons).items()]
    if not evidence.bounds:
        found = np.reshape([fit.floods(site, periods) for site in sites], (-1, len(periods)))
        return Estimates(evidence.rows(sites, _METHOD, "gpa", found), missing)

    bounding = Bounding(config.confidence, config.bounds.nsim, config.seed)
    bounded = [fit.bounded(site, periods, bounding) for site in sites]
    rows = evidence.rows(sites, _METHOD, "gpa", np.reshape(bounded, (-1, 3, len(periods))).swapaxes(0, 1))
    others = [NetworkFit(floods, groups, rate * factor) for factor in _OTHER_RATES]
    shown = reference_period(periods)
    made = {
        "peaks": tables.peak_table(fit, series),
        "threshold_sites": tables.site_table(fit),
        "threshold_regions": tables.region_table(fit, config.tests.nsim, config.seed),
        "threshold_sensitivity": tables.sensitivity_table(others, fit, shown, bounding),
        "hydrographs": tables.hydrograph_table(series),
    }
    return Estimates(rows, missing, made, _notes(fit, made, rate, periods))


def _picked(evidence: Evidence) -> tuple[dict[str, Series], dict[str, Floods], dict[str, str]]:
    """The series and peaks of the sites in use, and why the others have none."""
    maxima = evidence.series[evidence.series["site_id"].isin(evidence.sites["site_id"])]
    found = dict(site_series(evidence.daily, maxima, evidence.config.records.mean_days))
    series = {site: one for site, one in found.items() if isinstance(one, Series)}
    rule = evidence.config.threshold.separation_days, evidence.config.threshold.trough
    floods = {site: Floods.of(one, *rule) for site, one in series.items()}
    return series, floods, {site: reason for site, reason in found.items() if isinstance(reason, str)}


def _groups(evidence: Evidence) -> dict[str, Group]:
    targets = evidence.sites.groupby("region")["site_id"].agg(list)
    return {one["region"]: Group(one["members"], targets.get(one["region"], [])) for one in evidence.regions}


def _notes(fit: NetworkFit, made: dict[str, pd.DataFrame], rate: float, periods: np.ndarray) -> list[str]:
    sites, regions = made["threshold_sites"], made["threshold_regions"]
    cases = {
        f"sites with too few independent peaks for {rate:g} a year": sites["site_id"][
            sites["rate"] < _FEW_PEAKS * rate
        ],
        "sites whose commonest floods lie under the threshold, and are read from their annual maxima": [
            site for site in sites["site_id"] if np.isnan(fit.fitted(site, periods)).any()
        ],
        "sites whose excesses are discordant": sites["site_id"][sites["discordant"]],
        "regions whose excesses are definitely heterogeneous": regions["region"][regions["h1"] >= 2],
        f"regions whose k is held at its limit of {-SHAPES[0]:g}": regions["region"][
            regions["k"] >= -SHAPES[0]
        ],
    }
    return [f"{case}: {_listed(list(names))}" for case, names in cases.items() if len(names)]


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")
