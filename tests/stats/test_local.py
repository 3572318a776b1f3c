from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from setfdr import InputError, SetfdrWarning, local_fdr, notices
from tests.real_z import z_of

DATA = ["p53", "brain", "prostate", "hiv"]
NULLS = ["theoretical", "mle", "central"]
GRID = np.array([0.0, 1.0, 2.5, 3.0, 3.5, 4.0])


def mixture(n_cases, seed=0, effect=3.0):
    rng = np.random.default_rng(seed)
    return rng.normal(effect * (rng.random(n_cases) < 0.05))


def true_fdr(z, effect=3.0):
    return 1 / (1 + stats.norm.pdf(z, effect) / stats.norm.pdf(z) / 19)


@pytest.fixture(scope="module")
def locfdr(reference):
    nulls, curves = reference("locfdr_nulls.tsv"), reference("locfdr_curves.tsv")
    nulls, curves = nulls.set_index(["data", "null"]), curves.groupby(["data", "null"])
    return lambda *key: (nulls.loc[key], curves.get_group(key))


@pytest.mark.parametrize("null", NULLS)
@pytest.mark.parametrize("data", DATA)
def test_matches_locfdr(shared, locfdr, data, null):
    fit, (r, curve) = local_fdr(z_of(shared, data), null=null), locfdr(data, null)
    assert (fit.delta, fit.sigma, fit.p0) == pytest.approx((r.delta, r.sigma, r.p0), abs=0.01)
    np.testing.assert_array_equal(fit.curve.count, curve["count"])
    np.testing.assert_allclose(fit.curve.f, curve.f, rtol=1e-3)
    expected = curve.fdr.to_numpy()
    if null == "theoretical":
        # locfdr's own fdr column holds the MLE's values here, so work from its f and p0.
        f0 = stats.norm.pdf(curve.z)
        expected = np.minimum(r.p0 * f0 / f0.sum() * curve.f.sum() / curve.f.to_numpy(), 1)
        ones = np.flatnonzero(expected == 1)
        expected[ones[0] : ones[-1]] = 1
    np.testing.assert_allclose(fit(curve.z), expected, atol=0.02)


# The sd under the MLE null is derived another way than locfdr's. Simulation judges it, below.
@pytest.mark.parametrize("null", ["theoretical", "central"])
@pytest.mark.parametrize("data", DATA)
def test_sd_matches_locfdr(shared, locfdr, data, null):
    fit, (_, curve) = local_fdr(z_of(shared, data), null=null), locfdr(data, null)
    np.testing.assert_allclose(fit.curve.log_sd, curve.log_fdr_sd, rtol=0.01, atol=0.002)


def test_cases_match_locfdr_under_the_theoretical_null(shared, reference):
    r = reference("p53_up_genes.tsv")
    np.testing.assert_allclose(local_fdr(z_of(shared, "p53"))(r.z), r.fdr, atol=0.02)


@pytest.mark.parametrize(("null", "scale"), [("theoretical", 1), ("mle", 0.75), ("central", 1)])
def test_sd_matches_simulation(null, scale):
    at = scale * np.array([3.0, 3.5])
    fits = [local_fdr(scale * mixture(5000, seed), null=null) for seed in range(200)]
    simulated = np.std([np.log(fit(at)) for fit in fits], axis=0)
    # 200 runs leave an error of 5%, and the delta method holds the knots fixed, which move.
    np.testing.assert_allclose(np.mean([fit.log_sd(at) for fit in fits], 0), simulated, rtol=0.25)


@pytest.mark.parametrize(("null", "delta", "sigma"), [("theoretical", 0, 1), ("mle", 0.4, 1.3)])
def test_finds_a_known_mixture(null, delta, sigma):
    # An empirical null takes the centre to hold no effects, so these lie well clear of it.
    fit = local_fdr(delta + sigma * mixture(200_000, effect=4.0), null=null)
    assert (fit.p0, fit.delta, fit.sigma) == pytest.approx((0.95, delta, sigma), abs=0.03)
    at, truth = delta + sigma * GRID, true_fdr(GRID, 4.0)
    misfit, noise = 0.03, truth * fit.log_sd(at)
    np.testing.assert_array_less(np.abs(fit(at) - truth), misfit + 2 * noise)


Z = mixture(20_000)
UNHARMED = {
    "one at 7.5": np.r_[Z, 7.5],
    "one at 40": np.r_[Z, 40],
    "two vast": np.r_[Z, 1e300, -1e300],
    "a tenth tied": np.r_[Z, np.zeros(2222)],
    "half tied": np.r_[Z, np.zeros(20_000)],
    "one decimal": Z.round(1),
    "halves": (2 * Z).round() / 2,
}
MISSHAPEN = {
    "whole numbers": Z.round(),
    "spread of 10": 10 * Z,
    "hole": Z[np.abs(Z) > 0.5],
    "wide hole": 2 * Z[np.abs(Z) > 1],
    "Cauchy": np.random.default_rng(0).standard_cauchy(20_000),
    "two peaks": Z + np.resize([-4, 4], Z.size),
    "capped": np.clip(2 * Z, -6, 6),
    "shifted": Z + 5,
    "narrow, and one far": np.r_[0.3 * Z, 7],
}


@pytest.mark.parametrize("z", UNHARMED.values(), ids=UNHARMED)
def test_outliers_ties_and_rounding_leave_the_curve_near_the_truth(z):
    with notices.silenced():
        np.testing.assert_allclose(local_fdr(z)(GRID), true_fdr(GRID), atol=0.06)


@pytest.mark.parametrize("z", (UNHARMED | MISSHAPEN).values(), ids=UNHARMED | MISSHAPEN)
def test_hard_z_never_crashes_nor_gives_a_far_case_a_large_fdr(z):
    for step in (1, 21, 201):
        with notices.silenced():
            fits = [local_fdr(z[::-step])]
            for null in ("mle", "central"):
                with suppress(InputError):  # z with no central peak has no empirical null
                    fits.append(local_fdr(z[::-step], null=null))
        for fit in fits:
            assert ((fit.fdr >= 0) & (fit.fdr <= 1)).all()
            assert np.isfinite(fit.log_sd(fit.z)).all()
            assert (fit.fdr[np.abs(fit.z - fit.delta) > 5.5 * fit.sigma] < 0.05).all()
            assert (fit(fit.delta + fit.sigma * np.array([-40, 40])) < 1e-10).all()


@pytest.mark.parametrize("change", [np.abs, lambda z: z / 10, lambda z: z / 1e6])
def test_nothing_stands_out_in_null_z_of_one_sign_or_of_little_spread(change):
    z = np.random.default_rng(0).normal(size=5000)
    assert local_fdr(change(z)).fdr[np.abs(z) < 2].min() > 0.9


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.sampled_from(NULLS))
def test_ignores_order_and_sign(seed, null):
    z = mixture(2000, seed)
    mirrored = local_fdr(-z[::-1], null=null).fdr[::-1]
    np.testing.assert_allclose(mirrored, local_fdr(z, null=null).fdr, atol=1e-5)


@settings(max_examples=20)
@given(st.floats(0.3, 2), st.floats(-5, 5), st.sampled_from(["mle", "central"]))
def test_an_empirical_null_ignores_units(scale, shift, null):
    z = mixture(2000)
    moved = local_fdr(scale * z + shift, null=null)
    np.testing.assert_allclose(moved.fdr, local_fdr(z, null=null).fdr, atol=1e-4)


def test_few_cases_are_warned_of():
    with pytest.warns(SetfdrWarning, match="rough estimate"):
        local_fdr(Z[:200])


def test_whole_numbers_are_warned_of_and_roughly_right():
    with pytest.warns(SetfdrWarning, match="steps of 1"):
        np.testing.assert_allclose(local_fdr(Z.round())(GRID), true_fdr(GRID), rtol=0.3)


def test_tells_of_a_spike():
    with notices.collecting() as said:
        local_fdr(UNHARMED["a tenth tied"])
    assert "2,222 of 22,222 z-values are tied" in said[0]


@pytest.mark.parametrize(
    ("z", "null", "message"),
    [
        (np.zeros(2000), "theoretical", "1 distinct"),
        ([1.0, np.inf], "theoretical", "position 1"),
        (Z, "empirical", "null must be one of"),
        (MISSHAPEN["two peaks"], "central", "cannot be fitted"),
    ],
)
def test_refuses(z, null, message):
    with pytest.raises(InputError, match=message):
        local_fdr(z, null=null)
