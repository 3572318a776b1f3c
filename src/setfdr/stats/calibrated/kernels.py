"""The compiled loops over sets. Each takes LANES draws at once, as a genes × LANES array."""

from typing import Any

import numpy as np

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.compiled import compiled
from setfdr.stats.calibrated.lanes import (
    LANES,
    load,
    maximum,
    minimum,
    rough_cbrt,
    splat,
    sqrt,
    store,
)

SCORE_CELLS = 2**14
CELLS_PER_SCORE = 2**10

YARDSTICK = np.dtype(
    [
        ("mean", np.float32, 3),
        ("inverse_sd", np.float32, 3),
        ("skew", np.float32, 3),
        ("inverse_df", np.float32),
        ("residual_cap", np.float32),
        ("residual_loss", np.float32),
    ]
)
"""What turns one set's three sums into normal scores. `yardsticks.py` fills it in."""


@compiled
def _three_sums(hands: Floats, members: Ints) -> Any:
    """Σu, Σmax(u − 1, 0)² and Σmax(−u − 1, 0)² over the members."""
    zero, one, minus_one = splat(0.0), splat(1.0), splat(-1.0)
    total = upper = lower = zero
    for gene in members:
        u = load(hands, gene)
        above, below = maximum(u - one, zero), maximum(minus_one - u, zero)
        total, upper, lower = total + u, upper + above * above, lower + below * below
    return total, upper, lower


@compiled
def _tail_score(x: Any, skew: float) -> Any:
    """Wilson–Hilferty: the normal score of a standardised gamma variable."""
    cube = maximum(splat(1.0) + splat(skew / 2) * x, splat(1e-6))
    root = rough_cbrt(cube)
    for _ in range(2):
        root = (root + root + cube / (root * root)) * splat(1 / 3)
    return splat(6 / skew) * (root - splat(1.0)) + splat(skew / 6)


@compiled
def _normal_scores(hands: Floats, members: Ints, yardstick: Any) -> Any:
    """The set's score, and its parts: the shift of the mean, the upper tail, the lower tail."""
    total, upper, lower = _three_sums(hands, members)
    mean, inverse_sd, one = yardstick.mean, yardstick.inverse_sd, splat(1.0)
    x = (total - splat(mean[0])) * splat(inverse_sd[0])
    # The draw's own direction is part of the variance, which bounds x. This undoes the bound,
    # much as turning r into t and then z would.
    stretch = one + splat(0.4) * minimum(x * x * splat(yardstick.inverse_df), one)
    # If the set varies far more in the other directions than its peers do, believe the set.
    residual = splat(yardstick.residual_cap) - x * x * splat(yardstick.residual_loss)
    trust = one / sqrt(maximum(residual * stretch * stretch, one))
    shift = x * stretch * trust
    up = _tail_score((upper - splat(mean[1])) * splat(inverse_sd[1]) * trust, yardstick.skew[1])
    down = _tail_score((lower - splat(mean[2])) * splat(inverse_sd[2]) * trust, yardstick.skew[2])
    # A set that only lacks the strong genes of one tail lies between the mean of all genes and
    # their median, at 0. Only what lies outside that range counts.
    outside = maximum(total - splat(max(mean[0], 0)), splat(min(mean[0], 0)) - total)
    either_way = maximum(outside, splat(0.0)) * splat(inverse_sd[0]) * stretch * trust
    return maximum(either_way, maximum(up, down)), shift, up, down


@compiled
def add_powers(hands: Floats, starts: Ints, members: Ints, powers: Floats) -> None:
    """Add the first three powers of each of the three sums to `powers` (sets × sums × powers)."""
    sums = np.empty((3, LANES), dtype=np.float32)
    for s in range(len(starts) - 1):
        total, upper, lower = _three_sums(hands, members[starts[s] : starts[s + 1]])
        store(sums, 0, total)
        store(sums, 1, upper)
        store(sums, 2, lower)
        for kind in range(3):
            first = second = third = 0.0
            for lane in range(LANES):
                value = np.float64(sums[kind, lane])
                first += value
                second += value * value
                third += value * value * value
            powers[s, kind, 0] += first
            powers[s, kind, 1] += second
            powers[s, kind, 2] += third


@compiled
def tally_scores(
    hands: Floats, starts: Ints, members: Ints, yardsticks: Any, tally: Ints, scores: Floats
) -> None:
    """Count every set's score into the histogram `tally`.

    If `scores` (sets × 4) has rows, it receives the first lane's score and its three parts.
    """
    lanes = np.empty((4, LANES), dtype=np.float32)
    for s in range(len(starts) - 1):
        set_members = members[starts[s] : starts[s + 1]]
        score, shift, up, down = _normal_scores(hands, set_members, yardsticks[s])
        store(lanes, 0, minimum(score * splat(CELLS_PER_SCORE), splat(SCORE_CELLS - 1)))
        for lane in range(LANES):
            tally[np.uint32(lanes[0, lane])] += 1
        if len(scores):
            store(lanes, 0, score)
            store(lanes, 1, shift)
            store(lanes, 2, up)
            store(lanes, 3, down)
            for part in range(4):
                scores[s, part] = lanes[part, 0]
