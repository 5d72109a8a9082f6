"""The floods under the conditions of given years, and the slopes behind them."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from regfreq.config.schema import Config
from regfreq.estimators.outlook.curves import Curves
from regfreq.estimators.outlook.layers import NETWORK, REGION, SITE, members
from regfreq.estimators.outlook.model import Change
from regfreq.estimators.outlook.stationary import Stationary

FLOOD_COLUMNS = ["site_id", "year", "return_period", "quantile", "lower", "upper"]
FLOOD_COLUMNS += ["extrapolated", "design_life", "risk"]
SLOPE_COLUMNS = ["scope", "region", "site_id", "sites", "per", "percent", "standard_error", "lower", "upper"]
SLOPE_COLUMNS += ["spread_percent", "spread_standard_error", "significant"]


def _asked_conditions(change: Change, config: Config) -> tuple[np.ndarray, np.ndarray]:
    """The years, and the covariate in each. Only the years that nobody named may continue the covariate."""
    if config.change.years:
        years = np.array(config.change.years)
        return years, change.conditions.named(years)
    years = change.years[-1] + np.array([0, config.change.horizon])
    return years, change.conditions.continued(years)[0]


def changing_floods(change: Change, base: Stationary, config: Config) -> pd.DataFrame:
    (years, covariate), periods = _asked_conditions(change, config), np.array(config.return_periods)
    central, table = base.central
    curves, life = Curves(table), np.arange(config.report.design_life)
    move = change.under(covariate).with_ungauged(base.gauges_like)
    quantile = curves.moved(central[0], move)
    lower, upper = np.maximum.accumulate(curves.bounds(central, move, config.confidence), axis=-1)
    lives = (change.under(change.conditions.continued(year + life)[0]) for year in years)
    risk = [curves.risk(central[0], periods, one.with_ungauged(base.gauges_like)) for one in lives]
    outside = (covariate < change.covariate.min()) | (covariate > change.covariate.max())
    columns = (quantile, lower, upper, outside[:, None], np.array(len(life)), np.stack(risk, axis=1))
    keys = pd.MultiIndex.from_product([base.site_ids, years, periods], names=FLOOD_COLUMNS[:3]).to_frame(
        False
    )
    return keys.assign(**{
        name: np.broadcast_to(values, quantile.shape).ravel()
        for name, values in zip(FLOOD_COLUMNS[3:], columns, strict=True)
    })  # fmt: skip


def change_slopes(change: Change, site_ids: pd.Series, names: np.ndarray, config: Config) -> pd.DataFrame:
    """`names` are those of the regions, by their integer labels."""
    covariate, regions = config.change.covariate, members(change.regions)
    per, step = (
        (f"unit of {covariate.column or 'the covariate'}", change.scale) if covariate else ("decade", 10)
    )
    clear = {finding.region for finding in change.findings()}
    if len(regions) == 1 and None in clear:
        clear.add(0)
    rows = [("network", "", "", len(site_ids), None in clear, NETWORK, 0)]
    rows += [
        ("region", names[at], "", len(own), at in clear, REGION, own[0]) for at, own in enumerate(regions)
    ]
    table = pd.DataFrame(
        rows
        + [("site", names[change.regions[at]], site, 1, None, SITE, at) for at, site in enumerate(site_ids)],
        columns=[*SLOPE_COLUMNS[:4], "significant", "layer", "gauge"],
    )
    (slope, variance), (spread, spread_variance) = (
        (both[table["layer"], :, table["gauge"]] * [step, step**2]).T
        for both in (change.slopes, change.spread_slopes)
    )
    reach = ndtri((1 + config.confidence) / 2) * np.sqrt(variance)
    return table.astype({"significant": "boolean"}).assign(
        per=per,
        percent=100 * np.expm1(slope),
        standard_error=100 * np.exp(slope) * np.sqrt(variance),
        lower=100 * np.expm1(slope - reach),
        upper=100 * np.expm1(slope + reach),
        spread_percent=100 * np.expm1(spread),
        spread_standard_error=100 * np.exp(spread) * np.sqrt(spread_variance),
    )[SLOPE_COLUMNS]
