"""Each site's (log l1, log t, t3) given the whole network: kriging with correlated sampling errors.

A site's l1 has no prior. It moves only because its error goes with the errors of t and t3: a record that
happens to hold a giant flood overstates all three.
"""

from dataclasses import dataclass

import numpy as np

from regfreq.blending.components import Block, fitted_components, patterns, prior_covariance
from regfreq.blending.dependence import Dependence
from regfreq.blending.network import Network
from regfreq.blending.sampling_error import SamplingError
from regfreq.gaussian import inverse

_BLOCK_SITES, _BLOCKS = 100, 12
_NEIGHBOURHOOD = 140


@dataclass(frozen=True)
class Posterior:
    mean: np.ndarray  # sites x (log l1, log t, t3)
    covariance: np.ndarray  # sites x 3 x 3
    own_weight: np.ndarray  # sites x (log t, t3): the weight of the site's own sample value


def blend(network: Network, correlation: float | None = None) -> Posterior:
    """`correlation` between the sites of a region, or None to estimate it from the records."""
    if correlation is None and network.scores is not None:
        dependence = Dependence.estimated(network, network.scores)
    else:
        dependence = Dependence.fixed(network, correlation or 0.0)
    observed = np.column_stack([np.log(network.lmoments[:, :2]), network.lmoments[:, 2]])
    # Sampling errors depend on the truth: take them at the group's mean first, then at the first answer.
    pilot = np.empty_like(observed)
    for rows in network.groups:
        pilot[rows] = np.average(observed[rows], axis=0, weights=network.n[rows])
    model = _Model(network, dependence, observed, pilot)
    components = fitted_components([model.block(rows) for rows in network.blocks(_BLOCK_SITES, _BLOCKS)])
    return _Model(network, dependence, observed, model.posterior(components).mean).posterior(components)


class _Model:
    def __init__(
        self, network: Network, dependence: Dependence, observed: np.ndarray, pilot: np.ndarray
    ) -> None:
        self._network, self._dependence = network, dependence
        self._error = SamplingError.of(network.n, np.exp(pilot[:, 1]), pilot[:, 2])
        self._unbiased = observed - self._error.bias

    def block(self, rows: np.ndarray) -> Block:
        return self._block(rows, self._noise(rows))

    def posterior(self, components: np.ndarray) -> Posterior:
        sites = len(self._network.n)
        result = Posterior(np.empty((sites, 3)), np.empty((sites, 3, 3)), np.empty((sites, 2)))
        for group in self._network.groups:
            rows, own = self._network.neighbourhood(group, _NEIGHBOURHOOD), np.arange(len(group))
            noise = self._noise(rows)
            block = self._block(rows, noise)
            precision = inverse(prior_covariance(components, block.similarity) + block.noise)[0]
            # The truth is the sample less its error, so it is the error that is predicted.
            link = noise[:, own, 1:].reshape(3, len(group), -1).swapaxes(0, 1)
            gain = link @ precision
            result.mean[group] = self._unbiased[group] - gain @ block.values
            result.covariance[group] = noise[:, own, :, own] - gain @ link.swapaxes(1, 2)
            result.own_weight[group] = 1 - np.column_stack([gain[own, 1, own], gain[own, 2, len(rows) + own]])
        return result

    def _noise(self, rows: np.ndarray) -> np.ndarray:
        return self._error.covariance(rows, self._dependence.between(rows), self._network.overlap(rows))

    def _block(self, rows: np.ndarray, noise: np.ndarray) -> Block:
        values = self._unbiased[rows, 1:] - self._unbiased[rows, 1:].mean(axis=0)
        return Block(
            patterns(self._network, rows), noise[1:, :, 1:].reshape(2 * len(rows), -1), values.T.ravel()
        )
