"""Newton's method for many generalised linear models that share one design matrix."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from setfdr.stats.arrays import Floats, Mask

Family = Callable[[Floats], tuple[Floats, Floats, Floats]]
"""Maps the linear predictor to the cumulant function and its first two derivatives."""

_MAX_STEPS = 200
_SMALLEST_STEP = 1e-12
_CONVERGED = 1e-10  # squared distance to the optimum, in standard errors
_TRUSTED = 1e-4  # so close to the optimum that rounding can hide the gain of a step
_MAX_LOG_RATE = 300.0
_MODELS_PER_CHUNK = 512  # keeps the models × nodes arrays in cache


def logistic(eta: Floats) -> tuple[Floats, Floats, Floats]:
    odds = np.exp(-np.abs(eta))
    likelier = 1 / (1 + odds)
    rarer = odds * likelier
    return np.maximum(eta, 0) + np.log1p(odds), np.where(eta > 0, likelier, rarer), rarer * likelier


def poisson(eta: Floats) -> tuple[Floats, Floats, Floats]:
    rate = np.exp(np.minimum(eta, _MAX_LOG_RATE))
    return rate, rate, rate


@dataclass(frozen=True)
class GlmFits:
    """One row for each model. A model that did not converge holds NaN."""

    coef: Floats
    cov: Floats


def fit_glms(
    family: Family,
    basis: Floats,
    weights: Floats,
    totals: Floats,
    start: Floats,
    penalty: Floats | None = None,
) -> GlmFits:
    """Maximise ``totals·β − Σ weights·cumulant(basis·β) − ½ βᵀ·penalty·β`` for each model.

    With a canonical link the responses enter only through `totals` (models × terms), their sums
    over each column of `basis` (nodes × terms).
    """
    n_models, n_terms = totals.shape
    penalty = np.zeros((n_terms, n_terms)) if penalty is None else penalty
    likelihood = _Likelihood(family, basis, weights, penalty)
    fits = GlmFits(np.full(totals.shape, np.nan), np.full((n_models, n_terms, n_terms), np.nan))
    for first in range(0, n_models, _MODELS_PER_CHUNK):
        chunk = slice(first, first + _MODELS_PER_CHUNK)
        coef, information, converged = _newton(likelihood, totals[chunk], start[chunk])
        fits.coef[chunk][converged] = coef[converged]
        fits.cov[chunk][converged] = np.linalg.inv(information[converged])
    return fits


class _Likelihood:
    def __init__(self, family: Family, basis: Floats, weights: Floats, penalty: Floats) -> None:
        self.family, self.basis, self.weights, self.penalty = family, basis, weights, penalty
        self.weighted = basis * weights[:, None]
        self.products = (self.weighted[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)

    def at(self, coef: Floats, totals: Floats) -> tuple[Floats, Floats, Floats]:
        """The log likelihood, its gradient, and the information."""
        cumulant, mean, variance = self.family(coef @ self.basis.T)
        pull = coef @ self.penalty
        value = np.sum(coef * (totals - pull / 2), axis=1) - cumulant @ self.weights
        information = (variance @ self.products).reshape(-1, *self.penalty.shape) + self.penalty
        # A trace of ridge keeps the matrix invertible where the fitted means all but vanish.
        diagonal = np.einsum("mii->mi", information)
        diagonal += 1e-13 * diagonal + 1e-100
        return value, totals - mean @ self.weighted - pull, information


def _newton(likelihood: _Likelihood, totals: Floats, start: Floats) -> tuple[Floats, Floats, Mask]:
    coef = np.array(start, dtype=np.float64)
    value, gradient, information = likelihood.at(coef, totals)
    converged = np.zeros(len(coef), dtype=bool)
    step_length = np.ones(len(coef))
    for _ in range(_MAX_STEPS):
        active = np.flatnonzero(~converged & (step_length > _SMALLEST_STEP))
        if active.size == 0:
            break
        step = np.linalg.solve(information[active], gradient[active, :, None])[..., 0]
        distance = np.abs(np.sum(step * gradient[active], axis=1))
        trial = coef[active] + step_length[active, None] * step
        new_value, new_gradient, new_information = likelihood.at(trial, totals[active])
        better = (new_value >= value[active]) | (distance < _TRUSTED)
        moved = active[better]
        coef[moved], value[moved] = trial[better], new_value[better]
        gradient[moved], information[moved] = new_gradient[better], new_information[better]
        step_length[active] = np.where(better, 1.0, step_length[active] / 3)
        converged[active] = distance < _CONVERGED
    return coef, information, converged
