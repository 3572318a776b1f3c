"""The set test in plain NumPy: steps 4 to 9 of section 3 in docs/method.md.

`set_test` is the whole of it. The compiled path repeats three of its functions, and the tests hold
it to them. Arrays of draws have a row for each draw.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from setfdr.stats.arrays import Floats, Ints, Mask, centre_and_unit
from setfdr.stats.membership import Membership
from setfdr.stats.moderation import fit_variance_prior
from setfdr.stats.splines import smooth_trend
from setfdr.stats.strata import Strata

LARGEST_U = 5.0
"""A null gene gets this far once in two million, so more would add weight but no evidence."""
SCORE_CELLS, CELLS_PER_SCORE = 2**14, 2**10
"""Null scores are counted in a histogram, so that memory does not grow with the draws."""
ROUNDING = 1e-4
"""A null score this close to the observed one is a tie, and counts against the set."""

_SMALLEST_VARIANCE = 0.05**2  # for a sum that the draws never move
_SKEW_RANGE = (0.05, 5.0)  # Wilson–Hilferty divides by the skewness, and fails from 6 on
_TAIL_FITTED_TO, _TAIL_USED_FROM = 400, 20  # highest null scores; 20 give p to about a quarter
_EXACT_FROM = 0.05


class NullMoments(NamedTuple):
    """A row for each set. The variance of the first sum is that of a moderated t."""

    mean: Floats
    """Of the three sums."""
    prior_ss: Floats
    own_ss: Floats
    """The first sum's squares over all directions, that of the draw at hand among them."""
    df: Floats
    tail_sd: Floats
    tail_skew: Floats
    signed: Floats
    """1, or 0 if z has no sign, so that low values are no evidence."""


class SetTests(NamedTuple):
    """The outcome for one collection, with one value for each set."""

    score: Floats
    up: Floats
    """The normal score of the evidence that the set is higher: its mean or its upper tail."""
    down: Floats
    p: Floats
    extrapolated: Mask


def standardised(z: Floats, strata: Strata) -> tuple[Floats, Floats]:
    """u, and the unit that it is in: z from the median of its stratum, in robust sds."""
    centre, unit = np.array([centre_and_unit(z[genes]) for genes in strata.members]).T
    centre, unit = centre[strata.of_gene], unit[strata.of_gene]
    return np.clip((z - centre) / unit, -LARGEST_U, LARGEST_U), unit


def quantile_matched(u: Floats, strata: Strata, draws: Floats) -> Floats:
    """Each draw with its values replaced, rank for rank within each stratum, by those of `u`."""
    matched = np.empty(draws.shape)
    for genes in strata.members:
        np.put_along_axis(matched, genes[np.argsort(draws[:, genes])], np.sort(u[genes]), axis=1)
    return matched


def terms(u: Floats) -> Floats:
    """What a gene adds to each of the three sums. A tail begins where the bulk ends, at 1."""
    return np.stack([u, np.maximum(u - 1, 0) ** 2, np.maximum(-u - 1, 0) ** 2])


def set_sums(u: Floats, sets: Membership) -> Floats:
    """draws × sets × 3. A member of a signed set that is expected to fall adds the terms of −u."""
    return np.stack([sets.mirrored.sums(term.T).T for term in terms(sets.mirror(u))], axis=-1)


def pilot_moments(
    u: Floats, strata: Strata, sets: Membership, draws: Iterable[Floats]
) -> tuple[Floats, Floats]:
    """The mean and variance of each sum over the draws."""
    powers, n_draws = np.zeros((2, sets.n_sets, 3)), 0
    for some in draws:
        sums = set_sums(quantile_matched(u, strata, some), sets)
        powers += sums.sum(axis=0), np.sum(sums**2, axis=0)
        n_draws += len(some)
    mean, square = powers / n_draws
    return mean, square - mean**2


def null_moments(
    mean: Floats,
    variance: Floats,
    u: Floats,
    strata: Strata,
    sets: Membership,
    dimensions: float,
    signed: bool,
) -> NullMoments:
    """From each sum's `mean` and `variance` (sets × 3) over draws from a space of `dimensions`.

    What is moderated is the variance inflation factor: the variance over that of unrelated genes.
    """
    if sets.signs is not None:
        u, strata, sets = sets.mirror(u), strata.mirrored(), sets.mirrored
    deviations = strata.centred(terms(u))
    unrelated = np.maximum(sets.sums(strata.means(deviations**2).T), _SMALLEST_VARIANCE)
    skew = sets.sums(strata.means(deviations**3).T) / unrelated**1.5
    inflation, log_size = np.maximum(variance, _SMALLEST_VARIANCE) / unrelated, np.log(sets.sizes)

    prior = fit_variance_prior(inflation[:, 0], dimensions, log_size)
    # With no peers to learn from, one degree of freedom still keeps the t finite.
    prior_df, prior_inflation = max(prior.df, 1), prior.variance if prior.df else inflation[:, 0]
    own = np.log(inflation[:, 1:])
    borrowed = prior_df / (prior_df + dimensions)
    tail_inflation = np.exp(own + borrowed * (smooth_trend(own, log_size)[0] - own))
    return NullMoments(
        mean=mean,
        prior_ss=prior_df * prior_inflation * unrelated[:, 0],
        own_ss=dimensions * inflation[:, 0] * unrelated[:, 0],
        df=np.full(sets.n_sets, prior_df + dimensions - 1),
        tail_sd=np.sqrt(tail_inflation * unrelated[:, 1:]),
        tail_skew=np.clip(skew[:, 1:], *_SKEW_RANGE),
        signed=np.full(sets.n_sets, float(signed)),
    )


def normal_scores(sums: Floats, null: NullMoments) -> tuple[Floats, Floats]:
    """The evidence that each set is up, and that it is down."""
    total, mean = sums[..., 0], null.mean[:, 0]
    residual_ss = np.maximum(null.own_ss - (total - mean) ** 2, 0)
    # A set that only lacks the strong genes of one tail lies between the null mean and the
    # medians, which sum to 0. Only what lies outside that range counts.
    shifts = np.stack([total - np.maximum(mean, 0), np.minimum(mean, 0) - total], axis=-1)
    # Wallace's normal score of t, where t² / df = shift² / sum of squares.
    ratio = shifts**2 / (null.prior_ss + residual_ss)[..., None]
    shifts = np.sign(shifts) * np.sqrt((null.df[:, None] - 0.5) * np.log1p(ratio))

    # Wilson and Hilferty's normal score of a gamma variable.
    x, skew = (sums[..., 1:] - null.mean[:, 1:]) / null.tail_sd, null.tail_skew
    tails = 6 / skew * (np.cbrt(np.maximum(1 + skew * x / 2, 0)) - 1) + skew / 6
    evidence = np.maximum(shifts, tails)
    return evidence[..., 0], evidence[..., 1] * null.signed


def score_of(up: Floats, down: Floats) -> Floats:
    return np.maximum(np.maximum(up, down), 0)


def pooled_p(score: Floats, histogram: Ints) -> tuple[Floats, Mask]:
    """The share of all sets' null scores that reach `score`, and whether it is extrapolated.

    Beyond the highest 20, p falls exponentially, at the rate that fits the highest 400.
    """
    cells = np.flatnonzero(histogram)
    edges, counts = cells / CELLS_PER_SCORE, histogram[cells]
    at_least = np.cumsum(counts[::-1])[::-1]
    first, last = (
        np.count_nonzero(at_least >= min(count, at_least[0] / share)) - 1
        for count, share in [(_TAIL_FITTED_TO, 20), (_TAIL_USED_FROM, 100)]
    )
    # A normal tail falls by e in 1/score. One that seems to fall faster is not believed.
    scale = np.average(edges[first:] - edges[first], weights=counts[first:])
    scale = max(scale, 1 / max(edges[last], 1))
    log_share = np.log((1 + at_least) / (1 + at_least[0]))
    beyond = np.maximum(score - edges[last] - 1 / CELLS_PER_SCORE, 0)
    log_p = np.interp(score, edges[: last + 1], log_share[: last + 1]) - beyond / scale
    return np.maximum(np.exp(log_p), np.finfo(float).tiny), beyond > 0


def outcome(up: Floats, down: Floats, histogram: Ints, n_reached: Ints) -> SetTests:
    """`n_reached` counts, for each set, its own null scores that reach the observed one.

    Their share is the set's own p, which owes nothing to other sets. p is never below it from 0.05
    up. Under 0.05 the bound falls away, since few samples cannot give a small own p.
    """
    score = score_of(up, down)
    pooled, extrapolated = pooled_p(score, histogram)
    own = (n_reached + pooled) / (histogram.sum() / len(score) + 1)
    bound = own * np.minimum(own / _EXACT_FROM, 1) ** 2
    return SetTests(score, up, down, np.maximum(pooled, bound), extrapolated & (pooled >= bound))


def set_test(
    u: Floats,
    strata: Strata,
    sets: Membership,
    pilot: Iterable[Floats],
    draws: Iterable[Floats],
    dimensions: float,
    signed: bool = True,
    for_observed: Callable[[Floats, NullMoments], tuple[Floats, Floats]] = normal_scores,
) -> SetTests:
    """`pilot` and `draws` yield null draws, a few at a time.

    `for_observed` scores the observed sums. It can allow for a correlation that the draws lack.
    """
    moments = pilot_moments(u, strata, sets, pilot)
    null = null_moments(*moments, u, strata, sets, dimensions, signed)

    up, down = for_observed(set_sums(u, sets), null)
    histogram, n_reached = np.zeros(SCORE_CELLS, dtype=int), np.zeros(sets.n_sets, dtype=int)
    for some in draws:
        scores = score_of(*normal_scores(set_sums(quantile_matched(u, strata, some), sets), null))
        cells = np.minimum(scores * CELLS_PER_SCORE, SCORE_CELLS - 1).astype(int)
        histogram += np.bincount(cells.ravel(), minlength=SCORE_CELLS)
        n_reached += np.sum(scores >= score_of(up, down) - ROUNDING, axis=0)
    return outcome(up, down, histogram, n_reached)
