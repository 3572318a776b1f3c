"""Scores from a file, a Series, a results table or scanpy's `rank_genes_groups`."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, check_choice, counted, listing, quoted, unknown
from setfdr.limits import check_limit
from setfdr.scores.scale import ScoreType, warn_if_cut_down, warn_if_one_sided
from setfdr.scores.series import series_type
from setfdr.scores.tables import (
    ResultsTable,
    compares_cells,
    effects,
    expression_levels,
    too_few_counts,
    z_values,
)
from setfdr.scores.unsigned import screen_selections, unsigned_z
from setfdr.stats.arrays import Floats, Mask
from setfdr.stats.zscale import two_sided
from setfdr.text.files import FilePath
from setfdr.text.grid import Grid
from setfdr.text.names import Names, as_name, as_names, counts_rows, header_key, heads_ids
from setfdr.text.numbers import is_fraction, mostly_numbers
from setfdr.text.table import Table, holds_numbers

# Keys of a Series' attrs. Their values are plain, since pandas copies and compares them.
_LOWLY_EXPRESSED, _EXPRESSION, _CELLS = "too_few_counts", "expression", "single_cells"
_UNSIGNED, _SCREEN = "unsigned", "screen"
_ID_COLUMNS = ["gene", "names", "geneid", "id", "ensgene", "ensemblgeneid", "feature"]
_DECIMAL_WORD = re.compile(r"(?<!\S)-?\d+[.,]\d+")


@dataclass(frozen=True)
class Scores:
    """One comparison's scores, row by row as they were given. `z` is NaN where there is none."""

    group: str
    """Empty if the source does not name it, like the next two."""
    reference: str
    groupby: str
    ids: Names
    z: Floats
    effect: Floats
    expression: Floats
    annotation: pd.DataFrame
    """The table's own columns, indexed by `ids`."""
    single_cells: bool
    lowly_expressed: Mask
    """The genes with too few counts to take part in an analysis."""
    signed: bool = True
    """Otherwise z is large where p is small."""
    screen: bool = False
    """Whether they come from a CRISPR screen."""

    def by_name(
        self, names: Names, why_unnamed: str = "no id"
    ) -> tuple[pd.DataFrame, list[tuple[str, str]]]:
        """`gene_id` and the values for the distinct `names`, in order; and what is left out."""
        values = {"z": self.z, "effect": self.effect, "expression": self.expression}
        rows = pd.DataFrame(
            {"name": names, "gene_id": self.ids, **values, "lowly_expressed": self.lowly_expressed}
        )
        rows = rows.sort_values(["name", "gene_id", *values])
        unnamed, unscored = rows["name"] == "", rows["z"].isna()
        usable = rows[~unnamed & ~unscored & ~rows["lowly_expressed"]]
        if usable.empty:
            raise InputError(
                "No gene has both a name and a score. Check the columns of the scores."
            )
        reasons = {
            why_unnamed: rows.loc[unnamed, "gene_id"],
            "no score": rows.loc[unscored & ~unnamed, "gene_id"],
            "too few counts": rows.loc[rows["lowly_expressed"] & ~unscored & ~unnamed, "gene_id"],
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
        genes = usable.groupby("name").agg({"gene_id": "first", **dict.fromkeys(values, "mean")})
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
    The genes' levels of expression, if the table has them, travel in ``attrs`` too.

    Parameters
    ----------
    path
        The file: TSV, CSV or xlsx, gzipped or not.
    score_type
        What a lone column of scores is: ``"z"``, ``"signed_log_p"`` (base 10) or ``"other"``,
        which is divided by its robust sd; without a sign, ``"p"`` or ``"log_p"``, for which z is
        large where p is small. ``"auto"`` goes by the column's name and spread.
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
    genes = replace(scores, lowly_expressed=np.zeros_like(scores.lowly_expressed)).by_name(
        scores.ids
    )[0]
    in_order = pd.Index(scores.ids).unique().intersection(genes.index, sort=False)
    z = genes["z"].loc[in_order].rename_axis("gene")
    if scores.lowly_expressed.any():
        z.attrs[_LOWLY_EXPRESSED] = "\n".join(
            scores.ids[scores.lowly_expressed & ~np.isnan(scores.z)]
        )
    if len(levels := genes["expression"].dropna()):
        z.attrs[_EXPRESSION] = json.dumps(levels.to_dict())
    if scores.single_cells:
        z.attrs[_CELLS] = True
    if not scores.signed:
        z.attrs[_UNSIGNED] = True
    if scores.screen:
        z.attrs[_SCREEN] = True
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
    groupby = reference = ""
    attrs = source.attrs if isinstance(source, pd.Series | pd.DataFrame) else {}
    lowly_expressed_ids = attrs.get(_LOWLY_EXPRESSED, "").splitlines()
    if isinstance(source, Mapping) and {"names", "params"} <= set(source):
        groupby, reference = (
            as_name(source["params"].get(key)) for key in ("groupby", "reference")
        )
        source = _of_rank_genes_groups(source)
    elif isinstance(source, Mapping | pd.Series):
        name, score_column = as_name(getattr(source, "name", None)), "score"
        source = pd.DataFrame({"gene": list(source.keys()), "score": pd.Series(source).to_numpy()})
        if attrs.get(_UNSIGNED) is True:
            score_type = "z"
        elif score_type == "auto":
            pairs = as_table(source)
            score_type = series_type(name, pairs.numbers(pairs.cells.shape[1] - 1), pairs.place)
    table = as_table(source)
    check_limit("lines", len(table.cells), table.place)
    id_column, group_column = id_column_of(table), table.find("group", "cluster")
    ids, selections = table.text(id_column), screen_selections(table)
    # Without repeated genes, such a column sorts the genes and names no comparisons.
    stacked = group_column is not None and (
        len(set(ids)) < 0.9 * len(ids) or table.find("pvals", "pct1") is not None
    )
    groups = (
        table.text(group_column)
        if stacked and group_column is not None
        else np.full(len(ids), "", dtype=object)
    )

    def of_group(group: str, rows: Mask, column: str | None = score_column) -> Scores:
        part = ResultsTable(
            f"{table.place}, group {quoted(group)}" if group else table.place,
            table.cells[rows],
            table.separator,
        )
        check_limit("genes", len(part.cells), part.place)
        z, effect = unsigned_z(part, id_column, column, score_type), effects(part)
        signed = z is None and attrs.get(_UNSIGNED) is not True
        z = z_values(part, id_column, column, score_type) if z is None else z
        warn_if_cut_down(z if signed else two_sided(z), effect, part.place)
        if signed:
            warn_if_one_sided(z, part.place)
        lowly_expressed = too_few_counts(part) | pd.Index(ids[rows]).isin(lowly_expressed_ids)
        expression = expression_levels(part)
        if np.isnan(expression).all():
            expression = _carried_expression(attrs.get(_EXPRESSION), ids[rows])
        annotation = part.cells.set_axis(ids[rows])
        cells = compares_cells(part) or attrs.get(_CELLS) is True
        return Scores(
            group,
            reference,
            groupby,
            ids[rows],
            z,
            effect,
            expression,
            annotation,
            cells,
            lowly_expressed,
            signed,
            screen=bool(selections) or attrs.get(_SCREEN) is True,
        )

    if selections and score_column is None:
        return [of_group(name, groups == groups, column) for name, column in selections.items()]
    return [of_group(group, groups == group) for group in dict.fromkeys(groups)]


def _carried_expression(carried: object, ids: Names) -> Floats:
    """What `read_scores` put into `attrs`. Anything else under that key is the user's own."""
    try:
        return pd.Series(json.loads(str(carried)), dtype=float).reindex(ids).to_numpy()
    except (ValueError, TypeError):
        return np.full(len(ids), np.nan)


def _holds_scores(cells: list[str]) -> bool:
    """A mistyped score on the first line must be refused, and not taken for a header."""
    return holds_numbers(cells) or (len(cells) == 2 and bool(_DECIMAL_WORD.search(cells[1])))


def as_table(source: Any) -> ResultsTable:
    if isinstance(source, str | os.PathLike):
        grid = Grid.read(source)
        found = Table.find(grid, _holds_scores, optional_header=True)
        if not {"group", "cluster"} & set(map(header_key, found.header)):
            check_limit("genes", grid.n_rows() - found.first_line + 1, grid.name)
        return ResultsTable(grid.name, found.frame(), grid.separator)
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


def id_column_of(table: ResultsTable) -> int:
    """The first column, unless it numbers the rows or the table is Seurat's or scanpy's."""
    if table.cells.shape[1] < 2:
        raise InputError(
            f"{table.place} has one column. Give each gene and its score, with a tab between."
        )
    first, n_columns = table.text(0), table.cells.shape[1]
    named = table.find(*_ID_COLUMNS)
    if named is None:
        named = next((c for c in range(n_columns) if heads_ids(table.name(c))), None)
    stacked = table.find("group", "cluster") is not None
    measures = mostly_numbers(first[:200]) and any(map(is_fraction, first[:200]))
    # What a filter leaves of the row numbers would pass for Entrez ids.
    filtered = named is not None and table.name(0) in ("", "Unnamed: 0", "X", "...1", "index")
    numbered = counts_rows(first, filtered=filtered) and not heads_ids(table.name(0))
    if not measures and not (n_columns > 2 and (numbered or stacked)):
        return 0
    textual = (c for c in range(n_columns) if not mostly_numbers(table.text(c)[:200]))
    column = next(textual, None) if named is None else named
    if column is None and measures:
        raise InputError(f"{table.place} has only columns of numbers. Put the genes' ids first.")
    return column or 0


def _of_rank_genes_groups(stored: Mapping[str, Any]) -> pd.DataFrame:
    fields = [field for field in ("names", "scores", "logfoldchanges", "pvals") if field in stored]
    shares = {"pct_nz_group": stored.get("pts"), "pct_nz_reference": stored.get("pts_rest")}

    def of_group(group: str) -> pd.DataFrame:
        table = pd.DataFrame({"group": group, **{field: stored[field][group] for field in fields}})
        for name, share in shares.items():
            if share is not None and share.index.is_unique:
                table[name] = share[group].reindex(table["names"]).to_numpy()
        return table

    return pd.concat(map(of_group, stored["names"].dtype.names), ignore_index=True)
