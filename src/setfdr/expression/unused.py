"""Sample columns that the model leaves out, though they explain much of its noise."""

import shlex

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, quoted
from setfdr.expression.comparisons import Cohort, Comparison, Question
from setfdr.expression.covariates import (
    column_names,
    model_columns,
    new_directions,
    read_covariates,
)
from setfdr.stats.arrays import Floats
from setfdr.stats.linear import Design
from setfdr.stats.residuals import Residuals
from setfdr.stats.summary import sample_mixing

_MUCH = 0.25
_MOST_LEVELS = 200


def warn_of_unused_column(
    question: Question,
    cohort: Cohort,
    comparison: Comparison,
    design: Design,
    residuals: Residuals,
    seed: int,
) -> None:
    """Name the column that would explain most of the genes' residual variance, if that is much."""
    table = cohort.study.samples.iloc[cohort.rows].rename(columns=str)
    used = {question.groupby, question.within, *column_names(question.covariates)}
    model = np.column_stack([design.nuisance, design.contrast])
    mixing = sample_mixing(len(table), seed)
    shares = {}
    for name in sorted(set(table.columns) - used):
        for term, columns in _readings(table, name).items():
            directions = new_directions(columns, model)
            # Adjusting for a column that holds the groups would leave nothing to test.
            confounded = new_directions(columns, design.nuisance).shape[1] > directions.shape[1]
            if 0 < directions.shape[1] < design.residual_df and not confounded:
                shares[name, term] = residuals.share_explained(mixing @ directions)
    best = max(shares, key=shares.__getitem__, default=None)
    if best is not None and shares[best] >= _MUCH:
        terms = [*question.covariates, best[1]]
        notices.warn(
            f"{comparison}: the sample column {quoted(best[0])} explains {shares[best]:.0%} of the"
            " variance within the groups, which can hide enriched sets. If it marks pairs, batches"
            f" or the like, adjust for it: --covariates {shlex.quote(','.join(terms))}, or"
            f" covariates={terms!r}."
        )


def _readings(table: pd.DataFrame, name: str) -> dict[str, Floats]:
    """The model's columns for each way in which `covariates` could take this column."""
    found = {}
    for term in (name, f"C({name})"):
        try:
            with notices.silenced():
                values = read_covariates(table, [term])[name]
        except (InputError, TypeError):  # a mistyped number, or cells that are lists
            break
        is_quantity = pd.api.types.is_float_dtype(values)
        if values.notna().all() and (is_quantity or values.nunique() <= _MOST_LEVELS):
            found[term] = model_columns(values)
        if not is_quantity or values.nunique() < 3:
            break
    return found
