"""A first look at each site's surroundings: their mean ratios and tail, and the records that stand apart."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from regfreq.estimators.recommended.errors import sampling_error
from regfreq.estimators.recommended.space import NEIGHBOURS, Space, fading, shares
from regfreq.estimators.recommended.tail import TAIL_MEAN, tails

_RATIO_SITES = 40
_TRUSTED, _DISTRUSTED = 4.0, 6.0  # standard deviations from the neighbours' median
_LEAST_SPREAD = np.array([0.1, 0.03])  # of the true (log t, t3) about that median
_SD_PER_MAD = 1.4826


@dataclass(frozen=True)
class Pilot:
    unbiased: np.ndarray  # sites x the sample's (log l1, log t, t3), less their bias
    shapes: np.ndarray  # sites x the surroundings' (log t, t3, h)
    tail_spread: np.ndarray
    rough_t: np.ndarray  # halfway between the site's L-CV and its surroundings'
    doubt: np.ndarray  # a variance, added to a wild record's ratios where they bear on other sites

    @classmethod
    def of(
        cls,
        space: Space,
        higher: np.ndarray,
        near: np.ndarray,
        apart: np.ndarray,
        tiles: list[np.ndarray],
        links: Callable[[np.ndarray], np.ndarray],
    ) -> "Pilot":
        observed = np.column_stack([np.log(space.lmoments[:, :2]), space.lmoments[:, 2], higher])
        trust = _trust(space, observed[:, 1:3], near[:, : _RATIO_SITES // 2])
        close = fading(apart, _RATIO_SITES)
        close = shares(close * (space.n * trust)[near[:, : close.shape[1]]])

        def around(values: np.ndarray, tail: np.ndarray) -> np.ndarray:
            means = np.einsum("sk,skv->sv", close, values[near[:, : close.shape[1]], 1:3])
            return np.column_stack([means, tail])

        usual = np.full(len(near), TAIL_MEAN)
        rough = around(observed, usual)
        shapes = around(observed - sampling_error(space.n, rough).bias, usual)
        wide = fading(apart, NEIGHBOURS)
        rows = near[:, : wide.shape[1]]
        wide = shares(wide * (space.n * trust * np.isfinite(higher[:, 0]))[rows])
        tail, spread = tails(space.n, observed, shapes, rows, wide, tiles, links)
        rough_t = np.exp((shapes[:, 0] + observed[:, 1]) / 2)
        bias = sampling_error(space.n, np.column_stack([shapes[:, :2], tail])).bias[:, :3]
        bias[:, 0] *= rough_t
        unbiased = observed[:, :3] - bias
        return cls(unbiased, around(unbiased, tail), spread, rough_t, 1 / trust - 1)


def _trust(space: Space, ratios: np.ndarray, near: np.ndarray) -> np.ndarray:
    """1 for most sites, falling smoothly to almost 0 for one whose ratios no neighbour comes near."""
    median = np.median(ratios[near], axis=1)
    factors = sampling_error(space.n, np.column_stack([median, np.full(len(near), TAIL_MEAN)])).factors
    scores = np.abs(ratios - median) / np.hypot(np.linalg.norm(factors[:, 1:3], axis=2), _LEAST_SPREAD)
    scores /= np.maximum(_SD_PER_MAD * np.median(scores[space.informs], axis=0), 1)
    beyond = ((scores.max(axis=1) - _TRUSTED) / (_DISTRUSTED - _TRUSTED)).clip(0, 1)
    return np.maximum((1 - beyond**2) ** 2, 1e-3)
