"""An assumed correlation within sets, for scores that come without their matrix."""

from math import factorial

import numpy as np
from scipy import special

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.reference import NullMoments, terms

_HERMITE_TERMS = 8


def widened(null: NullMoments, sizes: Ints, u: Floats, correlation: float) -> NullMoments:
    """The moments of independent genes, widened for this correlation within each set."""
    tails = terms(np.sort(u))[1:]
    correlations = [correlation, *(_inherited_correlation(tail, correlation) for tail in tails)]
    inflation = 1 + np.outer(sizes - 1, correlations)
    return null._replace(
        prior_ss=null.prior_ss * inflation[:, 0],
        own_ss=null.own_ss * inflation[:, 0],
        tail_sd=null.tail_sd * np.sqrt(inflation[:, 1:]),
    )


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
