"""One linear model for each gene, and the t and z of its contrast."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from setfdr.stats.arrays import Floats, Mask
from setfdr.stats.moderation import VariancePrior, fit_variance_prior
from setfdr.stats.zscale import t_to_z

NEGLIGIBLE = 1e-11
"""A sum of squares this far below the one it was subtracted from is rounding error."""


@dataclass(frozen=True)
class Design:
    """The variable under test, and an orthonormal basis of the intercept and covariates."""

    predictor: Floats
    nuisance: Floats

    @property
    def residual_df(self) -> int:
        return len(self.predictor) - self.nuisance.shape[1] - 1

    def adjusted(self, values: Floats) -> Floats:
        """`values`, with samples in rows, less what the intercept and covariates explain."""
        return values - self.nuisance @ (self.nuisance.T @ values)

    @cached_property
    def predictor_norm(self) -> float:
        return float(np.linalg.norm(self.adjusted(self.predictor)))

    @cached_property
    def contrast(self) -> Floats:
        """The unit vector whose product with a gene is proportional to the gene's effect."""
        return self.adjusted(self.predictor) / self.predictor_norm


def nuisance_basis(covariates: Floats) -> Floats:
    """`covariates` is samples × columns, perhaps none, of full rank together with an intercept."""
    columns = [np.ones(len(covariates)), *(covariates - covariates.mean(axis=0)).T]
    return np.linalg.qr(np.column_stack(columns))[0]


@dataclass(frozen=True)
class GeneFits:
    """The least-squares fit of every gene."""

    design: Design
    mean: Floats
    projection: Floats
    """The product of the gene with the design's unit contrast."""
    total_ss: Floats
    """The sum of squares left by the intercept and covariates."""

    @cached_property
    def residual_ss(self) -> Floats:
        residual_ss = self.total_ss - self.projection**2
        return np.where(residual_ss > NEGLIGIBLE * self.total_ss, residual_ss, 0.0)

    @property
    def effect(self) -> Floats:
        return self.projection / self.design.predictor_norm


@dataclass(frozen=True)
class GeneTests:
    """The t statistic of every gene, on common degrees of freedom."""

    fits: GeneFits
    prior: VariancePrior
    t: Floats
    df: float
    z: Floats

    def of_genes(self, kept: Mask) -> "GeneTests":
        fits = self.fits
        fits = GeneFits(fits.design, fits.mean[kept], fits.projection[kept], fits.total_ss[kept])
        prior = VariancePrior(self.prior.df, self.prior.variance[kept])
        return GeneTests(fits, prior, self.t[kept], self.df, self.z[kept])


def t_tests(fits: GeneFits, *, moderated: bool, trend: bool = False) -> GeneTests:
    """The pooled t, or the moderated t of Smyth (2004), whose prior may follow the gene's mean."""
    df, n_genes = fits.design.residual_df, len(fits.mean)
    if moderated:
        prior = fit_variance_prior(fits.residual_ss / df, df, fits.mean if trend else None)
    else:
        prior = VariancePrior.none(n_genes)
    variance = (fits.residual_ss + prior.df * prior.variance) / (df + prior.df)
    t = fits.projection / np.sqrt(variance)
    # The prior cannot know more than all the residuals together.
    total_df = float(min(df + prior.df, df * n_genes))
    return GeneTests(fits, prior, t, total_df, t_to_z(t, total_df))
