"""How far the set sums are from the floor of three additions for each member and draw."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from benchmarks.timing import median_seconds
from setfdr.stats.calibrated import kernels
from setfdr.stats.calibrated.dealing import empty_hands
from setfdr.stats.calibrated.lanes import LANES, load, store

_REPEATS = 50


@njit
def _only_additions(hands, count):
    """Twelve independent chains in registers, with no load: all that the adders can do."""
    step = load(hands, 12)
    a, b, c, d = load(hands, 0), load(hands, 1), load(hands, 2), load(hands, 3)
    e, f, g, h = load(hands, 4), load(hands, 5), load(hands, 6), load(hands, 7)
    i, j, k, m = load(hands, 8), load(hands, 9), load(hands, 10), load(hands, 11)
    for _ in range(count // 12):
        a, b, c, d, e, f = a + step, b + step, c + step, d + step, e + step, f + step
        g, h, i, j, k, m = g + step, h + step, i + step, j + step, k + step, m + step
    store(hands, 13, a + b + c + d + e + f + g + h + i + j + k + m)


def _kernel(n_genes: int, sizes: np.ndarray) -> Callable[[], None]:
    rng = np.random.default_rng(0)
    hands = empty_hands(n_genes)
    hands[:] = rng.normal(size=hands.shape)
    starts = np.r_[0, np.cumsum(sizes)]
    members = np.concatenate(
        [np.sort(rng.choice(n_genes, size, replace=False)) for size in sizes]
    ).astype(np.uint32)
    yardsticks = np.zeros(len(sizes), dtype=kernels.YARDSTICK)
    yardsticks["inverse_sd"], yardsticks["skew"] = sizes[:, None] ** -0.5, 1
    tally, no_scores = np.zeros(kernels.SCORE_CELLS, np.int64), np.empty((0, 4), np.float32)

    def kernel() -> None:
        for _ in range(_REPEATS):
            kernels.tally_scores(hands, starts, members, yardsticks, tally, no_scores)

    return kernel


def picoseconds(n_genes: int, sizes: np.ndarray) -> tuple[float, float]:
    """For each member and draw on one core: the floor, and the kernel with its normal scores."""
    scratch, steps = empty_hands(14), _REPEATS * int(sizes.sum())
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
