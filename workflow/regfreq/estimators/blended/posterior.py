"""Each site's (log l1, log t, t3) given the whole network: kriging with correlated sampling errors.

A site's l1 has no prior. It moves only because its error goes with the errors of t and t3: a record that
happens to hold a giant flood overstates all three.
"""

from dataclasses import dataclass

import numpy as np

from regfreq.estimators.blended.components import Block, fitted_components, patterns
from regfreq.estimators.blended.dependence import Dependence
from regfreq.estimators.blended.network import Network
from regfreq.estimators.blended.sampling_error import SamplingError
from regfreq.estimators.shared.gaussian import inverse

_BLOCK_SITES, _BLOCKS = 100, 12
_NEIGHBOURHOOD = 140
_SKEW_STEP = 0.05


@dataclass(frozen=True)
class Posterior:
    centre: np.ndarray  # sites x (log l1, log t, t3)
    covariance: np.ndarray  # sites x 3 x 3
    stretch: np.ndarray  # the slope of the log of t3's sampling error against the true t3
    own_weight: np.ndarray  # sites x (log t, t3): the weight of the site's own sample value
    without_year: np.ndarray  # years x sites x the change in `centre`, were that year left out everywhere

    def draws(self, rows: np.ndarray, scores: np.ndarray) -> np.ndarray:
        """(log l1, log t, t3) x sites x draws, from three rows of standard normal scores.

        A more skewed truth has larger sampling errors, so it may lie farther from the estimate than a less
        skewed one. The draws are normal on the scale where that error is constant.
        """
        steps = np.linalg.cholesky(self.covariance[rows]) @ scores
        steps *= np.exp(self.stretch[rows, None, None] * steps[:, 2:] / 2)
        return (self.centre[rows, :, None] + steps).swapaxes(0, 1)


def blend(network: Network, correlation: str | float = "normal_scores") -> Posterior:
    model = _Model(network, Dependence.of(network, correlation))
    blocks = [model.block(rows, model.noise(rows, rows)) for rows in network.blocks(_BLOCK_SITES, _BLOCKS)]
    return model.posterior(fitted_components(blocks))


class _Model:
    def __init__(self, network: Network, dependence: Dependence) -> None:
        self._network, self._dependence = network, dependence
        observed = np.column_stack([np.log(network.lmoments[:, :2]), network.lmoments[:, 2]])
        _, log_t, t3 = self._group_means(observed).T
        self._rough_t = np.exp((log_t + observed[:, 1]) / 2)
        self._unbiased = observed - SamplingError.of(network.n, np.exp(log_t), t3, self._rough_t).bias
        self._pilot = self._group_means(self._unbiased)

    def noise(self, rows: np.ndarray, like: np.ndarray) -> np.ndarray:
        """The sampling covariance of `rows`, all at the mean ratios of the sites `like`.

        Were each site's taken at its own ratios, skewed samples would count for less, and the real
        differences between sites would pass for one common error: both bias floods low.
        """
        _, log_t, t3 = self._pilot[like].mean(axis=0)
        error = SamplingError.of(self._network.n[rows], np.exp(log_t), t3, self._rough_t[rows])
        return error.covariance(self._dependence.between(rows), self._network.overlap(rows))

    def block(self, rows: np.ndarray, noise: np.ndarray) -> Block:
        values = self._unbiased[rows, 1:] - self._unbiased[rows, 1:].mean(axis=0)
        return Block(
            patterns(self._network, rows), noise[1:, :, 1:].reshape(2 * len(rows), -1), values.T.ravel()
        )

    def posterior(self, components: np.ndarray) -> Posterior:
        sites, changes = len(self._network.n), self._network.changes_without_each_year()
        result = Posterior(
            np.empty((sites, 3)),
            np.empty((sites, 3, 3)),
            self._stretch(),
            np.empty((sites, 2)),
            changes.copy(),
        )
        for group in self._network.groups:
            rows, own = self._network.neighbourhood(group, _NEIGHBOURHOOD), np.arange(len(group))
            noise = self.noise(rows, group)
            block = self.block(rows, noise)
            precision = inverse(block.covariance(components))[0]
            # The truth is the sample less its error, so it is the error that is predicted.
            link = noise[:, own, 1:].reshape(3, len(group), -1).swapaxes(0, 1)
            gain = link @ precision
            result.centre[group] = self._unbiased[group] - gain @ block.values
            moved = changes[:, rows, 1:].swapaxes(1, 2).reshape(len(changes), 2 * len(rows))
            result.without_year[:, group] -= np.tensordot(moved, gain, (1, 2))
            result.covariance[group] = noise[:, own, :, own] - gain @ link.swapaxes(1, 2)
            result.own_weight[group] = 1 - np.column_stack([gain[own, 1, own], gain[own, 2, len(rows) + own]])
        return result

    def _group_means(self, values: np.ndarray) -> np.ndarray:
        means = np.empty_like(values)
        for rows in self._network.groups:
            means[rows] = np.average(values[rows], axis=0, weights=self._network.n[rows])
        return means

    def _stretch(self) -> np.ndarray:
        t, t3 = np.exp(self._pilot[:, 1]), self._pilot[:, 2]
        low, high = (
            np.linalg.norm(SamplingError.of(self._network.n, t, t3 + step, t).factors[:, 2], axis=1)
            for step in (-_SKEW_STEP, _SKEW_STEP)
        )
        return np.log(high / low) / (2 * _SKEW_STEP)
