"""Each set's null mean, sd and skewness: from pilot draws, helped by sets of similar size.

With few samples, a set's own null variance has few degrees of freedom, and real signal in the set
inflates it. So it is moderated across sets just as the variances of genes are across genes.
"""

from math import factorial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.kernels import YARDSTICK
from setfdr.stats.moderation import fit_variance_prior
from setfdr.stats.splines import smooth_trend

Yardsticks = NDArray[Any]

_MAX_PRIOR_DF = 30.0
_MAX_SHRINKAGE = 0.5  # how far a residual variance may be pulled down, in prior variances
_SKEW_RANGE = (0.05, 5.0)
_SMALLEST_SD = 0.05
_HERMITE_TERMS = 8


def fit_yardsticks(moments: Floats, sizes: Ints, dimensions: float) -> Yardsticks:
    """`moments` (sets × sums × 3) are raw moments over draws from a space of these `dimensions`."""
    mean, second, third = np.moveaxis(moments, 2, 0)
    variance = np.maximum(second - mean**2, _SMALLEST_SD**2)
    skew = np.clip((third - 3 * mean * variance - mean**3) / variance**1.5, *_SKEW_RANGE)

    log_size = np.log(sizes)
    prior = fit_variance_prior(variance[:, 0] / sizes, dimensions, log_size)
    prior_df, prior_variance = min(prior.df, _MAX_PRIOR_DF), prior.variance * sizes
    borrowed = prior_df / (prior_df + dimensions)
    moderated = variance[:, 0] + borrowed * (prior_variance - variance[:, 0])

    def shrunk(values: Floats) -> Floats:
        return values + borrowed * (smooth_trend(values, log_size)[0] - values)

    yardsticks = np.zeros(len(sizes), dtype=YARDSTICK)
    yardsticks["mean"][:, 0] = mean[:, 0]
    yardsticks["inverse_sd"][:, 0] = moderated**-0.5
    for tail in (1, 2):
        yardsticks["mean"][:, tail] = shrunk(mean[:, tail] / sizes) * sizes
        yardsticks["inverse_sd"][:, tail] = np.exp(-shrunk(np.log(variance[:, tail] / sizes)) / 2)
        yardsticks["inverse_sd"][:, tail] /= np.sqrt(sizes)
        steady = _steady_skew(skew[:, tail], mean[:, tail], variance[:, tail])
        yardsticks["skew"][:, tail] = np.clip(shrunk(steady), *_SKEW_RANGE)
    yardsticks["inverse_df"] = 1 / (dimensions + prior_df)
    # In units of `moderated`, the variance apart from a draw at x is cap − loss·x².
    residual = variance[:, 0] * dimensions / (dimensions - 1) - _MAX_SHRINKAGE * prior_variance
    yardsticks["residual_cap"] = residual / moderated
    yardsticks["residual_loss"] = 1 / (dimensions - 1)
    return yardsticks


def _steady_skew(skew: Floats, mean: Floats, variance: Floats) -> Floats:
    """A third moment is noisy, but follows the coefficient of variation: take it from that."""
    log_cv = np.log(variance) / 2 - np.log(np.maximum(mean, _SMALLEST_SD))
    return np.exp(log_cv + smooth_trend(np.log(skew) - log_cv, log_cv)[0])


def widened(yardsticks: Yardsticks, sizes: Ints, u: Floats, correlation: float) -> Yardsticks:
    """Yardsticks of independent genes, widened for an assumed correlation within each set."""
    ascending = np.sort(u)
    tails = np.maximum(ascending - 1, 0) ** 2, np.maximum(-ascending - 1, 0) ** 2
    correlations = [correlation, *(_inherited_correlation(tail, correlation) for tail in tails)]
    wider = yardsticks.copy()
    wider["inverse_sd"] /= np.sqrt(1 + np.outer(sizes - 1, correlations))
    return wider


def _inherited_correlation(term: Floats, correlation: float) -> float:
    """The correlation of g(X) with g(Y) for correlated normals, by Mehler's formula.

    `term` is g at equally spaced quantiles.
    """
    if np.ptp(term) == 0:
        return 0.0
    normal = special.ndtri((np.arange(term.size) + 0.5) / term.size)
    standard = (term - term.mean()) / term.std()
    return sum(
        float(np.mean(standard * special.eval_hermitenorm(k, normal))) ** 2
        / factorial(k)
        * correlation**k
        for k in range(1, _HERMITE_TERMS + 1)
    )
