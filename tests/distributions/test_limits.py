"""Limiting cases, very heavy tails, and the ends of each family's range."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from distributions.oracles import lmoment_gap
from regfreq import FitError, InputError, from_lmoments, from_params
from regfreq.distributions.families.gld import is_valid

F = np.array([1e-6, 0.01, 0.3, 0.5, 0.9, 0.999, 1 - 1e-6])
LIMITS = [
    ("gev", {"xi": 0, "alpha": 1}, "k", stats.gumbel_r()),
    ("glo", {"xi": 0, "alpha": 1}, "k", stats.logistic()),
    ("gno", {"xi": 0, "alpha": 1}, "k", stats.norm()),
    ("gpa", {"xi": 0, "alpha": 1}, "k", stats.expon()),
    ("pe3", {"mu": 0, "sigma": 1}, "gamma", stats.norm()),
    ("lp3", {"mu": 0, "sigma": 0.5}, "gamma", stats.lognorm(0.5)),
    ("kritsky_menkel", {"mu": 0, "sigma": 0.5}, "q", stats.lognorm(0.5)),
    ("kap", {"xi": 0, "alpha": 1, "k": -0.1}, "h", stats.genextreme(-0.1)),
    ("kap", {"xi": 0, "alpha": 1, "h": -1}, "k", stats.logistic()),
    ("kap", {"xi": 0, "alpha": 1, "h": 1}, "k", stats.expon()),
]


@pytest.mark.parametrize(("family", "fixed", "shape", "limit"), LIMITS)
def test_a_shape_passes_smoothly_through_zero(family, fixed, shape, limit):
    at_zero, x = from_params(family, fixed | {shape: 0}).lmoments(5), limit.ppf(F)
    for size in (0, 1e-300, -1e-14, 1e-11, -1e-8, 1e-6):
        member, tolerance = from_params(family, fixed | {shape: size}), 1e-9 + 200 * abs(size)
        assert_allclose(member.ppf(F), x, atol=tolerance)
        assert_allclose(member.cdf(x), F, atol=tolerance)
        assert_allclose(member.logpdf(x), limit.logpdf(x), atol=tolerance)
        assert lmoment_gap(member.lmoments(5), at_zero) < tolerance
        assert from_lmoments(family, member.lmoments()).params[shape] == pytest.approx(size, abs=1e-8)


@pytest.mark.parametrize("skew", [-0.0101, -0.0099, 0.003, 0.0099, 0.0101])
def test_the_pearson_series_joins_the_gamma_function(skew):
    member, exact = from_params("pe3", {"mu": 0, "sigma": 1, "gamma": skew}), stats.pearson3(skew)
    x = exact.ppf(F[1:-1])
    assert_allclose(member.ppf(F[1:-1]), x, atol=1e-9)
    assert_allclose(member.cdf(x), F[1:-1], atol=1e-9)
    assert_allclose(member.pdf(x), exact.pdf(x), rtol=1e-8)


def test_a_symmetric_fit_has_no_bound():
    for family in ("glo", "gno", "pe3"):
        assert from_lmoments(family, [1, 0.2, 0]).support == (-np.inf, np.inf)


@pytest.mark.parametrize("k", [-0.999, -0.9, -0.6, 3, 8])
def test_extreme_gev_shapes_match_the_closed_form(k):
    """Table 1 of Gubareva and Gartsman (2010)."""
    d2, d3, d4, gamma = 1 - 2.0**-k, 1 - 3.0**-k, 1 - 4.0**-k, special.gamma(1 + k)
    exact = [(1 - gamma) / k, d2 * gamma / k, 2 * d3 / d2 - 3, (5 * d4 - 10 * d3 + 6 * d2) / d2]
    assert_allclose(from_params("gev", {"xi": 0, "alpha": 1, "k": k}).lmoments(), exact, rtol=1e-9)
    assert from_lmoments("gev", exact).params["k"] == pytest.approx(k, rel=1e-8)


def test_trimming_fits_a_tail_that_has_no_mean():
    member = from_params("gev", {"xi": 0, "alpha": 1, "k": -1.3})
    with pytest.raises(FitError, match=r"upper tail .* too heavy"):
        member.lmoments()
    assert from_lmoments("gev", member.lmoments(3, (0, 1)), (0, 1)).params["k"] == pytest.approx(-1.3)


@pytest.mark.parametrize("t", [0.02, 0.3, 0.6, 0.9])
def test_the_kritsky_menkel_covers_its_stated_range_and_no_more(t):
    lowest, highest = (3 * t - 1) / (3 - t), (1 + 3 * t) / (3 + t)
    for t3 in np.linspace(lowest + 1e-4, highest - 1e-4, 4):
        fitted = from_lmoments("kritsky_menkel", [1, t, t3])
        assert_allclose(fitted.lmoments(3), [1, t, t3], atol=1e-8)
        assert fitted.support == (0, np.inf)
    for t3, side in ((lowest - 1e-4, "below"), (highest + 1e-4, "above")):
        with pytest.raises(FitError, match=f"{side} its range"):
            from_lmoments("kritsky_menkel", [1, t, t3])


def test_the_kritsky_menkel_holds_the_gamma_and_the_weibull():
    gamma = from_params("gam", {"alpha": 4, "beta": 10})
    assert_allclose(from_lmoments("kritsky_menkel", gamma.lmoments()).ppf(F), gamma.ppf(F), rtol=1e-8)
    weibull = from_params("wei", {"zeta": 0, "beta": 10, "delta": 2})
    assert from_lmoments("kritsky_menkel", weibull.lmoments()).params["q"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("family", "ratios", "reason"),
    [
        ("kap", [0.2, 0.25], "above the generalized logistic"),
        ("kap", [0.2, -0.21], "least t4"),
        ("gld", [0.2, -0.21], "no valid pair"),
        ("ln3", [-0.1], "outside its range"),
        ("frechet", [0.16], "0.1699"),
        ("wei", [-0.18], "-0.1699"),
        ("k3d2", [-0.05], "outside its range"),
    ],
)
def test_a_point_outside_a_family_says_why(family, ratios, reason):
    with pytest.raises(FitError, match=reason):
        from_lmoments(family, [1, 0.2, *ratios])


def test_the_wakeby_says_when_it_is_a_generalized_pareto():
    lmom = [300, 203, 0.65, 0.43, 0.3]
    fitted = from_lmoments("wak", lmom)
    assert "generalized Pareto" in fitted.note
    assert_allclose(fitted.ppf(F), from_lmoments("gpa", lmom).ppf(F))
    assert from_lmoments("wak", [1, 0.35, 0.35, 0.24, 0.14]).note == ""


def test_lambda_validity_is_the_sign_of_the_quantile_slope():
    logit = np.linspace(-300, 300, 6001)
    f, s = special.expit(logit), special.expit(-logit)
    shapes = (-0.9, -0.5, -0.2, 0.1, 0.7, 1.0, 1.5, 4.0, 30.0)
    for k in shapes:
        for h in shapes:
            slope = k * f ** (k - 1) + h * s ** (h - 1)
            assert (is_valid(1, k, h), is_valid(-1, k, h)) == ((slope >= 0).all(), (slope <= 0).all())
    with pytest.raises(InputError, match="falls"):
        from_params("gld", {"xi": 0, "alpha": 1, "k": -0.2, "h": 0.5})


@pytest.mark.parametrize(("k", "h"), [(-0.1, -0.3), (-0.6, 3), (20, -0.4), (12, 40), (0, 0.5)])
@pytest.mark.parametrize("trim", [(0, 0), (1, 1)])
def test_the_lambda_is_found_in_each_of_its_regions(k, h, trim):
    member = from_params("gld", {"xi": 0, "alpha": -1 if min(k, h) < 0 else 1, "k": k, "h": h})
    fitted = from_lmoments("gld", member.lmoments(5, trim), trim)
    assert_allclose(fitted.ppf(F[1:-1]), member.ppf(F[1:-1]), atol=1e-6)
