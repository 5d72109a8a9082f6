"""Sorted random samples as 16-bit cell numbers, which a table turns into any distribution.

One 64-bit draw gives four cells, and a look-up replaces the logarithms and powers of a quantile function.
Each of the 65,536 cells stands for its midpoint. The top one is divided further, since in a heavy tail the
rare giants within it move the L-moments measurably.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from math import prod

import numpy as np
from scipy.special import ndtr, ndtri

CELLS = 2**16
_SORTED = np.int32  # NumPy sorts 16-bit integers ten times slower on all but the newest processors
_TOP_PARTS = 4096
_SCORE_LIMIT = 6.0
_CELLS_PER_SCORE = CELLS / (2 * _SCORE_LIMIT)
_NODES = np.linspace(-_SCORE_LIMIT, _SCORE_LIMIT, 2049)


@cache
def _cell_scores(correlated: bool) -> np.ndarray:
    """The normal score of each cell: cells are equally likely, or, for sums of scores, equally wide."""
    midpoints = np.arange(CELLS) + 0.5
    if correlated:
        return midpoints / _CELLS_PER_SCORE - _SCORE_LIMIT
    return ndtri(np.append(midpoints[:-1], CELLS - 1 + (np.arange(_TOP_PARTS) + 0.5) / _TOP_PARTS) / CELLS)


@cache
def _normal_table() -> np.ndarray:
    return (ndtri((np.arange(CELLS) + 0.5) / CELLS) * _CELLS_PER_SCORE).astype(np.float32)


def look_up(table: np.ndarray, cells: np.ndarray) -> np.ndarray:
    return table.take(cells, mode="wrap")  # no cell is out of range, and this mode skips the check


def _uniform_cells(rng: np.random.Generator, *shape: int) -> np.ndarray:
    count = prod(shape)
    return rng.bit_generator.random_raw((count + 3) // 4).view(np.uint16)[:count].reshape(shape)


def _independent_cells(rng: np.random.Generator, samples: int, years: int) -> np.ndarray:
    cells = _uniform_cells(rng, samples, years).astype(_SORTED)
    cells.sort(axis=1)
    for row in (cells[:, -1] == CELLS - 1).nonzero()[0]:  # about one row in a thousand
        cells[row, -1] += int(rng.random() * _TOP_PARTS)
    return cells


@dataclass(frozen=True)
class Sampler:
    """Draws regions whose sites have given years, joined by a Gaussian copula in factor form."""

    years: Sequence[np.ndarray]  # for each site, its years counted from 0
    loadings: np.ndarray | None = None  # sites x factors; None for independent sites

    @classmethod
    def aligned(cls, lengths: Sequence[int] | np.ndarray, loadings: np.ndarray | None = None) -> "Sampler":
        """Where only record lengths are known, records are taken to overlap as far as they can."""
        return cls([np.arange(length) for length in lengths], loadings)

    @classmethod
    def of_years(cls, matrix: np.ndarray, loadings: np.ndarray | None) -> "Sampler":
        """From years x sites, with NaN where a site has no value."""
        return cls([np.flatnonzero(np.isfinite(column)) for column in matrix.T], loadings)

    @property
    def correlated(self) -> bool:
        return self.loadings is not None and bool(self.loadings.any())

    def table(self, quantile_function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The value of each cell. Interpolated, as some quantile functions are slow."""
        values = np.interp(_cell_scores(self.correlated), _NODES, quantile_function(ndtr(_NODES)))
        return values.astype(np.float32)

    def sorted_cells(self, rng: np.random.Generator, samples: int) -> Iterator[np.ndarray]:
        """For each site in turn, `samples` rows of cells in ascending order."""
        if self.loadings is not None and self.correlated:
            return self._correlated_cells(rng, samples, self.loadings.astype(np.float32))
        return (_independent_cells(rng, samples, len(years)) for years in self.years)

    def _correlated_cells(
        self, rng: np.random.Generator, samples: int, loadings: np.ndarray
    ) -> Iterator[np.ndarray]:
        span = max(years.max() for years in self.years) + 1
        factors = look_up(_normal_table(), _uniform_cells(rng, loadings.shape[1], span, samples))
        for years, loading in zip(self.years, loadings, strict=True):
            scores = look_up(_normal_table(), _uniform_cells(rng, len(years), samples))
            scores *= np.sqrt(max(1 - loading @ loading, np.float32(0)))
            unbroken = years[-1] - years[0] + 1 == len(years)
            rows = slice(years[0], years[-1] + 1) if unbroken else years
            for weight, factor in zip(loading, factors, strict=True):
                scores += weight * factor[rows]
            scores += CELLS / 2
            cells = np.ascontiguousarray(scores.astype(_SORTED).T)
            cells.sort(axis=1)
            if cells[:, 0].min() < 0 or cells[:, -1].max() >= CELLS:  # two values in a billion
                cells.clip(0, CELLS - 1, out=cells)
            yield cells
