"""The expression values behind a comparison, on the scale on which they were analysed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from setfdr import notices
from setfdr.enrichment.findings import Findings, record_of
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.expression.comparisons import Comparison, Question, Samples
from setfdr.expression.intake import LABELS, as_study
from setfdr.expression.matrix import Matrix
from setfdr.expression.pseudobulk import Pools
from setfdr.expression.study import Study
from setfdr.expression.transform import choose_transform
from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.counts import log_cpm
from setfdr.text.names import Names

_UNITS = {"counts": "log2 CPM", "cells": "log(1 + counts per 10,000)", "log": "log2 expression"}
_SAME_DATA = "Pass the data that was analysed, or run the analysis again on this."


@dataclass(frozen=True)
class Values:
    matrix: Floats
    """Genes × the samples shown."""
    samples: Names
    sides: list[tuple[int, int]]
    """The samples shown and in all: of the group and the reference, or of a continuous study."""
    unit: str


def analysed_values(
    findings: Findings,
    comparison: Comparison,
    gene_ids: Names,
    data: Any,
    samples: Any,
    max_samples: int,
) -> Values:
    params, record = findings.params, record_of(findings, comparison)
    with notices.silenced():
        study, rows, predictor = _cohort(params, comparison, data, samples)
        if len(rows) != record["n_samples"]:
            raise InputError(
                f"{study.name} has {counted(len(rows), 'sample')} for {quoted(comparison)}, but "
                f"the analysis had {record['n_samples']:,}. {_SAME_DATA}"
            )
        matrix = Matrix(study.values, rows, np.arange(len(study.genes)))
        if params["transform"] in ("cells", "log"):
            matrix = choose_transform(study, params["transform"]).applied(matrix)

    columns = np.flatnonzero(study.genes.index.isin(gene_ids))
    ids, names = study.gene_ids[columns], study.sample_names[rows]
    if absent := sorted(set(gene_ids) - set(ids)):
        raise InputError(f"{study.name} lacks the genes {listing(absent)}. {_SAME_DATA}")
    values = _read(matrix, columns)
    if params["transform"] == "counts":
        values = log_cpm(values, _library_sizes(record, names))

    if params["continuous"]:
        sides = [np.argsort(predictor, kind="stable")]
    else:
        sides = [np.flatnonzero(predictor > 0), np.flatnonzero(predictor < 0)]
    shown = [_evenly_spaced(side, max_samples) for side in sides]
    order = np.concatenate(shown)
    return Values(
        values[np.ix_(order, _kept_columns(values, ids).loc[gene_ids])].T,
        names[order],
        [(len(some), len(side)) for some, side in zip(shown, sides, strict=True)],
        _UNITS.get(params["transform"], "expression"),
    )


def _cohort(
    params: dict[str, Any], comparison: Comparison, data: Any, samples: Any
) -> tuple[Study, Ints, Floats]:
    """The study, the rows that were compared, and their predictor."""
    labels = None if isinstance(params["groupby"], str) else params["groupby"]
    names = params.get("labelled_samples")
    if names and len(set(names)) == len(names):
        labels = pd.Series(labels, names)
    question = Question(
        params["groupby"] if labels is None else LABELS,
        covariates=params["covariates"],
        continuous=params["continuous"],
        pseudobulk=params["pseudobulk"],
        within=params["within"],
    )
    study = as_study(
        data,
        samples=samples,
        labels=labels,
        sample_columns=question.columns,
        layer=params["layer"],
        use_raw=params["use_raw"],
    )
    annotated = Samples(study, question)
    if question.pseudobulk is not None:
        cohort = Pools(annotated, comparison.within).cohort(comparison)
        return cohort.study, cohort.rows, cohort.designs[0].predictor
    rows = annotated.rows_of(comparison)
    return study, rows, annotated.predictor(comparison, rows)


def _read(matrix: Matrix, columns: Ints) -> Floats:
    """Samples × these columns. The rest of the matrix is never made dense."""
    places = np.full(matrix.shape[1], -1)
    places[columns] = np.arange(len(columns))
    values = np.zeros((matrix.shape[0], len(columns)))
    for samples, genes, tile in matrix.tiles():
        wanted = np.flatnonzero(places[genes] >= 0)
        part = tile[:, wanted]
        values[np.ix_(samples, places[genes][wanted])] = (
            part.toarray() if sparse.issparse(part) else part
        )
    return values


def _library_sizes(record: dict[str, Any], names: Names) -> Floats:
    if len(set(names)) < len(names):
        raise InputError(
            "Some samples have the same name, so their library sizes cannot be told apart. Make "
            "the names distinct, and run the analysis again."
        )
    if unknown := [name for name in names if name not in record["tmm"]]:
        raise InputError(f"The analysis had no samples called {listing(unknown)}. {_SAME_DATA}")
    return np.array([record["library_size"][name] * record["tmm"][name] for name in names])


def _kept_columns(values: Floats, ids: Names) -> pd.Series:
    """By id, the column that the analysis kept: the testable one with the highest mean."""
    with np.errstate(invalid="ignore"):
        testable = np.isfinite(values).all(axis=0) & (np.ptp(values, axis=0) > 0)
        order = np.lexsort((values.mean(axis=0), testable))
    return pd.Series(order, ids[order]).groupby(level=0).last()


def _evenly_spaced(positions: Ints, most: int) -> Ints:
    return positions[
        np.linspace(0, len(positions) - 1, min(len(positions), most)).round().astype(int)
    ]
