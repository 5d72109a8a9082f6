"""From settings to the plain arguments that the statistical modules take."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from regfreq.config.schema import Config
from regfreq.homogeneity.pool import Pool, site_weights
from regfreq.simulation.moments import Estimator


def estimator_of(config: Config) -> Estimator:
    return Estimator(config.lmoments.trim, config.lmoments.pwm)


def pools_of(config: Config, sites: pd.DataFrame) -> Callable[[np.ndarray], Pool]:
    """The pool of any rows of `sites`."""
    whole = Pool.from_table(sites, estimator=estimator_of(config))

    def pool(rows: np.ndarray) -> Pool:
        weights = site_weights(whole.n[rows].astype(float), config.pooling.weights, config.pooling.cap)
        return Pool(
            [whole.ids[row] for row in rows], whole.n[rows], whole.ratios[rows], weights, whole.estimator
        )

    return pool
