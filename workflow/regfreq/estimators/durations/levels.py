"""Each gauge's mean at every duration, from its own records at all of them and from its neighbours'.

The neighbours give the profile of log mean against duration that a site should have. Its true profile
departs from that smoothly, as a Gaussian process over log duration (Rasmussen and Williams 2006), and its
records add sampling errors that durations share. Some sites depart far more than most, so the size of the
departure is a mixture, and a site that is plainly unlike its neighbours keeps its own means.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import logsumexp

from regfreq.estimators.durations.neighbours import neighbour_weights
from regfreq.estimators.durations.panel import fullest_of

_SIZES, _SHARES = np.array([1.0, 2.0, 5.0]), np.array([0.75, 0.2, 0.05])
_PRIOR_SPREAD = np.array([1.5, 0.3, 0.3, 1.5])  # of the parameters of `_departure`
_LEAST_DEPARTURE = 0.05  # at which that prior is centred: two gauges side by side differ so much
_USUAL_RANGE = 3.0  # in log duration
_MOST_COMMON = 0.9
_FITTED_SITES = 200
_UNSEEN = 1e4  # the variance of a record that does not exist


@dataclass(frozen=True)
class Levels:
    """The logarithm of the mean, as sites x durations. NaN where there is no record."""

    mean: np.ndarray
    spread: np.ndarray


def shared_levels(
    own: Levels, anomalies: np.ndarray, minutes: np.ndarray, points: np.ndarray, informs: np.ndarray
) -> Levels:
    """With no gaps. The other arguments are those of a `Panel`."""
    seen, each, fullest = np.isfinite(own.mean), np.arange(len(minutes)), fullest_of(informs)
    weights = [neighbour_weights(points, column) for column in informs.T]
    # Few gauges may have a duration, so they give only its ratio to the one that most have.
    base = weights[fullest] @ np.nan_to_num(own.mean[:, fullest])
    ratios = np.nan_to_num(own.mean - np.where(seen[:, fullest], own.mean[:, fullest], base)[:, None])
    expected = np.column_stack([base + weights[at] @ ratios[:, at] for at in each])
    common = np.array([_common_share(weights[at], anomalies[..., at], informs[:, at]) for at in each])
    # The error that a site has in common with its neighbours does not show against them, and stays.
    spread = np.where(seen, own.spread * np.sqrt(1 - common), 0)
    stays = common * np.where(seen, own.spread, np.nanmedian(own.spread, axis=0)) ** 2
    errors = spread[:, :, None] * spread[:, None] * _error_correlation(anomalies, informs)
    errors[:, each, each] += np.where(seen, 1e-8, _UNSEEN)

    apart, rows = np.nan_to_num(own.mean - expected), np.flatnonzero(informs.any(axis=1))
    rows = rows[np.argsort(seen[rows].sum(axis=1), kind="stable")][:: -(-len(rows) // _FITTED_SITES)]
    prior = _fitted(apart[rows], errors[rows], np.log(minutes))
    chances = _log_chances(apart, prior + errors)
    chances = np.exp(chances - logsumexp(chances, axis=0))[..., None]
    gain = np.linalg.solve(prior + errors, prior).swapaxes(-1, -2)
    means, variances = (gain @ apart[..., None])[..., 0], (prior - gain @ prior)[..., each, each]
    mean = (chances * means).sum(axis=0)
    variance = (chances * (variances + (means - mean) ** 2)).sum(axis=0)
    return Levels(expected + mean, np.sqrt(variance + stays))


def _common_share(weights: csr_array, anomalies: np.ndarray, informs: np.ndarray) -> float:
    """Of the variance of a site's mean, the part due to storms that its neighbours had too."""
    terms = np.nan_to_num(anomalies) / np.isfinite(anomalies).sum(axis=1, keepdims=True).clip(1)
    share = (terms * (weights @ terms))[informs].sum() / (terms[informs] ** 2).sum()
    return float(np.clip(share, 0, _MOST_COMMON))


def _error_correlation(anomalies: np.ndarray, informs: np.ndarray) -> np.ndarray:
    """Sites x durations x durations: that of one year's values, times the share of years in common."""
    present = np.isfinite(anomalies).astype(float)
    used = present * informs[:, None]
    values, used = (part.reshape(-1, part.shape[-1]) for part in (np.nan_to_num(anomalies) * used, used))
    squares = (values**2).T @ used
    roots, axes = np.linalg.eigh(values.T @ values / np.sqrt(squares * squares.T).clip(1e-300))
    yearly = axes * roots.clip(1e-3) @ axes.T  # pairs from different years need not make a valid matrix
    return _as_correlation(yearly * (present.swapaxes(1, 2) @ present))


def _as_correlation(products: np.ndarray) -> np.ndarray:
    size = np.sqrt(products.diagonal(axis1=-2, axis2=-1)).clip(1e-9)
    return products / (size[..., :, None] * size[..., None, :])


def _departure(parameters: np.ndarray, log_minutes: np.ndarray) -> np.ndarray:
    """Its covariance at each of _SIZES. The log spread is a parabola, and last comes the log range."""
    place = (log_minutes - log_minutes.mean()) / max(np.ptp(log_minutes) / 2, 1)
    spread = np.exp(np.polyval(parameters[2::-1], place))
    apart = np.abs(log_minutes[:, None] - log_minutes) / np.exp(parameters[3])
    matern = (1 + apart) * np.exp(-apart)
    return np.outer(spread, spread) * matern * _SIZES[:, None, None, None] ** 2


def _fitted(apart: np.ndarray, errors: np.ndarray, log_minutes: np.ndarray) -> np.ndarray:
    scatter = np.sqrt((apart**2).sum() / max(np.count_nonzero(apart), 1))
    start = np.array([np.log(max(scatter, _LEAST_DEPARTURE)), 0, 0, np.log(_USUAL_RANGE)])

    def cost(parameters: np.ndarray) -> float:
        chances = _log_chances(apart, _departure(parameters, log_minutes) + errors)
        return (((parameters - start) / _PRIOR_SPREAD) ** 2).sum() / 2 - logsumexp(chances, axis=0).sum()

    limits = list(zip(start - 3 * _PRIOR_SPREAD, start + 3 * _PRIOR_SPREAD, strict=True))
    options = {"gtol": 0.05, "ftol": 1e-9, "eps": 1e-6}
    best = minimize(cost, start, method="L-BFGS-B", bounds=limits, options=options).x
    return _departure(best, log_minutes)


def _log_chances(apart: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    """Sizes x sites, but for a constant."""
    squares = (np.linalg.solve(covariance, apart[..., None])[..., 0] * apart).sum(axis=-1)
    return np.log(_SHARES)[:, None] - (squares + np.linalg.slogdet(covariance)[1]) / 2
