"""Scores from a file, a Series, a results table or scanpy's `rank_genes_groups`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, check_choice, counted, listing, quoted, unknown
from setfdr.limits import check_limit
from setfdr.scores.scale import ScoreType, warn_if_cut_down
from setfdr.scores.tables import ResultsTable, effects, too_few_counts, z_values
from setfdr.stats.arrays import Floats, Mask
from setfdr.text.files import FilePath
from setfdr.text.grid import Grid
from setfdr.text.names import Names, as_name, as_names, counts_rows
from setfdr.text.numbers import mostly_numbers
from setfdr.text.table import Table

_FAINT = "too_few_counts"
_ID_COLUMNS = [
    "gene",
    "names",
    "geneid",
    "id",
    "ensgene",
    "ensemblgeneid",
    "feature",
    "genesymbol",
    "symbol",
]


@dataclass(frozen=True)
class Scores:
    """One comparison's scores, row by row as they were given. `z` is NaN where there is none."""

    group: str
    """Empty if the source does not name it."""
    reference: str
    ids: Names
    z: Floats
    effect: Floats
    faint: Mask
    """The genes with too few counts to take part in an analysis."""

    def by_name(self, names: Names) -> tuple[pd.DataFrame, list[tuple[str, str]]]:
        """`gene_id`, `z` and `effect` for the distinct `names`, in order; and what is left out."""
        rows = pd.DataFrame(
            {"name": names, "gene_id": self.ids, "z": self.z, "effect": self.effect}
        )
        rows = rows.assign(faint=self.faint).sort_values(["name", "gene_id", "z", "effect"])
        unnamed, unscored = rows["name"] == "", rows["z"].isna()
        usable = rows[~unnamed & ~unscored & ~rows["faint"]]
        if usable.empty:
            raise InputError(
                "No gene has both a name and a score. Check the columns of the scores."
            )
        reasons = {
            "no id, or no symbol in id_map": rows.loc[unnamed, "gene_id"],
            "no score": rows.loc[unscored & ~unnamed, "gene_id"],
            "too few counts": rows.loc[rows["faint"] & ~unscored & ~unnamed, "gene_id"],
            # The largest score would favour the genes that have many rows.
            "a duplicate; the gene gets the mean of its scores": usable.loc[
                usable["name"].duplicated(), "gene_id"
            ],
        }
        for reason, ids in reasons.items():
            if len(ids):
                notices.note(
                    f"Left out {counted(len(ids), 'row')} of the scores ({listing(ids, 3)}):"
                    f" {reason}."
                )
        genes = usable.groupby("name").agg({"gene_id": "first", "z": "mean", "effect": "mean"})
        return genes, [(gene, reason) for reason, ids in reasons.items() for gene in ids]


def read_scores(
    path: FilePath,
    *,
    score_type: ScoreType = "auto",
    score_column: str | None = None,
    group: str | None = None,
) -> pd.Series:
    """Read a z for each gene from an RNK file or a table of DESeq2, edgeR, limma, Seurat or scanpy.

    A notice says how z was derived. Genes without a score are left out, and a gene that is there
    twice gets its mean; both with a notice. The genes of a DESeq2 table that have too few counts
    are named in the Series' ``attrs["too_few_counts"]``, and `enrich_scores` leaves them out.

    Parameters
    ----------
    path
        The file: TSV, CSV or xlsx, gzipped or not.
    score_type
        What a lone column of scores is: ``"z"``, ``"signed_log_p"`` (base 10) or ``"other"``,
        which is divided by its robust sd. ``"auto"`` goes by the column's name and spread.
    score_column
        The column of scores, for a table that is not recognised.
    group
        The one to read, from a table with a `group` or `cluster` column.
    """
    found = as_scores(path, score_type, score_column)
    if group is None and len(found) > 1:
        raise InputError(
            f"{path} holds the groups {listing((scores.group for scores in found), 20)}. Choose one"
            " with group."
        )
    scores = found[0] if group is None else scores_of(as_name(group), found)
    genes = replace(scores, faint=np.zeros_like(scores.faint)).by_name(scores.ids)[0]
    in_order = pd.Index(scores.ids).unique().intersection(genes.index, sort=False)
    z = genes["z"].loc[in_order].rename_axis("gene")
    if scores.faint.any():
        z.attrs[_FAINT] = "\n".join(scores.ids[scores.faint & ~np.isnan(scores.z)])
    return z


def scores_of(group: str, found: list[Scores]) -> Scores:
    """The scores that are named after `group`, or the only ones if they have no name."""
    for scores in found:
        if scores.group in (group, ""):
            return scores
    raise unknown("group among the scores called", group, (scores.group for scores in found))


def as_scores(
    source: Any, score_type: ScoreType = "auto", score_column: str | None = None
) -> list[Scores]:
    """One `Scores` for each group of the source."""
    check_choice("score_type", score_type, get_args(ScoreType))
    reference, faint_ids = "", getattr(source, "attrs", {}).get(_FAINT, "").splitlines()
    if isinstance(source, Mapping) and {"names", "params"} <= set(source):
        reference, source = (
            as_name(source["params"].get("reference")),
            _of_rank_genes_groups(source),
        )
    elif isinstance(source, Mapping | pd.Series):
        source = pd.DataFrame({"gene": list(source.keys()), "score": pd.Series(source).to_numpy()})
        score_type, score_column = "z" if score_type == "auto" else score_type, "score"
    table = _as_table(source)
    check_limit("lines", len(table.cells), table.place)
    id_column, group_column = _id_column(table), table.find("group", "cluster")
    ids = table.text(id_column)
    # Without repeated genes, such a column sorts the genes and names no comparisons.
    stacked = group_column is not None and (
        len(set(ids)) < 0.9 * len(ids) or table.find("pvals", "pct1") is not None
    )
    groups = (
        table.text(group_column)
        if stacked and group_column is not None
        else np.full(len(ids), "", dtype=object)
    )

    def of_group(group: str, rows: Mask) -> Scores:
        part = ResultsTable(
            f"{table.place}, group {quoted(group)}" if group else table.place,
            table.cells[rows],
            table.separator,
        )
        check_limit("genes", len(part.cells), part.place)
        z, effect = z_values(part, id_column, score_column, score_type), effects(part)
        warn_if_cut_down(z, effect, part.place)
        faint = too_few_counts(part) | pd.Index(ids[rows]).isin(faint_ids)
        return Scores(group, reference, ids[rows], z, effect, faint)

    return [of_group(group, groups == group) for group in dict.fromkeys(groups)]


def _as_table(source: Any) -> ResultsTable:
    if isinstance(source, str | os.PathLike):
        grid = Grid.read(source)
        return ResultsTable(
            grid.name, Table.find(grid, optional_header=True).frame(), grid.separator
        )
    if not isinstance(source, pd.DataFrame):
        raise InputError(
            "Scores must be a Series indexed by gene, a results table or a path, not a"
            f" {type(source).__name__}."
        )
    if source.empty:
        raise InputError("The scores are empty. Check that a filter has not removed everything.")
    if source.index.nlevels > 1:
        return ResultsTable("The scores", source.reset_index(allow_duplicates=True))
    cells = source.copy()
    cells.insert(0, source.index.name or "", source.index, allow_duplicates=True)
    if counts_rows(as_names(source.index)) and source.shape[1] > 1:
        cells = source
    return ResultsTable("The scores", cells.rename_axis("row"))


def _id_column(table: ResultsTable) -> int:
    """The first column, unless it numbers the rows or the table is Seurat's or scanpy's."""
    if table.cells.shape[1] < 2:
        raise InputError(
            f"{table.place} has one column. Give each gene and its score, with a tab between."
        )
    first, named = table.text(0), table.find(*_ID_COLUMNS)
    stacked = table.find("group", "cluster") is not None
    is_measure = any("." in cell for cell in first[:200]) and mostly_numbers(first[:200])
    if (table.cells.shape[1] > 2 and (counts_rows(first) or stacked)) or is_measure:
        textual = (
            c for c in range(table.cells.shape[1]) if not mostly_numbers(table.text(c)[:200])
        )
        return named if named is not None else next(textual, 0)
    return 0


def _of_rank_genes_groups(stored: Mapping[str, Any]) -> pd.DataFrame:
    fields = [field for field in ("names", "scores", "logfoldchanges", "pvals") if field in stored]
    return pd.concat(
        [
            pd.DataFrame({"group": group, **{field: stored[field][group] for field in fields}})
            for group in stored["names"].dtype.names
        ],
        ignore_index=True,
    )
