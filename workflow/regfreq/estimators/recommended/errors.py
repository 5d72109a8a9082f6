"""Bias and covariance of a kappa sample's (log l1, log t, t3, t4), in the form of `blended.sampling_error`."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from regfreq.estimators.blended.sampling_error import SamplingError, interpolated, simulated_errors
from regfreq.estimators.recommended.kappa import Kappas

_LENGTHS = np.array([5, 9, 18, 40, 100])
_TAILS = np.array([-1.2, 0.0, 0.8])
_SKEWS = np.linspace(-0.15, 0.75, 7)
_CVS = np.array([0.01, 0.25, 0.5, 0.8])
_SAMPLES = 3000


def sampling_error(n: np.ndarray, shapes: np.ndarray) -> SamplingError:
    """Of records of `n` years from parents with `shapes`, sites x (log t, t3, h).

    The error of log l1 is given over the L-CV, to which it is in proportion.
    """
    return for_lengths(np.einsum("sl,sl...->s...", length_weights(n), error_tables(shapes)), n)


def bias_by_tail(n: np.ndarray, shapes: np.ndarray, tails: np.ndarray) -> np.ndarray:
    """Tails x sites x statistics: the bias, were h each of `tails`."""
    tabulated = np.stack([sampling_error(n, shapes * [1, 1, 0] + [0, 0, h]).bias for h in _TAILS])
    return interpolated(tabulated, [(_TAILS, tails)])


def error_tables(shapes: np.ndarray) -> np.ndarray:
    """Parents x tabulated lengths x statistics x (bias, factors)."""
    log_t, t3, h = shapes.T
    return interpolated(_table(), [(_TAILS, h), (_SKEWS, t3), (_CVS, np.exp(log_t))])


def length_weights(n: np.ndarray) -> np.ndarray:
    """Sites x tabulated lengths."""
    return interpolated(np.eye(len(_LENGTHS)), [(np.log(_LENGTHS), np.log(n))])


def for_lengths(values: np.ndarray, n: np.ndarray) -> SamplingError:
    return SamplingError(values[..., 0] / n[:, None], values[..., 1:] / np.sqrt(n)[:, None, None])


@cache
def _table() -> np.ndarray:
    table = np.stack([simulated_errors(int(n), _SAMPLES, _parents(), _CVS) for n in _LENGTHS], axis=2)
    return table.reshape(len(_TAILS), len(_SKEWS), *table.shape[1:])


def _parents() -> Iterator[tuple[Callable[[np.ndarray], np.ndarray], np.ndarray]]:
    for h in _TAILS:
        yield from _members(Kappas.of(float(h), _SKEWS))


def _members(kappas: Kappas) -> Iterator[tuple[Callable[[np.ndarray], np.ndarray], np.ndarray]]:
    reduced: list[np.ndarray] = []  # all members are asked for the same variates

    for member, ratios in enumerate(kappas.ratios):

        def parent(variates: np.ndarray, member: int = member) -> np.ndarray:
            if not reduced:
                reduced.append(kappas.reduced(variates))
            return 1 + kappas.at(member, reduced[0])

        yield parent, ratios
