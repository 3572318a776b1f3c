"""An analysis of each class by itself, beside the combined one: Efron (2008), sections 1 and 5."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from setfdr import notices
from setfdr.errors import InputError, listing, quoted
from setfdr.stats.arrays import Floats, Ints, as_finite_vector, check_level
from setfdr.stats.local import ROUGH_BELOW, LocalFdr, local_fdr
from setfdr.stats.nulls import NullName
from setfdr.stats.tail import Side, counts_beyond, extremity, tail_cv, tail_fdr

_ENOUGH_IN_TAIL = 10  # (5.14)


@dataclass(frozen=True)
class FdrAnalysis:
    """The tail and local analysis of some cases. The arrays have one value for each of them."""

    size: int
    n_discoveries: int
    """The cases with q at or below the level."""
    cv: float
    """The coefficient of variation of the tail Fdr at the weakest discovery; NaN with none."""
    local: LocalFdr | None
    """None if the cases are too few to fit."""
    cases: Ints = field(repr=False)
    """Their positions among all cases."""
    q: Floats = field(repr=False)
    """Benjamini–Hochberg q-values under the null of `local`."""
    q_cv: Floats = field(repr=False)
    """The coefficient of variation of the tail Fdr at each case's z, for independent cases."""

    @property
    def fdr(self) -> Floats:
        return np.full(self.size, np.nan) if self.local is None else self.local.fdr


@dataclass(frozen=True)
class SeparateFdr:
    """The combined analysis, and one for each class."""

    combined: FdrAnalysis
    classes: dict[Hashable, FdrAnalysis]
    """By label, in sorted order."""
    level: float
    side: Side
    z: Floats = field(repr=False)
    q: Floats = field(repr=False)
    """Each case's q-value within its own class."""
    fdr: Floats = field(repr=False)
    """Each case's local fdr within its own class."""


def separate_fdr(
    z: ArrayLike,
    labels: ArrayLike,
    *,
    null: NullName = "theoretical",
    side: Side = "two",
    level: float = 0.1,
) -> SeparateFdr:
    """Analyse each class by itself, and all cases together, by tail and by local fdr.

    Separate analyses at one level keep the overall false discovery rate near that level (5.21).
    Their price is noise: the tail Fdr has a coefficient of variation of about 1/√e, where e cases
    are expected in the tail (5.13), so a class needs about 1,000 cases (5.14). For a smaller one
    use `class_fdr`.

    Parameters
    ----------
    z
        One finite z-value for each case.
    labels
        The class of each case: text, numbers or booleans.
    null
        As in `local_fdr`. An empirical null is fitted to each class, and serves its q-values too.
        A class whose null cannot be fitted gets NaN, with a warning.
    side
        The tail that counts for the q-values, as in `tail_fdr`.
    level
        The false discovery rate at which discoveries are counted.

    Returns
    -------
    A `SeparateFdr`, with the analysis of each class and the combined one.

    References
    ----------
    Efron (2008), Annals of Applied Statistics 2:197, section 5.

    Examples
    --------
    >>> z = np.random.default_rng(0).normal(size=10000)
    >>> z[:200] += 3
    >>> fit = separate_fdr(z, np.repeat(["rich", "poor"], [2000, 8000]))
    >>> fit.combined.n_discoveries, fit.classes["rich"].n_discoveries
    (85, 147)
    """
    z = as_finite_vector(z)
    check_level(level)
    members = _members_by_label(labels, z.size)
    combined = _analysis(z, np.arange(z.size), local_fdr(z, null=null), null, side, level)
    classes = {
        label: _analysis(z, cases, _local_or_none(z[cases], null, label), null, side, level)
        for label, cases in members.items()
    }
    _report_small(classes)
    q, fdr = np.empty((2, z.size))
    for analysis in classes.values():
        q[analysis.cases], fdr[analysis.cases] = analysis.q, analysis.fdr
    return SeparateFdr(combined, classes, level, side, z.copy(), q, fdr)


def _members_by_label(labels: ArrayLike, n_cases: int) -> dict[Hashable, Ints]:
    # As objects, or NumPy would turn a NaN among strings into the label "nan".
    values = np.asarray(labels, dtype=object)
    if values.shape != (n_cases,):
        raise InputError(
            f"labels must name the class of each of the {n_cases:,} z-values, but its shape is "
            f"{values.shape}."
        )
    members: dict[Hashable, list[int]] = {}
    for case, label in enumerate(values.tolist()):
        members.setdefault(label, []).append(case)
    if missing := [
        case for label, cases in members.items() if _is_missing(label) for case in cases
    ]:
        raise InputError(
            f"labels is missing for {len(missing):,} of {n_cases:,} cases, first at position "
            f"{min(missing)}. Remove those cases, or give them a class of their own."
        )
    if len(members) == 1:
        raise InputError(
            f"The class {quoted(values[0])} holds every case, which leaves nothing to separate. "
            "Check the labels, or use local_fdr and tail_fdr for a combined analysis."
        )
    in_order = sorted(members, key=lambda label: (isinstance(label, str), label))
    return {label: np.array(members[label]) for label in in_order}


def _is_missing(label: object) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA is neither equal nor unequal to itself
        return True


def _local_or_none(z: Floats, null: NullName, label: Hashable) -> LocalFdr | None:
    try:
        with notices.silenced():
            return local_fdr(z, null=null)
    except InputError as error:
        lost = "local fdr" if null == "theoretical" else "local fdr and no q-values"
        notices.warn(f"The class {quoted(label)} gets no {lost}. {error}")
        return None


def _analysis(
    z: Floats, cases: Ints, local: LocalFdr | None, null: NullName, side: Side, level: float
) -> FdrAnalysis:
    if local is None and null != "theoretical":
        unknown = np.full(cases.size, np.nan)
        return FdrAnalysis(cases.size, 0, np.nan, None, cases, unknown, unknown)
    standard = z[cases] if local is None else (z[cases] - local.delta) / local.sigma
    q, how_far = tail_fdr(standard, side=side), extremity(standard, side)
    n_discoveries = int(np.sum(q <= level))
    cv = float(tail_cv(np.array(n_discoveries), cases.size)) if n_discoveries else np.nan
    q_cv = tail_cv(counts_beyond(how_far, how_far), cases.size)
    return FdrAnalysis(cases.size, n_discoveries, cv, local, cases, q, q_cv)


def _report_small(classes: dict[Hashable, FdrAnalysis]) -> None:
    if small := [label for label, each in classes.items() if each.size < ROUGH_BELOW]:
        notices.warn(
            f"A separate analysis of under {ROUGH_BELOW:,} cases is rough, as for {listing(small)}."
            " Prefer fdr_A (class_fdr), which borrows from the other cases."
        )
    if few := [
        label for label, each in classes.items() if 0 < each.n_discoveries < _ENOUGH_IN_TAIL
    ]:
        notices.note(
            f"With under {_ENOUGH_IN_TAIL} discoveries, the false discovery rate of {listing(few)} "
            "is uncertain by a third or more."
        )
