"""The test of every gene in a cohort: transform, leave out what cannot be tested, and fit."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from setfdr import notices
from setfdr.errors import InputError, listing
from setfdr.expression import quality
from setfdr.expression.comparisons import Cohort
from setfdr.expression.matrix import Matrix
from setfdr.expression.study import LeftOut
from setfdr.expression.transform import Transform
from setfdr.stats.arrays import Floats, Ints, Mask
from setfdr.stats.linear import GeneTests, t_tests
from setfdr.stats.summary import GeneSummary, summarise
from setfdr.text.names import Names, name_order

LOWLY_EXPRESSED = "barely expressed"

_MIN_CELLS_DETECTED = 5
_NOT_A_GENE = re.compile(r"__[a-z_Q]+|N_(unmapped|multimapping|noFeature|ambiguous)")
_MISSING = "a missing or infinite value"
_REPEATED = "a duplicate; the row with the highest mean is kept"


@dataclass(frozen=True)
class CohortTests:
    genes: Ints
    """The study's columns that were tested, in order of name."""
    tests: list[GeneTests]
    """One for each comparison."""
    sketch: Floats
    left_out: list[LeftOut]
    normalisation: dict[str, dict[str, float]]


class _Sieve:
    """The genes still in the running, and the reason for each that is not."""

    def __init__(self, n_genes: int) -> None:
        self.kept = np.ones(n_genes, dtype=bool)
        self.reasons = np.full(n_genes, "", dtype=object)
        self.remedy = ""
        """For missing values, if there are any."""

    def drop_incomplete(self, totals: Floats, cohort: Cohort, matrix: Matrix) -> None:
        incomplete = ~np.isfinite(totals) & self.kept
        if incomplete.any():
            self.drop(incomplete, _MISSING)
            self.remedy = quality.remedy_for_missing(cohort, matrix)

    def drop(self, unfit: Mask, reason: str) -> None:
        self.reasons[unfit & self.kept] = reason
        self.kept &= ~unfit

    def summary(self) -> str:
        counts = Counter(self.reasons[~self.kept]).most_common()
        return "; ".join(f"{count:,}: {reason}" for reason, count in counts)

    def require_some(self, place: str) -> None:
        if not self.kept.any():
            remedy = self.remedy or (
                "Check the values, and transform: counts of single cells need 'cells'."
            )
            raise InputError(f"{place}: no gene can be tested ({self.summary()}). {remedy}")


def fit_cohort(
    cohort: Cohort, names: Names, transform: Transform, *, moderated: bool, seed: int
) -> CohortTests:
    """`names` has the name of each gene of the study; an empty one has none."""
    study = cohort.study
    order = name_order(study.gene_ids)
    order = order[name_order(names[order])]
    sieve = _Sieve(len(names))
    matrix = Matrix(study.values, cohort.rows, order)
    normalisation: dict[str, dict[str, float]] = {}
    if transform.name == "counts":
        matrix, normalisation = _log_cpm(cohort, matrix, sieve)
    matrix = transform.applied(matrix)
    summary = summarise(matrix.tiles(), len(names), cohort.designs, seed)

    sieve.drop_incomplete(summary.total_ss, cohort, matrix)
    sieve.drop(~summary.varies, "constant in the samples compared")
    sieve.drop(summary.total_ss == 0, "explained exactly by the covariates")
    if transform.single_cells:
        sieve.drop(
            summary.n_nonzero < _MIN_CELLS_DETECTED,
            f"detected in fewer than {_MIN_CELLS_DETECTED} cells",
        )
    # The mean of log2(1 + x) for a gene at 1 in a group's worth of samples, and at 0 in the rest.
    lowly_expressed = summary.mean < cohort.smallest_group / len(cohort.rows)
    if transform.abundances and transform.name == "log":
        sieve.drop(lowly_expressed, LOWLY_EXPRESSED)
    if not moderated:
        for fits in summary.fits(cohort.designs, np.arange(len(names))):
            with np.errstate(invalid="ignore"):
                sieve.drop(fits.residual_ss == 0, "no variance within the groups, so no pooled t")
    sieve.drop(_lesser_repeats(study.gene_ids, summary, sieve.kept), _REPEATED)
    # The variance prior learns from all of these, so that z does not depend on the id map.
    fitted = order[sieve.kept[order]]
    sieve.drop(names == "", "no id, or no symbol in id_map")
    sieve.drop(_lesser_repeats(names, summary, sieve.kept), _REPEATED)
    sieve.require_some(study.name)

    genes, dropped = order[sieve.kept[order]], order[~sieve.kept[order]]
    if dropped.size:
        tell = notices.warn if sieve.remedy else notices.note
        tell(
            f"Left out {dropped.size:,} of {len(names):,} genes ({sieve.summary()}). The skipped"
            f" table lists them. {sieve.remedy}".rstrip()
        )
    if transform.abundances:
        quality.warn_of_lowly_expressed(lowly_expressed[genes])
    trend = transform.name == "counts"
    return CohortTests(
        genes=genes,
        tests=[
            t_tests(fits, moderated=moderated, trend=trend).of_genes(sieve.kept[fitted])
            for fits in summary.fits(cohort.designs, fitted)
        ],
        sketch=summary.sketch.take(genes, axis=1),
        left_out=[
            LeftOut("gene", *pair)
            for pair in zip(study.gene_ids[dropped], sieve.reasons[dropped], strict=True)
        ],
        normalisation=normalisation,
    )


def _log_cpm(
    cohort: Cohort, matrix: Matrix, sieve: _Sieve
) -> tuple[Matrix, dict[str, dict[str, float]]]:
    from setfdr.stats import counts as rna

    study, order = cohort.study, matrix.gene_order
    samples = study.sample_names[cohort.rows]
    counts = matrix.times(sparse.csc_array(sparse.identity(len(samples))))
    sieve.drop_incomplete(counts.sum(axis=0), cohort, matrix)
    sieve.drop(
        np.array([bool(_NOT_A_GENE.fullmatch(gene)) for gene in study.gene_ids]),
        "a tally of reads, not a gene",
    )
    sieve.require_some(study.name)
    counts[:, ~sieve.kept] = 0
    _require_reads(counts, samples, study.name)
    sieve.drop(~rna.well_expressed(counts, cohort.smallest_group), "too few counts")
    sieve.require_some(study.name)

    kept = order[sieve.kept[order]]
    expressed = counts.take(kept, axis=1)
    _require_reads(expressed, samples, study.name)
    library_sizes, factors = expressed.sum(axis=1), rna.tmm_factors(expressed)
    quality.warn_of_depth(cohort, library_sizes)
    counts[:, kept] = rna.log_cpm(expressed, library_sizes * factors)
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


def _lesser_repeats(names: Names, summary: GeneSummary, kept: Mask) -> Mask:
    """Of the rows with one name, all but that with the highest mean. The outcome plays no part."""
    if len(set(names.tolist())) == len(names):
        return np.zeros(len(names), dtype=bool)
    candidates = np.flatnonzero(kept)
    tie_break = np.abs(summary.sketch[0, candidates])
    ranked = candidates[
        np.lexsort((tie_break, summary.total_ss[candidates], summary.mean[candidates]))
    ]
    lesser = np.zeros(len(names), dtype=bool)
    lesser[ranked] = pd.Index(names[ranked]).duplicated(keep="last")
    return lesser & (names != "")
