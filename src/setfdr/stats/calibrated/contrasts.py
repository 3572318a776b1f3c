"""Null contrasts of the samples: steps 1 and 2 of section 3 in docs/method.md."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from setfdr.stats.arrays import Floats, Mask
from setfdr.stats.calibrated.reference import LARGEST_U
from setfdr.stats.linear import GeneTests
from setfdr.stats.zscale import t_to_z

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

    scheme: str
    genes: Floats
    dimensions: int
    """The dimension of the space that the contrasts come from."""
    draw: Callable[[np.random.Generator, int], Floats]
    """Gives that many contrasts, in rows."""
    reverse: bool
    """Whether they stand for the reversed comparison. Either way round draws the same ones."""
    r_limit: float
    z_table: Floats
    """z in equal cells of r, from −`r_limit` to `r_limit`."""

    def of_genes(self, kept: Mask) -> "NullContrasts":
        return replace(self, genes=np.ascontiguousarray(self.genes[:, kept]))

    def spread_evenly(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` contrasts at evenly spaced quantiles of var(r), out of many more.

        var(r) is a quadratic form in the contrast, so it is cheap, and var(z) rises with it.
        """
        step = min(_MAX_DRAWN_PER_KEPT, _MAX_POOL_VALUES // (count * len(self.genes)))
        contrasts = self.draw(rng, count * step)
        average = self.genes.mean(axis=1)
        covariance = self.genes @ self.genes.T / self.genes.shape[1] - np.outer(average, average)
        variance = np.einsum("ds,ds->d", contrasts @ covariance, contrasts)
        return contrasts[np.argsort(variance)[step // 2 :: step]]

    def z(self, contrasts: Floats) -> Floats:
        """The z of every gene (columns) under each contrast."""
        r = contrasts @ self.genes
        r += self.r_limit
        r *= _TABLE_CELLS / (2 * self.r_limit)
        return self.z_table.take(r.astype(np.intp), mode="clip")


def null_contrasts(
    sketch: Floats, mixed_contrast: Floats, tests: GeneTests, null: tuple[float, float]
) -> NullContrasts:
    """Permutations of the predictor where there are enough of them, otherwise rotations.

    A rotation spreads its weight over all samples, so it misses what one unusual sample does to a
    small group that faces a large one. `sketch` is that of the `GeneSummary` behind `tests`, and
    `mixed_contrast` the design's contrast, mixed as its samples are. `null` is the centre and sd
    that z could have by chance.
    """
    design = tests.fits.design
    n_samples = len(design.predictor)
    genes = _scaled_noise(sketch, tests, mixed_contrast, null)
    predictor = design.predictor - design.predictor.mean()
    reverse = bool(predictor[np.flatnonzero(predictor)[0]] < 0)
    predictor = -predictor if reverse else predictor
    assemble = partial(_assemble, genes, tests, reverse)

    def permutations(rng: np.random.Generator, count: int) -> Floats:
        shuffled = rng.permuted(np.tile(predictor, (count, 1)), axis=1)
        return _unit_rows(design.adjusted(shuffled.T).T)

    def rotations(rng: np.random.Generator, count: int) -> Floats:
        return _unit_rows(design.adjusted(rng.standard_normal((n_samples, count))).T)

    def sketch_rotations(rng: np.random.Generator, count: int) -> Floats:
        directions = _unit_rows(rng.standard_normal((count, len(sketch))))
        return directions * np.float32(np.sqrt(len(sketch) / (design.residual_df + 1)))

    if len(sketch) < n_samples:
        return assemble("rotation of a sketch", len(sketch), sketch_rotations)
    if n_samples >= _MIN_TO_PERMUTE:
        return assemble("permutation", design.residual_df + 1, permutations)
    return assemble("rotation", design.residual_df + 1, rotations)


def _scaled_noise(
    sketch: Floats, tests: GeneTests, contrast: Floats, null: tuple[float, float]
) -> Floats:
    """The genes over √(sum of squares + d0·s0²), less the effects that are beyond doubt.

    Left in, a set's very large effects would top the ranking under almost any null contrast, and
    the set would lose significance as they grew.
    """
    fits, prior = tests.fits, tests.prior
    centre, unit = null[0], max(null[1], 1)
    removed = fits.projection * np.interp(np.abs(tests.z - centre) / unit, _BEYOND_DOUBT, [0, 1])
    scale = np.sqrt(fits.residual_ss + (fits.projection - removed) ** 2 + prior.df * prior.variance)
    genes = np.divide(sketch, scale, out=np.empty(sketch.shape, dtype=np.float32))
    far = np.flatnonzero(removed)
    genes[:, far] = (sketch[:, far] - np.outer(contrast, removed[far])) / scale[far]
    return genes


def _unit_rows(rows: Floats) -> Floats:
    norms = np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)
    return np.ascontiguousarray(rows / norms, dtype=np.float32)


def _assemble(
    genes: Floats,
    tests: GeneTests,
    reverse: bool,
    scheme: str,
    dimensions: int,
    draw: Callable[[np.random.Generator, int], Floats],
) -> NullContrasts:
    df = tests.fits.design.residual_df + tests.prior.df
    r_limit = float(min(1.0, _TABLE_REACH / np.sqrt(df + 1)))
    r = ((np.arange(_TABLE_CELLS) + 0.5) / _TABLE_CELLS * 2 - 1) * r_limit
    z_table = t_to_z(r * np.sqrt(df / (1 - r**2)), tests.df).astype(np.float32)
    return NullContrasts(scheme, genes, dimensions, draw, reverse, r_limit, z_table)
