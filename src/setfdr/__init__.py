"""Which gene sets are enriched, and which genes inside each one carry the effect.

Names load on first use, so that ``import setfdr`` and ``setfdr --help`` are instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from setfdr import datasets as datasets
    from setfdr import get as get
    from setfdr import pl as pl
    from setfdr import tl as tl
    from setfdr.api.enrich import enrich as enrich
    from setfdr.api.enrich import enrich_scores as enrich_scores
    from setfdr.api.genes import enrich_genes as enrich_genes
    from setfdr.api.result import Enrichment as Enrichment
    from setfdr.api.result import read_result as read_result
    from setfdr.api.sample_scores import sample_scores as sample_scores
    from setfdr.batches.run import batch as batch
    from setfdr.errors import InputError as InputError
    from setfdr.errors import SetfdrWarning as SetfdrWarning
    from setfdr.expression.read import read_expression as read_expression
    from setfdr.scores.read import read_scores as read_scores
    from setfdr.sets.collection import GeneSets as GeneSets
    from setfdr.sets.source import gene_sets as gene_sets
    from setfdr.stats.classes import class_fdr as class_fdr
    from setfdr.stats.flatness import flatness_test as flatness_test
    from setfdr.stats.local import local_fdr as local_fdr
    from setfdr.stats.relevance import relevance_fdr as relevance_fdr
    from setfdr.stats.separate import separate_fdr as separate_fdr
    from setfdr.stats.simulation import simulate_class_fdr as simulate_class_fdr
    from setfdr.stats.slope import slope_test as slope_test
    from setfdr.stats.tail import tail_fdr as tail_fdr
    from setfdr.stats.trend import detrend as detrend
    from setfdr.stats.trend import running_percentiles as running_percentiles
    from setfdr.stats.zscale import t_to_z as t_to_z

_SUBMODULES = ["datasets", "get", "pl", "tl"]
_HOMES = {
    "Enrichment": "api.result",
    "GeneSets": "sets.collection",
    "InputError": "errors",
    "SetfdrWarning": "errors",
    "batch": "batches.run",
    "class_fdr": "stats.classes",
    "detrend": "stats.trend",
    "enrich": "api.enrich",
    "enrich_genes": "api.genes",
    "enrich_scores": "api.enrich",
    "flatness_test": "stats.flatness",
    "gene_sets": "sets.source",
    "local_fdr": "stats.local",
    "read_expression": "expression.read",
    "read_result": "api.result",
    "read_scores": "scores.read",
    "relevance_fdr": "stats.relevance",
    "running_percentiles": "stats.trend",
    "sample_scores": "api.sample_scores",
    "separate_fdr": "stats.separate",
    "simulate_class_fdr": "stats.simulation",
    "slope_test": "stats.slope",
    "t_to_z": "stats.zscale",
    "tail_fdr": "stats.tail",
}

__all__ = [*_HOMES, *_SUBMODULES]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"setfdr.{_HOMES[name]}"), name)
    if name in _SUBMODULES:
        return import_module(f"setfdr.{name}")
    if name == "__version__":
        return import_module("importlib.metadata").version("setfdr")
    raise AttributeError(f"module 'setfdr' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
