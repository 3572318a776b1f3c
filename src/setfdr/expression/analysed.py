"""`AnalysedValues`: what a comparison's tests saw, for the plots to read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from setfdr.expression.cohort import Cohort
from setfdr.stats.arrays import Floats
from setfdr.text.names import Names


@dataclass(frozen=True)
class AnalysedValues:
    values: Floats
    """Samples × genes, on the analysed scale, with NaN where a value is missing."""
    gene_ids: Names
    samples: Names
    """In the order in which to show them: by level, or by rising phenotype."""
    levels: Names
    """Of each sample; empty for a continuous phenotype."""

    @classmethod
    def of(cls, cohort: Cohort, position: int, values: Floats, gene_ids: Names) -> "AnalysedValues":
        hypothesis = cohort.hypotheses[position]
        rank, levels = hypothesis.phenotype, np.full(len(values), "", dtype=object)
        if rank is None:
            levels = hypothesis.labels
            rank = pd.Index(hypothesis.levels).get_indexer(levels)
        order = np.argsort(rank, kind="stable")
        return cls(values[order], gene_ids, cohort.sample_names[order], levels[order])
