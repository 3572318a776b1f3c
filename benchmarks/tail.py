"""The fitted tail against a run with many more draws: python -m benchmarks.tail [--publish]"""

import argparse

import numpy as np
import pandas as pd

from benchmarks.data import collection, dataset
from benchmarks.pages import show
from benchmarks.studies import analysed, of_use
from benchmarks.trials import quietly

MANY = 100 * 5120


def on_arrays(name: str, n_draws: int | None) -> pd.DataFrame:
    frame, in_group = dataset(name)
    return quietly(frame, collection("c2"), in_group, group=True, n_draws=n_draws).sets


def on_study(name: str, n_draws: int | None) -> pd.DataFrame:
    return analysed(name, collection("hallmark"), n_draws=n_draws).sets


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/calibration.md")
    runs = [(on_arrays, name) for name in ("p53", "leukemia")]
    runs += [(on_study, name) for name in of_use("perturbation")[::2]]
    ratios = []
    for run, name in runs:
        few, many = (run(name, n_draws).set_index("set") for n_draws in (None, MANY))
        checked = few["p_extrapolated"] & ~many["p_extrapolated"]
        ratios += (few["p"] / many["p"])[checked].tolist()
    low, median, high = np.quantile(ratios, [0, 0.5, 1])
    text = (
        f"In {len(runs)} real studies, {len(ratios)} values of p were extrapolated from the default"
        f" draws and counted with {MANY:,}. The extrapolated value was a median {median:.1f} times"
        f" the counted one, with a range of {low:.2g} to {high:.2g}."
    )
    show("calibration.md", "tail", text, publish=parser.parse_args().publish)


if __name__ == "__main__":
    main()
