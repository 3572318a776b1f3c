"""The number of a set's genes that a list holds, where genes are correlated."""

import numpy as np
from scipy import special

from setfdr.stats.arrays import Floats, Ints

# The set's common factor. Its far tail decides the smallest p-values.
_FACTOR = np.r_[np.linspace(-6, 8, 113), np.geomspace(8.2, 200, 47)]


def overlap_p(count: Ints, size: Ints, expected: Floats, correlation: Floats, df: float) -> Floats:
    """The chance of `count` or more, if a gene is listed when its latent score passes a threshold.

    The scores of a set share one factor, which gives them this `correlation`. Given the factor, the
    count is binomial. The factor is a t on `df`, since the correlation is only an estimate.
    """
    weights = np.gradient(_FACTOR) * (
        np.exp(-(_FACTOR**2) / 2) if np.isinf(df) else (1 + _FACTOR**2 / df) ** (-(df + 1) / 2)
    )
    threshold = special.ndtri(np.clip(expected / size, 1e-12, 1 - 1e-12))
    p = np.zeros(len(count))
    for factor, weight in zip(_FACTOR, weights / weights.sum(), strict=True):
        share = special.ndtr((threshold + factor * np.sqrt(correlation)) / np.sqrt(1 - correlation))
        p += weight * special.betainc(np.maximum(count, 1), size - count + 1, share)
    return np.where(count > 0, np.clip(p, np.finfo(float).tiny, 1), 1.0)


def fisher_test(count: Ints, size: Ints, n_listed: int, n_genes: int) -> tuple[Floats, Floats]:
    """The sample odds ratio, and the one-sided p of Fisher's exact test."""
    from scipy.stats import hypergeom  # slow to import

    neither = n_genes - size - n_listed + count
    with np.errstate(divide="ignore", invalid="ignore"):
        odds_ratio = 1.0 * count * neither / ((size - count) * (n_listed - count))
    pairs, of_set = np.unique(np.stack([count, size]), axis=1, return_inverse=True)
    return odds_ratio, hypergeom.sf(pairs[0] - 1, n_genes, n_listed, pairs[1])[of_set.ravel()]
