"""A first look at each site's surroundings: their mean ratios, their tail, and the records that stand apart."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from regfreq.estimators.blended.sampling_error import by_order, interpolated
from regfreq.estimators.recommended.errors import bias_by_tail, sampling_error
from regfreq.estimators.recommended.kappa import SKEWS, TAILS, kappa_ratios
from regfreq.estimators.recommended.space import Space, fading

TAIL_MEAN, TAIL_SPREAD = -0.2, 0.6  # the prior of h
_T4_SPREAD = 0.01  # of a site's true t4 about that of its surroundings, at one t3
_RATIO_SITES = 40
UPPER=np.array([1,0.])
SPY=[]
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
        t4: np.ndarray,
        near: np.ndarray,
        apart: np.ndarray,
        tiles: list[np.ndarray],
        links: Callable[[np.ndarray], np.ndarray],
    ) -> "Pilot":
        observed = np.column_stack([np.log(space.lmoments[:, :2]), space.lmoments[:, 2], t4])
        trust = _trust(space, observed[:, 1:3], near[:, :_RATIO_SITES // 2])
        close = fading(apart, _RATIO_SITES)
        close = _shares(close * (space.n * trust)[near[:, : close.shape[1]]])

        def around(values: np.ndarray, tail: np.ndarray) -> np.ndarray:
            means = np.einsum("sk,skv->sv", close, values[near[:, : close.shape[1]], 1:3])
            return np.column_stack([means, tail])

        usual = np.full(len(t4), TAIL_MEAN)
        rough = around(observed, usual)
        shapes = around(observed - sampling_error(space.n, rough).bias, usual)
        wide = fading(apart, apart.shape[1] - 1) if apart.shape[1] > 80 else np.ones(apart.shape)
        near = near[:, : wide.shape[1]]
        wide = _shares(wide * (space.n * trust * np.isfinite(t4[:,0]))[near])
        tail, spread = _tails(space.n, observed, shapes, near, wide, tiles, links)
        rough_t = np.exp((shapes[:, 0] + observed[:, 1]) / 2)
        bias = sampling_error(space.n, np.column_stack([shapes[:, :2], tail])).bias[:, :3]
        bias[:, 0] *= rough_t
        unbiased = observed[:, :3] - bias
        return cls(unbiased, around(unbiased, tail), spread, rough_t, 1 / trust - 1)


def _shares(weights: np.ndarray) -> np.ndarray:
    return weights / weights.sum(axis=1, keepdims=True).clip(1e-300)


def _trust(space: Space, ratios: np.ndarray, near: np.ndarray) -> np.ndarray:
    """1 for most sites, falling smoothly to almost 0 for one whose ratios no neighbour comes near."""
    median = np.median(ratios[near], axis=1)
    factors = sampling_error(space.n, np.column_stack([median, np.full(len(near), TAIL_MEAN)])).factors
    scores = np.abs(ratios - median) / np.hypot(np.linalg.norm(factors[:, 1:3], axis=2), _LEAST_SPREAD)
    scores /= np.maximum(_SD_PER_MAD * np.median(scores[space.informs], axis=0), 1)
    beyond = ((scores.max(axis=1) - _TRUSTED) / (_DISTRUSTED - _TRUSTED)).clip(0, 1)
    return np.maximum((1 - beyond**2) ** 2, 1e-3)


def _tails(
    n: np.ndarray,
    observed: np.ndarray,
    shapes: np.ndarray,
    near: np.ndarray,
    weights: np.ndarray,
    tiles: list[np.ndarray],
    links: Callable[[np.ndarray], np.ndarray],
) -> tuple[np.ndarray, np.ndarray]:
    """The posterior mean and spread of h, from how far the surroundings' mean t4 lies from each kappa's."""
    curves = kappa_ratios()[..., 1:] @ UPPER
    tau4, slope = (interpolated(table, [(SKEWS, shapes[:, 1])]) for table in (curves, np.gradient(curves, SKEWS, axis=0)))
    unbiased = (observed - bias_by_tail(n, shapes, TAILS)).swapaxes(0, 1)
    t3, t4 = unbiased[..., 2], unbiased[..., 3:] @ UPPER
    misfit = np.nan_to_num(t4 - tau4 - slope * (t3 - shapes[:, 1, None]))
    factors = sampling_error(n, shapes).factors
    factors = UPPER @ factors[:, 3:] - slope[:, np.abs(TAILS - TAIL_MEAN).argmin(), None] * factors[:, 2]

    chances = np.empty(misfit.shape)
    for tile in tiles:
        pool = np.unique(near[tile])
        share = np.zeros((len(tile), len(pool)))
        np.add.at(share, (np.arange(len(tile))[:, None], np.searchsorted(pool, near[tile])), weights[tile])
        covariance = sum(part @ part.T * link for part, link in zip(by_order(factors[pool]), links(pool), strict=True))
        variance = (share @ covariance * share).sum(axis=1, keepdims=True) + _T4_SPREAD**2
        SPY.append((tile, share @ misfit[pool], variance - _T4_SPREAD**2))
        chances[tile] = -((share @ misfit[pool]) ** 2 / variance + ((TAILS - TAIL_MEAN) / TAIL_SPREAD) ** 2) / 2
    chances = _shares(np.exp(chances - chances.max(axis=1, keepdims=True)))
    mean = chances @ TAILS
    return mean, np.sqrt(chances @ TAILS**2 - mean**2 + (TAILS[1] - TAILS[0]) ** 2 / 12)
