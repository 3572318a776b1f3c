"""False discovery rates when other cases are relevant by degrees: Efron (2008) (4.5)–(4.9)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from setfdr import notices
from setfdr.errors import InputError
from setfdr.stats.arrays import Floats, Ints, as_covariate, as_finite_vector, as_floats, check_whole
from setfdr.stats.classes import WithinClassModel
from setfdr.stats.local import LocalFdr, local_fdr
from setfdr.stats.membership import Membership
from setfdr.stats.nulls import NormalNull, NullName
from setfdr.stats.share import Basis
from setfdr.stats.tail import Side, counts_beyond, extremity

Relevance = Callable[[Floats, float], ArrayLike]

_MAX_BINS = 512
_CELLS_PER_BLOCK = 2**16
_ROUNDING_MATTERS = 0.1  # a change in relevance of this much, for this share of the cases


@dataclass(frozen=True)
class RelevanceFdr:
    """Each array has a value for every case in the order of z, or for the focal case alone."""

    fdr: Floats
    """The local rate fdr_i(z_i) (4.5)."""
    fdr_log_sd: Floats
    """The standard deviation of log `fdr` (7.3). Relevances between 0 and 1 make it too large."""
    Fdr: Floats
    """The tail rate Fdr_i(z_i) (4.8)."""
    combined: LocalFdr = field(repr=False)
    """The fit that counts every case as fully relevant."""


def relevance_fdr(
    z: ArrayLike,
    covariate: ArrayLike,
    relevance: float | Relevance,
    *,
    focal: int | None = None,
    null: NullName = "theoretical",
    side: Side = "two",
    basis: Basis = "cubic",
) -> RelevanceFdr:
    """Judge each case by the cases that are relevant to it: fdr_i(z) = fdr(z) · R_i(z) (4.5).

    R_i(z) = E0{ρ_i | z} / E{ρ_i | z}, where ρ_i is the relevance of a case to case i. As in
    `class_fdr`, which is the case of ρ_i = 0 or 1, the numerator is the mean of ρ_i and the
    denominator comes from a logistic regression on z. All cases are taken to share one null; where
    it drifts along the covariate, `detrend` z first.

    Parameters
    ----------
    z, covariate
        One finite number for each case.
    relevance
        A function ``relevance(x, x_i)`` that gives, for an array x of covariate values, how
        relevant each is to a case at x_i, from 0 to 1. A number h stands for the paper's
        ``1 / (1 + abs(x - x_i) / h)``.
    focal
        The position of the one case to judge. By default all are, in time and memory that grow in
        proportion to their number; a covariate of over 512 distinct values is then binned.
    null, basis
        As in `class_fdr`.
    side
        The tail that counts for `Fdr`, as in `tail_fdr`.

    Returns
    -------
    A `RelevanceFdr`, with the local and the tail rate of the cases judged.

    References
    ----------
    Efron (2008), Annals of Applied Statistics 2:197, section 4.

    Examples
    --------
    Two cases have z = 3, and the first lies among many effects:

    >>> x = np.arange(10000) // 100
    >>> z = np.random.default_rng(0).normal(size=10000)
    >>> z[:1000:4] += 3
    >>> z[[1, -1]] = 3
    >>> fit = relevance_fdr(z, x, lambda x, x_i: np.exp(-abs(x - x_i) / 5))
    >>> fit.combined.fdr[[1, -1]].round(2), fit.fdr[[1, -1]].round(2)
    (array([0.31, 0.31]), array([0.08, 1.  ]))
    """
    z = as_finite_vector(z)
    x = as_covariate(covariate, z.size)
    function = _as_function(relevance)
    if focal is None:
        weights, bins = _binned(x, function)
        judged = Membership(np.r_[0, np.cumsum(np.bincount(bins))], np.argsort(bins), z.size)
    else:
        _check_focal(focal, z.size)
        weights, bins = _weights(function, x, x[focal])[None], np.arange(z.size)
        judged = Membership(np.array([0, 1]), np.array([focal]), z.size)

    combined = local_fdr(z, null=null)
    model = WithinClassModel(combined, basis)
    by_bin = np.transpose([np.bincount(bins, term) for term in model.share_model.case_terms])
    totals = weights @ by_bin
    local = model.adjust(judged, model.share_model.fit(totals))

    normal = NormalNull(combined.p0, combined.delta, combined.sigma)
    expected = totals[judged.owners, 0] * normal.tail(z[judged.members], side)
    observed = _relevance_beyond(extremity(z, side, combined.delta), bins, weights, judged)
    results = np.array([local.fdr_A, local.log_sd, np.minimum(expected / observed, 1.0)])
    fdr, log_sd, tail = results[:, np.argsort(judged.members)]
    return RelevanceFdr(fdr, log_sd, tail, combined)


def _as_function(relevance: float | Relevance) -> Relevance:
    if callable(relevance):
        return relevance
    if not (isinstance(relevance, Real) and relevance > 0):
        raise InputError(
            "relevance must be a function of (x, x_i), or the positive distance at which it falls "
            f"to a half, not {relevance!r}."
        )
    return lambda x, x_i: 1 / (1 + np.abs(x - x_i) / relevance)


def _check_focal(focal: int, n_cases: int) -> None:
    check_whole(focal, "focal", 0)
    if focal >= n_cases:
        raise InputError(f"focal must be a position from 0 to {n_cases - 1:,}, not {focal:,}.")


def _weights(function: Relevance, x: Floats, x_i: float) -> Floats:
    """The relevance of each of x, scaled so that the greatest is 1: only ratios count in (4.5)."""
    both = np.r_[x, x_i]
    weights = as_floats(function(both, float(x_i)), "The result of relevance")
    if weights.shape != both.shape:
        raise InputError(
            f"relevance(x, x_i) must give one number for each of x, but for {both.size:,} values "
            f"it gave the shape {weights.shape}. Write it with NumPy's functions."
        )
    bad = np.flatnonzero(~((weights >= 0) & (weights <= 1)))
    if bad.size:
        raise InputError(
            f"relevance must lie from 0 to 1, but relevance({both[bad[0]]:g}, {x_i:g}) is "
            f"{weights[bad[0]]:g}. Clip or rescale the function."
        )
    if weights[-1] == 0:
        raise InputError(
            f"A case must be relevant to itself, but relevance({x_i:g}, {x_i:g}) is 0. Correct the "
            "function, or name with focal= the one case that it is meant for."
        )
    return weights[:-1] / weights.max()


def _binned(x: Floats, function: Relevance) -> tuple[Floats, Ints]:
    """The relevance of each bin (columns) to each bin (rows), and the bin of each case."""
    ordered = np.sort(x)
    lowest = np.unique(ordered)
    if lowest.size > _MAX_BINS:
        # Half the edges go by rank and half by value: no bin is crowded, and none is wide.
        steps = np.arange(_MAX_BINS // 2) / (_MAX_BINS // 2)
        by_value = np.searchsorted(ordered, ordered[0] + steps * np.ptp(x))
        lowest = np.unique(ordered[np.r_[(steps * x.size).astype(int), by_value]])
    bounds = np.r_[np.searchsorted(ordered, lowest), x.size]
    values, highest = ordered[(bounds[:-1] + bounds[1:]) // 2], ordered[bounds[1:] - 1]

    weights = np.array([_weights(function, values, value) for value in values])
    ends = np.column_stack([lowest, highest, values])
    change = np.array([np.ptp(_weights(function, each, each[-1])) for each in ends])
    if np.diff(bounds)[change > _ROUNDING_MATTERS].sum() > _ROUNDING_MATTERS * x.size:
        notices.warn(
            f"The covariate is cut into {values.size} bins, and the relevance changes within them,"
            " so the result is smoother than was asked. Widen the relevance, or judge one case "
            "exactly with focal=."
        )
    return weights, np.searchsorted(lowest, x, "right") - 1


def _relevance_beyond(how_far: Floats, bins: Ints, weights: Floats, judged: Membership) -> Floats:
    """The denominator of (4.8) for each judged case, in one sweep inward from the extreme case."""
    swept_bins = bins[np.argsort(-how_far)]
    queue = np.argsort(-how_far[judged.members])
    rows = judged.owners[queue]
    last = counts_beyond(how_far, how_far[judged.members[queue]]) - 1
    by_bin, size = np.ascontiguousarray(weights.T), _CELLS_PER_BLOCK // len(weights)
    sums, so_far = np.empty(queue.size), np.zeros(len(weights))
    for start in range(0, last[-1] + 1, size):
        running = by_bin[swept_bins[start : start + size]]
        running[0] += so_far
        np.cumsum(running, axis=0, out=running)
        due = slice(*np.searchsorted(last, [start, start + size]))
        sums[queue[due]] = running[last[due] - start, rows[due]]
        so_far = running[-1]
    return sums
