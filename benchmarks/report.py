"""What the report adds to a run with 35,000 sets: ``python -m benchmarks.report``.

The run is the analysis and the writing of its tables, without start-up or reading any file.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import setfdr
from setfdr.io.folder import writing_result

MOST_BYTES, MOST_ADDED = 10_000_000, 0.3
N_GENES, N_EACH, N_CHANGED_SETS = 20_000, 12, 2000
LABELS = ["treated"] * N_EACH + ["control"] * N_EACH


def study(n_sets: int) -> tuple[pd.DataFrame, setfdr.GeneSets]:
    """Sets of random genes, which compress worst, under names as long as those of MSigDB."""
    rng = np.random.default_rng(0)
    genes = np.array([f"GENE{number}" for number in range(N_GENES)], dtype=object)
    values = rng.normal(8, 1, (N_GENES, 2 * N_EACH))
    values[:1000, :N_EACH] += 1.5
    words = sorted({word for name in setfdr.gene_sets("reactome") for word in name.split("_")})
    sizes = np.clip(rng.lognormal(4.0, 1.05, n_sets), 10, 480).astype(int)
    sets = {}
    for number, size in enumerate(sizes):
        members = rng.choice(N_GENES, size, replace=False)
        if number < N_CHANGED_SETS:
            members[: size // 3] = rng.choice(1000, size // 3, replace=False)
        name = "_".join([*(words[word] for word in rng.integers(len(words), size=5)), str(number)])
        sets[name] = genes[members]
    descriptions = {name: f"https://example.org/cards/{name}" for name in sets}
    return pd.DataFrame(values, genes), setfdr.GeneSets(sets, descriptions=descriptions)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", type=int, default=35_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="where to keep the report")
    arguments = parser.parse_args()
    frame, sets = study(arguments.sets)

    def analyse() -> setfdr.Enrichment:
        return setfdr.enrich(frame, sets, LABELS, group="treated", progress=False)

    result = analyse()  # also compiles the kernels
    with tempfile.TemporaryDirectory() as folder:
        report = arguments.keep or Path(folder) / "report.html"

        def write_tables() -> None:
            with writing_result(result, Path(folder) / "tables"):
                pass

        steps = [analyse, write_tables, lambda: result.report(report)]
        times = [[seconds(step) for step in steps] for _ in range(arguments.repeats)]
        size = report.stat().st_size
    analysis, tables, drawing = np.median(times, axis=0)
    added = drawing / (analysis + tables)
    n_enriched = (result.sets["q"] < result.params["level"]).sum()
    print(f"{len(result.sets):,} sets, {n_enriched:,} enriched; {len(result.genes):,} members")
    print(f"analysis {analysis:.2f} s, tables {tables:.2f} s, report {drawing:.2f} s")
    print(
        f"the report adds {added:.0%} (target {MOST_ADDED:.0%}); to the analysis alone"
        f" {drawing / analysis:.0%}"
    )
    print(f"it takes {size / 1e6:.2f} MB (target {MOST_BYTES / 1e6:.0f} MB)")
    return int(added > MOST_ADDED or size >= MOST_BYTES)


if __name__ == "__main__":
    sys.exit(main())
