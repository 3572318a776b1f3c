"""Matrices that other libraries read: h5ad, zarr, and R's own files."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from setfdr import notices
from setfdr.errors import InputError, listing
from setfdr.expression.study import Study
from setfdr.text.names import as_names

_SAVE_A_MATRIX = (
    "Save a matrix or data frame with the names of its genes and samples, as in"
    " saveRDS(assay(x), 'counts.rds')."
)


@contextmanager
def reading(path: Path, kind: str, remedy: str) -> Iterator[None]:
    """Libraries raise many kinds of error for a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "(Variable|Observation) names are not unique")
            warnings.filterwarnings("ignore", module="rdata")
            yield
    except (MemoryError, InputError):
        raise
    except Exception as error:
        cause = str(error).splitlines()[0] if str(error) else type(error).__name__
        raise InputError(f"{path} cannot be read as {kind} ({cause}). {remedy}") from None


def read_h5ad(file: Path) -> Any:
    import anndata

    remedy = "Unpack it if it is packed, or write it again with AnnData.write_h5ad."
    with reading(file, "h5ad", remedy):
        return anndata.read_h5ad(file)


def is_zarr(folder: Path) -> bool:
    return any((folder / mark).exists() for mark in (".zgroup", "zarr.json"))


def read_zarr(folder: Path) -> Any:
    import anndata

    with reading(folder, "an AnnData in zarr", "Write it again with AnnData.write_zarr."):
        return anndata.read_zarr(folder)


def read_r(file: Path) -> pd.DataFrame | Study:
    """A matrix, dense or sparse; a data frame; or a list with `counts`, as edgeR's DGEList is."""
    import rdata

    with reading(file, "R data", _SAVE_A_MATRIX):
        found = rdata.read_rds(file) if file.suffix.lower() == ".rds" else rdata.read_rda(file)
        if isinstance(found, Mapping):
            if len(found) != 1 and "counts" not in found:
                raise InputError(f"{file} holds {listing(found)}. {_SAVE_A_MATRIX}")
            name = "counts" if "counts" in found else next(iter(found))
            notices.note(f"{file}: read its part '{name}'.")
            found = found[name]
        if isinstance(found, pd.DataFrame):
            return found.rename(columns=str)
        if len(getattr(found, "coords", ())) == 2:
            rows, columns = (as_names(found.coords[axis].to_numpy()) for axis in found.dims)
            return pd.DataFrame(np.ma.filled(found.to_numpy().astype(float), np.nan), rows, columns)
        if all(hasattr(found, slot) for slot in ("i", "p", "x", "Dimnames")):
            genes, samples = (pd.DataFrame(index=as_names(names)) for names in found.Dimnames)
            values = sparse.csr_matrix((found.x, found.i, found.p), (len(samples), len(genes)))
            return Study(str(file), values, samples, genes, gene_axis="rows")
    raise InputError(f"{file} holds no matrix with names. {_SAVE_A_MATRIX}")
