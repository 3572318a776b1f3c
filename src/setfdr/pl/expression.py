"""The heatmap of a set's genes by sample."""

from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.transforms import offset_copy

from setfdr.enrichment.findings import Findings
from setfdr.errors import InputError, check_choice
from setfdr.expression.comparisons import Comparison
from setfdr.io.uns import DEFAULT_KEY
from setfdr.pl.canvas import DOWN, INK, UP, finish
from setfdr.pl.choosing import Source, findings_of, one_set
from setfdr.pl.labels import (
    FDR_A,
    LARGE,
    SMALL,
    direction_line,
    gene_labels,
    inches,
    set_verdict,
    wrapped,
)
from setfdr.pl.layout import MUTED, add_colour_bar, entitle, name_rows, styled
from setfdr.pl.values import Values, analysed_values
from setfdr.stats.arrays import Floats, check_whole

Scale = Literal["centred", "standardised", "none"]

_DIVERGING = LinearSegmentedColormap.from_list(
    "down_up", ["#003F66", DOWN, "#F7F7F7", UP, "#7A3000"]
)
_SAMPLES_NAMED = 30
_ROW = 0.15  # inches


def heatmap(
    result: Source,
    name: str,
    data: Any = None,
    *,
    samples: Any = None,
    scale: Scale = "centred",
    n_genes: int = 40,
    max_samples: int = 150,
    group: object = None,
    within: object = None,
    collection: str | None = None,
    key: str = DEFAULT_KEY,
    ax: Axes | None = None,
    show: bool | None = None,
) -> Axes | None:
    """A set's genes by sample, in order of z, with the called genes in bold.

    The values are those that were analysed: from the same layer, with the same transform, and
    summed if the analysis was of pseudobulk. Covariates are not taken out.

    Parameters
    ----------
    result, name
        As in `gene_set`, like the keywords not listed here.
    data, samples
        What was given to `setfdr.enrich`. An AnnData that holds its result needs neither.
    scale
        ``"centred"`` subtracts each gene's mean, ``"standardised"`` also divides by its sd, and
        ``"none"`` shows the values themselves.
    n_genes
        Of a larger set, show this many genes with the lowest fdr_A.
    max_samples
        Of a larger group, show this many samples, evenly spaced.
    """
    check_choice("scale", scale, get_args(Scale))
    check_whole(n_genes, "n_genes", 1)
    check_whole(max_samples, "max_samples", 1)
    findings = findings_of(result, key)
    if "transform" not in findings.params:
        raise InputError(
            "This result comes from scores alone, so it has no samples to show. For a heatmap, "
            "run setfdr.enrich with the matrix, and pass the scores to it as scores."
        )
    if data is None and isinstance(result, Findings):
        raise InputError(
            "A result holds no expression values. Pass them too: heatmap(result, name, data)."
        )
    comparison, row, members = one_set(findings, name, group, within, collection)
    genes = members.head(n_genes).sort_values("z", ascending=row.direction == "down", kind="stable")
    values = analysed_values(
        findings,
        comparison,
        genes["gene_id"].to_numpy(),
        result if data is None else data,
        samples,
        max_samples,
    )

    notes = [set_verdict(row, findings.params["level"]) + " (bold)" * bool(row.n_called)]
    if len(genes) < len(members):
        notes.append(f"The {len(genes):,} genes with the lowest {FDR_A} are shown")
    title = wrapped(row.set, 46, 3)
    subtitle = "\n".join([*notes, wrapped(direction_line(comparison), 66, 3)])
    labels, sides = gene_labels(genes), _side_labels(comparison, values)
    columns = [
        wrapped(each, 24, 1) for each in values.samples if len(values.samples) <= _SAMPLES_NAMED
    ]
    lines = max(side.count("\n") for side in sides) + 1
    width = max(
        min(0.2 * len(values.samples), 5.6),
        1.15 * inches([title], LARGE),
        inches([subtitle]),
        2 * inches(sides) + 0.2,
    )
    height = _ROW * (len(genes) + lines + (title + subtitle).count("\n")) + inches(columns) + 1.3
    axes = styled(ax, (width + inches(labels) + 0.4, height))

    _draw_cells(axes, values, scale)
    _name_genes(axes, labels, genes)
    axes.set_xticks(range(len(columns)), columns, rotation=90)
    _mark_sides(axes, values, sides)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    entitle(axes, title, subtitle, lift=10 + 10 * lines)
    return finish(axes, show, own_figure=ax is None)


def _draw_cells(ax: Axes, values: Values, scale: Scale) -> None:
    if scale == "none":
        cells = ax.imshow(values.matrix, cmap="viridis", aspect="auto", interpolation="nearest")
        add_colour_bar(ax, cells, values.unit)
        return
    matrix: Floats = values.matrix - values.matrix.mean(axis=1, keepdims=True)
    label = f"{values.unit} − gene mean"
    if scale == "standardised":
        sd = matrix.std(axis=1, ddof=1, keepdims=True)
        matrix, label = matrix / np.where(sd > 0, sd, 1), f"{values.unit}, in sd from the gene mean"
    limit = np.quantile(np.abs(matrix), 0.99) or 1.0
    cells = ax.imshow(
        matrix, cmap=_DIVERGING, vmin=-limit, vmax=limit, aspect="auto", interpolation="nearest"
    )
    add_colour_bar(ax, cells, label, extend="both")


def _name_genes(ax: Axes, labels: list[str], genes: pd.DataFrame) -> None:
    name_rows(ax, labels)
    for tick, called in zip(ax.get_yticklabels(), genes["called"], strict=True):
        tick.set(color=INK if called else MUTED, fontweight="bold" if called else "normal")


def _side_labels(comparison: Comparison, values: Values) -> list[str]:
    names = (
        [comparison.group, comparison.reference]
        if comparison.reference
        else [f"By rising {comparison.group} →"]
    )
    return [
        wrapped(f"{name} ({f'{shown:,} of ' * (shown < total)}{total:,})", 36)
        for name, (shown, total) in zip(names, values.sides, strict=True)
    ]


def _mark_sides(ax: Axes, values: Values, labels: list[str]) -> None:
    """A bar over each side. Its label starts at the outer end, so the two cannot meet."""
    above = offset_copy(ax.get_xaxis_transform(), ax.figure.figure, y=4, units="points")
    start = -0.5
    for side, (label, (shown, _)) in enumerate(zip(labels, values.sides, strict=True)):
        colour = (INK, "#9A9A9A")[side]
        ax.plot(
            [start, start + shown],
            [1, 1],
            transform=above,
            color=colour,
            linewidth=3,
            solid_capstyle="butt",
            clip_on=False,
            scalex=False,
            scaley=False,
        )
        ax.annotate(
            label,
            (side, 1),
            (0, 8),
            xycoords="axes fraction",
            textcoords="offset points",
            ha=("left", "right")[side],
            va="bottom",
            fontsize=SMALL,
        )
        if side:
            ax.axvline(start, color="white", linewidth=2)
        start += shown
