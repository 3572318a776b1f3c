"""How far the set sums are from the floor of three additions for each member and draw."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from benchmarks.timing import median_seconds
from setfdr.stats.calibrated import kernels
from setfdr.stats.calibrated.lanes import LANES, load, store
from setfdr.stats.calibrated.matching import empty_lanes
from setfdr.stats.calibrated.reference import SCORE_CELLS, NullMoments

_REPEATS = 50


@njit
def _only_additions(lanes, count):
    """Twelve independent chains in registers, with no load: all that the adders can do."""
    step = load(lanes, 12)
    a, b, c, d = load(lanes, 0), load(lanes, 1), load(lanes, 2), load(lanes, 3)
    e, f, g, h = load(lanes, 4), load(lanes, 5), load(lanes, 6), load(lanes, 7)
    i, j, k, m = load(lanes, 8), load(lanes, 9), load(lanes, 10), load(lanes, 11)
    for _ in range(count // 12):
        a, b, c, d, e, f = a + step, b + step, c + step, d + step, e + step, f + step
        g, h, i, j, k, m = g + step, h + step, i + step, j + step, k + step, m + step
    store(lanes, 13, a + b + c + d + e + f + g + h + i + j + k + m)


def _kernel(n_genes: int, sizes: np.ndarray) -> Callable[[], None]:
    rng = np.random.default_rng(0)
    lanes = empty_lanes(n_genes)
    lanes[:] = rng.normal(size=lanes.shape)
    starts = np.r_[0, np.cumsum(sizes)]
    members = np.concatenate(
        [np.sort(rng.choice(n_genes, size, replace=False)) for size in sizes]
    ).astype(np.uint32)
    ones = np.ones((len(sizes), 3))
    tail_sd = np.sqrt(sizes)[:, None] * ones[:, 1:]
    null = NullMoments(
        0 * ones, 10.0 * sizes, 50.0 * sizes, 60 * ones[:, 0], tail_sd, ones[:, 1:], ones[:, 0]
    )
    records = kernels.packed(null, 2 * ones[:, 0])
    histogram, n_reached = np.zeros(SCORE_CELLS, np.int64), np.zeros(len(sizes), np.int64)

    def kernel() -> None:
        for _ in range(_REPEATS):
            kernels.count_scores(lanes, starts, members, records, histogram, n_reached)

    return kernel


def picoseconds(n_genes: int, sizes: np.ndarray) -> tuple[float, float]:
    """For each member and draw on one core: the floor, and the kernel with its normal scores."""
    scratch, steps = empty_lanes(14), _REPEATS * int(sizes.sum())
    scratch[:] = 1
    times = median_seconds(lambda: _only_additions(scratch, 3 * steps), _kernel(n_genes, sizes))
    floor, actual = np.array(times) / (steps * LANES) * 1e12
    return floor, actual


def two_thread_ceiling(n_genes: int) -> float:
    """The speed-up of two kernels that share nothing. Two virtual cores may give well under 2."""
    calls = [_kernel(n_genes, np.full(10_000, 80)) for _ in range(2)]
    with ThreadPoolExecutor(2) as pool:
        in_turn, together = median_seconds(
            lambda: [call() for call in calls],
            lambda: list(pool.map(lambda call: call(), calls)),
            rounds=15,
        )
    return in_turn / together
