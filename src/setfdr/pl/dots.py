"""The dot plot of the top sets, for one comparison or across several."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from setfdr.enrichment.findings import (
    Findings,
    comparisons_matching,
    rows_of,
    select,
    signed_genes,
    singled_out,
)
from setfdr.errors import counted
from setfdr.expression.comparisons import REST, Comparison
from setfdr.io.uns import DEFAULT_KEY
from setfdr.pl.canvas import INK, NEUTRAL, finish
from setfdr.pl.choosing import Source, findings_of, leading_sets
from setfdr.pl.labels import (
    ARROWS,
    COLOURS,
    LARGE,
    SMALL,
    direction_line,
    inches,
    row_height,
    set_labels,
    wrapped,
)
from setfdr.pl.layout import GRID, GUIDE, LEGEND, MUTED, entitle, key_dot, name_rows, styled

_SETS_OF_ONE, _SETS_OF_EACH = 15, 3
_GENES_NAMED = 3
_STRONGEST = 4.0  # −log10 q at which a dot stops growing
_THEME_NOTE = "(+n): further sets in the theme"


def dotplot(
    result: Source,
    *,
    sets: str | Sequence[str] | None = None,
    n_sets: int | None = None,
    themes: bool = False,
    group: object = None,
    within: object = None,
    collection: str | None = None,
    key: str = DEFAULT_KEY,
    ax: Axes | None = None,
    show: bool | None = None,
) -> Axes | None:
    """The top sets: with their q and called genes, or in a column for each of several comparisons.

    Parameters
    ----------
    result
        As in `gene_set`, like the keywords not listed here.
    sets
        The sets to show, in place of the top ones.
    n_sets
        The number of top sets of each comparison: by default 15, or 3 if there are several.
    themes
        Show only the best set of each theme.
    group, within, collection
        Show only these. By default, all.
    """
    findings = findings_of(result, key)
    comparisons = comparisons_matching(findings, group, within)
    table = select(findings.sets, group=group, within=within, collection=collection)
    if n_sets is None:
        n_sets = _SETS_OF_ONE if len(comparisons) == 1 else _SETS_OF_EACH
    rows = leading_sets(table, sets, n_sets, themes)
    if len(comparisons) == 1:
        axes = _of_one(ax, rows, table, comparisons[0], findings)
    else:
        enriched = rows[rows["q"] < findings.params["level"]]
        shown = enriched if sets is None and len(enriched) else rows
        axes = _across(ax, shown, table, comparisons, findings)
    return finish(axes, show, own_figure=ax is None)


def _of_one(
    ax: Axes | None,
    rows: pd.DataFrame,
    table: pd.DataFrame,
    comparison: Comparison,
    findings: Findings,
) -> Axes:
    labels, level = set_labels(rows), findings.params["level"]
    genes = [wrapped(text, 60, 1) for text in signed_genes(findings, rows, _GENES_NAMED, ARROWS)]
    if any(genes):
        genes = [text or "none" * bool(q < level) for text, q in zip(genes, rows["q"], strict=True)]
    title = wrapped(comparison, 36)
    notes = [_tally(table, level), wrapped(direction_line(comparison), 50, 3)]
    subtitle = "\n".join(notes + [_THEME_NOTE] * bool(rows["n_similar"].any()))
    width = inches(labels) + max(3.1, 1.15 * inches([title], LARGE)) + inches(genes) + 0.5
    height = 1.25 + 0.15 * (title + subtitle).count("\n") + row_height(labels) * len(rows)
    ax = styled(ax, (width, height))

    strength, places = -np.log10(rows["q"]), np.arange(len(rows))
    ax.hlines(places, 0, strength, color=GRID, linewidth=1.5, zorder=1)
    threshold = ax.axvline(-np.log10(level), label=f"q = {level:g}", **GUIDE)
    ax.scatter(strength, places, 46, **_paint(rows, level))
    reach = max(strength.max(), -np.log10(level))
    ax.set(xlim=(-0.03 * reach, 1.06 * reach), xlabel="−log$_{10}$ q")
    name_rows(ax, labels)
    if any(genes):
        beside = ax.secondary_yaxis("right")
        beside.set_yticks(places, genes)
        beside.tick_params(length=0, labelsize=SMALL, labelcolor=MUTED)
        beside.spines[:].set_visible(False)
        ax.annotate(
            f"{singled_out(findings).capitalize()} genes",
            (1, 1),
            (3.5, 6),
            xycoords="axes fraction",
            textcoords="offset points",
            va="bottom",
            fontsize=SMALL,
        )
    key = [*_colour_key(rows, level), threshold]
    below = ax.transAxes + _points_down(ax, 32)
    ax.legend(
        handles=key,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=len(key),
        handlelength=1,
        columnspacing=1,
        **LEGEND,
    )
    entitle(ax, title, subtitle)
    return ax


def _across(
    ax: Axes | None,
    rows: pd.DataFrame,
    table: pd.DataFrame,
    comparisons: list[Comparison],
    findings: Findings,
) -> Axes:
    level, identity = findings.params["level"], ["collection", "set"]
    # A theme belongs to one comparison, so its size would mislead on a row of them all.
    names = rows.drop_duplicates(identity)[identity].assign(n_similar=0)
    places = names.assign(y=np.arange(len(names)))
    dots = pd.concat(
        rows_of(table, each).merge(places, on=identity).assign(x=x)
        for x, each in enumerate(comparisons)
    )
    labels, (columns, meaning) = set_labels(names), _column_labels(comparisons)
    notes = [wrapped(meaning, 50, 3)]
    if not (table["q"] < level).any():
        notes.append(f"No set has q < {level:g}; these come closest")
    if len(dots) < len(names) * len(comparisons):
        notes.append("No dot: the set was not tested there")
    subtitle = "\n".join(notes)
    width = inches(labels) + max(0.34 * len(columns), inches([subtitle]) - 0.8) + 1.5
    height = (
        0.75
        + 0.15 * subtitle.count("\n")
        + inches(columns)
        + max(row_height(labels) * len(labels), 1.7)
    )
    ax = styled(ax, (width, height))

    ax.grid(color=GRID, linewidth=0.6)
    ax.scatter(dots["x"], dots["y"], _area(dots["q"]), **_paint(dots, level))
    name_rows(ax, labels)
    ax.set_xticks(
        range(len(columns)), columns, rotation=90, linespacing=1.15, multialignment="right"
    )
    ax.set_xlim(-0.6, len(columns) - 0.4)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    sizes = [
        key_dot(f"q {'≤' if q == 10**-_STRONGEST else '='} {q:g}", INK, INK, np.sqrt(_area(q)))
        for q in (0.1, 0.01, 10**-_STRONGEST)
    ]
    ax.legend(
        handles=[*_colour_key(dots, level), *sizes],
        loc="upper left",
        bbox_to_anchor=(1, 1),
        labelspacing=0.9,
        **LEGEND,
    )
    entitle(ax, "Top sets", subtitle)
    return ax


def _column_labels(comparisons: list[Comparison]) -> tuple[list[str], str]:
    """What differs between the comparisons, and a line that says what they share."""
    groups, references, _ = (set(part) for part in zip(*comparisons, strict=True))
    first = comparisons[0]
    if len(groups) == 1:
        names, meaning = (
            [each.within for each in comparisons],
            direction_line(type(first)(first.group, first.reference)),
        )
    elif len(references) == 1:
        names = [str(each._replace(reference="")) for each in comparisons]
        other = "the rest" if first.reference == REST else first.reference
        kind = Comparison if any(each.signed for each in comparisons) else type(first)
        meaning = direction_line(kind("the group" if other else "the contrast", other))
    else:
        names, meaning = list(map(str, comparisons)), "Up (↑) means higher on the side named first"
    return [wrapped(name, 32) for name in names], meaning


def _tally(table: pd.DataFrame, level: float) -> str:
    n_enriched = int((table["q"] < level).sum())
    return f"{n_enriched:,} of {counted(len(table), 'set')} enriched at q < {level:g}"


def _area(q: Any) -> Any:
    return 8 + 36 * np.minimum(-np.log10(q), _STRONGEST)


def _paint(rows: pd.DataFrame, level: float) -> dict[str, Any]:
    """Solid in the colour of its direction if a set is enriched, and hollow grey if not."""
    colours, enriched = rows["direction"].map(COLOURS), rows["q"] < level
    return {
        "facecolors": colours.where(enriched, "white").tolist(),
        "edgecolors": colours.where(enriched, NEUTRAL).tolist(),
        "linewidths": 0.9,
        "zorder": 3,
        "clip_on": False,
    }


def _colour_key(rows: pd.DataFrame, level: float) -> list[Line2D]:
    enriched = rows["q"] < level
    present = set(rows.loc[enriched, "direction"])
    key = [key_dot(way, colour, colour) for way, colour in COLOURS.items() if way in present]
    return key if enriched.all() else [*key, key_dot(f"q ≥ {level:g}", "white", NEUTRAL)]


def _points_down(ax: Axes, points: float) -> ScaledTranslation:
    return ScaledTranslation(0, -points / 72, ax.figure.dpi_scale_trans)
