"""A few weighted nodes that stand in for all z-values in a sum of a smooth function."""

from itertools import pairwise

import numpy as np

from setfdr.stats.arrays import Floats

_PANELS = 12
_NODES_PER_PANEL = 5


def gauss_nodes(x: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights with ``Σ weights·g(nodes) ≈ Σ g(x)``, for x on a scale of about 1.

    One Gauss rule over the whole range spends its nodes on the tails when these are heavy. So the
    range is cut into panels that widen outward, each with a rule of its own. A panel with few
    distinct values keeps them exactly.
    """
    values, counts = np.unique(x, return_counts=True)
    edges = np.sinh(np.linspace(np.arcsinh(values[0]), np.arcsinh(values[-1]), _PANELS + 1))
    cuts = [0, *np.searchsorted(values, edges[1:-1]), len(values)]
    rules = [_gauss_rule(values[a:b], counts[a:b].astype(float)) for a, b in pairwise(cuts)]
    nodes, weights = zip(*rules, strict=True)
    return np.concatenate(nodes), np.concatenate(weights)


def _gauss_rule(values: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """Golub–Welsch: the nodes are the eigenvalues of x within the low-degree polynomials."""
    if len(values) <= _NODES_PER_PANEL:
        return values, counts
    unit = (values - values[0]) / (values[-1] - values[0]) * 2 - 1
    polynomials = np.vander(unit, _NODES_PER_PANEL, increasing=True) * np.sqrt(counts)[:, None]
    orthonormal = np.linalg.qr(polynomials)[0]
    nodes, vectors = np.linalg.eigh(orthonormal.T @ (values[:, None] * orthonormal))
    return nodes, counts.sum() * vectors[0] ** 2
