"""Natural cubic splines."""

import numpy as np
from scipy.interpolate import CubicSpline

from setfdr.stats.arrays import Floats

_POINTS_PER_TREND_KNOT = 8
_MAX_TREND_KNOTS = 4


def natural_spline_basis(x: Floats, knots: Floats) -> Floats:
    """One column for each knot, together spanning the natural cubic splines (constants too).

    `knots` rise strictly, and the outer two enclose `x`.
    """
    return CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(x)


def smooth_trend(y: Floats, x: Floats | None) -> tuple[Floats, int]:
    """A stiff least-squares spline of `y` on `x` (a constant, without `x`), and its df."""
    n_knots = min(_MAX_TREND_KNOTS, len(y) // _POINTS_PER_TREND_KNOT)
    if x is None or n_knots < 2 or np.ptp(x) == 0:
        basis: Floats = np.ones((len(y), 1))
    else:
        basis = natural_spline_basis(x, np.unique(np.quantile(x, np.linspace(0, 1, n_knots))))
    return basis @ np.linalg.lstsq(basis, y, rcond=None)[0], basis.shape[1]
