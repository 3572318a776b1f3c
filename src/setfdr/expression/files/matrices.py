"""Read a matrix from h5ad, GCT, a GEO series matrix, a table of proteins, or a plain table."""

import os
import warnings
from pathlib import Path
from typing import Any

from setfdr.errors import InputError
from setfdr.expression.files.gct import is_gct, read_gct
from setfdr.expression.files.geo import is_series_matrix, read_series_matrix
from setfdr.expression.files.plain import read_numbers
from setfdr.expression.files.proteomics import read_proteins
from setfdr.text.files import FilePath, existing_file, stem_and_suffix
from setfdr.text.grid import Grid
from setfdr.text.table import Table

_HDF5 = b"\x89HDF"


def read_matrix(path: FilePath) -> Any:
    """An AnnData, a `Study`, or a `NumberTable` whose orientation is still open."""
    file = existing_file(path)
    if stem_and_suffix(file)[1] == ".h5ad" or _starts_as_hdf5(file):
        return _read_h5ad(file)
    grid = Grid.read(path)
    if is_gct(grid):
        return read_gct(grid)
    if is_series_matrix(grid):
        return read_series_matrix(grid)
    return read_proteins(grid) or read_numbers(Table.find(grid))


def _starts_as_hdf5(file: Path) -> bool:
    # A pipe can be read only once, so it must not be probed.
    if not file.is_file() or not os.access(file, os.R_OK):
        return False
    with file.open("rb") as stream:
        return stream.read(len(_HDF5)) == _HDF5


def _read_h5ad(file: Path) -> Any:
    import anndata

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "(Variable|Observation) names are not unique")
            return anndata.read_h5ad(file)
    except MemoryError:
        raise
    except Exception as error:  # anndata and h5py raise many kinds for a damaged file
        raise InputError(
            f"{file} cannot be read as h5ad"
            f" ({str(error).splitlines()[0] if str(error) else type(error).__name__}). Unpack it if"
            " it is packed, or write it again with AnnData.write_h5ad."
        ) from None
