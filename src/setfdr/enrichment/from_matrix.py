"""Enrichment from an expression matrix."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from setfdr.enrichment.analysis import analysing
from setfdr.enrichment.findings import Findings
from setfdr.enrichment.gene_statistics import GeneStatistics
from setfdr.enrichment.given_scores import scores_for, with_given_scores
from setfdr.expression.analysed import AnalysedValues
from setfdr.expression.duplicates import duplicates_rule, merged
from setfdr.expression.gene_tests import TestedGenes, tested_genes
from setfdr.expression.plan import Plan
from setfdr.expression.prepared import PreparedStudy, prepare
from setfdr.expression.sample_map import sample_map
from setfdr.expression.study import Study
from setfdr.expression.transform import Transform
from setfdr.expression.unused import warn_of_unused_column
from setfdr.options.declared import MatrixOptions, SampleScoreOptions
from setfdr.sets.collection import GeneSets
from setfdr.sets.gene_column import telling_ids
from setfdr.sets.naming import Naming
from setfdr.stats.calibrated.contrasts import null_contrasts
from setfdr.stats.residuals import Residuals
from setfdr.stats.zscale import two_sided
from setfdr.text.names import Names

_VALUES_KEPT = 2**21  # 16 MB: a bulk study, but not a large one of single cells


def matrix_findings(
    data: Any, collections: Sequence[GeneSets], scores: Any, options: MatrixOptions
) -> Findings:
    plan = Plan(data, options)
    given = (
        None if scores is None else scores_for(scores, plan.samples, plan.n_comparisons, options)
    )
    study, names, naming, duplicates = named_genes(plan.study, plan.transform, collections, options)
    plan.use(study)
    kept: dict[int, AnalysedValues] = {}
    with analysing(naming, options, plan.n_comparisons) as analysis:
        for cohort in plan.cohorts():
            with plan.attempting(cohort.comparisons):
                prepared = prepare(cohort, names, options, options.seed, naming.why_unnamed)
                ids, shown = study.gene_ids[prepared.genes], names[prepared.genes]
                small = len(ids) * len(cohort.rows) * plan.n_comparisons <= _VALUES_KEPT
                values = prepared.matrix.columns(prepared.genes) if small else None
                for position, comparison in enumerate(cohort.comparisons):
                    with plan.attempting([comparison]):
                        statistics = _statistics(prepared, position, shown, ids, options)
                        number = analysis.add(
                            statistics
                            if given is None
                            else with_given_scores(statistics, given, naming),
                            options,
                        )
                        if values is not None:
                            kept[number] = AnalysedValues.of(cohort, position, values, ids)
        for comparison, reason in plan.impossible.items():
            analysis.skip(comparison, reason)
    return replace(analysis.findings(plan.detected() | {"duplicates": duplicates}), values=kept)


class NamedGenes(NamedTuple):
    study: Study
    """With the rows of each gene merged, if the rule for `duplicates` merges them."""
    names: Names
    naming: Naming
    duplicates: str


def named_genes(
    study: Study,
    transform: Transform,
    collections: Sequence[GeneSets],
    options: MatrixOptions | SampleScoreOptions,
) -> NamedGenes:
    ids = telling_ids(
        study.gene_ids,
        study.genes,
        collections,
        options.gene_symbols,
        mapped=options.id_map is not None,
    )
    naming = Naming(ids, collections, options)
    names = naming.names(ids)
    cells = transform.single_cells or getattr(options, "pseudobulk", None) is not None
    rule = duplicates_rule(options.duplicates, names, transform, cells=cells)
    keys = names
    if options.duplicates == "auto" and rule == "sum":
        # Two genes of an annotation stay two, even if the bundled table gives them one symbol.
        keys = naming.as_given(ids)
    study, kept = merged(study, keys, rule, zero_is_missing=transform.name == "intensities")
    return NamedGenes(study, names[kept], naming, rule)


def _statistics(
    prepared: PreparedStudy, position: int, genes: Names, gene_ids: Names, options: MatrixOptions
) -> GeneStatistics:
    cohort, transform = prepared.cohort, prepared.cohort.transform
    tested = tested_genes(prepared, position, moderated=options.method == "moderated")
    fits, tests = tested.fits, tested.tests
    residuals = Residuals.of(tested.residuals, fits)
    if not transform.single_cells:
        warn_of_unused_column(options, prepared, position, residuals)
    z = tests.z if fits.design.signed else two_sided(tests.z)
    centre, spread = residuals.null_of(z)
    doubt = np.abs(z - centre) / max(spread, 1)
    if not tested.kept.all():
        genes, gene_ids = genes[tested.kept], gene_ids[tested.kept]
    return GeneStatistics(
        comparison=cohort.comparisons[position],
        kind="cells"
        if transform.single_cells
        else "counts"
        if transform.name == "counts"
        else "logs",
        genes=genes,
        gene_ids=gene_ids,
        z=tests.z,
        effect=fits.effect,
        expression=fits.mean,
        annotation=cohort.study.genes,
        statistic=tests.statistic,
        df=tests.df,
        contrasts=null_contrasts(tested.sketch, tested.residuals, fits, tests, doubt),
        residuals=residuals,
        left_out=[*prepared.left_out, *tested.left_out],
        signed=fits.design.signed,
        record=_record(prepared, position, tested),
    )


def _record(prepared: PreparedStudy, position: int, tested: TestedGenes) -> dict[str, Any]:
    hypothesis = prepared.cohort.hypotheses[position]
    sizes = {level: int(np.sum(hypothesis.labels == level)) for level in hypothesis.levels}
    record = {
        "n_samples": len(hypothesis.labels),
        "prior_df": tested.tests.prior_df,
        "n_incomplete": int(prepared.named[prepared.incomplete].sum()),
        "n_by_detection": tested.n_by_detection,
        **prepared.normalisation,
        **sample_map(prepared, position),
    }
    if hypothesis.comparison.reference:
        return record | dict(zip(("n_group", "n_reference"), sizes.values(), strict=True))
    return record | ({"levels": sizes, "weights": hypothesis.weights} if sizes else {})
