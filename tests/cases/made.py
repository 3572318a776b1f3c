"""One small experiment, in which HALLMARK_HYPOXIA is up, to be written in many shapes."""

import numpy as np
import pandas as pd
from scipy import stats

import setfdr
from setfdr.identifiers.tables import gene_ids
from tests.expression.analysed import QUICK

TARGET = "HALLMARK_HYPOXIA"
HALLMARK = setfdr.gene_sets("hallmark")
ENSEMBL = {
    symbol: key for key, symbol in gene_ids("human").stable.items() if key.startswith("ENSG")
}
_rng = np.random.default_rng(0)
_others = sorted(set().union(*HALLMARK.values()) & set(ENSEMBL) - set(HALLMARK[TARGET]))
UP = sorted(set(HALLMARK[TARGET]) & set(ENSEMBL))[:60]
GENES = [*UP, *_rng.permutation(_others)[:1740].tolist()]

Z = pd.Series(_rng.normal(size=1800) + 3.0 * np.isin(GENES, UP), pd.Index(GENES, name="gene"))
P = pd.Series(2 * stats.norm.sf(Z.abs()), Z.index)
DESEQ2 = pd.DataFrame(
    {
        "baseMean": _rng.lognormal(5, 0.5, 1800),
        "log2FoldChange": Z * 0.3,
        "lfcSE": 0.3,
        "stat": Z,
        "pvalue": P,
        "padj": stats.false_discovery_control(P),
    }
)

SHEET = pd.DataFrame({"id": [f"s{n}" for n in range(1, 9)], "dex": ["ctl", "trt"] * 4})
_rates = np.outer(DESEQ2["baseMean"], np.ones(8)) * _rng.lognormal(0, 0.2, (1800, 8))
_rates[:60, 1::2] *= 2
COUNTS = pd.DataFrame(_rng.poisson(_rates), Z.index, SHEET["id"].tolist())


def saved(folder, table, name="table.csv", **options):
    table.to_csv(folder / name, sep="," if name.endswith("csv") else "\t", **options)
    return folder / name


def from_scores(source, sets="hallmark", **keywords):
    return setfdr.enrich_scores(source, sets, **({"correlation": 0.01, **QUICK} | keywords))


def from_matrix(source, groupby="dex", **keywords):
    defaults = {"samples": SHEET, "group": "trt", **QUICK}
    return setfdr.enrich(source, "hallmark", groupby, **(defaults | keywords))


def leader(result, group=None):
    """The first set, and its direction."""
    sets = result.sets if group is None else result.sets[result.sets["group"] == group]
    assert sets["q"].iloc[0] < 0.01
    return tuple(sets[["set", "direction"]].iloc[0])


def z_of(result, group=None):
    scores = result.scores if group is None else result.scores[result.scores["group"] == group]
    return scores.set_index("gene")["z"].sort_index()


def assert_z(result, wanted=Z, group=None, atol=1e-6):
    found = z_of(result, group)
    assert found.index.tolist() == sorted(wanted.index)
    np.testing.assert_allclose(found, wanted.sort_index(), atol=atol)
