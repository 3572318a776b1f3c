import numpy as np
import pytest
from scipy import special

from setfdr.stats.quadrature import gauss_nodes

RNG = np.random.default_rng(0)
SAMPLES = {
    "normal": RNG.normal(size=20_000),
    "heavy": RNG.standard_t(2, 20_000),
    "one far case": np.r_[RNG.normal(size=20_000), 40],
    "half tied": np.r_[RNG.normal(size=5000), np.zeros(5000)],
}


@pytest.mark.parametrize("x", SAMPLES.values(), ids=SAMPLES)
def test_stands_in_for_the_whole_sum(x):
    nodes, weights = gauss_nodes(x)
    assert nodes.size <= 60
    assert (weights > 0).all()
    for power in range(7):
        assert weights @ nodes**power == pytest.approx(np.sum(x**power), rel=1e-8)
    for slope in (-1.0, 0.3, 2.0):
        exact = special.expit(slope * x - 5).sum()
        assert weights @ special.expit(slope * nodes - 5) == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("x", [[2.0, 2.0, 2.0], [-1.0, 0.0, 0.0, 7.0]])
def test_keeps_a_few_values_exactly(x):
    np.testing.assert_array_equal(gauss_nodes(np.array(x)), np.unique(x, return_counts=True))
