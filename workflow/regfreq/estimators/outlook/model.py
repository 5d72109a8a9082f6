"""How the floods of a network's gauges have changed, and what that means for other years."""

from dataclasses import astuple, dataclass, replace

import numpy as np

from regfreq.estimators.outlook.conditions import Conditions
from regfreq.estimators.outlook.detection import Finding, clear_changes
from regfreq.estimators.outlook.layers import REGION, SITE, layers, shift_ahead, trend_lines
from regfreq.estimators.outlook.panel import Panel, centred

_SPREAD_LEVEL = 0.01  # a slope of the spread moves rare floods far, so it needs clearer evidence
# Log floods that scatter more than this do so by their drought years, which say little about large floods.
_WIDEST_SPREAD = 0.6
_MOST_STRETCH = 2.0  # it acts on logarithms, so far extrapolation would pass all bounds


@dataclass(frozen=True)
class Move:
    """From a site's stationary curve to another, in the logarithm of the flood. Each has a row for a site."""

    shift: np.ndarray
    stretch: np.ndarray  # of the distances from the middle of the curve
    blur: np.ndarray  # the variance of a normal term that is added
    shift_variance: np.ndarray
    stretch_variance: np.ndarray  # of its logarithm

    def with_ungauged(self, gauges: list[np.ndarray]) -> "Move":
        """With a further row for each set of gauges: a site that may be like any one of them."""
        rows = []
        for own in gauges:
            shift, between = self.shift[own].mean(axis=0), self.shift[own].var(axis=0)
            blur, variance = (part[own].mean(axis=0) + between for part in (self.blur, self.shift_variance))
            stretch, stretch_variance = (
                part[own].mean(axis=0) for part in (self.stretch, self.stretch_variance)
            )
            rows.append([shift, stretch, blur * self.blur.any(), variance, stretch_variance])
        more = np.reshape(rows, (len(rows), 5, self.shift.shape[1])).swapaxes(0, 1)
        return Move(*np.concatenate([np.stack(astuple(self)), more], axis=1))


class Change:
    def __init__(
        self,
        years: np.ndarray,
        logs: np.ndarray,
        fitted: np.ndarray,
        regions: np.ndarray,
        conditions: Conditions,
        suspect: np.ndarray | None = None,
    ) -> None:
        """`logs` is years x sites as gauged. `fitted`, perhaps detrended, gave the stationary curves."""
        self.years, self.regions, self.conditions = years, regions, conditions
        self.covariate = conditions.of_record(years)
        self.scale = years.std() / self.covariate.std()  # so that one prior serves every covariate
        suspect = np.zeros(len(regions), bool) if suspect is None else suspect
        self._panel = panel = Panel.of(years, logs, self.scale * self.covariate, suspect)
        self._parts = layers(panel, regions)
        self.slopes, self._level_variance = trend_lines(self._parts, len(regions))
        self.spread_slopes = _spread_slopes(panel, self.slopes[SITE, 0], regions)
        n = panel.present.sum(axis=0)
        self._usual = self.covariate @ panel.present / n
        self._trend_variance = self.slopes[SITE, 0] ** 2 * (panel.covariate**2).sum(axis=0) / n
        self._lifted = np.nanmean(fitted - logs, axis=0)
        self._removed = (np.nanvar(logs, axis=0) - np.nanvar(fitted, axis=0)).clip(0)

    def under(self, covariate: np.ndarray) -> Move:
        """Sites x values of the covariate: the trend alone, in full."""
        lever = self._lever(covariate)
        slope, variance = self.slopes[SITE, :, :, None]
        stretch, stretch_variance = self._spread_change(lever)
        return Move(
            slope * lever - self._lifted[:, None],
            self._narrowed(self._removed - self._trend_variance)[:, None] * stretch,
            np.zeros(lever.shape),
            variance * lever**2 + self._level_variance[:, None],
            stretch_variance,
        )

    def ahead(self, horizon: int) -> Move:
        """Sites x 1: a year drawn from the horizon. Nothing from after the record enters."""
        future = self.years[-1] + 1 + np.arange(horizon)
        covariate, unknown = self.conditions.until(self.years[-1]).continued(future)
        path = self.scale * np.concatenate([self.covariate, covariate])
        shift = shift_ahead(self._panel, self._parts, np.concatenate([self.years, future]), path)
        tempered = np.minimum(_WIDEST_SPREAD / self._panel.spread, 1)
        doubt = shift.doubt + (self.slopes[SITE, 0] * self.scale) ** 2 * unknown.mean()
        # The stationary curve already holds the swings of the record, so only the difference is added.
        net = tempered**2 * (doubt + shift.ahead - (shift.behind - self._removed).clip(0))
        stretch, stretch_variance = self._spread_change(self._lever(covariate.mean(keepdims=True)))
        return Move(
            (tempered * shift.mean - self._lifted)[:, None],
            self._narrowed(net)[:, None] * stretch,
            net.clip(0)[:, None],
            (tempered**2 * doubt)[:, None],
            stretch_variance,
        )

    def findings(self) -> list[Finding]:
        return clear_changes(self._panel, self.regions)

    def _lever(self, covariate: np.ndarray) -> np.ndarray:
        return self.scale * (covariate - self._usual[:, None])

    def _spread_change(self, lever: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The stretch, and the variance of its logarithm."""
        slope, variance = self.spread_slopes[SITE, :, :, None]
        reach = np.log(_MOST_STRETCH) / np.hypot(slope, np.sqrt(variance)).clip(1e-12)
        lever = lever.clip(-reach, reach)
        return np.exp(slope * lever), variance * lever**2

    def _narrowed(self, variance: np.ndarray) -> np.ndarray:
        """The stretch that takes a negative variance out of a curve."""
        return np.sqrt(1 + (variance / (self._panel.spread**2 - self._removed).clip(1e-4)).clip(-0.9, 0))


def _spread_slopes(panel: Panel, slope: np.ndarray, regions: np.ndarray) -> np.ndarray:
    """Of the log of the spread about the trend, or zeros where the network shows no such change."""
    sizes = np.abs(panel.values - slope * panel.covariate)
    relative = centred(sizes / (sizes.sum(axis=0) / panel.present.sum(axis=0)).clip(1e-9), panel.present)
    spreads = replace(panel, values=relative, spread=np.ones(len(regions)))
    if not clear_changes(spreads, regions, _SPREAD_LEVEL):
        return np.zeros((SITE + 1, 2, len(regions)))
    return trend_lines(layers(spreads, regions, REGION), len(regions))[0]
