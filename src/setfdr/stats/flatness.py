"""Whether a class needs separating: the flatness of π_A(z), Efron (2008) (3.8)–(3.9)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from setfdr.errors import InputError
from setfdr.stats.arrays import (
    Floats,
    Mask,
    as_finite_vector,
    as_member_mask,
    check_level,
    robust_centre_and_scale,
)
from setfdr.stats.local import ROUGH_BELOW

Verdict = Literal["combine", "adjust", "separate", "unknown"]

_CENTRE, _TAIL, _REACH = 1.0, 2.0, 4.0  # in robust sds from the median
# With enough cases any difference is significant. Smaller factors than these change no decision.
_NOTABLE_SWING, _NOTABLE_ODDS = 1.1, 1.25
_MIN_CASES = 5


@dataclass(frozen=True)
class FlatnessTest:
    """How a class differs from the other cases. Print it to read that in plain words."""

    verdict: Verdict
    """``"separate"``: its null differs. ``"adjust"``: only its tails do. ``"combine"``: neither
    is seen to. ``"unknown"``: too few cases lie near the centre to tell."""
    p_centre: float
    """For the hypothesis that π_A(z) is flat across the centre."""
    p_tails: float
    """For the hypothesis that π_A(z) has no slope on either side of the centre."""
    shift: float
    """The members' median z, less that of the others."""
    left_odds: float
    """The odds of membership in the left tail over those in the centre; NaN if it is empty."""
    right_odds: float
    size: int

    def __str__(self) -> str:
        if self.verdict == "combine":
            return (
                "No need to separate: the class's share of the cases changes little, or no more "
                f"than by chance, across the centre of z ({_p(self.p_centre)}) and into the tails "
                f"({_p(self.p_tails)}). Use the combined fdr."
            )
        if self.verdict == "adjust":
            return (
                "Adjust for the class: nothing at the centre of z shows that its null differs "
                f"({_p(self.p_centre)}), but its share of the cases changes into the tails "
                f"({_p(self.p_tails)}). The odds ratio to the centre is {_times(self.left_odds)} on"
                f" the left and {_times(self.right_odds)} on the right. Use fdr_A."
            )
        if self.verdict == "unknown":
            return (
                f"Cannot tell: under {_MIN_CASES} cases of the class, or of the others, lie near "
                f"the centre of z. The class's median is {self.shift:+.2f} from theirs."
            )
        remedy = (
            "Analyse it separately, with an empirical null."
            if self.size >= ROUGH_BELOW
            else f"Its {self.size:,} cases are few for a null of its own: merge it with similar "
            "classes, or read its fdr_A as counting the whole difference as signal."
        )
        return (
            "Separate the class: its share of the cases changes across the centre of z "
            f"({_p(self.p_centre)}), so its null differs from that of the others in mean or "
            f"spread. Its median is {self.shift:+.2f} from theirs. {remedy}"
        )


def flatness_test(z: ArrayLike, member: ArrayLike, *, level: float = 0.05) -> FlatnessTest:
    """Tell whether a class can be analysed together with the other cases.

    Nearly all cases near the centre of z are null, so there π_A(z) ≈ π_A0(z) (3.8), which is
    constant if the class shares its null with the rest (3.9). The centre, within one robust sd of
    the median, gets the score test of a quadratic logistic regression. Each side of the median
    gets that of the slope (6.3). The p-values assume independent cases.

    Parameters
    ----------
    z
        One finite z-value for each case, members or not.
    member
        A boolean mask of the cases in the class.
    level
        The chance of a false alarm, half for the centre and half for the tails. A difference must
        also be large enough to matter: the odds of membership must change by a factor of 1.1
        across the centre, or of 1.25 between it and the cases beyond two robust sds.

    Returns
    -------
    A `FlatnessTest`, which prints as advice.

    References
    ----------
    Efron (2008), Annals of Applied Statistics 2:197, section 3.

    Examples
    --------
    >>> z = np.random.default_rng(0).normal(size=10000)
    >>> member = np.arange(10000) < 3000
    >>> flatness_test(z, member).verdict, flatness_test(z + 0.4 * member, member).verdict
    ('combine', 'separate')
    """
    z = as_finite_vector(z)
    mask = as_member_mask(member, z.size)
    check_level(level)
    centre, scale = robust_centre_and_scale(z)
    if scale == 0:
        raise InputError(
            f"Half or more of the z-values are tied at {centre:g}, which leaves no centre to test. "
            "Remove the cases that were not measured."
        )
    u = np.clip((z - centre) / scale, -_REACH, _REACH)
    central = np.abs(u) <= _CENTRE
    p_centre, swing = _score_test(np.column_stack([u, u * u])[central], mask[central])
    sides = [_score_test(u[side, None], mask[side])[0] for side in (u < 0, u > 0)]
    odds = [_odds_ratio(mask[tail], mask[central]) for tail in (u < -_TAIL, u > _TAIL)]
    p_tails = float(np.minimum(2 * np.fmin.reduce(sides), 1.0))
    tails_differ = any(
        2 * p < level / 2 and not 1 / _NOTABLE_ODDS < ratio < _NOTABLE_ODDS
        for p, ratio in zip(sides, odds, strict=True)
    )

    verdict: Verdict = "combine"
    if p_centre < level / 2 and swing > _NOTABLE_SWING:
        verdict = "separate"
    elif tails_differ:
        verdict = "adjust"
    elif np.isnan(p_centre):
        verdict = "unknown"
    shift = float(np.median(z[mask]) - np.median(z[~mask]))
    return FlatnessTest(verdict, p_centre, p_tails, shift, odds[0], odds[1], int(mask.sum()))


def _score_test(terms: Floats, member: Mask) -> tuple[float, float]:
    """The p-value of a logistic regression on `terms`, and the factor by which its odds vary."""
    if min(member.sum(), (~member).sum()) < _MIN_CASES:
        return np.nan, np.nan
    terms = terms - terms.mean(axis=0)
    score, information = terms[member].sum(axis=0), member.var() * terms.T @ terms
    step, _, rank, _ = np.linalg.lstsq(information, score, rcond=1e-10)
    swing = np.exp(min(np.ptp(terms @ step), 700.0))
    return float(special.chdtrc(max(rank, 1), max(score @ step, 0.0))), float(swing)


def _odds_ratio(in_tail: Mask, in_centre: Mask) -> float:
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(in_tail.sum() / (~in_tail).sum() * (~in_centre).sum() / in_centre.sum())


def _p(value: float) -> str:
    if np.isnan(value):
        return "too few cases to test"
    return "p < 1e-15" if value < 1e-15 else f"p = {value:.2g}"


def _times(odds: float) -> str:
    return f"{odds:.3g}" if np.isfinite(odds) else "too great to measure" if odds > 0 else "unknown"
