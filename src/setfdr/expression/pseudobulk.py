"""Sum the cells of each donor and group, so that donors are the replicates."""

import numpy as np
import pandas as pd
from scipy import sparse

from setfdr import notices
from setfdr.errors import InputError, counted, quoted
from setfdr.expression.comparisons import Cohort, Comparison, Samples, make_cohort, predictor_of
from setfdr.expression.matrix import Matrix
from setfdr.expression.study import LeftOut, Study
from setfdr.stats.arrays import Floats, Ints

MIN_CELLS = 10


class Pools:
    """The summed counts of one stratum, for each donor and level. Summed once, used often."""

    def __init__(self, samples: Samples, within: str) -> None:
        self._samples = samples
        self._cells = samples.rows[samples.strata[samples.rows] == within]
        keys = pd.MultiIndex.from_arrays([samples.donors[self._cells], samples.labels[self._cells]])
        self._pool_of_cell, pools = keys.factorize(sort=True)
        self._donors, self._labels = (
            np.array([pool[part] for pool in pools], dtype=object) for part in (0, 1)
        )
        self._counts: Floats | None = None

    def cohort(self, comparison: Comparison) -> Cohort:
        """One sample for each donor and side of the comparison."""
        samples = self._samples
        side = self._labels
        if samples.phenotype is None:
            side = np.where(side == comparison.group, side, comparison.reference)
        in_comparison = np.isin(self._cells, samples.rows_of(comparison))
        cells = pd.DataFrame({"row": self._cells, "pool": self._pool_of_cell})[in_comparison]
        cells = cells.assign(donor=self._donors[cells["pool"]], side=side[cells["pool"]])
        cells["name"] = cells["donor"] + ", " + cells["side"]
        cells, left_out = _without_small(cells, comparison)
        cells, paired, unpaired = _settle_pairing(cells, comparison)

        cells["sample"] = cells.groupby(["donor", "side"]).ngroup()
        firsts = cells.drop_duplicates("sample").sort_values("sample")
        phenotype = None if samples.phenotype is None else samples.phenotype[firsts["row"]]
        predictor = predictor_of(
            comparison, firsts["side"].to_numpy(), phenotype, "pseudobulk sample"
        )
        covariates = _of_samples(samples.covariates.iloc[cells["row"]], cells["sample"].to_numpy())
        if paired:
            covariates = covariates.drop(columns=samples.question.pseudobulk, errors="ignore")
            covariates.insert(0, samples.question.pseudobulk, firsts["donor"].to_numpy())
        pools = cells.drop_duplicates("pool")
        counts = _summing(pools["sample"].to_numpy()) @ self._pool_counts()[pools["pool"]]
        study = Study(
            samples.study.name, counts, pd.DataFrame(index=firsts["name"]), samples.study.genes
        )
        notices.note(
            f"{comparison}: summed {counted(len(cells), 'cell')} to {len(firsts)} pseudobulk"
            f" samples, {'paired by donor' if paired else 'not paired'}."
        )
        left_out = [*samples.left_out, *left_out, *unpaired]
        return make_cohort(
            study, np.arange(len(firsts)), {comparison: predictor}, covariates, left_out
        )

    def _pool_counts(self) -> Floats:
        if self._counts is None:
            study = self._samples.study
            matrix = Matrix(study.values, self._cells, np.arange(len(study.genes)))
            self._counts = matrix.times(_summing(self._pool_of_cell))
        return self._counts


def _summing(target_of_row: Ints) -> sparse.csc_array:
    n_rows = len(target_of_row)
    return sparse.csc_array(
        (np.ones(n_rows), target_of_row.astype(np.int32), np.arange(n_rows + 1, dtype=np.int32))
    )


def _without_small(
    cells: pd.DataFrame, comparison: Comparison
) -> tuple[pd.DataFrame, list[LeftOut]]:
    small = cells.groupby(["donor", "side"])["row"].transform("size") < MIN_CELLS
    if small.all():
        raise InputError(
            f"{comparison}: no donor has {MIN_CELLS} cells with the same label, so there is nothing"
            " to sum. pseudobulk must name the donors, and groupby a property of whole samples or"
            " clusters."
        )
    names = sorted(set(cells.loc[small, "name"]))
    if names:
        notices.note(
            f"{comparison}: left out {counted(len(names), 'pseudobulk sample')} of under"
            f" {MIN_CELLS} cells."
        )
    return cells[~small], [
        LeftOut("sample", name, f"fewer than {MIN_CELLS} cells") for name in names
    ]


def _settle_pairing(
    cells: pd.DataFrame, comparison: Comparison
) -> tuple[pd.DataFrame, bool, list[LeftOut]]:
    """Pair if at least half of the samples have a partner. The others then say nothing."""
    has_partner = cells.groupby("donor")["side"].transform("nunique") > 1
    firsts = ~cells.duplicated(["donor", "side"])
    if has_partner[firsts].sum() < max(4, firsts.sum() / 2):
        return cells.copy(), False, []
    names = sorted(set(cells.loc[~has_partner, "name"]))
    if names:
        notices.note(
            f"{comparison}: left out {counted(len(names), 'donor')} found on one side only."
        )
    return (
        cells[has_partner].copy(),
        True,
        [LeftOut("sample", name, "the donor is on one side only") for name in names],
    )


def _of_samples(covariates: pd.DataFrame, sample_of_cell: Ints) -> pd.DataFrame:
    grouped = covariates.groupby(sample_of_cell)
    for name, distinct in grouped.nunique().items():
        if (distinct > 1).any():
            raise InputError(
                f"The covariate {quoted(name)} differs among the cells of one donor and group, so"
                " their sum has no value for it. With pseudobulk, use covariates of the donor or"
                " sample."
            )
    return grouped.first().reindex(range(sample_of_cell.max() + 1))
