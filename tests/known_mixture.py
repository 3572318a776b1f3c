"""Two classes with different nulls, whose fdr_A is known in closed form."""

import numpy as np

GRID = np.array([2.0, 2.5, 3.0, 3.5, 4.0])


def separate_nulls(n_cases, seed=0):
    """A: 92% N(0.3, 1.15²), 8% N(4.5, 1). The rest: 98% N(−0.2, 0.95²), 2% N(−4.5, 1)."""
    rng = np.random.default_rng(seed)
    member = rng.random(n_cases) < 0.4
    null = rng.normal(np.where(member, 0.3, -0.2), np.where(member, 1.15, 0.95))
    effect = rng.normal(np.where(member, 4.5, -4.5))
    return np.where(rng.random(n_cases) < np.where(member, 0.08, 0.02), effect, null), member


def true_separate(law):
    """fdr_A on the grid, given the normal density; Fdr_A, given the upper tail."""
    null = 0.92 * law(GRID, 0.3, 1.15)
    return null / (null + 0.08 * law(GRID, 4.5))
