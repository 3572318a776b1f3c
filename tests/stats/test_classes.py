import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from setfdr import InputError, SetfdrWarning, class_fdr, local_fdr, notices
from setfdr.stats.classes import WithinClassModel
from setfdr.stats.membership import Membership
from tests.known_mixture import GRID, separate_nulls, true_separate
from tests.real_z import z_of

BASES = ["cubic", "flat", "spline"]
CORRECTIONS = [None, "centre", "mean"]


def shared_null(n_cases, seed=0):
    """A tenth of the cases are in the class, and 30% of those follow N(3.5, 1)."""
    rng = np.random.default_rng(seed)
    member = rng.random(n_cases) < 0.1
    return rng.normal(3.5 * (member & (rng.random(n_cases) < 0.3))), member


def test_p53_up_matches_r(shared, reference):
    z, r = z_of(shared, "p53"), reference("p53_up_genes.tsv").set_index("gene")
    member = z.index.isin(r.index)
    np.testing.assert_allclose(class_fdr(z, member).fdr_A, r.fdr_A[z.index[member]], rtol=0.25)


@pytest.mark.parametrize("basis", ["cubic", "flat"])
def test_share_and_the_sd_of_the_centred_ratio_match_statsmodels(basis):
    z, member = shared_null(50_000)

    def design(at):
        u = (at - np.median(z)) / (stats.iqr(z) / 1.349)
        u = np.clip(u, -6, 6)
        right, left = np.maximum(u - 1, 0), np.maximum(-u - 1, 0)
        terms = [u, u**2, u**3] if basis == "cubic" else [right**2, right**3, left**2, left**3]
        return np.column_stack([np.ones_like(u), *terms])

    theirs = sm.GLM(member, design(z), sm.families.Binomial()).fit()
    fit = class_fdr(z, member, basis=basis, correction="centre")
    at = np.r_[0, GRID]
    share = theirs.predict(design(at))
    np.testing.assert_allclose(fit.pi_A(at), share, rtol=0.01)
    np.testing.assert_allclose(fit.ratio(GRID), share[0] / share[1:], rtol=0.01)
    gradient = (1 - share)[:, None] * design(at)
    change = gradient[1:] - gradient[0]
    variance = np.diag(change @ theirs.cov_params() @ change.T)
    ours = fit.log_sd(GRID) ** 2 - fit.combined.log_sd(GRID) ** 2
    np.testing.assert_allclose(ours, variance, rtol=0.03)


def test_corrections_remove_the_known_excess():
    z, member = shared_null(300_000)
    truth = 1 / (1 + 0.3 * stats.norm.pdf(GRID, 3.5) / (0.7 * stats.norm.pdf(GRID)))

    def excess(correction):
        fit = class_fdr(z, member, basis="spline", correction=correction)
        return np.mean(fit(GRID[1:]) / truth[1:])

    assert excess(None) == pytest.approx(0.97 / 0.7, rel=0.1)
    assert excess("centre") == pytest.approx(1, rel=0.1)
    assert excess("mean") == pytest.approx(1, rel=0.1)


def test_the_mean_correction_is_equation_8_31():
    z, member = shared_null(5000)
    plain = class_fdr(z, member)
    expected = plain(GRID[1:]) * plain.fdr_A.mean() / plain.combined.p0
    np.testing.assert_allclose(class_fdr(z, member, correction="mean")(GRID[1:]), expected)


def test_the_tail_rate_of_a_shared_null_finds_the_truth():
    z, member = shared_null(300_000)
    fit = class_fdr(z, member, basis="spline", correction="centre")
    for side, tails in (("right", 1), ("two", 2)):
        null = 0.7 * tails * stats.norm.sf(GRID)
        truth = null / (null + 0.3 * stats.norm.sf(GRID, 3.5))
        np.testing.assert_allclose(fit.Fdr_A(GRID, side=side), truth, rtol=0.05)
    assert fit.Fdr_A(-3.0, side="left") > 0.7
    assert fit.Fdr_A(30.0, side="right") < 1e-100


@pytest.mark.parametrize("basis", ["cubic", "spline"])
def test_separate_nulls_converge_to_the_closed_form(basis):
    """Slowly, since the null's window narrows as cases grow. benchmarks/convergence.py goes on."""
    errors = []
    for n_cases, n_runs in ((5000, 10), (50_000, 4), (500_000, 1)):
        fits = [
            class_fdr(*separate_nulls(n_cases, seed), class_null="separate", basis=basis)
            for seed in range(n_runs)
        ]
        local = [fit(GRID) - true_separate(stats.norm.pdf) for fit in fits]
        tail = [fit.Fdr_A(GRID, side="right") - true_separate(stats.norm.sf) for fit in fits]
        errors.append(np.sqrt(np.mean(np.square([local, tail]), axis=(1, 2))))
    assert (np.diff(errors, axis=0) < 0).all()
    assert errors[-1].max() < errors[0].max() / 2


def test_separate_nulls_give_equation_3_4_and_a_shared_one_misleads():
    z, member = separate_nulls(200_000)
    fit, at = class_fdr(z, member, class_null="separate"), np.array([-1.0, 0.0, 1.0, 2.0])
    odds = 0.4 * 0.92 * stats.norm.pdf(at, 0.3, 1.15) / stats.norm.pdf(at, -0.2, 0.95) / 0.6 / 0.98
    np.testing.assert_allclose(fit.pi_A0(at), odds / (1 + odds), atol=0.03)
    np.testing.assert_allclose(fit(GRID), np.minimum(fit.combined(GRID) * fit.ratio(GRID), 1))
    assert class_fdr(z, member)(3.0) < true_separate(stats.norm.pdf)[2] / 4


@pytest.mark.parametrize(
    ("draw", "options"),
    [
        (shared_null, {}),
        (shared_null, {"basis": "flat", "correction": "centre"}),
        (separate_nulls, {"class_null": "separate"}),
    ],
)
def test_sd_matches_simulation(draw, options):
    at = np.array([3.5, 4.0] if draw is separate_nulls else [3.0, 3.5])
    fits = [class_fdr(*draw(5000, seed), **options) for seed in range(150)]
    simulated = np.std([np.log(fit(at)) for fit in fits], axis=0)
    # 150 runs leave an error of 6%, and the delta method holds the knots fixed, which move.
    np.testing.assert_allclose(np.mean([fit.log_sd(at) for fit in fits], 0), simulated, rtol=0.25)


@pytest.mark.parametrize("correction", CORRECTIONS)
@pytest.mark.parametrize("basis", BASES)
def test_many_classes_at_once_equal_each_alone(basis, correction):
    z, member = shared_null(3000)
    masks = [member, np.arange(3000) == 7, z > np.sort(z)[-11], z < np.sort(z)[10], ~member]
    members = [np.flatnonzero(mask) for mask in masks]
    classes = Membership(np.cumsum([0, *map(len, members)]), np.concatenate(members), z.size)
    together = WithinClassModel(local_fdr(z), basis, correction).fit(classes)
    alone = [class_fdr(z, mask, basis=basis, correction=correction) for mask in masks]
    assert np.isfinite([together.fdr_A, together.log_sd]).all()
    np.testing.assert_allclose(together.fdr_A, np.concatenate([fit.fdr_A for fit in alone]))
    np.testing.assert_allclose(together.log_sd, np.concatenate([fit.fdr_A_log_sd for fit in alone]))


@pytest.mark.parametrize("basis", BASES)
def test_one_far_member_is_called_and_calls_no_other(basis):
    z = np.r_[40, np.random.default_rng(0).normal(size=5000)]
    fdr_A = class_fdr(z, np.arange(z.size) < 30, basis=basis).fdr_A
    assert fdr_A[0] < 1e-10
    assert fdr_A[1:].min() > 0.2


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.sampled_from(BASES), st.sampled_from(CORRECTIONS))
def test_ignores_order_and_sign(seed, basis, correction):
    z, member = shared_null(2000, seed)
    fit = class_fdr(z, member, basis=basis, correction=correction)
    mirrored = class_fdr(-z[::-1], member[::-1], basis=basis, correction=correction)
    np.testing.assert_allclose(mirrored.fdr_A[::-1], fit.fdr_A, atol=1e-4)


def test_a_small_class_with_its_own_null_is_warned_of():
    with pytest.warns(SetfdrWarning, match="null of the class rests on 500 cases"):
        class_fdr(shared_null(5000)[0], np.arange(5000) < 500, class_null="separate")


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (0, {}, "empty"),
        (2000, {}, "every case"),
        (5, {"class_null": "separate"}, r"No separate null .* the class \(5 cases\)"),
        (1995, {"class_null": "separate"}, "No separate null .* the rest"),
        (50, {"class_null": "own"}, "class_null must be"),
        (50, {"class_null": "separate", "null": "own"}, "^null must be"),
        (50, {"basis": "linear"}, "basis must be"),
        (50, {"correction": True}, "correction must be"),
        (50, {"class_null": "separate", "correction": "mean"}, "shared null only"),
    ],
)
def test_refuses(size, options, message):
    with notices.silenced(), pytest.raises(InputError, match=message):
        class_fdr(shared_null(2000)[0], np.arange(2000) < size, **options)
