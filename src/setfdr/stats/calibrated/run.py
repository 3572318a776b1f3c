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
from setfdr.stats.calibrated.assumed import AssumedCorrelation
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
    for_observed: Callable[[Floats, NullMoments], tuple[Floats, Floats]]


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
    assumed: AssumedCorrelation | None,
    n_draws: int | None,
    workers: Workers,
    advance: Callable[[float], None],
) -> list[SetTests]:
    """Test each set against the null hypothesis (6.2).

    All collections share one stream of draws, yet each gets the result that it would get alone.
    `assumed` is for draws that are not those of the observed samples. `advance` is
    told of each fraction of the work as it is done.
    """
    plans = [
        _planned(sets, n_draws, partial(assumed.normal_scores, sets=sets, u=draws.u))
        if assumed
        else _planned(sets, n_draws)
        for sets in collections
    ]
    if numba.config.DISABLE_JIT:
        tests = [_in_numpy(draws, plan) for plan in plans]
        advance(1)
    else:
        tests = _CompiledRun(draws, plans, workers, advance).tests()
    return [each._replace(up=each.down, down=each.up) if draws.reverse else each for each in tests]


def null_variances(
    draws: NullDraws, collections: Sequence[Membership], n_draws: int | None, workers: Workers
) -> list[Floats]:
    """Of each set's sum of u, in the pilot draws."""
    plans = [_planned(sets, n_draws) for sets in collections]
    if not numba.config.DISABLE_JIT:
        moments = _CompiledRun(draws, plans, workers, lambda _: None).pilot_moments()
    else:
        moments = [
            reference.pilot_moments(
                draws.u, draws.strata, plan.sets, _stream(draws, plan, Stage.PILOT)
            )
            for plan in plans
        ]
    return [variance[:, 0] for _, variance in moments]


def _planned(
    sets: Membership,
    n_draws: int | None,
    for_observed: Callable[[Floats, NullMoments], tuple[Floats, Floats]] = reference.normal_scores,
) -> _Collection:
    pilot, null = draws_for(sets, n_draws)
    blocks = {Stage.PILOT: pilot // BLOCK, Stage.NULL: null // BLOCK}
    starts, members = sets.starts.astype(np.int64), sets.mirrored.members.astype(np.uint32)
    return _Collection(sets, starts, members, blocks, for_observed)


def _stream(draws: NullDraws, plan: _Collection, stage: Stage) -> Iterator[Floats]:
    for number in range(plan.blocks[stage]):
        yield from draws.block(stage, number)


def _in_numpy(draws: NullDraws, plan: _Collection) -> SetTests:
    pilot, null = (_stream(draws, plan, stage) for stage in (Stage.PILOT, Stage.NULL))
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

    def pilot_moments(self) -> list[tuple[Floats, Floats]]:
        plans = self._plans
        powers = self._totals(
            Stage.PILOT, kernels.add_powers, [()] * len(plans), lambda n: [np.zeros((2, n, 3))]
        )
        means = (
            sums / (p.blocks[Stage.PILOT] * BLOCK) for p, (sums,) in zip(plans, powers, strict=True)
        )
        return [(mean, square - mean**2) for mean, square in means]

    def tests(self) -> list[SetTests]:
        draws, plans = self._draws, self._plans
        evidence, records = [], []
        for plan, moments in zip(plans, self.pilot_moments(), strict=True):
            null = reference.null_moments(
                *moments, draws.u, draws.strata, plan.sets, draws.dimensions, draws.signed
            )
            observed = reference.set_sums(draws.u, plan.sets)
            evidence.append(plan.for_observed(observed, null))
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
            n_genes = len(self._draws.u)
            lanes = empty_lanes(max(plan.sets.mirrored.n_cases for plan in self._plans))
            parts = [zeros(plan.sets.n_sets) for plan in self._plans]
            for some in self._draws.block(stage, number):
                self._matcher.fill(lanes, some)
                if len(lanes) > n_genes:
                    np.negative(lanes[:n_genes], out=lanes[n_genes:])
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
