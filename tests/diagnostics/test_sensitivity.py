import lmoments3
import numpy as np
import pytest
from pytest import approx
from scipy import stats

from distributions.oracles import LLANO
from regfreq import InputError, fit
from regfreq.diagnostics import subsampling, without_largest


def statistics(x):
    l1, l2, t3, t4 = lmoments3.lmom_ratios(x, 4)
    cv, cs = stats.variation(x, ddof=1), stats.skew(x, bias=False)
    return np.array([l1, cv, cs, l2, l2 / l1, t3, t4, fit(x, "gev").ppf(0.99)])


def test_removing_the_largest_flood():
    table, whole, rest = without_largest(LLANO), statistics(LLANO), statistics(LLANO[LLANO < 9033])
    assert table["whole"].to_numpy() == approx(whole)
    assert table["without_largest"].to_numpy() == approx(rest)
    assert table["change_percent"].to_numpy() == approx(100 * (rest / whole - 1), abs=1e-4)


def test_a_statistic_that_is_not_defined_is_nan():
    table = without_largest([0] * 9 + [40]).set_index("statistic")
    assert table.loc[["cv", "cs", "t", "t3", "gev_100"], "without_largest"].isna().all()


def test_subsamples_are_drawn_without_replacement():
    table = subsampling(LLANO, [22, 88], draws=2000).set_index(["statistic", "size"])
    variance = LLANO.var(ddof=1) / 22 * (1 - 22 / 88)
    assert table.loc[("mean", 22), "relative_variance"] == approx(variance / LLANO.mean() ** 2, rel=0.1)
    assert table.xs(88, level="size")["relative_variance"].max() < 1e-20


def test_l_skewness_is_steadier_than_skewness():
    """Figure 3 of Gubareva and Gartsman (2010)."""
    variance = subsampling(LLANO).pivot(index="size", columns="statistic", values="relative_variance")
    assert variance.index.tolist() == [22, 44, 66]
    assert (variance["t3"] < variance["cs"]).all()


def test_the_seed_decides_the_subsamples():
    assert subsampling(LLANO, seed=3).equals(subsampling(LLANO[::-1], seed=3))
    assert not subsampling(LLANO, seed=3).equals(subsampling(LLANO, seed=4))


def test_mistakes_are_named():
    with pytest.raises(InputError, match="at least 5 values"):
        without_largest([1, 2, 3, 4])
    with pytest.raises(InputError, match="sizes from 4 to 88"):
        subsampling(LLANO, [89])
