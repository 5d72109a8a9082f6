"""The fitted curves that charts draw."""

import numpy as np

from regfreq.distributions import FAMILIES, from_lmoments, from_params, tau4_of_tau3
from regfreq.homogeneity.choice import CANDIDATES
from regfreq.report.view import View

DIAGRAM_T3 = np.linspace(-0.9, 0.96, 94)
SHORTEST_PERIOD = 1.01
_TWO_PARAMETERS = ("uni", "nor", "gum", "exp")
_CURVE_POINTS = 40


def gumbel_variate(periods: np.ndarray | float) -> np.ndarray:
    """The position of a return period on a frequency axis, on which a Gumbel distribution is straight."""
    return -np.log(-np.log1p(-1 / np.asarray(periods, float)))


def diagram_curves(trim: tuple[int, int]) -> dict[str, np.ndarray]:
    """Each candidate's L-kurtosis at DIAGRAM_T3; NaN where it has no such L-skewness."""
    return {family: tau4_of_tau3(family, DIAGRAM_T3, trim) for family in CANDIDATES}


def diagram_points(trim: tuple[int, int]) -> dict[str, tuple[float, float]]:
    """(t3, t4) of the two-parameter families, by name."""
    members = {
        FAMILIES[family].title.capitalize(): from_lmoments(family, [1, 0.2]) for family in _TWO_PARAMETERS
    }
    members["Logistic"] = from_lmoments("glo", [1, 0.2, 0])
    moments = {name: member.lmoments(4, trim) for name, member in members.items()}
    return {name: (float(t3), float(t4)) for name, (_, _, t3, t4) in moments.items()}


def curve_periods(results: View) -> np.ndarray:
    """Return periods evenly spaced on the axis, to the longest that is tabulated or the 100-year flood."""
    shortest, longest = min(SHORTEST_PERIOD, results.periods[0]), max(results.periods[-1], 100)
    variates = np.linspace(gumbel_variate(shortest), gumbel_variate(longest), _CURVE_POINTS)
    return -1 / np.expm1(-np.exp(-variates))


def growth_curves(results: View) -> dict[str, dict[str, np.ndarray]]:
    """By region and family, growth factors at `curve_periods`, for the curves in growth_curves.csv."""
    tabulated = set(results["growth_curves"][["region", "distribution"]].itertuples(index=False, name=None))
    fits: dict[tuple[str, str], dict[str, float]] = {}
    columns = ["region", "distribution", "parameter", "value"]
    for region, family, parameter, value in results["parameters"][columns].itertuples(index=False):
        if (region, family) in tabulated:
            fits.setdefault((region, family), {})[parameter] = value
    probability = np.append(1 - 1 / curve_periods(results), 0.5)
    curves: dict[str, dict[str, np.ndarray]] = {}
    for (region, family), params in fits.items():
        quantiles = from_params(family, params).ppf(probability)
        scale = quantiles[-1] if results.config.index_flood == "median" else 1.0
        curves.setdefault(region, {})[family] = np.maximum(quantiles[:-1] / scale, 0)
    return curves
