"""The slope statistic of each set and the fdr_A of each member, a chunk of sets at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from setfdr.enrichment.gene_statistics import GeneStatistics
from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.classes import WithinClassModel
from setfdr.stats.membership import Membership
from setfdr.stats.slope import SlopeModel
from setfdr.stats.workers import Workers

_SETS_PER_TASK = 512


@dataclass(frozen=True)
class SetFits:
    by_set: dict[str, Floats]
    members: Ints
    """As in the `Membership`, but each set's members are in order of fdr_A."""
    fdr_A: Floats
    fdr_A_log_sd: Floats
    signs: Ints


class SetModels:
    def __init__(
        self, statistics: GeneStatistics, within_class: WithinClassModel, signed_sets: bool
    ) -> None:
        self._statistics, z = statistics, statistics.z
        known = np.isfinite(statistics.effect)
        average = statistics.effect[known].mean() if known.any() else 0
        self._effects = np.where(known, statistics.effect - average, 0)
        self._z, self._within_class, self._known = z, within_class, known.astype(float)
        self._slope = SlopeModel(np.r_[z, 2 * np.median(z) - z] if signed_sets else z)
        self._rank_of_size = np.argsort(statistics.order)

    def fit(self, sets: Membership, workers: Workers) -> SetFits:
        chunks = (
            sets.part(slice(first, first + _SETS_PER_TASK))
            for first in range(0, sets.n_sets, _SETS_PER_TASK)
        )
        parts = list(workers.map(self._fit_chunk, chunks, holds_gil=True))
        return SetFits(
            {
                name: np.concatenate([part.by_set[name] for part in parts])
                for name in parts[0].by_set
            },
            np.concatenate([part.members for part in parts]),
            np.concatenate([part.fdr_A for part in parts]),
            np.concatenate([part.fdr_A_log_sd for part in parts]),
            np.concatenate([part.signs for part in parts]),
        )

    def _fit_chunk(self, sets: Membership) -> SetFits:
        residuals, n_known = self._statistics.residuals, sets.sums(self._known)
        assumed = self._statistics.assumed
        by_set: dict[str, Any] = {
            "mean_z": sets.signed_sums(self._z) / sets.sizes,
            **self._slope.fit(sets.mirrored),
            "effect": sets.signed_sums(self._effects) / np.where(n_known > 0, n_known, np.nan),
            "correlation": (
                assumed.of_sets(sets)[0]
                if assumed
                else residuals and residuals.mean_correlation(sets)
            ),
        }
        members = self._within_class.fit(sets.mirrored)
        order = self._by_set_and_fdr(sets, members.fdr_A)
        signs = np.ones(len(order), np.int8) if sets.signs is None else sets.signs[order]
        return SetFits(
            by_set, sets.members[order], members.fdr_A[order], members.log_sd[order], signs
        )

    def _by_set_and_fdr(self, sets: Membership, fdr_A: Floats) -> Ints:
        """Ties, as at 1, go by |z|. Two sorts of one key each are far quicker than a lexsort."""
        distinct, rank_of_fdr = np.unique(fdr_A, return_inverse=True)
        by_fdr = sets.owners * len(distinct) + rank_of_fdr
        return np.argsort(by_fdr * sets.n_cases + self._rank_of_size[sets.members])
