"""From each comparison's statistics to its tables: the step that every entry point shares."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from typing import Any

import pandas as pd

from setfdr import notices
from setfdr.enrichment import tables
from setfdr.enrichment.findings import TABLES, Findings
from setfdr.enrichment.gene_null import gene_null
from setfdr.enrichment.gene_statistics import GeneStatistics
from setfdr.enrichment.set_fits import SetFits, SetModels
from setfdr.enrichment.stratification import strata_of
from setfdr.expression.comparisons import Comparison
from setfdr.expression.study import LeftOut
from setfdr.options.declared import SetSettings, Settings
from setfdr.progress import progress_bar
from setfdr.sets.collection import provenance
from setfdr.sets.matching import MatchedSets, match_sets, require_testable
from setfdr.sets.naming import Naming
from setfdr.stats.classes import WithinClassModel
from setfdr.stats.strata import Strata
from setfdr.stats.workers import Workers, workers
from setfdr.text.names import Names

METHOD_VERSION = 2
"""Raised by any change that alters the results of the same input. A result without it has 1."""


class Analysis:
    """Takes comparisons one at a time, so that only their tables pile up in memory."""

    def __init__(
        self,
        naming: Naming,
        settings: SetSettings,
        workers: Workers,
        advance: Callable[[float], None],
    ) -> None:
        self._naming, self._settings = naming, settings
        self.workers, self.advance = workers, advance
        self._tables: dict[str, list[pd.DataFrame]] = {name: [] for name in TABLES}
        self._records: list[dict[str, Any]] = []
        self._last_match: tuple[Names | None, list[MatchedSets]] = (None, [])

    def add(self, statistics: GeneStatistics, settings: Settings) -> int:
        """Returns the comparison's place in the result."""
        from setfdr.stats.calibrated.draws import NullDraws  # loads numba
        from setfdr.stats.calibrated.run import calibrated_tests, draws_for

        strata = self.strata(statistics)
        prepare = partial(
            NullDraws,
            statistics.z,
            strata,
            statistics.contrasts,
            settings.seed,
            self.workers,
            statistics.signed,
        )
        with self.workers.aside(prepare) as prepared:
            matched = self.matched(statistics)
            draws = prepared()
        null = gene_null(statistics, settings.null, settings.max_spread, draws.signal_share)
        testable = [sets for sets in matched if not sets.problem]
        memberships = [sets.membership for sets in testable]

        unsigned = None if statistics.signed else statistics.z
        model = partial(
            WithinClassModel, null.fit, settings.basis, settings.correction, strata, unsigned
        )
        within_class = model()

        def fit_sets() -> list[SetFits]:
            models = {
                signed: SetModels(
                    statistics, model(mirrored=True) if signed else within_class, signed
                )
                for signed in {sets.signs is not None for sets in memberships}
            }
            return [models[sets.signs is not None].fit(sets, self.workers) for sets in memberships]

        with self.workers.aside(fit_sets) as fits:
            tests = calibrated_tests(
                draws,
                memberships,
                assumed=statistics.assumed,
                n_draws=settings.n_draws,
                workers=self.workers,
                advance=self.advance,
            )
            tested = list(map(tables.TestedSets, testable, tests, fits()))
        genes, fdr = tables.shown_names(statistics, testable), within_class.fdr
        made = (
            *tables.set_and_gene_tables(statistics, genes, fdr, tested, settings),
            tables.score_table(statistics, genes, fdr),
        )
        record = {
            "n_strata": len(strata),
            "null": null.record,
            "null_widened": null.widened,
            "draws": statistics.contrasts.scheme if statistics.contrasts else "independent",
            "signal_share": draws.signal_share,
            "n_draws": {
                sets.collection: sum(draws_for(sets.membership, settings.n_draws))
                for sets in testable
            },
        }
        return self.keep(statistics, matched, made, record)

    def keep(
        self,
        statistics: GeneStatistics,
        matched: list[MatchedSets],
        made: Sequence[pd.DataFrame],
        record: dict[str, Any],
    ) -> int:
        """`made` has the tables of sets, genes and scores."""
        skipped = tables.skipped_table(statistics.comparison, statistics.left_out, matched)
        for name, table in zip(TABLES, [*made, skipped], strict=True):
            self._tables[name].append(table)
        about: dict[str, Any] = {"n_genes": len(statistics.genes), "signed": statistics.signed}
        if statistics.assumed:
            about["baseline_correlation"] = statistics.assumed.baseline
        self._records.append(
            {**statistics.comparison._asdict(), **about, **statistics.record, **record}
        )
        return len(self._records) - 1

    def skip(self, comparison: Comparison, reason: str) -> None:
        left_out = [LeftOut("comparison", str(comparison), reason)]
        self._tables["skipped"].append(tables.skipped_table(comparison, left_out))

    def findings(self, detected: dict[str, Any]) -> Findings:
        """The notices are for the caller to fill in, which began to gather them before reading."""
        params = {
            "setfdr": version("setfdr"),
            "method_version": METHOD_VERSION,
            **self._settings.recorded(),
            **detected,
            "species": self._naming.species,
            "collections": [provenance(sets) for sets in self._naming.collections],
            "comparisons": self._records,
        }
        joined = {
            name: parts[0] if len(parts) == 1 else pd.concat(parts, ignore_index=True)
            for name, parts in self._tables.items()
        }
        if "sign" in joined["genes"]:  # a comparison without direction has none
            joined["genes"]["sign"] = joined["genes"]["sign"].fillna(1).astype("int64")
        return Findings(**joined, notices=[], params=params, values={})

    def strata(self, statistics: GeneStatistics) -> Strata:
        return strata_of(statistics, self._settings.stratify, self._naming.species)

    def matched(self, statistics: GeneStatistics) -> list[MatchedSets]:
        if self._last_match[0] is not statistics.genes:
            limits = self._naming.species, self._settings.min_size, self._settings.max_size
            matched = [
                match_sets(sets, statistics.genes, statistics.gene_ids, *limits)
                for sets in self._naming.collections
            ]
            require_testable(matched)
            self._last_match = statistics.genes, matched
        matched = self._last_match[1]
        if statistics.signed or all(sets.membership.signs is None for sets in matched):
            return matched
        notices.note(f"{statistics.comparison} has no direction, so the sets' signs are not used.")
        return [replace(sets, membership=replace(sets.membership, signs=None)) for sets in matched]


@contextmanager
def analysing(naming: Naming, settings: SetSettings, n_comparisons: int) -> Iterator[Analysis]:
    with (
        workers(settings.n_jobs or 1) as pool,
        progress_bar("Testing sets", n_comparisons, settings.progress) as advance,
    ):
        yield Analysis(naming, settings, pool, advance)
