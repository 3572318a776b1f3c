"""Studies of any size, for timing."""

import numpy as np
import pandas as pd

import setfdr


def study(
    n_genes: int, n_samples: int, n_sets: int
) -> tuple[pd.DataFrame, np.ndarray, setfdr.GeneSets]:
    """A matrix, its labels, and sets of 15–500 genes with a mean near 100, as in MSigDB."""
    rng = np.random.default_rng(0)
    genes = np.array([f"gene{number}" for number in range(n_genes)], dtype=object)
    labels = np.arange(n_samples) % 2
    values = rng.normal(size=(n_genes, n_samples))
    values += rng.normal(scale=0.3, size=(n_genes, 5)) @ rng.normal(size=(5, n_samples))
    values += np.outer(rng.normal(scale=2 / np.sqrt(n_samples), size=n_genes), labels)
    sizes = np.clip(rng.lognormal(4.2, 0.95, n_sets), 15, 500).astype(int)
    sets = {
        f"set{number}": genes[rng.choice(n_genes, size, replace=False)]
        for number, size in enumerate(sizes)
    }
    return pd.DataFrame(values + 8, genes), labels, setfdr.gene_sets(sets)
