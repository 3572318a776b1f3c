"""The drift of z along a covariate, and its removal: Efron (2008), Figure 5 and section 9."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from setfdr.errors import InputError
from setfdr.stats.arrays import Floats, as_covariate, as_finite_vector, check_whole

_SMALLEST_WINDOW = 10
_SMALLEST_DEFAULT_WINDOW = 200
_STEPS_PER_WINDOW = 4
_NORMAL_SPREAD = 2 * special.ndtri(0.84)


@dataclass(frozen=True)
class RunningPercentiles:
    """Percentiles of z along a covariate. Call it on covariate values to interpolate them."""

    covariate: Floats
    """The median covariate of each window, rising."""
    percentiles: Floats
    z: Floats
    """A row for each percentile and a column for each window."""

    def __call__(self, covariate: ArrayLike) -> Floats:
        at = as_finite_vector(covariate, "covariate")
        return np.array([np.interp(at, self.covariate, curve) for curve in self.z])


def running_percentiles(
    z: ArrayLike,
    covariate: ArrayLike,
    percentiles: ArrayLike = (16, 50, 84),
    *,
    window: int | None = None,
) -> RunningPercentiles:
    """The percentiles of z in a window of cases that moves along a covariate.

    Parameters
    ----------
    z, covariate
        One finite number for each case.
    percentiles
        From 0 to 100. For N(0, 1) the default three lie at −1, 0 and 1.
    window
        The cases in a window: by default N^0.8 / 3, and at least 200. A window is cut short at
        either end, and grows to take in all the cases that tie on the covariate.

    Returns
    -------
    A `RunningPercentiles`, with a curve for each percentile.

    References
    ----------
    Efron (2008), Annals of Applied Statistics 2:197, Figure 5.

    Examples
    --------
    >>> x = np.linspace(0, 1, 20000)
    >>> z = np.random.default_rng(0).normal(5 * x)
    >>> running_percentiles(z, x)([0.4]).round().ravel()
    array([1., 2., 3.])
    """
    z = as_finite_vector(z)
    x = as_covariate(covariate, z.size)
    percentiles = as_finite_vector(np.ravel(percentiles), "percentiles")
    if percentiles.min() < 0 or percentiles.max() > 100:
        raise InputError(f"percentiles must lie from 0 to 100, but they are {percentiles}.")
    if window is None:
        window = max(_SMALLEST_DEFAULT_WINDOW, round(z.size**0.8 / 3))
    check_whole(window, "window", _SMALLEST_WINDOW)

    order = np.argsort(x)
    x, z = x[order], z[order]
    n_steps = _STEPS_PER_WINDOW * z.size // window + 2
    anchors = np.unique(x[np.linspace(0, z.size - 1, n_steps).astype(int)])
    middles = (np.searchsorted(x, anchors) + np.searchsorted(x, anchors, "right") - 1) // 2
    starts = np.searchsorted(x, x[np.maximum(middles - window // 2, 0)])
    stops = np.searchsorted(x, x[np.minimum(middles + window // 2, z.size - 1)], "right")
    places, kept = np.unique(x[(starts + stops - 1) // 2], return_index=True)
    curves = [np.percentile(z[starts[each] : stops[each]], percentiles) for each in kept]
    return RunningPercentiles(places, percentiles, np.transpose(curves))


def detrend(
    z: ArrayLike, covariate: ArrayLike, *, scale: bool = True, window: int | None = None
) -> Floats:
    """Make cases comparable along a covariate: (z − running median) / running spread.

    The spread is the distance from the 16th to the 84th percentile, over that of N(0, 1), so the
    null cases come out near N(0, 1). Whatever moves most of the cases in a window is removed,
    a real effect too.

    Parameters
    ----------
    z, covariate
        One finite number for each case.
    scale
        False subtracts the median only.
    window
        As in `running_percentiles`.

    Returns
    -------
    The adjusted z of each case.

    References
    ----------
    Efron (2008), Annals of Applied Statistics 2:197, section 9.

    Examples
    --------
    >>> x = np.linspace(0, 1, 20000)
    >>> z = np.random.default_rng(0).normal(2 * np.sin(9 * x), 1 + x)
    >>> np.std([z, detrend(z, x)], axis=1).round(1)
    array([2.1, 1. ])
    """
    z = as_finite_vector(z)
    x = as_covariate(covariate, z.size)
    lower, median, upper = running_percentiles(z, x, window=window)(x)
    if not scale:
        return z - median
    if np.any(upper <= lower):
        raise InputError(
            f"Most z-values are tied near the covariate's value {x[np.argmin(upper - lower)]:g}, "
            "so they have no spread to divide by. Remove the cases that were not measured, or use "
            "scale=False."
        )
    return (z - median) / (upper - lower) * _NORMAL_SPREAD
