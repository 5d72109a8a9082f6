import numpy as np
import pytest
from pytest import approx
from scipy import stats

from distributions.oracles import LLANO
from regfreq import InputError, fit, from_params
from regfreq.diagnostics import bound_warnings, pearson_summary


def pearson(cs, mean=100):
    return from_params("pe3", {"mu": mean, "sigma": 50, "gamma": cs})


def test_the_summary_by_moments_is_that_of_the_sample():
    summary = pearson_summary(fit(LLANO, "pe3", "moments"))
    cv, cs = stats.variation(LLANO, ddof=1), stats.skew(LLANO, bias=False)
    assert (summary.mean, summary.cv, summary.cs, summary.cs_over_cv) == approx(
        (LLANO.mean(), cv, cs, cs / cv)
    )
    gamma = stats.gamma(summary.shape, summary.bound, summary.scale)
    assert gamma.stats("mvs") == approx((LLANO.mean(), LLANO.var(ddof=1), cs))


def test_cv_needs_a_positive_mean():
    summary = pearson_summary(pearson(1, mean=-5))
    assert np.isnan([summary.cv, summary.cs_over_cv]).all()


@pytest.mark.parametrize(
    ("cs", "observed", "codes"),
    [
        (1.0, [1, 500], []),
        (0.9, [1, 500], ["negative_lower_bound"]),
        (0.0, [], ["negative_lower_bound"]),
        (2.0, [50, 500], []),
        (2.0, [49, 500], ["lower_bound_above_observed"]),
        (-1.0, [50, 201], ["negative_lower_bound", "upper_bound_below_observed"]),
    ],
)
def test_warnings_follow_the_bounds(cs, observed, codes):
    assert [warning.code for warning in pearson_summary(pearson(cs), observed).warnings] == codes


def test_warnings_name_the_alternatives_of_sikan_and_others():
    (negative,) = bound_warnings(pearson(0.5))
    assert all(words in negative.message for words in ("-100", "Cs/Cv < 2", "Kritsky-Menkel", "Weibull"))
    (above,) = bound_warnings(pearson(2), [10, 20, 60])
    assert all(words in above.message for words in ("above 2 of", "Kritsky-Menkel", "maximum likelihood"))


def test_an_unbounded_curve_warns_only_where_negative_values_are_likely():
    assert bound_warnings(from_params("gum", {"xi": 100, "alpha": 20})) == []
    assert len(bound_warnings(from_params("gum", {"xi": 100, "alpha": 80}))) == 1


def test_only_a_pearson_has_a_summary():
    with pytest.raises(InputError, match="not gev"):
        pearson_summary(fit(LLANO, "gev"))
