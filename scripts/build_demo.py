"""Rebuild the demo's data: human myoblasts at 0 h and 72 h of differentiation.

Run on Debian 12, which has the pinned version: python scripts/build_demo.py
"""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import rdata
from sources import ROOT, r_package, write_gzip

TARGET = ROOT / "src/setfdr/datasets/hsmm"
MIN_CELLS = 10  # in which a gene reaches 1 FPKM


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        package = r_package("r-bioc-hsmmsinglecell=1.18.0-1", Path(scratch))
        matrix, genes, cells = (
            rdata.read_rda(package / f"data/HSMM_{part}.rda")[f"HSMM_{part}"]
            for part in ("expr_matrix", "gene_annotation", "sample_sheet")
        )
    hours = cells["Hours"].astype(str)
    hours = hours[hours.isin(["0", "72"])] + "h"
    symbols = genes["gene_short_name"].astype(str).to_numpy()
    fpkm = pd.DataFrame(matrix.to_numpy(), symbols, cells.index)[hours.index]
    fpkm = fpkm[(genes["biotype"] == "protein_coding").to_numpy()]
    logged = np.log2(fpkm[(fpkm >= 1).sum(axis=1) >= MIN_CELLS] + 1)
    logged = logged.iloc[np.argsort(-logged.mean(axis=1).to_numpy(), kind="stable")]
    logged = logged[~logged.index.duplicated()].sort_index().round(1)

    TARGET.mkdir(exist_ok=True)
    table = logged.to_csv(sep="\t", index_label="gene", float_format="%g")
    write_gzip(TARGET / "expression.tsv.gz", table.splitlines())
    hours.rename("time").to_csv(TARGET / "samples.tsv", sep="\t", index_label="cell")


if __name__ == "__main__":
    main()
