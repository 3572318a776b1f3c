"""`GeneStatistics`: one comparison's z for each gene, from a matrix or from given scores."""

from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from setfdr.expression.comparisons import Comparison
from setfdr.expression.study import LeftOut
from setfdr.stats.arrays import Floats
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
    t: Floats | float
    df: float
    contrasts: NullContrasts | None
    """None if there is no matrix, and `correlation` is assumed instead."""
    residuals: Residuals | None
    left_out: list[LeftOut]
    correlation: float = 0.0
    record: dict[str, Any] = field(default_factory=dict)
    """For the comparison's entry in `params`."""
