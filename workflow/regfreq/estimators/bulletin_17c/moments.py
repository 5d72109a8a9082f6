"""The expected moments algorithm (Cohn and others 1997; Bulletin 17C, appendix 7), for many sites at once."""

import numpy as np

from regfreq.estimators.bulletin_17c.pearson import interval_moments
from regfreq.estimators.bulletin_17c.samples import Samples

LEAST_SKEW = -1.41  # below this the iteration can run away (Griffis and others 2004)
_TOLERANCE = 1e-9
_MOST_ROUNDS = 500
_LONGEST_LEAP = 0.25  # in standard deviations, and in skew


def expected_moments(samples: Samples, regional_skew: float, regional_years: np.ndarray) -> np.ndarray:
    """(mean, deviation, skew) x sites, NaN where they do not settle.

    The regional skew counts in every step as so many years of record.
    """
    count, mean, squares, _ = samples.exact
    moments = np.stack([mean, np.sqrt(squares / count), np.zeros_like(mean)])
    settled, rows = np.full(moments.shape, np.nan), np.arange(len(mean))
    reach = np.ones(len(rows))
    for _ in range(_MOST_ROUNDS):
        prior = regional_skew, regional_years[rows]
        first = _step(samples, moments, *prior)
        second = _step(samples, first, *prior)
        # Long censored periods make the steps tiny, so they are extrapolated (Varadhan and Roland 2008).
        move, bend = first - moments, second - 2 * first + moments
        size = np.linalg.norm(move, axis=0)
        stride = (size / np.linalg.norm(bend, axis=0).clip(1e-300)).clip(1, reach)
        leap = moments + 2 * stride * move + stride**2 * bend
        safe = (
            np.abs(leap - second) < _LONGEST_LEAP * np.stack([second[1], second[1], np.ones_like(size)])
        ).all(0)
        reach = np.where(safe, np.where(stride == reach, 4 * reach, reach), (stride / 4).clip(1))
        moments = _step(samples, np.where(safe, leap, second), *prior)
        done = size < _TOLERANCE
        settled[:, rows[done]] = second[:, done]
        going = ~done & np.isfinite(moments).all(axis=0)
        if not going.any():
            break
        samples, moments, rows, reach = samples.take(going), moments[:, going], rows[going], reach[going]
    return settled


def _step(
    samples: Samples, moments: np.ndarray, regional_skew: float, regional_years: np.ndarray
) -> np.ndarray:
    """The moments of the sample, if its censored floods follow the distribution of `moments`."""
    (n, centre, squares, cubes), spans, years = samples.exact, samples.intervals, samples.years
    mean, sd, skew = moments[:, spans.site]
    within = interval_moments((spans.lower - mean) / sd, (spans.upper - mean) / sd, skew, 3)[1]
    mean, sd, _ = moments
    z0, z1, z2, z3 = spans.total(within, len(n))
    new_mean = (n * centre + z0 * mean + z1 * sd) / years
    off, shift = centre - new_mean, (mean - new_mean) / sd
    # The small-sample factors count, and multiply, the exact peaks alone, as in the Bulletin's examples.
    second = n / (n - 1) * (squares + n * off**2) + sd**2 * (z2 + shift * (2 * z1 + shift * z0))
    third = n**2 / ((n - 1) * (n - 2)) * (cubes + 3 * off * squares + n * off**3)
    third += sd**3 * (z3 + shift * (3 * z2 + shift * (3 * z1 + shift * z0)))
    new_sd = np.sqrt(second / years)
    new_skew = (third / new_sd**3 + regional_years * regional_skew) / (years + regional_years)
    return np.stack([new_mean, new_sd, new_skew.clip(LEAST_SKEW)])
