"""The compiled path against the plain NumPy one."""

import os
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import setfdr
from setfdr.stats.calibrated import kernels, reference, run
from setfdr.stats.calibrated.lanes import LANES
from setfdr.stats.calibrated.matching import QuantileMatcher, empty_lanes
from setfdr.stats.membership import Membership
from setfdr.stats.strata import Strata
from tests.simulated import simulate

SETS = Membership(np.array([0, 7, 100]), np.arange(0, 200, 2), 200)
AS_COMPILED = SETS.starts.astype(np.int64), SETS.members.astype(np.uint32)


def random_lanes(seed):
    lanes = empty_lanes(200)
    lanes[:] = np.random.default_rng(seed).normal(scale=1.5, size=lanes.shape)
    return lanes


def test_each_draw_gets_the_values_of_each_stratum_in_its_own_order():
    rng = np.random.default_rng(0)
    u, strata = rng.standard_t(5, 3000), Strata.of_quantity(rng.random(3000))
    draws, lanes = rng.normal(size=(LANES, 3000)).astype(np.float32), empty_lanes(3000)
    QuantileMatcher(u, strata).fill(lanes, draws)
    for matched, exact in zip(lanes.T, reference.quantile_matched(u, strata, draws), strict=True):
        assert stats.spearmanr(matched, exact).statistic > 0.999
        for genes in strata.members:
            np.testing.assert_allclose(np.sort(matched[genes]), np.sort(u[genes]), rtol=1e-6)


def test_the_powers_of_the_three_sums():
    lanes, powers = random_lanes(1), np.zeros((2, 2, 3))
    kernels.add_powers(lanes, *AS_COMPILED, powers)
    sums = reference.set_sums(lanes.T.astype(float), SETS)
    np.testing.assert_allclose(powers, [sums.sum(axis=0), np.sum(sums**2, axis=0)], rtol=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_scores_with_every_term_switched_on(seed):
    rng, lanes = np.random.default_rng(seed), random_lanes(seed)
    sums = reference.set_sums(lanes.T.astype(float), SETS)
    sd, df = sums.std(axis=0), rng.choice([3.0, 40.0, 1e6], 2)
    null = reference.NullMoments(
        mean=sums.mean(axis=0) + sd * rng.normal(size=(2, 3)),
        prior_ss=df * sd[:, 0] ** 2 * rng.uniform(0.1, 1, 2),
        own_ss=sd[:, 0] ** 2 * rng.uniform(1, 5, 2),
        df=df,
        tail_sd=sd[:, 1:] * rng.uniform(0.5, 2, (2, 2)),
        tail_skew=rng.uniform(0.05, 5, (2, 2)),
        signed=rng.integers(2, size=2).astype(float),
    )
    scores = reference.score_of(*reference.normal_scores(sums, null))
    histogram, n_reached = np.zeros(reference.SCORE_CELLS, np.int64), np.zeros(2, np.int64)
    kernels.count_scores(lanes, *AS_COMPILED, kernels.packed(null, scores[0]), histogram, n_reached)
    counted = np.repeat(np.arange(len(histogram)) + 0.5, histogram) / reference.CELLS_PER_SCORE
    np.testing.assert_allclose(counted, np.sort(scores, axis=None), atol=0.002)
    np.testing.assert_array_equal(n_reached, np.sum(scores >= scores[0], axis=0))


def every_term(n_each):
    """Strata, a covariate, effects beyond doubt, and enough signal to mix noise into the draws."""
    study = simulate(n_each, effect=5)
    study.frame.iloc[:, :n_each] += np.random.default_rng(1).normal(scale=0.4, size=(2000, 1))
    study.samples["age"] = np.random.default_rng(2).normal(size=2 * n_each)
    keywords = {"samples": study.samples, "group": "treated", "covariates": "age", "n_draws": 768}
    return setfdr.enrich(study.frame, study.sets, "condition", **keywords)


def of_scores():
    study = simulate()
    z = study.frame.iloc[:, :8].mean(axis=1) - study.frame.iloc[:, 8:].mean(axis=1)
    return setfdr.enrich_scores(5 * z, study.sets, score_type="z", correlation=0.05, n_draws=768)


def assert_same_tests(one, other):
    """Draws that share a cell of the counting sort may swap their values."""
    one, other = (sets.set_index("set").sort_index() for sets in (one, other))
    np.testing.assert_allclose(one["score"], other["score"], rtol=0.01, atol=0.01)
    np.testing.assert_allclose(np.log(one["p"]), np.log(other["p"]), rtol=0.05, atol=0.03)
    assert one["p_extrapolated"].equals(other["p_extrapolated"])


@pytest.mark.parametrize(
    "analyse", [partial(every_term, 4), partial(every_term, 10), of_scores], ids=["4", "10", "z"]
)
def test_a_whole_analysis(analyse, monkeypatch):
    compiled = analyse()
    monkeypatch.setattr(run.numba.config, "DISABLE_JIT", 1)
    monkeypatch.delattr(run, "_CompiledRun")
    assert_same_tests(compiled.sets, analyse().sets)
    record = compiled.params["comparisons"][0]
    assert analyse is of_scores or (record["n_strata"] > 1 and 0 < record["signal_share"] < 1)


def test_it_runs_without_the_compiler(tmp_path, request):
    code = (
        "import sys, tests.stats.calibrated.test_kernels as here;"
        "here.every_term(4).sets.to_pickle(sys.argv[1])"
    )
    subprocess.run(
        [sys.executable, "-c", code, tmp_path / "sets"],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        cwd=request.config.rootpath,
        check=True,
    )
    assert_same_tests(every_term(4).sets, pd.read_pickle(tmp_path / "sets"))
