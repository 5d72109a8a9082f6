"""What the tests compare with: SciPy's distributions, printed formulas and plain numerical integration."""

from math import comb, exp, inf, sqrt
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from scipy import special, stats

from regfreq import from_params

# USGS gauge 08150000, Llano River near Junction, Texas: Table 1 of Asquith (2007), in m3/s.
LLANO_FILE = Path(__file__).parents[1] / "data" / "llano.csv"
LLANO = np.loadtxt(LLANO_FILE, delimiter=",", skiprows=1, usecols=2)

TRIMS = [(0, 0), (1, 1), (0, 1), (1, 0), (2, 0), (3, 0), (4, 0), (2, 3)]

_LOCATION, _SCALE = (-20, 100), (0.5, 30)
# Tails no heavier than the power 0.45, which `integrated_lmoments` can follow in floats.
RANGES = {
    "gev": {"xi": _LOCATION, "alpha": _SCALE, "k": (-0.45, 0.9)},
    "glo": {"xi": _LOCATION, "alpha": _SCALE, "k": (-0.45, 0.45)},
    "gno": {"xi": _LOCATION, "alpha": _SCALE, "k": (-1.4, 1.4)},
    "pe3": {"mu": _LOCATION, "sigma": _SCALE, "gamma": (-3, 4)},
    "gpa": {"xi": _LOCATION, "alpha": _SCALE, "k": (-0.45, 2)},
    "gum": {"xi": _LOCATION, "alpha": _SCALE},
    "nor": {"mu": _LOCATION, "sigma": _SCALE},
    "exp": {"xi": _LOCATION, "alpha": _SCALE},
    "uni": {"alpha": (-20, 10), "beta": (11, 100)},
    "gam": {"alpha": (0.2, 80), "beta": _SCALE},
    "ln2": {"mu": (-2, 8), "sigma": (0.05, 1.4)},
    "ln3": {"zeta": _LOCATION, "mu": (0, 5), "sigma": (0.05, 1.4)},
    "lp3": {"mu": (-2, 8), "sigma": (0.05, 0.7), "gamma": (-1.8, 0.9)},
    "wei": {"zeta": _LOCATION, "beta": _SCALE, "delta": (0.6, 12)},
    "frechet": {"zeta": _LOCATION, "beta": _SCALE, "delta": (2.25, 30)},
    "pareto": {"beta": _SCALE, "delta": (2.25, 30)},
    "kap": {"xi": _LOCATION, "alpha": _SCALE, "k": (-0.4, 0.45), "h": (-0.5, 2.5)},
    "wak": {"xi": _LOCATION, "alpha": (2, 30), "beta": (1, 9), "gamma": (0.5, 5), "delta": (-0.3, 0.45)},
    "gld": {"xi": _LOCATION, "alpha": _SCALE, "k": (0.03, 8), "h": (0.03, 0.7)},
    "k3d2": {"mu": _LOCATION, "beta": _SCALE, "alpha": (2.25, 15)},
    "kritsky_menkel": {"mu": (-2, 8), "sigma": (0.05, 0.5), "q": (-0.8, 2.5)},
}


def members(family):
    """A strategy. Rounding keeps out shapes next to 0, where SciPy's own formulas lose digits."""
    ranges = {name: st.floats(*span).map(lambda v: round(v, 2)) for name, span in RANGES[family].items()}
    return st.fixed_dictionaries(ranges).map(lambda params: from_params(family, params))


def typical(family):
    return from_params(family, {name: 0.6 * low + 0.4 * high for name, (low, high) in RANGES[family].items()})


def _bent(y, k):
    return (1 - np.exp(-k * y)) / k if k else y


def _kritsky_menkel(mu, sigma, q):
    if q == 0:
        return stats.lognorm(sigma, scale=exp(mu)).ppf
    gamma = stats.gamma(q**-2, scale=q**2)
    return lambda f: exp(mu) * (gamma.ppf(f) if q > 0 else gamma.isf(f)) ** (sigma / q)


QUANTILE_FUNCTIONS = {
    "gev": lambda xi, alpha, k: stats.genextreme(k, xi, alpha).ppf,
    "glo": lambda xi, alpha, k: lambda f: xi + alpha * _bent(special.logit(f), k),
    "gno": lambda xi, alpha, k: lambda f: xi + alpha * _bent(special.ndtri(f), k),
    "pe3": lambda mu, sigma, gamma: stats.pearson3(gamma, mu, sigma).ppf,
    "gpa": lambda xi, alpha, k: stats.genpareto(-k, xi, alpha).ppf,
    "gum": lambda xi, alpha: stats.gumbel_r(xi, alpha).ppf,
    "nor": lambda mu, sigma: stats.norm(mu, sigma).ppf,
    "exp": lambda xi, alpha: stats.expon(xi, alpha).ppf,
    "uni": lambda alpha, beta: stats.uniform(alpha, beta - alpha).ppf,
    "gam": lambda alpha, beta: stats.gamma(alpha, scale=beta).ppf,
    "ln2": lambda mu, sigma: stats.lognorm(sigma, scale=exp(mu)).ppf,
    "ln3": lambda zeta, mu, sigma: stats.lognorm(sigma, zeta, exp(mu)).ppf,
    "lp3": lambda mu, sigma, gamma: lambda f: np.exp(stats.pearson3.ppf(f, gamma, mu, sigma)),
    "wei": lambda zeta, beta, delta: stats.weibull_min(delta, zeta, beta).ppf,
    "frechet": lambda zeta, beta, delta: stats.invweibull(delta, zeta, beta).ppf,
    "pareto": lambda beta, delta: stats.pareto(delta, scale=beta).ppf,
    # Asquith's equation 45: SciPy's kappa4 is NaN at k = 0 for h < 0.
    "kap": lambda xi, alpha, k, h: lambda f: xi + alpha * _bent(-np.log(_bent(-np.log(f), h)), k),
    "wak": lambda xi, alpha, beta, gamma, delta: (
        lambda f: xi + stats.genpareto.ppf(f, -beta, scale=alpha) + stats.genpareto.ppf(f, delta, scale=gamma)
    ),
    "gld": lambda xi, alpha, k, h: lambda f: xi + alpha * (f**k - (1 - f) ** h),
    "k3d2": lambda mu, beta, alpha: stats.kappa3(alpha, mu, beta).ppf,
    "kritsky_menkel": _kritsky_menkel,
}


def _nodes(reach):
    """The trapezoid rule in ln(F / (1 - F))."""
    logit = np.arange(-reach, reach + 0.1, 0.2)
    return special.expit(logit), 0.2 * special.expit(logit) * special.expit(-logit)


def integrated_lmoments(ppf, nmom, trim=(0, 0)):
    """From the expected order statistics: Asquith's equations 5 and 17, with any trimming."""
    (f, weights), (left, right) = _nodes(36), trim
    x = ppf(f) * weights

    def expected(rank, size):
        return rank * comb(size, rank) * x @ (f ** (rank - 1) * (1 - f) ** (size - rank))

    moments = np.array(
        [
            sum((-1) ** k * comb(r - 1, k) * expected(r + left - k, r + left + right) for k in range(r)) / r
            for r in range(1, nmom + 1)
        ]
    )
    return np.r_[moments[:2], moments[2:] / moments[1]]


def integrated_moments(ppf):
    """The mean, standard deviation and skewness, for light tails."""
    f, weights = _nodes(36)
    x = ppf(f)
    mean = weights @ x
    std = sqrt(weights @ (x - mean) ** 2)
    return mean, std, weights @ (x - mean) ** 3 / std**3


def lmoment_gap(found, expected):
    """The largest difference, with l1 and l2 in units of l2."""
    scale = np.r_[expected[1], expected[1], np.ones(len(expected) - 2)]
    return np.nan_to_num(np.abs(np.subtract(found, expected)) / scale, nan=inf).max()
