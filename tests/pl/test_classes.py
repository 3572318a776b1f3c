import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import setfdr
from setfdr import notices
from setfdr.pl.classes import class_histograms, class_share, covariate_trend, fdr_sd

X = np.linspace(0, 1, 6000)
Z = np.random.default_rng(0).normal(X)
FRONT = X > 0.5


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def curve(axes, label):
    (line,) = (line for line in axes.lines if label in line.get_label())
    return line.get_data()


def legend(axes):
    axes.figure.canvas.draw()
    box = axes.get_legend().get_window_extent()
    assert axes.figure.bbox.contains(*box.min)
    assert axes.figure.bbox.contains(*box.max)
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_histograms_draw_each_null_and_name_every_class():
    fit = setfdr.separate_fdr(Z, np.where(FRONT, "_a $1 and $2", "b" * 200), null="mle")
    axes = class_histograms(fit, show=False)
    for line, analysis in zip(axes.lines, fit.classes.values(), strict=True):
        (z, height), null = line.get_data(), analysis.local
        np.testing.assert_allclose(height, null.p0 * stats.norm.pdf(z, null.delta, null.sigma))
    assert [text.strip()[:2] for text in legend(axes)] == ["_a", "bb"]


def test_histograms_of_many_classes_say_which_are_drawn():
    with notices.silenced():
        fit = setfdr.separate_fdr(Z, np.minimum(np.arange(6000) // 3, 20), null="mle")
    axes = class_histograms(fit, show=False)
    assert len(legend(axes)) == 7
    assert "7 largest" in axes.get_legend().get_title().get_text()


def test_share_draws_both_curves_on_the_given_axes():
    fit, axes = setfdr.class_fdr(Z, FRONT, class_null="separate"), plt.subplots()[1]
    assert class_share(fit, ax=axes) is axes
    for label, function in (("all cases", fit.pi_A), ("null cases", fit.pi_A0)):
        z, share = curve(axes, label)
        np.testing.assert_allclose(share, function(z))


def test_trend_follows_the_drift_and_takes_the_name_of_a_series():
    axes = covariate_trend(Z, pd.Series(X, name="depth"), window=1000, show=False)
    x, median = curve(axes, "median")
    np.testing.assert_allclose(median, x, atol=0.15)
    assert axes.get_xlabel() == "depth"
    assert len(legend(axes)) == 3


def test_sd_of_a_fit_and_of_a_simulation():
    fit, runs = setfdr.class_fdr(Z, FRONT), setfdr.simulate_class_fdr(3)
    z, sd = curve(fdr_sd(fit, show=False), "fdr$_A")
    np.testing.assert_allclose(sd, fit.log_sd(z))
    _, sd = curve(fdr_sd(runs, show=False), "R_A")
    np.testing.assert_allclose(sd, stats.tstd(np.log(runs.ratio)))


@pytest.mark.parametrize("plot", [class_histograms, class_share, fdr_sd])
def test_the_wrong_result_is_refused(plot):
    with pytest.raises(setfdr.InputError, match="not a LocalFdr"):
        plot(setfdr.local_fdr(Z))
