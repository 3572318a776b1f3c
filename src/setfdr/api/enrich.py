"""`enrich` and `enrich_scores`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.api.result import Enrichment
from setfdr.enrichment.findings import Findings
from setfdr.enrichment.from_matrix import GeneOptions, Method, matrix_findings
from setfdr.enrichment.gene_null import GeneNullName, MaxSpread
from setfdr.enrichment.given_scores import score_findings
from setfdr.enrichment.settings import Settings
from setfdr.enrichment.stratification import Stratify
from setfdr.errors import unknown
from setfdr.expression.comparisons import Question
from setfdr.expression.intake import LABELS, as_study
from setfdr.expression.labels import as_labels
from setfdr.expression.transform import TransformName
from setfdr.scores.read import as_scores, scores_of
from setfdr.scores.scale import ScoreType
from setfdr.sets.id_map import IdMap
from setfdr.sets.source import SetSource, collections
from setfdr.stats.classes import Basis, Correction
from setfdr.text.files import FilePath
from setfdr.text.names import as_name

if TYPE_CHECKING:
    from anndata import AnnData


def enrich(
    data: "AnnData | pd.DataFrame | FilePath",
    sets: "SetSource | Sequence[SetSource]",
    groupby: Any,
    *,
    group: object = None,
    reference: object = "rest",
    samples: "pd.DataFrame | FilePath | None" = None,
    covariates: str | Sequence[str] = (),
    continuous: bool = False,
    pseudobulk: str | None = None,
    within: str | None = None,
    layer: str | None = None,
    use_raw: bool = False,
    gene_symbols: str | None = None,
    id_map: "IdMap | None" = None,
    scores: "pd.Series | pd.DataFrame | FilePath | None" = None,
    transform: TransformName = "auto",
    method: Method = "moderated",
    stratify: Stratify = "expression",
    null: GeneNullName = "auto",
    max_spread: MaxSpread = "auto",
    basis: Basis = "cubic",
    correction: Correction | None = None,
    min_size: int = 10,
    max_size: int = 500,
    level: float = 0.1,
    n_draws: int | None = None,
    rng: int | np.random.Generator | None = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Enrichment:
    """Find the enriched gene sets, and the genes inside each that carry the effect.

    The null hypothesis of a set is that its genes respond no differently from the other genes.
    Its `p` comes from null draws that keep the correlation between genes.

    Parameters
    ----------
    data
        An AnnData; a DataFrame with genes in rows or in columns; or a file that `read_expression`
        reads. It is not changed.
    sets
        Anything that `gene_sets` takes, or a list of such. Each collection has its own `q`.
    groupby
        The name of a sample column, or one label for each sample.
    group
        The level to test, or a list of levels. By default, each in turn. Positive z means higher
        in `group`.
    reference
        The level to compare with, or ``"rest"`` for all other samples.
    samples
        A sample table, or the path of a sample sheet or CLS file.
    covariates
        Sample columns to adjust for, such as a batch or a pair. ``"C(name)"`` makes a column of
        numbers count as categories.
    continuous
        `groupby` is a quantity. Positive z means that the gene rises with it.
    pseudobulk
        The column that names the donor. Raw counts are summed for each donor and group.
    within
        A column, such as the cell type, inside each of whose levels the comparison is repeated.
    layer, use_raw, gene_symbols
        As in scanpy: the matrix to use, and the gene column that holds the symbols.
    id_map
        From the data's ids to those of the sets: a CHIP file, a table, a dict or a Series.
    scores
        Another program's scores, to use in place of the t test: anything that `enrich_scores`
        takes, or the key of a `rank_genes_groups` result in ``data.uns``.
    transform
        ``"auto"`` recognises ``"counts"`` (filter, TMM, log-CPM), ``"cells"`` (scale to 10,000,
        log1p) and unlogged intensities or TPM (``"log"``, which leaves out barely expressed genes).
        ``"none"`` takes the values as they are.
    method
        ``"moderated"`` for limma's moderated t, ``"t"`` for the pooled t.
    stratify
        A set is compared with genes that are like its own in this respect: ``"expression"``, the
        name of a gene column, or a Series indexed by gene (such as length). None compares it with
        all genes alike.
    null
        The null of the genes' local fdr. ``"auto"`` follows the centre and spread of z as far as
        correlated noise could have moved them; without a matrix it is N(0, 1). The others are as
        in `local_fdr`.
    max_spread
        Where the robust sd of z exceeds this, the ``"auto"`` or theoretical null is widened to that
        sd, so that the called genes are those that stand out. None never widens it. ``"auto"`` is 3
        for single cells, and None for other data.
    basis, correction
        The model of fdr_A, as in `class_fdr`.
    min_size, max_size
        Limits on the number of a set's genes that are in the data.
    level
        A gene is called when its fdr_A and its set's q are both below this.
    n_draws
        Null draws in all, rounded up to a multiple of 128, from 256. By default 5,120, or more for
        a collection of one or two sets.
    rng
        The seed of the draws. None picks one, which ``params`` records.
    n_jobs
        Threads; by default one for each core. The result does not depend on it.
    progress
        Show a progress bar; by default only in a terminal.

    Examples
    --------
    >>> import setfdr
    >>> result = enrich(setfdr.datasets.myoblasts(), "hallmark", "time", group="72h")
    >>> result.sets.set_index("set").loc["HALLMARK_MYOGENESIS", "direction"]
    'up'
    """
    settings = Settings(
        stratify,
        null,
        max_spread,
        basis,
        correction,
        min_size,
        max_size,
        level,
        n_draws,
        rng,
        n_jobs,
        progress,
    )
    labels = None if isinstance(groupby, str) else groupby
    groups = (
        None
        if group is None
        else [as_name(each) for each in np.ravel(np.array(group, dtype=object))]
    )
    terms = (
        [covariates]
        if isinstance(covariates, str)
        else [str(term) for term in _or_empty(covariates)]
    )
    question = Question(
        groupby if labels is None else LABELS,
        groups,
        as_name(reference) or "rest",
        terms,
        bool(continuous),
        pseudobulk,
        within,
    )
    options = GeneOptions(gene_symbols, id_map, _from_uns(data, scores), transform, method)

    with notices.collecting() as gathered:
        gene_sets = collections(sets)
        study = as_study(
            data,
            samples=samples,
            labels=labels,
            sample_columns=question.columns,
            layer=layer,
            use_raw=use_raw,
        )
        findings = matrix_findings(study, gene_sets, question, options, settings)
    request = {
        "data": _described(data),
        "samples": _described(samples),
        "groupby": groupby if labels is None else as_labels(study.samples[LABELS]).tolist(),
        "labelled_samples": None if labels is None else study.sample_names.tolist(),
        "group": groups[0] if groups and len(groups) == 1 else groups,
        "reference": question.reference,
        "covariates": terms,
        "continuous": question.continuous,
        "pseudobulk": pseudobulk,
        "within": within,
        "layer": layer,
        "use_raw": bool(use_raw),
        "gene_symbols": gene_symbols,
        "id_map": _described(id_map),
        "scores": _described(scores),
    }
    return _as_result(findings, request, gathered)


def enrich_scores(
    z: "pd.Series | pd.DataFrame | Mapping[str, Any] | FilePath",
    sets: "SetSource | Sequence[SetSource]",
    *,
    correlation: float = 0.01,
    group: object = None,
    reference: object = None,
    score_type: ScoreType = "auto",
    score_column: str | None = None,
    id_map: "IdMap | None" = None,
    stratify: Stratify = "expression",
    null: GeneNullName = "auto",
    max_spread: MaxSpread = "auto",
    basis: Basis = "cubic",
    correction: Correction | None = None,
    min_size: int = 10,
    max_size: int = 500,
    level: float = 0.1,
    n_draws: int | None = None,
    rng: int | np.random.Generator | None = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Enrichment:
    """Like `enrich`, from one score for each gene and no matrix.

    Scores say nothing of the correlation between genes, so `p` holds only as far as the assumed
    `correlation` does. If you have the matrix, prefer ``enrich(..., scores=z)``.

    Parameters
    ----------
    z
        A Series of z indexed by gene; a results table of DESeq2, edgeR, limma, Seurat or scanpy;
        ``adata.uns["rank_genes_groups"]``; or a file that `read_scores` reads. Give all genes,
        not just the significant ones. A Series named like a fold change is rescaled, and one of
        p-values is refused.
    sets
        As in `enrich`, like the keywords not listed here.
    stratify
        As in `enrich`. The level of expression is read from a column such as baseMean, logCPM or
        AveExpr; scores that lack one are not stratified.
    correlation
        The assumed mean correlation between two genes of a set.
    group, reference
        Names for the two sides, positive scores being higher in `group`. In a table of several
        groups, `group` chooses one; by default each is tested.
    score_type, score_column
        As in `read_scores`.

    Examples
    --------
    >>> genes = [f"gene{number}" for number in range(2000)]
    >>> z = pd.Series(np.random.default_rng(0).normal(size=2000), genes)
    >>> z.iloc[:20] += 2
    >>> sets = {"shifted": genes[:20], "other": genes[20:40]}
    >>> enrich_scores(z, sets).sets.query("q < 0.01")["set"].tolist()
    ['shifted']
    """
    settings = Settings(
        stratify,
        null,
        max_spread,
        basis,
        correction,
        min_size,
        max_size,
        level,
        n_draws,
        rng,
        n_jobs,
        progress,
    )
    with notices.collecting() as gathered:
        gene_sets = collections(sets)
        found = as_scores(z, score_type, score_column)
        if group is not None:
            found = [replace(scores_of(as_name(group), found), group=as_name(group))]
        if reference is not None:
            found = [replace(scores, reference=as_name(reference)) for scores in found]
        findings = score_findings(found, gene_sets, id_map, correlation, settings)
    request = {
        "scores": _described(z),
        "group": as_name(group) or None,
        "reference": as_name(reference) or None,
        "score_type": score_type,
        "score_column": score_column,
        "id_map": _described(id_map),
    }
    return _as_result(findings, request, gathered)


def _from_uns(data: Any, scores: Any) -> Any:
    """Text that names no file is a key of `.uns`."""
    if not isinstance(scores, str) or not hasattr(data, "uns"):
        return scores
    if scores not in data.uns and not os.path.lexists(Path(scores).expanduser()):
        raise unknown("file, and no key of .uns, called", scores, data.uns)
    return data.uns.get(scores, scores)


def _or_empty(values: Sequence[str] | None) -> Sequence[str]:
    return () if values is None else values


def _described(source: object) -> str | None:
    """A file by its path, anything else by its type."""
    if source is None:
        return None
    return str(source) if isinstance(source, str | os.PathLike) else f"<{type(source).__name__}>"


def _as_result(findings: Findings, request: dict[str, Any], gathered: list[str]) -> Enrichment:
    return Enrichment(
        **{**vars(findings), "notices": gathered, "params": request | findings.params}
    )
