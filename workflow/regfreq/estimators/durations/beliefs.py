"""What is known of every gauge's curve at every duration, once the durations have informed each other."""

import numpy as np

from regfreq.estimators.durations.levels import Levels, shared_levels
from regfreq.estimators.durations.neighbours import neighbour_weights
from regfreq.estimators.durations.panel import Panel
from regfreq.estimators.recommended.belief import Belief

_WIDTH = 1.0  # in log duration: the shapes of 1 and 3 hours inform each other, and those of 1 and 24 do not


def shared_beliefs(panel: Panel) -> list[Belief]:
    """For each duration, over all the panel's sites."""
    own = [fit.floods.belief for fit in panel.fits]
    centre, factor, stretch = (
        panel.laid_out([getattr(belief, part) for belief in own]) for part in ("centre", "factor", "stretch")
    )
    alone = Levels(centre[..., 0].copy(), factor[..., 0, 0].copy())
    levels = shared_levels(alone, panel.anomalies, panel.minutes, panel.points, panel.informs)
    for at, lacking in enumerate(np.isnan(alone.mean).T):
        if lacking.any():
            like = _like_the_neighbours(panel, at).rows(lacking)
            centre[lacking, at], factor[lacking, at] = like.centre, like.factor
            stretch[lacking, at] = like.stretch

    centre[..., 0] = levels.mean
    factor[..., 0] *= (levels.spread / factor[..., 0, 0])[..., None]
    centre[..., 1:] = smoothed(centre[..., 1:], 1 / (factor[..., 1, :] ** 2).sum(axis=-1), panel.minutes)
    still = np.zeros((len(centre), 4))
    return [Belief(centre[:, at], still, factor[:, at], stretch[:, at]) for at in range(len(own))]


def _like_the_neighbours(panel: Panel, at: int) -> Belief:
    """Of the growth curve of a site with no record: a mixture of those of such a site beside each gauge."""
    like = panel.fits[at].like_gauges
    weights = neighbour_weights(panel.points, panel.informs[:, at], slopes=False)[:, panel.rows[at]]
    centre = weights @ like.centre
    squares = like.factor @ like.factor.swapaxes(1, 2) + like.centre[:, :, None] * like.centre[:, None]
    covariance = (weights @ squares.reshape(len(squares), -1)).reshape(-1, 4, 4)
    covariance -= centre[:, :, None] * centre[:, None]
    factor = np.linalg.cholesky(covariance + 1e-10 * np.eye(4))
    return Belief(centre, np.zeros(centre.shape), factor, weights @ like.stretch)


def smoothed(values: np.ndarray, weights: np.ndarray, minutes: np.ndarray) -> np.ndarray:
    """Sites x durations x ..., by a local line over log duration. `weights` are sites x durations."""
    apart = np.log(minutes) - np.log(minutes)[:, None]
    kernel = np.exp(-((apart / _WIDTH) ** 2) / 2) * weights[:, None]
    kernel /= kernel.sum(axis=-1, keepdims=True)
    middle = (kernel * apart).sum(axis=-1, keepdims=True)
    spread = (kernel * (apart - middle) ** 2).sum(axis=-1, keepdims=True) + 1e-12
    return kernel * (1 - middle * (apart - middle) / spread) @ values
