"""The figures of Efron (2008), as they come out on the public copies of its data.

Counts are exact. A null's parameters are held to 0.002, for three printed decimals and R's own
stopping rule; other figures to their last printed digit.
"""

import numpy as np
import pytest
from scipy.stats import ttest_ind

import setfdr
from tests.real_z import brain, z_of


@pytest.fixture(scope="module")
def voxels(shared):
    return brain(shared)["Zscore"].to_numpy(), brain(shared)["x"].to_numpy()


def null_of(analysis):
    return analysis.local.p0, analysis.local.delta, analysis.local.sigma


def test_p53_has_one_discovery(shared):
    z = z_of(shared, "p53")
    assert list(z.index[setfdr.tail_fdr(z) <= 0.1]) == ["BAX"]


def test_p53_up(shared, c2):
    z = z_of(shared, "p53")
    member = z.index.isin(c2["P53_UP"])
    assert abs(setfdr.slope_test(z, member).S - 4.1378) < 1e-4
    called = z.index[member][setfdr.class_fdr(z, member).fdr_A < 0.1]
    assert set(called) == {"BAX", "DDB2", "CDKN1A", "MDM2", "BTG2", "TNFRSF6"}


def test_p53_up_on_the_unlogged_matrix(p53, c2):
    values, wild = 2 ** np.asarray(p53.X, dtype=float), (p53.obs["status"] == "WT").to_numpy()
    z = setfdr.t_to_z(ttest_ind(values[wild], values[~wild]).statistic, 48)
    assert abs(setfdr.slope_test(z, p53.var_names.isin(c2["P53_UP"])).S - 4.61) < 0.005


def test_brain_discoveries(voxels):
    z, x = voxels
    fit = setfdr.separate_fdr(z, x > 49.5, side="right")
    analyses = fit.combined, fit.classes[True], fit.classes[False]
    assert [each.n_discoveries for each in analyses] == [193, 281, 0]


def test_brain_nulls(voxels):
    z, x = voxels
    halves = setfdr.separate_fdr(z, x > 49.5, null="mle").classes
    assert null_of(halves[True]) == pytest.approx((0.973, 0.041, 1.096), abs=0.002)
    assert null_of(halves[False]) == pytest.approx((0.983, -0.319, 0.984), abs=0.002)
    assert setfdr.flatness_test(z, x > 49.5).verdict == "separate"


def test_front_ratio(voxels):
    z, x = voxels
    ratio = setfdr.class_fdr(z, x > 49.5, class_null="separate").ratio(z[z >= 3])
    assert (ratio.min(), ratio.max()) == pytest.approx((0.98, 1.00), abs=0.005)


@pytest.mark.parametrize("side", ["two", "right"])
def test_crest(voxels, side):
    z, x = voxels
    crest = setfdr.separate_fdr(z, (x >= 60) & (x <= 69), null="mle", side=side).classes[True]
    assert (crest.size, crest.n_discoveries) == (1956, 0)
    assert null_of(crest)[1:] == pytest.approx((0.587, 1.445), abs=0.002)


def test_slice_18(voxels):
    z, x = voxels
    assert np.sum(x == 18) == 82
    assert abs(setfdr.slope_test(z, x == 18).S_pos - 2.69) < 0.005
    assert setfdr.flatness_test(z, x == 18).verdict == "adjust"


def test_simulation():
    """The expected figures come from 100 runs. Allow 3 standard errors of those and of our 400."""
    runs = setfdr.simulate_class_fdr(400)
    margin = 3 * np.sqrt(1 / 100 + 1 / 400)
    assert runs.p_A0.mean() == pytest.approx(0.59, abs=margin * 0.036)
    assert runs.p_A0.std() == pytest.approx(0.036, rel=margin / np.sqrt(2))
    at = np.abs(runs.z - 2.5).argmin()
    ratio = np.log(runs.fdr_A[:, at]).std() / np.log(runs.fdr[:, at]).std()
    # The two logs correlate by about 1 / ratio, which steadies the ratio of their sds.
    assert ratio == pytest.approx(1.8, rel=margin * np.sqrt(1 - 1 / 1.8**2))
