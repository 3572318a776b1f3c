"""From a question to the cohorts that answer it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from setfdr import notices
from setfdr.errors import InputError
from setfdr.expression.comparisons import (
    REST,
    Cohort,
    Comparison,
    Samples,
    comparisons_asked,
    make_cohort,
)
from setfdr.expression.pseudobulk import Pools
from setfdr.stats.arrays import Floats


class Plan:
    """The comparisons of a question. One that a stratum cannot answer is listed, not fatal."""

    def __init__(self, samples: Samples) -> None:
        self._samples = samples
        self._asked = {
            within: comparisons_asked(samples, within) for within in samples.stratum_names()
        }
        self.n_comparisons = sum(map(len, self._asked.values()))
        self.impossible: dict[Comparison, str] = {}

    def cohorts(self) -> Iterator[Cohort]:
        makers: list[tuple[list[Comparison], Callable[[], Cohort | None]]]
        for within, comparisons in self._asked.items():
            if self._samples.question.pseudobulk is not None:
                pools = Pools(self._samples, within)
                makers = [([each], partial(pools.cohort, each)) for each in comparisons]
            elif all(each.reference == REST for each in comparisons):
                makers = [(comparisons, partial(self._cohort, comparisons))]
            else:
                makers = [([each], partial(self._cohort, [each])) for each in comparisons]
            for served, make in makers:
                cohort = None
                with self.attempting(served):
                    cohort = make()
                if cohort is not None:
                    yield cohort

    @contextmanager
    def attempting(self, comparisons: list[Comparison]) -> Iterator[None]:
        """In one stratum of several, bad input ends only the block, unless no stratum is left."""
        try:
            yield
        except InputError as error:
            if self._samples.question.within is None:
                raise
            for comparison in comparisons:
                if comparison not in self.impossible:
                    self.impossible[comparison] = str(error)
                    notices.warn(f"Skipped {comparison}. {error}")
            if len(self.impossible) == self.n_comparisons:
                raise

    def _cohort(self, comparisons: list[Comparison]) -> Cohort | None:
        samples = self._samples
        rows = samples.rows_of(comparisons[0])
        predictors: dict[Comparison, Floats] = {}
        for comparison in comparisons:
            with self.attempting([comparison]):
                predictors[comparison] = samples.predictor(comparison, rows)
        if not predictors:
            return None
        return make_cohort(
            samples.study, rows, predictors, samples.covariates.iloc[rows], samples.left_out
        )
