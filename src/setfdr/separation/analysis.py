"""The combined analysis, the separate ones, and the advice on which to use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, listing
from setfdr.stats.arrays import Floats, Mask, as_covariate, as_finite_vector
from setfdr.stats.classes import Basis, ClassFdr, class_fdr
from setfdr.stats.flatness import FlatnessTest, flatness_test
from setfdr.stats.local import ROUGH_BELOW, local_fdr
from setfdr.stats.nulls import NullName
from setfdr.stats.relevance import relevance_fdr
from setfdr.stats.separate import FdrAnalysis, SeparateFdr, separate_fdr
from setfdr.stats.tail import Side, extremity, tail_fdr
from setfdr.stats.trend import detrend

_MAX_CLASSES = 200
_DEFAULT_BANDS = 4
_FALSE_ALARM = 0.05
_BANDWIDTHS_IN_RANGE = 10


@dataclass(frozen=True)
class Choices:
    null: NullName
    side: Side
    level: float
    basis: Basis


@dataclass(frozen=True)
class OneClass:
    name: str
    alone: FdrAnalysis
    flatness: FlatnessTest
    within: ClassFdr
    class_null: str


@dataclass(frozen=True)
class Separation:
    separate: SeparateFdr
    classes: list[OneClass]
    cases: pd.DataFrame
    """The results for each case."""

    def summary(self) -> pd.DataFrame:
        """A row for each class."""
        return pd.DataFrame([self._row(each) for each in self.classes])

    def _row(self, each: OneClass) -> dict[str, object]:
        alone, flatness, level = each.alone, each.flatness, self.separate.level
        on_side = extremity(self.separate.z[alone.cases], self.separate.side) >= 0
        return {
            "class": each.name,
            "size": alone.size,
            "verdict": flatness.verdict,
            "n_combined": int(np.sum(self.separate.combined.q[alone.cases] <= level)),
            "n_separate": alone.n_discoveries,
            "n_fdr_A": int(np.sum(on_side & (each.within.fdr_A <= level))),
            "cv": alone.cv,
            **{name: getattr(alone.local, name, np.nan) for name in ("p0", "delta", "sigma")},
            "class_null": each.class_null,
            "shift": flatness.shift,
            "p_centre": flatness.p_centre,
            "p_tails": flatness.p_tails,
            "advice": str(flatness),
        }


def by_class(z: Floats, labels: Sequence[str], choices: Choices) -> Separation:
    return _separation(z, pd.Categorical(labels), choices)


def along_covariate(
    z: Floats, covariate: Floats, cuts: Sequence[float], bandwidth: float, choices: Choices
) -> Separation:
    """Bands of the covariate stand for classes, beside the two analyses that need no bands."""
    x = as_covariate(covariate, z.size)
    banded = _separation(z, _bands(x, cuts), choices)
    relevant = relevance_fdr(
        z, x, bandwidth, null=choices.null, side=choices.side, basis=choices.basis
    )
    flat = detrend(z, x)
    flat_fit = local_fdr(flat, null=choices.null)
    cases = banded.cases.assign(
        fdr_relevance=relevant.fdr,
        Fdr_relevance=relevant.Fdr,
        z_detrended=flat,
        q_detrended=tail_fdr((flat - flat_fit.delta) / flat_fit.sigma, side=choices.side),
        fdr_detrended=flat_fit.fdr,
    )
    return replace(banded, cases=cases)


def default_bandwidth(covariate: Floats) -> float:
    """A tenth of the covariate's range, which its few extreme values do not stretch."""
    lower, upper = np.quantile(as_covariate(covariate, covariate.size), [0.01, 0.99])
    return float((upper - lower) or np.ptp(covariate)) / _BANDWIDTHS_IN_RANGE


def _bands(x: Floats, cuts: Sequence[float]) -> pd.Categorical:
    if cuts:
        edges = np.unique(as_finite_vector(cuts, "--cut"))
    else:
        edges = np.unique(
            np.quantile(x, np.arange(1, _DEFAULT_BANDS) / _DEFAULT_BANDS, method="lower")
        )
        edges = edges[edges < x.max()] if edges[0] < x.max() else np.unique(x)[-2:-1]
    texts = next(
        written
        for digits in range(6, 18)
        if len(set(written := [f"{edge:.{digits}g}" for edge in edges])) == edges.size
    )
    inner = [f"over {lower} to {upper}" for lower, upper in pairwise(texts)]
    names = [f"up to {texts[0]}", *inner, f"over {texts[-1]}"]
    codes = np.searchsorted(edges, x)
    if empty := [name for code, name in enumerate(names) if code not in codes]:
        raise InputError(
            f"No case lies in the band {listing(empty)}: the covariate runs from {x.min():g} to "
            f"{x.max():g}. Move or drop a --cut."
        )
    return pd.Categorical.from_codes(codes, names)


def _separation(z: Floats, labels: pd.Categorical, choices: Choices) -> Separation:
    names = list(labels.categories)
    if len(names) > _MAX_CLASSES:
        raise InputError(
            f"There are {len(names):,} classes ({listing(names, 3)}), and at most {_MAX_CLASSES} "
            "are analysed. For a quantity, use --covariate; for gene sets, setfdr scan-scores."
        )
    separate = separate_fdr(z, labels, null=choices.null, side=choices.side, level=choices.level)
    separate = replace(separate, classes={name: separate.classes[name] for name in names})
    # Of two classes, each is the other's rest: that is one test.
    false_alarm = _FALSE_ALARM / (1 if len(names) == 2 else len(names))
    classes, (fdr_A, log_sd) = [], np.empty((2, z.size))
    for code, name in enumerate(names):
        member = np.asarray(labels.codes == code)
        flatness = flatness_test(z, member, level=false_alarm)
        within, class_null = _within(z, member, name, flatness, choices)
        fdr_A[member], log_sd[member] = within.fdr_A, within.fdr_A_log_sd
        classes.append(OneClass(name, separate.classes[name], flatness, within, class_null))
    cases = {
        "class": np.asarray(labels, dtype=object),
        "q": separate.combined.q,
        "fdr": separate.combined.fdr,
        "q_separate": separate.q,
        "fdr_separate": separate.fdr,
        "fdr_A": fdr_A,
        "fdr_A_log_sd": log_sd,
    }
    return Separation(separate, classes, pd.DataFrame(cases))


def _within(
    z: Floats, member: Mask, name: str, flatness: FlatnessTest, choices: Choices
) -> tuple[ClassFdr, str]:
    """fdr_A, under a null of the class's own if it needs one and has the cases for it."""
    if flatness.verdict == "separate" and min(member.sum(), (~member).sum()) >= ROUGH_BELOW:
        null: NullName = "mle" if choices.null == "theoretical" else choices.null
        try:
            fit = class_fdr(z, member, null=null, class_null="separate", basis=choices.basis)
        except InputError as error:
            notices.warn(f"fdr_A of {listing([name])} uses the shared null. {error}")
        else:
            return fit, "separate"
    return class_fdr(z, member, null=choices.null, basis=choices.basis), "shared"
