"""The floods of a network as departures of their logarithms from each site's mean, and their yearly means.

A mean over sites has one value a year, however many sites one storm reached. So whatever is fitted to it
counts the correlation between sites, with no model of that correlation.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from regfreq.estimators.outlook.series import FEWEST_YEARS, Series

_CLIP = 2.0  # robust standard deviations
_LEAST_SPREAD, _LEAST_CORRELATION = 0.01, 0.02


@dataclass(frozen=True)
class Panel:
    years: np.ndarray
    present: np.ndarray  # years x sites; the next two are 0 where this is false
    values: np.ndarray
    covariate: np.ndarray  # less its mean over the site's years
    spread: np.ndarray  # the standard deviation of each site's values
    trusted: np.ndarray  # a suspect record is in no mean, and changes as its region does

    @classmethod
    def of(cls, years: np.ndarray, values: np.ndarray, covariate: np.ndarray, suspect: np.ndarray) -> "Panel":
        """From years x sites with NaN in gaps. Far values are drawn in, as in Huber's (1964) estimate."""
        present = np.isfinite(values)
        off = np.nan_to_num(values - np.nanmedian(values, axis=0))
        n = present.sum(axis=0)
        reach = _CLIP * np.sqrt(np.pi / 2) * np.abs(off).sum(axis=0) / n
        # Only the values inside the limits follow a shift, so dividing by their share restores its size.
        inside = (present & (np.abs(off) <= reach)).sum(axis=0) / n
        clipped = centred(off.clip(-reach, reach) / inside, present)
        spread = np.sqrt((clipped**2).sum(axis=0) / n).clip(_LEAST_SPREAD)
        return cls(
            years, present, clipped, centred(covariate[:, None], present), spread, ~suspect | suspect.all()
        )

    def sites(self, columns: np.ndarray) -> "Panel":
        parts = (self.present, self.values, self.covariate, self.spread, self.trusted)
        return Panel(self.years, *(part[..., columns] for part in parts))

    def weights(self) -> np.ndarray:
        """Years x sites. Steady rivers show a change best, but none may decide alone."""
        return self.present * self.trusted / (self.spread**2 + np.median(self.spread) ** 2)

    def mean(self, weights: np.ndarray, room: np.ndarray | float = 1.0) -> Series | None:
        """The yearly mean, or None if it is too short.

        `room` is each year's share of weight that other sites had in a mean that was taken out before.
        """
        total = weights.sum(axis=1)
        room = np.broadcast_to(room, total.shape)
        rows = np.flatnonzero((total > 0) & (room > 1e-6))
        if len(rows) < FEWEST_YEARS:
            return None
        shares = weights[rows] / total[rows, None]
        values, covariate = ((shares * part[rows]).sum(axis=1) for part in (self.values, self.covariate))
        precision = room[rows] / self._variance(shares, rows)
        return Series(self.years[rows], values, covariate, precision / precision.max(), room[rows].mean())

    def without(self, weights: np.ndarray, slope: float) -> "Panel":
        """What is left when this slope, and then each year's mean, is taken out."""
        values = self.values - slope * self.covariate
        means = (weights * values).sum(axis=1) / weights.sum(axis=1).clip(1e-300)
        return replace(self, values=centred(values - means[:, None], self.present))

    def _variance(self, shares: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Of each year's mean, but for a factor, were all pairs of sites equally correlated."""
        terms, scales = shares * self.values[rows], shares * self.spread
        alone, together = (scales**2).sum(axis=1), scales.sum(axis=1) ** 2
        own = (terms**2).sum()
        pairs = (together - alone).sum() * own / alone.sum()
        correlation = ((terms.sum(axis=1) ** 2).sum() - own) / pairs if pairs > 1e-12 else 1.0
        return alone + np.clip(correlation, _LEAST_CORRELATION, 1) * (together - alone)


def log_floods(records: pd.DataFrame, site_ids: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The years, and years x sites with NaN in gaps. Dry years are gaps: no factor changes them."""
    column, values = pd.Index(site_ids).get_indexer(records["site_id"]), records["value"].to_numpy(float)
    kept = (column >= 0) & (values > 0)
    years, row = np.unique(records["year"].to_numpy(np.int64)[kept], return_inverse=True)
    logs = np.full((len(years), len(site_ids)), np.nan)
    logs[row, column[kept]] = np.log(values[kept])
    return years, logs


def suspects(sites: pd.DataFrame) -> np.ndarray:
    return np.broadcast_to(np.asarray(sites.get("suspect", False), bool), len(sites))


def centred(values: np.ndarray, present: np.ndarray) -> np.ndarray:
    """Less each site's mean over its own years, and 0 in the others."""
    return (values - (values * present).sum(axis=0) / present.sum(axis=0)) * present
