"""The stream of null draws: the observed values, dealt out again and again."""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from setfdr.stats.arrays import Floats, centre_and_unit
from setfdr.stats.calibrated.contrasts import NullContrasts
from setfdr.stats.calibrated.dealing import deal, empty_hands
from setfdr.stats.calibrated.lanes import LANES
from setfdr.stats.workers import Workers

BLOCK = 8 * LANES
"""Draws in one task. Each block has its own seed, so threads can take blocks in any order."""

_LARGEST_U = 5.0  # or one wild gene would swamp the null of every set that it is dealt to
_DRAWS_PER_PRODUCT = 2 * LANES
_SPREAD_DRAWS = 128
_SPREAD_QUANTILE = 0.95
_NOISE_STARTS = 2**17


class Stage(IntEnum):
    """Each use of random numbers has a stream of its own."""

    SPREAD = 0
    NOISE = 1
    PILOT = 2
    NULL = 3


class NullDraws:
    """Each draw mixes a null contrast with independent noise, and deals `u` out in its order."""

    def __init__(
        self, z: Floats, contrasts: NullContrasts | None, seed: int, workers: Workers
    ) -> None:
        self.contrasts, self._seed = contrasts, seed
        # Working in one orientation makes a reversed comparison give the very same p. It must be
        # that of the contrasts: with unequal groups, a set's two tails have different nulls.
        self.reverse = bool(z[np.argmax(np.abs(z))] < 0) if contrasts is None else contrasts.reverse
        z = -z if self.reverse else z
        centre, unit = centre_and_unit(z)
        self.u = u = np.clip((z - centre) / unit, -_LARGEST_U, _LARGEST_U)
        self._ascending = np.sort(u).astype(np.float32)
        self.signal_share = self._signal_share(float(u.var()) * unit**2, workers)
        # A draw reads its noise from a random place in one pool: far cheaper than fresh numbers.
        self._noise = np.zeros(_NOISE_STARTS + len(u), dtype=np.float32)
        if self.signal_share > 0:
            self._rng(Stage.NOISE, 0).standard_normal(dtype=np.float32, out=self._noise)
            self._noise *= np.sqrt(self.signal_share)

    def hands(self, stage: Stage, block: int) -> Iterator[Floats]:
        """The draws of one block, LANES at a time, in a genes × LANES array that is reused."""
        rng = self._rng(stage, block)
        hands = empty_hands(len(self._ascending))
        draws = np.zeros((_DRAWS_PER_PRODUCT, len(self._ascending)), dtype=np.float32)
        for _ in range(BLOCK // _DRAWS_PER_PRODUCT):
            if self.contrasts is not None:
                np.matmul(self.contrasts.draw(rng, len(draws)), self.contrasts.genes, out=draws)
            sd = np.sqrt((draws[:, None, :] @ draws[:, :, None]).ravel() / draws.shape[1])
            weights = (np.sqrt(1 - self.signal_share) / np.maximum(sd, 1e-15)).astype(np.float32)
            starts = rng.integers(_NOISE_STARTS, size=len(draws))
            for first in range(0, len(draws), LANES):
                part = slice(first, first + LANES)
                deal(draws[part], weights[part], self._noise, starts[part], self._ascending, hands)
                yield hands

    def _signal_share(self, variance: float, workers: Workers) -> float:
        """w: the share of the variance of z that goes beyond what a null contrast gives.

        What the cut takes from the sums must not count. A few huge effects would push w to 1,
        and the draws would lose the correlation of all other genes.
        """
        contrasts = self.contrasts
        if contrasts is None:
            return 1.0
        chosen = contrasts.spread_evenly(self._rng(Stage.SPREAD, 0), _SPREAD_DRAWS)
        variances = workers.map(contrasts.z_variances, np.split(chosen, _SPREAD_DRAWS // LANES))
        null = np.quantile(list(variances), _SPREAD_QUANTILE, method="hazen")
        return float(1 - null / variance) if variance > null else 0.0

    def _rng(self, stage: Stage, block: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=(stage, block)))
