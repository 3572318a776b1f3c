"""From null draws to p-values: a pilot, then scores pooled over each collection."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated import kernels
from setfdr.stats.calibrated.dealing import empty_hands
from setfdr.stats.calibrated.draws import BLOCK, NullDraws, Stage
from setfdr.stats.calibrated.yardsticks import Yardsticks, fit_yardsticks, widened
from setfdr.stats.membership import Membership
from setfdr.stats.workers import Workers

_PILOT_DRAWS = 2048
_NULL_DRAWS = 4096
_NULL_SCORES = 10_000  # so that a lone set still resolves p = 1e-4
_KNOWN_EXACTLY = 1e6  # the dimensions of a null that is not estimated from samples
_NO_SCORES = np.empty((0, 4), dtype=np.float32)


@dataclass(frozen=True)
class SetTests:
    """The outcome for one collection, with one value for each set."""

    score: Floats
    up: Floats
    """The normal score of the evidence that the set is higher: its mean or its upper tail."""
    down: Floats
    p: Floats
    n_draws: int


@dataclass(frozen=True)
class _Collection:
    """A collection as the kernels take it, and its share of the draws."""

    starts: Ints
    members: Ints
    pilot_blocks: int
    null_blocks: int

    @classmethod
    def of(cls, sets: Membership, n_draws: int | None) -> "_Collection":
        if n_draws is None:
            pilot, null = _PILOT_DRAWS, max(_NULL_DRAWS, ceil(_NULL_SCORES / sets.n_sets))
        else:
            pilot = BLOCK * ceil(min(_PILOT_DRAWS, n_draws / 3) / BLOCK)
            null = max(n_draws - pilot, 1)
        starts, members = sets.starts.astype(np.int64), sets.members.astype(np.uint32)
        return cls(starts, members, pilot // BLOCK, ceil(null / BLOCK))


def calibrated_tests(
    draws: NullDraws,
    collections: Sequence[Membership],
    *,
    correlation: float,
    n_draws: int | None,
    workers: Workers,
    advance: Callable[[float], None],
) -> list[SetTests]:
    """Test each set against the null hypothesis (6.2).

    All collections share one stream of draws, yet each gets the result that it would get alone.
    Without contrasts, genes in a set are assumed to have this `correlation`. `advance` is told
    of each fraction of the work as it is done.
    """
    u, contrasts = draws.u, draws.contrasts
    plans = [_Collection.of(sets, n_draws) for sets in collections]
    n_blocks = plans[0].pilot_blocks + max(plan.null_blocks for plan in plans)

    moments = _pilot_moments(draws, plans, workers, lambda: advance(1 / n_blocks))
    dimensions = _KNOWN_EXACTLY if contrasts is None else contrasts.dimensions
    yardsticks = [
        fit_yardsticks(pilot, sets.sizes, dimensions)
        for pilot, sets in zip(moments, collections, strict=True)
    ]
    tallies = _null_tallies(draws, plans, yardsticks, workers, lambda: advance(1 / n_blocks))

    outcomes = []
    for plan, yardstick, tally in zip(plans, yardsticks, tallies, strict=True):
        if contrasts is None:
            yardstick = widened(yardstick, np.diff(plan.starts), u, correlation)
        outcomes.append(_compare(u, plan, yardstick, tally, reverse=draws.reverse))
    return outcomes


def _pilot_moments(
    draws: NullDraws, plans: list[_Collection], workers: Workers, tick: Callable[[], None]
) -> list[Floats]:
    def zeros() -> list[Floats]:
        return [np.zeros((len(plan.starts) - 1, 3, 3)) for plan in plans]

    def run_block(block: int) -> list[Floats]:
        powers = zeros()
        for hands in draws.hands(Stage.PILOT, block):
            for plan, sums in zip(plans, powers, strict=True):
                kernels.add_powers(hands, plan.starts, plan.members, sums)
        return powers

    moments, n_blocks = zeros(), plans[0].pilot_blocks
    for powers in workers.map(run_block, range(n_blocks)):
        for moment, sums in zip(moments, powers, strict=True):
            moment += sums / (n_blocks * BLOCK)
        tick()
    return moments


def _null_tallies(
    draws: NullDraws,
    plans: list[_Collection],
    yardsticks: list[Yardsticks],
    workers: Workers,
    tick: Callable[[], None],
) -> Ints:
    def run_block(block: int) -> Ints:
        tallies = np.zeros((len(plans), kernels.SCORE_CELLS), dtype=np.int64)
        for hands in draws.hands(Stage.NULL, block):
            for plan, yardstick, tally in zip(plans, yardsticks, tallies, strict=True):
                if block < plan.null_blocks:
                    kernels.tally_scores(
                        hands, plan.starts, plan.members, yardstick, tally, _NO_SCORES
                    )
        return tallies

    total = np.zeros((len(plans), kernels.SCORE_CELLS), dtype=np.int64)
    for tallies in workers.map(run_block, range(max(plan.null_blocks for plan in plans))):
        total += tallies
        tick()
    return total


def _compare(
    u: Floats, plan: _Collection, yardsticks: Yardsticks, tally: Ints, *, reverse: bool
) -> SetTests:
    """Score the observed values with the kernel that scored the draws, and look them up."""
    hands = empty_hands(len(u))
    hands[:] = u[:, None]
    scores = np.empty((len(yardsticks), 4), dtype=np.float32)
    kernels.tally_scores(hands, plan.starts, plan.members, yardsticks, np.zeros_like(tally), scores)
    score, shift, upper, lower = scores.astype(np.float64).T

    cell = np.minimum(score * kernels.CELLS_PER_SCORE, kernels.SCORE_CELLS - 1).astype(int)
    at_least = np.cumsum(tally[::-1])[::-1]
    p = (1 + at_least[cell]) / (1 + at_least[0])
    up, down = np.maximum(shift, upper), np.maximum(-shift, lower)
    if reverse:
        up, down = down, up
    return SetTests(score, up, down, p, (plan.pilot_blocks + plan.null_blocks) * BLOCK)
