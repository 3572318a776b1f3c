import numpy as np
from scipy.interpolate import CubicSpline

from setfdr.stats.splines import natural_spline_basis


def test_the_basis_is_scipys():
    knots, x = 1000 + np.sort(np.random.default_rng(0).random(15)), np.linspace(0, 1, 200)
    x = knots[0] + x * np.ptp(knots)
    expected = CubicSpline(knots, np.eye(15), bc_type="natural")(x)
    np.testing.assert_allclose(natural_spline_basis(x, knots), expected, atol=1e-7)
