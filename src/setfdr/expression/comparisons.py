"""What is compared with what, on which samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.expression.covariates import build_designs, column_names, read_covariates
from setfdr.expression.labels import as_labels, as_numbers, find_level, levels_of
from setfdr.expression.study import LeftOut, Study, column
from setfdr.stats.arrays import Floats, Ints, Mask
from setfdr.stats.linear import Design
from setfdr.text.names import Names, name_order

REST = "rest"


class Comparison(NamedTuple):
    """Positive z means higher in `group` than in `reference`, among the samples of `within`."""

    group: str
    reference: str = ""
    within: str = ""

    def __str__(self) -> str:
        title = f"{self.group} vs {self.reference}" if self.reference else self.group
        return f"{title} in {self.within}" if self.within else title


@dataclass(frozen=True)
class Question:
    """The user's description of the comparisons."""

    groupby: str
    groups: Sequence[object] | None = None
    reference: object = REST
    covariates: Sequence[str] = ()
    continuous: bool = False
    pseudobulk: str | None = None
    within: str | None = None

    def __post_init__(self) -> None:
        for keyword, name in [("pseudobulk", self.pseudobulk), ("within", self.within)]:
            if not isinstance(name, str | None):
                raise InputError(
                    f"{keyword} must be the name of a sample column, not a {type(name).__name__}."
                )

    @property
    def columns(self) -> list[str]:
        """The sample columns that it may ask for."""
        return [
            self.groupby,
            *column_names(self.covariates),
            *filter(None, [self.pseudobulk, self.within]),
        ]


@dataclass(frozen=True)
class Cohort:
    """Comparisons on the same samples and covariates, which one pass over the matrix serves."""

    study: Study
    rows: Ints
    comparisons: list[Comparison]
    designs: list[Design]
    smallest_group: float
    left_out: list[LeftOut]


class Samples:
    """The columns of a study that a question uses, and the samples that have them all."""

    def __init__(self, study: Study, question: Question) -> None:
        self.study, self.question = study, question
        outcome = column(study.samples, question.groupby, "sample")
        self.covariates = read_covariates(study.samples, question.covariates)
        self.labels, self.levels = as_labels(outcome), levels_of(outcome)
        self.phenotype = as_numbers(outcome) if question.continuous else None
        self.strata, self.donors = (
            self._labels_of(name) for name in (question.within, question.pseudobulk)
        )
        self.left_out: list[LeftOut] = []
        self.rows = self._complete_rows()

    def stratum_names(self) -> list[str]:
        if self.question.within is None:
            return [""]
        return levels_of(column(self.study.samples, self.question.within, "sample"))

    def rows_of(self, comparison: Comparison) -> Ints:
        """In order of name, so that no result depends on the order of the samples."""
        rows = self.rows[self.strata[self.rows] == comparison.within]
        if self.question.continuous or comparison.reference == REST:
            return rows
        return rows[
            (self.labels[rows] == comparison.group) | (self.labels[rows] == comparison.reference)
        ]

    def predictor(self, comparison: Comparison, rows: Ints) -> Floats:
        phenotype = None if self.phenotype is None else self.phenotype[rows]
        return predictor_of(comparison, self.labels[rows], phenotype)

    def _labels_of(self, name: str | None) -> Names:
        if name is None:
            return np.full(len(self.study.samples), "", dtype=object)
        if name == self.question.groupby:
            raise InputError(
                f"{quoted(name)} is what is compared. within and pseudobulk need other columns."
            )
        return as_labels(column(self.study.samples, name, "sample"))

    def _complete_rows(self) -> Ints:
        question, names = self.question, self.study.sample_names
        missing: dict[str | None, Mask] = {
            **{str(name): values.isna().to_numpy() for name, values in self.covariates.items()},
            question.within: self.strata == "",
            question.pseudobulk: self.donors == "",
            question.groupby: (
                self.labels == "" if self.phenotype is None else np.isnan(self.phenotype)
            ),
        }
        missing.pop(None, None)
        complete = np.ones(len(names), dtype=bool)
        for name, lacks in missing.items():
            if len(lacking := names[lacks & complete]):
                self.left_out += [
                    LeftOut("sample", sample, f"no value for {name}") for sample in lacking
                ]
                notices.warn(
                    f"Left out {counted(len(lacking), 'sample')} with no value for {quoted(name)}:"
                    f" {listing(lacking)}."
                )
            complete &= ~lacks
        order = name_order(names)
        return order[complete[order]]


def comparisons_asked(samples: Samples, within: str) -> list[Comparison]:
    question, levels = samples.question, samples.levels
    if question.continuous:
        if question.groups is not None or question.reference != REST:
            raise InputError("A continuous phenotype has no group or reference. Leave them out.")
        return [Comparison(question.groupby, "", within)]
    if len(levels) < 2:
        raise InputError(
            f"{quoted(question.groupby)} needs two or more levels to compare, but has"
            f" {listing(levels)}."
        )
    reference = (
        REST
        if question.reference == REST
        else find_level(question.reference, levels, question.groupby)
    )
    if reference == REST and REST in levels and len(levels) > 2:
        raise InputError(
            f"'rest' is both a level of {quoted(question.groupby)} and the word for all other"
            " samples. Rename the level."
        )
    if question.groups is None:
        groups = [level for level in levels if reference == REST or level != reference]
    else:
        groups = list(
            dict.fromkeys(find_level(group, levels, question.groupby) for group in question.groups)
        )
    if not groups or (reference != REST and reference in groups):
        raise InputError(
            f"group must name levels other than the reference {quoted(reference)}:"
            f" {listing(levels, 20)}."
        )
    if len(levels) == 2:
        return [Comparison(group, levels[levels[0] == group], within) for group in groups]
    return [Comparison(group, reference, within) for group in groups]


def predictor_of(
    comparison: Comparison, labels: Names, phenotype: Floats | None, unit: str = "sample"
) -> Floats:
    """Raises `InputError` if these samples cannot answer the comparison."""
    if phenotype is not None:
        if len(phenotype) < 4 or np.ptp(phenotype) == 0:
            raise InputError(
                f"{quoted(comparison)} needs four or more {unit}s, and values that differ."
            )
        return phenotype
    in_group = labels == comparison.group
    for level, size in [
        (comparison.group, in_group.sum()),
        (comparison.reference, (~in_group).sum()),
    ]:
        if size < 2:
            many_levels = len(set(labels)) > len(labels) / 2 > 2
            raise InputError(
                f"{quoted(level)} has {counted(size, unit)} in {quoted(comparison)}, and a variance"
                " needs two. "
                + (
                    "If the column is a quantity, set continuous."
                    if many_levels
                    else "Choose other levels with group and reference."
                )
            )
    return in_group - 0.5


def make_cohort(
    study: Study,
    rows: Ints,
    predictors: dict[Comparison, Floats],
    covariates: pd.DataFrame,
    left_out: list[LeftOut],
) -> Cohort:
    designs = build_designs(
        {quoted(comparison): x for comparison, x in predictors.items()}, covariates
    )
    return Cohort(
        study,
        rows,
        list(predictors),
        designs,
        min(map(_smallest_group, predictors.values())),
        left_out,
    )


def _smallest_group(predictor: Floats) -> float:
    """One over the largest leverage: for two groups, the size of the smaller."""
    centred = predictor - predictor.mean()
    return float(1 / (1 / len(centred) + np.max(centred**2) / np.sum(centred**2)))
