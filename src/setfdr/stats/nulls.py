"""The null part of the density, p0·f0(z): theoretical, or estimated from the centre of the data."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy import special

from setfdr.errors import InputError, check_choice
from setfdr.stats.arrays import Floats, robust_centre_and_scale
from setfdr.stats.density import Density
from setfdr.stats.glm import fit_glms, poisson
from setfdr.stats.tail import Side, normal_p

NullName = Literal["theoretical", "mle", "central"]

_MAX_P0_EXCESS = 10.0


@dataclass(frozen=True)
class NormalNull:
    """A share `p0` of the cases follows N(delta, sigma²)."""

    p0: float
    delta: float
    sigma: float

    def log_subdensity(self, z: Floats) -> Floats:
        """log(p0·f0(z))."""
        standard = np.clip((z - self.delta) / self.sigma, -1e100, 1e100)
        return np.log(self.p0 / (self.sigma * np.sqrt(2 * np.pi))) - standard**2 / 2

    def tail(self, z: Floats, side: Side) -> Floats:
        """p0·F0(z): the share of all cases that are null and at or beyond z."""
        return min(self.p0, 1.0) * normal_p((z - self.delta) / self.sigma, side)


@dataclass(frozen=True)
class MixedNull:
    """The nulls of several classes together (2.12). Each part's `p0` is a share of all cases."""

    parts: tuple[NormalNull, ...]

    @property
    def p0(self) -> float:
        return sum(part.p0 for part in self.parts)

    @property
    def delta(self) -> float:
        return sum(part.p0 * part.delta for part in self.parts) / self.p0

    @property
    def sigma(self) -> float:
        squares = [
            part.p0 * (part.sigma**2 + (part.delta - self.delta) ** 2) for part in self.parts
        ]
        return float(np.sqrt(sum(squares) / self.p0))

    def log_subdensity(self, z: Floats) -> Floats:
        """log(p0·f0(z))."""
        return np.logaddexp.reduce([part.log_subdensity(z) for part in self.parts])

    def shares(self, z: Floats) -> Floats:
        """The chance that a null case at z is in each class (rows): (3.4)."""
        return special.softmax([part.log_subdensity(z) for part in self.parts], axis=0)


def fit_null(density: Density, name: NullName) -> tuple[NormalNull, Floats]:
    """The null, and the derivative of log(p0·f0) in each bin (rows) by each count (columns)."""
    check_choice("null", name, get_args(NullName))
    estimators = {"theoretical": _theoretical, "mle": _maximum_likelihood, "central": _central}
    return estimators[name](density)


def _theoretical(density: Density) -> tuple[NormalNull, Floats]:
    central = density.central
    if not central.any():
        central = density.fitted == density.fitted.max()
    standard = NormalNull(1.0, 0.0, 1.0)
    observed = density.fitted[central].sum()
    log_height = np.log(observed / (density.n_cases * density.bin_width))
    log_p0 = log_height - special.logsumexp(standard.log_subdensity(density.midpoints[central]))
    # When the bulk of z lies far from 0 that ratio means nothing. Cap it by the one it has at 0.
    log_p0_at_zero = log_height - special.logsumexp(
        standard.log_subdensity(np.zeros(central.sum()))
    )
    p0 = float(np.exp(min(log_p0, np.log(_MAX_P0_EXCESS) + max(log_p0_at_zero, 0.0))))
    influence = density.fitted[central] @ density.influence[central] / observed
    return NormalNull(p0, 0.0, 1.0), np.broadcast_to(influence, density.influence.shape)


def _central(density: Density) -> tuple[NormalNull, Floats]:
    central = density.central
    if central.sum() < 3:
        raise _cannot_fit("central", "the middle half of the z-values spans under three bins")
    centre, scale = robust_centre_and_scale(density.z)
    quadratic = _quadratic(density.midpoints, centre, scale)
    least_squares = np.linalg.pinv(quadratic[central])
    per_unit = density.fitted[central] * scale / density.bin_width
    null = _from_parabola(least_squares @ np.log(per_unit), centre, scale, density, "central")
    return null, quadratic @ least_squares @ density.influence[central]


def _maximum_likelihood(density: Density) -> tuple[NormalNull, Floats]:
    n_cases = density.n_cases
    reach = 1.0 if n_cases > 500_000 else 4.3 * np.exp(-0.26 * np.log10(n_cases))
    centre, scale = robust_centre_and_scale(density.z)
    first = _truncated_normal(density, centre, reach * scale)
    null = _truncated_normal(density, first.delta, reach * first.sigma)

    # The same fit is a Poisson regression on a quadratic within the window: hence its influence.
    quadratic = _quadratic(density.midpoints, null.delta, null.sigma)
    window = quadratic * (np.abs(density.midpoints - first.delta) <= reach * first.sigma)[:, None]
    expected = n_cases * density.bin_width * np.exp(null.log_subdensity(density.midpoints))
    return null, quadratic @ np.linalg.pinv(window.T @ (expected[:, None] * window)) @ window.T


def _truncated_normal(density: Density, centre: float, half_width: float) -> NormalNull:
    """Take the cases within centre ± half_width to be null, and fit their log-quadratic rate."""
    window = density.z[np.abs(density.z - centre) <= half_width]
    if np.unique(window).size < 3:
        raise _cannot_fit("mle", "the central z-values are nearly all tied")
    nodes, weights = np.polynomial.legendre.leggauss(40)
    totals = _quadratic(window, centre, half_width).sum(axis=0)
    start = np.array([np.log(window.size / 2), 0.0, 0.0])
    fit = fit_glms(poisson, _quadratic(nodes, 0.0, 1.0), weights, totals[None], start[None])
    return _from_parabola(fit.coef[0], centre, half_width, density, "mle")


def _quadratic(z: Floats, centre: float, scale: float) -> Floats:
    return np.vander((z - centre) / scale, 3, increasing=True)


def _from_parabola(
    coef: Floats, centre: float, scale: float, density: Density, name: NullName
) -> NormalNull:
    """The null whose cases for each unit of x = (z − centre) / scale are exp(coef·(1, x, x²))."""
    constant, linear, curvature = coef
    if curvature < 0:
        peak, sd = -linear / (2 * curvature), np.sqrt(-0.5 / curvature)
        log_p0 = constant + linear * peak / 2 + np.log(sd * np.sqrt(2 * np.pi) / density.n_cases)
        if log_p0 < np.log(3.0):
            return NormalNull(
                float(np.exp(log_p0)), float(centre + scale * peak), float(scale * sd)
            )
    raise _cannot_fit(name, "the histogram of z has no single bell-shaped peak at its centre")


def _cannot_fit(name: NullName, reason: str) -> InputError:
    return InputError(
        f"The {name!r} null cannot be fitted: {reason}. Use the 'theoretical' null, "
        "and check that the z-values of all cases are there, not just the significant ones."
    )
