"""What every plot shares: its colours, its axes, and how it ends."""

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

# From the palette of Okabe and Ito, which stays distinct under the common colour blindnesses.
UP = "#D55E00"
DOWN = "#0072B2"
BOTH = "#CC79A7"
ACCENT = "#009E73"
NEUTRAL = "#BBBBBB"
INK = "#222222"


def axes_for(ax: Axes | None, size: tuple[float, float] = (6.0, 4.0)) -> Axes:
    """The user's axes, or new ones of this size in inches."""
    if ax is None:
        _, ax = plt.subplots(figsize=size, layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def finish(ax: Axes, show: bool | None, *, own_figure: bool) -> Axes | None:
    """As in scanpy: show the figure and return None, or return the axes to go on with.

    By default a figure is shown unless the user brought the axes.
    """
    if own_figure if show is None else show:
        plt.show()
        return None
    return ax


def literal(text: object) -> str:
    """Users' names may hold dollar signs, which matplotlib would take for a formula."""
    return str(text).replace("$", r"\$")
