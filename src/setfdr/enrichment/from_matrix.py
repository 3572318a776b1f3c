"""Enrichment from an expression matrix."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from setfdr import notices
from setfdr.enrichment.analysis import analysing
from setfdr.enrichment.findings import Findings
from setfdr.enrichment.gene_statistics import GeneStatistics
from setfdr.enrichment.given_scores import scores_for, with_given_scores
from setfdr.expression.cohorts import Plan
from setfdr.expression.comparisons import REST, Cohort, Question, Samples
from setfdr.expression.gene_tests import fit_cohort
from setfdr.expression.intake import LABELS, as_study
from setfdr.expression.labels import as_labels
from setfdr.expression.study import Study, column
from setfdr.expression.transform import Transform, choose_transform, require_counts
from setfdr.expression.unused import warn_of_unused_column
from setfdr.options.declared import MatrixOptions, Method, TransformName
from setfdr.scores.read import Scores
from setfdr.sets.collection import GeneSets
from setfdr.sets.naming import gene_names
from setfdr.stats.calibrated.contrasts import null_contrasts
from setfdr.stats.residuals import Residuals
from setfdr.stats.summary import sample_mixing
from setfdr.text.names import Names, as_names


def matrix_findings(
    data: Any, collections: Sequence[GeneSets], scores: Any, options: MatrixOptions
) -> Findings:
    labels = None if isinstance(options.groupby, str) else options.groupby
    question = Question(
        options.groupby if labels is None else LABELS,
        options.group,
        options.reference,
        options.covariates,
        options.continuous,
        options.pseudobulk,
        options.within,
    )
    study = as_study(
        data,
        samples=options.samples,
        labels=labels,
        sample_columns=question.columns,
        layer=options.layer,
        use_raw=options.use_raw,
    )
    samples = Samples(study, question)
    plan = Plan(samples)
    given = None if scores is None else scores_for(scores, samples, plan.n_comparisons)
    symbols = (
        None
        if options.gene_symbols is None
        else as_names(column(study.genes, options.gene_symbols, "gene"))
    )
    names = gene_names(study.gene_ids, collections, symbols=symbols, id_map=options.id_map)
    with analysing(collections, options, plan.n_comparisons) as analysis:
        transform = _transform(study, question, options.transform)
        for cohort in plan.cohorts():
            with plan.attempting(cohort.comparisons):
                for statistics in _statistics(
                    question, cohort, names, transform, options.method, given, options.seed
                ):
                    with plan.attempting([statistics.comparison]):
                        analysis.add(statistics)
        for comparison, reason in plan.impossible.items():
            analysis.skip(comparison, reason)
    return analysis.findings(
        {
            "transform": transform.name,
            "groupby": options.groupby
            if labels is None
            else as_labels(study.samples[LABELS]).tolist(),
            "labelled_samples": None if labels is None else study.sample_names.tolist(),
        }
    )


def _transform(study: Study, question: Question, requested: TransformName) -> Transform:
    if question.pseudobulk is not None:
        require_counts(study, requested)
        notices.note(
            "Pseudobulk counts are filtered, TMM-normalised and turned to log2 counts per million."
        )
        return Transform("counts", single_cells=False)
    transform = choose_transform(study, requested)
    if transform.single_cells:
        n_levels = column(study.samples, question.groupby, "sample").nunique()
        conditions = question.within is not None or question.reference != REST or n_levels == 2
        (notices.warn if conditions else notices.note)(
            "The samples look like single cells, and cells are not replicates: the result describes"
            " these cells, and may not hold for other donors. To compare conditions, name the"
            " donors with pseudobulk."
        )
    return transform


def _statistics(
    question: Question,
    cohort: Cohort,
    names: Names,
    transform: Transform,
    method: Method,
    given: list[Scores] | None,
    seed: int,
) -> Iterator[GeneStatistics]:
    fitted = fit_cohort(cohort, names, transform, moderated=method == "moderated", seed=seed)
    counts = transform.name == "counts"
    genes, gene_ids = names[fitted.genes], cohort.study.gene_ids[fitted.genes]
    for comparison, tests in zip(cohort.comparisons, fitted.tests, strict=True):
        design = tests.fits.design
        predictor, mixed = design.predictor, sample_mixing(len(cohort.rows), seed) @ design.contrast
        residuals = Residuals.of(fitted.sketch, mixed, tests.fits)
        if not transform.single_cells:
            warn_of_unused_column(question, cohort, comparison, design, residuals, seed)
        record = {"n_samples": len(predictor), "prior_df": tests.prior.df, **fitted.normalisation}
        if comparison.reference:
            record |= {
                "n_group": int(np.sum(predictor > 0)),
                "n_reference": int(np.sum(predictor < 0)),
            }
        statistics = GeneStatistics(
            comparison=comparison,
            kind="cells" if transform.single_cells else "counts" if counts else "logs",
            genes=genes,
            gene_ids=gene_ids,
            z=tests.z,
            effect=tests.fits.effect,
            expression=tests.fits.mean,
            annotation=cohort.study.genes,
            t=tests.t,
            df=tests.df,
            contrasts=null_contrasts(fitted.sketch, mixed, tests, residuals.null_of(tests.z)),
            residuals=residuals,
            left_out=[*cohort.left_out, *fitted.left_out],
            record=record,
        )
        yield statistics if given is None else with_given_scores(statistics, given)
