"""π_A(z): the share of the cases at z that belong to a class, by logistic regression."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy import special

from setfdr.errors import check_choice
from setfdr.stats.arrays import Floats, Ints, centre_and_unit
from setfdr.stats.glm import fit_glms, logistic
from setfdr.stats.membership import Membership
from setfdr.stats.quadrature import gauss_nodes
from setfdr.stats.splines import natural_spline_basis

Basis = Literal["cubic", "flat", "spline"]

# Beyond this many robust sds the curve is level, or one far case would bend all of a cubic.
_REACH = 6.0
# Prior sds of the slopes. They keep a small set from separating, and leave others be.
_PRIOR_SD = {"cubic": [3.0, 1.0, 0.5], "flat": [1.0, 0.5, 1.0, 0.5]}
_KNOTS = np.array([-_REACH, -4.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, _REACH])


class ShareModel:
    """The regression on one vector of z, ready to be fitted to any number of classes."""

    def __init__(self, z: Floats, basis: Basis = "cubic") -> None:
        check_choice("basis", basis, get_args(Basis))
        self._basis = basis
        self._centre, self._unit = centre_and_unit(z)
        self.case_terms = self.terms(z)
        self._terms_by_case = np.ascontiguousarray(self.case_terms.T)
        nodes, self._weights = gauss_nodes(self._standardised(z))
        self._node_terms = self._expanded(nodes).T

    def terms(self, z: Floats) -> Floats:
        """The terms of the regression (rows; the first is 1) at each z (columns)."""
        return self._expanded(self._standardised(z))

    def totals(self, classes: Membership) -> Floats:
        """Each class's sum of each term: all that the regression needs to know of it."""
        return classes.sums(self._terms_by_case)

    def fit(self, totals: Floats) -> "ShareFits":
        n_cases = self.case_terms.shape[1]
        overall = totals[:, 0] / n_cases
        start = np.zeros(totals.shape)
        start[:, 0] = special.logit(np.minimum(overall, 1 - 1e-12))
        penalty = np.pad(_prior_precision(self._basis), (1, 0))
        fits = fit_glms(logistic, self._node_terms, self._weights, totals, start, penalty)
        return ShareFits(overall, fits.coef, fits.cov, n_cases)

    def _standardised(self, z: Floats) -> Floats:
        return np.clip((z - self._centre) / self._unit, -_REACH, _REACH)

    def _expanded(self, u: Floats) -> Floats:
        if self._basis == "cubic":
            return np.stack([np.ones_like(u), u, u * u, u * u * u])
        if self._basis == "spline":
            bends = natural_spline_basis(u, _KNOTS).T[_KNOTS != 0]
            return np.vstack([np.ones_like(u), bends])
        right, left = np.maximum(u - 1, 0), np.maximum(-u - 1, 0)
        return np.stack([np.ones_like(u), right**2, right**3, left**2, left**3])


def _prior_precision(basis: Basis) -> Floats:
    if basis != "spline":
        return np.diag(np.power(_PRIOR_SD[basis], -2))
    # The coefficients are heights over the one at 0. The slope changes by about 1 at each knot.
    slopes = np.diff(np.eye(_KNOTS.size)[:, _KNOTS != 0], axis=0) / np.diff(_KNOTS)[:, None]
    standard = np.vstack([np.diff(slopes, axis=0), slopes.mean(axis=0) / _PRIOR_SD["cubic"][0]])
    return standard.T @ standard


@dataclass(frozen=True)
class ShareFits:
    """The fitted regressions, one row for each class.

    The methods take `terms` with a column for each point: ``counts[0]`` points of the first class,
    then ``counts[1]`` of the second, and so on.
    """

    overall: Floats
    """π_A, the class's share of all cases."""
    coef: Floats
    cov: Floats
    n_cases: int

    def share(self, terms: Floats, counts: Ints) -> Floats:
        """π_A(z) at each point."""
        return 1 / (1 + np.exp(np.minimum(-_combination(self.coef, terms, counts), 700.0)))

    def share_at(self, point: Floats) -> Floats:
        """Every class's π_A(z) at the one z whose terms are `point`."""
        return special.expit(np.maximum(self.coef @ point, -700.0))

    def log_ratio_variance(
        self, terms: Floats, counts: Ints, share: Floats, centre: Floats | None = None
    ) -> Floats:
        """The variance of log(π_A / π_A(z)) by the delta method.

        Given the terms of a `centre`, the numerator is π_A(centre) in place of π_A.
        """
        other = 1 - share
        variance = other * other * self._logit_variance(terms, counts)
        if centre is None:
            # Both shares count the same members, so their common error cancels in the ratio.
            overall = self.overall.repeat(counts)
            variance -= (other - share + overall) / (overall * self.n_cases)
        else:
            gradient = np.outer(1 - self.share_at(centre), centre)
            covariance = np.einsum("sij,sj->si", self.cov, gradient)
            variance += np.sum(covariance * gradient, axis=1).repeat(counts)
            variance -= 2 * other * _combination(covariance, terms, counts)
        return np.maximum(variance, 0.0)

    def _logit_variance(self, terms: Floats, counts: Ints) -> Floats:
        """termsᵀ·cov·terms, a row of the lower triangle at a time: no matrix for each point."""
        doubled = self.cov * (2 - np.eye(len(terms)))
        variance = doubled[:, 0, 0].repeat(counts)
        for row in range(1, len(terms)):
            part = _combination(doubled[:, row, : row + 1], terms, counts)
            part *= terms[row]
            variance += part
        return variance


def _combination(coef: Floats, terms: Floats, counts: Ints) -> Floats:
    """Σ coef·terms at each point, with the coefficients of the point's class."""
    total = coef[:, 0].repeat(counts)
    for column in range(1, coef.shape[1]):
        part = coef[:, column].repeat(counts)
        part *= terms[column]
        total += part
    return total
