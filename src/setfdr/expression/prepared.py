"""`PreparedStudy`: a cohort's values as they are analysed, and the genes that can be tested."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from setfdr import notices
from setfdr.errors import InputError, listing
from setfdr.expression import quality
from setfdr.expression.cohort import Cohort
from setfdr.expression.matrix import Matrix
from setfdr.expression.study import LeftOut
from setfdr.options.declared import Specification
from setfdr.stats import counts as rna
from setfdr.stats.arrays import Floats, Ints, Mask
from setfdr.stats.summary import GeneSummary, sample_mixing, summarise
from setfdr.text.names import Names, name_order

LOWLY_EXPRESSED = "barely expressed"

_MIN_CELLS_DETECTED = 5
_NOT_A_GENE = re.compile(r"__[a-z_Q]+|N_(unmapped|multimapping|noFeature|ambiguous)")
_MISSING = "a missing or infinite value"
_REPEATED = "a duplicate; the row with the highest mean is kept"


@dataclass(frozen=True)
class PreparedStudy:
    cohort: Cohort
    matrix: Matrix
    """The analysed values of all the study's genes."""
    summary: GeneSummary
    means: Floats
    """Of all the study's genes, over the values that each has."""
    mixing: Any
    """From the samples to the rows of the summary's sketch."""
    modelled: Ints
    """The study's columns that get a model, in order of name. The variance prior learns from all
    of these, so that z does not depend on the id map."""
    named: Mask
    """Those of them that have a name of their own, and so a place in the result."""
    incomplete: Ints
    """The positions in `modelled` of the genes that lack a value."""
    incomplete_values: Floats
    left_out: list[LeftOut]
    normalisation: dict[str, dict[str, float]]

    @property
    def genes(self) -> Ints:
        return self.modelled[self.named]

    @cached_property
    def sketch(self) -> Floats:
        """Of the `modelled` genes."""
        return self.summary.sketch.take(self.modelled, axis=1).astype(np.float32)


class _Sieve:
    """The genes still in the running, and the reason for each that is not."""

    def __init__(self, n_genes: int) -> None:
        self.kept = np.ones(n_genes, dtype=bool)
        self.reasons = np.full(n_genes, "", dtype=object)

    def drop(self, unfit: Mask, reason: str) -> None:
        self.reasons[unfit & self.kept] = reason
        self.kept &= ~unfit

    def summary(self) -> str:
        counts = Counter(self.reasons[~self.kept]).most_common()
        return "; ".join(f"{count:,}: {reason}" for reason, count in counts)

    def require_some(self, place: str) -> None:
        if not self.kept.any():
            raise InputError(
                f"{place}: no gene can be tested ({self.summary()}). Check the values, missing and"
                " transform: counts of single cells need 'cells'."
            )


def prepare(
    cohort: Cohort, names: Names, spec: Specification, seed: int, why_unnamed: str = "no id"
) -> PreparedStudy:
    """`names` has the name of each gene of the study; one without a name is left out."""
    study, transform = cohort.study, cohort.transform
    order = name_order(study.gene_ids)
    order = order[name_order(names[order])]
    sieve = _Sieve(len(names))
    matrix = Matrix(study.values, cohort.rows, order)
    normalisation: dict[str, dict[str, float]] = {}
    if transform.name == "counts":
        matrix, normalisation = _log_cpm(cohort, matrix, sieve, spec)
    matrix = transform.applied(matrix)
    summary = summarise(matrix.tiles(), len(names), cohort.designs, seed)

    complete, mean = np.isfinite(summary.total_ss), summary.mean.copy()
    n_values, gaps = np.full(len(names), len(cohort.rows)), np.flatnonzero(~complete & sieve.kept)
    n_nonzero = summary.n_nonzero.copy()
    gappy = matrix.columns(gaps) if gaps.size else np.empty((len(cohort.rows), 0))
    n_values[gaps] = np.sum(~np.isnan(gappy), axis=0)
    n_nonzero[gaps] = np.count_nonzero(np.nan_to_num(gappy), axis=0)
    mean[gaps] = np.nansum(gappy, axis=0) / np.maximum(n_values[gaps], 1)
    quality.warn_of_empty_samples(cohort, np.isnan(gappy).sum(axis=1), int(sieve.kept.sum()))
    if spec.missing == "drop":
        sieve.drop(~complete, _MISSING)
    sieve.drop(n_values < 2, "fewer than two values")
    sieve.drop(complete & ~summary.varies, "constant in the samples compared")
    sieve.drop(summary.total_ss == 0, "explained exactly by the covariates")
    if transform.single_cells:
        sieve.drop(
            n_nonzero < _MIN_CELLS_DETECTED, f"detected in fewer than {_MIN_CELLS_DETECTED} cells"
        )
    # The mean of log2(1 + x) for a gene at 1 in a group's worth of samples, and at 0 in the rest.
    lowly_expressed = mean < cohort.smallest_group / len(cohort.rows)
    if transform.abundances and transform.name == "log":
        sieve.drop(lowly_expressed, LOWLY_EXPRESSED)
    if spec.method == "t":
        for position, design in enumerate(cohort.designs):
            with np.errstate(invalid="ignore"):
                exact = complete & (summary.fits(position, design).residual_ss == 0)
            sieve.drop(exact, "no variance within the groups, so no pooled t")
    # Of the rows of one gene, that with the most values and then the highest mean is kept.
    merit = np.stack([np.abs(summary.sketch[0]), summary.total_ss, mean, n_values])
    sieve.drop(_lesser_repeats(study.gene_ids, merit, sieve.kept), _REPEATED)
    modelled = order[sieve.kept[order]]
    sieve.drop(names == "", why_unnamed)
    sieve.drop(_lesser_repeats(names, merit, sieve.kept), _REPEATED)
    sieve.require_some(study.name)

    if (dropped := order[~sieve.kept[order]]).size:
        notices.note(
            f"Left out {dropped.size:,} of {len(names):,} genes ({sieve.summary()}). The skipped"
            " table lists them."
        )
    if n_incomplete := np.sum(sieve.kept & ~complete):
        notices.note(
            f"{n_incomplete:,} of {sieve.kept.sum():,} genes lack a value or more, and are tested"
            " on those that they have. Nothing is imputed."
        )
    if transform.abundances:
        quality.warn_of_lowly_expressed(lowly_expressed[sieve.kept])
    incomplete = np.flatnonzero(~complete[modelled])
    reasons = zip(study.gene_ids[dropped], sieve.reasons[dropped], strict=True)
    return PreparedStudy(
        cohort=cohort,
        matrix=matrix,
        summary=summary,
        means=mean,
        mixing=sample_mixing(len(cohort.rows), seed),
        modelled=modelled,
        named=sieve.kept[modelled],
        incomplete=incomplete,
        incomplete_values=gappy[:, np.searchsorted(gaps, modelled[incomplete])],
        left_out=[*study.left_out, *cohort.left_out, *(LeftOut("gene", *each) for each in reasons)],
        normalisation=normalisation,
    )


def analysed_matrix(cohort: Cohort, normalisation: Mapping[str, Any]) -> Matrix:
    """What `prepare` made of the values, given the `normalisation` that it found."""
    genes = np.arange(len(cohort.study.genes))
    matrix = cohort.transform.applied(Matrix(cohort.study.values, cohort.rows, genes))
    if cohort.transform.name != "counts":
        return matrix
    sizes, factors = (
        np.array([normalisation[part].get(name, np.nan) for name in cohort.sample_names])
        for part in ("library_size", "tmm")
    )
    with np.errstate(invalid="ignore"):
        values = rna.log_cpm(matrix.columns(genes), sizes * factors)
    return Matrix(values, np.arange(len(sizes)), genes)


def _log_cpm(
    cohort: Cohort, matrix: Matrix, sieve: _Sieve, spec: Specification
) -> tuple[Matrix, dict[str, dict[str, float]]]:
    study, order, samples = cohort.study, matrix.gene_order, cohort.sample_names
    counts = matrix.times(sparse.csc_array(sparse.identity(len(samples))))
    missing = ~np.isfinite(counts)
    if spec.missing == "drop":
        sieve.drop(np.any(missing, axis=0), _MISSING)
    sieve.drop(
        np.array([bool(_NOT_A_GENE.fullmatch(gene)) for gene in study.gene_ids]),
        "a tally of reads, not a gene",
    )
    sieve.require_some(study.name)
    counts[missing | ~sieve.kept] = 0
    _require_reads(counts, samples, study.name)
    sieve.drop(~rna.well_expressed(counts, cohort.smallest_group), "too few counts")
    sieve.require_some(study.name)

    kept = order[sieve.kept[order]]
    expressed = counts.take(kept, axis=1)
    _require_reads(expressed, samples, study.name)
    # TMM passes over zeros, and so makes up for what the missing counts take from a library.
    library_sizes, factors = expressed.sum(axis=1), rna.tmm_factors(expressed)
    quality.warn_of_depth(cohort, library_sizes)
    counts[:, kept] = rna.log_cpm(expressed, library_sizes * factors)
    counts[missing] = np.nan
    normalisation = {
        "library_size": dict(zip(samples, library_sizes.tolist(), strict=True)),
        "tmm": dict(zip(samples, factors.tolist(), strict=True)),
    }
    return Matrix(counts, np.arange(len(samples)), order), normalisation


def _require_reads(counts: Floats, samples: Names, place: str) -> None:
    unfit = (counts.sum(axis=1) <= 0) | (counts.min(axis=1) < 0)
    if unfit.any():
        raise InputError(
            f"{place}: the samples {listing(samples[unfit])} have no counts, or negative ones. "
            "Leave them out, or set transform if these are not counts."
        )


def _lesser_repeats(names: Names, merit: Floats, kept: Mask) -> Mask:
    """Of the rows with one name, all but the last by `merit`. The outcome plays no part."""
    if len(set(names.tolist())) == len(names):
        return np.zeros(len(names), dtype=bool)
    candidates = np.flatnonzero(kept)
    ranked = candidates[np.lexsort(merit[:, candidates])]
    lesser = np.zeros(len(names), dtype=bool)
    lesser[ranked] = pd.Index(names[ranked]).duplicated(keep="last")
    return lesser & (names != "")
