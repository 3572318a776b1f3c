"""The density f(z) of all cases, by Poisson regression of histogram counts on a spline."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from setfdr.errors import InputError
from setfdr.stats.arrays import Floats, Mask, centre_and_unit
from setfdr.stats.glm import fit_glms, poisson
from setfdr.stats.splines import natural_spline_basis

_STANDARD_BINS = 119
_STANDARD_DF = 7
_FLEXIBLE_DFS = (7, 10, 14, 20, 28)
_MAX_BIN_WIDTH = 0.2  # so that the N(0, 1) null is resolved however wide the z-values spread
_MAX_BINS = 2000
_FENCE = 8.0  # robust sds from the median; a null case is never so far out
_MISFIT = 2.0  # Pearson's χ² for each degree of freedom
_MIN_DISTINCT = 8
_MIN_ROUNDED_VALUES = 5
_CASES_PER_DF = 5


@dataclass(frozen=True)
class Density:
    """A histogram and the smooth curve fitted to it, both in counts for each bin."""

    z: Floats
    """The cases in the histogram: all but those far out or tied in a spike."""
    midpoints: Floats
    counts: Floats
    basis: Floats
    fitted: Floats
    quartiles: tuple[float, float]
    n_beyond: int
    n_tied: int
    rounding: float
    """The step to which z was rounded, or 0."""

    @property
    def bin_width(self) -> float:
        return float(self.midpoints[1] - self.midpoints[0])

    @property
    def n_cases(self) -> int:
        """The cases that the curve speaks for, those beyond its range among them."""
        return len(self.z) + self.n_beyond

    @property
    def central(self) -> Mask:
        """The bins between the quartiles."""
        return (self.midpoints > self.quartiles[0]) & (self.midpoints < self.quartiles[1])

    @cached_property
    def influence(self) -> Floats:
        """The derivative of log `fitted` (rows) with respect to each count (columns)."""
        information = self.basis.T @ (self.fitted[:, None] * self.basis)
        return self.basis @ np.linalg.pinv(information, hermitian=True) @ self.basis.T


def fit_density(z: Floats) -> Density:
    """Fit 119 bins with a 7-df spline, as Efron's locfdr does, and adapt where that misfits."""
    untied, rounding = _unrounded(_without_spikes(z))
    centre, unit = centre_and_unit(untied)
    inside = untied[np.abs(untied - centre) <= _FENCE * unit]
    if np.unique(inside).size < _MIN_DISTINCT:
        raise InputError(
            f"A density cannot be fitted to {np.unique(inside).size} distinct z-values. The local "
            "fdr needs the z-values of all cases, and hundreds of them; tail_fdr works on a few."
        )
    n_bins = int(np.clip(np.ptp(inside) / _MAX_BIN_WIDTH, _STANDARD_BINS, _MAX_BINS))
    binned, edges = np.histogram(inside, n_bins)
    counts, midpoints = binned.astype(float), (edges[:-1] + edges[1:]) / 2
    basis, fitted = _best_spline(inside, midpoints, counts)
    lower, upper = np.quantile(untied, [0.25, 0.75])
    return Density(
        z=inside,
        midpoints=midpoints,
        counts=counts,
        basis=basis,
        fitted=fitted,
        quartiles=(float(lower), float(upper)),
        n_beyond=untied.size - inside.size,
        n_tied=z.size - untied.size,
        rounding=rounding,
    )


def _without_spikes(z: Floats) -> Floats:
    """Leave out any value shared by far more cases than its neighbours, which no curve can fit."""
    values, counts = np.unique(z, return_counts=True)
    if values.size <= _MIN_DISTINCT:
        return z
    neighbours = np.maximum(np.r_[0, counts[:-1]], np.r_[counts[1:], 0])
    spikes = values[(counts > max(10, 0.005 * z.size)) & (counts > 5 * neighbours)]
    return z[~np.isin(z, spikes)]


def _unrounded(z: Floats) -> tuple[Floats, float]:
    """Spread rounded values evenly over their step, or the histogram would be a comb."""
    values, counts = np.unique(z, return_counts=True)
    if not _MIN_ROUNDED_VALUES <= values.size < z.size / 4:
        return z, 0.0
    gaps = np.diff(values)
    step = float(np.median(np.minimum(np.r_[np.inf, gaps], np.r_[gaps, np.inf]).repeat(counts)))
    rank_in_tie = np.arange(z.size) - (np.cumsum(counts) - counts).repeat(counts)
    return values.repeat(counts) + step * ((rank_in_tie + 0.5) / counts.repeat(counts) - 0.5), step


def _best_spline(z: Floats, midpoints: Floats, counts: Floats) -> tuple[Floats, Floats]:
    max_df = max(2, z.size // _CASES_PER_DF)
    even_knots = np.linspace(midpoints[0], midpoints[-1], min(_STANDARD_DF, max_df) + 1)
    standard = _fit_spline(midpoints, counts, even_knots)
    if _dispersion(counts, *standard) < _MISFIT:
        return standard
    candidates = [standard] + [
        _fit_spline(midpoints, counts, _knots_near_data(midpoints, counts, df))
        for df in _FLEXIBLE_DFS
        if df <= max_df
    ]
    # Roughness that no spline removes, as from many small ties, must not pass for structure.
    noise = max(1.0, _dispersion(counts, *candidates[-1]))

    def quasi_bic(candidate: tuple[Floats, Floats]) -> float:
        basis, fitted = candidate
        deviance = 2 * special.kl_div(counts, fitted).sum()
        return float(deviance / noise + basis.shape[1] * np.log(counts.size))

    return min(candidates, key=quasi_bic)


def _knots_near_data(midpoints: Floats, counts: Floats, df: int) -> Floats:
    """Knots between even spacing and the quantiles of z: dense at the peak, none in a void."""
    progress = np.cumsum(np.sqrt(counts) + 0.1 * np.sqrt(counts).mean())
    return np.interp(np.linspace(progress[0], progress[-1], df + 1), progress, midpoints)


def _fit_spline(midpoints: Floats, counts: Floats, knots: Floats) -> tuple[Floats, Floats]:
    basis = natural_spline_basis(midpoints, knots)
    start = np.linalg.lstsq(basis, np.log(counts + 0.5), rcond=None)[0]
    # Too slight to move an ordinary fit, this keeps log f finite across a stretch with no cases.
    penalty = 1e-6 * np.eye(len(knots))
    fit = fit_glms(
        poisson, basis, np.ones(len(counts)), (counts @ basis)[None], start[None], penalty
    )
    return basis, np.exp(np.maximum(basis @ fit.coef[0], -100.0))


def _dispersion(counts: Floats, basis: Floats, fitted: Floats) -> float:
    """Pearson's χ² for each df over the bins that hold or expect cases; near 1 for a good fit."""
    populated = (fitted >= 1) | (counts > 0)
    chi2 = np.sum((counts - fitted)[populated] ** 2 / (fitted[populated] + 1))
    return float(chi2 / max(1, populated.sum() - basis.shape[1]))
