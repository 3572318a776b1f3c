"""Read back what `setfdr.tl` stored."""

from typing import TYPE_CHECKING

import pandas as pd

from setfdr.api.result import Enrichment
from setfdr.enrichment.findings import select
from setfdr.io.uns import DEFAULT_KEY, stored_findings, stored_scores, stored_table

if TYPE_CHECKING:
    from anndata import AnnData

__all__ = ["genes", "result", "sample_scores", "sets"]


def sets(
    adata: "AnnData", group: object = None, *, within: object = None, key: str = DEFAULT_KEY
) -> pd.DataFrame:
    """The table of sets: all of it, or the rows of one `group` or one level of `within`."""
    return select(stored_table(adata, "sets", key), group=group, within=within).reset_index(
        drop=True
    )


def genes(
    adata: "AnnData",
    group: object = None,
    *,
    set: str | None = None,
    within: object = None,
    key: str = DEFAULT_KEY,
) -> pd.DataFrame:
    """The members of the tested sets: all, or those of one `group`, `set` or level of `within`."""
    return select(
        stored_table(adata, "genes", key), group=group, within=within, set=set
    ).reset_index(drop=True)


def result(adata: "AnnData", *, key: str = DEFAULT_KEY) -> Enrichment:
    """The whole result, as `setfdr.enrich` returns it."""
    return Enrichment(**vars(stored_findings(adata, key)))


def sample_scores(adata: "AnnData", *, key: str = DEFAULT_KEY) -> "AnnData":
    """The scores of `setfdr.tl.sample_scores`, with the sets in the place of genes.

    Parameters
    ----------
    adata
        Holds the scores.
    key
        Their key in ``.obsm``.

    Returns
    -------
    An AnnData with the same cells, embeddings and colours, so that ``scanpy.pl.umap(scores,
    color="HALLMARK_HYPOXIA")`` and scanpy's other plots show a set as they would a gene.
    """
    from anndata import AnnData

    scores = stored_scores(adata, key)
    return AnnData(
        scores.to_numpy(),
        obs=adata.obs.copy(),
        var=pd.DataFrame(index=scores.columns),
        obsm={name: each for name, each in adata.obsm.items() if name != key},
        uns={name: each for name, each in adata.uns.items() if name.endswith("_colors")},
    )
