"""π_A(z): the share of the cases at z that belong to a class, by logistic regression."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from setfdr.stats.arrays import Floats, Ints, centre_and_unit
from setfdr.stats.glm import fit_glms, logistic
from setfdr.stats.membership import Membership
from setfdr.stats.quadrature import gauss_nodes

# Beyond this many robust sds the curve is level, or one far case would bend all of a cubic.
_REACH = 6.0
# Prior sds of the three slopes. They keep a small set from separating, and leave others be.
_PRIOR_SD = np.array([3.0, 1.0, 0.5])


class ShareModel:
    """The regression on one vector of z, ready to be fitted to any number of classes."""

    def __init__(self, z: Floats) -> None:
        self._centre, self._unit = centre_and_unit(z)
        self.case_terms = self.terms(z)
        nodes, self._weights = gauss_nodes(self._standardised(z))
        self._node_terms = np.vander(nodes, 4, increasing=True)

    def terms(self, z: Floats) -> Floats:
        """The columns of the regression, for a vector of z."""
        return np.vander(self._standardised(z), 4, increasing=True)

    def fit(self, classes: Membership) -> "ShareFits":
        overall = classes.sizes / classes.n_cases
        start = np.zeros((classes.n_sets, self.case_terms.shape[1]))
        start[:, 0] = special.logit(overall)
        penalty = np.diag(np.r_[0.0, _PRIOR_SD**-2])
        totals = classes.sums(self.case_terms)
        fits = fit_glms(logistic, self._node_terms, self._weights, totals, start, penalty)
        return ShareFits(overall, fits.coef, fits.cov, classes.n_cases)

    def _standardised(self, z: Floats) -> Floats:
        return np.clip((z - self._centre) / self._unit, -_REACH, _REACH)


@dataclass(frozen=True)
class ShareFits:
    """The fitted regressions, one row for each class."""

    overall: Floats
    """π_A, the class's share of all cases."""
    coef: Floats
    cov: Floats
    n_cases: int

    def share(self, terms: Floats, classes: Ints) -> Floats:
        """π_A(z) of ``classes[i]`` at the z of ``terms[i]``."""
        logit = np.einsum("ij,ij->i", terms, self.coef[classes])
        return special.expit(np.maximum(logit, -700.0))

    def log_ratio_variance(self, terms: Floats, classes: Ints, share: Floats) -> Floats:
        """The variance of log(π_A / π_A(z)), by the delta method."""
        logit_variance = np.einsum(
            "ij,ij->i", np.einsum("ijk,ik->ij", self.cov[classes], terms), terms
        )
        # Both shares count the same members, so their common error cancels in the ratio.
        overall = self.overall[classes]
        common = (1 - 2 * share + overall) / (overall * self.n_cases)
        return np.maximum((1 - share) ** 2 * logit_variance - common, 0.0)
