"""`Cohort`: comparisons that share samples and covariates, and so one pass over the matrix."""

from dataclasses import dataclass

from setfdr.expression.comparisons import Comparison
from setfdr.expression.designs import Hypothesis
from setfdr.expression.study import LeftOut, Study
from setfdr.expression.transform import Transform
from setfdr.stats.arrays import Ints
from setfdr.stats.linear import Design
from setfdr.text.names import Names


@dataclass(frozen=True)
class Cohort:
    study: Study
    rows: Ints
    transform: Transform
    """What is still to be done to the study's values."""
    hypotheses: list[Hypothesis]
    designs: list[Design]
    left_out: list[LeftOut]

    @property
    def comparisons(self) -> list[Comparison]:
        return [each.comparison for each in self.hypotheses]

    @property
    def sample_names(self) -> Names:
        return self.study.sample_names[self.rows]

    @property
    def smallest_group(self) -> float:
        return min(each.smallest_group for each in self.hypotheses)
