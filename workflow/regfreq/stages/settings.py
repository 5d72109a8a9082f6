"""From settings to the plain arguments that the statistical modules take."""

import pandas as pd

from regfreq.config.schema import Config
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.moments import Estimator


def estimator_of(config: Config) -> Estimator:
    return Estimator(config.lmoments.trim, config.lmoments.pwm)


def pool_of(config: Config, sites: pd.DataFrame) -> Pool:
    return Pool.from_table(sites, config.pooling.weights, config.pooling.cap, estimator_of(config))
