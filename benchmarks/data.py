"""The real data that the benchmarks run on. SETFDR_DATA names its folder."""

import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import setfdr

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("SETFDR_DATA", ROOT.parent / "shared/data"))
MIN_SIZE, MAX_SIZE = 15, 500


class Dataset(NamedTuple):
    frame: pd.DataFrame
    """Genes × samples, on a log scale."""
    in_group: np.ndarray
    """The real labels. The other class is the larger, or as large."""


@cache
def dataset(name: str) -> Dataset:
    if not DATA.is_dir():
        raise SystemExit(
            f"{DATA} is absent. Set SETFDR_DATA to the folder with p53/ and leukemia/."
        )
    if name == "p53":
        adata = setfdr.read_expression(
            DATA / "p53/expression.tsv.gz", samples=DATA / "p53/samples.tsv"
        )
        return Dataset(adata.to_df().T, (adata.obs["status"] == "WT").to_numpy())
    adata = setfdr.read_expression(
        DATA / "leukemia/leukemia.gct", samples=DATA / "leukemia/leukemia.cls"
    )
    chip = pd.read_csv(DATA / "leukemia/hg_u95.chip", sep="\t", index_col=0)["Gene Symbol"]
    # Every method gets the same matrix: one probe for each gene, on a softened log scale.
    probes = np.arcsinh(adata.to_df().T / 200) / np.log(2)
    probes = probes.iloc[np.argsort(-probes.mean(axis=1).to_numpy())]
    probes.index = probes.index.map(chip[~chip.index.duplicated()])
    genes = probes[probes.index.notna() & ~probes.index.duplicated()].sort_index()
    return Dataset(genes, (adata.obs["class"] == "AML").to_numpy())


@cache
def collection(name: str) -> setfdr.GeneSets:
    return setfdr.gene_sets(DATA / {"c2": "p53/c2.gmt", "go_bp": "collections/go_bp.gmt.gz"}[name])


def within_limits(sets: setfdr.GeneSets, genes: pd.Index) -> dict[str, list[str]]:
    """The sets that every method tests, cut to the genes of the data."""
    known = set(genes)
    cut = {name: [gene for gene in members if gene in known] for name, members in sets.items()}
    return {name: members for name, members in cut.items() if MIN_SIZE <= len(members) <= MAX_SIZE}
