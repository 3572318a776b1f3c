"""The overlap among the top sets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from setfdr.enrichment.findings import (
    SET_KEY,
    has_members,
    members_not_kept,
    one_comparison,
    rows_of,
    select,
)
from setfdr.errors import InputError
from setfdr.io.uns import DEFAULT_KEY
from setfdr.pl.canvas import ACCENT, INK, finish
from setfdr.pl.choosing import Source, findings_of, leading_sets
from setfdr.pl.labels import COLOURS, SMALL, direction_line, inches, set_labels, wrapped
from setfdr.pl.layout import MUTED, add_colour_bar, entitle, name_rows, styled

_CELL = 0.33  # inches
_SHADES = LinearSegmentedColormap.from_list("shared", ["#F4F6F5", ACCENT, "#00432F"])
_MARKS = {"up": "↑", "down": "↓", "both": "↕", "any": ""}


def overlap(
    result: Source,
    *,
    sets: str | Sequence[str] | None = None,
    n_sets: int = 15,
    themes: bool = False,
    group: object = None,
    within: object = None,
    collection: str | None = None,
    key: str = DEFAULT_KEY,
    ax: Axes | None = None,
    show: bool | None = None,
) -> Axes | None:
    """The number of genes that each two of the top sets share, with each theme's sets together.

    The keywords are as in `dotplot`, but the plot shows one comparison.
    """
    findings = findings_of(result, key)
    comparison, level = one_comparison(findings, group, within), findings.params["level"]
    table = select(rows_of(findings.sets, comparison), collection=collection)
    rows = leading_sets(table, sets, n_sets, themes)
    if sets is None:
        rows = rows.iloc[np.argsort(pd.factorize(rows["theme"])[0], kind="stable")]
    if not (kept := has_members(findings, rows)).all():
        if sets is None and not kept.any():
            raise InputError("No set is enriched, so this result holds no members. See members.")
        if sets is not None:
            raise members_not_kept(rows["set"][~kept])
        rows = rows[kept]
    shared = _shared_counts(rows, findings.genes)
    sizes, enriched = np.diag(shared), (rows["q"] < level).to_numpy()
    share = shared / np.minimum.outer(sizes, sizes)

    labels = set_labels(rows)
    notes = ["Each set's own size is on the diagonal", wrapped(direction_line(comparison), 56, 3)]
    if not enriched.all():
        notes.append(f"Sets in grey are not enriched at q < {level:g}")
    subtitle, side = "\n".join(notes), _CELL * len(rows)
    width = inches(labels) + 0.6 + max(side, inches([subtitle]), 2.8)
    axes = styled(ax, (width, side + 1.5 + 0.15 * subtitle.count("\n")))

    edges = np.arange(len(rows) + 1) - 0.5
    below = np.ma.masked_array(100 * share, ~np.tri(len(rows), k=-1, dtype=bool))
    cells = axes.pcolormesh(
        edges, edges, below, cmap=_SHADES, vmin=0, vmax=100, edgecolors="white", linewidth=1
    )
    for y, x in zip(*np.nonzero(np.tril(shared)), strict=True):
        colour = MUTED if x == y else "white" if share[y, x] > 0.45 else INK
        axes.text(
            x,
            y,
            f"{shared[y, x]}",
            ha="center",
            va="center_baseline",
            fontsize=SMALL - 1,
            color=colour,
        )
    numbers = [str(number) for number in range(1, len(rows) + 1)]
    ways = rows["direction"].tolist()
    name_rows(
        axes,
        [
            f"{label} {_MARKS[way]} {number:\u2007>2}"
            for label, way, number in zip(labels, ways, numbers, strict=True)
        ],
    )
    for tick, way, is_enriched in zip(axes.get_yticklabels(), ways, enriched, strict=True):
        tick.set_color(COLOURS[way] if is_enriched else MUTED)
    axes.set_xticks(range(len(rows)), numbers)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    add_colour_bar(axes, cells, "Shared, % of the smaller set")
    entitle(axes, "Genes that the sets share", subtitle)
    return finish(axes, show, own_figure=ax is None)


def _shared_counts(rows: pd.DataFrame, genes: pd.DataFrame) -> np.ndarray:
    places = rows[SET_KEY].assign(place=np.arange(len(rows)))
    members = places.merge(genes[genes["set"].isin(rows["set"])], on=SET_KEY)
    codes, distinct = pd.factorize(members["gene"])
    holds = np.zeros((len(rows), len(distinct)), dtype=int)
    holds[members["place"], codes] = 1
    return holds @ holds.T
