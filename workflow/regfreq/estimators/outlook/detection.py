"""Whether a network shows regional change: a test that is cheap enough for every study."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr

from regfreq.estimators.outlook.layers import members
from regfreq.estimators.outlook.panel import Panel, log_floods, suspects
from regfreq.estimators.outlook.series import Fit, RatioPosterior, Series

_NETWORK_SHARE = 0.6  # of the false alarms; the regions divide the rest, by Bonferroni's rule
_FEWEST_SITES = 2  # one site's trend is not regional, and screening tests it
_SERIES_FOR_RATIOS = 30


@dataclass(frozen=True)
class Finding:
    region: int | None  # None for the whole network
    slope: float
    p_value: float  # allowing for the number of tests


def regional_change(series: pd.DataFrame, sites: pd.DataFrame) -> str:
    """One sentence if the floods of the network or of a region change beyond chance, and otherwise ''.

    `series` has `site_id, year, value`, and `sites` has `site_id, region` of the gauges in use.
    """
    years, logs = log_floods(series, sites["site_id"])
    gauged = np.isfinite(logs).any(axis=0)
    if gauged.sum() < _FEWEST_SITES:
        return ""
    regions, names = pd.factorize(sites["region"].fillna("")[gauged])
    panel = Panel.of(years, logs[:, gauged], years.astype(float), suspects(sites)[gauged])
    changes = clear_changes(panel, regions)
    if not changes:
        return ""
    found = changes[0]
    where = "across the network" if found.region is None else f"in region {names[found.region]}"
    return (
        f"Annual maxima {where} have {'risen' if found.slope > 0 else 'fallen'} by about "
        f"{abs(np.expm1(10 * found.slope)):.1%} a decade, which is beyond chance even though sites share "
        "their wet years."
    )


def clear_changes(panel: Panel, regions: np.ndarray, level: float = 0.05) -> list[Finding]:
    """The slopes that are beyond chance: the network's first, and then the regions' from the clearest."""
    weights, found = panel.weights(), []
    groups = [
        own for own in members(regions) if _FEWEST_SITES <= panel.trusted[own].sum() < panel.trusted.sum()
    ]
    means = {int(regions[own[0]]): panel.sites(own).mean(weights[:, own]) for own in groups}
    regional: dict[int | None, Series] = {region: series for region, series in means.items() if series}
    if whole := panel.mean(weights):
        found += _tested({None: whole}, _NETWORK_SHARE if regional else 1.0)
    found += sorted(_tested(regional, 1 - _NETWORK_SHARE), key=lambda finding: finding.p_value)
    return [finding for finding in found if finding.p_value < level]


def _tested(group: dict[int | None, Series], share: float) -> list[Finding]:
    ratios, found = RatioPosterior.of(list(group.values()), _SERIES_FOR_RATIOS).expected(), []
    for region, series in group.items():
        fit = Fit(series, ratios)
        slope, variance = fit.slope(shrunk=False)
        p_value = 2 * stdtr(fit.freedom, -abs(slope) / np.sqrt(variance))
        found.append(Finding(region, slope, p_value * len(group) / share))
    return found
