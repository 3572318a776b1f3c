"""The settings that every analysis shares, checked once."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, get_args

import numpy as np
import pandas as pd

from setfdr.enrichment.gene_null import GeneNullName, MaxSpread
from setfdr.enrichment.stratification import Stratify
from setfdr.errors import InputError, check_choice, quoted
from setfdr.stats.arrays import check_level, check_whole
from setfdr.stats.classes import Basis, Correction
from setfdr.stats.workers import available_cores

SERIES = "<Series>"
"""What `params` holds in place of one."""

_MIN_DRAWS = 100


@dataclass
class Settings:
    """See `enrich` for their meaning."""

    stratify: Stratify
    null: GeneNullName
    max_spread: MaxSpread
    basis: Basis
    correction: Correction | None
    min_size: int
    max_size: int
    level: float
    n_draws: int | None
    rng: Any
    n_jobs: int | None
    progress: bool | None

    def __post_init__(self) -> None:
        if not isinstance(self.stratify, str | pd.Series | None):
            raise InputError(
                "stratify must be 'expression', None, the name of a gene column or a Series indexed"
                f" by gene, not a {type(self.stratify).__name__}."
            )
        check_choice("null", self.null, get_args(GeneNullName))
        check_choice("basis", self.basis, get_args(Basis))
        if self.correction is not None:
            check_choice("correction", self.correction, get_args(Correction))
        self.min_size = check_whole(self.min_size, "min_size", 1)
        self.max_size = check_whole(self.max_size, "max_size", self.min_size)
        check_level(self.level)
        self.level = float(self.level)
        if self.max_spread is not None and str(self.max_spread) != "auto":
            if not isinstance(self.max_spread, Real) or not self.max_spread >= 1:
                raise InputError(
                    "max_spread must be 'auto', None, or a number from 1 up, not"
                    f" {quoted(self.max_spread)}."
                )
            self.max_spread = float(self.max_spread) if np.isfinite(self.max_spread) else None
        if self.n_draws is not None:
            self.n_draws = check_whole(self.n_draws, "n_draws", _MIN_DRAWS)
        if self.rng is None or isinstance(self.rng, np.random.Generator | np.random.SeedSequence):
            self.rng = np.random.default_rng(self.rng).integers(2**32)
        self.rng = check_whole(self.rng, "rng", 0)
        self.n_jobs = thread_count(self.n_jobs)

    def recorded(self) -> dict[str, Any]:
        """Those that bear on the result, as plain JSON values."""
        return {
            name: SERIES if isinstance(value, pd.Series) else value
            for name, value in vars(self).items()
            if name not in ("n_jobs", "progress")
        }


def thread_count(n_jobs: int | None) -> int:
    return available_cores() if n_jobs in (None, -1) else check_whole(n_jobs, "n_jobs", 1)
