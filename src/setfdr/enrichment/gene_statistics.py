"""`GeneStatistics`: one comparison's z for each gene, from a matrix or from given scores."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from setfdr.expression.comparisons import Comparison
from setfdr.expression.study import LeftOut
from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.assumed import AssumedCorrelation
from setfdr.stats.calibrated.contrasts import NullContrasts
from setfdr.stats.residuals import Residuals
from setfdr.text.names import Names


@dataclass(frozen=True)
class GeneStatistics:
    """The genes are distinct and in order of name."""

    comparison: Comparison
    kind: Literal["counts", "cells", "logs", "scores"]
    """What z was computed from. Scores that are known to compare single cells are "cells"."""
    genes: Names
    gene_ids: Names
    z: Floats
    effect: Floats
    expression: Floats
    """NaN where it is not known."""
    annotation: pd.DataFrame
    """The user's gene columns, indexed by the user's ids."""
    statistic: Floats | float
    """t, or F."""
    df: Floats | float
    contrasts: NullContrasts | None
    """None if nothing is known of the genes' correlation."""
    residuals: Residuals | None
    left_out: list[LeftOut]
    signed: bool = True
    """Otherwise only a large z is evidence."""
    assumed: AssumedCorrelation | None = None
    """For scores without their matrix."""
    record: dict[str, Any] = field(default_factory=dict)
    """For the comparison's entry in `params`."""

    @property
    def order(self) -> Ints:
        """The genes, strongest first."""
        return np.argsort(-np.abs(self.z) if self.signed else -self.z, kind="stable")
