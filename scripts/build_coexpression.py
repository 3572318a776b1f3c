"""Rebuild the reference of co-expression, genesets/coexpression.npz.

Run on Debian 12, which has the pinned versions, with R installed:
python scripts/build_coexpression.py
"""

import gzip
import io
import re
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import rdata
from sources import ROOT, r_package

from setfdr.identifiers.tables import gene_ids
from setfdr.stats import counts as rna

TARGET = ROOT / "genesets/coexpression.npz"
FACTORS = 30  # of each study at most; the others hold little of what a set's genes share
PACKAGES = {
    "ALL": "r-bioc-all=1.40.0-1",
    "annotate": "r-bioc-annotate=1.76.0+dfsg-1",
    "bladderbatch": "r-bioc-bladderbatch=1.36.0-1",
    "DEGreport": "r-bioc-degreport=1.34.0+dfsg-1",
    "GEOquery": "r-bioc-geoquery=2.66.0+dfsg-1",
    "HSMM": "r-bioc-hsmmsinglecell=1.18.0-1",
}
# rdata cannot read this object, and base R can without Biobase.
_EXPORT_ALL = (
    'load(commandArgs(TRUE)[1]); x <- attr(ALL, "assayData")$exprs;'
    ' colnames(x) <- substr(attr(attr(ALL, "phenoData"), "data")$BT, 1, 1); write.csv(x)'
)


def studies(folders: dict[str, Path]) -> Iterator[tuple[pd.DataFrame, np.ndarray]]:
    """Genes × samples on a log scale, and the samples' conditions."""
    command = ["Rscript", "-e", _EXPORT_ALL, folders["ALL"] / "data/ALL.rda"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    leukemia = pd.read_csv(io.StringIO(text), index_col=0)
    symbols = rdata.read_rda(folders["annotate"] / "data/hgu95Asym.rda")["hgu95Asym"]
    leukemia.index = [str(symbols.get(probe, ["NA"])[0]) for probe in leukemia.index]
    yield leukemia, leukemia.columns.str[0].to_numpy()

    kidney, tumour, gene_of_probe = read_family(
        folders["GEOquery"] / "extdata/GSE781_family.soft.gz"
    )
    yield np.log2(kidney + kidney.median(axis=None) / 4).rename(gene_of_probe), tumour

    bladder = rdata.read_rda(folders["bladderbatch"] / "data/bladderdata.rda")["bladderEset"]
    values = bladder.assayData["exprs"].to_pandas().rename(gene_of_probe)
    yield values, bladder.phenoData.data["cancer"].to_numpy()

    lines = rdata.read_rda(folders["DEGreport"] / "data/humanGender.rda")["humanGender"]
    counts = lines.assays.data.listData[0].to_pandas()
    reads = counts.to_numpy(float).T
    values = rna.log_cpm(reads, reads.sum(axis=1) * rna.tmm_factors(reads))
    yield pd.DataFrame(values.T, counts.index), np.zeros(len(reads))

    matrix, cells = (
        rdata.read_rda(folders["HSMM"] / f"data/HSMM_{part}.rda")[f"HSMM_{part}"]
        for part in ("expr_matrix", "sample_sheet")
    )
    fpkm = matrix.to_pandas().rename(lambda gene: gene.partition(".")[0])
    yield np.log2(1 + fpkm[(fpkm >= 1).mean(axis=1) >= 0.1]), cells["Hours"].to_numpy()


def read_family(path: Path) -> tuple[pd.DataFrame, np.ndarray, dict[str, str]]:
    """A GEO series whose samples are each on two arrays: values, tumour or not, and Entrez ids."""
    gene_of_probe, parts = {}, {}
    for block in gzip.decompress(path.read_bytes()).decode("latin-1").split("\n^")[1:]:
        if not (found := re.search(r"_table_begin\n(.*)\n!\w+_table_end", block, re.DOTALL)):
            continue
        table = pd.read_csv(io.StringIO(found[1]), sep="\t", index_col=0, dtype=str, quoting=3)
        if block.startswith("PLATFORM"):
            gene_of_probe |= table["ENTREZ_GENE_ID"].dropna().to_dict()
        else:
            sample = re.search(r"!Sample_title = (\w+)", block)[1]
            parts.setdefault(sample, []).append(table["VALUE"].astype(float))
    values = pd.DataFrame(
        {name: pd.concat(halves).groupby(level=0).first() for name, halves in parts.items()}
    ).dropna()
    return values, values.columns.str.startswith("C"), gene_of_probe


def loadings_of(values: pd.DataFrame, conditions: np.ndarray) -> pd.DataFrame:
    """Of the leading factors of the genes' correlation within conditions."""
    ids = gene_ids("human")
    current = set(ids.stable.values())
    symbols = [
        ids.stable.get(gene) or ids.aliases.get(gene, gene) for gene in map(str, values.index)
    ]
    values = values.set_axis(symbols).loc[lambda table: table.index.isin(current)]
    values = values.iloc[np.argsort(-values.mean(axis=1).to_numpy(), kind="stable")]
    values = values[~values.index.duplicated()].T.reset_index(drop=True)
    residuals = values - values.groupby(np.asarray(conditions)).transform("mean")
    for _ in range(2):  # what all genes share moves no set against the others
        residuals = residuals.loc[:, residuals.std() > 0]
        residuals = residuals.div(np.linalg.norm(residuals, axis=0))
        residuals = residuals.sub(residuals.mean(axis=1), axis=0)
    _, sizes, factors = np.linalg.svd(residuals.to_numpy(), full_matrices=False)
    count = min(FACTORS, len(values) - len(set(conditions)))
    loadings = (sizes[:count, None] * factors[:count]).T
    loadings *= np.sign(loadings[np.abs(loadings).argmax(axis=0), range(count)])
    kept = np.mean(np.sum(loadings**2, axis=1))
    print(f"{values.shape[1]:,} genes, {len(values)} samples, {kept:.0%} of the variance")
    return pd.DataFrame(loadings, residuals.columns)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        folders = {name: r_package(package, Path(scratch)) for name, package in PACKAGES.items()}
        parts = [loadings_of(*study) for study in studies(folders)]
    loadings = pd.concat(parts, axis=1).sort_index().fillna(0)
    unit = loadings.to_numpy() / np.linalg.norm(loadings, axis=1, keepdims=True)
    genes = np.frombuffer("\n".join(loadings.index).encode(), np.uint8)
    np.savez_compressed(TARGET, genes=genes, loadings=np.rint(127 * unit).astype(np.int8).T)
    print(
        f"{unit.shape[0]:,} genes × {unit.shape[1]} factors, {TARGET.stat().st_size / 1e6:.1f} MB"
    )


if __name__ == "__main__":
    main()
