"""`reference.set_sums` and `normal_scores`, compiled. They take genes × LANES draws at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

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
from setfdr.stats.calibrated.reference import CELLS_PER_SCORE, ROUNDING, SCORE_CELLS, NullMoments


def packed(null: NullMoments, observed: Floats) -> NDArray[Any]:
    """One record for each set: its moments, and the null score that counts as reaching its own."""
    fields = {**null._asdict(), "to_reach": observed - ROUNDING}
    layout = [(name, np.float32, values.shape[1:]) for name, values in fields.items()]
    records = np.empty(len(observed), dtype=layout)
    for name, values in fields.items():
        records[name] = values
    return records


@compiled
def _three_sums(lanes: Floats, members: Ints) -> Any:
    zero, one, minus_one = splat(0.0), splat(1.0), splat(-1.0)
    total = upper = lower = zero
    for gene in members:
        u = load(lanes, gene)
        above, below = maximum(u - one, zero), maximum(minus_one - u, zero)
        total, upper, lower = total + u, upper + above * above, lower + below * below
    return total, upper, lower


@compiled
def _log1p(y: Any) -> Any:
    """Three square roots bring 1 + y near 1, where two terms of the series of atanh suffice."""
    one = splat(1.0)
    for _ in range(3):
        y = y / (one + sqrt(one + y))
    s = y / (y + splat(2.0))
    return s * (splat(16.0) + s * s * splat(16 / 3))


@compiled
def _tail_score(total: Any, mean: float, sd: float, skew: float) -> Any:
    cube = maximum(splat(1.0) + (total - splat(mean)) * splat(skew / (2 * sd)), splat(1e-12))
    root = rough_cbrt(cube)
    for _ in range(2):
        root = (root + root + cube / (root * root)) * splat(1 / 3)
    return splat(6 / skew) * (root - splat(1.0)) + splat(skew / 6)


@compiled
def _score(lanes: Floats, members: Ints, null: Any) -> Any:
    total, upper, lower = _three_sums(lanes, members)
    mean, zero = null.mean, splat(0.0)
    x = total - splat(mean[0])
    squares = splat(null.prior_ss) + maximum(splat(null.own_ss) - x * x, zero)
    below = (splat(min(mean[0], 0)) - total) * splat(null.signed)
    outside = maximum(maximum(total - splat(max(mean[0], 0)), below), zero)
    shift = sqrt(splat(null.df - 0.5) * _log1p(outside * outside / squares))
    up = _tail_score(upper, mean[1], null.tail_sd[0], null.tail_skew[0])
    down = _tail_score(lower, mean[2], null.tail_sd[1], null.tail_skew[1])
    return maximum(shift, maximum(up, down * splat(null.signed)))


@compiled
def add_powers(lanes: Floats, starts: Ints, members: Ints, powers: Floats) -> None:
    """Add each of the three sums, and its square, to `powers` (2 × sets × 3)."""
    sums = np.empty((3, LANES), dtype=np.float32)
    for s in range(len(starts) - 1):
        total, upper, lower = _three_sums(lanes, members[starts[s] : starts[s + 1]])
        store(sums, 0, total)
        store(sums, 1, upper)
        store(sums, 2, lower)
        for kind in range(3):
            first = second = 0.0
            for lane in range(LANES):
                value = np.float64(sums[kind, lane])
                first += value
                second += value * value
            powers[0, s, kind] += first
            powers[1, s, kind] += second


@compiled
def count_scores(
    lanes: Floats, starts: Ints, members: Ints, records: Any, histogram: Ints, n_reached: Ints
) -> None:
    """Count every null score into `histogram`, and into `n_reached` if it reaches its set's."""
    scores = np.empty((2, LANES), dtype=np.float32)
    for s in range(len(starts) - 1):
        score = _score(lanes, members[starts[s] : starts[s + 1]], records[s])
        store(scores, 0, score)
        store(scores, 1, minimum(score * splat(CELLS_PER_SCORE), splat(SCORE_CELLS - 1)))
        to_reach, reached = records[s].to_reach, 0
        for lane in range(LANES):
            reached += scores[0, lane] >= to_reach
        n_reached[s] += reached
        for lane in range(LANES):
            histogram[np.uint32(scores[1, lane])] += 1
