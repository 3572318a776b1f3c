"""Other programs' tables of results, brought to the columns that `tables.py` knows."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, counted, quoted
from setfdr.options.declared import ScoreColumns
from setfdr.scores.tables import P_COLUMNS, ResultsTable, is_numeric
from setfdr.stats.arrays import Floats, Mask
from setfdr.text.names import header_key


class Layout(NamedTuple):
    """Patterns for the `header_key`s of a program's columns. A table has all that are given."""

    program: str
    p: str
    effect: str
    logged: bool = False
    """Whether `p` holds −log10 p."""
    status: str = ""
    """A row was tested if this column says OK."""
    expression: str = ""
    """The mean of these columns, if the table has them."""


LAYOUTS = [
    Layout("Cuffdiff", "pvalue", "log2foldchange", status="status", expression="value[12]"),
    Layout("MAST", "prchisq", "coef"),
    Layout(
        "Perseus or the like",
        r"n?(neg|minus)?log(10)?\w*p(val|value)?\w*",
        r"\w*difference\w*|log2?(fc|foldchange)",
        logged=True,
    ),
    Layout("R's models", "pr[tz]|pvalue|pval", "estimate|beta|coef|coefficient"),
]
HEADLESS_DESEQ2 = ["", "baseMean", "log2FoldChange", "lfcSE", "stat", "pvalue", "padj"]
"""As Galaxy writes it."""

_RATIO = re.compile(r"(linear)?(foldchange|fc|ratio)")
_ADJUSTED = (
    "padj",
    "adjpval",
    "fdr",
    "pvaladj",
    "pvalsadj",
    "qvalue",
    "qval",
    "adjpvalue",
    "padjust",
)
_MANY_UNTESTED = 0.05


def with_header(table: ResultsTable) -> ResultsTable:
    """A table without one is DESeq2's if its fifth column is the third over the fourth."""
    if any(table.cells.columns) or table.cells.shape[1] != len(HEADLESS_DESEQ2):
        return table
    if not all(is_numeric(table, column) for column in range(1, 7)):
        return table
    effect, error, statistic = map(table.numbers, (2, 3, 4))
    # Galaxy's fold changes may be shrunken, which keeps only their sign and order.
    with np.errstate(divide="ignore", invalid="ignore"):
        agreement = pd.Series(effect / error).corr(pd.Series(statistic), min_periods=3)
    if np.any(error < 0) or not agreement > 0.95:
        return table
    notices.note(f"{table.place} has no header, and its numbers fit the columns of DESeq2.")
    return table.with_cells(table.cells.set_axis(HEADLESS_DESEQ2, axis=1))


def standardised(table: ResultsTable, options: ScoreColumns) -> ResultsTable:
    """With `pvalue` and `log2FoldChange` in front, where they stand under other names or forms."""
    if options.p_column is not None or options.sign_column is not None:
        return _as_named(table, options)
    if options.score_column is not None or options.score_type in ("p", "log_p"):
        return table
    for layout in LAYOUTS:
        p, effect, status = (
            table.matching(each) for each in (layout.p, layout.effect, layout.status)
        )
        known = table.find(*P_COLUMNS) is not None and table.effect_column() is not None
        if len(p) == len(effect) == 1 and (status if layout.status else not known):
            if layout.logged and np.nanmin(table.numbers(p[0]), initial=0) < 0:
                continue
            notices.note(f"{table.place} is read as a table of {layout.program}.")
            return _rewritten(table, p[0], effect[0], layout.logged, layout)
    ratios = table.matching(_RATIO.pattern)
    if table.effect_column() is None and len(ratios) == 1 and is_numeric(table, ratios[0]):
        table = _in_front(table, log2FoldChange=_logged_effect(table, ratios[0]), drop=ratios)
    adjusted, effect_column = table.find(*_ADJUSTED), table.effect_column()
    if (
        table.find(*P_COLUMNS, *table.STATISTICS) is None
        and adjusted is not None
        and effect_column is not None
    ):
        notices.warn(
            f"{table.place} has adjusted p-values only. Raw ones were recovered as if Benjamini–"
            "Hochberg had adjusted exactly these genes, so fdr is only a guide. Export the raw p."
        )
        p_values = _unadjusted(table.numbers(adjusted), table.numbers(effect_column))
        return _in_front(table, pvalue=p_values)
    return table


def untested(table: ResultsTable) -> Mask:
    """Rows with no effect and p = 1, if they are many. Beside them any set looks enriched."""
    p, effect = table.find(*P_COLUMNS), table.effect_column()
    if p is None or effect is None or not is_numeric(table, p):
        return np.zeros(len(table.cells), dtype=bool)
    idle = (table.numbers(p) == 1) & (table.numbers(effect) == 0)
    return idle & (idle.mean() > _MANY_UNTESTED)


def _as_named(table: ResultsTable, options: ScoreColumns) -> ResultsTable:
    if options.score_column is not None:
        raise InputError("Give score_column, or p_column and sign_column, but not both.")
    p = table.find(*P_COLUMNS) if options.p_column is None else table.position(options.p_column)
    sign = (
        table.effect_column()
        if options.sign_column is None
        else table.position(options.sign_column)
    )
    if p is None:
        raise InputError(f"{table.place}: name the column of p-values too, with p_column.")
    rewritten = _rewritten(table, p, sign, options.score_type == "log_p", Layout("", "", ""))
    # The user's choice must not give way to a statistic that the table also has.
    keys = [header_key(name) for name in rewritten.cells.columns]
    return rewritten.with_cells(
        rewritten.cells.loc[:, [key not in table.STATISTICS for key in keys]]
    )


def _rewritten(
    table: ResultsTable, p: int, effect: int | None, logged: bool, layout: Layout
) -> ResultsTable:
    values = table.numbers(p)
    columns = {"pvalue": 10.0**-values if logged else values.copy()}
    sources = {"pvalue": p}
    if effect is not None:
        columns["log2FoldChange"] = _logged_effect(table, effect)
        sources["log2FoldChange"] = effect
    for status in table.matching(layout.status):
        idle = table.text(status) != "OK"
        columns["pvalue"][idle] = np.nan
        if idle.any():
            notices.note(f"{table.place}: {counted(idle.sum(), 'row')} were not tested.")
    if levels := table.matching(layout.expression):
        columns["expression"] = np.mean([table.numbers(column) for column in levels], axis=0)
    renamed = {name: table.name(column) for name, column in sources.items()}
    return replace(_in_front(table, **columns, drop=list(sources.values())), renamed=renamed)


def _logged_effect(table: ResultsTable, column: int) -> Floats:
    """A ratio has no sign. Some programs write −2 for a half."""
    name = table.name(column)
    if not is_numeric(table, column):
        words = pd.Series(table.text(column)).str.lower()
        signs = words.map({"up": 1.0, "+": 1.0, "down": -1.0, "-": -1.0})
        if signs.notna().mean() > 0.9:
            return signs.to_numpy()
    values = table.numbers(column)
    present = values[~np.isnan(values)]
    if present.min(initial=0) >= 0 and 0.05 < np.mean(present < 1) < 0.95 and present.max() > 1:
        notices.note(f"{table.place}: {quoted(name)} is never negative, so it is taken as a ratio.")
        return np.log2(np.maximum(values, 1e-30))
    if _RATIO.fullmatch(header_key(name)) and np.all(np.abs(present) >= 1):
        return np.sign(values) * np.log2(np.abs(values))
    return values


def _unadjusted(adjusted: Floats, effect: Floats) -> Floats:
    """Benjamini–Hochberg's q is p · n / rank, where it is not tied. Ties go by the effect."""
    ranks = np.argsort(np.lexsort((-np.abs(effect), adjusted))) + 1
    return adjusted * ranks / max(np.sum(~np.isnan(adjusted)), 1)


def _in_front(
    table: ResultsTable, drop: list[int] | None = None, **columns: Floats
) -> ResultsTable:
    rest = table.cells.iloc[:, [c for c in range(table.cells.shape[1]) if c not in (drop or [])]]
    return table.with_cells(pd.concat([pd.DataFrame(columns, rest.index), rest], axis=1))
