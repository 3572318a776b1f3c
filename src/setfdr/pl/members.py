"""One set against all genes, after Figure 7 of Efron (2008)."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from setfdr.enrichment.findings import rows_of
from setfdr.io.uns import DEFAULT_KEY
from setfdr.pl.canvas import ACCENT, DOWN, INK, NEUTRAL, UP
from setfdr.pl.checks import z_limits
from setfdr.pl.choosing import Source, findings_of, one_set
from setfdr.pl.labels import FDR_A, NORMAL, direction_line, gene_labels, set_verdict, wrapped
from setfdr.pl.layout import (
    GUIDE,
    LEGEND,
    MUTED,
    entitle,
    finish_panels,
    key_dot,
    name_rows,
    split,
    styled,
)
from setfdr.stats.arrays import Floats, check_whole

_CLOSEST = 8  # genes named where none is called
_SMALLEST = 1e-12  # rates are drawn no lower, or one gene would squeeze the rest
_RATE = "Local false discovery rate"


def gene_set(
    result: Source,
    name: str,
    *,
    n_genes: int = 20,
    group: object = None,
    within: object = None,
    collection: str | None = None,
    key: str = DEFAULT_KEY,
    ax: Axes | None = None,
    show: bool | None = None,
) -> dict[str, Axes] | None:
    """A set's z against that of all genes, its fdr_A beside fdr, and its called genes by name.

    Parameters
    ----------
    result
        An `Enrichment`, or an AnnData that `setfdr.tl.enrich` has run on.
    name
        The set.
    n_genes
        The most called genes to name.
    group, within, collection
        Choose the comparison and the collection, where there are several.
    key
        The result's key in the ``.uns`` of an AnnData.
    ax
        Draw here, and not in a new figure. A plot of several panels takes the place of `ax`.
    show
        Show the figure and return None. By default it is shown unless `ax` is given.

    Returns
    -------
    Unless shown, the axes ``"z"``, ``"fdr"`` and ``"genes"``.
    """
    check_whole(n_genes, "n_genes", 1)
    findings = findings_of(result, key)
    comparison, row, members = one_set(findings, name, group, within, collection)
    scores, level = rows_of(findings.scores, comparison), findings.params["level"]
    called = members[members["called"]]
    named = (called if len(called) else members.head(_CLOSEST)).head(n_genes)

    title = wrapped(row.set, 46, 3)
    subtitle = f"{set_verdict(row, level)}\n{wrapped(direction_line(comparison), 66, 3)}"
    height = max(4.0, 1.0 + 0.15 * len(named)) + 0.16 * (title + subtitle).count("\n")
    figure, grid = split(ax, (8.0, height + 0.3), 2, [2, 1])
    z_axes = styled(figure.add_subplot(grid[0, 0]))
    panels = {
        "z": z_axes,
        "fdr": styled(figure.add_subplot(grid[1, 0], sharex=z_axes)),
        "genes": styled(figure.add_subplot(grid[:, 1])),
    }
    _histograms(panels["z"], scores["z"].to_numpy(), members["z"].to_numpy())
    _rates(panels["fdr"], scores, members, level)
    _named_genes(panels["genes"], named, level)
    name_rows(panels["genes"], gene_labels(named, comparison))
    panels["genes"].set_ylim(top=-0.5 - 0.09 * len(named))  # room for the legend
    entitle(z_axes, title, subtitle)
    if called.empty:
        heading = "No gene is called;\nthese rank first"
    else:
        heading = "Called genes" + f",\nfirst {len(named)} of {len(called):,}" * (
            len(named) < len(called)
        )
    panels["genes"].set_title(heading, loc="left", fontsize=NORMAL)
    return finish_panels(panels, show, own_figure=ax is None)


def _histograms(ax: Axes, z: Floats, own: Floats) -> None:
    limits, tallest = z_limits(z, own), 0.0
    for values, n_bins, face, edge, label in [
        (z, 60, (NEUTRAL, 0.8), "none", f"All {len(z):,} genes"),
        (own, 30 if len(own) > 100 else 20, (ACCENT, 0.3), ACCENT, f"The set's {len(own):,}"),
    ]:
        counts, edges = np.histogram(values, n_bins, limits)
        density = counts / (len(values) * np.diff(edges))
        ax.stairs(
            density, edges, fill=True, facecolor=face, edgecolor=edge, linewidth=0.9, label=label
        )
        tallest = max(tallest, density.max())
    ax.set(xlim=limits, ylim=(0, 1.22 * tallest), ylabel="Density")
    ax.tick_params(labelbottom=False)
    ax.legend(loc="upper left", ncols=2, handlelength=1.2, **LEGEND)


def _rates(ax: Axes, scores: pd.DataFrame, members: pd.DataFrame, level: float) -> None:
    curve = scores.sort_values("z")
    (line,) = ax.plot(
        curve["z"], curve["fdr"], color=INK, linewidth=1.1, label="fdr, among all genes"
    )
    last_on_top = members[::-1]
    ax.scatter(
        last_on_top["z"],
        last_on_top["fdr_A"],
        np.where(last_on_top["called"], 22, 11),
        _colours(last_on_top),
        linewidths=0,
        zorder=3,
    )
    threshold = ax.axhline(level, label=f"Level {level:g}", **GUIDE)
    ax.set(xlabel="z", ylabel="Local fdr", ylim=(-0.05, 1.28), yticks=[0, 0.5, 1])
    ax.spines["left"].set_bounds(-0.05, 1)
    ax.legend(
        handles=[line, key_dot(f"{FDR_A}, within the set", ACCENT, ACCENT, 4), threshold],
        loc="upper left",
        ncols=3,
        handlelength=1.2,
        columnspacing=1.2,
        **LEGEND,
    )


def _named_genes(ax: Axes, genes: pd.DataFrame, level: float) -> None:
    rows = np.arange(len(genes))
    fdr, fdr_A = (np.log10(np.maximum(genes[rate], _SMALLEST)) for rate in ("fdr", "fdr_A"))
    ax.axvline(np.log10(level), **GUIDE)
    ax.hlines(rows, fdr, fdr_A, color=NEUTRAL, linewidth=1.2, zorder=2)
    ax.scatter(fdr, rows, 24, "white", edgecolors=MUTED, linewidths=0.9, zorder=3)
    ax.scatter(fdr_A, rows, 28, _colours(genes), linewidths=0, zorder=4)

    lowest = np.floor(np.nanmin([*fdr, *fdr_A, np.log10(level) - 0.1]))
    ax.set(xlim=(1.06 * lowest, -0.06 * lowest), xlabel=_RATE)
    ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 3, 4, 10]))
    ax.xaxis.set_major_formatter(FuncFormatter(_power_label))
    handles = [key_dot(FDR_A, INK, INK, 4.5), key_dot("fdr", "white", MUTED, 4.5)]
    ax.legend(
        handles=handles,
        loc="upper left",
        ncols=2,
        handlelength=0.8,
        columnspacing=1,
        **(LEGEND | {"frameon": True, "edgecolor": "none", "framealpha": 1}),
    )


def _power_label(power: float, _position: int) -> str:
    if power >= -2:
        return f"{10**power:g}"
    return f"{'≤' if 10**power <= _SMALLEST else ''}$10^{{{power:.0f}}}$"


def _colours(members: pd.DataFrame) -> list[str]:
    return np.where(members["called"], np.where(members["z"] < 0, DOWN, UP), ACCENT).tolist()
