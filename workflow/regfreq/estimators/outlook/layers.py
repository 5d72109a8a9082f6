"""Change in three layers that add up: the network's, each region's departure from it, and each site's."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from regfreq.estimators.outlook.panel import Panel
from regfreq.estimators.outlook.series import Fit, RatioPosterior, Series

NETWORK, REGION, SITE = range(3)


@dataclass(frozen=True)
class Part:
    layer: int
    sites: np.ndarray
    series: Series
    ratios: RatioPosterior


@dataclass(frozen=True)
class Shift:
    """How each site's log floods in the years ahead differ from those of its record."""

    mean: np.ndarray
    doubt: np.ndarray  # the variance of that mean
    ahead: np.ndarray  # the variance that trend and swings make among the years ahead
    behind: np.ndarray  # and the variance that they made among the years of the record


def members(regions: np.ndarray) -> list[np.ndarray]:
    """The sites of each integer label."""
    order = np.argsort(regions, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(regions[order])) + 1)


def layers(panel: Panel, regions: np.ndarray, deepest: int = SITE) -> list[Part]:
    """A part that has too few years is left out, and its sites follow the layer above."""
    found: list[list[tuple[np.ndarray, Series]]] = [[], [], []]
    for layer, sites, series in _split(panel, panel.weights(), np.arange(len(regions)), regions, deepest):
        found[layer].append((sites, series))
    parts = []
    for layer, group in enumerate(found):
        ratios = RatioPosterior.of([series for _, series in group])
        parts += [Part(layer, sites, series, ratios) for sites, series in group]
    return parts


def trend_lines(parts: list[Part], sites: int) -> tuple[np.ndarray, np.ndarray]:
    """Layers x (slope, variance) x sites, and the variance that swings give each site's level.

    Each layer is added to those above. The network's slope is not shrunk.
    """
    slopes, level = np.zeros((SITE + 1, 2, sites)), np.zeros(sites)
    for part in parts:
        fit = Fit(part.series, part.ratios.likeliest())
        slopes[part.layer][:, part.sites] = np.array(fit.slope(shrunk=part.layer != NETWORK))[:, None]
        level[part.sites] += fit.level_variance()
    return slopes.cumsum(axis=0), level


def shift_ahead(panel: Panel, parts: list[Part], years: np.ndarray, covariate: np.ndarray) -> Shift:
    """`years` are the panel's and then those ahead, and `covariate` has a value for each."""
    past, count = panel.present.shape
    paths, (doubt, ahead, behind) = np.zeros((len(years), count)), np.zeros((3, count))
    own = panel.present / panel.present.sum(axis=0)
    for part in parts:
        gauged = np.flatnonzero(panel.present[:, part.sites].any(axis=1))
        rows, last = np.concatenate([gauged, np.arange(past, len(years))]), len(gauged)
        mean, covariance = Fit(part.series, part.ratios.expected()).path(years[rows], covariate[rows])
        paths[np.ix_(rows, part.sites)] += mean[:, None]
        shares, variances = own[np.ix_(gauged, part.sites)], covariance.diagonal()
        of_record = (shares * (covariance[:last, :last] @ shares)).sum(axis=0)
        of_horizon = covariance[last:, last:].mean()
        doubt[part.sites] += of_horizon + of_record - 2 * covariance[last:, :last].mean(axis=0) @ shares
        ahead[part.sites] += variances[last:].mean() - of_horizon
        behind[part.sites] += variances[:last] @ shares - of_record
    paths -= (own * paths[:past]).sum(axis=0)
    return Shift(
        paths[past:].mean(axis=0),
        doubt,
        ahead + paths[past:].var(axis=0),
        behind + (own * paths[:past] ** 2).sum(axis=0),
    )


def _split(
    panel: Panel,
    weights: np.ndarray,
    sites: np.ndarray,
    regions: np.ndarray,
    deepest: int,
    layer: int = NETWORK,
    room: np.ndarray | float = 1.0,
) -> Iterator[tuple[int, np.ndarray, Series]]:
    series = panel.mean(weights, room)
    if series:
        yield layer, sites, series
    if layer == deepest:
        return
    if series:
        lever = series.covariate - np.average(series.covariate, weights=series.precision)
        slope = (series.precision * lever) @ series.values / max(series.precision @ lever**2, 1e-9)
        panel = panel.without(weights, slope)
    total = weights.sum(axis=1).clip(1e-300)
    for own in members(regions if layer == NETWORK else np.arange(len(sites))):
        others = 1 - weights[:, own].sum(axis=1) / total
        yield from _split(
            panel.sites(own), weights[:, own], sites[own], regions[own], deepest, layer + 1, others
        )
