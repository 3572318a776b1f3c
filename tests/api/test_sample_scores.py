import anndata
import numpy as np
import pandas as pd
import pytest
import scanpy as sc
from scipy import sparse

import setfdr
from tests.expression.analysed import QUICK
from tests.saved import refusal, warning

GENES = [f"g{number:04}" for number in range(1000)]
SETS = {
    "G1/S": dict.fromkeys(GENES[:20], 1),
    "mixed": {GENES[n]: (-1) ** n for n in range(0, 990, 33)},
}


@pytest.fixture
def cells():
    rng = np.random.default_rng(0)
    rates = np.linspace(0.1, 1, 1000) * np.ones((150, 1))
    rates[:75, :20] *= 8
    names = [f"c{number}" for number in rng.permutation(150)]
    obs = pd.DataFrame({"kind": np.repeat(["a", "b"], 75)}, names)
    return anndata.AnnData(np.log1p(rng.poisson(rates)), obs, pd.DataFrame(index=GENES))


def by_the_formula(values, strata):
    centred = (values - values.mean()).fillna(0)
    against_like = centred - centred.T.groupby(strata).transform("mean").T
    return pd.DataFrame(
        {
            name: (against_like[list(genes)] * [*genes.values()]).mean(axis=1)
            for name, genes in SETS.items()
        }
    )


@pytest.mark.parametrize("layout", [np.asarray, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("gaps", [False, True])
def test_scores_follow_the_stated_formula(cells, layout, gaps):
    cells.X[::7, 3] = np.nan if gaps else 1
    cells.var["class"] = np.resize(["x", "y", "z"], 1000)
    wanted = by_the_formula(cells.to_df(), cells.var["class"])
    cells.X = layout(cells.X)
    scores = setfdr.sample_scores(cells, SETS, signed=True, stratify="class")
    pd.testing.assert_frame_equal(scores, wanted, check_dtype=False, atol=1e-5)


def test_what_lifts_all_genes_of_like_expression_lifts_no_score():
    rng = np.random.default_rng(0)
    values = rng.normal(np.linspace(2, 12, 1000), 0.1, (8, 1000))
    values[:4, 750:] += 0.5
    frame, sets = pd.DataFrame(values, columns=GENES), {"high": GENES[-50:]}
    assert setfdr.sample_scores(frame, sets)["high"].abs().max() < 0.05
    assert setfdr.sample_scores(frame, sets, stratify=None)["high"].abs().min() > 0.15


@pytest.mark.parametrize("saved", ["h5ad", "zarr"])
@pytest.mark.filterwarnings("ignore:.*zarr:UserWarning")
def test_the_enriched_sets_are_stored_and_plotted(cells, tmp_path, saved):
    with warning("single cells"):
        setfdr.tl.enrich(cells, SETS, "kind", group="a", signed=True, **QUICK)
    setfdr.tl.sample_scores(cells, SETS, signed=True, enriched=True)
    cells.obsm["X_umap"] = cells.X[:, :2]
    getattr(cells, f"write_{saved}")(tmp_path / "cells")
    scores = setfdr.get.sample_scores(getattr(anndata, f"read_{saved}")(tmp_path / "cells"))
    assert scores.var_names.tolist() == ["G1/S"]
    assert scores.X[:75].min() > scores.X[75:].mean()
    drawn = sc.pl.umap(scores, color="G1/S", show=False).collections[0].get_array()
    np.testing.assert_allclose(np.sort(drawn), np.sort(scores.X[:, 0]))


def test_faults(cells):
    with refusal("tl.sample_scores first"):
        setfdr.get.sample_scores(cells)
    with refusal("tl.enrich first"):
        setfdr.tl.sample_scores(cells, SETS, signed=True, enriched=True)
    with refusal("must be a result"):
        setfdr.sample_scores(cells, SETS, enriched=True)


def test_scores_mark_the_clusters_of_pbmc():
    adata = sc.datasets.pbmc68k_reduced()
    setfdr.tl.sample_scores(adata, "go_bp@2026", use_raw=True, min_size=5)
    highest = adata.obsm["setfdr"].groupby(adata.obs["bulk_labels"], observed=True).mean().idxmax()
    assert highest["B cell receptor signaling pathway"] == "CD19+ B"
    assert highest["natural killer cell mediated cytotoxicity"] == "CD56+ NK"
    assert highest["phagocytosis"] == "CD14+ Monocyte"
    assert highest["T cell receptor signaling pathway"].startswith(("CD4+", "CD8+"))
