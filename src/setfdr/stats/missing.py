"""Genes with missing values. Matrices are samples × genes, with NaN where a value is missing."""

from typing import NamedTuple

import numpy as np

from setfdr.stats.arrays import Floats, Ints, Mask
from setfdr.stats.linear import NEGLIGIBLE, Design, GeneFits, GeneTests
from setfdr.stats.zscale import f_to_z

_VALUES_PER_CHUNK = 2**22
_SINGULAR = 1e-10  # an eigenvalue of the products of orthonormal columns, over the samples observed
_ENOUGH_TO_NORMALISE = 100


class ObservedFits(NamedTuple):
    """The matrices are 0 where a value is missing."""

    fits: GeneFits
    adjusted: Floats
    residuals: Floats


def fit_observed(values: Floats, design: Design) -> ObservedFits:
    """Least squares for each gene, on the samples that have a value for it."""
    per_gene = design.n_samples * (design.nuisance.shape[1] + design.tested_df)
    chunks = np.array_split(values.T, -(-values.shape[1] * per_gene // _VALUES_PER_CHUNK))
    parts = zip(*(_fit_chunk(chunk, design) for chunk in chunks), strict=True)
    adjusted, residuals, coordinates, tested_df, residual_df = map(np.concatenate, parts)
    length = np.linalg.norm(adjusted - residuals, axis=1)
    fits = GeneFits(
        design,
        mean=np.nanmean(values, axis=0),
        effect=np.where(tested_df == design.tested_df, design.effect(coordinates.T), np.nan),
        projection=np.copysign(length, coordinates[:, 0]) if design.signed else length,
        total_ss=np.sum(adjusted**2, axis=1),
        tested_df=tested_df,
        residual_df=residual_df,
    )
    return ObservedFits(fits, adjusted.T, residuals.T)


def _fit_chunk(genes: Floats, design: Design) -> tuple[Floats, Floats, Floats, Ints, Ints]:
    observed = ~np.isnan(genes)[:, :, None]
    y = np.nan_to_num(genes - np.nanmean(genes, axis=1, keepdims=True))[:, :, None]
    both = np.concatenate([y, observed * design.tested], axis=2)
    _, adjusted, nuisance_df = _regress(both, observed * design.nuisance)
    adjusted[np.sum(adjusted[:, :, 0] ** 2, axis=1) <= NEGLIGIBLE * np.sum(y**2, (1, 2)), :, 0] = 0
    coordinates, residuals, tested_df = _regress(adjusted[:, :, :1], adjusted[:, :, 1:])
    residual_df = observed.sum(axis=(1, 2)) - nuisance_df - tested_df
    return adjusted[:, :, 0], residuals[:, :, 0], coordinates[:, :, 0], tested_df, residual_df


def _regress(y: Floats, x: Floats) -> tuple[Floats, Floats, Ints]:
    """For each gene (the first axis): coefficients, residuals, and the rank of its `x`."""
    sizes, axes = np.linalg.eigh(x.swapaxes(1, 2) @ x)
    inverse = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > _SINGULAR)
    coefficients = (axes * inverse[:, None, :]) @ axes.swapaxes(1, 2) @ (x.swapaxes(1, 2) @ y)
    return coefficients, y - x @ coefficients, np.count_nonzero(inverse, axis=1)


def detection_tests(
    detected: Mask, design: Design, prior_df: float
) -> tuple[ObservedFits, GeneTests]:
    """The score test of whether a gene is seen: z is its correlation with the contrast, times √df.

    For two groups this is the Cochran–Mantel–Haenszel test.
    """
    own = fit_observed(detected.astype(float), design)
    fits, df = own.fits, design.tested_df + design.residual_df
    variance, nothing = fits.total_ss / df, np.full(len(fits.mean), np.nan)
    z = np.divide(fits.projection, variance**0.5, out=nothing.copy(), where=variance > 0)
    if not design.signed:
        z = f_to_z(z**2 / design.tested_df, design.tested_df, 1e7)
    return own, GeneTests(prior_df, variance, nothing, nothing, z)


def sample_levels(values: Floats) -> Floats:
    """How far each sample lies above the others: its effect in a median polish.

    Only the most complete genes count, since a weak sample lacks the low values of the others.
    """
    n_observed = np.sum(~np.isnan(values), axis=0)
    least = np.sort(n_observed)[-min(_ENOUGH_TO_NORMALISE, len(n_observed))]
    genes = values[:, n_observed >= max(min(least, 0.9 * len(values)), 1)]
    levels = _medians(genes)
    for _ in range(2):
        levels = _medians(genes - np.nanmedian(genes - levels[:, None], axis=0))
    return levels


def _medians(rows: Floats) -> Floats:
    """Of each row, less their mean; 0 for a row without values."""
    medians = np.array([np.nanmedian(row) if (row == row).any() else np.nan for row in rows])
    return np.nan_to_num(medians - np.nanmean(medians)) if rows.size else np.zeros(len(rows))
