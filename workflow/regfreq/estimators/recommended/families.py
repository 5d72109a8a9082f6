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
    values = [[kappas.at(member, kappas.reduced(VARIATES)) for kappas in kappa_grid()] for member in range(len(SKEWS))]
    return CurveTable(np.array(values), SKEWS, TAILS, True)
