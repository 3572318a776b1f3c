"""The accuracy of fdr_A under the two-class model (7.5) of Efron (2008)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from setfdr.errors import InputError
from setfdr.stats.arrays import Floats, as_finite_vector, check_whole
from setfdr.stats.classes import Basis, Correction, class_fdr
from setfdr.stats.nulls import NullName

_GRID = np.linspace(-1.0, 4.5, 56)


@dataclass(frozen=True, repr=False)
class ClassSimulation:
    """Estimates from many simulated studies, with a row for each study and a column for each z."""

    z: Floats
    fdr: Floats
    ratio: Floats
    """R_A(z)."""
    fdr_A: Floats
    p_A0: Floats
    """Each study's mean fdr_A over the class (8.31)."""
    true_fdr: Floats
    true_fdr_A: Floats
    """Without a correction, the estimates aim at this times p0 / p_A0 (8.28)."""


def simulate_class_fdr(
    n_runs: int = 100,
    *,
    n_cases: int = 5000,
    n_members: int = 50,
    n_effects: int = 25,
    effect: float = 2.5,
    null: NullName = "theoretical",
    basis: Basis = "cubic",
    correction: Correction | None = None,
    rng: int | np.random.Generator | None = 0,
) -> ClassSimulation:
    """Run `class_fdr` on simulated studies whose truth is known. The defaults are model (7.5).

    Parameters
    ----------
    n_runs
        The number of studies.
    n_cases, n_members, n_effects
        Each study has `n_cases` independent z-values, `n_members` of them in the class.
        `n_effects` members follow N(effect, 1), and every other case N(0, 1).
    effect
        The mean of the non-null z-values.
    null, basis, correction
        As in `class_fdr`.
    rng
        A seed or a generator.

    Returns
    -------
    A `ClassSimulation`, with the estimates of the runs.

    References
    ----------
    Efron (2008), Annals of Applied Statistics 2:197, section 7.

    Examples
    --------
    >>> runs = simulate_class_fdr(20)
    >>> float(runs.p_A0.mean().round(1))
    0.6
    """
    check_whole(n_runs, "n_runs", 2)
    check_whole(n_effects, "n_effects", 0)
    check_whole(n_members, "n_members", max(n_effects, 1))
    check_whole(n_cases, "n_cases", n_members + 1)
    if np.ndim(effect) != 0:
        raise InputError(f"effect must be one number, not {effect!r}.")
    means = as_finite_vector([effect], "effect") * (np.arange(n_cases) < n_effects)
    member, generator = np.arange(n_cases) < n_members, np.random.default_rng(rng)

    curves, p_A0 = np.empty((3, n_runs, _GRID.size)), np.empty(n_runs)
    for run in range(n_runs):
        fit = class_fdr(
            generator.normal(means), member, null=null, basis=basis, correction=correction
        )
        curves[:, run] = fit.combined(_GRID), fit.ratio(_GRID), fit(_GRID)
        p_A0[run] = fit.fdr_A.mean()

    def true_fdr(size: int) -> Floats:
        log_likelihood_ratio = effect * (_GRID - effect / 2)
        return special.expit(-special.logit(n_effects / size) - log_likelihood_ratio)

    fdr, ratio, fdr_A = curves
    return ClassSimulation(
        _GRID.copy(), fdr, ratio, fdr_A, p_A0, true_fdr(n_cases), true_fdr(n_members)
    )
