"""Natural cubic splines."""

import numpy as np

from setfdr.stats.arrays import Floats

_POINTS_PER_TREND_KNOT = 8
_MAX_TREND_KNOTS = 4


def natural_spline_basis(x: Floats, knots: Floats) -> Floats:
    """One column for each knot, together spanning the natural cubic splines (constants too).

    `knots` rise strictly, and the outer two enclose `x`. Column k is 1 at knot k, and 0 at the
    others. scipy.interpolate gives the same, but takes longer to import than an analysis takes.
    """
    scaled, at = ((values - knots[0]) / np.ptp(knots) for values in (x, knots))

    def truncated_powers(points: Floats) -> Floats:
        cubes = np.maximum(points[..., None] - at, 0) ** 3
        slopes = (cubes[..., :-1] - cubes[..., -1:]) / (at[-1] - at[:-1])
        lines = np.stack([np.ones_like(points), points], axis=-1)
        return np.concatenate([lines, slopes[..., :-1] - slopes[..., -1:]], axis=-1)

    return truncated_powers(scaled) @ np.linalg.inv(truncated_powers(at))


def smooth_trend(y: Floats, x: Floats | None) -> tuple[Floats, int]:
    """A stiff least-squares spline of `y` on `x` (a constant, without `x`), and its df."""
    n_knots = min(_MAX_TREND_KNOTS, len(y) // _POINTS_PER_TREND_KNOT)
    if x is None or n_knots < 2 or np.ptp(x) == 0:
        basis: Floats = np.ones((len(y), 1))
    else:
        basis = natural_spline_basis(x, np.unique(np.quantile(x, np.linspace(0, 1, n_knots))))
    return basis @ np.linalg.lstsq(basis, y, rcond=None)[0], basis.shape[1]
