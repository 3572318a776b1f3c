"""The plain NumPy test against closed forms and simulations."""

import numpy as np
import pytest
from scipy import stats

from setfdr.stats.calibrated import reference
from setfdr.stats.calibrated.assumed import widened


def moments(**given):
    plain = {
        "mean": np.zeros((1, 3)),
        "prior_ss": np.ones(1),
        "own_ss": np.zeros(1),
        "df": np.ones(1),
        "tail_sd": np.ones((1, 2)),
        "tail_skew": np.ones((1, 2)),
        "signed": np.ones(1),
    }
    return reference.NullMoments(**plain | given)


def histogram_of(scores):
    cells = (scores * reference.CELLS_PER_SCORE).astype(int)
    return np.bincount(cells, minlength=reference.SCORE_CELLS)


@pytest.mark.parametrize("shape", [2, 10, 200])
@pytest.mark.parametrize("quantile", [0.6, 0.9, 0.999])
def test_a_tail_score_is_the_normal_score_of_a_gamma(shape, quantile):
    null = moments(
        mean=np.array([[0, shape, shape]]),
        tail_sd=np.full((1, 2), shape**0.5),
        tail_skew=np.full((1, 2), 2 / shape**0.5),
    )
    up, _ = reference.normal_scores(np.array([[0, stats.gamma.ppf(quantile, shape), 0]]), null)
    assert up[0] == pytest.approx(stats.norm.ppf(quantile), abs=0.05)


@pytest.mark.parametrize("df", [4, 20, 1e6])
@pytest.mark.parametrize("t", [1, 3, 10])
def test_a_shift_score_is_the_normal_score_of_a_t(df, t):
    null = moments(prior_ss=np.array([4.0 * df]), df=np.array([df]))
    _, down = reference.normal_scores(np.array([[-2.0 * t, 0, 0]]), null)
    assert down[0] == pytest.approx(stats.norm.isf(stats.t.sf(t, df)), rel=0.03)


def test_the_fitted_tail_continues_the_counted_one_and_errs_on_the_safe_side():
    score = np.linspace(0.5, 9, 200)
    null = np.abs(np.random.default_rng(0).normal(size=200_000))
    p, extrapolated = reference.pooled_p(score, histogram_of(null))
    truth = 2 * stats.norm.sf(score)
    assert (np.diff(p) < 0).all()
    np.testing.assert_array_equal(extrapolated, score > np.sort(null)[-20])
    np.testing.assert_allclose(p[score < 4.3], truth[score < 4.3], rtol=0.6)
    assert (p > truth)[score > 4.5].all()


def test_a_set_whose_own_draws_reach_its_score_gets_no_small_p_from_the_others():
    histogram = histogram_of(np.abs(np.random.default_rng(0).normal(size=3 * 5000)))
    tests = reference.outcome(np.full(3, 3.0), np.zeros(3), histogram, np.array([0, 125, 500]))
    np.testing.assert_allclose(tests.p, [2 * stats.norm.sf(3), 0.025 / 4, 0.1], rtol=0.25)


def test_an_assumed_correlation_widens_each_sum_as_a_real_one_does():
    rng, size, correlation = np.random.default_rng(3), 50, 0.1
    shared = np.sqrt(correlation) * rng.normal(size=(100_000, 1))
    u = shared + np.sqrt(1 - correlation) * rng.normal(size=(100_000, size))
    simulated = [term.sum(axis=1).var() / (size * term.var()) for term in reference.terms(u)]
    wider = widened(moments(), np.array([size]), u[:, 0], np.array([correlation]), np.zeros(1))
    np.testing.assert_allclose([wider.prior_ss[0], *wider.tail_sd[0] ** 2], simulated, rtol=0.06)
