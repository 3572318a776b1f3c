"""Sets whose genes have signs."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import setfdr
from setfdr.io.set_files import write_sets
from tests.expression.analysed import QUICK, told
from tests.saved import refusal, warning
from tests.sets.test_species import real
from tests.simulated import simulate

GENES = [f"g{number:04}" for number in range(3000)]
LABELS = np.repeat(["a", "b"], 6)
SIGNS = np.resize([1, -1], 40)
REGULONS = pd.DataFrame(
    {"source": np.repeat([f"r{n}" for n in range(30)], 40), "target": GENES[:1200]}
).assign(weight=np.tile(SIGNS * 0.7, 30))


def matrix(seed=0, effect=0.0, shared=0.0):
    """r0 is active in 'a'. The genes of each regulon follow one hidden factor, by their signs."""
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(3000, 12))
    values[:1200] += shared * np.tile(SIGNS, 30)[:, None] * rng.normal(size=(30, 12)).repeat(40, 0)
    values[:40] += effect * np.outer(SIGNS, LABELS == "a")
    return pd.DataFrame(values + 8, GENES)


def run(data, sets=REGULONS, **keywords):
    return setfdr.enrich(data, sets, LABELS, **({"group": "a", "signed": True, **QUICK} | keywords))


def test_a_regulon_with_half_of_its_targets_down_is_first_and_up():
    result = run(matrix(effect=1.5))
    top, genes = result.sets.iloc[0], result.genes_in("r0")
    assert (top["set"], top["direction"], top["n_down"]) == ("r0", "up", 0)
    assert top["q"] < 0.01 and top["n_up"] >= 20
    assert top["effect"] == pytest.approx(1.5, abs=0.25)
    assert dict(zip(genes["gene"], genes["sign"], strict=True)) == dict(
        zip(GENES, SIGNS.tolist(), strict=False)
    )
    assert set(genes.query("called")["sign"]) == {1, -1}
    other_way = run(matrix(effect=1.5), group="b").sets.iloc[0]
    assert (other_way["direction"], other_way["p"]) == ("down", top["p"])
    assert run(matrix(effect=1.5), signed=False).sets.iloc[0]["direction"] == "both"


def test_a_target_that_moves_against_its_sign_is_not_called():
    data = matrix(effect=1.2)
    data.iloc[0] = data.iloc[0] - 2.4 * (LABELS == "a")
    genes = run(data).genes_in("r0").set_index("gene")
    assert genes.loc["g0000", "z"] < -1 and genes.loc["g0000", "fdr_A"] > 0.5
    assert (genes.query("z < -2 and sign == -1")["fdr_A"] < 0.3).all()


def test_the_slope_is_that_of_the_turned_z():
    result = run(matrix(effect=0.5))
    z = result.scores.set_index("gene")["z"][GENES].to_numpy()
    member = np.isin(np.arange(6000), np.arange(40) + 3000 * (SIGNS < 0))
    fit = sm.Logit(member, sm.add_constant(np.r_[z, 2 * np.median(z) - z])).fit(disp=0)
    assert result.sets.set_index("set").loc["r0", "S"] == pytest.approx(fit.tvalues[1], rel=1e-4)


def test_the_null_draws_keep_the_correlation_that_the_signs_add_up():
    runs = pd.concat(run(matrix(seed, shared=0.6), rng=seed).sets for seed in range(12))
    assert runs["correlation"].mean() == pytest.approx(0.36 / 1.36, abs=0.04)
    assert (runs["p"] < 0.05).mean() < 0.09 and (runs["p_wald"] < 0.05).mean() > 0.3


def test_signed_and_plain_collections_each_get_their_own_result():
    data, plain = matrix(effect=1.0), setfdr.gene_sets({"plain": GENES[:80:2]}, name="plain")
    together = run(data, [REGULONS, plain]).sets.set_index("set")["p"]
    assert together["plain"] == run(data, plain, signed=None).sets["p"][0]
    assert together["r0"] == run(data).sets["p"][0]


def test_scores_alone_take_signs_and_a_test_without_direction_does_not():
    z = run(matrix(effect=1.0)).scores.set_index("gene")["z"]
    top = setfdr.enrich_scores(z, REGULONS, signed=True, **QUICK).sets.iloc[0]
    assert (top["set"], top["direction"]) == ("r0", "up")
    result = run(matrix(effect=1.5), group=None, contrast="any")
    assert result.sets["set"][0] == "r0" and told(result, "signs are not used")


@pytest.mark.parametrize("suffix", ["gmt", "tsv", "csv"])
def test_signs_survive_a_file(tmp_path, suffix):
    write_sets(setfdr.gene_sets(REGULONS, signed=True), tmp_path / f"a.{suffix}")
    assert setfdr.gene_sets(tmp_path / f"a.{suffix}", signed=True).signs("r3") == tuple(SIGNS)


def test_faults_of_signs(tmp_path):
    with refusal("hallmark has no weights"):
        setfdr.gene_sets("hallmark", signed=True)
    with refusal("cannot hold signs"):
        write_sets(setfdr.gene_sets("progeny"), tmp_path / "a.json")
    with warning("set signed"):
        assert not setfdr.gene_sets(REGULONS).signed
    cancelling = pd.concat([REGULONS, REGULONS[:1].assign(weight=-0.7)])
    with warning("1 member with no weight"):
        assert len(run(matrix(), cancelling).genes_in("r0")) == 39


def test_signs_follow_their_genes_to_another_species():
    sets = setfdr.gene_sets({"a": {"TP53": -2, "INS": 1}}, signed=True, species="mouse")
    assert dict(zip(sets["a"], sets.signs("a"), strict=True)) == {"Ins1": 1, "Ins2": 1, "Trp53": -1}
    assert setfdr.gene_sets("progeny", species="mouse").name == "progeny_mouse"


@pytest.mark.parametrize(
    ("folder", "group", "reference", "covariates", "pathway"),
    [
        ("lung_fibroblasts", "hypoxia_DMSO", "normoxia_DMSO", "experiment", "Hypoxia"),
        ("lncap_androgen", "DHT", "control", (), "Androgen"),
        ("t47d_e2", "E2_WT", "veh_WT", (), "Estrogen"),
        ("tgfb_emt", "TGFb", "Ctrl", "study", "TGFb"),
    ],
)
def test_progeny_finds_the_stimulus(shared, folder, group, reference, covariates, pathway):
    design = {"group": group, "reference": reference, "covariates": covariates}
    sets = real(shared, folder, "progeny", "condition", **design).sets
    assert sets.head(2).set_index("set").loc[pathway, "direction"] == "up"


def test_a_regulon_with_no_weight_is_not_tested_and_up_is_said_to_mean_active():
    study = simulate()
    weights = {"down": -1, "up": 0, "null00": 1}
    sets = {name: dict.fromkeys(study.sets[name], weight) for name, weight in weights.items()}
    with pytest.warns(setfdr.SetfdrWarning, match="40 members with no weight"):
        result = setfdr.enrich(study.adata, sets, "condition", group="treated", signed=True)
    assert result.sets["set"].tolist() == ["down", "null00"]
    assert result.sets["direction"][0] == "up"
    assert "for a signed set, more active" in repr(result)
