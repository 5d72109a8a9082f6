"""Index floods and design floods at sites with no gauge, and how well that works at the gauges."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import ndtri

from regfreq.estimators.ungauged.regression import IndexRegression, Prediction, require_enough_gauges
from regfreq.gauges.summary import wet_matrix
from regfreq.regions.features import POSITION, Features

_NEIGHBOURS, _MOST_SHARED = 3, 0.9


def informing(sites: pd.DataFrame, features: Features) -> np.ndarray:
    """Which of the gauges in use enter the regression: those that have every feature and are no suspects."""
    return np.isfinite(features.values).all(axis=1) & ~np.asarray(sites.get("suspect", False), bool)


def fitted_regression(
    sites: pd.DataFrame, features: Features, confidence: float, series: pd.DataFrame | None = None
) -> tuple[IndexRegression, pd.DataFrame]:
    """From the informing rows of `site_id, n, n_zero, l1, t`; with the leave-one-out table.

    Without the annual maxima in `series`, the gauges' sampling errors are taken to be independent.
    """
    complete = informing(sites, features)
    sites = sites[complete]
    mean = (sites["l1"] * (1 - sites["n_zero"] / sites["n"])).to_numpy(float)
    cv = np.sqrt(np.pi) * sites["t"].to_numpy(float)  # exact for the normal, and near enough for a weight
    features, variance = features.rows(complete), cv**2 / sites["n"].to_numpy(float)
    require_enough_gauges(features)
    shared = 0.0 if series is None or series.empty else shared_error(wet_matrix(series, sites), features)
    regression = IndexRegression(
        features, np.log(mean), (1 - shared) * variance, shared * np.median(variance)
    )
    predicted, lower, upper = index_floods(regression.leave_one_out(), confidence)
    columns = {"observed": mean, "predicted": predicted, "lower": lower, "upper": upper}
    return regression, pd.DataFrame({"site_id": sites["site_id"].to_numpy(), **columns})


def shared_error(values: np.ndarray, features: Features) -> float:
    """The correlation between the sampling errors of neighbours' means, from years x sites.

    Neighbours saw the same storms, so that share of the error does not average out over them.
    """
    position = np.equal(features.names, POSITION)
    points = features.values[:, position] if position.any() else features.standardized()
    near = KDTree(points).query(points, _NEIGHBOURS + 1)[1][:, 1:]
    anomalies = np.ma.masked_invalid(values).anom(axis=0).filled(0)
    anomalies /= np.linalg.norm(anomalies, axis=0).clip(1e-300)
    return float(np.clip((anomalies[..., None] * anomalies[:, near]).sum(axis=0).mean(), 0, _MOST_SHARED))


def leave_one_out_scores(table: pd.DataFrame) -> dict[str, float]:
    """The factorial standard error, exp(RMSE of the logarithm), and the share of gauges within bounds."""
    errors = np.log(table["predicted"] / table["observed"])
    within = table["observed"].between(table["lower"], table["upper"])
    return {
        "sites": len(table),
        "factorial_error": float(np.exp(np.sqrt((errors**2).mean()))),
        "coverage": float(within.mean()),
    }


def index_floods(prediction: Prediction, confidence: float) -> np.ndarray:
    """(estimate, lower, upper) x sites."""
    return np.exp(prediction.mean + np.outer([0, -1, 1], ndtri((1 + confidence) / 2) * prediction.spread))


def ungauged_floods(index: np.ndarray, growth: np.ndarray) -> np.ndarray:
    """(estimate, lower, upper) x periods, from those of the index flood and of the growth factors.

    The two errors are independent, so on each side their logarithms add in quadrature.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = np.hypot(np.log(index[1:] / index[0])[:, None], np.log(growth[1:] / growth[0]))
        bounds = index[0] * growth[0] * np.exp(spread * [[-1], [1]])
    return np.vstack([index[0] * growth[0], np.where(growth[0] > 0, bounds, index[1:, None] * growth[1:])])


def outside_gauged_range(gauged: Features, targets: Features) -> list[str]:
    """For each target, the features in which it lies beyond every gauge."""
    names = np.array(targets.names)
    return [", ".join(dict.fromkeys(names[row])) for row in beyond_gauges(gauged, targets)]


def beyond_gauges(gauged: Features, targets: Features) -> np.ndarray:
    """Targets x columns. In position, beyond is farther from a gauge than any is from its own nearest."""
    known = gauged.values[np.isfinite(gauged.values).all(axis=1)]
    outside = (targets.values < known.min(axis=0)) | (targets.values > known.max(axis=0))
    if (position := np.equal(targets.names, POSITION)).any():
        tree, placed = KDTree(known[:, position]), np.isfinite(targets.values[:, position]).all(axis=1)
        widest_gap = tree.query(known[:, position], k=2)[0].max()
        gaps = tree.query(targets.values[np.ix_(placed, position)])[0]
        outside[np.ix_(placed, position)] = (gaps > widest_gap)[:, None]
    return outside
