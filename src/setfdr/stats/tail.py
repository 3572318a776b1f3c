"""Tail-area false discovery rates."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from setfdr.errors import check_choice
from setfdr.stats.arrays import Floats, Ints, as_finite_vector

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

    Returns
    -------
    The q-value of each case.

    References
    ----------
    Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57:289. Efron (2008),
    Annals of Applied Statistics 2:197, section 2.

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


def extremity(z: Floats, side: Side, centre: float = 0.0) -> Floats:
    """A number that grows as z moves out into the tail that counts."""
    check_choice("side", side, get_args(Side))
    if side == "two":
        return np.abs(z - centre)
    return z if side == "right" else -z


def counts_beyond(cases: Floats, points: Floats) -> Ints:
    """N(z): how many `cases` are at least as extreme as each of `points`, given extremities."""
    return cases.size - np.searchsorted(np.sort(cases), points)


def tail_cv(n_beyond: Floats | Ints, n_cases: int) -> Floats:
    """The coefficient of variation of the tail Fdr, where `n_beyond` cases are expected.

    It is √d·(1 + (3 − c)·d), with d and c as in (8.4). The paper's (8.5) leaves out the binomial's
    fourth moment, which is of the same order as its third, and so corrects (5.13) the wrong way.
    """
    share = n_beyond / n_cases
    d, c_times_d = (1 - share) / n_beyond, (1 - 2 * share) / n_beyond
    return np.sqrt(d) * (1 + 3 * d - c_times_d)


def benjamini_hochberg(p: Floats) -> Floats:
    """Adjusted p-values. A NaN stays NaN and does not count as a test."""
    # scipy.stats has this, but importing it takes longer than a whole analysis.
    q = np.full(p.shape, np.nan)
    falling = np.argsort(p)[: np.count_nonzero(~np.isnan(p))][::-1]
    adjusted = p[falling] * len(falling) / np.arange(len(falling), 0, -1)
    q[falling] = np.minimum.accumulate(adjusted)
    return q
