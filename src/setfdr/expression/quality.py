"""Warnings of flaws in a cohort's values that would mislead the tests."""

import numpy as np

from setfdr import notices
from setfdr.errors import listing
from setfdr.expression.comparisons import Cohort
from setfdr.expression.matrix import Matrix, stored
from setfdr.stats.arrays import Floats, Mask

_UNEQUAL_DEPTH = 10
_FAILED_LIBRARY = 100  # times fewer reads than the median library
_MANY_GENES = 0.15


def warn_of_depth(cohort: Cohort, library_sizes: Floats) -> None:
    failed = library_sizes * _FAILED_LIBRARY < np.median(library_sizes)
    if failed.any():
        notices.warn(
            f"The samples {listing(cohort.study.sample_names[cohort.rows][failed])} have under"
            f" 1/{_FAILED_LIBRARY} of the median sample's reads. Their noise can hide every effect"
            " or feign one. Leave them out."
        )
        return
    for comparison, design in zip(cohort.comparisons, cohort.designs, strict=True):
        slope = design.contrast @ np.log(library_sizes) / design.predictor_norm
        if (ratio := np.exp(abs(slope) * np.ptp(design.predictor))) >= _UNEQUAL_DEPTH:
            notices.warn(
                f"{comparison}: one side has {ratio:.0f} times the reads of the other, so genes"
                " with few counts seem lower on the shallow side. Thin the deeper libraries, or"
                " the cells behind them."
            )


def warn_of_lowly_expressed(lowly_expressed: Mask) -> None:
    """The mask runs over the genes that are tested."""
    if lowly_expressed.sum() > _MANY_GENES * lowly_expressed.size:
        notices.warn(
            f"{lowly_expressed.mean():.0%} of the genes are barely expressed, if these are logs of"
            " TPM or CPM. Beside such genes, any set of well-expressed genes can look enriched."
            " Remove them, or give raw counts or unlogged values, which are filtered."
        )


def remedy_for_missing(cohort: Cohort, matrix: Matrix) -> str:
    """What to do about missing values, with the samples that have most of them."""
    n_missing = np.zeros(matrix.shape[0])
    for samples, _, values in matrix.tiles():
        stored(values)[...] = ~np.isfinite(stored(values))
        n_missing[samples] += np.ravel(values.sum(axis=1))
    gappy = n_missing > matrix.shape[1] / 2
    if gappy.any() and not gappy.all():
        names = cohort.study.sample_names[cohort.rows][gappy]
        return f"The samples {listing(names)} lack most values: leave them out."
    return "A gene needs a value in every sample: impute the missing ones to keep it."
