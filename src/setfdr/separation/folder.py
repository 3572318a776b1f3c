"""The folder of `setfdr classes`: two tables, the plots, and run.json."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from setfdr import notices
from setfdr.errors import listing
from setfdr.io.staging import staged
from setfdr.io.tsv import write_tsv
from setfdr.pl.classes import class_histograms, class_share, covariate_trend, fdr_sd
from setfdr.separation.analysis import Separation

FORMAT, FORMAT_VERSION = "setfdr classes", 1
TABLE_FILES = ["cases.tsv", "classes.tsv"]

_MOST_PANELS = 6
_LONGEST_TITLE = 50

Panel = tuple[str, Callable[..., Axes | None]]


def beside_input(cells: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """The input's columns, then the results. An input column gives way on a name."""
    taken, names = set(results.columns), []
    for given in cells.columns:
        name = given or "name"
        while name in taken:
            name += "_input"
        taken.add(name)
        names.append(name)
    if renamed := [
        new for old, new in zip(cells.columns, names, strict=True) if old and old != new
    ]:
        notices.note(f"In cases.tsv, columns of the input are renamed to {listing(renamed)}.")
    return pd.concat([cells.set_axis(names, axis=1), results], axis=1)


def write_separation(
    folder: Path,
    result: Separation,
    cases: pd.DataFrame,
    covariate: pd.Series | None,
    params: dict[str, Any],
    said: list[str],
) -> None:
    manifest = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "params": {"setfdr": version("setfdr"), **params},
        "notices": said,
    }
    # Those that most need separating come first.
    shown = sorted(result.classes, key=lambda each: each.flatness.verdict in ("combine", "unknown"))
    shown = shown[:_MOST_PANELS]
    with staged(folder, manifest) as stage:
        write_tsv(cases, stage / "cases.tsv")
        write_tsv(result.summary(), stage / "classes.tsv")
        _save(stage / "histograms.png", [("", partial(class_histograms, result.separate))])
        for name, plot in (("shares.png", class_share), ("sd.png", fdr_sd)):
            _save(stage / name, [(each.name, partial(plot, each.within)) for each in shown])
        if covariate is not None:
            trend = partial(covariate_trend, result.separate.z, covariate)
            _save(stage / "trend.png", [("", trend)])


def _save(path: Path, panels: Sequence[Panel]) -> None:
    columns, rows = min(len(panels), 2), (len(panels) + 1) // 2
    size = (6.4, 4.8) if len(panels) == 1 else (5.2 * columns, 3.8 * rows)
    figure = Figure(figsize=size, layout="constrained")
    for place, (title, draw) in enumerate(panels, 1):
        draw(ax=figure.add_subplot(rows, columns, place), title=title[:_LONGEST_TITLE])
    figure.savefig(path, dpi=150)
