"""Covariates: from columns of the sample table to columns of the model."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, counted, quoted
from setfdr.expression.labels import as_labels, as_numbers, number_share
from setfdr.expression.study import column
from setfdr.stats.arrays import Floats
from setfdr.stats.linear import Design, nuisance_basis

_AS_CATEGORIES = re.compile(r"(?:C|factor)\((.+)\)")
_NAMES_A_BLOCK = re.compile(
    r"(?<![a-z])(batch|block|pair|donor|patient|subject|individual|mouse|animal|litter|plate|lane|run"
    r"|site|replicate|rep|id)(?:id|no)?[\W_]*(?:id|no|number|\d)?$"
)
_MAX_LEVELS = 5000
_SPANNED = 1e-7


def read_covariates(samples: pd.DataFrame, terms: Sequence[str]) -> pd.DataFrame:
    """One column for each term: floats for a number, strings for a category, NaN if missing."""
    columns = {}
    for term in terms:
        forced = _AS_CATEGORIES.fullmatch(term) if term not in samples.columns else None
        name = forced[1] if forced else term
        values = column(samples, name, "sample")
        columns[name] = _categories(values) if forced else _guess_kind(values, name)
    return pd.DataFrame(columns, index=range(len(samples)))


def column_names(terms: Sequence[str]) -> list[str]:
    """The columns that `terms` may refer to."""
    return [*terms, *(forced[1] for term in terms if (forced := _AS_CATEGORIES.fullmatch(term)))]


def _categories(values: pd.Series) -> pd.Series:
    labels = pd.Series(as_labels(values), dtype=object)
    return labels.where(labels != "")


def _guess_kind(values: pd.Series, name: str) -> pd.Series:
    # A column that is mostly numbers has a typing error, which `as_numbers` names.
    if number_share(values) < 0.8:
        return _categories(values)
    numbers = pd.Series(as_numbers(values))
    whole = bool((numbers.dropna() % 1 == 0).all())
    if whole and _NAMES_A_BLOCK.search(name.lower()):
        notices.note(
            f"The covariate {quoted(name)} is taken as categories, though coded in numbers."
        )
        return _categories(numbers)
    if (
        whole
        and 2 < numbers.nunique() <= len(numbers) / 2
        and np.ptp(numbers.dropna()) < numbers.nunique()
    ):
        notices.warn(
            f"The covariate {quoted(name)} is taken as a quantity. If its numbers stand for batches"
            f" or pairs, write it as 'C({name})'."
        )
    return numbers


def build_designs(predictors: Mapping[str, Floats], covariates: pd.DataFrame) -> list[Design]:
    """A design for each predictor, keyed by what messages call it. No covariate is missing."""
    basis = nuisance_basis(np.empty((len(covariates), 0)))
    for name, values in covariates.items():
        added = new_directions(model_columns(values), basis)
        if not added.size:
            notices.note(
                f"The covariate {quoted(name)} adds nothing: it is constant, or follows from the"
                " others."
            )
        basis = np.column_stack([basis, added])
        for title, predictor in predictors.items():
            if not new_directions(predictor[:, None], basis).size:
                raise InputError(
                    f"The covariate {quoted(name)} is confounded with {title}: adjusting for it"
                    " leaves no difference to test. Leave it out, or add samples that tell the two"
                    " apart."
                )
    designs = [Design(predictor, basis) for predictor in predictors.values()]
    if designs[0].residual_df < 1:
        raise InputError(
            f"{counted(len(covariates), 'sample')} cannot carry a model of {basis.shape[1] + 1}"
            " terms and still estimate its variance. Use fewer covariates, or more samples."
        )
    return designs


def model_columns(values: pd.Series) -> Floats:
    if pd.api.types.is_float_dtype(values):
        return values.to_numpy()[:, None]
    if values.nunique() > _MAX_LEVELS:
        raise InputError(
            f"The covariate {quoted(values.name)} has over {_MAX_LEVELS:,} levels. "
            "If it is a quantity, store it as numbers."
        )
    return pd.get_dummies(values).to_numpy(dtype=float)


def new_directions(columns: Floats, basis: Floats) -> Floats:
    """An orthonormal basis of the part of `columns` that `basis` does not span."""
    varying = columns[:, np.ptp(columns, axis=0) > 0]
    varying = varying - varying.mean(axis=0)
    varying /= np.linalg.norm(varying, axis=0)
    directions, lengths, _ = np.linalg.svd(
        varying - basis @ (basis.T @ varying), full_matrices=False
    )
    return directions[:, lengths > _SPANNED]
