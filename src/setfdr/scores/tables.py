"""Recognise a table of results by its columns, and take a z for each gene from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, listing, quoted, unknown
from setfdr.scores.scale import Z_COLUMNS, ScoreType, z_from_p, z_from_score
from setfdr.stats.arrays import Floats, Mask
from setfdr.stats.tail import normal_p
from setfdr.text.names import Names, as_names, header_key
from setfdr.text.numbers import NotANumber, NumberStyle, mostly_numbers

EFFECT_COLUMNS = [
    "log2foldchange",
    "logfc",
    "avglog2fc",
    "avglogfc",
    "logfoldchanges",
    "log2fc",
    "lfc",
    "avgdiff",
    "effect",
]
_EXPRESSION_COLUMNS = [
    "basemean",
    "logcpm",
    "aveexpr",
    "meanexpression",
    "expression",
    "meanobs",
    "summeanobscounts",
]
_DETECTION_COLUMNS = ["pct1", "pct2", "pctnzgroup", "pctnzreference"]
_MIN_MEAN_COUNT = 5
P_COLUMNS = ["pvalue", "pval", "pvals", "p"]


@dataclass(frozen=True)
class ResultsTable:
    """A table whose cells may still be text. Its index says where each row is, for messages."""

    place: str
    cells: pd.DataFrame
    separator: str = "\t"

    def find(self, *keys: str) -> int | None:
        """The position of the first column that goes by one of these `header_key`s."""
        own = [header_key(name) for name in self.cells.columns]
        return next((own.index(key) for key in keys if key in own), None)

    def effect_column(self) -> int | None:
        """sleuth calls it b, which in limma's tables is something else."""
        return self.find(*EFFECT_COLUMNS, *["b"] * (self.find("seb") is not None))

    def name(self, column: int) -> str:
        return str(self.cells.columns[column])

    def text(self, column: int) -> Names:
        return as_names(self.cells.iloc[:, column])

    def numbers(self, column: int) -> Floats:
        values = self.cells.iloc[:, column]
        if pd.api.types.is_numeric_dtype(values):
            return values.to_numpy(dtype=float, na_value=np.nan)
        cells = self.text(column).tolist()
        try:
            return NumberStyle.detect(cells, self.place, self.separator).parse_all(cells)
        except NotANumber as error:
            row = f"{self.cells.index.name or 'row'} {self.cells.index[error.position]}"
            raise error.at(f"{self.place}, {row}, column {quoted(self.name(column))}") from None


def effects(table: ResultsTable) -> Floats:
    column = table.effect_column()
    return np.full(len(table.cells), np.nan) if column is None else table.numbers(column)


def expression_levels(table: ResultsTable) -> Floats:
    """Any quantity that rises with expression; for single cells, the share that detects a gene."""
    columns = [table.find(*_EXPRESSION_COLUMNS)]
    if columns == [None]:
        columns = [table.find(key) for key in _DETECTION_COLUMNS]
    found = [table.numbers(c) for c in columns if c is not None and is_numeric(table, c)]
    return np.mean(found, axis=0) if found else np.full(len(table.cells), np.nan)


def compares_cells(table: ResultsTable) -> bool:
    """Whether the table is Seurat's or scanpy's."""
    return table.find(*_DETECTION_COLUMNS, "pvals", "logfoldchanges") is not None


def too_few_counts(table: ResultsTable) -> Mask:
    """The genes of a DESeq2 table that its own filter, or a mean count under 5, sets aside.

    They have z near 0 and are in few sets, so as a background they make any set look enriched.
    """
    mean_column, adjusted_column = table.find("basemean"), table.find("padj")
    if mean_column is None:
        return np.zeros(len(table.cells), dtype=bool)
    unadjusted = adjusted_column is not None and np.isnan(table.numbers(adjusted_column))
    return (table.numbers(mean_column) < _MIN_MEAN_COUNT) | unadjusted


def z_values(
    table: ResultsTable, id_column: int, column: str | None, score_type: ScoreType
) -> Floats:
    """`column`, if given, holds the scores. Otherwise the table's own kind decides."""
    place, p_column = table.place, table.find(*P_COLUMNS)
    if column is not None:
        if column not in table.cells.columns:
            raise unknown(f"column of {place} called", column, table.cells.columns)
        return z_from_score(
            table.numbers(list(table.cells).index(column)), score_type, column, place
        )
    if p_column is not None and (z := _from_test(table, p_column)) is not None:
        return z
    if table.find("names") is not None and table.find("scores") is not None and p_column is None:
        raise InputError(
            f"{place} has scanpy's scores without p-values, as from method='logreg', which gives no"
            " z. Run rank_genes_groups with 'wilcoxon' or 't-test'."
        )
    numeric = [c for c in range(table.cells.shape[1]) if c != id_column and is_numeric(table, c)]
    chosen = numeric[0] if len(numeric) == 1 else table.find(*Z_COLUMNS)
    if chosen is None or chosen == p_column:
        raise InputError(
            f"{place}: cannot tell the scores among the columns {listing(table.cells.columns, 12)}."
            " Give a signed statistic named 'z' or 't', or 'logFC' with 'pvalue', or name one with"
            " score_column. To test p-values without a direction, set score_type to 'p'."
        )
    return z_from_score(table.numbers(chosen), score_type, table.name(chosen), place)


def is_numeric(table: ResultsTable, column: int) -> bool:
    cells = [cell for cell in as_names(table.cells.iloc[:200, column]) if cell]
    return bool(cells) and table.name(column) not in ("group", "cluster") and mostly_numbers(cells)


def _from_test(table: ResultsTable, p_column: int) -> Floats | None:
    p = table.numbers(p_column)
    statistic_column, effect_column = table.find("scores", *Z_COLUMNS), table.effect_column()
    statistic = None if statistic_column is None else table.numbers(statistic_column)
    if statistic_column is not None and statistic is not None and _is_signed(statistic, table):
        if _is_z_behind(statistic, p):
            notices.note(f"{table.place}: z is the column {quoted(table.name(statistic_column))}.")
            # DESeq2 withdraws the p-value of a gene with an outlying count, but not its statistic.
            return z_from_score(np.where(np.isnan(p), np.nan, statistic), "z", "", table.place)
        effect_column = statistic_column
    if effect_column is None:
        return None
    signed, unsigned_column = table.numbers(effect_column), table.find("f", "lr")
    if statistic is None:
        statistic = signed if unsigned_column is None else table.numbers(unsigned_column)
    notices.note(
        f"{table.place}: z comes from {quoted(table.name(p_column))} and the sign of "
        f"{quoted(table.name(effect_column))}."
        + " If the test covers several effects, set score_type to 'p'."
        * (not np.any(statistic < -0.1))
    )
    return z_from_p(p, signed, statistic, table.place)


def _is_signed(statistic: Floats, table: ResultsTable) -> bool:
    """A likelihood ratio or a rank sum stays positive where the effect is negative.

    Rounding, or a fit that did not converge, can still take a few likelihood ratios below 0.
    """
    return bool(np.sum(statistic < -0.1) >= 0.1 * np.sum(effects(table) < 0))


def _is_z_behind(statistic: Floats, p: Floats) -> bool:
    """Whether p is the normal tail of `statistic`, as for a Wald or Wilcoxon test."""
    usable = (p > 1e-30) & np.isfinite(statistic)
    return bool(usable.any()) and np.allclose(
        normal_p(statistic[usable]), p[usable], rtol=0.02, atol=0
    )
