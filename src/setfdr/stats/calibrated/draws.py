"""The stream of null draws: step 3 of section 3 in docs/method.md."""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.assumed import KNOWN_EXACTLY
from setfdr.stats.calibrated.compiled import compiled
from setfdr.stats.calibrated.contrasts import NullContrasts
from setfdr.stats.calibrated.lanes import LANES
from setfdr.stats.calibrated.reference import standardised
from setfdr.stats.strata import Strata
from setfdr.stats.workers import Workers

BLOCK = 8 * LANES
"""Draws in one task. Each block has its own seed, so threads can take blocks in any order."""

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
    """Each draw is √(1 − w) of a null contrast and √w of independent noise, for every gene."""

    def __init__(
        self,
        z: Floats,
        strata: Strata,
        contrasts: NullContrasts | None,
        seed: int,
        workers: Workers,
        signed: bool = True,
    ) -> None:
        """Unless `signed`, only a large z is evidence."""
        self.strata, self.contrasts, self._seed = strata, contrasts, seed
        # Working in one orientation makes a reversed comparison give the very same p. It must be
        # that of the contrasts: with unequal groups, a set's two tails have different nulls.
        lowest_leads = signed and bool(z[np.argmax(np.abs(z))] < 0)
        self.signed, self.reverse = signed, contrasts.reverse if contrasts else lowest_leads
        self.u, unit = standardised(-z if self.reverse else z, strata)
        self.signal_share = self._signal_share(
            float(strata.variance_within(self.u * unit)), workers
        )
        self._genes = strata.centred(contrasts.genes) if contrasts and contrasts.signed else None
        # A draw reads its noise from a random place in one pool: far cheaper than fresh numbers.
        self._noise = np.zeros(_NOISE_STARTS + len(z), dtype=np.float32)
        if self.signal_share > 0:
            self._rng(Stage.NOISE, 0).standard_normal(dtype=np.float32, out=self._noise)
            self._noise *= np.sqrt(self.signal_share)

    @property
    def dimensions(self) -> float:
        """The degrees of freedom of a variance over the draws, by Satterthwaite's rule."""
        if self.contrasts is None:
            return KNOWN_EXACTLY
        return min(self.contrasts.dimensions / (1 - self.signal_share) ** 2, KNOWN_EXACTLY)

    def block(self, stage: Stage, number: int) -> Iterator[Floats]:
        """The draws of one block, LANES rows at a time, in an array that is reused."""
        rng = self._rng(stage, number)
        draws = np.zeros((_DRAWS_PER_PRODUCT, len(self.u)), dtype=np.float32)
        weights = np.zeros(len(draws), dtype=np.float32)
        for _ in range(BLOCK // _DRAWS_PER_PRODUCT):
            if self.contrasts is not None:
                drawn = self.contrasts.draw(rng, len(draws))
                if self._genes is None:
                    draws[:] = self.strata.centred(self.contrasts.z(drawn))
                else:
                    np.matmul(drawn[:, 0], self._genes, out=draws)
                sd = np.sqrt((draws[:, None, :] @ draws[:, :, None]).ravel() / draws.shape[1])
                weights[:] = np.sqrt(1 - self.signal_share) / np.maximum(sd, 1e-15)
            _mix(draws, weights, self._noise, rng.integers(_NOISE_STARTS, size=len(draws)))
            yield from np.split(draws, _DRAWS_PER_PRODUCT // LANES)

    def _signal_share(self, variance: float, workers: Workers) -> float:
        """w: the share of the variance of z that goes beyond what a null contrast gives.

        What the cut takes from the sums must not count. A few huge effects would push w to 1,
        and the draws would lose the correlation of all other genes.
        """
        contrasts = self.contrasts
        if contrasts is None:
            return 1.0

        def variances(some: Floats) -> Floats:
            return self.strata.variance_within(contrasts.z(some))

        chosen = contrasts.spread_evenly(self._rng(Stage.SPREAD, 0), _SPREAD_DRAWS)
        by_chance = list(workers.map(variances, np.split(chosen, _SPREAD_DRAWS // LANES)))
        null = max(float(np.quantile(by_chance, _SPREAD_QUANTILE, method="hazen")), 1e-6)
        return 1 - null / variance if variance > null else 0.0

    def _rng(self, stage: Stage, block: int) -> np.random.Generator:
        return np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=(stage, block)))


@compiled
def _mix(draws: Floats, weights: Floats, noise: Floats, noise_starts: Ints) -> None:
    for row in range(len(draws)):
        draw, start = draws[row], noise_starts[row]
        np.multiply(draw, weights[row], draw)
        np.add(draw, noise[start : start + len(draw)], draw)
