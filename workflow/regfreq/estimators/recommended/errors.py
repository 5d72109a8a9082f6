"""Bias and covariance of a kappa sample's (log l1, log t, t3, t4, t5), as in `blended.sampling_error`."""

from functools import cache

import numpy as np

from regfreq.estimators.blended.sampling_error import Parents, SamplingError, interpolated, simulated_errors
from regfreq.estimators.recommended.kappa import Kappas

_LENGTHS = np.array([5, 9, 18, 40, 100])
_TAILS = np.array([-1.0, -0.4, 0.1, 0.8])
_SKEWS = np.linspace(-0.15, 0.75, 7)
_CVS = np.array([0.01, 0.25, 0.5, 0.8])
_SAMPLES = 3000


def sampling_error(n: np.ndarray, shapes: np.ndarray) -> SamplingError:
    """Of records of `n` years from parents with `shapes`, sites x (log t, t3, h).

    The error of log l1 is given over the L-CV, to which it is in proportion.
    """
    values = np.einsum("sl,sl...->s...", length_weights(n), error_tables(shapes))
    return SamplingError(values[..., 0] / n[:, None], values[..., 1:] / np.sqrt(n)[:, None, None])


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


@cache
def _table() -> np.ndarray:
    table = np.stack([simulated_errors(int(n), _SAMPLES, _parents, _CVS) for n in _LENGTHS], axis=2)
    return table.reshape(len(_TAILS), len(_SKEWS), *table.shape[1:])


def _parents(variates: np.ndarray) -> Parents:
    for h in _TAILS:
        kappas = Kappas.of(float(h), _SKEWS)
        yield from zip((1 + values for values in kappas.at(variates)), kappas.ratios, strict=True)
