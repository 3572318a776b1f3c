"""Reading files, at two sizes: python -m benchmarks.reading [--publish]"""

import argparse
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import setfdr
from benchmarks.pages import show
from benchmarks.timing import in_new_process, seconds


def _genes(count: int) -> np.ndarray:
    return np.array([f"gene{number}" for number in range(count)], dtype=object)


def write_matrix(path: Path, scale: float) -> None:
    genes = _genes(int(20_000 * scale))
    values = np.random.default_rng(0).integers(0, 5000, (len(genes), 100))
    pd.DataFrame(values, genes).add_prefix("s").to_csv(path, sep="\t", index_label="gene")


def write_scores(path: Path, scale: float) -> None:
    genes = _genes(int(20_000 * scale))
    rng = np.random.default_rng(0)
    columns = {"logFC": rng.normal(size=len(genes)), "PValue": rng.random(len(genes))}
    pd.DataFrame(columns, genes).to_csv(path, sep="\t")


def write_sets(path: Path, scale: float) -> None:
    members = np.random.default_rng(0).choice(_genes(20_000), (int(10_000 * scale), 100))
    path.write_text(
        "".join("\t".join([f"set{i}", "na", *genes]) + "\n" for i, genes in enumerate(members))
    )


CASES = {
    "read_expression": ("20,000 genes × 100 samples", write_matrix),
    "read_scores": ("20,000 genes", write_scores),
    "gene_sets": ("10,000 sets of 100 genes", write_sets),
}


def _read(reader: str, tiny: Path, path: Path) -> float:
    read = getattr(setfdr, reader)
    read(tiny)  # so that imports do not count
    return seconds(partial(read, path))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/formats.md")
    options = parser.parse_args()
    rows = []
    for reader, (size, write) in CASES.items():
        with tempfile.TemporaryDirectory() as scratch:
            paths = [Path(scratch) / f"{name}.tsv" for name in ("tiny", "usual", "large")]
            for path, scale in zip(paths, (0.01, 1, 10), strict=True):
                write(path, scale)
            (_, idle), *costs = (in_new_process(_read, reader, paths[0], path) for path in paths)
        rows.append(
            [
                f"`{reader}`, {size}",
                *(f"{time:.2g} s, {1000 * (peak - idle):.0f} MB" for time, peak in costs),
            ]
        )
    show(
        "formats.md",
        "reading",
        pd.DataFrame(rows, columns=["call", "usual size", "ten times that"]),
        publish=options.publish,
    )


if __name__ == "__main__":
    main()
