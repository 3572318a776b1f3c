import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from setfdr import InputError, flatness_test

Z = np.random.default_rng(0).normal(size=20_000)
CASE = np.arange(Z.size)
HALF = CASE < 10_000


@pytest.mark.parametrize(
    ("z", "member", "verdict", "words"),
    [
        (Z, HALF, "combine", "No need to separate"),
        (Z + 0.3 * HALF, HALF, "separate", "with an empirical null"),
        (Z * (1 + 0.5 * HALF), HALF, "separate", "mean or spread"),
        (Z + (CASE < 300), CASE < 300, "separate", "300 cases are few"),
        (Z + 4 * (CASE < 300), HALF, "adjust", "Use fdr_A"),
        (Z - 4 * (CASE < 20), CASE < 20, "adjust", "too few cases to test"),
        (Z, CASE < 3, "unknown", "Cannot tell"),
    ],
)
def test_verdict(z, member, verdict, words):
    test = flatness_test(z, member)
    assert test.verdict == verdict
    assert words in str(test)
    assert "nan" not in str(test)


def test_the_centre_is_the_score_test_of_statsmodels():
    z = Z + 0.1 * HALF
    central = np.abs(z - np.median(z)) <= stats.iqr(z) / 1.349
    flat = sm.GLM(HALF[central], np.ones(central.sum()), sm.families.Binomial()).fit()
    p = flat.score_test(exog_extra=np.column_stack([z, z**2])[central])[1]
    assert flatness_test(z, HALF).p_centre == pytest.approx(p.item(), rel=1e-4)


@pytest.mark.parametrize("size", [30, 1000])
def test_false_alarms_keep_to_the_level(size):
    rng = np.random.default_rng(0)
    tests = [flatness_test(rng.normal(size=2000), CASE[:2000] < size) for _ in range(1000)]
    assert 0.025 < np.mean([test.verdict != "combine" for test in tests]) < 0.065


def test_a_significant_trifle_is_no_reason_to_separate():
    member = np.arange(2_000_000) % 2 == 0
    test = flatness_test(np.random.default_rng(0).normal(0.03 * member), member)
    assert test.p_centre < 1e-6
    assert test.verdict == "combine"


def test_refuses_a_centre_of_ties():
    with pytest.raises(InputError, match="tied at 0"):
        flatness_test(Z * (CASE % 3 == 0), HALF)
