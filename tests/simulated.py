"""A small study whose truth is known."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

SET_SIZE = 40


class Simulated(NamedTuple):
    frame: pd.DataFrame
    """Genes × samples."""
    samples: pd.DataFrame
    """Its column `condition` is "treated" or "control"."""
    sets: dict[str, list[str]]
    shifted: list[str]

    @property
    def adata(self):
        return AnnData(self.frame.to_numpy().T.copy(), self.samples.copy(), self.frame[[]].copy())


def simulate(n_each=8, n_genes=2000, n_sets=30, effect=2.0, correlation=0.1, seed=0):
    """Correlated sets. `up` and `down` shift half of their genes, `mixed` a quarter each way."""
    rng = np.random.default_rng(seed)
    genes = [f"gene{number:05}" for number in range(n_genes)]
    names = ["up", "down", "mixed", *(f"null{number:02}" for number in range(n_sets - 3))]
    values = rng.normal(size=(n_genes, 2 * n_each))
    blocks = values[: n_sets * SET_SIZE].reshape(n_sets, SET_SIZE, -1)
    blocks *= np.sqrt(1 - correlation)
    blocks += np.sqrt(correlation) * rng.normal(size=(n_sets, 1, 2 * n_each))

    shift = np.zeros(n_genes)
    shift[:20], shift[40:60], shift[80:90], shift[90:100] = effect, -effect, effect, -effect
    values[:, :n_each] += shift[:, None]
    values = 8 + rng.normal(size=(n_genes, 1)) + values * rng.lognormal(-1, 0.3, size=(n_genes, 1))
    samples = pd.DataFrame(
        {"condition": ["treated"] * n_each + ["control"] * n_each},
        index=[f"s{number:03}" for number in range(2 * n_each)],
    )
    return Simulated(
        pd.DataFrame(values, genes, samples.index),
        samples,
        {name: genes[i * SET_SIZE : (i + 1) * SET_SIZE] for i, name in enumerate(names)},
        [gene for gene, moved in zip(genes, shift, strict=True) if moved],
    )
