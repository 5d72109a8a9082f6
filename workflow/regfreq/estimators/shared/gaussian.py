"""Linear algebra that the Gaussian processes share."""

import numpy as np
from scipy.linalg import lapack


def inverse(matrix: np.ndarray) -> tuple[np.ndarray, float]:
    """Of a covariance matrix, with its log determinant."""
    factor, failed = lapack.dpotrf(matrix, lower=True)
    if failed:
        raise np.linalg.LinAlgError("a covariance matrix is not positive definite")
    lower = lapack.dpotri(factor, lower=True)[0]
    return lower + np.tril(lower, -1).T, 2 * np.log(factor.diagonal()).sum()
