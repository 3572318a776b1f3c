"""fdr_A: the local false discovery rate within a class, Efron (2008) (6.1) and (7.3)."""

from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from setfdr.errors import check_choice
from setfdr.stats.arrays import Floats, as_finite_vector, as_floats, as_member_mask
from setfdr.stats.local import LocalFdr, local_fdr
from setfdr.stats.membership import Membership
from setfdr.stats.nulls import NullName
from setfdr.stats.share import Basis as Basis
from setfdr.stats.share import ShareFits, ShareModel

Correction = Literal["centre", "mean"]


@dataclass(frozen=True)
class MemberFdrs:
    """fdr_A and the sd of its logarithm, for each entry of a `Membership`."""

    fdr_A: Floats
    log_sd: Floats
    shares: ShareFits
    null_share: Floats
    """π_A0, one for each class."""


class WithinClassModel:
    """One combined fit, ready to be adjusted for any number of classes that share its null."""

    def __init__(
        self, combined: LocalFdr, basis: Basis = "cubic", correction: Correction | None = None
    ) -> None:
        if correction is not None:
            check_choice("correction", correction, get_args(Correction))
        self.share_model = ShareModel(combined.z, basis)
        self.fdr = combined.fdr
        self.centre = None
        """The terms of the regression at the null's mean, if π_A0 is read off there."""
        if correction == "centre":
            self.centre = self.share_model.terms(np.array([combined.delta]))[:, 0]
        self._correction, self._p0 = correction, min(combined.p0, 1.0)
        self._log_fdr_variance = combined.log_sd(combined.z) ** 2

    def fit(self, classes: Membership) -> MemberFdrs:
        members, sizes = classes.members, classes.sizes
        shares = self.share_model.fit(self.share_model.totals(classes))
        terms = self.share_model.case_terms.take(members, axis=1)
        share = shares.share(terms, sizes)
        null_share = shares.overall if self.centre is None else shares.share_at(self.centre)
        fdr_A = self.fdr[members] * null_share.repeat(sizes) / share
        if self._correction == "mean":
            p_A0 = np.add.reduceat(np.minimum(fdr_A, 1.0), classes.starts[:-1]) / sizes
            null_share = null_share * p_A0 / self._p0
            fdr_A *= (p_A0 / self._p0).repeat(sizes)
        variance = shares.log_ratio_variance(terms, sizes, share, self.centre)
        log_sd = np.sqrt(self._log_fdr_variance[members] + variance)
        return MemberFdrs(np.minimum(fdr_A, 1.0), log_sd, shares, null_share)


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
        return self._shares.share(terms, np.array([z.size])).reshape(z.shape)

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
