"""The slope statistic S of Efron (2008), equation (6.3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from setfdr.stats.arrays import (
    Floats,
    Mask,
    as_finite_vector,
    as_member_mask,
    robust_centre_and_scale,
)
from setfdr.stats.glm import fit_glms, logistic
from setfdr.stats.membership import Membership
from setfdr.stats.quadrature import gauss_nodes
from setfdr.stats.tail import normal_p

_MIN_MEMBERS_PER_SIDE = 3


@dataclass(frozen=True)
class SlopeTest:
    """The logistic regression of membership on z. NaN marks a fit that does not exist."""

    slope: float
    """The change in the log odds of membership for each unit of z."""
    slope_se: float
    S: float
    """``slope / slope_se``."""
    p: float
    """Two-sided, for independent cases."""
    S_pos: float
    """S among the cases with z > 0; NaN if fewer than three members are."""
    S_neg: float
    """S among the cases with z < 0. It is negative when members crowd the far left."""


def slope_test(z: ArrayLike, member: ArrayLike) -> SlopeTest:
    """Test whether membership of a class depends on z, by logistic regression (6.3).

    The null hypothesis is (6.2): π_A(z), the chance that a case with this z is a member, is
    constant. The p-value assumes independent cases, which the genes of a pathway are not;
    `enrich` gives one that allows for their correlation.

    Parameters
    ----------
    z
        One finite z-value for each case.
    member
        A boolean mask of the cases in the class.

    Returns
    -------
    A `SlopeTest`, with the slope and its Wald statistic S.

    References
    ----------
    Efron (2008), Annals of Applied Statistics 2:197, section 6.

    Examples
    --------
    >>> z = np.random.default_rng(0).normal(size=5000)
    >>> z[:50] += 1
    >>> round(slope_test(z, np.arange(5000) < 50).S, 1)
    7.7
    """
    z = as_finite_vector(z)
    fits = SlopeModel(z).fit(Membership.of_mask(as_member_mask(member, z.size)))
    return SlopeTest(**{name: float(values[0]) for name, values in fits.items()})


class SlopeModel:
    """The three regressions on one vector of z, ready to be fitted to any number of sets."""

    def __init__(self, z: Floats) -> None:
        self._all = _Regression(z, np.ones(z.size, dtype=bool), 1)
        self._positive = _Regression(z, z > 0, _MIN_MEMBERS_PER_SIDE)
        self._negative = _Regression(z, z < 0, _MIN_MEMBERS_PER_SIDE)

    def fit(self, sets: Membership) -> dict[str, Floats]:
        """The fields of `SlopeTest`, each with one value for each set."""
        slope, slope_se = self._all.fit(sets)
        return {
            "slope": slope,
            "slope_se": slope_se,
            "S": slope / slope_se,
            "p": normal_p(slope / slope_se),
            "S_pos": np.divide(*self._positive.fit(sets)),
            "S_neg": np.divide(*self._negative.fit(sets)),
        }


class _Regression:
    """Membership on z, among the `included` cases."""

    def __init__(self, z: Floats, included: Mask, min_members: int) -> None:
        self.min_members = min_members
        self.n_cases = int(included.sum())
        self.possible = self.n_cases > 1 and bool(np.ptp(z[included]) > 0)
        if not self.possible:
            return
        centre, scale = robust_centre_and_scale(z[included])
        span = float(np.ptp(z[included]))  # divided out first, or the squares could overflow
        self.scale = max(scale, span * float(np.std(z[included] / span)) / 4)
        x = np.where(included, (z - centre) / self.scale, 0.0)
        self.terms = np.column_stack([included, x])
        nodes, self.weights = gauss_nodes(x[included])
        self.basis = np.vander(nodes, 2, increasing=True)
        ordered = np.sort(x[included])
        self.least_sums = np.cumsum(np.r_[0.0, ordered])
        self.greatest_sums = np.cumsum(np.r_[0.0, ordered[::-1]])

    def fit(self, sets: Membership) -> tuple[Floats, Floats]:
        """Each set's slope and its standard error."""
        slope, slope_se = np.full((2, sets.n_sets), np.nan)
        if not self.possible:
            return slope, slope_se
        totals = sets.sums(self.terms)
        size, total = totals[:, 0].astype(int), totals[:, 1]
        # Members that are exactly the highest or lowest cases have an infinite slope.
        slack = np.minimum(self.greatest_sums[size] - total, total - self.least_sums[size])
        exists = (size >= self.min_members) & (slack > 1e-10 * (size + np.abs(total)))
        start = np.zeros((exists.sum(), 2))
        start[:, 0] = special.logit(size[exists] / self.n_cases)
        fits = fit_glms(logistic, self.basis, self.weights, totals[exists], start)
        slope[exists] = fits.coef[:, 1] / self.scale
        slope_se[exists] = np.sqrt(fits.cov[:, 1, 1]) / self.scale
        return slope, slope_se
