"""Public studies, each from a pinned commit and checked against its hash."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from setfdr import cache
from setfdr.expression.read import as_anndata, read_expression
from setfdr.expression.study import Study
from setfdr.sets.collection import GeneSets
from setfdr.text.names import as_names

if TYPE_CHECKING:
    from anndata import AnnData

_SERVER = "https://raw.githubusercontent.com"
_GANPA = "cran/GANPAdata/da76f57a7cfdc951b774771bc6d0b77a6c3eab2f"
_CASI = "friendly/CASIdata/a7d99780a3abe4e11db77cf0201df60ece7d4bf4"
_WORKSHOPS = "bioconnector/workshops"
_FILES = {
    "airway_scaledcounts.csv": (
        f"{_WORKSHOPS}/d0c4d0cca5f21dc2c6e12912dc09d5e279e706ce",
        "4d34df15affa22fa5d5539874e148378ea18db1c9d731d175ef1b9f73cbc2927",
    ),
    "airway_metadata.csv": (
        f"{_WORKSHOPS}/b563237b8feb18857d048b74975de6e753667fad",
        "05bd7e78a0ca5b2a2f60ec715296381ca19f31a8c5a51e70c9f60583fa9fcf97",
    ),
    "gExprs.p53.rda": (_GANPA, "0fb723d1d5b4313cdb77b744ae0f808b644a2f97e9a284614a132718c4ced3e8"),
    "gsets.msigdb.pnas.rda": (
        _GANPA,
        "6098dc044164c4d3e7ad1fd5c9f5fad9d6c16148e7064fdd1c171f528c418817",
    ),
    "DTI.RData": (_CASI, "c889d03b683ef5e9a686604dac227816ba187875a2356d5a02e72e008c47357c"),
}


def airway() -> "AnnData":
    """Bulk RNA-seq counts of airway smooth muscle: four cell lines, with and without dexamethasone.

    Returns
    -------
    8 samples × 38,694 Ensembl genes. ``obs["dex"]`` is ``"treated"`` or ``"control"``, and
    ``obs["celltype"]`` the cell line.

    References
    ----------
    Himes et al. (2014), PLoS ONE 9:e99625; GEO GSE52778, as counted by bioconnector/workshops.
    """
    counts, samples = _fetched("airway_scaledcounts.csv"), _fetched("airway_metadata.csv")
    return read_expression(counts, samples=samples)


def p53() -> "AnnData":
    """Arrays of cancer cell lines with normal or mutated p53. `p53_sets` has the study's gene sets.

    Returns
    -------
    50 cell lines × 10,100 genes, log2. ``obs["status"]`` is ``"WT"`` (17) or ``"MUT"`` (33).

    References
    ----------
    Subramanian et al. (2005), PNAS 102:15545, through the R package GANPAdata.
    """
    study = _r_object("gExprs.p53.rda")
    matrix = study["gExprs"]
    genes, lines = (pd.Index(as_names(matrix[axis].values), dtype=object) for axis in matrix.dims)
    described = np.asarray(study["sampleinfo"]).reshape(2, -1)
    status = pd.Series(as_names(described[1]), as_names(described[0]), name="status").loc[lines]
    values = np.asarray(matrix, dtype=float).T
    return as_anndata(
        Study("p53", values, status.astype("category").to_frame(), pd.DataFrame(index=genes))
    )


def p53_sets() -> GeneSets:
    """The gene sets of the p53 study.

    Returns
    -------
    522 sets, P53_UP among them.

    References
    ----------
    As for `p53`.
    """
    return GeneSets(
        {name: genes.tolist() for name, genes in _r_object("gsets.msigdb.pnas.rda").items()},
        name="c2",
        version="MSigDB 2005",
        credit="Subramanian et al. (2005), through the R package GANPAdata",
    )


def brain() -> pd.DataFrame:
    """Diffusion imaging of six dyslexic and six other children.

    Returns
    -------
    One row for each of 15,443 voxels. ``Zscore`` is the statistic; ``x`` (the distance from the
    back of the brain), ``y`` and ``z`` are coordinates.

    References
    ----------
    Schwartzman et al. (2005), through the R package CASIdata.
    """
    voxels = _r_object("DTI.RData").rename(columns=str).reset_index(drop=True)
    return voxels.astype({"x": "int64", "y": "int64", "z": "int64", "Zscore": "float64"})


def _fetched(file_name: str) -> Path:
    commit, sha256 = _FILES[file_name]
    return cache.fetch(f"{_SERVER}/{commit}/data/{file_name}", file_name, sha256=sha256)


def _r_object(file_name: str) -> Any:
    import rdata

    path = _fetched(file_name)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unknown encoding")
        return next(iter(rdata.read_rda(path).values()))
