"""Null contrasts of the samples: steps 1 and 2 of section 3 in docs/method.md."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from setfdr.stats.arrays import Floats, Mask
from setfdr.stats.calibrated.reference import LARGEST_U
from setfdr.stats.linear import GeneFits, GeneTests
from setfdr.stats.zscale import f_to_z, t_to_z

_MIN_TO_PERMUTE = 16  # samples in all; fewer can have too few distinct permutations
_MAX_DRAWN_PER_KEPT, _MAX_POOL_VALUES = 64, 2**19
# Null sds of z, from none of an effect taken out to all. One null gene in 2,000 passes 3.5: taking
# out more of what is chance would narrow the null of the very sets that chance has moved.
_BEYOND_DOUBT = (3.5, LARGEST_U)
_TABLE_CELLS = 4096
_TABLE_REACH = 12.0


@dataclass(frozen=True)
class NullContrasts:
    """Draws unit contrasts that have nothing to do with the outcome.

    A contrast's product with a column of `genes` is
    r = a / √(sum of squares + d0·s0²), where a is the gene's projection on the contrast.
    That is a monotone function of the moderated t, so ranking the genes needs no t and no z.
    """

    genes: Floats
    signed: bool
    """Otherwise the test is an F, and r is the length of the products with several contrasts."""
    reverse: bool
    """Whether they stand for the reversed comparison. Either way round draws the same ones."""
    r_limit: float
    z_table: Floats
    """z in equal cells of r, from −`r_limit` to `r_limit`."""
    scheme: str
    dimensions: int
    """The dimension of the space that the contrasts come from."""
    draw: Callable[[np.random.Generator, int], Floats]
    """Gives that many draws × the tested df × samples."""

    def of_genes(self, kept: Mask) -> "NullContrasts":
        return replace(self, genes=np.ascontiguousarray(self.genes[:, kept]))

    def spread_evenly(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` contrasts at evenly spaced quantiles of var(r), out of many more.

        var(r) is a quadratic form in the contrast, so it is cheap, and var(z) rises with it.
        """
        if not self.signed:
            return self.draw(rng, count)
        step = min(_MAX_DRAWN_PER_KEPT, _MAX_POOL_VALUES // (count * len(self.genes)))
        contrasts = self.draw(rng, count * step)
        average = self.genes.mean(axis=1)
        covariance = self.genes @ self.genes.T / self.genes.shape[1] - np.outer(average, average)
        variance = np.einsum("ds,ds->d", contrasts[:, 0] @ covariance, contrasts[:, 0])
        return contrasts[np.argsort(variance)[step // 2 :: step]]

    def z(self, contrasts: Floats) -> Floats:
        """The z of every gene (columns) under each contrast."""
        r = contrasts.reshape(-1, len(self.genes)) @ self.genes
        if not self.signed:
            r = r.reshape(len(contrasts), -1, r.shape[1])
            r = np.sqrt(np.einsum("dkg,dkg->dg", r, r))
        r += self.r_limit
        r *= _TABLE_CELLS / (2 * self.r_limit)
        return self.z_table.take(r.astype(np.intp), mode="clip")


def null_contrasts(
    sketch: Floats, residuals: Floats, fits: GeneFits, tests: GeneTests, doubt: Floats
) -> NullContrasts:
    """Permutations of the predictor where there are enough of them, otherwise rotations.

    A rotation spreads its weight over all samples, so it misses what one unusual sample does to a
    small group that faces a large one. `sketch` is that of a `GeneSummary`, and `residuals` is what
    the predictor leaves of it. `doubt` is each gene's distance from its null, in the null's sds.
    """
    design = fits.design
    n_samples, k, dimensions = (
        design.n_samples,
        design.tested_df,
        design.residual_df + design.tested_df,
    )
    predictor = design.predictor - design.predictor.mean(axis=0)
    reverse = design.signed and bool(predictor[np.flatnonzero(predictor)[0]] < 0)
    predictor = (-predictor if reverse else predictor).reshape(n_samples, -1)

    def orthonormal(vectors: Floats) -> Floats:
        """count × k × samples, from count × (k or more) × samples."""
        if k > 1:
            return np.ascontiguousarray(np.linalg.svd(vectors, full_matrices=False)[2][:, :k], "f4")
        norms = np.maximum(np.linalg.norm(vectors[:, :1], axis=2, keepdims=True), 1e-12)
        return np.ascontiguousarray(vectors[:, :1] / norms, dtype=np.float32)

    def adjusted(columns: Floats, count: int) -> Floats:
        return orthonormal(design.adjusted(columns).T.reshape(count, -1, n_samples))

    def permutations(rng: np.random.Generator, count: int) -> Floats:
        orders = rng.permuted(np.tile(np.arange(n_samples), (count, 1)), axis=1)
        return adjusted(predictor[orders.T].reshape(n_samples, -1), count)

    def rotations(rng: np.random.Generator, count: int) -> Floats:
        return adjusted(rng.standard_normal((n_samples, count * k)), count)

    def sketch_rotations(rng: np.random.Generator, count: int) -> Floats:
        directions = orthonormal(rng.standard_normal((count, k, len(sketch))))
        return directions * np.float32(np.sqrt(len(sketch) / dimensions))

    genes = _scaled_noise(sketch, residuals, fits, tests, doubt)
    df = design.residual_df + tests.prior_df
    r_limit = float(min(1.0, (_TABLE_REACH + np.sqrt(k) - 1) / np.sqrt(df + k)))
    r = ((np.arange(_TABLE_CELLS) + 0.5) / _TABLE_CELLS * 2 - 1) * r_limit
    t, total_df = r * np.sqrt(df / (1 - r**2)), min(df, float(fits.residual_df.sum()) or df)
    z_table = t_to_z(t, total_df) if design.signed else f_to_z(t**2 / k, k, total_df)
    assemble = partial(NullContrasts, genes, design.signed, reverse, r_limit, z_table.astype("f4"))
    if len(sketch) < n_samples:
        return assemble("rotation of a sketch", len(sketch), sketch_rotations)
    if n_samples >= _MIN_TO_PERMUTE:
        return assemble("permutation", dimensions, permutations)
    return assemble("rotation", dimensions, rotations)


def _scaled_noise(
    sketch: Floats, residuals: Floats, fits: GeneFits, tests: GeneTests, doubt: Floats
) -> Floats:
    """The genes over √(sum of squares + d0·s0²), less the effects that are beyond doubt.

    Left in, a set's very large effects would top the ranking under almost any null contrast, and
    the set would lose significance as they grew.
    """
    kept, d0 = np.interp(doubt, _BEYOND_DOUBT, [1, 0]), tests.prior_df
    # A gene that the predictor explains exactly has nothing else to vary by.
    kept[(fits.residual_ss == 0) & (d0 == 0)] = 1
    squares = fits.residual_ss + (kept * fits.projection) ** 2 + d0 * tests.prior_variance
    # With missing values a gene has fewer dimensions, yet its z varies as much as any other's.
    own, full = (each.residual_df + each.tested_df for each in (fits, fits.design))
    scale = np.sqrt(squares * own / full * (full + d0) / (own + d0)).astype(np.float32)
    genes, far = sketch / scale, np.flatnonzero(kept < 1)
    genes[:, far] = (residuals[:, far] + kept[far] * (sketch[:, far] - residuals[:, far])) / scale[
        far
    ]
    return genes
