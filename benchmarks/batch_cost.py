"""What one job of a large batch costs: python -m benchmarks.batch_cost [--publish]"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

import setfdr
from benchmarks import synthetic
from benchmarks.pages import show
from benchmarks.timing import seconds

N_JOBS, N_STUDIES, N_CORES = 4, 10_000, 256


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/batches.md")
    options = parser.parse_args()
    frame, labels, sets = synthetic.study(20_000, 100, 35_000)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        frame.add_prefix("s").round(4).to_csv(folder / "matrix.tsv", sep="\t")
        pd.Series(labels, frame.add_prefix("s").columns, name="x").to_csv(folder / "samples.csv")
        jobs = pd.DataFrame(
            {
                "name": range(N_JOBS),
                "expression": folder / "matrix.tsv",
                "samples": folder / "samples.csv",
                "groupby": "x",
                "group": 1,
            }
        )
        run = partial(setfdr.batch, jobs, sets, folder / "out", n_jobs=1, progress=False)
        first, again = seconds(run) / N_JOBS, seconds(run) / N_JOBS
        own, combined = (
            sum(file.stat().st_size for file in folder.glob(pattern)) / N_JOBS
            for pattern in ("out/*/*.*", "out/sets.*")
        )
    hours = first * N_STUDIES / 3600
    rows = [
        (
            "Time on one core, with reading and writing",
            f"{first:.0f} s",
            f"{hours:.0f} core-hours; {60 * hours / N_CORES:.0f} min on {N_CORES} cores",
        ),
        (
            "Of that, at most, the combined table (one core only)",
            f"{again:.1f} s",
            f"{again * N_STUDIES / 3600:.1f} h",
        ),
        ("The job's folder", f"{own / 1e6:.0f} MB", f"{own * N_STUDIES / 1e12:.1f} TB"),
        (
            "Its rows in `sets.tsv` and `sets.parquet`",
            f"{combined / 1e6:.0f} MB",
            f"{combined * N_STUDIES / 1e9:.0f} GB",
        ),
    ]
    show(
        "batches.md",
        "cost",
        pd.DataFrame(rows, columns=["cost", "one study", f"{N_STUDIES:,} studies"]),
        publish=options.publish,
    )


if __name__ == "__main__":
    main()
