"""Studies whose truth is known, built on the noise of real samples."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from benchmarks.data import collection, dataset, within_limits

N_TRUE_SETS = 8
Rng = np.random.Generator


@dataclass(frozen=True)
class Trial:
    data: Any
    """Genes × samples, or an AnnData."""
    samples: pd.DataFrame
    """The column `x` is what is tested."""
    sets: dict[str, list[str]]
    keywords: dict[str, Any] = field(default_factory=lambda: {"group": True})
    true_sets: frozenset[str] = frozenset()
    true_genes: frozenset[str] = frozenset()


class Scenario(NamedTuple):
    kind: str
    """"null", "design" (a null that the peers are not run on) or "power"."""
    title: str
    size: str
    sources: tuple[str, ...]
    """The runs take turns on these data sets."""
    make: Callable[[str, Rng], Trial]


@cache
def _sets(source: str) -> dict[str, list[str]]:
    return within_limits(collection("c2"), dataset(source).frame.index)


@cache
def _one_class(source: str) -> pd.DataFrame:
    frame, in_group = dataset(source)
    return frame.loc[:, ~in_group]


def _some(source: str, rng: Rng, count: int) -> pd.DataFrame:
    return _one_class(source).sample(count, axis=1, random_state=rng)


def _halves(names: pd.Index, **more: Any) -> pd.DataFrame:
    return pd.DataFrame({"x": np.arange(len(names)) < len(names) // 2, **more}, names)


def split(source: str, rng: Rng, *, n: int) -> Trial:
    frame = _some(source, rng, 2 * n)
    return Trial(frame, _halves(frame.columns), _sets(source))


def lopsided(source: str, rng: Rng, *, n: int) -> Trial:
    frame = _one_class(source)
    return Trial(
        frame,
        pd.DataFrame({"x": rng.permutation(frame.shape[1]) < n}, frame.columns),
        _sets(source),
    )


def _shifted(trial: Trial, source: str, effect: np.ndarray) -> Trial:
    """`effect` is in units of each gene's sd."""
    shift = np.outer(effect * _one_class(source).std(axis=1), trial.samples["x"])
    return replace(trial, data=trial.data + shift)


def random_genes(source: str, rng: Rng, *, n: int) -> Trial:
    """The effect sizes of AML against ALL, dealt to the genes at random."""
    frame, in_group = dataset("leukemia")
    one, other = frame.loc[:, in_group], frame.loc[:, ~in_group]
    real = (one.mean(axis=1) - other.mean(axis=1)) / np.sqrt(
        (one.var(axis=1) + other.var(axis=1)) / 2
    )
    trial = split(source, rng, n=n)
    return _shifted(trial, source, rng.choice(real.to_numpy(), len(trial.data)))


def random_sets(source: str, rng: Rng) -> Trial:
    frame, in_group = dataset(source)
    genes = frame.index.to_numpy()
    sets = {
        name: rng.choice(genes, len(members), replace=False).tolist()
        for name, members in _sets(source).items()
    }
    return Trial(frame, pd.DataFrame({"x": in_group}, frame.columns), sets)


def planted(
    source: str, rng: Rng, *, n: int, share: float, effect: float, both_ways: bool
) -> Trial:
    """`effect` is that at 12 v 12. Smaller designs get a larger one, with the same expected t."""
    trial = split(source, rng, n=n)
    true_sets = rng.choice(sorted(trial.sets), N_TRUE_SETS, replace=False)
    effects = pd.Series(0.0, trial.data.index)
    for name in true_sets:
        members = trial.sets[name]
        genes = rng.choice(members, max(2, round(share * len(members))), replace=False)
        signs = rng.choice([-1, 1]) * (-1 if both_ways else 1) ** np.arange(len(genes))
        effects[genes] = signs * effect * np.sqrt(12 / n)
    trial = _shifted(trial, source, effects.to_numpy())
    return replace(
        trial, true_sets=frozenset(true_sets), true_genes=frozenset(effects.index[effects != 0])
    )


def with_covariate(source: str, rng: Rng, *, n: int) -> Trial:
    """The real classes are the batch, and three quarters of each group come from one batch."""
    frame, in_group = dataset(source)
    first, second = (rng.permutation(np.flatnonzero(mask))[:n] for mask in (in_group, ~in_group))
    cut = 3 * n // 4
    columns = np.r_[first[:cut], second[cut:], second[:cut], first[cut:]]
    samples = _halves(frame.columns[columns], batch=np.where(in_group[columns], "one", "other"))
    return Trial(
        frame.iloc[:, columns], samples, _sets(source), {"group": True, "covariates": "batch"}
    )


def _paired(source: str, rng: Rng, n: int) -> tuple[pd.DataFrame, np.ndarray]:
    """Each donor is one real sample. Each of its two samples deviates by half of another."""
    frame = _some(source, rng, 3 * n)
    deviations = frame.iloc[:, n:].sub(_one_class(source).mean(axis=1), axis=0)
    return deviations / 2 + np.tile(frame.iloc[:, :n], 2), np.tile(frame.columns[:n], 2)


def pairs(source: str, rng: Rng, *, n: int) -> Trial:
    frame, donors = _paired(source, rng, n)
    return Trial(
        frame,
        _halves(frame.columns, donor=donors),
        _sets(source),
        {"group": True, "covariates": "donor"},
    )


def continuous(source: str, rng: Rng, *, n: int) -> Trial:
    frame = _some(source, rng, n)
    samples = pd.DataFrame({"x": rng.lognormal(0, 0.5, n)}, frame.columns)
    return Trial(frame, samples, _sets(source), {"continuous": True})


def _rates(frame: pd.DataFrame) -> np.ndarray:
    """Samples × genes; each row sums to 1."""
    rates = 2 ** frame.to_numpy().T
    return rates / rates.sum(axis=1, keepdims=True)


def counts(source: str, rng: Rng, *, n: int) -> Trial:
    """Reads drawn from real profiles, and three times as many of them in one group."""
    trial = split(source, rng, n=n)
    depths = rng.lognormal(np.log(1e6), 0.3, 2 * n) * np.where(trial.samples["x"], 3, 1)
    reads = rng.poisson(_rates(trial.data) * depths[:, None])
    return replace(trial, data=pd.DataFrame(reads.T, trial.data.index, trial.data.columns))


def pseudobulk(source: str, rng: Rng, *, n: int, paired: bool) -> Trial:
    """Cells drawn from real profiles, so that donors differ as real samples do."""
    frame, donors = (
        _paired(source, rng, n)
        if paired
        else (lambda some: (some, some.columns))(_some(source, rng, 2 * n))
    )
    n_cells = rng.integers(12, 40, 2 * n)
    sample_of_cell = np.repeat(np.arange(2 * n), n_cells)
    reads = rng.poisson(
        _rates(frame)[sample_of_cell] * rng.lognormal(np.log(5000), 0.3, (n_cells.sum(), 1))
    )
    cells = (
        _halves(frame.columns, donor=np.asarray(donors))
        .iloc[sample_of_cell]
        .reset_index(drop=True)
        .rename(str)
    )
    adata = AnnData(sparse.csr_matrix(reads), cells, frame[[]])
    return Trial(adata, cells, _sets(source), {"group": True, "pseudobulk": "donor"})


_BOTH = ("p53", "leukemia")
_EFFECTS = {
    "whole set, 0.35 sd": (1.0, 0.35, False),
    "30% of genes, 0.85 sd": (0.3, 0.85, False),
    "10% of genes, 1.6 sd": (0.1, 1.6, False),
    "40% both ways, 0.85 sd": (0.4, 0.85, True),
}


def _scenarios() -> list[Scenario]:
    nulls = [
        *(("one class split at random", f"{n} v {n}", partial(split, n=n)) for n in (3, 5, 12)),
        *(
            ("real effects on random genes", f"{n} v {n}", partial(random_genes, n=n))
            for n in (3, 12)
        ),
        ("real labels, random sets", "all", random_sets),
    ]
    designs = [
        *(
            ("a batch, partly confounded", f"{n} v {n}", partial(with_covariate, n=n))
            for n in (4, 12)
        ),
        *(("pairs", f"{n} pairs", partial(pairs, n=n)) for n in (3, 8)),
        *(("a continuous phenotype", f"{n} samples", partial(continuous, n=n)) for n in (8, 24)),
        *(("counts of unequal depth", f"{n} v {n}", partial(counts, n=n)) for n in (3, 10)),
        ("pseudobulk", "4 v 4 donors", partial(pseudobulk, n=4, paired=False)),
        ("pseudobulk", "5 paired donors", partial(pseudobulk, n=5, paired=True)),
        *(("very unequal groups", f"{n} v the rest", partial(lopsided, n=n)) for n in (2, 3, 6)),
    ]
    return [
        *(
            Scenario("null", title, size, (source,), make)
            for title, size, make in nulls
            for source in _BOTH
        ),
        *(Scenario("design", title, size, _BOTH, make) for title, size, make in designs),
        *(
            Scenario(
                "power",
                title,
                f"{n} v {n}",
                _BOTH,
                partial(planted, n=n, share=share, effect=effect, both_ways=both),
            )
            for title, (share, effect, both) in _EFFECTS.items()
            for n in (3, 5, 12)
        ),
    ]


SCENARIOS = _scenarios()
