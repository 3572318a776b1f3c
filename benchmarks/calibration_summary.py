"""The tables and the plot of the calibration study."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from benchmarks.peers import PEERS
from benchmarks.trials import EFFORTS, WALD
from setfdr.pl import canvas

MAX_ANY_SET = 0.15
_ROW = ["scenario", "size", "data"]


def _cell(values: pd.Series) -> str:
    """A percentage and its standard error over the runs."""
    return (
        f"{100 * values.mean():.1f} ± {100 * values.sem():.1f}"
        if len(values) > 100
        else f"{100 * values.mean():.0f} ± {100 * values.sem():.0f}"
    )


def _by_method(runs: pd.DataFrame, measure: str, row: list[str]) -> pd.DataFrame:
    runs = runs.dropna(subset=measure)
    cells = runs.groupby([*row, "method"], sort=False)[measure].agg(_cell).unstack()
    order = pd.MultiIndex.from_frame(runs[row].drop_duplicates())
    return cells.loc[order, runs["method"].unique()].reset_index()


def tables(runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    null, design, power = (runs[runs["kind"] == kind] for kind in ("null", "design", "power"))
    designs = [
        _by_method(design, measure, _ROW[:2]).set_index(_ROW[:2]).add_suffix(f": {title}")
        for measure, title in [("p_below_05", "p < 0.05"), ("any_set", "any set")]
    ]
    return {
        "methods": _overview(null, power),
        "p below 0.05": _by_method(null, "p_below_05", _ROW),
        "any set": _by_method(null, "any_set", _ROW),
        "designs": pd.concat(designs, axis=1)
        .sort_index(axis=1, key=lambda names: names.str.startswith(WALD), kind="stable")
        .reset_index(),
        "set recall": _by_method(power, "set_recall", _ROW[:2]),
        "gene recall": _by_method(power, "gene_recall", _ROW[:2]),
        "false genes": _by_method(power, "gene_fdp", _ROW[:2]),
    }


def _overview(null: pd.DataFrame, power: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for method, runs in null.dropna(subset="any_set").groupby("method", sort=False):
        planted = power[power["method"] == method]
        rows.append(
            {
                "method": f"{method} {PEERS[method].version}" if method in PEERS else method,
                "draws": (method in EFFORTS and EFFORTS[method].draws) or "",
                "runs a row (null, power)": f"{runs['run'].nunique()}, {planted['run'].nunique()}",
                "p < 0.05": _cell(runs["p_below_05"]),
                "any set": _cell(runs["any_set"]),
                "recall": _cell(planted["set_recall"]),
            }
        )
    return pd.DataFrame(rows)


def draw(runs: pd.DataFrame, path: Path) -> None:
    """Each method's false alarms beside its recall, for each kind of effect."""
    null = runs[runs["kind"] == "null"].dropna(subset="any_set")
    power = runs[runs["kind"] == "power"].dropna(subset="set_recall")
    alarms = (
        null.groupby("method", sort=False)["any_set"]
        .mean()
        .sort_values(key=lambda rate: rate.where(rate.index != "setfdr", -1))
    )
    liberal = alarms - 2 * null.groupby("method")["any_set"].sem()[alarms.index] > MAX_ANY_SET
    colours = np.where(
        liberal, canvas.NEUTRAL, np.where(alarms.index == "setfdr", canvas.UP, canvas.DOWN)
    )
    panels = [("Nothing is true:\nruns with a set at q < 0.1", null, "any_set")]
    panels += [
        (f"Recall at q < 0.1:\n{title}", part, "set_recall")
        for title, part in power.groupby("scenario", sort=False)
    ]

    figure, axes = plt.subplots(
        1, len(panels), figsize=(12, 3.3), sharey=True, layout="constrained"
    )
    for ax, (title, part, measure) in zip(axes, panels, strict=True):
        rates = 100 * part.groupby("method")[measure].agg(["mean", "sem"]).loc[alarms.index]
        canvas.axes_for(ax).barh(alarms.index, rates["mean"], xerr=rates["sem"], color=colours)
        ax.set(xlim=(0, 100), xlabel="%")
        ax.set_title(title, fontsize=10)
    axes[0].axvline(100 * MAX_ANY_SET, color=canvas.INK, linestyle=":")
    axes[0].invert_yaxis()
    figure.suptitle(
        "Grey methods raise too many false alarms for their recall to count", fontsize=11
    )
    figure.savefig(path, dpi=110)
