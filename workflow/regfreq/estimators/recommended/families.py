"""Every family's curves on one grid, so that none is fitted more than a few hundred times."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import csr_array

from regfreq.distributions import FAMILIES, batch_quantiles
from regfreq.estimators.recommended.kappa import SKEWS, TAILS, kappa_grid, kappa_ratios
from regfreq.estimators.shared.gev import LARGEST_L_CV

AUTO = "auto"
# Gumbel variates, from a flow that nearly every year passes to the flood of ten million years.
VARIATES = np.r_[np.arange(-2.4, 7.9, 0.4), np.arange(8.0, 16.1, 0.8)]
_CVS = np.linspace(0.01, 0.96, 20)


@dataclass(frozen=True)
class CurveTable:
    """(x - l1) / l2 at VARIATES, over t3 and one more parameter."""

    values: np.ndarray  # skews x others x variates
    skews: np.ndarray
    others: np.ndarray
    by_tail: bool  # the other parameter is h; or else the L-CV

    def flows(self, draws: np.ndarray) -> np.ndarray:
        """... x VARIATES, from (log l1, log t, t3, h) x ...; negative where a curve dips under zero."""
        log_l1, log_t, t3, h = draws.reshape(4, -1)
        l1, t = np.exp(log_l1), np.exp(np.minimum(log_t, np.log(LARGEST_L_CV)))
        (row, down), (column, across) = _cell(self.skews, t3), _cell(self.others, h if self.by_tail else t)
        corners = (row * len(self.others) + column)[:, None] + [0, 1, len(self.others), len(self.others) + 1]
        weights = np.column_stack([a * b for a in (1 - down, down) for b in (1 - across, across)])
        mixing = csr_array(
            ((weights * (l1 * t)[:, None]).ravel(), corners.ravel(), np.arange(0, corners.size + 1, 4)),
            shape=(len(t), self.values[..., 0].size),
        )
        flows = mixing @ self.values.reshape(-1, len(VARIATES))
        flows += l1[:, None]
        return flows.reshape(*draws.shape[1:], -1)


def _cell(nodes: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    position = np.interp(points, nodes, np.arange(len(nodes)))
    first = np.minimum(position.astype(int), len(nodes) - 2)
    return first, position - first


@cache
def curve_table(family: str) -> CurveTable:
    """Where the family has no member with a node's L-moments, the nearest member that it has stands in."""
    if family in (AUTO, "kap"):
        values = np.array([list(kappas.at(VARIATES)) for kappas in kappa_grid()]).swapaxes(0, 1)
        return CurveTable(values.copy(), SKEWS, TAILS, True)
    needed, skews = FAMILIES[family].lmoments_needed(), SKEWS[::2]
    if needed > 3:  # its t4 and t5 are those of the kappa
        return CurveTable(_fitted(family, _CVS[:1], kappa_ratios()[::2, ::5]), skews, TAILS[::5], True)
    if needed < 3:
        skews = skews[:2]
    ratios = skews[:, None, None]
    cvs = _CVS[[4, 8]]
    values = _fitted(family, cvs, ratios)
    if not np.allclose(values[:, 0], values[:, 1], rtol=1e-4, atol=1e-4):  # its shape depends on the L-CV
        cvs, values = _CVS, _fitted(family, _CVS, ratios)
    return CurveTable(values, skews, cvs, False)


def _fitted(family: str, cvs: np.ndarray, ratios: np.ndarray) -> np.ndarray:
    lmoments = np.stack(np.broadcast_arrays(1.0, cvs, *np.moveaxis(ratios, -1, 0)), axis=-1)
    values = (batch_quantiles(family, lmoments, np.exp(-np.exp(-VARIATES))) - 1) / lmoments[..., 1:2]
    fits = np.isfinite(values).all(axis=-1)
    nodes, found = np.argwhere(np.ones_like(fits)), np.argwhere(fits)
    # Giving way in t3 comes first, since it is the less well known.
    nearest = found[(np.abs(nodes[:, None] - found) @ [1, len(fits)]).argmin(axis=1)]
    return np.maximum.accumulate(values[tuple(nearest.T)], axis=-1).reshape(values.shape)
