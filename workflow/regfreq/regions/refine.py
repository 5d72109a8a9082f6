"""Refinement of clustered regions by H (Hosking and Wallis 1997, section 4.1).

Regions tuned on H pass the H test by construction, so every step is recorded with H before and after.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regfreq.errors import FitError
from regfreq.homogeneity.discordancy import critical_discordancy, discordancy
from regfreq.homogeneity.measures import examine
from regfreq.homogeneity.pool import Pool
from regfreq.regions.features import squared_distances
from regfreq.regions.partition import placed, ward_regions
from regfreq.simulation.streams import stream

STEP_COLUMNS = ["step", "action", "site_id", "region", "other_region"]
STEP_COLUMNS += ["h_before", "h_after", "other_h_before", "other_h_after"]
_NSIM = 500
_LEAST_GAIN = 0.3  # in H; about three times its simulation error
_CANDIDATE_SITES = 3
_NEIGHBOURS = 10
_STEPS_PER_REGION = 4


@dataclass(frozen=True)
class _Step:
    action: str
    rows: np.ndarray
    source: str
    into: str  # '' sets the site aside


@dataclass
class Refinement:
    regions: np.ndarray
    points: np.ndarray
    pool_of: Callable[[np.ndarray], Pool]  # from rows of sites
    pinned: np.ndarray
    min_size: int
    target_size: int
    seed: int

    def run(self) -> pd.DataFrame:
        """Changes `regions` in place, and returns the steps taken."""
        self._known_h: dict[bytes, float] = {}
        self._log: list[tuple] = []
        for name in sorted(self._names(), key=lambda name: -self._h(self.regions == name)):
            for _ in range(_STEPS_PER_REGION):
                if self._h(self.regions == name) < 2 or not self._improve(name):
                    break
        for name in self._names():
            self._merge_if_small(name)
        return pd.DataFrame(self._log, columns=STEP_COLUMNS)

    def _names(self) -> list[str]:
        return sorted(set(self.regions) - {""})

    def _h(self, members: np.ndarray) -> float:
        rows = np.flatnonzero(members)
        if rows.tobytes() not in self._known_h:
            try:
                h = (
                    examine(self.pool_of(rows), _NSIM, stream(self.seed, "refine")).h[0]
                    if len(rows)
                    else np.nan
                )
            except FitError:
                h = np.nan
            self._known_h[rows.tobytes()] = h
        return self._known_h[rows.tobytes()]

    def _h_around(self, step: _Step) -> list[float]:
        """H of the source before and after the step, then of the region that receives."""
        after = self.regions.copy()
        after[step.rows] = step.into
        return [
            self._h(partition == name) if name else np.nan
            for name in (step.source, step.into)
            for partition in (self.regions, after)
        ]

    def _gain(self, step: _Step) -> float:
        before, after, other_before, other_after = np.fmax(self._h_around(step), 1)  # H under 1 is no better
        if step.action == "split":
            return before - max(after, other_after)
        return before - after - max(0, other_after - other_before)

    def _improve(self, name: str) -> bool:
        # Setting a site aside loses data, so it is tried last.
        for steps in ([*self._moves(name), *self._splits(name)], list(self._removals(name))):
            best = max(steps, key=self._gain, default=None)
            if best and self._gain(best) >= _LEAST_GAIN:
                self._take(best)
                return True
        return False

    def _take(self, step: _Step) -> None:
        sites = ";".join(self.pool_of(step.rows).ids)
        self._log.append(
            (len(self._log) + 1, step.action, sites, step.source, step.into, *self._h_around(step))
        )
        self.regions[step.rows] = step.into

    def _neighbouring(self, site: int) -> list[str]:
        nearest = np.argsort(squared_distances(self.points, self.points[site]), kind="stable")[:_NEIGHBOURS]
        return sorted(set(self.regions[nearest]) - {"", self.regions[site]})

    def _moves(self, name: str) -> Iterator[_Step]:
        rows = np.flatnonzero(self.regions == name)
        if len(rows) > self.min_size:
            pool = self.pool_of(rows)
            share_of_v1 = pool.weights * (pool.ratios[:, 0] - pool.lmoments[1]) ** 2
            worst = rows[np.argsort(-share_of_v1, kind="stable")]
            for site in worst[~self.pinned[worst]][:_CANDIDATE_SITES]:
                yield from (_Step("move", np.array([site]), name, into) for into in self._neighbouring(site))

    def _splits(self, name: str) -> Iterator[_Step]:
        rows = np.flatnonzero(self.regions == name)
        leaving = rows[placed(ward_regions(self.points[rows], 2), self.points[rows]) == "R02"]
        leaving = leaving[~self.pinned[leaving]]
        if min(len(leaving), len(rows) - len(leaving)) >= self.min_size:
            yield _Step(
                "split",
                leaving,
                name,
                next(name + end for end in "bcdefgh" if name + end not in self.regions),
            )

    def _removals(self, name: str) -> Iterator[_Step]:
        rows = np.flatnonzero(self.regions == name)
        if len(rows) > self.min_size:
            discordant = discordancy(self.pool_of(rows).ratios) > critical_discordancy(len(rows))
            for site in rows[discordant & ~self.pinned[rows]]:
                yield _Step("set aside", np.array([site]), name, "")

    def _merge_if_small(self, name: str) -> None:
        rows = np.flatnonzero(self.regions == name)
        if not 0 < len(rows) <= self.target_size / 2 or self.pinned[rows].any():
            return
        neighbours = sorted({region for site in rows.tolist() for region in self._neighbouring(site)})
        steps = [_Step("merge", rows, name, into) for into in neighbours]
        best = min(steps, key=lambda step: self._h_around(step)[3], default=None)
        if best and self._h_around(best)[3] < 1:
            self._take(best)
