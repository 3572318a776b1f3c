"""`reference.set_test` for several collections at once, compiled and on several threads."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil
from typing import Any

import numba
import numpy as np

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated import kernels, reference
from setfdr.stats.calibrated.assumed import widened
from setfdr.stats.calibrated.draws import BLOCK, NullDraws, Stage
from setfdr.stats.calibrated.matching import QuantileMatcher, empty_lanes
from setfdr.stats.calibrated.reference import SCORE_CELLS, NullMoments, SetTests
from setfdr.stats.membership import Membership
from setfdr.stats.workers import Workers

_PILOT_DRAWS = 2048
_NULL_DRAWS = 3072
_NULL_SCORES = 10_000  # so that a lone set has enough of them to fit a tail


@dataclass(frozen=True)
class _Collection:
    """A collection, also as the kernels take it, and its share of the draws."""

    sets: Membership
    starts: Ints
    members: Ints
    blocks: dict[Stage, int]
    for_observed: Callable[[NullMoments], NullMoments]


def draws_for(sets: Membership, n_draws: int | None) -> tuple[int, int]:
    """The number of pilot draws, and of further ones, when `n_draws` are asked for in all."""
    if n_draws is None:
        pilot, null = _PILOT_DRAWS, max(_NULL_DRAWS, _NULL_SCORES / sets.n_sets)
    else:
        pilot = BLOCK * ceil(min(_PILOT_DRAWS, n_draws / 3) / BLOCK)
        null = max(n_draws - pilot, 1)
    return pilot, BLOCK * ceil(null / BLOCK)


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
    Genes in a set are assumed to have this `correlation` beyond that of the draws. `advance` is
    told of each fraction of the work as it is done.
    """

    def planned(sets: Membership) -> _Collection:
        pilot, null = draws_for(sets, n_draws)
        return _Collection(
            sets,
            sets.starts.astype(np.int64),
            sets.members.astype(np.uint32),
            {Stage.PILOT: pilot // BLOCK, Stage.NULL: null // BLOCK},
            partial(widened, sizes=sets.sizes, u=draws.u, correlation=correlation),
        )

    plans = list(map(planned, collections))
    if numba.config.DISABLE_JIT:
        tests = [_in_numpy(draws, plan) for plan in plans]
        advance(1)
    else:
        tests = _CompiledRun(draws, plans, workers, advance).tests()
    return [each._replace(up=each.down, down=each.up) if draws.reverse else each for each in tests]


def _in_numpy(draws: NullDraws, plan: _Collection) -> SetTests:
    def stream(stage: Stage) -> Iterator[Floats]:
        for number in range(plan.blocks[stage]):
            yield from draws.block(stage, number)

    pilot, null = stream(Stage.PILOT), stream(Stage.NULL)
    return reference.set_test(
        draws.u,
        draws.strata,
        plan.sets,
        pilot,
        null,
        draws.dimensions,
        draws.signed,
        plan.for_observed,
    )


class _CompiledRun:
    def __init__(
        self,
        draws: NullDraws,
        plans: list[_Collection],
        workers: Workers,
        advance: Callable[[float], None],
    ) -> None:
        self._draws, self._plans, self._workers, self._advance = draws, plans, workers, advance
        self._matcher = QuantileMatcher(draws.u, draws.strata)
        self._blocks = {stage: max(p.blocks[stage] for p in plans) for stage in plans[0].blocks}

    def tests(self) -> list[SetTests]:
        draws, plans = self._draws, self._plans
        powers = self._totals(
            Stage.PILOT, kernels.add_powers, [()] * len(plans), lambda n: [np.zeros((2, n, 3))]
        )
        evidence, records = [], []
        for plan, (sums,) in zip(plans, powers, strict=True):
            mean, square = sums / (plan.blocks[Stage.PILOT] * BLOCK)
            null = reference.null_moments(
                mean,
                square - mean**2,
                draws.u,
                draws.strata,
                plan.sets,
                draws.dimensions,
                draws.signed,
            )
            observed = reference.set_sums(draws.u, plan.sets)
            evidence.append(reference.normal_scores(observed, plan.for_observed(null)))
            records.append((kernels.packed(null, reference.score_of(*evidence[-1])),))
        counts = self._totals(
            Stage.NULL,
            kernels.count_scores,
            records,
            lambda n: [np.zeros(SCORE_CELLS, np.int64), np.zeros(n, np.int64)],
        )
        return [reference.outcome(*a, *b) for a, b in zip(evidence, counts, strict=True)]

    def _totals(
        self,
        stage: Stage,
        kernel: Callable[..., None],
        inputs: Sequence[tuple[Any, ...]],
        zeros: Callable[[int], list[Any]],
    ) -> list[list[Any]]:
        """For each collection, the arrays that `kernel` adds to, after all draws of the stage."""

        def run_block(number: int) -> list[list[Any]]:
            lanes = empty_lanes(len(self._draws.u))
            parts = [zeros(plan.sets.n_sets) for plan in self._plans]
            for some in self._draws.block(stage, number):
                self._matcher.fill(lanes, some)
                for plan, given, part in zip(self._plans, inputs, parts, strict=True):
                    if number < plan.blocks[stage]:
                        kernel(lanes, plan.starts, plan.members, *given, *part)
            return parts

        totals = [zeros(plan.sets.n_sets) for plan in self._plans]
        for parts in self._workers.map(run_block, range(self._blocks[stage])):
            for total, part in zip(totals, parts, strict=True):
                for whole, added in zip(total, part, strict=True):
                    whole += added
            self._advance(1 / sum(self._blocks.values()))
        return totals
