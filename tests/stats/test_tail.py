import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.multitest import multipletests

from setfdr import InputError, tail_fdr
from setfdr.stats.tail import benjamini_hochberg, tail_cv


@pytest.mark.parametrize(
    ("side", "p"),
    [("two", lambda z: stats.chi2.sf(z**2, 1)), ("left", stats.norm.cdf), ("right", stats.norm.sf)],
)
def test_matches_statsmodels(side, p):
    z = np.random.default_rng(0).normal(scale=2, size=500).round(1)
    np.testing.assert_allclose(tail_fdr(z, side=side), multipletests(p(z), method="fdr_bh")[1])


@given(st.lists(st.floats(-50, 50), min_size=1, max_size=30).map(np.array))
def test_mirrors_and_ignores_order(z):
    q = tail_fdr(z, side="right")
    np.testing.assert_array_equal(tail_fdr(-z[::-1], side="left")[::-1], q)
    assert (np.diff(q[np.argsort(z)]) <= 1e-15).all()


def test_a_missing_p_is_no_test():
    q = benjamini_hochberg(np.array([0.01, np.nan, 0.5]))
    np.testing.assert_allclose(q, [0.02, np.nan, 0.5])


@pytest.mark.parametrize(("expected", "n_cases"), [(30, 3000), (100, 10_000), (100, 200)])
def test_cv_is_nearer_the_exact_binomial_than_either_formula_of_the_paper(expected, n_cases):
    share, counts = expected / n_cases, np.arange(1, n_cases + 1)
    chances = stats.binom.pmf(counts, n_cases, share)
    mean = chances @ (1 / counts)
    exact = np.sqrt(chances @ (1 / counts - mean) ** 2) / mean
    d, c = (1 - share) / expected, (1 - 2 * share) / (1 - share)
    by_5_13, by_8_5 = np.sqrt(d), np.sqrt(d) * (1 - d * (3 * c - 0.5))
    error = abs(tail_cv(np.array(expected), n_cases) - exact)
    assert error < 0.02 * exact
    assert error < min(abs(by_5_13 - exact), abs(by_8_5 - exact)) / 3


@pytest.mark.parametrize(
    ("z", "side", "message"),
    [([1, np.nan], "two", "position 1"), ([], "two", "non-empty"), ([1], "up", "side must be")],
)
def test_refuses(z, side, message):
    with pytest.raises(InputError, match=message):
        tail_fdr(z, side=side)
