"""The tabulated fits of the simulations are the exact fits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from distributions.oracles import typical
from regfreq import FitError, InputError, from_lmoments, lmoments
from regfreq.distributions import FAMILIES, batch_cdf, batch_quantiles, tau4_of_tau3

F = np.array([0.1, 0.5, 0.99, 0.999])
CURVES = ["gev", "glo", "gno", "pe3", "gpa", "ln3", "wei", "frechet", "k3d2"]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("trim", [(0, 0), (1, 1)])
def test_a_batch_has_nan_only_where_there_is_no_fit(family, trim):
    member = typical(family)
    rows = [[member.lmoments(5, trim)], [[1, 0, 0.1, 0.1, 0]], [[np.nan] * 5]]
    quantiles, below = batch_quantiles(family, rows, F, trim), batch_cdf(family, rows, member.ppf(F), trim)
    assert quantiles.shape == below.shape == (3, 1, 4)
    assert_allclose(quantiles[0, 0], member.ppf(F), rtol=1e-6)
    assert_allclose(below[0, 0], F, atol=1e-6)
    assert np.isnan([quantiles[1:], below[1:]]).all()


@pytest.mark.parametrize("family", CURVES)
@pytest.mark.parametrize("trim", [(0, 0), (1, 1), (4, 0)])
def test_the_table_follows_the_exact_fit_over_the_whole_range(family, trim):
    rows = np.array([[1, 0.3, t3] for t3 in np.linspace(-1.04, 1.04, 27)])
    quantiles, tau4 = batch_quantiles(family, rows, F, trim), tau4_of_tau3(family, rows[:, 2], trim)
    for row, found, t4 in zip(rows, quantiles, tau4, strict=True):
        try:
            exact = from_lmoments(family, row, trim)
        except FitError:
            assert np.isnan([*found, t4]).all()
        else:
            assert_allclose(found, exact.ppf(F), rtol=1e-6, atol=1e-6)
            assert t4 == pytest.approx(exact.lmoments(4, trim)[3], abs=1e-7)


def sample_ratios(count, trim, seed):
    """Of positive records, from nearly symmetric to very skewed."""
    rng = np.random.default_rng(seed)
    return lmoments(rng.lognormal(0, rng.uniform(0.1, 1.3, (count, 1)), (count, 60)), 5, trim)


def exact_quantiles(family, row, trim, probabilities=F):
    try:
        return from_lmoments(family, row, trim).ppf(probabilities)
    except FitError:
        return np.full(len(probabilities), np.nan)


@pytest.mark.parametrize("family", ["gam", "ln2", "pareto", "lp3", "kritsky_menkel", "kap", "gld"])
@pytest.mark.parametrize("trim", [(0, 0), (2, 1)])
def test_a_large_batch_gives_the_exact_fits_without_making_them(family, trim, monkeypatch):
    rows = sample_ratios(120, trim, seed=1)
    exact = np.array([exact_quantiles(family, row, trim) for row in rows[:5]])
    monkeypatch.setattr(FAMILIES[family], "_fit", None)
    assert np.isfinite(exact).all(axis=1).sum() >= 2
    assert_allclose(batch_quantiles(family, rows, F, trim)[:5], exact, rtol=1e-6)


@pytest.mark.parametrize(
    ("family", "row"),
    [
        ("kap", [1, 0.2, 0.2, 0.25]),
        ("kap", [1, 0.2, 0.0, -0.3]),
        ("gld", [1, 0.2, 0.0, -0.2]),
        ("kritsky_menkel", [1, 0.3, 0.6]),
        ("lp3", [1, 0.3, -0.5]),
        ("lp3", [-1, 0.3, 0.2]),
        ("ln2", [1, 1.1]),
        ("gam", [-1, 0.3]),
        ("pareto", [1, 0.99]),
    ],
)
def test_a_batch_fits_nothing_beyond_a_family_s_range(family, row):
    assert np.isnan([exact_quantiles(family, row, (0, 0)), batch_quantiles(family, row, F)]).all()


def test_pearson_quantiles_do_not_depend_on_the_size_of_the_batch():
    rows, probabilities = sample_ratios(800, (0, 0), seed=2), [0, 1e-9, 0.01, *F, 1]
    rows[::2, 2] *= -1
    alone = np.vstack([batch_quantiles("pe3", part, probabilities) for part in np.split(rows, 16)])
    assert_allclose(batch_quantiles("pe3", rows, probabilities), alone, rtol=1e-10, atol=1e-10)


def test_mistakes_are_named():
    with pytest.raises(InputError, match="needs 3 L-moments"):
        batch_quantiles("gev", [[1, 0.2]], F)
    with pytest.raises(InputError, match="not for kap"):
        tau4_of_tau3("kap", 0.1)
