"""Which result, comparison and sets a plot shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from setfdr.enrichment.findings import Findings, is_of_lists, only_one, rows_of, select
from setfdr.enrichment.ranking import Direction, going
from setfdr.enrichment.shown import comparisons_shown, top_sets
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


def one_comparison(findings: Findings, group: object, within: object) -> Comparison:
    return only_one(comparisons_shown(findings, group, within))


def values_source(result: Source, data: Any) -> Any:
    """An AnnData that holds its result holds the data too."""
    return result if data is None and not isinstance(result, Findings) else data


def require_z(findings: Findings) -> None:
    if is_of_lists(findings):
        raise InputError(
            "This plot shows the genes' z, and a list of genes has none. overview, grid,"
            " network, overlap and p_histogram can show its result."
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


@dataclass(frozen=True)
class Choice:
    """The keywords that choose the sets of a plot."""

    sets: str | Sequence[str] | None
    n_sets: int
    themes: bool | None
    direction: Direction | None
    collection: str | None

    def rows(self, findings: Findings, comparisons: Sequence[Comparison]) -> list[pd.DataFrame]:
        """Of each comparison: the named sets in that order, or else its top sets."""
        found = self._top(findings, comparisons) if self.sets is None else self._named(findings)
        rows = [rows_of(found, each) for each in comparisons]
        if not any(map(len, rows)):
            remedy = "Leave direction out." if self.direction else "Name other sets."
            raise InputError(f"No set of {listing(comparisons)} is left to show. {remedy}")
        return rows

    def _top(self, findings: Findings, comparisons: Sequence[Comparison]) -> pd.DataFrame:
        check_whole(self.n_sets, "n_sets", 1)
        only: dict[str, Any] = {"direction": self.direction, "collection": self.collection}
        return pd.concat(
            top_sets(findings, each, themes=self.themes is not False, **only).head(self.n_sets)
            for each in comparisons
        )

    def _named(self, findings: Findings) -> pd.DataFrame:
        if self.themes:
            raise InputError("sets and themes each choose the sets to show. Give one of them.")
        wanted = dict.fromkeys(np.ravel(np.array(self.sets, dtype=object)))
        if not wanted:
            raise InputError("sets is empty. Name one or more sets, or leave it out.")
        table = select(findings.sets, collection=self.collection)
        rows = pd.concat([select(table, set=name) for name in wanted])
        return going(rows, self.direction).assign(n_similar=0)
