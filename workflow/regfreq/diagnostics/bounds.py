"""The Pearson III in the terms of its design tables, and checks on the bounds of any fit.

Sikan, Vinokurov and Teslenko, "Application of the L-moments method for estimating distribution parameters of
the maximum river flow in the North-West of Russia".
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike

from regfreq.distributions import Distribution
from regfreq.distributions.families.pe3 import PearsonIII
from regfreq.errors import InputError
from regfreq.lmoments import finite_values

# A curve with no lower bound at all is only worth a warning where negative floods are this likely.
NOTABLE_CHANCE = 1e-3


@dataclass(frozen=True)
class BoundWarning:
    code: str  # negative_lower_bound, lower_bound_above_observed or upper_bound_below_observed
    message: str


@dataclass(frozen=True)
class PearsonSummary:
    mean: float
    std: float
    cv: float
    cs: float
    cs_over_cv: float
    shape: float  # alpha, beta and gamma of the paper's equation 12
    scale: float
    bound: float  # the lower bound where cs > 0, the upper where cs < 0
    warnings: tuple[BoundWarning, ...]


def pearson_summary(fitted: Distribution, observed: ArrayLike = ()) -> PearsonSummary:
    """A Pearson III, however fitted, as mean, Cv, Cs and Cs/Cv (equations 17 to 20), with its warnings.

    Cv and Cs/Cv are NaN where the mean is not positive.

    >>> from regfreq.distributions import from_lmoments
    >>> round(pearson_summary(from_lmoments("pe3", [310.6, 60.92, 0.116])).cs_over_cv, 2)
    2.0
    """
    if not isinstance(fitted, PearsonIII):
        raise InputError(f"a Pearson summary needs a pe3 distribution, not {fitted.name}")
    mean, std, cs = fitted.mu, fitted.sigma, fitted.gamma
    cv = std / mean if mean > 0 else nan
    shape, bound = (4 / cs**2, mean - 2 * std / cs) if cs else (inf, -inf)
    warnings = tuple(bound_warnings(fitted, observed))
    return PearsonSummary(mean, std, cv, cs, cs / cv, shape, std * cs / 2, bound, warnings)


def bound_warnings(fitted: Distribution, observed: ArrayLike = ()) -> list[BoundWarning]:
    """Where a fit allows negative floods, or rules out one that was observed."""
    values = finite_values(observed)
    lower, upper = fitted.support
    # A bound fitted on an observation may miss it by rounding.
    slack = 1e-9 * float(fitted.ppf(0.75) - fitted.ppf(0.25))
    negative = float(fitted.cdf(0))
    is_pearson = isinstance(fitted, PearsonIII)
    warnings = []

    def warn(code: str, finding: str, alternatives: dict[str, str]) -> None:
        others = " or ".join(text for name, text in alternatives.items() if name != fitted.name)
        warnings.append(BoundWarning(code, f"{finding}; consider {others}" if others else finding))

    if -inf < lower < -slack or (lower == -inf and (is_pearson or negative >= NOTABLE_CHANCE)):
        finding = f"the lower bound, {lower:.4g}, is negative" if lower > -inf else "there is no lower bound"
        ratio = " (Cs/Cv < 2)" if is_pearson else ""
        warn(
            "negative_lower_bound",
            f"{finding}{ratio}: a negative value has probability {negative:.2g}",
            {"kritsky_menkel": "Kritsky-Menkel (kritsky_menkel)", "wei": "Weibull (wei)"},
        )
    if count := np.count_nonzero(values < lower - slack):
        warn(
            "lower_bound_above_observed",
            f"the lower bound, {lower:.4g}, is above {count} of the values, down to {values.min():.4g}",
            {"kritsky_menkel": "Kritsky-Menkel (kritsky_menkel) by maximum likelihood"},
        )
    if count := np.count_nonzero(values > upper + slack):
        warn(
            "upper_bound_below_observed",
            f"the upper bound, {upper:.4g}, is below {count} of the values, up to {values.max():.4g}",
            {"kritsky_menkel": "Kritsky-Menkel (kritsky_menkel), which has no upper bound"},
        )
    return warnings
