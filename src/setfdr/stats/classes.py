"""fdr_A: the local false discovery rate within a class, Efron (2008) (6.1) and (7.3)."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from setfdr.stats.arrays import Floats, as_finite_vector, as_floats, as_member_mask
from setfdr.stats.local import LocalFdr, local_fdr
from setfdr.stats.membership import Membership
from setfdr.stats.nulls import NullName
from setfdr.stats.share import ShareFits, ShareModel


@dataclass(frozen=True)
class MemberFdrs:
    """fdr_A and the sd of its logarithm, for each entry of a `Membership`."""

    fdr_A: Floats
    log_sd: Floats
    shares: ShareFits


class WithinClassModel:
    """One combined fit, ready to be adjusted for any number of classes that share its null."""

    def __init__(self, combined: LocalFdr) -> None:
        self.share_model = ShareModel(combined.z)
        self.fdr = combined.fdr
        self._log_fdr_variance = combined.log_sd(combined.z) ** 2

    def fit(self, classes: Membership) -> MemberFdrs:
        shares = self.share_model.fit(classes)
        terms = self.share_model.case_terms[classes.members]
        share = shares.share(terms, classes.owners)
        fdr_A = self.fdr[classes.members] * shares.overall[classes.owners] / share
        variance = shares.log_ratio_variance(terms, classes.owners, share)
        log_sd = np.sqrt(self._log_fdr_variance[classes.members] + variance)
        return MemberFdrs(np.minimum(fdr_A, 1.0), log_sd, shares)


@dataclass(frozen=True)
class ClassFdr:
    """The local fdr within class A. Call it on new z-values to get theirs."""

    fdr_A: Floats
    """One value for each member, in the order of z."""
    fdr_A_log_sd: Floats
    """The standard deviation of log `fdr_A` (7.3), for independent cases."""
    combined: LocalFdr
    """The fit to all cases."""
    _model: ShareModel = field(repr=False)
    _shares: ShareFits = field(repr=False)

    def __call__(self, z: ArrayLike) -> Floats:
        return np.minimum(self.combined(z) * self.ratio(z), 1.0)

    def pi_A(self, z: ArrayLike) -> Floats:
        """The chance that a case with this z is in the class (2.14)."""
        z = as_floats(z, "z")
        terms = self._model.terms(z.ravel())
        return self._shares.share(terms, np.zeros(z.size, dtype=int)).reshape(z.shape)

    def pi_A0(self, z: ArrayLike) -> Floats:
        """The chance that a null case with this z is in the class (2.15)."""
        return np.full(as_floats(z, "z").shape, self._shares.overall[0])

    def ratio(self, z: ArrayLike) -> Floats:
        """R_A(z) = π_A0(z) / π_A(z), the factor that turns fdr into fdr_A (2.18)."""
        return self.pi_A0(z) / self.pi_A(z)


def class_fdr(z: ArrayLike, member: ArrayLike, *, null: NullName = "theoretical") -> ClassFdr:
    """Estimate fdr_A(z) = fdr(z) · π_A / π_A(z), the local fdr within a class (6.1).

    fdr(z) comes from all cases and π_A(z) from a cubic logistic regression of membership on z, so
    a class of a few dozen cases is enough. The class is taken to share its null with the rest.

    Parameters
    ----------
    z
        One finite z-value for each case, members or not.
    member
        A boolean mask of the cases in the class.
    null
        As in `local_fdr`.

    Examples
    --------
    >>> z = np.random.default_rng(0).normal(size=5000)
    >>> z[:25] += 2.5
    >>> fit = class_fdr(z, np.arange(5000) < 50)
    >>> fit.combined([3.0]).round(2), fit([3.0]).round(2)
    (array([0.75]), array([0.02]))
    """
    z = as_finite_vector(z)
    members = Membership.of_mask(as_member_mask(member, z.size))
    combined = local_fdr(z, null=null)
    model = WithinClassModel(combined)
    fit = model.fit(members)
    return ClassFdr(fit.fdr_A, fit.log_sd, combined, model.share_model, fit.shares)
