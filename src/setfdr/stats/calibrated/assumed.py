"""The correlation within sets, for scores that come without their matrix."""

from dataclasses import dataclass
from math import factorial

import numpy as np
from scipy import special

from setfdr.stats.arrays import Floats, Ints
from setfdr.stats.calibrated.contrasts import NullContrasts
from setfdr.stats.calibrated.reference import NullMoments, normal_scores, terms
from setfdr.stats.membership import Membership
from setfdr.stats.zscale import f_to_z, t_to_z

KNOWN_EXACTLY = 10**6
"""The degrees of freedom of a null that is not estimated from the samples."""
UNKNOWN_CORRELATION = 0.05
"""Of genes about which nothing is known: high for a pathway."""

_WEIGHT_OF_UNKNOWN = 5  # in known members of a set
# Another program's null z is often this much too wide, as a t on 8 df is. That is no signal.
_SCALE_OF_OTHERS = 1.15
_HERMITE_TERMS, _MOST_CORRELATION = 8, 0.7
_TABLE_CELLS, _TABLE_REACH = 4096, 7.0


@dataclass(frozen=True)
class AssumedCorrelation:
    baseline: float
    """What the genes of any set share, beyond what the `loadings` show."""
    loadings: Floats | None = None
    """Factors × genes, from other samples. A column has length 1, or 0 for an unknown gene."""
    df: float = np.inf
    """How well they are taken to predict a set's variance."""

    def null_contrasts(self, z: Floats, *, signed: bool, seed: int) -> NullContrasts | None:
        """Random directions among the factors. An unknown gene gets random loadings."""
        if self.loadings is None:
            return None
        genes, n_factors = self.loadings.astype(np.float32), len(self.loadings)
        unknown = np.flatnonzero(~genes.any(axis=0))
        genes[:, unknown] = _directions(np.random.default_rng(seed), len(unknown), n_factors).T
        limit = min(1.0, _TABLE_REACH / np.sqrt(n_factors))
        normal = np.linspace(-limit, limit, _TABLE_CELLS) * np.sqrt(n_factors)
        z_table = normal if signed else f_to_z(normal**2, 1, KNOWN_EXACTLY)
        return NullContrasts(
            genes,
            signed,
            reverse=signed and bool(z[np.argmax(np.abs(z))] < 0),
            r_limit=limit,
            z_table=(_SCALE_OF_OTHERS * z_table).astype(np.float32),
            scheme="reference",
            dimensions=KNOWN_EXACTLY,
            draw=lambda rng, count: _directions(rng, count, n_factors)[:, None],
        )

    def of_sets(self, sets: Membership) -> tuple[Floats, Floats]:
        """The mean correlation that each set is taken to have, and the one that its draws have.

        An unknown gene is taken to be as correlated as the set's known ones. Where those are few,
        that is drawn toward `UNKNOWN_CORRELATION`.
        """
        if self.loadings is None:
            return np.full(sets.n_sets, self.baseline), np.zeros(sets.n_sets)
        n_known = sets.sums(np.any(self.loadings, axis=0).astype(float))
        products = np.sum(sets.signed_sums(self.loadings.T).astype(float) ** 2, axis=1) - n_known
        known_pairs, pairs = (np.maximum(n * (n - 1.0), 1) for n in (n_known, sets.sizes))
        among_known = np.maximum(products / known_pairs, 0)
        for_unknown = n_known * among_known + _WEIGHT_OF_UNKNOWN * UNKNOWN_CORRELATION
        for_unknown /= n_known + _WEIGHT_OF_UNKNOWN
        drawn = among_known * known_pairs / pairs
        return drawn + for_unknown * (1 - known_pairs / pairs) + self.baseline, drawn

    def normal_scores(
        self, sums: Floats, null: NullMoments, *, sets: Membership, u: Floats
    ) -> tuple[Floats, Floats]:
        """Those of the observed sums, whose null is wider than the draws' and less certain."""
        assumed, drawn = self.of_sets(sets)
        scores = normal_scores(sums, widened(null, sets.sizes, u, assumed, drawn))
        df = self.df_of(1 + (sets.sizes - 1) * assumed)
        return t_to_z(scores[0], df), t_to_z(scores[1], df)

    def behind(self, inflation: Floats, sets: Membership, listed: Floats) -> Floats:
        """The correlation of latent scores that would give a list's counts their variance.

        `inflation` is that of the counts in the draws. What the draws lack is added.
        """
        assumed, drawn = self.of_sets(sets)
        grid = np.linspace(0, _MOST_CORRELATION, 200)
        of_indicators = _inherited_correlation(np.sort(listed), grid)
        shown = np.interp((inflation - 1) / np.maximum(sets.sizes - 1, 1), of_indicators, grid)
        return np.minimum(shown * (self.loadings is not None) + assumed - drawn, 0.99)

    def df_of(self, inflation: Floats) -> Floats:
        """By Satterthwaite's rule: only what correlation adds to a variance is in doubt."""
        return self.df / np.maximum(1 - 1 / inflation, 1e-3) ** 2


def widened(
    null: NullMoments, sizes: Ints, u: Floats, correlation: Floats, drawn: Floats
) -> NullMoments:
    """The moments of sets whose genes have the correlation `drawn`, widened to `correlation`."""
    both = np.stack([correlation, drawn])
    tails = (_inherited_correlation(tail, both) for tail in terms(np.sort(u))[1:])
    wanted, present = 1 + (sizes - 1)[:, None] * np.stack([both, *tails], axis=-1)
    inflation = wanted / present
    return null._replace(
        prior_ss=null.prior_ss * inflation[:, 0],
        own_ss=null.own_ss * inflation[:, 0],
        tail_sd=null.tail_sd * np.sqrt(inflation[:, 1:]),
    )


def _directions(rng: np.random.Generator, count: int, length: int) -> Floats:
    vectors = rng.standard_normal((count, length), dtype=np.float32)
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _inherited_correlation(term: Floats, correlation: Floats) -> Floats:
    """The correlation of g(X) with g(Y) for correlated normals, by Mehler's formula.

    `term` is g at equally spaced quantiles.
    """
    if np.ptp(term) == 0:
        return 0 * correlation
    normal = special.ndtri((np.arange(term.size) + 0.5) / term.size)
    standard = (term - term.mean()) / term.std()
    weights = [
        np.mean(standard * special.eval_hermitenorm(k, normal)) ** 2 / factorial(k)
        for k in range(1, _HERMITE_TERMS + 1)
    ]
    return np.polynomial.polynomial.polyval(correlation, [0, *weights])
