"""The calibration study: python -m benchmarks.calibration [--share 0.1] [--publish]

Finished parts are kept in benchmarks/results, so the study resumes. Delete a file to redo its part.
"""

import argparse
from math import ceil

import pandas as pd
from loky import get_reusable_executor

from benchmarks import calibration_summary as summary
from benchmarks.pages import RESULTS, figure_path, show
from benchmarks.peers import PEERS
from benchmarks.scenarios import SCENARIOS
from benchmarks.trials import EFFORTS, run_trial
from setfdr.stats.workers import available_cores


def runs_of(method: str, kind: str, share: float, n_processes: int) -> pd.DataFrame:
    effort = EFFORTS[method]
    n_runs = ceil(share * (effort.power_runs if kind == "power" else effort.null_runs))
    path = RESULTS / f"{method} {kind} {n_runs}.tsv"
    if not path.exists():
        print(f"{method}: {n_runs} runs of each {kind} scenario", flush=True)
        tasks = [
            (method, each, run) for each in SCENARIOS if each.kind == kind for run in range(n_runs)
        ]
        pool = get_reusable_executor(n_processes, env={"OPENBLAS_NUM_THREADS": "1"})
        rows = [row for rows in pool.map(run_trial, *zip(*tasks, strict=True)) for row in rows]
        RESULTS.mkdir(exist_ok=True)
        pd.DataFrame(rows).to_csv(path, sep="\t", index=False)
    return pd.read_csv(path, sep="\t")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1.0, help="of the full number of runs")
    parser.add_argument("--methods", nargs="+", choices=list(EFFORTS), default=list(EFFORTS))
    parser.add_argument("--processes", type=int, default=available_cores())
    parser.add_argument("--publish", action="store_true", help="update docs/calibration.md")
    options = parser.parse_args()

    parts = []
    for method in dict.fromkeys(["setfdr", *options.methods]):
        if method in PEERS and PEERS[method].version is None:
            print(f"{method} is missing: {PEERS[method].package} is not installed.")
            continue
        kinds = ["null", "design", "power"] if method == "setfdr" else ["null", "power"]
        parts += [
            runs_of(method, kind, options.share, options.processes).assign(kind=kind)
            for kind in kinds
        ]
    runs = pd.concat(parts, ignore_index=True)
    for name, table in summary.tables(runs).items():
        show("calibration.md", name, table, publish=options.publish)
    summary.draw(runs, figure_path("calibration.png", publish=options.publish))


if __name__ == "__main__":
    main()
