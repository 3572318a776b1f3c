"""Tail-area false discovery rates."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from setfdr.errors import check_choice
from setfdr.stats.arrays import Floats, as_finite_vector

Side = Literal["two", "left", "right"]


def tail_fdr(z: ArrayLike, *, side: Side = "two") -> Floats:
    """Benjamini–Hochberg q-values of z under the N(0, 1) null: Efron's (2.6)–(2.8) with p0 = 1.

    The cases with q ≤ 0.1 are the discoveries at a false discovery rate of 0.1.

    Parameters
    ----------
    z
        One finite z-value for each case.
    side
        The tail that counts as evidence: ``"two"``, ``"left"`` or ``"right"``.

    Examples
    --------
    >>> tail_fdr([0.0, 1.0, 4.0], side="right").round(4)
    array([5.00e-01, 2.38e-01, 1.00e-04])
    """
    return benjamini_hochberg(normal_p(as_finite_vector(z), side))


def normal_p(z: Floats, side: Side = "two") -> Floats:
    """The probability that a standard normal lies at or beyond z."""
    check_choice("side", side, get_args(Side))
    if side == "two":
        return 2 * special.ndtr(-np.abs(z))
    return special.ndtr(z if side == "left" else -z)


def benjamini_hochberg(p: Floats) -> Floats:
    """Adjusted p-values. A NaN stays NaN and does not count as a test."""
    from scipy.stats import false_discovery_control

    q = np.full(p.shape, np.nan)
    tested = ~np.isnan(p)
    if tested.any():
        q[tested] = false_discovery_control(p[tested])
    return q
