import numpy as np
import pytest
from scipy import stats

from setfdr.stats.calibrated import kernels
from setfdr.stats.calibrated.dealing import deal, empty_hands
from setfdr.stats.calibrated.lanes import LANES
from setfdr.stats.calibrated.yardsticks import widened

STARTS, MEMBERS = np.array([0, 7, 100]), np.arange(0, 200, 2, dtype=np.uint32)


def hands_of(values):
    hands = empty_hands(len(values))
    hands[:] = values
    return hands


def sums_of(u):
    """sets × sums × draws"""
    terms = np.stack([u, np.maximum(u - 1, 0) ** 2, np.maximum(-u - 1, 0) ** 2], axis=1)
    return np.add.reduceat(terms[MEMBERS].astype(float), STARTS[:-1])


def plain_yardsticks(n_sets):
    yardsticks = np.zeros(n_sets, dtype=kernels.YARDSTICK)
    yardsticks["inverse_sd"] = 1
    return yardsticks


def test_each_draw_gets_the_observed_values_in_its_own_order():
    rng = np.random.default_rng(0)
    draws = rng.normal(size=(LANES, 3000)).astype(np.float32)
    ascending = np.sort(rng.standard_t(3, 3000)).astype(np.float32)
    hands = empty_hands(3000)
    deal(
        draws,
        np.ones(LANES, np.float32),
        np.zeros(3000, np.float32),
        np.zeros(LANES, int),
        ascending,
        hands,
    )
    for draw, hand in zip(draws, hands.T, strict=True):
        np.testing.assert_array_equal(np.sort(hand), ascending)
        assert stats.spearmanr(draw, hand).statistic > 0.99999


def test_powers_of_the_three_sums_match_numpy():
    hands = hands_of(np.random.default_rng(1).normal(scale=1.5, size=(200, LANES)))
    powers = np.zeros((2, 3, 3))
    kernels.add_powers(hands, STARTS, MEMBERS, powers)
    expected = np.stack([(sums_of(hands) ** power).sum(axis=2) for power in (1, 2, 3)], axis=2)
    np.testing.assert_allclose(powers, expected, rtol=1e-4)


@pytest.mark.parametrize("shape", [2, 10, 200])
def test_a_tail_score_is_the_normal_score_of_a_gamma(shape):
    hands = hands_of(np.random.default_rng(2).normal(scale=1.5, size=(200, LANES)))
    upper = sums_of(hands)[1, 1, 0]
    for quantile in (0.5, 0.9, 0.999):
        scale = upper / stats.gamma.ppf(quantile, shape)
        yardsticks = plain_yardsticks(2)
        yardsticks["mean"], yardsticks["inverse_sd"] = shape * scale, 1 / (np.sqrt(shape) * scale)
        yardsticks["skew"] = 2 / np.sqrt(shape)
        scores, tally = np.empty((2, 4), np.float32), np.zeros(kernels.SCORE_CELLS, np.int64)
        kernels.tally_scores(hands, STARTS, MEMBERS, yardsticks, tally, scores)
        assert scores[1, 2] == pytest.approx(stats.norm.ppf(quantile), abs=0.05)
        assert tally.sum() == 2 * LANES


def test_an_assumed_correlation_widens_each_sum_as_a_real_one_does():
    rng, size, correlation = np.random.default_rng(3), 50, 0.1
    shared = np.sqrt(correlation) * rng.normal(size=(100_000, 1))
    u = shared + np.sqrt(1 - correlation) * rng.normal(size=(100_000, size))
    terms = [u, np.maximum(u - 1, 0) ** 2, np.maximum(-u - 1, 0) ** 2]
    simulated = [term.sum(axis=1).var() / (size * term.var()) for term in terms]
    wider = widened(plain_yardsticks(1), np.array([size]), u[:, 0], correlation)
    np.testing.assert_allclose(wider["inverse_sd"][0] ** -2, simulated, rtol=0.06)
