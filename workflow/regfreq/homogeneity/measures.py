"""Heterogeneity H and goodness of fit Z, by simulation (Hosking and Wallis 1997, sections 4.3 and 5.2)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.distributions import Distribution, from_lmoments, tau4_of_tau3
from regfreq.errors import FitError, InputError
from regfreq.homogeneity.choice import CANDIDATES, accepted, selected
from regfreq.homogeneity.discordancy import critical_discordancy, discordancy
from regfreq.homogeneity.pool import Pool
from regfreq.simulation.cells import Sampler
from regfreq.simulation.moments import Estimator, site_ratios
from regfreq.simulation.streams import block_sizes, stream

_BLOCK = 1000


@dataclass(frozen=True)
class RegionTests:
    """What `region_tests` found. `notes` explains each NaN, and a simulation from the GLO."""

    lmoments: np.ndarray  # l1 = 1, t, t3, t4, t5
    discordancy: pd.Series  # by site id
    discordancy_critical: float
    v: tuple[float, ...]
    h: tuple[float, ...]
    z: dict[str, float]
    simulated_from: Distribution
    notes: tuple[str, ...]

    @property
    def discordant(self) -> list[str]:
        return list(self.discordancy.index[self.discordancy > self.discordancy_critical])

    @property
    def accepted(self) -> list[str]:
        """The candidates with |Z| <= 1.64, best first."""
        return accepted(self.z)

    @property
    def selected(self) -> str:
        """The best accepted candidate, or 'wak' where there is none."""
        return selected(self.z)


def region_tests(
    sites: pd.DataFrame,
    nsim: int = 1000,
    seed: int = 1,
    *,
    weights: str = "record_length",
    cap: float = 25,
    trim: tuple[int, int] = (0, 0),
) -> RegionTests:
    """D, H and Z of one region, from a table `site_id, n, t, t3, t4`.

    `weights` is 'record_length', 'equal' or 'capped'. `trim` says how the table's L-moments were trimmed.
    """
    pool = Pool.from_table(sites, weights, cap, Estimator((trim[0], trim[1])))
    return examine(pool, nsim, stream(seed, "tests"))


def examine(pool: Pool, nsim: int, rng: np.random.Generator) -> RegionTests:
    if nsim < 2:
        raise InputError(f"nsim is {nsim}: at least 2 simulations are needed, and 1000 are usual.")
    regional, trim, notes = pool.lmoments, pool.estimator.trim, []
    target = _without_bias(pool, rng) if any(trim) else regional
    parent = _parent(target, trim)
    if parent.name == "glo":
        notes.append("no kappa fits the regional ratios, so H and Z are simulated from the GLO")

    observed = _statistics(pool.ratios[:, :3, None].copy(), pool.weights)[:, 0]
    mean, deviation = _simulated_statistics(pool, parent, nsim, rng)
    h = (observed - mean)[:3] / deviation[:3] if len(pool.n) > 1 else np.full(3, np.nan)
    t4_bias = mean[3] - target[3]
    z = {
        family: float((tau4_of_tau3(family, target[2], trim) - regional[3] + t4_bias) / deviation[3])
        for family in CANDIDATES
    }
    d = discordancy(pool.ratios)
    if len(pool.n) == 1:
        notes.append("H is not defined for one site")
    if np.isnan(d).any():
        notes.append("D is not defined: under 5 sites, or their ratios lie in one plane")
    notes += [f"no {family} has this L-skewness, so it has no Z" for family in z if np.isnan(z[family])]
    return RegionTests(
        lmoments=regional,
        discordancy=pd.Series(d, index=pd.Index(pool.ids, name="site_id"), name="discordancy"),
        discordancy_critical=critical_discordancy(len(d)),
        v=tuple(observed[:3].tolist()),
        h=tuple(h.tolist()),
        z=z,
        simulated_from=parent,
        notes=tuple(notes),
    )


def verdict(h1: float) -> str:
    if np.isnan(h1):
        return "not tested"
    if h1 < 1:
        return "acceptably homogeneous"
    return "possibly heterogeneous" if h1 < 2 else "definitely heterogeneous"


def _parent(lmoments: np.ndarray, trim: tuple[int, int]) -> Distribution:
    try:
        return from_lmoments("kap", lmoments[:4], trim)
    except FitError:
        return from_lmoments("glo", lmoments[:3], trim)


def _without_bias(pool: Pool, rng: np.random.Generator) -> np.ndarray:
    """The regional l1, t, t3 and t4, less their sampling bias.

    Trimmed ratios need this: the bias of LH-moments would add about 0.5 to H and take as much from Z.
    """
    parent, sampler = _parent(pool.lmoments, pool.estimator.trim), Sampler.aligned(pool.n)
    table = sampler.table(lambda probability: parent.ppf(probability) - 1)
    means = [ratios.mean(axis=1) for ratios in site_ratios(sampler, table, rng, _BLOCK, pool.estimator, 4)]
    return pool.lmoments[:4] + parent.lmoments(4, pool.estimator.trim) - np.append(1, pool.weights @ means)


def _simulated_statistics(
    pool: Pool, parent: Distribution, nsim: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    sampler = Sampler.aligned(pool.n)
    table = sampler.table(lambda probability: parent.ppf(probability) - 1)
    weights = pool.weights.astype(np.float32)
    total, squares = np.zeros(4), np.zeros(4)
    for samples in block_sizes(nsim, _BLOCK):
        ratios = np.stack(list(site_ratios(sampler, table, rng, samples, pool.estimator, 4)))
        statistics = _statistics(ratios, weights).astype(float)
        total += statistics.sum(axis=1)
        squares += (statistics**2).sum(axis=1)
    mean = total / nsim
    return mean, np.sqrt((squares - nsim * mean**2).clip(0) / (nsim - 1))


def _statistics(ratios: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """V1, V2, V3 and the regional t4, from sites x (t, t3, t4) x samples. Overwrites `ratios`."""
    regional = np.tensordot(weights, ratios, 1)
    ratios -= regional
    t, t3, t4 = np.square(ratios, out=ratios).swapaxes(0, 1)
    return np.stack(
        [np.sqrt(weights @ t), weights @ np.sqrt(t + t3), weights @ np.sqrt(t3 + t4), regional[2]]
    )
