"""One site's GEV with covariates, and likelihood-ratio tests of them (Coles 2001, chapter 6)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from regfreq.distributions.families.gev import GeneralizedExtremeValue as Gev
from regfreq.distributions.gev_regression import GevRegression, Peak
from regfreq.distributions.methods import RUNAWAY_FACTOR
from regfreq.errors import InputError
from regfreq.lmoments import Array, finite_values

Columns = dict[str, Array]

VALUES_PER_COEFFICIENT = 3
IRREGULAR_SHAPE = 0.5  # Smith (1985)


@dataclass(frozen=True)
class Term:
    parameter: str  # location, log_scale or k
    covariate: str  # empty for the value where every covariate is 0
    estimate: float
    standard_error: float
    p_value: float  # of the likelihood ratio to the fit without this term; NaN for a constant


@dataclass(frozen=True)
class CovariateFit:
    """A GEV whose location (xi) and log scale (ln alpha) are linear in covariates."""

    terms: tuple[Term, ...]
    log_likelihood: float
    stationary_log_likelihood: float  # NaN where the GEV without covariates has no maximum
    ranges: dict[str, tuple[float, float]]  # of each covariate in the record

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.terms) - 3

    @property
    def likelihood_ratio(self) -> float:
        """Twice the gain in log-likelihood over the GEV without covariates."""
        return 2 * (self.log_likelihood - self.stationary_log_likelihood)

    @property
    def p_value(self) -> float:
        """The chance of so large a ratio if no covariate mattered and the years were independent."""
        return _p_value(self.likelihood_ratio, self.degrees_of_freedom)

    @property
    def note(self) -> str:
        notes = {
            f"k is over {IRREGULAR_SHAPE}, where standard errors and tests do not hold": (
                self.terms[-1].estimate > IRREGULAR_SHAPE
            ),
            "no test: without covariates the likelihood has no maximum": np.isnan(self.likelihood_ratio),
        }
        return "; ".join(note for note, holds in notes.items() if holds)

    def at(self, /, **conditions: float) -> Gev:
        """The distribution where the covariates have these values, as in `at(year=2030)`."""
        if set(conditions) != set(self.ranges):
            raise InputError(
                f"give one value for each of {', '.join(self.ranges)}; got {', '.join(conditions) or 'none'}"
            )
        sums = dict.fromkeys(("location", "log_scale", "k"), 0.0)
        for term in self.terms:
            sums[term.parameter] += term.estimate * conditions.get(term.covariate, 1.0)
        with np.errstate(over="ignore"):
            return Gev(sums["location"], np.exp(sums["log_scale"]), sums["k"])

    def extrapolated(self, /, **conditions: float) -> list[str]:
        """The covariates whose values lie outside those of the record."""
        return [name for name, (low, high) in self.ranges.items() if not low <= conditions[name] <= high]


def checked_columns(given: Any, argument: str, x: Any) -> Columns:
    """From a data frame, a mapping, a series, or an array with a row for each value of `x`."""
    if given is None:
        return {}
    if hasattr(given, "keys") and np.ndim(given) != 1:
        named = {str(name): given[name] for name in given}
    elif np.ndim(given) == 2:
        named = {f"{argument}_{at}": column for at, column in enumerate(np.transpose(given), 1)}
    else:
        named = {str(getattr(given, "name", None) or f"{argument}_1"): given}
    columns = {}
    for name, column in named.items():
        try:
            columns[name] = finite_values(column)
        except InputError:
            raise InputError(f"{argument}: '{name}' must hold a number for each year, with no gap") from None
        if columns[name].shape != np.shape(x) or not name:
            raise InputError(f"{argument}: '{name}' needs a name and {len(x)} values, one for each year")
        if hasattr(x, "iloc") and hasattr(column, "iloc") and not x.index.equals(column.index):
            raise InputError(f"{argument}: '{name}' has another index than the sample. Align the two first")
    return columns


def fit_with_covariates(x: Array, location: Columns, log_scale: Columns) -> CovariateFit:
    columns = location | log_scale
    if not columns:
        raise InputError("there is no covariate: give one, as in covariates={'year': years}")
    if clash := [name for name in location if not np.array_equal(location[name], columns[name])]:
        raise InputError(f"'{clash[0]}' has other values in covariates than in scale_covariates: rename one")
    labels = [("location", name) for name in ("", *location)]
    labels += [*(("log_scale", name) for name in ("", *log_scale)), ("k", "")]
    if x.size < (least := VALUES_PER_COEFFICIENT * len(labels)):
        raise Gev._no_fit(f"{len(labels)} coefficients need at least {least} years, and there are {x.size}")
    z, designs = (x - x.mean()) / x.std(), [_design(part, x.size) for part in (location, log_scale)]

    def model(without: list[tuple[str, str]]) -> GevRegression:
        kept = np.array([label not in without for label in labels[:-1]])
        first, second = np.split(kept, [len(location) + 1])
        return GevRegression(z, designs[0][0][:, first], designs[1][0][:, second])

    peak = _checked_peak(model([]))
    slopes = [label for label in labels if label[1]]
    dropped = {label: _height(model([label])) for label in slopes}
    stationary = dropped[slopes[0]] if len(slopes) == 1 else _height(model(slopes))

    to_units, split = np.eye(len(labels)), len(location) + 1
    to_units[:split, :split], to_units[split:-1, split:-1] = x.std() * designs[0][1], designs[1][1]
    estimates, errors = to_units @ peak.coefficients, np.diag(to_units @ peak.covariance @ to_units.T) ** 0.5
    estimates[[0, split]] += x.mean(), np.log(x.std())
    p_values = [_p_value(2 * (peak.log_likelihood - dropped.get(label, np.nan)), 1) for label in labels]
    numbers = np.column_stack([estimates, errors, p_values]).tolist()
    offset = x.size * float(np.log(x.std()))
    return CovariateFit(
        tuple(Term(*label, *row) for label, row in zip(labels, numbers, strict=True)),
        peak.log_likelihood - offset,
        stationary - offset,
        {name: (float(values.min()), float(values.max())) for name, values in columns.items()},
    )


def _design(columns: Columns, count: int) -> tuple[Array, Array]:
    """Ones and the standardized covariates, and the matrix that takes coefficients to the user's units."""
    if constant := [name for name, values in columns.items() if np.ptp(values) == 0]:
        raise Gev._no_fit(f"the covariate '{constant[0]}' never changes")
    to_units = np.diag([1.0, *(1 / values.std() for values in columns.values())])
    to_units[0, 1:] = [-values.mean() / values.std() for values in columns.values()]
    design = np.column_stack([np.ones(count), *columns.values()]) @ to_units
    if np.linalg.cond(design) > 1e4:
        raise Gev._no_fit(f"one of the covariates {', '.join(columns)} follows from the others")
    return design, to_units


def _checked_peak(model: GevRegression) -> Peak:
    peak = model.peak()
    if peak is None:
        raise Gev._no_fit(
            "the likelihood has no maximum: the shape runs to its limit, or a bound onto a value"
        )
    z, k = model.standardized(peak.coefficients)[0], peak.coefficients[-1]
    if Gev(0, 1, k).ppf(0.99) - np.median(z) > RUNAWAY_FACTOR * (z.max() - np.median(z)):
        raise Gev._no_fit(f"the likelihood peaks at an absurd shape, k = {k:.2f}")
    return peak


def _height(model: GevRegression) -> float:
    peak = model.peak()
    return np.nan if peak is None else peak.log_likelihood


def _p_value(ratio: float, freedom: int) -> float:
    return float(special.chdtrc(freedom, np.maximum(ratio, 0)))
