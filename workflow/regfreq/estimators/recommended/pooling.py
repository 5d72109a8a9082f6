"""Each site's belief from its own record and its neighbours': kriging with correlated sampling errors.

The model of (log t, t3) is that of `blended`. Here every site has a neighbourhood of its own, so that no
border decides its flood, and the sampling errors are those of the tail that the neighbourhood shows.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from regfreq.estimators.blended.components import LEVEL_VARIANCE, Block, fitted_components, patterns
from regfreq.estimators.blended.dependence import Dependence
from regfreq.estimators.blended.sampling_error import by_order, error_covariance, links
from regfreq.estimators.recommended.belief import Belief
from regfreq.estimators.recommended.errors import error_tables, length_weights, sampling_error
from regfreq.estimators.recommended.pilot import Pilot
from regfreq.estimators.recommended.space import NEIGHBOURS, Space

_BLOCK_SITES, _BLOCKS = 110, 16
_NEIGHBOURHOOD_SPREAD = np.array([0.3, 0.1])  # of its mean (log t, t3) about the network's
_TILE = 300  # sites whose neighbours' covariances are worked out together; it changes no result
_SKEW_STEP = 0.05


@dataclass(frozen=True)
class Pooled:
    gauged: Belief
    ungauged: Belief  # of the growth curve of a site like each gauge, but with no record
    without_year: np.ndarray  # years x sites x the change in (log l1, log t, t3), were that year left out


def pooled(
    space: Space, higher: np.ndarray, imputed: np.ndarray, withheld: np.ndarray, correlation: str | float
) -> Pooled:
    """`higher` is sites x (t4, t5). `imputed` is the covariance that censored peaks add to each error.

    `withheld` is added to each site's sample (log l1, log t, t3) for its own estimate alone.
    """
    dependence = Dependence.of(space, correlation)
    return _Model(space, higher, imputed, dependence).solved(withheld)


class _Model:
    def __init__(self, space: Space, higher: np.ndarray, imputed: np.ndarray, dependence: Dependence) -> None:
        self._space, self._imputed, self._dependence = space, imputed, dependence
        self._near, apart = space.nearest(NEIGHBOURS + 1)
        self._tiles = space.halves(np.arange(len(space.n)), _TILE)
        self._pilot = Pilot.of(space, higher, self._near, apart, self._tiles, self._links)
        self._mean = self._pilot.shapes[space.informs, :2].mean(axis=0)
        # The gauges beyond a neighbourhood count as so many more of them in knowing the network's mean.
        beyond = max(space.informs.sum() / NEIGHBOURS - 1, 0)
        self._level = 1 / (1 / LEVEL_VARIANCE + beyond / _NEIGHBOURHOOD_SPREAD**2)
        self._lengths = length_weights(space.n) / np.sqrt(space.n)[:, None]

    def solved(self, withheld: np.ndarray) -> Pooled:
        space, pilot = self._space, self._pilot
        components = fitted_components([self._block(rows) for rows in space.blocks(_BLOCK_SITES, _BLOCKS)])
        centre = np.column_stack([pilot.unbiased + withheld, pilot.shapes[:, 2]])
        covariance = np.zeros((2, len(centre), 4, 4))
        covariance[..., 3, 3] = pilot.tail_spread**2
        changes = space.changes_without_each_year()
        without_year, changes = changes.copy(), changes.T[1:].copy()
        for tile in self._tiles:
            pool = np.union1d(tile, self._near[tile])
            prior = np.tensordot(components, patterns(space, pool), 1)
            prior[::2] += self._level[:, None, None]
            pairs = np.concatenate([prior, self._links(pool)]).reshape(-1, len(pool) ** 2).T.copy()
            for site, errors in zip(tile, self._errors(tile), strict=True):
                rows: np.ndarray = np.r_[site, self._near[site][self._near[site] != site][:NEIGHBOURS]]
                at = np.searchsorted(pool, rows)
                own = pairs.take((at[:, None] * len(pool) + at).ravel(), axis=0)
                gain, covariance[0, site, :3, :3], covariance[1, site, 1:3, 1:3] = self._kriged(
                    rows, own, *errors
                )
                departures = pilot.unbiased[rows, 1:] - self._mean
                departures[0] += withheld[site, 1:]
                centre[site, :3] -= gain @ departures.T.ravel()
                without_year[:, site] -= (gain @ changes[:, rows].reshape(2 * len(rows), -1)).T
        covariance[1, :, 0, 0] = 1e-12
        gauged, ungauged = np.linalg.cholesky(covariance)
        still, stretch = np.zeros(centre.shape), self._stretch()
        return Pooled(
            Belief(centre, still, gauged, stretch),
            Belief(centre * [0, 1, 1, 1], still, ungauged, stretch),
            without_year,
        )

    def _links(self, rows: np.ndarray) -> np.ndarray:
        return links(self._dependence.between(rows), self._space.overlap(rows))

    def _block(self, rows: np.ndarray) -> Block:
        pilot, each = self._pilot, np.arange(len(rows))
        shapes = pilot.shapes[rows].mean(axis=0)
        factors = sampling_error(self._space.n[rows], np.tile(shapes, (len(rows), 1))).factors
        noise = error_covariance(factors[:, 1:3], self._links(rows))
        noise[:, each, :, each] += self._imputed[rows, 1:, 1:] + pilot.doubt[rows, None, None] * np.eye(2)
        values = (pilot.unbiased[rows, 1:] - self._mean).T.ravel()
        return Block(patterns(self._space, rows), noise.reshape(len(values), -1), values, tuple(self._level))

    def _errors(self, rows: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each site, its error's covariance by order, and its ratios' spread by tabulated length."""
        shapes = self._pilot.shapes[rows]
        factors = sampling_error(self._space.n[rows], shapes).factors[:, :3]
        factors[:, 0] *= self._pilot.rough_t[rows, None]
        parts = np.stack([part @ part.swapaxes(1, 2) for part in by_order(factors)], axis=-1)
        return zip(parts, np.linalg.norm(error_tables(shapes)[:, :, 1:3, 1:], axis=-1), strict=True)

    def _kriged(
        self, rows: np.ndarray, pairs: np.ndarray, parts: np.ndarray, spreads: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For the first of `rows`: the gain that predicts its error, and its covariance with and without it.

        All errors are taken at this site's pilot ratios. At their own, skewed samples would count for less,
        and floods would be low. `pairs` holds the three prior covariances and the links, for each two rows.
        """
        count, each = len(rows), np.arange(len(rows))
        scale = (self._lengths[rows] @ spreads).T
        scale /= scale[:, :1]
        noise = (parts[[1, 1, 2], [1, 2, 2]] @ pairs[:, 3:].T).reshape(3, count, count)
        noise *= scale[[0, 0, 1], :, None] * scale[[0, 1, 1], None, :]
        noise += pairs[:, :3].T.reshape(noise.shape)
        total = np.zeros((2, count, 2, count))  # only its upper triangle is read
        total[0, :, 0], total[0, :, 1], total[1, :, 1] = noise
        doubt = self._pilot.doubt[rows] * (each > 0)
        total[:, each, :, each] += self._imputed[rows, 1:, 1:] + doubt[:, None, None] * np.eye(2)

        # The truth is the sample less its error, so it is the error that is predicted.
        link = parts[:, 1:] @ pairs[:count, 3:].T * scale
        link[:, :, 0] += self._imputed[rows[0], :, 1:]
        asked = np.vstack([link.reshape(3, -1), np.zeros((2, 2 * count))])
        asked[3:, ::count] = np.eye(2)
        _, solved, failed = lapack.dposv(
            total.reshape(2 * count, -1).T, asked.T, lower=True, overwrite_a=True
        )
        if failed:
            raise np.linalg.LinAlgError("a covariance matrix is not positive definite")
        gain = solved.T[:3]
        covariance = parts.sum(axis=-1) + self._imputed[rows[0]] - gain @ asked[:3].T
        # Without its record, the site is as much less certain as that record could have moved it.
        own_weight = np.eye(2) - gain[1:, ::count]
        moved = own_weight @ np.linalg.solve(solved[::count, 3:], own_weight.T)
        return gain, covariance, covariance[1:, 1:] + moved

    def _stretch(self) -> np.ndarray:
        low, high = (
            np.linalg.norm(sampling_error(self._space.n, self._pilot.shapes + step).factors[:, 2], axis=1)
            for step in np.outer([-_SKEW_STEP, _SKEW_STEP], [0, 1, 0])
        )
        return np.log(high / low) / (2 * _SKEW_STEP)
