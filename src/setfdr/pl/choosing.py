"""Which result, comparison and sets a plot shows."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from setfdr.enrichment.findings import (
    Findings,
    is_of_lists,
    one_comparison,
    one_per_theme,
    rows_of,
    select,
)
from setfdr.errors import InputError, listing, quoted
from setfdr.expression.comparisons import Comparison
from setfdr.io.uns import stored_findings
from setfdr.stats.arrays import check_whole

if TYPE_CHECKING:
    from anndata import AnnData

Source: TypeAlias = "Findings | AnnData"


def findings_of(result: Source, key: str) -> Findings:
    if isinstance(result, Findings):
        return result
    if not hasattr(result, "uns"):
        raise InputError(
            "A plot takes the result of setfdr.enrich, or an AnnData that setfdr.tl.enrich has "
            f"run on, not a {type(result).__name__}."
        )
    return stored_findings(result, key)


def require_z(findings: Findings) -> None:
    if is_of_lists(findings):
        raise InputError(
            "This plot shows the genes' z, and a list of genes has none. dotplot, overlap and"
            " p_histogram can show its result."
        )


def one_set(
    findings: Findings, name: str, group: object, within: object, collection: str | None
) -> tuple[Comparison, Any, pd.DataFrame]:
    """The comparison, the set's row, and its members with the lowest fdr_A first."""
    require_z(findings)
    comparison = one_comparison(findings, group, within)
    members = findings.genes_in(
        name, group=comparison.group, within=comparison.within, collection=collection
    )
    collections = members["collection"].unique()
    if len(collections) > 1:
        raise InputError(
            f"Several collections have a set {quoted(name)}. Choose one with collection: "
            f"{listing(collections)}."
        )
    sets = select(rows_of(findings.sets, comparison), collection=collections[0], set=name)
    return comparison, next(sets.itertuples()), members


def leading_sets(
    table: pd.DataFrame, names: str | Sequence[str] | None, n_sets: int, themes: bool
) -> pd.DataFrame:
    """The rows of the named sets in that order, or else of the best sets of each comparison."""
    if names is None:
        check_whole(n_sets, "n_sets", 1)
        rows = one_per_theme(table) if themes else table.assign(n_similar=0)
        return rows.groupby(["group", "within"], sort=False).head(n_sets)
    if themes:
        raise InputError("sets and themes each choose the sets to show. Give one of them.")
    wanted = dict.fromkeys(np.ravel(np.array(names, dtype=object)))
    if not wanted:
        raise InputError("sets is empty. Name one or more sets, or leave it out.")
    return pd.concat([select(table, set=name) for name in wanted]).assign(n_similar=0)
