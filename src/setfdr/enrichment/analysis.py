"""From each comparison's evidence to its tables: the step that every entry point shares."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.enrichment import tables
from setfdr.enrichment.evidence import Evidence
from setfdr.enrichment.findings import TABLES, Findings
from setfdr.enrichment.set_fits import SetFits, SetModels
from setfdr.enrichment.settings import Settings, thread_count
from setfdr.expression.comparisons import Comparison
from setfdr.expression.study import LeftOut
from setfdr.progress import progress_bar
from setfdr.sets.collection import GeneSets, provenance
from setfdr.sets.matching import MatchedSets, match_sets, require_testable
from setfdr.stats.arrays import robust_centre_and_scale
from setfdr.stats.classes import WithinClassModel
from setfdr.stats.local import local_fdr
from setfdr.stats.workers import Workers, workers
from setfdr.text.names import Names


class Analysis:
    """Takes comparisons one at a time, so that only their tables pile up in memory."""

    def __init__(
        self,
        collections: Sequence[GeneSets],
        settings: Settings,
        workers: Workers,
        advance: Callable[[float], None],
    ) -> None:
        self._collections, self._settings, self._workers, self._advance = (
            collections,
            settings,
            workers,
            advance,
        )
        self._tables: dict[str, list[pd.DataFrame]] = {name: [] for name in TABLES}
        self._records: list[dict[str, Any]] = []
        self._last_match: tuple[Names | None, list[MatchedSets]] = (None, [])

    def add(self, evidence: Evidence) -> None:
        from setfdr.stats.calibrated.draws import NullDraws  # loads numba
        from setfdr.stats.calibrated.run import calibrated_tests

        settings = self._settings
        prepare = partial(NullDraws, evidence.z, evidence.contrasts, settings.rng, self._workers)
        with self._workers.aside(prepare) as prepared:
            matched = self._matched(evidence)
            within_class, null_record = self._within_class_model(evidence)
            draws = prepared()
        testable = [sets for sets in matched if not sets.problem]
        memberships = [sets.membership for sets in testable]

        def fit_sets() -> list[SetFits]:
            models = SetModels(evidence.z, within_class)
            return [models.fit(sets, self._workers) for sets in memberships]

        with self._workers.aside(fit_sets) as fits:
            tests = calibrated_tests(
                draws,
                memberships,
                correlation=evidence.correlation,
                n_draws=settings.n_draws,
                workers=self._workers,
                advance=self._advance,
            )
            tested = list(map(tables.TestedSets, testable, tests, fits()))
        genes = evidence.genes.copy()
        for sets in testable:
            genes[list(sets.renamed)] = list(sets.renamed.values())

        made = (
            *tables.set_and_gene_tables(evidence, genes, within_class.fdr, tested, settings.level),
            tables.score_table(evidence, genes, within_class.fdr),
            tables.skipped_table(evidence.comparison, evidence.left_out, matched),
        )
        for name, table in zip(TABLES, made, strict=True):
            self._tables[name].append(table)
        self._records.append(
            {
                **evidence.comparison._asdict(),
                "n_genes": len(genes),
                **evidence.record,
                "null": null_record,
                "draws": "independent" if evidence.contrasts is None else evidence.contrasts.scheme,
                "signal_share": draws.signal_share,
                "n_draws": {each.matched.collection: each.tests.n_draws for each in tested},
            }
        )

    def skip(self, comparison: Comparison, reason: str) -> None:
        left_out = [LeftOut("comparison", str(comparison), reason)]
        self._tables["skipped"].append(tables.skipped_table(comparison, left_out))

    def findings(self, choices: dict[str, Any]) -> Findings:
        """The notices are for the caller to fill in, which began to gather them before reading."""
        params = {
            "setfdr": version("setfdr"),
            **choices,
            **self._settings.recorded(),
            "collections": [provenance(sets) for sets in self._collections],
            "comparisons": self._records,
        }
        joined = {
            name: parts[0] if len(parts) == 1 else pd.concat(parts, ignore_index=True)
            for name, parts in self._tables.items()
        }
        return Findings(**joined, notices=[], params=params)

    def _matched(self, evidence: Evidence) -> list[MatchedSets]:
        if self._last_match[0] is not evidence.genes:
            limits = self._settings.min_size, self._settings.max_size
            matched = [
                match_sets(sets, evidence.genes, evidence.gene_ids, *limits)
                for sets in self._collections
            ]
            require_testable(matched)
            self._last_match = evidence.genes, matched
        return self._last_match[1]

    def _within_class_model(self, evidence: Evidence) -> tuple[WithinClassModel, dict[str, float]]:
        """The gene-level model, and its null on the scale of z."""
        settings = self._settings
        centre, spread = robust_centre_and_scale(evidence.z)
        if settings.null == "theoretical" and spread > (settings.max_spread or np.inf):
            notices.note(
                f"{evidence.comparison}: z has a spread of {spread:.1f}, so nearly every gene"
                " differs. fdr and fdr_A ask which genes stand out from the rest, with"
                f" N({centre:.1f}, {spread:.1f}²) as the null. Raise max_spread to keep N(0, 1)."
            )
        else:
            centre, spread = 0.0, 1.0
        fit = local_fdr((evidence.z - centre) / spread, null=settings.null)
        record = {"p0": fit.p0, "delta": centre + spread * fit.delta, "sigma": spread * fit.sigma}
        return WithinClassModel(fit, settings.basis, settings.correction), record


@contextmanager
def analysing(
    collections: Sequence[GeneSets], settings: Settings, n_comparisons: int
) -> Iterator[Analysis]:
    with (
        workers(thread_count(settings.n_jobs)) as pool,
        progress_bar("Testing sets", n_comparisons, settings.progress) as advance,
    ):
        yield Analysis(collections, settings, pool, advance)
