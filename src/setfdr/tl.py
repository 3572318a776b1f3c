"""Tools in scanpy's manner: they keep their result in the AnnData."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from setfdr.api.enrich import enrich_matrix
from setfdr.errors import InputError, quoted
from setfdr.io.uns import DEFAULT_KEY, as_entry
from setfdr.options.declared import MatrixOptions
from setfdr.options.declaring import called_with
from setfdr.sets.source import SetSource

if TYPE_CHECKING:
    from anndata import AnnData

__all__ = ["enrich"]


@dataclass
class _Inputs:
    adata: AnnData
    sets: SetSource | Sequence[SetSource]


@dataclass
class _Call(MatrixOptions, _Inputs):
    _: KW_ONLY
    key_added: str = DEFAULT_KEY
    copy: bool = False


@called_with(_Call)
def enrich(call: _Call) -> AnnData | None:
    """Run `setfdr.enrich`, whose keywords these are, and store the result in ``adata.uns``.

    `setfdr.get` reads it back. It survives ``write_h5ad`` and ``write_zarr``.

    Parameters
    ----------
    key_added
        The key in ``.uns``.
    copy
        Return a copy of `adata` with the result, and leave `adata` as it is.
    """
    adata, key_added, copy = call.adata, call.key_added, call.copy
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
    entry = as_entry(enrich_matrix(adata, call.sets, call))
    if copy:
        adata = adata.to_memory(copy=True) if adata.isbacked else adata.copy()
    adata.uns[key_added] = entry
    return adata if copy else None
