"""Tools in scanpy's manner: they keep their result in the AnnData."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from setfdr.api import enrich as api
from setfdr.enrichment.from_matrix import Method
from setfdr.enrichment.gene_null import GeneNullName, MaxSpread
from setfdr.enrichment.stratification import Stratify
from setfdr.errors import InputError, quoted
from setfdr.expression.transform import TransformName
from setfdr.io.uns import DEFAULT_KEY, as_entry
from setfdr.sets.id_map import IdMap
from setfdr.sets.source import SetSource
from setfdr.stats.classes import Basis, Correction
from setfdr.text.files import FilePath

if TYPE_CHECKING:
    from anndata import AnnData

__all__ = ["enrich"]


def enrich(
    adata: "AnnData",
    sets: "SetSource | Sequence[SetSource]",
    groupby: Any,
    *,
    group: object = None,
    reference: object = "rest",
    samples: "pd.DataFrame | FilePath | None" = None,
    covariates: str | Sequence[str] = (),
    continuous: bool = False,
    pseudobulk: str | None = None,
    within: str | None = None,
    layer: str | None = None,
    use_raw: bool = False,
    gene_symbols: str | None = None,
    id_map: "IdMap | None" = None,
    scores: "pd.Series | pd.DataFrame | FilePath | None" = None,
    transform: TransformName = "auto",
    method: Method = "moderated",
    stratify: Stratify = "expression",
    null: GeneNullName = "auto",
    max_spread: MaxSpread = "auto",
    basis: Basis = "cubic",
    correction: Correction | None = None,
    min_size: int = 10,
    max_size: int = 500,
    level: float = 0.1,
    n_draws: int | None = None,
    rng: int | np.random.Generator | None = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
    key_added: str = DEFAULT_KEY,
    copy: bool = False,
) -> "AnnData | None":
    """Run `setfdr.enrich`, whose keywords these are, and store the result in ``adata.uns``.

    `setfdr.get` reads it back. It survives ``write_h5ad`` and ``write_zarr``.

    Parameters
    ----------
    key_added
        The key in ``.uns``.
    copy
        Return a copy of `adata` with the result, and leave `adata` as it is.
    """
    keywords = dict(locals())
    del keywords["adata"], keywords["key_added"], keywords["copy"]
    if not hasattr(adata, "uns"):
        raise InputError(
            f"tl.enrich needs an AnnData. For a {type(adata).__name__}, use setfdr.enrich."
        )
    if not isinstance(key_added, str) or not key_added or "/" in key_added:
        raise InputError(f"key_added must be a name without '/', not {quoted(key_added)}.")
    if adata.isbacked and adata.is_view and not copy:
        raise InputError(
            "A view of a backed AnnData cannot store a result. Set copy, or use setfdr.enrich."
        )
    entry = as_entry(api.enrich(adata, **keywords))
    if copy:
        adata = adata.to_memory(copy=True) if adata.isbacked else adata.copy()
    adata.uns[key_added] = entry
    return adata if copy else None
