"""Fits to samples, by every method."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

from distributions.oracles import LLANO, integrated_moments, lmoment_gap, typical
from regfreq import FitError, InputError, fit, from_lmoments, from_params, lmoments
from regfreq.distributions import FAMILIES, methods_for

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:regfreq")
FLOODS = np.random.default_rng(5).gamma(4, 25, 80) + 20


def having(method):
    return [family for family in FAMILIES if method in methods_for(family)]


@pytest.mark.parametrize("family", ["gev", "pe3", "ln3", "gum", "wei", "kritsky_menkel", "lp3"])
def test_the_classical_families_have_the_classical_methods(family):
    assert {"lmom", "pwm", "moments", "mle"} <= set(methods_for(family))


@pytest.mark.parametrize("family", [name for name in having("moments") if name != "lp3"])
def test_a_moment_fit_has_the_moments_of_the_sample(family):
    sample = LLANO[LLANO < 9000] + 8000
    fitted = fit(sample, family, "moments")
    count = len(fitted.params)
    expected = sample.mean(), sample.std(ddof=1), stats.skew(sample, bias=False)
    assert_allclose(integrated_moments(fitted.ppf)[:count], expected[:count], rtol=1e-5)


def test_the_log_pearson_takes_moments_of_logarithms():
    logs = np.log(LLANO)
    expected = {"mu": logs.mean(), "sigma": logs.std(ddof=1), "gamma": stats.skew(logs, bias=False)}
    assert fit(LLANO, "lp3", "moments").params == approx(expected)
    assert fit(LLANO, "lp3", "log_lmom", (1, 1)).params == approx(fit(logs, "pe3", trim=(1, 1)).params)


@pytest.mark.parametrize("family", having("mle"))
def test_no_nearby_parameters_are_more_likely(family):
    parent = typical(family)
    sample = parent.rvs(200, seed=2)
    fitted = fit(sample, family, "mle")
    best = fitted.logpdf(sample).sum()
    assert best >= parent.logpdf(sample).sum() > -np.inf
    for name, value in fitted.params.items():
        for factor in (0.999, 1.001):
            assert from_params(family, fitted.params | {name: value * factor}).logpdf(sample).sum() < best


@pytest.mark.parametrize(
    ("family", "theirs", "start", "options"),
    [
        ("gev", stats.genextreme, [0], {"loc": 100, "scale": 40}),
        ("pe3", stats.pearson3, [], {}),
        ("ln3", stats.lognorm, [], {}),
        ("gum", stats.gumbel_r, [], {}),
        ("wei", stats.weibull_min, [2], {"loc": 20, "scale": 100}),
        ("gam", stats.gamma, [], {"floc": 0}),
    ],
)
def test_likelihood_fits_agree_with_scipy(family, theirs, start, options):
    ours, expected = fit(FLOODS, family, "mle"), theirs(*theirs.fit(FLOODS, *start, **options))
    assert ours.logpdf(FLOODS).sum() >= expected.logpdf(FLOODS).sum() - 1e-8
    assert_allclose(ours.ppf([0.1, 0.5, 0.99]), expected.ppf([0.1, 0.5, 0.99]), rtol=1e-3)


@pytest.mark.parametrize("power", [1.5, -2.5])
def test_the_kritsky_menkel_likelihood_agrees_with_scipy(power):
    """On each side of the lognormal, near which SciPy's parameters are singular and its search stalls."""
    sample = stats.gengamma(2, power, scale=100).rvs(300, random_state=1)
    expected = stats.gengamma(*stats.gengamma.fit(sample, 2, power, floc=0, scale=100)).ppf([0.1, 0.5, 0.99])
    assert_allclose(fit(sample, "kritsky_menkel", "mle").ppf([0.1, 0.5, 0.99]), expected, rtol=1e-3)


def test_short_records_give_a_sane_likelihood_fit_or_none():
    parent, fitted = from_params("gev", {"xi": 100, "alpha": 40, "k": -0.25}), []
    for sample in parent.rvs((20, 20), seed=4):
        try:
            fitted.append(fit(sample, "gev", "mle"))
        except FitError:
            continue
        assert abs(fitted[-1].params["k"]) < 1
        assert fitted[-1].ppf(0.99) < 5 * sample.max()
    assert len(fitted) >= 18


@pytest.mark.parametrize(
    ("family", "reason"), [("pe3", "no maximum"), ("wei", "no maximum"), ("pareto", "absurd shape")]
)
def test_a_likelihood_that_runs_off_is_a_failed_fit(family, reason):
    with pytest.raises(FitError, match=reason):
        fit(LLANO, family, "mle")


def test_a_heavy_upper_tail_is_a_negative_k():
    sample = stats.genextreme(-0.25).rvs(800, random_state=1)
    for method in ("lmom", "pwm", "mle"):
        assert fit(sample, "gev", method).params["k"] == approx(-0.25, abs=0.06)


@pytest.mark.parametrize("size", [79, 80])
def test_stedingers_lower_bound(size):
    x = FLOODS[:size]
    bound = (x.min() * x.max() - np.median(x) ** 2) / (x.min() + x.max() - 2 * np.median(x))
    logs, fitted = np.log(x - bound), fit(x, "ln3", "stedinger")
    assert fitted.params == approx({"zeta": bound, "mu": logs.mean(), "sigma": logs.std(ddof=1)})
    assert fit(-x, "gno", "stedinger").ppf([0.1, 1]) == approx(-fitted.ppf([0.9, 0]))
    with pytest.raises(FitError, match="no lower bound"):
        fit(-x, "ln3", "stedinger")


def test_stedingers_estimator_of_a_symmetric_sample_is_the_normal():
    assert fit([1, 2, 3], "gno", "stedinger").params == approx({"xi": 2, "alpha": 1, "k": 0})


def test_the_pwm_method_uses_the_plotting_position():
    position = (np.arange(1, 81) - 0.35) / 80
    b0, b1, b2 = (np.mean(np.sort(FLOODS) * position**r) for r in range(3))
    expected = from_lmoments("gev", [b0, 2 * b1 - b0, (6 * b2 - 6 * b1 + b0) / (2 * b1 - b0)])
    assert fit(FLOODS, "gev", "pwm").params == approx(expected.params)


@pytest.mark.parametrize("level", [1, 2, 3, 4])
def test_the_kappa_type_ii_fits_from_lh_moments(level):
    trim = (level, 0)
    assert lmoment_gap(fit(LLANO, "k3d2", trim=trim).lmoments(3, trim), lmoments(LLANO, 3, trim)) < 1e-9


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("sample", "reason"),
    [
        ([5] * 10, "no spread"),
        ([0] * 10, "no spread"),
        ([0] * 9 + [40], "all values but one"),
        ([1] + [40] * 9, "all values but one"),
        ([7], "distinct values"),
        ([], "distinct values"),
    ],
)
def test_degenerate_samples_have_no_fit_by_any_method(family, sample, reason):
    for method in methods_for(family):
        with pytest.raises(FitError, match=reason):
            fit(sample, family, method)


def test_too_few_distinct_values_have_no_fit():
    with pytest.raises(FitError, match="3 parameters, more than the distinct values: 2"):
        fit([1, 1, 1, 2, 2, 2], "gev")
    with pytest.raises(FitError, match=r"after trimming \(1, 1\)"):
        fit([1, 5, 5, 5, 9], "gev", trim=(1, 1))


@pytest.mark.parametrize(
    ("family", "method"), [("lp3", "moments"), ("kritsky_menkel", "mle"), ("gam", "mle")]
)
def test_a_zero_has_no_logarithm(family, method):
    with pytest.raises(FitError, match="smallest value is 0"):
        fit([0, *FLOODS], family, method)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((FLOODS, "kap", "mle"), "its methods are lmom, pwm"),
        ((FLOODS, "gev", "mle", (1, 1)), "trimming applies to L-moments"),
        (([1, 2, np.nan, 4], "gev"), "missing"),
        ((FLOODS.reshape(2, -1), "gev"), "one sample"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        fit(*arguments)
