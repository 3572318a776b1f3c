"""Panels, titles and type sizes that the plots of a result share."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpecBase
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from setfdr.pl.canvas import INK, axes_for, finish
from setfdr.pl.labels import LARGE, NORMAL, SMALL

MUTED = "#666666"
GRID = "#EBEBEB"
GUIDE: dict[str, Any] = {"color": MUTED, "linewidth": 0.7, "linestyle": ":", "zorder": 1}
LEGEND: dict[str, Any] = {
    "frameon": False,
    "fontsize": SMALL,
    "handletextpad": 0.4,
    "borderaxespad": 0.2,
}

_LINE = 1.25  # the height of a line of text, in font sizes


def split(
    ax: Axes | None, size: tuple[float, float], rows: int, widths: Sequence[float]
) -> tuple[Any, GridSpecBase]:
    """A figure and a grid of panels: new, or in the place of the user's axes, which go."""
    if ax is None:
        figure = _figure(size)
        return figure, figure.add_gridspec(rows, len(widths), width_ratios=widths)
    owner, place, box = ax.figure, ax.get_subplotspec(), ax.get_position()
    if place is None:
        place = owner.add_gridspec(left=box.x0, right=box.x1, bottom=box.y0, top=box.y1)[0]
    ax.remove()
    spacing: dict[str, Any] = {} if _spaces_itself(owner) else {"wspace": 0.5, "hspace": 0.25}
    return owner, place.subgridspec(rows, len(widths), width_ratios=widths, **spacing)


def _figure(size: tuple[float, float]) -> Figure:
    return plt.figure(figsize=size, layout=ConstrainedLayoutEngine(h_pad=0.07, w_pad=0.08))


def _spaces_itself(owner: Any) -> bool:
    return bool(owner.figure.get_constrained_layout())


def styled(ax: Axes | None, size: tuple[float, float] = (6.0, 4.0)) -> Axes:
    ax = axes_for(_figure(size).add_subplot() if ax is None else ax)
    ax.tick_params(labelsize=SMALL, length=3, width=0.6)
    ax.spines[:].set_linewidth(0.6)
    ax.set_axisbelow(True)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_fontsize(NORMAL)
    return ax


def entitle(ax: Axes, title: str, subtitle: str, *, lift: float = 0) -> None:
    """A bold title over a plain one, flush with the axes and `lift` points higher than usual."""
    gap = 6 + lift
    ax.annotate(
        subtitle,
        (0, 1),
        (0, gap),
        xycoords="axes fraction",
        textcoords="offset points",
        va="bottom",
        fontsize=SMALL,
        color=MUTED,
    )
    gap += (subtitle.count("\n") + 1) * SMALL * _LINE + 6
    ax.set_title(title, loc="left", y=1, pad=gap, fontsize=LARGE, fontweight="bold", color=INK)


def name_rows(ax: Axes, labels: Sequence[str]) -> None:
    """Row 0 is at the top."""
    ax.set_yticks(range(len(labels)), labels, linespacing=1.15)
    ax.set_ylim(len(labels) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


def key_dot(label: str, face: str, edge: str, size: float = 6.5) -> Line2D:
    """An entry for a legend."""
    return Line2D(
        [],
        [],
        linestyle="",
        marker="o",
        markersize=size,
        color=edge,
        markerfacecolor=face,
        label=label,
    )


def add_colour_bar(ax: Axes, mappable: Any, label: str, extend: str = "neither") -> None:
    bar = ax.figure.colorbar(
        mappable, ax=ax, location="bottom", extend=extend, shrink=0.55, aspect=22, pad=0.02
    )
    bar.set_label(label, fontsize=SMALL)
    bar.ax.tick_params(labelsize=SMALL, length=2, width=0.6)
    bar.ax.spines[:].set_visible(False)


def finish_panels(
    panels: dict[str, Axes], show: bool | None, *, own_figure: bool
) -> dict[str, Axes] | None:
    return (
        None if finish(next(iter(panels.values())), show, own_figure=own_figure) is None else panels
    )
